"""The one screen that `bracing check` prints: the verdict, then the worst of everything."""

import io
from collections import defaultdict
from typing import Any

from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

from bracing.checks.verdict import gathered
from bracing.report import forces, gaps, inputs, wording
from bracing.report.by_hand import worst_hand_value
from bracing.report.headline import headline, remedy
from bracing.report.wording import number
from bracing.results.findings import Cause, State, Verdict
from bracing.results.records import BraceCheck, Check
from bracing.results.result import Result, Results

_STYLES = {True: "green", False: "bold red", None: "dim"}
_VERDICT_STYLES = {Verdict.ADEQUATE: "bold green", Verdict.NOT_ADEQUATE: "bold red"}
_WORTH_A_LINE = 0.5  # of a check of Section J10; the report has them all
_MOST_BRACES = 8
_MOST_REACTIONS = 40


def screen(results: Results, with_forces: bool = False) -> RenderableType:
    """The reactions and deflections are shown if asked for, or if a method gives nothing else."""
    word, sentence = headline(results)
    parts: list[RenderableType] = [
        Text.assemble((word, _VERDICT_STYLES.get(results.verdict, "bold yellow")), "  ", sentence),
        Text("; ".join(filter(None, [results.model.title, wording.basis(results)])), "dim"),
    ]
    if advice := remedy(results):
        parts.append(Text(advice))
    parts += ["", _methods(results)]
    parts += [
        Text(f"{method} does not apply: {reason}", "dim") for method, reason in results.skipped
    ]
    parts += [Text(wording.unfinished(run, results.model), "yellow") for run in results.unfinished]
    parts += [*_critical_forces(results), *_shell_modes(results)]
    if by_hand := worst_hand_value(results):
        parts.append(Text(by_hand))
    design = wording.with_checks(results)
    if results.model.kind == "chevron":
        from bracing.report.chevron.text import details

        parts += details(results)
    else:
        from bracing.report.frames import text

        parts += text.details(results)
        if braced := [result for result in design if result.braces]:
            parts += ["", *brace_summary(braced)]
        if results.model.kind == "member" and any(result.curves for result in design):
            parts += _load_deflection(results)
        if lines := _checks(design):
            parts += ["", *lines]
    if with_forces or any(r.failure.cause is Cause.FORCES_ONLY for r in results):
        for table in forces.force_tables(forces.shown_method(results), _MOST_REACTIONS):
            parts += shown(table)
    if design and results.unchecked:
        parts.append(Text(f"Not checked: {'; '.join(gaps.not_checked(results))}.", "dim"))
    return Group(*parts)


def plain_text(results: Results) -> str:
    console = Console(file=(text := io.StringIO()), width=100, force_jupyter=False, no_color=True)
    console.print(screen(results))
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())


def plain_table(*headers: str) -> Table:
    table = Table(box=None, pad_edge=False, header_style="bold")
    for header in headers:
        table.add_column(header, overflow="fold")
    return table


def shown(table: inputs.Table) -> list[RenderableType]:
    grid = plain_table(*table.headers)
    for row in table.rows:
        grid.add_row(*(Text(cell, "bold red" if cell == "FAILS" else "") for cell in row))
    return ["", Text(table.title, "bold"), grid]


def _methods(results: Results) -> Table:
    combination = ["Worst combination"] if results.model.combination else []
    table = plain_table("Method", *combination, "Ratio", "Verdict", "Governs")
    for method in dict.fromkeys(result.method for result in results):
        worst = results[method]
        verdict = gathered(results.model, [r for r in results if r.method == method]).verdict
        word = "–" if verdict is Verdict.NONE else verdict.value
        cells = [Text(worst.combination)] if combination else []
        cells += [Text(wording.ratio(worst.load_ratio)), Text(word, _STYLES[verdict.adequate])]
        table.add_row(method, *cells, Text(worst.governs))
    return table


def _critical_forces(results: Results) -> list[RenderableType]:
    """Of an elastic run that stands alone; beside a design method they would only distract."""
    if not len(results) or wording.with_checks(results):
        return []
    text = wording.critical_forces(results.governing)
    return ["", Text(text)] if text else []


def _shell_modes(results: Results) -> list[RenderableType]:
    """Of each kind the lowest, unless no other method was run."""
    if not any(result.method == "shell-buckling" and result.modes for result in results):
        return []
    modes = results["shell-buckling"].modes
    table = plain_table("Shell mode", "Ratio", "Kind", "Shape")
    if any(result.method != "shell-buckling" for result in results):
        modes = tuple({mode.kind: mode for mode in reversed(modes)}.values())
    for mode in sorted(modes, key=lambda mode: mode.number):
        table.add_row(str(mode.number), wording.ratio(mode.load_ratio), mode.kind, mode.description)
    return ["", table]


