"""A cross section's movements as weighted sums of nodal translations.

A force on such a sum is spread as the member would carry it, and holding one restrains nothing
else. The nodes lie at their true heights, so the sums need no second-order part.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.arrays import UX, UY, UZ, Floats, Integers
from meshing.attachments import Movement, bearing_ends
from meshing.member import Height
from meshing.shell.grid import Grid


class Measure(NamedTuple):
    freedoms: Integers
    weights: Floats


def on(nodes: Integers | Sequence[int], axis: int, weights: Floats | Sequence[float]) -> Measure:
    return Measure(6 * np.asarray(nodes) + axis, np.asarray(weights, float))


def mixed(*terms: tuple[float, Measure]) -> Measure:
    return Measure(
        np.concatenate([measure.freedoms for _, measure in terms]),
        np.concatenate([factor * measure.weights for factor, measure in terms]),
    )


def as_rows(measures: Sequence[Measure], size: int) -> sparse.csr_array:
    starts = np.cumsum([0, *(len(measure.weights) for measure in measures)])
    empty = Measure(np.zeros(0, int), np.zeros(0))  # there may be no measures to join
    freedoms, weights = mixed(*((1.0, measure) for measure in (empty, *measures)))
    rows = sparse.csr_array((weights, freedoms, starts), shape=(len(measures), size))
    rows.sum_duplicates()
    rows.eliminate_zeros()
    return rows


def shares(count: int) -> Floats:
    """Each of so many evenly spaced nodes' share of a uniform load."""
    return np.convolve(np.ones(count - 1), [0.5, 0.5]) / (count - 1)


