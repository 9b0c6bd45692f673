"""`dm`, `elm`, `fom` and `iam`: the checks under the applied loads, and the frame's load ratio."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from bracing.aisc.compression import tau_b
from bracing.analysis.analyses import Analyses
from bracing.analysis.frames import stories as story
from bracing.analysis.frames.lengths import spinning
from bracing.analysis.frames.mesh import FrameMesh, with_forces
from bracing.analysis.solution import Solution
from bracing.checks.members import MemberStrengths
from bracing.checks.worst import Heading, check_at
from bracing.methods.frame_design import effective_length
from bracing.methods.frame_design.backing import SPREAD, backing
from bracing.methods.frame_design.load_ratio import (
    ANY_SWAY,
    Checked,
    Fallen,
    Reached,
    applied_trials,
    least_ratio,
    trial,
)
from bracing.methods.frame_design.recipes import (
    RECIPES,
    Analyzed,
    Direct,
    EffectiveLength,
    Recipe,
    prepared,
)
from bracing.methods.member_table import member_rows, most_used
from bracing.methods.pipeline import Outcome
from bracing.methods.requirements import require_strengths
from bracing.results.findings import Cause, Failure, Notice, Remark, State
from bracing.results.records import Check, MemberResult, Story
from bracing.results.result import Result
from bracing.structure.line import Place
from fem.arrays import Flags
from fem.errors import Unstable
from fem.frame.equilibrium import soft_mode

_MOST_SPINNING = 20
_FREE_TO_TWIST = Heading(State.OUT_OF_PLANE, "twist at an end", "Section F1(b)", geometric=True)


def member_strengths(analyses: Analyses, in_plane: bool = False) -> MemberStrengths:
    key = (MemberStrengths, in_plane)
    if key not in analyses.shared:
        require_strengths(analyses.frame.cells)
        analyses.shared[key] = MemberStrengths(analyses.frame, in_plane)
    return analyses.shared[key]


def solve(method: str, analyses: Analyses, combination: str) -> Outcome:
    structure = analyses.structure
    recipe, objection = _recipe(method, analyses, combination)
    trials = applied_trials(recipe)
    limit = None if objection else least_ratio(recipe, trials)
    fallen = [run for run in trials if isinstance(run, Fallen)]
    result = Result(
        method=method,
        combination=combination,
        load_ratio=math.nan,
        failure=objection or Failure(Cause.FORCES_ONLY),
        model=structure.model,
        permitted=not objection,
        stable=not fallen,
        elements=len(analyses.frame.elements),
    )
    solution = None
    if not fallen:
        stood = [run for run in trials if isinstance(run, Checked)]
        result, solution = _under_applied_loads(result, recipe, stood)
    if limit is None:
        return Outcome(result, solution, judged=False)

    result = _at_limit(result, recipe, limit)
    if fallen:
        failure = Failure.of(Cause.UNSTABLE, reason=fallen[0].reason)
        return Outcome(replace(result, failure=failure), None)
    assert solution
    if recipe.design.notional == "none":
        notices = (*result.notices, Notice(Remark.PLUMB))
        return Outcome(replace(result, notices=notices), solution, judged=False)
    return _backed(analyses, result, recipe.strengths, solution)


def in_plane(analyses: Analyses, combination: str) -> tuple[tuple[MemberResult, ...], float]:
    """The members by `dm` with no buckling out of their webs' planes, and its load ratio.

    There are none if the frame is unstable.
    """
    case = analyses.cases[combination]
    recipe = Direct(case, member_strengths(analyses, in_plane=True), [case], exact=True)
    prepared([recipe])
    trials = applied_trials(recipe)
    ratio = least_ratio(recipe, trials).ratio
    stood = [run for run in trials if isinstance(run, Checked)]
    if len(stood) < len(trials):
        return (), ratio
    return member_rows(_solutions(recipe, stood), [run.usage for run in stood]), ratio


def left_in_doubt(
    strengths: MemberStrengths, solution: Solution, doubt: Flags
) -> dict[State, Flags]:
    """The lines whose bracing, or buckling out of a planar frame, the checks do not cover."""
    elements = strengths.frame.elements
    seated = np.zeros(len(doubt), bool)
    seated[elements.line[spinning(strengths.frame).stated]] = True
    doubt = doubt | (seated & solution.bent)
    if not solution.structure.planar:
        return {State.BRACING: doubt}
    unchecked = np.zeros(len(doubt), bool)
    unchecked[elements.line[~strengths.out_of_plane]] = True
    # Nothing is known to hold a free tip, so the length that it buckles over must be given.
    free = np.zeros(len(doubt), bool)
    free[elements.line[elements.dangling]] = True
    no_length = solution.structure.by_line(lambda line: any(m.Ly is None for m in line.members))
    return {State.OUT_OF_PLANE: unchecked | doubt | (free & no_length & solution.compressed)}


def _recipe(method: str, analyses: Analyses, combination: str) -> tuple[Recipe, Failure | None]:
    """Some rules span all the combinations, so their recipes are prepared together."""
    recipes, objection = analyses.shared.get(method, ({}, None))
    if combination not in recipes:
        cases = [analyses.cases[name] for name in analyses.structure.combinations]
        strengths = member_strengths(analyses)
        recipes = {case.name: RECIPES[method](case, strengths, cases) for case in cases}
        objection = prepared(list(recipes.values()))
        analyses.shared[method] = (recipes, objection)
    return recipes.pop(combination), objection


def _solutions(recipe: Recipe, stood: list[Checked]) -> list[Solution]:
    """The first has the reactions and the movements; the others differ only in their forces."""
    case = recipe.case
    first, *others = (run.analyzed for run in stood)
    state = first.state
    if recipe.design.second_order == "B1-B2":  # whose own state is of first order
        exact = trial(Direct(case, recipe.strengths, recipe.cases, exact=True), 1.0, 0)
        state = exact.analyzed.state if isinstance(exact, Checked) else state
    solution = case.frame.solution(state, first.forces, case.alpha, case.gravity + case.lateral)
    return [solution, *(with_forces(solution, run.forces) for run in others)]


def _under_applied_loads(
    result: Result, recipe: Recipe, stood: list[Checked]
) -> tuple[Result, Solution]:
    stood = sorted(stood, key=lambda run: -run.unity)
    solutions = _solutions(recipe, stood)
    members = member_rows(solutions, [run.usage for run in stood] if result.permitted else ())
    stories = tuple(_stories(recipe, stood[0].analyzed))
    result = replace(
        result, members=_with_K(recipe, members), stories=stories, shapes=solutions[0].deflected()
    )
    if len(solutions) == 1:
        return result, solutions[0]
    # The shears are checked at their largest; the other forces go together.
    names = ("shear", "minor_shear")
    every = {name: np.array([getattr(s, name) for s in solutions]) for name in names}
    largest: dict[str, Any] = {
        name: np.take_along_axis(values, abs(values).argmax(axis=0)[None], axis=0)[0]
        for name, values in every.items()
    }
    twisted = np.any([solution.twisted for solution in solutions], axis=0)
    return result, replace(solutions[0], twisted=twisted, **largest)


def _at_limit(result: Result, recipe: Recipe, limit: Reached) -> Result:
    lower = _second_opinion(recipe, limit)
    ratio, below, instability = lower or limit
    if instability or not below:
        failure = Failure.of(Cause.INSTABILITY, reason=instability)
    else:
        failure = most_used(recipe.case.frame.cells, below.analyzed.forces.axial, below.usage)
    if not lower:
        return replace(result, load_ratio=ratio, failure=failure)
    notice = Notice.of(Remark.SECOND_OPINION, ratio=limit.ratio)
    return replace(result, load_ratio=ratio, failure=replace(failure, by="dm"), notices=(notice,))


def _second_opinion(recipe: Recipe, limit: Reached) -> Reached | None:
    """The limit by `dm`, where a method that works story by story is not to be trusted."""
    exact = isinstance(recipe, Direct) and recipe.design.second_order == "analysis"
    if exact or recipe.design.notional == "none":
        return None
    direct = Direct(recipe.case, recipe.strengths, recipe.cases, exact=True)
    prepared([direct])
    by_dm = least_ratio(direct, applied_trials(direct))
    if by_dm.ratio * SPREAD < limit.ratio:
        return by_dm
    if by_dm.ratio >= limit.ratio:
        return None
    return by_dm if direct.flattens or _sways_outside_stories(direct, by_dm) else None


def _sways_outside_stories(direct: Direct, limit: Reached) -> bool:
    """Whether P-Δ amplifies some mode more than any story, as in a column drawn along X."""
    if not limit.below:
        return False
    analyzed = limit.below.analyzed
    amplified = ANY_SWAY
    if len(direct.case.stories.height):
        amplified = SPREAD * float(direct.drift_ratios(analyzed, limit.ratio).max())
    if math.isinf(amplified):
        return True
    try:
        mode = soft_mode(analyzed.state.tangent, amplified, direct.case.frame.straightened)
    except Unstable:
        return True
    return mode is not None


def _backed(
    analyses: Analyses, result: Result, strengths: MemberStrengths, solution: Solution
) -> Outcome:
    structure = analyses.structure
    spinning_ends = _free_to_twist(strengths.frame)
    result = replace(result, checks=spinning_ends)
    if spinning_ends:  # it fails as it is
        return Outcome(result, solution)
    backed = backing(analyses, result.combination, strengths, solution, result.load_ratio)
    if backed.lower:
        ratio, failure = backed.lower
        remark = Remark.FAILS_IN_SPACE if structure.planar else Remark.BACKING_LOWER
        notice = Notice.of(remark, ratio=ratio)
        if backed.replaces:
            notice = Notice.of(Remark.BACKING_FAILS, ratio=result.load_ratio)
            result = replace(result, load_ratio=ratio, failure=failure)
        result = replace(result, notices=(*result.notices, notice))
    uncovered = left_in_doubt(strengths, solution, backed.unbacked)
    return Outcome(
        result,
        solution,
        uncovered=uncovered,
        on_beams=backed.solution,
        unmodeled=strengths.unmodeled,
    )


def _free_to_twist(frame: FrameMesh) -> tuple[Check, ...]:
    """Chapter F presumes that a beam cannot twist where it is supported."""
    if frame.structure.planar:
        return ()
    note = "not held where it is supported; use inba"
    places = (Place(frame.elements.names[e], math.nan, math.nan) for e in spinning(frame).bare)
    checks = (check_at(frame.structure, _FREE_TO_TWIST, at, 1.0, 0.5, note) for at in places)
    return tuple(islice(checks, _MOST_SPINNING))


def _with_K(recipe: Recipe, members: tuple[MemberResult, ...]) -> tuple[MemberResult, ...]:
    """Of each member's element with the largest, in the plane that has the larger one."""
    if not isinstance(recipe, EffectiveLength):
        return members
    frame = recipe.case.frame
    by_size = np.argsort(recipe.used.max(axis=1)[frame.beams.owner], kind="stable")
    element_of = dict(zip(frame.cells.member_of[by_size], frame.beams.owner[by_size], strict=True))
    rows = []
    for number, member in enumerate(members):
        element = element_of[number]
        by_source = recipe.K[:, element]
        plane = int(np.nan_to_num(by_source[1]).argmax())
        values = zip(effective_length.SOURCES, by_source[:, plane].tolist(), strict=True)
        known = [(source, K) for source, K in values if not math.isnan(K)]
        rows.append(member._replace(K=(("used", float(recipe.used[element, plane])), *known)))
    return tuple(rows)


