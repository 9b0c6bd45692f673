"""Checks that stand apart from the load ratio: shear, torsion and the proportion limits."""

from itertools import pairwise

import numpy as np

from bracing.aisc import shear
from bracing.aisc.compression import PHI
from bracing.aisc.flexure import web_slenderness_limit
from bracing.analysis.beams.inelastic_search import to_lrfd
from bracing.analysis.beams.modes import peak
from bracing.analysis.beams.problem import Problem
from bracing.model.units import STRESS
from bracing.results.result import Check
from fem.arrays import Floats, Values
from fem.beam.forces import BeamForces
from fem.interpolation import derivative


def section_checks(problem: Problem, forces: BeamForces) -> tuple[Check, ...]:
    spacing, inertia = _web_panels(problem)
    checks = [_web_shear(problem, forces, spacing, inertia)]
    if not problem.in_plane:
        checks.append(_torsional_shear(problem, forces))
    if twisted(problem):
        checks.append(_normal_stress(problem, forces))
    M = problem.actions(forces)[1]
    if M.any():
        checks += _proportions(problem, M, spacing)
    return tuple(checks)


def outside_proportions(problem: Problem) -> bool:
    """Whether the section would break Section F13.2 in either sense of bending."""
    spacing = _web_panels(problem)[0]
    ones = np.ones_like(problem.line.points)
    return not all(c.ok for M in (ones, -ones) for c in _proportions(problem, M, spacing))


def worst_of(
    problem: Problem, title: tuple[str, str], demand: Floats, capacity: Values, unit: str, note: str
) -> Check:
    limit = np.broadcast_to(capacity, demand.shape)
    point = peak(demand / limit)
    at, required, available = (
        float(array[point]) for array in (problem.line.points, demand, limit)
    )
    return Check(
        *title, at, required, available, unit, bool((demand <= limit * (1 + 1e-9)).all()), note
    )


def _web_panels(problem: Problem) -> tuple[Floats, Floats]:
    """The distance between the stiffeners on either side of each point, and their lesser Ist."""
    line = problem.line
    section = problem.mesh.strength.section
    by_node: dict[int, float] = {}
    for plate in problem.model.stiffener:
        inertia = line.at_nodes(
            shear.stiffener_inertia(section, plate.width, plate.thickness, plate.sides)
        )
        for node in line.nodes_at(plate.at).tolist():
            by_node[node] = max(by_node.get(node, 0.0), inertia[node])
    spacing = np.full(line.points.shape, np.inf)
    least = np.zeros(line.points.shape)
    for a, b in pairwise(sorted(node for node, inertia in by_node.items() if inertia)):
        spacing[a:b] = line.x[b] - line.x[a]
        least[a:b] = min(by_node[a], by_node[b])
    return spacing, least


def _web_shear(problem: Problem, forces: BeamForces, spacing: Floats, inertia: Floats) -> Check:
    s = problem.mesh.strength.section
    asd = problem.model.design.basis == "ASD"
    capacity = shear.available_shear(s, spacing, inertia, asd)
    at = peak(abs(forces.Vy) / capacity)
    stiffened = spacing[at] <= 3 * s.h[at]
    panel = f"a/h = {spacing[at] / s.h[at]:.2f}" if stiffened else "not between close stiffeners"
    note = f"h/tw = {s.h[at] / s.tw[at]:.1f}, {panel}, no tension field"
    title = ("web shear", "Section G2.1")
    return worst_of(problem, title, abs(forces.Vy), capacity, problem.layout.units.force, note)


def _torsional_shear(problem: Problem, forces: BeamForces) -> Check:
    """The elastic shear stress in each plate from torsion, warping and transverse force."""
    s = problem.mesh.strength.section
    length = problem.line.beams.length
    per_thickness = abs(forces.uniform_torque) / np.where(s.J > 0, s.J, np.inf)
    top, bottom = (
        1.5 * abs(derivative(moment, length))
        for moment in (forces.top_flange_moment, forces.bottom_flange_moment)
    )
    stress = np.maximum.reduce(
        [
            per_thickness * s.tfc + top / (s.bfc * s.tfc),
            per_thickness * s.tft + bottom / (s.bft * s.tft),
            per_thickness * s.tw + abs(forces.Vy) / (s.d * s.tw),
        ]
    )
    capacity = PHI / to_lrfd(problem) * 0.6 * np.minimum(s.Fy, s.Fyw)
    title = ("shear stress with torsion", "Section H3.3")
    return worst_of(problem, title, stress, capacity, problem.layout.units.label(STRESS), "")


def twisted(problem: Problem) -> bool:
    """Whether the loads cause torsion; a lateral load at the shear center does not."""
    forces = problem.linear.forces
    s = problem.line.cuts.section
    lateral = forces.top_flange_moment + forces.bottom_flange_moment
    torsion = abs(forces.top_flange_moment - s.top_share * lateral) + abs(forces.uniform_torque)
    return not problem.in_plane and bool(torsion.max() > 1e-3 * abs(lateral).max())


def _normal_stress(problem: Problem, forces: BeamForces) -> Check:
    """The elastic stress at the flange tips from axial force, both moments and warping."""
    top = problem.mesh.strength.section
    sides = ((top, -1, forces.top_flange_moment), (top.flipped(), 1, forces.bottom_flange_moment))
    stress = np.maximum.reduce(
        [
            abs(forces.N / s.A + sense * forces.moment / s.Sxc) + abs(moment) * s.bfc / (2 * s.Iyc)
            for s, sense, moment in sides
        ]
    )
    title = ("normal stress with torsion", "Section H3.3")
    capacity = PHI / to_lrfd(problem) * top.Fy
    return worst_of(problem, title, stress, capacity, problem.layout.units.label(STRESS), "")


def _proportions(problem: Problem, M: Floats, spacing: Floats) -> list[Check]:
    strength = problem.mesh.strength
    clause = "Section F13.2"
    s = strength.section
    flipped = strength.section.flipped()
    checks = []
    if not s.symmetric.all():
        share = s.Iyc / s.Iy
        other = flipped.Iyc / s.Iy
        demand = np.maximum.reduce([share, other, 1 - share, 1 - other])
        note = "Iyc/Iy must lie between 0.1 and 0.9"
        checks.append(worst_of(problem, ("flange share of Iy", clause), demand, 0.9, "", note))
    if not s.rolled.all():
        top, bottom = (side.hc * side.tw / (side.bfc * side.tfc) for side in (s, flipped))
        aw = np.select([M > 0, M < 0], [top, bottom], 0.0)
        checks.append(worst_of(problem, ("web over flange area, aw", clause), aw, 10.0, "", ""))
        limit = web_slenderness_limit(s, spacing)
        checks.append(
            worst_of(problem, ("web slenderness, h/tw", clause), s.h / s.tw, limit, "", "")
        )
    return checks
