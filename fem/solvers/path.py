"""Path following: Newton with arc length and automatic steps, through limit points and snap-back.

The tangent's inertia is counted at every point. A step that changes it is cut until the change
is located closely, so the path cannot jump a bifurcation unnoticed.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from scipy import sparse

from fem.arrays import Floats
from fem.errors import NotConverged
from fem.solvers.factorization import Factors, Solve
from fem.solvers.path_descent import Hill, descend

State = TypeVar("State")

_RESIDUAL = 1e-6  # of the largest force that an element carries
_ITERATIONS = 12
_WARY_ITERATIONS = 2
_STIFFENED = 2.0  # the tangent stiffness over the secant
_CUTS = 25
_NEWTON_CUTS = 5  # after so many, descent is tried too
_DESCENT_ITERATIONS = 4  # to one of Newton, in a step of the same ease
_SHORTFALL = 0.05  # of the load, by which a step of descent may miss its tangent
_STEPS = 600
# The corrector's share of a step: what to aim at, and beyond what another branch may be near.
_USUAL_BEND = 0.12
_MOST_BEND = 0.5
_DIVERGING_BEND = 4 * _MOST_BEND  # further iterations would be wasted
LOCATED = 1e-3  # critical points and gauge crossings, as a share of the load

_USUAL_ITERATIONS = 6  # a step that took more shortens the next
_MOST_GROWTH = 2.5  # of a step over the one before
_STRETCH_TO_MARK = 1.1  # a step grows this much to land on a mark, rather than leave a sliver
_HALF = 0.5  # the cut when nothing tells where the trouble lies
_AIMED_CUTS = 3  # a gauge may jump, so later cuts at least halve the step
_AIMED_SHARES = (0.05, 0.999)  # an aimed cut leaves some of the step, and never all of it
_PEAK_SHARES = (0.05, 0.7)
_PAST_PEAK = 1.1  # a cut aims a little beyond a peak, so as to pass it
_TOWARD_PEAK = 2.5  # times the way to the peak that the last two slopes point to; they level off


class Balance(NamedTuple, Generic[State]):
    """The residual, minus its derivative by the load ratio, and that by the displacements."""

    residual: Floats
    growth: Floats
    tangent: sparse.csc_array
    carried: float
    state: State
    history: Floats


class System(Protocol[State]):
    """`weights` on the squared displacements make them lengths.

    `factors` gives a solver and the number of negative eigenvalues, or None at a zero pivot.
    """

    weights: Floats

    def start(self) -> tuple[Floats, Floats]: ...
    def balance(self, free: Floats, load: float, committed: Floats) -> Balance[State]: ...
    def factors(self, tangent: sparse.csc_array) -> tuple[Solve, int] | None: ...


class Yielding(Protocol[State]):
    """What descent needs. In a `hinged` state the tangent is too soft for Newton.

    Where a state `branches`, a bifurcation is no limit, and the stable branch is followed.
    """

    def branches(self, state: State) -> bool: ...
    def hinged(self, state: State) -> bool: ...
    def pivoted(self, balance: Balance[State]) -> Factors | None: ...


class PathPoint(NamedTuple, Generic[State]):
    """An equilibrium. `slope` is the load's rate along `heading`, the path's unit tangent."""

    load: float
    free: Floats
    state: State
    history: Floats
    unstable_modes: int
    slope: float
    heading: Floats
    gauge: float = 0.0
    solve: Solve | None = None  # by its tangent; only the latest point keeps it


class Stalled(NotConverged):
    def __init__(self, load: float) -> None:
        super().__init__(
            f"it stopped converging at a load ratio of {load:.4g}, which is no capacity"
        )
        self.load = load


def follow(
    system: System[State],
    longest: float,
    marks: Sequence[float] = (),
    gauge: Callable[[State, float], float] | None = None,
    yielding: Yielding[State] | None = None,
) -> Iterator[PathPoint[State]]:
    """Converged points without end, from zero load, in steps of at most about `longest` in load.

    The rising path lands on each load in `marks`, and just past where `gauge` reaches 1.
    """
    free, history = system.start()
    point = _point(system, system.balance(free, 0.0, history), free, 0.0, None)
    if point is None:
        raise Stalled(0.0)
    yield point._replace(solve=None)
    arc = np.inf
    wary = False
    for _ in range(_STEPS):
        planned = min(arc, longest / abs(point.slope))
        arc = planned
        mark = min((mark for mark in marks if mark > point.load), default=np.inf)
        for attempt in range(_CUTS):
            stretch = 1.0 if attempt else _STRETCH_TO_MARK
            landing = point.load + stretch * point.slope * arc >= mark
            if landing:
                arc = (mark - point.load) / point.slope
            aim = mark if landing else None
            new, bend, iterations = _step(system, point, arc, aim, wary)
            if new is None and not wary and not (yielding and yielding.hinged(point.state)):
                new, bend, iterations = _step(system, point, arc, aim, True)
                wary = new is not None and bend < _USUAL_BEND
            if yielding and _astray(yielding, point, new, attempt):
                new, bend, iterations = _descent(system, yielding, point, arc, aim)
            if new is not None and gauge is not None:
                new = new._replace(gauge=gauge(new.state, new.load))
            cut = _HALF if new is None or bend > _MOST_BEND else _cut(point, new, arc, mark)
            if new is not None and cut == 1:
                break
            arc *= cut if attempt < _AIMED_CUTS else min(cut, _HALF)
        else:
            raise Stalled(point.load)
        softening = (point.slope - new.slope) / arc
        point = new
        yield point._replace(solve=None)
        if landing and not attempt:  # a mark says nothing of the path, so take up the old pace
            arc = max(arc, planned / _MOST_GROWTH)
        by_bend = np.sqrt(_USUAL_BEND / max(bend, 1e-9))
        by_iterations = _USUAL_ITERATIONS / max(iterations, 1)
        growth = min(_MOST_GROWTH, by_bend, by_iterations)
        if min(softening, point.slope) > 0:
            growth = min(growth, max(_TOWARD_PEAK * point.slope / softening / arc, _HALF**2))
        arc *= growth
    raise Stalled(point.load)


def _astray(
    yielding: Yielding[State], old: PathPoint[State], new: PathPoint[State] | None, attempt: int
) -> bool:
    """Whether Newton's step is to be taken again by descent."""
    if old.unstable_modes:
        return False
    if new is None:
        return attempt >= _NEWTON_CUTS or yielding.hinged(old.state)
    return new.unstable_modes != (new.slope < 0) and yielding.branches(new.state)


