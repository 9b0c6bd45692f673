"""The beam under large displacements and finite twist.

A corotational frame removes the rigid movement. Within it the strains are the linear element's,
plus their second-order terms: the bowing of the axis, the curvatures turned by the twist, and
the Wagner helix. Each is then a quadratic in the eight deformations, with fixed coefficients.
"""

from functools import cached_property

import numpy as np

from fem.arrays import FREEDOMS, RX, RY, RZ, UX, WARP, Floats
from fem.beam import deformations as law
from fem.beam.deformations import DEFORMATIONS, LENGTH, RATES, SLOPES_Y, SLOPES_Z, TWIST
from fem.beam.element import Beams, Fields
from fem.beam.forces import BeamForces
from fem.beam.section_laws import SectionLaw, polar_radius_squared
from fem.interpolation import POINTS, WEIGHTS
from fem.rotations import outer


class NonlinearBeams:
    """What does not depend on the imperfection, so that many analyses can share it."""

    def __init__(self, beams: Beams, sections: SectionLaw) -> None:
        self.beams = beams
        self.sections = sections
        nodal = np.zeros((2 * FREEDOMS, DEFORMATIONS))
        ends = np.array([0, FREEDOMS])
        nodal[FREEDOMS + UX, LENGTH] = 1.0
        nodal[ends + RX, TWIST] = [-0.5, 0.5]
        nodal[ends + RZ, SLOPES_Y] = 1
        nodal[ends + RY, SLOPES_Z] = -1
        nodal[ends + WARP, RATES] = 1
        self._to_nodal = beams.to_local.transpose(0, 2, 1)[:, None] @ nodal

    @cached_property
    def linear(self) -> Floats:
        """The strains' first derivatives, as (element, point, strain, deformation)."""
        s = self.beams.strains
        strains = [s.axial, s.major, s.minor, s.warping, 0 * s.torsion, s.torsion, s.shear]
        return np.stack(strains, axis=2) @ self._to_nodal

    @cached_property
    def quadratic(self) -> Floats:
        """The second ones of the `QUADRATIC` strains, with a last axis more."""
        f = Fields._make(field @ self._to_nodal[:, 0] for field in self.beams.fields)
        s = self.beams.section
        twist = np.eye(DEFORMATIONS)[TWIST]
        # The end slopes are measured in axes that are twisted by ∓ψ/2 from the frame's.
        swap = np.zeros((DEFORMATIONS, DEFORMATIONS))
        swap[SLOPES_Z, SLOPES_Y] = [-0.5, 0.5]
        swap[SLOPES_Y, SLOPES_Z] = [0.5, -0.5]
        major = outer(f.twist, f.w2) + outer(twist, f.v2 @ swap)
        minor = -outer(f.twist, f.v2) + outer(twist, f.w2 @ swap)
        major = major + major.swapaxes(2, 3)
        minor = minor + minor.swapaxes(2, 3)
        helix = outer(f.twist1, f.twist1)
        stretch = outer(f.v1, f.v1) + outer(f.w1, f.w1) - s.centroid[..., None, None] * major
        stretch += polar_radius_squared(s)[..., None, None] * helix
        mean = np.einsum("p,epij->eij", WEIGHTS, stretch)[:, None] + 0 * helix
        return np.stack([mean, major, minor, helix], axis=2)

    def internal_forces(self, local: Floats, resultants: Floats, clamped: BeamForces) -> BeamForces:
        """Forces in the twisted axes. `clamped` are those of the line loads on fixed elements.

        The major-axis moment is by statics, since a yielded section's own cannot show an excess.
        """
        s = self.beams.section
        length = self.beams.length[:, None]
        start = -local[:, SLOPES_Y[:1]]
        end = local[:, SLOPES_Y[1:]]
        N = local[:, LENGTH, None] + clamped.N
        Mz = start + (end - start) * POINTS + clamped.Mz
        lateral = resultants[..., law.MINOR]
        warping = resultants[..., law.WARPING] / s.ho
        return clamped._replace(
            N=N,
            Vy=(start - end) / length + clamped.Vy,
            Vz=-local[:, SLOPES_Z].sum(axis=1, keepdims=True) / length + clamped.Vz,
            Mx=local[:, TWIST, None] + clamped.Mx,
            My=-lateral,
            Mz=Mz,
            moment=Mz + N * s.centroid,
            top_flange_moment=s.top_share * lateral + warping,
            bottom_flange_moment=(1 - s.top_share) * lateral - warping,
            uniform_torque=resultants[..., law.TORSION],
        )
