"""The stable path under dead loads, by least energy at each prescribed work displacement.

Thin plates buckle and change their waves many times before the member fails. Arc length would
wander along the unstable branches between them. Here the displacement that the loads work on is
stepped, and at each step the energy is lowered until the equilibrium is a stable one.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from fem.arrays import Floats
from fem.errors import Unstable
from fem.factorization import Factors, FactorsItself
from fem.path import Stalled

State = TypeVar("State")

LOCATED = 2e-3  # peaks and marks, as a share of the load
_DECREMENT = 1e-8  # the energy that Newton could still release, over the loads' work
_SHORTFALL = 0.03  # of the load, by which a step may miss its tangent
_USUAL, _PATIENCE, _LAST_RESORT = 6, 16, 150  # iterations
_STEPS = 400


class Trial(NamedTuple, Generic[State]):
    """The stored and spent energy, with its first and second derivatives."""

    energy: float
    forces: Floats
    tangent: FactorsItself
    state: State


class System(Protocol[State]):
    """`weights` pick the translations, and `reach` is one over which the response stays smooth."""

    loads: Floats
    weights: Floats
    reach: float

    def at(self, free: Floats, committed: State | None) -> Trial[State]: ...


class Point(NamedTuple, Generic[State]):
    """An equilibrium. `slope` and `heading` are the rates of the load and of `free` by `travel`."""

    load: float
    travel: float
    free: Floats
    state: State
    slope: float
    heading: Floats
    iterations: int


def follow(
    system: System[State],
    longest: float,
    marks: Sequence[float] = (),
    watch: Callable[[float], None] | None = None,
) -> Iterator[Point[State]]:
    """Stable points without end, in steps of at most `longest` in load.

    The rising path has a point close to each load in `marks`. `watch` hears of each iteration.
    """
    free = np.zeros(len(system.loads))
    trial = system.at(free, None)
    model = _Quadratic(system, trial, 0.0)
    if not model.stable or model.compliance <= 0:
        raise Unstable("the unloaded structure is unstable")
    point = model.point(free, trial.state, 0)
    yield point
    step, best, spent = 2 * longest / point.slope, 0.0, 0
    for _ in range(_STEPS):
        if point.slope > 0:
            mark = min((mark for mark in marks if mark > point.load), default=math.inf)
            rise = min(longest * (1 if best else 2), mark * (1 + LOCATED / 2) - point.load)
            step = min(step, rise / point.slope)
        fine = point.load + point.slope * step <= best * (1 + LOCATED)
        new, used = _settled(system, point, step, fine, watch)
        cut, spent = spent > 0, spent + used
        if new is None or (not fine and _too_long(point, new, step)):
            if step < 1e-5 * (point.travel or longest / point.slope):
                break
            step /= 2
            continue
        step = _next_step(point, new, step, 0.6 if cut else min(max(_USUAL / used, 0.7), 2.0))
        point, best, spent = new._replace(iterations=spent), max(best, new.load), 0
        yield point
        if point.slope < 0:
            for point in _falling(system, new, step, watch):
                yield point
    raise Stalled(best)


def _next_step(old: Point[State], new: Point[State], step: float, growth: float) -> float:
    """No longer than the bend so far allows, and short of the peak that it points to."""
    longest, bend = min(growth * step, 0.5 * new.travel), (old.slope - new.slope) / step
    if bend <= 0 or new.slope <= 0:
        return longest
    to_peak = max(0.6 * new.slope / bend, 0.95 * LOCATED * new.load / new.slope)
    return min(longest, to_peak, math.sqrt(0.5 * _SHORTFALL * new.load / bend))


def _too_long(old: Point[State], new: Point[State], step: float) -> bool:
    """Whether a peak may hide in the step."""
    short = old.load + old.slope * step - new.load
    if new.slope < 0 < old.slope:  # the two tangents meet above the peak
        meeting = old.load + old.slope * (step - short / (old.slope - new.slope))
        return short > _SHORTFALL * new.load or meeting > max(old.load, new.load) * (1 + LOCATED)
    return new.load < old.load or short > _SHORTFALL * new.load


def _falling(
    system: System[State], point: Point[State], step: float, watch: Callable[[float], None] | None
) -> Iterator[Point[State]]:
    """The falling branch by arc length, for as long as that works.

    A long member unloads as one place fails, so least energy would jump far down from here.
    """
    reach, failures, spent = step * _size(system, point.heading), 0, 0
    while failures < 3:
        down = -point.heading / point.slope
        drop = min(reach / _size(system, down), 6 * LOCATED * point.load)
        free, load, new = point.free + drop * down, point.load - drop, None
        for _ in range(_PATIENCE // 2):
            if watch:
                watch(point.load)
            trial, spent = system.at(free, point.state), spent + 1
            model = _Quadratic(system, trial, load)
            move, change, decrement = model.across(system.weights * down)
            if not _size(system, move) < 2 * reach:
                break
            if decrement <= _DECREMENT * load * point.travel:
                new = model.point(free, trial.state, spent)._replace(load=load)
                break
            free, load = free + move, load + change
        if new is None or new.load >= point.load:
            reach, failures = reach / 2, failures + 1
            continue
        point, reach, spent = new, 1.5 * reach, 0
        yield point
        if not model.unstable_modes:
            return


def _settled(
    system: System[State],
    old: Point[State],
    step: float,
    fine: bool,
    watch: Callable[[float], None] | None,
) -> tuple[Point[State] | None, int]:
    """The stable point one step on, and the iterations used. Only a `fine` step may snap far."""
    free, load = old.free + step * old.heading, old.load + step * old.slope
    radius, lowest, retreat, slack = 2 * system.reach, math.inf, (free, 0 * free), 0
    for used in range(1, (_LAST_RESORT if fine else _PATIENCE) + 1):
        if watch:
            watch(old.load)
        trial = system.at(free, old.state)
        lower = trial.energy <= lowest + 1e-12 * abs(trial.energy)
        # A straight step along a buckle stretches the plate, which the next one undoes.
        if not lower and not (slack and math.isfinite(trial.energy)):
            move = retreat[1] / 3
            free, retreat, radius = retreat[0] + move, (retreat[0], move), _size(system, move)
            slack = 1
            continue
        model = _Quadratic(system, trial, load)
        if not math.isfinite(model.decrement):
            break
        if model.stable and model.decrement <= _DECREMENT * abs(model.load * (old.travel + step)):
            return model.point(free, trial.state, used), used
        if lower and not fine and used > 2 and model.load < old.load * (1 - 2 * LOCATED):
            break
        load, radius = model.load, radius * (2 if lower and used > 1 else 1)
        move = model.move(radius if lower else math.inf, explore=lower)
        if lower:
            lowest, retreat, slack = trial.energy, (free, move), 2
        else:
            slack -= 1
        free = free + move
    return None, used


def _size(system: System[State], move: Floats) -> float:
    return float(abs(system.weights * move).max())


class _Quadratic:
    """The energy near a trial. `load` and `decrement` are for movements that keep the travel."""

    def __init__(self, system: System[State], trial: Trial[State], load: float) -> None:
        self._system = system
        self._factors: Factors = trial.tangent.factors()
        pivots = self._factors.pivots
        self._residual, self._loads = self._factors.forward(
            np.array([load * system.loads - trial.forces, system.loads])
        )
        with np.errstate(all="ignore"):
            self._negative = np.flatnonzero(pivots < 0)
            self.unstable_modes = len(self._negative)
            self.compliance = float((self._loads**2 / pivots).sum())
            # Past a peak, holding the travel removes the one unstable direction.
            self.stable = self.unstable_modes == (self.compliance < 0)
            self._flexibility = 1 / (pivots if self.stable else abs(pivots))
            self._yielding = self._flexibility * self._loads
            self._yielding /= (self._yielding * self._loads).sum()
            change = -float((self._yielding * self._residual).sum())
            self.load, self._unbalanced = load + change, self._residual + change * self._loads
            self.decrement = abs(float((self._flexibility * self._unbalanced**2).sum()))

    def point(self, free: Floats, state: State, iterations: int) -> Point[State]:
        heading = self._factors.backward(self._loads[None] / self._factors.pivots)[0]
        travel, slope = float((self._system.loads * free).sum()), 1 / self.compliance
        return Point(self.load, travel, free, state, slope, slope * heading, iterations)

    def across(self, normal: Floats) -> tuple[Floats, float, float]:
        """Newton's step square to `normal`, its change of load, and the energy that it releases."""
        pivots = self._factors.pivots
        with np.errstate(all="ignore"):
            move, growth = self._factors.backward(np.array([self._residual, self._loads]) / pivots)
            change = -float((normal * move).sum() / (normal * growth).sum())
            decrement = ((self._residual + change * self._loads) ** 2 / abs(pivots)).sum()
            return move + change * growth, change, float(decrement)

    def move(self, radius: float, explore: bool) -> Floats:
        """Newton's step, turned downhill where the curvature is negative, within the radius."""
        system, newton = self._system, self._flexibility * self._unbalanced
        if self.stable or not explore:
            move = self._factors.backward(newton[None])[0]
        else:  # on a saddle the slope is nil, so push off it
            push, at = np.zeros_like(newton), self._negative
            push[at] = np.copysign(np.sqrt(self._flexibility[at]), newton[at])
            push -= (push * self._loads).sum() * self._yielding
            move, push = self._factors.backward(np.array([newton, push]))
            move += push * (0.25 * min(radius, system.reach) / (_size(system, push) or 1.0))
        return move * min(1.0, radius / (_size(system, move) or 1.0))
