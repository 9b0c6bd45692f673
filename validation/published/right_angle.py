"""The right-angle frame of Argyris and others (1979), which tests the moments at a joint.

The tip loads are recalled, not taken from the source; the moment is a closed form.
"""

import math
from collections.abc import Iterator

from validation.comparison import Comparison
from validation.frame_models import frame, member, solved

TOLERANCE = 0.01
_L = 240
_E = 71_240
_G = 71_240 / 2.62
_STRIP = {"A": 18, "Ix": 1350, "Iy": 0.54, "J": 2.16, "Cw": 0, "ho": 30}
_KEYS = {"units": "N-mm", "planar": False, "steel": {"E": _E, "G": _G}}


def comparisons() -> Iterator[Comparison]:
    legs = [member("A", "B", _STRIP), member("B", "C", _STRIP)]
    side = _L / math.sqrt(2)
    ends = [{"node": "A", "type": "fixed", "free": "major-rotation"}]
    ends.append({"node": "C", "type": "fixed", "free": ["major-rotation", "axial"]})  # type: ignore[dict-item]
    for sense in (1, -1):
        loads = [{"node": "A", "moment": sense}, {"node": "C", "moment": -sense}]
        model = frame(
            {"A": (0, 0), "B": (side, side), "C": (2 * side, 0)},
            legs,
            support=ends,
            load=loads,
            **_KEYS,
        )
        exact = math.pi / _L * math.sqrt(_E * 0.54 * _G * 2.16)
        yield Comparison(
            f"End moments of {sense:+}", exact, solved(model, "elastic")[0].load_ratio, TOLERANCE
        )
    for sense, published in ((1, 1.088), (-1, 0.680)):
        keys = {"support": {"node": "A", "type": "fixed"}, "load": {"node": "C", "right": sense}}
        model = frame({"A": (0, 0), "B": (_L, 0), "C": (_L, -_L)}, legs, **keys, **_KEYS)
        yield Comparison(
            f"Cantilever, tip load of {sense:+}",
            published,
            solved(model, "elastic")[0].load_ratio,
            TOLERANCE,
        )
