"""Unbraced lengths, from the braces on each member and from what meets it at its ends."""

from typing import NamedTuple

import numpy as np

from bracing.analysis.frames.mesh import Skeleton
from bracing.structure.line import PlacedBrace
from bracing.structure.pieces import Piece
from bracing.structure.topology import Geometry
from fem.arrays import Floats

# What buckles: the axis either way, a flange, or the twist.
WEB, SIDE, TOP, BOTTOM, TWIST = range(5)
_STRAIGHT_ON = 0.866  # a kink of less than 30° braces nothing
_PROPS = 0.25  # the least cosine between another member and the direction that it braces
_OVERHANG = 2.5  # BS 5950's effective length of a continuous overhang, loaded on its top flange
_UNPROPPED = 0.25  # of a simple span's moment, left in a member by props that do not brace it


class Spans(NamedTuple):
    """By (kind, cell): the unbraced length's ends, which may lie beyond the member's own."""

    start: Floats
    end: Floats

    @property
    def length(self) -> Floats:
        return self.end - self.start


def unbraced(skeleton: Skeleton) -> Spans:
    geometry = skeleton.geometry
    members = skeleton.members
    points = {piece: _braced_points(skeleton, piece) for piece in skeleton.lines}
    own = [points[piece] for piece in skeleton.pieces]
    onward = _continuations(skeleton)
    start = np.zeros((5, len(members.x)))
    end = np.tile(members.length[members.owner], (5, 1))

    def beyond(member: int, side: int, kind: int) -> tuple[float, bool]:
        """The distance to the next braced point, and whether that is only a beam's free tip."""
        total = 0.0
        first = member
        while step := onward.get((member, side, min(kind, TOP))):
            member, near, flipped = step
            kind = TOP + BOTTOM - kind if flipped and kind in (TOP, BOTTOM) else kind
            if len(places := own[member][kind]):
                return total + (geometry.length[member] - places[-1] if near else places[0]), False
            total = total + geometry.length[member]
            side = 1 - near
            if member == first:
                break
        beam = kind in (TOP, BOTTOM) and not geometry.upright[member]
        return total, beam and geometry.bare(member, side) and not _clamped(geometry, member, side)

    overhangs = set(np.flatnonzero(geometry.dangling).tolist())
    for member in {key[0] for key in onward} | set(geometry.braces) | overhangs:
        cells = slice(members.first[member], members.last[member] + 1)
        for kind, places in enumerate(own[member]):
            (back, free_start), (on, free_end) = (beyond(member, side, kind) for side in (0, 1))
            bounds = np.array([-back, *places, geometry.length[member] + on])
            bounds[0] -= free_start * (_OVERHANG - 1) * (bounds[1] - bounds[0])
            bounds[-1] += free_end * (_OVERHANG - 1) * (bounds[-1] - bounds[-2])
            after = np.searchsorted(bounds, members.x[cells, 2]).clip(1, len(bounds) - 1)
            start[kind, cells] = bounds[after - 1]
            end[kind, cells] = bounds[after]
            for a, b, kinds in _continuous(skeleton.pieces[member]):
                held = (members.x[cells, 2] > a) & (members.x[cells, 2] < b) & (kind in kinds)
                end[kind, cells] = np.where(held, start[kind, cells], end[kind, cells])
    return Spans(start, end)


def spinning(skeleton: Skeleton) -> list[int]:
    """The I-section beams with a supported end that nothing keeps from twisting."""
    geometry = skeleton.geometry
    found = set[int]()
    for member, entry in enumerate(skeleton.model.member):
        if entry.releases and not skeleton.system.joined[member, 1, 2]:
            found.add(member)
    for node, supports in geometry.supports.items():
        ends = [m for m, _ in geometry.meeting[node] if not geometry.dangling[m]]
        if len(ends) == 1 and not any(s.restraints.get("twist") for _, s in supports):
            found.add(ends[0])
    return [
        m
        for m in sorted(found)
        if skeleton.pieces[m].plated
        and not geometry.upright[m]
        and skeleton.model.member[m].Lb is None
        and m not in geometry.braces
    ]


