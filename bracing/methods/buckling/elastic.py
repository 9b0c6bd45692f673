"""`elastic`: linear buckling at the nominal stiffness of members and braces, with the true J."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from bracing.analysis.analyses import Analyses
from bracing.analysis.beams.modes import mode_shapes, named_modes
from bracing.analysis.beams.problem import Problem
from bracing.analysis.convergence import Refinement
from bracing.methods.pipeline import Outcome
from bracing.results.findings import Cause, Failure, Notice, Remark
from bracing.results.records import Mode
from bracing.results.result import Result
from fem.errors import NotConverged
from fem.solvers.buckling import Modes

_PROVED = 0.01  # the widest margin of an eigenvalue's proof that is accepted


def solve(analyses: Analyses, combination: str) -> Outcome:
    def lowest(problem: Problem) -> tuple[tuple[Problem, Modes], list[float]]:
        analyses.announce("elastic", problem)
        modes = problem.staged_modes(analyses.structure.model.analysis.modes)
        return (problem, modes), modes.values.tolist() or [math.inf]

    # The direction of a lean matters only in which ties it slackens.
    directions = {
        analyses.slack_ties(combination, d): d for d in analyses.lean_directions(combination)
    }
    problems = [partial(analyses.problem, combination, direction=d) for d in directions.values()]
    (problem, found), refinement = analyses.converged(problems, lowest)
    require_proof(found.margin)
    ratios = found.values.tolist()
    forces = problem.staged_forces(ratios[0] if ratios and problem.stages else 1.0).forces
    modes, shapes = named_modes(problem, forces, ratios, mode_shapes(problem, found))
    solution = problem.solution()
    notices = list(unsettled(refinement))
    if not modes:
        notices.append(Notice(Remark.NO_BUCKLING))
    result = Result(
        **at_buckling(modes, problem),
        method="elastic",
        combination=combination,
        model=analyses.structure.model,
        notices=tuple(notices),
        elements=refinement.elements,
        mesh_change=refinement.change,
        shapes=shapes if modes else None,
    )
    return Outcome(result, solution)


def at_buckling(modes: Sequence[Mode], problem: Problem) -> dict[str, Any]:
    """The fields of an elastic buckling result."""
    if not modes:
        return {"load_ratio": math.inf, "failure": Failure(Cause.NO_BUCKLING)}
    ratio = modes[0].load_ratio
    P, M = problem.actions(problem.staged_forces(ratio).forces)
    return {
        "load_ratio": ratio,
        "failure": modes[0].failure,
        "load_ratios": tuple(mode.load_ratio for mode in modes),
        "modes": tuple(modes),
        "critical_moment": float(abs(M).max()),
        "critical_axial": max(float(P.max()), 0.0),
    }


def require_proof(margin: float) -> None:
    if margin > _PROVED:
        raise NotConverged(
            "rounding error hides the buckling load, as it does when very soft springs are all "
            "that keep the member from being a mechanism"
        )


def unsettled(refinement: Refinement) -> Iterator[Notice]:
    if refinement.mesh_error:
        yield Notice.of(Remark.UNSETTLED, change=refinement.change, elements=refinement.elements)
