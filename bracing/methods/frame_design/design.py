"""`dm`, `elm`, `fom` and `iam`: the checks under the applied loads, and the frame's load ratio."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from bracing.aisc.compression import tau_b
from bracing.analysis.frames import stories as story
from bracing.checks.members import Usage
from bracing.methods.frame_design import effective_length, outputs
from bracing.methods.frame_design.recipes import (
    FLEXIBLE,
    Direct,
    EffectiveLength,
    Found,
    Recipe,
    prepared,
)
from bracing.results.frame import FrameResult, Story
from fem.errors import NotConverged, Unstable
from fem.frame.equilibrium import soft_mode

_LOCATED = 1e-3
_TRIALS = 60
_SPREAD = 1.1  # how far above dm the other methods may be


class Trial(NamedTuple):
    found: Found
    usage: Usage

    @property
    def unity(self) -> float:
        return float(self.usage.unity.max())


class Limit(NamedTuple):
    """`trial` is that just below the limit, and `cause` says why there is no more, if unstable."""

    ratio: float
    trial: Trial | None
    cause: str


def _trial(recipe: Recipe, ratio: float, way: int) -> Trial | str:
    try:
        found = recipe.found(ratio, way)
    except Unstable as reason:
        return str(reason)
    return Trial(found, recipe.checks.usage(found.forces, recipe.compression))


def _limit(recipe: Recipe, way: int, ratio: float, trial: Trial | str) -> Limit:
    """Where the largest unity reaches 1, from the safe side. It is nearly a power of the load."""
    low = Limit(0.0, None, "")
    high = Limit(math.inf, None, "")
    power = 1.1
    last = None
    for tried in range(_TRIALS):
        if isinstance(trial, Trial) and trial.unity <= 1:
            low = Limit(ratio, trial, "")
            if trial.unity >= 1 - _LOCATED:
                return low
        else:
            high = Limit(ratio, None, trial if isinstance(trial, str) else "")
        if high.ratio <= low.ratio * (1 + _LOCATED) or high.ratio < 1e-6:
            return low._replace(cause=high.cause)
        if low.ratio > 1e9:
            return low._replace(ratio=math.inf)
        guess = math.nan
        if isinstance(trial, Trial) and trial.unity > 0:
            if last and last[0] != ratio:
                power = max(math.log(trial.unity / last[1]) / math.log(ratio / last[0]), 0.5)
            last = ratio, trial.unity
            guess = ratio * ((1 - _LOCATED / 2) / trial.unity) ** (1 / power)
        if not low.ratio < guess < high.ratio or (tried > 6 and tried % 2):
            bounded = low.ratio and math.isfinite(high.ratio)
            guess = (
                math.sqrt(low.ratio * high.ratio) if bounded else 4 * low.ratio or high.ratio / 2
            )
        ratio = guess
        try:
            trial = _trial(recipe, ratio, way)
        except NotConverged:  # the iteration slows to a halt just short of buckling
            trial = "the frame is about to buckle"
    raise NotConverged("the load ratio was not found")


def _lowered(recipe: Recipe, limit: Limit, ways: Iterable[int]) -> Limit:
    for way in ways if 0 < limit.ratio < math.inf else ():
        if getattr(trial := _trial(recipe, limit.ratio, way), "unity", math.inf) > 1:
            limit = _limit(recipe, way, limit.ratio, trial)
    return limit


def _least(recipe: Recipe, trials: list[Trial | str]) -> Limit:
    """May add to the recipe's ways, and then to `trials`."""
    order = sorted(range(len(trials)), key=lambda way: -getattr(trials[way], "unity", math.inf))
    limit = _lowered(recipe, _limit(recipe, order[0], 1.0, trials[order[0]]), order[1:])
    leans = isinstance(recipe, Direct) and recipe.design.notional != "none"
    try:
        # Notional loads follow the stories and the wind, and so can miss a part that is soft.
        if limit.trial and leans and len(trials) == recipe.usual_ways:
            straightened = recipe.case.skeleton.straightened
            if (mode := soft_mode(limit.trial.found.state.tangent, FLEXIBLE, straightened)) is None:
                return limit
            added = recipe.lean_along(mode)
            limit = _lowered(recipe, limit, added)
            trials += [_trial(recipe, 1.0, way) for way in added]
        if limit.trial:
            limit.trial.found.state.tangent.factorized()
    except Unstable:  # in a mode that the loads do not excite
        if not recipe.strict:
            recipe.strict = True
            return _least(recipe, trials)
    return limit


def _second_opinion(recipe: Recipe, limit: Limit) -> Limit | None:
    """The limit by `dm`, if it is well below that of a method that works story by story."""
    exact = isinstance(recipe, Direct) and recipe.design.second_order == "analysis"
    if exact or recipe.design.notional == "none":
        return None
    direct = Direct(recipe.case, recipe.checks, recipe.cases, exact=True)
    prepared([direct])
    own = _least(direct, [_trial(direct, 1.0, way) for way in range(len(direct.ways))])
    return own if own.ratio * _SPREAD < limit.ratio else None


