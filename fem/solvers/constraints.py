"""Exact elimination of homogeneous linear constraints."""

from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fem.arrays import Floats, Integers, Values

# A constraint this close to a combination of earlier ones repeats them. Otherwise two rigid
# braces a hair apart in height would lock the twist.
_REDUNDANT = 1e-3
_ROUNDING = 1e-13
# Any term this near the largest is a safe pivot, which leaves a choice that keeps the basis sparse.
_SAFE_PIVOT = 0.7

_Row = dict[int, float]


class Elimination:
    """All displacements that satisfy the restraints, as `basis` times the free ones.

    `scale` is a typical size of each freedom, so that pivots do not depend on the units.
    Rows are taken in `order`. Redundant ones divide their force as springs of `shares` would.
    """

    def __init__(
        self, rows: sparse.csr_array, scale: Floats, shares: Values, order: Integers
    ) -> None:
        self._scale = scale
        self._size = len(scale)
        self._bound: dict[int, _Row] = {}
        self._users: dict[int, set[int]] = defaultdict(set)
        scaled = rows.data * scale[rows.indices]
        self._rows = sparse.csr_array((scaled, rows.indices, rows.indptr), shape=rows.shape)
        self._shares = shares / np.maximum.reduceat(abs(scaled), rows.indptr[:-1]) ** 2
        for link in order:
            entries = slice(rows.indptr[link], rows.indptr[link + 1])
            self._eliminate(rows.indices[entries].tolist(), scaled[entries].tolist())
        self.free = np.setdiff1d(np.arange(self._size), list(self._bound), assume_unique=True)
        self.basis = self._basis(scale)

    def reactions(self, unbalanced: Floats) -> Floats:
        """The force along each restraint that supplies `unbalanced`, a vector or columns."""
        if not self._bound:
            return np.zeros((self._rows.shape[0], *unbalanced.shape[1:]))
        bound, sharing, factors = self._equilibrium
        return sharing @ factors.solve((unbalanced[bound].T * self._scale[bound]).T)

    @cached_property
    def _equilibrium(self) -> tuple[Integers, sparse.csr_array, Any]:
        bound = np.array(list(self._bound))
        matrix = self._rows.T.tocsr()[bound]
        matrix.eliminate_zeros()
        sharing = (matrix * self._shares).T.tocsr()
        return bound, sharing, splu((matrix @ sharing).tocsc())

    def _eliminate(self, freedoms: list[int], coefficients: list[float]) -> None:
        size = max(map(abs, coefficients))
        row: _Row = defaultdict(float)
        for freedom, coefficient in zip(freedoms, coefficients, strict=True):
            if coefficient:
                for free, weight in self._bound.get(freedom, {freedom: 1.0}).items():
                    row[free] += coefficient * weight / size
        largest = max(map(abs, row.values()), default=0.0)
        if largest < _REDUNDANT:
            return
        candidates = [free for free, weight in row.items() if abs(weight) > _SAFE_PIVOT * largest]
        pivot = min(candidates, key=lambda free: len(self._users[free]))
        lead = row.pop(pivot)
        self._bind(pivot, {free: -c / lead for free, c in row.items() if abs(c) > _ROUNDING})

    def _bind(self, pivot: int, expression: _Row) -> None:
        self._bound[pivot] = {pivot: 1.0}
        for user in self._users.pop(pivot, set()) | {pivot}:
            row = self._bound[user]
            share = row.pop(pivot)
            for free, weight in expression.items():
                row[free] = row.get(free, 0.0) + share * weight
                self._users[free].add(user)

    def _basis(self, scale: Floats) -> sparse.csr_array:
        free = self.free
        terms = [(i, j, c) for i, row in self._bound.items() for j, c in row.items()]
        bound, master, weight = np.array(terms).reshape(-1, 3).T
        rows = np.concatenate([free, bound.astype(int)])
        masters = np.concatenate([free, master.astype(int)])
        values = np.concatenate([np.ones(len(free)), weight]) * scale[rows] / scale[masters]
        entries = (values, (rows, np.searchsorted(free, masters)))
        return sparse.csr_array(entries, shape=(self._size, len(free)))
