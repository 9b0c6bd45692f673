"""Inelastic buckling with stiffness reduction factors: from the search to a design result."""

from dataclasses import replace

import numpy as np

from bracing.aisc import stability_bracing
from bracing.aisc.compression import PHI
from bracing.aisc.flexure import LIMIT_STATES
from bracing.analysis.beams.inelastic_search import Analysis, Limit, Search, to_lrfd
from bracing.analysis.beams.modes import headline, named_modes, peak, stations
from bracing.analysis.beams.problem import CONVERGED, Meshes, Problem
from bracing.checks import cautions
from bracing.checks.beam_column import in_plane_check
from bracing.checks.braces import brace_checks
from bracing.checks.shear import section_checks
from bracing.results.result import Mode, Result
from fem.beam.statics import State
from fem.errors import SolverError


def run(method: str, analysis: Analysis, meshes: Meshes, combination: str) -> Result:
    cautions.require_design_data(meshes, method)

    def solve(problem: Problem) -> tuple[tuple[Search, Limit], list[float]]:
        search = Search(problem, analysis)
        limit = search.limit()
        return (search, limit), [limit.ratio]

    (search, limit), refinement = meshes.converged(combination, solve)
    problem = search.problem
    reduction = search.trial(limit.ratio).reduction
    modes, margin = _modes(search, limit)
    warnings = cautions.general(problem, refinement, margin)
    applied, carried = _under_applied_loads(search, warnings)
    braces = brace_checks(problem, applied)
    checks = section_checks(problem, applied.forces)
    if carried:
        checks += tuple(in_plane_check(search, search.trial(1.0)))
    warnings += cautions.design(problem, braces, checks) + _torsional_reliance(search, limit)
    doubt = refinement.change if refinement.change > CONVERGED else 0.0
    passes = [check.ok for check in checks] + [b.strong_enough is not False for b in braces]
    higher = modes[1:] if limit.buckles else modes
    return Result(
        method=method,
        combination=combination,
        load_ratio=limit.ratio,
        # The search stops a hair below its root, which must not fail an exact design.
        adequate=limit.ratio * (1 - doubt) >= 1 - 1e-6 and carried and all(passes),
        governs=headline(modes[0]) if limit.buckles else _other_limit(search, limit),
        warnings=tuple(warnings),
        load_ratios=(limit.ratio, *(mode.load_ratio for mode in higher)),
        elements=refinement.elements,
        mesh_change=refinement.change,
        stations=stations(problem, applied.forces, reduction.unity, reduction.out_of_plane),
        modes=modes,
        model=meshes.model,
        bracing=("full" if all(b.full for b in braces) else "partial") if braces else "none",
        braces=braces,
        checks=checks,
        critical_section=_critical_section(search, limit),
        not_checked=cautions.not_checked(problem, braces),
    )


def _modes(search: Search, limit: Limit) -> tuple[tuple[Mode, ...], float]:
    problem = search.problem
    forces = search.trial(limit.ratio).state.forces
    found = search.modes(limit, problem.model.analysis.modes)
    modes = named_modes(
        problem, forces, found._replace(values=np.maximum(found.values, limit.ratio))
    )
    if not limit.buckles:
        return tuple(modes), 0.0
    return (replace(modes[0], load_ratio=limit.ratio), *modes[1:]), found.margin


def _under_applied_loads(search: Search, warnings: list[str]) -> tuple[State, bool]:
    """The forces for the separate checks, and whether they are the method's own."""
    try:
        return search.trial(1.0).state.scaled(1 / to_lrfd(search.problem)), True
    except SolverError:
        warnings.append(
            "The member has no stable second-order equilibrium under the applied loads, so the "
            "diagrams and the shear and brace checks show first-order forces."
        )
        return search.problem.linear, False


def _torsional_reliance(search: Search, limit: Limit) -> list[str]:
    strict = stability_bracing.STRICT_TORSIONAL_FACTOR
    # Look closely enough to see a change of verdict.
    probe = max(0.995 * limit.ratio, 1.0 if limit.ratio > 1.001 else 0.0)
    braces = search.problem.layout.braces
    if not any(brace.entry.torsional for brace in braces) or search.stable(probe, strict):
        return []
    under = f" under {search.problem.combination}" * bool(search.problem.model.combination)
    return [
        "The result relies on torsional bracing. With its stiffness divided by 3/φ, the basis of "
        f"the 360-22 formula, instead of 2/φ, the load ratio{under} is "
        f"{search.limit(strict).ratio:.3f}."
    ]


def _other_limit(search: Search, limit: Limit) -> str:
    if limit.cause == "second order":
        return "buckling of the second-order analysis at 0.8 times the stiffness (Section C2.3)"
    state, reduction = search.trial(limit.ratio)
    point = peak(reduction.unity)
    p = reduction.p[point]
    m = reduction.m[point]
    flexure = LIMIT_STATES[reduction.curve.limit_state[point]]
    if reduction.lateral[point] > 0.995 or max(p, m) == 0:
        cause = "lateral bending of a flange, Section F6"
    elif max(p, m) > 0.995:
        tension = state.forces.N[point] > 0
        axial = "tension yielding, Section D2" if tension else "compression, Section E7"
        cause = axial if p > m else f"{flexure}, Section F{reduction.curve.clause[point]}"
    else:
        cause = "combined forces, Section H1"
    place = search.problem.layout.place(search.problem.line.points[point])
    return f"cross-section strength near {place} ({cause})"


def _critical_section(search: Search, limit: Limit) -> tuple[tuple[str, float], ...]:
    """The hand calculation of the stiffness reduction where unity is largest."""
    problem = search.problem
    (state, r) = search.trial(limit.ratio)
    P, M = (values / to_lrfd(problem) for values in problem.actions(state.forces))
    available = PHI / to_lrfd(problem)
    values = {
        "x": problem.line.points,
        "Pr": P,
        "Mr": M,
        "Ag": problem.line.cuts.section.A,
        "Ae": r.Ae,
        "Pc": available * problem.mesh.strength.Fy * r.Ae,
        "Mc": available * r.curve.Mmax,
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
