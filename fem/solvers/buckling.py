"""The lowest positive eigenvalues of (K + λ·G)·x = 0, proved by inertia counts.

For a shift σ at which K + σG is still positive definite, −(K + σG)⁻¹·G has the eigenvalues
1/(λ − σ). The wanted ones are its largest, and those of the reversed load stay within −1/σ
however small they are. A block Krylov space finds them, repeated ones included.
"""

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.errors import NotConverged, Unstable
from fem.solvers.assembly import combined
from fem.solvers.factorization import Matrix, Solve, negative_eigenvalues, positive_factors

_SETTLED = 1e-9
_PROOF_MARGIN = 1e-6
_STEPS = 10
_RESTARTS = 40
_RESTARTS_FOR_HIGHER_MODES = 12
_APPROACH = 0.9  # of the way to an estimate, which is an upper bound: the shift must stay below
_LEAP = 100  # on the shift, while no eigenvalue is in sight
_RETREATS = 60  # of a shift; each is longer than the last, so these span any scale
_WIDEST_MARGIN = 0.5  # a proof that rounding blurs must still test a positive load
# Squared lengths below which a direction is only rounding, in the two passes of `_orthonormal`.
_NEGLIGIBLE = (1e-14, 1e-2)


class Modes(NamedTuple):
    """Eigenvalues, lowest first, with their vectors as columns.

    No positive eigenvalue lies below (1 − `margin`) times the first.
    """

    values: Floats
    vectors: Floats
    margin: float = 0.0


def lowest_modes(
    elastic: Matrix,
    geometric: Matrix,
    count: int,
    guess: float,
    ceiling: float,
    start: Floats | None = None,
) -> Modes:
    """Up to `count` modes below `ceiling`. The matrices share a pattern; `guess` may be far off.

    Higher modes are left out if they cannot be proved; the lowest is proved or an error raised.
    """
    pencil = _Pencil(elastic, geometric)
    random = np.random.default_rng(0)
    shift, solve = pencil.stable_shift(0.0, _APPROACH * min(guess, ceiling))
    block: Floats = np.zeros((elastic.shape[0], 0)) if start is None else start[:, :count]
    proved = Modes(np.zeros(0), block[:, :0])
    patience = _RESTARTS_FOR_HIGHER_MODES
    for _ in range(_RESTARTS):
        # Fresh directions bring in any mode that the block so far has no part of.
        noise = random.standard_normal((len(block), max(1, count + 1 - block.shape[1])))
        fresh = solve(noise * np.sqrt(elastic.diagonal())[:, None])
        values, block, settled = pencil.ritz(shift, solve, np.hstack([block, fresh]), count)
        wanted = min(count, int(np.count_nonzero(values < ceiling)))
        if wanted == 0:
            if pencil.count_below(ceiling) == 0:
                return proved
            shift, solve = pencil.stable_shift(shift, min(_LEAP * shift, ceiling))
            continue
        ready = min(wanted, settled)
        modes = pencil.proved(values[:ready], block[:, :ready]) if ready else None
        if modes is not None:
            proved = modes
            patience -= 1
            if ready == count or not patience or pencil.count_below(ceiling) == ready:
                return proved
        else:
            shift, solve = pencil.stable_shift(shift, shift + _APPROACH * (values[0] - shift))
    if len(proved.values):
        return proved
    raise NotConverged("the lowest buckling load could not be proved")


class _Pencil:
    def __init__(self, elastic: Matrix, geometric: Matrix) -> None:
        self.elastic = elastic
        self.geometric = geometric

    def count_below(self, limit: float) -> int | None:
        """The number of eigenvalues between zero and `limit`."""
        return negative_eigenvalues(combined(self.elastic, limit, self.geometric))

    def stable_shift(self, low: float, trial: float) -> tuple[float, Solve]:
        """A shift below the lowest eigenvalue: `trial`, or a step back toward `low`."""
        for attempt in range(_RETREATS):
            if solve := positive_factors(combined(self.elastic, trial, self.geometric)):
                return trial, solve
            trial = low + (trial - low) / (2 + attempt)
        raise Unstable("the stiffness matrix is not positive definite")

    def ritz(
        self, shift: float, solve: Solve, block: Floats, count: int
    ) -> tuple[Floats, Floats, int]:
        """Upper bounds on `count` + 1 eigenvalues, their vectors, and how many have settled."""
        metric = combined(self.elastic, shift, self.geometric)
        basis, weighted, pulled = np.empty((3, _STEPS * block.shape[1], len(block))).swapaxes(1, 2)
        size = 0
        settled = 0
        inverse = np.zeros(0)
        vectors = np.zeros((0, 0))
        for _ in range(_STEPS):
            block, product = _orthonormal(block, basis[:, :size], weighted[:, :size], metric)
            new = slice(size, size + block.shape[1])
            size = new.stop
            basis[:, new] = block
            weighted[:, new] = product
            pulled[:, new] = -(self.geometric @ block)
            earlier = inverse
            inverse, vectors = np.linalg.eigh(basis[:, :size].T @ pulled[:, :size])
            inverse = inverse[::-1][: count + 1]
            vectors = vectors[:, ::-1][:, : count + 1]
            latest = inverse[: len(earlier)]
            settled = int(np.cumprod(abs(latest - earlier) <= _SETTLED * latest).sum())
            if settled >= count or not block.size:
                break
            block = solve(pulled[:, new])
        return shift + 1 / inverse[inverse > 0], basis[:, :size] @ vectors, settled

    def proved(self, values: Floats, vectors: Floats) -> Modes | None:
        """The modes, if factorizations show that none was missed below the first or the last."""
        first = vectors[:, 0]
        energy = first @ (self.elastic @ first)
        # Cancellation in the strain energy bounds how sharply a factorization can see the root.
        rounding = np.finfo(float).eps * (abs(first) @ (abs(self.elastic) @ abs(first))) / energy
        margin = min(max(_PROOF_MARGIN, abs(float(rounding))), _WIDEST_MARGIN)
        for limit in (1 - margin) * np.unique(values[[0, -1]]):
            if self.count_below(limit) != np.count_nonzero(values < limit):
                return None
        return Modes(values, vectors, margin)


def _orthonormal(
    block: Floats, basis: Floats, weighted: Floats, metric: Matrix
) -> tuple[Floats, Floats]:
    """What is new in `block`, orthonormal in the metric, and the metric times it."""
    for negligible in _NEGLIGIBLE:  # the second pass removes the rounding that the first magnifies
        known = weighted.T @ block
        block = block - basis @ known
        product = metric @ block
        gram = block.T @ product
        size = np.sqrt(abs(gram.diagonal()) + (known**2).sum(axis=0)) + 1e-150
        norms, directions = np.linalg.eigh(gram / size / size[:, None])
        new = norms > negligible
        scaling = directions[:, new] / np.sqrt(norms[new]) / size[:, None]
        block = block @ scaling
        product = product @ scaling
    return block, product
