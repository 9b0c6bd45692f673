"""What Appendices 1.2 and 1.3 share: paths of imperfect members, and the search among them."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np

from bracing.analysis.beams.fiber_sections import fibers
from bracing.analysis.beams.modes import mode_shapes
from bracing.analysis.beams.problem import Problem
from bracing.analysis.imperfections.given_shapes import given_candidate, mode_candidates
from bracing.analysis.imperfections.tolerances import Candidate, Tolerances
from bracing.analysis.imperfections.worst_shapes import Effects
from bracing.model.tables import ABSENT, refusal
from fem.arrays import FREEDOMS, RX, WARP, Floats
from fem.beam.forces import BeamForces
from fem.beam.nonlinear import Deformed, Imperfect, NonlinearModel
from fem.beam.section_laws import Fibers
from fem.solvers.buckling import Modes
from fem.solvers.limit_load import Run, to_limit
from fem.solvers.path import LOCATED
from meshing.beam import imperfections

_IMPROVEMENTS = 2
_WORTH_MORE = 0.015

MOST_ROTATION = 0.75  # radians: a member that has turned this far has failed, whatever it carries


def _turned(state: Deformed) -> float:
    return float(abs(state.displacements.reshape(-1, FREEDOMS)[:, RX:WARP]).max() / MOST_ROTATION)


class Path(NamedTuple):
    """One imperfect member's path. `forces` is (point, brace)."""

    candidate: Candidate
    system: Imperfect
    run: Run[Deformed]
    forces: Floats

    def index_at(self, load: float) -> int | None:
        """The point that landed on this load, if one did."""
        loads = [point.load for point in self.run.points[: self.run.last + 1]]
        return loads.index(load) if load in loads else None


class Envelope(NamedTuple):
    """Each brace's largest force at one load, and the path that gives it."""

    load: float
    forces: Floats
    paths: list[Path]


