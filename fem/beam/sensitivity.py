"""How an equilibrium changes with the stress-free shape, to first order."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.arrays import FREEDOMS, RX, UX, WARP, Floats, Integers
from fem.beam.imperfect import Imperfect
from fem.beam.kernels.nodes import DRAG, SPIN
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
    balance, parts = system.worked(*state.trial)
    beams = structure.beams
    springs = structure.springs
    size = structure.size
    if (solve := positive_factors(balance.tangent)) is None:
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

    count = len(shapes)
    on_ends, on_rotations = (_summing(at, size) for at in (beams.freedoms, structure.rotations))

    def pushed(matrices: Floats, local: Floats, rotations: Floats, nodal: Floats) -> Floats:
        """As (freedom, shape), like `nodal`; `local` is (element, freedom, shape)."""
        turning = rotations @ nodal[structure.rotations]
        return on_ends @ (matrices @ local).reshape(-1, count) + on_rotations @ turning.reshape(
            -1, count
        )

    basis = structure.assembler.basis
    rates = system.model.spring_factors * structure.spring_stiffness
    offsets = np.ascontiguousarray(shapes.transpose(1, 2, 0))
    at_nodes = on_ends @ offsets.reshape(-1, count) / np.maximum(on_ends.sum(axis=1), 1)[:, None]
    loads = -pushed(coupling, offsets, arms, at_nodes)
    moved = basis @ solve(basis.T @ loads)
    local = moved[beams.freedoms]
    stretching = springs.matrix(size)
    forces = -rates[:, None] * (stretching @ moved)
    unbalanced = pushed(matrices, local, parts.rotations, moved) - stretching.T @ forces - loads
    reactions = structure.elimination.reactions(unbalanced)

    straining, initial = system.strain_rates(parts)
    placed = (whole @ (local + turned @ offsets))[:, None]
    strains = (straining @ placed - initial @ offsets[:, None]).transpose(3, 0, 1, 2)
    strains = np.concatenate([parts.strained.strains[None], strains])
    return Influence(moved.T, strains, forces.T, reactions.T)


def _summing(freedoms: Integers, size: int) -> sparse.csc_array:
    """The matrix that adds each element's values into a global vector."""
    count = freedoms.size
    return sparse.csc_array((np.ones(count), freedoms.ravel(), np.arange(count + 1)), (size, count))
