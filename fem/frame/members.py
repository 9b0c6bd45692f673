"""Beam-columns by their flexibility: exact to first order for any taper and load.

In each plane M = b·q + M0 + P·v, where q is the two end moments and a third force: the
compression P in the web's plane, and the torque in the other. The bow v is a sum of the pinned
member's own buckling modes, each amplified by 1/(1 − P/Pi). Arrays are (plane, cell, point).
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from fem.arrays import Flags, Floats, Integers
from fem.interpolation import WEIGHTS, running_integral

_MODES = 6


class Rigidities(NamedTuple):
    """At the points. `offset` is the centroid's height above the chord."""

    EA: Floats
    GJ: Floats
    EI: Floats
    GAs: Floats
    offset: Floats


@dataclass(frozen=True)
class SpanLoads:
    """Loads on simply supported members. `ends` is what they pass on: (member, end, local axis)."""

    ends: Floats
    axial: Floats
    moment: Floats
    shear: Floats
    on_ends: Floats
    on_modes: Floats

    def __add__(self, other: Self) -> Self:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return type(self)(*(a + b for a, b in pairs))

    def scaled(self, factor: float) -> Self:
        return type(self)(*(factor * values for values in vars(self).values()))


class Forces(NamedTuple):
    """Compression and sagging are positive; in the second plane, sagging is toward −z."""

    axial: Floats
    moment: Floats
    shear: Floats
    torque: Floats


