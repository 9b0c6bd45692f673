"""A structure for a load-deflection analysis, and its states. This loads no compiler."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fem.arrays import FREEDOMS, RX, Flags, Floats, Values
from fem.beam.arms import Held, held_arms
from fem.beam.corotational import NonlinearBeams
from fem.beam.element import Factors
from fem.beam.forces import BeamForces, equivalent_loads, internal_forces
from fem.beam.links import Links
from fem.beam.structure import BeamStructure, Loads

if TYPE_CHECKING:
    from fem.beam.imperfect import Imperfect

# A factor on each element's stiffness at a load ratio, and its derivative by that ratio.
Softening = Callable[[float], tuple[Floats, Floats]]


class LettingGo(NamedTuple):
    """For a structure that is stable only under load: `springs` steady it until then.

    They have this further `stiffness` at no load, and none of it from the `load` on.
    """

    springs: slice
    stiffness: Floats
    load: float


@dataclass(eq=False)
class Deformed:
    """A state on the path. `history` is what the sections remember.

    `unbalanced` is what the rigid links must supply. `trial` has the arguments of `balance` that
    gave it: its tangent is large, so that is made again when it is wanted.
    """

    structure: BeamStructure
    displacements: Floats
    history: Floats
    yielded: Flags
    local_forces: Floats
    resultants: Floats
    spring_forces: Floats
    unbalanced: Floats
    trial: tuple[Floats, float, Floats]

    @cached_property
    def reactions(self) -> Floats:
        return self.structure.elimination.reactions(self.unbalanced)


@dataclass(frozen=True)
class NonlinearModel:
    """The `loads` grow. Those of the model `before` it are applied first, and held."""

    structure: BeamStructure
    beams: NonlinearBeams
    loads: Loads
    spring_factors: Values = 1.0
    softening: Softening | None = None
    letting_go: LettingGo | None = None
    before: "NonlinearModel | None" = None

    def shaped(self, offsets: Floats, branching: bool = False) -> "Imperfect":
        """With one stress-free shape: each element's own 14 offsets, so that it may kink."""
        from fem.beam.imperfect import Imperfect

        return Imperfect(self, offsets, branching)

    @cached_property
    def held(self) -> Held:
        return held_arms(self.structure.restraints)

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
        if self.before:
            clamped = clamped.plus(self.before._clamped)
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
        links = Links(nodes[used], rows[used], np.zeros((used.sum(), 3, 3)), arms[used])
        return links, halves[used]
