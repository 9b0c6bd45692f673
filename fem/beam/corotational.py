"""The beam under large displacements and finite twist.

A corotational frame removes the rigid movement. Within it the strains are the linear element's,
plus their second-order terms: the bowing of the axis, the curvatures turned by the twist, and
the Wagner helix. Each is then a quadratic in the eight deformations, with fixed coefficients.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem.arrays import FREEDOMS, RX, RY, RZ, UX, WARP, Floats
from fem.beam import section_laws as law
from fem.beam.corotation import DEFORMATIONS, LENGTH, RATES, SLOPES_Y, SLOPES_Z, TWIST, Corotation
from fem.beam.element import Beams, Fields
from fem.beam.forces import BeamForces
from fem.beam.section_laws import Response, SectionLaw
from fem.interpolation import POINTS, WEIGHTS
from fem.rotations import Rotations, outer


class BeamResponse(NamedTuple):
    """`forces` and `tangent` go with translations and spins; `local` with the deformations.

    `straining` is the derivative of the deformations, and that of `local` by the strains.
    """

    forces: Floats
    tangent: Floats
    local: Floats
    sections: Response
    straining: tuple[Floats, Floats]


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
    def _linear(self) -> Floats:
        """As (element, point and strain, deformation)."""
        s = self.beams.strains
        strains = [s.axial, s.major, s.minor, s.warping, 0 * s.torsion, s.torsion, s.shear]
        return (np.stack(strains, axis=2) @ self._to_nodal).reshape(len(s.axial), -1, DEFORMATIONS)

    @cached_property
    def _quadratic(self) -> Floats:
        """Second derivatives, as (element, point and strain, deformation and deformation)."""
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
        stretch += law.polar_radius_squared(s)[..., None, None] * helix
        forms = np.zeros((*s.A.shape, law.STRAINS, DEFORMATIONS, DEFORMATIONS))
        forms[:, :, law.AXIAL] = np.einsum("p,epij->eij", WEIGHTS, stretch)[:, None]
        forms[:, :, law.MAJOR] = major
        forms[:, :, law.MINOR] = minor
        forms[:, :, law.WAGNER] = helix
        return forms.reshape(len(forms), -1, DEFORMATIONS**2)

    def strains(self, frame: Corotation) -> tuple[Floats, Floats]:
        """The strains at each point, and their derivatives by the deformations."""
        values = frame.values[..., None].copy()
        values[:, LENGTH, 0] -= self.beams.length
        count = len(values)
        quadratic = self._quadratic.reshape(count, -1, DEFORMATIONS)
        change = (quadratic @ values).reshape(self._linear.shape)
        strains = (self._linear + change / 2) @ values
        return strains.reshape(count, -1, law.STRAINS), self._linear + change

    def respond(self, frame: Corotation, initial: Floats, committed: Floats) -> BeamResponse:
        strains, rates = self.strains(frame)
        sections = self.sections.respond(strains - initial, committed)
        count = len(strains)
        weights = self.beams.weights[..., None]
        forces = (weights * sections.forces).reshape(count, 1, -1)
        local = (forces @ rates)[:, 0]
        by_point = rates.reshape(count, -1, law.STRAINS, DEFORMATIONS)
        stiff = ((weights[..., None] * sections.tangent) @ by_point).reshape(rates.shape)
        tangent = rates.transpose(0, 2, 1) @ stiff
        tangent += (forces @ self._quadratic).reshape(tangent.shape)
        nodal = (local[:, None] @ frame.gradient)[:, 0]
        return BeamResponse(
            nodal, frame.stiffness(local, tangent), local, sections, (frame.gradient, stiff)
        )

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


class Unloaded:
    """The stress-free shape: each element's own 14 offsets, so that it may kink at the nodes."""

    def __init__(self, beams: Beams, offsets: Floats) -> None:
        self._nodes = beams.nodes
        ends = offsets.reshape(-1, 2, FREEDOMS)
        self._chord = beams.length[:, None] * beams.axes[:, 0] + ends[:, 1, :RX] - ends[:, 0, :RX]
        self._axes = beams.axes[:, None, 1:] @ Rotations(ends[..., RX:WARP]).matrix.swapaxes(2, 3)
        self._rates = ends[..., WARP]

    def moved(self, displacements: Floats, rotations: Floats) -> Corotation:
        """The deformations after displacements (node, freedom) with these rotation matrices."""
        ends = displacements[self._nodes]
        axes = self._axes @ rotations[self._nodes].swapaxes(2, 3)
        chord = self._chord + ends[:, 1, :RX] - ends[:, 0, :RX]
        return Corotation(chord, axes, self._rates + ends[..., WARP])
