"""One buckling mode among many lower ones: the lowest in which the flanges move."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator

from fem.arrays import Floats
from fem.solvers.factorization import Matrix, indefinite_factors

_STEPS = 30
_LEAST_STEPS = 3
_PURE = 1e-3  # the share of a start that may lie in other modes
_SHIFTS = 5
_SETTLED = 1e-6
_STANDOFF = 10 * _SETTLED  # keeps a shift below its mode, so that the inertia gives the rank
_ALIKE = 3  # a mode counts if its share of the shape is within this factor of the largest


class HiddenMode(NamedTuple):
    """`rank` is its place among all the modes, from 1. `plain` is it without the local waves."""

    value: float
    vector: Floats
    rank: int
    plain: Floats


def hidden_mode(
    elastic: Matrix, geometric: Matrix, filtered: LinearOperator, ceiling: float
) -> HiddenMode | None:
    """The mode most like the lowest one that appears when the loads see only `filtered`·x."""
    if not (factors := indefinite_factors(elastic)):
        return None
    solve = factors[0]
    start = solve(np.random.default_rng(0).standard_normal(elastic.shape[0]))
    inverse, vectors, _ = _ritz(
        lambda x: solve(-(filtered.T @ (geometric @ (filtered @ x)))), elastic, start
    )
    if inverse[-1] * ceiling <= 1:
        return None
    value = 1 / inverse[-1]
    vector = vectors[-1].copy()
    plain = vectors[-1].copy()
    for _ in range(_SHIFTS):
        shift = value * (1 - _STANDOFF)
        if not (factors := indefinite_factors(elastic.plus(shift, geometric))):
            return None
        solve, below = factors
        inverse, vectors, likeness = _ritz(partial(_pushed, solve, geometric), elastic, vector)
        # A shape may be spread over several modes, and the lowest of them matters.
        positive = inverse * (shift * inverse + 1) > 0
        alike = np.flatnonzero(positive & (likeness >= likeness.max() / _ALIKE))
        if not len(alike):
            return None
        best = alike[(1 / inverse[alike]).argmin()]
        before = value
        value = shift + 1 / inverse[best]
        vector = vectors[best]
        if abs(value - before) <= _SETTLED * value:
            return HiddenMode(float(value), vector, below + 1, plain) if value < ceiling else None
    return None


def _pushed(solve: Callable[[Floats], Floats], geometric: Matrix, x: Floats) -> Floats:
    return solve(-(geometric @ x))


def _ritz(
    operator: Callable[[Floats], Floats], metric: Matrix, start: Floats
) -> tuple[Floats, Floats, Floats]:
    """Lanczos: the operator's eigenvalues, its vectors as rows, and the start's share in each.

    It ends early if the start proves to be an eigenvector already.
    """
    basis, weighted = np.zeros((2, _STEPS, len(start)))
    projected = np.zeros((_STEPS, _STEPS))
    vector = start
    for step in range(_STEPS):
        for _ in range(2):
            vector = vector - (weighted[:step] @ vector) @ basis[:step]
        product = metric @ vector
        size = np.sqrt(vector @ product)
        basis[step] = vector / size
        weighted[step] = product / size
        vector = operator(basis[step])
        projected[step, : step + 1] = weighted[: step + 1] @ vector
        values, mixes = np.linalg.eigh(projected[: step + 1, : step + 1])
        if step >= _LEAST_STEPS and (mixes[0] ** 2).max() > 1 - _PURE:
            break
    return values, mixes.T @ basis[: len(values)], mixes[0] ** 2
