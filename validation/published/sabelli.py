"""The indirect analysis method (Sabelli, 2020): Tables 1 and 2, Appendix A and Table B1."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from bracing.aisc.reduction import interaction
from bracing.analysis.frames.stories import B3
from validation.comparison import Comparison
from validation.frame_models import cantilever, solved

EXACT = 0.001
ROUNDING = 0.005
FORMULAS = 0.01
_PLUMB = {"notional": "none"}
# Table B1: L, PA, PB, the first-order moment, that of the DM, and the IAM's unity if it applies.
_CASES = {
    1: (80, 1232, 0, 1680, 1930, 1.00),
    2: (80, 1232, 991, 1447, 1888, 1.00),
    3: (80, 1232, 1928, 1281, 1919, 1.00),
    4: (80, 1232, 2730, 1121, 1921, 1.00),
    5: (80, 1232, 3424, 997, 1953, 1.00),
    6: (80, 1232, 4061, 847, 1910, 1.00),
    7: (150, 0, 376, 8243, 9299, 1.00),
    8: (150, 0, 690, 7362, 9299, 1.00),
    9: (150, 0, 955, 6618, 9301, 1.00),
    10: (150, 0, 1182, 5979, 9301, 1.00),
    11: (150, 0, 1379, 5426, 9301, 1.00),
    12: (150, 0, 1773, 4318, 9300, 1.00),
    13: (150, 0, 2069, 3487, 9299, None),
    14: (150, 0, 2299, 2842, 9301, None),
    15: (150, 0, 2482, 2326, 9303, None),
    16: (150, 0, 2633, 1903, 9303, None),
    17: (150, 0, 2758, 1550, 9303, None),
    18: (150, 1172, 0, 750, 1328, 1.01),
    19: (150, 1172, 403, 563, 1356, 1.01),
    20: (150, 1172, 500, 502, 1323, 1.01),
    21: (300, 250, 1.4, 4881, 7231, 1.01),
    22: (300, 250, 52, 4408, 7231, 1.01),
    23: (300, 250, 152, 3472, 7231, 1.01),
    24: (300, 250, 226, 2777, 7231, None),
    25: (300, 250, 284, 2237, 7231, None),
    26: (300, 250, 330, 1805, 7231, None),
    27: (300, 250, 368, 1452, 7231, None),
    28: (300, 250, 400, 1159, 7231, None),
    29: (300, 80, 0, 7969, 8841, 1.00),
    30: (300, 147, 0, 6901, 8458, 1.01),
    31: (300, 203, 0, 5810, 7840, 1.01),
    32: (300, 293, 0, 4115, 6674, 1.01),
    33: (300, 377, 0, 2768, 5592, 1.01),
    34: (300, 440, 0, 1912, 4780, None),
    35: (300, 488, 0, 1342, 4149, None),
    36: (300, 528, 0, 950, 3644, None),
    37: (300, 559, 0, 673, 3231, None),
    38: (300, 586, 0, 473, 2887, None),
    39: (300, 80, 426, 3320, 8841, None),
    40: (300, 147, 347, 3213, 8458, None),
    41: (300, 203, 282, 2989, 7840, None),
    42: (300, 293, 176, 2578, 6674, None),
    43: (300, 377, 77, 2191, 5592, None),
    44: (300, 440, 0, 1912, 4780, None),
    45: (200, 989, 0, 632, 1622, None),
    46: (400, 247, 0, 2058, 5145, None),
    47: (600, 110, 0, 2064, 5160, None),
    48: (800, 62, 0, 2067, 5168, None),
    49: (1000, 40, 0, 2069, 5174, None),
    50: (1200, 27, 0, 2070, 5176, None),
}
# Printed values that are themselves over 1% from the exact moment for the printed loads.
_INEXACT = (26, 27, 28, 37, 38, 49, 50)


def comparisons() -> Iterator[Comparison]:
    for B2, tau, factor in ((1.5, 1, 1.14), (1.5, 0.84, 1.32), (2.0, 0.84, 1.95)):
        computed = B3(np.array([B2]), np.array([tau])).item()
        yield Comparison(f"B3 at B2 = {B2}, τb = {tau}", factor, computed, ROUNDING)
    yield from _appendix_A()
    for P, moment, drift in ((0, 336, 0.90), (100, 470, 1.34), (150, 600, 1.76), (200, 854, 2.59)):
        (result,) = solved(cantilever("W14x48", 336, P, 1, design=_PLUMB), "elm")
        yield Comparison(
            f"Table B1, P = {P}: moment", moment, result.members[0].max_moment, FORMULAS
        )
        yield Comparison(f"Table B1, P = {P}: drift", drift, result.stories[0].drift, FORMULAS)
    for case, (L, PA, leaning, first, direct, indirect) in _CASES.items():
        # The first-order moment includes the table's notional load, and its Mn is Mp.
        model = cantilever("W12x120", L, PA, first / L, leaning, {"Ly": L, "Lb": 0}, design=_PLUMB)
        column = solved(model, "dm")[0].members[0]
        name = f"Table B1, case {case}"
        printed = None if case in _INEXACT else FORMULAS
        exact = _exact_moment(L, PA, leaning, first / L)
        yield Comparison(f"{name}: dm moment, closed form", exact, column.max_moment, EXACT)
        yield Comparison(f"{name}: dm moment", direct, column.max_moment, printed)
        yield Comparison(f"{name}: dm unity", 1.0, _on_Mp(column), printed)
        if indirect:
            unity = _on_Mp(solved(model, "iam")[0].members[0])
            yield Comparison(f"{name}: iam unity", indirect, unity, FORMULAS)


def _exact_moment(L: float, P: float, leaning: float, H: float) -> float:
    """At the base of the W12x120, with EI reduced by 0.8·τb."""
    squash = max(P / (50 * 35.2), 0.5)
    EI = 0.8 * 4 * squash * (1 - squash) * 29000 * 1070
    k = math.sqrt(P / EI)
    flexibility = (math.tan(k * L) - k * L) / (P * k) if P else L**3 / (3 * EI)
    sway = H / (1 / flexibility - leaning / L)
    return H * L + (P + leaning) * sway


def _on_Mp(column: Any) -> float:
    """The table's φMn of 9,300 kip-in is Fy·Z itself, without the 0.9."""
    return float(interaction(np.array(column.ratios[0]), 0.9 * np.array(column.ratios[1])))


