"""The search for the load at which the model, softened by its own forces, buckles."""

from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse
from scipy.optimize import brentq

from bracing.aisc.reduction import COLUMN, Reduction
from bracing.analysis import columns
from bracing.analysis.beams.problem import Problem
from bracing.analysis.rating import rating
from bracing.errors import NotApplicable
from fem.arrays import Flags, Floats, Values
from fem.beam.element import Factors
from fem.beam.forces import BeamForces
from fem.beam.statics import Equilibrium, geometric_matrix
from fem.beam.structure import Stiffness
from fem.errors import NotConverged, SolverError, Unstable
from fem.solvers.assembly import combined
from fem.solvers.buckling import Modes, lowest_modes
from fem.solvers.factorization import positive_factors

# The forces at a multiple of the applied loads: `Problem.first_order` or `.direct_analysis`.
ForceAnalysis: TypeAlias = Callable[[Problem, float], Equilibrium]
Eigensolver: TypeAlias = Callable[
    [sparse.csc_array, sparse.csc_array, int, float, float, Floats | None], Modes
]

# τa vanishes at a unity of 1, so stability is judged just short of it.
_SHORT_OF_UNITY = 1 - 1e-4


class Trial(NamedTuple):
    """The forces at one load ratio, at LRFD level, and what they do to each cross section."""

    state: Equilibrium
    reduction: Reduction


class Limit(NamedTuple):
    """`cause` is "second order" where that analysis, at its lower stiffness, buckles first."""

    ratio: float
    cause: Literal["buckling", "section", "second order"]

    @property
    def buckles(self) -> bool:
        return self.cause == "buckling"