@np.errstate(all="ignore")
def _descent(
    system: System[State],
    yielding: Yielding[State],
    old: PathPoint[State],
    arc: float,
    mark: float | None,
) -> tuple[PathPoint[State] | None, float, int]:
    """As `_step`. Its corrector is mostly local kinks, so the bend is judged by the load."""
    hill = Hill(
        lambda free, load: system.balance(free, load, old.history),
        yielding.pivoted,
        lambda balance: _settled(system, balance),
        system.weights,
        fixed_load=mark is not None,
    )
    load = old.load + arc * old.slope if mark is None else mark
    if (found := descend(hill, old.free + arc * old.heading, load, arc)) is None:
        return None, 0.0, _ITERATIONS
    free, reached, balance, iterations = found
    new = _point(system, balance, free, reached, balance.growth / system.weights)
    travel = float((free - old.free) @ balance.growth / (old.heading @ balance.growth))
    short = (old.load + travel * old.slope - max(reached, old.load)) / load  # `_cut` sees a fall
    return new, max(short, 0.0) * _MOST_BEND / _SHORTFALL, iterations // _DESCENT_ITERATIONS


def _settled(system: System[State], balance: Balance[State]) -> bool:
    unbalanced = abs(balance.residual / np.sqrt(system.weights)).max()
    return bool(unbalanced <= _RESIDUAL * balance.carried)


