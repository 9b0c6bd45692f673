"""The tables of `cyclic` and `response-history`. The worst combination comes first."""

from collections.abc import Sequence

from bracing.model.units import MOMENT, SYSTEMS
from bracing.report.inputs import Table, cut_short
from bracing.report.wording import number
from bracing.results.cyclic import CyclicResult
from bracing.results.shaken import ShakenResult

_WORDS = {True: "yes", False: "NO", None: "–"}


def tables(results: list[CyclicResult], most: int) -> list[Table]:
    units = SYSTEMS[results[0].model.units]
    results = sorted(results, key=lambda result: result.concern, reverse=True)
    rows = [
        [
            r.combination,
            number(max((abs(point.shear) for point in r.history), default=None)),
            number(r.energy),
            number(r.residual_sway, 3),
            _WORDS[r.recenters],
        ]
        for r in results
    ]
    headers = [f"Largest shear, {units.force}", f"Energy lost, {units.label(MOMENT)}"]
    headers += [f"Residual sway, {units.length}", "Recenters"]
    return _with_bases(Table("The history of sway", ["Combination", *headers], rows), results, most)


def shaken(results: list[ShakenResult], most: int) -> list[Table]:
    units = SYSTEMS[results[0].model.units]
    results = sorted(results, key=lambda result: result.concern, reverse=True)
    rows = [
        [
            r.combination,
            number(r.period, 3),
            number(r.peak_sway, 3),
            number(r.residual_sway, 3),
            number(max(map(abs, r.history.shear), default=None)),
            number(max(r.energy_balance.input, default=None)),
            f"{r.energy_error:.2%}" if r.history else "–",
        ]
        for r in results
    ]
    headers = ["Period, s", f"Peak sway, {units.length}", f"Residual, {units.length}"]
    headers += [f"Shear, {units.force}", f"Input, {units.label(MOMENT)}", "Unbalanced"]
    title = f"The response at {results[0].node}"
    return _with_bases(Table(title, ["Combination", *headers], rows), results, most)


def _with_bases(
    whole: Table, results: Sequence[CyclicResult | ShakenResult], most: int
) -> list[Table]:
    units = SYSTEMS[results[0].model.units]
    moment = units.label(MOMENT)
    rows = [
        [
            r.combination,
            base.node,
            number(base.M0),
            number(base.M1),
            f"{number(min(base.axial))} to {number(max(base.axial))}",
            number(1000 * max(map(abs, base.rotation)) * base.opens, 3),
            _WORDS[base.recenters and (None if r.recenters is None else True)],
        ]
        for r in results
        for base in sorted(r.bases, key=lambda base: base.recenters)
    ]
    headers = ["Node", f"M0, {moment}", f"M1, {moment}", f"N, {units.force}", "Turn, mrad"]
    title = cut_short("Self-centering bases", "the first {}", most, len(rows))
    both = [whole, Table(title, ["Combination", *headers, "Recenters"], rows[:most])]
    if results[0].model.combination:
        return both
    return [table.without("Combination") for table in both]
