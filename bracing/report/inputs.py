"""The model as tables for the report, with the defaults that were used marked as such."""

from typing import Any, NamedTuple

import numpy as np

from bracing.model import loads
from bracing.model.consistency import extent
from bracing.model.members import PlateSection, Section
from bracing.model.restraints import SPRING_DIMENSIONS
from bracing.model.tables import Table as Entry
from bracing.model.units import AREA, FORCE, INERTIA, MOMENT, PER_LENGTH, STRESS, WARPING
from bracing.report.wording import brace_units, number, position
from bracing.sections.design import yield_stress
from bracing.structure.line import Layout


class Table(NamedTuple):
    title: str
    headers: list[str]
    rows: list[list[str]]


def input_tables(layout: Layout) -> list[Table]:
    tables = (settings, sections, _supports, braces, stiffeners, applied_loads, _combinations)
    return [table for make in tables if (table := make(layout)).rows]


def given(entry: Entry, key: str, text: Any = None) -> str:
    text = getattr(entry, key) if text is None else text
    return f"{text}" if key in entry.model_fields_set else f"{text} (default)"


def _height(entry: Any, layout: Layout, default: str = "") -> str:
    height = default if entry.height is None else entry.height
    if not isinstance(height, str):
        height = f"{number(height)} {layout.units.length} above the shear center"
    return given(entry, "height", height)


def _where(entry: Any, layout: Layout) -> str:
    at = getattr(entry, "at", None)
    if at is None:
        length = layout.member.length
        return position(extent(entry, length) if hasattr(entry, "to") else (0.0, length))
    steps = np.diff(at)
    if len(at) > 3 and np.ptp(steps) < 1e-9 * steps[0]:
        return f"{position((at[0], at[-1]))}, every {number(steps[0], 5)}"
    return "; ".join(map(position, at))


def settings(layout: Layout) -> Table:
    model = layout.model
    stress = layout.units.label(STRESS)
    rows = [
        ["Length", f"{number(layout.member.length, 6)} {layout.units.length}"],
        ["E", given(model.steel, "E", f"{number(layout.member.E, 6)} {stress}")],
        ["G", given(model.steel, "G", f"{number(layout.member.G, 6)} {stress}")],
        *([key.capitalize(), given(model.design, key)] for key in type(model.design).model_fields),
        ["Held in plane", given(model, "planar", "yes" if model.planar else "no")],
        [
            "Shear deformation",
            given(
                model.analysis,
                "shear_deformation",
                "yes" if model.analysis.shear_deformation else "no",
            ),
        ],
    ]
    if len(model.member[0].parts) > 1 or any(s.start != s.end for s in layout.member.segments):
        lines = ", ".join(dict.fromkeys(segment.straight for segment in layout.member.segments))
        own = any(part.straight for part in model.member[0].segment)
        rows.append(["Straight line", lines if own else given(model.member[0], "straight")])
    return Table("Member and settings", ["Item", "Value"], rows)


def _described(section: Section) -> str:
    if not isinstance(section, PlateSection):
        return section if isinstance(section, str) else "by properties"
    names = ("flanges", "top_flange", "bottom_flange", "web")
    plates = {name.removesuffix("_flange"): getattr(section, name) for name in names}
    words = [f"{name} {' × '.join(map(number, p))}" for name, p in plates.items() if p]
    return ", ".join(words + [f"Fy of web {number(section.Fy_web)}"] * bool(section.Fy_web))


