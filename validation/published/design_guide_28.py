"""AISC Design Guide 28: the problems of Appendix D.4 about both axes, and Examples E.3 and E.4."""

from collections.abc import Iterator
from math import cos, pi, sqrt, tan
from typing import Any

import bracing
from validation.comparison import Comparison
from validation.models import Table, forks, span, thrust

# The examples print two or three figures.
CLOSED_FORM = 0.01
EXAMPLE = 0.02
_PERFECT = {"pattern": [{"type": "camber", "amplitude": 0}]}


def comparisons() -> Iterator[Comparison]:
    for axis, inertia in (("major", 484), ("minor", 51.4)):
        yield from _benchmarks(axis, 0.8 * 29_000 * inertia)
    yield from _panel()
    yield from _point()


def _result(length: float, section: str, loads: list[Table], **keys: Any) -> bracing.Result:
    return bracing.check(span(length, section, loads, **keys), ["appendix-1.2"])[0]


def _benchmarks(axis: str, EI: float) -> Iterator[Comparison]:
    """A W14x48 at 0.6 of its buckling load, which amplifies by about 2.5."""
    L = 672.0
    major = axis == "major"
    w = 0.0005
    H = 0.05

    def across(at: Any, force: float) -> Table:
        return {"type": "point", "at": at, "down" if major else "lateral": force, "height": 0}

    def rows(
        case: str, loads: list[Table], supports: list[Table], exact: tuple[float, float]
    ) -> Iterator[Comparison]:
        along = _result(
            L, "W14x48", loads, support=supports, planar=major, imperfection=_PERFECT
        ).stations
        computed = (along.moment, along.vertical) if major else (along.minor_moment, along.lateral)
        for name, expected, values in zip(("moment", "deflection"), exact, computed, strict=True):
            yield Comparison(
                f"D.4 {case}, {axis} axis: {name}", expected, max(map(abs, values)), CLOSED_FORM
            )

    P = 0.6 * pi**2 * EI / L**2
    u = sqrt(P * L**2 / (4 * EI))
    moment = w * L**2 / 8 * 2 * (1 / cos(u) - 1) / u**2
    deflection = w * L**4 / (32 * EI) * (2 / cos(u) - u**2 - 2) / u**4
    spread = across({"from": L / 80, "to": L - L / 80, "every": L / 40}, w * L / 40)
    yield from rows("Case 1", [thrust(P), spread], forks(L), (moment, deflection))
    exact = (H * L * tan(u) / u, H * L**3 / EI * (tan(u) - u) / u**3)
    yield from rows("Case 2", [thrust(P / 4), across(L, H)], [{"at": 0, "type": "fixed"}], exact)


def _panel() -> Iterator[Comparison]:
    keys = {
        "support": [{"at": 0, "type": "pinned"}, {"at": 168, "hold": ["vertical", "twist"]}],
        "brace": {"type": "point", "at": 168, "height": 0, "stiffness": 15.9},
        "imperfection": {"pattern": [{"type": "offset", "at": 168}]},
    }
    side = {"type": "point", "at": 168, "lateral": 5, "height": 0}
    loaded, alone = (_result(168, "W14x90", [thrust(1000), *more], **keys) for more in ([side], []))
    yield Comparison("E.3: total drift", 1.37, loaded.stations.lateral[-1] + 168 / 500, EXAMPLE)
    yield Comparison("E.3: brace force", 13.2, loaded.braces[0].force, EXAMPLE)
    yield Comparison("E.3: brace force without the side load", 3.76, alone.braces[0].force, EXAMPLE)


def _point() -> Iterator[Comparison]:
    kinked = {"type": "offset", "at": 360, "direction": "vertical"}
    sine = {"type": "camber", "from": 0, "to": 720, "amplitude": 0.72}
    for stiffness, shape, published in (
        (15.3, kinked, (1.76, None, None)),
        (12.9, kinked, (2.0, 9.2, None)),
        (10.2, kinked, (2.50, 11.0, 0.992)),
        (10.2, sine, (2.88, 13.8, 1.02)),
    ):
        supports = [*forks(720), {"at": 360, "springs": {"vertical": stiffness / 0.8}}]
        keys = {"support": supports, "planar": True, "imperfection": {"pattern": [shape]}}
        along = _result(720, "W14x145", [thrust(1400)], **keys).stations
        moved = along.vertical[along.x.index(360)]
        # The guide's unity value has its own φPn of 1,510 kips.
        unity = 1400 / 1510 + 8 / 9 * max(map(abs, along.moment)) / (45 * 260)
        figures = {
            "total over initial offset": 1 + moved / 0.72,
            "brace force": stiffness * moved,
            "unity": unity,
        }
        case = f"E.4, {stiffness} kip/in, {'kinked' if shape is kinked else 'sine'}"
        for (name, computed), expected in zip(figures.items(), published, strict=True):
            if expected:
                # The guide's moments are 1.3 times what its own offset and force give by statics.
                allowed = None if name == "unity" else EXAMPLE
                yield Comparison(f"{case}: {name}", expected, computed, allowed)
