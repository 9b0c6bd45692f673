"""A beam can carry more as a cable, which is no strength.

One in tension does so once it has hinged. One between two anchors gains a tension as it sags, but
only if its connections neither slip nor break.
"""

import math

import numpy as np

from bracing.analysis.beams.problem import Problem
from bracing.analysis.rating import rating
from bracing.methods.appendix_1.ductility import redundant
from bracing.methods.appendix_1.mesh import held_twice
from fem.arrays import Floats, Values
from fem.beam.forces import BeamForces, at_points

_NOTABLE = 0.02  # of the plastic moment, that the tension may take off it
_MOST = 0.1  # likewise, with the sag that passing moment on needs
# Of the elastic sag. With ideal hinges a fixed beam has twice that when its third one forms, and
# yielding that spreads adds to it.
_REDISTRIBUTING = 3.0
_BOTH_SENSES = 0.05  # a smaller moment of the other sense is that of a nearly pinned end
_PULLED = 0.005  # of the yield load; less needs a sag of several depths to be notable


def cable_action(
    problem: Problem,
    displacements: Floats,
    forces: BeamForces,
    own_tension: Values = 0.0,
    own_sag: Values = 0.0,
) -> Floats:
    """By line. It reaches 1 where the tension times the sag becomes notable.

    Only what is beyond `own_tension`, and beyond `own_sag` in the plane of the web, counts;
    but a large tension is allowed less of that sag.
    """
    cells = problem.cells
    v, w = _across(problem, displacements)
    # Along the line as drawn: where a beam slopes, part of its N only carries the shear.
    by_shear = forces.Vy * (v[:, -1:] - v[:, :1]) + forces.Vz * (w[:, -1:] - w[:, :1])
    pull = forces.N - by_shear / problem.system.beams.length[:, None] - own_tension
    tension = cells.by_line(np.maximum(pull.mean(axis=1, keepdims=True), 0.0))
    s = cells.strength.section
    sag = _sag(problem, v)
    share = np.maximum(sag - own_sag, sag * _NOTABLE / _MOST) / cells.by_line(s.Fy * s.Zx)
    share += _sag(problem, w) / cells.by_line(s.Fy * s.Zy)
    return tension * problem.structure.traits.beam * share / _NOTABLE


def sag_before_mechanism(problem: Problem, load: float) -> Values:
    """By line: how far it may sag as it passes moment from its ends to its span, or back."""
    if not redundant(problem.structure):
        return 0.0
    first = problem.staged_forces(load)
    M = first.forces.moment
    sagging, hogging = (problem.cells.by_line(sense * M) for sense in (1, -1))
    passes_on = np.minimum(sagging, hogging) > _BOTH_SENSES * np.maximum(sagging, hogging)
    return passes_on * _REDISTRIBUTING * _sag(problem, _across(problem, first.displacements)[0])


def _across(problem: Problem, displacements: Floats) -> list[Floats]:
    beams = problem.system.beams
    return [at_points(f, displacements[beams.freedoms]) for f in (beams.fields.v, beams.fields.w)]


def _sag(problem: Problem, moved: Floats) -> Floats:
    return problem.cells.by_line(moved) + problem.cells.by_line(-moved)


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
