"""What a chevron's report holds."""

from typing import Any

from matplotlib.figure import Figure

from bracing.methods.table import CHEVRON_METHODS
from bracing.report import calculation
from bracing.report.chevron import diagrams, tables
from bracing.report.chevron.differences import remedies
from bracing.results.chevron import ChevronResult, chevron_results
from bracing.results.result import Results
from bracing.structure.chevron.geometry import Connection


def contents(results: Results) -> dict[str, Any]:
    cases: dict[str, list[ChevronResult]] = {results.governing.combination: []}
    for result in chevron_results(results):
        cases.setdefault(result.combination, []).append(result)
    joint = Connection(chevron_results(results)[0].model)
    return {
        "remedies": remedies(results),
        "inputs": [*tables.input_tables(joint), tables.brace_forces(results)],
        "chapters": [_chapter(name, own) for name, own in cases.items()],
        "methods": {result.method: CHEVRON_METHODS[result.method] for result in results},
    }


def _chapter(name: str, results: list[ChevronResult]) -> dict[str, Any]:
    caption = "The connection, the beam's diagrams, and the welds' demand against their strength"
    figures = [(caption, diagrams.overview(results, Figure()))]
    figures += [("The shells' path", diagrams.path(r, Figure())) for r in results if r.curves]
    own = [
        tables.demands(results),
        tables.interfaces(results),
        *calculation.shell_modes([*results]),
    ]
    hand = [result for result in results if not result.shell]
    for result in results:
        checks = calculation.separate_checks(result)
        if hand and result is hand[0] and len(hand) > 1:  # the rest are those of the other
            checks = checks._replace(
                rows=[
                    row
                    for row, check in zip(checks.rows, result.checks, strict=True)
                    if check not in hand[1].checks
                ]
            )
        if checks.rows:
            own.append(checks._replace(title=f"Checks by {result.method}"))
    own += calculation.brace_tables(hand[-1]) if hand else []
    return {"name": name, "figures": figures, "tables": own, "results": results}
