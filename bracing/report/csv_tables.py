"""Results as tables for a spreadsheet."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Iterator
from itertools import zip_longest
from typing import Any

from bracing.errors import InputError
from bracing.results.records import located
from bracing.results.result import Result

Row = dict[str, Any]


def table(results: Iterable[Result], name: str) -> bytes:
    results = list(results)
    rows = [
        {"method": result.method, "combination": result.combination} | row
        for result in results
        for row in TABLES[name](result)
    ]
    if not rows:
        methods = ", ".join(dict.fromkeys(result.method for result in results))
        raise InputError(f'table = "{name}": {methods} gave no rows; choose another --method.')
    return encoded(rows)


def encoded(rows: list[Row]) -> bytes:
    columns = list(dict.fromkeys(key for row in rows for key in row))
    writer = csv.writer(text := io.StringIO())
    writer.writerow(map(cell, columns))
    writer.writerows([cell(row.get(key)) for key in columns] for row in rows)
    return text.getvalue().encode("utf-8", "replace")


def cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and not math.isfinite(value):
        return "" if math.isnan(value) else str(value)
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def _results(result: Result) -> Iterator[Row]:
    own = {key: getattr(result, key) for key in ("load_ratio", "adequate", "governs")}
    own |= {
        key: getattr(result, key) for key in ("max_shear", "max_moment") if hasattr(result, key)
    }
    more = ("verdict", "utilization", "max_deflection", "critical_moment", "critical_axial")
    yield own | {"warnings": " ".join(result.warnings)} | {k: getattr(result, k) for k in more}


def _braces(result: Result) -> Iterator[Row]:
    keys = ["force", "share", "force_at_full_load", "appendix_6_force", "strength"]
    keys += ["strong_enough", "stiffness", "required_stiffness", "full", "connection_force"]
    for brace in result.braces:
        start, end = brace.at if isinstance(brace.at, tuple) else (brace.at, brace.at)
        place = {"name": brace.name, "type": brace.type, "from": start, "to": end}
        place |= {"member": brace.member} if brace.member else {}
        yield place | {key: getattr(brace, key) for key in keys}


def _stations(result: Result) -> Iterator[Row]:
    columns = {name: values for name, values in vars(result.stations).items() if values}
    for values in zip(*columns.values(), strict=True):
        yield dict(zip(columns, values, strict=True))


def _modes(result: Result) -> Iterator[Row]:
    keys = ("number", "load_ratio", "kind", "at", "description")
    return ({key: getattr(mode, key) for key in keys} for mode in result.modes)


def _path(result: Result) -> Iterator[Row]:
    if curves := result.curves:
        points = zip(curves.load_ratio, curves.lateral, curves.vertical, strict=True)
        for step, (load, lateral, vertical) in enumerate(points):
            yield {"step": step, "load_ratio": load, "lateral": lateral, "vertical": vertical}


def _checks(result: Result) -> Iterator[Row]:
    return (dict(vars(check)) for check in result.checks)


def _welds(result: Result) -> Iterator[Row]:
    keys = ("x", "normal", "shear", "demand", "strength")
    for found in getattr(result, "interfaces", ()):
        for values in zip_longest(*(getattr(found, key) for key in keys)):
            yield {"side": found.side} | dict(zip(keys, values, strict=True))


def _members(result: Result) -> Iterator[Row]:
    for member in result.members:
        own = {key: value for key, value in member._asdict().items() if key not in ("ratios", "K")}
        yield own | {f"K {source}": value for source, value in member.K}


def _stories(result: Result) -> Iterator[Row]:
    return (dict(vars(story)) for story in result.stories)


TABLES: dict[str, Callable[[Result], Iterator[Row]]] = {
    "results": _results,
    "braces": _braces,
    "stations": _stations,
    "modes": _modes,
    "path": _path,
    "checks": _checks,
    "welds": _welds,
    "members": _members,
    "stories": _stories,
    "history": lambda result: (row._asdict() for row in getattr(result, "history", ())),
    "reactions": lambda result: map(located, result.reactions),
    "displacements": lambda result: map(located, result.displacements),
}
