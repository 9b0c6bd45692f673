"""The verdict's word, and the sentence that says what governs it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from bracing.report import gaps, wording
from bracing.report.wording import number, ratio
from bracing.results.findings import Cause, State, Verdict
from bracing.results.result import Result, Results, deciding, worst

_MOST_FAILURES = 4
_GOVERNS = 1.01  # a check that is used this much more than the load ratio's limit is named too


class Use(NamedTuple):
    """A separate check or a brace's strength, in one result."""

    utilization: float
    ok: bool
    name: str
    figures: str
    result: Result


def headline(results: Results) -> tuple[str, str]:
    verdict = results.verdict
    if not len(results):
        return verdict.upper(), _unfinished(results)
    worst = results.governing
    if verdict is Verdict.NONE and math.isnan(worst.load_ratio):
        word = verdict.upper() if worst.permitted else "NO VERDICT"
        return (
            word,
            f"{worst.method}{_under(worst)}: {worst.governs}. {_unfinished(results)}".strip(),
        )
    sentences = [_failing(results) if verdict is Verdict.NOT_ADEQUATE else _by_ratio(worst)]
    if verdict.adequate:
        sentences.append(_most_used(results))
    if results.model.design.basis == "nominal":
        sentences.append("The strengths are nominal, with no factors, and are not for design.")
    if results.gaps and verdict is not Verdict.NOT_ADEQUATE:
        missing = f"Not checked: {'; '.join(map(gaps.worded, results.gaps))}."
        sentences.insert(len(sentences) if verdict.adequate else 0, missing)
    sentences.insert(0 if verdict is Verdict.INCOMPLETE else len(sentences), _unfinished(results))
    return verdict.upper(), " ".join(filter(None, sentences))


def failures(result: Result) -> list[str]:
    """The separate checks that fail, in words."""
    return list(dict.fromkeys(use.name for use in _uses(result, geometric=True) if not use.ok))


def remedy(results: Results) -> str:
    """How to close the gaps in a verdict that they limit."""
    if results.verdict is Verdict.NOT_ADEQUATE:
        return ""
    historical = bool(len(results)) and results.governing.advisory
    states = (
        g.limit_state for g in results.gaps if not (historical and g.limit_state is State.STRENGTH)
    )
    remedies = gaps.REMEDIES if results.model.kind == "frame" else gaps.MEMBER_REMEDIES
    return " ".join(dict.fromkeys(remedies[state] for state in states))


def _under(result: Result) -> str:
    return f" under {result.combination}" if result.model.combination else ""


def _by_ratio(result: Result) -> str:
    if math.isnan(result.load_ratio):
        return ""
    source = f"by {result.method}{_under(result)}"
    text = f"Load ratio {ratio(result.load_ratio)} {source}: {result.governs}."
    if result.remedy:
        text += f" {result.remedy}"
    if result.load_ratio < 1 <= result.judged_ratio:
        text += (
            f" Chapter F tolerates that, so it is judged by inba's {ratio(result.judged_ratio)}."
        )
    return text


def _uses(result: Result, geometric: bool) -> Iterator[Use]:
    units = result.model.units
    for check in result.checks:
        if geometric or not check.geometric:
            figures = (
                f"{number(check.demand, 3)} / {number(check.capacity, 3)} {check.unit}".strip()
            )
            name = check.name + wording.where(check, units)
            yield Use(check.utilization, check.ok, name, f"{figures} ({check.clause})", result)
    for brace in result.braces:
        if brace.strength:
            unit = wording.brace_units(brace.type, result.model)[1]
            figures = f"{number(brace.required_strength, 3)} / {number(brace.strength, 3)} {unit}"
            name = f"strength of {brace.name}"
            yield Use(brace.utilization, bool(brace.strong_enough), name, figures, result)


def _failing(results: Results) -> str:
    """Whatever fails by most comes first, be it the load ratio or a separate check."""
    design = deciding(results)
    failed = [use for result in design for use in _uses(result, geometric=True) if not use.ok]
    failed.sort(key=lambda use: -use.utilization)
    rated = [result for result in design if not math.isnan(result.load_ratio)] or design
    lowest = worst([r for r in rated if r.adequate is False] or rated)
    # A chevron's load ratio is that of its worst check, which needs no second mention.
    least = lowest.judged_ratio
    by_ratio = 1 + 1e-6 if least >= 1 else (1 + 1e-6) / max(least, 1e-300)
    if failed and (failed[0].utilization > by_ratio or not least < 1):
        first = failed.pop(0)
        name = first.name[0].upper() + first.name[1:]
        text = f"{name} fails by {first.result.method}{_under(first.result)}: {first.figures}."
        failed = [use for use in failed if use.name != first.name]
        if least < 1:
            text += f" {_by_ratio(lowest)}"
    else:
        text = _by_ratio(lowest)
        if least >= 1 and lowest.stable:
            return f"{text} That is within the error of its mesh."
        if lowest.failure.cause is Cause.CHECK:
            return text
    if others := list(dict.fromkeys(use.name for use in failed)):
        more = "; and more" if len(others) > _MOST_FAILURES else ""
        text += f" Also fails: {'; '.join(others[:_MOST_FAILURES])}{more}."
    return text


def _most_used(results: Results) -> str:
    uses = [use for result in deciding(results) for use in _uses(result, geometric=False)]
    most = max(uses, key=lambda use: use.utilization, default=None)
    if most is None or most.utilization * results.governing.judged_ratio <= _GOVERNS:
        return ""
    return f"Nearer its limit is {most.name}: {most.figures}."


def _unfinished(results: Results) -> str:
    methods = list(dict.fromkeys(run.method for run in results.unfinished))
    return f"UNFINISHED: {', '.join(methods)}." if methods else ""
