"""Supports, braces and splices as springs and restraints on a member's shells."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.shell.structure import ShellStructure, Ties
from meshing.attachments import (
    MOVEMENTS,
    Foundation,
    Holder,
    Load,
    Panel,
    PointLoad,
    Restraint,
    bearing_ends,
)
from meshing.diaphragms import away_from, bearings, end_plates, forks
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
    softening: float = 0.0
    steadies: bool = False


class HeldShells:
    """A brace against twist with the height "top" or "bottom" holds that flange alone.

    A section keeps its shape only at a fork, at an end that takes thrust or moment, and at a splice
    or a hinge away from a bearing: `diaphragms`. It stays plane wherever axial forces enter.
    `softening` has, for each spring, that of the support that it stands for.
    """

    def __init__(
        self,
        grid: Grid,
        supports: Sequence[Restraint],
        braces: Sequence[Holder],
        loads: Sequence[Load],
        planar: bool = False,
        steadying: Restraint | None = None,
    ) -> None:
        self.grid = grid
        self._count = len(braces)
        supports = [support for support in supports if support.stiffness or support.softening]
        untwisted = (s for s in supports if s.movement == "twist" and np.isinf(s.stiffness))
        self.sections = Sections(grid, {grid.ring_at(s.at) for s in untwisted if s.bearing is None})
        kept = [*forks(supports), *end_plates(grid.member, supports, loads)]
        self.diaphragms = set(map(grid.ring_at, kept))
        for ring in grid.splices.tolist():
            forces = bearings(supports, () if ring in grid.hinges else loads)
            if away_from(grid.member, [grid.x[ring]], forces):
                self.diaphragms |= {ring, ring + 1}
        points = (p for p in loads if isinstance(p, PointLoad) and p.value)
        plane = {grid.ring_at(s.at) for s in supports if s.movement in _AXIAL}
        plane |= {grid.ring_at(p.at) for p in points if p.movement in _AXIAL}
        plane |= self.diaphragms & {0, len(grid.x) - 1}
        plane |= {*grid.splices.tolist(), *(grid.splices + 1).tolist()}

        inner = [m for ring in sorted(plane) for m in self.sections.kept_plane(ring)]
        inner += [m for ring in sorted(self.diaphragms) for m in self.sections.kept_shape(ring)]
        inner += [m for ring in grid.splices for m in self._splice(ring)]
        inner += [m for support in supports for m in self._kept_flat(support)]
        if planar:
            for ring in range(len(grid.x)):
                inner += [self.sections.lateral(ring, rise) for rise in (0.0, 1.0)]
        links = [(self._count, _Link(measure, np.inf)) for measure in inner]
        links += [
            (self._count, _Link(self._at(s), s.stiffness, softening=s.softening)) for s in supports
        ]
        if steadying:
            spring = _Link(self._at(steadying), steadying.stiffness, steadies=True)
            links.append((self._count, spring))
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
        self.softening = np.array([link.softening for _, link in flexible])
        self.steadies = np.array([link.steadies for _, link in flexible], bool)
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
        grid = self.grid
        ring = grid.ring_at(hold.at)
        if hold.bearing is not None and (flange := grid.member.flange_at(hold.at, hold.height)):
            if hold.movement == "twist":
                return self.sections.tilt(ring, flange > 0)
            if hold.movement == "vertical":
                return self.sections.bearing(hold.at, hold.bearing, hold.height)
        return self.sections.movement(hold.movement, ring, grid.rise_of(hold.height)[ring])

    def _kept_flat(self, hold: Restraint) -> Iterator[Measure]:
        """A bearing that resists twist keeps its flange's width straight, and its length flat."""
        grid = self.grid
        if hold.bearing is None or not (hold.movement == "twist" or hold.softening):
            return
        top = grid.member.flange_at(hold.at, hold.height) > 0
        center = grid.ring_at(hold.at)
        start, end = bearing_ends(hold.at, hold.bearing, grid.member.length)
        hair = 1e-6 * grid.member.length
        for ring in {
            center,
            *np.flatnonzero((grid.x > start - hair) & (grid.x < end + hair)).tolist(),
        }:
            yield from self.sections.kept_straight(ring, top)
            if ring != center:
                yield mixed(
                    (1.0, self.sections.tilt(ring, top)), (-1.0, self.sections.tilt(center, top))
                )

    def _splice(self, ring: int) -> Iterator[Measure]:
        """The seven movements agree at one level; at a hinge, the translations and the twist."""
        grid = self.grid
        bottoms = grid.coordinates[grid.web[ring : ring + 2, 0], 1]
        level = (bottoms + grid.ho[ring : ring + 2] / 2).mean()
        rises = (level - bottoms) / grid.ho[ring : ring + 2]
        for movement in MOVEMENTS[:4] if ring in grid.hinges else MOVEMENTS:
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
