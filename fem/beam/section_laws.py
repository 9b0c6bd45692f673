"""Cross sections for the nonlinear beam: an elastic tangent, and the fibers that may yield.

The strains are the centroid's stretch, the major, minor and warping curvatures, ½φ′², the rate
of twist and the shear strain. A fiber at (y, z) from the reference axis stretches by

    ε − (y − yc)·κx − z·κy − z·(y − ys)·χ + (y² + z² − r²)·½φ′²

where r² is the mean of y² + z². Uniform torsion and shear stay elastic.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

from fem.arrays import Floats
from fem.beam.deformations import (
    AXIAL,
    MAJOR,
    MINOR,
    NORMAL_STRAINS,
    SHEAR,
    STRAINS,
    TORSION,
    WAGNER,
    WARPING,
)
from fem.beam.sections import Section
from fem.interpolation import WEIGHTS

_CORE = 0.01  # of a flange's lateral rigidity


class SectionLaw(Protocol):
    """`table` is by (element, point), as `fem.beam.kernels.sections` takes it."""

    @property
    def E(self) -> float: ...
    @property
    def elastic_tangent(self) -> Floats: ...
    @property
    def table(self) -> Floats: ...
    @property
    def curve(self) -> Floats: ...
    def initial(self) -> Floats: ...
    def hinged(self, history: Floats) -> bool: ...


def polar_radius_squared(s: Section) -> Floats:
    return (s.Ix + s.Iy) / s.A + s.centroid**2


@dataclass(frozen=True)
class Fibers:
    """Elastic-plastic fibers, as (element, point, fiber). The state is their plastic strain.

    `curve` has rows of a plastic strain over the yield strain, and the stress there over Fy.
    """

    section: Section
    y: Floats
    z: Floats
    area: Floats
    E: float
    Fy: Floats
    residual: Floats
    GJ: Floats
    GAs: Floats
    curve: Floats = field(default_factory=lambda: np.zeros((0, 2)))

    @property
    def levers(self) -> Floats:
        """Each fiber's strain for a unit of each normal strain, as (element, point, 5, fiber)."""
        s = self.section
        y = self.y
        z = self.z
        rise = y - s.centroid[..., None]
        arm = y - s.shear_center[..., None]
        helix = y**2 + z**2 - polar_radius_squared(s)[..., None]
        return np.stack([np.ones_like(y), -rise, -z, -z * arm, helix], axis=2)

    @cached_property
    def table(self) -> Floats:
        rows = [self.area[:, :, None], self.levers[:, :, 1:], self.Fy[:, :, None]]
        return np.concatenate([*rows, self.initial()[:, :, None]], axis=2)

    @cached_property
    def elastic_tangent(self) -> Floats:
        tangent = np.zeros((*self.GJ.shape, STRAINS, STRAINS))
        levers = self.levers
        normal = self.E * (levers * self.area[:, :, None]) @ levers.swapaxes(2, 3)
        tangent[..., :NORMAL_STRAINS, :NORMAL_STRAINS] = normal
        tangent[..., TORSION, TORSION] = self.GJ
        tangent[..., SHEAR, SHEAR] = self.GAs
        return tangent

    def initial(self) -> Floats:
        return -self.residual / self.E

    def hinged(self, history: Floats) -> bool:
        """Whether a flange has somewhere yielded over nearly all of its width."""
        never = history == self.initial()
        lateral = self.area * self.z**2
        sides = (lateral * (self.y > 0), lateral * (self.y < 0))
        return any(((never * side).sum(-1) < _CORE * side.sum(-1)).any() for side in sides)


class ElasticSections:
    """The exact elastic properties. Only the term in φ′⁴ is taken from the fibers."""

    def __init__(self, fibers: Fibers) -> None:
        s = fibers.section
        E = fibers.E
        area = 1 / ((1 / s.A) @ WEIGHTS)[:, None]  # in series, since the stretch is the mean
        tangent = fibers.elastic_tangent * np.eye(STRAINS)
        for strain, value in ((AXIAL, area), (MAJOR, s.Ix), (MINOR, s.Iy), (WARPING, s.Cw)):
            tangent[..., strain, strain] = E * value
        lever = s.asymmetry + 2 * s.centroid
        rough = fibers.elastic_tangent[..., MAJOR, :]
        tangent[..., MAJOR, WAGNER] = tangent[..., WAGNER, MAJOR] = -E * s.Ix * lever
        tangent[..., WAGNER, WAGNER] += (
            E * s.Ix * lever**2 - rough[..., WAGNER] ** 2 / rough[..., MAJOR]
        )
        self.E = E
        self.elastic_tangent = tangent
        self.table = np.zeros((*s.A.shape, NORMAL_STRAINS + 2, 0))
        self.curve: Floats = np.zeros((0, 2))

    def initial(self) -> Floats:
        return np.zeros((*self.table.shape[:2], 0))

    def hinged(self, history: Floats) -> bool:
        return False