def brace_summary(design: list[Result]) -> list[RenderableType]:
    model = design[0].model
    entries: dict[str, list[BraceCheck]] = defaultdict(list)
    for brace in (brace for result in design for brace in result.braces):
        entries[brace.name].append(brace)
    table = plain_table("Brace", "Stiffness", "Bracing", "Strength", "")
    ranked = sorted(entries.items(), key=lambda e: all(b.strong_enough is not False for b in e[1]))
    notes = []
    for name, braces in ranked[:_MOST_BRACES]:
        stiffest = max(braces, key=lambda brace: brace.required_stiffness)
        loaded = max(braces, key=lambda brace: brace.required_strength)
        rate, force = wording.brace_units(loaded.type, model)
        state = {True: "ok", False: "FAILS", None: "unrated"}[loaded.strong_enough]
        partial = [brace for brace in braces if not brace.full]
        table.add_row(
            Text(name),
            f"{number(stiffest.required_stiffness, 3)} / {wording.provided(stiffest)} {rate}",
            "partial" if partial else "full",
            f"{number(loaded.required_strength, 3)} / {number(loaded.strength)} {force}",
            Text(state, _STYLES[loaded.strong_enough]),
        )
        if partial:
            notes.append(f"Partial, {name}: {wording.why_partial(partial, model)}.")
    if len(entries) > _MOST_BRACES:
        notes.append(f"{len(entries) - _MOST_BRACES} more entries are in --report and --json.")
    if any(b.full and b.combined_ratio for braces in entries.values() for b in braces):
        notes.append("Lateral and torsional braces that meet are judged together.")
    full = all(result.bracing == "full" for result in design)
    heading = f"{wording.BRACING['full' if full else 'partial']} by Appendix 6"
    title = Text.assemble((heading, "bold"), " (largest required / provided)")
    return [title, table, Text(" ".join(notes), "dim")] if notes else [title, table]


def _load_deflection(results: Results) -> list[RenderableType]:
    """The brace forces by each method, the governing shapes, and why the methods differ."""
    followed = [results[method] for method in dict.fromkeys(r.method for r in results if r.curves)]
    parts: list[RenderableType] = []
    if names := list(dict.fromkeys(brace.name for brace in followed[0].braces))[:_MOST_BRACES]:
        headings = (wording.force_heading(result).replace(" ", "\n", 1) for result in followed)
        table = plain_table("Brace", "Appendix 6", *headings, "Strength")
        for name in names:
            by_method = [
                [b for r in results if r.method == m.method for b in r.braces if b.name == name]
                for m in followed
            ]
            first = by_method[0][0]
            by_rule = max(b.appendix_6_force for r in results for b in r.braces if b.name == name)
            table.add_row(
                Text(f"{name}, {wording.brace_units(first.type, results.model)[1]}"),
                number(by_rule, 3),
                *(wording.force_and_share(max(own, key=lambda b: b.force)) for own in by_method),
                number(first.strength),
            )
        title = Text.assemble(("Largest brace forces", "bold"), " (share of the flange force)")
        parts += ["", title, table]
    parts.append("")
    for result in followed:
        parts.append(
            Text(f"Imperfection, {result.method}: {result.imperfections[0].description}.", "dim")
        )
    if results.differences:
        parts += ["", Text(results.differences)]
    return parts


def _checks(design: list[Result]) -> list[Text]:
    """Of each kind the most used, and every one that fails; a proportion only if it fails."""
    worst: dict[Any, Check] = {}
    for check in sorted((c for r in design for c in r.checks), key=lambda c: c.utilization):
        if not check.ok:
            worst[check.name] = check
        elif check.limit_state is State.CONCENTRATED and not check.geometric:
            if check.utilization > _WORTH_A_LINE:
                worst[check.limit_state] = check
        elif not check.geometric:
            worst[check.clause if check.member else check.name] = check
    return [
        Text.assemble(
            f"{c.name[0].upper()}{c.name[1:]} ({c.clause}): ",
            f"{number(c.demand, 3)} / {number(c.capacity, 3)} {c.unit}".rstrip(),
            f"{wording.where(c, design[0].model.units)}, ",
            ("ok" if c.ok else "FAILS", _STYLES[c.ok]),
            f"; {c.note}" if c.limit_state is State.CONCENTRATED and not c.ok else "",
        )
        for c in worst.values()
    ]
