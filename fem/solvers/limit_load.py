"""The end of the stable path. A limit load is one that the path passed."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple

import numpy as np

from fem.errors import Unstable
from fem.solvers.path import LOCATED, PathPoint, Stalled, State, System, Yielding, follow

# A path is level once doubling the displacements would add less than this share of the load.
# A mechanism can still stiffen a little as it changes shape, and would never reach a peak.
_LEVEL = 0.015
_A_WHILE = 1.15  # the growth of the displacements over which it must have been level
# A rate that has fallen below this share of itself in that while is heading for a peak,
_STEADY = 0.7
_FLAT = _LEVEL / 10  # unless it was this slight already.

# Enough of the falling branch to show the peak: so many falling points, or a fall to this share.
_POINTS_BEYOND = 4
_DROP = 0.98
_MOST_POINTS_BEYOND = 20  # rising ones included
_SLIGHT_RISE = 3 * LOCATED  # of the load; more is a branch that goes on rising


class PathRun(NamedTuple, Generic[State]):
    """`points[last]` is the limit, or the target. Points after it show that it was passed.

    `ending` is "peak", "bifurcation", "plateau", "gauge" or "target". `rest` goes on from a peak.
    """

    points: list[PathPoint[State]]
    last: int
    ending: str
    rest: Iterator[PathPoint[State]] | None = None

    @property
    def load(self) -> float:
        return self.points[self.last].load

    def with_fall(self) -> "PathRun[State]":
        """With enough of the falling branch to show the peak."""
        if self.rest is None:
            return self
        return self._replace(points=self.points + _beyond(self.rest, self.points[-1]), rest=None)


def to_limit(
    system: System[State],
    longest: float,
    marks: Sequence[float] = (),
    target: float = math.inf,
    gauge: Callable[[State, float], float] | None = None,
    yielding: Yielding[State] | None = None,
    hardens: bool = False,
) -> PathRun[State]:
    """Follow the path to `target`, to where `gauge` reaches 1, or to its first critical point.

    A plateau ends it too, unless the steel `hardens` later.
    Raises `Stalled` if it stops converging before any of these.
    """
    points: list[PathPoint[State]] = []
    path = follow(system, longest, [*marks, target], gauge, yielding)
    for point in path:
        points.append(point)
        last = len(points) - 1
        if point.unstable_modes and not last:
            raise Unstable("the unloaded structure is unstable")
        if point.unstable_modes and point.slope < 0:
            higher = point.load > points[last - 1].load
            return PathRun(points, last if higher else last - 1, "peak", path)
        if point.unstable_modes:
            points += _beyond(path, point)
            if points[-1].slope > 0:
                return PathRun(points[: last + 1], last - 1, "bifurcation")
            return PathRun(points, last - 1, "peak")
        if last and point.load < points[last - 1].load * (1 - LOCATED):  # it snapped
            return PathRun(points, last - 1, "peak")
        if point.gauge >= 1:
            return PathRun(points, last, "gauge")
        if point.load >= target:
            return PathRun(points, last, "target")
        if not hardens and _level(points, system):
            return PathRun(points, last, "plateau")
    raise AssertionError("a path has no end")


def _level(points: list[PathPoint[State]], system: System[State]) -> bool:
    """Whether the path has been nearly level for a while, and is not about to turn down."""
    rates: list[float] = []
    last_size = np.sqrt(system.weights @ points[-1].free ** 2)
    for point in reversed(points[1:]):
        size = np.sqrt(system.weights @ point.free**2)
        rates.append(float(point.slope * size / point.load))
        if rates[-1] > _LEVEL:
            break
        if size < last_size / _A_WHILE:
            return rates[0] > _STEADY * rates[-1] or rates[-1] < _FLAT
    return False


def _beyond(path: Iterator[PathPoint[State]], first: PathPoint[State]) -> list[PathPoint[State]]:
    """A little of the falling branch. The critical point stands even if this stalls.

    Two places that fail together part just before their peak, so a slight rise is followed too.
    """
    points = [first]
    try:
        for point in path:
            risen = point.load > first.load * (1 + _SLIGHT_RISE)
            if point.slope > 0 and (points[-1].slope < 0 or risen):
                break
            points.append(point)
            falling = sum(p.slope < 0 for p in points)
            passed = point.load < _DROP * first.load or falling > _POINTS_BEYOND
            if passed or len(points) > _MOST_POINTS_BEYOND:
                break
    except Stalled:
        pass
    return points[1:]
