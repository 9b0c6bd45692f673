"""One combination on the skeleton: its loads, its notional loads, and its stories' stiffness."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from bracing.analysis.frames import stories as story
from bracing.analysis.frames.mesh import Skeleton
from bracing.analysis.frames.stories import Stories, Sway
from fem.arrays import Flags, Floats
from fem.errors import Unstable
from fem.frame.equilibrium import Balanced, first_order
from fem.frame.system import FrameLoads, Tangent


class Probe(NamedTuple):
    """Horizontal loads in one direction, and their first-order effect at nominal stiffness."""

    direction: Floats
    loads: FrameLoads
    state: Balanced
    sway: Sway


class LoadCase:
    """`weight` is the gravity load at each node. `pushes` are the directions for notional loads."""

    def __init__(self, skeleton: Skeleton, stories: Stories, name: str) -> None:
        self.skeleton = skeleton
        self.stories = stories
        self.name = name
        self.gravity, self.lateral = skeleton.applied(name)
        self.alpha = 1.6 if skeleton.model.design.basis == "ASD" else 1.0
        self.ties = skeleton.geometry.ties
        system = skeleton.system
        down = -system.nodal(self.gravity)[:, 1]
        self.weight = np.maximum(down, 0.0)
        self.story_load = stories.above @ down
        self._pushing = system.nodal(self.lateral)
        total = self._pushing[self.stories.y > self.stories.y.min(), :3].sum(axis=0)
        # A lateral load smaller than the notional one cannot stand in for it.
        self.gravity_only = bool(
            np.linalg.norm(total) <= 0.002 * self.story_load.max(initial=0.0) + 1e-300
        )
        self.pushes = [sense * axis for axis in stories.directions for sense in (1, -1)]
        if not self.gravity_only:
            self.pushes = [total / np.linalg.norm(total)]
        elif not np.ptp(stories.y):
            self.pushes = [np.zeros(3)]

    def notional(self, push: Floats, share: float) -> FrameLoads:
        weight = self.weight
        geometry = self.skeleton.geometry
        profile = self.stories.profile(push)
        propped = (profile > 0) & (
            self.stories.y < self.stories.y[profile == 0].max(initial=-np.inf)
        )
        if propped.any():  # below a held level, the columns' own forces act on the kinked shape
            P = self.linear(self.gravity).solution.q[:, 0, 2] * geometry.upright
            leaning = P * np.diff(profile[geometry.ends])[:, 0] / geometry.length
            kinks = np.bincount(geometry.ends.ravel(), np.outer(leaning, [-1, 1]).ravel())
            weight = np.where(propped, kinks, weight)
        return self.skeleton.at_nodes(np.outer(share * weight, np.append(push, np.zeros(3))))

    def linear(self, loads: FrameLoads, tangent: Tangent | None = None) -> Balanced:
        return first_order(tangent or self.skeleton.linear, loads, self.ties)

    @cached_property
    def probes(self) -> list[Probe]:
        """For each direction: the combination's own lateral loads if every story feels them."""
        found = []
        stories = self.stories
        for axis in stories.directions:
            own = self._pushing[:, :3] @ axis
            shears = stories.above @ own
            sense = -1.0 if own.sum() < 0 else 1.0
            felt = (sense * shears > 1e-3 * abs(self._pushing[:, :3]).sum()).all() and len(shears)
            pattern = (
                own
                if felt
                else sense
                * (self.weight + 1e-3 * (self.weight.max() or 1.0) * stories.at_levels.sum(axis=0))
            )
            for turned in (1, -1):  # rods may hold it one way only
                loads = self.skeleton.at_nodes(
                    np.outer(turned * pattern, np.append(axis, np.zeros(3)))
                )
                try:
                    state = self.linear(loads)
                    break
                except Unstable:
                    if turned < 0:
                        raise
            found.append(Probe(axis, loads, state, stories.sway(loads.nodal, state.solution, axis)))
        return found

    def B2(self, ratio: float, P: Floats, stiffness: Floats | float = 1.0) -> Floats:
        """As (direction, story), under `ratio` times the loads. `P` includes that and α."""
        load = self.alpha * ratio * self.story_load
        height = self.stories.height
        framed = [1.0 * probe.sway.moment_frame @ np.maximum(P, 0) for probe in self.probes]
        pairs = zip(self.probes, framed, strict=True)
        return np.array(
            [story.B2(probe.sway, height * stiffness, load, own) for probe, own in pairs]
        )

    def least_tau(self, tau: Floats) -> Floats:
        """Among each story's moment-frame columns, as (direction, story)."""
        return np.array([np.where(p.sway.moment_frame, tau, 1.0).min(axis=1) for p in self.probes])

    def drift_ratios(self, state: Balanced) -> Floats:
        """Second-order over first-order drift at that state's stiffness, as (direction, story)."""
        tangent = state.tangent
        found = []
        for probe in self.probes:
            setting = tangent.setting
            first = probe.sway.drift / tangent.setting.rest
            taut = probe.state.tangent.setting.taut
            own = tangent
            if not np.array_equal(taut, setting.taut):
                own = Tangent(tangent.system, setting._replace(taut=taut), probe.loads.spans)
            try:
                second = self.stories.drift(own.solve(probe.loads), probe.direction)
            except Unstable:
                second = np.full(len(first), np.inf)
            sways = (
                abs(first) > 1e-6 * abs(probe.state.solution.displacements[:, :3]).max() + 1e-300
            )
            found.append(
                np.maximum(abs(np.divide(second, first, out=np.ones(len(first)), where=sways)), 1.0)
            )
        return np.array(found)

    @cached_property
    def largest_slope(self) -> float:
        """First-order Δ/L under the lateral loads; in a moment frame, with the gravity sway too."""
        lateral, both = (
            self.linear(loads).solution for loads in (self.lateral, self.lateral + self.gravity)
        )
        drifts = [
            abs(
                np.where(
                    p.sway.moment_frame.any(axis=1),
                    self.stories.drift(both, p.direction),
                    self.stories.drift(lateral, p.direction),
                )
            )
            for p in self.probes
        ]
        return float((np.array(drifts) / self.stories.height).max(initial=0.0))

    def slack_ties(self, push: Floats) -> Flags:
        """Those that a sway along `push` would shorten; each by the direction that it resists."""
        if not self.ties.any():
            return self.ties
        loads = self.gravity + self.lateral + self.notional(push, 0.002)
        strains = [1e-6 * self.linear(loads).solution.strains[:, 0, 2]]
        for probe in self.probes if len(self.stories.height) else ():
            own = (probe.loads.nodal[:, :3] @ probe.direction).sum() * (push @ probe.direction)
            try:
                state = self.linear(probe.loads.scaled(-1.0)) if own < 0 else probe.state
            except Unstable:
                state = probe.state
            strains.append(state.solution.strains[:, 0, 2])
        every = np.array(strains)
        return self.ties & (every[abs(every).argmax(axis=0), np.arange(len(self.ties))] > 0)
