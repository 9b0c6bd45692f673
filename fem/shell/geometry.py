"""What a shell element knows of its unloaded shape.

Its 18 measures of deformation are dot products, so no rigid rotation changes them. With g the
two tangents at the center, h the hourglass part of the positions, and d the nodes' normals:

    0-2    stretch: g1·g1/2, g2·g2/2, g1·g2        3, 4    in-plane bending: h·g1, h·g2
    5-7    curvature: g1·d,1 and so on             8, 9    the hourglass part of d, on g1 and g2
    10-13  shear along each edge                   14-17   drilling of each node against g

In-plane bending is an assumed strain, exact for a parallelogram. The plate is Katili's DKMQ: an
edge's shear is shared between a quadratic rotation and true shear, so that no thickness locks.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Integers
from fem.shell.plane_stress import POISSON, E

MEASURES = 18
CORNERS = np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])
POINTS = CORNERS / np.sqrt(3)
_SHEAR_FACTOR = 5 / 6
# Shares of G·t·area, on the mean drilling and on each node's own. Nodes rightly turn apart in
# in-plane bending, so the second is small: it adds about 0.1% there.
_MEAN_DRILLING = 0.1
_OWN_DRILLING = 1e-3


@dataclass(frozen=True)
class Shells:
    """Quadrilaterals, each with a row of `steel` as in `plane_stress`.

    `residual` is the stress from the first node toward the second, at each of the `POINTS`.
    `twisting` is more St. Venant stiffness GJ for each unit of width, which stays elastic.
    """

    nodes: Integers
    thickness: Floats
    steel: Floats
    residual: Floats
    twisting: Floats


class Geometry(NamedTuple):
    """By element. The maps give the strains at the four points from the measures named."""

    nodes: Integers
    corners: Floats  # from the first node
    axes: Floats  # rows; the last is the normal
    gradient: Floats  # the nodes' weights in g1, g2 and h
    spread: Floats  # second moments of the area, over the area
    weights: Floats
    stretch_map: Floats  # 3, 4
    curvature_map: Floats  # 8-13
    edge_stiffness: Floats  # 10-13
    drilling: Floats  # on the sum of 14-17, and on each
    initial: Floats  # the measures when unloaded
    thickness: Floats
    steel: Floats
    residual: Floats
    twisting: Floats


def geometry(shells: Shells, coordinates: Floats) -> Geometry:
    corners = coordinates[shells.nodes] - coordinates[shells.nodes[:, :1]]
    along, across = (CORNERS.T @ corners / 4).swapaxes(0, 1)
    first = _unit(along)
    normal = _unit(np.cross(along, across))
    axes = np.stack([first, np.cross(normal, first), normal], axis=1)
    flat = corners @ axes[:, :2].swapaxes(1, 2)

    places = np.vstack([POINTS, [0.0, 0.0]])
    rates = CORNERS.T * (1 + CORNERS.T[::-1] * places[:, ::-1, None]) / 4
    jacobian = (rates.reshape(10, 4) @ flat).reshape(-1, 5, 2, 2)
    (a, b), (c, d) = jacobian.transpose(2, 3, 0, 1)
    size = a * d - b * c
    if not (size > 0).all():
        raise ValueError("a shell element is folded over")
    inverse = np.stack([d, -b, -c, a], axis=-1).reshape(jacobian.shape) / size[..., None, None]
    weights = size[:, :4]
    area = 4 * size[:, 4]
    slopes = inverse[:, 4] @ rates[4]
    pattern = CORNERS.prod(axis=1)
    hourglass = (pattern - ((pattern @ flat)[:, None] @ slopes)[:, 0]) / 4
    spread = jacobian[:, 4].swapaxes(1, 2) @ jacobian[:, 4] / 3

    t = shells.thickness
    nu = shells.steel[:, POISSON]
    G = shells.steel[:, E] / (2 * (1 + nu))
    curvature, shear = _plate_maps(flat, inverse[:, :4], 2 * t**2 / (_SHEAR_FACTOR * (1 - nu)))
    shear = (shear * np.sqrt(weights)[..., None, None]).reshape(-1, 8, 4)
    initial = np.zeros((len(t), MEASURES))
    initial[:, :2] = 0.5
    initial[:, 10:14] = ((np.roll(corners, -1, axis=1) - corners) @ normal[..., None])[..., 0]
    parts = (
        corners,
        axes,
        np.concatenate([slopes, hourglass[:, None]], axis=1),
        spread,
        weights,
        _stretch_map(jacobian[:, 4], nu) * (size[:, 4:] / weights)[..., None, None],
        curvature,
        (_SHEAR_FACTOR * G * t)[:, None, None] * (shear.swapaxes(1, 2) @ shear),
        (G * t * area)[:, None] * [_MEAN_DRILLING / 16, _OWN_DRILLING / 4],
        initial,
        t,
        shells.steel,
        shells.residual,
        shells.twisting * area / 4,
    )
    nodes = np.ascontiguousarray(shells.nodes, np.int64)
    return Geometry(nodes, *(np.ascontiguousarray(part, float) for part in parts))


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _stretch_map(tangents: Floats, nu: Floats) -> Floats:
    """Each direction stretches in proportion to the other coordinate, free of lateral stress."""
    x = tangents[..., 0]
    y = tangents[..., 1]
    nu = nu[:, None]
    strain = np.stack([x * x - nu * y * y, y * y - nu * x * x, 2 * (1 + nu) * x * y], axis=1)
    strain = strain / ((x * x + y * y) ** 2)[:, None]
    return (strain[:, None] * POINTS[:, None, ::-1]) @ tangents[:, None]


def _plate_maps(flat: Floats, inverse: Floats, stockiness: Floats) -> tuple[Floats, Floats]:
    """The curvatures from measures 8 to 13, and the shear strains from 10 to 13."""
    edges = np.roll(flat, -1, axis=1) - flat
    squares = (edges**2).sum(axis=-1)
    sheared = stockiness[:, None] / (squares + stockiness[:, None])
    xi, eta = POINTS.T
    # Natural derivatives of the hourglass function, twice, and of each edge's bubble.
    by_xi = [eta, eta, -xi * (1 - eta), (1 - eta**2) / 2, -xi * (1 + eta), -(1 - eta**2) / 2]
    by_eta = [xi, xi, -(1 - xi**2) / 2, -eta * (1 + xi), (1 - xi**2) / 2, -eta * (1 - xi)]
    slope = inverse @ np.array([by_xi, by_eta]).transpose(2, 0, 1)
    bubbles = -1.5 * edges * ((1 - sheared) / squares)[..., None]
    turn = np.concatenate([np.broadcast_to(np.eye(2), (len(flat), 2, 2)), bubbles], axis=1)
    x = turn[:, None, :, 0]
    y = turn[:, None, :, 1]
    by_x = slope[:, :, 0]
    by_y = slope[:, :, 1]
    curvature = np.stack([by_x * x, by_y * y, by_y * x + by_x * y], axis=2)
    natural = np.array([[1 - eta, 0 * xi, -1 - eta, 0 * xi], [0 * xi, 1 + xi, 0 * xi, xi - 1]]) / 4
    return curvature, inverse @ natural.transpose(2, 0, 1) * sheared[:, None, None]