def run(recipe: Recipe, objection: str) -> FrameResult:
    case = recipe.case
    checks = recipe.checks
    skeleton = recipe.case.skeleton
    trials = [_trial(recipe, 1.0, way) for way in range(len(recipe.ways))]
    limit = None if objection else _least(recipe, trials)
    stood = [trial for trial in trials if isinstance(trial, Trial)]
    stable = len(stood) == len(trials)
    warnings = outputs.warnings(skeleton, checks)
    fields: dict[str, Any] = {}
    if stable:
        worst = max(stood, key=lambda trial: trial.unity)
        usages = None if objection else [trial.usage for trial in stood]
        members = outputs.members(skeleton, [trial.found.forces for trial in stood], usages, checks)
        fields = {
            "members": _with_K(recipe, members),
            "stories": tuple(_stories(recipe, worst.found)),
        }
        fields["shapes"] = outputs.deflected(skeleton, worst.found)
    adequate: bool | None = None
    if limit is None:
        ratio = math.nan
        governs = f"not permitted: {objection}"
    else:
        lower = _second_opinion(recipe, limit)
        ratio, trial, cause = lower or limit
        governs = (
            f"instability: {cause}"
            if cause or not trial
            else outputs.governs(skeleton, trial.found.forces, trial.usage)
        )
        if lower:
            governs = f"by dm, {governs}"
            warnings.append(
                f"{recipe.method} alone gives {limit.ratio:.3g} under {case.name}, over 10% above "
                "a second-order dm, whose load ratio is given instead. The stories may miss a "
                "mode of buckling, or that load is beyond the method's range."
            )
        if not stable:
            governs = (
                f"unstable under these loads, since {next(t for t in trials if isinstance(t, str))}"
            )
        fields["checks"] = outputs.separate_checks(skeleton, checks, fields.get("members", ()))
        if not stable or (checks.checked.any() and recipe.design.notional != "none"):
            adequate = stable and ratio >= 1 and all(check.ok for check in fields["checks"])
    if recipe.design.notional == "none":
        warnings.append(
            'With notional = "none" the frame is taken as plumb, so there is no verdict.'
        )
    if skeleton.model.brace:
        warnings.append(
            "dm, elm, fom and iam take every brace as full bracing; inba uses its stiffness."
        )
    return outputs.result(
        skeleton.geometry,
        skeleton.pieces,
        method=recipe.method,
        combination=case.name,
        load_ratio=ratio,
        adequate=adequate,
        governs=governs,
        warnings=tuple(warnings),
        permitted=not objection,
        stable=stable,
        **fields,
    )


def _with_K(recipe: Recipe, members: tuple[Any, ...]) -> tuple[Any, ...]:
    """In the plane that has the larger one."""
    if not isinstance(recipe, EffectiveLength):
        return members
    found = []
    for member, own, used in zip(members, recipe.K.swapaxes(0, 1), recipe.used, strict=True):
        plane = int(np.nan_to_num(own[1]).argmax())
        values = zip(effective_length.SOURCES, own[:, plane].tolist(), strict=True)
        K = (("used", float(used[plane])), *(pair for pair in values if not math.isnan(pair[1])))
        found.append(member._replace(K=K))
    return tuple(found)


def _stories(recipe: Recipe, found: Found) -> Iterator[Story]:
    case = recipe.case
    stories = recipe.case.stories
    state = found.state
    if not len(stories.height):
        return
    P = state.solution.q[:, 0, 2]
    ratios = recipe.drift_ratios(found, 1.0)
    B2 = case.B2(1.0, P)
    linear = case.linear(state.loads).solution
    tau = tau_b(P / recipe.checks.squash)
    B3 = story.B3(B2, case.least_tau(tau))
    notional = found.notional * (stories.above @ case.weight)
    for axis, probe in enumerate(case.probes):
        first = stories.drift(linear, probe.direction) / recipe.stiffness
        drift = stories.drift(state.solution, probe.direction)
        if not state.tangent.setting.P.any() and recipe.method != "fom":
            drift = drift * ratios[axis]
        theta = story.stability_coefficient(probe.sway, stories.height, case.story_load)
        columns = (
            case.story_load,
            0.0 - np.diff(notional, append=0.0),
            first,
            drift,
            ratios[axis],
            B2[axis],
            B3[axis],
            theta,
        )
        for index, values in enumerate(np.transpose(columns).tolist()):
            bottom, top = stories.levels[index : index + 2].tolist()
            yield Story(bottom, top, "XYZ"[probe.direction.argmax()], *values)
