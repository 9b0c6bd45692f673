"""The beam's flexure and axial force, by inelastic buckling of the beam as a braced member."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from bracing.analysis.analyses import Analyses
from bracing.analysis.cells import peak
from bracing.analysis.solution import Solution
from bracing.checks.registry import ANALYZED
from bracing.errors import InputError
from bracing.methods import pipeline
from bracing.methods.buckling import inelastic
from bracing.methods.pipeline import Method
from bracing.model.schema import Model
from bracing.model.units import MOMENT
from bracing.results.findings import Notice, State
from bracing.results.records import BraceCheck, Check
from bracing.results.result import Result
from bracing.structure.chevron import statics
from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.statics import Diagrams, PointForce, Spread
from bracing.structure.from_member import from_member
from bracing.structure.structure import DEFAULT_COMBINATION


class BeamFlexure(NamedTuple):
    checks: list[Check]
    braces: tuple[BraceCheck, ...] = ()
    bracing: str | None = None
    notices: tuple[Notice, ...] = ()


def flexure(case: Case, interface: Sequence[Spread | PointForce], found: Diagrams) -> BeamFlexure:
    """The gussets add no stiffness, and the largest axial force is taken over the whole span."""
    joint = case.joint
    loads = [*_same_moments(interface), *_tipping(case)]
    checks = []
    at = peak(abs(found.moment))
    x = found.x[at]
    moment = abs(found.moment[at])
    if moment:
        bent = _as_member("ilba", joint.member(*loads))
        values = (x, moment, moment * bent.load_ratio, joint.units.label(MOMENT))
        checks.append(Check.of(State.STRENGTH, "beam flexure", "Chapter F", *values, bent.governs))
    thrust = max(found.axial.max(), 0.0)
    pull = max(-found.axial.min(), 0.0)
    if not (moment or thrust or pull):
        return BeamFlexure(checks)
    # Tension would steady the beam, so it is checked beside the flexure and not in it.
    axial = [{"type": "axial", "compression": thrust}] if thrust else []
    if pull > thrust:
        pulled = _as_member("ilba", joint.member(*loads, {"type": "axial", "tension": pull}))
        note = f"Pr = {pull:.4g} {joint.units.force}; {pulled.governs}"
        name = "beam flexure and tension"
        checks.append(
            Check.of(State.STRENGTH, name, "Chapter H", x, 1 / pulled.load_ratio, 1.0, "", note)
        )
    if not (moment or thrust):
        return BeamFlexure(checks)
    both = _as_member("inba", joint.member(*loads, *axial))
    if thrust:
        note = f"Pr = {thrust:.4g} {joint.units.force}; {both.governs}"
        name = "beam flexure and compression"
        checks.append(
            Check.of(State.STRENGTH, name, "Chapter H", x, 1 / both.load_ratio, 1.0, "", note)
        )
    checks += [check for check in both.checks if check.limit_state is not State.SHEAR]
    return BeamFlexure(checks, both.braces, both.bracing, both.notices)


def beam_solution(case: Case) -> Solution:
    """The beam's first-order reactions and deflections, without the gussets' stiffness."""
    joint = case.joint
    model = joint.member(*_same_moments(statics.chevron_effect(case)))
    try:
        solution = Analyses(from_member(model)).problem(DEFAULT_COMBINATION, 0).solution()
    except InputError:  # nothing bends it
        unit = Analyses(from_member(joint.member({"type": "self-weight"})))
        loaded = unit.problem(DEFAULT_COMBINATION, 0).solution()
        solution = replace(loaded, movements=0 * loaded.movements, reactions=0 * loaded.reactions)
    share = joint.model.beam.left_share
    solution.reactions[:, 0] = -case.horizontal * np.array([share, 1 - share])
    return solution


def _as_member(name: str, model: Model) -> Result:
    """The gussets stiffen the web, so the member's distortion says nothing of the joint's."""
    method = Method("", partial(inelastic.solve, name), ANALYZED | {State.DISTORTION})
    return pipeline.run(method, Analyses(from_member(model)), DEFAULT_COMBINATION)


def _same_moments(interface: Sequence[Spread | PointForce]) -> Iterator[dict[str, object]]:
    """A uniform distributed moment bends a beam as two opposite forces at its ends do."""
    for load in interface:
        common: dict[str, object] = {"height": "centroid"}  # the braces point at the work point
        if isinstance(load, PointForce):
            yield common | {"type": "point", "at": load.at, "down": -load.up}
            continue
        yield common | {"type": "uniform", "from": load.start, "to": load.end, "down": -load.up[0]}
        yield common | {"type": "point", "at": load.start, "down": load.turning}
        yield common | {"type": "point", "at": load.end, "down": -load.turning}


def _tipping(case: Case) -> Iterator[dict[str, object]]:
    """A brace that may sway presses from beyond the flange; a balanced pair gives that height."""
    for plate in case.joint.plates:
        guided = all(lap.entry.restraint != "free" for lap in plate.laps)
        moment = case.pressing(plate, 0.0) - guided * case.pressing(plate, plate.face)
        if (force := moment / case.joint.depth) > 0:
            for height, sense in ((plate.sense * case.joint.depth, 1), (0.0, -1)):
                place = {"at": plate.middle, "height": height, "bearing": "web"}
                yield {"type": "point", "down": sense * plate.sense * force, **place}
