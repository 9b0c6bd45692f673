"""The frame as a pin-jointed truss under wind and P-Δ shears (Arts. 5.4 to 5.11, and 6.5)."""

import math

import numpy as np

from bracing.aisc.aisi_1968 import DRIFT
from bracing.analysis.frames.load_case import LoadCase
from bracing.results.plastic import BentStory
from bracing.structure.line import Role
from fem.arrays import Floats
from fem.frame.equilibrium import Balanced
from fem.frame.system import FrameLoads, FrameSolution, Tangent

_LIMP = 1e-4  # the share of EI left in the truss


class Bent:
    """Leaning in one `sense` along X. `unbraced` marks the stories that stand by bending."""

    def __init__(self, case: LoadCase, sense: float) -> None:
        self.case = case
        self.sense = sense
        frame = case.frame
        stories = case.stories
        elements = frame.elements
        self.height = stories.height
        real = elements.of_lines(lambda line: line.role is not Role.LEANING) & elements.upright
        at = stories.at_levels * (1e-9 + np.isin(np.arange(len(stories.y)), elements.ends[real]))
        self._pairs = np.diff(at / at.sum(axis=1, keepdims=True), axis=0)
        self.load = np.maximum(case.story_load, 0.0)
        self.wind = sense * stories.above @ frame.system.nodal(case.lateral)[:, 0]
        # A lean picks the taut rods even where there is no wind.
        lean = DRIFT * self.load + 1e-6 * (self.load.max(initial=0.0) or 1.0)
        self._truss = self._limp(_LIMP, frame.linear)
        self._assumed = self._under(lean)
        self._truss = self._assumed.tangent
        each = np.eye(len(self.height))
        self._unit = [self._truss.solve(self._shears(row)) for row in each]
        flexibility = np.reshape([self._rotations(s) for s in self._unit], each.shape).T
        self._stiffer = self._limp(10 * _LIMP, self._truss)
        less = [row @ self._rotations(self._stiffer.solve(self._shears(row))) for row in each]
        sway = np.diagonal(flexibility)
        self.unbraced = sway - less > 0.05 * sway + 1e-12 * sway.max(initial=0.0)
        self.first = self._rotations(self._under(0 * self.load).solution)
        growth = flexibility * self.load
        most = np.linalg.eigvals(growth).real.max(initial=0.0)
        self.buckling = float(1 / most) if most > 1e-12 else math.inf
        self.second = np.linalg.solve(each - growth, self.first) if most < 1 else sway + np.inf

    def held_by_bending(self, nodes: list[int]) -> int | None:
        """One of these that the truss alone does not hold, if any."""
        nodal = np.zeros_like(self.case.frame.nothing.nodal)
        nodal[nodes, :2] = np.random.default_rng(0).uniform(1, 2, (len(nodes), 2))
        limp, stiffer = (
            truss.solve(self.case.frame.at_joints(nodal)).displacements[nodes, :2]
            for truss in (self._truss, self._stiffer)
        )
        change = abs(limp - stiffer).sum(axis=1)
        size = abs(limp).max(initial=0.0)
        most = change.max(initial=0.0)
        return nodes[int(np.argmax(change > 0.9 * most))] if most > 0.05 * size else None

    def loaded(self) -> Balanced:
        """With the assumed rotation, or the found one if larger. Gravity alone has no P-Δ shear."""
        rotation = np.maximum(DRIFT, np.where(np.isfinite(self.second), self.second, 0.0))
        return self._under(rotation * self.load * (not self.case.gravity_only))

    def stories(self) -> tuple[BentStory, ...]:
        """The parts are by virtual work, so they hold for any layout of braces."""
        if not self._unit:
            return ()
        elements = self.case.frame.elements
        levels = self.case.stories.levels
        solution = self._assumed.solution
        work = np.array([s.q[:, 0, 2] for s in self._unit]) * solution.strains[:, 0, 2]
        level = abs(elements.axes[:, 0, 1]) < 0.26
        kinds = np.array([elements.upright, level, ~elements.upright & ~level])
        columns = (
            *(levels[:-1], levels[1:], self.load, self.wind, self.wind + DRIFT * self.load),
            self._rotations(solution),
            *(kinds @ work.T / self.height),
            *(self.first, self.second),
        )
        return tuple(map(BentStory._make, np.transpose(columns).tolist()))

    def _limp(self, share: float, like: Tangent) -> Tangent:
        setting = like.setting._replace(bending=np.full(len(self.case.ties), share))
        return Tangent(like.system, setting, self.case.frame.nothing.spans)

    def _shears(self, shears: Floats) -> FrameLoads:
        nodal = np.outer(self.sense * shears @ self._pairs, np.eye(6)[0])
        return self.case.frame.at_joints(nodal)

    def _under(self, shears: Floats) -> Balanced:
        return self.case.linear(self.case.lateral + self._shears(shears), self._truss)

    def _rotations(self, solution: FrameSolution) -> Floats:
        return self.sense * self._pairs @ solution.displacements[:, 0] / self.height
