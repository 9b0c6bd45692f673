"""The partially braced roof girder (Jeong, Toğay, Lokhande and White, 2016)."""

from collections.abc import Iterator
from typing import Any

import bracing
from validation.comparison import Comparison

FIRST_ORDER = 0.001
SECOND_ORDER = 0.003
BUCKLING = 0.01


def comparisons() -> Iterator[Comparison]:
    ilba, inba = _check({}, "ilba", "inba")
    yield Comparison("Midspan moment, first order", 2832, max(ilba.stations.moment), FIRST_ORDER)
    yield Comparison("Midspan moment, second order", 3014, max(inba.stations.moment), SECOND_ORDER)

    unthrust = _check({"load.3.compression": 0}, "ilba", "inba")
    midspan = next(brace for brace in unthrust[0].braces if brace.at == (360, 420))
    yield Comparison("Panel stiffness for full bracing", 10.3, midspan.required_stiffness, 0.01)

    (modified,) = _check({"design.equations": "modified"}, "inba")
    for case, published, result in (
        ("inba", 0.92058, inba),
        ("inba, modified equations", 0.85852, modified),
        ("ilba", 0.97294, ilba),
        ("ilba, no thrust", 1.0096, unthrust[0]),
        ("inba, no thrust", 1.0101, unthrust[1]),
    ):
        yield Comparison(f"Load ratio, {case}", published, result.load_ratio, BUCKLING)
    yield from _load_deflection()


def _load_deflection() -> Iterator[Comparison]:
    """The paper's shapes are not known, and its inelastic values are a shell model's."""
    halved = {"imperfection.straightness": 2000, "residual_stress.scale": 0.5}
    elastic, full = _check({}, "appendix-1.2", "appendix-1.3-beam")
    (half,) = _check(halved, "appendix-1.3-beam")
    yield Comparison("Limit load, Lb/1000, full residual stress", 0.85, full.load_ratio, None)
    yield Comparison("Limit load, Lb/2000, half residual stress", 0.91, half.load_ratio, None)
    for result, diagonal, panel in ((elastic, 0.56, 0.55), (half, 0.46, 0.53)):
        # The paper's percentages are of 3,014 kip-in over ho.
        forces = {b.at: 100 * b.force * 24.375 / 3014 for b in result.braces}
        middle = forces[420] / 24.375
        panels = forces[360, 420]
        largest = max(force for at, force in forces.items() if isinstance(at, float)) / 24.375
        yield Comparison(f"{result.method}: middle diagonal, %", diagonal, middle, None)
        yield Comparison(f"{result.method}: largest diagonal, %", diagonal, largest, None)
        yield Comparison(f"{result.method}: panel beside midspan, %", panel, panels, None)


def _check(overrides: dict[str, Any], *methods: str) -> bracing.Results:
    return bracing.check(bracing.example("roof-girder", overrides), methods)
