"""The four design methods: how each finds the forces, and when it may be used."""

from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from bracing.aisc.compression import tau_b
from bracing.analysis.frames import stories as story
from bracing.analysis.frames.loadcase import LoadCase
from bracing.checks.members import MemberChecks
from bracing.methods.frame_design import amplified, effective_length
from fem.arrays import Floats
from fem.errors import Unstable
from fem.frame.equilibrium import Balanced, second_order
from fem.frame.members import Forces
from fem.frame.system import FrameLoads, Tangent
from fem.solvers.factorization import Solve

_NOTIONAL = 0.002
FLEXIBLE = 1.7


class Way(NamedTuple):
    """One direction of the notional loads, or one pattern of lean in that direction."""

    push: Floats
    lean: Floats | None = None


class Found(NamedTuple):
    """`forces` are at the combination's own level, and `state` at α times that."""

    forces: Forces
    state: Balanced
    notional: float


class Recipe:
    """Second-order analysis at nominal stiffness, with notional loads under gravity alone."""

    method: ClassVar[str]
    stiffness: ClassVar[float] = 1.0

    def __init__(
        self, case: LoadCase, checks: MemberChecks, cases: list[LoadCase], exact: bool = False
    ) -> None:
        """With `exact`, by second-order analysis whatever the model asks for."""
        self.case = case
        self.checks = checks
        self.cases = cases
        self.design = case.skeleton.model.design
        if exact:
            self.design = self.design.model_copy(update={"second_order": "analysis"})
        self.notional_from = np.inf  # the load ratio from which lateral loads get them too
        self.strict = False  # whether every state is proved stable
        self._last: dict[int, tuple[float, Balanced]] = {}
        self._factors: list[tuple[float, Solve | None]] = []  # the first and the latest, by level
        self.ways = [Way(push) for push in case.pushes]
        if self.design.notional == "none":
            self.ways = [Way(np.zeros(3))]
        elif self.design.notional == "lean" and self.leans:
            share = 1 / case.skeleton.model.imperfection.alignment
            self.ways = [
                Way(push, np.outer(offsets, np.append(push, np.zeros(3))))
                for push in case.pushes
                for offsets in case.stories.leans(share, push)
            ]
        self.usual_ways = len(self.ways)

    @property
    def leans(self) -> bool:
        return self.design.second_order == "analysis"

    @property
    def compression(self) -> Floats:
        return self.checks.compression

    def softening(self, P: Floats) -> Floats:
        return np.ones(len(P))

    def tau(self, P: Floats) -> Floats:
        if (used := P / self.checks.squash).max() >= 1:
            raise Unstable("a member passes its squash load")
        return tau_b(used)

    def too_flexible(self) -> bool:
        """Whether this combination makes notional loads necessary in all of them."""
        return False

    def lean_along(self, mode: Floats) -> range:
        """Adds a way in each sense, and returns their numbers."""
        share = 1 / self.case.skeleton.model.imperfection.alignment
        self.ways += [Way(np.zeros(3), sense * share * mode) for sense in (1, -1)]
        return range(len(self.ways) - 2, len(self.ways))

    def objection(self) -> str:
        """Why the method may not be used under this combination; empty if it may."""
        return ""

    def found(self, ratio: float, way: int) -> Found:
        return self.analyzed(ratio, way, self.case.gravity_only)

    def analyzed(self, ratio: float, way: int, notional: bool, B3: Floats | None = None) -> Found:
        case = self.case
        (push, lean) = self.ways[way]
        level = case.alpha * ratio
        share = _NOTIONAL * (notional and lean is None)
        lateral = case.lateral + case.notional(push, share) if share else case.lateral
        loads = (case.gravity + self._by_level(lateral, B3)).scaled(level)
        if self.design.second_order == "B1-B2":
            state = self._first_order(loads)
            tau = self.softening(state.solution.q[:, 0, 2])
            forces = amplified.B1_B2(
                case, state, ratio, self.stiffness * tau[:, None] * self.checks.euler, tau
            )
        else:
            state = self._second_order(loads, way, level, lean)
            forces = state.forces()
        return Found(
            Forces(*(values / case.alpha for values in forces)), state, share * bool(push.any())
        )

    def drift_ratios(self, found: Found, ratio: float) -> Floats:
        """As (direction, story); B2 stands for it where there is no second-order analysis."""
        if found.state.tangent.setting.P.any():
            return self.case.drift_ratios(found.state)
        return self.case.B2(ratio, found.state.solution.q[:, 0, 2], self.stiffness)

    def _by_level(self, loads: FrameLoads, B3: Floats | None) -> FrameLoads:
        if B3 is None or not len(B3):
            return loads
        stories = self.case.stories
        skeleton = self.case.skeleton
        largest = np.maximum.accumulate(B3[::-1])[::-1]
        nodes = largest[np.maximum(stories.above.sum(axis=0) - 1, 0)]
        spans = skeleton.members.by_member(loads.spans, nodes[skeleton.geometry.ends].max(axis=1))
        return FrameLoads(loads.nodal * nodes[:, None], spans)

    def _first_order(self, loads: FrameLoads) -> Balanced:
        system = self.case.skeleton.system
        state = self.case.linear(loads)
        for _ in range(2 * (self.stiffness < 1)):
            bending = self.stiffness * self.softening(state.solution.q[:, 0, 2])
            setting = system.linear(self.stiffness)._replace(bending=bending)
            state = self.case.linear(loads, Tangent(system, setting, loads.spans))
        return state

    def _second_order(
        self, loads: FrameLoads, way: int, level: float, lean: Floats | None
    ) -> Balanced:
        if (
            way in self._last
            and self._last[way][0] == level
            and np.array_equal(self._last[way][1].loads.nodal, loads.nodal)
            and not self.strict
        ):
            return self._last[way][1]
        if way in self._last:
            scale = level / self._last[way][0]
            start = self._last[way][1]
        else:
            push = self.case.notional(self.ways[way].push, _NOTIONAL * level)
            start = self.case.linear(loads if lean is None else loads + push)
            scale = 1.0
        if self._factors:
            start = start._replace(factors=min(self._factors, key=lambda f: abs(f[0] - level))[1])
        prove = self.strict or (level == self.case.alpha and not way) or bool(self.case.ties.any())
        try:
            state = second_order(
                start, loads, self.case.ties, self.stiffness, self.softening, lean, scale, prove
            )
        except Unstable:
            if not self._last:
                raise
            self._factors.clear()
            self._last.clear()  # a start from near buckling can overshoot
            return self._second_order(loads, way, level, lean)
        self._last[way] = level, state
        if state.factors is not start.factors:
            self._factors[1:] = [(level, state.factors)]
        return state

    def _beyond(self, most: float, clause: str) -> str:
        try:
            found = Recipe(self.case, self.checks, self.cases).found(1.0, 0)
        except Unstable:
            return f"the frame is unstable under {self.case.name}"
        if (worst := self.drift_ratios(found, 1.0).max(initial=1.0)) <= most:
            return ""
        return f"the drift ratio is {worst:.3f} under {self.case.name}, and {clause} allows {most}"


