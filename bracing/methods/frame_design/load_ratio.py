"""The multiple of the loads at which a member's unity reaches 1, or the frame buckles."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from bracing.checks.members import Usage
from bracing.methods.frame_design.recipes import FLEXIBLE, Analyzed, Direct, Recipe
from fem.errors import NotConverged, Unstable
from fem.frame.equilibrium import Balanced, flattening, soft_mode

_LOCATED = 1e-3
_SHALLOW = 0.005  # the share of a compression beyond which flattening is analyzed
_MOST_TRIALS = 60
_SLOW_TRIALS = 6  # after so many, every other trial bisects
_FIRST_POWER = 1.1  # unity grows a little faster than the load
# A lone line that is no column has no stories, and so no notional loads. It leans along any mode
# that P-Δ amplifies by this much.
ANY_SWAY = 1.02


class Checked(NamedTuple):
    """One analysis, with the members' usage under its forces."""

    analyzed: Analyzed
    usage: Usage

    @property
    def unity(self) -> float:
        return float(self.usage.unity.max())


class Fallen(NamedTuple):
    """An analysis that found no stable equilibrium."""

    reason: str
    unity: float = math.inf


class Reached(NamedTuple):
    """`below` is the analysis just below the limit. `instability` says why there is no more."""

    ratio: float
    below: Checked | None = None
    instability: str = ""


def trial(recipe: Recipe, ratio: float, way: int) -> Checked | Fallen:
    try:
        analyzed = recipe.analyze(ratio, way)
    except Unstable as reason:
        return Fallen(str(reason))
    return Checked(analyzed, recipe.strengths.usage(analyzed.forces, recipe.compression))


def applied_trials(recipe: Recipe) -> list[Checked | Fallen]:
    """Under the applied loads, one for each of the recipe's ways."""
    return [trial(recipe, 1.0, way) for way in range(len(recipe.ways))]


def least_ratio(recipe: Recipe, trials: list[Checked | Fallen]) -> Reached:
    """Over all the ways. It may add to the recipe's ways, and it keeps `trials` in step."""
    limit = _over_the_ways(recipe, trials)
    state = limit.below.analyzed.state if limit.below else None
    sloping = not recipe.case.frame.structure.traits.square.all()
    if state and sloping and state.tangent.setting.P.any() and _is_shallow(state):
        recipe.let_flatten()
        trials[:] = applied_trials(recipe)
        return _over_the_ways(recipe, trials)
    return limit


def _is_shallow(state: Balanced) -> bool:
    try:
        return flattening(state) > _SHALLOW
    except Unstable:
        return False


def _over_the_ways(recipe: Recipe, trials: list[Checked | Fallen]) -> Reached:
    order = sorted(range(len(trials)), key=lambda way: -trials[way].unity)
    limit = _lowered(recipe, _search(recipe, order[0], 1.0, trials[order[0]]), order[1:])
    leans = isinstance(recipe, Direct) and recipe.design.notional != "none"
    frame = recipe.case.frame
    try:
        # Notional loads follow the stories and the wind, and so can miss a part that is soft.
        if limit.below and leans and len(trials) == recipe.usual_ways:
            no_stories = frame.structure.lone and not frame.structure.line.upright
            soft = ANY_SWAY if no_stories else FLEXIBLE
            mode = soft_mode(limit.below.analyzed.state.tangent, soft, frame.straightened)
            if mode is None:
                return limit
            added = recipe.lean_along(mode)
            limit = _lowered(recipe, limit, added)
            trials += [trial(recipe, 1.0, way) for way in added]
        if limit.below:
            limit.below.analyzed.state.tangent.factorized()
    except Unstable:  # in a mode that the loads do not excite
        if not recipe.strict:
            recipe.strict = True
            return _over_the_ways(recipe, trials)
    return limit


def _lowered(recipe: Recipe, limit: Reached, ways: Iterable[int]) -> Reached:
    if not 0 < limit.ratio < math.inf:
        return limit
    for way in ways:
        if (rival := trial(recipe, limit.ratio, way)).unity > 1:
            limit = _search(recipe, way, limit.ratio, rival)
    return limit


def _search(recipe: Recipe, way: int, ratio: float, latest: Checked | Fallen) -> Reached:
    """From the safe side. The largest unity is nearly a power of the load."""
    low = Reached(0.0)
    high = Reached(math.inf)
    power = _FIRST_POWER
    before = None
    for tried in range(_MOST_TRIALS):
        if isinstance(latest, Checked) and latest.unity <= 1:
            low = Reached(ratio, latest)
            if latest.unity >= 1 - _LOCATED:
                return low
        else:
            high = Reached(ratio, None, latest.reason if isinstance(latest, Fallen) else "")
        if high.ratio <= low.ratio * (1 + _LOCATED) or high.ratio < 1e-6:
            return low._replace(instability=high.instability)
        if low.ratio > 1e9:
            return low._replace(ratio=math.inf)
        guess = math.nan
        if 0 < latest.unity < math.inf:
            if before and before[0] != ratio:
                power = max(math.log(latest.unity / before[1]) / math.log(ratio / before[0]), 0.5)
            before = (ratio, latest.unity)
            guess = ratio * ((1 - _LOCATED / 2) / latest.unity) ** (1 / power)
        if not low.ratio < guess < high.ratio or (tried > _SLOW_TRIALS and tried % 2):
            guess = _between(low.ratio, high.ratio)
        ratio = guess
        try:
            latest = trial(recipe, ratio, way)
        except NotConverged:  # the iteration slows to a halt just short of buckling
            latest = Fallen("the frame is about to buckle")
    raise NotConverged("the load ratio was not found")


def _between(low: float, high: float) -> float:
    if not low:
        return high / 2
    return math.sqrt(low * high) if math.isfinite(high) else 4 * low
