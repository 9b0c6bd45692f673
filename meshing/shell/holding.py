"""Supports, braces and splices as springs and restraints on a member's shells."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.shell.structure import ShellStructure, Ties
from meshing.attachments import MOVEMENTS, Foundation, Holder, Load, Panel, PointLoad, Restraint
from meshing.shell.grid import Grid
from meshing.shell.measures import Measure, Sections, as_rows, mixed

_AS_GOOD_AS_RIGID = 1e3  # times E·ho; a stiffer spring would only add rounding error
_AXIAL = ("axial", "major-rotation", "minor-rotation", "warping")
_FIRM = 1e6  # a rigid point's share of a redundant force, beside a rigid panel's 1


class _Link(NamedTuple):
    """It stands for a `length` of its holder. `firmness` shares out redundant rigid ones."""

    measure: Measure
    stiffness: float
    length: float = 1.0
    firmness: float = _FIRM


class HeldShells:
    """A brace against twist with the height "top" or "bottom" holds that flange alone.

    A section keeps its shape only at a support against twist or bending, at an end that takes
    thrust or moment, and at a splice: `diaphragms`. It stays plane wherever axial forces enter.
    """

    def __init__(
        self,
        grid: Grid,
        supports: Sequence[Restraint],
        braces: Sequence[Holder],
        loads: Sequence[Load],
        planar: bool = False,
    ) -> None:
        self.grid = grid
        self._count = len(braces)
        supports = [support for support in supports if support.stiffness]
        forks = [s for s in supports if s.movement == "twist" and np.isinf(s.stiffness)]
        self.sections = Sections(grid, {grid.ring_at(s.at) for s in forks})
        thrusts = [
            p for p in loads if isinstance(p, PointLoad) and p.movement in _AXIAL and p.value
        ]
        clamps = [s for s in supports if s.movement in ("twist", "major-rotation")]
        self.diaphragms = {grid.ring_at(p.at) for p in thrusts}
        self.diaphragms |= {grid.ring_at(s.at) for s in clamps}
        self.diaphragms |= {*grid.splices.tolist(), *(grid.splices + 1).tolist()}
        plane = {grid.ring_at(s.at) for s in supports if s.movement in _AXIAL}
        plane |= {grid.ring_at(p.at) for p in thrusts}
        plane |= self.diaphragms & {0, len(grid.x) - 1, *grid.splices, *grid.splices + 1}

        inner = [m for ring in sorted(plane) for m in self.sections.kept_plane(ring)]
        inner += [m for ring in sorted(self.diaphragms) for m in self.sections.kept_shape(ring)]
        inner += [m for ring in grid.splices for m in self._splice(ring)]
        if planar:
            for ring in range(len(grid.x)):
                inner += [self.sections.lateral(ring, rise) for rise in (0.0, 1.0)]
        links = [(self._count, _Link(measure, np.inf)) for measure in inner]
        links += [(self._count, _Link(self._at(s), s.stiffness)) for s in supports]
        links += [(index, link) for index, h in enumerate(braces) for link in self._links(h)]

        stiffest = _AS_GOOD_AS_RIGID * grid.member.E * grid.ho.max()
        flexible = []
        rigid = []
        for owner, link in links:
            if link.stiffness * abs(link.measure.weights).max() ** 2 > stiffest:
                rigid.append((owner, link))
            else:
                flexible.append((owner, link))
        size = 6 * len(grid.coordinates)
        springs = as_rows([link.measure for _, link in flexible], size)
        restraints = as_rows([link.measure for _, link in rigid], size)
        self.springs = Ties(springs, np.array([link.stiffness for _, link in flexible]))
        self.restraints = Ties(restraints, np.array([link.firmness for _, link in rigid]))
        self._owners = np.array([owner for owner, _ in flexible + rigid])
        self._lengths = np.array([link.length for _, link in flexible + rigid])

    def structure(self) -> ShellStructure:
        return ShellStructure(self.grid.quads, self.grid.places, self.springs, self.restraints)

    def brace_forces(self, tie_forces: Floats) -> Floats:
        """The largest force in each brace; per length in a continuous one."""
        largest = np.zeros(self._count + 1)
        np.maximum.at(largest, self._owners, abs(tie_forces) / self._lengths)
        return largest[:-1]

    def _at(self, hold: Restraint) -> Measure:
        ring = self.grid.ring_at(hold.at)
        return self.sections.movement(hold.movement, ring, self.grid.rise_of(hold.height)[ring])

    def _splice(self, ring: int) -> Iterator[Measure]:
        """The seven movements agree at one level."""
        grid = self.grid
        bottoms = grid.coordinates[grid.web[ring : ring + 2, 0], 1]
        level = (bottoms + grid.ho[ring : ring + 2] / 2).mean()
        rises = (level - bottoms) / grid.ho[ring : ring + 2]
        for movement in MOVEMENTS:
            first, second = (self.sections.movement(movement, ring + i, rises[i]) for i in (0, 1))
            yield mixed((1.0, first), (-1.0, second))

    def _braced(self, holder: Holder, ring: int) -> Measure:
        if "twist" not in (getattr(holder, "movement", ""), getattr(holder, "resists", "")):
            return self.sections.lateral(ring, self.grid.rise_of(holder.height)[ring])
        if holder.height in ("top", "bottom"):
            return self.sections.tilt(ring, holder.height == "top")
        return self.sections.movement("twist", ring, 0.0)

    def _links(self, holder: Holder) -> Iterator[_Link]:
        grid = self.grid
        if isinstance(holder, Restraint):
            yield _Link(self._braced(holder, grid.ring_at(holder.at)), holder.stiffness)
            return
        first = grid.ring_at(holder.start)
        last = grid.ring_at(holder.end)
        if first == last:
            return
        rings = [first, last] if isinstance(holder, Panel) else list(range(first, last + 1))
        gaps = np.diff(grid.x[rings])
        each = [self._braced(holder, ring) for ring in rings]
        if isinstance(holder, Foundation) and holder.resists != "shear":
            for measure, length in zip(each, np.convolve(gaps, [0.5, 0.5]), strict=True):
                if length:
                    yield _Link(measure, holder.stiffness * length, length, length / grid.ho.max())
            return
        for (a, b), gap in zip(pairwise(each), gaps, strict=True):
            difference = mixed((-1.0, a), (1.0, b))
            if isinstance(holder, Panel):
                yield _Link(difference, holder.stiffness, firmness=1.0)
            elif gap:
                yield _Link(difference, holder.stiffness / gap, firmness=grid.ho.max() / gap)
