"""Sparse assembly onto the free freedoms. The pattern is built once and refilled."""

import copy
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from fem.arrays import Floats, Integers
from fem.solvers.factorization import BandLayout, Matrix, any_band_layout, band_layout


class Assembler:
    """Forms basisᵀ·K·basis from the matrices of named element groups.

    `basis` is the given one with its columns renumbered for a narrow band. All matrices share
    one pattern, so they combine by their `data` arrays.
    """

    def __init__(self, groups: Mapping[str, Integers], basis: sparse.csr_array) -> None:
        size = basis.shape[1]
        self.basis = basis[:, _narrow_order(groups, basis)]
        terms = {name: _terms(freedoms, self.basis) for name, freedoms in groups.items()}
        keys = np.sort(np.concatenate([keys for keys, _, _ in terms.values()]))
        pattern = keys[np.diff(keys, prepend=-1) > 0]
        indices = (pattern % size).astype(np.int32)
        indptr = np.searchsorted(pattern, size * np.arange(size + 1)).astype(np.int32)
        self._maps = {
            name: sparse.csr_array(
                (weights, (np.searchsorted(pattern, keys), sources)),
                shape=(len(pattern), groups[name].size * groups[name].shape[1]),
            )
            for name, (keys, sources, weights) in terms.items()
        }
        self._empty = sparse.csc_array((0.0 * pattern, indices, indptr), shape=(size, size))

    @cached_property
    def transposed(self) -> sparse.csr_array:
        """Of the basis."""
        return self.basis.T.tocsr()

    @cached_property
    def layout(self) -> BandLayout | None:
        """None if the band is too wide to pay."""
        return band_layout(self._empty)

    @cached_property
    def band(self) -> BandLayout:
        """However wide it is."""
        return self.layout or any_band_layout(self._empty)

    def matrix(self, **groups: Floats) -> sparse.csc_array:
        data, *others = (self._maps[name] @ matrices.ravel() for name, matrices in groups.items())
        for other in others:
            data += other
        return _refilled(self._empty, data)


def _refilled(matrix: sparse.csc_array, data: Floats) -> sparse.csc_array:
    """A shallow copy, since SciPy would check the whole pattern again."""
    other = copy.copy(matrix)
    other.data = data
    return other


def combined(first: Any, factor: float, second: Any) -> Matrix:
    """first + factor·second, for two matrices of one pattern."""
    if not sparse.issparse(first):
        return first.plus(factor, second)
    return _refilled(first, first.data + factor * second.data)


def _narrow_order(groups: Mapping[str, Integers], basis: sparse.csr_array) -> Integers:
    if not basis.shape[1]:  # every node is held
        return np.zeros(0, int)
    graph = sparse.csr_array((basis.shape[1],) * 2)
    for freedoms in groups.values():
        count, width = freedoms.shape
        entries = (np.ones(freedoms.size), freedoms.ravel(), width * np.arange(count + 1))
        touched = sparse.csr_array(entries, shape=(count, basis.shape[0])) @ abs(basis)
        graph = graph + touched.T @ touched
    return reverse_cuthill_mckee(graph.tocsr(), symmetric_mode=True)


def _terms(freedoms: Integers, basis: sparse.csr_array) -> tuple[Integers, Integers, Floats]:
    """For each contribution: its place in the matrix, its element entry, and its weight."""
    width = freedoms.shape[1]
    rows = np.repeat(freedoms, width)
    columns = np.tile(freedoms, width).ravel()
    by_row = basis[rows].tocoo()
    by_column = basis[columns[by_row.row]].tocoo()
    keys = by_column.col.astype(np.int64) * basis.shape[1] + by_row.col[by_column.row]
    return keys, by_row.row[by_column.row], by_row.data[by_column.row] * by_column.data
