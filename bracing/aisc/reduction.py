"""Stiffness reduction factors, after White, Jeong and Toğay.

They are set so that the buckling load of a prismatic member is its design strength by
Chapters E and F.
"""

from typing import NamedTuple

import numpy as np

from bracing.aisc.compression import PHI, EffectiveArea, tau_a, yield_stress
from bracing.aisc.flexure import Flexure, flange_lateral_strength, flexure
from bracing.aisc.section import ISection
from fem.arrays import Floats, Values

COLUMN = PHI * 0.877


class Reduction(NamedTuple):
    """The state of each cross section. `p`, `m` and `lateral` are the terms of unity."""

    Ae: Floats
    p: Floats
    m: Floats
    lateral: Floats
    unity: Floats
    tau_a: Floats
    tau_ltb: Floats
    out_of_plane: Floats
    in_plane: Floats
    curve: Flexure


def interaction(p: Floats, m: Floats, linear: bool = False) -> Floats:
    """Eqs. H1-1a and H1-1b, or the plain sum."""
    if linear:
        return p + m
    return np.where(p >= 0.2, p + 8 / 9 * m, p / 2 + m)


class Strength:
    """The cross-section strengths of `section`, which has its top flange in compression."""

    def __init__(
        self,
        section: ISection,
        modified: bool = False,
        linear: bool = False,
        edition: str = "360-22",
    ) -> None:
        self.section = section
        self.linear = linear
        self.area = EffectiveArea(section)
        self.Fy = yield_stress(section)
        flipped = section.flipped()
        self.sagging = flexure(section, modified)
        self.hogging = flexure(flipped, modified)
        self.top_lateral = flange_lateral_strength(section, edition)
        self.bottom_lateral = flange_lateral_strength(flipped, edition)

    def lateral_share(self, top_moment: Floats, bottom_moment: Floats) -> Floats:
        """The minor-axis term of Eq. H1-1, from the moment in the plane of each flange."""
        top = abs(top_moment) / self.top_lateral
        bottom = abs(bottom_moment) / self.bottom_lateral
        return np.maximum(top, bottom) / PHI

    def unity(self, P: Floats, M: Floats, lateral: Values = 0.0) -> Floats:
        """That of `reduction`, which takes several times as long."""
        strongest = np.where(np.signbit(M), self.hogging.Mmax, self.sagging.Mmax)
        p = abs(P) / (PHI * self.Fy * self.area.under(P / PHI))
        return interaction(p, abs(M) / (PHI * strongest) + lateral, self.linear)

    def reduction(self, P: Floats, M: Floats, lateral: Values = 0.0) -> Reduction:
        """Under LRFD forces; compression and sagging are positive, and a moment of −0.0 hogs.

        `lateral` is the minor-axis term. It takes its share of unity from the buckling strength
        as well as from the cross section, as it does in Eq. H1-1.
        """
        curve = self.hogging.where(np.signbit(M), self.sagging)
        Ae = self.area.under(P / PHI)
        p = abs(P) / (PHI * self.Fy * Ae)
        m = abs(M) / (PHI * curve.Mmax)
        planar = interaction(p, m, self.linear)
        unity = interaction(p, m + lateral, self.linear)
        left = np.maximum(1 - (unity - planar), 1e-9)
        used = np.minimum(planar / left, 1.0)
        column = tau_a(used)
        beam = curve.tau_ltb(used * curve.Mmax)
        angle = np.arctan2(p, m) / (np.pi / 2)
        effective = COLUMN * Ae / self.section.A
        blend = angle * effective * column + (1 - angle) * PHI * curve.Rpg * beam
        in_plane = left * effective * tau_a(p / left)
        return Reduction(
            Ae, p, m, lateral + 0 * m, unity, column, beam, left * blend, in_plane, curve
        )
