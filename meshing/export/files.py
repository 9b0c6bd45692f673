"""Quadrilaterals and their fields in the formats of ParaView and gmsh, through meshio."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Integers

SUFFIXES = (".vtu", ".xdmf", ".msh")


class FieldMesh(NamedTuple):
    """`part` is each quadrilateral's index in `parts`."""

    points: Floats
    quads: Integers
    part: Integers
    parts: tuple[str, ...]
    by_point: dict[str, Floats]
    by_quad: dict[str, Floats]


def encoded(mesh: FieldMesh, suffix: str) -> bytes:
    """One self-contained file. The parts are gmsh's physical groups."""
    import meshio

    numbers = mesh.part.astype(np.int32) + 1
    cells = {name: [np.asarray(values, float)] for name, values in mesh.by_quad.items()}
    options: dict[str, object] = {"file_format": suffix[1:]}
    tags = ["part"]
    groups = {}
    if suffix == ".xdmf":
        options["data_format"] = "XML"
    if suffix == ".msh":
        options = {"file_format": "gmsh22"}
        tags = ["gmsh:physical", "gmsh:geometrical"]
        groups = {mesh.parts[number - 1]: np.array([number, 2]) for number in np.unique(numbers)}
    whole = meshio.Mesh(
        np.asarray(mesh.points, float),
        [("quad", mesh.quads)],
        point_data={name: np.asarray(values, float) for name, values in mesh.by_point.items()},
        cell_data=cells | {tag: [numbers] for tag in tags},
        field_data=groups,
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"mesh{suffix}")
        whole.write(path, **options)
        return path.read_bytes()
