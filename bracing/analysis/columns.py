"""The strength of a column below a support, and what its load leaves of its stiffness."""

import math

import numpy as np

from bracing.aisc.compression import PHI, EffectiveArea, critical_stress, tau_a, yield_stress
from bracing.aisc.reduction import COLUMN
from bracing.aisc.section import ISection
from bracing.analysis.cells import yield_stresses
from bracing.structure.bearings import FIXED_BASE_K, column_cuts
from bracing.structure.line import ColumnBelow
from bracing.structure.structure import Structure


def nominal_strength(column: ColumnBelow, structure: Structure) -> float:
    """Sections E3 and E7, about its weaker axis, with its top held in place."""
    s = _section(column, structure)
    length = column.part.length * (FIXED_BASE_K if column.fixed else 1.0)
    Fe = math.pi**2 * s.E * np.minimum(s.Ix, s.Iy) / (s.A * length**2)
    Fn = critical_stress(Fe, yield_stress(s))
    return (Fn * EffectiveArea(s).at_stress(Fn)).item()


def stiffness_factor(column: ColumnBelow, structure: Structure, load: float) -> float:
    """As for any column in `inba`, under an LRFD `load`."""
    s = _section(column, structure)
    Ae = EffectiveArea(s).under(np.array(load / PHI))
    factor = COLUMN * Ae / s.A * tau_a(load / (PHI * yield_stress(s) * Ae))
    return max(factor.item(), 1e-3)  # a squashed column fails its own check


def _section(column: ColumnBelow, structure: Structure) -> ISection:
    part = column.part
    stresses = yield_stresses(part, structure.E, structure)
    return part.start.design(column_cuts(part), structure.E, *stresses)
