"""A frame on rocking bases, under held loads, with one freedom driven to and fro.

The frame's system holds the bases and the driven freedom, so their movements are imposed on it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fem.arrays import Flags, Floats
from fem.errors import NotConverged
from fem.frame.equilibrium import SLACK, Balanced, second_order
from fem.frame.rocking import Springs
from fem.frame.system import FrameSolution, FrameSystem, Tangent

# Steps in the largest sway, and the share of it that locates a corner.
_STEPS = 8
CORNER = 1e-4
# The openings and the frame's axial forces are solved in turn, until a round changes the forces
# on the flanges by this share, or the openings by only rounding.
_ROUNDS = 60
_SETTLED = 1e-6
_ROUNDING = 1e-13
_PROBE = 1e-2  # of the lever arm; the frame is linear at fixed axial forces, so any size serves


class Step(NamedTuple):
    """`lost` is the work of friction so far. The response is smooth while `mode` is the same."""

    state: Balanced
    sway: float
    shear: float
    reactions: Floats
    openings: Floats
    slip: Floats
    lost: float
    mode: tuple[int, ...]


class Swaying:
    """`held` is the frame's system with `freedom` held too. `reach` is the largest sway."""

    def __init__(
        self, held: FrameSystem, freedom: int, springs: Springs, ties: Flags, reach: float
    ) -> None:
        self.held = held
        self.freedom = freedom
        self.springs = springs
        self.ties = ties
        self.reach = reach

    def at_rest(self, linear: Balanced) -> Step:
        """Under the loads alone, from the first-order state of the frame that is not held."""
        closed = np.zeros(len(self.springs.arms))
        slip = np.zeros(len(self.springs.rows))
        rest = self._solved(Step(linear, 0.0, 0.0, closed, closed, slip, 0.0, ()), None)
        setting = rest.state.tangent.setting
        setting = setting._replace(taut=np.where(setting.taut < 1, SLACK, 1.0))
        tangent = Tangent(self.held, setting, linear.loads.spans)
        self.reach = max(self.reach, abs(rest.sway))
        return rest._replace(state=Balanced(tangent, rest.state.solution, linear.loads), lost=0.0)

    def leg(self, now: Step, target: float) -> Iterator[Step]:
        """Even steps to `target`, and one on each side of every corner."""
        fine = CORNER * self.reach
        travel = target - now.sway
        grid = np.linspace(now.sway, target, math.ceil(_STEPS * abs(travel) / self.reach) + 1)
        if abs(travel) > 2 * fine:  # a reversal changes the mode at once
            now = self._solved(now, now.sway + math.copysign(fine, travel))
        for goal in grid[1:].tolist():
            while now.sway != goal:
                start = now
                beyond = self._solved(now, goal)
                while beyond.mode != now.mode and abs(beyond.sway - now.sway) > fine:
                    middle = self._solved(now, (now.sway + beyond.sway) / 2)
                    if middle.mode == now.mode:
                        now = middle
                    else:
                        beyond = middle
                if now is not start:
                    yield now
                    beyond = self._solved(now, beyond.sway)
                now = beyond
                yield now

    def released(self, now: Step) -> Step | None:
        """Where the frame stops if the driving force is eased off; None if it falls away."""
        sense = math.copysign(1.0, now.shear)
        if not now.shear:
            return now
        for step in self.leg(now, -2 * sense * self.reach):
            if sense * step.shear <= 0:
                share = now.shear / (now.shear - step.shear)
                return self._solved(now, now.sway + share * (step.sway - now.sway))
            now = step
        return None

    def _solved(self, old: Step, sway: float | None) -> Step:
        state = old.state
        openings = old.openings
        springs = self.springs
        nodal = state.tangent.system.nodal(state.loads)
        for tried in range(_ROUNDS):
            u = state.solution.displacements.flatten()
            if sway is not None:
                u[self.freedom] = sway
            if len(openings):
                needed, frame = self._condensed(state, u, nodal)
                change = springs.balanced(openings, old.slip, needed, frame) - openings
                openings = openings + change
                u = u + change @ springs.moves
            if tried and (
                not len(openings)
                or abs(frame @ change).max() <= _SETTLED * abs(needed).max()
                or abs(change / springs.arms).max() <= _ROUNDING
            ):
                break
            start = state._replace(solution=self._moved(state, u, nodal), factors=None)
            state = second_order(start, state.loads, self.ties, 1.0, np.ones_like)
        else:
            raise NotConverged("the bases' openings did not settle")
        # The springs are so stiff that the last small change still matters to their slips.
        state = state._replace(solution=self._moved(state, u, nodal))
        reactions = state.tangent.reactions(state.solution, nodal)
        slip, lost, sliding = springs.slipped(openings, old.slip)
        mode = (*springs.opened(openings), *sliding, *(state.tangent.setting.taut == 1)[self.ties])
        shear = 0.0 if sway is None else float(reactions.flat[self.freedom])
        at = float(state.solution.displacements.flat[self.freedom]) if sway is None else sway
        return Step(state, at, shear, reactions, openings, slip, old.lost + lost, mode)

    def _moved(self, state: Balanced, u: Floats, nodal: Floats) -> FrameSolution:
        tangent = state.tangent
        taut = state.tangent.setting.taut
        slack = np.where((taut > SLACK) & (taut < 1), state.solution.strains[:, 0, 2], 0.0)
        return tangent.improved(u, nodal, None, slack, tangent.factorized())

    def _condensed(self, state: Balanced, u: Floats, nodal: Floats) -> tuple[Floats, Floats]:
        """The forces that hold the flanges at `u`, and their stiffness, at these axial forces."""
        moves = self.springs.moves
        probe = _PROBE * self.springs.arms.min()
        forces = np.array(
            [
                moves @ state.tangent.reactions(self._moved(state, probed, nodal), nodal).ravel()
                for probed in (u, *(u + probe * moves))
            ]
        )
        frame = (forces[1:] - forces[0]) / probe
        return forces[0], (frame + frame.T) / 2
