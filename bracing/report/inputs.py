"""The model as tables for the report, with the defaults that were used marked as such."""

from typing import Any, NamedTuple

import numpy as np

from bracing.model import loads
from bracing.model.consistency import extent
from bracing.model.hollow import HollowSection
from bracing.model.members import AnySection, PlateSection
from bracing.model.restraints import SPRING_DIMENSIONS
from bracing.model.tables import Table as Entry
from bracing.model.units import AREA, FORCE, INERTIA, MOMENT, PER_LENGTH, STRESS, WARPING
from bracing.report.wording import brace_units, number, position
from bracing.structure.structure import Structure


class Table(NamedTuple):
    title: str
    headers: list[str]
    rows: list[list[str]]

    def without(self, header: str) -> "Table":
        """The table less one column."""
        kept = [i for i, name in enumerate(self.headers) if name != header]
        rows = [[row[i] for i in kept] for row in self.rows]
        return Table(self.title, [self.headers[i] for i in kept], rows)


def cut_short(title: str, which: str, shown: int, count: int) -> str:
    """The title of a table that may show only some rows; `which` says which, as "the first {}"."""
    return f"{title}, {which.format(shown)} of {count}" if count > shown else title


def input_tables(structure: Structure) -> list[Table]:
    tables = (settings, sections, _supports, braces, stiffeners, applied_loads, _combinations)
    return [table for make in tables if (table := make(structure)).rows]


def given(entry: Entry, key: str, text: Any = None) -> str:
    text = getattr(entry, key) if text is None else text
    if isinstance(text, bool):
        text = "yes" if text else "no"
    return f"{text}" if key in entry.model_fields_set else f"{text} (default)"


def _height(entry: Any, structure: Structure, default: str = "") -> str:
    height = default if entry.height is None else entry.height
    if not isinstance(height, str):
        height = f"{number(height)} {structure.units.length} above the shear center"
    return given(entry, "height", height)


def _bearing(entry: Any, structure: Structure) -> str:
    bearing = getattr(entry, "bearing", None)
    if bearing is None:
        return ""
    if bearing == "web":
        return "; through the web"
    return f"; bearing {number(bearing)} {structure.units.length}"


def _where(entry: Any, structure: Structure) -> str:
    at = getattr(entry, "at", None)
    if at is None:
        length = structure.line.geometry.length
        return position(extent(entry, length) if hasattr(entry, "to") else (0.0, length))
    steps = np.diff(at)
    if len(at) > 3 and np.ptp(steps) < 1e-9 * steps[0]:
        return f"{position((at[0], at[-1]))}, every {number(steps[0], 5)}"
    return "; ".join(map(position, at))