class Search:
    def __init__(
        self,
        problem: Problem,
        analysis: ForceAnalysis,
        eigensolver: Eigensolver = lowest_modes,
        springs: float | None = None,
    ) -> None:
        """`springs` is one factor for all springs, in place of those of Appendix 6."""
        self._springs = springs
        self._to_lrfd = problem.structure.basis.to_lrfd
        self.problem = problem
        self._analysis = analysis
        self._eigensolver = eigensolver
        self._trials: dict[float, Trial | SolverError] = {}
        self._last: Modes | None = None
        self._tolerance = problem.system.precision / 2  # any finer would chase rounding error
        M = problem.actions(problem.linear.forces)[1]
        self.bent = bool(M.any())
        reduction = self._reduction(problem.linear.forces)
        if not reduction.unity.any():
            raise NotApplicable("these loads only twist hollow sections or rods; use dm.")
        if not self._keeps_J(reduction).any():
            problem.mesh.refuse_mechanism(without_J=True)

    def limit(self, torsional: int | None = None, near: float | None = None) -> Limit:
        """The least load ratio at which the model buckles or a cross section reaches unity.

        `near` is tried first, as one at which it has probably buckled.
        """
        margins: dict[float, float] = {}

        def margin(ratio: float) -> float:
            if ratio not in margins:
                margins[ratio] = (self._eigenvalue(ratio, torsional) - 1) * ratio
            return margins[ratio]

        high = near if near and self._unity(near) < 1 and margin(near) < 0 else self._near_unity()
        if margin(high) >= 0:
            strongest = self._at_unity(high)
            if margin(high := strongest * _SHORT_OF_UNITY) >= 0:
                return self._without_buckling(strongest)
        # Less load softens less, so the model is stable below its buckling load at `high`.
        low = max((r for r, m in margins.items() if m >= 0), default=0.999 * (high + margin(high)))
        while margin(low) < 0:
            low /= 2
        ratio = _root(margin, low, high, self._tolerance)
        # Flange bending alone leaves no stiffness as it nears unity, but that is no buckling.
        r = self.trial(ratio).reduction
        return Limit(
            ratio, "section" if r.lateral.max() > 0.995 or not (r.p + r.m).any() else "buckling"
        )

    def trial(self, ratio: float) -> Trial:
        if isinstance(found := self._attempt(ratio), SolverError):
            raise found
        return found

    def modes(self, limit: Limit, count: int) -> Modes:
        """Load ratios and shapes with the stiffness held as it is at the limit."""
        ratio = limit.ratio * (1 if limit.buckles else _SHORT_OF_UNITY)
        matrices = self._matrices(ratio, None)
        start = self._last.vectors if self._last and count == 1 else None
        found = self._eigensolver(*matrices, count, 1.0, self.problem.ceiling / ratio, start)
        return Modes(ratio * found.values, found.vectors, found.margin)

    def holds(self, ratio: float) -> bool:
        """Whether the limit is beyond this load ratio. It costs one factorization."""
        return self._unity(ratio) < 1 and self.stable(ratio, None)

    def stable(self, ratio: float, torsional: int | None) -> bool:
        elastic, geometric = self._matrices(ratio, torsional)
        return positive_factors(combined(elastic, 1.0, geometric)) is not None

    def _attempt(self, ratio: float) -> Trial | SolverError:
        if ratio not in self._trials:
            try:
                state = self._analysis(self.problem, ratio).scaled(self._to_lrfd)
                self._trials[ratio] = Trial(state, self._reduction(state.forces))
            except SolverError as error:
                self._trials[ratio] = error
        return self._trials[ratio]

    def _unity(self, ratio: float) -> float:
        """The largest unity value, or 2 where there is no equilibrium."""
        found = self._attempt(ratio)
        return 2.0 if isinstance(found, SolverError) else float(found.reduction.unity.max())

    def _near_unity(self) -> float:
        """A load ratio at which every section is below unity, the worst not by much."""
        ratio = 1e-3 / self.problem.strain
        for _ in range(3):  # on first-order forces, which cost nothing
            forces = self.problem.linear.forces.scaled(ratio * self._to_lrfd)
            ratio /= float(self._reduction(forces).unity.max())
        for _ in range(200):
            if self._unity(ratio := ratio * _SHORT_OF_UNITY) < 1:
                return ratio
            ratio /= min(self._unity(ratio), 2.0)
        raise NotConverged("no load was found that the member carries")

    def _at_unity(self, low: float) -> float:
        high = 1.001 * low / self._unity(low)
        while self._unity(high) < 1:
            high *= 1.25
        return _root(lambda ratio: 1 - self._unity(ratio), low, high, self._tolerance)

    def _without_buckling(self, ratio: float) -> Limit:
        """The limit at unity. An iteration that gave out first is no strength."""
        beyond = self._attempt(ratio * (1 + 10 * self._tolerance))
        if isinstance(beyond, Trial) or self._unity(ratio) > 0.99:
            return Limit(ratio, "section")
        if isinstance(beyond, Unstable):
            return Limit(ratio, "second order")
        raise NotConverged(f"{beyond}, beyond a load ratio of {ratio:.4g}")

    def _eigenvalue(self, ratio: float, torsional: int | None) -> float:
        ceiling = 4.0  # only values near 1 matter
        start = self._last and self._last.vectors
        guess = min(float(self._last.values[0]), 1.0) if self._last else 1.0
        found = self._eigensolver(*self._matrices(ratio, torsional), 1, guess, ceiling, start)
        if not len(found.values):
            return ceiling
        self._last = found
        return float(found.values[0])

    def _matrices(
        self, ratio: float, torsional: int | None
    ) -> tuple[sparse.csc_array, sparse.csc_array]:
        system = self.problem.system
        elastic = system.elastic_matrix(self.stiffness(ratio, torsional))
        return elastic, geometric_matrix(system, self.trial(ratio).state)

    def stiffness(self, ratio: float, torsional: int | None = None) -> Stiffness:
        reduction = self.trial(ratio).reduction
        lateral = np.maximum(reduction.out_of_plane, 1e-9)
        major = np.maximum(reduction.in_plane, 1e-9)
        beams = Factors(major, major, lateral, lateral, lateral * self._keeps_J(reduction), major)
        return Stiffness(beams, self._springs or self.spring_factors(torsional, ratio))

    def _keeps_J(self, reduction: Reduction) -> Flags:
        """Dropping J is a rule of Chapter F; a column keeps it, as in Section E4."""
        return (reduction.curve.keeps_J | (not self.bent)) * self.problem.cells.section.J > 0

    def spring_factors(self, torsional: int | None = None, ratio: float = 0.0) -> Values:
        """A support spring that acts as a brace is reduced as one; others as the member is.

        `torsional` replaces the model's `torsional_factor`. A column below is reduced as a column,
        under its load at this `ratio`.
        """
        structure = self.problem.structure
        lateral = structure.basis.on_braces()
        twist = structure.basis.on_braces(torsional or structure.design.torsional_factor)
        by_movement = {"vertical": lateral, "lateral": lateral, "twist": twist}
        factors = [by_movement.get(s.movement, COLUMN) for s in structure.restraints]
        for column in (column for line in structure.lines for column in line.columns):
            for number, restraint in enumerate(structure.restraints):
                if any(restraint is spring for spring in column.springs):
                    load = ratio * self._to_lrfd * self.problem.column_loads[number]
                    factors[number] = columns.stiffness_factor(column, structure, load)
        factors += [twist if b.entry.torsional else lateral for b in structure.braces]
        return self.problem.mesh.held.spring_factors(factors, COLUMN)

    def _reduction(self, forces: BeamForces) -> Reduction:
        strength = self.problem.cells.strength
        lateral: Values = 0.0
        if not self.problem.in_plane:
            # As in a hand check, the largest minor-axis term counts over its whole span.
            share = strength.lateral_share(forces.top_flange_moment, forces.bottom_flange_moment)
            largest = np.maximum.reduceat(share.max(axis=1), self.problem.bays[:-1])
            lateral = np.repeat(largest, np.diff(self.problem.bays))[:, None]
        P, M = self.problem.actions(forces)
        return strength.reduction(P, self.problem.with_sense(M), lateral)


def staged_limit(problem: Problem, springs: float | None = None) -> tuple[Search, Limit, float]:
    """The search of `inba` under the loads at its limit, that limit, and the load ratio there."""
    if not problem.stages:
        search = Search(problem, Problem.direct_analysis, springs=springs)
        limit = search.limit()
        return search, limit, limit.ratio

    @cache
    def at(growth: float) -> tuple[Search, Limit]:
        return staged_limit(problem.grown(growth), springs)[:2]

    growth = rating(lambda growth: at(growth)[1].ratio)
    return *at(growth), growth


def _root(margin: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """Where `margin` turns negative, from the safe side: Eq. H1-1 can make it jump."""
    safe = [low]

    def watched(ratio: float) -> float:
        if (value := margin(ratio)) >= 0:
            safe.append(ratio)
        return value

    brentq(watched, low, high, xtol=1e-300, rtol=tolerance, maxiter=200)
    return float(max(safe))
