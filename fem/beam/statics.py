"""First-order and second-order elastic equilibrium."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fem.arrays import Floats, Values
from fem.beam.forces import BeamForces, at_points, equivalent_loads, internal_forces, largest_strain
from fem.beam.geometric import geometric_stiffness, in_plane_stiffness
from fem.beam.links import scatter
from fem.beam.structure import BeamStructure, Loads, Stiffness
from fem.errors import NotConverged, Unstable
from fem.solvers.factorization import positive_factors

_ITERATIONS = 60


@dataclass(frozen=True)
class Equilibrium:
    """An equilibrium, with all that its geometric stiffness needs."""

    displacements: Floats
    forces: BeamForces
    reactions: Floats
    spring_forces: Floats
    line_height: Floats
    rotation_stiffness: Floats
    softening: Values = 0.0

    def scaled(self, factor: float) -> "Equilibrium":
        return Equilibrium(
            factor * self.displacements,
            self.forces.scaled(factor),
            factor * self.reactions,
            factor * self.spring_forces,
            factor * self.line_height,
            factor * self.rotation_stiffness,
            factor * self.softening,
        )

    def plus(self, other: "Equilibrium") -> "Equilibrium":
        """Of two that are of first order."""
        return Equilibrium(
            self.displacements + other.displacements,
            self.forces.plus(other.forces),
            self.reactions + other.reactions,
            self.spring_forces + other.spring_forces,
            self.line_height + other.line_height,
            self.rotation_stiffness + other.rotation_stiffness,
            self.softening + other.softening,
        )


def geometric_matrix(structure: BeamStructure, state: Equilibrium) -> sparse.csc_array:
    groups = {
        "beams": geometric_stiffness(structure.beams, state.forces, state.line_height),
        "rotations": state.rotation_stiffness,
    }
    if np.any(state.softening):
        groups["springs"] = structure.springs.spring_stiffness(-np.asarray(state.softening))
    return structure.assembler.matrix(**groups)


def first_order(structure: BeamStructure, loads: Loads, stiffness: Stiffness) -> Equilibrium:
    return _solve(structure, loads, stiffness, None, in_plane=False)


def second_order(
    structure: BeamStructure,
    loads: Loads,
    stiffness: Callable[[BeamForces], Stiffness],
    estimate: Equilibrium,
    *,
    in_plane: bool,
) -> Equilibrium:
    """Linearized second-order equilibrium, starting from the forces of `estimate`.

    The axial force is iterated on its effect in the plane of the web. Under loads in that plane
    (`in_plane`) that is all, and buckling out of it is left to an eigenvalue analysis. Otherwise
    one more solution has the whole geometric stiffness of the forces found so far.
    """
    beams = structure.beams
    state = estimate
    for _ in range(_ITERATIONS):
        old = state.forces
        state = _solve(structure, loads, stiffness(state.forces), state, True)
        change = (abs(state.forces.N - old.N) / (beams.E * beams.section.A)).max()
        if change <= structure.precision * largest_strain(beams, old):
            return state if in_plane else _solve(structure, loads, stiffness(old), state, False)
    raise NotConverged("the second-order forces did not settle")


def _solve(
    structure: BeamStructure,
    loads: Loads,
    stiffness: Stiffness,
    prior: Equilibrium | None,
    in_plane: bool,
) -> Equilibrium:
    beams = structure.beams
    springs = structure.springs
    size = structure.size
    elastic = beams.stiffness(stiffness.beams)
    geometric, turning = _geometric_parts(structure, prior, in_plane)
    rates = stiffness.springs * structure.spring_stiffness
    if prior is not None and not in_plane:
        rates = rates - loads.softening
    solve = positive_factors(
        structure.assembler.matrix(
            beams=elastic + geometric, springs=springs.spring_stiffness(rates), rotations=turning
        )
    )
    if solve is None:
        raise Unstable("the stiffness matrix is not positive definite")

    equivalent = equivalent_loads(beams, loads.line)
    applied = loads.points.nodal_forces(loads.forces, size)
    basis = structure.assembler.basis
    u = basis @ solve(basis.T @ (applied + scatter(beams.freedoms, equivalent, size)))

    local = u[beams.freedoms]
    ends = (at_points(elastic, local) - equivalent, at_points(geometric, local))
    spring_forces = -rates * springs.movement(u)
    reactions = structure.elimination.reactions(
        scatter(beams.freedoms, ends[0] + ends[1], size)
        + scatter(structure.rotations, at_points(turning, u[structure.rotations]), size)
        - springs.nodal_forces(spring_forces, size)
        - applied
    )
    nodes = len(structure.coordinates)
    axial = 0.0 if prior is None else prior.forces.N
    return Equilibrium(
        displacements=u,
        forces=internal_forces(beams, stiffness.beams, local, loads.line, ends, axial),
        reactions=reactions,
        spring_forces=spring_forces,
        line_height=loads.line_height,
        rotation_stiffness=loads.points.rotation_stiffness(loads.forces, nodes)
        + springs.rotation_stiffness(spring_forces, nodes)
        + structure.restraints.rotation_stiffness(reactions, nodes),
        softening=loads.softening,
    )


def _geometric_parts(
    structure: BeamStructure, prior: Equilibrium | None, in_plane: bool
) -> tuple[Floats, Floats]:
    beams = structure.beams
    no_turning = np.zeros((len(structure.coordinates), 3, 3))
    if prior is None:
        return np.zeros_like(beams.to_local), no_turning
    if in_plane:
        return in_plane_stiffness(beams, prior.forces.N), no_turning
    return geometric_stiffness(beams, prior.forces, prior.line_height), prior.rotation_stiffness
