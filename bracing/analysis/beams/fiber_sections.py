"""The structure's sections as fibers, with their yield and residual stresses."""

import numpy as np

from bracing.analysis.beams.problem import Problem
from bracing.analysis.cells import LineMesh
from bracing.model.imperfections import ResidualStress, StressTable
from bracing.model.steel import flow_curve
from bracing.model.tables import ABSENT, refusal
from bracing.results.findings import Notice, Remark
from bracing.structure.line import Line, Role
from fem.arrays import Floats
from fem.beam.section_laws import Fibers
from fem.beam.sections import Section
from meshing.beam.fibers import (
    BOTTOM,
    FLANGE_STRIPS,
    TOP,
    WEB,
    WEB_STRIPS,
    FiberLayout,
    fiber_layout,
    fiber_stresses,
)
from meshing.member import stacked
from meshing.residual_stress import Pattern, balanced, named_pattern, web_share

_MOST_UNBALANCED = 0.02  # of the squash load


def fibers(problem: Problem, factor: float, notices: list[Notice] | None = None) -> Fibers:
    """With `factor` on stiffness and yield stress. Given `notices`, with residual stresses too."""
    torsion = keeps_J(problem)
    parts = [
        _of_plates(problem, mesh, factor, torsion[mesh.cells], notices)
        if mesh.line.plated and mesh.line.role is Role.BEAM
        else _elastic(problem, mesh, factor)
        for mesh in problem.cells.lines
    ]
    names = [name for name in vars(parts[0]) if name not in ("section", "E", "curve")]
    arrays = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
    structure = problem.structure
    curve = flow_curve(structure.model.steel, structure.E, hardens=structure.basis.nominal)
    section = stacked([part.section for part in parts])
    return Fibers(section=section, E=parts[0].E, curve=curve, **arrays)


def keeps_J(problem: Problem) -> Floats:
    """A beam model sees no web distortion, so it drops J where Chapter F does."""
    strength = problem.cells.strength
    M = problem.actions(problem.linear.forces)[1]
    if not M.any():
        return np.ones_like(M)
    return 1.0 * strength.hogging.where(np.signbit(problem.with_sense(M)), strength.sagging).keeps_J


def stress_patterns(line: Line, settings: ResidualStress) -> list[Pattern]:
    """The residual stress pattern of each part, at its middle."""
    given = settings.pattern
    if isinstance(given, StressTable):
        return [Pattern(given.flange, given.web)] * len(line.parts)
    patterns = []
    for segment, part in zip(line.geometry.segments, line.parts, strict=True):
        p, section = segment.cut(np.array(0.5))
        flange = float(p.bf_top * p.tf_top + p.bf_bottom * p.tf_bottom) / 2
        web = float(section.A) - 2 * flange
        name = given or part.start.residual_pattern
        patterns.append(named_pattern(name, float(p.d), float(p.bf_top), flange, web))
    return patterns


def _of_plates(
    problem: Problem, mesh: LineMesh, factor: float, keeps: Floats, notices: list[Notice] | None
) -> Fibers:
    structure = problem.structure
    design = mesh.strength.section
    layout = fiber_layout(mesh.elements.cuts)
    s = mesh.elements.cuts.section
    Fy = factor * design.Fyw[..., None] * np.ones_like(layout.y)
    flanges = factor * np.array([part.flange_Fy for part in mesh.line.parts], float)
    owner = mesh.line.geometry.segment_at(mesh.elements.points[:, 2])
    Fy[..., TOP], Fy[..., BOTTOM] = flanges[owner].T[..., None, None]
    residual = 0 * Fy if notices is None else _residual_stress(problem, mesh, layout, Fy, notices)
    G = factor * structure.G
    shear = G * s.shear_area * mesh.elements.shear_deformation
    return Fibers(s, *layout, factor * structure.E, Fy, residual, G * s.J * keeps, shear)


def _elastic(problem: Problem, mesh: LineMesh, factor: float) -> Fibers:
    """A section without plates, as four fibers that never yield. Eq. H1-1 bounds its path."""
    beams = problem.system.beams
    s = Section(*(values[mesh.cells] for values in vars(beams.section).values()))
    area = mesh.elements.cuts.section.A  # a slack tie's is less in `s`
    y, z, areas = np.zeros((3, *s.A.shape, 2 * FLANGE_STRIPS + WEB_STRIPS + 2))
    y[..., :2] = np.sqrt(2 * s.Ix / area)[..., None] * [1, -1]
    z[..., 2:4] = np.sqrt(2 * s.Iy / area)[..., None] * [1, -1]
    areas[..., :4] = s.A[..., None] / 4
    G = factor * beams.G
    shear = G * s.shear_area * beams.shear_deformation
    return Fibers(s, y, z, areas, factor * beams.E, beams.E + 0 * y, 0 * y, G * s.J, shear)


def _residual_stress(
    problem: Problem, mesh: LineMesh, layout: FiberLayout, Fy: Floats, notices: list[Notice]
) -> Floats:
    structure = problem.structure
    settings = structure.model.residual_stress
    plates = mesh.elements.cuts.plates
    by_part = np.array([fiber_stresses(p) for p in stress_patterns(mesh.line, settings)])
    shares = by_part[mesh.line.geometry.segment_at(mesh.elements.points[:, 2]), None] + 0 * Fy
    if isinstance(settings.pattern, StressTable):
        _refuse_unbalanced(shares, layout.area)
    if settings.scale * abs(shares).max() > 1 + 1e-9:
        remedy = f"the stresses would pass yield; give at most {1 / abs(shares).max():.3g}"
        raise refusal("residual_stress.scale", settings.scale, remedy)
    stress = settings.scale * shares * Fy
    E = structure.basis.inelastic_stiffness * structure.E
    kept = web_share(stress[..., WEB], E, plates.h, plates.tw)
    if kept.min() < 1:
        notices.append(Notice.of(Remark.SCALED_RESIDUAL, share=float(kept.min())))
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
