"""Shells with springs and restraints, assembled on a pattern that is analyzed once.

Every node keeps its six freedoms. One that a restraint eliminates gets a unit diagonal and no
coupling, so that the matrix stays in whole blocks.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.arrays import Floats, Integers
from fem.shell.element import Elements
from fem.solvers.constraints import Elimination
from fem.solvers.frontal.matrix import BlockMatrix
from fem.solvers.frontal.plan import BLOCK, Plan


class Ties(NamedTuple):
    """Linear measures of the displacements, as rows.

    Rigid ones have a `stiffness` too: it only shares out the forces of redundant ones.
    """

    rows: sparse.csr_array
    stiffness: Floats


class ShellStructure:
    """`places` only guide the order of elimination; grid indices do better than coordinates."""

    def __init__(self, quads: Integers, places: Floats, springs: Ties, restraints: Ties) -> None:
        size = BLOCK * len(places)
        self.size = size
        self.springs = springs
        self.restraints = restraints
        order = np.argsort(np.diff(restraints.rows.indptr), kind="stable")
        self.elimination = Elimination(restraints.rows, np.ones(size), restraints.stiffness, order)
        narrow = self.elimination.basis
        free = self.elimination.free
        self.basis = sparse.csr_array(
            (narrow.data, free[narrow.indices], narrow.indptr), shape=(size, size)
        )
        self._bound = np.ones(size, bool)
        self._bound[free] = False

        moved_from, moved_to, weights = self._moved_entries(quads)
        stretched = springs.rows @ self.basis
        spring_matrix = (stretched.T @ sparse.diags_array(springs.stiffness) @ stretched).tocoo()
        coupled = (abs(stretched).T @ abs(stretched)).tocoo()
        self.plan = Plan(
            places,
            np.hstack(
                [
                    quads[:, np.triu_indices(4, 1)].transpose(1, 0, 2).reshape(2, -1),
                    np.array(moved_to) // BLOCK,
                    np.array(coupled.coords) // BLOCK,
                ]
            ),
        )
        self.elements = Elements(quads, self.plan)
        targets = self._entries(*moved_to)
        sources = self._either_entry(*moved_from)
        kept = targets >= 0
        self._targets, rows = np.unique(targets[kept], return_inverse=True)
        self._sources, columns = np.unique(sources[kept], return_inverse=True)
        shape = (len(self._targets), len(self._sources))
        self._transfer = sparse.csr_array((weights[kept], (rows, columns)), shape=shape)
        bound = self._bound.reshape(-1, BLOCK)
        self._cleared = np.flatnonzero(
            bound[self.plan.rows][:, :, None] | bound[self.plan.columns][:, None, :]
        )
        eliminated = np.flatnonzero(self._bound)
        self._units = self._entries(eliminated, eliminated)
        entries = self._entries(*spring_matrix.coords)
        self._spring_entries = entries[entries >= 0]
        self._spring_values = spring_matrix.data[entries >= 0]

    def reduced(self, blocks: Floats, with_springs: bool = True) -> BlockMatrix:
        """basisᵀ·K·basis, in place of the elements' blocks. A geometric matrix has no springs."""
        flat = blocks.reshape(-1)
        flat[self._targets] += self._transfer @ flat[self._sources]
        flat[self._cleared] = 0.0
        if with_springs:
            flat[self._units] = 1.0
            flat[self._spring_entries] += self._spring_values
        return BlockMatrix(self.plan, blocks)

    def add_springs(self, matrix: BlockMatrix, stiffness: Floats) -> None:
        """A further stiffness along each spring, in place."""
        stretched = self.springs.rows @ self.basis
        added = (stretched.T @ sparse.diags_array(stiffness) @ stretched).tocoo()
        entries = self._entries(*added.coords)
        matrix.data.reshape(-1)[entries[entries >= 0]] += added.data[entries >= 0]

    def _moved_entries(
        self, quads: Integers
    ) -> tuple[tuple[Integers, Integers], tuple[Integers, Integers], Floats]:
        """Each entry in a bound row or column, an entry that it is added to, and the weight."""
        near = quads[self._bound.reshape(-1, BLOCK)[quads].any(axis=(1, 2))]
        pairs = np.unique(near[:, :, None].astype(np.int64) * self.size + near[:, None, :])
        first, second = (BLOCK * nodes[:, None] for nodes in np.divmod(pairs, self.size))
        within = np.divmod(np.arange(BLOCK**2), BLOCK)
        rows = (first + within[0]).ravel()
        columns = (second + within[1]).ravel()
        touched = self._bound[rows] | self._bound[columns]
        rows = rows[touched]
        columns = columns[touched]
        by_row = self.basis[rows].tocoo()
        by_column = self.basis[columns[by_row.row]].tocoo()
        source = by_row.row[by_column.row]
        return (
            (rows[source], columns[source]),
            (by_row.col[by_column.row], by_column.col),
            by_row.data[by_column.row] * by_column.data,
        )

    def _entries(self, rows: Integers, columns: Integers) -> Integers:
        """Where entries lie among the blocks' values; negative below the diagonal blocks."""
        blocks = self.plan.blocks(rows // BLOCK, columns // BLOCK)
        return BLOCK * (BLOCK * blocks + rows % BLOCK) + columns % BLOCK

    def _either_entry(self, rows: Integers, columns: Integers) -> Integers:
        entries = self._entries(rows, columns)
        return np.where(entries >= 0, entries, self._entries(columns, rows))
