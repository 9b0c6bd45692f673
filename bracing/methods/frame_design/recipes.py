"""The four design methods: how each finds the forces, and when it may be used."""

from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from bracing.aisc.compression import tau_b
from bracing.analysis.frames import stories as story
from bracing.analysis.frames.load_case import LoadCase
from bracing.checks.members import MemberStrengths
from bracing.methods.frame_design import amplified, conditions, effective_length
from bracing.results.findings import Cause, Failure
from fem.arrays import Floats
from fem.errors import Unstable
from fem.frame.equilibrium import Balanced, second_order
from fem.frame.members import Forces
from fem.frame.system import FrameLoads, FrameSolution, Tangent
from fem.solvers.factorization import Solve

_PLUMB = 0.9998  # the cosine of about 1°
FLEXIBLE = 1.7  # the drift ratio beyond which notional loads join the lateral ones, Section C2.2b


class Way(NamedTuple):
    """One direction of the notional loads, or one pattern of lean in that direction."""

    direction: Floats
    lean: Floats | None = None


class Analyzed(NamedTuple):
    """`forces` are at the combination's own level, and `state` at α times that."""

    forces: Forces
    state: Balanced
    notional: float


class Recipe:
    """Second-order analysis at nominal stiffness, with notional loads under gravity alone."""

    method: ClassVar[str]
    reduced: ClassVar[bool] = False  # whether it takes the stiffness of Section C2.3

    def __init__(
        self, case: LoadCase, strengths: MemberStrengths, cases: list[LoadCase], exact: bool = False
    ) -> None:
        """With `exact`, by second-order analysis whatever the model asks for."""
        self.case = case
        self.strengths = strengths
        self.cases = cases
        self.design = case.frame.structure.design
        self.basis = case.frame.structure.basis
        self.stiffness = self.basis.elastic_stiffness if self.reduced else 1.0
        if exact:
            self.design = self.design.model_copy(update={"second_order": "analysis"})
        self.notional_from = np.inf  # the load ratio from which lateral loads get them too
        self.strict = False  # whether every state is proved stable
        self.flattens = False  # whether members span less as they turn
        self._last: dict[int, tuple[float, Balanced]] = {}
        self._factors: list[tuple[float, Solve | None]] = []  # the first and the latest, by level
        self._drifts: tuple[FrameSolution, Floats] | None = None  # the latest
        self.ways = [Way(direction) for direction in case.notional_directions]
        if self.design.notional == "none":
            self.ways = [Way(np.zeros(3))]
        elif self.design.notional == "lean" and self.leans:
            share = 1 / case.frame.structure.imperfection.alignment
            self.ways = [
                Way(direction, np.outer(offsets, np.append(direction, np.zeros(3))))
                for direction in case.notional_directions
                for offsets in case.stories.leans(share, direction)
            ]
        self.usual_ways = len(self.ways)

    @property
    def leans(self) -> bool:
        return self.design.second_order == "analysis"

    @property
    def compression(self) -> Floats:
        return self.strengths.compression

    def softening(self, P: Floats) -> Floats:
        return np.ones(len(P))

    def tau(self, P: Floats) -> Floats:
        if (used := P / self.strengths.squash).max() >= 1:
            raise Unstable("a member passes its squash load")
        return tau_b(used)

    def too_flexible(self) -> bool:
        """Whether this combination makes notional loads necessary in all of them."""
        return False

    def let_flatten(self) -> None:
        self.flattens = True
        self._last.clear()

    def lean_along(self, mode: Floats) -> range:
        """Adds a way in each sense, and returns their numbers."""
        share = 1 / self.case.frame.structure.imperfection.alignment
        self.ways += [Way(np.zeros(3), sense * share * mode) for sense in (1, -1)]
        return range(len(self.ways) - 2, len(self.ways))

    def objection(self) -> Failure | None:
        """Why the method may not be used under this combination; None if it may."""
        if self.design.second_order == "B1-B2":
            return conditions.sloped_columns(self.case, "Appendix 8.1")
        return None

    def analyze(self, ratio: float, way: int) -> Analyzed:
        return self._analyze_with(ratio, way, self.case.gravity_only)

    def _analyze_with(
        self, ratio: float, way: int, notional: bool, B3: Floats | None = None
    ) -> Analyzed:
        case = self.case
        direction, lean = self.ways[way]
        level = case.alpha * ratio
        share = self.basis.notional * (notional and lean is None)
        lateral = case.lateral + case.notional(direction, share) if share else case.lateral
        loads = (case.gravity + self._by_level(lateral, B3)).scaled(level)
        if self.design.second_order == "B1-B2":
            state = self._first_order(loads)
            tau = self.softening(state.largest_compression())
            forces = amplified.B1_B2(
                case, state, ratio, self.stiffness * tau[:, None] * self.strengths.euler, tau
            )
        else:
            state = self._second_order(loads, way, level, lean)
            forces = state.forces()
        applied = forces if case.alpha == 1 else Forces(*(f / case.alpha for f in forces))
        return Analyzed(applied, state, share if direction.any() else 0.0)

    def drift_ratios(self, analyzed: Analyzed, ratio: float) -> Floats:
        """As (direction, story); B2 stands for it where there is no second-order analysis."""
        state = analyzed.state
        if not state.tangent.setting.P.any():
            return self.case.B2(ratio, state.largest_compression(), self.stiffness)
        if self._drifts is None or self._drifts[0] is not state.solution:
            self._drifts = state.solution, self.case.drift_ratios(state)
        return self._drifts[1]

    def _by_level(self, loads: FrameLoads, B3: Floats | None) -> FrameLoads:
        if B3 is None or not len(B3):
            return loads
        stories = self.case.stories
        frame = self.case.frame
        largest = np.maximum.accumulate(B3[::-1])[::-1]
        nodes = largest[np.maximum(stories.above.sum(axis=0) - 1, 0)]
        spans = frame.beams.by_member(loads.spans, nodes[frame.elements.ends].max(axis=1))
        return FrameLoads(loads.nodal * nodes[:, None], spans)

    def _first_order(self, loads: FrameLoads) -> Balanced:
        system = self.case.frame.system
        state = self.case.linear(loads)
        for _ in range(2 * (self.stiffness < 1)):
            bending = self.stiffness * self.softening(state.largest_compression())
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
            direction = self.case.notional(self.ways[way].direction, self.basis.notional * level)
            start = self.case.linear(loads if lean is None else loads + direction)
            scale = 1.0
        if self._factors:
            start = start._replace(factors=min(self._factors, key=lambda f: abs(f[0] - level))[1])
        prove = self.strict or (level == self.case.alpha and not way) or bool(self.case.ties.any())
        try:
            members = (self.case.ties, self.stiffness, self.softening)
            state = second_order(start, loads, *members, lean, scale, prove, self.flattens)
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

    def _beyond(self, most: float, clause: str = "") -> Failure | None:
        """An objection, if the drift ratio at nominal stiffness is over `most`."""
        name = self.case.name
        try:
            analyzed = Recipe(self.case, self.strengths, self.cases).analyze(1.0, 0)
        except Unstable:
            return Failure.of(Cause.UNSTABLE_COMBINATION, combination=name)
        if (worst := float(self.drift_ratios(analyzed, 1.0).max(initial=1.0))) <= most:
            return None
        return Failure.of(
            Cause.DRIFT_LIMIT, ratio=worst, combination=name, clause=clause, most=most
        )