def _cut(old: PathPoint[State], new: PathPoint[State], arc: float, mark: float) -> float:
    """The share of the step to try instead, or 1 to accept it."""
    close = LOCATED * max(abs(old.load), abs(new.load))
    rise = new.load - old.load
    backward = new.load <= 0 <= old.load and old.slope > 0  # from a start that is nearly loose
    unloads = new.slope < 0 and not (new.unstable_modes or old.unstable_modes)
    if new.load > mark or backward or unloads:
        return _HALF
    if min(old.slope, new.slope) > 0 and rise < -close:  # a snap
        return _HALF if old.slope * arc > close else 1.0
    if old.gauge < 1 and new.gauge > 1 + LOCATED and abs(rise) > close:
        share = (1 + LOCATED / 2 - old.gauge) / (new.gauge - old.gauge)
        return float(np.clip(share, *_AIMED_SHARES))
    if old.slope * new.slope < 0:
        # The two tangents meet beyond the extreme load, and so bound it. Forces change fast
        # there, so it is located more closely than the load alone would need.
        meeting = old.slope * (rise - new.slope * arc) / (old.slope - new.slope)
        if min(abs(meeting), abs(meeting - rise)) <= close / 10:
            return 1.0
        return float(np.clip(_PAST_PEAK * _turning(old, new, arc), *_PEAK_SHARES))
    # A step over a peak can end at the load it began with, so its aim counts as well.
    far = max(abs(rise), abs(old.slope) * arc) > close
    return _HALF if new.unstable_modes != old.unstable_modes and far else 1.0


def _turning(old: PathPoint[State], new: PathPoint[State], arc: float) -> float:
    """The share of a step at which a cubic through its two ends has its extreme."""
    mean = (new.load - old.load) / arc
    square = 3 * (old.slope + new.slope - 2 * mean)
    linear = new.slope - old.slope - square
    root = np.sqrt(max(linear**2 - 4 * square * old.slope, 0.0))
    return float(2 * old.slope / (np.copysign(root, old.slope) - linear))


@np.errstate(all="ignore")  # a wild iterate only fails its step
def _step(
    system: System[State],
    old: PathPoint[State],
    arc: float,
    mark: float | None,
    wary: bool,
) -> tuple[PathPoint[State] | None, float, int]:
    """Newton on the plane normal to the step, or at the load `mark`; with the corrector's size.

    A straight step along a large rotation strains the members, and spoils the tangent there. So a
    `wary` one starts with the old point's tangent.
    """
    predicted = old.free + arc * old.heading
    free = predicted
    load = old.load + arc * old.slope if mark is None else mark
    normal = system.weights * old.heading
    length = arc
    size = float(np.sqrt(system.weights @ old.free**2))
    if old.load > 0 and old.slope * size > _STIFFENED * old.load:
        # The load grows while little moves, so the displacements cannot measure the step.
        mark = load
        length = size * (load / old.load - 1)
    stale = _WARY_ITERATIONS * wary
    bend = 0.0
    for iteration in range(_ITERATIONS + stale):
        balance = system.balance(free, load, old.history)
        if not np.isfinite(balance.residual).all():  # an iterate folded an element over
            break
        if _settled(system, balance):
            came = free - old.free if length == arc else None
            return _point(system, balance, free, load, came), bend, max(iteration - stale, 0)
        factors = (old.solve, 0) if iteration < stale else system.factors(balance.tangent)
        if not (factors and (solve := factors[0])):
            break
        correction, growth = solve(np.column_stack([-balance.residual, balance.growth])).T
        change = 0.0 if mark is not None else -float(normal @ correction / (normal @ growth))
        free = free + correction + change * growth
        load = load + change
        bend = float(np.sqrt(system.weights @ (free - predicted) ** 2)) / length
        if not bend < _DIVERGING_BEND:
            break
    return None, bend, _ITERATIONS


def _point(
    system: System[State], balance: Balance[State], free: Floats, load: float, came: Floats | None
) -> PathPoint[State] | None:
    if (factors := system.factors(balance.tangent)) is None:
        return None
    solve, unstable = factors
    growth = solve(balance.growth)
    slope = 1 / float(np.sqrt(system.weights @ growth**2))
    if came is not None and (system.weights * came) @ growth < 0:
        slope = -slope
    return PathPoint(
        float(load),
        free,
        balance.state,
        balance.history,
        unstable,
        slope,
        slope * growth,
        solve=solve,
    )
