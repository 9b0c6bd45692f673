"""Shells, springs and restraints as the model cards of an Abaqus-style deck for CalculiX.

Nodes and elements count from 1. Each spring acts on a spare node that an equation moves.
"""

import textwrap
from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np
from scipy import sparse

from fem.arrays import Floats, Integers
from fem.shell.geometry import Shells, geometry
from fem.shell.plane_stress import CURVE, FY, POISSON, E, flow_stress
from fem.shell.structure import ShellStructure, Ties

Lines: TypeAlias = Iterator[str]

_ROUNDING = 1e-11  # of an equation's largest term
_LEVER = 1e6
_FAR = 1.0  # a plastic strain that no run reaches
# The shell's point under each of the eight of the brick that CalculiX makes of it.
_BRICK_POINTS = (0, 1, 3, 2, 0, 1, 3, 2)


def comment(text: str) -> Lines:
    """Any text as comment lines of printable ASCII, so that none of it can be read as a card."""
    plain = "".join(map(_ascii, text))
    return (f"** {line}" for line in textwrap.wrap(" ".join(plain.split()), 97))


def fields(*values: float) -> str:
    """CalculiX reads only the first 20 characters of a number."""
    return ", ".join(f"{value:.12g}" for value in values)


def model(structure: ShellStructure, shells: Shells, coordinates: Floats, buckling: bool) -> Lines:
    """Everything that comes before the steps."""
    yield "*NODE, NSET=NALL"
    yield from (fields(node, *place) for node, place in enumerate(coordinates.tolist(), 1))
    yield "*ELEMENT, TYPE=S4, ELSET=SHELLS"
    yield from (fields(e, *nodes) for e, nodes in enumerate((shells.nodes + 1).tolist(), 1))
    yield from _sections(shells)
    yield from _restraints(structure)
    springs = all_springs(structure, shells, coordinates)
    node = len(coordinates) + 1
    element = len(shells.nodes) + 1
    if len(springs.stiffness) and buckling:
        yield from _solid_springs(springs, node, element, float(shells.thickness.min()))
    elif len(springs.stiffness):
        yield from _springs(springs, node, element)
    yield from _residual_strains(shells, coordinates)


def all_springs(structure: ShellStructure, shells: Shells, coordinates: Floats) -> Ties:
    """The springs that can move, on the free freedoms, with those for the added twisting."""
    parts = (structure.springs, _twisting_springs(shells, coordinates))
    rows = sparse.vstack([part.rows for part in parts], format="csr") @ structure.basis
    stiffness = np.concatenate([part.stiffness for part in parts])
    acting = np.flatnonzero(stiffness * abs(rows).sum(axis=1))
    return Ties(rows[acting], stiffness[acting])


def terms(rows: sparse.csr_array, row: int) -> list[tuple[int, float]]:
    """A row's freedoms and weights, without those that are only rounding error."""
    entries = slice(rows.indptr[row], rows.indptr[row + 1])
    freedoms = rows.indices[entries]
    weights = rows.data[entries]
    kept = abs(weights) > _ROUNDING * abs(weights).max(initial=0.0)
    return sorted(zip(freedoms[kept].tolist(), weights[kept].tolist(), strict=True))


def bound_freedoms(structure: ShellStructure) -> list[int]:
    return np.setdiff1d(np.arange(structure.size), structure.elimination.free).tolist()


def alike(values: Floats) -> Iterator[tuple[Floats, Integers]]:
    """Each distinct row, to six digits, and where it occurs."""
    distinct, where = np.unique(values, axis=0, return_inverse=True)
    rounded = [[float(f"{value:.6g}") for value in row] for row in distinct]
    rows, merged = np.unique(rounded, axis=0, return_inverse=True)
    groups = merged.ravel()[where.ravel()]
    return ((row, np.flatnonzero(groups == index)) for index, row in enumerate(rows))


def freedom(index: int) -> tuple[int, int]:
    """The node and the direction."""
    return index // 6 + 1, index % 6 + 1


def _ascii(character: str) -> str:
    if not character.isprintable():
        return " "
    return character if character.isascii() else "?"


def _listed(numbers: Iterable[int]) -> Lines:
    every = list(numbers)
    return (fields(*every[start : start + 10]) for start in range(0, len(every), 10))


def _sections(shells: Shells) -> Lines:
    groups = alike(np.column_stack([shells.steel, shells.thickness]))
    for number, (row, elements) in enumerate(groups, 1):
        yield f"*ELSET, ELSET=PLATE{number}"
        yield from _listed(elements + 1)
        yield from (f"*MATERIAL, NAME=STEEL{number}", "*ELASTIC", fields(row[E], row[POISSON]))
        if np.isfinite(row[FY]):
            yield "*PLASTIC"
            yield from (fields(*point) for point in _flow_curve(row[:-1]))
        yield f"*SHELL SECTION, ELSET=PLATE{number}, MATERIAL=STEEL{number}"
        yield fields(row[-1])


def _flow_curve(steel: Floats) -> list[tuple[float, float]]:
    """The yield stress and the plastic strain at each corner of the curve."""
    strains = set((steel[CURVE::2] * steel[FY] / steel[E]).tolist())
    strains.add(max(strains) + _FAR)
    return [(flow_stress(steel, strain)[0], strain) for strain in sorted(strains)]


