"""The end of the stable path of `fem.solvers.descent`. A limit load is one that the path passed."""

import math
from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

from fem.arrays import Floats
from fem.errors import Overloaded
from fem.solvers.descent import LOCATED, Descent
from fem.solvers.local_energy import DescentPoint, State, System, Trial
from fem.solvers.path import Stalled

Step = TypeVar("Step")

# A smaller fall than this may be a web changing its waves, after which the load rises again.
_DROP = 0.98
# The path is level once it has gone this much further for no more than this gain.
_A_WHILE = 1.25
_LEVEL = 0.003
_PRELOADING = 0.3  # the longest step, as a share of the constant loads


class DescentRun(NamedTuple, Generic[Step]):
    """`steps[last]` is highest. `ending` is "peak", "plateau", "target", "stalled" or a bound."""

    loads: list[float]
    steps: list[Step]
    last: int
    ending: str
    iterations: int

    @property
    def load(self) -> float:
        return self.loads[self.last]


def to_limit(
    system: System[State],
    longest: float,
    record: Callable[[DescentPoint[State]], Step],
    marks: Sequence[float] = (),
    target: float = math.inf,
    bound: Callable[[State], str | None] | None = None,
    watch: Callable[[float], None] | None = None,
    hardens: bool = False,
) -> DescentRun[Step]:
    """Follow the path past its limit, to `target`, or until `bound` names a reason to stop.

    Only what `record` makes of each point is kept. A point beyond a bound does not count.
    A plateau is no end if the steel `hardens` later.
    """
    loads: list[float] = []
    travels: list[float] = []
    steps: list[Step] = []
    ending = "stalled"
    descent = Descent(system, watch)
    try:
        for point in descent.follow(longest, [*marks, target]):
            reason = bound(point.state) if bound else None
            if not reason or point.load < max(loads):
                loads.append(point.load)
                travels.append(point.travel)
                steps.append(record(point))
            reached = _ending(loads, travels, target, reason)
            if reached and not (hardens and reached == "plateau"):
                ending = reached
                break
    except Stalled:
        if loads[-1] < max(loads) * (1 - 2 * LOCATED):
            ending = "peak"
    return DescentRun(loads, steps, loads.index(max(loads)), ending, descent.iterations)


class Preloaded(Generic[State]):
    """A system whose path starts where that of `first` has reached its full load, which stays.

    Raises `Overloaded` if it does not get there.
    """

    loose = False

    def __init__(
        self, system: System[State], first: System[State], bound: Callable[[State], str | None]
    ) -> None:
        self._system = system
        self.loads = system.loads
        self.weights = system.weights
        self.reach = system.reach
        self._held = first.loads

        def keep(point: DescentPoint[State]) -> None:
            self._start = point

        run = to_limit(first, _PRELOADING, keep, target=1.0, bound=bound)
        if run.ending == "stalled":
            raise Stalled(0.0)
        if run.ending != "target":
            raise Overloaded(run.load)

    def unloaded(self) -> Trial[State]:
        return self.at(0 * self.loads, None)

    def at(self, free: Floats, committed: State | None) -> Trial[State]:
        trial = self._system.at(self._start.free + free, committed or self._start.state)
        work = float((self._held * free).sum())
        return trial._replace(energy=trial.energy - work, forces=trial.forces - self._held)


def _ending(loads: list[float], travels: list[float], target: float, reason: str | None) -> str:
    """Why the path ends at its latest point, or "" if it goes on."""
    best = max(loads)
    earlier = [load for load, t in zip(loads, travels, strict=True) if t <= travels[-1] / _A_WHILE]
    level = best > 0 and best <= max(earlier) * (1 + _LEVEL)
    fallen = 1 - LOCATED if level or reason else _DROP
    if loads[-1] < best * fallen:
        return "peak"
    if best >= target:
        return "target"
    if reason:
        return reason
    return "plateau" if level else ""
