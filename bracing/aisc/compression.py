"""Chapter E, and the column stiffness factors that follow from it."""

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


class EffectiveArea:
    """Section E7, Eqs. E7-2 to E7-5, for the web and the two flanges."""

    def __init__(self, s: ISection) -> None:
        flange = np.where(s.rolled, 0.56, 0.64 * np.sqrt(s.kc))  # Table B4.1a
        slenderness = np.array([s.h / s.tw, s.bfc / (2 * s.tfc), s.bft / (2 * s.tft)])
        limit = np.array([1.49 + 0 * flange, flange, flange]) * np.sqrt(s.E)
        by_plate = (3,) + (1,) * s.A.ndim
        self._c1 = np.reshape([0.18, 0.22, 0.22], by_plate)  # Table E7.1
        self._onset = limit / slenderness  # the √stress at which a plate starts to lose width
        self._root_Fel = np.reshape([1.31, 1.49, 1.49], by_plate) * self._onset  # Eq. E7-5
        self._areas = np.array([s.h * s.tw, s.bfc * s.tfc, s.bft * s.tft])
        self._gross = s.A
        self._Fy = yield_stress(s)
        self.at_yield = self.at_stress(self._Fy)

    def at_stress(self, stress: Values) -> Floats:
        """Ae by Eq. E7-3."""
        ratio = self._root_Fel / np.maximum(np.sqrt(stress), self._onset)
        kept = np.minimum((1 - self._c1 * ratio) * ratio, 1.0)
        return self._gross - (self._areas * (1 - kept)).sum(axis=0)

    def under(self, force: Floats) -> Floats:
        """Ae at the stress force/Ae, or at Fy if that is less. Tension, negative, gives Ag."""
        area = self._gross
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
