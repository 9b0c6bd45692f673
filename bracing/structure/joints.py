"""What holds a frame's nodes. Both kinds of analysis use it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bracing.model.frame import PIN
from bracing.structure.topology import Geometry
from fem.arrays import Floats

ROTATIONS = ("twist", "minor-rotation", "major-rotation")  # about a member's x, y and z
_TRANSLATIONS = ("axial", "vertical", "lateral")


class Hold(NamedTuple):
    """`row` weighs the node's six freedoms. `movement` is empty unless a support gives it."""

    node: int
    row: Floats
    stiffness: float = math.inf
    movement: str = ""


def holds(geometry: Geometry) -> Iterator[Hold]:
    """A support's translations are global, and its rotations are about its main member's axes."""
    model = geometry.model
    unit = np.eye(6)
    for node, meeting in enumerate(geometry.meeting):
        own = [Hold(node, unit[freedom]) for freedom in (2, 3, 4) * model.planar]
        for _, support in geometry.supports.get(node, ()):
            main = min(meeting, key=lambda end: _rank(geometry, *end))[0]
            rows = dict(zip(_TRANSLATIONS, unit, strict=False))
            rows |= dict(zip(ROTATIONS, np.pad(geometry.axes[main], ((0, 0), (3, 0))), strict=True))
            for movement, rate in support.restraints.items():
                if movement in rows and rate:
                    own.append(
                        Hold(node, rows[movement], math.inf if rate == "rigid" else rate, movement)
                    )
        yield from own
        yield from (Hold(node, np.append(np.zeros(3), axis)) for axis in _idle(geometry, node, own))


def _rank(geometry: Geometry, member: int, end: int) -> tuple[bool, ...]:
    entry = geometry.model.member[member]
    return entry.type == "tension-only", bool(entry.released[end]), not geometry.upright[member]


def _idle(geometry: Geometry, node: int, own: list[Hold]) -> Floats:
    """The rotations that no member takes part in. A joint of pins does not turn: it is a fork."""
    ends = [(m, geometry.model.member[m].released[end]) for m, end in geometry.meeting[node]]
    if any(not released for _, released in ends):
        return np.zeros((0, 3))
    if all(set(PIN) <= set(released) for _, released in ends):
        return np.eye(3)
    axes = [
        axis
        for member, released in ends
        for axis, name in zip(geometry.axes[member], ROTATIONS, strict=True)
        if name not in released
    ]
    sizes, directions = np.linalg.eigh(sum(np.outer(a, a) for a in axes + [h.row[3:] for h in own]))
    return directions.T[sizes < 1e-9]
