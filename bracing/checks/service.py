"""Chapter L: deflection against a share of the span, and drift against a share of the height."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bracing.analysis.cells import Cells, per_cells
from bracing.analysis.solution import Solution
from bracing.checks.worst import Heading, check_at
from bracing.results.findings import State
from bracing.results.records import Check
from bracing.structure.line import Line, Role
from bracing.structure.structure import Structure
from fem.arrays import Floats, Integers

_STRAIGHT_ON = 0.866  # a kink of less than 30°, as at a ridge, ends no span
_CANTILEVER = 2  # its span is twice its length, as in Table 1604.3 of the building code
_MOST_FAILURES = 20
_NEAR_LEVEL = 0.02  # of a column's length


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


class Movement(NamedTuple):
    """`amount` at a (cell, point), in a span or a story of this `length`."""

    amount: float
    length: float
    point: tuple[int, int]


def deflection_checks(solution: Solution, limit: float) -> list[Check]:
    """`limit` is the span over the deflection allowed."""
    movements = (_deflection(solution, span) for span in _spans(solution.cells))
    return _worst(solution, State.DEFLECTION, "Section L2", "span", list(movements), limit)


def drift_checks(solution: Solution, limit: float) -> list[Check]:
    """Of each column in each story. A member file is taken as a column."""
    movements = (_drift(solution, story) for story in _stories(solution.cells))
    return _worst(solution, State.DRIFT, "Section L3", "height", list(movements), limit)


def _worst(
    solution: Solution, state: State, clause: str, of: str, movements: list[Movement], limit: float
) -> list[Check]:
    """The worst of all, and of each other member that fails."""
    structure = solution.structure
    heading = Heading(state, state.value, clause, structure.units.length)
    checks: dict[str, Check] = {}
    for amount, length, point in sorted(movements, key=lambda m: -round(m.amount / m.length, 12)):
        if len(checks) == _MOST_FAILURES or (checks and amount <= length / limit):
            break
        place = solution.cells.place(point)
        note = f"{of}/{limit:g}, with a {of} of {length:.5g}"
        checks.setdefault(
            place.member, check_at(structure, heading, place, amount, length / limit, note)
        )
    return list(checks.values())


def _along(solution: Solution, pieces: list[Piece]) -> tuple[Floats, Floats, Integers]:
    """The places and the translations of all their points in order, with each one's index."""
    cells = solution.cells
    count = cells.x.shape[1]
    order = np.arange(count)
    index = np.concatenate(
        [
            (p.cells[:, None] * count + (order[::-1] if p.backward else order)).ravel()
            for p in pieces
        ]
    )
    cell = index // count
    origins = _origins(cells)[cells.line_of[cell]]
    places = origins + cells.x.ravel()[index, None] * cells.axes[cell, 0]
    return places, solution.movements.reshape(-1, 6)[index, :3], index


@per_cells
def _origins(cells: Cells) -> Floats:
    return cells.structure.by_line(lambda line: line.origin)


def _deflection(solution: Solution, span: Span) -> Movement:
    """Across the span: from the line between its ends, or from a cantilever's support."""
    places, moves, index = _along(solution, span.pieces)
    chord = places[-1] - places[0]
    length = float(np.linalg.norm(chord))
    moves = moves - moves[0]
    if not span.cantilever:
        moves = moves - np.outer((places - places[0]) @ chord / length**2, moves[-1])
    across = np.linalg.norm(moves - np.outer(moves @ chord / length**2, chord), axis=1)
    point = divmod(int(index[across.argmax()]), solution.cells.x.shape[1])
    return Movement(float(across.max()), length * (_CANTILEVER if span.cantilever else 1), point)


def _drift(solution: Solution, story: list[Piece]) -> Movement:
    places, moves, index = _along(solution, story)
    structure = solution.structure
    up = np.array([0.0, 1.0, 0.0]) if structure.nodes else structure.line.axes[0]
    sway = moves[-1] - moves[0]
    point = divmod(int(index[-1]), solution.cells.x.shape[1])
    height = float(abs((places[-1] - places[0]) @ up))
    return Movement(float(np.linalg.norm(sway - (sway @ up) * up)), height, point)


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


