"""Loads along beams, and the internal forces at their integration points."""

from typing import NamedTuple

import numpy as np

from fem.arrays import FREEDOMS, RX, RY, RZ, UX, UY, UZ, Floats, Values
from fem.beam.element import Beams, Factors
from fem.interpolation import POINTS, running_integral


class BeamForces(NamedTuple):
    """Forces on the face whose normal is +x, in local axes, as (element, point).

    Tension and sagging are positive. `Mx`, `My` and `Mz` are about the reference axis, and
    `moment` is the major-axis moment about the centroid. `bowing` is N·v′, which a second-order
    analysis has taken out of `Vy`. The flange moments bend each flange in its own plane.
    """

    N: Floats
    Vy: Floats
    Vz: Floats
    Mx: Floats
    My: Floats
    Mz: Floats
    moment: Floats
    bowing: Floats
    top_flange_moment: Floats
    bottom_flange_moment: Floats
    uniform_torque: Floats

    def scaled(self, factor: float) -> "BeamForces":
        return BeamForces(*(factor * values for values in self))

    def plus(self, other: "BeamForces") -> "BeamForces":
        return BeamForces(*(a + b for a, b in zip(self, other, strict=True)))


def at_points(field: Floats, displacements: Floats) -> Floats:
    """A field's values, from the displacements of each element's 14 freedoms."""
    return (field @ displacements[..., None])[..., 0]


def equivalent_loads(beams: Beams, line: Floats) -> Floats:
    """Nodal loads for the loads per length on the axis, as `Loads.line` holds them."""
    f = beams.fields
    fields = np.stack([f.u, f.v, f.w, f.twist, f.turn])
    return np.einsum("ep,epa,aepi->ei", beams.weights, line, fields)


def internal_forces(
    beams: Beams,
    factors: Factors,
    displacements: Floats,
    line: Floats,
    end_forces: tuple[Floats, Floats],
    geometric_axial: Values,
) -> BeamForces:
    """Forces by statics from each element's start, which makes them exact under line loads.

    `end_forces` are the elastic part, less the equivalent loads, and the geometric part.
    `geometric_axial` is the axial force that the geometric part was formed with.
    """
    s = beams.section
    size = beams.length
    elastic = -(beams.to_local @ end_forces[0][..., None])
    total = elastic - beams.to_local @ end_forces[1][..., None]
    bowing = geometric_axial * at_points(beams.fields.v1, displacements)
    N = total[:, UX] - running_integral(line[..., 0], size)
    Vy = total[:, UY] - running_integral(line[..., 1], size) - bowing
    Mz = total[:, RZ] - running_integral(Vy + line[..., 4], size)
    # Twist turns a little of the other forces into this plane; spread it so that both ends close.
    gap = -total[:, FREEDOMS + RZ] - Mz[:, -1:]
    Vy = Vy - gap / size[:, None]
    Mz = Mz + gap * POINTS
    # Out of plane, the elastic part alone gives the forces in the twisted axes.
    Vz = elastic[:, UZ] - running_integral(line[..., 2], size)
    rigidity = beams.rigidities(factors)
    strains = beams.strains
    lateral = rigidity.minor * at_points(strains.minor, displacements)
    warping = rigidity.warping * at_points(strains.warping, displacements) / s.ho
    return BeamForces(
        N=N,
        Vy=Vy,
        Vz=Vz,
        Mx=elastic[:, RX] - running_integral(line[..., 3], size),
        My=elastic[:, RY] + running_integral(Vz, size),
        Mz=Mz,
        moment=Mz + N * s.centroid,
        bowing=bowing,
        top_flange_moment=s.top_share * lateral + warping,
        bottom_flange_moment=(1 - s.top_share) * lateral - warping,
        uniform_torque=rigidity.torsion * at_points(strains.torsion, displacements),
    )


def largest_strain(beams: Beams, forces: BeamForces) -> float:
    """The largest strain that the forces cause at nominal stiffness: a scale for the loads."""
    s = beams.section
    lateral = abs(forces.top_flange_moment) + abs(forces.bottom_flange_moment)
    stress = (
        (abs(forces.N) + abs(forces.uniform_torque) / s.ho) / s.A
        + abs(forces.moment) / np.sqrt(s.Ix * s.A)
        + lateral / np.sqrt(s.Iy * s.A)
    )
    return float(stress.max() / beams.E)
