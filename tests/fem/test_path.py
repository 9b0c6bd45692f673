"""The path solver on systems with closed forms."""

from itertools import takewhile

import numpy as np
import pytest
from scipy import sparse

from fem.solvers.factorization import indefinite_factors
from fem.solvers.limit_load import to_limit
from fem.solvers.path import Balance, Stalled, follow


class Springs:
    """Internal forces and their derivative, with the load on the first freedom."""

    weights = np.ones(2)
    factors = staticmethod(indefinite_factors)

    def __init__(self, forces, tangent):
        self.forces = forces
        self.tangent = tangent

    def start(self):
        return np.zeros(2), np.zeros(0)

    def balance(self, free, load, committed):
        unit = np.array([1.0, 0.0])
        tangent = sparse.csc_array(np.array(self.tangent(*free), float))
        return Balance(
            np.array(self.forces(*free)) - load * unit, unit, tangent, 1e-2, free, committed
        )


# A shallow arch, P = b(b − 1)(b − 2), loaded through a spring soft enough to make it snap back.
ARCH = Springs(
    lambda a, b: [0.6 * (a - b), 0.6 * (b - a) + b * (b - 1) * (b - 2)],
    lambda a, b: [[0.6, -0.6], [-0.6, 0.6 + 3 * b**2 - 6 * b + 2]],
)
PEAK = 2 / 27**0.5


def test_the_path_passes_both_limit_points_and_the_snap_back():
    points = list(takewhile(lambda point: point.free[1] < 2.2, follow(ARCH, 0.3)))
    loads = np.array([p.load for p in points])
    (a, b) = np.array([p.free for p in points]).T
    assert loads == pytest.approx(b * (b - 1) * (b - 2), abs=1e-6)
    assert (np.diff(b) > 0).all()
    assert (np.diff(a) < 0).any()
    assert (loads[b < 1].max(), loads.min()) == pytest.approx((PEAK, -PEAK), rel=2e-4)
    assert [p.unstable_modes for p in points] == (abs(b - 1) < 3**-0.5).tolist()


@pytest.mark.parametrize("step", [0.02, 0.3, 1.0])
def test_a_limit_load_is_passed_whatever_the_step(step):
    run = to_limit(ARCH, step).with_fall()
    assert (run.ending, run.load) == ("peak", pytest.approx(PEAK, rel=2e-4))
    assert run.points[-1].load < run.load


@pytest.mark.parametrize("step", [0.1, 7.0])
def test_the_path_does_not_climb_past_a_bifurcation(step):
    column = Springs(lambda a, b: [a - b**2 / 2, (2 - a) * b], lambda a, b: [[1, -b], [-b, 2 - a]])
    run = to_limit(column, step)
    assert run.ending == "bifurcation"
    assert 2 * 0.998 < run.load <= 2


def test_it_lands_on_marks_and_stops_at_a_gauge():
    run = to_limit(ARCH, 0.3, marks=[0.1], gauge=lambda free, _: free[1] / 0.2)
    assert 0.1 in [point.load for point in run.points]
    assert (run.ending, run.load) == ("gauge", pytest.approx(0.2 * 0.8 * 1.8, rel=2e-3))


def test_a_path_that_stops_converging_is_no_limit():
    torn = Springs(lambda a, b: [a if a < 1.5 else np.nan, b], lambda a, b: np.eye(2))
    with pytest.raises(Stalled, match=r"load ratio of 1\.5, which is no capacity"):
        to_limit(torn, 0.4)