def _clamped(geometry: Geometry, member: int, tip: int) -> bool:
    """Whether a cantilever starts from a fixed support, as Section F1 supposes."""
    while (root := geometry.ends[member, 1 - tip]) not in geometry.supports:
        others = [end for end in geometry.meeting[root] if end[0] != member]
        if len(others) != 1 or not geometry.dangling[others[0][0]]:
            return False
        member, tip = others[0]
    return any(s.restraints.get("minor-rotation") == "rigid" for _, s in geometry.supports[root])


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
    line = skeleton.lines[piece]
    found = [set[float]() for _ in range(5)]
    for brace in piece.layout.braces:
        nodes = line.nodes_at(brace.at)
        nodes = np.arange(nodes[0], nodes[-1] + 1) if brace.entry.continuous else nodes
        for kind in _holds(piece, brace):
            found[kind] |= set(line.x[nodes].tolist())
    found[TWIST] |= found[TOP] & found[BOTTOM]
    return [np.array(sorted(places)) for places in found]


def _continuations(skeleton: Skeleton) -> dict[tuple[int, int, int], tuple[int, int, bool]]:
    """For an end that nothing braces (in the WEB's plane, on the SIDE, or at the flanges, as TOP):
    the member that runs on, its near end, and whether its top flange is on the other side."""
    geometry = skeleton.geometry
    found = {}
    doubtful = {}
    rigid = np.any(skeleton.system.joined[:, :, :2], 1)
    for node, meeting in enumerate(geometry.meeting):
        if len(meeting) < 2:
            continue
        members, ends = np.array(meeting).T
        axes = geometry.axes[members]
        fixed = rigid[members, ends]
        away = axes[:, 0] * (1 - 2 * ends)[:, None]
        facing = away @ away.T
        holds = [support.restraints for _, support in geometry.supports.get(node, ())]
        props = [
            np.eye(3)[axis]
            for own in holds
            for axis, name in enumerate(("axial", "vertical", "lateral"))
            if own.get(name)
        ]
        across = abs(axes[:, 1:] @ np.array([*away, *props]).T) > _PROPS
        across[..., : len(members)] &= ((abs(facing) < _STRAIGHT_ON) & ~geometry.dangling[members])[
            :, None
        ]
        propped = across.any(axis=-1)
        sure = (across[:, SIDE, : len(members)] & fixed).any(axis=1)
        sure |= any(own.get("twist") == "rigid" for own in holds)
        runs = fixed & (facing.min(axis=1) < -_STRAIGHT_ON) & ~(propped.all(axis=1) & sure)
        for index in np.flatnonzero(runs).tolist():
            other = int(facing[index].argmin())
            end = meeting[index]
            step = (*meeting[other], bool(axes[index, 1] @ axes[other, 1] < 0))
            for kind, held in enumerate([*propped[index], propped[index, SIDE] or sure[index]]):
                if not held:
                    found[*end, kind] = step
            if propped[index, SIDE] and not sure[index]:
                doubtful[*end, TOP] = step
    return found | _unpropped(skeleton, doubtful)


def _unpropped(
    skeleton: Skeleton, ends: dict[tuple[int, int, int], tuple[int, int, bool]]
) -> dict[tuple[int, int, int], tuple[int, int, bool]]:
    """Those that still bend when all are pushed sideways together, as struts between twins do."""
    geometry = skeleton.geometry
    found = {}
    for axis in range(3) if ends and not skeleton.model.planar else ():
        own = [key for key in ends if abs(geometry.axes[key[0], 2]).argmax() == axis]
        nodal = np.zeros_like(skeleton.nothing.nodal)
        for member, end, _ in own:
            side = geometry.axes[member, 2]
            nodal[geometry.ends[member, end], :3] = side * np.sign(side[axis])
        q = skeleton.linear.solve(skeleton.at_nodes(nodal)).q
        for key in own:
            a, b = geometry.length[[key[0], ends[key][0]]]
            if abs(q[key[0], SIDE, key[1]]) > _UNPROPPED * a * b / (a + b):
                found[key] = ends[key]
    return found
