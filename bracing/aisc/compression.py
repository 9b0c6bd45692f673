"""Chapter E, and the column stiffness factors that follow from it."""

from typing import NamedTuple

import numpy as np

from bracing.aisc.section import ISection
from fem.arrays import Floats, Values

PHI = 0.9
OMEGA = 1.67

# Ae varies more slowly than √stress, so each pass at least halves the error.
_PASSES = 100
_SETTLED = 1e-11


def yield_stress(s: ISection) -> Floats:
    """Fy, averaged over the area where the web is weaker than the flanges."""
    return s.Fy - np.maximum(s.Fy - s.Fyw, 0) * s.h * s.tw / s.A


class _Plate(NamedTuple):
    """`limit` is λr over √(E/Fy), from Table B4.1a. `c1` and `c2` are from Table E7.1."""

    slenderness: Floats
    area: Floats
    limit: Floats
    c1: float
    c2: float


class EffectiveArea:
    """Section E7.1, Eqs. E7-2 to E7-5, for a web and two flanges or the walls of an HSS."""

    def __init__(self, s: ISection) -> None:
        flange = np.where(s.rolled, 0.56, 0.64 * np.sqrt(s.kc))
        plates = [
            _Plate(s.h / s.tw, s.h * s.tw, 1.49 + 0 * flange, 0.18, 1.31),
            _Plate(s.bfc / (2 * s.tfc), s.bfc * s.tfc, flange, 0.22, 1.49),
            _Plate(s.bft / (2 * s.tft), s.bft * s.tft, flange, 0.22, 1.49),
        ]
        for flat in (s.flat_h, s.flat_b) if s.wall.any() else ():
            ratio = np.divide(flat, s.wall, out=np.ones_like(flat), where=s.wall > 0)
            plates.append(_Plate(ratio, 2 * flat * s.wall, 1.40 + 0 * flange, 0.20, 1.38))
        slenderness, self._areas, limit, c1, c2 = map(np.array, zip(*plates, strict=True))
        by_plate = (-1,) + (1,) * s.A.ndim
        self._c1 = c1.reshape(by_plate)
        self._onset = limit * np.sqrt(s.E) / slenderness  # the √stress at which it loses width
        self._root_Fel = c2.reshape(by_plate) * self._onset  # Eq. E7-5
        self._gross = s.A
        self._Fy = yield_stress(s)
        self.at_yield = self.at_stress(self._Fy)
        self._slender = bool((self.at_yield < self._gross).any())

    def at_stress(self, stress: Values) -> Floats:
        """Ae by Eq. E7-3."""
        root = np.maximum(np.sqrt(stress), self._onset)
        ratio = self._root_Fel / root
        kept = np.where(root > self._onset, np.minimum((1 - self._c1 * ratio) * ratio, 1.0), 1.0)
        return self._gross - (self._areas * (1 - kept)).sum(axis=0)

    def under(self, force: Floats) -> Floats:
        """Ae at the stress force/Ae, or at Fy if that is less. Tension, negative, gives Ag."""
        area = self._gross
        if not self._slender:
            return area
        for _ in range(_PASSES):
            old = area
            area = self.at_stress(np.clip(force / area, 0, self._Fy))
            if np.all(old - area <= _SETTLED * area):
                break
        return area


def critical_stress(Fe: Floats, Fy: Floats) -> Floats:
    """Eqs. E3-2 and E3-3."""
    return np.where(Fy <= 2.25 * Fe, 0.658 ** np.minimum(Fy / Fe, 2.25) * Fy, 0.877 * Fe)


def tau_a(ratio: Floats) -> Floats:
    """The factor on EI that turns 0.877·Fe into Eq. E3-2, at a stress of `ratio` times Fy."""
    inelastic = np.clip(ratio, 0.39, 1.0)
    return np.minimum(-2.724 * inelastic * np.log(inelastic), 1.0)


def tau_b(ratio: Floats) -> Floats:
    """Eq. C2-2, with `ratio` = αPr/Pns."""
    inelastic = np.clip(ratio, 0.5, 1.0)
    return 4 * inelastic * (1 - inelastic)


def longest_column(s: ISection, force: Floats) -> Floats:
    """The length at which φPn about the minor axis equals `force`, by Eqs. E3-2 to E3-4."""
    stress = force / (PHI * EffectiveArea(s).under(force / PHI))
    tangent = 0.877 * tau_a(stress / yield_stress(s)) * s.E
    return np.pi * s.ry * np.sqrt(abs(tangent) / stress)
