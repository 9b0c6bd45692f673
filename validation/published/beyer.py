"""Tapered members (Beyer and others, 2015), from a third party's transcription; loads in kN."""

from collections.abc import Iterator
from itertools import pairwise

import bracing
from validation.comparison import Comparison
from validation.models import EUROPEAN_STEEL, Table, forks, ratio

TOLERANCE = 0.03  # the references are shell results


def comparisons() -> Iterator[Comparison]:
    for meters, published in zip((4, 6, 8, 10), (44.55, 22.69, 13.95, 9.31), strict=True):
        length = 1000 * meters
        member = {"straight": "top", "segment": _tapers(length, (610, 305), (180, 10), 8)}
        computed = _critical(member, [{"at": 0, "type": "fixed"}], length, "top")
        yield Comparison(f"Cantilever, {meters} m", published, computed, TOLERANCE)

    for straight, height, values in (
        ("centroid", "top", (63.58, 30.55, 18.05)),
        ("top", "shear-center", (146.4, 56.20, 29.23)),
    ):
        for meters, published in zip((6, 9, 12), values, strict=True):
            length = 1000 * meters
            segments = _tapers(length / 2, (240, 600, 240), (150, 12.7), 9.5)
            member = {"straight": straight, "segment": segments}
            computed = _critical(member, forks(length), length / 2, height)
            case = f"Forks, {straight} straight, load at the {height}, {meters} m"
            yield Comparison(case, published, computed, TOLERANCE)


def _tapers(
    length: float, depths: tuple[float, ...], flange: tuple[float, float], tw: float
) -> list[Table]:
    sections = [{"flanges": flange, "web": [depth - 2 * flange[1], tw]} for depth in depths]
    pairs = pairwise(sections)
    return [{"length": length, "section": start, "section_end": end} for start, end in pairs]


def _critical(member: Table, supports: list[Table], at: float, height: str) -> float:
    load = {"type": "point", "at": at, "down": "1 kN", "height": height}
    keys: Table = {"steel": EUROPEAN_STEEL, "member": member, "support": supports, "load": load}
    return ratio(bracing.Model(units="N-mm", **keys))
