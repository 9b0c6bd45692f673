"""A structure of beams, springs and restraints, and the loads on it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from fem.arrays import FREEDOMS, RX, WARP, Floats, Integers, Values
from fem.beam.element import Beams, Factors
from fem.beam.links import Links, scatter
from fem.solvers.assembly import Assembler
from fem.solvers.constraints import Elimination


class Stiffness(NamedTuple):
    """Multipliers on the nominal stiffness of the beams and of each spring."""

    beams: Factors = Factors()
    springs: Values = 1.0


@dataclass(frozen=True)
class Loads:
    """Forces along links, and line loads at the beams' integration points.

    `line` has, per length, the forces along local x, y and z and the couples about x and z.
    `line_height` is the y force times its height. `softening` is the stiffness that the loads take
    from each spring, as they do from one that stands for a column.
    """

    points: Links
    forces: Floats
    line: Floats
    line_height: Floats
    softening: Values = 0.0

    def scaled(self, factor: float) -> Self:
        return replace(
            self,
            forces=factor * self.forces,
            line=factor * self.line,
            line_height=factor * self.line_height,
            softening=factor * self.softening,
        )


@dataclass(frozen=True)
class BeamStructure:
    coordinates: Floats
    beams: Beams
    springs: Links
    spring_stiffness: Floats
    restraints: Links
    restraint_shares: Values = 1.0

    @property
    def size(self) -> int:
        return FREEDOMS * len(self.coordinates)

    @cached_property
    def scale(self) -> Floats:
        """The size of each freedom that moves a flange about as far as a unit translation."""
        depth = self.beams.section.ho.max()
        return np.tile(depth ** -np.array([0, 0, 0, 1, 1, 1, 2.0]), len(self.coordinates))

    @cached_property
    def weights(self) -> Floats:
        """On the squares of the free freedoms, to make them lengths."""
        return abs(self.assembler.transposed).power(2) @ self.scale**-2.0

    @cached_property
    def precision(self) -> float:
        """Relative forces below this are rounding error, which grows with the element count."""
        elements = np.linalg.norm(np.ptp(self.coordinates, axis=0)) / self.beams.length.mean()
        return max(1e-6, float(0.1 * np.finfo(float).eps * elements**4))

    @cached_property
    def rotations(self) -> Integers:
        return np.arange(self.size).reshape(-1, FREEDOMS)[:, RX:WARP]

    @cached_property
    def elimination(self) -> Elimination:
        # Restraints on one node go first, which keeps a chain of rigid panels sparse.
        order = np.argsort(np.ptp(self.restraints.nodes, axis=1) > 0, kind="stable")
        rows = self.restraints.matrix(self.size)
        return Elimination(rows, self.scale, self.restraint_shares, order)

    @cached_property
    def assembler(self) -> Assembler:
        groups = {
            "beams": self.beams.freedoms,
            "springs": self.springs.freedoms,
            "rotations": self.rotations,
        }
        return Assembler(groups, self.elimination.basis)

    def at_nodes(self, by_element: Floats) -> Floats:
        """A global vector from each element's own 14 values: their mean at each node."""
        freedoms = self.beams.freedoms
        counts = np.bincount(freedoms.ravel(), minlength=self.size)
        return scatter(freedoms, by_element, self.size) / np.maximum(counts, 1)

    def elastic_matrix(self, stiffness: Stiffness) -> sparse.csc_array:
        return self.assembler.matrix(
            beams=self.beams.stiffness(stiffness.beams),
            springs=self.springs.spring_stiffness(stiffness.springs * self.spring_stiffness),
        )

    def unresisted(self, movements: Floats) -> Floats:
        """The combinations of the given strain-free movements that no link resists, as rows."""
        columns = []
        for links, active in ((self.restraints, True), (self.springs, self.spring_stiffness > 0)):
            size = abs(links.rows * self.scale[links.freedoms]).max(axis=1)
            weight = active / np.where(size > 0, size, 1.0)
            columns.append([weight * links.movement(movement) for movement in movements])
        resistance = np.hstack([*columns, np.zeros((len(movements),) * 2)])
        directions, strength, _ = np.linalg.svd(resistance, full_matrices=False)
        return directions.T[strength < 1e-7]
