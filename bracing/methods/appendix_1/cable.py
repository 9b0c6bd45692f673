"""A beam can carry more as a cable, which is no strength.

One in tension does so once it has hinged. One between two anchors gains a tension as it sags, but
only if its connections neither slip nor break.
"""

import math

import numpy as np

from bracing.analysis.beams.problem import Problem
from bracing.analysis.rating import rating
from bracing.methods.appendix_1.mesh import held_twice
from fem.arrays import Floats, Values
from fem.beam.forces import BeamForces, at_points

_NOTABLE = 0.02  # of the plastic moment, that the tension may take off it
_PULLED = 0.005  # of the yield load; less needs a sag of several depths to be notable


def cable_action(
    problem: Problem, displacements: Floats, forces: BeamForces, less: Values = 0.0
) -> Floats:
    """By line. It reaches 1 where the tension, `less` this much, times the sag becomes notable."""
    cells = problem.cells
    beams = problem.system.beams
    v, w = (at_points(f, displacements[beams.freedoms]) for f in (beams.fields.v, beams.fields.w))
    # Along the line as drawn: where a beam slopes, part of its N only carries the shear.
    by_shear = forces.Vy * (v[:, -1:] - v[:, :1]) + forces.Vz * (w[:, -1:] - w[:, :1])
    pull = (forces.N - by_shear / beams.length[:, None] - less).mean(axis=1, keepdims=True)
    tension = cells.by_line(np.maximum(pull, 0.0)) * problem.structure.traits.beam
    s = cells.strength.section
    shares = (
        (cells.by_line(moved) + cells.by_line(-moved)) / cells.by_line(s.Fy * Z)
        for moved, Z in ((v, s.Zx), (w, s.Zy))
    )
    return tension * sum(shares) / _NOTABLE


def can_hang(problem: Problem, forces: BeamForces) -> bool:
    """Whether a member that is bent has a tension under these forces, or would gain one."""
    s = problem.cells.strength.section
    pulled = (_PULLED * s.Fy * s.A < forces.N).any() or held_twice(problem).any()
    return bool(pulled and is_bent(problem))


def is_bent(problem: Problem) -> bool:
    return bool(problem.actions(problem.linear.forces)[1].any() or not problem.in_plane)


def without_sag(problem: Problem) -> float:
    """The load ratio at which the first-order forces use up a cross section, by Eq. H1-1."""
    strength = problem.cells.strength

    def ratio_on_all(growth: float) -> float:
        forces = problem.staged_forces(growth).forces.scaled(problem.structure.basis.to_lrfd)
        lateral = strength.lateral_share(forces.top_flange_moment, forces.bottom_flange_moment)
        unity = float(strength.unity(-forces.N, forces.moment, lateral).max())
        return 1 / unity if unity else math.inf

    return rating(ratio_on_all)
