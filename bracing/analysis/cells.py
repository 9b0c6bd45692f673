"""The structure cut into cells of five points, at which every analysis gives its forces."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, wraps
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from bracing.aisc.reduction import Strength
from bracing.aisc.section import ISection
from bracing.model.tables import ABSENT, refusal
from bracing.model.units import STRESS
from bracing.results.records import Shapes
from bracing.sections.base import of_area_alone
from bracing.structure.line import Part, Place
from bracing.structure.structure import Structure
from fem.arrays import Flags, Floats, Integers
from meshing.beam.line import BeamLine
from meshing.member import Cuts, stacked

_STEELS = (100, 3000)  # the range of E/Fy

_Value = TypeVar("_Value")


class LineMesh:
    """One line's `elements`, which are the structure's `cells`."""

    def __init__(self, whole: "Cells", index: int, elements: BeamLine, cells: slice) -> None:
        self.whole = whole
        self.index = index
        self.line = whole.structure.lines[index]
        self.elements = elements
        self.cells = cells

    @cached_property
    def strength(self) -> Strength:
        strength = self.whole.strength
        if len(self.whole.lines) == 1:
            return strength
        return self.whole.strength_of(strength.section.at(self.cells))


class Cells:
    """Arrays are (cell, point), line after line. Like lines may share one `BeamLine`.

    `first` is each line's first cell, `line_of` each cell's line, and `x` its points' positions
    on that line.
    """

    def __init__(self, structure: Structure, meshes: Sequence[BeamLine]) -> None:
        self.structure = structure
        counts = [len(mesh.x) - 1 for mesh in meshes]
        bounds = np.cumsum([0, *counts]).tolist()
        self.first = np.array(bounds[:-1])
        self.line_of = np.repeat(np.arange(len(meshes)), counts)
        self.lines = [
            LineMesh(self, index, mesh, slice(*bounds[index : index + 2]))
            for index, mesh in enumerate(meshes)
        ]
        self.distinct = list({id(mesh.elements): mesh for mesh in self.lines}.values())
        starts = np.cumsum([0, *(len(mesh.elements.points) for mesh in self.distinct)])
        start_of = {id(m.elements): start for m, start in zip(self.distinct, starts, strict=False)}
        shifts = np.array([start_of[id(mesh)] for mesh in meshes]) - self.first
        self._template = np.arange(len(self.line_of)) + shifts[self.line_of]
        self.x = self.gathered(lambda mesh: mesh.elements.points)
        self.cuts = Cuts(
            self._stacked([mesh.elements.cuts.plates for mesh in self.distinct]),
            self._stacked([mesh.elements.cuts.section for mesh in self.distinct]),
        )
        self.section = self.cuts.section
        self.derived: dict[Any, Any] = {}

    @property
    def only(self) -> LineMesh:
        """The mesh of a lone line."""
        (mesh,) = self.lines
        return mesh

    def gathered(self, values: Callable[[LineMesh], Floats]) -> Floats:
        """An array over all the cells, from one for each of the `distinct` lines."""
        return np.concatenate([values(mesh) for mesh in self.distinct])[self._template]

    def of_lines(self, values: Any) -> NDArray[Any]:
        """A column over the cells, from a value for each line."""
        return np.asarray(values)[self.line_of, None]

    def by_line(self, values: NDArray[Any]) -> NDArray[Any]:
        """The largest value on each line."""
        return np.maximum.reduceat(values.ravel(), self.first * values.shape[1])

    @cached_property
    def member_of(self) -> Integers:
        """The member of each cell, by its number in the structure."""
        structure = self.structure
        numbers = np.zeros(len(self.x), int)
        for number, member in enumerate(structure.members):
            mesh = self.lines[member.line]
            if len(mesh.line.members) == 1:
                numbers[mesh.cells] = number
            else:
                span = mesh.elements.elements_between(*sorted((member.start, member.end)))
                numbers[mesh.cells][span] = number
        return numbers

    @cached_property
    def on_member(self) -> Floats:
        """The points' positions from the starts of their members."""
        start, sense = np.array([(m.start, m.sense) for m in self.structure.members]).T
        return sense[self.member_of, None] * (self.x - start[self.member_of, None]) + 0.0

    @cached_property
    def along(self) -> Floats:
        """Positions that rise through all the lines, one after another."""
        lengths = self.structure.by_line(lambda line: line.length)
        return self.x + self.of_lines(np.cumsum(lengths) - lengths)

    @cached_property
    def axes(self) -> Floats:
        return self.structure.by_line(lambda line: line.axes)[self.line_of]

    @cached_property
    def rated(self) -> Flags:
        """A column: whether the cell's strength is known and is to be checked."""
        return self.of_lines(self.structure.traits.rated)

    @cached_property
    def plated(self) -> Flags:
        """A column: whether the cell is checked as an I-section."""
        return self.of_lines(self.structure.by_line(lambda line: line.plated))

    @cached_property
    def node_points(self) -> tuple[Integers, Integers]:
        """The cell and the point of each of a frame's named nodes."""
        points = [self.point_at(node.line, node.at) for node in self.structure.nodes]
        cells, ends = np.reshape(points, (-1, 2)).T.astype(int)
        return cells, ends

    def point_at(self, line: int, x: float) -> tuple[int, int]:
        mesh = self.lines[line]
        if x >= mesh.line.length:
            return mesh.cells.stop - 1, -1
        cell = mesh.cells.start + (int(mesh.elements.nodes_at([x])[0]) if x else 0)
        return (cell, 0) if cell < mesh.cells.stop else (cell - 1, -1)

    def sides_of(self, line: int, x: float) -> list[tuple[int, int]]:
        """The points on either side of a node; at the line's end, the one."""
        cell, point = self.point_at(line, x)
        inner = not point and cell > self.first[line]
        return [(cell, point), (cell - 1, -1)] if inner else [(cell, point)]

    def place(self, point: Sequence[int]) -> Place:
        cell, at = point
        return self.structure.members[self.member_of[cell]].place(float(self.x[cell, at]))

    @cached_property
    def strength(self) -> Strength:
        """Of the cross sections. One that is not rated never yields."""
        return self.strength_of(self._stacked([_design_section(m) for m in self.distinct]))

    def strength_of(self, section: ISection) -> Strength:
        design = self.structure.design
        modified = design.equations == "modified"
        return Strength(section, modified, design.interaction == "linear", design.edition)

    def shapes(self, moment: Floats, moves: Sequence[Floats]) -> Shapes:
        """For pictures, member by member, from moments in the lines' axes and from movements.

        `moment` is (plane, cell, point), and each of `moves` (cell, point, XYZ and twist).
        """
        members = self.structure.members
        sense = np.array([member.sense for member in members])[self.member_of, None]
        up = np.array([-1.0 if member.flipped else 1.0 for member in members])[self.member_of, None]
        cells = np.lexsort((self.on_member[:, 2], self.member_of))[:, None]
        points = np.where(sense > 0, np.arange(5), np.arange(5)[::-1])[cells[:, 0]]
        moment = moment * np.array([up, up * sense])
        turned = np.dstack([np.ones((*sense.shape, 3)), sense])
        return Shapes(
            self.member_of[cells[:, 0]],
            self.on_member[cells, points],
            moment[:, cells, points].astype(np.float32),
            tuple((move * turned)[cells, points].astype(np.float32) for move in moves),
        )

    def _stacked(self, records: list[Any]) -> Any:
        joined = stacked(records)
        if len(self.distinct) == len(self.lines):
            return joined
        return replace(joined, **{k: values[self._template] for k, values in vars(joined).items()})


