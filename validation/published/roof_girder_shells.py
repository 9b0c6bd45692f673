"""The roof girder as shells, with one imperfection at midspan (Jeong and others, 2016).

`python -m validation.published.roof_girder_shells` adds the paper's own mesh and a coarse one.
"""

import sys
from collections.abc import Iterator, Mapping
from typing import Any

import bracing
from bracing.analysis.beams.inelastic_search import Search
from bracing.analysis.beams.problem import Problem
from bracing.analysis.imperfections.given_shapes import given_candidate
from bracing.analysis.shells.paths import ShellPath, follow
from bracing.methods.appendix_1.shells import shell_mesh
from validation.comparison import Comparison
from validation.models import analyses

LIMIT = 0.05
MESH = 0.02
_MIDDLE = 420
_PURLINS = 60
_HO = 24.375
_MOMENT = 3014
_CASES = {
    "Lb/2000, half residual stress": (0.91, 2000, 0.5),
    "Lb/1000, full residual stress": (0.85, 1000, 1.0),
}
_MESHES = {"coarse": (6, 8, 3), "default": (), "paper's": (12, 16, 1.5)}
_KEYS = ("analysis.flange_elements", "analysis.web_elements", "analysis.element_length")


def midspan(overrides: Mapping[str, Any]) -> bracing.Model:
    """The top flange is offset at the middle brace, and bowed in an S about it."""
    bow = _PURLINS / bracing.example("roof-girder", overrides).imperfection.straightness
    shapes = [
        {"type": "offset", "at": _MIDDLE},
        {"type": "sweep", "from": _MIDDLE - _PURLINS, "to": _MIDDLE, "amplitude": bow},
        {"type": "sweep", "from": _MIDDLE, "to": _MIDDLE + _PURLINS, "amplitude": -bow},
    ]
    pattern = [shape | {"flange": "top"} for shape in shapes]
    return bracing.example("roof-girder", {"imperfection.pattern": pattern, **overrides})


def path(model: bracing.Model) -> ShellPath:
    """Mesh the model, and follow the one imperfection that it spells out past the limit load."""
    shapes = model.imperfection.pattern
    if isinstance(shapes, str):
        raise ValueError("imperfection.pattern must be a list of shapes")
    mesh = shell_mesh(analyses(model), "default")
    estimate = Search(mesh.problem, Problem.direct_analysis).limit().ratio
    return follow(mesh, given_candidate(mesh.problem, shapes), estimate)


def comparisons(meshes: tuple[str, ...] = ("default",)) -> Iterator[Comparison]:
    for case, (published, straightness, scale) in _CASES.items():
        keys = {"imperfection.straightness": straightness, "residual_stress.scale": scale}
        ratios = {}
        for mesh in meshes:
            model = midspan(keys | dict(zip(_KEYS, _MESHES[mesh], strict=False)))
            result = bracing.check(model, ["appendix-1.3-shell"])[0]
            ratios[mesh] = result.load_ratio
            yield Comparison(f"Limit load, {case}, {mesh} mesh", published, ratios[mesh], LIMIT)
            if scale < 1:
                yield from _brace_forces(result, mesh)
        if "paper's" in ratios:
            name = f"{case}: default mesh beside the paper's"
            yield Comparison(name, ratios["paper's"], ratios["default"], MESH)


def _brace_forces(result: bracing.Result, mesh: str) -> Iterator[Comparison]:
    """As percentages of the paper's flange force. Its own shapes are not known."""
    for name, kind, published, arm in (
        ("diagonal", "torsional", 0.46, _HO),
        ("panel", "panel", 0.53, 1.0),
    ):
        force = max(brace.force for brace in result.braces if brace.type == kind) / arm
        share = 100 * force * _HO / _MOMENT
        yield Comparison(
            f"Largest {name} force at that limit, {mesh} mesh, %", published, share, None
        )


if __name__ == "__main__":
    from validation.__main__ import print_and_judge

    sys.exit(print_and_judge(__doc__, comparisons(tuple(_MESHES))))
