"""What the screen shows of a frame, below the table of methods."""

from rich.console import RenderableType
from rich.text import Text

from bracing.report import text, wording
from bracing.report.frames import tables
from bracing.report.frames.extras import EXTRAS
from bracing.results.frame import FrameResults

_MEMBERS = 10
_STORIES = 6


def details(results: FrameResults) -> list[RenderableType]:
    methods = tables.by_method(results)
    parts = list[RenderableType]()
    first = next(iter(methods.values()))
    compared = tables.unities(results, _MEMBERS)
    shown = [tables.members(first, _MEMBERS), *[compared] * (len(compared.headers) > 2)]
    shown += [
        tables.stories(first, _STORIES),
        tables.effective_lengths(methods.get("elm", []), _STORIES),
    ]
    for method in (method for method in methods if method in EXTRAS):
        shown += EXTRAS[method].tables(methods[method], _MEMBERS)
    for table in shown:
        parts += text.shown(table) if table.rows else []
    if design := [result for result in results if result.adequate is not None]:
        if braced := [result for result in design if result.braces]:
            parts += ["", *text.brace_summary(braced)]
        checks = sorted(
            (c for r in design for c in r.checks), key=wording.utilization, reverse=True
        )
        worst = {check.clause: check for check in reversed(checks)}
        parts += ["", *text.check_lines(list(worst.values()), results.model.units)]
        parts.append(Text(f"Not checked: {'; '.join(wording.not_checked(results))}.", "dim"))
    return parts
