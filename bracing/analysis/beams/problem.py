"""One load combination on one mesh of beams, and its first-order and second-order forces."""

import copy
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bracing.aisc.compression import tau_b
from bracing.analysis.beams.mesh import Mesh
from bracing.analysis.solution import (
    NotionalLoads,
    Solution,
    Warping,
    less_notional,
    twisting_stress,
    without_noise,
)
from bracing.errors import Mechanism
from bracing.structure.structure import Structure, idle_loads
from fem.arrays import Flags, Floats, Integers
from fem.beam.element import Factors
from fem.beam.forces import BeamForces, at_points, largest_strain
from fem.beam.nonlinear import Deformed
from fem.beam.statics import Equilibrium, first_order, geometric_matrix, second_order
from fem.beam.structure import Stiffness
from fem.errors import Unstable
from fem.solvers.assembly import combined
from fem.solvers.buckling import Modes, lowest_modes
from meshing.attachments import Load

_SIDEWAYS = ("lateral", "twist", "minor-rotation")
_TYPICAL_STRAIN = 1e-3  # at buckling; only a first guess
# In a frame every member twists a little to suit its neighbors. Below this strain from torsion,
# 5% of yield in a 50 ksi steel, it counts as flange bending in Eq. H1-1 and no more.
_NOTABLE_TORSION = 8.6e-5
_NOMINAL = Stiffness()


class Stages(NamedTuple):
    """The loads that are applied first and held, and those that then grow."""

    constant: "Problem"
    growing: "Problem"


