"""The web of each element as a plate between the mid-thickness of its flanges.

A field on it is a cubic along the element times a polynomial in η, which runs from −1 at the bottom
flange to 1 at the top. Arrays are (element, point along, point across), or begin so. An element's
freedoms are the polynomials' amplitudes at its start, their slopes there, and the same at its end.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from fem.arrays import Floats, Values
from fem.beam.sections import Plates, Section
from fem.interpolation import WEIGHTS, Cubic, cubic, derivative

MODES = 5  # of the web's bending; under a concentrated force, a sixth changes under 0.3%
ETA, _ETA_WEIGHTS = legendre.leggauss(MODES + 2)
EDGES = np.array([1.0, -1.0])  # arrays by flange have the top one first


def side_of(flange: int) -> int:
    """The place of the top flange, 1, or of the bottom one, −1, in an array by flange."""
    return (1 - flange) // 2


@dataclass(frozen=True)
class Across:
    """Polynomials in η. Each column of `series` is one, in Legendre's."""

    series: Floats

    def at(self, eta: Floats, order: int = 0) -> Floats:
        """Their values or derivatives, as (η, polynomial)."""
        return legendre.legval(eta, legendre.legder(self.series, order)).T


class Ribs(NamedTuple):
    """The stiffeners at each (element, point): their area, I across the web, and J."""

    area: Floats
    inertia: Floats
    torsion: Floats


@dataclass(frozen=True)
class Strips:
    """`plates` and `section` hold arrays over (element, point).

    `scales` are on the freedoms at each element's two ends.
    """

    length: Floats
    plates: Plates
    section: Section
    ribs: Ribs
    E: float
    G: float
    scales: Values = 1.0

    @cached_property
    def along(self) -> Cubic:
        scales = np.broadcast_to(self.scales, (len(self.length), 2)).repeat(2, axis=1)[:, None]
        return Cubic(*(scales * shapes for shapes in cubic(self.length, 0 * self.length)))

    @cached_property
    def half(self) -> Floats:
        """Half the depth."""
        return self.section.ho / 2

    @cached_property
    def flange_levels(self) -> Floats:
        return np.stack([self.section.top, self.section.bottom], axis=-1)

    @cached_property
    def flange_slopes(self) -> Floats:
        s = self.section
        return np.stack([derivative(level, self.length) for level in (s.top, s.bottom)], axis=-1)

    @cached_property
    def spread(self) -> Floats:
        """The rate at which the depth grows, over the depth."""
        return (self.flange_slopes @ EDGES) / self.section.ho

    @cached_property
    def levels(self) -> Floats:
        return self.flange_levels @ _BETWEEN

    @cached_property
    def climb(self) -> Floats:
        """The slope of each line of constant η, over half the depth."""
        return self.flange_slopes @ _BETWEEN / self.half[..., None]

    @cached_property
    def lengths(self) -> Floats:
        """The length that each point along stands for."""
        return self.length[:, None] * WEIGHTS

    @cached_property
    def depths(self) -> Floats:
        """The depth that each point stands for."""
        return self.half[..., None] * _ETA_WEIGHTS

    @cached_property
    def volumes(self) -> Floats:
        return (self.lengths * self.plates.tw)[..., None] * self.depths

    def field(self, across: Across, by_x: int, by_eta: int, eta: Floats = ETA) -> Floats:
        """A derivative along the lines of constant η and across them, by freedom."""
        along = self.along[by_x]
        products = along[:, :, None, :, None] * across.at(eta, by_eta)[:, None, :]
        return products.reshape(*along.shape[:2], len(eta), -1)

    def gradient(self, across: Across) -> tuple[Floats, Floats]:
        """The derivatives by x and by y."""
        by_eta = self.field(across, 0, 1)
        by_x = self.field(across, 1, 0) - self.climb[..., None] * by_eta
        return by_x, by_eta / self.half[..., None, None]


_BETWEEN = (1 + EDGES[:, None] * ETA) / 2


def products(weights: Floats, left: Floats, right: Floats | None = None) -> Floats:
    """Σ weight·left⊗right over each element's points."""
    right = left if right is None else right
    count = len(left)
    weighted = (weights[..., None] * left).reshape(count, -1, left.shape[-1])
    return weighted.transpose(0, 2, 1) @ right.reshape(count, -1, right.shape[-1])
