"""Chapter G: web shear without tension field action."""

import numpy as np

from bracing.aisc.basis import DesignBasis
from bracing.aisc.section import ISection
from fem.arrays import Floats, Values


def available_shear(s: ISection, spacing: Values, stiffness: Values, basis: DesignBasis) -> Floats:
    """φVn or Vn/Ω by Section G2.1, Eq. G2-1.

    `spacing` is the distance between stiffeners, infinite for none. `stiffness` is the lesser
    Ist of the two; the panel gets only as much strength as that develops.
    """
    aspect = np.minimum(spacing / s.h, 4.0)
    kv = np.where(aspect > 3, 5.34, 5 + 5 / aspect**2)  # Eq. G2-5
    Cv1, Cv2 = _coefficients(s, kv)
    least = np.minimum(aspect, 1) * s.h * s.tw**3 * np.maximum(2.5 / aspect**2 - 2, 0.5)  # Ist2
    full = s.h**4 * np.maximum(s.Fyw / s.Fy, 1) ** 1.3 / 40 * (s.Fyw / s.E) ** 1.5  # Ist1
    share = np.clip((stiffness - least) / np.maximum(full - least, 1e-9 * least), 0, 1)
    stiffened = np.where(stiffness >= least, Cv2 + (Cv1 - Cv2) * share, 0.0)
    Vn = 0.6 * s.Fyw * s.d * s.tw * np.maximum(stiffened, _coefficients(s, 5.34)[0])  # Eq. G2-1
    stocky = s.rolled & (s.h / s.tw <= 2.24 * np.sqrt(s.E / s.Fyw))
    return Vn * np.where(stocky, basis.factor(1.0, 1.5), basis.factor())


def stiffener_inertia(s: ISection, width: float, thickness: float, sides: int) -> Floats:
    """Ist about the web's center or, for one plate, its face; zero if b/t exceeds its limit."""
    inertia = thickness * ((2 * width + s.tw) ** 3 / 12 if sides == 2 else width**3 / 3)
    return np.where(width / thickness <= 0.56 * np.sqrt(s.E / s.Fy), inertia, 0.0)


def _coefficients(s: ISection, kv: Values) -> tuple[Floats, Floats]:
    """Cv1 and Cv2, Eqs. G2-3, G2-4 and G2-9 to G2-11."""
    stockiness = np.sqrt(kv * s.E / s.Fyw) / (s.h / s.tw)
    Cv1 = np.minimum(1.10 * stockiness, 1.0)
    return Cv1, np.where(1.37 * stockiness < 1, 1.51 * stockiness**2, Cv1)