def per_cells(compute: Callable[[Cells], _Value]) -> Callable[[Cells], _Value]:
    """Decorates a function of the cells alone, so that it runs once for all the combinations."""

    @wraps(compute)
    def remembered(cells: Cells) -> _Value:
        if compute not in cells.derived:
            cells.derived[compute] = compute(cells)
        return cells.derived[compute]

    return remembered


def peak(values: Floats, alike: float = 1e-6) -> tuple[int, ...]:
    """The index of the largest value; of peaks within `alike` of each other, the first."""
    flat = values.ravel()
    high = np.append(flat >= flat.max() * (1 - alike), False)
    start = int(high.argmax())
    run = flat[start : start + max(int(high[start:].argmin()), 1)]
    index = start + int(np.argmax(run >= run.max() * (1 - 1e-9)))
    return tuple(map(int, np.unravel_index(index, values.shape)))


def _design_section(mesh: LineMesh) -> ISection:
    line = mesh.line
    elements = mesh.elements
    E = line.geometry.E
    if not line.rated:
        return of_area_alone(elements.cuts.section, E, None)
    owner = line.geometry.segment_at(elements.points[:, 2])
    sections = []
    for index, part in enumerate(line.parts):
        Fy, Fyw = yield_stresses(part, E, mesh.whole.structure)
        cuts = elements.cuts
        if len(line.parts) > 1:
            if not (owner == index).any():
                continue
            cuts = line.geometry.cuts(elements.points[owner == index])
        sections.append(part.start.design(cuts, E, Fy, Fyw))
    return stacked(sections)


def yield_stresses(part: Part, E: float, structure: Structure) -> tuple[float, float]:
    """Of the flanges and of the web, if they are given and are those of a steel."""
    if not (part.Fy and part.Fyw):
        remedy = 'missing, and the design methods need it; add Fy = "50 ksi"'
        raise refusal("steel.Fy", ABSENT, remedy)
    top, bottom = part.flange_Fy
    plates = {"Fy_web": part.Fyw, "Fy_top": top, "Fy_bottom": bottom}
    stresses = {part.Fy_key: part.member_Fy}
    stresses |= {f"{part.key}.section.{key}": stress for key, stress in plates.items()}
    for key, stress in stresses.items():
        if stress and not _STEELS[0] <= E / stress <= _STEELS[1]:
            blamed = ("steel.E", E) if structure.unlike_steel else (key, stress)
            remedy = (
                f"no structural steel has Fy = {stress:g} with E = {E:g} "
                f'{structure.units.label(STRESS)}; check the unit, and write it out, as in "50 ksi"'
            )
            raise refusal(*blamed, remedy)
    return part.Fy, part.Fyw