class Direct(Recipe):
    """Chapter C."""

    method = "dm"
    stiffness = 0.8

    def softening(self, P: Floats) -> Floats:
        return self.tau(P)

    def too_flexible(self) -> bool:
        return bool(self.drift_ratios(self.found(1.0, 0), 1.0).max(initial=1.0) > FLEXIBLE)

    def found(self, ratio: float, way: int) -> Found:
        """Beyond the applied loads, the drift ratio is judged again, by B2."""
        needed = self.case.gravity_only or ratio >= self.notional_from
        found = self.analyzed(ratio, way, needed)
        if needed or ratio <= 1 or self.ways[way].lean is not None:
            return found
        P = found.state.solution.q[:, 0, 2]
        stiffness = self.stiffness * self.case.least_tau(self.tau(P)).min(axis=0)
        if self.case.B2(ratio, P, stiffness).max(initial=1.0) <= FLEXIBLE:
            return found
        self.notional_from = ratio
        return self.analyzed(ratio, way, True)


class EffectiveLength(Recipe):
    """Appendix 7.2."""

    method = "elm"

    def objection(self) -> str:
        return self._beyond(1.5, "Appendix 7.2.1")

    @cached_property
    def K(self) -> Floats:
        """As (source, member, plane)."""
        try:
            state = self.found(1.0, 0).state
        except Unstable:
            state = self.case.linear(self.case.gravity + self.case.lateral)
        return effective_length.factors(self.case, state, self.checks.euler)

    @cached_property
    def used(self) -> Floats:
        found = np.fmax(self.K[effective_length.SOURCES.index(self.design.K)], 1.0)
        if not self._beyond(1.1, ""):
            found[:] = 1.0
        for index, member in enumerate(self.case.skeleton.model.member):
            turned = self.case.skeleton.model.planar and member.roll % 180
            found[index, int(bool(turned))] = member.K or found[index, int(bool(turned))]
        return found

    @cached_property
    def compression(self) -> Floats:
        return self.checks.compressive(self.used)