def sections(layout: Layout) -> Table:
    units = layout.units
    rows = []
    dimensions = {"A": AREA, "Ix": INERTIA, "Iy": INERTIA, "J": INERTIA, "Cw": WARPING}
    if layout.model.planar:
        dimensions = {"A": AREA, "Ix": INERTIA}
    for index, part in enumerate(layout.model.member[0].parts.values()):
        ends = layout.member.breaks[index : index + 2]
        s = layout.member.cuts(ends[None]).section
        places = list(map(position, ends)) if part.section_end else [position(tuple(ends))]
        for end, place in enumerate(places):
            section = part.section_end if end and part.section_end else part.section
            values = [getattr(s, name)[0, end] for name in (*dimensions, "ho")]
            strength = number(yield_stress(layout.model, part))
            rows.append([place, _described(section), strength, *map(number, values)])
    headers = [f"At, {units.length}", f"Section, {units.length}", f"Fy, {units.label(STRESS)}"]
    headers += [f"{name}, {units.label(dimension)}" for name, dimension in dimensions.items()]
    return Table("Sections", [*headers, f"ho, {units.length}"], rows)


def _supports(layout: Layout) -> Table:
    rows = []
    for support in layout.model.support:
        held = []
        for movement, rate in support.restraints.items():
            unit = layout.units.label(SPRING_DIMENSIONS[movement])
            held.append(
                movement if rate == "rigid" else f"{movement} (spring, {number(rate)} {unit})"
            )
        height = _height(support, layout, "shear center; axial at the centroid")
        rows.append([_where(support, layout), support.type or "–", ", ".join(held), height])
    return Table("Supports", [f"At, {layout.units.length}", "Type", "Holds", "Height"], rows)


def braces(layout: Layout) -> Table:
    rows = []
    for index, brace in enumerate(layout.model.brace, 1):
        rate, force = brace_units(brace.type, layout.model)
        attached = given(brace, "attached", brace.attached or "both-flanges")
        rows.append(
            [
                brace.name or f"brace {index}",
                brace.type,
                _where(brace, layout),
                attached if brace.torsional else _height(brace, layout),
                "rigid" if brace.stiffness == "rigid" else f"{number(brace.stiffness)} {rate}",
                f"{number(brace.strength)} {force}" if brace.strength else "not given",
            ]
        )
    headers = ["Name", "Type", f"At, {layout.units.length}", "Acts at", "Nominal stiffness"]
    return Table("Braces", [*headers, "Available strength"], rows)


def stiffeners(layout: Layout) -> Table:
    rows = [
        [_where(s, layout), f"{number(s.width)} × {number(s.thickness)}", given(s, "sides")]
        for s in layout.model.stiffener
    ]
    unit = layout.units.length
    return Table("Stiffeners", [f"At, {unit}", f"Plate, {unit}", "Sides"], rows)


def applied_loads(layout: Layout) -> Table:
    sizes = {"down": FORCE, "lateral": FORCE, "compression": FORCE, "tension": FORCE}
    sizes |= {"torque": MOMENT, "left": MOMENT, "right": MOMENT}
    rows = []
    for index, load in enumerate(layout.model.load, 1):
        if isinstance(load, loads.Uniform):
            values = " to ".join(dict.fromkeys(number(value, 5) for value in load.down))
            size = f"down {values} {layout.units.label(PER_LENGTH)}"
        elif isinstance(load, loads.SelfWeight):
            size = "490 lb/ft³ (77.0 kN/m³) times the area"
        else:
            size = ", ".join(
                f"{key} {number(getattr(load, key), 5)} {layout.units.label(dimension)}"
                for key, dimension in sizes.items()
                if key in load.model_fields_set
            )
        height = "–" if isinstance(load, loads.EndMoments) else _height(load, layout)
        name = load.name or str(index)
        rows.append([name, load.type, _where(load, layout), size, height, load.case or "–"])
    headers = ["Load", "Type", f"At, {layout.units.length}", "Size", "Height", "Case"]
    return Table("Loads", headers, rows)


def _combinations(layout: Layout) -> Table:
    rows = [
        [c.name, " + ".join(f"{factor:g} × {case}" for case, factor in c.factors)]
        for c in layout.model.combination
    ]
    return Table("Combinations", ["Name", "Factors"], rows or [["default", "1 × every load"]])
