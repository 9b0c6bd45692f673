"""`appendix-1.3-beam`: the limit load of the imperfect structure, with fibers that yield."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from bracing.aisc.compression import PHI
from bracing.aisc.flexure import ductile, stocky
from bracing.analysis.analyses import Analyses
from bracing.analysis.beams.fiber_sections import fibers, keeps_J
from bracing.analysis.beams.inelastic_search import staged_limit
from bracing.analysis.beams.problem import Problem
from bracing.analysis.cells import peak
from bracing.analysis.imperfections.tolerances import Candidate
from bracing.analysis.imperfections.worst_shapes import Effects
from bracing.analysis.solution import twisting_stress
from bracing.checks.braces import most_loaded
from bracing.errors import AnalysisError
from bracing.methods.appendix_1.cable import (
    cable_action,
    can_hang,
    is_bent,
    sag_before_mechanism,
    without_sag,
)
from bracing.methods.appendix_1.ductility import mild, redundant, strongest_steel, too_long_to_hinge
from bracing.methods.appendix_1.envelope import Envelope, worst_forces
from bracing.methods.appendix_1.mesh import held_twice, require_scope
from bracing.methods.appendix_1.outcome import level, path_outcome
from bracing.methods.appendix_1.search import ImperfectPath, PathSearch
from bracing.methods.appendix_1.weakest import weakest_path
from bracing.methods.buckling.limit import section_failure
from bracing.methods.pipeline import Outcome
from bracing.results.findings import MOST_STRAIN, Cause, Failure, Notice, Remark
from bracing.structure.line import Role
from fem.arrays import Flags, Floats, Values
from fem.beam.corotational import NonlinearBeams
from fem.beam.element import Factors
from fem.beam.forces import BeamForces
from fem.beam.nonlinear import Deformed, NonlinearModel
from fem.beam.structure import Stiffness
from fem.solvers.buckling import Modes
from fem.solvers.path import LOCATED, Stalled

_ALIKE = 0.15  # shapes that differ by less are not both worth a path of shells
_MOST_RIVALS = 5
_MOST_CONSTANT = 0.99  # of the strength, since the fibers may carry what inba does not
_HINGED = 0.97  # of the plastic moment; the fibers reach all of it only in the limit
_COMPLETE = 0.99  # of it: a hinge that can take no more
_REDISTRIBUTES = 0.95  # a first hinge below this share of the limit load passes moment on


class Appendix13(PathSearch):
    method = "appendix-1.3-beam"

    def __init__(self, problem: Problem, progress: Callable[[str], None]) -> None:
        super().__init__(problem, progress)
        self._reduced = reduced = problem.structure.basis.inelastic_stiffness
        self.model = self.build()
        steel = problem.structure.model.steel
        if (steel.hardening or steel.curve) and not problem.structure.basis.nominal:
            self.notices.append(Notice(Remark.NO_HARDENING))
        # Inelastic buckling at the same brace stiffness gives an estimate and a mode.
        self._search, self._limit, estimate = staged_limit(problem, reduced)
        self.estimate = self.not_too_small(estimate)
        self.buckling = self.elastic_buckling()
        # Between two axial holds a hinged beam would hang as a cable and never reach a limit;
        # nor would a twisted one, since uniform torsion does not yield here.
        self._twisted = problem.twisted
        self._bent = is_bent(problem)
        fibered = problem.structure.by_line(lambda line: line.plated and line.role is Role.BEAM)
        self._may_hinge = fibered & ~held_twice(problem) & ~self._twisted
        self._unbraced = self._too_long()

    def on(self, problem: Problem) -> Self:
        other = super().on(problem)
        other._unbraced = other._too_long()
        return other

    def _too_long(self) -> Flags:
        cells = self.problem.cells
        if cells.structure.basis.nominal or not redundant(cells.structure):
            return np.zeros((len(cells.x), 1), bool)
        return too_long_to_hinge(self.problem, self.estimate) & cells.of_lines(self._may_hinge)

    def build(self) -> NonlinearModel:
        problem = self.problem
        beams = NonlinearBeams(problem.system.beams, fibers(problem, self._reduced, self.notices))
        return self.staged(beams, self._reduced)

    def elastic_buckling(self) -> float:
        reduced = self._reduced
        beams = Factors(*[reduced] * 6)._replace(torsion=reduced * keeps_J(self.problem))
        modes = self.problem.staged_modes(1, Stiffness(beams, reduced))
        return float(modes.values.min(initial=np.inf))

    def first_mode(self) -> Modes:
        return self._search.modes(self._limit, 1)

    def hinges(self, forces: BeamForces) -> Flags:
        """Where Section 1.3.2 lets a plastic hinge form. Nominally it needs only stocky plates."""
        cells = self.problem.cells
        rule = stocky if cells.structure.basis.nominal else ductile
        allowed = rule(cells.strength.section, -self.to_lrfd * forces.N, strongest_steel(cells))
        return allowed & mild(cells) & cells.of_lines(self._may_hinge)

    def unity(self, forces: BeamForces) -> Floats:
        """The fibers do not buckle locally, so other sections keep to their listed strength."""
        # The fibers near the squash load only in the limit, so the check stops just short of it.
        return np.where(self.hinges(forces), 0.0, (1 + LOCATED) * self.shown_unity(forces))

    def bound(self, forces: BeamForces, load: float) -> float:
        return max(super().bound(forces, load), float(self.first_hinge(forces, load).max()))

    def stops(self, state: Deformed, forces: BeamForces, load: float) -> dict[str, float]:
        cells = self.problem.cells
        # Section H3.3(b). The element's uniform torsion stays elastic.
        stress = twisting_stress(cells, abs(forces.uniform_torque)) * cells.plated
        torsion = float((stress / (self._reduced * 0.6 * cells.strength.Fy)).max())
        stops = super().stops(state, forces, load) | {"torsion": torsion}
        if self._bent and (forces.N > 0).any():
            sag = sag_before_mechanism(self.problem, load)
            cable = cable_action(self.problem, state.displacements, forces, own_sag=sag)
            hinged = self.shown_unity(forces.scaled(1 / _COMPLETE)._replace(N=forces.N))
            stops["cable"] = max(stops["cable"], np.minimum(cable, cells.by_line(hinged)).max())
        law = self.model.beams.sections
        if len(law.curve):  # a steel that hardens may never level off
            stops["strain"] = float(abs(state.history - law.initial()).max() / MOST_STRAIN)
        return stops

    def first_hinge(self, forces: BeamForces, load: float) -> Floats:
        """It reaches 1 where a hinge forms that Section 1.3.2c does not let pass moment on.

        Fibers shed moment before the hinge is complete, so the elastic moment counts too.
        """
        if not self._unbraced.any():
            return np.zeros(self.problem.cells.x.shape)
        elastic = self._plastic_share(self.problem.staged_forces(load).forces)
        return self._unbraced * np.maximum(elastic, self._plastic_share(forces) / _COMPLETE)

    def _plastic_share(self, forces: BeamForces) -> Floats:
        """The moment over Mpc = 1.18·(1 − P/Py)·Mp, which is at most Mp."""
        strength = self.problem.cells.strength
        s = strength.section
        left = np.clip(1.18 * (1 - abs(forces.N) / (PHI * s.Fy * s.A)), 1e-3, 1.0)
        return abs(forces.moment) / (PHI * s.Fy * s.Zx * left)

    def shown_unity(self, forces: BeamForces) -> Floats:
        cells = self.problem.cells
        forces = forces.scaled(self.to_lrfd)
        lateral: Values = 0.0
        if not self.problem.in_plane:
            lateral = cells.strength.lateral_share(
                forces.top_flange_moment, forces.bottom_flange_moment
            )
            # Section H3.3 holds warping to first yield, 1/1.5 of a flange's plastic moment.
            lateral = lateral * np.where(cells.of_lines(self._twisted), 1.5, 1.0)
        return cells.strength.unity(-forces.N, forces.moment, lateral)

    def strength(self, path: ImperfectPath) -> float:
        return float(path.run.load) * self.effective_share(path)

    def effective_share(self, path: ImperfectPath) -> float:
        """Section E7: a column that buckles as a whole has only Ae at that stress."""
        if path.run.ending in ("gauge", "target"):
            return 1.0
        strength = self.problem.cells.strength
        forces = self.forces_at(path.limit).scaled(self.to_lrfd)
        r = strength.reduction(-forces.N, forces.moment)
        A = strength.section.A
        lost = 1 - strength.area.at_stress(np.clip(-forces.N / (PHI * A), 0, strength.Fy)) / A
        share = float(1 - (lost * r.p).max() / (r.p + r.m).max()) if r.p.any() else 1.0
        if share >= 1 - LOCATED:
            return 1.0
        # The constant loads lose their part of the strength too, out of what the others get.
        by_strain = level(self.problem, 0.0) / level(self.problem, path.run.load)
        held = max(by_strain, share * self.constant_usage)
        return max(share - held, 0.0) / (1 - held)

    @cached_property
    def constant_usage(self) -> float:
        """The share of the strength that the constant loads take, by `inba`."""
        if not (stages := self.problem.stages):
            return 0.0
        return min(1 / staged_limit(stages.constant, self._reduced)[2], _MOST_CONSTANT)

    def demands(self, effects: Effects) -> list[tuple[Floats, Floats, Floats]]:
        """The strain at each flange's tips, over the yield strain."""
        cells = self.problem.cells
        forces = effects.forces
        top = cells.strength.section
        per_strain = cells.structure.E / top.Fy
        sides = ((top, -1, effects.top), (top.flipped(), 1, effects.bottom))
        return [
            (
                abs(forces.N / s.A + sense * forces.moment / s.Sxc) / (self._reduced * s.Fy),
                per_strain * s.bfc / 2 * curvature,
                per_strain * cells.cuts.plates.d / 2 * effects.major,
            )
            for s, sense, curvature in sides
        ]


