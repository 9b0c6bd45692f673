"""Nested dissection by coordinates: each part is cut where the fewest nodes separate it."""

import numpy as np

from fem.arrays import Flags, Floats, Integers

_LEAF = 6  # nodes; smaller fronts would spend more on bookkeeping than they save
_LAST_FRONT = 2**40  # the numbers double at each level, and must not overflow
_EMPTY_CUT = 0.1  # nodes; so that cuts through no node are still ranked by their halves


def dissect(places: Floats, edges: Integers) -> Integers:
    """The front that eliminates each node. The root is 1, and f has the children 2f and 2f + 1.

    `edges` is (2, edge). No edge joins two fronts unless one is an ancestor of the other.
    """
    front = np.ones(len(places), np.int64)
    active = np.ones(len(places), bool)
    ranks = [np.unique(axis, return_inverse=True)[1] for axis in places.T]
    edges = edges[:, edges[0] != edges[1]]
    while len(nodes := np.flatnonzero(active)) and front.max() < _LAST_FRONT:
        _, part, sizes = np.unique(front[nodes], return_inverse=True, return_counts=True)
        edges = edges[:, active[edges[0]] & active[edges[1]]]
        local = (np.cumsum(active) - 1)[edges]
        best = np.full(len(sizes), np.inf)
        right, cut = np.zeros((2, len(nodes)), bool)
        for rank in ranks:
            position = rank[nodes]
            keys = np.sort(part * len(places) + position)
            median = (keys[np.cumsum(sizes) - (sizes + 1) // 2] % len(places))[part]
            for side in (position > median, position >= median):
                for cost, separator in _separators(part, sizes, side, local):
                    better = (cost < best)[part]
                    right[better] = side[better]
                    cut[better] = separator[better]
                    best = np.minimum(best, cost)
        done = cut | ((sizes <= _LEAF) | np.isinf(best))[part]
        active[nodes[done]] = False
        front[nodes[~done]] = 2 * front[nodes[~done]] + right[~done]
    return front


def _separators(
    part: Integers, sizes: Integers, right: Flags, edges: Integers
) -> list[tuple[Floats, Flags]]:
    """The nodes along either side of the cut, with a cost that favors equal halves."""
    touched = np.zeros(len(part), bool)
    touched[edges[:, right[edges[0]] != right[edges[1]]]] = True
    separators = []
    for side in (right, ~right):
        separator = touched & side
        count = np.bincount(part[separator], minlength=len(sizes))
        on_side = np.bincount(part[side], minlength=len(sizes))
        halves = (on_side - count) * (sizes - on_side)
        cost = np.where(halves > 0, (count + _EMPTY_CUT) / (halves + 1e-9), np.inf)
        separators.append((cost, separator))
    return separators