def settings(structure: Structure) -> Table:
    model = structure.model
    stress = structure.units.label(STRESS)
    rows = [
        ["Length", f"{number(structure.line.geometry.length, 6)} {structure.units.length}"],
        ["E", given(model.steel, "E", f"{number(structure.line.geometry.E, 6)} {stress}")],
        ["G", given(model.steel, "G", f"{number(structure.line.geometry.G, 6)} {stress}")],
        *(
            [key.replace("_", " ").capitalize(), given(model.design, key)]
            for key in type(model.design).model_fields
        ),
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
    if curve := model.steel.curve:
        pairs = "; ".join(f"{number(strain)}, {number(value)}" for strain, value in curve)
        rows.append([f"Strain and stress, {stress}", pairs])
    if not structure.line.prismatic:
        lines = ", ".join(
            dict.fromkeys(segment.straight for segment in structure.line.geometry.segments)
        )
        own = any(part.straight for part in model.member[0].segment)
        rows.append(["Straight line", lines if own else given(model.member[0], "straight")])
    return Table("Member and settings", ["Item", "Value"], rows)


def _described(section: AnySection) -> str:
    if isinstance(section, HollowSection):
        kind = "tube" if section.tube else "pipe" if section.pipe else "rod"
        return f"{kind} {' × '.join(map(number, np.ravel(getattr(section, kind))))}"
    if not isinstance(section, PlateSection):
        return section if isinstance(section, str) else "by properties"
    names = ("flanges", "top_flange", "bottom_flange", "web")
    plates = {name.removesuffix("_flange"): getattr(section, name) for name in names}
    words = [f"{name} {' × '.join(map(number, p))}" for name, p in plates.items() if p]
    if section.fillet:
        words.append(f"fillets {number(section.fillet)}")
    steels = {"top": section.Fy_top, "bottom": section.Fy_bottom, "web": section.Fy_web}
    words += [f"Fy of {plate} {number(Fy)}" for plate, Fy in steels.items() if Fy]
    return ", ".join(words)


def sections(structure: Structure) -> Table:
    units = structure.units
    rows = []
    dimensions = {"A": AREA, "Ix": INERTIA, "Iy": INERTIA, "J": INERTIA, "Cw": WARPING}
    if structure.model.planar:
        dimensions = {"A": AREA, "Ix": INERTIA}
    geometry = structure.line.geometry
    for index, part in enumerate(structure.line.parts):
        ends = geometry.breaks[index : index + 2]
        s = geometry.cuts(ends[None]).section
        tapered = part.start != part.end
        places = list(map(position, ends)) if tapered else [position(tuple(ends))]
        for end, place in enumerate(places):
            values = [getattr(s, name)[0, end] for name in (*dimensions, "ho")]
            described = _described(part.entries[end])
            rows.append([place, described, number(part.Fy), *map(number, values)])
    headers = [f"At, {units.length}", f"Section, {units.length}", f"Fy, {units.label(STRESS)}"]
    headers += [f"{name}, {units.label(dimension)}" for name, dimension in dimensions.items()]
    return Table("Sections", [*headers, f"ho, {units.length}"], rows)


def _supports(structure: Structure) -> Table:
    rows = []
    for support in structure.model.support:
        held = []
        for movement, rate in support.restraints.items():
            unit = structure.units.label(SPRING_DIMENSIONS[movement])
            held.append(
                movement if rate == "rigid" else f"{movement} (spring, {number(rate)} {unit})"
            )
        usual = "bottom-face" if support.column else "shear center"
        height = _height(support, structure, f"{usual}; axial at the centroid")
        height += _bearing(support, structure)
        if column := support.column:
            size = f"{number(column.length)} {structure.units.length}"
            section = _described(column.section)
            held.append(f"lateral and twist by a column: {section}, {size}, {column.base} base")
        rows.append([_where(support, structure), support.type or "–", ", ".join(held), height])
    free = "free: major-rotation, minor-rotation, warping"
    rows += [[_where(hinge, structure), "hinge", free, "–"] for hinge in structure.model.hinge]
    return Table("Supports", [f"At, {structure.units.length}", "Type", "Holds", "Height"], rows)


def braces(structure: Structure) -> Table:
    rows = []
    for index, brace in enumerate(structure.model.brace, 1):
        rate, force = brace_units(brace.type, structure.model)
        attached = given(brace, "attached", brace.attached or "both-flanges")
        rows.append(
            [
                brace.name or f"brace {index}",
                brace.type,
                _where(brace, structure),
                attached if brace.torsional else _height(brace, structure),
                "rigid" if brace.stiffness == "rigid" else f"{number(brace.stiffness)} {rate}",
                f"{number(brace.strength)} {force}" if brace.strength else "not given",
            ]
        )
    headers = ["Name", "Type", f"At, {structure.units.length}", "Acts at", "Nominal stiffness"]
    return Table("Braces", [*headers, "Available strength"], rows)


def stiffeners(structure: Structure) -> Table:
    rows = [
        [_where(s, structure), f"{number(s.width)} × {number(s.thickness)}", given(s, "sides")]
        for s in structure.model.stiffener
    ]
    unit = structure.units.length
    return Table("Stiffeners", [f"At, {unit}", f"Plate, {unit}", "Sides"], rows)


def applied_loads(structure: Structure) -> Table:
    sizes = {"down": FORCE, "lateral": FORCE, "compression": FORCE, "tension": FORCE}
    sizes |= {"torque": MOMENT, "left": MOMENT, "right": MOMENT}
    rows = []
    for index, load in enumerate(structure.model.load, 1):
        if isinstance(load, loads.Uniform):
            values = " to ".join(dict.fromkeys(number(value, 5) for value in load.down))
            size = f"down {values} {structure.units.label(PER_LENGTH)}"
        elif isinstance(load, loads.SelfWeight):
            size = "490 lb/ft³ (77.0 kN/m³) times the area"
        else:
            size = ", ".join(
                f"{key} {number(getattr(load, key), 5)} {structure.units.label(dimension)}"
                for key, dimension in sizes.items()
                if key in load.model_fields_set
            )
        height = "–" if isinstance(load, loads.EndMoments) else _height(load, structure)
        height += _bearing(load, structure)
        name = load.name or str(index)
        if load.constant:
            size += "; held constant"
        rows.append([name, load.type, _where(load, structure), size, height, load.case or "–"])
    headers = ["Load", "Type", f"At, {structure.units.length}", "Size", "Height", "Case"]
    return Table("Loads", headers, rows)


def _combinations(structure: Structure) -> Table:
    rows = [
        [c.name, " + ".join(f"{factor:g} × {case}" for case, factor in c.factors) + _limits(c)]
        for c in structure.model.combination
    ]
    return Table("Combinations", ["Name", "Factors"], rows or [["default", "1 × every load"]])


def _limits(combination: loads.Combination) -> str:
    limits = {"span": combination.deflection, "height": combination.drift}
    words = [f"{length}/{limit:g}" for length, limit in limits.items() if limit]
    return f"; service, within {' and '.join(words)}" if words else ""
