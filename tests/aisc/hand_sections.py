"""I-sections whose properties are found here, so that only the equations are under test."""

from math import sqrt

import numpy as np
import pytest

from bracing.aisc.section import ISection

E = 29_000.0
FY = 50.0
ROOT = sqrt(E / FY)
BELOW = 1 - 1e-5
ABOVE = 1 + 1e-5


def close(expected, rel=1e-7):
    return pytest.approx(expected, rel=rel)


def welded(bf=12.0, tf=1.0, h=30.0, tw=0.5, bottom=None, **changes):
    """The plastic neutral axis must lie in the web."""
    bt, tt = bottom or (bf, tf)
    d = h + tf + tt
    plates = ((bf, tf, tf / 2), (tw, h, tf + h / 2), (bt, tt, d - tt / 2))
    A = sum(b * t for b, t, _ in plates)
    yc = sum(b * t * y for b, t, y in plates) / A
    Ix = sum(b * t**3 / 12 + b * t * (y - yc) ** 2 for b, t, y in plates)
    Iy = sum(t * b**3 / 12 for b, t, _ in plates)
    above = (A / 2 - bf * tf) / tw
    below = h - above
    assert 0 < above < h
    Zx = bf * tf * (above + tf / 2) + bt * tt * (below + tt / 2) + tw * (above**2 + below**2) / 2
    ho = d - (tf + tt) / 2
    values = {
        "bfc": bf, "tfc": tf, "bft": bt, "tft": tt, "h": h, "tw": tw, "d": d, "ho": ho,
        "yc": yc, "hp": 2 * above, "A": A, "Ix": Ix, "Iy": Iy, "Zx": Zx,
        "J": sum(max(b, t) * min(b, t) ** 3 / 3 for b, t, _ in plates),
        "Sxc": Ix / yc, "Sxt": Ix / (d - yc), "Zy": sum(t * b**2 / 4 for b, t, _ in plates),
        "ry": sqrt(Iy / A), "rts": sqrt(Iy * ho * yc / (2 * Ix)),
        "flat_h": 0.0, "flat_b": 0.0, "wall": 0.0, "E": E, "Fy": FY, "Fyw": FY, "rolled": False,
    }  # fmt: skip
    return ISection(**{name: np.array(value) for name, value in (values | changes).items()})