def _equation(every: list[tuple[int, float]]) -> Lines:
    """The first term's freedom is the dependent one."""
    yield from ("*EQUATION", str(len(every)))
    for start in range(0, len(every), 3):
        yield ", ".join(fields(*freedom(i), weight) for i, weight in every[start : start + 3])


def _restraints(structure: ShellStructure) -> Lines:
    """The elimination leaves each bound freedom in terms of free ones only."""
    bound = {index: terms(structure.basis, index) for index in bound_freedoms(structure)}
    yield from comment("Supports, rigid braces, and sections kept plane or in shape")
    if fixed := [index for index, others in bound.items() if not others]:
        yield "*BOUNDARY"
        yield from (fields(node, axis, axis) for node, axis in map(freedom, fixed))
    for index, others in bound.items():
        if others:
            yield from _equation([(index, -1.0), *others])


def _twisting_springs(shells: Shells, coordinates: Floats) -> Ties:
    """A plate's twist is four times the hourglass part of its deflection, over its area."""
    shape = geometry(shells, coordinates)
    elements = np.flatnonzero(shells.twisting)
    weights = shape.gradient[elements, 2, :, None] * shape.axes[elements, None, 2]
    freedoms = 6 * shells.nodes[elements, :, None] + np.arange(3)
    entries = (weights.ravel(), freedoms.ravel(), 12 * np.arange(len(elements) + 1))
    rows = sparse.csr_array(entries, shape=(len(elements), 6 * len(coordinates)))
    return Ties(rows, 16 * shells.twisting[elements] / shape.weights[elements].sum(axis=1))


def _spare_nodes(springs: Ties, first: int, place: float, lever: float) -> Lines:
    """Each moves along X by its spring's stretch over `lever`."""
    nodes = range(first, first + len(springs.stiffness))
    yield from comment("Springs: flexible supports and braces, then the J that the plates lack")
    yield "*NODE, NSET=SPARE"
    yield from (fields(node, place, 0, 0) for node in nodes)
    yield from ("*BOUNDARY", "SPARE, 2, 3")
    for row, node in enumerate(nodes):
        yield from _equation([(6 * (node - 1), -lever), *terms(springs.rows, row)])


def _springs(springs: Ties, node: int, element: int) -> Lines:
    yield from _spare_nodes(springs, node, 0.0, 1.0)
    for number, (stiffness, indices) in enumerate(alike(springs.stiffness[:, None]), 1):
        yield f"*ELEMENT, TYPE=SPRING1, ELSET=SPRING{number}"
        yield from (fields(element + index, node + index) for index in indices)
        # Without a decimal point the stiffness would be taken for a direction.
        yield from (f"*SPRING, ELSET=SPRING{number}", "1", f"{stiffness[0]:.6e}")


def _solid_springs(springs: Ties, node: int, element: int, size: float) -> Lines:
    """The apex of a right tetrahedron on a fixed base has the stiffness E·size/6."""
    yield from _spare_nodes(springs, node, size, _LEVER)
    yield from comment(
        "CalculiX 2.20 counts a spring element twice in *BUCKLE, so each spring is a small "
        "tetrahedron at the origin, on a lever that keeps its strain negligible"
    )
    base = range(node + len(springs.stiffness), node + len(springs.stiffness) + 3)
    yield "*NODE, NSET=BASE"
    yield from (fields(n, *at) for n, at in zip(base, np.diag([0, size, size]), strict=True))
    yield from ("*BOUNDARY", "BASE, 1, 3")
    for number, (stiffness, indices) in enumerate(alike(springs.stiffness[:, None]), 1):
        yield f"*ELEMENT, TYPE=C3D4, ELSET=SPRING{number}"
        yield from (fields(element + index, *base, node + index) for index in indices)
        yield from (f"*MATERIAL, NAME=SPRING{number}", "*ELASTIC")
        yield fields(6 * stiffness[0] * _LEVER**2 / size, 0)
        yield f"*SOLID SECTION, ELSET=SPRING{number}, MATERIAL=SPRING{number}"


def _residual_strains(shells: Shells, coordinates: Floats) -> Lines:
    """The strains that, being prevented, leave the residual stresses."""
    if not shells.residual.any():
        return
    along = geometry(shells, coordinates).axes[:, 0]
    i = [0, 1, 2, 0, 0, 1]
    j = [0, 1, 2, 1, 2, 2]
    nu = shells.steel[:, [POISSON]]
    unit = (nu * np.equal(i, j) - (1 + nu) * along[:, i] * along[:, j]) / shells.steel[:, [E]]
    yield from comment("Residual stresses, as the plastic strains that cause them")
    yield "*INITIAL CONDITIONS, TYPE=PLASTIC STRAIN"
    for e in np.flatnonzero(shells.residual.any(axis=1)):
        strains = np.outer(shells.residual[e], unit[e]).round(10) + 0.0
        texts = [fields(*row) for row in strains.tolist()]
        yield from (f"{e + 1}, {n}, {texts[point]}" for n, point in enumerate(_BRICK_POINTS, 1))
