"""`appendix-1.2`: second-order elastic analysis of the imperfect member, checked by Eq. H1-1."""

from collections.abc import Callable

import numpy as np

from bracing.aisc.compression import PHI, tau_b
from bracing.aisc.reduction import interaction
from bracing.analysis.beams.fiber_sections import keeps_J
from bracing.analysis.beams.inelastic_search import Search
from bracing.analysis.beams.problem import Meshes, Problem
from bracing.analysis.imperfections.worst_shapes import Effects
from bracing.checks.shear import twisted
from bracing.errors import NotApplicable
from bracing.methods.appendix_1 import mesh as path_mesh
from bracing.methods.appendix_1 import outcome as path_results
from bracing.methods.appendix_1.search import Analysis
from bracing.methods.buckling import ilba
from bracing.results.result import Result
from fem.arrays import Floats
from fem.beam.corotational import NonlinearBeams
from fem.beam.element import Factors
from fem.beam.forces import BeamForces
from fem.beam.nonlinear import NonlinearModel
from fem.beam.section_laws import ElasticSections
from fem.beam.statics import geometric_matrix
from fem.beam.structure import Stiffness
from fem.interpolation import WEIGHTS
from fem.solvers.buckling import Modes, lowest_modes

_REDUCED = 0.8


class Elastic(Analysis):
    method = "appendix-1.2"

    def __init__(self, problem: Problem, progress: Callable[[str], None]) -> None:
        super().__init__(problem, progress)
        self.model = self.build()
        self.buckling_share = _buckling_share(problem)
        self._twisted = twisted(problem)
        small = 1e-3 / problem.strain
        self.estimate = small / float(self.unity(problem.linear.forces.scaled(small)).max())
        self.buckling = float(self._modes(0.0).values.min(initial=np.inf))
        self.estimate = min(self.estimate, self.buckling)

    def build(self) -> NonlinearModel:
        problem = self.problem
        strength = self.problem.mesh.strength
        self._squash = strength.Fy * strength.area.at_yield
        self._axial = (
            np.maximum(problem.actions(problem.linear.forces)[0] / self._squash, 0) @ WEIGHTS
        )
        beams = NonlinearBeams(problem.line.beams, ElasticSections(self.fibers(_REDUCED)))
        return NonlinearModel(problem.structure, beams, problem.loads, _REDUCED, self._softening)

    def first_mode(self) -> Modes:
        return self._modes(0.0)

    def unity(self, forces: BeamForces) -> Floats:
        """Eq. H1-1 with the moments in the twisted axes."""
        strength = self.problem.mesh.strength
        Pn = np.where(forces.N < 0, self._squash, strength.Fy * strength.section.A)
        major = abs(forces.moment) / (PHI * self.buckling_share * strength.sagging.Mmax)
        top = forces.top_flange_moment
        bottom = forces.bottom_flange_moment
        if not self._twisted:  # then warping is no part of the check, as in the Commentary
            top = bottom = (top + bottom) / 2
        minor = strength.lateral_share(top, bottom)
        return interaction(abs(forces.N) / (PHI * Pn), major + minor, strength.linear)

    def stable_under(self, load: float) -> bool:
        """Whether the perfect member is, at this method's stiffness."""
        return load * self._axial.max() < 1 and self._modes(load).values.min(initial=np.inf) > load

    def demands(self, effects: Effects) -> list[tuple[Floats, Floats, Floats]]:
        """The unity value."""
        strength = self.problem.mesh.strength
        s = self.problem.line.cuts.section
        rigidity = _REDUCED * self.problem.line.member.E / PHI
        minor = rigidity * s.Iy / (2 * strength.top_lateral)
        major = rigidity * s.Ix / strength.sagging.Mmax
        return [(self.unity(effects.forces), minor * effects.minor, major * effects.major)]

    def _softening(self, load: float) -> tuple[Floats, Floats]:
        ratio = np.minimum(load * self._axial, 0.99)
        return tau_b(ratio), np.where(ratio > 0.5, 4 * (1 - 2 * ratio) * self._axial, 0.0)

    def _stiffness(self, load: float) -> Stiffness:
        factor = _REDUCED * self._softening(load)[0][:, None]
        return Stiffness(
            Factors(factor, factor, factor, factor, factor * keeps_J(self.problem), factor),
            _REDUCED,
        )

    def _modes(self, load: float) -> Modes:
        structure = self.problem.structure
        problem = self.problem
        matrices = (
            structure.elastic_matrix(self._stiffness(load)),
            geometric_matrix(structure, problem.linear),
        )
        return lowest_modes(*matrices, 1, self.estimate, problem.ceiling)


def _buckling_share(problem: Problem) -> float:
    """Mn over Mmax: the largest unity at the `ilba` limit under the vertical loads and moments."""
    if not (bending := problem.bending()):
        return 1.0
    search = Search(bending, ilba.forces)
    return float(search.trial(search.limit().ratio).reduction.unity.max())


def run(meshes: Meshes, combination: str) -> Result:
    problem = path_mesh.prepared(meshes, combination, Elastic.method)
    if not problem.mesh.strength.section.symmetric.all():
        raise NotApplicable(
            "member.1.section is singly symmetric, and Appendix 1.2 is for doubly symmetric "
            "members; use inba or appendix-1.3-beam."
        )
    analysis = Elastic(problem, meshes.progress)
    weakest = analysis.weakest()
    reached = analysis.strength(weakest) >= 1 or analysis.stable_under(1.02)
    envelope, weakest = analysis.envelope(weakest, 1.0 if reached else None)
    if analysis.buckling_share < 0.999:
        analysis.notes.append(
            "Chapter F needs an unbraced length, so appendix-1.2 takes φMn from an "
            "ilba run under the bending loads alone."
        )
    place = problem.layout.place(path_results.most_used(analysis, weakest))
    governs = f"Eq. H1-1 near {place}" if weakest.run.ending == "gauge" else None
    full = envelope if envelope.load == 1 else None
    return path_results.result(analysis, weakest, envelope, full, governs)
