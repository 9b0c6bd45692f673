"""The calculation report, and the table that a notebook shows."""

import base64
import datetime
import os
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from bracing._version import __version__
from bracing.methods.table import SUMMARIES
from bracing.report import calculation, forces, gaps, wording
from bracing.report.by_hand import worst_hand_value
from bracing.report.drawing import member_structure
from bracing.report.files import destination, write_whole
from bracing.report.frames import tables as frame_tables
from bracing.report.frames.extras import EXTRAS
from bracing.report.frames.tables import MOST_ROWS
from bracing.report.headline import failures, headline, remedy
from bracing.report.inputs import Table, input_tables
from bracing.report.notices import all_warnings
from bracing.report.snapshot import NoRendering, snapshot
from bracing.results.result import Result, Results, governing

_MOST_DIAGRAMS = 8


def notebook_table(results: Results) -> str:
    return templates().get_template("summary.html").render(results=results)


def write_report(results: Results, path: str | os.PathLike[str]) -> None:
    target = destination(path, ".html", ".htm")
    shapes, no_picture = _shapes(results)
    text = (
        templates()
        .get_template("report.html")
        .render(
            results=results,
            model=results.model,
            version=__version__,
            date=datetime.date.today().isoformat(),
            shapes=shapes,
            no_picture=no_picture,
            **_contents(results),
        )
    )
    write_whole(target, text.encode("utf-8"))


def _contents(results: Results) -> dict[str, Any]:
    from matplotlib.figure import Figure

    from bracing.report.chevron import html as chevron
    from bracing.report.distorted import most_distorted, section_figure
    from bracing.report.frames import html as frame
    from bracing.report.style import picture

    if results.model.kind == "chevron":
        found = chevron.contents(results)
    elif results.model.kind == "frame":
        found = frame.contents(results)
    else:
        found = {"remedies": "", "inputs": input_tables(member_structure(results.model))}
        found["chapters"] = _chapters(results)
        found["methods"] = {result.method: SUMMARIES[result.method] for result in results}
    found["forces"] = forces.force_tables(forces.shown_method(results), MOST_ROWS)
    for chapter in found["chapters"]:
        own = [result for result in results if result.combination == chapter["name"]]
        if results.model.kind == "frame" and chapter["figures"] and (bent := most_distorted(own)):
            chapter["figures"].append(
                ("The most distorted section", section_figure(bent, Figure()))
            )
        drawn = ((caption, picture(figure)) for caption, figure in chapter["figures"])
        chapter["figures"] = [(text, embedded(svg, "image/svg+xml")) for text, svg in drawn]
    return found


def _shapes(results: Results) -> tuple[list[tuple[Result, str]], str]:
    """Pictures of the governing shape and of the shells' failed one; or why there are none."""
    shells = [result for result in results if result.shell and result.curves]
    shown = [results.governing]
    if results.model.kind != "chevron" and not shown[0].modes:
        shown = [results[r.method] for r in wording.with_checks(results) if r.modes][-1:]
    if shells and not any(results.governing is result for result in shells):
        shown.append(results[shells[0].method])
    try:
        return [(r, embedded(snapshot(r), "image/png")) for r in shown if r.modes], ""
    except NoRendering as reason:
        return [], str(reason)


def _chapters(results: Results) -> list[dict[str, object]]:
    """One for each combination, the worst first."""
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result.combination, []).append(result)
    worst = {name: governing(group) for name, group in groups.items()}
    order = sorted(groups, key=lambda name: (bool(worst[name].adequate), worst[name].load_ratio))
    chapters = []
    for rank, name in enumerate(order):
        chapter: dict[str, object] = {"name": name, "results": groups[name], "checked": None}
        chapter["modes"] = [*calculation.shell_modes(groups[name]), *_frame_tables(groups[name])]
        chapter["figures"] = _figures(groups[name]) if rank < _MOST_DIAGRAMS else []
        if design := wording.with_checks(groups[name]):
            # The second-order forces, unless only the first-order ones fail a check.
            checked = min(design, key=lambda r: (not failures(r), r.method != "inba"))
            chapter |= {
                "checked": checked,
                "tables": [
                    *calculation.critical_section(design),
                    calculation.separate_checks(checked),
                    *calculation.load_deflection(design),
                ],
                "braces": calculation.brace_tables(checked),
            }
        chapters.append(chapter)
    return chapters


def _frame_tables(results: list[Result]) -> list[Table]:
    """Of the methods that take a member file as a frame."""
    found = []
    for result in results:
        if result.shapes and not result.service:
            found.append(frame_tables.members([result], MOST_ROWS))
            if extra := EXTRAS.get(result.method):
                found += extra.tables([result], MOST_ROWS)
    return [table for table in found if table.rows]


def _figures(results: list[Result]) -> list[tuple[str, Any]]:
    """Each picture of one combination, with what it shows."""
    from matplotlib.figure import Figure

    from bracing.report import curves
    from bracing.report.diagrams import overview

    if not (solved := [result for result in results if result.stations.x]):
        return []
    figures = [("Elevation, forces and buckled shapes", overview(solved, Figure()))]
    if followed := [result for result in results if result.curves]:
        caption = "Paths of the governing shapes, with the buckling methods' load ratios"
        figures.append((caption, curves.paths(results, Figure())))
        figures += [
            (f"The governing imperfections of {r.method}", curves.imperfections(r, Figure()))
            for r in followed
        ]
    return figures


def embedded(content: bytes, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


@cache
def templates() -> Environment:
    loader = PackageLoader("bracing.report", "templates")
    environment = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "wording": wording,
        "headline": headline,
        "hand_value": worst_hand_value,
        "failures": failures,
        "remedy": remedy,
        "all_warnings": all_warnings,
        "not_checked": gaps.not_checked,
    }
    return environment
