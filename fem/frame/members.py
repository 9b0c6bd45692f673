"""Beam-columns by their flexibility: exact to first order for any taper and load.

In each plane M = b·q + M0 + P·v, where q is the two end moments and a third force: the
compression P in the web's plane, and the torque in the other. The bow v is a sum of the pinned
member's own buckling modes, each amplified by 1/(1 − P/Pi). Arrays are (plane, cell, point).

Loads along the axis make the compression P + n(x). `Varying` has the terms that n adds.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from fem.arrays import Flags, Floats, Integers
from fem.interpolation import WEIGHTS, running_integral

_MODES = 6
# A variation below this share of the Euler load changes no moment by more than about 0.1%.
_VARIES = 3e-4


class Rigidities(NamedTuple):
    """At the points. `offset` is the centroid's height above the chord."""

    EA: Floats
    GJ: Floats
    EI: Floats
    GAs: Floats
    offset: Floats


class Applied(NamedTuple):
    """Loads in the members' own axes, each with three forces and then three couples.

    `line` is per length, as (6, cell, point). `starts` act at the cells' starts, as (6, cell), and
    `last` at the members' far ends, as (6, member).
    """

    line: Floats
    starts: Floats
    last: Floats


@dataclass(frozen=True)
class SpanLoads:
    """Loads on simply supported members.

    `ends` is the force that they pass on, as (member, end, local axis), and `end_torques` the
    torque. `axial` is n(x), whose mean is zero.
    """

    ends: Floats
    end_torques: Floats
    axial: Floats
    moment: Floats
    shear: Floats
    torque: Floats
    on_ends: Floats
    on_modes: Floats

    @property
    def arrays(self) -> list[Floats]:
        return [getattr(self, field.name) for field in fields(self)]

    @cached_property
    def empty(self) -> bool:
        """Most lateral loads are at joints, and all of them can then share one set of zeros."""
        return not any(values.any() for values in self.arrays)

    def __add__(self, other: Self) -> Self:
        if other.empty or self.empty:
            return self if other.empty else other
        return type(self)(*(a + b for a, b in zip(self.arrays, other.arrays, strict=True)))

    def scaled(self, factor: float) -> Self:
        if self.empty or factor == 1:
            return self
        return type(self)(*(factor * values for values in self.arrays))


class Forces(NamedTuple):
    """Compression and sagging are positive; in the second plane, sagging is toward −z."""

    axial: Floats
    moment: Floats
    shear: Floats
    torque: Floats


class Varying(NamedTuple):
    """The members whose compression varies, and that variation's integrals over their modes.

    With φ the modes, `products` is ∫n·φ′·φ′ᵀ and `slopes` is ∫n·φ′, by (member, plane). `planes` is
    0 where a member stays straight. `axial` is n at every cell of the frame.
    """

    members: Integers
    planes: Floats
    axial: Floats
    products: Floats
    slopes: Floats

    def scaled(self, factor: float) -> "Varying":
        return self._replace(
            axial=factor * self.axial, products=factor * self.products, slopes=factor * self.slopes
        )


