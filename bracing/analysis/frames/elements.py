"""The structure's lines, cut at their joints into the elements of a frame."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bracing.analysis.cells import Cells, LineMesh
from bracing.model.frame import PIN
from bracing.model.topology import UPRIGHT, cantilever_roots, meeting_at
from bracing.structure.line import End, Line, PlacedBrace, Role
from fem.arrays import Floats, Integers
from meshing.attachments import TRANSLATIONS, Restraint
from meshing.stations import resolution

_UNIT = np.eye(6)


class Hold(NamedTuple):
    """`row` weighs a joint's six freedoms.

    If a support gives it, `number` is its place among the structure's restraints.
    """

    joint: int
    row: Floats
    stiffness: float = math.inf
    movement: str = ""
    number: int = -1


class Elements:
    """Each element lies on `line`, from `start` on it, between the two joints in `ends`.

    `owner` is each cell's element. `meeting` lists the (element, end) pairs at each joint, and
    `supports` the holds of the supported ones. `dangling` marks the elements of cantilevers.
    """

    def __init__(self, cells: Cells) -> None:
        self.structure = structure = cells.structure
        self._cells = cells
        self.coordinates = structure.coordinates
        spans = [
            (index, start, end, first, second)
            for index, line in enumerate(structure.lines)
            for (start, first), (end, second) in pairwise(line.joints)
        ]
        lines, _, _, *joints = np.transpose(spans)
        self.line: Integers = lines.astype(int)
        self.ends: Integers = np.column_stack(joints).astype(int)
        firsts = [cells.point_at(index, start)[0] for index, start, *_ in spans]
        self.owner = np.repeat(np.arange(len(spans)), np.diff([*firsts, len(cells.x)]))
        self.start = cells.x[firsts, 0]
        self.length = cells.x[np.array([*firsts[1:], 0]) - 1, -1] - self.start
        self.axes = cells.axes[firsts]
        self.upright = abs(self.axes[:, 0, 1]) > UPRIGHT
        self.ties = self.of_lines(lambda line: line.role is Role.TIE)
        self.joined_by = [
            _ends(structure.lines[index], start, end) for index, start, end, *_ in spans
        ]
        self.twists_freely = np.array([["twist" in e.released for e in j] for j in self.joined_by])
        self.meeting = meeting_at(self.ends, len(self.coordinates))
        self.supports = self._supports()
        self.dangling = np.zeros(len(spans), bool)
        self.dangling[list(cantilever_roots(self.ends, self.meeting, self.supports))] = True
        self._first_members = cells.member_of[firsts]

    def __len__(self) -> int:
        return len(self.line)

    def line_of(self, element: int) -> Line:
        return self.structure.lines[self.line[element]]

    def of_lines(self, value: Callable[[Line], Any]) -> NDArray[Any]:
        return self.structure.by_line(value)[self.line]

    @cached_property
    def names(self) -> list[str]:
        """Each is its first member's, with the span's number if that member has several."""
        numbers = self._first_members.tolist()
        counts = Counter(numbers)
        seen: Counter[int] = Counter()
        names = []
        for number in numbers:
            seen[number] += 1
            name = self.structure.members[number].name
            names.append(name if counts[number] == 1 else f"span {seen[number]} of {name}")
        return names

    def restraint(self, joint: int, movement: str) -> float:
        """The stiffness of the supports there against this movement of their main member."""
        return sum(h.stiffness for h in self.supports.get(joint, ()) if h.movement == movement)

    def bare(self, element: int, end: int) -> bool:
        """Whether only cantilevers, and no support, meet this end of a cantilever."""
        joint = self.ends[element, end]
        alone = all(self.dangling[other] for other, _ in self.meeting[joint])
        return alone and joint not in self.supports

    def braces(self, element: int) -> list[PlacedBrace]:
        """Those that touch it."""
        line = self.line_of(element)
        hair = resolution(line.length)
        start = self.start[element] - hair
        end = self.start[element] + self.length[element] + hair
        return [brace for brace in line.braces if brace.at[-1] >= start and brace.at[0] <= end]

    def holds(self) -> Iterator[Hold]:
        """Those of the supports, of a planar frame's plane, and of joints that nothing turns."""
        structure = self.structure
        for joint in range(len(self.coordinates)):
            if structure.planar:
                yield from (Hold(joint, _UNIT[freedom]) for freedom in (2, 3, 4))
            yield from self.supports.get(joint, ())
            for axis in structure.idle_rotations(joint):
                yield Hold(joint, axis @ _UNIT[3:])
        for spring in structure.hanging.steadying[:1]:
            line = structure.line
            joint = min(line.joints, key=lambda place: abs(place[0] - spring.at))[1]
            yield Hold(joint, line.direction(spring), spring.stiffness)

    def _supports(self) -> dict[int, list[Hold]]:
        structure = self.structure
        holds: dict[int, list[Hold]] = {support.joint: [] for support in structure.supports}
        held = (
            (mesh, restraint, structure.supports[support].joint)
            for mesh in self._cells.lines
            for restraint, support in zip(
                mesh.line.supports, mesh.line.support_numbers, strict=True
            )
        )
        for number, (mesh, restraint, joint) in enumerate(held):
            if restraint.stiffness and restraint.movement != "warping":
                row = _row(mesh, restraint)
                holds[joint].append(
                    Hold(joint, row, restraint.stiffness, restraint.movement, number)
                )
        return holds


def _ends(line: Line, start: float, end: float) -> tuple[End, End]:
    """A hinge releases the element before it."""
    return line.end_at(start), End(PIN) if end in line.hinges else line.end_at(end)


def _row(mesh: LineMesh, restraint: Restraint) -> Floats:
    """An element twists about its shear center, and bends about the line's axis."""
    row = mesh.line.direction(restraint)
    if restraint.movement not in TRANSLATIONS:
        return row
    elements = mesh.elements
    node = elements.nodes_at([restraint.at])[0]
    level = elements.at_nodes(elements.cuts.level(restraint.height))[node]
    shear_center = elements.at_nodes(elements.cuts.section.shear_center)[node]
    along, _, side = mesh.line.axes
    lever = (level - shear_center) * (row[:3] @ side) * along - level * (row[:3] @ along) * side
    return np.append(row[:3], lever)
