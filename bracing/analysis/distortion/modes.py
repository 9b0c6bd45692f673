"""The modes of beams whose webs bend, in a user's terms: where the web distorts, and how."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bracing.analysis.beams.modes import GLOBAL_BELOW, LOCAL_ABOVE, NamedModes, named_modes
from bracing.analysis.cells import peak
from bracing.analysis.distortion.problem import WebProblem
from bracing.results.findings import Cause, Failure
from bracing.results.records import MODE_SERIES, DistortedSection, Mode, series
from fem.arrays import Floats
from fem.beam.forces import BeamForces, at_points
from fem.web.bending import SHAPES
from fem.web.strip import EDGES, MODES

_DRAWN = np.linspace(-1, 1, 21)  # η
_BESIDE = 0.25  # of the depth: a stiffener so near is already there
_NEARLY = 0.9


def named_web_modes(
    problem: WebProblem, forces: BeamForces, ratios: Sequence[float], vectors: Floats, lost: bool
) -> NamedModes:
    """`vectors` are the modes as columns. `lost` says that distortion lowers the first one."""
    web = problem.web
    shapes = (web.assembler.basis @ vectors).T
    named = named_modes(problem, forces, ratios, shapes[:, problem.system.beams.freedoms])
    modes = (
        _with_distortion(problem, mode, shape, lost and mode.number == 1)
        for mode, shape in zip(named.modes, shapes, strict=True)
    )
    return named._replace(modes=tuple(modes))


def _with_distortion(problem: WebProblem, mode: Mode, shape: Floats, lost: bool) -> Mode:
    web = problem.web
    strips = web.strips
    beams = problem.system.beams
    twist = at_points(beams.fields.twist, shape[beams.freedoms])
    whole = problem.whole_movements(shape)
    amplitudes = web.amplitudes(shape)
    bends = amplitudes @ SHAPES.at(_DRAWN).T
    most = abs(bends).max()
    kind = "distortional" if lost or most > GLOBAL_BELOW * abs(whole).max() else "global"
    size = whole[peak(abs(whole), 1e-3)] or 1.0
    shrunk = abs(size) / max(abs(size), most)  # so that the web, if it moves most, moves by 1
    if mode.twist:
        scaled = {
            name: tuple((shrunk * np.array(getattr(mode, name))).tolist()) for name in MODE_SERIES
        }
        along = tuple(series(shrunk / size * amplitudes[..., k]) for k in range(MODES))
        mode = replace(mode, **scaled, distortion=along)  # type: ignore[arg-type]
    if kind == "global":
        return mode

    element, point = _most_bent(problem, abs(bends).max(axis=2))
    at = (web.cells[element], point)
    half = strips.half[element, point]
    levels = half * (1 + _DRAWN)
    lateral = whole[1][at] + levels * twist[at] + bends[element, point]
    tilts = twist[at] + SHAPES.at(EDGES, 1) @ amplitudes[element, point] / half
    scale = 1 / max(lateral, key=abs)
    p = strips.plates
    own = (element, point)
    section = DistortedSection(
        levels=tuple(levels.tolist()),
        lateral=tuple((scale * lateral).tolist()),
        tilts=tuple((scale * tilts).tolist()),
        widths=(float(p.bf_top[own]), float(p.bf_bottom[own])),
        thicknesses=(float(p.tf_top[own]), float(p.tf_bottom[own])),
        web=float(p.tw[own]),
    )
    return replace(mode, kind=kind, section=section, failure=_failure(problem, at, whole, most))


def _most_bent(problem: WebProblem, bends: Floats) -> tuple[int, int]:
    """Or the station just beside that point, since the force or the brace there is the cause."""
    element, point = peak(bends, 1e-3)
    at = (problem.web.cells[element], point)
    cells = problem.cells
    mesh = cells.lines[cells.line_of[at[0]]]
    station = min(mesh.line.stations.tolist(), key=lambda x: abs(x - cells.x[at]))
    if abs(station - cells.x[at]) < _BESIDE * cells.section.ho[at]:
        beside = problem.web.point_at(mesh.index, station)
        if bends[beside] > _NEARLY * bends[element, point]:
            return beside
    return element, point


def _failure(problem: WebProblem, at: tuple[int, int], whole: Floats, bent: float) -> Failure:
    """With the flange that moves on that line, if one does, and whether the web there is bare."""
    cells = problem.cells
    mesh = cells.lines[cells.line_of[at[0]]]
    near = abs(cells.x[mesh.cells] - cells.x[at]) <= 2 * cells.section.ho[at]
    moves = [abs(flange[mesh.cells][near]).max() for flange in whole[:2]]
    flipped = problem.structure.members[cells.member_of[at[0]]].flipped
    flange = (
        ("top", "bottom")[int(np.argmax(moves)) ^ flipped]
        if max(moves) * LOCAL_ABOVE > bent
        else ""
    )
    reach = _BESIDE * cells.section.ho[at]
    bare = all(abs(p.at - cells.x[at]) > reach or p.sides == 1 for p in mesh.line.stiffeners)
    return Failure.of(Cause.DISTORTIONAL, cells.place(at), flange=flange, bare=bare)
