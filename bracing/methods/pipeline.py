"""From a method's own analysis to a result: the same checks and the same verdict for them all."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from bracing.analysis.analyses import Analyses
from bracing.analysis.beams.mesh import UnmodeledBracing
from bracing.analysis.elastic import solution_of
from bracing.analysis.solution import Solution
from bracing.checks import registry, verdict
from bracing.checks.anchors import anchor_checks, anchored
from bracing.checks.braces import brace_checks
from bracing.checks.cautions import design_notices, soft_braces
from bracing.checks.plausibility import implausible
from bracing.methods.appendix_1.given import with_worst_tried
from bracing.methods.buckling.distortion_guard import with_distortion_tried
from bracing.methods.member_table import member_rows
from bracing.results.findings import Gap, Notice, Remark, State, Verdict
from bracing.results.result import Result
from bracing.structure.line import SHORTER, Line
from bracing.structure.structure import Structure
from fem.arrays import Flags


@dataclass(frozen=True)
class Outcome:
    """What a method's own analysis found. `result` has no verdict yet, and no common checks.

    `solution` is under the applied loads, and is None if there is none. `on_beams` is a second
    one with warping and braces in it, for a method whose own has neither. `uncovered` marks the
    lines on which the analysis fell short of what its method usually covers. Unless it is to be
    `judged`, the result gets no checks and no verdict. `unmodeled` is the bracing that the method
    took on the file's word.
    """

    result: Result
    solution: Solution | None
    mesh_error: float = 0.0
    uncovered: Mapping[State, Flags] = field(default_factory=dict)
    on_beams: Solution | None = None
    judged: bool = True
    unmodeled: UnmodeledBracing | None = None


@dataclass(frozen=True)
class Method:
    """`covers` has the limit states that its own analysis covers; none, if it is no design check.

    `require` refuses a structure that it does not take, before any time is spent. An `advisory`
    method decides the verdict only if no other does. An `imperfect` one is of Appendix 1, and an
    `inelastic` one of Appendix 1.3. One that works `in_stages` holds the constant loads itself.
    """

    summary: str
    solve: Callable[[Analyses, str], Outcome]
    covers: frozenset[State] = frozenset()
    require: Callable[[Analyses], None] = lambda _: None
    advisory: bool = False
    inelastic: bool = False
    imperfect: bool = False
    has_ratio: bool = True
    in_stages: bool = False


def run(method: Method, analyses: Analyses, combination: str) -> Result:
    method.require(analyses)
    outcome = method.solve(analyses, combination)
    result = replace(outcome.result, advisory=method.advisory)
    design = bool(method.covers) and outcome.judged
    if outcome.solution:
        solution = replace(outcome.solution, combination=combination)
        result = _with_forces(result, solution, outcome.on_beams or solution)
        if design:
            result = _with_checks(result, method, outcome, solution)
            if (solution.axial < 0).any() and _is_anchored(analyses):
                first_order = solution_of(analyses, combination, second=False)
                result = replace(result, checks=(*result.checks, *anchor_checks(first_order)))
            if method.imperfect and _passes(result):
                result = with_worst_tried(
                    result, analyses, lambda other: method.solve(other, combination).result
                )
            if State.DISTORTION not in method.covers and _passes(result):
                result = with_distortion_tried(result, analyses, solution, outcome.unmodeled)
    if not (design or result.service):
        return result
    if method.inelastic and analyses.structure.seismic(combination):
        result = _not_for_seismic(result, analyses.structure)
    anything_checked = any(line.check for line in analyses.structure.lines)
    return verdict.judged(result, outcome.mesh_error, anything_checked)


def _is_anchored(analyses: Analyses) -> bool:
    if anchored not in analyses.shared:  # a building has thousands of lines
        analyses.shared[anchored] = bool(anchored(analyses.structure).any())
    return analyses.shared[anchored]


def _passes(result: Result) -> bool:
    return verdict.judged(result).verdict not in (Verdict.NOT_ADEQUATE, Verdict.NONE)


def _not_for_seismic(result: Result, structure: Structure) -> Result:
    """Appendix 1.3.1."""
    members = structure.names(structure.traits.check)
    return replace(
        result,
        notices=(*result.notices, Notice(Remark.NOT_FOR_SEISMIC)),
        unchecked=(Gap(State.SEISMIC_DESIGN, members, limits=True), *result.unchecked),
    )


def _with_forces(result: Result, solution: Solution, moved: Solution) -> Result:
    """What the method did not fill in for itself."""
    return replace(
        result,
        stations=result.stations if result.stations.x else solution.stations(),
        members=result.members or (member_rows([solution]) if result.stable else ()),
        reactions=moved.reaction_rows(),
        displacements=moved.displacement_rows(),
        max_deflection=moved.max_deflection(),
        notices=(*implausible(solution.cells), *result.notices),
    )


def _with_checks(result: Result, method: Method, outcome: Outcome, solution: Solution) -> Result:
    structure = solution.structure
    rated = structure.traits.rated
    covered = {state: rated & ~outcome.uncovered.get(state, ~rated) for state in method.covers}
    solutions = dict.fromkeys(State, solution) | {State.TORSION: outcome.on_beams or solution}
    checks, unchecked = registry.examined(solutions, covered)
    notices = list(design_notices(solution, checks))
    braces = result.braces or brace_checks(outcome.on_beams or solution)
    if not result.curves:  # a path finds its own brace forces
        notices += soft_braces(braces)
    bracing = "full" if all(brace.full for brace in braces) else "partial"
    return replace(
        result,
        checks=(*checks, *result.checks),
        braces=braces,
        bracing=bracing if braces else None if structure.braces else "none",
        unchecked=(*registry.left_to_others(structure, braces), *unchecked, *result.unchecked),
        notices=(*result.notices, *notices),
    )


def beyond_the_mesh(structure: Structure) -> dict[State, Flags]:
    """What a model of beams or shells leaves uncovered.

    Nothing can leave the plane of a planar one. And a given length beyond a member's joints says
    that they do not brace it, which the mesh cannot know.
    """

    def overlong(line: Line) -> bool:
        given = (length or 0.0 for m in line.members for length in (m.Lb, m.Ly, m.Lz))
        return not structure.planar and SHORTER * max(given) > line.length

    planar = np.full(len(structure.lines), structure.planar)
    return {State.OUT_OF_PLANE: planar, State.BRACING: structure.by_line(overlong)}
