"""One structured sheet of shells, with its edges held by hand: for plates and curved panels."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from fem.arrays import Floats
from fem.shell.geometry import Shells
from fem.shell.model import ShellModel
from fem.shell.structure import ShellStructure, Ties


class Sheet:
    """`surface` maps two arrays of fractions to x, y and z. `grid[i, j]` is a node's number.

    `held` and `loads` are (i, j, freedom), for the caller to fill in.
    """

    def __init__(self, surface: Callable[[Floats, Floats], Sequence[Any]], m: int, n: int) -> None:
        self._places = np.indices((m + 1, n + 1), float).reshape(2, -1).T
        self.coordinates = np.column_stack(
            np.broadcast_arrays(*surface(*(self._places / [m, n]).T))
        )
        self.grid = g = np.arange(len(self._places)).reshape(m + 1, n + 1)
        self.quads = np.stack([g[:-1, :-1], g[1:, :-1], g[1:, 1:], g[:-1, 1:]], -1).reshape(-1, 4)
        self.held = np.zeros((m + 1, n + 1, 6), bool)
        self.loads = np.zeros((m + 1, n + 1, 6))

    def model(self, thickness: float, steel: Sequence[float]) -> ShellModel:
        """`steel` as in `fem.shell.plane_stress`; E and Poisson's ratio alone make it elastic."""
        count = len(self.quads)
        unit = sparse.eye_array(self.held.size, format="csr")
        row = [*steel, *[0.0, 0.0, np.inf, 0.0, 0.0][len(steel) :]]
        shells = Shells(
            self.quads,
            np.full(count, thickness),
            np.tile(row, (count, 1)),
            np.zeros((count, 4)),
            np.zeros(count),
        )
        restraints = Ties(unit[np.flatnonzero(self.held)], np.ones(self.held.sum()))
        structure = ShellStructure(
            self.quads, self._places, Ties(unit[:0], np.zeros(0)), restraints
        )
        return ShellModel(structure, shells, self.coordinates, self.loads.ravel())


def along_edge(count: int) -> Floats:
    """Each node's share of a uniform load on an edge of equal elements."""
    return np.convolve(np.ones(count), [0.5, 0.5]) / count
