"""The member's sections as fibers, with their yield and residual stresses."""

import numpy as np

from bracing.analysis.beams.problem import Problem
from bracing.model.imperfections import StressTable
from bracing.model.tables import ABSENT, refusal
from fem.arrays import Floats
from fem.beam.section_laws import Fibers
from meshing.beam.fibers import WEB, FiberLayout, fiber_layout, fiber_stresses
from meshing.residual_stress import Pattern, balanced, named_pattern, web_share

_MOST_UNBALANCED = 0.02  # of the squash load


def fibers(problem: Problem, factor: float, notes: list[str] | None = None) -> Fibers:
    """With `factor` on stiffness and yield stress. Given `notes`, with residual stresses too."""
    line = problem.line
    design = problem.mesh.strength.section
    layout = fiber_layout(line.cuts)
    s = line.cuts.section
    Fy = factor * design.Fy[..., None] * np.ones_like(layout.y)
    Fy[..., WEB.start :] = factor * design.Fyw[..., None]
    residual = 0 * Fy if notes is None else _residual_stress(problem, layout, Fy, notes)
    G = factor * line.member.G
    sheared = problem.model.analysis.shear_deformation
    torsion = G * s.J * keeps_J(problem)
    return Fibers(
        s, *layout, factor * line.member.E, Fy, residual, torsion, G * s.shear_area * sheared
    )


def keeps_J(problem: Problem) -> Floats:
    """A beam model sees no web distortion, so it drops J where Chapter F does."""
    strength = problem.mesh.strength
    M = problem.actions(problem.linear.forces)[1]
    if not M.any():
        return np.ones_like(M)
    return 1.0 * strength.hogging.where(np.signbit(problem.with_sense(M)), strength.sagging).keeps_J


def stress_patterns(problem: Problem) -> list[Pattern]:
    """The residual stress pattern of each segment, at its middle."""
    member = problem.layout.member
    given = problem.model.residual_stress.pattern
    if isinstance(given, StressTable):
        return [Pattern(given.flange, given.web)] * len(member.segments)
    patterns = []
    for segment, part in zip(member.segments, problem.model.member[0].parts.values(), strict=True):
        p, section = segment.cut(np.array(0.5))
        name = given or ("lehigh" if isinstance(part.section, str) else "prawel")
        flange = float(p.bf_top * p.tf_top + p.bf_bottom * p.tf_bottom) / 2
        web = float(section.A) - 2 * flange
        patterns.append(named_pattern(name, float(p.d), float(p.bf_top), flange, web))
    return patterns


def _residual_stress(problem: Problem, layout: FiberLayout, Fy: Floats, notes: list[str]) -> Floats:
    settings = problem.model.residual_stress
    line = problem.line
    plates = problem.line.cuts.plates
    by_segment = np.array([fiber_stresses(pattern) for pattern in stress_patterns(problem)])
    shares = by_segment[line.member.segment_at(line.points[:, 2]), None] + 0 * Fy
    if isinstance(settings.pattern, StressTable):
        _refuse_unbalanced(shares, layout.area)
    if settings.scale * abs(shares).max() > 1 + 1e-9:
        remedy = f"the stresses would pass yield; give at most {1 / abs(shares).max():.3g}"
        raise refusal("residual_stress.scale", settings.scale, remedy)
    stress = settings.scale * shares * Fy
    kept = web_share(stress[..., WEB], 0.9 * line.member.E, plates.h, plates.tw)
    if kept.min() < 1:
        notes.append(
            f"The web's residual stresses are scaled to {kept.min():.0%}, so that they alone do "
            "not buckle it."
        )
    stress[..., WEB.start :] *= kept[..., None]
    return balanced(stress, layout.y, layout.area, Fy)


def _refuse_unbalanced(shares: Floats, area: Floats) -> None:
    net = ((shares * area).sum(axis=-1) / area.sum(axis=-1)).ravel()
    if abs(worst := net[abs(net).argmax()]) > _MOST_UNBALANCED:
        raise refusal(
            "residual_stress.pattern",
            ABSENT,
            f"the table is unbalanced, with a net force of {worst:+.1%} of the squash load; change "
            f"its stresses by about {-worst:+.3f}, to within {_MOST_UNBALANCED:.0%}",
        )
