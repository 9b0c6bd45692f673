"""Rocking bases, as springs on the openings of their two flanges (left, then right).

Each base has two gaps, three friction pads and a central bar. A spring's tension is
clip(pretension + rate·(stretch − slip), least, most).
"""

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Integers
from fem.errors import NotConverged, Unstable

RIGID = 1e6  # a gap's or a pad's stiffness, over the column's EA/L
_CLOSED = 1e-6  # of the lever arm: an opening below this is only the stiff springs' give
_PLACES = np.array([[1, 0], [0, 1], [1, 0], [0, 1], [0.5, 0.5], [0.5, 0.5]])
_PADS = np.array([False, False, True, True, True, False])
_SLIDING = 1e-3 * _CLOSED  # of the lever arm: a smaller slip is rounding
# Newton may need a few steps for each spring that passes a kink.
_ITERATIONS = 100
_ITERATIONS_PER_FLANGE = 20
_FLAT = 1e-13  # of the stiffest spring: a smaller eigenvalue is rounding
_FAR = 4  # lever arms; the line search ends well past tipping over, so that tipping is seen


class Base(NamedTuple):
    """`column` is the EA/L of what stands on it."""

    node: int
    flange_slip: float
    web_slip: float
    pretension: float
    bar_stiffness: float
    lever_arm: float
    column: float

    def opening_moment(self, N: float) -> float:
        """M0 + M1, under the compression N."""
        return (N + self.pretension + 2 * self.flange_slip + self.web_slip) * self.lever_arm / 2


class Springs:
    """`moves` turns the flanges' openings into the nodes' uplift and rotation about Z."""

    def __init__(self, bases: list[Base], size: int) -> None:
        self.rows = np.kron(np.eye(len(bases)), _PLACES)
        self.moves = np.zeros((2 * len(bases), size))
        for index, base in enumerate(bases):
            flanges = self.moves[2 * index : 2 * index + 2]
            flanges[:, 6 * base.node + 1] = 0.5
            flanges[:, 6 * base.node + 5] = np.array([-1, 1]) / base.lever_arm
        slips = [[b.flange_slip, b.flange_slip, b.web_slip] for b in bases]
        self.most = np.ravel([[0, 0, *pads, np.inf] for pads in slips])
        self.least = np.ravel([[-np.inf, -np.inf, *np.negative(pads), 0] for pads in slips])
        self.rate = np.ravel([[RIGID * b.column] * 5 + [b.bar_stiffness] for b in bases])
        self.pretension = np.ravel([[0.0] * 5 + [b.pretension] for b in bases])
        self.pads = np.tile(_PADS, len(bases))
        self.arms = np.repeat([b.lever_arm for b in bases], 2)

    def opened(self, openings: Floats) -> Integers:
        return 1 * (openings > _CLOSED * self.arms)

    def slipped(self, openings: Floats, slip: Floats) -> tuple[Floats, float, Integers]:
        """The new slips, the work of friction, and the way that each lifted pad slides."""
        trial = self._trial(openings, slip)
        pads = self.pads
        more = np.zeros(len(slip))
        more[pads] = (trial - trial.clip(self.least, self.most))[pads] / self.rate[pads]
        lifted = (self.rows @ self.opened(openings) > 0) & (self.most > 0)
        sliding = lifted & (abs(more) > _SLIDING * (self.rows @ self.arms))
        work = abs(more[pads]) @ self.most[pads]
        return slip + more, work, np.sign(more).astype(int) * sliding

    def balanced(self, start: Floats, slip: Floats, needed: Floats, frame: Floats) -> Floats:
        """The openings at which the springs balance `needed + frame @ (openings − start)`.

        Newton's method, with an exact line search, since plain steps jump over the stiff ranges.
        """
        openings = start
        stiffest = self.rate.max()
        flat = _FLAT * stiffest
        for _ in range(_ITERATIONS + _ITERATIONS_PER_FLANGE * len(start)):
            trial = self._trial(openings, slip)
            outer = needed + frame @ (openings - start)
            forces = trial.clip(self.least, self.most)
            residual = outer + forces @ self.rows
            tangent = frame + (self.rows.T * (self.rate * (forces == trial))) @ self.rows
            values, vectors = np.linalg.eigh(tangent)
            # Rounding in the stiff springs and in the sum, with a floor for a base without load.
            noise = 1e-14 * stiffest * abs(openings).max() + 1e-10 * abs(forces).max()
            if abs(residual).max() <= noise + 1e-22 * stiffest * self.arms.max():
                if values[0] < -flat:
                    raise Unstable("the frame buckles on its open bases")
                return openings
            step = -vectors @ (residual @ vectors / np.maximum(abs(values), flat))
            openings = openings + step * self._reach(trial, step, outer, frame)
            if abs(openings / self.arms).max() > 1:
                raise Unstable("a base lifts off or tips over")
        raise NotConverged("the bases' springs did not settle")

    def _trial(self, openings: Floats, slip: Floats) -> Floats:
        return self.pretension + self.rate * (self.rows @ openings - slip)

    def _reach(self, trial: Floats, step: Floats, outer: Floats, frame: Floats) -> float:
        """The first least energy along `step`. Its slope is straight between the springs' kinks."""
        stretch = self.rows @ step
        far = _FAR * self.arms.max() / abs(step).max()
        rates = self.rate * stretch
        kinks = (np.array([self.least, self.most]) - trial)[:, rates != 0] / rates[rates != 0]
        t = np.sort([0.0, far, *kinks[(kinks > 0) & (kinks < far)]])
        forces = (trial + t[:, None] * rates).clip(self.least, self.most)
        slope = step @ outer + t * (step @ frame @ step) + forces @ stretch
        last = int((slope >= 0).argmax())
        if last == 0:
            return float(far if slope[0] < 0 else 0.0)
        return float(np.interp(0.0, slope[last - 1 : last + 1], t[last - 1 : last + 1]))
