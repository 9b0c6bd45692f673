"""Chapter F for I-sections, Sections F2 to F6 and F13.2."""

from typing import NamedTuple

import numpy as np

from bracing.aisc.section import ISection
from fem.arrays import Flags, Floats, Integers, Values

LIMIT_STATES = ("yielding", "flange local buckling", "tension flange yielding")


class Flexure(NamedTuple):
    """The strength curve for one sense of bending, with Cb = 1.

    It is level at `plateau` up to `Lp`, straight to (`Lr`, Rpg·`Mr`), and Rpg·Me beyond.
    `r` is rts or rt, and `torsion` is J/(Sxc·ho), zero where the Specification drops J.
    """

    Mmax: Floats
    limit_state: Integers
    clause: Integers
    plateau: Floats
    Rpg: Floats
    Mr: Floats
    Lp: Floats
    Lr: Floats
    r: Floats
    torsion: Floats
    ESxc: Floats
    keeps_J: Flags

    def where(self, condition: Flags, other: "Flexure") -> "Flexure":
        return Flexure._make(np.where(condition, a, b) for a, b in zip(self, other, strict=True))

    def elastic_moment(self, Lb: Values) -> Floats:
        """Me = Fcr·Sxc by Eq. F2-4, F4-5 or F5-4."""
        squared = (Lb / self.r) ** 2
        return np.pi**2 * self.ESxc / squared * np.sqrt(1 + 0.078 * self.torsion * squared)

    def uniform_moment(self, Lb: Values) -> Floats:
        """Mn for lateral-torsional buckling with Cb = 1: Eqs. F2-2 and F2-3, or F4's or F5's."""
        beyond = np.maximum(Lb - self.Lp, 0) / (self.Lr - self.Lp)
        inelastic = self.plateau - (self.plateau - self.Rpg * self.Mr) * beyond
        return np.where(Lb > self.Lr, self.Rpg * self.elastic_moment(Lb), inelastic)

    def inelastic_length(self, Mn: Floats) -> Floats:
        """Lb on the straight line of Eq. F2-2, F4-2 or F5-3."""
        drop = np.maximum(self.plateau - self.Rpg * self.Mr, 1e-9 * self.plateau)
        return self.Lp + (self.Lr - self.Lp) * np.clip((self.plateau - Mn) / drop, 0, 1)

    def longest_length(self, Mn: Floats) -> Floats:
        """The unbraced length at which the nominal strength is `Mn`, which is above zero.

        It inverts Eqs. F2-2 and F2-4, or their counterparts in Sections F4 and F5.
        """
        ratio = Mn / (self.Rpg * np.pi**2 * self.ESxc)
        half = 0.039 * self.torsion
        elastic = self.r * np.sqrt(half + np.hypot(half, ratio)) / ratio
        length = np.where(Mn > self.Rpg * self.Mr, self.inelastic_length(Mn), elastic)
        return np.where(Mn > self.Mmax, 0.0, length)

    def tau_ltb(self, Mn: Floats) -> Floats:
        """The factor on EIy, ECw and GJ that turns Rpg·Me into the inelastic strength `Mn`."""
        inelastic = Mn / (self.Rpg * self.elastic_moment(self.inelastic_length(Mn)))
        return np.where(Mn > self.Rpg * self.Mr, np.minimum(inelastic, 1.0), 1.0)


