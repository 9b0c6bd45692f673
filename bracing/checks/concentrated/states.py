"""The limit states of Section J10, at each concentrated force."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal, NamedTuple

from scipy.optimize import brentq

from bracing.aisc import connections
from bracing.aisc.connections import Strength, Web
from bracing.analysis.solution import Solution
from bracing.checks.concentrated.forces import (
    Force,
    couples_by_line,
    forces_by_line,
    with_neighbors,
)
from bracing.checks.concentrated.surroundings import Surroundings, surroundings
from bracing.checks.worst import Heading, check_at
from bracing.model.units import STRESS
from bracing.results.findings import State
from bracing.results.records import Check
from bracing.structure.structure import LineEnd
from meshing.stations import resolution

_MOST_FAILURES = 20  # of one limit state
_AT_A_COUPLE = (
    "a column's moment bears here; add a pair of stiffeners at each of its faces, or give the node "
    'bearing = "web" if the beams frame into the column'
)
_SPREAD = 2.5  # times k, on each side of a bearing
_BRACE_REACH = 0.25  # of the depth: a brace so near is at the force


class Finding(NamedTuple):
    """`cure` says what would pass, and is asked only of a failure that is shown."""

    name: str
    clause: str
    demand: float
    capacity: float
    note: str
    cure: Callable[[], str]


def concentrated_checks(solution: Solution) -> list[Check]:
    """Of each limit state, the worst place of all, and that of each other line that fails."""
    worst: dict[str, dict[int, tuple[float, Finding, float]]] = {}
    for index, at, found in _findings(solution):
        by_line = worst.setdefault(found.name, {})
        used = round(found.demand / found.capacity, 9)
        if index not in by_line or used > by_line[index][0]:
            by_line[index] = (used, found, at)
    checks = []
    for by_line in worst.values():
        ranked = sorted(by_line.items(), key=lambda item: -item[1][0])[:_MOST_FAILURES]
        for rank, (index, (used, found, at)) in enumerate(ranked):
            if not rank or used > 1:
                checks.append(_check(solution, index, at, found))
    return checks


def _findings(solution: Solution) -> Iterator[tuple[int, float, Finding]]:
    """Each with its line and its position."""
    for index, forces in forces_by_line(solution).items():
        for first, force in enumerate(forces):
            place = _Place(solution, index, force)
            yield from ((index, force.at, found) for found in place.of_the_section(forces))
            for joint in with_neighbors(forces, first, place.web.d):
                here = place if joint is force else _Place(solution, index, joint)
                yield from ((index, joint.at, found) for found in here.under_the_bearing())
    for index, forces in couples_by_line(solution).items():
        for force in forces:
            for found in _Place(solution, index, force).under_the_bearing():
                yield index, force.at, found._replace(cure=lambda: _AT_A_COUPLE)


def _check(solution: Solution, index: int, at: float, found: Finding) -> Check:
    structure = solution.structure
    counted = found.clause == "J10.7"
    unit = "flanges held" if counted else structure.units.force
    heading = Heading(State.CONCENTRATED, found.name, f"Section {found.clause}", unit, counted)
    cure = found.cure() if found.demand > found.capacity else ""
    note = "; ".join(filter(None, [found.note, cure]))
    place = structure.lines[index].place(at)
    return check_at(structure, heading, place, found.demand, found.capacity, note)


class _Place:
    """The section at one force, seen from the loaded flange."""

    def __init__(self, solution: Solution, index: int, force: Force) -> None:
        self._solution = solution
        self._force = force
        self._structure = solution.structure
        self._around = around = surroundings(solution.cells, index, force.value)
        self._point = self._weaker_side(index)
        section = solution.cells.strength.section.at(self._point)
        self._section = s = section if force.flange > 0 else section.flipped()
        k = s.tfc + (s.d - s.tfc - s.tft - s.h) / 2
        self.web = Web(*map(float, (s.d, s.h, s.tw, s.tfc, k, s.E, s.Fyw)))
        self._from_end = around.from_end(force.at)
        self._near_free_end = around.from_end(force.at, not force.reaction) < self.web.d / 2
        reach = max(_SPREAD * self.web.k, resolution(around.line.length))
        room = float(s.bfc - s.tw) / 2
        self._plates = [
            plate._replace(
                width=min(plate.width, room, connections.WIDEST_STIFFENER * plate.thickness)
            )
            for plate in around.stiffeners(force.at, force.length, reach)
        ]
        self._pair_area = sum(2 * p.width * p.thickness for p in self._plates if p.sides == 2)

    def under_the_bearing(self) -> Iterator[Finding]:
        """Sections J10.1 to J10.3, and J10.8."""
        force = self._force
        demand = abs(force.value)
        note = f"bearing {self._length(force.length)}"
        pair = self._available(connections.yielding(self.web.Fy, self._pair_area))
        with_pair = f"{note}, with stiffeners" if pair else note
        if force.value < 0:
            near_end = self._from_end < 10 * self.web.tf
            own = connections.flange_bending(float(self._section.Fy), self.web.tf, near_end)
            capacity = self._available(own) + pair
            yield Finding(
                "flange local bending", "J10.1", demand, capacity, with_pair, self._stiffen
            )
        capacity = self._yielding(force.length) + pair
        cure = self._lengthen(self._yielding, demand - pair)
        yield Finding("web local yielding", "J10.2", demand, capacity, with_pair, cure)
        if force.value > 0:
            cure = self._lengthen(self._crippling, demand)
            alone = self._crippling(force.length)
            yield self._buckling(Finding("web local crippling", "J10.3", demand, alone, note, cure))

    def of_the_section(self, forces: list[Force]) -> Iterator[Finding]:
        """Sections J10.4, J10.5 and J10.7."""
        force = self._force
        if force.value < 0:
            return
        yield from self._sidesway()
        reach = (self.web.d + force.length) / 2
        opposite = (f for f in forces if f.flange != force.flange and abs(f.at - force.at) <= reach)
        if demand := min(force.value, sum(max(f.value, 0.0) for f in opposite)):
            own = self._available(
                connections.web_buckling(self.web, self._from_end < self.web.d / 2)
            )
            name = "web compression buckling"
            yield self._buckling(Finding(name, "J10.5", demand, own, "", self._stiffen))
        for x in self._around.steps if force.reaction else ():
            if abs(x - force.at) <= self.web.d:
                plates = self._around.stiffeners(x, 0.0, self.web.d / 4)
                held = 2 if any(plate.sides == 2 for plate in plates) else 1
                cure = "the flanges do not line up; add a pair of stiffeners at the step"
                yield Finding("step at a bearing", "J10.7", 2, held, "", partial(str, cure))
        unframed = self._around.from_end(force.at, free_only=True) <= self.web.d
        if force.reaction and unframed:
            reach = self.web.d
            held = 2 if self._pair_area or self._holds("lateral", -force.flange, reach) else 1
            cure = "add a pair of stiffeners, or brace the other flange there"
            yield Finding("twist of an unframed end", "J10.7", 2, held, "", partial(str, cure))

    def _buckling(self, alone: Finding) -> Finding:
        """With stiffeners, the better of their column and of the web with their help."""
        if not self._plates:
            return alone
        near_end = self._from_end < 12 * self.web.tw
        strengths = []
        for plate in self._plates:
            stress, area = connections.bearing_stiffener(self.web, *plate[1:], near_end)
            own = plate.sides * plate.width * plate.thickness
            strengths.append(
                [self._available(connections.yielding(stress, a)) for a in (area, own)]
            )
        column, helping = max(strengths)
        others = sum(own for _, own in strengths) - helping
        capacity = max(column, alone.capacity + helping) + others
        return Finding("bearing stiffener", "J10.8", alone.demand, capacity, "", self._stiffen)

    def _sidesway(self) -> Iterator[Finding]:
        force = self._force
        around = self._around
        structure = self._structure
        s = self._section
        moment = force.flange * float(self._solution.moment[self._point])
        reach = max(_BRACE_REACH * self.web.d, force.length / 2)
        held = {flange: self._holds("lateral", flange, reach) for flange in (1, -1)}
        member = structure.members[self._solution.cells.member_of[self._point[0]]]
        unknown = structure.planar and member.Lb is None and not around.line.braces
        if moment <= 0 or all(held.values()) or unknown:
            return
        free = {flange: self._unbraced(flange, reach, held[flange]) for flange in held}
        if member.Lb is not None:  # it speaks for the compression flange alone
            free[force.flange] = member.Lb
        Lb = max(free.values())
        restrained = self._holds("untwisted", force.flange, reach)
        yielded = (1.5 if structure.basis.allowable else 1.0) * moment >= s.Fy * min(s.Sxc, s.Sxt)
        Cr = structure.units.from_kip_inch(connections.SIDESWAY_CR, STRESS) / (2 if yielded else 1)
        web = self.web._replace(h=float(s.hc))
        strength = connections.web_sidesway(web, Lb, float(min(s.bfc, s.bft)), Cr, restrained)
        if strength is None or (restrained and self._pair_area):
            return
        cure = "brace both flanges there, or give what keeps the loaded flange from turning"
        if restrained:
            cure = "add a pair of stiffeners, or brace the other flange there"
        note = f"Lb = {self._length(Lb)}"
        capacity = self._available(strength)
        yield Finding("web sidesway buckling", "J10.4", force.value, capacity, note, lambda: cure)

    def _unbraced(self, flange: int, reach: float, held: bool) -> float:
        around = self._around
        at = self._force.at
        lengths = list(around.free_lengths(flange, at, reach))
        for end, other in around.onward.items():
            side = int(end > 0)
            runs_on = not around.holds(around.lateral[flange], end, reach) or abs(end - at) <= reach
            if lengths[side] >= abs(end - at) * (1 - 1e-9) and runs_on:
                beyond, own = self._beyond(other, flange)
                if abs(end - at) <= reach or not beyond.holds(beyond.lateral[own], other.at, reach):
                    lengths[side] += max(beyond.free_lengths(own, other.at, reach))
        return max(lengths) if held else sum(lengths)

    def _holds(self, how: Literal["lateral", "untwisted"], flange: int, reach: float) -> bool:
        """Whether the flange is so held here, on this line or on one that it runs on into."""
        around = self._around
        at = self._force.at
        places = [(around, flange, at)]
        for end, other in around.onward.items():
            if abs(end - at) <= reach:
                places.append((*self._beyond(other, flange), other.at))
        return any(own.holds(getattr(own, how)[side], x, reach) for own, side, x in places)

    def _beyond(self, other: LineEnd, flange: int) -> tuple[Surroundings, int]:
        """The line that this one runs on into, and what it calls the flange."""
        beyond = surroundings(self._solution.cells, other.line, self._force.value)
        return beyond, flange if self._around.line.axes[1] @ beyond.line.axes[1] > 0 else -flange

    def _yielding(self, length: float) -> float:
        spread = _SPREAD * self.web.k * (2 if self._from_end > self.web.d else 1)
        return self._available(connections.web_yielding(self.web, length, spread))

    def _crippling(self, length: float) -> float:
        """By the Commentary, a load near an end whose web is connected is an interior one."""
        return self._available(connections.web_crippling(self.web, length, self._near_free_end))

    def _lengthen(self, capacity: Callable[[float], float], demand: float) -> Callable[[], str]:
        def cure() -> str:
            longest = self.web.d
            if capacity(longest) < demand:
                return f"no bearing up to the depth would pass, so {self._stiffen()}"
            length = brentq(lambda x: capacity(x) - demand, 0.0, longest, xtol=1e-9 * longest)
            step = 10.0 ** (math.floor(math.log10(length)) - 2)
            rounded = self._length(math.ceil(length / step) * step)
            return f"a bearing of {rounded} would pass, or {self._stiffen()}"

        return cure

    def _stiffen(self) -> str:
        return "use larger stiffeners" if self._pair_area else "add a pair of stiffeners"

    def _weaker_side(self, index: int) -> tuple[int, int]:
        """The cell and point at the force; at a step, on the side of the thinner web."""
        cells = self._solution.cells
        s = cells.strength.section
        tf = s.tfc if self._force.flange > 0 else s.tft
        return min(cells.sides_of(index, self._force.at), key=lambda at: (s.tw[at], tf[at]))

    def _available(self, strength: Strength) -> float:
        return strength.available(self._structure.basis)

    def _length(self, length: float) -> str:
        return f"{length:.4g} {self._structure.units.length}"
