"""Rods, round and rectangular HSS: Sections E7, F7, F8, F11, G4, G5 and H3.1."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple


class Strengths(NamedTuple):
    """Nominal, with `Ae` at the yield stress. The shears are along the depth and across it."""

    Ae: float
    Mx: float
    My: float
    Vy: float
    Vz: float
    T: float


def strengths(
    rod: float | None,
    pipe: Sequence[float] | None,
    tube: Sequence[float] | None,
    p: Any,
    E: float,
    Fy: float,
) -> Strengths:
    """`p` has the section's depth, width, A, Ix, Iy, J, Zx and Zy."""
    if tube:
        return _tube(tube, p, E, Fy)
    if pipe:
        return _pipe(pipe, p, E, Fy)
    return _rod(p, Fy)


def _rod(p: Any, Fy: float) -> Strengths:
    """Flexure by Section F11.1; shear and torsion at first yield."""
    S = 2 * p.Ix / p.depth
    M = Fy * min(p.Zx, 1.6 * S)
    V = 0.6 * Fy * p.A * 0.75
    return Strengths(p.A, M, M, V, V, 0.6 * Fy * 2 * S)


def _pipe(pipe: Sequence[float], p: Any, E: float, Fy: float) -> Strengths:
    """Eqs. E7-7, F8-1 to F8-4, G5-1 with G5-2b, and H3-1 with H3-2b."""
    slenderness = pipe[0] / pipe[1]
    S = 2 * p.Ix / p.depth
    Ae = p.A * min(0.038 * E / (Fy * slenderness) + 2 / 3, 1.0)
    if slenderness <= 0.31 * E / Fy:
        local = (0.021 * E / slenderness + Fy) * S
    else:
        local = 0.33 * E / slenderness * S
    M = min(Fy * p.Zx, local)
    V = min(0.6 * Fy, 0.78 * E / slenderness**1.5) * p.A / 2
    T = min(0.6 * Fy, 0.6 * E / slenderness**1.5) * 2 * S
    return Strengths(Ae, M, M, V, V, T)


def _tube(tube: Sequence[float], p: Any, E: float, Fy: float) -> Strengths:
    """Shear by Eq. G4-1, and torsion by Eq. H3-1 with H3-3 to H3-5."""
    depth, width, t = tube
    root = math.sqrt(E / Fy)
    flats = (depth - 3 * t, width - 3 * t)
    lost = sum(2 * t * b * (1 - _kept(b / t, root)) for b in flats)
    Mx = _box(depth, width, t, p.Ix, p.Zx, E, Fy)
    My = _box(width, depth, t, p.Iy, p.Zy, E, Fy)
    Vy, Vz = (0.6 * Fy * 2 * h * t * _Cv2(h / t, root) for h in flats)
    C = 2 * (width - t) * (depth - t) * t - 4.5 * (4 - math.pi) * t**3
    slenderness = max(depth, width) / t - 3
    if slenderness <= 3.07 * root:
        Fcr = 0.6 * Fy * 2.45 * root / slenderness
    else:
        Fcr = 0.458 * math.pi**2 * E / slenderness**2
    return Strengths(p.A - lost, Mx, My, Vy, Vz, min(0.6 * Fy, Fcr) * C)


def _kept(slenderness: float, root: float) -> float:
    """be/b by Eq. E7-3, for a wall at the yield stress."""
    ratio = 1.38 * 1.40 * root / slenderness
    return 1.0 if slenderness <= 1.40 * root else min((1 - 0.20 * ratio) * ratio, 1.0)


def _Cv2(slenderness: float, root: float) -> float:
    """Eqs. G2-9 to G2-11, with kv = 5."""
    stockiness = math.sqrt(5) * root / slenderness
    return 1.51 * stockiness**2 if 1.37 * stockiness < 1 else min(1.10 * stockiness, 1.0)


def _box(
    depth: float, width: float, t: float, inertia: float, Z: float, E: float, Fy: float
) -> float:
    """Section F7, Eqs. F7-1 to F7-6, with Rpg by Eq. F5-6 for a slender web.

    What a slender flange loses is taken from both flanges, on the safe side.
    """
    root = math.sqrt(E / Fy)
    S = 2 * inertia / depth
    flange = width / t - 3
    web = depth / t - 3
    Mp = Fy * Z
    drop = Fy * (Z - S)
    local = Mp - drop * max(3.57 * flange / root - 4.0, 0.0)  # Eq. F7-2
    if flange > 1.40 * root:
        be = min(1.92 * t * root * (1 - 0.38 * root / flange), flange * t)  # Eq. F7-4
        local = Fy * (inertia - (flange * t - be) * t * (depth - t) ** 2 / 2) * 2 / depth
    if web > 5.70 * root:
        aw = 2 * web / flange
        return min(local, Fy * S) * (1 - aw / (1200 + 300 * aw) * (web - 5.7 * root))
    return min(local, Mp - drop * max(0.305 * web / root - 0.738, 0.0))  # Eq. F7-6
