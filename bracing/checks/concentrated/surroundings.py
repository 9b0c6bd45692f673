"""What lies around a concentrated force: the member's ends, its stiffeners, and its braces."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bracing.analysis.cells import Cells, per_cells
from bracing.structure.attach import on_its_flange
from bracing.structure.caps import run_on, steps
from bracing.structure.line import PlacedBrace, PlacedStiffener
from bracing.structure.structure import LineEnd, Structure
from fem.arrays import Floats
from meshing.attachments import bearing_ends
from meshing.diaphragms import bearings, forks, steps_of
from meshing.stations import resolution

_BOTH = (1, -1)
_IDEALS = 2  # times the ideal stiffness, as Appendix 6 asks
_REACH = 4  # in depths: the length of a continuous brace that acts at one force
_BESIDE = 0.25  # of the depth: a brace or a stiffener so near acts with the support or brace there


class Edge(NamedTuple):
    """Where the flanges end. Its web is `held` by a connection, or else free."""

    at: float
    held: bool


class Surroundings:
    """Of one line. `lateral` and `untwisted` have, by flange, the lengths over which it is held.

    The line's `soft` braces, by their numbers, hold nothing.
    """

    def __init__(self, structure: Structure, index: int, soft: frozenset[int]) -> None:
        self.structure = structure
        self.index = index
        self.line = line = structure.lines[index]
        self.onward: dict[float, LineEnd] = {}  # the other line, at each end that runs on into one
        seats = bearings(line.supports)
        hair = resolution(line.length)
        self.edges = [Edge(x, all(abs(x - at) >= hair for at in seats)) for x in line.hinges]
        self.steps = [x for x in steps_of(line.geometry) if self.from_end(x) >= hair]
        self.lateral: dict[int, list[tuple[float, float]]] = {1: [], -1: []}
        self.untwisted: dict[int, list[tuple[float, float]]] = {1: [], -1: []}
        self._add_supports()
        self._add_braces(soft)
        for x, joint in line.joints:
            self._add_joint(x, joint)

    def depth(self, x: float) -> float:
        return self.line.geometry.cuts(np.array([[x]])).plates.d.item()

    def from_end(self, x: float, free_only: bool = False) -> float:
        edges = (edge for edge in self.edges if not (free_only and edge.held))
        return min((abs(edge.at - x) for edge in edges), default=math.inf)

    def stiffeners(self, x: float, length: float, reach: float) -> list[PlacedStiffener]:
        """Those within `reach` of a bearing, on this line or on one that it runs on into."""
        start, end = bearing_ends(x, length, self.line.length)
        found = [p for p in self.line.stiffeners if start - reach <= p.at <= end + reach]
        for at, other in self.onward.items():
            room = reach + length / 2 - abs(at - x)
            beyond = self.structure.lines[other.line].stiffeners
            there = any(abs(plate.at - at) < resolution(self.line.length) for plate in found)
            least = resolution(self.line.length) if there else 0.0
            found += [p for p in beyond if least <= abs(p.at - other.at) <= room]
        return found

    def holds(self, runs: list[tuple[float, float]], x: float, reach: float) -> bool:
        return any(start - reach <= x <= end + reach for start, end in runs)

    def free_lengths(self, flange: int, x: float, reach: float) -> tuple[float, float]:
        """From here to where this flange is next held, or to the line's end, on either side."""
        runs = self.lateral[flange]
        behind = (x - min(end, x) for start, end in runs if start < x - reach)
        ahead = (max(start, x) - x for start, end in runs if end > x + reach)
        return min(behind, default=x), min(ahead, default=self.line.length - x)

    def _add_supports(self) -> None:
        line = self.line
        for s in line.supports:
            if not s.stiffness or s.movement not in ("lateral", "twist"):
                continue
            flange = line.geometry.flange_at(s.at, s.height)
            if s.movement == "lateral" and flange:
                self.lateral[flange].append((s.at, s.at))
            if s.movement == "twist" or s.softening:
                self._add_twist(s.at, s.at, 0 if s.bearing is None else flange)

    def _add_braces(self, soft: frozenset[int]) -> None:
        for number, brace in enumerate(self.line.braces):
            if number in soft:
                continue
            flange = self.line.geometry.flange_at(brace.at[0], on_its_flange(brace).height)
            for start, end in _runs(brace.at, brace.entry.continuous):
                if brace.entry.torsional:
                    self._add_twist(start, end, flange)
                elif flange:
                    self.lateral[flange].append((start, end))

    def _add_twist(self, start: float, end: float, flange: int) -> None:
        """A hold on one flange's twist reaches the other only through a pair of stiffeners."""
        stiffened = start == end and self._stiffened(start)
        for own in _BOTH:
            if flange in (0, own) or stiffened:
                self.untwisted[own].append((start, end))
            if not flange or stiffened:
                self.lateral[own].append((start, end))

    def _stiffened(self, x: float) -> bool:
        reach = _BESIDE * self.depth(x)
        return any(abs(p.at - x) <= reach and p.sides == 2 for p in self.line.stiffeners)

    def _add_joint(self, x: float, joint: int) -> None:
        structure = self.structure
        own = next(end for end in structure.meeting[joint] if end.line == self.index)
        others = [end for end in structure.meeting[joint] if end.line != self.index]
        onward = next((end for end in others if run_on(structure, own, end)), None)
        cap = structure.caps.get(joint)
        on_cap = cap is not None and own in cap.beams
        seated = any(e.at in bearings(structure.lines[e.line].supports) for e in (own, *others))
        framed = not (on_cap or seated) and any(end is not onward for end in others)
        if onward:
            self.onward[x] = onward
            self.steps += [x] * steps(structure, own, onward)
        elif not structure.passes(own):
            forked = any(
                abs(at - x) < resolution(self.line.length) for at in forks(self.line.supports)
            )
            self.edges.append(Edge(x, framed or forked))
        if framed:
            self._add_twist(x, x, 0)
        for post in cap.posts if cap and on_cap else ():
            flange = structure.flange_toward(own, post)
            if structure.turns_with_flange(post, own):
                self.lateral[flange].append((x, x))
                beyond = structure.lines[onward.line].stiffeners if onward else []
                stiffened = onward and any(
                    abs(p.at - onward.at) <= _BESIDE * self.depth(x) and p.sides == 2
                    for p in beyond
                )
                self._add_twist(x, x, 0 if stiffened else flange)