def _stories(recipe: Recipe, analyzed: Analyzed) -> Iterator[Story]:
    case = recipe.case
    stories = case.stories
    state = analyzed.state
    if not len(stories.height):
        return
    P = state.largest_compression()
    ratios = recipe.drift_ratios(analyzed, 1.0)
    B2 = case.B2(1.0, P)
    B3 = story.B3(B2, case.least_tau(tau_b(P / recipe.strengths.squash)))
    linear = case.linear(state.loads).solution
    notional = analyzed.notional * (stories.above @ case.weight)
    for axis, probe in enumerate(case.probes):
        first = stories.drift(linear, probe.direction) / recipe.stiffness
        drift = stories.drift(state.solution, probe.direction)
        if not state.tangent.setting.P.any() and recipe.method != "fom":
            drift = drift * ratios[axis]
        theta = story.stability_coefficient(probe.sway, stories.height, case.story_load)
        at_top = 0.0 - np.diff(notional, append=0.0)
        columns = (case.story_load, at_top, first, drift, ratios[axis], B2[axis], B3[axis], theta)
        for index, values in enumerate(np.transpose(columns).tolist()):
            bottom, top = stories.levels[index : index + 2].tolist()
            yield Story(bottom, top, "XYZ"[probe.direction.argmax()], *values)