class Problem:
    """`linear` is the first-order equilibrium, and `strain` the largest strain in it.

    With `in_plane`, every member bends in the plane of its web alone. `factors` replace the
    combination's own. A ratio multiplies all the loads, except in the methods named "staged".
    """

    def __init__(
        self,
        mesh: Mesh,
        combination: str,
        notional: NotionalLoads | None = None,
        factors: Sequence[float] | None = None,
    ) -> None:
        self.mesh = mesh
        self.combination = combination
        self.structure = structure = mesh.structure
        self.cells = mesh.cells
        self.system = mesh.system
        self._own_factors = factors is not None
        factors = structure.factors(combination) if factors is None else factors
        by_line = [line.factored_loads(factors) for line in structure.lines]
        at_joints = np.zeros((len(structure.joints), 6))
        for load in structure.joint_loads:
            at_joints[load.joint] += factors[load.entry] * load.values
        self.sideways = np.array([any(a.movement in _SIDEWAYS for a in own) for own in by_line])
        self._notional = notional
        if notional:
            at_joints += notional.at_joints
            by_line = [own + more for own, more in zip(by_line, notional.by_line, strict=True)]
        self.in_plane = _in_one_plane(structure, by_line, at_joints)
        self.loads = mesh.loads(by_line, at_joints)
        try:
            self.linear: Equilibrium = first_order(self.system, self.loads, _NOMINAL)
        except Unstable:
            remedy = "a spring or a section is so soft that the member is a mechanism; stiffen it"
            if not structure.lone:
                remedy = "as beams on their own braces, the frame is a mechanism; add a support"
            raise Mechanism(f"support: {remedy}.") from None
        self.column_loads = self._load_columns()
        self.strain = largest_strain(self.system.beams, self.linear.forces)
        self._refuse_idle_loads()

    @property
    def ceiling(self) -> float:
        """A load ratio so far past yield that buckling beyond it is none."""
        return 1e3 / self.strain

    def actions(self, forces: BeamForces) -> tuple[Floats, Floats]:
        """Compression and sagging moment, with rounding error set to zero."""
        P, M = without_noise(self.cells, self.system.precision, -forces.N, forces.moment)
        return P, M

    @cached_property
    def bays(self) -> Integers:
        """The cells that start the lengths between supports that hold a line sideways."""
        starts = [self.cells.first]
        for mesh in self.cells.lines:
            if held := mesh.line.held("lateral", math.inf):
                starts.append(mesh.cells.start + mesh.elements.nodes_at(held))
        return np.unique(np.concatenate([*starts, [len(self.cells.x)]]))

    @cached_property
    def amplified(self) -> bool:
        """Whether second-order forces differ from first-order ones."""
        axial, moment = (force.any() for force in self.actions(self.linear.forces))
        # In a frame, P-Δ adds to the axial forces too.
        return not self.in_plane or bool(axial and (moment or not self.structure.lone))

    @cached_property
    def twisted(self) -> Flags:
        """The lines that are open sections under torsion."""
        cells = self.cells
        structure = self.structure
        has_plates = structure.traits.has_plates
        if self.in_plane:
            return has_plates & False
        forces = self.linear.forces
        lateral = forces.top_flange_moment + forces.bottom_flange_moment
        warping = abs(forces.top_flange_moment - cells.section.top_share * lateral)
        torque = abs(forces.uniform_torque)
        if structure.lone:  # a lateral load at the shear center causes none
            return has_plates & ((warping + torque).max() > 1e-3 * abs(lateral).max())
        p = cells.cuts.plates
        modulus = np.minimum(p.tf_top * p.bf_top**2, p.tf_bottom * p.bf_bottom**2) / 6
        stress = np.maximum(warping / modulus, twisting_stress(cells, torque))
        return has_plates & (cells.by_line(stress) > _NOTABLE_TORSION * structure.E)

    def bending(self) -> "Problem | None":
        """With the first-order moments in the webs' planes alone, if there are any."""
        forces = self.linear.forces
        if not self.actions(forces)[1].any():
            return None
        none = 0 * forces.N
        kept = {"Vy": forces.Vy, "Mz": forces.moment, "moment": forces.moment}
        other = copy.copy(self)
        other.linear = replace(
            self.linear, forces=BeamForces(*[none] * len(forces))._replace(**kept)
        )
        other.in_plane = True
        return other

    def with_sense(self, M: Floats) -> Floats:
        """Zeros get the sign of the moment beside them, since it decides whether J counts."""
        x = self.cells.along
        bent = M != 0
        if not bent.any():
            return M
        beside = np.interp(x + 0.1 * (x[:, 2:3] - x), x[bent], M[bent])
        return np.where(bent, M, np.copysign(0.0, beside))

    def buckling_modes(self, count: int, stiffness: Stiffness = _NOMINAL) -> Modes:
        """Under the first-order forces."""
        return lowest_modes(
            self.system.elastic_matrix(stiffness),
            geometric_matrix(self.system, self.linear),
            count,
            guess=_TYPICAL_STRAIN / self.strain,
            ceiling=self.ceiling,
        )

    @cached_property
    def stages(self) -> Stages | None:
        constant = self.structure.constant_factors(self.combination)
        if self._own_factors or not constant:
            return None
        both = (constant, self.structure.growing_factors(self.combination))
        return Stages(*(Problem(self.mesh, self.combination, None, factors) for factors in both))

    def grown(self, growth: float) -> "Problem":
        """With the growing loads at this multiple, and none held."""
        constant = np.array(self.structure.constant_factors(self.combination))
        growing = np.array(self.structure.growing_factors(self.combination))
        return Problem(self.mesh, self.combination, None, (constant + growth * growing).tolist())

    def staged_forces(self, ratio: float) -> Equilibrium:
        """First-order, with `ratio` on the growing loads alone."""
        if not (stages := self.stages):
            return self.linear.scaled(ratio)
        return stages.constant.linear.plus(stages.growing.linear.scaled(ratio))

    def staged_modes(self, count: int, stiffness: Stiffness = _NOMINAL) -> Modes:
        """As `buckling_modes`, with ratios on the growing loads alone."""
        if not (stages := self.stages):
            return self.buckling_modes(count, stiffness)
        held, growing = (geometric_matrix(self.system, stage.linear) for stage in stages)
        elastic = combined(self.system.elastic_matrix(stiffness), 1.0, held)
        guess = _TYPICAL_STRAIN / stages.growing.strain
        return lowest_modes(elastic, growing, count, guess, stages.growing.ceiling)

    def first_order(self, ratio: float) -> Equilibrium:
        return self.linear.scaled(ratio)

    def second_order(self) -> Equilibrium:
        """Under the applied loads, at nominal stiffness."""
        return second_order(
            self.system, self.loads, lambda _: _NOMINAL, self.linear, in_plane=self.in_plane
        )

    def direct_analysis(self, ratio: float) -> Equilibrium:
        """Second-order, at the stiffness of Section C2.3. Displacements are scaled to nominal."""
        if not self.amplified:
            return self.linear.scaled(ratio)
        basis = self.structure.basis
        reduced = basis.elastic_stiffness
        strength = self.cells.strength
        Pns = strength.Fy * strength.area.at_yield

        def stiffness(current: BeamForces) -> Stiffness:
            bending = reduced * np.maximum(tau_b(-current.N / Pns), 1e-6)
            return Stiffness(Factors(reduced, bending, bending, reduced, reduced, reduced), reduced)

        level = basis.alpha * ratio
        loads = self.loads.scaled(level)
        estimate = self.linear.scaled(level)
        state = second_order(self.system, loads, stiffness, estimate, in_plane=self.in_plane)
        return replace(state, displacements=reduced * state.displacements).scaled(1 / basis.alpha)

    def solution(
        self, state: Equilibrium | Deformed | None = None, forces: BeamForces | None = None
    ) -> Solution:
        """Of a state under the applied loads, by default the first-order one.

        A state on a path comes with its `forces`.
        """
        state = self.linear if state is None else state
        if forces is None:
            assert isinstance(state, Equilibrium)
            forces = state.forces
        axial, moment, minor, torque = without_noise(
            self.cells, self.system.precision, -forces.N, forces.moment, -forces.My, forces.Mx
        )
        reactions = self.mesh.reactions(state.spring_forces, state.reactions)
        if self._notional:
            loads = self.mesh.loads(self._notional.by_line, self._notional.at_joints)
            alone = first_order(self.system, loads, _NOMINAL)
            reactions = less_notional(
                reactions, self.mesh.reactions(alone.spring_forces, alone.reactions)
            )
        brace_forces = self.mesh.brace_forces(state.spring_forces, state.reactions)
        return Solution(
            cells=self.cells,
            axial=axial,
            moment=moment,
            minor_moment=minor,
            shear=-forces.Vy,
            minor_shear=-forces.Vz * self.cells.of_lines(self.cells.by_line(minor != 0)),
            torque=torque,
            twisted=self.twisted,
            sideways=self.sideways,
            movements=self._movements(state.displacements),
            reactions=reactions,
            warping=Warping(
                forces.top_flange_moment, forces.bottom_flange_moment, forces.uniform_torque
            ),
            brace_forces=None if self.in_plane else brace_forces,
            combination=self.combination,
        )

    def _load_columns(self) -> Floats:
        """For each restraint, the load on the column that it stands for; that softens it."""
        structure = self.structure
        if not any(line.columns for line in structure.lines):
            return np.zeros(len(structure.restraints))
        upward = self.mesh.reactions(self.linear.spring_forces, self.linear.reactions)[:, 1]
        loads = upward[[number for line in structure.lines for number in line.support_numbers]]
        lost = loads * [restraint.softening for restraint in structure.restraints]
        softening = self.mesh.held.spring_factors([*lost, *[0.0] * len(structure.braces)], 0.0)
        self.loads = replace(self.loads, softening=softening)
        self.linear = replace(self.linear, softening=softening)
        return loads

    def _movements(self, displacements: Floats) -> Floats:
        beams = self.system.beams
        f = beams.fields
        centroid = beams.section.centroid
        u, v, w, twist, slope, rate, turn = (
            at_points(field, displacements[beams.freedoms])
            for field in (f.u, f.v, f.w, f.twist, f.w1, f.twist1, f.turn)
        )
        moves = np.dstack([u - centroid * turn, v, w + centroid * twist])
        turns = np.dstack([twist, -(slope + centroid * rate), turn])
        return np.dstack([moves @ beams.axes, turns @ beams.axes])

    def _refuse_idle_loads(self) -> None:
        loads = self.loads
        applied = loads.points.nodal_forces(abs(loads.forces), self.system.size)
        stress = abs(applied * self.system.scale).max() / self.cells.section.A.max()
        if self.strain <= 1e-10 * stress / self.structure.E:
            raise idle_loads(self.structure, self.combination)


def _in_one_plane(structure: Structure, by_line: list[list[Load]], at_joints: Floats) -> bool:
    normal = structure.lines[0].axes[2]
    if any(abs(line.axes[2] @ normal) < 1 - 1e-9 for line in structure.lines):
        return False
    if any(load.movement in _SIDEWAYS for loads in by_line for load in loads):
        return False
    if any(r.direction and abs(r.direction[2]) > 1e-9 for r in structure.restraints):
        return False
    forces = at_joints[:, :3]
    moments = at_joints[:, 3:]
    return bool(
        abs(forces @ normal).max() <= 1e-9 * abs(forces).max()
        and abs(np.cross(moments, normal)).max() <= 1e-9 * abs(moments).max()
    )
