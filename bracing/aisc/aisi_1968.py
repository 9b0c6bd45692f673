"""The historical rules of *Plastic Design of Braced Multistory Steel Frames* (AISI, 1968).

There are no resistance factors. Every function takes one section or an array of them.
"""

from typing import Any, NamedTuple

import numpy as np

REACH = 1.18
DRIFT = 0.004


class Steel(NamedTuple):
    """An I-section bent about its strong axis. `k` runs from a flange's face past its fillet."""

    A: Any
    Z: Any
    rx: Any
    ry: Any
    d: Any
    bf: Any
    tf: Any
    tw: Any
    k: Any
    Fy: Any
    E: Any

    @property
    def Mp(self) -> Any:
        return self.Fy * self.Z

    @property
    def Py(self) -> Any:
        return self.Fy * self.A

    @property
    def ksi(self) -> Any:
        return 29_000 * self.Fy / self.E

    def tabled(self, at_36: float, at_50: float) -> Any:
        """A power of Fy through the book's two steels."""
        return at_36 * (at_50 / at_36) ** (np.log(np.maximum(self.ksi, 36) / 36) / np.log(50 / 36))


def Mpc(s: Steel, P: Any) -> Any:
    """Eq. 3.3."""
    return s.Mp * np.clip(REACH * (1 - abs(P) / s.Py), 0, 1)


def shear(s: Steel) -> Any:
    """Eq. 3.2."""
    return 0.55 * s.Fy * s.tw * s.d


def flange_limit(s: Steel) -> Any:
    """On the full width over the thickness, Table 3.3."""
    return s.tabled(17.4, 14.8)


def web_limit(s: Steel, P: Any) -> Any:
    """On d/tw, Table 3.3."""
    sloped = s.tabled(70, 60) - s.tabled(100, 85) * np.maximum(P, 0) / s.Py
    return np.maximum(sloped, s.tabled(43, 36))


def hinge_length(s: Steel, uniform: Any) -> Any:
    """Table 3.2. The moment is `uniform` if it stays above 0.7 of the hinge's."""
    return s.ry * np.where(uniform, s.tabled(38, 28), s.tabled(65, 55))


def Pcr(s: Steel, slenderness: Any) -> Any:
    """Eqs. 3.4 and 3.5: 1.7 times the allowable load of 1963."""
    x = slenderness / np.sqrt(2 * np.pi**2 * s.E / s.Fy)
    short = np.minimum(x, 1)
    curve = np.where(x < 1, 1 - short**2 / 2, 0.5 / np.maximum(x, 1) ** 2)
    return np.minimum(1.7 * curve / (5 / 3 + 3 * short / 8 - short**3 / 8), 1) * s.Py


def Pex(s: Steel, length: Any) -> Any:
    """Eqs. 3.9 and 3.10."""
    return np.pi**2 * s.E * s.A * (s.rx / length) ** 2


def Mm(s: Steel, Lb: Any) -> Any:
    """The book has only a graph, which is Mp to Lb/ry = 44 in A36.

    Beyond that this is the straight line of the 1969 Specification, or 1.7 times its allowable
    elastic moment if that is less, with rT = 1.2ry and Z = 1.12S.
    """
    slender = np.maximum(Lb / s.ry * np.sqrt(s.ksi), 44 * 6)
    torsion = 12_000 * s.bf * s.tf / (s.d * slender * s.ry * np.sqrt(s.ksi))
    elastic = 1.7 / 1.12 * np.maximum(170_000 * (1.2 / slender) ** 2, torsion)
    return s.Mp * np.where(slender <= 44 * 6, 1, np.clip(1.07 - slender / 3160, 0, elastic))


def Cm(q: Any) -> Any:
    return np.maximum(0.6 - 0.4 * q, 0.4)


def interaction_moment(s: Steel, P: Any, strength: Any, bending: Any, length: Any, q: Any) -> Any:
    """The end moment that Eq. 3.8 allows, with these strengths under P alone and M alone."""
    left = np.maximum(1 - P / strength, 0) * np.maximum(1 - P / Pex(s, length), 0)
    return left * bending / Cm(q)


def girder_Mp(s: Steel, M: Any, P: Any) -> Any:
    """The plastic moment that a girder needs: Eq. 5.10, or Eq. 3.3 in tension."""
    pulled = M / np.clip(REACH * (1 + P / s.Py), 1e-9, 1)
    return np.where(P > 0, M + 0.46 * P * s.d, pulled)


def slender_girder(s: Steel, M: Any, P: Any, span: Any) -> Any:
    """Eq. 5.5."""
    share = np.minimum(P / Pex(s, span), 1 - 1e-9)
    return P / Pcr(s, span / s.rx) + (1 - 0.4 * share) / (1 - share) * M / s.Mp


def stiffener_area(column: Steel, girder: Steel) -> Any:
    """For a pair at the compression flange, of the column's steel: Eqs. 7.1 and 7.3."""
    flange = girder.bf * girder.tf * girder.Fy / column.Fy
    return np.maximum(flange - column.tw * (girder.tf + 5 * column.k), 0)


def flange_thickness(column: Steel, girder: Steel) -> Any:
    """That which needs no stiffener at the tension flange, Eq. 7.2."""
    return 0.4 * np.sqrt(girder.bf * girder.tf * girder.Fy / column.Fy)


def doubler(column: Steel, panel_shear: Any) -> Any:
    """Eqs. 7.5 and 7.6."""
    return np.maximum(np.sqrt(3) * panel_shear / (column.d * column.Fy) - column.tw, 0)
