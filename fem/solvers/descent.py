"""The stable path under dead loads, by least energy at each step of the loads' travel.

Thin plates buckle and change their waves many times before the member fails. Arc length would
wander along the unstable branches between them, so it is kept for the fall after a peak.
"""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Generic, NamedTuple

import numpy as np

from fem.arrays import Floats, Values
from fem.errors import Unstable
from fem.solvers.local_energy import DescentPoint, LocalEnergy, State, System, Trial, largest
from fem.solvers.path import Stalled

LOCATED = 2e-3  # peaks and marks, as a share of the load
_DECREMENT = 1e-8  # the energy that Newton could still release, over the loads' work
_SLIGHT = 3e-6  # likewise, for a move that changes the tangent by little
_SHORTFALL = 0.03  # of the load, by which a step may miss its tangent
_COLLAPSE = 0.05  # of the load; a snap that sheds this much is no change of waves
_STEPS = 300

# The iterations of one step: what to aim at, when to cut it, and when it is too short to cut.
_USUAL_ITERATIONS = 6
_SMOOTH = 1.2  # the usual over those taken, from which the next step follows the last one's curve
_PATIENCE = 14
_LAST_RESORT = 200
_UPHILL_ITERATIONS = 2  # a straight step along a buckle stretches the plate; the next undoes it
_ENERGY_ROUNDING = 1e-12
_BACKTRACK = 3  # divides a move that failed

# Each step over the one before.
_MOST_GROWTH = 2.0
_LEAST_GROWTH = 0.7  # many iterations may only mean a change of waves, which soon passes
_GROWTH_AFTER_CUT = 0.6  # whatever caused the cut is still close ahead
_SHORTEST_STEP = 1e-4  # of the travel so far; a path that needs less has stalled
_LONGEST_STEP = 0.5  # of the travel so far, so that a plateau has several points
_TOWARD_PEAK = 0.6  # of the way to the peak that the bend predicts, since yielding hastens it
_PEAK_STEP = 0.95 * LOCATED  # of the load; just short enough to locate a peak that it passes

# The falling branch only has to show that the peak was passed, so it is soon given up.
_FALLING_STEPS = 40
_FALLING_FAILURES = 4
_FALLING_GROWTH = 1.6
_FALLING_DROP = 6 * LOCATED  # of the load, in one step
_FALLING_CORRECTION = 3  # times the step; a longer correction is heading for another branch


class _Shedding(NamedTuple):
    """A step that was given up because the load fell, and where it was going."""

    mechanism: Floats


