"""Symmetric factorizations: the one door to a linear solver."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, Self, TypeAlias

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from fem.arrays import Floats, Integers

Solve: TypeAlias = Callable[[Floats], Floats]

# Past this many times the nonzeros, a band costs more than SuperLU's bookkeeping.
_WIDEST_BAND = 8


class Factors(Protocol):
    """K = L·diag(`pivots`)·Lᵀ. `forward` is L⁻¹ and `backward` is L⁻ᵀ, on vectors as rows."""

    pivots: Floats

    def forward(self, loads: Floats) -> Floats: ...
    def backward(self, values: Floats) -> Floats: ...


class FactorsItself(Protocol):
    """A large matrix whose pattern was analyzed beforehand."""

    @property
    def shape(self) -> tuple[int, int]: ...
    def __matmul__(self, vectors: Floats) -> Floats: ...
    def __abs__(self) -> Self: ...
    def diagonal(self) -> Floats: ...
    def plus(self, factor: float, other: Self) -> Self: ...
    def factors(self) -> Factors: ...


Matrix: TypeAlias = sparse.csc_array | FactorsItself


def positive_factors(matrix: Matrix) -> Solve | None:
    """A solver for the matrix, or None if it is not positive definite."""
    if sparse.issparse(matrix) and (band := _band(matrix)) is not None:
        return _cholesky(band)
    factors = _ldl(matrix)
    if factors is None:
        return None
    solve, negatives = factors
    return solve if negatives == 0 else None


def indefinite_factors(matrix: Matrix) -> tuple[Solve, int] | None:
    """A solver and the number of negative eigenvalues; None if a zero pivot hides it."""
    band = _band(matrix) if sparse.issparse(matrix) else None
    if band is not None and (solve := _cholesky(band)):
        return solve, 0
    return _ldl(matrix)


def negative_eigenvalues(matrix: Matrix) -> int | None:
    """The inertia count, by Sylvester's law."""
    factors = indefinite_factors(matrix)
    return None if factors is None else factors[1]


class SamePattern:
    """`positive_factors` for many matrices of one pattern, whose band is laid out once."""

    def __init__(self) -> None:
        self._analyzed = False
        self._layout: BandLayout | None = None

    def __call__(self, matrix: sparse.csc_array) -> Solve | None:
        if not self._analyzed:
            self._layout = band_layout(matrix)
            self._analyzed = True
        if self._layout is None:
            return positive_factors(matrix)
        return _cholesky(self._layout.filled(matrix))


class BandLayout(NamedTuple):
    width: int
    sources: Integers
    targets: Integers

    def filled(self, matrix: sparse.csc_array) -> Floats:
        band = np.zeros(matrix.shape[0] * self.width)
        band[self.targets] = matrix.data[self.sources]
        return band.reshape(-1, self.width).T


def band_layout(matrix: sparse.csc_array) -> BandLayout | None:
    layout = any_band_layout(matrix)
    return None if layout.width * matrix.shape[0] > _WIDEST_BAND * matrix.nnz else layout


def any_band_layout(matrix: sparse.csc_array) -> BandLayout:
    size = matrix.shape[0]
    columns = np.repeat(np.arange(size), np.diff(matrix.indptr))
    below = matrix.indices - columns
    width = int(below.max()) + 1
    lower = np.flatnonzero(below >= 0)
    return BandLayout(width, lower, (columns * width + below)[lower])


def _band(matrix: sparse.csc_array) -> Floats | None:
    """The lower band in LAPACK's form, unless it is too wide to pay."""
    layout = band_layout(matrix)
    return None if layout is None else layout.filled(matrix)


def _cholesky(band: Floats) -> Solve | None:
    root, failed = lapack.dpbtrf(band, lower=True, overwrite_ab=True)
    if failed or not np.isfinite(root[0]).all():
        return None
    return lambda loads: lapack.dpbtrs(root, loads, lower=True)[0]


def _ldl(matrix: Matrix) -> tuple[Solve, int] | None:
    if sparse.issparse(matrix):
        lu = diagonal_pivoting(matrix)
        if lu is None:
            return None
        return lu.solve, int(np.count_nonzero(~(lu.U.diagonal() > 0)))
    factors = matrix.factors()
    if not (np.isfinite(factors.pivots).all() and factors.pivots.all()):
        return None

    def solve(loads: Floats) -> Floats:
        rows = factors.forward(loads.reshape(len(loads), -1).T) / factors.pivots
        return factors.backward(rows).T.reshape(loads.shape)

    return solve, int(np.count_nonzero(factors.pivots < 0))


def diagonal_pivoting(matrix: sparse.csc_array) -> Any:
    """SuperLU held to diagonal pivots, whose signs are then the eigenvalues' signs; or None."""
    options = {"SymmetricMode": True, "Equil": False}
    try:
        lu = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)
    except RuntimeError:  # exactly singular
        return None
    return lu if np.array_equal(lu.perm_r, lu.perm_c) else None
