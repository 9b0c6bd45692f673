"""How fine the shells are, and the models that the shell methods refuse. This loads no Numba."""

import numpy as np

from bracing.errors import NotApplicable
from bracing.model.schema import Model
from bracing.model.tables import ABSENT, refusal
from bracing.structure.line import Line
from bracing.structure.structure import Structure
from meshing.shell.grid import Density
from meshing.shell.shapes import half_wave

MOST_ELEMENTS = 250_000
MOST_ERROR = 0.5
_FLANGE = 8
_WEB = 12
_PER_BUCKLE = 5


def usual_density(line: Line) -> Density:
    breaks = line.geometry.breaks
    waves = half_wave(line.geometry.cuts(np.column_stack([breaks[:-1], breaks[1:]])))
    return Density(_FLANGE, _WEB, float(waves.mean(axis=1).min()) / _PER_BUCKLE)


def density(structure: Structure, method: str) -> Density:
    """The mesh that a member file asks for, if the method can take it."""
    model = structure.model
    assert isinstance(model, Model)
    usual = usual_density(structure.line)
    if not 0 <= (poisson := structure.E / (2 * structure.G) - 1) < 0.5:
        remedy = f"that makes Poisson's ratio {poisson:.3g}; for {method} give 1/3 to 1/2 of E"
        raise refusal("steel.G", model.steel.G or ABSENT, remedy, NotApplicable)
    given = model.analysis
    flange = given.flange_elements or usual.flange
    found = Density(
        flange + flange % 2, given.web_elements or usual.web, given.element_length or usual.length
    )
    ribs = sum(len(plate.at) * plate.sides for plate in model.stiffener) * found.flange / 2
    count = (
        found.counts(structure.line.stations).sum() * (2 * found.flange + found.web)
        + ribs * found.web
    )
    if count > MOST_ELEMENTS:
        raise NotApplicable(
            f"analysis.element_length = {found.length:.4g}, with flange_elements = {found.flange} "
            f"and web_elements = {found.web}, makes {count:,.0f} shells that would need about "
            f"{gigabytes(count, found):,.0f} GB, and {method} takes at most {MOST_ELEMENTS:,}; "
            "give longer or fewer elements."
        )
    return found


def gigabytes(count: float, density: Density) -> float:
    """Peak memory. The factors grow with the logarithm of the nodes around a section."""
    return count * 8e-6 * float(np.log2(2 * density.flange + density.web))


def halved(density: Density) -> Density:
    return Density(max(density.flange // 4 * 2, 2), max(density.web // 2, 2), 2 * density.length)


def coarse(found: Density, usual: Density) -> bool:
    return _coarseness(found, usual) > 1.05


def mesh_error(found: Density, usual: Density) -> float:
    """The share of a limit load that is not to be trusted on a mesh coarser than the default."""
    if not coarse(found, usual):
        return 0.0
    return min(0.02 * (_coarseness(found, usual) ** 2 - 1), MOST_ERROR)


def _coarseness(found: Density, usual: Density) -> float:
    return max(usual.flange / found.flange, usual.web / found.web, found.length / usual.length)
