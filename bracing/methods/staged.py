"""Constant and growing loads: the load ratio multiplies only the growing ones.

The checks under the applied loads are the same as without `constant`. The structure must also pass
under the constant loads alone, since the growing ones may relieve it.
"""

import math
from dataclasses import replace
from functools import cache

from bracing.analysis.analyses import Analyses
from bracing.analysis.rating import rating
from bracing.checks import verdict
from bracing.errors import IdleLoads
from bracing.methods import pipeline
from bracing.methods.buckling import distortional
from bracing.methods.pipeline import Method
from bracing.methods.table import METHODS
from bracing.model.tables import refusal
from bracing.results.findings import Cause, Failure, Notice, Remark
from bracing.results.result import Result
from bracing.structure.line import Role
from fem.errors import Overloaded


def run(method: Method, analyses: Analyses, combination: str) -> Result:
    structure = analyses.structure
    if not (method.has_ratio and structure.constant_factors(combination)):
        return pipeline.run(method, analyses, combination)
    method.require(analyses)
    if all(load.constant for load in structure.model.load):
        remedy = "every load is constant, so the load ratio has none to multiply; let one grow"
        raise refusal(f"load.{len(structure.model.load)}.constant", True, remedy)
    try:
        alone = pipeline.run(method, analyses.grown(combination, 0.0), combination)
    except IdleLoads:  # they go straight into the supports
        return pipeline.run(method, analyses.grown(combination, 1.0), combination)
    if math.isnan(alone.load_ratio):
        return alone
    if alone.load_ratio <= 1:
        return _overloaded(alone, alone.load_ratio)
    if not any(structure.growing_factors(combination)):
        failure = Failure.of(Cause.NOTHING_GROWS, ratio=alone.load_ratio)
        return replace(_without_limit(alone), failure=failure)
    # A mesh of beams has its slack ties left out for good, and they change as the loads grow.
    in_stages = method.in_stages and all(line.role is not Role.TIE for line in structure.lines)
    whole = analyses if in_stages == method.in_stages else analyses.grown(combination, 1.0)
    try:
        result = pipeline.run(method, whole, combination)
    except Overloaded as error:  # by a shape that the search under those loads alone did not try
        return _overloaded(alone, error.share)
    if not (in_stages or math.isnan(result.load_ratio)):
        result = _rated(method, analyses, result, alone.load_ratio)
    notices = [*result.notices, Notice(Remark.HELD)]
    if any("ratio" in dict(notice.figures) for notice in notices):
        notices.append(Notice(Remark.RATIOS_ON_ALL))
    return _passing_through(replace(result, notices=tuple(notices)), alone)


def _rated(method: Method, analyses: Analyses, applied: Result, alone: float) -> Result:
    """`applied` multiplied all the loads, and `alone` is the ratio on the constant ones."""
    growth, limit = _limit(method, analyses, applied, alone)
    if math.isinf(growth):
        return replace(_without_limit(applied), failure=Failure(Cause.NO_LIMIT))
    tolerated = None
    if applied.tolerated_ratio is not None:
        tolerated = max(growth, run(METHODS["inba"], analyses, applied.combination).load_ratio)
    # The higher modes are those of all the loads growing together.
    modes = tuple(replace(mode, load_ratio=growth) for mode in limit.modes[:1])
    stations = applied.stations
    if stations.x:
        modes, stations = distortional.on_stations(modes, limit.stations, stations)
    shapes = applied.shapes
    if modes and limit.shapes:
        shapes = replace(limit.shapes, moves=limit.shapes.moves[:1])
    return replace(
        applied,
        load_ratio=growth,
        load_ratios=(growth,) if applied.load_ratios else (),
        tolerated_ratio=tolerated,
        failure=limit.failure,
        modes=modes,
        shapes=shapes,
        stations=stations,
        imperfections=limit.imperfections,
        curves=None,  # of a path on which all the loads grow
        critical_section=limit.critical_section,
        critical_moment=limit.critical_moment,
        critical_axial=limit.critical_axial,
        by_hand=None,
    )


def _limit(
    method: Method, analyses: Analyses, applied: Result, alone: float
) -> tuple[float, Result]:
    """The multiple of the growing loads at the limit, and the method's result under those loads."""
    combination = applied.combination

    @cache
    def at(growth: float) -> Result:
        if growth == 1:
            return applied
        outcome = method.solve(analyses.grown(combination, growth), combination)
        if outcome.solution and not outcome.result.stations.x:
            return replace(outcome.result, stations=outcome.solution.stations())
        return outcome.result

    def ratio(growth: float) -> float:
        try:
            return at(growth).load_ratio if growth else alone
        except IdleLoads:  # the two kinds cancel
            return math.inf

    growth = rating(ratio)
    return growth, applied if math.isinf(growth) else at(growth)


def _without_limit(result: Result) -> Result:
    return replace(
        result,
        load_ratio=math.inf,
        load_ratios=(),
        tolerated_ratio=None,
        critical_moment=None,
        critical_axial=None,
        by_hand=None,
    )


def _overloaded(alone: Result, share: float) -> Result:
    failure = replace(alone.failure, constant_share=share)
    result = replace(_without_limit(alone), load_ratio=0.0, failure=failure)
    return verdict.judged(result) if result.judged else result


def _passing_through(result: Result, alone: Result) -> Result:
    """With whatever fails, or is left open, only under the constant loads alone."""
    if not (result.judged and alone.judged) or result.adequate is False:
        return result
    note = "under the constant loads alone"
    failing = [replace(c, name=f"{c.name} {note}") for c in alone.checks if not c.ok]
    weak = any(brace.strong_enough is False for brace in alone.braces)
    gaps = [gap for gap in alone.gaps if gap not in result.unchecked]
    result = replace(
        result,
        checks=(*result.checks, *failing),
        braces=alone.braces if weak else result.braces,
        unchecked=(*gaps, *result.unchecked),
    )
    if alone.adequate is False:
        return replace(result, verdict=alone.verdict)
    return verdict.judged(result)
