"""Placing supports and point loads on a line, each on the flange or the web that it touches."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np

from bracing.model.frame import Frame
from bracing.model.restraints import Column, Support
from bracing.model.schema import Model
from bracing.model.tables import ABSENT, refusal
from bracing.model.units import SYSTEMS
from bracing.sections import cross_section
from bracing.structure import attach
from bracing.structure.line import ColumnBelow, Line, Member, Part, Seat
from bracing.structure.loads import MemberLoad, Vector
from meshing.attachments import Movement, Restraint
from meshing.member import Cuts, Height

# A movement, its stiffness, and its direction if it is skew.
Held: TypeAlias = tuple[Movement, float, tuple[float, ...] | None]

FIXED_BASE_K = 0.8  # Commentary, Table C-A-7.1
LONGEST_BEARING = 3  # in depths: beyond that it is no concentrated force
_LEVEL = 0.966  # the cosine of 15°, between a column and the web that it stands under


def point_load(
    entry: int, table: Any, line: Line, x: float, height: Height, force: Vector, couple: Vector
) -> MemberLoad:
    """Of the file's load `table`, which is entry number `entry`."""
    bearing = _length(f"load.{entry + 1}", table.bearing, line, x, height)
    return MemberLoad(entry, x, x, height, force, couple=couple, bearing=bearing)


def add_support(
    line: Line,
    member: Member,
    x: float,
    entry: Support,
    held: Iterable[Held],
    number: int,
    key: str,
    model: Model | Frame,
) -> None:
    """`number` is its place among the structure's supports, and `key` that in the file."""
    given = None if entry.height is None else attach.height_on_line(member, entry.height)
    touched = _under(line, key) if entry.column else given
    length = _length(key, entry.bearing, line, x, touched)
    flange = 0 if touched is None else line.geometry.flange_at(x, touched)
    bearing = length if flange else None
    restraints = []
    for movement, stiffness, direction in held:
        height = given
        if height is None and movement != "axial":
            height = touched
        if height is None:
            height = attach.usual_height(movement) if direction is None else "centroid"
        restraints.append(Restraint(movement, x, height, stiffness, direction, bearing))
    if entry.column and touched:
        part = _column_part(entry.column, f"{key}.column", line, model)
        fixed = entry.column.base == "fixed"
        springs = tuple(_column_springs(line, x, touched, part, fixed, bearing))
        line.columns.append(ColumnBelow(x, number, part, fixed, springs))
        restraints += springs
    if length is not None:
        line.seats.append(Seat(x, flange, length, number))
    line.supports += restraints
    line.support_numbers += [number] * len(restraints)


def column_cuts(part: Part) -> Cuts:
    return Cuts(*part.segment.cut(np.zeros((1, 1))))


def checked_length(key: str, length: float, line: Line, x: float) -> float:
    depth = line.geometry.cuts(np.array([[x]])).plates.d.item()
    if length > LONGEST_BEARING * depth:
        remedy = (
            f"that is over {LONGEST_BEARING} times the depth, {depth:.4g}; check its unit, or "
            "give a uniform load or more supports"
        )
        raise refusal(f"{key}.bearing", length, remedy)
    return length


def _length(
    key: str, given: float | str | None, line: Line, x: float, height: Height | None
) -> float | None:
    """Of the bearing on a flange; None where the force enters the web, or there is no web."""
    if isinstance(given, str) or not line.has_plates:
        return None
    if given is not None:
        return checked_length(key, given, line, x)
    return 0.0 if height is not None and line.geometry.flange_at(x, height) else None


def _under(line: Line, key: str) -> Height:
    """The face that a column below bears on."""
    if abs(up := line.axes[1, 1]) < _LEVEL:
        remedy = (
            "a column stands under a beam whose web is upright; remove it, or add it as a member"
        )
        raise refusal(f"{key}.column", ABSENT, remedy)
    return ("bottom" if up > 0 else "top") + ("-face" if line.has_plates else "")


def _column_part(column: Column, key: str, line: Line, model: Model | Frame) -> Part:
    section = cross_section(column.section, SYSTEMS[model.units], column.length)
    Fy = column.Fy or model.steel.Fy or line.parts[0].Fy
    Fy_key = f"{key}.Fy" if column.Fy else "steel.Fy"
    entries = (column.section,) * 2
    part = Part(column.length, section, section, "centroid", Fy, key, Fy_key, entries, Fy)
    part = part.with_weaker_flange()
    if getattr(column.section, "Iy", 0) is None:
        raise refusal(f"{key}.section.Iy", ABSENT, "missing; add it")
    if column.length < 2 * column_cuts(part).plates.d.item():
        remedy = 'that is under twice its depth; write the unit out, as in "24 ft"'
        raise refusal(f"{key}.length", column.length, remedy)
    return part


def _column_springs(
    line: Line, x: float, face: Height, part: Part, fixed: bool, bearing: float | None
) -> Iterator[Restraint]:
    """The column's stiffness at its cap, about its weaker axis, as springs on a rigid arm.

    With Δ the cap's sway and θ its rotation, a pinned column stores s″·(EI/L)·(θ − Δ/L)², which is
    a spring at its base. A fixed one has a spring at mid-height and one on θ. The stability
    functions follow their chords up to the column's buckling load, which is the safe side.
    """
    section = column_cuts(part).section
    EI = line.geometry.E * min(section.Ix.item(), section.Iy.item())
    L = part.length
    cuts = line.geometry.cuts(np.array([[x]]))
    cap = (cuts.level(face) - cuts.section.shear_center).item()
    down = -math.copysign(1.0, line.axes[1, 1])
    u = math.pi / (FIXED_BASE_K if fixed else 1.0)
    buckling = u**2 * EI / L**2
    # Each with its movement, its depth below the cap, and its stiffness at no load and at buckling.
    springs: list[tuple[Movement, float, float, float]] = [("lateral", L, 3 * EI / L**3, 0.0)]
    if fixed:
        bow = u / 2 / math.tan(u / 2)
        sway = u**2 / (1 - bow)
        springs = [("lateral", L / 2, 12 * EI / L**3, sway * EI / L**3)]
        springs.append(("twist", 0.0, EI / L, bow * EI / L))
    springs.append(("lateral", 0.0, 0.0, -buckling / L))  # it leans
    for movement, depth, unloaded, loaded in springs:
        softening = (unloaded - loaded) / buckling
        yield Restraint(movement, x, cap + down * depth, unloaded, None, bearing, softening)