class Picks(NamedTuple):
    """The few shapes worth a costlier analysis, the weakest first; and that one's limit load.

    Beyond the load `as_cable`, the member would stand only by its tension.
    """

    candidates: list[Candidate]
    limit: float
    as_cable: float
    constant_usage: float
    notices: list[Notice]


def picks(analyses: Analyses, combination: str) -> Picks:
    if (Picks, combination) not in analyses.shared:
        try:
            searched(analyses, combination)
        except Stalled as error:
            raise AnalysisError(
                f"on beams, which pick its imperfections, {error}. Use inba-distortional."
            ) from None
    return analyses.shared[Picks, combination]


def require(analyses: Analyses) -> None:
    require_scope(Appendix13.method, analyses)


def solve(analyses: Analyses, combination: str) -> Outcome:
    search, weakest, envelope = searched(analyses, combination)
    full = worst_forces(search, weakest, 1.0)[0] if search.strength(weakest) >= 1 else None
    return path_outcome(search, weakest, envelope, full, _failure(search, weakest))


def searched(analyses: Analyses, combination: str) -> tuple[Appendix13, ImperfectPath, Envelope]:
    search, weakest = weakest_path(Appendix13, analyses, combination, hinged=True)
    rivals = list(search.paths)
    envelope, weakest = worst_forces(search, weakest)
    loading = [envelope.paths[i] for i in most_loaded(analyses.structure, envelope.forces).values()]
    chosen = search.unlike([weakest, *rivals], _ALIKE)[:_MOST_RIVALS]
    candidates = [path.candidate for path in search.unlike(chosen + loading, 1e-3)]
    limit = float(weakest.run.load)
    as_cable = math.inf
    if can_hang(search.problem, search.forces_at(weakest.limit)):
        as_cable = max(limit, without_sag(search.problem))
    analyses.shared[Picks, combination] = Picks(
        candidates, limit, as_cable, search.constant_usage, list(search.notices)
    )
    return search, weakest, envelope


