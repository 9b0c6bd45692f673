"""A shell structure in one stress-free shape, under dead loads."""

import copy
from typing import NamedTuple, cast

import numpy as np

from fem.arrays import Floats
from fem.errors import Unstable
from fem.shell.element import corner_forces
from fem.shell.geometry import Shells, geometry
from fem.shell.section import Material, virgin
from fem.shell.structure import ShellStructure
from fem.solvers.factorization import positive_factors
from fem.solvers.frontal.matrix import BlockMatrix
from fem.solvers.local_energy import Trial


class ShellState(NamedTuple):
    """`resisting` is the elements' and springs' forces on the nodes, before any restraint."""

    displacements: Floats
    material: Material
    resisting: Floats


class ShellModel:
    """In the form that `fem.solvers.descent` follows.

    `steadying` has a further stiffness for each spring, if the structure is loose without load.
    The load ratio is on the `growing` loads, and any `constant` ones come first.
    """

    def __init__(
        self,
        structure: ShellStructure,
        shells: Shells,
        coordinates: Floats,
        growing: Floats,
        steadying: Floats | None = None,
        constant: Floats | None = None,
    ) -> None:
        self._steadying = steadying
        self.loose = steadying is not None
        self.structure = structure
        self._growing = growing
        self.constant = constant
        self._shape = geometry(shells, coordinates)
        self._reducing = structure.basis.T.tocsr()
        self.loads = self._reducing @ growing
        self.weights = np.tile([1.0, 1, 1, 0, 0, 0], len(coordinates))
        self.reach = float(np.median(shells.thickness))
        # Residual stresses pull on an imperfect shape. Holding that force keeps the shape as meant.
        self.locked_in: Floats = np.zeros(structure.size)
        self._unloaded: Trial[ShellState] | None = None
        if shells.residual.any():
            free = self.at(self.locked_in, None)
            self.locked_in = free.state.resisting
            still = free.state._replace(resisting=0 * self.locked_in)
            self._unloaded = free._replace(forces=0 * free.forces, state=still)

    def under_constant(self) -> "ShellModel":
        """With the constant loads as its only ones."""
        assert self.constant is not None
        first = copy.copy(self)
        first._growing = self.constant
        first.constant = None
        first.loads = self._reducing @ self.constant
        self._unloaded = None
        return first

    def unloaded(self) -> Trial[ShellState]:
        trial = self._unloaded or self.at(np.zeros(self.structure.size), None)
        self._unloaded = None  # its tangent is large
        if self._steadying is not None:
            self.structure.add_springs(cast(BlockMatrix, trial.tangent), self._steadying)
        return trial

    def at(self, free: Floats, committed: ShellState | None) -> Trial[ShellState]:
        structure = self.structure
        u = self.structure.basis @ free
        old = virgin(len(self._shape.nodes)) if committed is None else committed.material
        response, material = structure.elements.respond(self._shape, u, old)
        stretch = structure.springs.rows @ u
        pull = structure.springs.stiffness * stretch
        resisting = response.forces.ravel() + structure.springs.rows.T @ pull - self.locked_in
        return Trial(
            float(response.energy.sum() + pull @ stretch / 2 - (self.locked_in * u).sum()),
            self._reducing @ resisting,
            structure.reduced(response.blocks),
            ShellState(u, material, resisting),
        )

    def tie_forces(self, state: ShellState, load: float) -> Floats:
        """The forces of the springs and then of the restraints, on the structure."""
        springs = self.structure.springs
        applied = load * self._growing + (0.0 if self.constant is None else self.constant)
        return np.append(
            -springs.stiffness * (springs.rows @ state.displacements),
            self.structure.elimination.reactions(state.resisting - applied),
        )

    def corner_forces(self, state: ShellState, linear: bool = False) -> Floats:
        """By (element, corner, freedom), less those of the residual stresses alone."""
        fresh = virgin(len(self._shape.nodes))
        still = 0 * state.displacements
        material = fresh if linear else state.material
        loaded = corner_forces(self._shape, state.displacements, material, linear)
        return loaded - corner_forces(self._shape, still, fresh, linear)

    def first_order(self) -> tuple[ShellState, BlockMatrix, BlockMatrix]:
        """The linear solution, the stiffness, and the geometric stiffness of that solution."""
        structure = self.structure
        unloaded = self.at(np.zeros(self.structure.size), None)
        if (solve := positive_factors(unloaded.tangent)) is None:
            raise Unstable("the stiffness matrix is not positive definite")
        u = structure.basis @ solve(self.loads)
        response, material = structure.elements.respond(
            self._shape, u, unloaded.state.material, True
        )
        springs = structure.springs
        pull = springs.stiffness * (springs.rows @ u)
        resisting = response.forces.ravel() + springs.rows.T @ pull
        geometric = structure.reduced(response.blocks, with_springs=False)
        return ShellState(u, material, resisting), cast(BlockMatrix, unloaded.tangent), geometric
