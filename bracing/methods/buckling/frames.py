"""`elastic`, `ilba` and `inba` on a frame."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from bracing.analysis.beams.inelastic_search import Search, to_lrfd
from bracing.analysis.beams.joints import FrameProblem
from bracing.analysis.beams.modes import headline, out_of_plane_kind, peak
from bracing.analysis.beams.problem import CONVERGED
from bracing.analysis.frames.loadcase import LoadCase
from bracing.checks.braces import brace_checks
from bracing.checks.members import MemberChecks, Usage
from bracing.errors import AnalysisError, NotApplicable
from bracing.methods.buckling import ilba, inba
from bracing.methods.buckling.elastic import buckling_modes
from bracing.methods.frame_design import design, outputs
from bracing.methods.frame_design.recipes import Direct, prepared
from bracing.model.consistency import unused_cases
from bracing.results.frame import FrameResult, Shapes
from bracing.results.result import BraceCheck, Check, Mode
from bracing.structure.topology import Geometry
from fem.arrays import Floats
from fem.beam.forces import BeamForces, at_points
from fem.beam.statics import State
from fem.errors import SolverError
from fem.frame.members import Forces

MOST_MEMBERS = 200
_MOST_HALVINGS = 3
_TOLERABLE = 0.01


def require_size(geometry: Geometry, method: str) -> None:
    if len(geometry.length) > MOST_MEMBERS:
        raise NotApplicable(
            f"member: the frame has {len(geometry.length)} and {method} takes at most "
            f"{MOST_MEMBERS}; use dm, or model one bent."
        )


def pushes(case: LoadCase) -> list[Floats]:
    """A flat frame leans in its plane only. A lone member has no plumbness beyond its own curve."""
    geometry = case.skeleton.geometry
    own = [push for push in case.pushes if not (geometry.flat and case.gravity_only and push[2])]
    return (
        [np.zeros(3)]
        if len(geometry.length) == 1 or geometry.model.design.notional == "none"
        else own
    )


def run(method: str, case: LoadCase, progress: Callable[[str], None]) -> FrameResult:
    def solve(push: Floats, halvings: int) -> tuple[float, Any]:
        progress(f"{method}: {case.name}, mesh {halvings + 1}")
        if method == "elastic":
            problem = FrameProblem(case, push, halvings, 0.0)
            found = buckling_modes(problem, case.skeleton.model.analysis.modes)
            return float(found.values.min(initial=np.inf)), (problem, found)
        problem = FrameProblem(case, push, halvings, 0.002).with_strength()
        search = Search(problem, ilba.forces if method == "ilba" else inba.forces)
        return (limit := search.limit()).ratio, (search, limit)

    ways = pushes(case)[: None if method != "elastic" or case.ties.any() else 1]
    ratio, way = min((solve(push, 0)[0], way) for way, push in enumerate(ways))
    for halvings in range(1, _MOST_HALVINGS + 1):
        coarse = ratio
        (ratio, found) = solve(ways[way], halvings)
        if (change := 0.0 if coarse == ratio else abs(coarse / ratio - 1)) <= CONVERGED:
            break
    if not change <= _TOLERABLE:
        raise AnalysisError(
            f"{method} still changed by {change:.1%} on its finest mesh; raise analysis.elements."
        )
    fields = _elastic(*found) if method == "elastic" else _inelastic(found[0], found[1], change)
    skeleton = case.skeleton
    return outputs.result(
        skeleton.geometry,
        skeleton.pieces,
        method=method,
        combination=case.name,
        load_ratio=ratio,
        mesh_change=change,
        **fields,
    )


def _elastic(problem: FrameProblem, found: Any) -> dict[str, Any]:
    fields = shown(
        problem,
        problem.linear.forces,
        found.values,
        problem.structure.assembler.basis @ found.vectors,
    )
    return fields | {
        "adequate": None,
        "governs": headline(fields["modes"][0])
        if fields["modes"]
        else "no buckling under these loads",
        "warnings": tuple(unused_cases(problem.model)),
        "load_ratios": tuple(found.values.tolist()),
        "members": member_rows(problem, problem.linear.forces, None),
    }


def _inelastic(search: Search, limit: Any, change: float) -> dict[str, Any]:
    problem: Any = search.problem
    found = search.modes(limit, problem.model.analysis.modes)
    at_limit = search.trial(limit.ratio)
    values = np.maximum(found.values, limit.ratio)
    values[: int(limit.buckles)] = limit.ratio
    checks, warnings = separate(problem.case, in_plane=True)
    try:
        state, reduction = search.trial(1.0)
        state = state.scaled(1 / to_lrfd(problem))
        members = member_rows(problem, state.forces, reduction)
        braces = tuple(braces_of(problem, state))
    except SolverError:
        state = at_limit.state
        members = ()
        braces = ()
    fields = shown(problem, state.forces, values, problem.structure.assembler.basis @ found.vectors)
    pulled = at_limit.reduction.unity * problem.of(problem.case.ties)
    if limit.buckles and pulled.max() > 0.95:
        governs = f"tension yielding {place(problem, peak(pulled)).rpartition(' near ')[0]}"
    elif limit.buckles:
        governs = headline(fields["modes"][0])
    elif limit.cause == "section":
        governs = f"cross-section strength {place(problem, peak(at_limit.reduction.unity))}"
    else:
        governs = "buckling of the second-order analysis at 0.8 times the stiffness (Section C2.3)"
    passes = [check.ok for check in checks] + [brace.strong_enough is not False for brace in braces]
    enough = limit.ratio * (1 - change * (change > CONVERGED)) >= 1 - 1e-6
    judged = any(part.piece.checked for part in problem.parts) or not enough
    return fields | {
        "adequate": bool(enough and members and all(passes)) if judged else None,
        "governs": governs,
        "warnings": warnings,
        "load_ratios": (limit.ratio, *values[int(limit.buckles) :].tolist()),
        "members": members,
        "stable": bool(members),
        "checks": checks,
        "braces": braces,
        "bracing": ("full" if all(b.full for b in braces) else "partial") if braces else "none",
    }


def separate(case: LoadCase, in_plane: bool) -> tuple[tuple[Check, ...], tuple[str, ...]]:
    """Shear, proportions and, if asked, Eq. H1-1 in each web's plane, by `dm`; and its warnings."""
    checks = MemberChecks(case.skeleton, in_plane=True)
    recipe = Direct(case, checks, [case])
    found = design.run(recipe, prepared([recipe]))
    own = []
    members = [
        m
        for m in found.members
        if m.ratios and min(m.ratios[0], sum(m.ratios[1:])) > 0.01 and m.axial > 0
    ]
    if in_plane and members:
        worst = max(members, key=lambda member: member.unity)
        name = f"in-plane beam-column, {worst.name}"
        own = [
            Check(name, "Section H1.1", worst.at, worst.unity, 1.0, "", worst.unity <= 1, "by dm")
        ]
    if in_plane and not found.stable:
        own = [
            Check(
                "stability",
                "Section C2",
                math.nan,
                1.0,
                found.load_ratio or 1e-6,
                "",
                False,
                "by dm",
            )
        ]
    return (*found.checks, *own), tuple(outputs.warnings(case.skeleton, checks))