class Sections:
    """`untwisted` are the rings whose twist is held. A `rise` is as in `Grid.rise_of`."""

    def __init__(self, grid: Grid, untwisted: Collection[int] = ()) -> None:
        self.grid = grid
        self._untwisted = untwisted
        self._along_web = shares(grid.web.shape[1])
        self._along_flange = shares(grid.top.shape[1])

    def movement(self, movement: Movement, ring: int, rise: float) -> Measure:
        depth = self.grid.ho[ring]
        if movement == "vertical":
            return self._vertical(ring, rise)
        if movement == "lateral":
            return self.lateral(ring, rise)
        if movement == "twist":
            return on(self.grid.web[ring, [0, -1]], UZ, [-1 / depth, 1 / depth])
        of_flange = self._thrust if movement in ("axial", "major-rotation") else self._sweep
        bottom = of_flange(ring, top=False)
        top = of_flange(ring, top=True)
        if movement in ("axial", "minor-rotation"):
            return mixed((1 - rise, bottom), (rise, top))
        return mixed((1 / depth, bottom), (-1 / depth, top))

    def lateral(self, ring: int, rise: float, spread: bool = False) -> Measure:
        """By the lever rule between the flanges; beyond one, on an arm that turns with it."""
        within = min(max(rise, 0.0), 1.0)
        terms = [(1.0, on(self.grid.web[ring, [0, -1]], UZ, [1 - within, within]))]
        if spread:
            flanges = ((1 - within, self.grid.bottom), (within, self.grid.top))
            terms = [(share, on(nodes[ring], UZ, self._along_flange)) for share, nodes in flanges]
        if abs(rise - within) > 1e-9:
            terms.append(((rise - within) * self.grid.ho[ring], self.tilt(ring, rise > 1)))
        return mixed(*terms)

    def bearing(self, at: float, length: float, height: Height) -> Measure:
        """The rise of a bearing on the flange at this height."""
        grid = self.grid
        flange = grid.member.flange_at(at, height)
        ring = grid.ring_at(at)
        has_length = length > 1e-6 * grid.member.length
        spread = 1.0 * (np.arange(len(grid.x)) == ring)
        if has_length:
            spread = self.covered(*bearing_ends(at, length, grid.member.length))
        rings = np.flatnonzero(spread)
        own = on(grid.web[rings, -1 if flange > 0 else 0], UY, spread[rings])
        # The arm's moment is shared along a flange's width either way, so as not to crush it.
        reach = np.ptp(grid.coordinates[(grid.top if flange > 0 else grid.bottom)[ring], 2])
        around = self.covered(*bearing_ends(at, max(length, 2 * reach), grid.member.length))
        terms = [(1.0, own), (1.0, self.arm(around, height, flange))]
        # One that was moved to lie on the member still acts where the file puts it.
        if has_length and abs(moved := spread @ grid.x - at) > 1e-3 * length:
            terms.append((-moved, self.movement("major-rotation", ring, 0.0)))
        return mixed(*terms)

    def arm(self, by_ring: Floats, height: Height, flange: int) -> Measure:
        """The rise of a point beyond a flange over that of the flange, as the flange twists.

        It is of second order, and so is the change in the flange's width in plan.
        """
        grid = self.grid
        rings = np.flatnonzero(by_ring)
        tips = (grid.top if flange > 0 else grid.bottom)[rings][:, [0, -1]]
        beyond = (grid.rise_of(height)[rings] - (flange > 0)) * grid.ho[rings]
        weights = by_ring[rings] * beyond / np.ptp(grid.coordinates[tips, 2], axis=1)
        return on(tips.ravel(), UZ, np.outer(weights, [-1, 1]).ravel())

    def covered(self, start: float, end: float) -> Floats:
        """Each ring's share of a force that is even between these positions."""
        grid = self.grid
        inside = np.clip(grid.ends, start, end)
        along = (inside.mean(axis=1) - grid.ends[:, 0]) / np.diff(grid.ends)[:, 0]
        parts = np.diff(inside) / (end - start) * np.column_stack([1 - along, along])
        return np.bincount(
            (grid.bays[:, None] + [0, 1]).ravel(), parts.ravel(), len(grid.x)
        ).astype(float)

    def tilt(self, ring: int, top: bool) -> Measure:
        """A flange's own rotation about the member's axis."""
        nodes = (self.grid.top if top else self.grid.bottom)[ring]
        z = self.grid.coordinates[nodes, 2]
        return on(nodes, UY, -self._along_flange * z / (self._along_flange @ z**2))

    def kept_plane(self, ring: int) -> Iterator[Measure]:
        """Each plate's edge stays straight along the axis. The section may still warp."""
        grid = self.grid
        yield from _straight(grid.web[ring], UX)
        for nodes in (grid.top[ring], grid.bottom[ring]):
            yield from _straight(nodes, UX)

    def kept_straight(self, ring: int, top: bool) -> Iterator[Measure]:
        """One flange does not bend across its width."""
        return _straight((self.grid.top if top else self.grid.bottom)[ring], UY)

    def kept_shape(self, ring: int) -> Iterator[Measure]:
        """The web stays straight and the flanges square to it, as at a fork or an end plate."""
        grid = self.grid
        twist = self.movement("twist", ring, 0.0)
        yield from _straight(grid.web[ring], UZ)
        for nodes in (grid.top[ring], grid.bottom[ring]):
            middle = nodes[len(nodes) // 2]
            for node in nodes[nodes != middle]:
                z = grid.coordinates[node, 2]
                yield mixed((1.0, on([node, middle], UY, [1, -1])), (z, twist))

    def _shear(self, ring: int) -> Measure:
        return on(self.grid.web[ring], UY, self._along_web)

    def _vertical(self, ring: int, rise: float) -> Measure:
        """Shear down the web. Its height is a balanced pair on the flanges, a depth either way."""
        grid = self.grid
        if ring in self._untwisted or abs(rise - 0.5) < 1e-9:
            return self._shear(ring)
        # Near an end the reach shrinks, to keep the pair centered on the ring.
        room = min(grid.x[ring], grid.x[-1] - grid.x[ring])
        reach = np.clip(room, grid.ho[ring] / 4, grid.ho[ring])
        near = np.flatnonzero(abs(grid.x - grid.x[ring]) < reach)
        weights = (reach - abs(grid.x[near] - grid.x[ring])) * np.gradient(grid.x)[near]
        weights *= (rise - 0.5) * grid.ho[ring] / (weights @ grid.ho[near])
        top = on(grid.web[near, -1], UY, weights)
        bottom = on(grid.web[near, 0], UY, weights)
        return mixed((1.0, self._shear(ring)), (1.0, top), (-1.0, bottom))

    def _thrust(self, ring: int, top: bool) -> Measure:
        """A flange's axial movement. A fork hands a sloping flange's vertical force to the web."""
        grid = self.grid
        end = -1 if top else 0
        node, other = grid.web[[ring, ring - 1 if ring else 1], end]
        run, climb, _ = grid.coordinates[other] - grid.coordinates[node]
        if ring not in self._untwisted or abs(climb) <= 1e-9 * abs(run) or not run:
            return on([node], UX, [1.0])
        along = Measure(6 * node + np.array([UX, UY]), np.array([1.0, climb / run]))
        return mixed((1.0, along), (-climb / run, self._shear(ring)))

    def _sweep(self, ring: int, top: bool) -> Measure:
        tips = (self.grid.top if top else self.grid.bottom)[ring, [0, -1]]
        return on(tips, UX, np.array([-1.0, 1.0]) / np.ptp(self.grid.coordinates[tips, 2]))


def _straight(nodes: Integers, axis: int) -> Iterator[Measure]:
    """Evenly spaced nodes move as the line between the first and the last."""
    for index in range(1, len(nodes) - 1):
        share = index / (len(nodes) - 1)
        yield on(nodes[[index, 0, -1]], axis, [1.0, share - 1, -share])
