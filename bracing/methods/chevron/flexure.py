"""The beam's flexure and axial force, by inelastic buckling of the beam as a braced member."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bracing.analysis.beams.modes import peak
from bracing.analysis.beams.problem import Meshes
from bracing.methods.buckling import ilba, inba
from bracing.model.units import MOMENT
from bracing.results.chevron import limit_state
from bracing.results.result import BraceCheck, Check
from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.statics import Diagrams, Point, Spread


class Flexure(NamedTuple):
    checks: list[Check]
    braces: tuple[BraceCheck, ...] = ()
    bracing: str | None = None
    warnings: tuple[str, ...] = ()


def flexure(case: Case, interface: Sequence[Spread | Point], found: Diagrams) -> Flexure:
    """The gussets add no stiffness, and the largest axial force is taken over the whole span."""
    joint = case.joint
    loads = [*_same_moments(interface), *_tipping(case)]
    checks = []
    at = peak(abs(found.moment))
    x = found.x[at]
    moment = abs(found.moment[at])
    if moment:
        bent = ilba.run(Meshes(joint.member(*loads)), "default")
        values = (x, moment, moment * bent.load_ratio, joint.units.label(MOMENT))
        checks.append(limit_state("beam flexure", "Chapter F", *values, bent.governs))
    thrust = max(found.axial.max(), 0.0)
    pull = max(-found.axial.min(), 0.0)
    if not (moment or thrust or pull):
        return Flexure(checks)
    # Tension would steady the beam, so it is checked beside the flexure and not in it.
    axial = [{"type": "axial", "compression": thrust}] if thrust else []
    if pull > thrust:
        pulled = ilba.run(
            Meshes(joint.member(*loads, {"type": "axial", "tension": pull})), "default"
        )
        note = f"Pr = {pull:.4g} {joint.units.force}; {pulled.governs}"
        name = "beam flexure and tension"
        checks.append(limit_state(name, "Chapter H", x, 1 / pulled.load_ratio, 1.0, "", note))
    if not (moment or thrust):
        return Flexure(checks)
    both = inba.run(Meshes(joint.member(*loads, *axial)), "default")
    if thrust:
        note = f"Pr = {thrust:.4g} {joint.units.force}; {both.governs}"
        name = "beam flexure and compression"
        checks.append(limit_state(name, "Chapter H", x, 1 / both.load_ratio, 1.0, "", note))
    checks += [check for check in both.checks if "G2.1" not in check.clause]
    return Flexure(checks, both.braces, both.bracing, both.warnings)


def _same_moments(interface: Sequence[Spread | Point]) -> Iterator[dict[str, object]]:
    """A uniform distributed moment bends a beam as two opposite forces at its ends do."""
    for load in interface:
        common: dict[str, object] = {"height": "centroid"}  # the braces point at the work point
        if isinstance(load, Point):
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
                down = sense * plate.sense * force
                yield {"type": "point", "at": plate.middle, "down": down, "height": height}