def _failure(search: Appendix13, path: ImperfectPath) -> Failure | None:
    """The cause, unless the failed shape names it. It adds the notices that go with it."""
    cells = search.problem.cells
    forces = search.forces_at(path.limit)
    r = search.reduction(forces)
    if (share := search.effective_share(path)) < 0.995:
        search.notices.append(Notice.of(Remark.EFFECTIVE_AREA, share=share))
    if path.run.ending in ("cable", "strain"):
        return Failure(Cause.HINGES, cells.place(peak(search.shown_unity(forces), 0.01)))
    hinge = search.first_hinge(forces, float(path.limit.load))
    if path.run.ending == "gauge" and hinge.max() > search.unity(forces).max():
        search.notices.append(Notice(Remark.NO_REDISTRIBUTION))
        return Failure(Cause.FIRST_HINGE, cells.place(peak(hinge)))
    if path.run.ending == "gauge":
        search.notices.append(Notice(Remark.SECTION_STOPS_PATH))
        return section_failure(cells, forces, r, peak(search.unity(forces)), alone=0.9)
    for point in path.rising:
        if search.reduction(search.forces_at(point)).m.max() > _HINGED:
            early = point.load < _REDISTRIBUTES * path.limit.load
            if early and not cells.structure.basis.nominal:
                search.notices.append(Notice(Remark.REDISTRIBUTION))
            break
    if (path.run.ending == "plateau" and r.unity.max() > 0.95) or r.m.max() > _COMPLETE:
        return Failure(Cause.HINGES, cells.place(peak(r.unity, 0.01)))
    return None
