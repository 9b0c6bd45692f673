"""A frame's inputs and results as tables, for the screen and for the report."""

import math
from typing import Any

from pydantic import BaseModel

from bracing.model.frame import Frame
from bracing.model.units import MOMENT, SYSTEMS
from bracing.report.inputs import Table, cut_short, given
from bracing.report.wording import number, rounded_up
from bracing.results.records import MemberResult
from bracing.results.result import Result, Results

MOST_ROWS = 500


def unity(value: float) -> str:
    """Rounded up, so that 1.0004 never reads as 1.000."""
    return "–" if math.isnan(value) else f"{math.ceil(1000 * value - 1e-6) / 1000:.3f}"


def worst_members(results: list[Result]) -> dict[str, tuple[MemberResult, str]]:
    """Each member under the combination that uses it most."""
    found: dict[str, tuple[MemberResult, str]] = {}
    for result in results:
        for member in result.members:
            if member.name not in found or _rank(member) > _rank(found[member.name][0]):
                found[member.name] = member, result.combination
    return found


def _rank(member: MemberResult) -> tuple[float, float]:
    return 0.0 if math.isnan(member.unity) else member.unity, abs(member.axial)


def by_method(results: Results) -> dict[str, list[Result]]:
    found: dict[str, list[Result]] = {}
    for result in results:
        found.setdefault(result.method, []).append(result)
    return found


def unities(results: Results, most: int) -> Table:
    """By member and method, the most used first."""
    worst = {method: worst_members(own) for method, own in by_method(results).items()}
    worst = {
        method: own for method, own in worst.items() if any(m.unity >= 0 for m, _ in own.values())
    }
    used: dict[str, float] = {}
    for name, (member, _) in (item for own in worst.values() for item in own.items()):
        if member.unity >= 0:
            used[name] = max(used.get(name, 0.0), member.unity)
    names = sorted(used, key=lambda name: -round(used[name], 6))
    rows = [[name, *(unity(own[name][0].unity) for own in worst.values())] for name in names[:most]]
    title = cut_short("Unity by member and method", "the {} most used", most, len(names))
    return Table(title, ["Member", *worst], rows)


def members(results: list[Result], most: int) -> Table:
    """Of one method."""
    model = results[0].model
    found = worst_members(results)
    units = SYSTEMS[model.units]
    ranked = sorted(found.values(), key=lambda pair: _rank(pair[0]), reverse=True)
    noise = 1e-5 * max((max(abs(m.axial), m.max_shear) for m, _ in ranked), default=0.0)
    rows = [
        [
            m.name,
            name,
            number(m.axial * (abs(m.axial) > noise) + 0.0),
            number(m.max_moment),
            number(m.max_minor_moment),
            number(m.max_shear),
            unity(m.unity),
            m.governs or ("not checked" if results[0].judged else ""),
        ]
        for m, name in ranked[:most]
    ]
    headers = [
        "Member",
        "Combination",
        f"P, {units.force}",
        f"M, {units.label(MOMENT)}",
        "My",
        f"V, {units.force}",
        "Unity",
        "By",
    ]
    title = cut_short(f"Members by {results[0].method}", "the {} most used", most, len(ranked))
    table = Table(title, headers, rows)
    if not any(m.max_minor_moment for m, _ in ranked):
        table = table.without("My")
    return table if model.combination else table.without("Combination")


def stories(results: list[Result], most: int) -> Table:
    """Each story's largest values over the combinations; the most flexible, if there are many."""
    unit = SYSTEMS[results[0].model.units].length
    groups = dict[tuple[float, float, str], list[Any]]()
    for story in (story for result in results for story in result.stories):
        groups.setdefault((story.bottom, story.top, story.direction), []).append(story)
    kept = sorted(groups, key=lambda key: -max(story.drift_ratio for story in groups[key]))[:most]
    keys = ("drift", "drift_ratio", "B2", "B3", "stability_coefficient")
    rows = [
        [
            f"{number(bottom, 5)} to {number(top, 5)}",
            direction,
            *(
                number(max(abs(getattr(s, key)) for s in groups[bottom, top, direction]), 3)
                for key in keys
            ),
        ]
        for bottom, top, direction in sorted(kept, reverse=True)
    ]
    headers = [f"Story, {unit}", "Along", f"Drift, {unit}", "Drift ratio", "B2", "B3", "θ"]
    return Table(f"Stories by {results[0].method}, the largest of any combination", headers, rows)


def effective_lengths(results: list[Result], most: int) -> Table:
    sources = ("used", "chart", "story-stiffness", "story-buckling", "eigenvalue")
    rows = [
        [
            m.name,
            name,
            *(rounded_up(dict(m.K)[key], 3) if key in dict(m.K) else "–" for key in sources),
        ]
        for m, name in worst_members(results).values()
        if len(m.K) > 1
    ]
    return Table("K of the moment-frame columns", ["Member", "Combination", *sources], rows[:most])


def input_tables(model: Frame) -> list[Table]:
    """The file's own keys, as they were read, in its units."""
    found = []
    settings = [["planar", _text(model.planar)]]
    for table in ("steel", "design", "analysis", "imperfection"):
        own = getattr(model, table)
        settings += [
            [f"{table}.{key}", given(own, key, _text(value))]
            for key, value in own
            if value is not None
        ]
    settings += [[f"cyclic.{key}", _text(value)] for key, value in model.cyclic or ()]
    if motion := model.ground_motion:
        step, values = motion.record
        peak = max(map(abs, values))
        settings.append(
            ["ground_motion", f"{len(values):,} values at {step:g} s; peak {peak:.3g} g"]
        )
        keys = [
            key for key in ("file", "node", "scale", "damping") if getattr(motion, key) is not None
        ]
        settings += [[f"ground_motion.{key}", _text(getattr(motion, key))] for key in keys]
    for table in (
        "node",
        "member",
        "support",
        "brace",
        "stiffener",
        "hinge",
        "load",
        "combination",
    ):
        entries = [_given(entry) for entry in getattr(model, table)]
        keys = list(dict.fromkeys(key for entry in entries for key in entry))
        rows = [[entry.get(key, "") for key in keys] for entry in entries[:MOST_ROWS]]
        title = cut_short(f"{table.capitalize()}s", "the first {}", MOST_ROWS, len(entries))
        if rows:
            found.append(Table(title, keys, rows))
    return [Table("Settings", ["Key", "Value"], settings), *found]


def _given(entry: BaseModel) -> dict[str, str]:
    return {key.rstrip("_"): _text(value) for key, value in entry if key in entry.model_fields_set}


def _text(value: Any) -> str:
    if isinstance(value, BaseModel):
        return "{" + "; ".join(f"{key} {text}" for key, text in _given(value).items()) + "}"
    if isinstance(value, tuple):
        return ", ".join(
            " ".join(map(_text, v)) if isinstance(v, tuple) else _text(v) for v in value
        )
    return (
        f"{value:.6g}"
        if isinstance(value, float)
        else str(value).lower()
        if isinstance(value, bool)
        else str(value)
    )
