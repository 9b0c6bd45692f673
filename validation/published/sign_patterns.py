"""The imperfection search beside every sign pattern, tried one by one, on a small girder."""

from collections.abc import Iterator
from itertools import product

import numpy as np

import bracing
from bracing.methods.appendix_1 import mesh as path_mesh
from bracing.methods.appendix_1.beams import Appendix13
from bracing.methods.appendix_1.elastic import Appendix12
from validation.comparison import Comparison
from validation.models import Table, analyses, span

STRENGTH = 0.01
FORCE = 0.05
_SECTION = {"flanges": [6, 0.375], "web": [18, 0.1875]}
_BRACES: dict[str, Table] = {
    "point": {"at": [80, 170], "height": "top", "stiffness": 2.5},
    "panel": {"at": [0, 80, 170, 240], "height": "top", "stiffness": 2},
    "torsional": {"at": 110, "stiffness": 900},
}


def girder(kind: str) -> bracing.Model:
    """Partially braced and unsymmetric, so that no pattern wins by symmetry."""
    loads = [{"type": "uniform", "down": 0.12}, {"type": "end-moments", "left": 250, "right": -100}]
    brace = {"type": kind, **_BRACES[kind]}
    return span(240, _SECTION, loads, brace=brace, analysis={"elements": 16})


def comparisons() -> Iterator[Comparison]:
    for recipe, kind in product((Appendix12, Appendix13), _BRACES):
        model = girder(kind)
        found = bracing.check(model, [recipe.method])[0]
        problem = path_mesh.prepared(analyses(model), "default")
        analysis = recipe(problem, lambda _: None)
        tolerances = analysis.tolerances
        # Of a pattern and its mirror image, one is enough.
        shapes = [tolerances.candidate(s, s) for s in tolerances.patterns() if s[-1] > 0]
        least = min(analysis.strength(analysis.follow(shape)) for shape in shapes)
        case = f"{recipe.method}, {kind}, {2 * len(shapes)} patterns"
        yield Comparison(f"{case}: least strength", least, found.load_ratio, STRENGTH)

        elastic = recipe is Appendix12 and found.braces[0].force_at_full_load
        load = 1.0 if elastic else least
        paths = [analysis.follow(shape, load, bounded=False) for shape in shapes]
        largest = np.max([analysis.brace_forces(path.limit) for path in paths], axis=0)
        for number, (force, brace) in enumerate(zip(largest, found.braces, strict=True), 1):
            yield Comparison(f"{case}: force in brace {number}", force, brace.force, FORCE)