class BeamColumns:
    """`owner` is each cell's member, in order, and `x` its points' distances along that."""

    def __init__(self, owner: Integers, x: Floats, rigidities: Rigidities) -> None:
        self.owner = owner
        self.x = x
        self._rigidities = rigidities
        self.first = np.flatnonzero(np.diff(owner, prepend=-1))
        self.last = np.append(self.first[1:], len(owner)) - 1
        self.length = x[self.last, -1]
        self._size = x[:, -1] - x[:, 0]
        span = self.length[owner, None]
        self._weights = self._size[:, None] * WEIGHTS
        along = x / span
        waves = np.pi * np.arange(1, _MODES + 1)
        third = np.stack([-rigidities.offset, 0 * along])
        self._ends = np.stack([1 - along + 0 * third, along + 0 * third, third], axis=-1)
        self._end_slopes = np.broadcast_to([-1.0, 1.0, 0.0] / span[..., None], self._ends.shape)
        size = np.sqrt(2 * span[..., None]) / waves  # so that ∫v′² is 1
        sines = size * np.sin(along[..., None] * waves)[None]
        slopes = size * waves / span[..., None] * np.cos(along[..., None] * waves)[None]
        self._inverse, mixes = np.linalg.eigh(self._products(sines, slopes, sines, slopes))
        # The buckling load between pins without shear deformation, as (member, plane).
        self.euler = 1 / self._inverse[..., -1]
        if np.isfinite(rigidities.GAs).any():
            bending = self._products(sines, 0 * slopes, sines, slopes)
            self.euler = 1 / np.linalg.eigvalsh(bending)[..., -1]
        mixes = mixes.swapaxes(0, 1)[:, owner]
        self._modes = sines @ mixes
        self._mode_slopes = slopes @ mixes
        ends = (self._ends, self._end_slopes)
        values = np.concatenate([self._ends, self._modes], axis=-1)
        rates = np.concatenate([self._end_slopes, self._mode_slopes], axis=-1)
        self._shapes = np.concatenate([values, rates], axis=2)
        self._flexibility = self._products(*ends, *ends)
        self._coupling = self._products(*ends, self._modes, self._mode_slopes)
        pairs = self._coupling[:, :, None] * self._coupling[:, :, :, None]
        self._pairs = np.ascontiguousarray(pairs.reshape(-1, 2, 9, _MODES))
        self._coupling = np.ascontiguousarray(self._coupling)
        self._direct = self.summed(self._weights / np.stack([rigidities.EA, rigidities.GJ])).T

    def summed(self, values: Floats) -> Floats:
        return np.add.reduceat(values.sum(axis=-1), self.first, axis=-1)

    def largest(self, values: Floats | Flags) -> Floats:
        return np.maximum.reduceat(values.max(axis=-1), self.first, axis=-1)

    def span_loads(self, line: Floats, points: Floats) -> SpanLoads:
        """`line` is (local axis, cell, point), and `points` act at the cells' starts."""
        force = self._integral(line, points)
        moment = self._integral(force, 0 * points)
        start = moment[:, self.last, -1] / self.length
        force = force - start[:, self.owner, None]
        moment = moment - start[:, self.owner, None] * self.x
        ends = np.stack([start.T, force[:, self.last, -1].T], axis=1)
        moment[1] -= force[0] * self._rigidities.offset
        own = (moment[1:, ..., None], force[1:, ..., None])
        on_ends = self._products(self._ends, self._end_slopes, *own)[..., 0]
        on_ends[:, 0, 2] += self.summed(self._weights * force[0] / self._rigidities.EA)
        on_modes = self._products(self._modes, self._mode_slopes, *own)[..., 0]
        return SpanLoads(ends, force[0], moment[1:], force[1:], on_ends, on_modes)

    def by_member(self, loads: SpanLoads, factors: Floats) -> SpanLoads:
        own = factors[:, None, None]
        cells = factors[self.owner, None]
        scales = (own, cells, cells, cells, own, own)
        return SpanLoads(
            *(s * values for s, values in zip(scales, vars(loads).values(), strict=True))
        )

    def flexibility(
        self, P: Floats, bending: Floats, direct: float, loads: SpanLoads
    ) -> tuple[Floats, Floats, Integers]:
        """The flexibility, the loads' own deformations, and how many pinned modes `P` is above.

        `P` is (member, plane). `bending` and `direct` are factors on the stiffness.
        """
        left = bending[:, None, None] - P[..., None] * self._inverse
        amplified = P[..., None] / left
        matrix = np.einsum("mpk,mpik->mpi", amplified, self._pairs).reshape(-1, 2, 3, 3)
        matrix = (self._flexibility + matrix) / bending[:, None, None, None]
        matrix[..., 2, 2] += self._direct / direct
        own = loads.on_ends + np.einsum("mpik,mpk->mpi", self._coupling, amplified * loads.on_modes)
        above = (left <= 0).sum(axis=-1) if left.min() <= 0 else np.zeros(P.shape, int)
        return matrix, own / bending[:, None, None], above

    def forces(self, q: Floats, P: Floats, bending: Floats, loads: SpanLoads) -> Forces:
        pushed = (q[:, :, None] @ self._coupling)[:, :, 0] + loads.on_modes
        bow = P[..., None] * pushed / (bending[:, None, None] - P[..., None] * self._inverse)
        sizes = np.concatenate([q, bow], axis=2).swapaxes(0, 1)[:, self.owner]
        moment, shear = np.moveaxis((self._shapes @ sizes[..., None]).reshape(2, -1, 2, 5), 2, 0)
        axial = loads.axial + q[self.owner, 0, 2, None]
        return Forces(axial, loads.moment + moment, loads.shear + shear, q[:, 1, 2])

    def bows(self, moment: Floats) -> Floats:
        """The deflection from the chord that these moments give, along y and along z."""
        curvature = np.concatenate([moment / self._rigidities.EI, 0 * moment[:1]])
        none = np.zeros(curvature.shape[:2])
        found = self._integral(self._integral(curvature, none), none)[:2]
        return found - (found[:, self.last, -1] / self.length)[:, self.owner, None] * self.x

    def loaded_across(self, loads: SpanLoads) -> Flags:
        """As (member, plane)."""
        return self.largest(abs(loads.shear)).T > 0

    def _integral(self, values: Floats, jumps: Floats) -> Floats:
        """From each member's start, for each of three rows."""
        within = np.array([running_integral(row, self._size) for row in values]) + jumps[..., None]
        before = np.cumsum(within[..., -1], axis=1) - within[..., -1]
        return within + (before - before[:, self.first][:, self.owner])[..., None]

    def _products(self, a: Floats, a_slope: Floats, b: Floats, b_slope: Floats) -> Floats:
        """∫ a·b/EI + a′·b′/GAs, as (member, plane, a, b)."""
        r = self._rigidities
        weights = self._weights
        cells = (a * (weights / r.EI)[..., None]).swapaxes(2, 3) @ b
        if np.isfinite(r.GAs).any():
            cells += (a_slope * (weights / r.GAs)[..., None]).swapaxes(2, 3) @ b_slope
        return np.add.reduceat(cells, self.first, axis=1).swapaxes(0, 1)
