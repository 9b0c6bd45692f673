"""`appendix-1.2`: second-order elastic analysis of the imperfect structure, checked by Eq. H1-1."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from bracing.aisc.compression import PHI, tau_b
from bracing.aisc.reduction import interaction
from bracing.analysis.analyses import Analyses
from bracing.analysis.beams.fiber_sections import fibers, keeps_J
from bracing.analysis.beams.inelastic_search import Search
from bracing.analysis.beams.problem import Problem
from bracing.analysis.cells import peak
from bracing.analysis.imperfections.worst_shapes import Effects
from bracing.analysis.rating import rating
from bracing.errors import NotApplicable
from bracing.methods.appendix_1.envelope import worst_forces
from bracing.methods.appendix_1.mesh import require_scope
from bracing.methods.appendix_1.outcome import path_outcome
from bracing.methods.appendix_1.search import PathSearch
from bracing.methods.appendix_1.weakest import weakest_path
from bracing.methods.pipeline import Outcome
from bracing.results.findings import Cause, Failure, Notice, Remark
from fem.arrays import Floats
from fem.beam.corotational import NonlinearBeams
from fem.beam.element import Factors
from fem.beam.forces import BeamForces
from fem.beam.nonlinear import NonlinearModel
from fem.beam.section_laws import ElasticSections
from fem.beam.structure import Stiffness
from fem.errors import Unstable
from fem.interpolation import WEIGHTS
from fem.solvers.buckling import Modes

_BEYOND_FULL_LOAD = 1.02  # stable here, a member that fails Eq. H1-1 can still be followed to 1


class Appendix12(PathSearch):
    method = "appendix-1.2"

    def __init__(self, problem: Problem, progress: Callable[[str], None]) -> None:
        super().__init__(problem, progress)
        self._reduced = problem.structure.basis.elastic_stiffness
        self.model = self.build()
        self.buckling_share = _buckling_share(problem)
        self._twisted = problem.twisted
        self.estimate = self.not_too_small(rating(self._first_order_ratio))
        self.buckling = self.elastic_buckling()
        self.estimate = min(self.estimate, self.buckling)

    def _first_order_ratio(self, growth: float) -> float:
        unity = float(self.unity(self.problem.staged_forces(growth).forces).max())
        return 1 / unity if unity else math.inf

    def build(self) -> NonlinearModel:
        problem = self.problem
        strength = problem.cells.strength
        self._squash = strength.Fy * strength.area.at_yield
        # The compression over the squash load: at a load ratio of 0, and its rate.
        start, full = (
            problem.actions(problem.staged_forces(load).forces)[0] / self._squash for load in (0, 1)
        )
        self._axial = (start, full - start)
        beams = NonlinearBeams(
            problem.system.beams, ElasticSections(fibers(problem, self._reduced))
        )
        softening = (partial(_softening, *self._axial), partial(_softening, 0 * start, start))
        return self.staged(beams, self._reduced, softening)

    def elastic_buckling(self) -> float:
        return float(self._modes(0.0).values.min(initial=np.inf))

    def first_mode(self) -> Modes:
        return self._modes(0.0)

    def unity(self, forces: BeamForces) -> Floats:
        """Eq. H1-1 with the moments in the twisted axes."""
        cells = self.problem.cells
        strength = cells.strength
        forces = forces.scaled(self.to_lrfd)
        Pn = np.where(forces.N < 0, self._squash, strength.Fy * strength.section.A)
        major = abs(forces.moment) / (PHI * self.buckling_share * strength.sagging.Mmax)
        # Without applied torsion, warping is no part of the check, as in the Commentary.
        flanges = np.array([forces.top_flange_moment, forces.bottom_flange_moment])
        flanges = np.where(cells.of_lines(self._twisted), flanges, flanges.mean(axis=0))
        minor = strength.lateral_share(*flanges)
        return interaction(abs(forces.N) / (PHI * Pn), major + minor, strength.linear)

    def stable_under(self, load: float) -> bool:
        """Whether the perfect structure is, at this method's stiffness."""
        start, rate = self._axial
        if (np.maximum(start + load * rate, 0) @ WEIGHTS).max() >= 1:
            return False
        try:
            return bool(self._modes(load).values.min(initial=np.inf) > load)
        except Unstable:  # under the constant loads alone
            return False

    def demands(self, effects: Effects) -> list[tuple[Floats, Floats, Floats]]:
        """The unity value."""
        cells = self.problem.cells
        rigidity = self._reduced * cells.structure.E / PHI
        minor = rigidity * cells.section.Iy / (2 * cells.strength.top_lateral)
        major = rigidity * cells.section.Ix / cells.strength.sagging.Mmax
        return [(self.unity(effects.forces), minor * effects.minor, major * effects.major)]

    def _modes(self, load: float) -> Modes:
        problem = self.problem
        factor = self._reduced * _softening(*self._axial, load)[0][:, None]
        beams = Factors(*[factor] * 6)._replace(torsion=factor * keeps_J(problem))
        return problem.staged_modes(1, Stiffness(beams, self._reduced))


def _softening(start: Floats, rate: Floats, load: float) -> tuple[Floats, Floats]:
    """Each element's τb under the first-order compression, and its derivative by the load."""
    used = start + load * rate
    ratio = np.minimum(np.maximum(used, 0) @ WEIGHTS, 0.99)
    growth = (rate * (used > 0)) @ WEIGHTS
    return tau_b(ratio), np.where(ratio > 0.5, 4 * (1 - 2 * ratio) * growth, 0.0)


def _buckling_share(problem: Problem) -> float:
    """Mn over Mmax: the largest unity at the `ilba` limit under the major-axis moments alone."""
    if not (bending := problem.bending()):
        return 1.0
    search = Search(bending, Problem.first_order)
    return float(search.trial(search.limit().ratio).reduction.unity.max())


def require(analyses: Analyses) -> None:
    require_scope(Appendix12.method, analyses)
    for line in analyses.structure.lines:
        for part in line.parts:
            if line.plated and not (part.start.symmetric and part.end.symmetric):
                raise NotApplicable(
                    f"{part.key}.section is singly symmetric, and Appendix 1.2 is for doubly "
                    "symmetric members; use inba or appendix-1.3-beam."
                )


def solve(analyses: Analyses, combination: str) -> Outcome:
    search, weakest = weakest_path(Appendix12, analyses, combination)
    reached = search.strength(weakest) >= 1 or search.stable_under(_BEYOND_FULL_LOAD)
    envelope, weakest = worst_forces(search, weakest, 1.0 if reached else None)
    if search.buckling_share < 0.999:
        search.notices.append(Notice(Remark.MN_FROM_ILBA))
    failure = None
    if weakest.run.ending in ("gauge", "cable"):
        most_used = peak(search.unity(search.forces_at(weakest.limit)), 1e-4)
        failure = Failure(Cause.INTERACTION, search.problem.cells.place(most_used))
    return path_outcome(
        search, weakest, envelope, envelope if envelope.load == 1 else None, failure
    )
