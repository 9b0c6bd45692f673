"""One combination on the frame: its loads, its notional loads, and its stories' stiffness."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from bracing.analysis.frames.mesh import FrameMesh
from bracing.analysis.frames.stories import Stories, Sway, sway_amplifier
from bracing.analysis.solution import NotionalLoads
from bracing.structure.loads import MemberLoad
from fem.arrays import Flags, Floats, Values
from fem.errors import Unstable
from fem.frame.equilibrium import Balanced, first_order
from fem.frame.system import FrameLoads, Tangent
from meshing.attachments import Load

_LARGE_PUSH = 0.1  # of the loads: fifty times the notional load


class Probe(NamedTuple):
    """Horizontal loads in one direction, and their first-order effect at nominal stiffness."""

    direction: Floats
    loads: FrameLoads
    state: Balanced
    sway: Sway


class LoadCase:
    """`weight` is each joint's gravity load. `notional_directions` are unit vectors in plan."""

    def __init__(self, frame: FrameMesh, stories: Stories, name: str) -> None:
        self.frame = frame
        self.stories = stories
        self.name = name
        self.gravity, self.lateral = frame.applied(name)
        self.alpha = frame.structure.basis.alpha
        self.ties = frame.elements.ties
        system = frame.system
        down = -system.nodal(self.gravity)[:, 1]
        self.weight = np.maximum(down, 0.0)
        # A load along a column leans on all of the story below it, not just its share at the top.
        along = frame.beams.largest(self.gravity.spans.axial) * abs(frame.elements.axes[:, 0, 1])
        self.story_load = stories.above @ down + stories.crossing @ along
        self._along_columns: dict[bytes, FrameLoads] = {}
        self._pushing = system.nodal(self.lateral)
        total = self._pushing[self.stories.y > self.stories.y.min(), :3].sum(axis=0)
        # A lateral load smaller than the notional one cannot stand in for it.
        self.gravity_only = bool(
            np.linalg.norm(total)
            <= frame.structure.basis.notional * self.story_load.max(initial=0.0) + 1e-300
        )
        self.notional_directions = [
            sense * axis for axis in stories.directions for sense in (1, -1)
        ]
        if not self.gravity_only:
            self.notional_directions = [total / np.linalg.norm(total)]
        elif not np.ptp(stories.y):
            self.notional_directions = [np.zeros(3)]

    def notional(self, direction: Floats, share: float) -> FrameLoads:
        """`share` of the gravity loads: at the joints, and where they act along columns."""
        loads = self.frame.at_joints(self._notional_at_joints(direction, share))
        if self._on_columns and direction.any():
            key = direction.tobytes()
            if key not in self._along_columns:
                unit = self._notional_on_columns(direction, 1.0)
                self._along_columns[key] = self.frame.split(unit).lateral
            loads += self._along_columns[key].scaled(share)
        return loads

    def notional_loads(self, direction: Floats, share: float) -> NotionalLoads:
        """The same, for a mesh of beams."""
        by_line: list[list[Load]] = [[] for _ in self.frame.structure.lines]
        for line, load in self._notional_on_columns(direction, share):
            by_line[line] += load.parts(1.0)
        return NotionalLoads(self._notional_at_joints(direction, share), by_line)

    @cached_property
    def _on_columns(self) -> list[tuple[int, MemberLoad]]:
        """The factored vertical loads between the joints of columns. Their own weight is small."""
        structure = self.frame.structure
        factors = structure.factors(self.name)
        loads = []
        for index, line in enumerate(structure.lines):
            if not (line.loads and line.upright):
                continue
            up = line.axes[:, 1]
            joints = [x for x, _ in line.joints]
            for load in line.loads:
                if load.thrust or load.by_area or (load.start == load.end and load.start in joints):
                    continue
                first, last = (factors[load.entry] * (up @ f) for f in (load.force, load.end_force))
                if first or last:
                    forces = ((first * up).tolist(), (last * up).tolist())
                    vertical = MemberLoad(load.entry, load.start, load.end, "centroid", *forces)
                    loads.append((index, vertical))
        return loads

    def _notional_on_columns(self, direction: Floats, share: float) -> list[tuple[int, MemberLoad]]:
        loads = []
        for index, load in self._on_columns:
            axes = self.frame.structure.lines[index].axes
            across = np.round(axes @ direction, 12)
            first, last = (-share * (axes[:, 1] @ f) * across for f in (load.force, load.end_force))
            loads.append((index, load._replace(force=first.tolist(), end_force=last.tolist())))
        return loads

    def _notional_at_joints(self, direction: Floats, share: float) -> Floats:
        frame = self.frame
        elements = frame.elements
        weight = self.weight
        profile = self.stories.profile(direction)
        held_level = self.stories.y[profile == 0].max(initial=-np.inf)
        propped = (profile > 0) & (self.stories.y < held_level)
        if propped.any():  # below a held level, the columns' own forces act on the kinked shape
            P = self.linear(self.gravity).solution.q[:, 0, 2] * elements.upright
            leaning = P * np.diff(profile[elements.ends])[:, 0] / elements.length
            kinks = np.bincount(elements.ends.ravel(), np.outer(leaning, [-1, 1]).ravel())
            weight = np.where(propped, kinks, weight)
        return np.outer(share * (weight - self._passed_on), np.append(direction, np.zeros(3)))

    @cached_property
    def _passed_on(self) -> Values:
        """The part of `weight` that comes from the loads along columns."""
        if not self._on_columns:
            return 0.0
        return -self.frame.system.nodal(self.frame.split(self._on_columns).gravity)[:, 1]

    def linear(self, loads: FrameLoads, tangent: Tangent | None = None) -> Balanced:
        return first_order(tangent or self.frame.linear, loads, self.ties)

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
                loads = self.frame.at_joints(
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
            [sway_amplifier(probe.sway, height * stiffness, load, own) for probe, own in pairs]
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

    def slack_ties(self, direction: Floats) -> Flags:
        """Those that a sway along `direction` would shorten, each by the way that it resists.

        One that the loads keep stretched, or keep slack, through a large sway stays as it is.
        Those under a king post are such.
        """
        if not self.ties.any():
            return self.ties
        loads = (
            self.gravity
            + self.lateral
            + self.notional(direction, self.frame.structure.basis.notional)
        )
        strains = [1e-6 * self.linear(loads).solution.strains[:, 0, 2]]
        slack = strains[0] > 0
        stays = self.ties.copy()
        for probe in self.probes if len(self.stories.height) else ():
            own = (probe.loads.nodal[:, :3] @ probe.direction).sum() * (direction @ probe.direction)
            try:
                state = self.linear(probe.loads.scaled(-1.0)) if own < 0 else probe.state
            except Unstable:
                state = probe.state
            strains.append(state.solution.strains[:, 0, 2])
            if (stays & (slack != (strains[-1] > 0))).any():
                stays &= self._unchanged(slack, loads, state.loads)
        every = np.array(strains)
        swayed = every[abs(every).argmax(axis=0), np.arange(len(self.ties))] > 0
        return self.ties & np.where(stays, slack, swayed)

    def _unchanged(self, slack: Flags, loads: FrameLoads, push: FrameLoads) -> Flags:
        """The ties that are as slack or as taut as before, after a large push of this pattern."""
        size = abs(self.frame.system.nodal(loads)[:, :3]).sum()
        factor = _LARGE_PUSH * size / abs(push.nodal[:, :3]).sum()
        try:
            strains = self.linear(loads + push.scaled(factor)).solution.strains[:, 0, 2]
        except Unstable:
            return self.ties & False
        return (strains > 0) == slack
