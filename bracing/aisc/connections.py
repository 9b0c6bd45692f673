"""Chapter J: fillet welds, connecting plates, and webs under concentrated forces."""

import math
from typing import NamedTuple

import numpy as np

from bracing.aisc.basis import DesignBasis
from bracing.aisc.compression import critical_stress
from fem.arrays import Values

SIDESWAY_CR = 960_000  # ksi, in Section J10.4; half of it once the section has yielded
WIDEST_STIFFENER = 16  # width over thickness, Section J10.8(b)


class Strength(NamedTuple):
    """A nominal strength with its factors."""

    Rn: float
    phi: float
    omega: float

    def available(self, basis: DesignBasis) -> float:
        return self.Rn * basis.factor(self.phi, self.omega)


class Web(NamedTuple):
    """`tf` is the loaded flange's, and `k` runs from its face to the toe of the fillet."""

    d: float
    h: float
    tw: float
    tf: float
    k: float
    E: float
    Fy: float


def yielding(Fy: float, size: float) -> Strength:
    """Eq. J4-1 on an area, or Eq. F11-1 on a plastic modulus."""
    return Strength(Fy * size, 0.9, 1.67)


def shear_yielding(Fy: float, area: float) -> Strength:
    """Eq. J4-3."""
    return Strength(0.6 * Fy * area, 1.0, 1.5)


def plate_stress(slenderness: float, E: float, Fy: float) -> float:
    """Section J4.4: Fy up to Lc/r = 25 (Eq. J4-6), and Eqs. E3-2 to E3-4 beyond."""
    if slenderness <= 25:
        return Fy
    return float(critical_stress(np.array(math.pi**2 * E / slenderness**2), np.array(Fy)))


def fillet(FEXX: float) -> Strength:
    """Eq. J2-4: one weld loaded along its axis, for each unit of length and of leg."""
    return Strength(0.6 * FEXX / math.sqrt(2), 0.75, 2.0)


def directional(normal: Values, shear: Values) -> Values:
    """Eq. J2-5: the increase for a load at an angle to the weld."""
    return 1 + 0.5 * np.sin(np.arctan2(np.abs(normal), np.abs(shear))) ** 1.5


def least_fillet(thinner: float) -> float:
    """Table J2.4, in inches."""
    sizes = ((0.25, 2), (0.5, 3), (0.75, 4), (math.inf, 5))
    return next(size for most, size in sizes if thinner <= most * (1 + 1e-6)) / 16


def flange_bending(Fy: float, tf: float, near_end: bool) -> Strength:
    """Eq. J10-1, halved within 10·tf of the end."""
    return Strength(6.25 * Fy * tf**2 / (2 if near_end else 1), 0.9, 1.67)


def web_yielding(web: Web, bearing: float, spread: float) -> Strength:
    """Eqs. J10-2 and J10-3, where `spread` is the 5k or 2.5k."""
    return Strength(web.Fy * web.tw * (spread + bearing), 1.0, 1.5)


def web_crippling(web: Web, bearing: float, near_end: bool) -> Strength:
    """Eq. J10-4, or Eq. J10-5 within d/2 of the end."""
    share = bearing / web.d
    growth = 4 * share - 0.2 if near_end and share > 0.2 else 3 * share
    Rn = web.tw**2 * (1 + growth * (web.tw / web.tf) ** 1.5)
    Rn *= (0.4 if near_end else 0.8) * math.sqrt(web.E * web.Fy * web.tf / web.tw)
    return Strength(Rn, 0.75, 2.0)


def web_sidesway(
    web: Web, Lb: float, bf: float, Cr: float, restrained: bool = False
) -> Strength | None:
    """Eq. J10-7, or Eq. J10-6 if the loaded flange cannot rotate; None where neither applies."""
    if not Lb:
        return None
    ratio = web.h / web.tw / (Lb / bf)
    if ratio > (2.3 if restrained else 1.7):
        return None
    return Strength(Cr * web.tw**3 * web.tf / web.h**2 * (restrained + 0.4 * ratio**3), 0.85, 1.76)


def web_buckling(web: Web, near_end: bool) -> Strength:
    """Eq. J10-8, halved within d/2 of the end."""
    Rn = 24 * web.tw**3 * math.sqrt(web.E * web.Fy) / web.h
    return Strength(Rn / (2 if near_end else 1), 0.9, 1.67)


def bearing_stiffener(
    web: Web, width: float, thickness: float, sides: int, near_end: bool
) -> tuple[float, float]:
    """Sections J10.8 and J4.4: the stress of the column that it makes with the web, and its area.

    A single plate makes a tee whose load is off its centroid, so it reaches first yield sooner.
    """
    strip = (12 if near_end else 25) * web.tw**2
    plates = sides * width * thickness
    area = strip + plates
    arm = (width + web.tw) / 2
    offset = 0.0 if sides == 2 else plates * arm / area
    inertia = strip * web.tw**2 / 12 + plates * (width**2 / 12 + arm**2) - area * offset**2
    stress = plate_stress(0.75 * web.h / math.sqrt(inertia / area), web.E, web.Fy)
    return stress / (1 + area * offset * (offset + web.tw / 2) / inertia), area
