"""The beam's geometric stiffness: the work of its forces on the second-order strains.

With θ = (φ, −w′, v′) the rotation vector, and moments about the reference axis,

    2W = ∫ N·(v′² + w′²) + K·φ′² − M·(θ × θ′) − Vy·θx·θy − Vz·θx·θz + qy·a·φ² dx

K = ∫σ·(y² + z²)dA is the Wagner term and `a` the height of the line load qy. Because the nodal
rotations are components of a rotation vector, moments stay in equilibrium at angled joints.
Products of shear and stretch are left out: they add only modes at strains near 1.
"""

import numpy as np

from fem.arrays import Floats, Values
from fem.beam.element import Beams
from fem.beam.forces import BeamForces


def in_plane_stiffness(beams: Beams, axial: Floats) -> Floats:
    """The P-Δ and P-δ terms in the plane of the web alone."""
    return _products(beams, [(axial, beams.fields.v1, beams.fields.v1)])


def geometric_stiffness(beams: Beams, forces: BeamForces, load_height: Values) -> Floats:
    """Matrices in global axes. `load_height` is qy·a at the integration points."""
    f = beams.fields
    s = beams.section
    polar = (s.Ix + s.Iy) / s.A + s.centroid**2
    wagner = forces.N * polar - forces.moment * (s.asymmetry + 2 * s.centroid)
    twist_pairs = (
        _times(load_height, f.twist)
        + _times(forces.Vy, f.w1)
        + _times(forces.Mz, f.w2)
        - _times(forces.Vz, f.turn)
        + _times(forces.My, f.v2)
        # The transverse resultant of the bowed axial force acts at the shear center too.
        - _times(2 * forces.bowing * s.shear_center, f.twist1)
    )
    rate_pairs = _times(wagner, f.twist1) - _times(forces.Mz, f.w1) - _times(forces.My, f.turn)
    return _products(
        beams,
        [
            (forces.N, f.v1, f.v1),
            (beams.sways * forces.N, f.w1, f.w1),
            (beams.twists, f.twist, twist_pairs),
            (beams.twists, f.twist1, rate_pairs),
            (beams.twists * forces.Mx, f.w1, f.v2),
            (-beams.twists * forces.Mx, f.w2, f.turn),
        ],
    )


def _times(values: Values, field: Floats) -> Floats:
    return np.asarray(values)[..., None] * field


def _products(beams: Beams, terms: list[tuple[Values, Floats, Floats]]) -> Floats:
    """The symmetric matrix of the quadratic form Σ ∫ coefficient·left·right dx."""
    left = np.concatenate([_times(beams.weights * c, field) for c, field, _ in terms], axis=1)
    right = np.concatenate([field for _, _, field in terms], axis=1)
    matrices = left.transpose(0, 2, 1) @ right
    return (matrices + matrices.transpose(0, 2, 1)) / 2
