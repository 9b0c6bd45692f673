"""A rolled I-section that is given by its plates and the radius of its fillets."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from bracing.aisc.section import ISection
from bracing.sections.i_sections import Welded
from fem.beam.sections import Plates, i_section
from meshing.member import Cuts, Profile

# Of one fillet of unit radius: its area, its centroid from the corner, and its own inertia.
_AREA = 1 - math.pi / 4
_CENTROID = (10 - 3 * math.pi) / (12 - 3 * math.pi)
_INERTIA = 1 - 5 * math.pi / 16 - _AREA * _CENTROID**2


@dataclass(frozen=True)
class Filleted(Welded):
    fillet: float = 0.0

    residual_pattern: ClassVar[str] = "lehigh"

    @cached_property
    def profile(self) -> Profile:
        p = self.outline
        r = self.fillet
        plain = i_section(Plates(*(np.array(size) for size in p)))
        area = 4 * _AREA * r**2
        own = 4 * _INERTIA * r**4
        middle = float(plain.top) - (p.tf_top + p.h) / 2  # of the web, above the centroid
        given = {
            "A": float(plain.A) + area,
            "Ix": float(plain.Ix) + own + area * ((p.h / 2 - _CENTROID * r) ** 2 + middle**2),
            "Iy": float(plain.Iy) + own + area * (p.tw / 2 + _CENTROID * r) ** 2,
            "J": self._torsion if self.J is None else self.J,
        }
        return Profile(p, tuple(given.items()))

    @property
    def excess_torsion(self) -> float:
        return 1.0 if self.J is None else self.J / self._torsion

    @property
    def _torsion(self) -> float:
        """El Darwish and Johnston (1965). A larger web or radius gets no more credit."""
        p = self.outline
        J = p.h * p.tw**3 / 3
        for bf, tf in ((p.bf_top, p.tf_top), (p.bf_bottom, p.tf_bottom)):
            web = min(p.tw / tf, 1.0)
            radius = min(self.fillet / tf, 2.0)
            share = (
                -0.042 + 0.2204 * web + 0.1355 * radius - 0.0865 * web * radius - 0.0725 * web**2
            )
            circle = ((1 + radius) ** 2 + web * (radius + web / 4)) / (2 * radius + 1)
            J += bf * tf**3 / 3 + (max(share, 0.0) * circle**4 - 0.21) * tf**4
        return J

    def design(self, cuts: Cuts, E: float, Fy: float, Fyw: float) -> ISection:
        s = super().design(cuts, E, Fy, Fyw)
        r = self.fillet
        area = 4 * _AREA * r**2
        h = s.h - 2 * r
        return replace(
            s,
            h=h,
            hp=np.clip(s.hp - 2 * r, 0.0, 2 * h),
            Zx=s.Zx + area * min(Fyw / Fy, 1.0) * (s.h / 2 - _CENTROID * r),
            Zy=s.Zy + area * (s.tw / 2 + _CENTROID * r),
            rolled=np.ones(s.A.shape, bool),
        )
