"""The symbolic analysis: the order of elimination, the fronts, and where every number goes."""

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Integers
from fem.compiled import threads
from fem.solvers.frontal.dissection import dissect

BLOCK = 6
PAD = 6  # columns past the end of each row, for the last tile to run into


class Fronts(NamedTuple):
    """Fronts in the order of elimination, with nodes numbered in that order too.

    Front f eliminates the nodes first[f]:first[f + 1] and passes an update on the nodes
    border[border_start[f]:border_start[f + 1]] to its parent, where they stand at `in_parent`.
    The matrix's blocks row_start[n]:row_start[n + 1] lie in node n's row, at `in_front`.
    """

    first: Integers
    children: Integers
    border_start: Integers
    border: Integers
    in_parent: Integers
    row_start: Integers
    in_front: Integers
    factor_start: Integers
    update_start: Integers


class Plan:
    """`order` lists the nodes as they are eliminated. Only the upper triangle's blocks are kept.

    `stages` are lists of (first front, end) runs; those of one stage are independent.
    """

    def __init__(self, places: Floats, edges: Integers) -> None:
        count = len(places)
        self.nodes = count
        keys = _distinct(edges.min(axis=0).astype(np.int64) * count + edges.max(axis=0))
        edges = np.array(np.divmod(keys, count))
        of_node = dissect(places, edges)
        names, depth = _postorder(of_node)
        sorter = np.argsort(names)

        def index(wanted: Integers) -> Integers:
            at = sorter[np.searchsorted(names, wanted, sorter=sorter).clip(max=len(names) - 1)]
            return np.where(names[at] == wanted, at, -1)

        front = index(of_node)
        parent = index(names // 2)
        self.order = np.argsort(front, kind="stable")
        self.rank = np.argsort(self.order)
        front = front[self.order]
        self._keys = _distinct(np.append(self._key(*edges), np.arange(count) * (count + 1)))
        rows, columns = np.divmod(self._keys, count)
        self.rows = self.order[rows]
        self.columns = self.order[columns]

        first = np.searchsorted(front, np.arange(len(names) + 1))
        borders = _borders(front[rows] * count + columns, front, parent, depth)
        border_start = np.searchsorted(borders, count * np.arange(len(names) + 1))
        pivots = np.diff(first)
        rest = np.diff(border_start)

        def position(owner: Integers, node: Integers) -> Integers:
            beyond = np.searchsorted(borders, owner * count + node) - border_start[owner]
            return np.where(front[node] == owner, node - first[owner], pivots[owner] + beyond)

        self.stages, task = _stages(names, depth)
        # One slot serves each side at each depth of a task: a parent frees both its children's.
        slot = np.unique((task * 64 + depth) * 2 + names % 2, return_inverse=True)[1]
        room = np.zeros(slot.max() + 1, np.int64)
        np.maximum.at(room, slot, BLOCK * rest * (BLOCK * rest + PAD))
        factors = BLOCK * pivots * (BLOCK * (pivots + rest) + PAD)
        self.factor_size = int(factors.sum())
        self.update_size = int(room.sum())
        self.widest = BLOCK * int((pivots + rest).max())
        self.fronts = Fronts(
            first,
            np.column_stack([index(2 * names), index(2 * names + 1)]),
            border_start,
            borders % count,
            position(parent[borders // count], borders % count),
            np.searchsorted(rows, np.arange(count + 1)),
            position(front[rows], columns),
            np.cumsum(factors) - factors,
            (np.cumsum(room) - room)[slot],
        )
        self.spare: list[tuple[Floats, Floats]] = []  # fresh memory is slow to touch

    def blocks(self, rows: Integers, columns: Integers) -> Integers:
        """The index of the block of each two nodes, or −1 if it lies below the diagonal."""
        indices = np.searchsorted(self._keys, self._key(rows, columns))
        return np.where(self.rank[rows] <= self.rank[columns], indices, -1)

    def _key(self, first: Integers, second: Integers) -> Integers:
        a = self.rank[first]
        b = self.rank[second]
        return np.minimum(a, b) * self.nodes + np.maximum(a, b)


def _distinct(keys: Integers) -> Integers:
    """As `np.unique`, whose hashing is slower than a sort here."""
    keys = np.sort(keys)
    return keys[np.diff(keys, prepend=-1) > 0]


def _postorder(fronts: Integers) -> tuple[Integers, Integers]:
    """These fronts and their ancestors, children first; and their depths."""
    levels = [_distinct(fronts)]
    while levels[-1][-1] > 1:
        levels.append(_distinct(np.maximum(levels[-1] // 2, 1)))
    names = _distinct(np.concatenate(levels))
    depth = np.frexp(names)[1].astype(np.int64) - 1
    order = np.lexsort((-depth, (names + 1) << (depth.max() - depth)))
    return names[order], depth[order]


def _borders(pairs: Integers, front: Integers, parent: Integers, depth: Integers) -> Integers:
    """Sorted keys of (front, node): a node borders every front on the way up to its own."""
    count = len(front)
    by_level = []
    level_of = depth[pairs // count]
    rising = pairs[:0]
    for level in range(depth.max(), -1, -1):
        keys = _distinct(np.append(pairs[level_of == level], rising))
        keys = keys[front[keys % count] != keys // count]
        by_level.append(keys)
        rising = parent[keys // count] * count + keys % count
    return np.sort(np.concatenate(by_level))


def _stages(names: Integers, depth: Integers) -> tuple[list[list[tuple[int, int]]], Integers]:
    """A subtree for each thread, then the fronts above them by level; and each front's task."""
    split = (threads() - 1).bit_length()
    task = names >> np.maximum(depth - split, 0)
    stages = []
    for level in range(min(split, depth.max()), -1, -1):
        runs = [np.flatnonzero(task == name) for name in names[depth == level]]
        stages.append([(int(run[0]), int(run[-1]) + 1) for run in runs])
    return stages, task
