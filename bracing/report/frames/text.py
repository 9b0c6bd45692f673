"""What the screen shows of the members and stories, below the table of methods."""

from rich.console import RenderableType

from bracing.report import text
from bracing.report.frames import tables
from bracing.report.frames.extras import EXTRAS
from bracing.results.result import Results

_MEMBERS = 10
_STORIES = 6


def details(results: Results) -> list[RenderableType]:
    """A member file has them only for the methods that are a frame's."""
    methods = {name: own for name, own in tables.by_method(results).items() if not own[0].service}
    if results.model.kind == "member":
        methods = {name: own for name, own in methods.items() if own[0].shapes}
    if not methods:
        return []
    first = next(iter(methods.values()))
    shown = [tables.members(first, _MEMBERS)]
    if len(methods) > 1 and len((compared := tables.unities(results, _MEMBERS)).headers) > 2:
        shown.append(compared)
    shown += [
        tables.stories(first, _STORIES),
        tables.effective_lengths(methods.get("elm", []), _STORIES),
    ]
    for method in methods.keys() & EXTRAS:
        shown += EXTRAS[method].tables(methods[method], _MEMBERS)
    return [part for table in shown if table.rows for part in text.shown(table)]
