"""What a frame's report holds."""

from typing import Any

from matplotlib.figure import Figure

from bracing.methods.table import SUMMARIES
from bracing.model.frame import Frame
from bracing.report import calculation
from bracing.report.frames import diagrams, tables
from bracing.report.frames.extras import EXTRAS
from bracing.report.frames.tables import MOST_ROWS
from bracing.results.result import Results


def contents(results: Results) -> dict[str, Any]:
    assert isinstance(results.model, Frame)
    methods = tables.by_method(results)
    overview = {
        "name": "All methods",
        "figures": [],
        "tables": [tables.unities(results, MOST_ROWS)],
    }
    chapters: list[dict[str, Any]] = [overview] if len(methods) > 1 else []
    for method, own in methods.items():
        worst: Any = results[method]
        found = [
            make(own, MOST_ROWS)
            for make in (tables.members, tables.stories, tables.effective_lengths)
            if not worst.service
        ]
        found += [calculation.separate_checks(worst), *calculation.brace_tables(worst)]
        drawn = worst is results.governing or (len(chapters) <= 1 and worst.members)
        figures = (
            [("The frame and its moments", diagrams.moments(worst, Figure()))] if drawn else []
        )
        if extra := EXTRAS.get(method):
            found = extra.tables(own, MOST_ROWS) + found
            figures.insert(0, (extra.caption, worst.plot(Figure())))
        chapters.append(
            {"name": method, "figures": figures, "tables": [t for t in found if t.rows]}
        )
    return {
        "remedies": "",
        "inputs": tables.input_tables(results.model),
        "chapters": chapters,
        "methods": {method: SUMMARIES[method] for method in methods},
    }
