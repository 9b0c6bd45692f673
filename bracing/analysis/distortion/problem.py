"""One load combination on beams whose webs bend: its matrices, and its buckling loads."""

import math
from functools import cached_property

import numpy as np
from scipy import sparse

from bracing.analysis.beams.inelastic_search import Search
from bracing.analysis.beams.problem import Problem
from bracing.analysis.distortion.flange_forces import FlangeForces
from bracing.analysis.distortion.mesh import WebMesh
from bracing.analysis.solution import NotionalLoads
from fem.arrays import Flags, Floats
from fem.beam.geometric import geometric_stiffness
from fem.beam.statics import Equilibrium
from fem.beam.structure import Stiffness
from fem.errors import NotConverged
from fem.solvers.buckling import Modes, lowest_modes
from fem.web.bending import Heights, local_shares
from fem.web.stress import Stresses, beam_stresses

_SETTLED = 1e-5
_ROUNDS = 30
_NOMINAL = Stiffness()


class WebProblem(Problem):
    """The forces are those of the rigid sections, since a web bends only when it buckles."""

    def __init__(
        self, web: WebMesh, combination: str, notional: NotionalLoads | None = None
    ) -> None:
        super().__init__(web.beams, combination, notional)
        self.web = web

    def elastic_matrix(self, stiffness: Stiffness) -> sparse.csc_array:
        system = self.system
        return self.web.assembler.matrix(
            beams=system.beams.stiffness(stiffness.beams),
            webs=self.web.webs.stiffness(self._factor(stiffness)),
            springs=stiffness.springs * system.spring_stiffness,
        )

    def geometric_matrix(
        self, state: Equilibrium, ratio: float, shares: Floats
    ) -> sparse.csc_array:
        """Of a `state` at this load `ratio`."""
        addition, heights = self._flange_forces
        stresses = self._beam_stresses(state).plus(ratio, addition)
        heights = Heights(*(ratio * values for values in heights))
        return self.web.assembler.matrix(
            beams=geometric_stiffness(self.system.beams, state.forces, state.line_height),
            webs=self.web.webs.geometric(stresses, heights, shares),
            rotations=state.rotation_stiffness,
            springs=-state.softening * np.ones(len(self.system.springs)),
        )

    def local_usage(self, state: Equilibrium, stiffness: Stiffness = _NOMINAL) -> Floats:
        usage = self.web.webs.local_usage(self._beam_stresses(state))
        return usage / self._factor(stiffness)[..., None]

    def distortional_modes(self, count: int) -> Modes:
        """Elastic, with the local buckling of each plate held back as it is at the lowest one.

        So the higher ones are sought only up to where a plate could buckle after all.
        """
        elastic = self.elastic_matrix(_NOMINAL)
        usage = self.local_usage(self.linear)

        def modes(shares: Floats, wanted: int, last: Modes | None, ceiling: float) -> Modes:
            geometric = self.geometric_matrix(self.linear, 1.0, shares)
            guess = float(last.values[0]) if last else 1e-3 / self.strain
            return lowest_modes(elastic, geometric, wanted, guess, ceiling, last and last.vectors)

        found = modes(0 * usage, 1, None, self.ceiling)
        if not len(found.values):
            return found
        ratio = float(found.values[0])
        before: tuple[float, float] | None = None
        for _ in range(_ROUNDS):
            shares = local_shares(ratio * usage)
            found = modes(shares, 1, found, self.ceiling)
            if not len(found.values):
                return found
            if abs(gap := math.log(found.values[0] / ratio)) <= max(_SETTLED, found.margin):
                local = 1 / (shares * usage).max(initial=1 / self.ceiling)
                return modes(shares, count, found, local) if count > 1 else found
            # The secant, as long as it points the way that plain repetition would go.
            step = gap
            if before and 1 / 20 < (slope := (before[1] - gap) / math.log(ratio / before[0])) < 2:
                step = gap / slope
            before = ratio, gap
            ratio *= math.exp(step)
        raise NotConverged("the buckling load with web distortion did not settle")

    def _factor(self, stiffness: Stiffness) -> Floats:
        return np.broadcast_to(stiffness.beams.minor, self.cells.x.shape)[self.web.cells]

    def _resultants(self, state: Equilibrium) -> tuple[Floats, Floats, Floats]:
        forces = state.forces
        cells = self.web.cells
        return forces.N[cells], forces.Vy[cells], forces.moment[cells]

    def _beam_stresses(self, state: Equilibrium) -> Stresses:
        return beam_stresses(self.web.strips, *self._resultants(state))

    @cached_property
    def _flange_forces(self) -> tuple[Stresses, Heights]:
        """Under the applied loads: how they spread in the web, and their arms beyond a flange."""
        forces = FlangeForces(self.web)
        forces.add_all(self)
        addition = self.web.plane_stress.addition(*self._resultants(self.linear), forces.work)
        return addition, forces.heights


class WebSearch(Search):
    """The search of `inba`, with webs that bend and so with the true J."""

    problem: WebProblem

    def __init__(self, problem: WebProblem) -> None:
        super().__init__(problem, Problem.direct_analysis)

    def _matrices(
        self, ratio: float, torsional: int | None
    ) -> tuple[sparse.csc_array, sparse.csc_array]:
        problem = self.problem
        stiffness = self.stiffness(ratio, torsional)
        state = self.trial(ratio).state
        shares = local_shares(problem.local_usage(state, stiffness))
        geometric = problem.geometric_matrix(state, ratio * self._to_lrfd, shares)
        return problem.elastic_matrix(stiffness), geometric

    def _keeps_J(self, reduction: object) -> Flags:
        return self.problem.cells.section.J > 0