class Direct(Recipe):
    """Chapter C."""

    method = "dm"
    reduced = True

    def softening(self, P: Floats) -> Floats:
        return self.tau(P)

    def too_flexible(self) -> bool:
        return bool(self.drift_ratios(self.analyze(1.0, 0), 1.0).max(initial=1.0) > FLEXIBLE)

    def analyze(self, ratio: float, way: int) -> Analyzed:
        """Beyond the applied loads, the drift ratio is judged again, by B2."""
        needed = self.case.gravity_only or ratio >= self.notional_from
        analyzed = self._analyze_with(ratio, way, needed)
        if needed or ratio <= 1 or self.ways[way].lean is not None:
            return analyzed
        P = analyzed.state.largest_compression()
        stiffness = self.stiffness * self.case.least_tau(self.tau(P)).min(axis=0)
        if self.case.B2(ratio, P, stiffness).max(initial=1.0) <= FLEXIBLE:
            return analyzed
        self.notional_from = ratio
        return self._analyze_with(ratio, way, True)


class EffectiveLength(Recipe):
    """Appendix 7.2."""

    method = "elm"

    def objection(self) -> Failure | None:
        clause = "Appendix 7.2.1"
        return conditions.sloped_columns(self.case, clause) or self._beyond(1.5, clause)

    @cached_property
    def K(self) -> Floats:
        """As (source, member, plane)."""
        try:
            state = self.analyze(1.0, 0).state
        except Unstable:
            state = self.case.linear(self.case.gravity + self.case.lateral)
        return effective_length.factors(self.case, state, self.strengths.euler)

    @cached_property
    def used(self) -> Floats:
        K = np.fmax(self.K[effective_length.SOURCES.index(self.design.K)], 1.0)
        if not self._beyond(1.1):
            K[:] = 1.0
        frame = self.case.frame
        on_its_side = frame.structure.planar & (abs(frame.elements.axes[:, 1, 2]) > 0.5)
        given = np.flatnonzero(~np.isnan(self.strengths.given_K))
        K[given, on_its_side[given].astype(int)] = self.strengths.given_K[given]
        return K

    @cached_property
    def compression(self) -> Floats:
        return self.strengths.compressive(self.used)


