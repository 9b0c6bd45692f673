"""A structure's spans and stories, over which its deflections and drifts are measured."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from bracing.analysis.cells import Cells, per_cells
from bracing.structure.line import Line, Role
from bracing.structure.structure import Structure
from fem.arrays import Floats, Integers

_STRAIGHT_ON = 0.866  # the cosine of 30°
_STEEP = 0.7  # the sine of 45°
_NEAR_LEVEL = 0.02  # of a column's length
_OUTSIDE = 1e-3  # of the structure's size


class Piece(NamedTuple):
    """A line between two neighboring joints, with its cells in order from the first."""

    line: int
    first: int
    second: int
    cells: Integers
    backward: bool = False

    def reversed(self) -> "Piece":
        return Piece(self.line, self.second, self.first, self.cells[::-1], not self.backward)


class Span(NamedTuple):
    """Pieces end to end. A `cantilever` is held at its start only."""

    pieces: list[Piece]
    cantilever: bool = False

    def reversed(self) -> "Span":
        return Span([piece.reversed() for piece in self.pieces[::-1]], self.cantilever)


@per_cells
def _pieces(cells: Cells) -> list[Piece]:
    """Ties are left out."""
    pieces = []
    for mesh in cells.lines:
        for (start, first), (end, second) in pairwise(mesh.line.joints):
            if mesh.line.role is not Role.TIE:
                own = mesh.elements.elements_between(start, end)
                numbers = mesh.cells.start + np.arange(own.start, own.stop)
                pieces.append(Piece(mesh.index, first, second, numbers))
    return pieces


def _runs(
    structure: Structure, pieces: list[Piece], in_plan: bool = False
) -> Iterator[list[Piece]]:
    """Chains of the pieces that run straight on; `in_plan`, over a ridge of any pitch too."""
    leaving: dict[int, list[tuple[int, Piece]]] = {}
    for number, piece in enumerate(pieces):
        for way in (piece, piece.reversed()):
            leaving.setdefault(way.first, []).append((number, way))
    used: set[int] = set()

    def heading(piece: Piece) -> Floats:
        return structure.lines[piece.line].axes[0] * (-1 if piece.backward else 1)

    def in_line(before: Floats, after: Floats) -> bool:
        if in_plan:
            before, after = (way[::2] / np.linalg.norm(way[::2]) for way in (before, after))
        return bool(before @ after >= _STRAIGHT_ON)

    def extended(run: list[Piece]) -> list[Piece]:
        while True:
            ways = [way for way in leaving[run[-1].second] if way[0] not in used]
            ways = [way for way in ways if in_line(heading(run[-1]), heading(way[1]))]
            if not ways:
                return run
            best = max(ways, key=lambda way: heading(way[1]) @ heading(run[-1]))
            used.add(best[0])
            run.append(best[1])

    for number, piece in enumerate(pieces):
        if number not in used:
            used.add(number)
            before = extended([piece.reversed()])[1:]
            yield extended([*(way.reversed() for way in before[::-1]), piece])


def _over_steps(
    structure: Structure, runs: list[list[Piece]], steps: list[Piece]
) -> list[list[Piece]]:
    """Longer runs, through upright pieces that stand on nothing, as at a step or a clerestory."""
    plan = structure.coordinates[:, ::2]

    def heading(run: list[Piece]) -> Floats:
        reach = plan[run[-1].second] - plan[run[0].first]
        return reach / (np.linalg.norm(reach) or 1.0)

    distinct = {(run[0].first, run[-1].second): run for run in runs}.values()
    starting: dict[int, list[list[Piece]]] = {}
    for run in (way for own in distinct for way in (own, Span(own).reversed().pieces)):
        starting.setdefault(run[0].first, []).append(run)
    climbs: dict[int, list[Piece]] = {}
    for step in (way for piece in steps for way in (piece, piece.reversed())):
        climbs.setdefault(step.first, []).append(step)

    longer = {}
    waiting = [run for own in starting.values() for run in own]
    for run in waiting:
        for step in climbs.get(run[-1].second, ()):
            for onward in starting.get(step.second, ()):
                ends = (run[0].first, onward[-1].second)
                if heading(run) @ heading(onward) >= _STRAIGHT_ON and ends not in longer:
                    longer[ends] = [*run, step, *onward]
                    waiting.append(longer[ends])
    return list(longer.values())


def runs_on(cells: Cells, piece: Piece) -> bool:
    """Whether the beam carries straight on beyond the piece's second joint."""
    lines = cells.structure.lines
    ahead = lines[piece.line].axes[0] * (-1 if piece.backward else 1)
    for index, x, _ in cells.structure.meeting[piece.second]:
        cosine = lines[index].axes[0] @ ahead
        if (cosine >= _STRAIGHT_ON and x < lines[index].joints[-1][0]) or (
            cosine <= -_STRAIGHT_ON and x > 0
        ):
            return True
    return False


def split(run: list[Piece], joints: set[int]) -> Iterator[list[Piece]]:
    start = 0
    for end, piece in enumerate(run, 1):
        if piece.second in joints or end == len(run):
            yield run[start:end]
            start = end


