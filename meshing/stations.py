"""Where the nodes of a member go."""

from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats, Integers

# Rounding error in a beam's stiffness grows with the fourth power of this number.
MOST_ELEMENTS = 2000
_WIDEST_CLUSTER = 4  # shortest elements; merging a longer run would move its ends too far
_GRADING = np.array([0.1, 0.35])  # of an element, so that its pieces grow away from a hinge


class Crowded(ValueError):
    """A run of positions, each too near the next to have its own node."""

    def __init__(self, start: float, end: float) -> None:
        super().__init__(start, end)
        self.start = start
        self.end = end


def resolution(length: float) -> float:
    """The shortest element. Positions nearer than this share a node."""
    return length / MOST_ELEMENTS * (1 - 1e-9)


def stations(length: float, ranked: Sequence[Sequence[float]]) -> Floats:
    """The ends and the given positions, with near neighbors merged.

    A merged group sits at the mean of its members from the earliest list in `ranked`.
    """
    groups = [[0.0, length], *ranked]
    x = np.concatenate([np.asarray(group, float) for group in groups])
    rank = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    order = np.argsort(x)
    gaps = np.flatnonzero(np.diff(x[order]) >= resolution(length))
    merged = []
    for cluster in np.split(order, gaps + 1):
        if np.ptp(x[cluster]) > _WIDEST_CLUSTER * resolution(length):
            raise Crowded(x[cluster].min(), x[cluster].max())
        leaders = x[cluster][rank[cluster] == rank[cluster].min()]
        merged.append((leaders.min() + leaders.max()) / 2)
    return np.array(merged)


def with_more(keys: Floats, more: Floats | Sequence[float]) -> Floats:
    """The stations, and those further positions that have room for a node."""
    for x in more:
        if abs(keys - x).min() >= resolution(keys[-1]):
            keys = np.sort(np.append(keys, x))
    return keys


def subdivided(keys: Floats, elements: float, halvings: int) -> Floats:
    """Nodes for about `elements` in all and two or more between stations, then halved."""
    length = keys[-1]
    bays = np.diff(keys)
    counts = np.maximum(np.ceil(elements * bays / length - 1e-6), 2) * 2**halvings
    counts = np.clip(counts, 1, np.maximum(bays // resolution(length), 1)).astype(int)
    pieces = [
        np.linspace(a, b, n + 1)[:-1] for a, b, n in zip(keys, keys[1:], counts, strict=False)
    ]
    return np.concatenate([*pieces, [length]])


def nearest(keys: Floats, x: Floats | Sequence[float]) -> Integers:
    """The index of the ascending `keys` nearest to each of `x`."""
    return np.searchsorted((keys[:-1] + keys[1:]) / 2, x)


def graded_toward(x: Floats, nodes: Integers) -> Floats:
    """More nodes beside the given ones: an element spreads a plastic hinge over its length."""
    positions = [x]
    for node in np.unique(nodes):
        for neighbor in (node - 1, node + 1):
            if 0 <= neighbor < len(x):
                gaps = (x[neighbor] - x[node]) * _GRADING
                positions.append(x[node] + gaps[abs(gaps) >= 2 * resolution(x[-1])])
    return np.sort(np.concatenate(positions))
