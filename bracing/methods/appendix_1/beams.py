"""`appendix-1.3-beam`: the limit load of the imperfect member, with fibers that yield."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bracing.aisc.compression import PHI
from bracing.aisc.flexure import LIMIT_STATES, ductile
from bracing.analysis.beams.fiber_sections import keeps_J
from bracing.analysis.beams.inelastic_search import Limit, Search
from bracing.analysis.beams.modes import peak
from bracing.analysis.beams.problem import Meshes, Problem
from bracing.analysis.imperfections.tolerances import Candidate
from bracing.analysis.imperfections.worst_shapes import Effects
from bracing.checks.braces import most_loaded
from bracing.checks.shear import twisted
from bracing.methods.appendix_1 import mesh as path_mesh
from bracing.methods.appendix_1 import outcome as path_results
from bracing.methods.appendix_1.search import Analysis, Envelope, Path
from bracing.methods.buckling import inba
from bracing.methods.buckling.elastic import buckling_modes
from bracing.model.units import STRESS
from bracing.results.result import Result
from fem.arrays import Flags, Floats
from fem.beam.corotational import NonlinearBeams
from fem.beam.element import Factors
from fem.beam.forces import BeamForces
from fem.beam.nonlinear import NonlinearModel
from fem.beam.structure import Stiffness
from fem.solvers.buckling import Modes
from fem.solvers.path import LOCATED

REDUCED = 0.9
_ALIKE = 0.15
_MOST_RIVALS = 5


class Inelastic(Analysis):
    method = "appendix-1.3-beam"

    def __init__(self, problem: Problem, progress: Callable[[str], None]) -> None:
        super().__init__(problem, progress)
        self.model = self.build()
        # Inelastic buckling at the same brace stiffness gives an estimate and a mode.
        self._search = Search(problem, inba.forces, springs=REDUCED)
        self._limit: Limit = self._search.limit()
        self.estimate = self._limit.ratio
        beams = Factors(*[REDUCED] * 6)._replace(torsion=REDUCED * keeps_J(problem))
        found = buckling_modes(problem, 1, Stiffness(beams, REDUCED)).values
        self.buckling = float(found.min(initial=np.inf))
        # Between two axial holds a hinged beam would hang as a cable and never reach a limit;
        # nor would a twisted one, since uniform torsion does not yield here.
        holds = [hold.at for hold in path_mesh.axial_holds(problem.mesh.holders)]
        self._twisted = twisted(problem)
        self._may_hinge = np.ptp(holds) == 0 and not self._twisted

    def build(self) -> NonlinearModel:
        problem = self.problem
        beams = NonlinearBeams(problem.line.beams, self.fibers(REDUCED, self.notes))
        return NonlinearModel(problem.structure, beams, problem.loads, REDUCED)

    def first_mode(self) -> Modes:
        return self._search.modes(self._limit, 1)

    def hinges(self, forces: BeamForces) -> Flags:
        """Where Section 1.3.2 lets a plastic hinge form."""
        strongest = self.problem.layout.units.from_kip_inch(65.5, STRESS)
        section = self.problem.mesh.strength.section
        return ductile(section, -forces.N) & (section.Fy <= strongest) & self._may_hinge

    def unity(self, forces: BeamForces) -> Floats:
        """The fibers do not buckle locally, so other sections keep to their listed strength."""
        # The fibers near the squash load only in the limit, so the check stops just short of it.
        return np.where(self.hinges(forces), 0.0, (1 + LOCATED) * self.shown_unity(forces))

    def shown_unity(self, forces: BeamForces) -> Floats:
        strength = self.problem.mesh.strength
        flanges = (forces.top_flange_moment, forces.bottom_flange_moment)
        lateral = 0.0 if self.problem.in_plane else strength.lateral_share(*flanges)
        # Section H3.3 holds warping to first yield, 1/1.5 of a flange's plastic moment.
        lateral = lateral * (1.5 if self._twisted else 1.0)
        return strength.reduction(-forces.N, forces.moment, lateral).unity

    def strength(self, path: Path) -> float:
        return float(path.run.load) * self.effective_share(path)

    def effective_share(self, path: Path) -> float:
        """Section E7: a column that buckles as a whole has only Ae at that stress."""
        if path.run.ending in ("gauge", "target"):
            return 1.0
        strength = self.problem.mesh.strength
        point = path.run.points[path.run.last]
        forces = self.model.forces(point.state, point.load)
        r = strength.reduction(-forces.N, forces.moment)
        A = strength.section.A
        lost = 1 - strength.area.at_stress(np.clip(-forces.N / (PHI * A), 0, strength.Fy)) / A
        share = float(1 - (lost * r.p).max() / (r.p + r.m).max()) if r.p.any() else 1.0
        return share if share < 1 - LOCATED else 1.0

    def demands(self, effects: Effects) -> list[tuple[Floats, Floats, Floats]]:
        """The strain at each flange's tips, over the yield strain."""
        line = self.problem.line
        strength = self.problem.mesh.strength
        forces = effects.forces
        top = strength.section
        plates = line.cuts.plates
        per_strain = line.member.E / top.Fy
        sides = ((top, -1, effects.top), (top.flipped(), 1, effects.bottom))
        return [
            (
                abs(forces.N / s.A + sense * forces.moment / s.Sxc) / (REDUCED * s.Fy),
                per_strain * s.bfc / 2 * curvature,
                per_strain * plates.d / 2 * effects.major,
            )
            for s, sense, curvature in sides
        ]


