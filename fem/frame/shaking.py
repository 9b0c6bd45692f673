"""A frame on rocking bases and with ties, shaken along X.

The axial forces keep their values at rest for P-Δ, which leaves each story's total right. The
frame is then linear in the forces on its masses, the openings of its bases and the slack of its
ties, and is reduced to those once.
"""

import math
from typing import NamedTuple

import numpy as np

from fem.arrays import Flags, Floats
from fem.errors import NotConverged, Unstable
from fem.frame import rocking_kernels as kernels
from fem.frame.equilibrium import Balanced
from fem.frame.rocking import RIGID, Springs
from fem.frame.system import Tangent


class Energies(NamedTuple):
    """Relative to the ground, and from rest. `stored` includes the weights' rise and fall."""

    input: Floats
    kinetic: Floats
    damping: Floats
    friction: Floats
    stored: Floats

    @property
    def error(self) -> float:
        """The most that is ever unaccounted for, over the largest input."""
        left = self.input - self.kinetic - self.damping - self.friction - self.stored
        return float(abs(left).max() / (self.input.max() or 1.0))


class Motion(NamedTuple):
    """`coordinates` are by kept step: the modes' forces, the openings, and the ties' slack.

    `peak` is of the watched movement, over every step. `settled` has the coordinates at rest
    afterward, or is None if the frame falls.
    """

    coordinates: Floats
    energies: Energies
    peak: float
    settled: Floats | None


