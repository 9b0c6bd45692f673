"""`ilba` and `inba`: inelastic buckling with stiffness reduction factors.

The first takes first-order forces, and the second those of the direct analysis method.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bracing.aisc import stability_bracing
from bracing.analysis.analyses import Analyses
from bracing.analysis.beams.inelastic_search import ForceAnalysis, Limit, Search
from bracing.analysis.beams.mesh import designed_elsewhere
from bracing.analysis.beams.problem import Problem
from bracing.analysis.cells import peak
from bracing.checks import registry
from bracing.checks.beam_column import HEADING, in_plane_check
from bracing.checks.braces import brace_checks
from bracing.checks.cautions import steadying_tension
from bracing.checks.worst import Heading, check_at
from bracing.methods.buckling.by_hand import hand_check
from bracing.methods.buckling.elastic import require_proof, unsettled
from bracing.methods.buckling.limit import inelastic_limit
from bracing.methods.frame_design import method as frame_design
from bracing.methods.member_table import member_rows, section_usage
from bracing.methods.pipeline import Outcome, beyond_the_mesh
from bracing.methods.requirements import require_plates
from bracing.results.findings import Notice, Remark, State
from bracing.results.records import Check, MemberResult, series
from bracing.results.result import Result
from bracing.structure.line import Place
from fem.errors import SolverError

_FORCES: dict[str, ForceAnalysis] = {"ilba": Problem.first_order, "inba": Problem.direct_analysis}
_TENSION = Heading(State.STRENGTH, "tension yielding", "Section D2")
_BOTH = 0.01  # a beam-column has at least this share of its axial and of its flexural strength


def require(method: str, analyses: Analyses) -> None:
    require_plates(analyses.structure, method)
    analyses.require_few_members(method)


def solve(method: str, analyses: Analyses, combination: str) -> Outcome:
    if (key := (method, combination)) not in analyses.shared:
        analyses.shared[key] = _solve(method, analyses, combination)
    return analyses.shared[key]


def _solve(method: str, analyses: Analyses, combination: str) -> Outcome:
    structure = analyses.structure
    unmodeled = designed_elsewhere(structure)
    search, limit, refinement, (modes, shapes), failure, margin = inelastic_limit(
        analyses, method, combination, _FORCES[method], unmodeled
    )
    require_proof(margin)
    problem = search.problem
    notices = list(unsettled(refinement))
    members: tuple[MemberResult, ...] = ()
    checks: list[Check] = []
    try:
        applied = search.trial(1.0)
    except SolverError:
        notices.append(Notice(Remark.NO_SECOND_ORDER))
        solution = problem.solution()
    else:
        solution = problem.solution(applied.state.scaled(1 / structure.basis.to_lrfd))
        members = member_rows([solution], [section_usage(problem.cells, applied.reduction)])
        checks = (
            in_plane_check(search, applied) if structure.lone else _by_dm(analyses, combination)
        )
    notices += [*steadying_tension(solution), *_torsional_reliance(search, limit)]

    stated = (m.name for m in structure.members if (m.Lb, m.Ly, m.Lz) != (None, None, None))
    if not structure.planar and (names := tuple(stated)):
        notices.append(Notice.of(Remark.LENGTHS_UNUSED, members=names))
    uncovered = beyond_the_mesh(structure)
    if method == "ilba" and problem.amplified:
        axial = solution.compressed.any() and (solution.bent.any() or not structure.lone)
        if axial or not problem.in_plane:
            notices.append(Notice(Remark.ILBA_AXIAL if axial else Remark.ILBA_SIDEWAYS))
        if limit.ratio >= 1 and not _holds_to_second_order(problem):
            uncovered[State.SECOND_ORDER] = np.ones(len(structure.lines), bool)

    stations = solution.stations()
    if stations.x:
        at_limit = search.trial(limit.ratio).reduction
        reduced = series(at_limit.out_of_plane)
        stations = replace(stations, unity=series(at_limit.unity), stiffness_reduction=reduced)
    braces = brace_checks(solution)
    by_hand = method == "inba" and all(brace.full for brace in braces)
    higher = modes[1:] if limit.buckles else modes
    result = Result(
        method=method,
        combination=combination,
        load_ratio=limit.ratio,
        failure=failure,
        model=structure.model,
        notices=tuple(notices),
        stable=bool(members),
        load_ratios=(limit.ratio, *(mode.load_ratio for mode in higher)),
        modes=modes,
        shapes=shapes if modes else None,
        elements=refinement.elements,
        mesh_change=refinement.change,
        stations=stations,
        members=members,
        checks=tuple(checks),
        critical_section=critical_section(search, limit),
        braces=braces,
        by_hand=hand_check(analyses, combination, limit.ratio) if by_hand else None,
    )
    return Outcome(result, solution, refinement.mesh_error, uncovered)


def _holds_to_second_order(problem: Problem) -> bool:
    """Whether what ilba leaves out makes no difference to the verdict."""
    search = Search(problem, Problem.direct_analysis)
    if not search.holds(1.0):
        return False
    checks = in_plane_check(search, search.trial(1.0)) if problem.structure.lone else []
    state = search.trial(1.0).state.scaled(1 / problem.structure.basis.to_lrfd)
    solution = problem.solution(state)
    checks += registry.examined(dict.fromkeys(State, solution), {}).checks
    weak = any(brace.strong_enough is False for brace in brace_checks(solution))
    return all(check.ok for check in checks) and not weak


def _by_dm(analyses: Analyses, combination: str) -> list[Check]:
    """Eq. H1-1 in each web's plane. A frame's own eigenvalue says little of any one member."""
    structure = analyses.structure
    members, ratio = frame_design.in_plane(analyses, combination)
    if not members:
        return [
            Check.of(
                State.BEAM_COLUMN, "stability", "Section C2", math.nan, 1.0, ratio, "", "by dm"
            )
        ]
    both = [m for m in members if m.ratios and min(m.ratios[0], sum(m.ratios[1:])) > _BOTH]
    pushed = [member for member in both if member.axial > 0]
    # A tie that fails by dm has a force that this analysis misses, as under a shallow ridge.
    pulled = [m for m in members if m.ratios and m.axial < 0 and m.ratios[0] > 1]
    checks = []
    for heading, group in ((HEADING, pushed), (_TENSION, pulled)):
        if worst := max(group, key=lambda member: member.unity, default=None):
            place = Place(worst.name, worst.at, math.nan)
            checks.append(check_at(structure, heading, place, worst.unity, 1.0, "by dm"))
    return checks


def _torsional_reliance(search: Search, limit: Limit) -> Iterator[Notice]:
    strict = stability_bracing.STRICT_TORSIONAL_FACTOR
    # Look closely enough to see a change of verdict.
    probe = max(0.995 * limit.ratio, 1.0 if limit.ratio > 1.001 else 0.0)
    structure = search.problem.structure
    torsional = any(brace.entry.torsional for brace in structure.braces)
    if (
        torsional
        and structure.design.torsional_factor < strict
        and not search.stable(probe, strict)
    ):
        yield Notice.of(Remark.TORSIONAL_RELIANCE, ratio=search.limit(strict).ratio)


def critical_section(search: Search, limit: Limit) -> tuple[tuple[str, float], ...]:
    """The hand calculation of the stiffness reduction where unity is largest."""
    problem = search.problem
    cells = problem.cells
    basis = problem.structure.basis
    state, r = search.trial(limit.ratio)
    P, M = (values / basis.to_lrfd for values in problem.actions(state.forces))
    values = {
        "x": cells.on_member,
        "Pr": P,
        "Mr": M,
        "Ag": cells.section.A,
        "Ae": r.Ae,
        "Pc": basis.factor() * cells.strength.Fy * r.Ae,
        "Mc": basis.factor() * r.curve.Mmax,
        "plateau": r.curve.plateau,
        "FL_Sxc": r.curve.Mr,
        "Rpg": r.curve.Rpg,
        "Lp": r.curve.Lp,
        "Lr": r.curve.Lr,
        "p": r.p,
        "m": r.m,
        "m_lateral": r.lateral,
        "unity": r.unity,
        "tau_a": r.tau_a,
        "tau_ltb": r.tau_ltb,
        "stiffness_reduction": r.out_of_plane,
    }
    return tuple((name, float(array[peak(r.unity)])) for name, array in values.items())
