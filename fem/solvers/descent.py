"""The stable path under dead loads, by least energy at each step of the loads' travel.

Thin plates buckle and change their waves many times before the member fails. Arc length would
wander along the unstable branches between them, so it is kept for the fall after a peak.
"""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Generic, NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.errors import Unstable
from fem.solvers.local_energy import LocalEnergy, Point, State, System, Trial, largest
from fem.solvers.path import Stalled

LOCATED = 2e-3  # peaks and marks, as a share of the load
_DECREMENT = 1e-8  # the energy that Newton could still release, over the loads' work
_SHORTFALL = 0.03  # of the load, by which a step may miss its tangent
_COLLAPSE = 0.05  # of the load; a snap that sheds this much is no change of waves
# Iterations.
_USUAL = 6
_PATIENCE = 14
_LAST_RESORT = 200
_STEPS = 300


class _Shedding(NamedTuple):
    """A step that was given up because the load fell, and where it was going."""

    mechanism: Floats


class Descent(Generic[State]):
    """`watch` hears the last converged load at each of the `iterations`."""

    def __init__(self, system: System[State], watch: Callable[[float], None] | None = None) -> None:
        self.system = system
        self._watch = watch
        self.iterations = 0

    def follow(self, longest: float, marks: Sequence[float] = ()) -> Iterator[Point[State]]:
        """Points without end, at most `longest` apart in load, with one close to each mark."""
        free = np.zeros(len(self.system.loads))
        near = LocalEnergy(self.system, self.system.at(free, None), 0.0)
        if not (near.stable and near.compliance > 0):
            raise Unstable("the unloaded structure is unstable")
        yield (point := near.point(free, 0.0))
        step = 2 * longest / point.slope
        best = 0.0
        growth = 2.0
        for _ in range(_STEPS):
            if point.slope > 0:
                mark = min((mark for mark in marks if mark > point.load), default=math.inf)
                rise = min(longest * (1 if best else 2), mark * (1 + LOCATED / 2) - point.load)
                step = min(step, rise / point.slope)
            fine = point.load + point.slope * step <= best * (1 + LOCATED)
            before = self.iterations
            patience = (_LAST_RESORT, _COLLAPSE) if fine else (_PATIENCE, 2 * LOCATED)
            new = self._settled(point, step, *patience)
            if fine and isinstance(new, _Shedding):
                if (fallen := (yield from self._falling(point, step, new.mechanism))) is not point:
                    point = fallen
                    continue
                new = self._settled(point, step, _LAST_RESORT, math.inf)
            if not isinstance(new, Point) or (not fine and _too_long(point, new, step)):
                if step < 1e-4 * (point.travel or longest / point.slope):
                    break
                step = step / 2
                growth = 0.6
                continue
            growth = min(growth, max(_USUAL / (self.iterations - before), 0.7))
            step = _next_step(point, new, step, growth)
            growth = 2.0
            yield (point := new)
            best = max(best, point.load)
            if point.slope < 0:
                mechanism = point.heading - point.free * (point.slope / point.load)
                point = yield from self._falling(point, step, mechanism)
        raise Stalled(best)

    def _trial(self, free: Floats, old: Point[State]) -> Trial[State]:
        self.iterations += 1
        if self._watch:
            self._watch(old.load)
        return self.system.at(free, old.state)

    @np.errstate(all="ignore")  # a wild iterate only fails its step
    def _settled(
        self, old: Point[State], step: float, patience: int, shed: float
    ) -> Point[State] | _Shedding | None:
        """The stable point one step on, unless the load falls by the share `shed` on the way."""
        predicted = free = old.free + step * old.heading
        load = old.load + step * old.slope
        work = old.travel + step
        radius = 2 * self.system.reach
        lowest = math.inf
        retreat = (free, 0 * free)
        slack = 0
        for used in range(patience):
            trial = self._trial(free, old)
            lower = trial.energy <= lowest + 1e-12 * abs(trial.energy) < math.inf or not used
            # A straight step along a buckle stretches the plate, which the next one undoes.
            if not lower and not (slack and math.isfinite(trial.energy)):
                move = retreat[1] / 3
                free = retreat[0] + move
                retreat = (retreat[0], move)
                slack = 1
                radius = largest(self.system, move)
                continue
            near = LocalEnergy(self.system, trial, load)
            if not math.isfinite(near.decrement):
                break
            if near.stable and near.decrement <= _DECREMENT * abs(near.load * work):
                return near.point(free, near.load)
            if lower and used > 1 and near.load < old.load * (1 - shed):
                return _Shedding(free - predicted)
            load = near.load
            radius = radius * (2 if lower and used else 1)
            move = near.downhill(radius, explore=lower)
            if lower:
                lowest = trial.energy
                retreat = (free, move)
                slack = 2
            else:
                slack -= 1
            free = free + move
        return None

    def _falling(
        self, point: Point[State], step: float, mechanism: Floats
    ) -> Generator[Point[State], None, Point[State]]:
        """The falling branch, by steps of the mechanism, for as long as that works.

        A long member unloads as one place fails, so least energy would jump far down from here.
        """
        reach = step * largest(self.system, point.heading)
        failures = 0
        if point.slope < 0 and (self.system.weights * mechanism * point.heading).sum() < 0:
            mechanism = -mechanism  # or it would climb back up the branch that it came down
        for _ in range(40):
            normal = self.system.weights * mechanism
            travel = min(
                reach / largest(self.system, point.heading),
                6 * LOCATED * point.load / abs(point.slope),
            )
            travel = math.copysign(travel, (normal * point.heading).sum())
            if (found := self._arc(point, travel, normal, 3 * reach)) is None:
                reach = abs(travel) * largest(self.system, point.heading) / 3
                failures = failures + 1
                if failures == 4:
                    break
                continue
            old = point
            point = found
            mechanism = point.free - old.free * (point.load / old.load)
            reach = 1.6 * reach
            yield point
        return point

    @np.errstate(all="ignore")
    def _arc(
        self, old: Point[State], travel: float, normal: Floats, furthest: float
    ) -> Point[State] | None:
        """Newton on a plane. A lower point that is stable has only unloaded, and does not count."""
        free = old.free + travel * old.heading
        load = old.load + travel * old.slope
        for _ in range(_PATIENCE // 2 + 1):
            near = LocalEnergy(self.system, self._trial(free, old), load)
            move, change, decrement = near.across(normal)
            if not largest(self.system, move) < max(furthest, self.system.reach):
                break
            if decrement <= _DECREMENT * load * old.travel:
                doubtful = not (near.stable if load > old.load else near.unstable_modes)
                return None if doubtful else near.point(free, load)
            free = free + move
            load = load + change
        return None


def _next_step(old: Point[State], new: Point[State], step: float, growth: float) -> float:
    """No longer than the bend so far allows, and short of the peak that it points to."""
    longest = min(growth * step, 0.5 * new.travel)
    bend = (old.slope - new.slope) / step
    if bend <= 0 or new.slope <= 0:
        return longest
    to_peak = max(0.6 * new.slope / bend, 0.95 * LOCATED * new.load / new.slope)
    return min(longest, to_peak, math.sqrt(0.5 * _SHORTFALL * abs(new.load) / bend))


def _too_long(old: Point[State], new: Point[State], step: float) -> bool:
    """Whether a peak may hide in the step."""
    short = old.load + old.slope * step - new.load
    if new.slope < 0 < old.slope:  # the two tangents meet above the peak
        meeting = old.load + old.slope * (step - short / (old.slope - new.slope))
        return short > _SHORTFALL * new.load or meeting > max(old.load, new.load) * (1 + LOCATED)
    return new.load < old.load or short > _SHORTFALL * new.load
