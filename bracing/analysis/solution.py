"""What an analysis hands to the checks: forces, movements and reactions under the loads."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bracing.analysis.cells import Cells
from bracing.results.records import Displacement, Reaction, Shapes, Stations, series
from bracing.structure.structure import Structure
from fem.arrays import Flags, Floats
from meshing.attachments import Load

_ROUNDING = 1e-9  # of the largest value of its kind; anything less is reported as zero


class Warping(NamedTuple):
    """How an I-section carries torsion: each flange's moment in its plane, and GJ·φ′."""

    top_flange_moment: Floats
    bottom_flange_moment: Floats
    uniform_torque: Floats


@dataclass(frozen=True)
class Solution:
    """Forces are by (cell, point), with compression and sagging positive.

    `twisted` marks the lines that are open sections under notable torsion, and `sideways` those
    with a load out of their web's plane. `warping` and `brace_forces` are None if the analysis has
    no warping and no braces in it. `movements` is (cell, point, DX to RZ), and `reactions` is
    (support, FX to MZ); both are global.
    """

    cells: Cells
    axial: Floats
    moment: Floats
    minor_moment: Floats
    shear: Floats
    minor_shear: Floats
    torque: Floats
    twisted: Flags
    sideways: Flags
    movements: Floats
    reactions: Floats
    warping: Warping | None = None
    brace_forces: Floats | None = None
    combination: str = ""

    @property
    def structure(self) -> Structure:
        return self.cells.structure

    @cached_property
    def compressed(self) -> Flags:
        """By line, as are the next two."""
        return self.cells.by_line(self.axial > 0)

    @cached_property
    def bent(self) -> Flags:
        return self.cells.by_line(self.moment != 0)

    @cached_property
    def flexed(self) -> Flags:
        """Bent about either axis, or twisted."""
        return self.bent | self.cells.by_line((self.minor_moment != 0) | (self.torque != 0))

    def stations(self) -> Stations:
        """Only a member file has them."""
        if self.structure.nodes:
            return Stations()
        return Stations(*map(series, (self.cells.x, self.axial, self.shear, self.moment)))

    def reaction_rows(self) -> tuple[Reaction, ...]:
        rows = zip(self.structure.supports, self._cleaned(self.reactions, 1), strict=True)
        return tuple(Reaction(s.name, s.at, s.node, *values) for s, values in rows)

    def displacement_rows(self) -> tuple[Displacement, ...]:
        if nodes := self.structure.nodes:
            rows = zip(
                nodes, self._cleaned(self.movements[self.cells.node_points], -1), strict=True
            )
            return tuple(Displacement(None, node.name, *values) for node, values in rows)
        x = np.append(self.cells.x[:, [0, 2]], self.cells.x[-1, -1]).tolist()
        moves = np.vstack([self.movements[:, [0, 2]].reshape(-1, 6), self.movements[-1, -1]])
        pairs = zip(x, self._cleaned(moves, -1), strict=True)
        return tuple(Displacement(at, None, *values) for at, values in pairs)

    def max_deflection(self) -> float:
        moves = self.movements[..., :3]
        return float(np.sqrt(np.einsum("cpi,cpi->cp", moves, moves).max()))

    @property
    def twist(self) -> Floats:
        return np.einsum("cpi,ci->cp", self.movements[..., 3:], self.cells.axes[:, 0])

    def deflected(self) -> Shapes:
        moves = np.dstack([self.movements[..., :3], self.twist])
        return self.cells.shapes(np.array([self.moment, self.minor_moment]), [moves])

    def _cleaned(self, rows: Floats, power: int) -> list[list[float]]:
        """The last three columns are the first three times a length to this power."""
        sizes = abs(rows) / np.repeat([1.0, self.structure.size**power], 3)
        return np.where(sizes > _ROUNDING * sizes.max(initial=0.0), rows, 0.0).tolist()


def without_noise(cells: Cells, precision: float, P: Floats, *moments: Floats) -> list[Floats]:
    """The axial force and the moments, with what is only rounding error set to zero."""
    ho = cells.section.ho
    sizes = [abs(P), *(abs(moment) / ho for moment in moments)]
    noise = precision * max(size.max() for size in sizes)
    pairs = zip(sizes, (P, *moments), strict=True)
    return [np.where(size > noise, values, 0.0) for size, values in pairs]


def support_reactions(structure: Structure, forces: Floats) -> Floats:
    """As (support, FX to MZ), from the force in each of the structure's restraints.

    Each force acts at its own height, so the moments are those of the rotational restraints.
    """
    reactions = np.zeros((len(structure.supports), 6))
    held = (
        (line, restraint, number)
        for line in structure.lines
        for restraint, number in zip(line.supports, line.support_numbers, strict=True)
    )
    for (line, restraint, number), force in zip(held, forces.tolist(), strict=False):
        reactions[number] += force * line.direction(restraint)
    return reactions


def less_notional(reactions: Floats, notional: Floats) -> Floats:
    """Notional loads stand for a lean, which bends the frame but adds no shear at its base."""
    return reactions - notional * [1, 0, 1, 0, 0, 0]


class NotionalLoads(NamedTuple):
    """As (joint, FX to MZ), and along each line."""

    at_joints: Floats
    by_line: list[list[Load]]


def twisting_stress(cells: Cells, torque: Floats) -> Floats:
    """St Venant's shear stress in the thickest plate of an I-section."""
    p = cells.cuts.plates
    thickest = np.maximum.reduce([p.tf_top, p.tf_bottom, p.tw])
    return torque * thickest / np.maximum(cells.section.J, 1e-9 * cells.section.Iy)
