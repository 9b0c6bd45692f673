"""What the screen shows of a chevron, below the table of methods."""

from rich.console import RenderableType
from rich.text import Text

from bracing.report import text, wording
from bracing.report.chevron import tables
from bracing.report.chevron.differences import remedies
from bracing.report.inputs import Table
from bracing.report.wording import number
from bracing.results.chevron import chevron_results
from bracing.results.records import Check
from bracing.results.result import Results

_MOST_CHECKS = 6


def details(results: Results) -> list[RenderableType]:
    if not len(results):
        return []
    parts = [
        *text.shown(tables.demands(chevron_results(results))),
        *text.shown(tables.interfaces(chevron_results(results))),
    ]
    design = wording.with_checks(results)
    if braced := [result for result in design if result.braces]:
        parts += ["", *text.brace_summary(braced)]
    if checks := _worst_checks(results):
        parts += text.shown(checks)
    for sentence in filter(None, [remedies(results), results.differences]):
        parts += ["", Text(sentence)]
    return [*parts, ""] if design else parts


def _worst_checks(results: Results) -> Table | None:
    """Every one that fails, and the most used of the rest."""
    worst: dict[str, Check] = {}
    for result in results:
        for check in result.checks:
            name = f"{check.name} (shells)" if result.curves else check.name
            worst[name] = max(check, worst.get(name, check), key=lambda check: check.utilization)
    ranked = sorted(worst.items(), key=lambda item: -item[1].utilization)
    rows = [
        [
            name,
            check.clause,
            f"{number(check.demand, 3)} / {number(check.capacity, 3)} {check.unit}",
            "ok" if check.ok else "FAILS",
        ]
        for rank, (name, check) in enumerate(ranked)
        if rank < _MOST_CHECKS or not check.ok
    ]
    title = (
        f"The {len(rows)} most used of {len(ranked)} checks"
        if len(rows) < len(ranked)
        else "Checks"
    )
    return Table(title, ["Check", "Clause", "Required / available", ""], rows) if rows else None
