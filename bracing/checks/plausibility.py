"""Input that is possible but unlikely: most often a number in the wrong unit."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from bracing.analysis.cells import Cells, LineMesh, per_cells
from bracing.model.consistency import keyed, unused_cases
from bracing.model.units import LENGTH, STRESS
from bracing.results.findings import Notice, Remark
from bracing.structure.line import SHORTER, Line, Part
from fem.interpolation import derivative
from meshing.stations import nearest

_STEEPEST_TAPER = 15  # degrees, the range of AISC Design Guide 25
_MILD_STEEL = 36.5 / 29_000  # Fy/E


@per_cells
def implausible(cells: Cells) -> list[Notice]:
    structure = cells.structure
    ksi = structure.units.from_kip_inch(1.0, STRESS)
    notices = [Notice.of(Remark.UNUSED_CASE, case=case) for case in unused_cases(structure.model)]
    if structure.unlike_steel:
        notices.append(Notice.of(Remark.ODD_E, ksi=structure.E / ksi))
    if not 2.2 <= structure.E / structure.G <= 3.0:
        notices.append(Notice.of(Remark.ODD_G, ksi=structure.G / ksi))
    depth = cells.cuts.plates.d.max()
    for key, item in keyed(structure.model, "support", "brace", "load"):
        if isinstance(item.height, float) and abs(item.height) > 1.5 * depth:
            notices.append(Notice.of(Remark.ODD_HEIGHT, key=key, height=item.height))
    # One of each kind is enough, where a building has hundreds of like members.
    kinds: dict[Remark, Notice] = {}
    for mesh in cells.distinct:
        if mesh.line.has_plates or structure.lone:
            for notice in _odd_sizes(mesh):
                kinds.setdefault(notice.remark, notice)
    notices += kinds.values()
    for line in structure.lines:
        if line.supports or line.braces:
            notices += _idle_attachments(line)
    E = structure.E
    mild = structure.names(
        structure.by_line(lambda line: line.rated and _may_be_mild(line.parts[0], E))
    )
    below = (column.part for line in structure.lines for column in line.columns)
    mild += tuple(dict.fromkeys(part.key for part in below if _may_be_mild(part, E)))
    if mild:
        notices.append(Notice.of(Remark.MILD_STEEL, members=mild))
    if structure.planar and (turned := structure.names(structure.by_line(_braced_in_plane))):
        notices.append(Notice.of(Remark.LY_IN_PLANE, members=turned))
    return notices


def _odd_sizes(mesh: LineMesh) -> Iterator[Notice]:
    line = mesh.line
    cuts = mesh.elements.cuts
    inch = mesh.whole.structure.units.from_kip_inch(1.0, LENGTH)
    member = line.members[0].name
    depth = float(cuts.plates.d.max())
    width = float(np.maximum(cuts.plates.bf_top, cuts.plates.bf_bottom).max())
    if not 2 <= depth / inch <= 130 or width / inch > 48:
        yield Notice.of(Remark.ODD_SIZE, member=member, depth=depth, width=width)
    if line.length < 2 * cuts.section.ho.max():
        yield Notice.of(Remark.STUBBY, member=member)
    lengths = np.diff(mesh.elements.x)
    slopes = [derivative(level, lengths) for level in (cuts.section.top, cuts.section.bottom)]
    if (angle := math.degrees(math.atan(np.abs(slopes).max()))) > _STEEPEST_TAPER:
        yield Notice.of(Remark.STEEP_TAPER, member=member, angle=angle, most=_STEEPEST_TAPER)
    for part in line.parts:
        if (excess := max(part.start.excess_torsion, part.end.excess_torsion)) > 2:
            yield Notice.of(Remark.ODD_J, key=part.key, excess=excess)


def _idle_attachments(line: Line) -> Iterator[Notice]:
    """What the file gives twice, or where it can do nothing."""
    if line.only_axial_hold is not None:
        yield Notice.of(Remark.ONE_AXIAL_HOLD, place=line.place(line.only_axial_hold))

    def station(x: float) -> float:
        return float(line.stations[nearest(line.stations, [x])[0]])

    points = Counter((b.name, station(b.at[0])) for b in line.braces if len(b.at) == 1)
    for (name, x), times in points.items():
        if times > 1:
            yield Notice.of(Remark.DOUBLED_BRACE, brace=name, place=line.place(x))
    clamped = {
        station(support.at)
        for support in line.supports
        if support.movement == "major-rotation" and math.isinf(support.stiffness)
    }
    for load in line.loads:
        if load.couple[2] and station(load.start) in clamped and line.end_at(load.start).rigid:
            key = f"load.{load.entry + 1}"
            yield Notice.of(Remark.HELD_MOMENT, key=key, place=line.place(load.start))


def _may_be_mild(part: Part, E: float) -> bool:
    """Whether a pipe or a rod took the strong steel of the rest."""
    strong = (part.Fy or 0.0) > _MILD_STEEL * E
    return part.start.often_mild_steel and part.Fy_key == "steel.Fy" and strong


def _braced_in_plane(line: Line) -> bool:
    """Whether a member on its side has an Ly or a lateral brace, which act in the frame's plane."""
    shorter = (m.Ly is not None and m.Ly < SHORTER * m.length for m in line.members)
    braced = any(not brace.entry.torsional for brace in line.braces)
    return bool(abs(line.axes[1, 2]) > 0.5) and (braced or any(shorter))