@per_cells
def _known(cells: Cells) -> dict[tuple[int, frozenset[int]], Surroundings]:
    return {}


def surroundings(cells: Cells, index: int, force: float = 0.0) -> Surroundings:
    """With the braces that are stiff enough to steady a web under this force."""
    soft = np.flatnonzero(_steadied(cells, index) <= abs(force))
    key = (index, frozenset(soft.tolist()))
    known = _known(cells)
    if key not in known:
        known[key] = Surroundings(cells.structure, *key)
    return known[key]


def _steadied(cells: Cells, index: int) -> Floats:
    """By brace. The web is a strut, whose ideal brace is P/d sideways or P·d against twist."""
    known = _known_forces(cells)
    if index not in known:
        line = cells.structure.lines[index]
        places = np.array([brace.at[0] for brace in line.braces]).reshape(-1, 1)
        depths = line.geometry.cuts(places).plates.d.ravel().tolist() if line.braces else ()
        known[index] = np.array(
            [_most_force(*pair) for pair in zip(line.braces, depths, strict=True)]
        )
    return known[index]


@per_cells
def _known_forces(cells: Cells) -> dict[int, Floats]:
    return {}


def _most_force(brace: PlacedBrace, depth: float) -> float:
    entry = brace.entry
    stiffness = on_its_flange(brace).stiffness
    if entry.continuous:
        reach = _REACH * depth
        stiffness *= 4 / reach if entry.type == "continuous-shear" else reach
    return stiffness * (1 / depth if entry.torsional else depth) / _IDEALS


def _runs(at: tuple[float, ...], continuous: bool) -> Iterator[tuple[float, float]]:
    if continuous:
        yield at[0], at[-1]
    else:
        yield from ((x, x) for x in at)
