"""The two fillet welds between a gusset and the flange."""

from collections.abc import Iterator

import numpy as np

from bracing.aisc import connections
from bracing.model.units import LENGTH
from bracing.results.chevron import Interface
from bracing.results.findings import State
from bracing.results.records import Check
from bracing.structure.chevron.forces import Case, Resultant
from bracing.structure.chevron.geometry import Connection, Plate
from bracing.structure.chevron.statics import halves
from fem.arrays import Floats, Values


def by_hand(case: Case, plate: Plate) -> Interface:
    """Each half's uniform force, times the ductility factor."""
    parts = halves(case, plate)
    x = np.ravel([part[:2] for part in parts])
    normal = np.ravel([part.up for part in parts])
    normal = plate.sense * normal
    shear = np.full(4, parts[0].right)
    factor = plate.entry.ductility_factor
    return interface(case.joint, plate, case.resultant(plate), x, normal, shear, factor=factor)


def interface(
    joint: Connection,
    plate: Plate,
    whole: Resultant,
    x: Floats,
    normal: Floats,
    shear: Floats,
    prying: Values = 0.0,
    factor: float = 1.0,
) -> Interface:
    """`prying` adds to the normal force. No `factor` asks for more than develops the plate."""
    entry = plate.entry
    per_leg = 2 * connections.fillet(plate.FEXX).available(joint.basis)
    developing = (
        connections.shear_yielding(plate.Fy, entry.thickness).available(joint.basis) / per_leg
    )
    across = abs(normal) + prying
    per_leg_there = per_leg * connections.directional(across, shear)
    demand = np.hypot(across, shear)
    demand = np.maximum(demand, np.minimum(factor * demand, developing * per_leg_there))
    required = max(float((demand / per_leg_there).max()), least_size(joint, plate))
    strength = entry.weld * per_leg_there if entry.weld else np.zeros(0)
    along = (tuple(np.ravel(values).tolist()) for values in (x, normal, shear, demand, strength))
    return Interface(entry.side, *whole, entry.weld, required, developing, *along)


def least_size(joint: Connection, plate: Plate) -> float:
    flange = getattr(joint.cuts.plates, f"tf_{plate.entry.side}").item()
    inch = joint.units.from_kip_inch(1, LENGTH)
    return inch * connections.least_fillet(min(flange, plate.entry.thickness) / inch)


def weld_checks(joint: Connection, plate: Plate, found: Interface, note: str) -> Iterator[Check]:
    if not found.weld:
        return
    units = joint.units
    worst = int(np.divide(found.demand, found.strength).argmax())
    values = (found.x[worst], found.demand[worst], found.strength[worst])
    unit = f"{units.force}/{units.length}"
    yield Check.of(State.WELD, f"{plate.name}, weld", "Section J2.4", *values, unit, note)
    # The table's metric sizes are rounded down by up to 6%.
    if found.weld < 0.94 * (least := least_size(joint, plate)):
        name = f"{plate.name}, least weld size"
        yield Check.of(
            State.WELD,
            name,
            "Table J2.4",
            plate.middle,
            least,
            found.weld,
            units.length,
            geometric=True,
        )
