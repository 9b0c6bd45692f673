"""Refining a mesh until its load ratio settles."""

import math
from collections.abc import Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from bracing.errors import AnalysisError

CONVERGED = 1e-3  # for a buckling load
SETTLED = 1e-2  # for a limit load, and the most that any result is accepted with
_UNUSABLE = 5e-2
_HIGHER_MODES_HALVINGS = 2  # beyond this, only the lowest load ratio must settle

_Found = TypeVar("_Found")


class Refinement(NamedTuple):
    """The final number of elements, and the load ratio's relative change from half as many.

    `allowed` is the change that counts as none.
    """

    elements: int
    change: float
    allowed: float = CONVERGED

    @property
    def mesh_error(self) -> float:
        """The share of the load ratio that is not to be trusted."""
        return self.change if self.change > self.allowed else 0.0


class Halved(NamedTuple):
    """A path again with its elements halved, and its `change` as a share of the load."""

    strength: float
    elements: int
    change: float


class Solved(NamedTuple, Generic[_Found]):
    """One mesh's outcome, with its load ratios, the lowest first."""

    found: _Found
    ratios: Sequence[float]
    elements: int


def converged(meshes: Iterator[Solved[_Found]]) -> tuple[_Found, Refinement]:
    """Take ever finer meshes until the buckling loads have settled, or there is no finer one."""
    fine = next(meshes)
    change = 0.0
    for halvings, finer in enumerate(meshes, 1):
        change, *higher = map(relative_change, fine.ratios, finer.ratios)
        fine = finer
        enough = max(higher, default=0.0) <= SETTLED or halvings > _HIGHER_MODES_HALVINGS
        if change <= CONVERGED and enough:
            break
    if change > SETTLED:
        raise AnalysisError(
            f"the load ratio still changed by {change:.1%} at {fine.elements} elements, the finest "
            'mesh; write "rigid" for very stiff continuous braces, or model a shorter member.'
        )
    return fine.found, Refinement(fine.elements, change)


def lesser_of_two(coarse: float, fine: Halved) -> tuple[float, Refinement]:
    """A limit load from the last two meshes."""
    if fine.change > _UNUSABLE:
        raise AnalysisError(
            f"its path still changed by {fine.change:.1%} at {fine.elements} elements, with load "
            f"ratios of {coarse:.4g} and {fine.strength:.4g}, so neither is a capacity; use inba, "
            "or a shell method."
        )
    return min(coarse, fine.strength), Refinement(fine.elements, fine.change, SETTLED)


def relative_change(coarse: float, fine: float) -> float:
    if math.isinf(coarse) or math.isinf(fine):
        return float(coarse != fine)
    return abs(coarse / fine - 1)
