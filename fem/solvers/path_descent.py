"""One step of a path by going downhill in energy, where Newton cannot find the way.

A flange that has yielded throughout has no stiffness in its tangent, so Newton overshoots, and
the tangent shows buckles of any length. The least movement unloads some fibers, which restores
the stiffness (Shanley). Going downhill finds that stable state. The energy itself is never needed,
since its slope along a move is the residual's work on it.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

import numpy as np

from fem.arrays import Floats
from fem.solvers.factorization import Factors

if TYPE_CHECKING:
    from fem.solvers.path import Balance

State = TypeVar("State")

_ITERATIONS = 60
_SEARCHES = 8  # along one move
_LEVELED = 0.5  # of the first slope; a search ends where no more is left
_PUSH = 0.02  # of the step: enough to leave a saddle
_NEAREST_END = 0.1  # of the bracket; the slope has kinks, so a secant can cling to one end


class Landing(NamedTuple, Generic[State]):
    free: Floats
    load: float
    balance: "Balance[State]"
    iterations: int


class Hill(NamedTuple, Generic[State]):
    """The equations of one step. With `fixed_load` the load is held, and otherwise its travel."""

    balance: Callable[[Floats, float], "Balance[State]"]
    factors: Callable[["Balance[State]"], Factors | None]
    settled: Callable[["Balance[State]"], bool]
    weights: Floats
    fixed_load: bool


def descend(hill: Hill[State], free: Floats, load: float, reach: float) -> Landing[State] | None:
    """The stable equilibrium below this guess, by moves no longer than `reach`."""
    balance = hill.balance(free, load)
    push = _PUSH * reach
    for iteration in range(_ITERATIONS):
        if not np.isfinite(balance.residual).all() or (factors := hill.factors(balance)) is None:
            break
        move, change, escape = _downhill(hill, balance, factors)
        if escape is None and hill.settled(balance):
            return Landing(free, load, balance, iteration)
        move *= min(1.0, reach / (_length(hill, move) or 1.0))
        if escape is not None:
            move += push / _length(hill, escape) * escape
        load += change
        slope = float((balance.residual - change * balance.growth) @ move)
        share, balance = _least_along(hill, free, load, move, slope)
        free = free + share * move
        if escape is not None:
            push *= min(2 * share, 2.0)
    return None


def _length(hill: Hill[State], move: Floats) -> float:
    return float(np.sqrt(hill.weights @ move**2))


def _downhill(
    hill: Hill[State], balance: "Balance[State]", factors: Factors
) -> tuple[Floats, float, Floats | None]:
    """Newton's move, turned downhill; its change of load; and the way off a saddle, if on one."""
    pivots = factors.pivots
    unbalanced, growth = factors.forward(np.array([-balance.residual, balance.growth]))
    negative = pivots < 0
    # Past a peak, holding the travel removes the one unstable direction.
    held = 0 if hill.fixed_load else int((growth**2 / pivots).sum() < 0)
    stable = negative.sum() == held
    flexibility = 1 / (pivots if stable else abs(pivots))
    yielding = flexibility * growth
    yielding *= 0.0 if hill.fixed_load else 1 / (yielding @ growth)
    change = -float(yielding @ unbalanced)
    newton = flexibility * (unbalanced + change * growth)
    if stable:
        return factors.backward(newton[None])[0], change, None
    escape = np.where(negative, np.copysign(np.sqrt(flexibility), newton), 0.0)
    escape -= (escape @ growth) * yielding
    move, escape = factors.backward(np.array([newton, escape]))
    return move, change, escape


def _least_along(
    hill: Hill[State], free: Floats, load: float, move: Floats, first: float
) -> tuple[float, "Balance[State]"]:
    """The share of the move at which the energy levels off. `first` is its slope at the start."""
    low = (0.0, min(first, 0.0))
    high = None
    share = 1.0
    for attempt in range(_SEARCHES):
        if high is not None:
            secant = low[1] / (low[1] - high[1]) if np.isfinite(high[1]) else 0.0
            share = low[0] + (high[0] - low[0]) * float(np.clip(secant, _NEAREST_END, 0.9))
        balance = hill.balance(free + share * move, load)
        slope = float(balance.residual @ move)
        if abs(slope) <= _LEVELED * abs(low[1]) or (slope < 0 and not attempt):
            break
        if slope < 0:
            low = (share, slope)
        else:
            high = (share, slope)
    return share, balance
