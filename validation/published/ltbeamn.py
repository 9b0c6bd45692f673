"""LTBeamN validation report (CTICM, 2013), from a third party's transcription."""

from collections.abc import Iterator
from typing import Any

from validation.comparison import Comparison
from validation.models import EUROPEAN_STEEL, Table, forks, ratio, span

TOLERANCE = 0.003
_SINGLY = {"top_flange": [150, 12], "bottom_flange": [200, 15], "web": [273, 10], "J": "39.42 cm^4"}
_DOUBLY = {"flanges": [280, 19], "web": [462, 12.5], "J": "154.57 cm^4"}


def comparisons() -> Iterator[Comparison]:
    point = {"type": "point", "at": 4875, "down": "10 kN", "height": "shear-center"}
    three_forks = [*forks(19_500), {"at": 9750, "type": "roller"}]
    two_spans = _ratio(19_500, _SINGLY, point, support=three_forks)
    yield Comparison("Test 55, two spans, singly symmetric", 8.0443, two_spans, TOLERANCE)

    uniform = {"type": "uniform", "down": "3 kN/m", "height": "shear-center"}
    for case, published, at in (
        ("Test 80, fork at midspan", 6.9985, [9000]),
        ("Test 83, forks at the quarter points", 10.0969, [4500, 13_500]),
    ):
        supports = [*forks(18_000), {"at": at, "hold": ["lateral", "twist"]}]
        computed = _ratio(18_000, _DOUBLY, uniform, support=supports)
        yield Comparison(case, published, computed, TOLERANCE)
    brace = {"type": "point", "at": 4500, "height": "shear-center", "stiffness": "rigid"}
    braced = _ratio(18_000, _DOUBLY, uniform, brace=brace)
    yield Comparison("Test 84, lateral brace at a quarter point", 4.7487, braced, TOLERANCE)


def _ratio(length: float, section: Table, load: Table, **keys: Any) -> float:
    return ratio(span(length, section, load, units="N-mm", steel=EUROPEAN_STEEL, **keys))
