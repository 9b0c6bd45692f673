"""A symmetric matrix on a plan's pattern, and its factors."""

import os
import weakref
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from fem.arrays import Floats, Integers
from fem.compiled import kernel, side_by_side
from fem.solvers.factorization import Factors
from fem.solvers.frontal import elimination
from fem.solvers.frontal.fallback import SciPyFactors
from fem.solvers.frontal.plan import BLOCK, Plan


@dataclass(frozen=True, eq=False)
class BlockMatrix:
    """`data` holds the plan's blocks; those on the diagonal are whole."""

    plan: Plan
    data: Floats

    @property
    def shape(self) -> tuple[int, int]:
        return (BLOCK * self.plan.nodes,) * 2

    @cached_property
    def whole(self) -> sparse.bsr_array:
        plan = self.plan
        mirrored = np.flatnonzero(plan.rows != plan.columns)
        rows = np.append(plan.rows, plan.columns[mirrored])
        columns = np.append(plan.columns, plan.rows[mirrored])
        order = np.lexsort((columns, rows))
        data = np.concatenate([self.data, self.data[mirrored].swapaxes(1, 2)])[order]
        starts = np.searchsorted(rows[order], np.arange(plan.nodes + 1))
        return sparse.bsr_array((data, columns[order], starts), shape=self.shape)

    def __matmul__(self, vectors: Floats) -> Floats:
        rows = np.array(vectors.T, ndmin=2, order="C")
        products = np.zeros(rows.shape)
        _multiply(self.plan.rows, self.plan.columns, self.data, rows, products)
        return products.T.reshape(vectors.shape)

    def __abs__(self) -> Self:
        return type(self)(self.plan, abs(self.data))

    def diagonal(self) -> Floats:
        on_diagonal = self.plan.fronts.row_start[self.plan.rank]
        return np.einsum("nii->ni", self.data[on_diagonal]).ravel()

    def plus(self, factor: float, other: Self) -> Self:
        return type(self)(self.plan, self.data + factor * other.data)

    def factors(self) -> Factors:
        if os.environ.get("BRACING_SOLVER", "").lower() == "scipy":
            return SciPyFactors(self.whole)
        return FrontalFactors(self)


@kernel
def _multiply(rows: Integers, columns: Integers, blocks: Floats, x: Floats, y: Floats) -> None:
    """y += K·x for each row of x. A block off the diagonal stands for its mirror image too."""
    for index in range(len(rows)):
        first = np.uintp(BLOCK * rows[index])
        second = np.uintp(BLOCK * columns[index])
        block = blocks[index]
        for case in range(len(x)):
            given = x[case]
            found = y[case]
            for i in range(BLOCK):
                total = 0.0
                for j in range(BLOCK):
                    total += block[i, j] * given[second + np.uintp(j)]
                found[first + np.uintp(i)] += total
            for j in range(BLOCK if first != second else 0):
                total = 0.0
                for i in range(BLOCK):
                    total += block[i, j] * given[first + np.uintp(i)]
                found[second + np.uintp(j)] += total


class FrontalFactors:
    """K = L·diag(`pivots`)·Lᵀ, where L is triangular in the plan's order. Vectors are rows."""

    def __init__(self, matrix: BlockMatrix) -> None:
        plan = matrix.plan
        self._plan = plan
        try:
            store = plan.spare.pop()
        except IndexError:
            store = np.empty(plan.factor_size), np.empty(plan.update_size)
        weakref.finalize(self, plan.spare.append, store)
        self._factor = store[0]
        self.pivots: Floats = np.empty(matrix.shape[0])
        for stage in plan.stages:
            shared = (matrix.data, *store, self.pivots)
            tasks = [
                (plan.fronts, *run, *shared, np.empty((plan.widest, BLOCK)), np.empty(plan.widest))
                for run in stage
            ]
            side_by_side(elimination.factorize, tasks)

    def forward(self, loads: Floats) -> Floats:
        """L⁻¹·loads."""
        plan = self._plan
        x = loads.reshape(len(loads), -1, BLOCK).take(plan.order, axis=1).reshape(loads.shape)
        for stage in plan.stages:
            beyond = [np.zeros(x.shape) for _ in stage]
            tasks = [
                (plan.fronts, *run, self._factor, x, spill, np.empty(plan.widest))
                for run, spill in zip(stage, beyond, strict=True)
            ]
            side_by_side(elimination.forward, tasks)
            for (_, end), spill in zip(stage, beyond, strict=True):
                later = BLOCK * plan.fronts.first[end]
                x[:, later:] += spill[:, later:]
        return x

    def backward(self, values: Floats) -> Floats:
        """L⁻ᵀ·values."""
        plan = self._plan
        x = np.array(values, order="C")
        for stage in reversed(plan.stages):
            tasks = [(plan.fronts, *run, self._factor, x, np.empty(plan.widest)) for run in stage]
            side_by_side(elimination.backward, tasks)
        return x.reshape(len(x), -1, BLOCK).take(plan.rank, axis=1).reshape(x.shape)
