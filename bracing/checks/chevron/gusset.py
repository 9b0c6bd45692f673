"""A gusset's limit states by hand: the Whitmore sections, and sections a-a and b-b."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq

from bracing.aisc import connections
from bracing.model.units import MOMENT
from bracing.results.findings import State
from bracing.results.records import Check
from bracing.structure.chevron.forces import Case, Resultant
from bracing.structure.chevron.geometry import Lap, Plate
from bracing.structure.chevron.statics import halves


def gusset_checks(case: Case, plate: Plate) -> Iterator[Check]:
    yield from (whitmore(case, lap) for lap in plate.laps if case.force[lap.key])
    H, V, M = case.resultant(plate)
    yield from _section(case, plate, "a-a", plate.entry.length, (V, H, M))
    yield from _section(case, plate, "b-b", plate.entry.height, on_vertical_cut(case, plate))


def whitmore(case: Case, lap: Lap) -> Check:
    """What spreads into the beam counts at the web's thickness, if that is less."""
    joint = case.joint
    plate = lap.plate
    force = case.force[lap.key]
    width, in_beam = lap.whitmore()
    t = plate.entry.thickness
    Fy = plate.Fy
    beam = joint.model.beam
    Fyw = getattr(beam.section, "Fy_web", None) or beam.Fy or joint.model.steel.Fy or Fy
    area = width * t + in_beam * min(joint.cuts.plates.tw.item() * Fyw / Fy, t)
    note = f"width {width:.4g} in the gusset"
    if in_beam:
        note += f" and {in_beam:.3g} in the web"
    name = "tension"
    clause = "Section J4.1"
    stress = Fy
    if force < 0:
        name = "compression"
        clause = "Section J4.4"
        K, length = lap.column
        stress = connections.plate_stress(slenderness(lap), joint.line.geometry.E, Fy)
        note += f", K = {K:g}, L = {length:.3g}, Lc/r = {slenderness(lap):.1f}"
    capacity = connections.yielding(stress, area).available(joint.basis)
    title = f"{plate.name}, Whitmore {name}, {lap.name}"
    x = lap.point(lap.start)[0]
    return Check.of(State.GUSSET, title, clause, x, force, capacity, joint.units.force, note)


def slenderness(lap: Lap) -> float:
    return math.prod(lap.column) * math.sqrt(12) / lap.plate.entry.thickness


def on_vertical_cut(case: Case, plate: Plate) -> Resultant:
    """What acts on the left half of the gusset, about the middle of section b-b."""
    center = np.array([plate.middle, plate.face + plate.sense * plate.entry.height / 2])
    left = halves(case, plate)[0]
    half = plate.entry.length / 2
    forces = [
        (
            np.array([plate.middle - half / 2, plate.face]),
            -half * np.array([left.right, left.up[0]]),
        )
    ]
    for lap in plate.laps:
        for line in lap.lines:  # each takes half of the brace's force, evenly along its length
            first, last = np.sort(line[:, 0]) - plate.middle
            share = np.clip(-first / max(last - first, 1e-12 * half), 0, 1)
            forces.append((line[0], share / 2 * case.force[lap.key] * lap.axis))
    H, V = np.sum([force for _, force in forces], axis=0).tolist()
    M = sum((at - center) @ [force[1], -force[0]] for at, force in forces)
    return Resultant(H, V, float(M))


def _section(
    case: Case, plate: Plate, name: str, length: float, forces: tuple[float, float, float]
) -> Iterator[Check]:
    """`forces` are normal, shear and moment."""
    units = case.joint.units
    area = plate.entry.thickness * length
    states = (
        ("normal force", "Section J4.1", connections.yielding(plate.Fy, area), units.force),
        ("shear", "Section J4.2", connections.shear_yielding(plate.Fy, area), units.force),
        (
            "moment",
            "Section F11",
            connections.yielding(plate.Fy, area * length / 4),
            units.label(MOMENT),
        ),
    )
    shares = []
    for force, (state, clause, strength, unit) in zip(forces, states, strict=True):
        capacity = strength.available(case.joint.basis)
        shares.append(abs(force) / capacity)
        yield Check.of(
            State.GUSSET,
            f"{plate.name}, {state} on {name}",
            clause,
            plate.middle,
            force,
            capacity,
            unit,
        )
    n, v, m = shares
    most = max(shares)
    if most:
        # The share of the load that makes the sum 1, so that it scales as the others do.
        unity = brentq(lambda u: m / u + (n / u) ** 2 + (v / u) ** 4 - 1, 0.99 * most, 2 * most)
        note = "the loads over those at which M/Mc + (N/Nc)² + (V/Vc)⁴ = 1"
        title = f"{plate.name}, all three on {name}"
        yield Check.of(State.GUSSET, title, "Manual Eq. 9-1", plate.middle, unity, 1.0, "", note)
