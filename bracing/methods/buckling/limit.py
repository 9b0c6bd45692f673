"""The inelastic buckling load on a converged mesh, and what fails there."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from bracing.aisc import flexure
from bracing.aisc.reduction import Reduction
from bracing.analysis.analyses import Analyses
from bracing.analysis.beams.inelastic_search import ForceAnalysis, Limit, Search
from bracing.analysis.beams.mesh import UnmodeledBracing
from bracing.analysis.beams.modes import NamedModes, mode_shapes, named_modes
from bracing.analysis.beams.problem import Problem
from bracing.analysis.cells import Cells, peak
from bracing.analysis.convergence import Refinement
from bracing.methods.requirements import require_strengths
from bracing.results.findings import Cause, Failure
from bracing.results.records import Mode
from bracing.structure.line import Role
from fem.beam.forces import BeamForces

_ALONE = 0.995  # a term of unity beyond this governs by itself
_YIELDED_TIE = 0.95  # of its strength: a tie so soft lets the story sway


class Buckled(NamedTuple):
    """`margin` is that of the lowest mode's proof."""

    search: Search
    limit: Limit
    refinement: Refinement
    modes: NamedModes
    failure: Failure
    margin: float


def inelastic_limit(
    analyses: Analyses,
    method: str,
    combination: str,
    forces: ForceAnalysis,
    unmodeled: UnmodeledBracing,
) -> Buckled:
    """The least over the directions of the notional loads."""

    def search_on(problem: Problem) -> tuple[tuple[Search, Limit], list[float]]:
        analyses.announce(method, problem)
        require_strengths(problem.cells)
        search = Search(problem, forces)
        limit = search.limit()
        return (search, limit), [limit.ratio]

    problems = [
        partial(analyses.problem, combination, direction=way, notional=True, unmodeled=unmodeled)
        for way in analyses.lean_directions(combination)
    ]
    (search, limit), refinement = analyses.converged(problems, search_on)
    problem = search.problem
    state = search.trial(limit.ratio).state
    found = search.modes(limit, problem.structure.model.analysis.modes)
    found = found._replace(values=np.maximum(found.values, limit.ratio))
    ratios = found.values.tolist()
    if limit.buckles:
        ratios[0] = limit.ratio
    modes = named_modes(problem, state.forces, ratios, mode_shapes(problem, found))
    failure = failure_at(search, limit, modes.modes)
    return Buckled(
        search, limit, refinement, modes, failure, found.margin if limit.buckles else 0.0
    )


def failure_at(search: Search, limit: Limit, modes: Sequence[Mode]) -> Failure:
    problem = search.problem
    state, reduction = search.trial(limit.ratio)
    ties = problem.cells.of_lines(problem.structure.by_line(lambda line: line.role is Role.TIE))
    if limit.cause == "second order":
        return Failure(Cause.SECOND_ORDER)
    if not limit.buckles:
        return section_failure(problem.cells, state.forces, reduction, peak(reduction.unity))
    if (pulled := reduction.unity * ties).max() > _YIELDED_TIE:
        return Failure(Cause.PULLED, problem.cells.place(peak(pulled)))
    return modes[0].failure


def section_failure(
    cells: Cells, forces: BeamForces, r: Reduction, at: tuple[int, ...], alone: float = _ALONE
) -> Failure:
    """Which strength of the cross section is reached at this point."""
    place = cells.place(at)
    p = r.p[at]
    m = r.m[at]
    if r.lateral[at] > alone or max(p, m) == 0:
        # The term counts over a whole span, so its own peak gives the place.
        share = cells.strength.lateral_share(forces.top_flange_moment, forces.bottom_flange_moment)
        return Failure(Cause.FLANGE_BENDING, cells.place(peak(share)))
    if max(p, m) <= alone:
        return Failure(Cause.SECTION_COMBINED, place)
    if p > m:
        return Failure(
            Cause.SECTION_TENSION if forces.N[at] > 0 else Cause.SECTION_COMPRESSION, place
        )
    if not cells.plated[at[0], 0]:
        return Failure.of(Cause.SECTION_FLEXURE, place, state="flexure", clause="Chapter F")
    state = flexure.LIMIT_STATES[r.curve.limit_state[at]]
    return Failure.of(
        Cause.SECTION_FLEXURE, place, state=state, clause=f"Section F{r.curve.clause[at]}"
    )