@per_cells
def spans_of(cells: Cells) -> list[Span]:
    """Between rigid supports and the columns on them; any supports; any columns; and any joints.

    A joint may or may not carry a beam, so all four are tried. Between joints that carry nothing
    the ratio is the smaller, so no harm is done.
    """
    structure = cells.structure
    pieces = _pieces(cells)
    carried = _supported(structure)
    firm = _supported(structure, math.inf)
    columns = [p for p in pieces if structure.lines[p.line].upright]
    y = structure.coordinates[:, 1]
    rising = sorted(
        (p if y[p.first] < y[p.second] else p.reversed() for p in columns), key=lambda p: y[p.first]
    )
    for column in rising:
        for joints in (carried, firm):
            if column.first in joints:
                joints.add(column.second)
    beams = [p for p in pieces if _is_beam(structure.lines[p.line])]
    tips = _tips(structure, pieces)
    overhanging = _overhanging(structure, carried)
    spans = []
    levels = (firm, carried, carried | {p.second for p in rising}, set(range(len(y))))
    steps = [piece for piece in rising if piece.first not in carried]
    runs = [*_runs(structure, beams), *_runs(structure, beams, in_plan=True)]
    runs += _over_steps(structure, runs, steps)
    parts = {
        tuple((piece.line, *sorted(piece[1:3])) for piece in part): part
        for run in runs
        for joints in levels
        for part in split(run, joints)
    }
    for part in parts.values():
        if all(structure.lines[piece.line].upright for piece in part):
            continue
        span = Span(part)
        if part[0].first in tips | overhanging and part[-1].second not in tips:
            span = span.reversed()
        root = span.pieces[0].first
        end = span.pieces[-1].second
        if end not in tips:
            spans.append(span)
        if end in tips or (end in overhanging and root not in overhanging):
            spans.append(span._replace(cantilever=True))
    # A column bows between its joints. Its sway is drift, unless it is all that there is.
    checked = [piece for piece in rising if structure.lines[piece.line].check]
    free = tips - {support.joint for support in structure.supports}
    spans += [Span([piece]) for piece in checked if piece.second not in free]
    spans += [Span(post) for post in _jogged_posts(structure, pieces)]
    return spans or [Span([piece], cantilever=True) for piece in checked]


def _jogged_posts(structure: Structure, pieces: list[Piece]) -> Iterator[list[Piece]]:
    """Unbranched chains that rise from one support to another, such as a cranked wind post."""
    supported = {support.joint for support in structure.supports}
    leaving: dict[int, list[Piece]] = {}
    for way in (way for piece in pieces for way in (piece, piece.reversed())):
        leaving.setdefault(way.first, []).append(way)
    for chain in ([way] for joint in sorted(supported) for way in leaving.get(joint, ())):
        while (joint := chain[-1].second) not in supported and len(leaving[joint]) == 2:
            back = (chain[-1].line, chain[-1].first)
            chain.append(next(way for way in leaving[joint] if (way.line, way.second) != back))
        reach = structure.coordinates[joint] - structure.coordinates[chain[0].first]
        if joint in supported and len(chain) > 1 and reach[1] > _STEEP * np.linalg.norm(reach):
            yield chain


def _overhanging(structure: Structure, carried: set[int]) -> set[int]:
    """The joints that lie, in plan, outside the outline of the `carried` ones that they lead to."""
    neighbors: list[set[int]] = [set() for _ in structure.joints]
    for line in structure.lines:
        for (_, first), (_, second) in pairwise(line.joints):
            neighbors[first].add(second)
            neighbors[second].add(first)
    plan = (structure.coordinates - structure.coordinates[0])[:, ::2] / structure.size
    points = np.column_stack([plan, np.ones(len(plan))])
    overhanging: set[int] = set()
    left = set(range(len(plan))) - carried
    while left:
        group = [left.pop()]
        for joint in group:
            group += neighbors[joint] & left
            left -= neighbors[joint]
        if holds := sorted(carried & set().union(*(neighbors[joint] for joint in group))):
            outline = np.unique(points[holds], axis=0).T
            # A place inside is a weighted mean of those that hold it.
            overhanging.update(j for j in group if nnls(outline, points[j])[1] > _OUTSIDE)
    return overhanging


def _is_beam(line: Line) -> bool:
    return line.check and not line.upright


def _supported(structure: Structure, least: float = 0.0) -> set[int]:
    """The joints that a support at least so stiff holds up."""
    joints = set()
    for line in structure.lines:
        for hold, number in zip(line.supports, line.support_numbers, strict=True):
            if hold.stiffness and hold.stiffness >= least and abs(line.direction(hold)[1]) > 0.5:
                joints.add(structure.supports[number].joint)
    return joints


def _tips(structure: Structure, pieces: list[Piece]) -> set[int]:
    """The joints that nothing holds up or down but one piece."""
    ends = np.bincount([joint for p in pieces for joint in (p.first, p.second)])
    alone = (
        joint for joint in np.flatnonzero(ends == 1).tolist() if len(structure.meeting[joint]) == 1
    )
    return set(alone) - _supported(structure)


@per_cells
def stories_of(cells: Cells) -> list[list[Piece]]:
    structure = cells.structure
    if not structure.nodes:
        return [[piece] for piece in _pieces(cells)]
    columns = [piece for piece in _pieces(cells) if structure.lines[piece.line].upright]
    if not columns:  # it stands on sloping legs
        columns = [p for p in _pieces(cells) if abs(structure.lines[p.line].axes[0, 1]) > _STEEP]
    y = structure.coordinates[:, 1]
    floors = set(range(len(y)))
    if structure.levels is not None and columns:
        near = _NEAR_LEVEL * min(structure.lines[piece.line].length for piece in columns)
        floors = set(
            np.flatnonzero(abs(y[:, None] - structure.levels).min(axis=1) <= near).tolist()
        )
    return [story for run in _runs(structure, columns) for story in split(run, floors)]
