"""A study's report, and the table that a notebook shows."""

import datetime
import os
from collections import Counter

from matplotlib.figure import Figure

from bracing._version import __version__
from bracing.report import wording
from bracing.report.files import destination, write_whole
from bracing.report.html import embedded, templates
from bracing.report.inputs import Table
from bracing.report.style import picture
from bracing.studies.plan import PLANAR
from bracing.studies.report import plots, tables
from bracing.studies.result import Study

_MOST_ROWS = 500
_MOST_ERRORS = 50
_MOST_KEYS = 12


def notebook_table(study: Study) -> str:
    source = '{% from "table.html" import table %}{{ table(rows) }}'
    return templates().from_string(source).render(rows=tables.first_rows(study))


def write_report(study: Study, path: str | os.PathLike[str]) -> None:
    target = destination(path, ".html", ".htm")
    errors = [row for row in study if row["error"]]
    figures = [
        (key, embedded(picture(plots.overview(study, Figure(), (key,))), "image/svg+xml"))
        for key in plots.plotted(study)[:_MOST_KEYS]
    ]
    answers = [row for row in study if not row["error"]]
    listed = [
        tables.rows(study, errors[:_MOST_ERRORS], len(errors), "Rows that failed"),
        tables.rows(study, answers[:_MOST_ROWS], len(answers), "Results"),
    ]
    text = (
        templates()
        .get_template("study.html")
        .render(
            model=study.model,
            version=__version__,
            date=datetime.date.today().isoformat(),
            notices=_notices(study),
            summary=_summary(study),
            historical=any(row["method"] == "plastic" for row in study),
            figures=figures,
            tables=[table for table in listed if table.rows],
        )
    )
    write_whole(target, text.encode("utf-8", "replace"))


def _notices(study: Study) -> tuple[str, ...]:
    return (*study.notices, PLANAR) if getattr(study.model, "planar", False) else study.notices


def _summary(study: Study) -> Table:
    rows = []
    for method in dict.fromkeys(row["method"] for row in study):
        own = [row for row in study if row["method"] == method]
        ratios = [row["load_ratio"] for row in own if row["load_ratio"] is not None]
        counts = Counter("failed" if row["error"] else row["adequate"] for row in own)
        ends = [wording.ratio(pick(ratios)) if ratios else "–" for pick in (min, max)]
        rows.append([method, *ends, *(f"{counts[k]:,}" for k in (True, False, None, "failed"))])
    headers = [
        "Method",
        "Least ratio",
        "Largest",
        "Adequate",
        "Not adequate",
        "No verdict",
        "Failed",
    ]
    return Table("Rows by method", headers, rows)
