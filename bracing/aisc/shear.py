"""Chapter G for I-sections: shear in the web, with or without a tension field, and across it."""

from typing import NamedTuple

import numpy as np

from bracing.aisc.basis import DesignBasis
from bracing.aisc.section import ISection, plastic_properties
from fem.arrays import Floats, Values

LONGEST_PANEL = 3.0  # a/h, beyond which stiffeners do not count
MOST_END_PANEL_STRESS = 0.35  # of Fy, in the tension flange: Section G2.3


class EndPost(NamedTuple):
    """The stiffener at a member's end: its whole width, its thickness, and the web beyond it."""

    width: Values
    thickness: Values
    overhang: Values


def Cv1(slenderness: Values, kv: Values, E: Values, Fy: Values) -> Floats:
    """Eqs. G2-3 and G2-4."""
    return np.minimum(1.10 * np.sqrt(kv * E / Fy) / slenderness, 1.0)


def Cv2(slenderness: Values, kv: Values, E: Values, Fy: Values) -> Floats:
    """Eqs. G2-9 to G2-11."""
    stockiness = np.sqrt(kv * E / Fy) / slenderness
    return np.where(1.37 * stockiness < 1, 1.51 * stockiness**2, Cv1(slenderness, kv, E, Fy))


def available_shear(
    s: ISection, spacing: Values, stiffness: Values, basis: DesignBasis, field: Values = 0.0
) -> Floats:
    """φVn or Vn/Ω by Section G2.1, Eq. G2-1, or with a tension `field` if that gives more.

    `spacing` is the distance between stiffeners, infinite for none. `stiffness` is the lesser
    Ist of the two; the panel gets only as much strength as that develops (Eq. G2-17).
    """
    aspect, kv = _panel(s, spacing)
    buckling = Cv2(s.h / s.tw, kv, s.E, s.Fyw)
    most = np.maximum(Cv1(s.h / s.tw, kv, s.E, s.Fyw), buckling + field * (1 - buckling))
    least = np.minimum(aspect, 1) * s.h * s.tw**3 * np.maximum(2.5 / aspect**2 - 2, 0.5)  # Ist2
    full = s.h**4 * np.maximum(s.Fyw / s.Fy, 1) ** 1.3 / 40 * (s.Fyw / s.E) ** 1.5  # Ist1
    share = np.clip((stiffness - least) / np.maximum(full - least, 1e-9 * least), 0, 1)
    stiffened = np.where(stiffness >= least, buckling + (most - buckling) * share, 0.0)
    unstiffened = Cv1(s.h / s.tw, 5.34, s.E, s.Fyw)
    Vn = 0.6 * s.Fyw * s.d * s.tw * np.maximum(stiffened, unstiffened)
    stocky = s.rolled & (s.h / s.tw <= 2.24 * np.sqrt(s.E / s.Fyw))
    return Vn * np.where(stocky, basis.factor(1.0, 1.5), basis.factor())


def interior_field(s: ISection, spacing: Values) -> Floats:
    """The factor on 1 − Cv2 in Eq. G2-7, or in Eq. G2-8 where the flanges are small."""
    aspect, _ = _panel(s, spacing)
    flanges = s.bfc * s.tfc + s.bft * s.tft
    anchored = (2 * s.d * s.tw <= 2.5 * flanges) & (s.h <= 6 * np.minimum(s.bfc, s.bft))
    diagonal = np.hypot(1, aspect) + np.where(anchored, 0.0, aspect)
    return np.where(aspect <= LONGEST_PANEL, 1 / (1.15 * diagonal), 0.0)


def end_field(s: ISection, spacing: Values, post: EndPost) -> Floats:
    """The factor on 1 − Cv2 in Eq. G2-12, with βv by Eq. G2-13; 0 for unequal flanges.

    It is never more than an interior panel's.
    """
    aspect, kv = _panel(s, spacing)
    buckling = Cv2(s.h / s.tw, kv, s.E, s.Fyw)
    de = 35 * s.tw * np.maximum(0.8 - buckling, 0) ** 2  # Eqs. G2-14 and G2-15
    web = s.tw * np.minimum(s.Fyw / s.Fy, 1)
    none = 0 * de
    beyond = np.minimum(post.overhang, 0.84 * s.tw * np.sqrt(s.E / s.Fy) - post.thickness)
    flanges = ((s.bfc, s.tfc), (s.bft, s.tft))
    tees = [plastic_properties(flange, (web, none), de, web)[0] for flange in flanges]
    Mpf = s.Fy * np.min(tees, axis=0)
    cross = ((web, np.maximum(beyond, 0)), (web, de), post.thickness + none, post.width + web)
    Mpst = s.Fy * plastic_properties(*cross)[0]
    Mpm = np.minimum(Mpf, Mpst)
    pull = s.h * np.sqrt(s.Fyw * s.tw * np.maximum(1 - buckling, 1e-9))
    beta = np.minimum(2.8 * (np.sqrt(Mpf + Mpm) + np.sqrt(Mpst + Mpm)) / pull, 1.0)
    equal = abs(s.bfc * s.tfc / (s.bft * s.tft) - 1) < 1e-6
    return equal * np.minimum(beta / (1.15 * np.hypot(1, aspect)), interior_field(s, spacing))


def minor_shear(s: ISection) -> Floats:
    """Vn of both flanges by Section G6, Eq. G6-1."""
    flanges = ((s.bfc, s.tfc), (s.bft, s.tft))
    top, bottom = (b * t * Cv2(b / (2 * t), 1.2, s.E, s.Fy) for b, t in flanges)
    return 0.6 * s.Fy * (top + bottom)


def stiffener_inertia(s: ISection, width: float, thickness: float, sides: int) -> Floats:
    """Ist about the web's center or, for one plate, its face; zero beyond Eq. G2-16's b/t."""
    inertia = thickness * ((2 * width + s.tw) ** 3 / 12 if sides == 2 else width**3 / 3)
    return np.where(width / thickness <= 0.56 * np.sqrt(s.E / s.Fy), inertia, 0.0)


def _panel(s: ISection, spacing: Values) -> tuple[Floats, Floats]:
    """a/h, and kv by Eq. G2-5."""
    aspect = np.minimum(spacing / s.h, LONGEST_PANEL + 1)
    return aspect, np.where(aspect > LONGEST_PANEL, 5.34, 5 + 5 / aspect**2)