def flexure(s: ISection, modified: bool = False) -> Flexure:
    """Sections F2 to F5, with Lp by Eq. F2-5 or F4-7, and Lr by Eq. F2-6, F4-8 or F5-5.

    `modified` takes Subramanian and White's Lp, FL and web limit.
    """
    root = np.sqrt(s.E / s.Fy)
    web = s.hc / s.tw
    aw = s.hc * s.tw / (s.bfc * s.tfc)  # Eq. F4-12
    slender_limit = (np.clip(3.1 + 5 / aw, 4.6, 5.7) if modified else 5.7) * root
    compact_limit = np.minimum(_compact_web_limit(s) * root, slender_limit)
    slender = web > slender_limit
    compact = s.symmetric & (web <= compact_limit)  # Sections F2 and F3
    keeps_J = ~slender & (compact | (s.Iyc / s.Iy > 0.23))

    capped = np.minimum(aw, 10)
    Rpg = np.minimum(1 - capped / (1200 + 300 * capped) * (web - slender_limit), 1.0)  # Eq. F5-6
    Rh = _hybrid_factor(s)
    Mp = s.Fy * np.where(compact, s.Zx, np.minimum(s.Zx, 1.6 * s.Sxc))
    noncompactness = _fraction(web, compact_limit, slender_limit)

    def plastified(Sx: Floats) -> Floats:
        """Rpc·Myc or Rpt·Myt, Eqs. F4-9 and F4-16."""
        My = Rh * s.Fy * Sx
        most = np.where(compact, Mp, np.minimum(Mp, 1.6 * s.Fy * Sx))
        return np.where(keeps_J, np.minimum(most - (most - My) * noncompactness, most), My)

    plateau = Rpg * plastified(s.Sxc)
    FL = s.Fy * np.where(slender, 0.7, np.clip(s.Sxt / s.Sxc, 0.5, 0.7))  # Eq. F4-6
    FL = np.maximum(np.minimum(FL, s.Fyw), 0.5 * s.Fy)
    local = _flange_local_buckling(s, plateau, Rpg, FL)
    tension = np.where(s.Sxt < s.Sxc * (1 - 1e-6), plastified(s.Sxt), np.inf)
    limits = np.array([plateau, local, tension])

    r = np.where(compact, s.rts, s.bfc / np.sqrt(12 * (1 + aw / 6)))  # Eq. F4-11
    if modified:
        Lp = root * (0.63 * r)
        FL = 0.5 * s.Fy
    else:
        Lp = root * np.where(compact, 1.76 * s.ry, 1.1 * r)
    torsion = keeps_J * s.J / (s.Sxc * s.ho)
    Lr = 1.95 * r * s.E / FL * np.sqrt(torsion + np.sqrt(torsion**2 + 6.76 * (FL / s.E) ** 2))
    return Flexure(
        Mmax=limits.min(axis=0),
        limit_state=limits.argmin(axis=0),
        clause=np.select([slender, ~compact, local < plateau], [5, 4, 3], 2),
        plateau=plateau,
        Rpg=Rpg,
        Mr=FL * s.Sxc,
        Lp=Lp,
        Lr=np.where(slender, np.pi * r * np.sqrt(s.E / FL), Lr),
        r=r,
        torsion=torsion,
        ESxc=s.E * s.Sxc,
        keeps_J=keeps_J,
    )


def flange_lateral_strength(s: ISection, edition: str = "360-22") -> Floats:
    """The compression flange's share of the minor-axis strength, by Eqs. F6-1 to F6-4."""
    root = np.sqrt(s.E / s.Fy)
    slenderness = s.bfc / (2 * s.tfc)
    Sy = 2 * s.Iyc / s.bfc
    Mp = s.Fy * np.minimum(np.where(s.symmetric, s.Zy / 2, 1.5 * Sy), 1.6 * Sy)  # Eq. F6-1
    noncompact = Mp - (Mp - 0.7 * s.Fy * Sy) * _fraction(slenderness, 0.38 * root, root)
    Fcr = (0.69 if edition == "360-16" else 0.70) * s.E / slenderness**2  # Eq. F6-4
    return np.where(slenderness > root, Fcr * Sy, noncompact)


def ductile(s: ISection, Pu: Floats, strongest: Values = 0.0) -> Flags:
    """Whether a plastic hinge may form: Appendix 1.3.2b and 1.3.2d."""
    return s.symmetric & stocky(s, Pu, strongest) & (abs(Pu) <= 0.75 * s.Fy * s.A)