class Analysis(ABC):
    """A recipe: the model, a gauge that ends the path at 1, and where to linearize."""

    method: ClassVar[str]
    model: NonlinearModel
    estimate: float  # of the limit, for the size of the steps
    # A slender beam can roll over and carry more about its weak axis; that is no strength.
    buckling: float

    def __init__(self, problem: Problem, progress: Callable[[str], None]) -> None:
        self.problem = problem
        self.progress = progress
        self.notes: list[str] = []
        self.paths: list[Path] = []

    @abstractmethod
    def build(self) -> NonlinearModel: ...

    @abstractmethod
    def first_mode(self) -> Modes: ...

    @abstractmethod
    def unity(self, forces: BeamForces) -> Floats:
        """The Specification's check that bounds the path, at each point."""

    @abstractmethod
    def demands(self, effects: Effects) -> list[tuple[Floats, Floats, Floats]]:
        """What an imperfection should raise to weaken the member, for `Effects.for_strength`."""

    def fibers(self, factor: float, notes: list[str] | None = None) -> Fibers:
        return fibers(self.problem, factor, notes)

    def on(self, problem: Problem) -> Self:
        """The same recipe on another mesh, for following a known shape."""
        other = copy.copy(self)
        Analysis.__init__(other, problem, self.progress)
        other.model = other.build()
        return other

    def mode_shaped(self, found: list[Candidate]) -> list[Candidate]:
        """The first mode, with the camber found: it may turn within one length, as no bow does."""
        line = self.problem.line
        if self.mode is None or not found:
            return []
        fitted = self.tolerances.fitted(self.mode)
        camber = imperfections.camber(line, found[0].shape)
        if abs(imperfections.strands(line, fitted)).max(axis=(1, 2)).argmax() == 2:
            camber = 0 * camber
        name = "the first buckling mode, scaled to the tolerances"
        return [Candidate(name, sense * fitted + camber) for sense in (1, -1)]

    @cached_property
    def mode(self) -> Floats | None:
        shapes = mode_shapes(self.problem, self.first_mode()).T
        return shapes[0][self.problem.line.beams.freedoms] if len(shapes) else None

    @cached_property
    def tolerances(self) -> Tolerances:
        return Tolerances(self.problem, self.mode)

    def shown_unity(self, forces: BeamForces) -> Floats:
        return self.unity(forces)

    def strength(self, path: Path) -> float:
        return float(path.run.load)

    def follow(self, candidate: Candidate, target: float = math.inf, bounded: bool = True) -> Path:
        number = len(self.paths) + 1

        def gauge(state: Deformed, load: float) -> float:
            self.progress(f"{self.method}: shape {number}, load ratio {load:.3f}")
            if not bounded:
                return 0.0
            return max(float(self.unity(self.model.forces(state, load)).max()), _turned(state))

        system = Imperfect(self.model, candidate.shape)
        bound = self.buckling if bounded else math.inf
        run = to_limit(system, 0.6 * self.estimate, [1.0], min(target, bound), gauge)
        if run.ending == "target" and bound < target:
            run = run._replace(ending="buckling")
        elif run.ending == "gauge" and _turned(run.points[run.last].state) >= 1:
            run = run._replace(ending="rotation")
        held = self.problem.mesh.held
        supports = len(self.problem.layout.supports)
        forces = [
            held.forces(p.state.spring_forces, p.state.reactions)[supports:] for p in run.points
        ]
        self.paths.append(path := Path(candidate, system, run, np.array(forces)))
        return path

    def weakest(self) -> Path:
        pattern = self.problem.model.imperfection.pattern
        if isinstance(pattern, tuple):
            candidates = [given_candidate(self.problem, pattern)]
            self._refuse_perfect(candidates[0])
        elif pattern == "mode" or not self.tolerances.generators:
            candidates = mode_candidates(self.problem)
        else:
            return self._searched()
        return min(map(self.follow, candidates), key=self.strength)

    def envelope(self, weakest: Path, load: float | None = None) -> tuple[Envelope, Path]:
        """The brace forces at `load`, or at the limit; and the weakest path, which may change."""
        level = self.strength(weakest) if load is None else load
        bounded = level <= weakest.run.load
        candidates = [weakest.candidate]
        searched = (
            self.problem.model.imperfection.pattern == "worst" and self.tolerances.lateral.any()
        )
        braces = range(len(self.problem.layout.braces) * bool(searched))
        camber = imperfections.camber(self.problem.line, weakest.candidate.shape)
        found = self._perfect_effects(level)[0].for_braces(braces) if braces else []
        for _ in range(_IMPROVEMENTS):
            candidates += [
                candidate._replace(shape=candidate.shape + camber) for candidate in found
            ]
            for candidate in self._new(candidates, level):
                path = self.follow(candidate, level, bounded)
                if bounded and path.run.load < level * (1 - LOCATED):
                    return self.envelope(
                        self._improved(min(path, weakest, key=self.strength)), load
                    )
            if (envelope := self._largest(level)) is None:
                return self.envelope(weakest)
            # Yielding and twist change what matters, so ask again on each governing path.
            found = [
                candidate
                for path in self.paths
                if (own := [b for b in braces if envelope.paths[b] is path])
                for candidate in self._effects(path, level).for_braces(own, path.candidate)
            ]
        assert envelope is not None
        return envelope, weakest

    def unlike(self, paths: list[Path], share: float) -> list[Path]:
        """Those whose shape differs from every earlier one's by more than this share of it."""
        kept: list[tuple[Path, Floats]] = []
        for path in paths:
            own = imperfections.strands(self.problem.line, path.candidate.shape)
            if all(np.linalg.norm(own - old) > share * np.linalg.norm(own) for _, old in kept):
                kept.append((path, own))
        return [path for path, _ in kept]

    def _largest(self, level: float) -> Envelope | None:
        reached = [(path, path.index_at(level)) for path in self.paths]
        # A path that ended a hair short is as near as critical points are located.
        reached += [(p, p.run.last) for p in self.paths if 0 < 1 - p.run.load / level <= LOCATED]
        paths = [path for path, index in reached if index is not None]
        if not paths:
            return None
        forces = np.array([path.forces[index] for path, index in reached if index is not None])
        largest = [paths[index] for index in forces.argmax(axis=0)]
        return Envelope(level, forces.max(axis=0), largest)

    def _searched(self) -> Path:
        # Near the limit one mode hides the other lengths; well below it they all show.
        below, near = self._perfect_effects(0.75 * self.estimate, 0.95 * self.estimate)
        found = near.for_strength(self.demands(near))[:1] + below.for_strength(self.demands(below))
        candidates = self._new(found + self.mode_shaped(found)) or mode_candidates(self.problem)
        weakest = self.follow(candidates[0])
        for candidate in candidates[1:]:
            weakest = self._weaker(weakest, candidate)
        return self._improved(weakest)

    def _weaker(self, weakest: Path, candidate: Candidate) -> Path:
        """A rival that reaches the same load is stronger, and need not be followed further."""
        path = self.follow(candidate, weakest.run.load)
        return weakest if path.run.ending == "target" else min(weakest, path, key=self.strength)

    def _improved(self, weakest: Path) -> Path:
        """Try the patterns that would feed this path's own failure."""
        for _ in range(_IMPROVEMENTS * (self.problem.model.imperfection.pattern == "worst")):
            effects = self._effects(weakest, weakest.run.load)
            better = self._new(effects.for_strength(self.demands(effects), rival=1.0))
            before = self.strength(weakest)
            weakest = self._weaker(weakest, better[0]) if better else weakest
            if self.strength(weakest) > (1 - _WORTH_MORE) * before:
                break
        return weakest

    def _effects(self, path: Path, load: float) -> Effects:
        """At the path's last stable point up to this load."""
        rising = path.run.points[: path.run.last + 1]
        stable = [point for point in rising if point.load <= load and not point.unstable_modes]
        return Effects(self.tolerances, path.system, stable[-1])

    def _perfect_effects(self, *loads: float) -> list[Effects]:
        """On the perfect member at these rising loads, or a little short of its bifurcation."""
        system = Imperfect(self.model, 0.0 * self.problem.line.beams.freedoms)
        run = to_limit(system, 0.6 * self.estimate, loads, loads[-1])
        if run.ending != "target":
            loads = tuple(load / loads[-1] * 0.97 * run.load for load in loads)
            run = to_limit(system, 0.6 * self.estimate, loads, loads[-1])
        reached = run.points[: run.last + 1]
        points = [
            max((p for p in reached if p.load <= load), key=lambda p: p.load) for load in loads
        ]
        return [Effects(self.tolerances, system, point) for point in points]

    def _new(self, candidates: Iterable[Candidate], load: float = math.inf) -> list[Candidate]:
        """Those not yet followed to that load. Without lateral loads, mirror images agree."""

        def signature(candidate: Candidate) -> Floats:
            return imperfections.strands(self.problem.line, candidate.shape)

        seen = [
            signature(path.candidate)
            for path in self.paths
            if math.isinf(load) or path.index_at(load) is not None
        ]
        mirrors = [np.ones((3, 1, 1)), np.array([-1, -1, 1.0])[:, None, None]][
            : 1 + self.problem.in_plane
        ]
        fresh = []
        for candidate in candidates:
            own = signature(candidate)
            if all(
                abs(m * own - old).max() > 0.01 * abs(own).max() for old in seen for m in mirrors
            ):
                seen.append(own)
                fresh.append(candidate)
        return fresh

    def _refuse_perfect(self, candidate: Candidate) -> None:
        problem = self.problem
        top, bottom, vertical = abs(imperfections.strands(problem.line, candidate.shape)).max(
            axis=(1, 2)
        )
        P, M = problem.actions(problem.linear.forces)
        if problem.model.planar:
            needed = (P > 0).any() and not M.any() and not vertical
            remedy = "a camber"
        else:
            needed = ((P > 0).any() or M.any()) and problem.in_plane and not top + bottom
            remedy = "a sweep, or write planar = true"
        if needed:
            raise refusal(
                "imperfection.pattern",
                ABSENT,
                "these shapes are zero where the member can buckle, and Appendix 1 needs an "
                f"imperfection there; add {remedy}",
            )
