"""The tables of `cyclic`."""

from bracing.model.units import MOMENT, SYSTEMS
from bracing.report.inputs import Table, cut_short
from bracing.report.wording import number
from bracing.results.cyclic import CyclicResult

_WORDS = {True: "yes", False: "NO", None: "–"}


def tables(results: list[CyclicResult], most: int) -> list[Table]:
    """The worst first."""
    units = SYSTEMS[results[0].model.units]
    results = sorted(results, key=lambda result: result.concern, reverse=True)
    moment = units.label(MOMENT)
    whole = [
        [
            r.combination,
            number(max((abs(point.shear) for point in r.history), default=None)),
            number(r.energy),
            number(r.residual_sway, 3),
            _WORDS[r.recenters],
        ]
        for r in results
    ]
    bases = [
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
    totals = [f"Largest shear, {units.force}", f"Energy lost, {moment}"]
    totals += [f"Residual sway, {units.length}", "Recenters"]
    each = [
        "Node",
        f"M0, {moment}",
        f"M1, {moment}",
        f"N, {units.force}",
        "Turn, mrad",
        "Recenters",
    ]
    title = cut_short("Self-centering bases", "the first {}", most, len(bases))
    both = [
        Table("The history of sway", ["Combination", *totals], whole),
        Table(title, ["Combination", *each], bases[:most]),
    ]
    if results[0].model.combination:
        return both
    return [table.without("Combination") for table in both]
