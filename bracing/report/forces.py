"""Reactions and deflections as tables, for the screen and for the report."""

import math
from collections.abc import Sequence

from bracing.model.chevron import Chevron
from bracing.model.frame import Frame
from bracing.model.schema import Model
from bracing.model.units import MOMENT, SYSTEMS
from bracing.report import wording
from bracing.report.inputs import Table
from bracing.report.wording import number
from bracing.results.findings import Cause
from bracing.results.records import Displacement, Reaction
from bracing.results.result import Result, Results, governing

_FORCES = ("FX", "FY", "FZ", "MX", "MY", "MZ")
_MOVEMENTS = ("DX", "DY", "DZ", "RX", "RY", "RZ")


def shown_method(results: Results) -> list[Result]:
    """Whose forces are shown: an elastic analysis if one was run, else the governing method."""
    solved = [result for result in results if result.reactions or result.displacements]
    plain = [result for result in solved if result.failure.cause is Cause.FORCES_ONLY]
    if not solved:
        return []
    method = plain[-1].method if plain else governing(solved).method
    return [result for result in solved if result.method == method]


def force_tables(results: Sequence[Result], most: int) -> list[Table]:
    """Of one method's results, with at most so many rows each."""
    if not results:
        return []
    return [_reactions(results, most), _deflections(results, most)]


def _reactions(results: Sequence[Result], most: int) -> Table:
    model = results[0].model
    units = SYSTEMS[model.units]
    pairs = [(result, row) for result in results for row in result.reactions]
    keys = [key for key in _FORCES if any(getattr(row, key) for _, row in pairs)]
    rows = [
        [*_combination(result), row.name, _place(row), *(number(getattr(row, k)) for k in keys)]
        for result, row in pairs[:most]
    ]
    headers = [f"{key}, {units.force if key[0] == 'F' else units.label(MOMENT)}" for key in keys]
    title = f"Reactions by {results[0].method}"
    if len(pairs) > most:
        title += f", the first {most} of {len(pairs)}"
    return Table(title, [*_heading(model), "Support", _place_heading(model), *headers], rows)


def _deflections(results: Sequence[Result], most: int) -> Table:
    """Under each combination, the node or station that moves most."""
    model = results[0].model
    unit = SYSTEMS[model.units].length
    farthest = [max(r.displacements, key=lambda d: math.hypot(d.DX, d.DY, d.DZ)) for r in results]
    keys = [key for key in _MOVEMENTS if any(getattr(row, key) for row in farthest)]
    rows = [
        [
            *_combination(result),
            number(result.max_deflection),
            _place(row),
            *(number(getattr(row, key)) for key in keys),
        ]
        for result, row in zip(results, farthest, strict=True)
    ]
    headers = [f"{key}, {unit if key[0] == 'D' else 'rad'}" for key in keys]
    which = "node" if model.kind == "frame" else "station"
    title = f"Deflections by {results[0].method}: the largest, and the {which} that moves most"
    return Table(
        title, [*_heading(model), f"Largest, {unit}", _place_heading(model), *headers], rows[:most]
    )


def _combination(result: Result) -> list[str]:
    return [result.combination] if result.model.combination else []


def _heading(model: Model | Frame | Chevron) -> list[str]:
    return ["Combination"] if model.combination else []


def _place_heading(model: Model | Frame | Chevron) -> str:
    return "Node" if model.kind == "frame" else f"At, {SYSTEMS[model.units].length}"


def _place(row: Reaction | Displacement) -> str:
    return row.node if row.node is not None else wording.position(row.at or 0.0)
