"""`response-history`: the loads are held, and the ground shakes the frame along X."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from bracing.analysis.analyses import Analyses
from bracing.analysis.frames.load_case import LoadCase
from bracing.analysis.frames.mesh import with_forces
from bracing.errors import AnalysisError, NotApplicable, NotRequested
from bracing.methods.member_table import member_rows
from bracing.methods.pipeline import Outcome
from bracing.methods.seismic.bases import bases, long_arms, loop_of
from bracing.methods.seismic.cautions import buckling, first_yield, large_sway
from bracing.model.ground_motion import GroundMotion
from bracing.model.tables import ABSENT, refusal
from bracing.model.units import LENGTH
from bracing.results.cyclic import Loop
from bracing.results.findings import Cause, Failure, Notice, Remark
from bracing.results.shaken import EnergyBalance, History, Instant, ShakenResult
from bracing.structure.structure import Structure
from fem.arrays import Floats, Integers
from fem.errors import Unstable
from fem.frame.equilibrium import second_order
from fem.frame.members import Forces
from fem.frame.rocking import Base, Springs

if TYPE_CHECKING:
    from fem.frame.shaking import Motion, Shaking

METHOD = "response-history"
MOST_NODES = 200
_GRAVITY = 386.0886  # in/s²
_STEPS_IN_A_PERIOD = 200  # Newmark's rule then lengthens it by 0.008%
_MOST_PARTS = 64  # of one step of the record; a frame that is stiffer just follows the ground
_KEPT_IN_A_PERIOD = 40
_MOST_KEPT = 20_000  # beyond the record's own steps
_MOST_STEPS = 20_000_000
_FREE_PERIODS = 10  # after the record
_BALANCED = 0.002  # of the input; with more energy astray, the steps are halved
_UNUSABLE = 0.01
_HALVINGS = 4
_FALLEN = 0.25  # of the height
_RESOLVED = 1e-4  # of the peak sway
_AT_ONCE = 2_000_000  # forces, to bound the memory


def require(analyses: Analyses) -> None:
    structure = analyses.structure
    if structure.ground_motion is None:
        raise NotRequested(
            f"ground_motion: missing; {METHOD} needs a frame with a [ground_motion] table, with "
            "file, or with acceleration and step."
        )
    if not structure.flat:
        raise NotApplicable(
            f"{METHOD}: this is a 3D frame, and the method needs a planar one; "
            "give every node one z."
        )
    if len(structure.nodes) > MOST_NODES:
        raise NotApplicable(
            f"node: the frame has {len(structure.nodes)} and {METHOD} takes at most {MOST_NODES}."
        )


def solve(analyses: Analyses, combination: str) -> Outcome:
    from fem.frame.shaking import Shaking  # late, since it loads Numba

    case = analyses.unjoined.cases[combination]
    frame = case.frame
    structure = frame.structure
    table = structure.ground_motion
    assert table
    mass = _masses(case)
    joint = _watched(case, table, mass)
    rocking = bases(frame)
    springs = Springs(rocking, frame.system.size)
    result = ShakenResult(
        method=METHOD,
        combination=combination,
        load_ratio=math.nan,
        failure=Failure(Cause.FALLS_WHEN_SHAKEN),
        model=structure.model,
        notices=tuple(long_arms(frame)),
        elements=len(frame.elements),
        node=structure.joints[joint].name,
    )
    loads = case.gravity + case.lateral
    try:
        rest = second_order(case.linear(loads), loads, case.ties, 1.0, np.ones_like)
        shaking = Shaking(rest, mass, springs, case.ties, joint)
        swayed = case.probes[0].state if case.ties.any() else rest
        period = shaking.period(swayed.tangent.setting.taut)
        time, motion = _shaken(shaking, structure, table, period)
    except Unstable as reason:
        failure = Failure.of(Cause.UNSTABLE, reason=str(reason))
        return Outcome(replace(result, failure=failure, stable=False), None)

    result = _with_history(replace(result, period=period), shaking, time, motion)
    result = _with_members(result, case, shaking, motion)
    result = _with_bases(result, structure, shaking, motion, rocking, springs)
    return Outcome(_summed_up(result, structure), frame.solution(rest, rest.forces()))


def _masses(case: LoadCase) -> Floats:
    """Those that can move along X."""
    structure = case.frame.structure
    free = abs(case.frame.system.basis[::6]).sum(axis=1) > 0
    mass = case.weight * free / structure.units.from_kip_inch(_GRAVITY, LENGTH)
    if mass.max() <= 1e-9 * case.weight.max() or not mass.any():
        remedy = (
            f'under "{case.name}" no weight is on a node that can sway, so there is no mass; '
            "add the gravity loads"
        )
        raise refusal("load", ABSENT, remedy)
    return mass


def _watched(case: LoadCase, table: GroundMotion, mass: Floats) -> int:
    """By default the highest joint with a mass."""
    structure = case.frame.structure
    if table.node is None:
        return int(np.where(mass > 0, structure.coordinates[:, 1], -np.inf).argmax())
    joint = [joint.name.casefold() for joint in structure.joints].index(table.node.casefold())
    if not abs(case.frame.system.basis[[6 * joint]]).sum():
        remedy = "a support holds it along X; name a free node"
        raise refusal("ground_motion.node", table.node, remedy)
    return joint


def _shaken(
    shaking: "Shaking", structure: Structure, table: GroundMotion, period: float
) -> tuple[Floats, "Motion"]:
    """Through the record and some free vibration, in steps short enough to balance the energy."""
    step, values = table.record
    quiet = math.ceil(_FREE_PERIODS * period / step)
    if (count := len(values) + quiet) > _MOST_STEPS // _MOST_PARTS:
        raise AnalysisError(
            f"its period of {period:.4g} s is too long for steps of {step:g} s; check the units "
            "of the loads and the sections."
        )
    ground = np.append(values, np.zeros(quiet))
    ground *= table.scale * structure.units.from_kip_inch(_GRAVITY, LENGTH)
    kept = min(math.ceil(_KEPT_IN_A_PERIOD * step / period), 1 + _MOST_KEPT // count)
    every = math.ceil(min(_STEPS_IN_A_PERIOD * step / period, _MOST_PARTS) / kept)
    damping = 4 * math.pi * table.damping / period
    reach = _FALLEN * float(np.ptp(structure.coordinates[:, 1]) or structure.size)
    for _ in range(_HALVINGS + 1):
        parts = kept * every
        fine = np.interp(np.arange((count - 1) * parts + 1) / parts, np.arange(count), ground)
        fine[(len(values) - 1) * parts + 1 :] = 0.0  # the record stops at its last value
        motion = shaking.run(fine, step / parts, damping, every, reach)
        if motion.energies.error <= _BALANCED or 2 * len(fine) > _MOST_STEPS:
            break
        every *= 2
    if motion.energies.error > _UNUSABLE:
        raise AnalysisError(
            f"its energy is out of balance by {motion.energies.error:.1%} at the shortest time "
            "step; look for a spring or a mass that is far from the rest."
        )
    return step / kept * np.arange(len(motion.coordinates)), motion


def _with_history(
    result: ShakenResult, shaking: "Shaking", time: Floats, motion: "Motion"
) -> ShakenResult:
    linear = shaking.linear
    watching = np.append(linear.watched_by_force, linear.watched_by_unknown)
    start = motion.coordinates[0]
    sway = (motion.coordinates - start) @ watching
    shear = motion.coordinates[:, : len(linear.participation)] @ linear.participation
    result = replace(
        result,
        history=History(map(Instant._make, np.column_stack([time, sway, shear]).tolist())),
        energy=float(motion.energies.friction[-1]),
        energy_error=motion.energies.error,
        energy_balance=EnergyBalance(*(tuple(values.tolist()) for values in motion.energies)),
        stable=motion.settled is not None,
    )
    if motion.settled is None:
        return result
    residual = float((motion.settled - start) @ watching)
    resolved = abs(residual) > _RESOLVED * motion.peak
    return replace(result, peak_sway=motion.peak, residual_sway=residual if resolved else 0.0)


def _with_members(
    result: ShakenResult, case: LoadCase, shaking: "Shaking", motion: "Motion"
) -> ShakenResult:
    """Their largest forces, any yielding, and the shape at the largest sway."""
    frame = case.frame
    by_state = [np.array(part) for part in zip(*(s.forces() for s in shaking.states), strict=True)]
    rates = [shaking.rates(values) for values in by_state]
    extremes: list[Forces] = []

    def over_time() -> Iterator[Forces]:
        pieces = 1 + len(motion.coordinates) * rates[1][0].size // _AT_ONCE
        for rows in np.array_split(motion.coordinates, pieces):
            pairs = zip(by_state, rates, strict=True)
            forces = Forces(*(at[0] + np.tensordot(rows, rate, 1) for at, rate in pairs))
            extremes.extend(Forces(*(f(part, axis=0) for part in forces)) for f in (np.min, np.max))
            yield forces

    history = over_time()
    notices = list(first_yield(frame, history))
    list(history)  # what is left of it, if the members have no strength
    notices += buckling(frame, np.max([forces.axial for forces in extremes], axis=0))
    state = shaking.state(motion.coordinates[np.abs(result.history.sway).argmax()])
    widest = frame.solution(state, state.forces())
    return replace(
        result,
        notices=(*result.notices, *notices),
        members=member_rows([with_forces(widest, forces) for forces in extremes]),
        shapes=widest.deflected(),
    )


def _with_bases(
    result: ShakenResult,
    structure: Structure,
    shaking: "Shaking",
    motion: "Motion",
    rocking: list[Base],
    springs: Springs,
) -> ShakenResult:
    if not rocking:
        return replace(result, energy=0.0)
    first = len(shaking.linear.flexibility)
    flanges = slice(first, first + len(springs.arms))
    opened = springs.opened(motion.coordinates[:, flanges])
    left_open: Integers = np.ones(len(springs.arms), int)
    if motion.settled is not None:
        left_open = springs.opened(motion.settled[flanges])
    moves = np.array([state.solution.displacements for state in shaking.states])
    forces = np.array([shaking.reactions(state) for state in shaking.states])
    loops: list[Loop] = []
    for index, base in enumerate(rocking):
        own = slice(2 * index, 2 * index + 2)
        at_base = (values[:, base.node] for values in (moves, forces))
        move, force = (at[0] + motion.coordinates @ shaking.rates(at) for at in at_base)
        flags = (bool(opened[:, own].any()), bool(left_open[own].any()))
        loops.append(loop_of(structure, base, move, force, *flags))
    notices = [Notice(Remark.OPEN_AT_REST)] if opened[0].any() else []
    return replace(
        result,
        notices=(*result.notices, *notices),
        bases=tuple(loops),
        recenters=not left_open.any(),
        energy=result.energy if opened.any() else 0.0,
    )


def _summed_up(result: ShakenResult, structure: Structure) -> ShakenResult:
    remarks = {notice.remark for notice in result.notices}
    beyond = {"yields": Remark.FIRST_YIELD in remarks, "buckles": Remark.PASSES_EULER in remarks}
    if not result.stable:
        failure = Failure.of(Cause.FALLS_WHEN_SHAKEN, time=result.history[-1].time, **beyond)
        return replace(result, failure=failure)
    sways = {"peak": result.peak_sway, "residual": result.residual_sway}
    return replace(
        result,
        failure=Failure.of(Cause.SHAKEN, **sways, period=result.period, **beyond),
        notices=(*result.notices, *large_sway(structure, result.peak_sway)),
        recenters=None if any(beyond.values()) and result.recenters else result.recenters,
    )
