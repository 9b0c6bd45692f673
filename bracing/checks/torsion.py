"""Section H3: torsion of hollow sections, and the stresses in I-sections that twist."""

import numpy as np

from bracing.analysis.cells import Cells
from bracing.analysis.solution import Solution
from bracing.checks.shear import closed_strengths, shear_ratios
from bracing.checks.worst import Heading, worst_checks
from bracing.model.units import STRESS
from bracing.results.findings import State
from bracing.results.records import Check
from fem.arrays import Flags, Floats
from fem.interpolation import derivative

_NEGLIGIBLE = 0.2  # of a hollow section's torsional strength, Section H3.2


def under_torsion(solution: Solution) -> Flags:
    """By line."""
    cells = solution.cells
    closed = closed_strengths(cells)[2] > 0
    return solution.twisted | cells.by_line(closed & (solution.torque != 0))


def torsion_is_known(solution: Solution) -> Flags:
    """An I-section's stresses need an analysis with warping."""
    return ~solution.twisted | (solution.warping is not None)


def torque_ratios(cells: Cells, torque: Floats) -> Floats:
    """Tr/Tc by Section H3.1; 0 for an open section."""
    strength = cells.structure.basis.factor() * closed_strengths(cells)[2]
    return abs(torque) / np.where(strength > 0, strength, np.inf)


def with_torsion(unity: Floats, normal: Floats, shear: Floats, torque: Floats) -> Floats:
    """Eq. H3-6 where it applies. `normal` is Pr/Pc plus both Mr/Mc, and the rest are ratios too."""
    return np.where(torque > _NEGLIGIBLE, np.maximum(unity, normal + (shear + torque) ** 2), unity)


def torsion_checks(solution: Solution) -> list[Check]:
    checks = _closed(solution)
    if solution.warping is None:
        return checks
    cells = solution.cells
    structure = cells.structure
    unit = structure.units.label(STRESS)
    s = cells.strength.section
    loaded = cells.plated & cells.of_lines(solution.twisted | solution.sideways)
    if loaded.any():
        heading = Heading(State.TORSION, "shear stress with torsion", "Section H3.3", unit)
        capacity: Floats = structure.basis.factor() * 0.6 * np.minimum(s.Fy, s.Fyw)  # Eq. H3-8
        checks += worst_checks(cells, heading, _shear_stress(solution), capacity, loaded)
    twisted = cells.plated & cells.of_lines(solution.twisted)
    if twisted.any():
        heading = Heading(State.TORSION, "normal stress with torsion", "Section H3.3", unit)
        capacity = structure.basis.factor() * s.Fy  # Eq. H3-7
        checks += worst_checks(cells, heading, _normal_stress(solution), capacity, twisted)
    return checks


def _closed(solution: Solution) -> list[Check]:
    """With the strengths of the cross section; buckling is in the load ratio."""
    cells = solution.cells
    torque = torque_ratios(cells, solution.torque)
    if torque.max() <= _NEGLIGIBLE:
        return []
    s = cells.strength.section
    forces = (
        abs(solution.axial) / s.A + abs(solution.moment) / s.Zx + abs(solution.minor_moment) / s.Zy
    )
    normal = forces / (cells.structure.basis.factor() * s.Fy)
    unity = with_torsion(0 * normal, normal, shear_ratios(solution), torque)
    heading = Heading(State.TORSION, "torsion with the other forces", "Section H3.2")
    return worst_checks(
        cells, heading, unity, 1.0, torque > _NEGLIGIBLE, lambda at: f"Tr/Tc = {torque[at]:.3f}"
    )


def _shear_stress(solution: Solution) -> Floats:
    """The largest in any plate, from torsion, warping and transverse force."""
    assert solution.warping
    top_moment, bottom_moment, torque = solution.warping
    cells = solution.cells
    s = cells.strength.section
    length = cells.x[:, -1] - cells.x[:, 0]
    per_thickness = abs(torque) / np.where(s.J > 0, s.J, np.inf)
    top, bottom = (1.5 * abs(derivative(moment, length)) for moment in (top_moment, bottom_moment))
    return np.maximum.reduce(
        [
            per_thickness * s.tfc + top / (s.bfc * s.tfc),
            per_thickness * s.tft + bottom / (s.bft * s.tft),
            per_thickness * s.tw + abs(solution.shear) / (s.d * s.tw),
        ]
    )


def _normal_stress(solution: Solution) -> Floats:
    """At the flange tips, from axial force, both moments and warping."""
    assert solution.warping
    top = solution.cells.strength.section
    sides = (
        (top, solution.moment, solution.warping.top_flange_moment),
        (top.flipped(), -solution.moment, solution.warping.bottom_flange_moment),
    )
    return np.maximum.reduce(
        [
            abs(solution.axial / s.A + moment / s.Sxc) + abs(lateral) * s.bfc / (2 * s.Iyc)
            for s, moment, lateral in sides
        ]
    )
