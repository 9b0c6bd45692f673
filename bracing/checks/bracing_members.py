"""Appendix 6's strength, for the members of a frame that brace another at a joint.

A straight member puts no force in them, so no analysis of the perfect frame tries their strength.
A tie braces in one sense only, and a slender rod hardly in compression. A joint that is too weak
fails only if the member that runs through it cannot do without it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bracing.aisc import stability_bracing as rules
from bracing.aisc.compression import critical_stress
from bracing.aisc.reduction import interaction
from bracing.analysis.cells import Cells, per_cells
from bracing.analysis.solution import Solution
from bracing.checks.worst import Heading, check_at
from bracing.results.findings import State
from bracing.results.records import Check
from bracing.structure.line import Line, Role
from bracing.structure.structure import LineEnd
from fem.arrays import Flags, Floats

_PROPS = 0.25  # the least cosine between a member and the direction that it braces
_STRAIGHT_ON = 0.866
_MOST_FAILURES = 20
_HINGES = ("major-rotation", "minor-rotation")


class Leg(NamedTuple):
    """A line, as it leaves a joint in one sense."""

    line: int
    at: float
    sense: int


class Prop(NamedTuple):
    """A bracing member at its `cell`. It is stretched when the joint moves against `cosine`."""

    cell: int
    cosine: float
    tension: float
    compression: float


class BracedPoint(NamedTuple):
    """Where `props` hold two legs that run straight on. `hinged` ones cannot span past it.

    They are held `sideways`, or else in the plane of their web.
    """

    legs: tuple[Leg, Leg]
    sideways: bool
    hinged: bool
    props: list[Prop]


class Reach(NamedTuple):
    """The cells from a braced point to the next. That is a joint if there is an `arrival`."""

    cells: slice
    length: float
    arrival: Leg | None


def braced_by_members(solution: Solution) -> Flags:
    """By line."""
    lines = np.zeros(len(solution.structure.lines), bool)
    lines[[leg.line for point in _doubtful_points(solution.cells) for leg in point.legs]] = True
    return lines


def bracing_member_checks(solution: Solution) -> list[Check]:
    structure = solution.structure
    heading = Heading(State.BRACING_MEMBERS, "bracing", "Appendix 6", structure.units.force)
    note = "by the members that meet it there, in their weaker sense; a tie holds one way only"
    checks = []
    for point in _doubtful_points(solution.cells):
        required = _required(solution, point)
        available = _available(point.props, solution.axial)
        if required > available and (point.hinged or _unity_without(solution, point) > 1):
            leg = point.legs[0]
            place = structure.lines[leg.line].place(leg.at)
            checks.append(check_at(structure, heading, place, required, available, note))
    return checks[:_MOST_FAILURES]


@per_cells
def _doubtful_points(cells: Cells) -> list[BracedPoint]:
    """Those that are not strong enough for the full strength of what they brace."""
    structure = cells.structure
    if structure.lone:
        return []
    s = cells.strength.section
    full = rules.column_point(1.0, 1.0, structure.basis).strength * s.Fy * s.A
    full += rules.beam_point(1.0, 1.0, structure.basis).strength * s.Fy * s.Zx / s.ho
    most = cells.by_line(full).tolist()
    # Where every member could brace the strongest alone, nothing is in doubt.
    weakest = _weakest_compression(cells).tolist()
    square = structure.traits.square.tolist()

    def in_doubt(lines: list[int]) -> bool:
        cosine = 1.0 if all(square[line] for line in lines) else _PROPS
        return cosine * min(weakest[line] for line in lines) < max(most[line] for line in lines)

    joints = (e for e in structure.meeting if len(e) > 1 and in_doubt([end.line for end in e]))
    unloaded = np.zeros(cells.x.shape)
    points = (point for ends in joints for point in _at_joint(cells, ends) if point.props)
    return [p for p in points if _available(p.props, unloaded) < max(most[a.line] for a in p.legs)]


@per_cells
def _weakest_compression(cells: Cells) -> Floats:
    """By line, Chapter E over its whole length: 0 for a tie, and unlimited if it is not rated."""
    structure = cells.structure
    s = cells.strength.section
    length = cells.of_lines(structure.by_line(lambda line: line.length))
    Fe = np.pi**2 * structure.E * np.minimum(s.Ix, s.Iy) / (s.A * length**2)
    strength = structure.basis.factor() * critical_stress(Fe, s.Fy) * s.A
    least = -cells.by_line(-np.where(cells.rated, strength, np.inf))
    return np.where(structure.by_line(lambda line: line.role is Role.TIE), 0.0, least)


def _at_joint(cells: Cells, ends: list[LineEnd]) -> Iterator[BracedPoint]:
    structure = cells.structure
    lines = structure.lines
    legs = [Leg(e.line, e.at, sense) for e in ends for sense in _senses(lines[e.line], e.at)]
    away = np.array([leg.sense * lines[leg.line].axes[0] for leg in legs])
    for first, second in np.argwhere(np.triu(away @ away.T < -_STRAIGHT_ON)).tolist():
        pair = (legs[first], legs[second])
        if not all(lines[leg.line].rated and lines[leg.line].role is Role.BEAM for leg in pair):
            continue
        released = {name for leg in pair for name in lines[leg.line].end_at(leg.at).released}
        for sideways in (False, True):
            direction = lines[pair[0].line].axes[1 + sideways]
            if (structure.planar and abs(direction[2]) > 0.5) or _supported(cells, ends, direction):
                continue
            props = [
                _prop(cells, leg, cosine)
                for leg, cosine in zip(legs, (away @ direction).tolist(), strict=True)
                if abs(cosine) > _PROPS and leg not in pair
            ]
            yield BracedPoint(pair, sideways, _HINGES[sideways] in released, props)


def _senses(line: Line, at: float) -> tuple[int, ...]:
    if at == line.joints[0][0]:
        return (1,)
    return (-1,) if at == line.joints[-1][0] else (1, -1)


def _supported(cells: Cells, ends: list[LineEnd], direction: Floats) -> bool:
    for end in ends:
        line = cells.structure.lines[end.line]
        holds = (hold for hold in line.supports if hold.at == end.at and hold.stiffness)
        if any(abs(line.direction(hold)[:3] @ direction) > _PROPS for hold in holds):
            return True
    return False


def _prop(cells: Cells, leg: Leg, cosine: float) -> Prop:
    cell, _ = cells.point_at(leg.line, leg.at)
    s = cells.strength.section
    tension = cells.structure.basis.factor() * s.Fy[cell, 0] * s.A[cell, 0]
    return Prop(cell, cosine, float(tension), float(_weakest_compression(cells)[leg.line]))


def _available(props: list[Prop], axial: Floats) -> float:
    """In the weaker sense. Whatever tension a member has resists its shortening too."""

    def resists(prop: Prop, sense: int) -> float:
        if sense * prop.cosine < 0:
            return prop.tension
        return prop.compression + max(-float(axial[prop.cell, 0]), 0.0)

    return min(sum(abs(p.cosine) * resists(p, sense) for p in props) for sense in (1, -1))


def _required(solution: Solution, point: BracedPoint) -> float:
    """Eqs. A-6-3 and A-6-7, with the largest forces beside the joint."""
    cells = solution.cells
    basis = solution.structure.basis
    beside = np.r_[tuple(_reach(cells, leg, sideways=False).cells for leg in point.legs)]
    force = rules.column_point(max(solution.axial[beside].max(), 0.0), 1.0, basis).strength
    if point.sideways and not point.hinged:
        flange = abs(solution.moment[beside]) / cells.section.ho[beside] * cells.plated[beside]
        force += rules.beam_point(flange.max(), 1.0, basis).strength
    return float(force)


def _reach(cells: Cells, leg: Leg, sideways: bool) -> Reach:
    mesh = cells.lines[leg.line]
    line = mesh.line
    joints = [x for x, _ in line.joints if leg.sense * (x - leg.at) > 0]
    braced = [x for brace in line.braces for x in brace.at if leg.sense * (x - leg.at) >= 0]
    stop = min([*(braced if sideways else ()), *joints], key=lambda x: abs(x - leg.at))
    own = mesh.elements.elements_between(*sorted((leg.at, stop)))
    span = slice(mesh.cells.start + own.start, mesh.cells.start + own.stop)
    arrival = None if sideways and stop in braced else Leg(leg.line, stop, -leg.sense)
    return Reach(span, abs(stop - leg.at), arrival)


def _onward(solution: Solution, arrival: Leg, sideways: bool) -> Leg | None:
    """The leg that runs on from a joint, if that joint is too weak to brace it or has no props."""
    structure = solution.structure
    joint = dict(structure.lines[arrival.line].joints)[arrival.at]
    for point in _at_joint(solution.cells, structure.meeting[joint]):
        here = arrival in point.legs and point.sideways == sideways
        if here and _available(point.props, solution.axial) <= _required(solution, point):
            return point.legs[1 - point.legs.index(arrival)]
    return None


def _unity_without(solution: Solution, point: BracedPoint) -> float:
    """Eq. H1-1 with Cb = 1, between the sound points on either side."""
    cells = solution.cells
    reaches: dict[Leg, Reach] = {}
    waiting = list(point.legs)
    while waiting and (leg := waiting.pop()) not in reaches:
        reaches[leg] = reach = _reach(cells, leg, point.sideways)
        if reach.arrival and (following := _onward(solution, reach.arrival, point.sideways)):
            waiting.append(following)
    if not all(reaches[leg].length for leg in point.legs if leg in reaches):
        return 0.0  # a brace holds the same point
    span = np.r_[tuple(reach.cells for reach in reaches.values())]
    Lc = Lb = sum(reach.length for reach in reaches.values())
    if point.sideways:
        members = [cells.structure.members[number] for number in set(cells.member_of[span])]
        Lc = min(Lc, max(_given(member.Ly, member.length) for member in members))
        Lb = min(Lb, max(_given(member.Lb, member.length) for member in members))
    strength = cells.strength
    s = strength.section
    factor = solution.structure.basis.factor()
    Fn = critical_stress(np.pi**2 * s.E * (s.Iy if point.sideways else s.Ix) / s.A / Lc**2, s.Fy)
    p = np.maximum(solution.axial, 0) / (factor * Fn * strength.area.at_stress(Fn))
    curve = strength.hogging.where(solution.moment < 0, strength.sagging)
    Mn = np.minimum(curve.Mmax, curve.uniform_moment(Lb)) if point.sideways else curve.Mmax
    return float(interaction(p, abs(solution.moment) / (factor * Mn))[span].max())


def _given(unbraced: float | None, length: float) -> float:
    """A given length counts if it tells of braces within the member."""
    return max(unbraced, 1e-6 * length) if unbraced is not None and unbraced < length else math.inf
