"""The one screen that `bracing check` prints: the verdict, then the worst of everything."""

import io
from collections import defaultdict

from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

from bracing.report import inputs, wording
from bracing.report.wording import number
from bracing.results.chevron import ChevronResults
from bracing.results.frame import FrameResults
from bracing.results.result import BraceCheck, Check, Result, Results

_STYLES = {True: "green", False: "bold red", None: "dim"}
_MOST_BRACES = 8


def screen(results: Results) -> RenderableType:
    word, sentence = wording.verdict(results)
    style = {True: "bold green", False: "bold red", None: "bold yellow"}[results.adequate]
    parts: list[RenderableType] = [
        Text.assemble((word, style), "  ", sentence),
        Text("; ".join(filter(None, [results.model.title, wording.basis(results)])), "dim"),
        "",
        _methods(results),
        *(Text(f"{method} does not apply: {reason}", "dim") for method, reason in results.skipped),
    ]
    parts += _shell_modes(results)
    if isinstance(results, ChevronResults):
        from bracing.report.chevron.text import details

        parts += details(results)
    elif isinstance(results, FrameResults):
        from bracing.report.frames import text

        parts += text.details(results)
    elif design := [result for result in results if result.adequate is not None]:
        if design[0].braces:
            parts += ["", *brace_summary(design)]
        if any(result.curves for result in design):
            parts += _load_deflection(results)
        unchecked = Text(f"Not checked: {'; '.join(wording.not_checked(results))}.", "dim")
        parts += ["", *_checks(design), unchecked]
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


def _methods(results: Results) -> Table:
    combined = bool(results.model.combination)
    table = plain_table("Method", *["Worst combination"] * combined, "Ratio", "Verdict", "Governs")
    for method in dict.fromkeys(result.method for result in results):
        worst = results[method]
        word = "–" if worst.adequate is None else wording.VERDICTS[worst.adequate]
        table.add_row(
            method,
            *[Text(worst.combination)] * combined,
            wording.ratio(worst.load_ratio),
            Text(word, _STYLES[worst.adequate]),
            worst.governs,
        )
    return table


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
    for name, braces in ranked[:_MOST_BRACES]:
        stiffest = max(braces, key=lambda brace: brace.required_stiffness)
        loaded = max(braces, key=wording.required_strength)
        rate, force = wording.brace_units(loaded.type, model)
        state = {True: "ok", False: "FAILS", None: "unrated"}[loaded.strong_enough]
        table.add_row(
            Text(name),
            f"{number(stiffest.required_stiffness, 3)} / {wording.provided(stiffest)} {rate}",
            "full" if all(brace.full for brace in braces) else "partial",
            f"{number(wording.required_strength(loaded), 3)} / {number(loaded.strength)} {force}",
            Text(state, _STYLES[loaded.strong_enough]),
        )
    full = all(result.bracing == "full" for result in design)
    heading = f"{wording.BRACING['full' if full else 'partial']} by Appendix 6"
    more = len(entries) - _MOST_BRACES
    rest = [Text(f"{more} more entries are in --report and --json.", "dim")] * (more > 0)
    if any(b.combined_ratio is not None for braces in entries.values() for b in braces):
        rest.append(Text("Lateral and torsional braces that meet are judged together.", "dim"))
    return [Text.assemble((heading, "bold"), " (largest required / provided)"), table, *rest]


def _load_deflection(results: Results) -> list[RenderableType]:
    """The brace forces by each method, the governing shapes, and why the methods differ."""
    followed = [results[method] for method in dict.fromkeys(r.method for r in results if r.curves)]
    parts: list[RenderableType] = []
    if names := list(dict.fromkeys(brace.name for brace in followed[0].braces))[:_MOST_BRACES]:
        table = plain_table(
            "Brace",
            "Appendix 6",
            *(wording.force_heading(r).replace(" ", "\n", 1) for r in followed),
            "Strength",
        )
        for name in names:
            own = [
                [b for r in results if r.method == m.method for b in r.braces if b.name == name]
                for m in followed
            ]
            unit = wording.brace_units(own[0][0].type, results.model)[1]
            table.add_row(
                Text(f"{name}, {unit}"),
                number(
                    max(b.appendix_6_force for r in results for b in r.braces if b.name == name), 3
                ),
                *(wording.force_and_share(max(braces, key=lambda b: b.force)) for braces in own),
                number(own[0][0].strength),
            )
        parts += [
            "",
            Text.assemble(("Largest brace forces", "bold"), " (share of the flange force)"),
            table,
        ]
    parts.append("")
    parts += [
        Text(f"Imperfection, {r.method}: {r.imperfections[0].description}.", "dim")
        for r in followed
    ]
    return parts + (["", Text(results.differences)] if results.differences else [])


def _checks(design: list[Result]) -> list[Text]:
    worst: dict[str, Check] = {}
    for check in sorted((c for r in design for c in r.checks), key=wording.utilization):
        if not check.ok or "F13" not in check.clause:
            worst[check.name] = check
    return check_lines(list(worst.values()), design[0].model.units)


def check_lines(checks: list[Check], units: str) -> list[Text]:
    return [
        Text.assemble(
            f"{c.name[0].upper()}{c.name[1:]} ({c.clause}): ",
            f"{number(c.demand, 3)} / {number(c.capacity, 3)} {c.unit}".rstrip(),
            f"{wording.where(c, units)}, ",
            ("ok" if c.ok else "FAILS", _STYLES[c.ok]),
        )
        for c in checks
    ]


def shown(table: inputs.Table) -> list[RenderableType]:
    grid = plain_table(*table.headers)
    for row in table.rows:
        grid.add_row(*(Text(cell, "bold red" * (cell == "FAILS")) for cell in row))
    return ["", Text(table.title, "bold"), grid]
