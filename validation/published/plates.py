"""Shells against closed forms: a strip bent in its plane, plate buckling coefficients (Timoshenko
and Gere, Theory of Elastic Stability, chapter 9), and a stocky beam against our beam elements."""

from collections.abc import Iterator
from math import pi

import numpy as np

from fem.solvers.buckling import lowest_modes
from validation.comparison import Comparison
from validation.models import ratio, span, uniform_moment
from validation.published.sheets import Sheet, along_edge

TOLERANCE = 0.01
BEAM_TOLERANCE = 0.03  # a web distorts, which beam theory leaves out
_E = 29_000.0
_POISSON = 0.3
_THIN = 1e-3  # of the width, since the coefficients ignore shear deformation


def comparisons() -> Iterator[Comparison]:
    yield from _strips()
    for case, published, sheet in (
        ("Square plate in compression", 4.0, _compressed(1.0, 16, 16)),
        ("Plate in bending, a/b = 2/3", 23.9, _compressed(2 / 3, 16, 24, far_edge=-1.0)),
        ("Square plate in shear", 9.34, _sheared(24)),
        ("Outstand, a/b = 50", 0.425, _compressed(50.0, 50, 4, outstand=True)),
    ):
        yield Comparison(f"{case}, {_mesh(sheet)}: k", published, _coefficient(sheet), TOLERANCE)
    yield from _beams()


def _rectangle(length: float, m: int, n: int) -> Sheet:
    return Sheet(lambda s, t: (length * s, t, 0.0), m, n)


def _mesh(sheet: Sheet) -> str:
    return "×".join(str(nodes - 1) for nodes in sheet.grid.shape)


def _strips() -> Iterator[Comparison]:
    """A cantilever of unit depth. Its root is free to contract."""
    L = 20.0
    t = 0.1
    EI = _E * t / 12
    GA = 5 / 6 * _E / (2 * (1 + _POISSON)) * t
    for case, freedom, forces, exact in (
        ("end moment", 0, [1.0, 0.0, -1.0], L**2 / (2 * EI)),
        ("end shear", 1, [0.25, 0.5, 0.25], L**3 / (3 * EI) + L / GA),
    ):
        sheet = _rectangle(L, 20, 2)
        sheet.held[..., 2:5] = sheet.held[0, :, 0] = sheet.held[0, 1, 1] = True
        sheet.loads[-1, :, freedom] = forces
        moved = sheet.model(t, (_E, _POISSON)).first_order()[0].displacements
        tip = moved.reshape(sheet.held.shape)[-1, 1, 1]
        yield Comparison(f"Strip in its plane, {_mesh(sheet)}, {case}: tip", exact, tip, TOLERANCE)


def _supported(length: float, m: int, n: int, outstand: bool = False) -> Sheet:
    """Simple supports, which keep each edge straight and leave the plate free in its plane."""
    sheet = _rectangle(length, m, n)
    sheet.held[[0, -1], :, 2:4] = True
    sheet.held[:, 0, [2, 4]] = True
    if not outstand:
        sheet.held[:, -1, [2, 4]] = True
    sheet.held[0, 0, :2] = sheet.held[-1, 0, 1] = True
    return sheet


def _compressed(
    length: float, m: int, n: int, far_edge: float = 1.0, outstand: bool = False
) -> Sheet:
    """The force on a unit of width runs from 1 at one edge to `far_edge` at the other."""
    sheet = _supported(length, m, n, outstand)
    line = np.linspace(1.0, far_edge, n + 1)
    forces = np.zeros(n + 1)
    forces[:-1] += (2 * line[:-1] + line[1:]) / (6 * n)
    forces[1:] += (line[:-1] + 2 * line[1:]) / (6 * n)
    sheet.loads[0, :, 0] = forces
    sheet.loads[-1, :, 0] = -forces
    return sheet


def _sheared(count: int) -> Sheet:
    sheet = _supported(1.0, count, count)
    forces = along_edge(count)
    sheet.loads[0, :, 1] = -forces
    sheet.loads[-1, :, 1] = forces
    sheet.loads[:, 0, 0] = -forces
    sheet.loads[:, -1, 0] = forces
    return sheet


def _coefficient(sheet: Sheet) -> float:
    unit = pi**2 * _E * _THIN**3 / (12 * (1 - _POISSON**2))
    _, elastic, geometric = sheet.model(_THIN, (_E, _POISSON)).first_order()
    return lowest_modes(elastic, geometric, 1, unit, 100 * unit).values[0] / unit


def _beams() -> Iterator[Comparison]:
    section = {"flanges": [8, 0.75], "web": [12, 0.5]}
    for case, load in (
        ("uniform moment", uniform_moment()),
        ("uniform load on the top flange", {"type": "uniform", "down": 0.1, "height": "top"}),
    ):
        model = span(300, section, load)
        beams = ratio(model)
        shells = ratio(model, "shell-buckling")
        yield Comparison(f"Stocky beam, {case}: load ratio", beams, shells, BEAM_TOLERANCE)