class Shaking:
    """`rest` is the frame under its loads with its bases closed, and `mass` is by node.

    `unit_states` has the frame with each coordinate at `sizes`, and `base` with all at 0.
    """

    def __init__(
        self, rest: Balanced, mass: Floats, springs: Springs, ties: Flags, watched: int
    ) -> None:
        self._system = system = rest.tangent.system
        self._loads = rest.loads
        self._springs = springs
        self._ties = np.flatnonzero(ties)
        self._nodes = np.flatnonzero(mass)
        self._root = np.sqrt(mass[self._nodes])
        self._watched = watched
        self._setting = rest.tangent.setting
        self._tangent = self._with_taut(np.ones(len(ties)))
        self._nodal = system.nodal(rest.loads)
        flexibility, self._modes = self._eigenpairs(self._tangent)
        count = len(self._nodes)
        length = float(np.median(system.members.length))
        # The frame is linear, so any size serves that is not lost beside the loads' own effect.
        self.sizes = np.full(count + len(springs.arms) + len(self._ties), 1e-3 * length)
        self.sizes[:count] *= np.linalg.norm(self._root) / flexibility.max()
        self.base = self.state(0 * self.sizes)
        self.unit_states = [self.state(row) for row in np.diag(self.sizes)]

        moved = self.rates(np.array([s.solution.displacements[:, 0] for s in self.states]))
        pushing = np.array([self._pushing(state) for state in self.states])
        stiffness = self.rates(pushing)[count:]
        coupling = self._modes.T @ (self._root * moved[count:, self._nodes]).T
        parts = (flexibility, self._modes.T @ self._root, coupling, pushing[0])
        watching = (moved[:count, watched], moved[count:, watched])
        arrays = (*parts, (stiffness + stiffness.T) / 2, *watching)
        self.linear = kernels.Linear(*map(np.ascontiguousarray, arrays))
        self._laws = self._spring_laws()

    @property
    def states(self) -> list[Balanced]:
        return [self.base, *self.unit_states]

    def rates(self, values: Floats) -> Floats:
        """By coordinate, from something's `values` in the `states`."""
        return ((values[1:] - values[0]).T / self.sizes).T

    def period(self, taut: Floats) -> float:
        """The longest, with the bases closed and with this share of each tie's stiffness."""
        flexibility = self.linear.flexibility
        if (taut < 1).any():
            flexibility = self._eigenpairs(self._with_taut(taut))[0]
        return 2 * math.pi * math.sqrt(flexibility.max())

    def state(self, coordinates: Floats) -> Balanced:
        tangent = self._tangent
        count = len(self._nodes)
        forces, openings, slacks = np.split(coordinates, [count, count + len(self._springs.arms)])
        nodal = self._nodal.copy()
        nodal[self._nodes, 0] += self._root * (self._modes @ forces)
        slack = np.zeros(len(tangent.setting.P))
        slack[self._ties] = slacks
        start = openings @ self._springs.moves
        solution = tangent.improved(start, nodal, None, slack, tangent.factorized())
        return Balanced(tangent, solution, self._loads)

    def reactions(self, state: Balanced) -> Floats:
        return self._tangent.reactions(state.solution, self._nodal)

    def run(self, ground: Floats, step: float, damping: float, every: int, reach: float) -> Motion:
        """`damping` is per unit of mass. The frame has fallen if its masses move `reach`."""
        frame = self.linear
        laws = self._laws
        modes, size = frame.coupling.shape
        springs = len(laws.rate)
        vectors = (*np.zeros((2, springs)), *np.zeros((2, size)), np.zeros((size, size)))
        work = kernels.Work(np.zeros(size), np.zeros(springs), np.ones(springs, bool), *vectors)
        if not self._comes_to_rest(work):
            raise Unstable("it tips over on its bases")
        kernels.slide(laws, work)

        inertia = 4 / step**2 + 2 * damping / step
        softened = inertia / (1 + inertia * frame.flexibility)
        matrix = frame.stiffness + frame.coupling.T @ (softened[:, None] * frame.coupling)
        rows = (len(ground) - 1) // every + 1
        out = kernels.Trace(*(np.zeros((rows, columns)) for columns in (modes, size, 5)))
        furthest = reach * float(np.linalg.norm(self._root))
        steps = kernels.Steps(ground, step, damping, inertia, matrix, every, furthest)
        start = (frame.coupling @ work.q, np.zeros(modes), -ground[0] * frame.participation)
        masses = kernels.Masses(*start, *(np.zeros(count) for count in (modes, modes, size, 5)))
        ending, used = kernels.shake(frame, laws, steps, masses, work, out)
        if ending == kernels.STUCK:
            raise NotConverged("the bases' springs did not settle")
        forces, unknowns, figures = (values[:used] for values in out)
        stored = forces**2 @ frame.flexibility / 2 + self._potential(unknowns)
        supplied, kinetic, damped, friction, peak = figures.T
        energies = Energies(supplied, kinetic, damped, friction, stored - stored[0])
        settled = None
        if ending == kernels.DONE and self._comes_to_rest(work):
            near = np.linalg.norm(frame.coupling @ work.q) < furthest
            settled = np.append(np.zeros(modes), work.q) if near else None
        return Motion(np.hstack([forces, unknowns]), energies, float(peak[-1]), settled)

    def _comes_to_rest(self, work: kernels.Work) -> bool:
        """With no force on the masses, and the pads where they are."""
        ending = kernels.balance(self._laws, self.linear.stiffness, self.linear.force, work, True)
        if ending == kernels.STUCK:
            raise NotConverged("the bases' springs did not settle")
        return ending == kernels.DONE

    def _potential(self, q: Floats) -> Floats:
        """Of the frame, its loads and the bars. The other springs are too stiff to store any."""
        laws = self._laws
        bars = np.isinf(laws.most)
        stretch = q @ laws.rows[bars].T
        in_bars = stretch @ laws.pretension[bars] + stretch**2 @ laws.rate[bars] / 2
        return in_bars + (q * (self.linear.force + q @ self.linear.stiffness / 2)).sum(axis=1)

    def _with_taut(self, taut: Floats) -> Tangent:
        return Tangent(self._system, self._setting._replace(taut=taut), self._loads.spans)

    def _eigenpairs(self, tangent: Tangent) -> tuple[Floats, Floats]:
        """Each mode's flexibility, which is 1/ω², and its shape times the root of the mass."""
        rows = tangent.system.basis[6 * self._nodes].toarray().T * self._root
        flexibility, modes = np.linalg.eigh(rows.T @ tangent.factorized()(rows))
        return np.maximum(flexibility, 0.0), modes

    def _pushing(self, state: Balanced) -> Floats:
        """The forces that hold the openings and the slacks where they are."""
        on_flanges = self._springs.moves @ self.reactions(state).ravel()
        return np.append(on_flanges, -state.solution.q[self._ties, 0, 2])

    def _spring_laws(self) -> kernels.Laws:
        """A tie's slack is one more gap, which may open and cannot close beyond zero."""
        s = self._springs
        ties = len(self._ties)
        rows = np.zeros((len(s.rows) + ties, len(s.arms) + ties))
        rows[: len(s.rows), : len(s.arms)] = s.rows
        rows[len(s.rows) :, len(s.arms) :] = np.eye(ties)
        axial = self._tangent.axial_stiffness[self._ties]
        rate = np.append(s.rate, RIGID * axial)
        pretension, most = (np.append(values, 0 * axial) for values in (s.pretension, s.most))
        least = np.append(s.least, np.full(ties, -np.inf))
        pads = np.append(s.pads, np.zeros(ties, bool))
        return kernels.Laws(rows, rate, pretension, least, most, pads)