class Flexibility(NamedTuple):
    """The deformations are `matrix`·q + `own` − `by_chord`·ψ, for a chord rotation ψ.

    Beside −P·L·ψ, the chord takes the moment `by_chord`·q + `own_chord` − `chord`·ψ. These three
    are None unless some compression varies. `above` counts the pinned modes that P is beyond.
    """

    matrix: Floats
    own: Floats
    above: Integers
    by_chord: Floats | None = None
    own_chord: Floats | None = None
    chord: Floats | None = None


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
        self._shapes = np.ascontiguousarray(np.concatenate([values, rates], axis=2))
        self._modes, self._mode_slopes = np.split(self._shapes[..., 3:], 2, axis=2)  # no copies
        self._flexibility = self._products(*ends, *ends)
        self._coupling = self._products(*ends, self._modes, self._mode_slopes)
        pairs = self._coupling[:, :, None] * self._coupling[:, :, :, None]
        self._pairs = np.ascontiguousarray(pairs.reshape(-1, 2, 9, _MODES))
        self._coupling = np.ascontiguousarray(self._coupling)
        self._direct = self.summed(self._weights / np.stack([rigidities.EA, rigidities.GJ])).T

    def summed(self, values: Floats) -> Floats:
        return self._by_member(np.add, values)

    def largest(self, values: Floats | Flags) -> Floats:
        return self._by_member(np.maximum, values)

    def _by_member(self, operation: np.ufunc, values: Floats | Flags) -> Floats:
        """In one pass, since NumPy is slow along an axis as short as a cell's points."""
        points = values.shape[-1]
        flat = values.reshape(*values.shape[:-2], -1)
        return operation.reduceat(flat, self.first * points, axis=-1)

    def unloaded(self) -> Applied:
        cells = self.x.shape
        return Applied(
            np.zeros((6, *cells)), np.zeros((6, cells[0])), np.zeros((6, len(self.first)))
        )

    def span_loads(self, loads: Applied, twist_free_ends: Flags) -> SpanLoads:
        """A torque goes to a member's far end, unless that end is free to twist."""
        force = self._integral(loads.line[:3], loads.starts[:3])
        moment = self._integral(force, 0 * loads.starts[:3])
        couples = self._integral(loads.line[3:], loads.starts[3:])
        totals = couples[:, self.last, -1] + loads.last[3:]
        closing = moment[:, self.last, -1] + [0 * totals[0], -totals[2], totals[1]]
        moment[1] -= couples[2]
        moment[2] += couples[1]
        start = closing / self.length
        force = force - start[:, self.owner, None]
        moment = moment - start[:, self.owner, None] * self.x
        ends = np.stack([start.T, (force[:, self.last, -1] + loads.last[:3]).T], axis=1)
        moment[1] -= force[0] * self._rigidities.offset

        first_torque = totals[0] * twist_free_ends
        end_torques = np.column_stack([first_torque, totals[0] - first_torque])
        torque = first_torque[self.owner, None] - couples[0]

        bending = (moment[1:, ..., None], force[1:, ..., None])
        on_ends = self._products(self._ends, self._end_slopes, *bending)[..., 0]
        on_ends[:, 0, 2] += self.summed(self._weights * force[0] / self._rigidities.EA)
        on_ends[:, 1, 2] += self.summed(self._weights * torque / self._rigidities.GJ)
        on_modes = self._products(self._modes, self._mode_slopes, *bending)[..., 0]
        return SpanLoads(
            ends, end_torques, force[0], moment[1:], force[1:], torque, on_ends, on_modes
        )

    def by_member(self, loads: SpanLoads, factors: Floats) -> SpanLoads:
        """The loads, with a factor for each member."""
        members = factors[:, None, None]
        cells = factors[self.owner, None]
        scales = (members, factors[:, None], cells, cells, cells, cells, members, members)
        pairs = zip(scales, loads.arrays, strict=True)
        return SpanLoads(*(scale * values for scale, values in pairs))

    def varying(self, axial: Floats, bows: Floats) -> Varying | None:
        """None if no member's compression varies enough to matter. `bows` is (member, plane)."""
        if not axial.any():
            return None
        members = np.flatnonzero(self.largest(abs(axial)) > _VARIES * self.euler.min(axis=1))
        if not len(members):
            return None
        weighted = self._mode_slopes * (self._weights * axial)[..., None]
        products = np.add.reduceat(weighted.swapaxes(2, 3) @ self._mode_slopes, self.first, axis=1)
        slopes = np.add.reduceat(weighted.sum(axis=2), self.first, axis=1)
        planes = bows[members]
        return Varying(
            members,
            planes,
            axial,
            products.swapaxes(0, 1)[members] * planes[..., None, None],
            slopes.swapaxes(0, 1)[members] * planes[..., None],
        )

    def flexibility(
        self,
        P: Floats,
        bending: Floats,
        direct: float,
        loads: SpanLoads,
        varying: Varying | None = None,
    ) -> Flexibility:
        """`P` is (member, plane). `bending` and `direct` are factors on the stiffness."""
        left = bending[:, None, None] - P[..., None] * self._inverse
        amplified = P[..., None] / left
        matrix = np.einsum("mpk,mpik->mpi", amplified, self._pairs).reshape(-1, 2, 3, 3)
        own = np.einsum("mpik,mpk->mpi", self._coupling, amplified * loads.on_modes)
        above = (left <= 0).sum(axis=-1) if left.min() <= 0 else np.zeros(P.shape, int)
        by_chord = own_chord = chord = None
        if varying is not None:
            some = varying.members
            by_chord = np.zeros(own.shape)
            own_chord, chord = np.zeros((2, *P.shape))
            amplifier, by_lean, above[some] = self._amplifiers(P, bending, varying)
            coupling = self._coupling[some]
            on_modes = loads.on_modes[some]
            matrix[some] = coupling @ amplifier @ coupling.swapaxes(2, 3)
            own[some] = (coupling @ amplifier @ on_modes[..., None])[..., 0]
            by_chord[some] = (coupling @ by_lean[..., None])[..., 0]
            own_chord[some] = (by_lean * on_modes).sum(axis=-1)
            chord[some] = (by_lean * self._inverse[some] * varying.slopes).sum(axis=-1)
        matrix = (self._flexibility + matrix) / bending[:, None, None, None]
        matrix[..., 2, 2] += self._direct / direct
        own = (loads.on_ends + own) / bending[:, None, None]
        return Flexibility(matrix, own, above, by_chord, own_chord, chord)

    def forces(
        self,
        q: Floats,
        P: Floats,
        bending: Floats,
        loads: SpanLoads,
        varying: Varying | None = None,
        chords: Floats | None = None,
    ) -> Forces:
        """`chords` are the chord rotations, as (member, plane), which `varying` needs."""
        pushed = (q[:, :, None] @ self._coupling)[:, :, 0] + loads.on_modes
        bow = P[..., None] * pushed / (bending[:, None, None] - P[..., None] * self._inverse)
        if varying is not None:
            bow[varying.members] = 0.0
        sizes = np.take(np.concatenate([q, bow], axis=2).swapaxes(0, 1), self.owner, axis=1)
        values = self._shapes @ sizes[..., None]
        moment, shear = np.moveaxis(values.reshape(2, -1, 2, 5), 2, 0)
        if varying is not None and chords is not None:
            added = self._varying_shear(pushed, P, bending, varying, chords)
            moment = moment + self._integral(added, np.zeros(added.shape[:2]))
            shear = shear + added
        axial = loads.axial + q[self.owner, 0, 2, None]
        torque = loads.torque + q[self.owner, 1, 2, None]
        return Forces(axial, loads.moment + moment, loads.shear + shear, torque)

    def deformed(self, forces: Forces, bending: Floats, direct: float) -> Floats:
        """What the forces add to the chord's movements, as (6, cell, point) in local axes."""
        r = self._rigidities
        none = np.zeros((2, len(self.x)))
        curvature = forces.moment / (bending[self.owner, None] * r.EI)
        turn = self._integral(curvature, none)
        stretch = -forces.axial / (direct * r.EA) + r.offset * curvature[0]
        rates = [
            stretch,
            *(turn - forces.shear / (direct * r.GAs)),
            forces.torque / (direct * r.GJ),
        ]
        moved = self._integral(np.array(rates), np.vstack([none, none]))
        mean_rate = (moved[:, self.last, -1] / self.length)[:, self.owner, None]
        moved -= mean_rate * self.x
        return np.array([*moved, mean_rate[2] - turn[1], turn[0] - mean_rate[1]])

    def loaded_across(self, loads: SpanLoads) -> Flags:
        """As (member, plane)."""
        return self.largest(abs(loads.shear)).T > 0

    def _amplifiers(
        self, P: Floats, bending: Floats, varying: Varying
    ) -> tuple[Floats, Floats, Integers]:
        """A and h of the varying members, and the count of their pinned modes that are passed.

        In the modes' terms the second-order moment is A·p − β·h·ψ, where p is the first-order
        bow and β the factor on EI. With G = P·I + ∫n·φ′·φ′ᵀ and Λ the modes' flexibilities,
        A = R·G and h = R·∫n·φ′, where R is the inverse of β·I − G·Λ.
        """
        some = varying.members
        G = varying.products + P[some, :, None, None] * np.eye(_MODES)
        root = np.sqrt(self._inverse[some])
        sizes, mixes = np.linalg.eigh(root[..., None] * G * root[..., None, :])
        left = bending[some, None, None] - sizes
        R = (mixes / left[..., None, :]) @ mixes.swapaxes(2, 3)
        R *= root[..., None, :] / root[..., None]
        return R @ G, (R @ varying.slopes[..., None])[..., 0], (left <= 0).sum(axis=-1)

    def _varying_shear(
        self, pushed: Floats, P: Floats, bending: Floats, varying: Varying, chords: Floats
    ) -> Floats:
        """The compression times the slope. Its integral keeps the kink that six modes miss."""
        some = varying.members
        amplifier, by_lean, _ = self._amplifiers(P, bending, varying)
        factor = bending[some, None, None]
        moment = (amplifier @ pushed[some, ..., None])[..., 0]
        moment -= factor * by_lean * chords[some, :, None]
        bow = np.zeros(pushed.shape)
        bow[some] = (pushed[some] + self._inverse[some] * moment) / factor
        counted = np.zeros(P.shape)
        counted[some] = varying.planes

        def at_cells(values: Floats) -> Floats:
            return values.T[:, self.owner, None]

        slope = (self._mode_slopes * bow.swapaxes(0, 1)[:, self.owner, None]).sum(axis=-1)
        shear = (at_cells(P) + varying.axial) * slope - varying.axial * at_cells(chords)
        shear *= at_cells(counted)
        return shear - (self.summed(self._weights * shear) / self.length)[:, self.owner, None]

    def _integral(self, values: Floats, jumps: Floats) -> Floats:
        """From each member's start, for each row."""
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
