"""What Appendices 1.2 and 1.3 share: paths of imperfect structures, and the weakest of them."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Self

import numpy as np

from bracing.aisc.reduction import Reduction
from bracing.analysis.beams.modes import mode_shapes
from bracing.analysis.beams.problem import Problem
from bracing.analysis.convergence import Halved, relative_change
from bracing.analysis.hanging import letting_go
from bracing.analysis.imperfections.given_shapes import (
    given_candidate,
    mode_candidates,
    refuse_perfect,
)
from bracing.analysis.imperfections.tolerances import Candidate, Tolerances, zigzags
from bracing.analysis.imperfections.worst_shapes import Effects
from bracing.methods.appendix_1.cable import cable_action
from bracing.methods.appendix_1.mesh import halved
from bracing.model.steel import rises_later
from bracing.results.findings import MOST_ROTATION, Notice
from fem.arrays import FREEDOMS, RX, WARP, Floats
from fem.beam.corotational import NonlinearBeams
from fem.beam.forces import BeamForces
from fem.beam.nonlinear import Deformed, NonlinearModel, Softening
from fem.errors import Overloaded
from fem.solvers.buckling import Modes
from fem.solvers.limit_load import PathRun, to_limit
from fem.solvers.path import PathPoint
from meshing.beam import imperfections

if TYPE_CHECKING:
    from fem.beam.imperfect import Imperfect

_IMPROVEMENTS = 2
_RIVALS_FED = 3
_WORTH_MORE = 0.005  # a gain in the search below this share ends it
_STEP = 0.6  # of the estimated limit
_SAME_SHAPE = 0.01
_WATCHED = 0.1  # a gauge below this is far from ending the path
_LEAST_STRAIN = 5e-5  # a few percent of the yield strain
# Near the limit one mode hides the other lengths; well below it they all show.
_BELOW = 0.75
_NEAR = 0.95
_SHORT_OF_BIFURCATION = 0.97


def _turned(state: Deformed) -> float:
    return float(abs(state.displacements.reshape(-1, FREEDOMS)[:, RX:WARP]).max() / MOST_ROTATION)


class ImperfectPath(NamedTuple):
    """One imperfect structure's path."""

    candidate: Candidate
    system: "Imperfect"
    run: PathRun[Deformed]

    @property
    def limit(self) -> PathPoint[Deformed]:
        return self.run.points[self.run.last]

    @property
    def rising(self) -> list[PathPoint[Deformed]]:
        return self.run.points[: self.run.last + 1]

    @property
    def stiffness_left(self) -> float:
        """The tangent's over the secant's, at the end."""
        limit = self.limit
        return float(limit.slope * np.sqrt(self.system.weights @ limit.free**2) / limit.load)

    def index_at(self, load: float) -> int | None:
        """The point that landed on this load, if one did."""
        loads = [point.load for point in self.rising]
        return loads.index(load) if load in loads else None