def stocky(s: ISection, Pu: Floats, strongest: Values = 0.0) -> Flags:
    """Whether the plates can yield throughout before they buckle, by Eqs. A-1-1 and A-1-2.

    `strongest` is the highest yield stress among them, if they differ.
    """
    root = np.sqrt(s.E / np.maximum(s.Fy, strongest))
    axial = np.maximum(Pu, 0) / (0.9 * s.Fy * s.A)
    web = np.where(
        axial <= 0.125, 3.76 * (1 - 2.75 * axial), np.maximum(1.12 * (2.33 - axial), 1.49)
    )
    flange = np.maximum(s.bfc / s.tfc, s.bft / s.tft) / 2
    compressed = s.h + abs(s.hp - s.h)  # in whichever sense has more of the web in compression
    return (flange <= 0.38 * root) & (compressed / s.tw <= web * root)


def hinge_length(ry: float, E: float, Fy: float, ends: Floats, middle: float, most: float) -> float:
    """Lpd by Eqs. A-1-5 and A-1-6, from the signed moments of one unbraced length.

    `most` is the largest magnitude in it.
    """
    small, large = sorted(ends.tolist(), key=abs)
    ratio = 1.0
    if large and most <= abs(large) * (1 + 1e-6):
        ratio = min(max(small / large, 2 * middle / large - 1), 1.0)
    return (0.12 - 0.076 * ratio) * E / Fy * ry


def moment_gradient_factor(largest: float, quarter_points: Floats) -> float:
    """Cb by Eq. F1-1."""
    if not largest:
        return 1.0
    return 12.5 * largest / (2.5 * largest + float(abs(quarter_points) @ [3, 4, 3]))


def web_slenderness_limit(s: ISection, stiffener_spacing: Floats) -> Floats:
    """The most h/tw of a slender web, Eqs. F13-3 and F13-4; infinite spacing is unstiffened."""
    aspect = stiffener_spacing / s.h
    limit = np.where(aspect <= 1.5, 12 * np.sqrt(s.E / s.Fy), 0.40 * s.E / s.Fy)
    return np.where(aspect > 3, np.minimum(limit, 260), limit)


def _fraction(value: Floats, low: Floats, high: Floats) -> Floats:
    """(λ − λp)/(λr − λp), kept between 0 and 1."""
    return np.clip((value - low) / np.maximum(high - low, 1e-9 * high), 0, 1)


def _compact_web_limit(s: ISection) -> Floats:
    """λpw over √(E/Fy): Table B4.1b, cases 15 and 16."""
    shape_factor = s.Zx / np.minimum(s.Sxc, s.Sxt)
    singly = s.hc / np.maximum(s.hp, 1e-9 * s.h) / (0.54 * shape_factor - 0.09) ** 2
    return np.where(s.symmetric, 3.76, singly)


def _flange_local_buckling(s: ISection, plateau: Floats, Rpg: Floats, FL: Floats) -> Floats:
    """Eqs. F3-1 and F3-2, F4-13 and F4-14, or F5-7 to F5-9."""
    root = np.sqrt(s.E / s.Fy)
    slenderness = s.bfc / (2 * s.tfc)
    limit = np.where(s.rolled, root, 0.95 * np.sqrt(s.kc * s.E / FL))
    drop = (plateau - Rpg * FL * s.Sxc) * _fraction(slenderness, 0.38 * root, limit)
    elastic = Rpg * 0.9 * s.E * s.kc * s.Sxc / slenderness**2
    return np.where(slenderness > limit, elastic, plateau - drop)


def _hybrid_factor(s: ISection) -> Floats:
    """Rh of AASHTO LRFD Eq. 6.10.1.10.1-1; AISC 360 has no rule for a weaker web."""
    rho = np.minimum(s.Fyw / s.Fy, 1.0)
    near = s.yc - s.tfc
    far = s.d - s.yc - s.tft
    beta = 2 * s.tw * np.where(near >= far, near / (s.bfc * s.tfc), far / (s.bft * s.tft))
    return (12 + beta * (3 * rho - rho**3)) / (12 + 2 * beta)
