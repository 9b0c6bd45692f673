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
        depth, width, t = tube
        root = math.sqrt(E / Fy)
        lost = sum(2 * t * (b - 3 * t) * (1 - _kept((b - 3 * t) / t, root)) for b in (depth, width))
        moments = (
            _box(depth, width, t, p.Ix, p.Zx, E, Fy),
            _box(width, depth, t, p.Iy, p.Zy, E, Fy),
        )
        shears = (
            0.6 * Fy * 2 * (h - 3 * t) * t * _Cv2((h - 3 * t) / t, root) for h in (depth, width)
        )
        C = 2 * (width - t) * (depth - t) * t - 4.5 * (4 - math.pi) * t**3
        flat = max(depth, width) / t - 3
        Fcr = min(
            0.6 * Fy,
            0.6 * Fy * 2.45 * root / flat
            if flat <= 3.07 * root
            else 0.458 * math.pi**2 * E / flat**2,
        )
        return Strengths(p.A - lost, *moments, *shears, Fcr * C)  # type: ignore[call-arg]
    S = 2 * p.Ix / p.depth
    if not pipe:
        M = Fy * min(p.Zx, 1.6 * S)
        V = 0.6 * Fy * p.A * 0.75
        return Strengths(p.A, M, M, V, V, 0.6 * Fy * 2 * S)
    thin = pipe[0] / pipe[1]
    Ae = p.A * min(0.038 * E / (Fy * thin) + 2 / 3, 1.0)  # Eq. E7-7
    M = min(
        Fy * p.Zx, (0.021 * E / thin + Fy) * S if thin <= 0.31 * E / Fy else 0.33 * E / thin * S
    )
    shear, twist = (min(0.6 * Fy, factor * E / thin**1.5) for factor in (0.78, 0.6))
    return Strengths(Ae, M, M, shear * p.A / 2, shear * p.A / 2, twist * 2 * S)


def _kept(slenderness: float, root: float) -> float:
    """be/b by Eq. E7-3, for a wall at the yield stress."""
    ratio = 1.38 * 1.40 * root / slenderness
    return 1.0 if slenderness <= 1.40 * root else min((1 - 0.20 * ratio) * ratio, 1.0)


def _Cv2(slenderness: float, root: float) -> float:
    stockiness = math.sqrt(5) * root / slenderness
    return 1.51 * stockiness**2 if 1.37 * stockiness < 1 else min(1.10 * stockiness, 1.0)


def _box(
    depth: float, width: float, t: float, inertia: float, Z: float, E: float, Fy: float
) -> float:
    """Section F7. What a slender flange loses is taken from both flanges, on the safe side."""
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