class PathSearch(ABC):
    """A recipe: the model, a gauge that ends the path at 1, and where to linearize."""

    method: ClassVar[str]
    model: NonlinearModel
    estimate: float  # of the limit, for the size of the steps
    # A slender beam can roll over and carry more about its weak axis; that is no strength.
    buckling: float

    def __init__(self, problem: Problem, progress: Callable[[str], None]) -> None:
        self.problem = problem
        self.progress = progress
        self.notices: list[Notice] = []
        self.paths: list[ImperfectPath] = []
        self.to_lrfd = problem.structure.basis.to_lrfd
        self._finer: dict[int, Halved] = {}

    @abstractmethod
    def build(self) -> NonlinearModel: ...

    def staged(
        self, beams: NonlinearBeams, springs: float, softening: tuple[Softening, ...] = ()
    ) -> NonlinearModel:
        """Under the problem's loads. `softening` is as they grow, and as the constant ones do."""
        problem = self.problem
        growing, first = softening or (None, None)
        if not (stages := problem.stages):
            going = letting_go(problem)
            return NonlinearModel(problem.system, beams, problem.loads, springs, growing, going)
        going = letting_go(stages.constant)
        before = NonlinearModel(problem.system, beams, stages.constant.loads, springs, first, going)
        return replace(
            before, loads=stages.growing.loads, softening=growing, letting_go=None, before=before
        )

    @abstractmethod
    def elastic_buckling(self) -> float: ...

    @abstractmethod
    def first_mode(self) -> Modes: ...

    @abstractmethod
    def unity(self, forces: BeamForces) -> Floats:
        """The Specification's check that bounds the path, at each point."""

    @abstractmethod
    def demands(self, effects: Effects) -> list[tuple[Floats, Floats, Floats]]:
        """What an imperfection should raise to weaken the member, for `Effects.for_strength`."""

    def not_too_small(self, estimate: float) -> float:
        """Constant loads may use up all that a rougher method allows, and leave it no estimate."""
        if not (stages := self.problem.stages):
            return estimate
        return max(estimate, _LEAST_STRAIN / stages.growing.strain)

    def on(self, problem: Problem) -> Self:
        """The same recipe on another mesh, for following a known shape."""
        other = copy.copy(self)
        PathSearch.__init__(other, problem, self.progress)
        other.model = other.build()
        other.buckling = other.elastic_buckling()
        return other

    def on_finer_mesh(self, path: ImperfectPath) -> Halved:
        """With this path's shape."""
        if id(path) not in self._finer:
            finer = self.on(halved(self.problem))
            shape = imperfections.halved(self.problem.system.beams, path.candidate.shape)
            again = finer.follow(path.candidate._replace(shape=shape))
            strength = finer.strength(again)
            change = relative_change(self.strength(path), strength)
            if path.run.ending == again.run.ending == "buckling":
                # A mesh that is too stiff reaches that bound too, but has moved less by then.
                (less, _), (more, rate) = sorted([self._sway(path), finer._sway(again)])
                change = max(change, (more - less) / (rate * strength))
            self._finer[id(path)] = Halved(strength, len(finer.problem.cells.x), change)
        return self._finer[id(path)]

    def _sway(self, path: ImperfectPath) -> tuple[float, float]:
        """The largest movement of a flange or the axis at the limit, and its rate by the load."""
        system = self.problem.system
        limit = path.limit
        rates = system.assembler.basis @ limit.heading / limit.slope
        moved, rate = (
            abs(self.strands(values[system.beams.freedoms])).max(axis=(1, 2))
            for values in (limit.state.displacements, rates)
        )
        strand = (rate * limit.load - moved).argmax()  # the one that the load amplifies most
        return float(moved[strand]), float(rate[strand])

    @cached_property
    def mode(self) -> Floats | None:
        shapes = mode_shapes(self.problem, self.first_mode())
        return shapes[0] if len(shapes) and not zigzags(self.problem, shapes[0]) else None

    @cached_property
    def tolerances(self) -> Tolerances:
        """What the search varies. `narrow_to` replaces it for a frame."""
        return Tolerances(self.problem, self.mode)

    def narrow_to(self, lines: Sequence[int], base: Candidate) -> None:
        """Search the shapes of these lines alone, on top of `base`."""
        self.tolerances = Tolerances(self.problem, self.mode, lines, base)

    def forces_at(self, point: PathPoint[Deformed]) -> BeamForces:
        return self.model.forces(point.state, point.load)

    def bound(self, forces: BeamForces, load: float) -> float:
        """It ends the path at 1."""
        return float(self.unity(forces).max())

    def stops(self, state: Deformed, forces: BeamForces, load: float) -> dict[str, float]:
        """More gauges that end the path at 1, by the `ending` that each gives it."""
        problem = self.problem
        cable = 0.0
        if (forces.N > 0).any():
            first = problem.staged_forces(load).forces
            gained = cable_action(problem, state.displacements, forces, np.maximum(first.N, 0))
            if gained.max() > _WATCHED:
                cable = np.minimum(gained, problem.cells.by_line(self.shown_unity(first))).max()
        return {"rotation": _turned(state), "cable": float(cable)}

    def reduction(self, forces: BeamForces) -> Reduction:
        """The terms of Eq. H1-1 in the plane of the web."""
        strength = self.problem.cells.strength
        return strength.reduction(-self.to_lrfd * forces.N, self.to_lrfd * forces.moment)

    def shown_unity(self, forces: BeamForces) -> Floats:
        return self.unity(forces)

    def strength(self, path: ImperfectPath) -> float:
        return float(path.run.load)

    def strands(self, shape: Floats) -> Floats:
        return imperfections.strands(self.problem.system.beams, shape)

    def follow(
        self, candidate: Candidate, target: float = math.inf, bounded: bool = True
    ) -> ImperfectPath:
        number = len(self.paths) + 1

        def gauge(state: Deformed, load: float) -> float:
            self.progress(f"{self.method}: shape {number}, load ratio {load:.3f}")
            if not bounded:
                return 0.0
            forces = self.model.forces(state, load)
            return max(self.bound(forces, load), *self.stops(state, forces, load).values())

        # Where every shape is tried, one that misses a mode need not end the search at that mode.
        system = self._ready(candidate.shape, self.searches and self.problem.structure.lone)
        if self.model.before:
            free, history = system.start()
            if (used := gauge(system.balance(free, 0.0, history).state, 0.0)) >= 1:
                raise Overloaded(1 / used)
        bound = self.buckling if bounded else math.inf
        hardens = rises_later(self.model.beams.sections.curve)
        step = _STEP * self.estimate
        run = to_limit(system, step, [1.0], min(target, bound), gauge, system, hardens)
        if run.ending == "target" and bound < target:
            run = run._replace(ending="buckling")
        elif run.ending == "gauge":
            last = run.points[run.last]
            stops = self.stops(last.state, self.forces_at(last), last.load).items()
            run = run._replace(ending=next((name for name, at in stops if at >= 1), "gauge"))
        self.paths.append(path := ImperfectPath(candidate, system, run))
        return path

    def _ready(self, shape: Floats, branching: bool = False, share: float = 1.0) -> "Imperfect":
        """With this shape, and with this share of any constant loads on it."""
        if not (before := self.model.before):
            return self.model.shaped(shape, branching)
        first = before.shaped(shape, branching)
        run = to_limit(first, _STEP, target=share, yielding=first)
        if run.ending != "target":
            raise Overloaded(run.load)
        held = replace(before, loads=before.loads.scaled(share))
        system = replace(self.model, before=held).shaped(shape, branching)
        system.start_from(run.points[run.last])
        return system

    def brace_forces(self, point: PathPoint[Deformed]) -> Floats:
        return self.problem.mesh.brace_forces(point.state.spring_forces, point.state.reactions)

    def weakest(self) -> ImperfectPath:
        """Of a lone line, among the shapes that the file allows."""
        pattern = self.problem.structure.imperfection.pattern
        if isinstance(pattern, tuple):
            candidates = [given_candidate(self.problem, pattern)]
            refuse_perfect(self.problem, candidates[0])
        elif pattern == "mode" or not self.tolerances.generators:
            candidates = mode_candidates(self.problem)
        else:
            return self.searched()
        return min(map(self.follow, candidates), key=self.strength)

    def searched(self, weakest: ImperfectPath | None = None) -> ImperfectPath:
        """The weakest of the patterns that the tolerances allow, and of this path."""
        level = self.estimate if weakest is None else float(weakest.run.load)
        below, near = self.perfect_effects(_BELOW * level, _NEAR * level)
        found = near.for_strength(self.demands(near))[:1] + below.for_strength(self.demands(below))
        if weakest is None:
            first, *rivals = self.untried(found + self._mode_shaped(found)) or mode_candidates(
                self.problem
            )
            weakest = self.follow(first)
        else:
            rivals = self.untried(found)
        for candidate in rivals:
            weakest = self.weaker(weakest, candidate)
        weakest = self.improved(weakest)
        # A rival that fails elsewhere may be the weakest once its own failure is fed.
        fed = [weakest]
        for _ in range(_RIVALS_FED):
            if not (unfed := [p for p in self.paths if not any(p is other for other in fed)]):
                break
            fed.append(rival := min(unfed, key=lambda path: path.stiffness_left))
            for candidate in self._feeding(rival, weakest.run.load):
                weakest = self.weaker(weakest, candidate)
        return weakest if weakest is fed[0] else self.improved(weakest)

    def weaker(self, weakest: ImperfectPath, candidate: Candidate) -> ImperfectPath:
        """A rival that reaches the same load is stronger, and need not be followed further."""
        path = self.follow(candidate, weakest.run.load)
        return weakest if path.run.ending == "target" else min(weakest, path, key=self.strength)

    def unlike(self, paths: list[ImperfectPath], share: float) -> list[ImperfectPath]:
        """Those whose shape differs from every earlier one's by more than this share of it."""
        kept: list[tuple[ImperfectPath, Floats]] = []
        for path in paths:
            shape = self.strands(path.candidate.shape)
            if all(np.linalg.norm(shape - old) > share * np.linalg.norm(shape) for _, old in kept):
                kept.append((path, shape))
        return [path for path, _ in kept]

    @property
    def searches(self) -> bool:
        worst = self.problem.structure.imperfection.pattern == "worst"
        return worst and bool(self.tolerances.generators)

    def _mode_shaped(self, found: list[Candidate]) -> list[Candidate]:
        """The first mode, with the camber found: it may turn within one length, as no bow does."""
        if self.mode is None or not found:
            return []
        fitted = self.tolerances.fitted(self.mode)
        camber = imperfections.camber(self.problem.system.beams, found[0].shape)
        if abs(self.strands(fitted)).max(axis=(1, 2)).argmax() == 2:
            camber = 0 * camber
        name = "the first buckling mode, scaled to the tolerances"
        return [Candidate(name, sense * fitted + camber) for sense in (1, -1)]

    def improved(self, weakest: ImperfectPath) -> ImperfectPath:
        """Try the patterns that would feed this path's own failure."""
        if not self.searches:
            return weakest
        for _ in range(_IMPROVEMENTS):
            better = self._feeding(weakest, weakest.run.load)
            before = self.strength(weakest)
            weakest = self.weaker(weakest, better[0]) if better else weakest
            if self.strength(weakest) > (1 - _WORTH_MORE) * before:
                break
        return weakest

    def _feeding(self, path: ImperfectPath, load: float) -> list[Candidate]:
        """The pattern that adds most to what this path strains most at this load, if it is new."""
        effects = self.effects_on(path, load)
        demands = self.demands(effects)
        return self.untried(effects.for_strength(demands, rival=1.0, fed=path.candidate.signs))[:1]

    def effects_on(self, path: ImperfectPath, load: float) -> Effects:
        """At the path's last stable point up to this load."""
        stable = [point for point in path.rising if point.load <= load and not point.unstable_modes]
        return Effects(self.tolerances, path.system, stable[-1])

    def perfect_effects(self, *loads: float) -> list[Effects]:
        """With no shape but the base, at these rising loads or a little short of bifurcation."""
        try:
            system = self._ready(self.tolerances.base.shape)
        except Overloaded as error:
            system = self._ready(
                self.tolerances.base.shape, share=_SHORT_OF_BIFURCATION * error.share
            )
        run = to_limit(system, _STEP * self.estimate, loads, loads[-1])
        if run.ending != "target":
            loads = tuple(load / loads[-1] * _SHORT_OF_BIFURCATION * run.load for load in loads)
            run = to_limit(system, _STEP * self.estimate, loads, loads[-1])
        reached = run.points[: run.last + 1]
        points = [max((p for p in reached if p.load <= at), key=lambda p: p.load) for at in loads]
        return [Effects(self.tolerances, system, point) for point in points]

    def untried(self, candidates: Iterable[Candidate], load: float = math.inf) -> list[Candidate]:
        """Those not yet followed to that load. Without lateral loads, mirror images agree."""

        def signature(candidate: Candidate) -> Floats:
            return self.strands(candidate.shape - self.tolerances.base.shape)

        followed = (p for p in self.paths if math.isinf(load) or p.index_at(load) is not None)
        seen = [signature(path.candidate) for path in followed]
        mirrors = [np.ones((3, 1, 1))]
        if self.problem.in_plane and not self.strands(self.tolerances.base.shape)[:2].any():
            mirrors.append(np.array([-1.0, -1.0, 1.0])[:, None, None])
        fresh = []
        for candidate in candidates:
            shape = signature(candidate)
            gaps = (abs(mirror * shape - old).max() for old in seen for mirror in mirrors)
            if all(gap > _SAME_SHAPE * abs(shape).max() for gap in gaps):
                seen.append(shape)
                fresh.append(candidate)
        return fresh
