"""The multiple of the growing loads that a structure carries on top of its constant ones.

A method that multiplies all its loads together gives a ratio of 1 when the growing ones are at that
multiple. One over the ratio is nearly straight in the multiple, so a few trials find it.
"""

import math
from collections.abc import Callable

from fem.errors import NotConverged

_LOCATED = 2e-4
_MOST_TRIALS = 60
_MOST_GROWTH = 1e3  # of one trial over the last
_ENDLESS = 1e9
_LEAST_SPARE = 0.05  # of the strength; with less left, the methods' own error governs


def rating(ratio_at: Callable[[float], float]) -> float:
    """From the safe side. `ratio_at` is the ratio on all loads, with this on the growing ones.

    It is asked at 0 and at 1 first, and the answer is a multiple that it was asked at.
    """

    def usage(growth: float) -> float:
        ratio = ratio_at(growth)
        return 1 / ratio if ratio > 0 else math.inf

    before = (0.0, usage(0.0))
    if before[1] >= 1:
        return 0.0
    tolerance = _LOCATED * max(1 - before[1], _LEAST_SPARE)
    low = 0.0
    high = math.inf
    growth = 1.0
    for tried in range(_MOST_TRIALS):
        used = usage(growth)
        if used <= 1:
            low = growth
        else:
            high = growth
        if 1 - tolerance <= used <= 1 or high <= low * (1 + _LOCATED) or high < 1 / _ENDLESS:
            return low
        if low > _ENDLESS:
            return math.inf
        slope = (used - before[1]) / (growth - before[0])
        before = (growth, used)
        guess = growth + (1 - tolerance / 2 - used) / slope if 0 < slope < math.inf else math.nan
        if math.isinf(high):
            growth = min(guess, _MOST_GROWTH * low) if guess > low else 10 * low
        else:  # the ratio may jump, so later trials take turns with bisection
            growth = guess if low < guess < high and (tried < 6 or tried % 2) else (low + high) / 2
    raise NotConverged("the multiple of the growing loads was not found")
