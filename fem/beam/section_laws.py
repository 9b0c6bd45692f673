"""Cross sections for the nonlinear beam: strain and old state in; force, tangent and state out.

The strains are the centroid's stretch, the major, minor and warping curvatures, ½φ′², the rate
of twist and the shear strain. A fiber at (y, z) from the reference axis stretches by

    ε − (y − yc)·κx − z·κy − z·(y − ys)·χ + (y² + z² − r²)·½φ′²

where r² is the mean of y² + z². Uniform torsion and shear stay elastic.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from fem.arrays import Floats
from fem.beam.sections import Section
from fem.interpolation import WEIGHTS

STRAINS = 7
NORMAL_STRAINS = 5
AXIAL, MAJOR, MINOR, WARPING, WAGNER, TORSION, SHEAR = range(STRAINS)
# Keeps a fully yielded section's tangent regular. The stresses have no hardening.
_LEAST_MODULUS = 1e-6


class Response(NamedTuple):
    """`yielded` marks each fiber that has reached its yield stress."""

    forces: Floats
    tangent: Floats
    state: Floats
    yielded: Floats


class SectionLaw(Protocol):
    def initial(self) -> Floats: ...
    def respond(self, strains: Floats, committed: Floats) -> Response: ...


def polar_radius_squared(s: Section) -> Floats:
    return (s.Ix + s.Iy) / s.A + s.centroid**2


@dataclass(frozen=True)
class Fibers:
    """Elastic-plastic fibers, as (element, point, fiber). The state is their plastic strain."""

    section: Section
    y: Floats
    z: Floats
    area: Floats
    E: float
    Fy: Floats
    residual: Floats
    GJ: Floats
    GAs: Floats

    @cached_property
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
    def _weighted(self) -> Floats:
        return self.levers * self.area[:, :, None]

    @cached_property
    def elastic_tangent(self) -> Floats:
        tangent = np.zeros((*self.GJ.shape, STRAINS, STRAINS))
        normal = self.E * self._weighted @ self.levers.swapaxes(2, 3)
        tangent[..., :NORMAL_STRAINS, :NORMAL_STRAINS] = normal
        tangent[..., TORSION, TORSION] = self.GJ
        tangent[..., SHEAR, SHEAR] = self.GAs
        return tangent

    def initial(self) -> Floats:
        return -self.residual / self.E

    def respond(self, strains: Floats, committed: Floats) -> Response:
        stretch = (strains[:, :, None, :NORMAL_STRAINS] @ self.levers)[:, :, 0]
        trial = self.E * (stretch - committed)
        stress = np.minimum(np.maximum(trial, -self.Fy), self.Fy)
        yielded = stress != trial
        forces = np.empty_like(strains)
        forces[..., :NORMAL_STRAINS] = (self._weighted @ stress[..., None])[..., 0]
        forces[..., TORSION] = self.GJ * strains[..., TORSION]
        forces[..., SHEAR] = self.GAs * strains[..., SHEAR]
        tangent = self.elastic_tangent.copy()
        soft = yielded.any(axis=2)
        lost = (self._weighted[soft] * yielded[soft][:, None]) @ self.levers[soft].swapaxes(1, 2)
        tangent[soft, :NORMAL_STRAINS, :NORMAL_STRAINS] -= (1 - _LEAST_MODULUS) * self.E * lost
        return Response(forces, tangent, stretch - stress / self.E, yielded)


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
        self._tangent = tangent

    def initial(self) -> Floats:
        return np.zeros((*self._tangent.shape[:2], 0))

    def respond(self, strains: Floats, committed: Floats) -> Response:
        forces = (self._tangent @ strains[..., None])[..., 0]
        return Response(forces, self._tangent, committed, committed)