class Picks(NamedTuple):
    """The few shapes worth a costlier analysis, the weakest first; and that one's limit load."""

    candidates: list[Candidate]
    limit: float
    notes: list[str]


def picks(meshes: Meshes, combination: str) -> Picks:
    if (Inelastic.method, combination) not in meshes.shared:
        _searched(meshes, combination)
    return meshes.shared[Inelastic.method, combination]


def _searched(meshes: Meshes, combination: str) -> tuple[Inelastic, Path, Envelope]:
    problem = path_mesh.prepared(meshes, combination, Inelastic.method, hinged=True)
    analysis = Inelastic(problem, meshes.progress)
    weakest = analysis.weakest()
    rivals = list(analysis.paths)
    envelope, weakest = analysis.envelope(weakest)
    loading = [envelope.paths[index] for index in most_loaded(problem, envelope.forces).values()]
    chosen = analysis.unlike([weakest, *rivals], _ALIKE)[:_MOST_RIVALS]
    candidates = [path.candidate for path in analysis.unlike(chosen + loading, 1e-3)]
    found = Picks(candidates, float(weakest.run.load), list(analysis.notes))
    meshes.shared[Inelastic.method, combination] = found
    return analysis, weakest, envelope


def run(meshes: Meshes, combination: str) -> Result:
    analysis, weakest, envelope = _searched(meshes, combination)
    full = None
    if analysis.strength(weakest) >= 1:
        full = analysis.envelope(weakest, 1.0)[0]
    return path_results.result(analysis, weakest, envelope, full, _governs(analysis, weakest))


def _governs(analysis: Inelastic, path: Path) -> str | None:
    """The cause, unless the failed shape names it; and the notes that go with it."""
    problem = analysis.problem
    point = path.run.points[path.run.last]
    forces = analysis.model.forces(point.state, point.load)
    r = problem.mesh.strength.reduction(-forces.N, forces.moment)
    if (share := analysis.effective_share(path)) < 0.995:
        analysis.notes.append(
            f"A beam model sees no local buckling, so its limit load is multiplied by {share:.3f} "
            "for the effective area of Section E7."
        )
    if path.run.ending == "gauge":
        at = peak(analysis.unity(forces))
        flexure = f"{LIMIT_STATES[r.curve.limit_state[at]]}, Section F{r.curve.clause[at]}"
        cause = flexure if r.m[at] > r.p[at] else "axial strength, Sections D2 and E7"
        cause = cause if max(r.m[at], r.p[at]) > 0.9 else "combined forces, Section H1"
        analysis.notes.append(
            "A beam model sees no local buckling, so the path stops at the Specification's "
            "strength of a section that may not hinge; that governs appendix-1.3-beam here."
        )
        return (
            f"cross-section strength near {problem.layout.place(problem.line.points[at])} ({cause})"
        )
    used = [analysis.model.forces(p.state, p.load) for p in path.run.points[: path.run.last + 1]]
    hinged = [problem.mesh.strength.reduction(-f.N, f.moment).m.max() > 0.97 for f in used]
    if any(hinged) and path.run.points[hinged.index(True)].load < 0.95 * point.load:
        analysis.notes.append(
            "Plastic hinges redistribute moment before the limit load. Check the unbraced lengths "
            "beside them against Lpd of Appendix 1.3.2c, and the connections for ductility."
        )
    if (path.run.ending == "plateau" and r.unity.max() > 0.95) or r.m.max() > 0.99:
        place = problem.layout.place(problem.line.points[peak(r.unity, 0.01)])
        return f"plastic mechanism near {place}"
    return None
