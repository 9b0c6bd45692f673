"""Rods, round and rectangular HSS: Sections E7.2, F7, F8, F11, G4, G5 and H3.1."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from bracing.aisc.shear import Cv2


class Strengths(NamedTuple):
    """Nominal. The shears are along the depth and across it.

    `A` is the area in compression: a round section's is effective, and a rectangular one's gross,
    since what its walls lose depends on the stress.
    """

    A: float
    Mx: float
    My: float
    Vy: float
    Vz: float
    T: float


class Flats(NamedTuple):
    flat_h: float
    flat_b: float
    wall: float


def flats(tube: Sequence[float]) -> Flats:
    """The walls' widths between the corners, Section B4.1b(d)."""
    depth, width, t = tube
    return Flats(depth - 3 * t, width - 3 * t, t)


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
    Mx = _box(depth, width, t, p.Ix, p.Zx, E, Fy)
    My = _box(width, depth, t, p.Iy, p.Zy, E, Fy)
    Vy, Vz = (0.6 * Fy * 2 * h * t * float(Cv2(h / t, 5.0, E, Fy)) for h in flats(tube)[:2])
    C = 2 * (width - t) * (depth - t) * t - 4.5 * (4 - math.pi) * t**3
    slenderness = max(depth, width) / t - 3
    if slenderness <= 3.07 * root:
        Fcr = 0.6 * Fy * 2.45 * root / slenderness
    else:
        Fcr = 0.458 * math.pi**2 * E / slenderness**2
    return Strengths(p.A, Mx, My, Vy, Vz, min(0.6 * Fy, Fcr) * C)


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
    local = Mp - drop * max(flange / root - 1.12, 0.0) / (1.40 - 1.12)  # Eq. F7-2
    if flange > 1.40 * root:
        be = min(1.92 * t * root * (1 - 0.38 * root / flange), flange * t)  # Eq. F7-4
        local = Fy * (inertia - (flange * t - be) * t * (depth - t) ** 2 / 2) * 2 / depth
    if web > 5.70 * root:
        aw = 2 * web / flange
        return min(local, Fy * S) * (1 - aw / (1200 + 300 * aw) * (web - 5.7 * root))
    return min(local, Mp - drop * max(web / root - 2.42, 0.0) / (5.70 - 2.42))  # Eq. F7-6
