"""A beam in tension that has hinged sags on, and carries more as a cable. That is no strength."""

import math

import numpy as np

from bracing.analysis.beams.problem import Problem
from bracing.methods.appendix_1.mesh import held_twice
from fem.arrays import Floats
from fem.beam.forces import BeamForces, at_points

_NOTABLE = 0.02  # of the plastic moment, that the tension may take off it
_PULLED = 0.005  # of the yield load; less needs a sag of several depths to be notable


def cable_action(problem: Problem, displacements: Floats, forces: BeamForces) -> float:
    """It reaches 1 where a member's tension times its sag becomes notable."""
    cells = problem.cells
    tension = cells.by_line(np.maximum(forces.N, 0.0)) * problem.structure.traits.beam
    if not tension.any():
        return 0.0
    beams = problem.system.beams
    s = cells.strength.section
    share = np.zeros(len(tension))
    for field, Z in ((beams.fields.v, s.Zx), (beams.fields.w, s.Zy)):
        moved = at_points(field, displacements[beams.freedoms])
        sag = cells.by_line(moved) + cells.by_line(-moved)
        share += tension * sag / cells.by_line(s.Fy * Z)
    return float(share.max() / _NOTABLE)


def can_hang(problem: Problem, forces: BeamForces) -> bool:
    """Whether a member that is bent has a tension under these forces, or would gain one."""
    s = problem.cells.strength.section
    pulled = (_PULLED * s.Fy * s.A < forces.N).any() or held_twice(problem).any()
    bent = problem.actions(problem.linear.forces)[1].any() or not problem.in_plane
    return bool(pulled and bent)


def without_sag(problem: Problem) -> float:
    """The load ratio at which the first-order forces use up a cross section, by Eq. H1-1."""
    strength = problem.cells.strength
    ratio = 1e-3 / problem.strain
    for _ in range(3):  # Eq. H1-1 has two branches
        forces = problem.linear.forces.scaled(ratio)
        lateral = strength.lateral_share(forces.top_flange_moment, forces.bottom_flange_moment)
        if not (unity := float(strength.unity(-forces.N, forces.moment, lateral).max())):
            return math.inf
        ratio /= unity
    return ratio
