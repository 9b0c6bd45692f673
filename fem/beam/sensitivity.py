"""How an equilibrium changes with the stress-free shape, to first order."""

from typing import NamedTuple

import numpy as np

from fem.arrays import FREEDOMS, RX, UX, WARP, Floats
from fem.beam.forces import at_points
from fem.beam.imperfect import Imperfect
from fem.beam.kernels.nodes import DRAG, SPIN
from fem.beam.links import scatter
from fem.beam.nonlinear import Deformed
from fem.errors import Unstable
from fem.rotations import IDENTITY, skew
from fem.solvers.factorization import positive_factors


class Influence(NamedTuple):
    """Each array has one row for each shape. `strains` has the state's own before those.

    They are the sections' true strains. Interpolating the displacements would not give them,
    since a node's rotation vector mixes its twist with its slope.
    """

    displacements: Floats
    strains: Floats
    spring_forces: Floats
    reactions: Floats


def influence(system: Imperfect, state: Deformed, shapes: Floats) -> Influence:
    """The effect of adding each of `shapes`, (shape, element, 14), at a stable state.

    The terms of the links and end moments take rotations as small, enough for ranking shapes.
    """
    structure = system.model.structure
    parts = state.workings
    beams = structure.beams
    springs = structure.springs
    size = structure.size
    if (solve := positive_factors(state.tangent)) is None:
        raise Unstable("the state is not stable")
    spinning, whole = np.tile(np.eye(2 * FREEDOMS), (2, len(beams.nodes), 1, 1))
    spins = [slice(first + RX, first + WARP) for first in (0, FREEDOMS)]
    for end, spin in enumerate(spins):
        turns = parts.turns[beams.nodes[:, end]]
        spinning[:, spin, spin] = whole[:, spin, spin] = turns[:, SPIN]
        whole[:, spin.start - RX + UX : spin.start, spin] = turns[:, DRAG]
    # A change of the initial rotations turns with the node, by R = T·T⁻ᵀ; and moving the
    # stress-free shape along with the member strains nothing.
    turned = np.linalg.solve(whole, spinning @ np.linalg.inv(spinning.transpose(0, 2, 1)))
    released = parts.factor[:, None, None] * whole.transpose(0, 2, 1) @ system.unstrained(parts)
    matrices = parts.response.matrices
    coupling = matrices @ turned - released
    for spin in spins:  # a node's rotation follows its element's initial one
        coupling[:, spin, spin] -= skew(parts.factor[:, None] * parts.response.forces[:, spin]) / 2

    products = parts.link_products
    arms = products.swapaxes(1, 2) - np.einsum("nii->n", products)[:, None, None] * IDENTITY

    def pushed(matrices: Floats, local: Floats, rotations: Floats, nodal: Floats) -> Floats:
        turning = at_points(rotations, nodal[structure.rotations])
        forces = scatter(beams.freedoms, at_points(matrices, local), size)
        return forces + scatter(structure.rotations, turning, size)

    basis = structure.assembler.basis
    rates = system.model.spring_factors * structure.spring_stiffness
    loads = np.array(
        [-pushed(coupling, shape, arms, structure.at_nodes(shape)) for shape in shapes]
    )
    moved = (basis @ solve(basis.T @ loads.T)).T
    forces = np.array([-rates * springs.movement(u) for u in moved])
    reactions = [
        structure.elimination.reactions(
            pushed(matrices, u[beams.freedoms], parts.rotations, u)
            - springs.nodal_forces(spring, size)
            - load
        )
        for u, spring, load in zip(moved, forces, loads, strict=True)
    ]
    own, straining, initial = system.straining(state)
    placed = moved[:, beams.freedoms] + np.einsum("eij,sej->sei", turned, shapes)
    strains = _by_shape(straining @ whole[:, None], placed) - _by_shape(initial, shapes)
    return Influence(moved, np.concatenate([own[None], strains]), forces, np.array(reactions))


def _by_shape(rates: Floats, shapes: Floats) -> Floats:
    """From (element, point, strain, freedom) and (shape, element, freedom)."""
    flat = rates.reshape(len(rates), -1, rates.shape[-1]) @ shapes.transpose(1, 2, 0)
    return flat.transpose(2, 0, 1).reshape(len(shapes), *rates.shape[:3])
