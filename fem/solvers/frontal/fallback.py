"""SciPy's SuperLU in the form of the compiled factors: many times slower, but independent."""

import numpy as np
from scipy import sparse

from fem.arrays import Floats
from fem.solvers.factorization import diagonal_pivoting


class SciPyFactors:
    """SuperLU cannot stop halfway, so each substitution is a whole solution and a product."""

    def __init__(self, matrix: sparse.bsr_array) -> None:
        lu = diagonal_pivoting(matrix.tocsc())
        self._factors = lu
        self.pivots = np.full(matrix.shape[0], np.nan)
        if lu is not None:
            self.pivots = lu.U.diagonal()
            self._lower = lu.L.tocsr()[lu.perm_c]

    def forward(self, loads: Floats) -> Floats:
        if self._factors is None:
            return np.nan * loads
        return self.pivots * (self._lower.T @ self._factors.solve(loads.T)).T

    def backward(self, values: Floats) -> Floats:
        return self._factors.solve(self._lower @ (self.pivots * values).T).T
