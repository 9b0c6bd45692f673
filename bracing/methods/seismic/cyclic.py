"""`cyclic`: the loads are held, and one node is driven through a history of sway."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from bracing.analysis.analyses import Analyses
from bracing.analysis.elastic import on_frame
from bracing.analysis.frames.elements import Hold
from bracing.analysis.frames.load_case import LoadCase
from bracing.analysis.frames.mesh import with_forces
from bracing.errors import NotApplicable, NotRequested
from bracing.methods.member_table import member_rows
from bracing.methods.pipeline import Outcome
from bracing.methods.seismic.bases import bases, long_arms, loop_of
from bracing.methods.seismic.cautions import first_yield, large_sway
from bracing.model.tables import refusal
from bracing.results.cyclic import CyclicResult, Loop, SwayPoint
from bracing.results.findings import Cause, Failure, Notice, Remark
from bracing.structure.structure import Structure
from fem.errors import Unstable
from fem.frame.rocking import Base, Springs
from fem.frame.swaying import CORNER, Step, Swaying


def require(analyses: Analyses) -> None:
    structure = analyses.structure
    if structure.cyclic is None:
        raise NotRequested(
            "cyclic: missing; add a [cyclic] table to a frame, with node, the node to drive, and "
            "sway, the list of its turning points."
        )
    if not structure.flat:
        raise NotApplicable(
            "cyclic: this is a 3D frame, and the method needs a planar one; give every node one z."
        )


def solve(analyses: Analyses, combination: str) -> Outcome:
    case = analyses.unjoined.cases[combination]
    frame = case.frame
    structure = frame.structure
    rocking = bases(frame)
    swaying, springs = _driven(case, rocking)
    steps, stops, fall = _history(case, swaying)
    shut = np.ones(2 * len(rocking))
    left_open = np.any([springs.opened(stop.openings) if stop else shut for stop in stops], axis=0)
    result = CyclicResult(
        method="cyclic",
        combination=case.name,
        load_ratio=math.nan,
        failure=fall or Failure(Cause.NO_ROCKING),
        model=structure.model,
        notices=tuple(long_arms(frame)),
        stable=not fall,
        elements=len(frame.elements),
        recenters=not left_open.any() if rocking else None,
    )
    if not steps:
        return Outcome(result, None)

    opened = np.any([springs.opened(step.openings) for step in steps], axis=0)
    flags: Any = np.reshape([opened, left_open], (2, -1, 2)).any(axis=2).T.tolist()
    loops = tuple(_loop(structure, b, steps, *f) for b, f in zip(rocking, flags, strict=True))
    residual = max((stop.sway - steps[0].sway if stop else math.inf for stop in stops), key=abs)
    if abs(residual) <= CORNER * swaying.reach:  # less is not resolved
        residual = 0.0
    energy = float(steps[-1].lost) if opened.any() else 0.0
    widest = frame.solution(
        (step := max(steps, key=lambda s: abs(s.sway))).state, step.state.forces()
    )
    forces = [other.state.forces() for other in steps]
    solutions = [with_forces(widest, own) for own in forces]
    yielding = list(first_yield(frame, forces))
    yields = any(notice.remark is Remark.FIRST_YIELD for notice in yielding)
    notices = [*result.notices, *yielding]
    if springs.opened(steps[0].openings).any():
        notices.append(Notice(Remark.OPEN_AT_REST))
    notices += large_sway(structure, step.sway)
    result = replace(
        result,
        failure=fall or _summary(loops, energy, residual, yields),
        notices=tuple(notices),
        members=member_rows(solutions),
        shapes=widest.deflected(),
        history=tuple(SwayPoint(step.sway, step.shear) for step in steps),
        bases=loops,
        energy=energy,
        residual_sway=residual,
        recenters=None if yields and not fall and result.recenters else result.recenters,
    )
    return Outcome(result, on_frame(case, second=True))


def _driven(case: LoadCase, rocking: list[Base]) -> tuple[Swaying, Springs]:
    frame = case.frame
    table = frame.structure.cyclic
    assert table
    names = [joint.name.casefold() for joint in frame.structure.joints]
    joint = names.index(table.node.casefold())
    if not abs(frame.system.basis[[6 * joint]]).sum():
        raise refusal("cyclic.node", table.node, "a support holds it along X; name a free node")
    springs = Springs(rocking, frame.system.size)
    held = frame.held(Hold(joint, np.eye(6)[0]))
    return Swaying(held, 6 * joint, springs, case.ties, max(map(abs, table.sway))), springs


def _history(
    case: LoadCase, swaying: Swaying
) -> tuple[list[Step], list[Step | None], Failure | None]:
    """The steps; where the frame stops when let go, or None if it falls; and any instability."""
    table = case.frame.structure.cyclic
    assert table
    steps: list[Step] = []
    try:
        steps.append(swaying.at_rest(case.linear(case.gravity + case.lateral)))
        for target in table.sway:
            for step in swaying.leg(steps[-1], target):
                steps.append(step)
        # A history that ends at zero pushes the bases shut, so the extremes are let go too.
        sways = np.array([step.sway for step in steps])
        ends = {len(steps) - 1, *(int(np.flatnonzero(sways == f(sways))[-1]) for f in (min, max))}
        return steps, [swaying.released(steps[index]) for index in sorted(ends)], None
    except Unstable as reason:
        if not steps:
            return steps, [None], Failure.of(Cause.UNSTABLE, reason=str(reason))
        fall = Failure.of(Cause.FALLS_WHEN_DRIVEN, sway=steps[-1].sway, reason=str(reason))
        return steps, [None], fall


def _loop(structure: Structure, base: Base, steps: list[Step], opens: bool, stays: bool) -> Loop:
    moves = np.array([step.state.solution.displacements[base.node] for step in steps])
    forces = np.array([step.reactions[base.node] for step in steps])
    return loop_of(structure, base, moves, forces, opens, stays)


def _summary(loops: tuple[Loop, ...], energy: float, residual: float, yields: bool) -> Failure:
    cause = Cause.RECENTERS if all(loop.recenters for loop in loops) else Cause.STAYS_OPEN
    if not any(loop.opens for loop in loops):
        cause = Cause.NO_ROCKING
    if math.isinf(residual):
        cause = Cause.FALLS
    return Failure.of(cause, energy=energy, residual=residual, yields=yields)
