"""Picking the few checks worth showing from a demand and a capacity at every point."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bracing.analysis.cells import Cells, peak
from bracing.results.findings import State
from bracing.results.records import Check
from bracing.structure.line import Place
from bracing.structure.structure import Structure
from fem.arrays import Flags, Floats, Values

_MOST_FAILURES = 20  # of one check; the members' table has the rest


class Heading(NamedTuple):
    state: State
    name: str
    clause: str
    unit: str = ""
    geometric: bool = False


def worst_checks(
    cells: Cells,
    heading: Heading,
    demand: Floats,
    capacity: Values,
    where: Flags,
    note: Callable[[tuple[int, ...]], str] | str = "",
) -> list[Check]:
    """The worst point of the worst line, and of each other line that fails.

    Only the cells marked in `where` count. `note` may be a function of the point.
    """
    if not where.any():
        return []
    limit = np.broadcast_to(capacity, demand.shape)
    ratio = np.where(where, abs(demand) / limit, -1.0)
    by_line = cells.by_line(ratio)
    ranked = np.argsort(-np.round(by_line, 9), kind="stable")[:_MOST_FAILURES].tolist()
    checks = []
    for line in [ranked[0], *(line for line in ranked[1:] if by_line[line] > 1)]:
        span = cells.lines[line].cells
        cell, at = peak(ratio[span])
        point = (span.start + cell, at)
        place = cells.place(point)
        checks.append(
            check_at(
                cells.structure,
                heading,
                place,
                demand[point],
                limit[point],
                note if isinstance(note, str) else note(point),
            )
        )
    return checks


def check_at(
    structure: Structure, heading: Heading, place: Place, demand: float, capacity: float, note: str
) -> Check:
    """In a frame, a check's name ends with its member's."""
    member = place.member if structure.nodes else ""
    name = f"{heading.name} in {member}" if member else heading.name
    figures = (place.at, demand, capacity, heading.unit, note)
    return Check.of(
        heading.state, name, heading.clause, *figures, member=member, geometric=heading.geometric
    )
