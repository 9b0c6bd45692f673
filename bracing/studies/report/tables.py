"""A study's rows in words."""

from typing import Any

from bracing.model.tables import shown
from bracing.report import wording
from bracing.report.inputs import Table
from bracing.studies.result import Row, Study

_ON_SCREEN = 30


def label(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else shown(value)


def rows(study: Study, chosen: list[Row], count: int, title: str) -> Table:
    """Of the first of `count` rows, without the columns that are empty in them."""
    keys = study.header[: study.header.index("method")]
    cells = {
        name: [label(row[name]) if name in keys else _cell(name, row[name]) for row in chosen]
        for name in study.header
        if name != "warnings"
    }
    cells = {name: column for name, column in cells.items() if any(column)}
    if set(cells.get("combination", ())) <= {"default", ""}:
        cells.pop("combination", None)
    title += f", the first {len(chosen):,} of {count:,}" * (len(chosen) < count)
    return Table(title, list(cells), [list(row) for row in zip(*cells.values(), strict=True)])


def first_rows(study: Study) -> Table:
    return rows(study, study[:_ON_SCREEN], len(study), "Rows")


def plain_text(study: Study) -> str:
    table = first_rows(study)
    lines = [table.headers, *table.rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        [table.title, *("  ".join(map(str.ljust, own, widths)).rstrip() for own in lines)]
    )


def _cell(name: str, value: Any) -> str:
    if isinstance(value, float):
        return wording.ratio(value) if name == "load_ratio" else wording.number(value, 3)
    if isinstance(value, bool):
        return "adequate" if value else "not adequate"
    return label(value)
