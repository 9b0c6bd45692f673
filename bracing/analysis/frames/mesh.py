"""The frame with one element for each member, and its loads, for the design methods."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from bracing.aisc.section import ISection
from bracing.errors import Mechanism
from bracing.model.tables import ABSENT, refusal
from bracing.structure import frame_loads as loading
from bracing.structure.joints import Hold, holds
from bracing.structure.pieces import Piece, stacked
from bracing.structure.topology import Geometry
from fem.arrays import Flags, Floats
from fem.beam.sections import Section
from fem.frame.members import BeamColumns, Rigidities
from fem.frame.system import FrameLoads, FrameSystem, Tangent
from meshing.stations import nearest, subdivided

_WAYS = (
    "move along X",
    "move along Y",
    "move along Z",
    "turn about X",
    "turn about Y",
    "turn about Z",
)


class Applied(NamedTuple):
    """A combination's horizontal loads, and all its others."""

    gravity: FrameLoads
    lateral: FrameLoads


class Skeleton:
    """`template` is each cell's place among the cells of the distinct pieces."""

    def __init__(self, geometry: Geometry, pieces: list[Piece]) -> None:
        self.geometry = geometry
        self.model = geometry.model
        self.pieces = pieces
        self.lines = {
            piece: piece.line(
                subdivided(
                    piece.layout.stations,
                    4 if len(piece.layout.member.segments) > 1 or piece.entry.section_end else 2,
                    1,
                ),
                np.eye(3),
            )
            for piece in dict.fromkeys(pieces)
        }
        counts = [len(line.points) for line in self.lines.values()]
        cells = dict(
            zip(self.lines, np.split(np.arange(sum(counts)), np.cumsum(counts)), strict=False)
        )
        self.template = np.concatenate([cells[piece] for piece in pieces])
        owner = np.repeat(np.arange(len(pieces)), [len(cells[piece]) for piece in pieces])
        own: Section = stacked([line.cuts.section for line in self.lines.values()])
        self.section = s = Section(*(values[self.template] for values in vars(own).values()))
        x = np.concatenate([line.points for line in self.lines.values()])[self.template]
        self.E, self.G = E, G = pieces[0].layout.member.E, pieces[0].layout.member.G
        sheared = np.array([self.lines[piece].shear_deformation for piece in pieces])[owner, None]
        GAs = np.stack([np.where(sheared, G * s.shear_area, np.inf), np.full(x.shape, np.inf)])
        # Warping is left out, so an open section with no J keeps a trace of it.
        GJ = G * np.maximum(s.J, 1e-9 * s.Iy)
        rigidities = Rigidities(E * s.A, GJ, E * np.stack([s.Ix, s.Iy]), GAs, s.centroid)
        self.members = BeamColumns(owner, x, rigidities)
        self.system = self.held()
        self._cases: dict[str | None, Applied] = {}
        self.nothing = FrameLoads(
            np.zeros((len(geometry.coordinates), 6)),
            self.members.span_loads(np.zeros((3, *x.shape)), np.zeros((3, len(x)))),
        )
        self._refuse_mechanism()
        self.linear = Tangent(self.system, self.system.linear(), self.nothing.spans)

    @cached_property
    def design_sections(self) -> ISection:
        """Of the distinct pieces; take `template` of anything made from it."""
        return stacked([piece.sections(line) for piece, line in self.lines.items()])

    def at_nodes(self, nodal: Floats) -> FrameLoads:
        return FrameLoads(nodal, self.nothing.spans)

    def applied(self, combination: str) -> Applied:
        factors = loading.factors(self.geometry, combination)
        found = Applied(self.nothing, self.nothing)
        for case, factor in dict(
            zip((load.case for load in self.model.load), factors, strict=True)
        ).items():
            if factor:
                own = self._cases.get(case) or self._cases.setdefault(case, self._case(case))
                found = Applied(*(a + b.scaled(factor) for a, b in zip(found, own, strict=True)))
        if not any(self.system.nodal(part).any() or part.spans.moment.any() for part in found):
            key = "combination" if self.model.combination else "load"
            value = combination if self.model.combination else ABSENT
            raise refusal(key, value, "these loads are all zero; check their sizes and factors")
        return found

    def part(self, combination: str, cases: set[str]) -> FrameLoads | None:
        """The gravity loads of these cases, named in lower case, if the combination has any."""
        factors = loading.factors(self.geometry, combination)
        named = zip((load.case for load in self.model.load), factors, strict=True)
        own = [
            self._case(case).gravity.scaled(factor)
            for case, factor in dict(named).items()
            if factor and (case or "").casefold() in cases
        ]
        return sum(own[1:], own[0]) if own else None

    def _case(self, case: str | None) -> Applied:
        geometry = self.geometry
        members = self.members
        nodal = np.zeros((2, len(geometry.coordinates), 6))
        line = np.zeros((*members.x.shape, 3))
        points = np.zeros((len(members.x), 3))
        for index, entry in enumerate(self.model.load):
            for load in loading.placed(geometry, index) if entry.case == case else ():
                if isinstance(load, loading.AtNode):
                    across = load.values * [load.outer, 0, load.outer, 0, 0, 0]
                    nodal[:, load.node] += load.values - across, across
                    continue
                first = members.first[load.member]
                x = self.lines[self.pieces[load.member]].x
                start, end = first + nearest(x, [load.start, load.end])
                if start < end:
                    share = (members.x[start:end] - x[start - first]) / (
                        x[end - first] - x[start - first]
                    )
                    values = load.values[0] + share[..., None] * (load.values[1] - load.values[0])
                    line[start:end] += values * (
                        self.section.A[start:end, :, None] if load.by_area else 1
                    )
                    continue
                force = load.values.mean(axis=0) * ((load.end - load.start) or 1.0)
                if start in (first, members.last[load.member] + 1):
                    node = geometry.ends[load.member, int(start > first)]
                    nodal[:, node, :3] += force * [[0, 1, 0], [1, 0, 1]]
                else:
                    points[start] += force
        axes = geometry.axes[members.owner]
        parts = []
        for own, kept in zip(nodal, ([0, 1, 0], [1, 0, 1]), strict=True):
            local = (
                np.einsum("cij,cpj->icp", axes, line * kept),
                np.einsum("cij,cj->ic", axes, points * kept),
            )
            spans = (
                members.span_loads(*local)
                if local[0].any() or local[1].any()
                else self.nothing.spans
            )
            parts.append(FrameLoads(own, spans))
        return Applied(*parts)

    def held(self, *more: Hold) -> FrameSystem:
        """The frame on its supports, and on any `more`."""
        geometry = self.geometry
        count = len(self.pieces)
        joints = np.full((count, 2, 3), np.inf)
        bows = np.ones((count, 2))
        for index, member in enumerate(self.model.member):
            for end, released in enumerate(
                member.released if member.type != "rigid" or member.releases else ()
            ):
                joints[index, :, end] = [
                    0 if name in released else np.inf
                    for name in ("major-rotation", "minor-rotation")
                ]
                joints[index, 1, 2] = 0 if "twist" in released else joints[index, 1, 2]
            for end, name in enumerate(("start", "end") if member.springs else ()):
                joints[index, 0, end] = getattr(member.springs, name) or joints[index, 0, end]
            bows[index] = member.type not in ("leaning", "tension-only")
            # Between braces, bowing sideways is left to the member's own check.
            braces = self.pieces[index].layout.braces
            held = any(b.entry.stiffness and not b.entry.torsional for b in braces)
            bows[index, 1] *= not (
                held if member.Ly is None else member.Ly < 0.999 * geometry.length[index]
            )
        if self.model.planar:
            bows *= abs(geometry.axes[:, 1:, 2]) < 0.5
        springs = np.zeros((len(geometry.coordinates), 6, 6))
        rigid = []
        for hold in (*holds(geometry), *self._braced_nodes(), *more):
            if math.isinf(hold.stiffness):
                rigid.append(hold)
            else:
                springs[hold.node] += hold.stiffness * np.outer(hold.row, hold.row)
        columns = np.ravel([6 * hold.node + np.arange(6) for hold in rigid]).astype(int)
        entries = (np.ravel([hold.row for hold in rigid]), columns, 6 * np.arange(len(rigid) + 1))
        rows = sparse.csr_array(entries, shape=(len(rigid), springs.size // 6))
        return FrameSystem(self.members, geometry.ends, geometry.axes, joints, bows, rows, springs)

    def _braced_nodes(self) -> Iterator[Hold]:
        """A flat frame's braces stand for what holds it out of its plane, except at a bare tip."""
        geometry = self.geometry
        for member, braces in geometry.braces.items() if geometry.flat else ():
            lateral = [
                b
                for b in self.pieces[member].layout.braces
                if b.entry.stiffness and not b.entry.torsional
            ]
            for end, node in enumerate(geometry.ends[member] if lateral else ()):
                gap = min(abs(x / geometry.length[member] - end) for b in lateral for x in b.at)
                joined = len(geometry.meeting[node]) > 1 and not geometry.bare(member, end)
                if (joined or gap < 0.05) and braces:
                    yield Hold(node, np.eye(6)[2])

    def straightened(self, shape: Floats) -> Floats:
        """Without the bow of a member that is drawn in pieces, which its own check allows for."""
        return (
            self._straightening(shape * ~self._splices[:, None]) if self._splices.any() else shape
        )

    @cached_property
    def _splices(self) -> Flags:
        geometry = self.geometry
        rigid = np.all(self.system.joined[:, :, :2], 1)
        found = np.zeros(len(geometry.meeting), bool)
        for node, meeting in enumerate(geometry.meeting):
            if len(meeting) == 2 and node not in geometry.supports:
                a, b = (geometry.axes[member, 0] * (1 - 2 * end) for member, end in meeting)
                found[node] = a @ b < -0.9999 and all(rigid[end] for end in meeting)
        return found

    @cached_property
    def _straightening(self) -> Callable[[Floats], Floats]:
        geometry = self.geometry
        matrix = sparse.eye_array(len(self._splices), format="lil")
        for node in np.flatnonzero(self._splices):
            members, ends = np.transpose(geometry.meeting[node])
            near = 1 / geometry.length[members]
            matrix[node, geometry.ends[members, 1 - ends]] = -near / near.sum()
        solve: Callable[[Floats], Floats] = splu(matrix.tocsc()).solve
        return solve

    def _refuse_mechanism(self) -> None:
        if (free := self.system.free_movement(self.nothing)) is None:
            return
        moves = abs(free) * [1, 1, 1, 0.05, 0.05, 0.05]
        node, freedom = np.unravel_index(np.round(moves / moves.max(), 3).argmax(), free.shape)
        flat = ", or write planar = true" * (self.geometry.flat and freedom in (2, 3, 4))
        raise Mechanism(
            f'support: the frame is a mechanism: node "{self.geometry.nodes.names[node]}" is free '
            f"to {_WAYS[freedom]}; add a support or a brace, or remove a release{flat}."
        )
