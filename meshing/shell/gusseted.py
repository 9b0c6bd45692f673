"""A member's shells with gussets on its flanges, in the plane of the web."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Integers
from meshing.shell.grid import Grid
from meshing.shell.gusset import plate_mesh
from meshing.stations import nearest

_GROWTH = 0.2  # of the distance from a gusset, added to an element's length


class GussetOutline(NamedTuple):
    """`face` is the flange's level, and `reach` runs from it to the far edge, up or down."""

    ends: tuple[float, float]
    face: float
    reach: float
    lines: Floats


class Attached(NamedTuple):
    """One gusset's numbers. Its `strip` of elements crosses the flange's outer half, bay by bay."""

    nodes: Integers
    elements: Integers
    strip: Integers
    rings: Integers
    edge: Integers
    lines: list[Integers]


def graded(
    fixed: Floats, gussets: Sequence[tuple[float, float]], size: float, longest: float
) -> Floats:
    """Rings about `size` apart along the gussets, half that at their ends, and wider outside.

    Every second ring is halfway between its neighbors, as `plate_mesh` needs.
    """
    ends = np.array(gussets)
    coarse = [fixed[:1]]
    for start, end in pairwise(fixed):
        x = np.linspace(start, end, 801)
        outside = np.maximum(ends[:, :1] - x, x - ends[:, 1:]).min(axis=0)
        near_end = size / 2 + _GROWTH * abs(ends.reshape(-1, 1) - x).min(axis=0)
        wanted = np.minimum(near_end, np.where(outside > 0, max(longest, size), size))
        count = np.append(0, np.cumsum(np.diff(x) / (wanted[1:] + wanted[:-1])))
        steps = np.linspace(0, count[-1], int(np.ceil(count[-1] - 1e-6)) + 1)
        coarse.append(np.interp(steps[1:], count, x) if len(steps) > 1 else x[-1:])
    x = np.concatenate(coarse)
    return np.interp(np.arange(2 * len(x) - 1) / 2, np.arange(len(x)), x)


def attach(
    grid: Grid, outlines: Sequence[GussetOutline], size: float
) -> tuple[Floats, Integers, list[Attached]]:
    """All the nodes and elements, the member's first."""
    coordinates = grid.coordinates
    quads = grid.quads
    gussets = []
    for outline in outlines:
        first, last = 2 * nearest(grid.x[::2], outline.ends)
        rings = np.arange(first, last + 1)
        sense = np.sign(outline.reach)
        lines = (outline.lines - [0, outline.face]) * [1, sense]
        plate = plate_mesh(grid.x[rings[::2]], abs(outline.reach), lines, size)
        points = plate.points * [1, sense] + [0, outline.face]
        points[plate.edge, 0] = grid.x[rings]
        nodes = len(coordinates) + np.arange(len(points))
        edge = nodes[plate.edge]
        junction = grid.web[rings, -1 if sense > 0 else 0]
        strip = np.column_stack([junction[:-1], junction[1:], edge[1:], edge[:-1]])
        numbers = len(quads) + np.arange(len(strip) + len(plate.quads))
        parts = (numbers[len(strip) :], numbers[: len(strip)], rings, edge)
        gussets.append(Attached(nodes, *parts, [nodes[line] for line in plate.lines]))
        coordinates = np.vstack([coordinates, np.pad(points, ((0, 0), (0, 1)))])
        quads = np.vstack([quads, strip, nodes[plate.quads]])
    return coordinates, quads, gussets
