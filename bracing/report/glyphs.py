"""Supports, braces and loads as solids for the 3D view."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyvista as pv

from bracing.report.drawing import BRACE, LOAD, SUPPORT, TWIST, Drawing
from bracing.structure.line import PlacedBrace
from fem.arrays import Floats
from meshing.attachments import LineLoad, Load

_X, _Y, _Z = np.eye(3)


def glyphs(drawing: Drawing) -> Iterator[tuple[str, str, Any]]:
    """Each kind of thing that the model has, with its color and its solids as one mesh."""
    braces = drawing.structure.braces
    kinds = [
        ("supports", SUPPORT, _supports(drawing)),
        (
            "lateral braces",
            BRACE,
            (s for b in braces if not b.entry.torsional for s in _lateral(drawing, b)),
        ),
        (
            "torsional braces",
            TWIST,
            (s for b in braces if b.entry.torsional for s in _torsional(drawing, b)),
        ),
        ("loads", LOAD, (solid for load in drawing.loads for solid in _load(drawing, load))),
    ]
    for name, color, solids in kinds:
        if found := list(solids):
            yield name, color, pv.merge(found, merge_points=False)


def _point(drawing: Drawing, x: float, height: str | float) -> Floats:
    return np.array([x, drawing.level(x, height), 0.0])


def _rod(points: Floats | Sequence[Floats], radius: float) -> Any:
    return pv.lines_from_points(np.array(points)).tube(radius=radius, n_sides=8)


def arrow(at: Floats, direction: Floats, size: float, outside: Floats) -> Any:
    """An arrow that ends or starts at the point, whichever keeps it on the `outside`."""
    start = at if direction @ outside > 0 else at - size * direction
    shape = {"tip_length": 0.3, "tip_radius": 0.085, "shaft_radius": 0.028}
    return pv.Arrow(start=start, direction=direction, scale=float(size), **shape)


def _cone(center: Floats, direction: Floats, height: float, radius: float) -> Any:
    return pv.Cone(center=center, direction=direction, height=height, radius=radius, resolution=16)


def _arc(center: Floats, first: Floats, second: Floats, radius: float, turns: float) -> Floats:
    angle = np.linspace(-np.pi * turns, np.pi * turns, 33)[:, None]
    return center + radius * (np.cos(angle) * first + np.sin(angle) * second)


def _supports(drawing: Drawing) -> Iterator[Any]:
    for x, movements in drawing.supports.items():
        top = _point(drawing, x, "top-face")
        bottom = _point(drawing, x, "bottom-face")
        size = drawing.depth
        width = float(drawing.cuts.plates.bf_top.max())
        if "major-rotation" in movements:
            wall = {"x_length": 0.05 * size, "y_length": 1.4 * size, "z_length": width + 0.4 * size}
            yield pv.Cube(center=(top + bottom) / 2, **wall).triangulate()
            continue
        if "vertical" in movements:
            yield _cone(bottom - 0.2 * size * _Y, _Y, 0.4 * size, 0.22 * size)
        for side in (-1, 1) if movements & {"lateral", "twist"} else ():
            beside = side * (width / 2 + 0.04 * size) * _Z
            yield _rod(
                [bottom + beside - 0.1 * size * _Y, top + beside + 0.1 * size * _Y], 0.025 * size
            )


def _along(drawing: Drawing, brace: PlacedBrace) -> Floats:
    if not brace.entry.continuous:
        return np.array(brace.at)
    share = (brace.at[1] - brace.at[0]) / drawing.structure.line.geometry.length
    return np.linspace(brace.at[0], brace.at[1], 2 + round(40 * share))


def _lateral(drawing: Drawing, brace: PlacedBrace) -> Iterator[Any]:
    """Struts on the side where they show. A panel joins their far ends and has a diagonal."""
    near = [_point(drawing, x, brace.holder.height) for x in _along(drawing, brace)]
    side = -_Z if near[0][1] > drawing.level(brace.at[0], "top") - 0.2 * drawing.depth else _Z
    far = [point + 1.1 * drawing.depth * side for point in near]
    radius = 0.016 * drawing.depth
    yield from (_rod([a, b], radius) for a, b in zip(near, far, strict=True))
    if len(far) == 1:
        yield pv.Sphere(radius=4 * radius, center=far[0], theta_resolution=12, phi_resolution=12)
    else:
        yield _rod(far, radius)
    if brace.entry.type == "panel":
        yield _rod([near[0], far[1]], radius / 2)


def _torsional(drawing: Drawing, brace: PlacedBrace) -> Iterator[Any]:
    for x in _along(drawing, brace):
        top = _point(drawing, x, "top")
        bottom = _point(drawing, x, "bottom")
        ring = _arc((top + bottom) / 2, _Y, _Z, 0.68 * (top - bottom)[1], 1.0)
        yield _rod(ring, (0.008 if brace.entry.continuous else 0.02) * drawing.depth)


def _load(drawing: Drawing, load: Load) -> Iterator[Any]:
    size = drawing.depth
    if isinstance(load, LineLoad):
        for x, value in zip(*drawing.samples(load), strict=True):
            if (share := abs(value) / drawing.heaviest) > 0.1:
                at = _point(drawing, x, load.height)
                yield arrow(at, np.sign(value) * _Y, 0.55 * size * share, _Y)
        return
    at = _point(drawing, load.at, load.height)
    sense = np.sign(load.value)
    outward = _X if load.at > drawing.structure.line.geometry.length / 2 else -_X
    forces = {"vertical": (_Y, _Y), "lateral": (_Z, _Z), "axial": (_X, outward)}
    if load.movement in forces:
        axis, outside = forces[load.movement]
        yield arrow(at, sense * axis, (1.3 if load.movement == "axial" else 0.85) * size, outside)
        return
    first, axis = (_Z, _X) if load.movement == "twist" else (outward, _Z)
    arc = _arc(at, first, sense * np.cross(axis, first), 0.65 * size, 0.36)
    yield _rod(arc, 0.022 * size)
    yield _cone(arc[-1], arc[-1] - arc[-2], 0.25 * size, 0.075 * size)
