"""Equilibrium of an imperfect structure on its deformed shape, with its consistent tangent."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.arrays import FREEDOMS, RX, WARP, Floats, Values
from fem.beam.corotation import SPINS
from fem.beam.corotational import BeamResponse, NonlinearBeams, Unloaded
from fem.beam.element import Factors
from fem.beam.forces import BeamForces, equivalent_loads, internal_forces
from fem.beam.links import Links, joined, scatter
from fem.beam.structure import BeamStructure, Loads
from fem.rotations import Rotations, cross, outer, turning_stiffness
from fem.solvers.path import Balance

# A factor on each element's stiffness at a load ratio, and its derivative by that ratio.
Softening = Callable[[float], tuple[Floats, Floats]]


class Tangents(NamedTuple):
    """A state's tangent, and what it was assembled from."""

    matrix: sparse.csc_array
    beams: Floats
    rotations: Floats
    link_products: Floats
    factor: Floats
    to_spins: Floats
    response: BeamResponse


class Deformed(NamedTuple):
    """A state on the path. `history` is what the sections remember."""

    displacements: Floats
    history: Floats
    yielded: Floats
    local_forces: Floats
    resultants: Floats
    spring_forces: Floats
    reactions: Floats
    parts: Tangents


@dataclass(frozen=True)
class NonlinearModel:
    structure: BeamStructure
    beams: NonlinearBeams
    loads: Loads
    spring_factors: Values = 1.0
    softening: Softening | None = None

    @cached_property
    def equivalent(self) -> Floats:
        return equivalent_loads(self.structure.beams, self.loads.line)

    @cached_property
    def _clamped(self) -> BeamForces:
        still = 0 * self.equivalent
        ends = (-self.equivalent, still)
        return internal_forces(self.structure.beams, Factors(), still, self.loads.line, ends, 0.0)

    def forces(self, state: Deformed, load: float) -> BeamForces:
        clamped = self._clamped.scaled(load)
        return self.beams.internal_forces(state.local_forces, state.resultants, clamped)

    @cached_property
    def raised_loads(self) -> tuple[Links, Floats]:
        """The line loads' heights, as unit arms at the element ends with q·a for forces."""
        beams = self.structure.beams
        up = np.repeat(beams.axes[:, 1], 2, axis=0)
        rows = np.zeros((len(up), 2 * FREEDOMS))
        arms = np.zeros((len(up), 2, 3))
        rows[:, :RX] = arms[:, 0] = up
        nodes = np.repeat(beams.nodes.reshape(-1, 1), 2, axis=1)
        halves = np.repeat((beams.weights * self.loads.line_height).sum(axis=1) / 2, 2)
        used = halves != 0
        return Links(nodes[used], rows[used], np.zeros((used.sum(), 3, 3)), arms[used]), halves[
            used
        ]


