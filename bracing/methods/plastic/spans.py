"""Members in line between joints, and the moments that the book gives them (Arts. 4.5 to 6.3)."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bracing.analysis.frames.mesh import FrameMesh
from fem.arrays import Floats
from fem.frame.collapse import sampled


class Span:
    """`members` run from `nodes[0]` to `nodes[1]`. A moment is positive if it sags on that way.

    An end is `rigid` if it passes moment to its joint, and `held` if something there resists it.
    """

    def __init__(self, frame: FrameMesh, steps: list[tuple[int, int]]) -> None:
        elements = frame.elements
        beams = frame.beams
        self.members = [member for member, _ in steps]
        ends = steps[0], (steps[-1][0], 1 - steps[-1][1])
        self.nodes = [int(elements.ends[end]) for end in ends]
        self.rigid = [bool(frame.system.joined[m, 0, end]) for m, end in ends]
        self.held = [False, False]
        self.faces = np.zeros(2)
        self.column = bool(elements.upright[self.members[0]])
        self.length = 0.0
        self.direction = elements.axes[steps[0][0], 0] * (1 - 2 * steps[0][1])
        self.cantilever = any(
            len(elements.meeting[node]) == 1 and node not in elements.supports
            for node in self.nodes
        )
        parts = []
        for member, back in steps:
            cells = np.arange(beams.first[member], beams.last[member] + 1)
            x = sampled(beams.x[cells])
            length = elements.length[member]
            index = np.arange(x.size) + cells[0] * x.shape[1]
            sign = np.sign(elements.axes[member, 2, 2]) * (1 - 2 * back) + 0 * index
            own = np.array([self.length + abs(back * length - x.ravel()), index, sign, 0 * index])
            own[3] = member
            parts.append(own[:, :: 1 - 2 * back])
            self.length += float(length)
        self.x, index, self._sign, owner = np.hstack(parts)
        self.index = index.astype(int)
        self.owner = owner.astype(int)

    @cached_property
    def shapes(self) -> Floats:
        return np.array([1 - self.x / self.length, self.x / self.length])

    def moments(self, field: Floats) -> Floats:
        """From the frame's, by (cell, sample)."""
        return field.flat[self.index] * self._sign

    def determinate(self, M: Floats) -> Floats:
        """What is left when the held ends are pinned."""
        return M - (M[[0, -1]] * self.held) @ self.shapes


class Girder(NamedTuple):
    """`ends` are the moments at the joints' centers, `needed` that of the three-hinge mechanism."""

    needed: float
    mechanism: Floats
    ends: Floats
    shear: float


def girder(span: Span, M: Floats, capacity: float) -> Girder:
    """On the clear span. A held end has its fixed-end moment, up to the capacity."""
    x = span.x
    held = np.array(span.held)
    near, far = [0, span.length] + span.faces * [1, -1]
    shapes = np.array([far - x, x - near]) / (far - near)
    inside = (x >= near) & (x <= far)
    simple = M - (np.interp([near, far], x, M) * held) @ shapes
    relief = held @ shapes
    peak = np.argmax(abs(simple) / (1 + relief) * inside)
    hinge = simple[peak] / (1 + relief[peak])
    mechanism = (simple - hinge * relief) * inside
    # Loads of both senses may leave that diagram larger elsewhere; then pins are safer.
    needed = min(abs(mechanism).max(), abs(simple * inside).max())
    points = np.linspace(near, far, 65)
    units = np.array([far - points, points - near])[held] / (far - near)
    weights = np.r_[1, np.tile([4, 2], 31), 4, 1]
    fixed = np.linalg.solve(
        units * weights @ units.T, -units * weights @ np.interp(points, x, simple)
    )
    actual = simple + np.clip(fixed, -capacity, capacity) @ shapes[held]
    steps = np.diff(x) > 1e-9 * span.length
    slopes = abs(np.diff(actual)[steps] / np.diff(x)[steps])
    shear = slopes[(inside[1:] | inside[:-1])[steps]].max()
    return Girder(float(needed), mechanism, actual[[0, -1]], float(shear))


def spans(frame: FrameMesh, depths: Floats) -> list[Span]:
    elements = frame.elements
    found = [Span(frame, steps) for steps in _runs(frame)]
    clamped = {h.joint for h in elements.holds() if h.movement and abs(h.row[5]) > 0.5}
    for node, ends in rigid_ends(found).items():
        for span, end in ends:
            others = [other for other, _ in ends if other is not span]
            span.held[end] = not span.cantilever and (
                node in clamped or any(not other.cantilever for other in others)
            )
            columns = [depths[other.members[0]] for other in others if other.column]
            if span.held[end] and columns and not span.column:
                span.faces[end] = min(min(columns) / 2, span.length / 4)
    return found


def rigid_ends(found: list[Span]) -> dict[int, list[tuple[Span, int]]]:
    ends: dict[int, list[tuple[Span, int]]] = {}
    for span in found:
        for end in (0, 1):
            if span.rigid[end]:
                ends.setdefault(span.nodes[end], []).append((span, end))
    return ends


def _runs(frame: FrameMesh) -> Iterator[list[tuple[int, int]]]:
    """Each member with the end that it is entered by. A run passes only a bare, rigid splice."""
    elements = frame.elements
    seen = set[int]()

    def onward(member: int, end: int) -> tuple[int, int] | None:
        node = elements.ends[member, end]
        if len(meeting := elements.meeting[node]) != 2 or node in elements.supports:
            return None
        other = meeting[meeting[0][0] == member]
        straight = abs(elements.axes[member, 0] @ elements.axes[other[0], 0]) > 0.9999
        return other if straight and all(frame.system.joined[m, 0, e] for m, e in meeting) else None

    for member in range(len(elements.ends)):
        for end in (0, 1):
            if member not in seen and onward(member, end) is None:
                steps = [(member, end)]
                while step := onward(steps[-1][0], 1 - steps[-1][1]):
                    steps.append(step)
                seen |= {m for m, _ in steps}
                yield steps
