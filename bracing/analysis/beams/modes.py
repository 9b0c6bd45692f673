"""Buckling modes in a user's terms: their shapes, and what kind of buckling each is, and where."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from bracing.analysis.beams.problem import Problem
from bracing.analysis.cells import peak
from bracing.results.findings import Cause, Failure
from bracing.results.records import Mode, Shapes, series
from bracing.structure.line import Role
from fem.arrays import FREEDOMS, Floats
from fem.beam.element import Fields
from fem.beam.forces import BeamForces, at_points
from fem.solvers.buckling import Modes

# The plates' own bending over the movement of the sections as wholes, each at its largest.
GLOBAL_BELOW = 0.15
LOCAL_ABOVE = 3.0
_NEAR_AN_END = 0.05  # of a line's length: a sway is largest there, and a bow is not
_ACROSS = 0.7  # a member whose top flange faces up more than this sinks, and does not sway


def mode_shapes(problem: Problem, modes: Modes) -> Floats:
    """The modes as (mode, element, freedom)."""
    system = problem.system
    shapes = system.assembler.basis @ modes.vectors
    # Modes of one eigenvalue come in any mix; part them by position, from the start onward.
    apart = np.flatnonzero(np.diff(modes.values) > 1e-5 * modes.values[1:]) + 1
    x = np.zeros((len(system.coordinates), FREEDOMS))
    x[system.beams.nodes] = problem.cells.along[:, [0, -1], None]
    for group in np.split(np.arange(len(modes.values)), apart):
        if len(group) > 1:
            scaled = shapes[:, group] / system.scale[:, None]
            mixes = eigh(scaled.T @ (x.reshape(-1, 1) * scaled), scaled.T @ scaled)[1]
            shapes[:, group] = shapes[:, group] @ mixes
    return shapes.T[:, system.beams.freedoms]


class NamedModes(NamedTuple):
    """A frame's modes are drawn from `shapes`, and a member file's from their own series."""

    modes: tuple[Mode, ...]
    shapes: Shapes | None


def named_modes(
    problem: Problem, forces: BeamForces, ratios: Sequence[float], shapes: Iterable[Floats]
) -> NamedModes:
    """`shapes` are each (element, freedom)."""
    modes = []
    moves = []
    for number, (ratio, shape) in enumerate(zip(ratios, shapes, strict=True), 1):
        mode, move = _named_mode(problem, forces, ratio, shape)
        modes.append(replace(mode, number=number))
        moves.append(move)
    if not problem.structure.nodes:
        return NamedModes(tuple(modes), None)
    moment = np.array([forces.moment, -forces.My])
    return NamedModes(tuple(modes), problem.cells.shapes(moment, moves))


def _named_mode(
    problem: Problem, forces: BeamForces, ratio: float, shape: Floats
) -> tuple[Mode, Floats]:
    structure = problem.structure
    beams = problem.system.beams
    s = beams.section
    f = Fields(*(at_points(field, shape) for field in beams.fields))
    lateral = f.w + s.shear_center * f.twist
    ties = problem.cells.of_lines(structure.by_line(lambda line: line.role is Role.TIE))
    moves = np.array([f.w + s.top * f.twist, f.w + s.bottom * f.twist, f.v]) * ~ties
    which, *point = peak(abs(moves), alike=1e-3)
    place = problem.cells.place(point)
    if which == 2 or structure.planar:
        failure = Failure(Cause.SWAY if _sways(problem, point) else Cause.IN_PLANE, place)
    else:
        flange = ("top", "bottom")[which]
        if structure.members[problem.cells.member_of[point[0]]].flipped:
            flange = ("bottom", "top")[which]
        failure = Failure.of(
            out_of_plane_cause(problem, forces, lateral, f.twist), place, flange=flange
        )
    size = moves[which, *point] or 1.0
    moved = np.dstack([np.dstack([f.u, f.v, f.w]) @ beams.axes, f.twist]) / abs(size)
    if structure.nodes:
        return Mode(ratio, failure, structure.model), moved
    movements = (
        f.u - s.shear_center * f.turn,
        f.v,
        lateral,
        f.twist,
        f.turn,
        -(f.w1 + s.shear_center * f.twist1),
        f.twist1,
    )
    return Mode(ratio, failure, structure.model, *(series(m / size) for m in movements)), moved


def _sways(problem: Problem, point: Sequence[int]) -> bool:
    cells = problem.cells
    line = cells.lines[cells.line_of[point[0]]].line
    from_end = 0.5 - abs(cells.x[*point] / line.length - 0.5)
    return bool(abs(line.axes[1, 1]) < _ACROSS and from_end < _NEAR_AN_END and line.upright)


def out_of_plane_cause(
    problem: Problem, forces: BeamForces, lateral: Floats, twist: Floats
) -> Cause:
    ho = problem.cells.section.ho
    weights = problem.system.beams.weights
    sway = weights * lateral**2
    turning = weights * (twist * ho / 2) ** 2
    P, M = problem.actions(forces)
    bending, axial = ((sway + turning) * force for force in (abs(M) / ho, np.maximum(P, 0) / 2))
    if bending.sum() >= 0.1 * axial.sum():
        return Cause.LATERAL_TORSIONAL
    if turning.sum() < 1e-3 * sway.sum():
        return Cause.MINOR_FLEXURAL
    return Cause.TORSIONAL if sway.sum() < 1e-3 * turning.sum() else Cause.FLEXURAL_TORSIONAL
