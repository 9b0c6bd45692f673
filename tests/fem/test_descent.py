"""The least-energy path and its limit, on systems with closed forms."""

from itertools import islice

import numpy as np
import pytest

from fem.errors import Unstable
from fem.solvers.descent import LOCATED, Descent
from fem.solvers.descent_limit import to_limit
from fem.solvers.frontal.matrix import BlockMatrix
from fem.solvers.frontal.plan import Plan
from fem.solvers.local_energy import Trial
from validation.published.sheets import Sheet


class Springs:
    """`laws` gives the energy of two freedoms and its derivatives. The first carries the load."""

    loads = np.eye(6)[0]
    weights = np.ones(6)
    reach = 0.2
    loose = False
    plan = Plan(np.zeros((1, 1)), np.zeros((2, 0), int))

    def __init__(self, laws):
        self.laws = laws

    def unloaded(self):
        return self.at(np.zeros(6), None)

    def at(self, free, committed):
        forces = free.copy()
        tangent = np.eye(6)
        energy, forces[:2], tangent[:2, :2] = self.laws(*free[:2])
        return Trial(energy, forces, BlockMatrix(self.plan, tangent[None]), free[:2])


def in_series(rate, law):
    """A nonlinear spring, loaded through a linear one."""

    def laws(a, b):
        energy, force, slope = law(b)
        pull = rate * (a - b)
        tangent = [[rate, -rate], [-rate, rate + slope]]
        return energy + pull * (a - b) / 2, [pull, force - pull], tangent

    return Springs(laws)


def arch(b):
    return (b * (b - 2)) ** 2 / 4, b * (b - 1) * (b - 2), 3 * b**2 - 6 * b + 2


def yielding(b):
    return np.log(np.cosh(b)), np.tanh(b), np.cosh(b) ** -2


def column(curvature):
    """It buckles at a load of 2, after which P = 2 + curvature·b²."""

    def laws(a, b):
        pull = a - b**2 / 2
        tangent = [[1, -b], [-b, 2 - pull + (1 + 3 * curvature) * b**2]]
        energy = pull**2 / 2 + b**2 + curvature * b**4 / 4
        return energy, [pull, (2 - pull + curvature * b**2) * b], tangent

    return Springs(laws)


def limit(system, step, **keys):
    return to_limit(system, step, lambda point: point.state, **keys)


PEAK = 2 / 27**0.5


@pytest.mark.parametrize("step", [0.02, 0.1, 0.3, 1.0])
@pytest.mark.parametrize("rate", [10.0, 0.6, 0.1], ids=["stiff", "snaps back", "very soft"])
def test_a_peak_is_passed_whatever_the_step(rate, step):
    run = limit(in_series(rate, arch), step)
    assert (run.ending, run.load) == ("peak", pytest.approx(PEAK, rel=LOCATED))
    assert run.loads[-1] < run.load
    assert run.loads == pytest.approx([arch(b)[1] for _, b in run.steps], abs=1e-3 * PEAK)


@pytest.mark.parametrize("step", [0.05, 0.3, 2.0])
def test_a_level_path_is_a_plateau(step):
    run = limit(in_series(1.0, yielding), step)
    assert (run.ending, run.load) == ("plateau", pytest.approx(1, rel=LOCATED))


@pytest.mark.parametrize("step", [0.1, 0.7])
def test_a_stable_bifurcation_is_taken(step):
    run = limit(column(0.5), step, target=3.0)
    assert (run.ending, run.load) == ("target", pytest.approx(3, rel=0.01))
    assert run.load == pytest.approx(2 + 0.5 * run.steps[-1][1] ** 2, rel=1e-3)


@pytest.mark.parametrize("step", [0.1, 0.7])
def test_an_unstable_bifurcation_is_the_peak(step):
    run = limit(column(-0.2), step)
    assert (run.ending, run.load) == ("peak", pytest.approx(2, rel=LOCATED))


def test_a_path_that_stops_converging_is_no_limit():
    run = limit(in_series(1.0, lambda b: (b**2 / 2, b, 1) if b < 1.5 else (np.nan,) * 3), 0.4)
    assert (run.ending, run.load) == ("stalled", pytest.approx(1.5, rel=0.01))


def test_a_point_beyond_a_bound_does_not_count():
    run = limit(in_series(1.0, yielding), 0.1, bound=lambda state: "far" * int(state[1] > 1))
    assert run.ending == "far"
    assert np.tanh(1) - 0.1 < run.load <= np.tanh(1)


def test_a_point_lies_close_to_each_mark():
    loads = np.array(limit(in_series(10.0, arch), 0.1, marks=[0.13, 0.3]).loads)
    for mark in (0.13, 0.3):
        assert abs(loads / mark - 1).min() <= LOCATED


def test_a_structure_that_is_unstable_unloaded_is_refused():
    with pytest.raises(Unstable):
        limit(in_series(1.0, lambda b: (-(b**2) / 4, -b / 2, -0.5)), 0.1)


def test_a_long_fall_never_climbs_back_up():
    """A shallow roof that snaps back. Its load falls from 0.19 to below zero without a pause."""
    sheet = Sheet(lambda s, t: (254 * s, 2540 * np.sin(0.1 * t), 2540 * np.cos(0.1 * t)), 4, 4)
    sheet.held[0, :, [0, 4, 5]] = sheet.held[:, 0, [1, 3, 5]] = sheet.held[:, -1, :3] = True
    sheet.loads[0, 0, 2] = -750
    points = Descent(sheet.model(6.35, (3102.75, 0.3))).follow(0.1)
    loads = np.array([point.load for point in islice(points, 200)])
    assert loads[-1] < loads.max() / 5
    assert (np.diff(loads[loads.argmax() :]) < 0).all()
