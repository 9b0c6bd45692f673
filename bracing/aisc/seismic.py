"""AISC 341, Section F2.3: the forces that the braces of a special braced frame deliver."""

import math

import numpy as np

from bracing.aisc.compression import critical_stress

POST_BUCKLING = 0.3
ALPHA_ASD = 1.5


def expected_strengths(Ag: float, slenderness: float, RyFy: float, E: float) -> tuple[float, float]:
    """Ry·Fy·Ag in tension, and the lesser of that and 1.14·Fcre·Ag in compression."""
    Fcre = float(critical_stress(np.array(math.pi**2 * E / slenderness**2), np.array(RyFy)))
    return RyFy * Ag, min(RyFy, 1.14 * Fcre) * Ag
