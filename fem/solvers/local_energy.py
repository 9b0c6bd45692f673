"""The energy near one trial displacement, to second order, and the steps that it suggests."""

from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from fem.arrays import Floats
from fem.solvers.factorization import Factors, FactorsItself

State = TypeVar("State")

_PUSH = 0.25  # of the radius: enough to leave a saddle, with room left for Newton's own step


class Trial(NamedTuple, Generic[State]):
    """The stored and spent energy, with its first and second derivatives."""

    energy: float
    forces: Floats
    tangent: FactorsItself
    state: State


class System(Protocol[State]):
    """`weights` pick the translations, and `reach` is one over which the response stays smooth.

    A `loose` one is stable only under load, so its `unloaded` tangent is only a guess.
    """

    loads: Floats
    weights: Floats
    reach: float
    loose: bool

    def unloaded(self) -> Trial[State]: ...
    def at(self, free: Floats, committed: State | None) -> Trial[State]: ...


class DescentPoint(NamedTuple, Generic[State]):
    """An equilibrium. `travel` is the displacement that the loads work on.

    `slope` and `heading` are the rates of the load and of `free` by it.
    """

    load: float
    travel: float
    free: Floats
    state: State
    slope: float
    heading: Floats


def largest(system: System[State], move: Floats) -> float:
    """The largest translation in a move."""
    return float(abs(system.weights * move).max())


class LocalEnergy(Generic[State]):
    """`load` and `decrement`, the energy left to release, are for moves that keep the travel.

    The factors of a trial `beside` this one can stand for its own.
    """

    def __init__(
        self,
        system: System[State],
        trial: Trial[State],
        load: float,
        beside: "LocalEnergy[State] | None" = None,
    ) -> None:
        self._system = system
        self._state = trial.state
        self._factors: Factors = beside._factors if beside else trial.tangent.factors()
        pivots = self._factors.pivots
        self._residual, self._loads = self._factors.forward(
            np.array([load * system.loads - trial.forces, system.loads])
        )
        self._negative = np.flatnonzero(pivots < 0)
        self.unstable_modes = len(self._negative)
        self.compliance = (self._loads**2 / pivots).sum()
        # Past a peak, holding the travel removes the one unstable direction.
        self.stable = self.unstable_modes == int(self.compliance < 0)
        self._flexibility = 1 / (pivots if self.stable else abs(pivots))
        self._yielding = self._flexibility * self._loads
        self._yielding /= (self._yielding * self._loads).sum()
        change = -float((self._yielding * self._residual).sum())
        self.load = load + change
        self._unbalanced = self._residual + change * self._loads
        self.decrement = abs(float((self._flexibility * self._unbalanced**2).sum()))

    def point(self, free: Floats, load: float) -> DescentPoint[State]:
        growth = self._factors.backward(self._loads[None] / self._factors.pivots)[0]
        travel = float((self._system.loads * free).sum())
        slope = float(1 / self.compliance)
        return DescentPoint(load, travel, free, self._state, slope, slope * growth)

    def across(self, normal: Floats) -> tuple[Floats, float, float]:
        """Newton's step square to `normal`, its change of load, and the energy that it releases."""
        pivots = self._factors.pivots
        move, growth = self._factors.backward(np.array([self._residual, self._loads]) / pivots)
        change = -float((normal * move).sum() / (normal * growth).sum())
        decrement = ((self._residual + change * self._loads) ** 2 / abs(pivots)).sum()
        return move + change * growth, change, float(decrement)

    def downhill(self, radius: float, explore: bool) -> Floats:
        """Newton's step, turned downhill where the curvature is negative, within the radius."""
        system = self._system
        newton = self._flexibility * self._unbalanced
        if self.stable or not explore:
            move = self._factors.backward(newton[None])[0]
        else:  # on a saddle the slope is nil, so push off it
            push = np.zeros_like(newton)
            at = self._negative
            push[at] = np.copysign(np.sqrt(self._flexibility[at]), newton[at])
            push -= (push * self._loads).sum() * self._yielding
            move, push = self._factors.backward(np.array([newton, push]))
            distance = _PUSH * min(radius, system.reach)
            move += push * (distance / (largest(system, push) or 1.0))
        return move * min(1.0, radius / (largest(system, move) or 1.0))
