"""Chevrons that cannot be built, each refused with the dimension at fault."""

from itertools import combinations

import numpy as np

from bracing.model import loads
from bracing.model.chevron import Chevron
from bracing.model.consistency import keyed
from bracing.model.tables import ABSENT, refusal
from bracing.model.units import STRESS
from bracing.structure.chevron.geometry import Connection, Lap, Plate


def verify(model: Chevron) -> None:
    if not model.gusset:
        raise refusal("gusset", [], "add a [[gusset]] table")
    if len({gusset.side for gusset in model.gusset}) < len(model.gusset):
        remedy = "the other gusset is there too; put one on each side"
        raise refusal("gusset.2.side", model.gusset[1].side, remedy)
    _loads(model)
    joint = Connection(model)
    _beam(joint)
    for plate in joint.plates:
        _plate(joint, plate)
        for lap in plate.laps:
            _lap(lap, joint.units.length)
        for first, second in combinations(plate.laps, 2):
            if _overlap(first, second):
                remedy = f"it overlaps {first.key} on the gusset; part them, or enlarge the gusset"
                raise refusal(f"{second.key}.angle", second.entry.angle, remedy)
    _forces(joint)


def _loads(model: Chevron) -> None:
    for key, load in ((f"load.{number}", load) for number, load in enumerate(model.load, 1)):
        if load.constant:
            remedy = "a chevron's load ratio is on all its loads together; remove this key"
            raise refusal(f"{key}.constant", True, remedy)
        if isinstance(load, loads.EndMoments | loads.Axial):
            remedy = "a chevron's beam takes gravity loads: point, uniform or self-weight"
            raise refusal(f"{key}.type", load.type, remedy)
        for name in ("lateral", "torque", "case"):
            if value := getattr(load, name, None):
                remedy = "a chevron's beam takes factored gravity loads only; remove this key"
                raise refusal(f"{key}.{name}", value, remedy)


def _beam(joint: Connection) -> None:
    model = joint.model
    span = joint.span
    unit = joint.units.length
    if not 2 <= span / joint.depth <= 100:
        remedy = f"give 2 to 100 times the beam's depth of {joint.depth:.4g} {unit}; check the unit"
        raise refusal("beam.span", span, remedy)
    if not 0 < joint.work_point < span:
        raise refusal("beam.work_point", joint.work_point, f"give between 0 and {span:g} {unit}")
    if not (model.beam.Fy or model.steel.Fy):
        raise refusal("steel.Fy", ABSENT, 'missing; add Fy = "50 ksi"')
    stresses = {"steel.Fy": model.steel.Fy, "beam.Fy": model.beam.Fy}
    for plate in joint.plates:
        stresses |= {f"{plate.key}.{key}": getattr(plate.entry, key) for key in ("Fy", "FEXX")}
    stresses |= {f"{lap.key}.Fy": lap.entry.Fy for lap in joint.laps}
    for key, stress in stresses.items():
        if stress and not 100 <= (E := joint.line.geometry.E) / stress <= 3000:
            remedy = f"no steel has this with E = {E:g} {joint.units.label(STRESS)}"
            raise refusal(key, stress, f'{remedy}; check the unit, as in "50 ksi"')
    plates = joint.cuts.plates
    for key, rib in keyed(model, "stiffener"):
        if rib.width > (most := max(plates.bf_top.item(), plates.bf_bottom.item())):
            raise refusal(
                f"{key}.width", rib.width, f"this is one plate's width; give under {most:g} {unit}"
            )
    for key, doubler in keyed(model, "doubler"):
        if doubler.thickness > (most := 6 * plates.tw.item()):
            raise refusal(
                f"{key}.thickness", doubler.thickness, f"give at most six webs, {most:.3g} {unit}"
            )
    for (key, _), (start, end, _) in zip(keyed(model, "doubler"), joint.doublers, strict=True):
        if not 0 <= start < end <= span * (1 + 1e-9):
            name, value = ("from", start) if not 0 <= start < span else ("to", end)
            raise refusal(f"{key}.{name}", value, f"give 0 ≤ from < to ≤ {span:g} {unit}")


