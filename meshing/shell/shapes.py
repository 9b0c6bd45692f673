"""Shapes of a member's shells, as (node, XYZ): imperfections, and the section's share of a mode."""

from collections.abc import Collection
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from fem.arrays import UX, UY, UZ, Floats
from fem.interpolation import POINTS
from meshing.export.surface import Displacement
from meshing.member import Cuts
from meshing.shell.grid import Grid
from meshing.shell.measures import shares

_BLUR_REACH = 3.0  # half waves, each one standard deviation; the weights beyond are slight


def half_wave(cuts: Cuts) -> Floats:
    """About the length of one local buckle: a web's in bending, or else a flange's."""
    p = cuts.plates
    return np.maximum(0.6 * p.ho, 1.2 * np.maximum(p.bf_top, p.bf_bottom))


def from_strands(grid: Grid, points: Floats, strands: Floats) -> Floats:
    """A beam's imperfection, as `imperfections.strands` gives it at the beam's `points`."""
    element = np.searchsorted(points[1:, 0], grid.x)
    along = (grid.x - points[element, 0]) / np.ptp(points, axis=1)[element]
    weights = np.vander(along, len(POINTS)) @ np.linalg.inv(np.vander(POINTS))
    top, bottom, vertical = (strands[:, element] * weights).sum(axis=-1)[:, grid.ring]
    twist = (top - bottom) / grid.ho[grid.ring]
    y = vertical - grid.coordinates[:, 2] * twist
    return np.column_stack([0 * y, y, bottom + grid.rise * (top - bottom)])


def ripples(grid: Grid, diaphragms: Collection[int], flatness: float, tilt: float) -> Floats:
    """Waves in the web of h/`flatness`, and with them flange tips that move by bf/`tilt`.

    An odd number of half waves fills each panel between ends, diaphragms and stiffeners.
    """
    wave = np.zeros(len(grid.x))
    phase = _phase(grid)
    p = grid.cuts.plates
    for a, b in pairwise(sorted({0, len(grid.x) - 1, *diaphragms, *grid.ribbed})):
        if waves := phase[b] - phase[a]:
            count = 2 * max(round((waves - 1) / 2), 0) + 1
            angle = np.pi * count * (phase[a : b + 1] - phase[a]) / waves
            wave[a : b + 1] = min(waves, 1.0) * np.sin(angle)
    lateral = (wave * grid.on_rings(p.h))[grid.ring] / flatness * np.sin(np.pi * grid.rise)
    turn = 2 / tilt * wave[grid.ring] * np.cos(np.pi * grid.rise)
    return np.column_stack([0 * turn, -grid.coordinates[:, 2] * turn, lateral])


def undistorted(grid: Grid) -> sparse.csr_array:
    """The matrix that makes each cross section rigid in its own plane, on its two junctions."""
    nodes = np.arange(len(grid.ring))
    ring = grid.ring
    bottom = grid.web[ring, 0]
    top = grid.web[ring, -1]
    lever = grid.coordinates[:, 2] / grid.ho[ring]
    terms = [
        (UX, nodes, UX, 1.0 + 0 * lever),
        (UZ, bottom, UZ, 1 - grid.rise),
        (UZ, top, UZ, grid.rise),
        (UY, bottom, UY, 1 - grid.rise),
        (UY, top, UY, grid.rise),
        (UY, bottom, UZ, lever),
        (UY, top, UZ, -lever),
    ]
    rows = np.concatenate([6 * nodes + axis for axis, *_ in terms])
    columns = np.concatenate([6 * source + axis for _, source, axis, _ in terms])
    weights = np.concatenate([term[3] for term in terms])
    return sparse.csr_array((weights, (rows, columns)), shape=(6 * len(nodes),) * 2)


def without_local_waves(grid: Grid) -> LinearOperator:
    """The sections' movement as wholes, and of their distortion only what varies slowly."""
    phase = _phase(grid)
    size = 6 * len(grid.ring)
    first = np.searchsorted(phase, phase - _BLUR_REACH)
    last = np.searchsorted(phase, phase + _BLUR_REACH)
    rows = np.repeat(np.arange(len(phase)), last - first)
    columns = np.concatenate([np.arange(a, b) for a, b in zip(first, last, strict=True)])
    weights = np.exp(-((phase[rows] - phase[columns]) ** 2) / 2) * np.gradient(phase)[columns]
    blur = sparse.csr_array((weights / np.bincount(rows, weights)[rows], (rows, columns)))
    rigid = undistorted(grid)
    ringed = 6 * (grid.bottom.max() + 1)

    def blurred(matrix: sparse.csr_array, x: Floats) -> Floats:
        return np.append(matrix @ x[:ringed].reshape(len(phase), -1), np.zeros(size - ringed))

    def filtered(x: Floats) -> Floats:
        whole = rigid @ x
        return whole + blurred(blur, x - whole)

    def transposed(x: Floats) -> Floats:
        slow = blurred(blur.T, x)
        return slow + rigid.T @ (x - slow)

    return LinearOperator((size, size), matvec=filtered, rmatvec=transposed, dtype=float)


def _phase(grid: Grid) -> Floats:
    """The number of local half waves up to each ring."""
    steps = np.zeros(len(grid.x))
    steps[grid.bays + 1] = np.diff(grid.ends)[:, 0] / half_wave(grid.cuts).mean(axis=1)
    return np.cumsum(steps)


def section_movements(grid: Grid, shape: Floats) -> Displacement:
    """The seven movements of each ring, from those of its flanges."""
    rise = grid.rise_of("shear-center")
    z = grid.coordinates[:, 2]
    bottom = shape[grid.web[:, 0]]
    top = shape[grid.web[:, -1]]
    center = bottom + rise[:, None] * (top - bottom)
    below, above = (
        (shape[nodes[:, -1], UX] - shape[nodes[:, 0], UX]) / np.ptp(z[nodes], axis=1)
        for nodes in (grid.bottom, grid.top)
    )
    return Displacement(
        center[:, UX],
        shape[grid.web, UY] @ shares(grid.web.shape[1]),
        center[:, UZ],
        (top - bottom)[:, UZ] / grid.ho,
        (bottom - top)[:, UX] / grid.ho,
        below + rise * (above - below),
        (below - above) / grid.ho,
    )