def _appendix_A() -> Iterator[Comparison]:
    """The paper rounds Pr/Pc up to 0.200, so it takes Eq. H1-1a; and it keeps RM = 0.85.

    A cantilever that carries all the gravity load itself has that RM, and so the paper's moments.
    Its K of 2·√2 is recalled from Carter and Geschwindner (2008).
    """
    lengths = {"Ly": 180, "Lb": 180, "K": 2 * 2**0.5}
    design = {"second_order": "B1-B2"}
    real = cantilever("W14x90", 180, 200, 20, 200, lengths)
    whole = cantilever("W14x90", 180, 400, 20, design=design)
    for method, unity in (("fom", 0.811), ("elm", 0.840), ("dm", 0.796), ("iam", 0.796)):
        column = solved(real, method)[0].members[0]
        (amplified,) = solved(whole, method)
        moment = column.max_moment if method == "fom" else amplified.members[0].max_moment
        computed = column.ratios[0] + 8 / 9 * column.ratios[1] * moment / column.max_moment
        yield Comparison(
            f"Appendix A, {method}: Eq. H1-1a as in the paper", unity, computed, FORMULAS
        )
        yield Comparison(f"Appendix A, {method}: our own unity", unity, column.unity, None)
    yield Comparison("Appendix A: B2", 1.21, amplified.stories[0].B2, ROUNDING)
    yield Comparison("Appendix A: B3", 1.06, amplified.stories[0].B3, ROUNDING)
    yield Comparison("Appendix A: iam moment", 385, moment / 12, ROUNDING)
