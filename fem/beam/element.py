"""The thin-walled beam with seven freedoms at each node: kinematics and elastic stiffness.

The nodes lie on a straight reference axis x, with y toward the top flange and z lateral. The
section may sit anywhere along y and may taper. A point of the web at height y moves laterally
by w + y·φ, so a flange at y(x) bends by w″ + y·φ″ + 2y′·φ′. Summing the two flanges gives

    2U = ∫ EA·ε² + EIx·v″² + EIy·κ² + ECw·χ² + GJ·φ′² + GAs·γ² dx
    κ = w″ + ys·φ″ + 2ys′·φ′        χ = φ″ + 2(ho′/ho)·φ′

Slopes, kinks and jumps of the shear-center line ys need no further terms, because the nodal
freedoms belong to the straight axis.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem.arrays import (
    FREEDOMS,
    RX,
    RY,
    RZ,
    UX,
    UY,
    UZ,
    WARP,
    Floats,
    Integers,
    Values,
    node_freedoms,
    rotation_blocks,
)
from fem.beam.sections import Section
from fem.interpolation import POINTS, WEIGHTS, cubic, derivative


class Factors(NamedTuple):
    """Multipliers on the rigidities, each a number or an array over (element, point)."""

    axial: Values = 1.0
    major: Values = 1.0
    minor: Values = 1.0
    warping: Values = 1.0
    torsion: Values = 1.0
    shear: Values = 1.0


class Fields(NamedTuple):
    """Local fields in terms of the global freedoms, as (element, point, freedom).

    A trailing digit counts derivatives along x. `turn` is the section's rotation about z.
    """

    u: Floats
    u1: Floats
    v: Floats
    v1: Floats
    v2: Floats
    turn: Floats
    w: Floats
    w1: Floats
    w2: Floats
    twist: Floats
    twist1: Floats
    twist2: Floats


class Strains(NamedTuple):
    """The strains that go with `Factors`, as (element, point, freedom)."""

    axial: Floats
    major: Floats
    minor: Floats
    warping: Floats
    torsion: Floats
    shear: Floats


@dataclass(frozen=True)
class Beams:
    """A group of elements. `section` holds arrays over (element, integration point).

    `sways` and `twists` multiply the geometric stiffness out of the web's plane: that of the
    axial force, and all the rest. They are 0 where bracing that is not modeled prevents buckling.
    """

    nodes: Integers
    length: Floats
    axes: Floats
    section: Section
    E: float
    G: float
    shear_deformation: bool = False
    sways: Values = 1.0
    twists: Values = 1.0

    @cached_property
    def freedoms(self) -> Integers:
        return node_freedoms(self.nodes)

    @cached_property
    def weights(self) -> Floats:
        return self.length[:, None] * WEIGHTS

    @cached_property
    def to_local(self) -> Floats:
        return rotation_blocks(self.axes)

    @cached_property
    def fields(self) -> Fields:
        def spread(shapes: Floats, first: int, second: int, sign: float = 1.0) -> Floats:
            columns = [first, second, first + FREEDOMS, second + FREEDOMS]
            return (shapes * [1, sign, 1, sign]) @ self.to_local[:, columns]

        plain = cubic(self.length, np.zeros_like(self.length))
        major = cubic(self.length, self._shear_ratio())
        start = self.to_local[:, None, UX]
        end = self.to_local[:, None, UX + FREEDOMS]
        along = POINTS[:, None]
        values = [
            (1 - along) * start + along * end,
            (end - start) / self.length[:, None, None] + 0 * along,
            *(spread(shapes, UY, RZ) for shapes in major[:3]),
            spread(major.slope - major.shear_strain, UY, RZ),
            *(spread(shapes, UZ, RY, -1.0) for shapes in plain[:3]),
            *(spread(shapes, RX, WARP) for shapes in plain[:3]),
        ]
        return Fields._make(values)

    @cached_property
    def strains(self) -> Strains:
        f = self.fields
        s = self.section
        top = derivative(s.top, self.length)
        bottom = derivative(s.bottom, self.length)
        # The flanges' own slopes count: a change of flange width moves ys but bends nothing.
        slope = s.top_share * top + (1 - s.top_share) * bottom
        # The element's mean stretch, since a linear u cannot follow an offset centroid's.
        stretch = WEIGHTS @ (f.u1 - s.centroid[..., None] * f.v2)
        return Strains(
            axial=np.broadcast_to(stretch[:, None], f.u1.shape),
            major=f.v2,
            minor=f.w2 + s.shear_center[..., None] * f.twist2 + 2 * slope[..., None] * f.twist1,
            warping=f.twist2 + 2 * ((top - bottom) / s.ho)[..., None] * f.twist1,
            torsion=f.twist1,
            shear=f.v1 - f.turn,
        )

    @cached_property
    def _stacked_strains(self) -> Floats:
        return np.concatenate(self.strains, axis=1)

    def rigidities(self, factors: Factors) -> Factors:
        """EA, EIx, EIy, ECw, GJ and GAs with the factors applied."""
        s = self.section
        in_series = 1 / ((1 / (factors.axial * s.A)) @ WEIGHTS)
        return Factors(
            axial=self.E * in_series[:, None],
            major=self.E * factors.major * s.Ix,
            minor=self.E * factors.minor * s.Iy,
            warping=self.E * factors.warping * s.Cw,
            torsion=self.G * factors.torsion * s.J,
            shear=self.G * factors.shear * s.shear_area * self.shear_deformation,
        )

    def stiffness(self, factors: Factors) -> Floats:
        """Elastic stiffness matrices in global axes, as (element, 14, 14)."""
        weighted = np.concatenate([self.weights * r for r in self.rigidities(factors)], axis=1)
        strains = self._stacked_strains
        return strains.transpose(0, 2, 1) @ (weighted[..., None] * strains)

    def _shear_ratio(self) -> Floats:
        if not self.shear_deformation:
            return np.zeros_like(self.length)
        s = self.section
        return 12 * self.E * (s.Ix / s.shear_area) @ WEIGHTS / (self.G * self.length**2)
