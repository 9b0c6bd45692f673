"""Supports and braces as springs and restraints on a line of beams."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fem.arrays import FREEDOMS, Floats, Integers, Values
from fem.beam.element import Beams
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
# Of a force that several rigid links could take, one at a point takes nearly all.
POINT_SHARE = 1e6
_LENGTH_POWER = {"axial": 3, "vertical": 3, "lateral": 3, "warping": -1}
_FOUNDATION_POWER = {"lateral": 4, "shear": 2, "twist": 2}


class Batch(NamedTuple):
    """Links of one holder, each standing for a `length` of it (1 if it is not continuous).

    Rigid links have a `stiffness` too: it only shares out the forces of redundant ones.
    `owner` is the holder's number, or -1 for links that belong to none.
    """

    links: Links
    length: Values = 1.0
    stiffness: Values = 1.0
    rigid: bool = True
    owner: int = -1


def batches(line: BeamLine, holder: Holder, owner: int) -> Iterator[Batch]:
    """The links that stand for one support, brace, panel or run."""
    for piece, length in pieces(line.member, holder):
        rigid = _is_rigid(line, piece)
        for batch in _restraints(line, piece) if rigid else [_springs(line, piece)]:
            yield batch._replace(length=batch.length * length, rigid=rigid, owner=owner)


class HeldBeams:
    """The structure that beams and the links of `count` holders make."""

    def __init__(
        self, coordinates: Floats, beams: Beams, links: Sequence[Batch], count: int
    ) -> None:
        springs = [batch for batch in links if not batch.rigid]
        rigid = [batch for batch in links if batch.rigid]

        def each_link(name: str, group: list[Batch]) -> Floats:
            values = (getattr(batch, name) + np.zeros(len(batch.links)) for batch in group)
            return np.concatenate([[], *values])

        self._count = count
        self.owners = each_link("owner", springs + rigid).astype(int) % (count + 1)
        self._lengths = each_link("length", springs + rigid)
        self.structure = BeamStructure(
            coordinates=coordinates,
            beams=beams,
            springs=joined([batch.links for batch in springs]),
            spring_stiffness=each_link("stiffness", springs),
            restraints=joined([batch.links for batch in rigid]),
            restraint_shares=each_link("stiffness", rigid),
        )

    def spring_factors(self, by_holder: Sequence[float], others: float) -> Floats:
        """A factor for each spring, from one for each holder and one for the rest."""
        return np.array([*by_holder, others])[self.owners[: len(self.structure.springs)]]

    def totals(self, spring_forces: Floats, reactions: Floats) -> Floats:
        """The sum of the forces that each holder applies to the beams."""
        forces = np.concatenate([spring_forces, reactions])
        return np.bincount(self.owners, forces, self._count + 1)[:-1].astype(float)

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


def _springs(line: BeamLine, holder: Holder) -> Batch:
    if isinstance(holder, Foundation):
        return (_at_nodes if holder.nodal else _foundation_springs)(line, holder)
    return Batch(_discrete_links(line, holder), stiffness=holder.stiffness)


def _discrete_links(line: BeamLine, holder: Restraint | Panel) -> Links:
    if isinstance(holder, Panel):
        return _differences(
            line, np.unique(line.nodes_at([holder.start, holder.end])), holder.height
        )
    nodes = line.nodes_at([holder.at])
    if holder.direction is not None:
        return line.links_along(holder.direction, nodes, holder.height)
    links = line.links(holder.movement, nodes, holder.height)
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


def _foundation_springs(line: BeamLine, holder: Foundation) -> Batch:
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
    nodes = np.repeat(beams.nodes[span], rows.shape[1], axis=0)
    links = linear_links(nodes, rows[span].reshape(-1, 2 * FREEDOMS))
    weights = beams.weights[span]
    return Batch(links, weights.ravel(), (weights * _rate(holder, line.points[span])).ravel())


def _rate(holder: Foundation, x: Floats) -> Floats:
    own = 1 / holder.stiffness if holder.stiffness else math.inf
    return 1 / (own + np.interp(x, [holder.start, holder.end], holder.flexibility))


def _at_nodes(line: BeamLine, holder: Foundation, rigid: bool = False) -> Batch:
    """One link at each node, or a panel over each element."""
    first, last = line.nodes_at([holder.start, holder.end])
    if first == last:
        return Batch(joined([]))
    nodes = np.arange(first, last + 1)
    x = line.x[nodes]
    if holder.resists == "shear":
        rate = line.cuts.plates.d.max() / 2 if rigid else _rate(holder, x[1:])
        return Batch(_differences(line, nodes, holder.height), stiffness=rate / np.diff(x))
    tributary = np.convolve(np.diff(x), [0.5, 0.5])
    links = line.links(holder.resists, nodes, holder.height)
    return Batch(links, tributary, 1.0 if rigid else tributary * _rate(holder, x))


def _restraints(line: BeamLine, holder: Holder) -> Iterator[Batch]:
    if not isinstance(holder, Foundation):
        # Rigid panels between two supports span as equal springs would.
        yield Batch(
            _discrete_links(line, holder), stiffness=1 if isinstance(holder, Panel) else POINT_SHARE
        )
        return
    yield _at_nodes(line, holder, rigid=True)
    first, last = line.nodes_at([holder.start, holder.end])
    if first == last or holder.nodal:
        return
    # A cubic is zero throughout when its value and its slope are zero at the nodes.
    nodes = np.arange(first, last + 1)
    if holder.resists == "twist":
        yield Batch(line.links("warping", nodes, 0.0), math.inf)
        return
    twist = line.links("twist", nodes, 0.0)
    turn = line.links("minor-rotation", nodes, holder.height)
    slope = line.at_nodes(derivative(line.cuts.level(holder.height), line.beams.length))
    rows = turn.rows - slope[nodes, None] * twist.rows
    yield Batch(linear_links(turn.nodes, rows), math.inf)