class FirstOrder(Recipe):
    """Appendix 7.3."""

    method = "fom"

    @property
    def leans(self) -> bool:
        return False

    def objection(self) -> Failure | None:
        clause = "Appendix 7.3.1"
        if unfit := conditions.sloped_columns(self.case, clause) or self._beyond(1.5, clause):
            return unfit
        forces = self.analyze(1.0, 0).forces
        heavy = conditions.heavy_columns(self, forces, 0.5)
        return heavy or conditions.pushed_beams(self, forces)

    @cached_property
    def _slope(self) -> float:
        """The largest Δ/L of any story and combination."""
        return max(case.largest_slope for case in self.cases)

    def analyze(self, ratio: float, way: int) -> Analyzed:
        case = self.case
        direction = self.ways[way].direction
        share = 0.0
        if direction.any():
            share = max(2.1 * case.alpha * ratio * self._slope, 0.0042)  # Eq. A-7-2
        loads = (case.gravity + case.lateral + case.notional(direction, share)).scaled(
            case.alpha * ratio
        )
        state = case.linear(loads)
        forces = state.forces()
        P = case.frame.beams.largest(forces.axial)
        forces = amplified.with_B1(case, forces, P, self.strengths.euler, state)
        return Analyzed(Forces(*(values / case.alpha for values in forces)), state, share)


class Indirect(Recipe):
    """Sabelli (2020), with the larger of B2 and the drift ratio."""

    method = "iam"

    @property
    def leans(self) -> bool:
        return False

    def objection(self) -> Failure | None:
        elements = self.case.frame.elements
        if too_soft := self._beyond(2.0, "the indirect analysis method"):
            return too_soft
        if (abs(elements.axes[elements.upright & ~elements.ties, 0, 1]) < _PLUMB).any():
            return Failure.of(Cause.SLOPED_COLUMNS, clause="the indirect analysis method")
        forces = self._analyze_with(1.0, 0, self.case.gravity_only).forces
        # The paper's own cases reach its limit.
        return conditions.heavy_columns(self, forces, 0.7, slack=1.001)

    def too_flexible(self) -> bool:
        return bool(self._beyond(1.5))

    def analyze(self, ratio: float, way: int) -> Analyzed:
        case = self.case
        plain = self._analyze_with(ratio, way, self.case.gravity_only)
        P = plain.state.largest_compression()
        B2 = np.maximum(case.B2(ratio, P), self.drift_ratios(plain, ratio))
        if np.isinf(B3 := story.B3(B2, case.least_tau(self.tau(P))).max(axis=0)).any():
            raise Unstable("a story buckles at the reduced stiffness that B3 stands for")
        needed = case.gravity_only or ratio >= self.notional_from or B2.max(initial=1.0) > 1.5
        return self._analyze_with(ratio, way, needed, B3)


def prepared(recipes: list[Recipe]) -> Failure | None:
    """Settle what holds for all the combinations together, and return any objection."""
    for recipe in recipes:
        try:
            if objection := recipe.objection():
                return objection
            flexible = recipe.notional_from and recipe.too_flexible()
        except Unstable:
            if not isinstance(recipe, Direct):
                return Failure.of(Cause.UNSTABLE_COMBINATION, combination=recipe.case.name)
            flexible = True
        if flexible:
            for other in recipes:
                other.notional_from = 0.0
    return None


RECIPES: dict[str, type[Recipe]] = {
    recipe.method: recipe for recipe in (Direct, EffectiveLength, FirstOrder, Indirect)
}
