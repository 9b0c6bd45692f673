"""The roof girder as shells, with one imperfection at midspan (Jeong and others, 2016)."""

from collections.abc import Mapping
from typing import Any

import bracing
from bracing.methods import inba
from bracing.methods.appendix_1_3_shell import shell_mesh
from bracing.methods.given_shapes import given_candidate
from bracing.methods.inelastic_search import Search
from bracing.methods.problem import Meshes
from bracing.methods.shell_paths import ShellPath, follow

_MIDDLE, _PURLINS = 420, 60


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
    mesh = shell_mesh(Meshes(model), "default")
    estimate = Search(mesh.problem, inba.forces).limit().ratio
    return follow(mesh, given_candidate(mesh.problem, shapes), estimate)