class Descent(Generic[State]):
    """`watch` hears the last converged load at each of the `iterations`."""

    def __init__(self, system: System[State], watch: Callable[[float], None] | None = None) -> None:
        self.system = system
        self._watch = watch
        self.iterations = 0
        self._curving: Values = 0.0  # half the second derivative of the path, where it is smooth

    def follow(self, longest: float, marks: Sequence[float] = ()) -> Iterator[DescentPoint[State]]:
        """Points without end, at most `longest` apart in load, with one close to each mark."""
        free = np.zeros(len(self.system.loads))
        near = LocalEnergy(self.system, self.system.unloaded(), 0.0)
        if not (near.stable and near.compliance > 0):
            raise Unstable("the unloaded structure is unstable")
        point = near.point(free, 0.0)
        yield point
        step = 2 * longest / point.slope
        best = 0.0
        growth = _MOST_GROWTH
        if self.system.loose:  # it swings into place under the least load, whatever its tangent
            step = min(longest, *marks) / 2 / point.slope
            taken_up = self._settled(point, step, _LAST_RESORT, math.inf)
            if not isinstance(taken_up, DescentPoint):
                raise Stalled(0.0)
            yield (point := taken_up)
            best = point.load
        for _ in range(_STEPS):
            if point.slope > 0:
                mark = min((mark for mark in marks if mark > point.load), default=math.inf)
                rise = min(longest * (1 if best else 2), mark * (1 + LOCATED / 2) - point.load)
                step = min(step, rise / point.slope)
            fine = point.load + point.slope * step <= best * (1 + LOCATED)
            before = self.iterations
            if fine:
                new = self._settled(point, step, _LAST_RESORT, _COLLAPSE)
            else:
                new = self._settled(point, step, _PATIENCE, 2 * LOCATED)
            if fine and isinstance(new, _Shedding):
                fallen = yield from self._falling(point, step, new.mechanism)
                if fallen is not point:
                    point = fallen
                    self._curving = 0.0
                    continue
                new = self._settled(point, step, _LAST_RESORT, math.inf)
            if not isinstance(new, DescentPoint) or (not fine and _too_long(point, new, step)):
                if step < _SHORTEST_STEP * (point.travel or longest / point.slope):
                    break
                step = step / 2
                growth = _GROWTH_AFTER_CUT
                continue
            ease = _USUAL_ITERATIONS / (self.iterations - before)
            growth = min(growth, max(ease, _LEAST_GROWTH))
            smooth = ease >= _SMOOTH and new.slope > 0
            self._curving = (
                (point.free - new.free + step * new.heading) / step**2 if smooth else 0.0
            )
            step = _next_step(point, new, step, growth)
            growth = _MOST_GROWTH
            point = new
            yield point
            best = max(best, point.load)
            if point.slope < 0:
                mechanism = point.heading - point.free * (point.slope / point.load)
                point = yield from self._falling(point, step, mechanism)
        raise Stalled(best)

    def _trial(self, free: Floats, old: DescentPoint[State]) -> Trial[State]:
        self.iterations += 1
        if self._watch:
            self._watch(old.load)
        return self.system.at(free, old.state)

    def _near(
        self, trial: Trial[State], load: float, work: float, last: LocalEnergy[State] | None
    ) -> LocalEnergy[State]:
        """After a slight move, the `last` factors are enough to tell that it has converged."""
        if last and last.stable and last.decrement <= _SLIGHT * abs(load * work):
            near = LocalEnergy(self.system, trial, load, beside=last)
            if near.decrement <= _DECREMENT * abs(near.load * work):
                return near
        return LocalEnergy(self.system, trial, load)

    @np.errstate(all="ignore")  # a wild iterate only fails its step
    def _settled(
        self, old: DescentPoint[State], step: float, patience: int, shed: float
    ) -> DescentPoint[State] | _Shedding | None:
        """The stable point one step on, unless the load falls by the share `shed` on the way."""
        predicted = old.free + step * old.heading
        free = predicted + step**2 * self._curving
        load = old.load + step * old.slope
        work = old.travel + step
        radius = 2 * self.system.reach
        lowest = math.inf
        lowest_free = free
        lowest_move = 0 * free
        slack = 0
        near = None
        for used in range(patience):
            trial = self._trial(free, old)
            highest = lowest + _ENERGY_ROUNDING * abs(trial.energy)
            lower = used == 0 or trial.energy <= highest < math.inf
            if not lower and not (slack and math.isfinite(trial.energy)):
                lowest_move = lowest_move / _BACKTRACK
                free = lowest_free + lowest_move
                slack = 1
                near = None
                radius = largest(self.system, lowest_move)
                continue
            near = self._near(trial, load, work, near)
            if not math.isfinite(near.decrement):
                break
            if near.stable and near.decrement <= _DECREMENT * abs(near.load * work):
                return near.point(free, near.load)
            if lower and used > 1 and near.load < old.load * (1 - shed):
                return _Shedding(free - predicted)
            load = near.load
            if lower and used:
                radius = 2 * radius
            move = near.downhill(radius, explore=lower)
            if lower:
                lowest = trial.energy
                lowest_free = free
                lowest_move = move
                slack = _UPHILL_ITERATIONS
            else:
                slack -= 1
            free = free + move
        return None

    def _falling(
        self, point: DescentPoint[State], step: float, mechanism: Floats
    ) -> Generator[DescentPoint[State], None, DescentPoint[State]]:
        """The falling branch, by steps of the mechanism, for as long as that works.

        A long member unloads as one place fails, so least energy would jump far down from here.
        """
        reach = step * largest(self.system, point.heading)
        failures = 0
        if point.slope < 0 and (self.system.weights * mechanism * point.heading).sum() < 0:
            mechanism = -mechanism  # or it would climb back up the branch that it came down
        for _ in range(_FALLING_STEPS):
            normal = self.system.weights * mechanism
            travel = min(
                reach / largest(self.system, point.heading),
                _FALLING_DROP * point.load / abs(point.slope),
            )
            travel = math.copysign(travel, (normal * point.heading).sum())
            new = self._arc(point, travel, normal, _FALLING_CORRECTION * reach)
            if new is None:
                reach = abs(travel) * largest(self.system, point.heading) / _BACKTRACK
                failures += 1
                if failures == _FALLING_FAILURES:
                    break
                continue
            old = point
            point = new
            mechanism = point.free - old.free * (point.load / old.load)
            reach = _FALLING_GROWTH * reach
            yield point
        return point

    @np.errstate(all="ignore")
    def _arc(
        self, old: DescentPoint[State], travel: float, normal: Floats, furthest: float
    ) -> DescentPoint[State] | None:
        """Newton on a plane. A lower point that is stable has only unloaded, and does not count."""
        free = old.free + travel * old.heading
        load = old.load + travel * old.slope
        for _ in range(_PATIENCE // 2 + 1):
            near = LocalEnergy(self.system, self._trial(free, old), load)
            move, change, decrement = near.across(normal)
            if not largest(self.system, move) < max(furthest, self.system.reach):
                break
            if decrement <= _DECREMENT * load * old.travel:
                on_path = near.stable if load > old.load else near.unstable_modes > 0
                return near.point(free, load) if on_path else None
            free = free + move
            load = load + change
        return None


def _next_step(
    old: DescentPoint[State], new: DescentPoint[State], step: float, growth: float
) -> float:
    """No longer than the bend so far allows, and short of the peak that it points to."""
    longest = min(growth * step, _LONGEST_STEP * new.travel)
    bend = (old.slope - new.slope) / step
    if bend <= 0 or new.slope <= 0:
        return longest
    to_peak = max(_TOWARD_PEAK * new.slope / bend, _PEAK_STEP * new.load / new.slope)
    return min(longest, to_peak, math.sqrt(0.5 * _SHORTFALL * abs(new.load) / bend))


def _too_long(old: DescentPoint[State], new: DescentPoint[State], step: float) -> bool:
    """Whether a peak may hide in the step."""
    short = old.load + old.slope * step - new.load
    if new.slope < 0 < old.slope:  # the two tangents meet above the peak
        meeting = old.load + old.slope * (step - short / (old.slope - new.slope))
        return short > _SHORTFALL * new.load or meeting > max(old.load, new.load) * (1 + LOCATED)
    return new.load < old.load or short > _SHORTFALL * new.load
