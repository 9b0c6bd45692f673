"""The indirect analysis method (Sabelli, 2020): Tables 1 and 2, Appendix A and Table B1."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from bracing.aisc.reduction import interaction
from bracing.frames.stories import B3
from validation.comparison import Comparison
from validation.frame_models import cantilever, solved

ROUNDING, FORMULAS = 0.005, 0.01
_PLUMB = {"notional": "none"}
# Table B1: L, PA, PB, the first-order moment, that of the DM, and the IAM's unity.
_CASES = {
    1: (80, 1232, 0, 1680, 1930, 1.00),
    4: (80, 1232, 2730, 1121, 1921, 1.00),
    7: (150, 0, 376, 8243, 9299, 1.00),
    10: (150, 0, 1182, 5979, 9301, 1.00),
    12: (150, 0, 1773, 4318, 9300, 1.00),
    18: (150, 1172, 0, 750, 1328, 1.01),
    21: (300, 250, 1.4, 4881, 7231, 1.01),
    23: (300, 250, 152, 3472, 7231, 1.01),
    30: (300, 147, 0, 6901, 8458, 1.01),
    33: (300, 377, 0, 2768, 5592, 1.01),
    46: (400, 247, 0, 2058, 5145, None),
}


def comparisons() -> Iterator[Comparison]:
    for B2, tau, factor in ((1.5, 1, 1.14), (1.5, 0.84, 1.32), (2.0, 0.84, 1.95)):
        own = B3(np.array([B2]), np.array([tau])).item()
        yield Comparison(f"B3 at B2 = {B2}, τb = {tau}", factor, own, ROUNDING)
    yield from _appendix_A()
    for P, moment, drift in ((0, 336, 0.90), (100, 470, 1.34), (150, 600, 1.76), (200, 854, 2.59)):
        (found,) = solved(cantilever("W14x48", 336, P, 1, design=_PLUMB), "elm")
        yield Comparison(
            f"Table B1, P = {P}: moment", moment, found.members[0].max_moment, FORMULAS
        )
        yield Comparison(f"Table B1, P = {P}: drift", drift, found.stories[0].drift, FORMULAS)
    for case, (L, own, leaning, first, direct, indirect) in _CASES.items():
        # The first-order moment includes the table's notional load.
        model = cantilever("W12x120", L, own, first / L, leaning, {"Ly": L}, design=_PLUMB)
        column = solved(model, "dm")[0].members[0]
        yield Comparison(f"Table B1, case {case}: dm moment", direct, column.max_moment, FORMULAS)
        yield Comparison(f"Table B1, case {case}: dm unity", 1.0, _on_Mp(column), FORMULAS)
        if indirect:
            unity = _on_Mp(solved(model, "iam")[0].members[0])
            yield Comparison(f"Table B1, case {case}: iam unity", indirect, unity, FORMULAS)


def _on_Mp(column: Any) -> float:
    """The table's φMn of 9,300 kip-in is Fy·Z itself, without the 0.9."""
    return float(interaction(np.array(column.ratios[0]), 0.9 * np.array(column.ratios[1])))


def _appendix_A() -> Iterator[Comparison]:
    """The paper rounds Pr/Pc up to 0.200, so it takes Eq. H1-1a; and it keeps RM = 0.85.

    A cantilever that carries all the gravity load itself has that RM, and so the paper's moments.
    Its K of 2·√2 is recalled from Carter and Geschwindner (2008).
    """
    own, design = {"Ly": 180, "Lb": 180, "K": 2 * 2**0.5}, {"second_order": "B1-B2"}
    real, whole = (
        cantilever("W14x90", 180, 200, 20, 200, own),
        cantilever("W14x90", 180, 400, 20, design=design),
    )
    for method, unity in (("fom", 0.811), ("elm", 0.840), ("dm", 0.796), ("iam", 0.796)):
        column, (amplified,) = solved(real, method)[0].members[0], solved(whole, method)
        moment = column.max_moment if method == "fom" else amplified.members[0].max_moment
        found = column.ratios[0] + 8 / 9 * column.ratios[1] * moment / column.max_moment
        yield Comparison(f"Appendix A, {method}: Eq. H1-1a as in the paper", unity, found, FORMULAS)
        yield Comparison(f"Appendix A, {method}: our own unity", unity, column.unity, None)
    yield Comparison("Appendix A: B2", 1.21, amplified.stories[0].B2, ROUNDING)
    yield Comparison("Appendix A: B3", 1.06, amplified.stories[0].B3, ROUNDING)
    yield Comparison("Appendix A: iam moment", 385, moment / 12, ROUNDING)
