"""Chapter L: deflection against a share of the span, and drift against a share of the height."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bracing.analysis.cells import Cells, per_cells
from bracing.analysis.solution import Solution
from bracing.checks.spans import Piece, Span, runs_on, spans_of, split, stories_of
from bracing.checks.worst import Heading, check_at
from bracing.results.findings import State
from bracing.results.records import Check
from fem.arrays import Floats, Integers

_CANTILEVER = 2  # its span is twice its length, as in Table 1604.3 of the building code
_FREE_END = 0.05  # of the moment at the root
_MOST_FAILURES = 20


class Movement(NamedTuple):
    """`amount` at a (cell, point), in a span or a story of this `length`."""

    amount: float
    length: float
    point: tuple[int, int]


def deflection_checks(solution: Solution, limit: float) -> list[Check]:
    """`limit` is the span over the deflection allowed."""
    spans = spans_of(solution.cells)
    spans = spans + [own for span in spans for own in _between_carriers(solution, span)]
    spans += [own for span in spans for own in _as_cantilever(solution, span)]
    movements = (_deflection(solution, span) for span in spans)
    return _worst(solution, State.DEFLECTION, "Section L2", "span", list(movements), limit)


def drift_checks(solution: Solution, limit: float) -> list[Check]:
    """Of each column in each story. A member file is taken as a column."""
    movements = (_drift(solution, story) for story in stories_of(solution.cells))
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


def _between_carriers(solution: Solution, span: Span) -> Iterator[Span]:
    """Its parts between the joints that hold it back, as a girder does the beams on either side."""
    if span.cantilever or len(span.pieces) < 2:
        return
    carriers = set()
    for before, after in pairwise(span.pieces):
        _, moves, _ = _along(solution, [after])
        force = _end_shear(solution, before.reversed()) + _end_shear(solution, after)
        if force @ moves[0] < 0:
            carriers.add(after.first)
    if carriers:
        yield from map(Span, split(span.pieces, carriers))


def _end_shear(solution: Solution, piece: Piece) -> Floats:
    """The force across a piece that its first joint puts on it."""
    cell = piece.cells[0]
    shear = -solution.shear[cell, -1] if piece.backward else solution.shear[cell, 0]
    return shear * solution.cells.axes[cell, 1]


def _as_cantilever(solution: Solution, span: Span) -> Iterator[Span]:
    """The span again, if it bends as a cantilever: ever less toward a tip that does not carry it.

    Unless the beam ends there, its moment must fall to nothing, as at a hinge.
    A truss's chords are left out, since their moments are only secondary.
    """
    cells = solution.cells
    if span.cantilever or solution.structure.lines[span.pieces[0].line].upright:
        return
    for way in (span, span.reversed()):
        _, moves, index = _along(solution, way.pieces)
        moment = solution.moment.ravel()[index]
        size = abs(moment)
        falls = (np.diff(moment) * np.sign(moment[0]) <= 1e-6 * size[0]).all()
        falls &= size[-1] < _FREE_END * size[0] or not runs_on(cells, way.pieces[-1])
        bends = size[0] > abs(solution.axial.flat[index[0]]) * cells.section.ho.flat[index[0]]
        root, tip = moves[[0, -1], 1]
        # Its tip sinks if the top is stretched at the root, and rises if the bottom is.
        up = cells.axes[way.pieces[0].cells[0], 1, 1]
        if falls and bends and abs(tip) > abs(root) and (tip - root) * up * moment[0] > 0:
            yield way._replace(cantilever=True)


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
