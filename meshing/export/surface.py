"""The outer surface of a member, swept along a displaced shape, for pictures."""

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Integers
from meshing.member import Cuts

CORNERS = 12
FLANGE_TIPS = ([0, 1, 10, 11], [4, 5, 6, 7])  # the corners of the top flange, and of the bottom one


class Displacement(NamedTuple):
    """The shear center's movements at each station, in the order of `MOVEMENTS`."""

    axial: Floats
    vertical: Floats
    lateral: Floats
    twist: Floats
    major_rotation: Floats
    minor_rotation: Floats
    warping: Floats


def outline(x: Floats, cuts: Cuts, web_rows: int = 1) -> Floats:
    """The corners of the I at each position, as (station, corner, XYZ), clockwise from the top.

    The points that cut each face of the web into rows come after them.
    """
    p = cuts.plates
    top = cuts.level("top-face")
    bottom = cuts.level("bottom-face")
    under = top - p.tf_top
    over = bottom + p.tf_bottom
    y = np.stack([top, under, under, over, over, bottom], axis=-1).reshape(-1, 6)
    widths = [p.bf_top, p.bf_top, p.tw, p.tw, p.bf_bottom, p.bf_bottom]
    z = np.stack(widths, axis=-1).reshape(-1, 6) / 2
    y = np.hstack([y, y[:, ::-1]])
    z = np.hstack([z, -z[:, ::-1]])
    inner = y[:, 2:3] + (y[:, 3:4] - y[:, 2:3]) * np.arange(1, web_rows) / web_rows
    y = np.hstack([y, inner, inner[:, ::-1]])
    z = np.hstack([z, z[:, 2:3] + 0 * inner, 0 * inner - z[:, 2:3]])
    return np.stack([np.broadcast_to(x.reshape(-1, 1), y.shape), y, z], axis=-1)


def displaced(points: Floats, shear_center: Floats, move: Displacement) -> Floats:
    """The points, with each section turned rigidly and its flanges warped."""
    u, v, w, twist, major, minor, rate = (values[:, None] for values in move)
    center = shear_center.reshape(-1, 1)
    x = points[..., 0]
    y = points[..., 1] - center
    z = points[..., 2]
    return np.stack(
        [
            x + u - y * major + z * (minor - y * rate),
            center + v + y * np.cos(twist) - z * np.sin(twist),
            w + y * np.sin(twist) + z * np.cos(twist),
        ],
        axis=-1,
    )


def quadrilaterals(stations: int, web_rows: int = 1) -> Integers:
    """Faces between neighboring stations, and the three plates' end faces."""
    near, far = CORNERS + np.arange(2 * (web_rows - 1)).reshape(2, -1)
    corner = np.array([0, 1, 2, *near, 3, 4, 5, 6, 7, 8, *far, 9, 10, 11])
    count = len(corner)
    following = np.roll(corner, -1)
    ring = np.column_stack([corner, following, following + count, corner + count])
    sides = ring + count * np.arange(stations - 1)[:, None, None]
    down, up = [2, *near, 3], [9, *far[::-1], 8]
    web = np.column_stack([down[:-1], down[1:], up[1:], up[:-1]])
    end = np.vstack([FLANGE_TIPS[0], web, FLANGE_TIPS[1]])
    return np.vstack([sides.reshape(-1, 4), end, end + count * (stations - 1)])


def by_face(plates: Floats, web_rows: int = 1) -> Floats:
    """A value for each of `quadrilaterals`, from (top flange, web or bottom flange; station)."""
    between = (plates[:, :-1] + plates[:, 1:]).T / 2
    web = [1] * web_rows
    around = between[:, [0, 0, *web, 2, 2, 2, 2, 2, *web, 0, 0, 0]]
    return np.concatenate([around.ravel(), *plates[[0, *web, 2]].T[[0, -1]]])
