"""LDLᵀ of a band without pivoting, which LAPACK lacks. Row i holds the column below diagonal i."""

import numpy as np
from scipy import sparse

from fem.arrays import Floats
from fem.compiled import kernel
from fem.solvers.factorization import BandLayout


class BandFactors:
    """As `Factors`. `negatives` counts the negative pivots, and is −1 if one is zero."""

    def __init__(self, layout: BandLayout, matrix: sparse.csc_array) -> None:
        self._band = layout.filled(matrix).T
        self.negatives = _factor(self._band)
        self.pivots = self._band[:, 0]

    def forward(self, loads: Floats) -> Floats:
        rows = np.array(loads, order="C")
        _forward(self._band, rows)
        return rows

    def backward(self, values: Floats) -> Floats:
        rows = np.array(values, order="C")
        _backward(self._band, rows)
        return rows

    def solve(self, loads: Floats) -> Floats:
        """For a vector, or for columns."""
        rows = np.array(loads.T, ndmin=2, order="C")
        _forward(self._band, rows)
        rows /= self.pivots
        _backward(self._band, rows)
        return rows.T.reshape(loads.shape)


@kernel
def _factor(band: Floats) -> int:
    size, width = band.shape
    negatives = 0
    for i in range(size):
        pivot = band[i, 0]
        if not 0 < abs(pivot) < 1e300:
            return -1
        negatives += pivot < 0
        reach = min(width, size - i)
        for j in range(1, reach):
            share = band[i, j] / pivot
            if share:
                for k in range(reach - j):
                    band[i + j, k] -= share * band[i, j + k]
            band[i, j] = share
    return negatives


@kernel
def _forward(band: Floats, rows: Floats) -> None:
    size, width = band.shape
    for case in range(len(rows)):
        x = rows[case]
        for i in range(size):
            value = x[i]
            for j in range(1, min(width, size - i)):
                x[i + j] -= band[i, j] * value


@kernel
def _backward(band: Floats, rows: Floats) -> None:
    size, width = band.shape
    for case in range(len(rows)):
        x = rows[case]
        for i in range(size - 1, -1, -1):
            total = x[i]
            for j in range(1, min(width, size - i)):
                total -= band[i, j] * x[i + j]
            x[i] = total
