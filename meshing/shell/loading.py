"""Point and line loads as dead forces on a member's nodes."""

from collections.abc import Iterator, Sequence

import numpy as np

from fem.arrays import UY, Floats
from meshing.attachments import LineLoad, Load, PointLoad, centered
from meshing.shell.measures import Measure, Sections, on


def nodal_loads(sections: Sections, loads: Sequence[Load]) -> Floats:
    forces = np.zeros(6 * len(sections.grid.coordinates))
    for load in loads:
        parts = _point(sections, load) if isinstance(load, PointLoad) else _line(sections, load)
        for value, measure in parts:
            np.add.at(forces, measure.freedoms, value * measure.weights)
    return forces


def _point(sections: Sections, load: PointLoad) -> Iterator[tuple[float, Measure]]:
    grid = sections.grid
    ring = grid.ring_at(load.at)
    rise = grid.rise_of(load.height)
    bears = load.bearing is not None and grid.member.flange_at(load.at, load.height)
    if bears and load.movement == "vertical":
        yield load.value, sections.bearing(load.at, centered(load, grid.member.length), load.height)
    elif load.movement == "lateral":
        yield load.value, sections.lateral(ring, rise[ring], spread=True)
    elif load.movement == "twist":
        for side in (0.0, 1.0):
            yield load.value * (2 * side - 1) / grid.ho[ring], sections.lateral(ring, side, True)
    else:
        yield load.value, sections.movement(load.movement, ring, rise[ring])


def _line(sections: Sections, load: LineLoad) -> Iterator[tuple[float, Measure]]:
    """On its flange; or on the two by the lever rule, so that it acts at its height."""
    grid = sections.grid
    covered = np.clip(grid.ends, load.start, load.end)
    gauss = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
    x = covered[:, :1] + np.diff(covered) * gauss
    forces = np.interp(x, [load.start, load.end], load.values) * np.diff(covered) / 2
    if load.by_area:
        forces *= grid.cuts.section.A.mean(axis=1, keepdims=True)
    along = (x - grid.ends[:, :1]) / np.diff(grid.ends)
    rise = grid.rise_of(load.height)
    if flange := grid.member.flange_at(load.start, load.height):
        rise = np.full(len(rise), 1.0 * (flange > 0))
    for rings, share in ((grid.bays, 1 - along), (grid.bays + 1, along)):
        at_rings = (forces * share).sum(axis=1)
        yield 1.0, on(grid.web[rings, -1], UY, at_rings * rise[rings])
        yield 1.0, on(grid.web[rings, 0], UY, at_rings * (1 - rise[rings]))
        if flange:
            by_ring = np.bincount(rings, at_rings, len(rise)).astype(float)
            yield 1.0, sections.arm(by_ring, load.height, flange)