def _runs(structure: Structure, pieces: list[Piece]) -> Iterator[list[Piece]]:
    """Chains of the pieces that run straight on from one another."""
    leaving: dict[int, list[tuple[int, Piece]]] = {}
    for number, piece in enumerate(pieces):
        for way in (piece, piece.reversed()):
            leaving.setdefault(way.first, []).append((number, way))
    used: set[int] = set()

    def heading(piece: Piece) -> Floats:
        return structure.lines[piece.line].axes[0] * (-1 if piece.backward else 1)

    def extended(run: list[Piece]) -> list[Piece]:
        while True:
            ways = [way for way in leaving[run[-1].second] if way[0] not in used]
            best = max(ways, key=lambda way: heading(way[1]) @ heading(run[-1]), default=None)
            if best is None or heading(best[1]) @ heading(run[-1]) < _STRAIGHT_ON:
                return run
            used.add(best[0])
            run.append(best[1])

    for number, piece in enumerate(pieces):
        if number not in used:
            used.add(number)
            before = extended([piece.reversed()])[1:]
            yield extended([*(way.reversed() for way in before[::-1]), piece])


def _split(run: list[Piece], joints: set[int]) -> Iterator[list[Piece]]:
    start = 0
    for end, piece in enumerate(run, 1):
        if piece.second in joints or end == len(run):
            yield run[start:end]
            start = end


@per_cells
def _spans(cells: Cells) -> list[Span]:
    """Between supports and grounded columns, between any columns below, and between any joints.

    A joint may or may not carry a beam, so all three are tried. Between joints that carry nothing
    the ratio is the smaller, so no harm is done.
    """
    structure = cells.structure
    pieces = _pieces(cells)
    carried = _supported(structure)
    columns = [p for p in pieces if structure.lines[p.line].upright]
    y = structure.coordinates[:, 1]
    rising = sorted(
        (p if y[p.first] < y[p.second] else p.reversed() for p in columns), key=lambda p: y[p.first]
    )
    for column in rising:
        if column.first in carried:
            carried.add(column.second)
    beams = [p for p in pieces if _is_beam(structure.lines[p.line])]
    tips = _tips(structure, pieces)
    spans = []
    for run in _runs(structure, beams):
        for joints in (carried, carried | {p.second for p in rising}, set(range(len(y)))):
            for part in _split(run, joints):
                if part[0].first in tips:
                    part = [piece.reversed() for piece in part[::-1]]
                spans.append(Span(part, part[-1].second in tips))
    # A column bows between its joints; its sway is drift.
    bowing = (p for p in rising if structure.lines[p.line].check and p.second not in tips)
    return spans + [Span([piece]) for piece in bowing]


def _is_beam(line: Line) -> bool:
    return line.check and not line.upright


def _supported(structure: Structure) -> set[int]:
    """The joints that a support holds up."""
    joints = set()
    for line in structure.lines:
        for hold, number in zip(line.supports, line.support_numbers, strict=True):
            if hold.stiffness and abs(line.direction(hold)[1]) > 0.5:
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
def _stories(cells: Cells) -> list[list[Piece]]:
    structure = cells.structure
    if not structure.nodes:
        return [[piece] for piece in _pieces(cells)]
    columns = [piece for piece in _pieces(cells) if structure.lines[piece.line].upright]
    y = structure.coordinates[:, 1]
    floors = set(range(len(y)))
    if structure.levels is not None and columns:
        near = _NEAR_LEVEL * min(structure.lines[piece.line].length for piece in columns)
        floors = set(
            np.flatnonzero(abs(y[:, None] - structure.levels).min(axis=1) <= near).tolist()
        )
    return [story for run in _runs(structure, columns) for story in _split(run, floors)]
