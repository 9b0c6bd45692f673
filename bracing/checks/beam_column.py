"""Eq. H1-1 for a lone beam-column in the plane of its web.

The load ratio has no member imperfection in that plane, and its in-plane eigenvalue does not
see the moments. A slender beam-column can pass it and still fail Chapter H.
"""

import numpy as np

from bracing.aisc.compression import PHI, critical_stress
from bracing.aisc.reduction import COLUMN, interaction
from bracing.analysis.beams.inelastic_search import Search, Trial
from bracing.checks.worst import Heading, worst_checks
from bracing.results.findings import State
from bracing.results.records import Check
from fem.beam.geometric import in_plane_stiffness
from fem.beam.structure import Stiffness
from fem.solvers.buckling import lowest_modes

HEADING = Heading(State.BEAM_COLUMN, "in-plane beam-column", "Section H1.1")


def in_plane_check(search: Search, applied: Trial) -> list[Check]:
    problem = search.problem
    reduction = applied.reduction
    P = problem.actions(applied.state.forces)[0]
    if not (P > 0).any() or not (search.bent or reduction.lateral.any()):
        return []
    system = problem.system
    strength = problem.cells.strength
    # Chapter E takes 0.9·0.877 of the elastic load, so the springs are divided by it here.
    elastic = system.elastic_matrix(Stiffness(springs=search.spring_factors() / COLUMN))
    geometric = system.assembler.matrix(beams=in_plane_stiffness(system.beams, -P))
    stress = np.maximum(P, 1e-9 * P.max()) / strength.section.A
    ceiling = 1e3 * float((strength.Fy / stress).min())
    modes = lowest_modes(elastic, geometric, 1, 1e-3 * ceiling, ceiling)
    Fcr = critical_stress(float(modes.values.min(initial=ceiling)) * stress, strength.Fy)
    p = np.maximum(P, 0) / (PHI * Fcr * strength.area.at_stress(Fcr))
    m = reduction.m + reduction.lateral

    def note(at: tuple[int, ...]) -> str:
        return (
            f"Pr/Pc = {p[at]:.3f}, with Pc by Chapter E from elastic buckling in that plane; "
            f"Mr/Mc = {m[at]:.3f}"
        )

    unity = interaction(p, m, strength.linear)
    return worst_checks(problem.cells, HEADING, unity, 1.0, problem.cells.rated, note)
