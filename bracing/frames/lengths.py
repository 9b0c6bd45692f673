"""Unbraced lengths, from the braces on each member and from what meets it at its ends."""

from typing import NamedTuple

import numpy as np

from bracing.frames.pieces import Piece
from bracing.frames.skeleton import Skeleton
from bracing.methods.layout import PlacedBrace
from fem.arrays import Floats

WEB, SIDE, TOP, BOTTOM, TWIST = range(
    5
)  # buckling what buckles: the axis either way, a flange, or twist
_STRAIGHT_ON = 0.866  # a kink of less than 30° braces nothing
_PROPS = 0.25  # the least cosine between another member and the direction that it braces


class Spans(NamedTuple):
    """By (kind, cell): the unbraced length's ends, which may lie beyond the member's own."""

    start: Floats
    end: Floats

    @property
    def length(self) -> Floats:
        return self.end - self.start


def unbraced(skeleton: Skeleton) -> Spans:
    geometry, members = skeleton.geometry, skeleton.members
    points = {piece: _braced_points(skeleton, piece) for piece in skeleton.lines}
    own = [points[piece] for piece in skeleton.pieces]
    onward = _continuations(skeleton)
    start, end = np.zeros((5, len(members.x))), np.tile(members.length[members.owner], (5, 1))

    def beyond(member: int, side: int, kind: int) -> float:
        total, first = 0.0, member
        while step := onward.get((member, side, min(kind, SIDE))):
            member, near, flipped = step
            kind = TOP + BOTTOM - kind if flipped and kind in (TOP, BOTTOM) else kind
            if len(places := own[member][kind]):
                return total + (geometry.length[member] - places[-1] if near else places[0])
            total, side = total + geometry.length[member], 1 - near
            if member == first:
                break
        return total

    for member in {key[0] for key in onward} | set(geometry.braces):
        cells = slice(members.first[member], members.last[member] + 1)
        for kind, places in enumerate(own[member]):
            far = geometry.length[member] + beyond(member, 1, kind)
            bounds = np.array([-beyond(member, 0, kind), *places, far])
            after = np.searchsorted(bounds, members.x[cells, 2]).clip(1, len(bounds) - 1)
            start[kind, cells], end[kind, cells] = bounds[after - 1], bounds[after]
            for a, b, kinds in _continuous(skeleton.pieces[member]):
                held = (members.x[cells, 2] > a) & (members.x[cells, 2] < b) & (kind in kinds)
                end[kind, cells] = np.where(held, start[kind, cells], end[kind, cells])
    return Spans(start, end)


def _holds(piece: Piece, brace: PlacedBrace) -> set[int]:
    entry = brace.entry
    if not entry.stiffness:
        return set()
    if entry.torsional:
        return set() if entry.continuous else {TOP, BOTTOM, TWIST}
    cuts = piece.layout.member.cuts(np.array([[np.mean(brace.at)]]))
    rise = ((cuts.level(brace.holder.height) - cuts.section.bottom) / cuts.section.ho).item()
    return {SIDE, *[TOP] * (rise > 0.75), *[BOTTOM] * (rise < 0.25)}


def _continuous(piece: Piece) -> list[tuple[float, float, set[int]]]:
    braces = piece.layout.braces
    return [(b.at[0], b.at[1], _holds(piece, b)) for b in braces if b.entry.continuous]


def _braced_points(skeleton: Skeleton, piece: Piece) -> list[Floats]:
    """Of each kind. Where both flanges are held, so is the twist."""
    line, found = skeleton.lines[piece], [set[float]() for _ in range(5)]
    for brace in piece.layout.braces:
        nodes = line.nodes_at(brace.at)
        nodes = np.arange(nodes[0], nodes[-1] + 1) if brace.entry.continuous else nodes
        for kind in _holds(piece, brace):
            found[kind] |= set(line.x[nodes].tolist())
    found[TWIST] |= found[TOP] & found[BOTTOM]
    return [np.array(sorted(places)) for places in found]


def _continuations(skeleton: Skeleton) -> dict[tuple[int, int, int], tuple[int, int, bool]]:
    """For an end that nothing braces in a plane: the member that runs on, its near end, and
    whether its top flange is on the other side."""
    geometry, found = skeleton.geometry, {}
    for node, meeting in enumerate(geometry.meeting):
        if len(meeting) < 2:
            continue
        members, ends = np.array(meeting).T
        axes = geometry.axes[members]
        away = axes[:, 0] * (1 - 2 * ends)[:, None]
        facing = away @ away.T
        props = [
            np.eye(3)[axis]
            for _, support in geometry.supports.get(node, ())
            for axis, name in enumerate(("axial", "vertical", "lateral"))
            if support.restraints.get(name)
        ]
        crossing = abs(facing) < _STRAIGHT_ON
        across = abs(axes[:, 1:] @ np.array([*away, *props]).T) > _PROPS
        across[..., : len(members)] &= crossing[:, None]
        for index, plane in np.argwhere(
            ~across.any(axis=-1) & (facing.min(axis=1) < -_STRAIGHT_ON)[:, None]
        ).tolist():
            other = int(facing[index].argmin())
            flipped = bool(axes[index, 1] @ axes[other, 1] < 0)
            found[int(members[index]), int(ends[index]), plane] = (
                int(members[other]),
                int(ends[other]),
                flipped,
            )
    return found
