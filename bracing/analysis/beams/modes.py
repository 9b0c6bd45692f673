"""Solutions in a user's terms: values along the member, and modes with their names."""

from dataclasses import replace

import numpy as np
from scipy.linalg import eigh

from bracing.analysis.beams.problem import Problem
from bracing.results.result import Mode, Series, Stations
from fem.arrays import FREEDOMS, Floats
from fem.beam.forces import BeamForces, at_points
from fem.solvers.buckling import Modes


def series(values: Floats) -> Series:
    """The values at each element's start, middle and end."""
    return tuple((values[:, ::2] + 0.0).ravel().tolist())


def peak(values: Floats, alike: float = 1e-6) -> tuple[int, ...]:
    """The index of the largest value; of peaks within `alike` of each other, the first."""
    flat = values.ravel()
    high = np.append(flat >= flat.max() * (1 - alike), False)
    start = int(high.argmax())
    run = flat[start : start + max(int(high[start:].argmin()), 1)]
    index = start + int(np.argmax(run >= run.max() * (1 - 1e-9)))
    return tuple(map(int, np.unravel_index(index, values.shape)))


def stations(problem: Problem, forces: BeamForces, *at_limit: Floats) -> Stations:
    P, M = problem.actions(forces)
    return Stations(*map(series, (problem.line.points, P, -forces.Vy, M, *at_limit)))


def mode_shapes(problem: Problem, found: Modes) -> Floats:
    """The modes as global vectors, in columns."""
    shapes = problem.structure.assembler.basis @ found.vectors
    # Modes of one eigenvalue come in any mix; part them by position, from the start onward.
    apart = np.flatnonzero(np.diff(found.values) > 1e-5 * found.values[1:]) + 1
    x = np.repeat(problem.line.x, FREEDOMS)[:, None]
    for group in np.split(np.arange(len(found.values)), apart):
        if len(group) > 1:
            scaled = shapes[:, group] / problem.structure.scale[:, None]
            shapes[:, group] = (
                shapes[:, group] @ eigh(scaled.T @ (x * scaled), scaled.T @ scaled)[1]
            )
    return shapes


def named_modes(problem: Problem, forces: BeamForces, found: Modes) -> list[Mode]:
    pairs = zip(found.values.tolist(), mode_shapes(problem, found).T, strict=True)
    modes = [named_mode(problem, forces, ratio, shape) for ratio, shape in pairs]
    return [replace(mode, number=number) for number, mode in enumerate(modes, 1)]


def named_mode(problem: Problem, forces: BeamForces, ratio: float, shape: Floats) -> Mode:
    beams = problem.line.beams
    s = beams.section
    local = shape[beams.freedoms]
    f = type(beams.fields)._make(at_points(field, local) for field in beams.fields)
    lateral = f.w + s.shear_center * f.twist
    moves = np.array([f.w + s.top * f.twist, f.w + s.bottom * f.twist, f.v])
    which, *point = peak(abs(moves), alike=1e-3)
    x = float(problem.line.points[*point])
    if which == 2:
        kind = "in-plane flexural buckling"
        detail = ""
    else:
        kind = out_of_plane_kind(problem, forces, lateral, f.twist)
        flange = ("top", "bottom")[which]
        detail = f", in the {flange} flange" if kind.startswith("lateral") else ""
    movements = (
        f.u - s.shear_center * f.turn,
        f.v,
        lateral,
        f.twist,
        f.turn,
        -(f.w1 + s.shear_center * f.twist1),
        f.twist1,
    )
    return Mode(
        ratio,
        f"{kind} near {problem.layout.place(x)}{detail}",
        x,
        *(series(values / (moves[which, *point] or 1.0)) for values in movements),
    )


def headline(mode: Mode) -> str:
    """The kind of buckling and its place."""
    return mode.description.partition(",")[0]


def out_of_plane_kind(problem: Problem, forces: BeamForces, lateral: Floats, twist: Floats) -> str:
    ho = problem.line.cuts.section.ho
    weights = problem.line.beams.weights
    sway = weights * lateral**2
    turning = weights * (twist * ho / 2) ** 2
    P, M = problem.actions(forces)
    bending, axial = ((sway + turning) * force for force in (abs(M) / ho, np.maximum(P, 0) / 2))
    if bending.sum() >= 0.1 * axial.sum():
        return "lateral-torsional buckling"
    if turning.sum() < 1e-3 * sway.sum():
        return "minor-axis flexural buckling"
    return (
        "torsional buckling" if sway.sum() < 1e-3 * turning.sum() else "flexural-torsional buckling"
    )
