"""The verdict, of one result and of them all. It is made nowhere else."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from bracing.aisc.basis import BASES
from bracing.model.chevron import Chevron
from bracing.model.frame import Frame
from bracing.model.schema import Model
from bracing.results.findings import Gap, State, Unfinished, Verdict
from bracing.results.result import Result, Results, deciding

# A search stops a hair below its root, which must not fail an exact design.
_EXACT = 1 - 1e-6

_Result = TypeVar("_Result", bound=Result)


def judged(result: _Result, mesh_error: float = 0.0, anything_checked: bool = True) -> _Result:
    """A design method's result, with its verdict.

    `mesh_error` is the share of the load ratio that is not to be trusted. A load ratio of NaN is
    one that the analysis did not reach. Nominal strengths get no verdict.
    """
    if BASES[result.model.design.basis].nominal:
        return result
    fails = (
        not result.stable
        or result.judged_ratio * (1 - mesh_error) < _EXACT
        or not all(check.ok for check in result.checks)
        or any(brace.strong_enough is False for brace in result.braces)
    )
    if not (fails or anything_checked):
        return result
    return replace(result, verdict=_verdict(fails, math.isnan(result.load_ratio), result.gaps))


def gathered(
    model: Model | Frame | Chevron,
    results: Sequence[Result],
    skipped: Sequence[tuple[str, str]] = (),
    unfinished: Sequence[Unfinished] = (),
    design_unfinished: bool = False,
    unrated: Sequence[str] = (),
) -> Results:
    """The results, with the verdict of them all.

    `design_unfinished` says that a design method is among the `unfinished`. `unrated` names the
    members for which every design method was skipped.
    """
    design = deciding(results)
    unchecked = _left_by_all(design)
    if unrated and all(result.service for result in design):
        unchecked = [Gap(State.STRENGTH, tuple(unrated), limits=True)]
    verdict = Verdict.NONE
    if BASES[model.design.basis].nominal:
        unchecked = []
    elif design or unchecked or design_unfinished:
        fails = any(result.verdict is Verdict.NOT_ADEQUATE for result in design)
        # A combination that no method judged is as open as one that did not finish.
        unjudged = {result.combination for result in results} - {r.combination for r in design}
        is_open = design_unfinished or bool(design and unjudged)
        verdict = _verdict(fails, is_open, [gap for gap in unchecked if gap.limits])
    return Results(
        model, tuple(results), tuple(skipped), tuple(unfinished), verdict, tuple(unchecked)
    )


def _verdict(fails: bool, unfinished: bool, gaps: Sequence[Gap]) -> Verdict:
    if fails:
        return Verdict.NOT_ADEQUATE
    if unfinished or any(gap.limit_state is not State.OUT_OF_PLANE for gap in gaps):
        return Verdict.INCOMPLETE
    return Verdict.IN_PLANE if gaps else Verdict.ADEQUATE


def _left_by_all(results: Sequence[Result]) -> list[Gap]:
    """What, under some combination, none of the methods covered."""
    by_combination: dict[str, list[dict[State, Gap]]] = defaultdict(list)
    for result in results:
        by_combination[result.combination].append({g.limit_state: g for g in result.unchecked})
    left: dict[State, Gap] = {}
    for first, *others in by_combination.values():
        for state, gap in first.items():
            if not all(state in other for other in others):
                continue
            shared = set(gap.members).intersection(*(other[state].members for other in others))
            if gap.members and not shared:
                continue
            earlier = left[state].members if state in left else ()
            names = dict.fromkeys([*earlier, *(name for name in gap.members if name in shared)])
            left[state] = gap._replace(members=tuple(names))
    return sorted(left.values(), key=lambda gap: list(State).index(gap.limit_state))
