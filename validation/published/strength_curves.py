"""AISC 360 Chapters E and F: φPn and φMn of members on forks; the worst of nine lengths."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from validation.comparison import Comparison
from validation.models import ratio, span, thrust, uniform_moment
from validation.published import specification

TOLERANCE = 0.005
SLENDERNESS = (8, 20, 35, 50, 75, 100, 140, 200, 300)  # L/ry

_ROLLED = {
    "W18x50": "compact",
    "W14x132": "compact, stocky",
    "W14x90": "noncompact flange",
    "W21x44": "web slender in compression",
}
_WELDED = {
    "compact": ((8, 0.75), (8, 0.75), 16, 0.375),
    "noncompact web": ((8, 0.5), (8, 0.5), 28, 0.25),
    "noncompact web and flange": ((10, 0.375), (10, 0.375), 28, 0.25),
    "slender flange": ((14, 0.3125), (14, 0.3125), 20, 0.3125),
    "slender web": ((6, 0.375), (6, 0.375), 24, 0.149),
    "slender web and flange": ((12, 0.3125), (12, 0.3125), 40, 0.25),
    "larger flange in compression": ((10, 0.625), (7, 0.5), 26, 0.25),
    "smaller flange in compression": ((7, 0.5), (10, 0.625), 26, 0.25),
    "stocky, smaller flange in compression": ((8, 1), (11, 1), 12, 0.5),
    "slender web, larger flange in compression": ((10, 0.625), (8, 0.5), 40, 0.1875),
}


def comparisons() -> Iterator[Comparison]:
    for name, kind in _ROLLED.items():
        yield from _section(f"{name}, {kind}", name, specification.rolled(name))
    for kind, (top, bottom, h, tw) in _WELDED.items():
        s = specification.welded(top, bottom, h, tw)
        plates = {"top_flange": top, "bottom_flange": bottom, "web": [h, tw], "J": s.J}
        yield from _section(f"welded, {kind}", plates, s)


def _section(label: str, section: Any, s: specification.Properties) -> Iterator[Comparison]:
    lengths = [slenderness * s.ry for slenderness in SLENDERNESS]
    columns = [ratio(span(L, section, thrust()), "inba") for L in lengths]
    beams = [ratio(span(L, section, uniform_moment()), "ilba") for L in lengths]

    def worst(
        name: str, curve: Callable[[float], float], computed: list[float], tolerance: float | None
    ) -> Comparison:
        rows = (
            Comparison(f"{name}, {label}, L/ry = {L / s.ry:.0f}", curve(L), value, tolerance)
            for L, value in zip(lengths, computed, strict=True)
        )
        return max(rows, key=lambda row: abs(row.difference))

    yield worst("φPn", partial(specification.compression, s), columns, TOLERANCE)
    exact, short = (partial(specification.flexure, s, exact_rt=flag) for flag in (True, False))
    # Chapter F approximates the elastic moment of a singly symmetric section, and since 2016
    # that of any noncompact or slender web, so those differences are only reported.
    if s.flanges[0] == s.flanges[1]:
        yield worst("φMn", exact, beams, TOLERANCE)
    if short(lengths[-1]) != exact(lengths[-1]):
        yield worst("φMn with the 2016 rt", short, beams, None)
