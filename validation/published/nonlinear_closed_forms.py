"""Closed forms for load-deflection analysis: Winter's brace force, the elastica, plastic limits."""

from collections.abc import Iterator
from math import inf, pi, radians, sin

from scipy.special import ellipk

import bracing
from bracing.analysis.imperfections.given_shapes import given_candidate
from bracing.methods.appendix_1 import mesh as path_mesh
from bracing.methods.appendix_1.beams import Appendix13
from bracing.methods.appendix_1.elastic import Appendix12
from fem.arrays import FREEDOMS, RZ, UY
from fem.beam.nonlinear import Deformed
from fem.solvers.path import follow
from validation.comparison import Comparison
from validation.models import analyses, ratio, span, thrust, uniform_moment

TOLERANCE = 0.01
E = 29_000
FIBERS = "appendix-1.3-beam"
_FIXED = {"at": 0, "type": "fixed"}


def comparisons() -> Iterator[Comparison]:
    for group in (_winter, _elastica, _plastic, _nearly_perfect):
        for case, expected, computed in group():
            yield Comparison(case, expected, computed, TOLERANCE)


_Cases = Iterator[tuple[str, float, float]]


def _under_full_load(model: bracing.Model) -> Deformed:
    """The elastic path at 0.8E, without the checks that would end it."""
    problem = path_mesh.prepared(analyses(model), "default")
    shapes = model.imperfection.pattern
    assert isinstance(shapes, tuple)
    system = Appendix12(problem, lambda _: None).model.shaped(
        given_candidate(problem, shapes).shape
    )
    return next(point for point in follow(system, 0.2, [1.0]) if point.load == 1).state


def _winter() -> _Cases:
    """A kinked column at the Euler load of its halves, where it acts as Winter's rigid bars."""
    Lb = 600
    P = 0.999 * 0.8 * pi**2 * E * 37.1 / Lb**2
    for multiple in (1.5, 2, 3, 5):
        beta = multiple * 2 * P / Lb
        keys = {
            "brace": {"type": "point", "at": Lb, "height": 0, "stiffness": beta / 0.8},
            "imperfection": {"pattern": [{"type": "offset", "at": Lb}]},
            "support": [
                {"at": 0, "type": "pinned"},
                {"at": [Lb], "hold": ["vertical"]},
                {"at": 2 * Lb, "type": "roller"},
            ],
        }
        force = -_under_full_load(span(2 * Lb, "W8x31", thrust(P), **keys)).spring_forces[0]
        expected = 2 / 500 / (1 - 1 / multiple)
        yield (
            f"Winter's brace force over P, at {multiple} times the ideal stiffness",
            expected,
            force / P,
        )


def _elastica() -> _Cases:
    L = 3000
    keys = {"support": _FIXED, "planar": True}
    for degrees in (60, 120, 160):
        k = sin(radians(degrees) / 2)
        K = ellipk(k**2)
        shape = {
            "pattern": [{"type": "offset", "at": L, "direction": "vertical", "amplitude": 0.1}]
        }
        model = span(L, "W8x31", thrust(K**2 * 0.8 * E * 110 / L**2), imperfection=shape, **keys)
        tip = _under_full_load(model).displacements[-FREEDOMS:]
        yield f"Elastica, {degrees}°: tip rotation", radians(degrees), tip[RZ]
        yield f"Elastica, {degrees}°: tip deflection over L", 2 * k / K, tip[UY] / L


def _plastic() -> _Cases:
    Mp = 0.9 * 50 * 101
    L = 120
    yield (
        "Fully plastic moment, W18x50",
        Mp,
        ratio(span(L, "W18x50", uniform_moment(), planar=True), FIBERS),
    )
    central = {"type": "point", "at": L / 2, "down": 1, "height": 0}
    yield (
        "Simple span, central load",
        4 * Mp / L,
        ratio(span(L, "W18x50", central, planar=True), FIBERS),
    )
    ends = [_FIXED, {"at": L, "type": "fixed", "free": ["axial"]}]
    uniform = {"type": "uniform", "down": 1, "height": 0}
    computed = ratio(span(L, "W18x50", uniform, planar=True, support=ends), FIBERS)
    yield "Fixed ends, uniform load", 16 * Mp / L**2, computed


def _nearly_perfect() -> _Cases:
    """Slender members with a millionth of their length for imperfection, at 0.9E.

    The beam yields soon after it buckles; a far longer one has a post-buckling reserve.
    """
    keys = {"imperfection": {"straightness": 1e6}, "residual_stress": {"scale": 0}}
    girder = {"flanges": [5, 0.5], "web": [24, 0.375]}
    for case, model in (
        ("column", span(300, "W8x31", thrust(), **keys)),
        ("beam", span(120, girder, uniform_moment(), **keys)),
    ):
        problem = path_mesh.prepared(analyses(model), "default")
        analysis = Appendix13(problem, lambda _: None)
        analysis.buckling = inf  # the path itself must find it
        yield (
            f"Nearly perfect {case}, over elastic buckling",
            0.9 * ratio(model),
            analysis.weakest().run.load,
        )
