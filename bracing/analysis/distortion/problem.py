"""One load combination on beams whose webs bend: its matrices, and its buckling loads."""

import math
from functools import cached_property

import numpy as np
from scipy import sparse

from bracing.analysis.beams.inelastic_search import Limit, Search
from bracing.analysis.beams.modes import LOCAL_ABOVE
from bracing.analysis.beams.problem import Problem
from bracing.analysis.distortion.flange_forces import FlangeForces
from bracing.analysis.distortion.mesh import WebMesh
from bracing.analysis.solution import NotionalLoads
from fem.arrays import Flags, Floats
from fem.beam.forces import at_points
from fem.beam.geometric import geometric_stiffness
from fem.beam.statics import Equilibrium
from fem.beam.structure import Stiffness
from fem.errors import NotConverged
from fem.solvers.buckling import Modes, lowest_modes
from fem.web.bending import SHAPES, Heights, local_shares
from fem.web.stress import Stresses, beam_stresses
from fem.web.strip import EDGES, ETA

# The limit on each plate's usage. Up to the least, no plate buckles by bending or shear whatever
# holds its edges; and none is held more than by clamps, at a peak of the stress.
_LEAST_LIMIT = 0.8
_MOST_LIMIT = 4.0
_SHORT_OF_LOCAL = 0.9
_SHORT = 0.998  # of a limit load: every section still has some stiffness
_FAR_BELOW = 0.9  # the plates are then so much less used that their limit is found again
_TRIED_AS_THEY_ARE = 5  # modes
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
        return self.web.assembler.matrix(
            beams=geometric_stiffness(self.system.beams, state.forces, state.line_height),
            webs=self.web.webs.geometric(*self._stressed(state, ratio), shares),
            rotations=state.rotation_stiffness,
            springs=-state.softening * np.ones(len(self.system.springs)),
        )

    def local_limit(self, state: Equilibrium, ratio: float, stiffness: Stiffness) -> float:
        """The most usage that may count: short of buckling a plate between held flanges."""
        webs = self.web.webs
        usage = self.local_usage(state, stiffness)
        if usage.max() <= _LEAST_LIMIT:
            return _LEAST_LIMIT
        elastic = _SHORT_OF_LOCAL * webs.stiffness(self._factor(stiffness))
        stressed = self._stressed(state, ratio)

        def stable(limit: float) -> bool:
            geometric = webs.geometric(*stressed, local_shares(usage, limit))
            return self.web.plates_are_stable(elastic + geometric)

        low = _LEAST_LIMIT
        high = float(usage.max())
        if stable(high):
            return high
        high = min(high, _MOST_LIMIT)
        while high > 1.03 * low:
            middle = math.sqrt(low * high)
            low, high = (middle, high) if stable(middle) else (low, middle)
        return low

    def local_usage(self, state: Equilibrium, stiffness: Stiffness = _NOMINAL) -> Floats:
        usage = self.web.webs.local_usage(self._beam_stresses(state))
        return usage / self._factor(stiffness)[..., None]

    def distortional_modes(self, count: int) -> Modes:
        """Elastic, with the local buckling of each plate held back as it is at the lowest one.

        So the higher ones are sought only up to where a plate could buckle after all.
        """
        usage = self.local_usage(self.linear)
        found = self._settled(usage, _LEAST_LIMIT, self._modes(0 * usage, 1, None, self.ceiling))
        if not len(found.values):
            return found
        ratio = float(found.values[0])
        if (limit := self.local_limit(self.linear.scaled(ratio), ratio, _NOMINAL)) > _LEAST_LIMIT:
            found = self._settled(usage, limit, found)
        shares = local_shares(found.values[0] * usage, limit)
        local = limit / _SHORT_OF_LOCAL / (shares * usage).max(initial=1 / self.ceiling)
        higher = self._modes(shares, count, found, local)
        found = higher if len(higher.values) else found
        return self._with_mixed(found, count) if shares.min() < 1 else found

    def _with_mixed(self, found: Modes, count: int) -> Modes:
        """With nothing held back, a lower mode may be a local one that takes a flange along."""
        true = self._modes(np.ones((1, 1, 3)), _TRIED_AS_THEY_ARE, None, float(found.values[0]))
        moving = [not self.is_local(shape) for shape in (self.web.assembler.basis @ true.vectors).T]
        if not any(moving):
            return found
        return Modes(true.values[moving][:count], true.vectors[:, moving][:, :count], true.margin)

    def is_local(self, shape: Floats) -> bool:
        """By the rule for the shells' modes."""
        amplitudes = self.web.amplitudes(shape)
        strips = self.web.strips
        p = strips.plates
        tips = np.stack([p.bf_top, p.bf_bottom], axis=-1) / (2 * strips.half[..., None])
        bends = (amplitudes @ SHAPES.at(ETA).T, tips * (amplitudes @ SHAPES.at(EDGES, 1).T))
        whole = abs(self.whole_movements(shape)).max()
        return bool(max(abs(bend).max() for bend in bends) > LOCAL_ABOVE * whole)

    def whole_movements(self, shape: Floats) -> Floats:
        """The two flanges' lateral movements and the vertical one, by (cell, point)."""
        beams = self.system.beams
        f = beams.fields
        w, twist, v = (at_points(field, shape[beams.freedoms]) for field in (f.w, f.twist, f.v))
        return np.array([w + beams.section.top * twist, w + beams.section.bottom * twist, v])

    @cached_property
    def _nominal(self) -> sparse.csc_array:
        return self.elastic_matrix(_NOMINAL)

    def _modes(self, shares: Floats, count: int, last: Modes | None, ceiling: float) -> Modes:
        geometric = self.geometric_matrix(self.linear, 1.0, shares)
        guess = float(last.values[0]) if last else 1e-3 / self.strain
        return lowest_modes(self._nominal, geometric, count, guess, ceiling, last and last.vectors)

    def _settled(self, usage: Floats, limit: float, found: Modes) -> Modes:
        """The mode whose load ratio is the one at which the shares were taken."""
        ratio = found.values.min(initial=math.inf)
        before: tuple[float, float] | None = None
        for _ in range(_ROUNDS):
            if not len(found.values):
                return found
            found = self._modes(local_shares(ratio * usage, limit), 1, found, self.ceiling)
            gap = math.log(found.values.min(initial=math.inf) / ratio)
            if abs(gap) <= max(_SETTLED, found.margin):
                return found
            # The secant, as long as it points the way that plain repetition would go.
            slope = (before[1] - gap) / math.log(ratio / before[0]) if before else 1.0
            before = ratio, gap
            ratio *= math.exp(gap / slope if 1 / 20 < slope < 2 else gap)
        raise NotConverged("the buckling load with web distortion did not settle")

    def _stressed(self, state: Equilibrium, ratio: float) -> tuple[Stresses, Heights]:
        addition, heights = self._flange_forces
        stresses = self._beam_stresses(state).plus(ratio, addition)
        return stresses, Heights(*(ratio * values for values in heights))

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
        self._local_limit = _LEAST_LIMIT

    def limit_near(self, rigid: float) -> Limit:
        """`rigid` is about the load ratio without distortion."""
        near = rigid * _SHORT
        while self._unity(near) >= 1:
            near *= _SHORT**10
        self._set_local_limit(near)
        found = self.limit(near=near)
        if found.ratio < _FAR_BELOW * near:
            before = self._local_limit
            self._set_local_limit(near := found.ratio * _SHORT)
            if self._local_limit != before:
                return self.limit(near=near)
        return found

    def holds(self, ratio: float) -> bool:
        if self._unity(ratio) >= 1:
            return False
        self._set_local_limit(ratio)
        return self.stable(ratio, None)

    def _set_local_limit(self, ratio: float) -> None:
        state = self.trial(ratio).state
        stiffness = self.stiffness(ratio)
        self._local_limit = self.problem.local_limit(state, ratio * self._to_lrfd, stiffness)

    def _matrices(
        self, ratio: float, torsional: int | None
    ) -> tuple[sparse.csc_array, sparse.csc_array]:
        problem = self.problem
        stiffness = self.stiffness(ratio, torsional)
        state = self.trial(ratio).state
        shares = local_shares(problem.local_usage(state, stiffness), self._local_limit)
        geometric = problem.geometric_matrix(state, ratio * self._to_lrfd, shares)
        return problem.elastic_matrix(stiffness), geometric

    def _keeps_J(self, reduction: object) -> Flags:
        return self.problem.cells.section.J > 0
