"""AISC 360 Chapters E and F worked as by hand, in kip and inch.

This shares no code with `bracing.aisc`, so that one can test the other.
"""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np

from bracing.model import shapes

E = 29_000.0
G = 29_000 / 2.6
Fy = 50.0
PHI = 0.9
ROOT = sqrt(E / Fy)


@dataclass(frozen=True)
class Properties:
    """The first flange is in compression. `y0` runs from the centroid to the shear center."""

    flanges: tuple[tuple[float, float], tuple[float, float]]
    h: float
    tw: float
    hc: float
    hp: float
    ho: float
    A: float
    Ix: float
    Iy: float
    J: float
    Cw: float
    Sxc: float
    Sxt: float
    Zx: float
    ry: float
    rts: float
    y0: float = 0.0
    rolled: bool = False

    @property
    def kc(self) -> float:
        return min(max(4 / sqrt(self.h / self.tw), 0.35), 0.76)


def rolled(name: str) -> Properties:
    s = shapes.find(name)
    h = s.d - 2 * s.k
    flange = (s.bf, s.tf)
    listed = (s.ho, s.A, s.Ix, s.Iy, s.J, s.Cw, s.Sx, s.Sx, s.Zx, s.ry, s.rts)
    return Properties((flange, flange), h, s.tw, h, h, *listed, rolled=True)


def welded(
    top: tuple[float, float], bottom: tuple[float, float], h: float, tw: float
) -> Properties:
    """By summing thin strips, measured down from the top face."""
    plates = [top, (tw, h), bottom]
    strips = 4000
    t = np.repeat([depth / strips for _, depth in plates], strips)
    b = np.repeat([width for width, _ in plates], strips)
    y = np.cumsum(t) - t / 2
    dA = b * t
    A = dA.sum()
    d = t.sum()
    yc = dA @ y / A
    yp = np.interp(A / 2, np.cumsum(dA), np.cumsum(t))
    Ix = dA @ (y - yc) ** 2
    Iy = dA @ b**2 / 12
    ho = h + (top[1] + bottom[1]) / 2
    I1, I2 = (thickness * width**3 / 12 for width, thickness in (top, bottom))
    Cw = ho**2 * I1 * I2 / (I1 + I2)
    J = (top[0] * top[1] ** 3 + bottom[0] * bottom[1] ** 3 + h * tw**3) / 3
    depths = (2 * (yc - top[1]), 2 * (yp - top[1]), ho)
    moduli = (Ix / yc, Ix / (d - yc), dA @ abs(y - yp))
    radii = (sqrt(Iy / A), sqrt(sqrt(Iy * Cw) * yc / Ix), yc - top[1] / 2 - ho * I2 / (I1 + I2))
    return Properties((top, bottom), h, tw, *depths, A, Ix, Iy, J, Cw, *moduli, *radii)


def compression(s: Properties, L: float) -> float:
    """φPn by Sections E3, E4 and E7."""
    Fey = pi**2 * E / (L / s.ry) ** 2
    polar = s.y0**2 + (s.Ix + s.Iy) / s.A
    Fez = (pi**2 * E * s.Cw / L**2 + G * s.J) / (s.A * polar)
    H = 1 - s.y0**2 / polar
    Fe = (Fey + Fez) / (2 * H) * (1 - sqrt(1 - 4 * Fey * Fez * H / (Fey + Fez) ** 2))
    Fcr = 0.658 ** (Fy / Fe) * Fy if Fy / Fe <= 2.25 else 0.877 * Fe

    def lost(b: float, t: float, limit: float, c1: float, c2: float) -> float:
        if b / t <= limit * sqrt(Fy / Fcr):
            return 0.0
        root = sqrt((c2 * limit / (b / t)) ** 2 * Fy / Fcr)
        return b * t * (1 - (1 - c1 * root) * root)

    outstand = ROOT * (0.56 if s.rolled else 0.64 * sqrt(s.kc))
    Ae = s.A - lost(s.h, s.tw, 1.49 * ROOT, 0.18, 1.31)
    Ae -= sum(2 * lost(b / 2, t, outstand, 0.22, 1.49) for b, t in s.flanges)
    return PHI * Fcr * Ae


def flexure(s: Properties, Lb: float, *, exact_rt: bool) -> float:
    """φMn with Cb = 1. `exact_rt` takes Eq. F4-11 of 360-10, which later editions shorten."""
    (bf, tf) = s.flanges[0]
    symmetric = s.flanges[0] == s.flanges[1]
    web = s.hc / s.tw
    aw = s.hc * s.tw / (bf * tf)
    d = s.ho + (tf + s.flanges[1][1]) / 2
    rt = bf / sqrt(12 * (s.ho / d + aw * s.h**2 / (6 * s.ho * d) if exact_rt else 1 + aw / 6))
    if web > 5.7 * ROOT:  # F5
        Rpg = 1 - aw / (1200 + 300 * aw) * (web - 5.7 * ROOT)
        Lp = 1.1 * rt * ROOT
        Lr = pi * rt * sqrt(E / (0.7 * Fy))
        Fcr = pi**2 * E / (Lb / rt) ** 2 if Lb > Lr else _line(Lb, Lp, Lr, Fy, 0.7 * Fy)
        return PHI * min(Rpg * Fcr * s.Sxc, Rpg * _flange(s, Fy * s.Sxc, 0.7 * Fy), Fy * s.Sxt)

    if symmetric and web <= 3.76 * ROOT:  # F2 and F3
        top = Fy * s.Zx
        tension = Fy * s.Zx
        FL = 0.7 * Fy
        J = s.J
        r = s.rts
        Lp = 1.76 * s.ry * ROOT
    else:  # F4
        Mp = Fy * min(s.Zx, 1.6 * s.Sxc)
        My = Fy * min(s.Sxc, s.Sxt)
        compact = 3.76 if symmetric else min(s.hc / s.hp / (0.54 * Fy * s.Zx / My - 0.09) ** 2, 5.7)
        top, tension = (
            min(_line(web, compact * ROOT, 5.7 * ROOT, Mp, Fy * S), Mp) for S in (s.Sxc, s.Sxt)
        )
        FL = Fy * min(max(s.Sxt / s.Sxc, 0.5), 0.7)
        J = s.J
        r = rt
        Lp = 1.1 * rt * ROOT
        if tf * bf**3 / 12 / s.Iy <= 0.23:
            top = Fy * s.Sxc
            tension = Fy * s.Sxt
            J = 0.0
    x = J / (s.Sxc * s.ho)
    Lr = 1.95 * r * E / FL * sqrt(x + sqrt(x**2 + 6.76 * (FL / E) ** 2))
    elastic = s.Sxc * pi**2 * E / (Lb / r) ** 2 * sqrt(1 + 0.078 * x * (Lb / r) ** 2)
    buckling = elastic if Lb > Lr else _line(Lb, Lp, Lr, top, FL * s.Sxc)
    return PHI * min(buckling, _flange(s, top, FL), tension if s.Sxt < 0.9999 * s.Sxc else top)


def _line(x: float, first: float, last: float, high: float, low: float) -> float:
    return high if x <= first else high - (high - low) * (x - first) / (last - first)


def _flange(s: Properties, top: float, FL: float) -> float:
    slenderness = s.flanges[0][0] / (2 * s.flanges[0][1])
    limit = ROOT if s.rolled else 0.95 * sqrt(s.kc * E / FL)
    if slenderness > limit:
        return 0.9 * E * s.kc * s.Sxc / slenderness**2
    return _line(slenderness, 0.38 * ROOT, limit, top, FL * s.Sxc)
