"""Unbraced lengths, from the braces on each element and from what meets it at its ends."""

import math
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from bracing.analysis.frames.elements import Elements
from bracing.analysis.frames.mesh import FrameMesh
from bracing.structure.line import Line, PlacedBrace, Role
from fem.arrays import Flags, Floats
from meshing.attachments import TRANSLATIONS

# What buckles: the axis either way, a flange, or the twist.
WEB, SIDE, TOP, BOTTOM, TWIST = range(5)
_STRAIGHT_ON = 0.866  # a kink of less than 30° braces nothing
_IN_LINE = 0.9999
_PROPS = 0.25  # the least cosine between another member and the direction that it braces
_OVERHANG = 2.5  # BS 5950's effective length of a continuous overhang, loaded on its top flange
_UNPROPPED = 0.25  # of a simple span's moment, left in a member by props that do not brace it
_NEAR_FLANGE = 0.25  # of the depth: a brace so near a flange holds it


class Onward(NamedTuple):
    """The element that runs on, its near end, and whether its top flange is on the other side."""

    element: int
    near: int
    flipped: bool


# By (element, end, kind), for each end that nothing braces. TOP stands for both flanges and twist.
Continuations: TypeAlias = dict[tuple[int, int, int], Onward]


class Unbraced:
    """By (kind, cell), `start` and `end` bound the unbraced length, and may lie beyond the element.

    `propped` marks the elements that run on through a joint where other beams alone, or soft
    supports, are taken as their bracing.
    """

    def __init__(self, frame: FrameMesh) -> None:
        self._frame = frame
        self._elements = elements = frame.elements
        beams = frame.beams
        self.propped = np.zeros(len(elements), bool)
        self._onward = self._continuations()
        self._points = {
            element: _braced_points(frame, element)
            for element in np.flatnonzero(elements.of_lines(lambda a: bool(a.braces))).tolist()
        }
        self.start = np.zeros((5, len(beams.x)))
        self.end = np.tile(beams.length[beams.owner], (5, 1))
        overhangs = np.flatnonzero(elements.dangling).tolist()
        for element in {*(key[0] for key in self._onward), *self._points, *overhangs}:
            for kind in range(5):
                self._bound(element, kind)

    @property
    def length(self) -> Floats:
        return self.end - self.start

    @cached_property
    def runs(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Straight runs of elements that share an unbraced length, laid out along one axis.

        By element: its start on that axis, its sense along it, the sense of its top flange, and
        the two ends of its run.
        """
        elements = self._elements
        count = len(elements)
        straight = {
            (element, end): step
            for (element, end, kind), step in self._onward.items()
            if kind == TOP
            and abs(elements.axes[element, 0] @ elements.axes[step.element, 0]) > _IN_LINE
        }
        origin = np.zeros(count)
        sense = np.ones(count)
        up = np.ones(count)
        extent = np.zeros((count, 2))
        gap = 2 * _OVERHANG * elements.length.sum()  # keeps the runs apart
        placed: set[int] = set()
        for first in range(count):
            if first in placed:
                continue
            origin[first] = first * gap
            run = [first]
            placed.add(first)
            for element in run:
                for end in (0, 1):
                    if (step := straight.get((element, end))) and step.element not in placed:
                        other = step.element
                        sense[other] = sense[element] * (1 if step.near != end else -1)
                        up[other] = -up[element] if step.flipped else up[element]
                        joint = origin[element] + sense[element] * end * elements.length[element]
                        origin[other] = joint - sense[other] * step.near * elements.length[other]
                        run.append(other)
                        placed.add(other)
            ends = [origin[e] + sense[e] * x for e in run for x in (0, elements.length[e])]
            extent[run] = min(ends), max(ends)
        return origin, sense, up, extent

    def _places(self, element: int, kind: int) -> Floats:
        return self._points[element][kind] if element in self._points else np.zeros(0)

    def _bound(self, element: int, kind: int) -> None:
        elements = self._elements
        beams = self._frame.beams
        cells = slice(beams.first[element], beams.last[element] + 1)
        (back, free_start), (on, free_end) = (self._beyond(element, end, kind) for end in (0, 1))
        bounds = np.array([-back, *self._places(element, kind), elements.length[element] + on])
        if free_start:
            bounds[0] -= (_OVERHANG - 1) * (bounds[1] - bounds[0])
        if free_end:
            bounds[-1] += (_OVERHANG - 1) * (bounds[-1] - bounds[-2])
        middles = beams.x[cells, 2]
        after = np.searchsorted(bounds, middles).clip(1, len(bounds) - 1)
        self.start[kind, cells] = bounds[after - 1]
        self.end[kind, cells] = bounds[after]
        on_line = middles + elements.start[element]
        for brace in elements.braces(element):
            if brace.entry.continuous and kind in _holds(elements.line_of(element), brace):
                held = (on_line > brace.at[0]) & (on_line < brace.at[1])
                self.end[kind, cells][held] = self.start[kind, cells][held]

    def _beyond(self, element: int, end: int, kind: int) -> tuple[float, bool]:
        """The distance to the next braced point, and whether that is only a beam's free tip."""
        elements = self._elements
        total = 0.0
        first = element
        while step := self._onward.get((element, end, min(kind, TOP))):
            element = step.element
            if step.flipped and kind in (TOP, BOTTOM):
                kind = TOP + BOTTOM - kind
            if len(places := self._places(element, kind)):
                reach = elements.length[element] - places[-1] if step.near else places[0]
                return total + reach, False
            total += elements.length[element]
            end = 1 - step.near
            if element == first:
                break
        beam = kind in (TOP, BOTTOM) and not elements.upright[element]
        return total, beam and elements.bare(element, end) and not _clamped(elements, element, end)

    def _continuations(self) -> Continuations:
        frame = self._frame
        elements = self._elements
        onward: Continuations = {}
        doubtful: Continuations = {}
        rigid = np.any(frame.system.joined[:, :, :2], 1)
        floors = _braced_by_floors(frame)
        for joint, meeting in enumerate(elements.meeting):
            if len(meeting) < 2:
                continue
            here, ends = np.array(meeting).T
            axes = elements.axes[here]
            fixed = rigid[here, ends]
            away = axes[:, 0] * (1 - 2 * ends)[:, None]
            facing = away @ away.T
            holds = elements.supports.get(joint, ())
            props = [hold.row[:3] for hold in holds if hold.movement in TRANSLATIONS]
            across = abs(axes[:, 1:] @ np.array([*away, *props]).T) > _PROPS
            bracing = (abs(facing) < _STRAIGHT_ON) & ~elements.dangling[here]
            across[..., : len(here)] &= bracing[:, None]
            propped: Flags = np.any(across, -1)
            sure = (across[:, SIDE, : len(here)] & fixed).any(axis=1)
            sure |= math.isinf(elements.restraint(joint, "twist"))
            sure |= floors[here] & bracing.any(axis=1)
            runs_on = fixed & (facing.min(axis=1) < -_STRAIGHT_ON)
            forked = all(math.isinf(elements.restraint(joint, m)) for m in ("lateral", "twist"))
            on_column = (elements.upright[here] & ~elements.dangling[here] & fixed).any()
            if not (forked or on_column):
                self.propped[here[runs_on & (propped[:, SIDE] | sure)]] = True
            for index in np.flatnonzero(runs_on & ~(propped.all(axis=1) & sure)).tolist():
                other = int(facing[index].argmin())
                step = Onward(*meeting[other], bool(axes[index, 1] @ axes[other, 1] < 0))
                for kind, held in enumerate([*propped[index], propped[index, SIDE] or sure[index]]):
                    if not held:
                        onward[*meeting[index], kind] = step
                if propped[index, SIDE] and not sure[index]:
                    doubtful[*meeting[index], TOP] = step
        return onward | _unpropped(frame, doubtful)


class Spinning(NamedTuple):
    """Elements of I-section beams with a supported end that nothing keeps from twisting.

    The `stated` ones give an Lb, and so tell of braces that may or may not be at that end.
    """

    bare: list[int]
    stated: list[int]


def spinning(frame: FrameMesh) -> Spinning:
    """A beam with braces, or one that hangs, is left to a buckling analysis."""
    if frame.structure.hanging.steadying:
        return Spinning([], [])
    elements = frame.elements
    released = set(np.flatnonzero(~frame.system.joined[:, 1, 2]).tolist())
    seated = set()
    for joint in elements.supports:
        spans = [e for e, _ in elements.meeting[joint] if not elements.dangling[e]]
        if len(spans) == 1 and not elements.restraint(joint, "twist"):
            seated.add(spans[0])
    found = Spinning([], [])
    for element in sorted(released | seated):
        line = elements.line_of(element)
        if not line.plated or line.role is not Role.BEAM or line.upright:
            continue
        if any(member.Lb is not None for member in line.members):
            if element in seated:
                found.stated.append(element)
        elif not line.braces:
            found.bare.append(element)
    return found


def _braced_by_floors(frame: FrameMesh) -> Flags:
    """A planar frame's columns that give Ly: the beams of each floor keep them from twisting."""
    elements = frame.elements
    given = elements.of_lines(lambda line: all(member.Ly is not None for member in line.members))
    return given & elements.upright & frame.structure.planar


def _clamped(elements: Elements, element: int, tip: int) -> bool:
    """Whether a cantilever starts from a fixed support, as Section F1 supposes."""
    while (root := elements.ends[element, 1 - tip]) not in elements.supports:
        others = [end for end in elements.meeting[root] if end[0] != element]
        if len(others) != 1 or not elements.dangling[others[0][0]]:
            return False
        element, tip = others[0]
    return math.isinf(elements.restraint(root, "minor-rotation"))


def _holds(line: Line, brace: PlacedBrace) -> set[int]:
    """The kinds of buckling that a brace prevents."""
    entry = brace.entry
    if not entry.stiffness:
        return set()
    if entry.torsional:
        return set() if entry.continuous else {TOP, BOTTOM, TWIST}
    cuts = line.geometry.cuts(np.array([[np.mean(brace.at)]]))
    rise = ((cuts.level(brace.holder.height) - cuts.section.bottom) / cuts.section.ho).item()
    if rise > 1 - _NEAR_FLANGE:
        return {SIDE, TOP}
    return {SIDE, BOTTOM} if rise < _NEAR_FLANGE else {SIDE}


def _braced_points(frame: FrameMesh, element: int) -> list[Floats]:
    """Of each kind, from the element's start. Where both flanges are held, so is the twist."""
    elements = frame.elements
    mesh = frame.cells.lines[elements.line[element]]
    points = [set[float]() for _ in range(5)]
    for brace in elements.braces(element):
        nodes = mesh.elements.nodes_at(brace.at)
        if brace.entry.continuous:
            nodes = np.arange(nodes[0], nodes[-1] + 1)
        x = mesh.elements.x[nodes] - elements.start[element]
        inside = x[(x >= 0) & (x <= elements.length[element] * (1 + 1e-9))]
        for kind in _holds(mesh.line, brace):
            points[kind] |= set(inside.tolist())
    points[TWIST] |= points[TOP] & points[BOTTOM]
    return [np.array(sorted(places)) for places in points]


def _unpropped(frame: FrameMesh, ends: Continuations) -> Continuations:
    """Those that still bend when all are pushed sideways together, as struts between twins do."""
    elements = frame.elements
    if not ends or frame.structure.planar:
        return {}
    bending = {}
    for axis in range(3):
        keys = [key for key in ends if abs(elements.axes[key[0], 2]).argmax() == axis]
        nodal = np.zeros_like(frame.nothing.nodal)
        for element, end, _ in keys:
            side = elements.axes[element, 2]
            nodal[elements.ends[element, end], :3] = side * np.sign(side[axis])
        q = frame.linear.solve(frame.at_joints(nodal)).q
        for key in keys:
            a, b = elements.length[[key[0], ends[key].element]]
            if abs(q[key[0], SIDE, key[1]]) > _UNPROPPED * a * b / (a + b):
                bending[key] = ends[key]
    return bending
