"""Residual stress patterns for I-sections: tension is positive, as a share of Fy."""

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats

Points = tuple[tuple[float, float], ...]


class Pattern(NamedTuple):
    """(position, stress), linear between and level beyond.

    Positions run from 0 to 0.5: across bf from a flange's center, and down h from a flange.
    """

    flange: Points
    web: Points


def named_pattern(name: str, d: float, bf: float, flange_area: float, web_area: float) -> Pattern:
    if name == "lehigh":
        tension = 0.3 * flange_area / (flange_area + web_area)
        return Pattern(((0, tension), (0.5, -0.3)), ((0, tension),))
    if name == "eccs-rolled":
        peak = 0.5 if d / bf <= 1.2 else 0.3
        return Pattern(((0, peak), (0.5, -peak)), ((0, peak), (0.5, -peak)))
    if name == "eccs-welded":
        return Pattern(((0.075, 1), (0.125, -0.25)), ((0.075, 1), (0.125, -0.25)))
    if name == "prawel":
        return Pattern(((1 / 12, 0.5), (1 / 6, -0.1), (0.5, -0.25)), ((0.05, 1), (0.1, -0.176)))
    raise ValueError(name)


def strip_means(points: Points, edges: Floats) -> Floats:
    """The exact mean stress between each two `edges`, so that any mesh carries the same force."""
    positions, stresses = np.array(points, float).T
    grid = np.union1d(edges, positions)
    values = np.interp(grid, positions, stresses)
    running = np.concatenate([[0], np.cumsum(np.diff(grid) * (values[1:] + values[:-1]) / 2)])
    return np.diff(np.interp(edges, grid, running)) / np.diff(edges)


def web_share(stress: Floats, E: float, h: Floats, tw: Floats) -> Floats:
    """The share of a web's stresses (the last axis) that would not buckle it, simply supported."""
    buckling = 4 * np.pi**2 * E / (12 * (1 - 0.3**2) * (h / tw) ** 2)
    return np.minimum(buckling / np.maximum(-stress.min(axis=-1), 1e-30), 1.0)


def balanced(stress: Floats, y: Floats, area: Floats, limit: Floats) -> Floats:
    """The stresses less a linear field that has their force and moment; fibers are the last axis.

    Fibers near their yield stress, `limit`, take little of the correction.
    """
    room = np.maximum(1 - abs(stress) / limit, 1e-9) * area
    rise = y - (room * y).sum(-1, keepdims=True) / room.sum(-1, keepdims=True)
    for shape in (np.ones_like(y), rise):
        excess = (stress * area * shape).sum(-1, keepdims=True)
        inertia = (room * shape**2).sum(-1, keepdims=True)
        stress = stress - excess * shape * room / np.where(area > 0, area, 1) / inertia
    return stress
