"""Whose webs bend, which cross sections keep their shape, and which webs run on into each other."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from bracing.structure.caps import STEEP, in_line, run_on, steps
from bracing.structure.line import Line, Role
from bracing.structure.structure import LineEnd, Structure
from meshing.diaphragms import away_from, bearings, end_plates, forks, steps_of


def can_distort(line: Line) -> bool:
    """A member that is designed elsewhere is taken as stiffened."""
    return line.has_plates and line.check and line.role is Role.BEAM


@dataclass(frozen=True)
class FlexibleWebs:
    """`lines` are the numbers of those whose webs bend."""

    structure: Structure
    lines: frozenset[int]

    def diaphragms(self, index: int) -> Iterator[float]:
        """The positions on this line at which the section keeps its shape."""
        line = self.structure.lines[index]
        yield from forks(line.supports)
        loads = line.factored_loads([1.0] * len(self.structure.model.load))
        posts = [x for x, joint in line.joints if joint in self.structure.caps]
        yield from away_from(line.geometry, line.hinges, bearings(line.supports) + posts)
        plates = [*end_plates(line.geometry, line.supports, loads), *steps_of(line.geometry)]
        yield from away_from(line.geometry, plates, bearings(line.supports, loads) + posts)
        yield from (x for x, joint in line.joints if self._framed(joint, index))

    def joined(self) -> Iterator[tuple[LineEnd, LineEnd]]:
        """The ends of two lines whose webs are one plate."""
        for joint, ends in enumerate(self.structure.meeting):
            for pair in combinations((end for end in ends if end.line in self.lines), 2):
                framed = any(self._framed(joint, end.line) for end in pair)
                if not framed and run_on(self.structure, *pair):
                    yield pair

    def posts(self) -> Iterator[tuple[LineEnd, LineEnd, int]]:
        """Each post on a web that bends, with each beam that it bears on, and the flange."""
        for cap in self.structure.caps.values():
            if all(beam.line in self.lines for beam in cap.beams):
                for post in cap.posts:
                    for beam in cap.beams:
                        yield post, beam, self.structure.flange_toward(beam, post)

    def _framed(self, joint: int, index: int) -> bool:
        """Whether a connection at this joint keeps the shape of that line's section."""
        structure = self.structure
        ends = structure.meeting[joint]
        if any(end.at in forks(structure.lines[end.line].supports) for end in ends):
            return True
        if cap := structure.caps.get(joint):
            beams = {end.line for end in cap.beams}
            return index not in beams or not beams <= self.lines
        seated = {e.line for e in ends if e.at in bearings(structure.lines[e.line].supports)}
        if seated:  # a seat stiffens no beam, however steep; a post there has a base plate
            return index not in seated and abs(structure.lines[index].axes[0, 1]) > STEEP
        stiff = [end for end in ends if structure.lines[end.line].role is not Role.TIE]
        if len(stiff) == 2 and all(end.line in self.lines for end in stiff):
            one_plate = run_on(structure, *stiff) and in_line(structure, *stiff)
            return not one_plate or steps(structure, *stiff)
        return len(stiff) > 1
