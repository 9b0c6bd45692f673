"""What a chevron's methods share: the joint, its meshes, and the way to a verdict."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bracing.checks import verdict
from bracing.methods.chevron.flexure import beam_solution
from bracing.model.chevron import Chevron
from bracing.results.chevron import ChevronResult
from bracing.results.findings import Gap, State
from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.geometry import Connection

_LISTED = (
    State.CONCENTRATED,
    State.DIAGONALS,
    State.GUSSET_HINGE,
    State.BEAM_ENDS,
    State.SEISMIC,
)


class ChevronAnalyses:
    """`meshes` has each shell method's, which its cases share."""

    def __init__(self, model: Chevron, progress: Callable[[str], None] | None = None) -> None:
        self.joint = Connection(model)
        self.progress = progress or (lambda _: None)
        self.meshes: dict[str, Any] = {}


def finished(
    result: ChevronResult, case: Case, mesh_error: float = 0.0, design: bool = True
) -> ChevronResult:
    """With the beam's reactions and deflections, and with its verdict if it is a `design` check."""
    solution = beam_solution(case)
    result = replace(
        result,
        reactions=solution.reaction_rows(),
        displacements=solution.displacement_rows(),
        max_deflection=solution.max_deflection(),
    )
    if not design:
        return result
    unchecked = [*result.unchecked, *map(Gap, _LISTED)]
    if unsized := tuple(plate.name for plate in case.joint.plates if not plate.entry.weld):
        unchecked.insert(0, Gap(State.WELD, unsized))
    return verdict.judged(replace(result, unchecked=tuple(unchecked)), mesh_error)