def braces_of(problem: FrameProblem, state: State) -> Iterator[BraceCheck]:
    """Appendix 6 on each member, as if its ends were forks."""
    for part in (part for part in problem.parts if part.layout.braces):
        (springs, rigid) = problem.mesh.held.links[part.index]
        own = part.held.structure
        forces = state.spring_forces[springs:][: len(own.springs)]
        mine = replace(
            part.own(state),
            spring_forces=forces,
            reactions=state.reactions[rigid:][: len(own.restraints)],
        )
        member = problem.case.skeleton.geometry.members.names[part.index]
        yield from (replace(check, member=member) for check in brace_checks(part, mine))


def place(problem: FrameProblem, point: tuple[int, ...]) -> str:
    member = problem.owner[point[0]]
    skeleton = problem.case.skeleton
    near = skeleton.pieces[member].layout.place(float(problem.x[point]))
    return f"of {skeleton.geometry.members.names[member]} near {near}"


def shown(
    problem: FrameProblem, forces: BeamForces, ratios: Floats, vectors: Floats
) -> dict[str, Any]:
    """The modes with their names, and what the pictures need."""
    beams = problem.line.beams
    modes = []
    moves = []
    for number, (ratio, vector) in enumerate(zip(ratios.tolist(), vectors.T, strict=True), 1):
        f = beams.fields
        s = beams.section
        local = vector[beams.freedoms]
        u, v, w, twist = (at_points(field, local) for field in (f.u, f.v, f.w, f.twist))
        sizes = abs(np.array([w + s.top * twist, w + s.bottom * twist, v])) * ~problem.of(
            problem.case.ties
        )
        which, *point = peak(sizes, 1e-3)
        if which < 2 and not problem.model.planar:
            kind = out_of_plane_kind(problem, forces, w + s.shear_center * twist, twist)
        else:
            across = abs(beams.axes[point[0], 1, 1]) < 0.7  # a ridge that sinks does not sway
            kind = "sway buckling" if across and _at_end(problem, point) else "in-plane buckling"
        name = f"{kind} {place(problem, tuple(point))}"
        modes.append(
            Mode(ratio, name, float(problem.x[*point]), (), (), (), (), (), (), (), number=number)
        )
        moved = np.dstack([np.dstack([u, v, w]) @ beams.axes, twist])
        moves.append((moved / (sizes.max() or 1.0)).astype(np.float32))
    moment = np.array([forces.moment, -forces.My], np.float32)
    shapes = Shapes(problem.owner, problem.x, moment, tuple(moves))
    return {"modes": tuple(modes), "shapes": shapes, "elements": len(problem.x)}


def _at_end(problem: FrameProblem, point: list[int]) -> bool:
    length = problem.case.skeleton.geometry.length[problem.owner[point[0]]]
    return bool(abs(problem.x[*point] / length - 0.5) > 0.45)


def member_rows(problem: FrameProblem, forces: BeamForces, reduction: Any) -> tuple[Any, ...]:
    """A slack tie has a row of zeros. `unity` is that of the cross sections."""
    skeleton = problem.case.skeleton
    count = len(skeleton.pieces)
    own = np.diff(problem.bays)
    cells = np.ones(count, int)
    cells[(present := [part.index for part in problem.parts])] = own
    rows = np.isin(np.repeat(np.arange(count), cells), present)

    def spread(values: Floats) -> Floats:
        found = np.zeros((len(rows), values.shape[1]))
        found[rows] = values
        return found

    N, M, My, Vy, Vz = map(spread, (forces.N, forces.moment, forces.My, forces.Vy, forces.Vz))
    usages = None
    checked = [piece.checked for piece in skeleton.pieces]
    if reduction is not None:
        terms = (
            reduction.p,
            reduction.m,
            reduction.lateral,
            reduction.unity,
            math.nan + 0 * forces.N,
        )
        usages = [Usage(*map(spread, terms))]
    ways = [Forces(-N, np.array([M, My]), np.array([Vy, Vz]), np.zeros(count))]
    return outputs.member_table(
        skeleton.geometry, np.cumsum(cells) - cells, spread(problem.x), ways, usages, checked
    )
