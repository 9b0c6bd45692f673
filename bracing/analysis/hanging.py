"""A member that hangs: its loads, and not its supports, keep it from rolling over.

Unloaded it has no stiffness against a roll, so the solvers are given a spring too soft to matter.
"""

import math
from dataclasses import replace

import numpy as np

from bracing.analysis.analyses import Analyses
from bracing.analysis.beams.problem import Problem
from bracing.errors import InputError, Mechanism
from bracing.structure.attach import release_axial_holds
from bracing.structure.structure import Hanging, Structure
from fem.arrays import RX, RZ, Floats
from fem.beam.nonlinear import LettingGo
from fem.beam.statics import geometric_matrix
from fem.beam.structure import Stiffness
from fem.errors import SolverError
from fem.solvers.factorization import positive_factors
from meshing.attachments import Restraint

_STEADYING = 1e-4  # of the loads' own stiffness against a roll
_LET_GO = 0.1  # of the applied load, or of the buckling load if that is less
_PROBE = 1e-2  # of the member's torsional stiffness
_RELIED_ON = 0.1  # of the supports' stiffness against a roll: loads that add less are incidental
_MOST_TILT = 0.1  # radians
_LEAST_ARM = 1e-3  # of the depth: loads so near the line of the supports steady nothing


def with_hanging(structure: Structure) -> Structure:
    """Unchanged, unless the loads take a notable part in resisting a roll."""
    if not structure.lone or structure.planar or not structure.line.has_plates:
        return structure
    line = structure.line
    if line.held("twist", math.inf) or not (places := line.held("vertical")):
        return structure
    section = line.geometry.cuts(np.array([[places[0]]])).section
    rigidity = structure.G * section.J + structure.E * section.Cw / line.length**2
    probe = Restraint("twist", places[0], "shear-center", _PROBE * rigidity.item() / line.length)
    probed = Analyses(replace(structure, hanging=Hanging((probe,), {})))
    try:
        names = (*structure.combinations, *structure.service)
        swings = {name: _Swing(probed.problem(name, 0), probe) for name in names}
    except Mechanism:
        raise
    except (InputError, SolverError):  # the methods will meet it too, and say more
        return structure
    hung = {name: swing for name, swing in swings.items() if swing.hangs}
    if not hung:
        return structure
    anchors = [hold for hold in line.supports if hold.movement == "axial" and hold.stiffness]
    if len(anchors) > 1 and any(swing.by_loads > swing.by_supports for swing in hung.values()):
        # Anchors would stretch it and steady it, and slings are none.
        release_axial_holds(line, max(anchors, key=lambda hold: hold.stiffness))
        return with_hanging(replace(structure))
    steadying = _STEADYING * min(swing.by_loads for swing in hung.values())
    loose = next(iter(hung.values())).by_supports < steadying
    if loose and len(hung) < len(swings):
        return structure
    springs: tuple[Restraint, ...] = ()
    if loose:
        _refuse_tilt(structure, hung)
        twist = replace(probe, stiffness=steadying)
        springs = (
            twist,
            replace(probe, movement="warping", stiffness=steadying * line.length**2 / 12),
        )
    steadied = Analyses(replace(structure, hanging=Hanging(springs, {})))
    rolls = {name: swing.roll(steadied.problem(name, 1)) for name, swing in hung.items()}
    return replace(structure, hanging=Hanging(springs, rolls))


def letting_go(problem: Problem) -> LettingGo | None:
    """A path starts with the member held about as firmly as its loads will hold it when let go."""
    if not (count := len(problem.structure.hanging.steadying)):
        return None
    load = min(_LET_GO, _LET_GO * float(problem.buckling_modes(1).values.min(initial=np.inf)))
    stiffness = problem.system.spring_stiffness
    springs = slice(len(stiffness) - count, len(stiffness))
    return LettingGo(springs, load * stiffness[springs] / _STEADYING, load)


def _refuse_tilt(structure: Structure, hung: dict[str, "_Swing"]) -> None:
    """One hook takes no moment, though the file must hold it there."""
    line = structure.line
    units = structure.units
    if len({hold.at for hold in line.supports if hold.stiffness}) > 1:
        return
    for name, swing in hung.items():
        if swing.held_moment > _MOST_TILT * swing.by_loads:
            raise Mechanism(
                f'support: under combination "{name}" the loads are out of balance about the one '
                f"hook by {swing.held_moment:.4g} {units.force}-{units.length}, so the member "
                "would tip; move the hook over their center."
            )


class _Swing:
    """The stiffness against a roll that comes `by_loads`, and `by_supports` and braces."""

    def __init__(self, problem: Problem, probe: Restraint) -> None:
        system = problem.system
        basis = system.assembler.basis
        torque = np.zeros(system.size)
        torque[system.rotations[problem.mesh.node_at(0, probe.at)]] = problem.structure.line.axes[0]
        solve = positive_factors(system.elastic_matrix(Stiffness()))
        assert solve  # or the problem had no first-order solution
        moved = solve(basis.T @ torque)
        angle = float(torque @ (basis @ moved))
        self.hangs = False
        if angle <= 0:  # a rigid brace holds it there
            return
        self.by_supports = 1 / angle - probe.stiffness
        self.by_loads = float(moved @ (geometric_matrix(system, problem.linear) @ moved)) / angle**2
        # The torque of the loads about the line of the supports.
        self._unbalanced = abs(float(torque @ problem.linear.displacements)) / angle
        reactions = problem.mesh.reactions(problem.linear.spring_forces, problem.linear.reactions)
        self.held_moment = float(abs(reactions[:, RZ]).max())
        self._weight = float(abs(reactions[:, :RX]).sum(axis=0)[1])
        least = _LEAST_ARM * self._weight * problem.cells.section.ho.max()
        self.hangs = bool(
            self._weight and self.by_loads > max(_RELIED_ON * self.by_supports, least)
        )

    def roll(self, problem: Problem) -> float:
        """In radians, at the stiffness of Section C2.3; infinite if the member buckles first.

        The weight is off the line of the supports by a sweep, and by a misplaced support.
        """
        structure = problem.structure
        basis = structure.basis
        limits = structure.imperfection
        line = structure.line
        lengths: Floats = np.diff(np.unique([0.0, *line.held("vertical"), line.length]))
        offset = line.length / limits.straightness + lengths.min() / limits.alignment
        stiffness = self.by_loads + max(self.by_supports, 0.0) / basis.alpha
        rigid = (self._weight * offset + self._unbalanced) / stiffness
        buckling = float(problem.buckling_modes(1).values.min(initial=np.inf))
        reserve = 1 - basis.alpha / (basis.elastic_stiffness * buckling)
        return rigid / reserve if reserve > 0 else math.inf