class Imperfect:
    """The model with one stress-free shape, in the form that `fem.solvers.path` follows."""

    def __init__(self, model: NonlinearModel, offsets: Floats) -> None:
        self.model = model
        structure = model.structure
        self._basis = structure.assembler.basis
        self._transposed = structure.assembler.basis.T.tocsr()
        self.weights = abs(self._transposed).power(2) @ structure.scale**-2.0
        self._unloaded = Unloaded(structure.beams, offsets)
        nodes = len(structure.coordinates)
        freedoms = structure.beams.freedoms
        still = Rotations(np.zeros((nodes, 3))).matrix
        frame = self._unloaded.moved(np.zeros((nodes, FREEDOMS)), still)
        self._initial, rates = model.beams.strains(frame)
        self._initial_rates = rates, frame.gradient
        # Rounding in the chords and rotations leaves forces that no iteration removes.
        b = structure.beams
        self._least_force = float(
            1e-8 * b.E * (b.section.A + b.section.Ix / b.length[:, None] ** 2).max()
        )
        self._line = scatter(freedoms, model.equivalent, structure.size)

        raised, halves = model.raised_loads
        groups = (structure.springs, structure.restraints, model.loads.points, raised)
        ends = np.cumsum([0, *map(len, groups)]).tolist()
        self._springs, self._restraints, self._points, self._raised = map(slice, ends, ends[1:])
        self._applied = np.concatenate([np.zeros(ends[2]), model.loads.forces, halves])
        self._rates = model.spring_factors * structure.spring_stiffness
        self._links = _TurningLinks(
            joined(groups), structure.at_nodes(offsets).reshape(-1, FREEDOMS)
        )
        # Residual stresses pull on a twisted shape. Holding that force keeps the shape as meant.
        self._locked_in: Values = 0.0
        history = model.beams.sections.initial()
        if history.any() and offsets.any():
            self._locked_in = model.beams.respond(frame, self._initial, history).forces

    def start(self) -> tuple[Floats, Floats]:
        return np.zeros(self._basis.shape[1]), self.model.beams.sections.initial()

    def unstrained(self, response: BeamResponse) -> Floats:
        """The element forces that a change of the stress-free shape takes away."""
        (gradient, stiff) = response.straining
        (rates, initial) = self._initial_rates
        return gradient.transpose(0, 2, 1) @ (stiff.transpose(0, 2, 1) @ rates) @ initial

    def balance(self, free: Floats, load: float, committed: Floats) -> Balance[Deformed]:
        model = self.model
        structure = self.model.structure
        u = self._basis @ free
        nodal = u.reshape(-1, FREEDOMS)
        turned = Rotations(nodal[:, RX:WARP])
        beams = model.beams.respond(
            self._unloaded.moved(nodal, turned.matrix), self._initial, committed
        )
        beams = beams._replace(forces=beams.forces - self._locked_in)
        factor, rate = model.softening(load) if model.softening else (np.ones(1), np.zeros(1))
        to_spins = np.tile(np.eye(2 * FREEDOMS), (len(beams.forces), 1, 1))
        for end, spin in enumerate(SPINS):
            to_spins[:, spin, spin] = turned.spin[structure.beams.nodes[:, end]]
        ends = (beams.forces[:, None] @ to_spins)[:, 0]
        freedoms = structure.beams.freedoms
        size = structure.size

        movement, rows, arms = self._links.at(nodal, turned)
        # The linear part of a restraint is eliminated, and that of a line load is in `_line`.
        for part in (self._restraints, self._raised):
            rows[part] -= self._links.linear.rows[part]
        links = replace(self._links.linear, rows=rows)
        forces = load * self._applied
        rates = self._rates - load * model.loads.softening
        forces[self._springs] = -rates * movement[self._springs]
        unbalanced = scatter(freedoms, factor[:, None] * ends, size) - load * self._line
        forces[self._restraints] = structure.elimination.reactions(
            unbalanced - links.nodal_forces(forces, size)
        )
        unbalanced -= links.nodal_forces(forces, size)
        growing = self._applied.copy()
        growing[self._springs] = model.loads.softening * movement[self._springs]
        growth = self._line + links.nodal_forces(growing, size)
        growth -= scatter(freedoms, rate[:, None] * ends, size)

        moments = scatter(freedoms, factor[:, None] * beams.forces, size)[structure.rotations]
        stretched = rows[self._springs]
        elements = factor[:, None, None] * (to_spins.transpose(0, 2, 1) @ beams.tangent @ to_spins)
        products = self._links.products(forces, arms, len(nodal))
        rotations = self._links.stiffness(forces, products, turned, moments)
        springs = rates[:, None, None] * outer(stretched, stretched)
        tangent = structure.assembler.matrix(beams=elements, springs=springs, rotations=rotations)
        state = Deformed(
            u,
            beams.sections.state,
            beams.sections.yielded,
            factor[:, None] * beams.local,
            factor[:, None, None] * beams.sections.forces,
            forces[self._springs],
            forces[self._restraints],
            Tangents(tangent, elements, rotations, products, factor, to_spins, beams),
        )
        carried = float(abs(factor[:, None] * ends * structure.scale[freedoms]).max())
        carried = max(carried, self._least_force)
        residual = self._transposed @ unbalanced
        growth = self._transposed @ growth
        return Balance(residual, growth, tangent, carried, state, state.history)


class _TurningLinks:
    """Links whose arms turn with their nodes, from where the imperfection has put them."""

    def __init__(self, links: Links, imperfection: Floats) -> None:
        self.linear = links
        self._along = links.rows.reshape(-1, 2, FREEDOMS)[..., :RX]
        twisted = Rotations(imperfection[:, RX:WARP]).matrix[links.nodes]
        self._arms = (twisted @ links.arms[..., None])[..., 0]
        self._straight = cross(links.arms, self._along)
        armless = abs(links.arms).sum(axis=(1, 2)) == 0
        self._bare = replace(links, curvature=links.curvature * armless[:, None, None])

    def at(self, nodal: Floats, turned: Rotations) -> tuple[Floats, Floats, Floats]:
        """Each link's movement, its derivative, and its arms."""
        links = self.linear
        angles = nodal[links.nodes, RX:WARP]
        arms = (turned.matrix[links.nodes] @ self._arms[..., None])[..., 0]
        bent = (self._bare.curvature @ angles[:, 0, :, None])[..., 0]
        beyond = self._along * (arms - self._arms) - self._straight * angles
        movement = links.movement(nodal.ravel()) + beyond.sum(axis=(1, 2))
        levers = (cross(arms, self._along)[:, :, None] @ turned.spin[links.nodes])[:, :, 0]
        rows = links.rows.reshape(-1, 2, FREEDOMS).copy()
        rows[..., RX:WARP] += levers - self._straight
        rows[:, 0, RX:WARP] += bent
        return (
            movement + (bent * angles[:, 0]).sum(axis=1) / 2,
            rows.reshape(links.rows.shape),
            arms,
        )

    def products(self, forces: Floats, arms: Floats, nodes: int) -> Floats:
        """−Σ force ⊗ arm at each node."""
        products = np.zeros((nodes, 3, 3))
        np.add.at(products, self.linear.nodes, outer(-forces[:, None, None] * self._along, arms))
        return products

    def stiffness(
        self, forces: Floats, products: Floats, turned: Rotations, moments: Floats
    ) -> Floats:
        """Each node's stiffness in rotation from the links' forces and the beams' end `moments`."""
        moments = moments + (products - products.swapaxes(1, 2))[:, [2, 0, 1], [1, 2, 0]]
        spins = turned.spin.swapaxes(1, 2) @ turning_stiffness(products) @ turned.spin
        bare = self._bare.rotation_stiffness(forces, len(moments))
        return spins + turned.moment_stiffness(moments) + bare