def _plate(joint: Connection, plate: Plate) -> None:
    start, end = plate.ends
    unit = joint.units.length
    entry = plate.entry
    if start <= 0 or end >= joint.span:
        room = 2 * min(joint.work_point, joint.span - joint.work_point)
        key = "offset" if entry.length < room else "length"
        remedy = f"the gusset runs from {start:g} to {end:g} {unit}, and must lie within the span"
        remedy += f" of {joint.span:g} {unit}; shorten or move it"
        raise refusal(f"{plate.key}.{key}", getattr(entry, key), remedy)
    if entry.weld and entry.weld > 3 * entry.thickness:
        remedy = "this is over three times the gusset's thickness; give the fillet's leg"
        raise refusal(f"{plate.key}.weld", entry.weld, remedy)


def _lap(lap: Lap, unit: str) -> None:
    entry = lap.entry
    plate = lap.plate
    first, last = lap.room
    if lap.axis[1] * plate.sense < 1e-6:
        between = "0 and 180" if plate.sense > 0 else "180 and 360"
        remedy = f"the brace points into the beam; on a {plate.name} give between {between} degrees"
        raise refusal(f"{lap.key}.angle", entry.angle, remedy)
    if entry.width < plate.entry.thickness:
        raise refusal(
            f"{lap.key}.width",
            entry.width,
            "this is less than the gusset's thickness; check the unit",
        )
    if entry.K is not None and not 0.5 <= entry.K <= 5:
        raise refusal(f"{lap.key}.K", entry.K, "give 0.5 to 5")
    enters, leaves = plate.crossing(lap.point(0), lap.axis)
    if leaves <= enters:
        reach = lap.point(abs(plate.face / lap.axis[1]))[0]
        remedy = f"the brace misses its gusset, which runs from {plate.ends[0]:g} to "
        remedy += f"{plate.ends[1]:g} {unit}: it crosses the flange at {reach:.4g} {unit}; "
        raise refusal(f"{lap.key}.angle", entry.angle, remedy + "lengthen or move the gusset")
    if last <= first:
        remedy = "the brace's two sides do not both lie on the gusset; enlarge the gusset"
        raise refusal(f"{lap.key}.width", entry.width, remedy)
    if entry.connection_length > last - first:
        remedy = f"the gusset has room for {last - first:.4g} {unit}; shorten it, or enlarge that"
        raise refusal(f"{lap.key}.connection_length", entry.connection_length, remedy)
    if not first - 1e-9 * last <= lap.start <= last * (1 + 1e-9) - entry.connection_length:
        least, most = (
            lap.clearance + (start - lap.start) * abs(lap.axis[1])
            for start in (first, last - entry.connection_length)
        )
        allowed = f"more than {max(0, round(least / last, 9) * last):.3g}, up to {most:.4g} {unit}"
        remedy = f"the connection would leave the gusset; give {allowed}"
        raise refusal(f"{lap.key}.clearance", entry.clearance, remedy)


def _overlap(first: Lap, second: Lap) -> bool:
    """Two rectangles are apart if one of their sides' directions separates them."""
    directions = np.array([first.axis, first.across, second.axis, second.across])
    a, b = (lap.lines.reshape(4, 2) @ directions.T for lap in (first, second))
    return not ((a.max(axis=0) < b.min(axis=0)) | (b.max(axis=0) < a.min(axis=0))).any()


def _forces(joint: Connection) -> None:
    derived = bool(joint.model.combination)
    for lap in joint.laps:
        if derived != (lap.entry.force is None):
            remedy = "give every brace its force, or derive them all"
            raise refusal(
                f"{lap.key}.force", ABSENT if lap.entry.force is None else lap.entry.force, remedy
            )
        if derived and abs(lap.axis[0]) < 1e-6:
            remedy = "sway does not load a vertical brace; give the forces instead"
            raise refusal(f"{lap.key}.angle", lap.entry.angle, remedy)
    if not derived and not any(lap.entry.force for lap in joint.laps):
        raise refusal(f"{joint.laps[0].key}.force", 0.0, "every brace force is zero; give one")


Chevron.fit_checks.append(verify)
