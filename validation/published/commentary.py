"""AISC 360 Commentary, Table C-A-1.1: a swept W18x65 beam-column, at midspan."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import bracing
from bracing.analysis.beams.problem import Problem
from bracing.analysis.imperfections.given_shapes import given_candidate
from bracing.methods.appendix_1.elastic import Appendix12
from bracing.model import shapes
from bracing.model.imperfections import Shape
from validation.comparison import Comparison
from validation.models import analyses, span, thrust
from validation.published import specification

TOLERANCE = 0.03
L = 240
_NAMES = ("Mux", "Muy", "δy", "δx", "θ", "Eq. H1-1")
_PUBLISHED = {
    (0, 4): (2399, 55.8, 0.589, 0.214, 0.0233, 0.68, 258),
    (75, 3): (1832, 104, 0.460, 0.435, 0.0290, 0.62, 234),
    (125, 2): (1237, 140, 0.318, 0.616, 0.0266, 0.53, 192),
    (175, 1): (626, 284, 0.186, 1.292, 0.0260, 0.60, 309),
}


def comparisons() -> Iterator[Comparison]:
    shape = shapes.find("W18x65")
    # The table takes Chapter F's own strength, with Cb = 1.14 for the uniform load.
    Mcx = 12.5 / 11 * specification.flexure(specification.rolled(shape.name), L, exact_rt=True)
    for (P, w), (*published, without_warping) in _PUBLISHED.items():
        values = _midspan(P, w)
        p = P / (45 * shape.A)
        m = values[0] / Mcx + values[1] / (45 * min(shape.Zy, 1.6 * shape.Sy))
        values.append(p + 8 / 9 * m if p >= 0.2 else p / 2 + m)
        case = f"P = {P} kip, w = {w} kip/ft"
        for name, expected, computed in zip(_NAMES, published, values, strict=True):
            yield Comparison(f"{case}: {name}", expected, computed, TOLERANCE)
        # The table's row for Cw = 0 leaves out the Wagner term as well, and ours keeps it.
        yield Comparison(f"{case}: Muy with Cw = 0", without_warping, _without_warping(P, w), None)


def _model(P: float, w: float) -> bracing.Model:
    loads = [thrust(P), {"type": "uniform", "down": w / 12, "height": "centroid"}]
    return span(L, "W18x65", loads, imperfection={"pattern": [{"type": "sweep"}]})


def _midspan(P: float, w: float) -> list[float]:
    along = bracing.check(_model(P, w), ["appendix-1.2"])[0].stations
    series = (along.moment, along.minor_moment, along.vertical, along.lateral, along.twist)
    return [abs(float(np.interp(L / 2, along.x, values))) for values in series]


def _without_warping(P: float, w: float) -> float:
    """No file gives a rolled shape without its Cw, so this sets it below the model."""
    problem = Problem(analyses(_model(P, w)).mesh(1), "default")
    bare = analyses(_model(P, w))
    line = bare.structure.line
    (segment,) = line.geometry.segments
    given: Any = tuple((key, 0.0 if key == "Cw" else value) for key, value in segment.start.given)
    profile = replace(segment.start, given=given)
    line.geometry = replace(line.geometry, segments=(replace(segment, start=profile, end=profile),))
    analysis = Appendix12(problem, lambda _: None).on(Problem(bare.mesh(1), "default"))
    shape = given_candidate(problem, (Shape(type="sweep"),))
    end = analysis.follow(shape, 1.0, bounded=False).run.points[-1]
    return float(abs(analysis.model.forces(end.state, 1.0).My).max())
