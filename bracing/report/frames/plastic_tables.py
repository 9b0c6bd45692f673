"""The tables of `plastic`."""

import math

import numpy as np

from bracing.model.units import MOMENT, SYSTEMS
from bracing.report import wording
from bracing.report.frames.tables import worst_members
from bracing.report.inputs import Table
from bracing.report.wording import number
from bracing.results.plastic import PlasticResult

# Nobody reads a section in feet or meters.
_SMALL = {"in": (1, "in"), "ft": (12, "in"), "mm": (1, "mm"), "m": (1000, "mm")}


def tables(results: list[PlasticResult], most: int) -> list[Table]:
    return [make(results, most) for make in (_hinges, _needs, _bent, _joints)]


def _cell(value: float) -> str:
    return "–" if math.isnan(value) or not value else number(value, 3)


def _hinges(results: list[PlasticResult], most: int) -> Table:
    worst = min(results, key=lambda r: r.load_ratio)
    units = SYSTEMS[results[0].model.units]
    rows = [
        [h.member, number(h.at), f"{h.rotation:.2f}", number(h.moment), number(h.axial)]
        for h in worst.hinges[:most]
    ]
    headers = [f"At, {units.length}", "Turn", f"M, {units.label(MOMENT)}", f"P, {units.force}"]
    return Table(f"Hinges by {wording.subject(worst)} (historical)", ["Member", *headers], rows)


def _needs(results: list[PlasticResult], most: int) -> Table:
    """Under each member's governing combination."""
    needs = {(need.name, r.combination): need for r in results for need in r.needs}
    worst = [pair for pair in worst_members(list(results)).values() if pair[0].unity >= 0]
    rows = []
    length = SYSTEMS[results[0].model.units].length
    scale, unit = _SMALL[length]
    for member, combination in sorted(worst, key=lambda pair: -pair[0].unity)[:most]:
        n = needs[member.name, combination]
        sizes = (n.least_Z * scale**3, n.least_area * scale**2, n.longest_unbraced)
        rows.append([n.name, n.role, *map(_cell, sizes), n.lightest or "–"])
    headers = [
        "Member",
        "As a",
        f"Z, {unit}³",
        f"A, {unit}²",
        f"Lb at hinges, {length}",
        "Lightest",
    ]
    return Table("What members need in their worst combinations (historical)", headers, rows)


def _bent(results: list[PlasticResult], most: int) -> Table:
    worst = max(results, key=lambda r: max((abs(s.rotation) for s in r.bent), default=0.0))
    units = SYSTEMS[worst.model.units]
    rows = []
    for s in sorted(sorted(worst.bent, key=lambda s: -abs(s.rotation))[:most], reverse=True):
        turns = (s.rotation, s.chord, s.girder, s.brace, s.second_order_rotation)
        place = f"{number(s.bottom, 5)} to {number(s.top, 5)}"
        rows.append([place, number(s.shear), *(f"{round(1e5 * t, 0) + 0.0:.0f}" for t in turns)])
    headers = [f"Story, {units.length}", f"Shear, {units.force}", "10⁵R", "Chord", "Girder"]
    title = f"The bent by {wording.subject(worst)}, with 0.004 of its load as shear (historical)"
    return Table(title, [*headers, "Brace", "10⁵R, P-Δ converged"], rows)


def _joints(results: list[PlasticResult], most: int) -> Table:
    worst: dict[str, np.ndarray] = {}
    for joint in (joint for result in results for joint in result.joints):
        worst[joint.node] = np.maximum(worst.get(joint.node, 0.0), joint[1:])
    scale, unit = _SMALL[SYSTEMS[results[0].model.units].length]
    rows = [
        [node, _cell(v[0] * scale**2), "yes" if v[1] else "no", _cell(v[2] * scale)]
        for node, v in worst.items()
    ]
    headers = ["Node", f"Stiffener pair, {unit}²", "At tension flange", f"Doubler, {unit}"]
    return Table("Joints that need reinforcing (historical)", headers, rows[:most])
