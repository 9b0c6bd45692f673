"""Eq. H1-1 for a beam-column in the plane of its web.

The load ratio has no member imperfection in that plane, and its in-plane eigenvalue does not
see the moments. A slender beam-column can pass it and still fail Chapter H.
"""

import numpy as np

from bracing.aisc.compression import PHI, critical_stress
from bracing.aisc.reduction import COLUMN, interaction
from bracing.analysis.beams.inelastic_search import Search, Trial
from bracing.checks.shear import worst_of
from bracing.results.result import Check
from fem.beam.geometric import in_plane_stiffness
from fem.beam.structure import Stiffness
from fem.solvers.buckling import lowest_modes


def in_plane_check(search: Search, applied: Trial) -> list[Check]:
    problem = search.problem
    reduction = applied.reduction
    P = problem.actions(applied.state.forces)[0]
    if not (P > 0).any() or not (search.bent or reduction.lateral.any()):
        return []
    structure = problem.structure
    strength = problem.mesh.strength
    # Chapter E takes 0.9·0.877 of the elastic load, so the springs are divided by it here.
    elastic = structure.elastic_matrix(Stiffness(springs=search.spring_factors() / COLUMN))
    geometric = structure.assembler.matrix(beams=in_plane_stiffness(structure.beams, -P))
    stress = np.maximum(P, 1e-9 * P.max()) / strength.section.A
    ceiling = 1e3 * float((strength.Fy / stress).min())
    found = lowest_modes(elastic, geometric, 1, 1e-3 * ceiling, ceiling)
    buckling = float(found.values.min(initial=ceiling))
    Fcr = critical_stress(buckling * stress, strength.Fy)
    p = np.maximum(P, 0) / (PHI * Fcr * strength.area.at_stress(Fcr))
    unity = interaction(p, reduction.m + reduction.lateral, strength.linear)
    at = unity.argmax()
    note = (
        f"Pr/Pc = {p.flat[at]:.3f}, with Pc by Chapter E from elastic buckling in that plane; "
        f"Mr/Mc = {(reduction.m + reduction.lateral).flat[at]:.3f}"
    )
    return [worst_of(problem, ("in-plane beam-column", "Section H1.1"), unity, 1.0, "", note)]