class FirstOrder(Recipe):
    """Appendix 7.3."""

    method = "fom"

    @property
    def leans(self) -> bool:
        return False

    def objection(self) -> str:
        if reason := self._beyond(1.5, "Appendix 7.3.1"):
            return reason
        case = self.case
        P = case.skeleton.members.largest(self.found(1.0, 0).forces.axial)
        framed = np.any([probe.sway.moment_frame.any(axis=0) for probe in case.probes], axis=0)
        if (used := (framed * case.alpha * P / self.checks.squash)).max() <= 0.5:
            return ""
        name = case.skeleton.geometry.members.names[int(used.argmax())]
        return f'αPr/Pns is {used.max():.2f} in "{name}" under {case.name}; fom allows 0.5'

    @cached_property
    def _slope(self) -> float:
        """The largest Δ/L of any story and combination."""
        return max(case.largest_slope for case in self.cases)

    def found(self, ratio: float, way: int) -> Found:
        case = self.case
        push = self.ways[way].push
        share = max(2.1 * case.alpha * ratio * self._slope, 0.0042) * bool(push.any())  # Eq. A-7-2
        loads = (case.gravity + case.lateral + case.notional(push, share)).scaled(
            case.alpha * ratio
        )
        state = case.linear(loads)
        forces = state.forces()
        P = case.skeleton.members.largest(forces.axial)
        forces = amplified.with_B1(case, forces, P, self.checks.euler, state)
        return Found(Forces(*(values / case.alpha for values in forces)), state, share)


class Indirect(Recipe):
    """Sabelli (2020), with the larger of B2 and the drift ratio."""

    method = "iam"

    @property
    def leans(self) -> bool:
        return False

    def objection(self) -> str:
        case = self.case
        geometry = self.case.skeleton.geometry
        if reason := self._beyond(2.0, "the indirect analysis method"):
            return reason
        if (abs(geometry.axes[geometry.upright & ~geometry.ties, 0, 1]) < 0.9998).any():
            return "the indirect analysis method is for vertical columns"
        P = case.alpha * case.skeleton.members.largest(
            self.analyzed(1.0, 0, case.gravity_only).forces.axial
        )
        framed = np.any([probe.sway.moment_frame.any(axis=0) for probe in case.probes], axis=0)
        if (used := (framed * P / self.checks.squash)).max() <= 0.7 * 1.001:
            return ""
        name = geometry.members.names[int(used.argmax())]
        return (
            f'αPr/Pns is {used.max():.2f} in "{name}" under {case.name}, and the method allows 0.7'
        )

    def too_flexible(self) -> bool:
        return bool(self._beyond(1.5, ""))

    def found(self, ratio: float, way: int) -> Found:
        case = self.case
        plain = self.analyzed(ratio, way, self.case.gravity_only)
        P = plain.state.solution.q[:, 0, 2]
        B2 = np.maximum(case.B2(ratio, P), self.drift_ratios(plain, ratio))
        if np.isinf(B3 := story.B3(B2, case.least_tau(self.tau(P))).max(axis=0)).any():
            raise Unstable("a story buckles at the reduced stiffness that B3 stands for")
        needed = case.gravity_only or ratio >= self.notional_from or B2.max(initial=1.0) > 1.5
        return self.analyzed(ratio, way, needed, B3)


def prepared(recipes: list[Recipe]) -> str:
    """Settle what holds for all the combinations together, and return any objection."""
    for recipe in recipes:
        try:
            if objection := recipe.objection():
                return objection
            flexible = recipe.notional_from and recipe.too_flexible()
        except Unstable:
            if not isinstance(recipe, Direct):
                return f"the frame is unstable under {recipe.case.name}"
            flexible = True
        for other in recipes if flexible else ():
            other.notional_from = 0.0
    return ""


RECIPES: dict[str, type[Recipe]] = {
    recipe.method: recipe for recipe in (Direct, EffectiveLength, FirstOrder, Indirect)
}
