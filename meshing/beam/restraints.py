"""Supports and braces as springs and restraints on a line of beams."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fem.arrays import FREEDOMS, Floats, Integers, Values
from fem.beam.links import Links, joined, linear_links
from fem.beam.structure import BeamStructure
from fem.interpolation import derivative
from meshing.attachments import OUT_OF_PLANE, Foundation, Holder, Panel, Restraint
from meshing.beam.line import BeamLine
from meshing.beam.steps import pieces
from meshing.member import Height

# A spring this many times stiffer than the member is made rigid: left as a spring, it would
# act as a penalty and round the member's own stiffness away.
_AS_GOOD_AS_RIGID = 1e11
_LENGTH_POWER = {"axial": 3, "vertical": 3, "lateral": 3, "warping": -1}
_FOUNDATION_POWER = {"lateral": 4, "shear": 2, "twist": 2}


class _Batch(NamedTuple):
    """Links of one holder, each standing for a `length` of it (1 if it is not continuous).

    Rigid links have a `stiffness` too: it only shares out the forces of redundant ones.
    """

    links: Links
    length: Values = 1.0
    stiffness: Values = 1.0


class HeldLine:
    """The structure that a line of beams and its holders make."""

    def __init__(self, line: BeamLine, holders: Sequence[Holder], planar: bool = False) -> None:
        rigid: list[tuple[int, _Batch]] = []
        springs: list[tuple[int, _Batch]] = []
        for movement in OUT_OF_PLANE if planar else ():
            rigid.append((len(holders), _Batch(line.links(movement, np.arange(len(line.x)), 0.0))))
        for index, whole in enumerate(holders):
            for holder, length in pieces(line.member, whole):
                held = _is_rigid(line, holder)
                for batch in _restraints(line, holder) if held else [_springs(line, holder)]:
                    spread = batch._replace(length=batch.length * length)
                    (rigid if held else springs).append((index, spread))

        def each_link(values: list[Values], batches: list[tuple[int, _Batch]]) -> Floats:
            pairs = zip(values, batches, strict=True)
            return np.concatenate([[], *(v + np.zeros(len(b.links)) for v, (_, b) in pairs)])

        both = springs + rigid
        self._count = len(holders)
        self.owners = each_link([index for index, _ in both], both).astype(int)
        self._lengths = each_link([batch.length for _, batch in both], both)
        self.structure = BeamStructure(
            coordinates=line.x[:, None] * line.axes[0],
            beams=line.beams,
            springs=joined([batch.links for _, batch in springs]),
            spring_stiffness=each_link([batch.stiffness for _, batch in springs], springs),
            restraints=joined([batch.links for _, batch in rigid]),
            restraint_shares=each_link([batch.stiffness for _, batch in rigid], rigid),
        )

    def spring_factors(self, by_holder: Sequence[float]) -> Floats:
        return np.array(by_holder)[self.owners[: len(self.structure.springs)]]

    def per_length(self, spring_forces: Floats, reactions: Floats) -> Floats:
        """The force in each link, springs first; per length in a continuous holder."""
        return np.concatenate([spring_forces, reactions]) / self._lengths

    def forces(self, spring_forces: Floats, reactions: Floats) -> Floats:
        """The largest force in each holder."""
        largest = np.zeros(self._count + 1)
        np.maximum.at(largest, self.owners, abs(self.per_length(spring_forces, reactions)))
        return largest[:-1]


def _is_rigid(line: BeamLine, holder: Holder) -> bool:
    if isinstance(holder, Foundation):
        if any(holder.flexibility):
            return False
        power = _FOUNDATION_POWER[holder.resists]
    else:
        power = 3 if isinstance(holder, Panel) else _LENGTH_POWER.get(holder.movement, 1)
    section = line.cuts.section
    in_plane = isinstance(holder, Restraint) and holder.movement not in OUT_OF_PLANE
    rigidity = line.member.E * (section.Ix if in_plane else section.Iy).max()
    return bool(holder.stiffness * line.member.length**power > _AS_GOOD_AS_RIGID * rigidity)


def _springs(line: BeamLine, holder: Holder) -> _Batch:
    if isinstance(holder, Foundation):
        return _foundation_springs(line, holder)
    return _Batch(_discrete_links(line, holder), stiffness=holder.stiffness)


def _discrete_links(line: BeamLine, holder: Restraint | Panel) -> Links:
    if isinstance(holder, Panel):
        return _differences(
            line, np.unique(line.nodes_at([holder.start, holder.end])), holder.height
        )
    links = line.links(holder.movement, line.nodes_at([holder.at]), holder.height)
    if holder.movement == "warping" and not line.cuts.section.Cw.any():
        return joined([])  # nothing warps, and holding the rate of twist would stiffen the mesh
    return links


def _differences(line: BeamLine, nodes: Integers, height: Height) -> Links:
    """The change in lateral movement from each node to the next."""
    each = line.links("lateral", nodes, height)
    rows = each.rows[:, :FREEDOMS]
    arms = each.arms[:, :1]
    links = linear_links(
        np.column_stack([nodes[:-1], nodes[1:]]), np.hstack([-rows[:-1], rows[1:]])
    )
    return replace(links, arms=np.hstack([arms[:-1], arms[1:]]))


def _foundation_springs(line: BeamLine, holder: Foundation) -> _Batch:
    """One spring at each integration point."""
    beams = line.beams
    span = line.elements_between(holder.start, holder.end)
    f = beams.fields
    level = line.cuts.level(holder.height)
    if holder.resists == "twist":
        rows = f.twist
    elif holder.resists == "lateral":
        rows = f.w + level[..., None] * f.twist
    else:
        slope = derivative(level, beams.length)
        rows = f.w1 + level[..., None] * f.twist1 + slope[..., None] * f.twist
    own = 1 / holder.stiffness if holder.stiffness else math.inf
    added = np.interp(line.points[span], [holder.start, holder.end], holder.flexibility)
    nodes = np.repeat(beams.nodes[span], rows.shape[1], axis=0)
    links = linear_links(nodes, rows[span].reshape(-1, 2 * FREEDOMS))
    return _Batch(links, beams.weights[span].ravel(), (beams.weights[span] / (own + added)).ravel())


def _restraints(line: BeamLine, holder: Holder) -> Iterator[_Batch]:
    if not isinstance(holder, Foundation):
        # Rigid panels between two supports span as equal springs would.
        yield _Batch(
            _discrete_links(line, holder), stiffness=1 if isinstance(holder, Panel) else 1e6
        )
        return
    first, last = line.nodes_at([holder.start, holder.end])
    if first == last:
        return
    # A cubic is zero throughout when its value and its slope are zero at the nodes.
    nodes = np.arange(first, last + 1)
    tributary = np.convolve(np.diff(line.x[nodes]), [0.5, 0.5])
    twist = line.links("twist", nodes, 0.0)
    if holder.resists == "twist":
        yield _Batch(twist, tributary)
        yield _Batch(line.links("warping", nodes, 0.0), math.inf)
        return
    if holder.resists == "lateral":
        yield _Batch(line.links("lateral", nodes, holder.height), tributary)
    else:
        lengths = np.diff(line.x[nodes]) / line.cuts.plates.d.max()
        yield _Batch(_differences(line, nodes, holder.height), stiffness=0.5 / lengths)
    turn = line.links("minor-rotation", nodes, holder.height)
    slope = line.at_nodes(derivative(line.cuts.level(holder.height), line.beams.length))
    rows = turn.rows - slope[nodes, None] * twist.rows
    yield _Batch(linear_links(turn.nodes, rows), math.inf)
