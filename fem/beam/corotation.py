"""An element's deformations, measured so that no rigid movement changes them.

With e along the chord and (y, z) the section's axes at each end, the eight are the chord's
length, the slopes −asin(e·y) and −asin(e·z) at each end, the relative twist
asin(½(y₂·z₁ − z₂·y₁)), and the two rates of twist.
"""

import numpy as np

from fem.arrays import FREEDOMS, RX, UX, WARP, Floats
from fem.rotations import IDENTITY, cross, outer, skew, turning_stiffness

DEFORMATIONS = 8
LENGTH = 0
SLOPES_Y = [1, 3]
SLOPES_Z = [2, 4]
TWIST = 5
RATES = [6, 7]
_START = slice(UX, RX)
_END = slice(FREEDOMS + UX, FREEDOMS + RX)
SPINS = (slice(RX, WARP), slice(FREEDOMS + RX, FREEDOMS + WARP))


class Corotation:
    """`axes` is (element, end, y or z, XYZ). Derivatives are in translations and spins."""

    def __init__(self, chord: Floats, axes: Floats, rates: Floats) -> None:
        length = np.sqrt((chord**2).sum(axis=1))
        self._length = length
        self._e = chord / length[:, None]
        self._axes = axes
        self._across = (IDENTITY - outer(self._e, self._e)) / length[:, None, None]
        four = axes.reshape(-1, 4, 3)
        self._pairs = (outer(four[:, 2], four[:, 1]) - outer(four[:, 3], four[:, 0])) / 2
        twist = np.einsum("eii->e", self._pairs)
        self._sines = np.column_stack([-(four @ self._e[..., None])[..., 0], twist])
        self._cosines = np.sqrt(1 - self._sines**2)
        self.values = np.column_stack([length, np.arcsin(self._sines), rates])

        rows = np.zeros((len(chord), DEFORMATIONS, 2 * FREEDOMS))
        rows[:, LENGTH, _END] = self._e
        rows[:, 1:5, _END] = -four @ self._across
        rows[:, :, _START] = -rows[:, :, _END]
        turning = -four @ skew(self._e)
        rows[:, 1:3, SPINS[0]] = turning[:, :2]
        rows[:, 3:5, SPINS[1]] = turning[:, 2:]
        relative = (cross(four[:, 2], four[:, 1]) - cross(four[:, 3], four[:, 0])) / 2
        rows[:, TWIST, SPINS[0]] = -relative
        rows[:, TWIST, SPINS[1]] = relative
        rows[:, RATES, [WARP, FREEDOMS + WARP]] = 1.0
        rows[:, 1:6] /= self._cosines[..., None]
        self.gradient = rows

    def stiffness(self, forces: Floats, local: Floats) -> Floats:
        """The second derivative of an energy with these first and second derivatives."""
        per_sine = forces[:, 1:6] / self._cosines
        angles = np.arange(1, 6)
        local = local.copy()
        local[:, angles, angles] += per_sine * self._sines
        matrix = self.gradient.transpose(0, 2, 1) @ (local @ self.gradient)

        e = self._e
        across = self._across
        length = self._length[:, None, None]
        pulls = -(per_sine[:, :4].reshape(-1, 2, 2, 1) * self._axes).sum(axis=2)
        both = pulls.sum(axis=1)
        mixed = across @ outer(both, e)
        along = forces[:, LENGTH, None, None] - (both * e).sum(axis=1)[:, None, None] / length
        chord = along * across - (mixed + mixed.transpose(0, 2, 1)) / length
        pairs = per_sine[:, 4, None, None] * self._pairs
        at_ends = turning_stiffness(outer(e[:, None], pulls) + pairs[:, None])
        coupling = -across[:, None] @ skew(pulls)
        for rows, sign in ((_START, -1), (_END, 1)):
            matrix[:, rows, _START] -= sign * chord
            matrix[:, rows, _END] += sign * chord
            for end, spin in enumerate(SPINS):
                matrix[:, rows, spin] += sign * coupling[:, end]
                matrix[:, spin, rows] += sign * coupling[:, end].transpose(0, 2, 1)
        between = np.einsum("eii->e", pairs)[:, None, None] * IDENTITY - pairs
        for end, spin in enumerate(SPINS):
            matrix[:, spin, spin] += at_ends[:, end]
        matrix[:, SPINS[0], SPINS[1]] += between
        matrix[:, SPINS[1], SPINS[0]] += between.transpose(0, 2, 1)
        return matrix
