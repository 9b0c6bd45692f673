"""A load-deflection method's paths as a result."""

import math
from dataclasses import replace

import numpy as np

from bracing.analysis.beams.modes import named_modes
from bracing.analysis.beams.problem import Problem
from bracing.analysis.convergence import lesser_of_two
from bracing.analysis.imperfections.tolerances import Candidate
from bracing.analysis.solution import Solution
from bracing.checks.braces import most_loaded, with_path_forces
from bracing.methods.appendix_1.envelope import Envelope
from bracing.methods.appendix_1.search import ImperfectPath, PathSearch
from bracing.methods.member_table import member_rows, section_usage
from bracing.methods.pipeline import Outcome, beyond_the_mesh
from bracing.results.findings import Failure, Gap, Notice, Remark, State, stopped
from bracing.results.records import Curves, ImperfectShape, MemberResult, Series, Stations, series
from bracing.results.result import Result
from fem.arrays import FREEDOMS, UX, UY, UZ, Floats
from fem.beam.forces import at_points, largest_strain
from fem.beam.nonlinear import Deformed
from fem.solvers.path import PathPoint
from meshing.beam import imperfections
from meshing.beam.fibers import BOTTOM, TOP, WEB

_LARGE_TWIST = 0.2  # radians
_SIDEWAYS = 0.1  # of the vertical movement: a failure that moves a flange more is a buckle


def path_outcome(
    search: PathSearch,
    weakest: ImperfectPath,
    envelope: Envelope,
    full: Envelope | None,
    failure: Failure | None,
) -> Outcome:
    """`envelope` gives each brace's `force`; `full` is that under the full load, if reached.

    Without a `failure`, the failed shape names it.
    """
    problem = search.problem
    structure = problem.structure
    ratio, refinement = lesser_of_two(search.strength(weakest), search.on_finer_mesh(weakest))
    shown = weakest._replace(run=weakest.run.with_fall())
    envelope = envelope._replace(paths=[shown if p is weakest else p for p in envelope.paths])
    weakest = shown
    same_shape = (path for path in search.paths if path.candidate is weakest.candidate)
    applied = next(
        (point for path in same_shape for point in path.run.points if point.load == 1), None
    )
    solution = first_order = problem.solution()
    members: tuple[MemberResult, ...] = ()
    if applied:
        forces = search.forces_at(applied)
        solution = problem.solution(applied.state, forces)
        terms = search.reduction(forces)
        usage = section_usage(problem.cells, terms._replace(unity=search.shown_unity(forces)))
        members = member_rows([solution], [usage])
    descriptions = [path.candidate.description for path in envelope.paths]
    at_full_load = None if full is None else full.forces
    braces = with_path_forces(
        first_order, level(problem, envelope.load), envelope.forces, at_full_load, descriptions
    )
    at_limit = problem.staged_forces(ratio).forces if problem.stages else problem.linear.forces
    modes, shapes = named_modes(problem, at_limit, [ratio], [_failed(search, weakest)])
    ending = weakest.run.ending

    notices = list(dict.fromkeys(search.notices))
    unchecked = []
    if ending == "bifurcation":
        notices.append(Notice(Remark.BIFURCATION))
    if applied is None:
        notices.append(Notice(Remark.SHORT_OF_FULL_LOAD))
    elif (twist := abs(solution.twist).max()) > _LARGE_TWIST:
        notices.append(Notice.of(Remark.LARGE_TWIST, angle=math.degrees(twist)))
        twisted = structure.names(problem.cells.by_line(abs(solution.twist)) > _LARGE_TWIST)
        unchecked.append(Gap(State.LARGE_TWIST, twisted, limits=True))
    if refinement.mesh_error:
        notices.append(Notice.of(Remark.UNSETTLED_PATH, change=refinement.change))
    result = Result(
        method=search.method,
        combination=problem.combination,
        load_ratio=ratio,
        failure=stopped(failure or modes[0].failure, ending),
        model=structure.model,
        notices=tuple(notices),
        unchecked=tuple(unchecked),
        modes=modes,
        shapes=shapes,
        elements=refinement.elements,
        mesh_change=refinement.change,
        stations=_stations(search, solution, weakest.limit, applied),
        members=members,
        braces=braces,
        imperfections=_imperfections(search, weakest, envelope),
        curves=_curves(search, weakest, envelope),
    )
    return Outcome(result, solution, refinement.mesh_error, beyond_the_mesh(structure))


def level(problem: Problem, ratio: float) -> float:
    """The largest first-order strain at this load ratio, over that under the applied loads."""
    if not problem.stages:
        return ratio
    forces = problem.staged_forces(ratio).forces
    return largest_strain(problem.system.beams, forces) / problem.strain


def imperfect_shape(problem: Problem, purpose: str, candidate: Candidate) -> ImperfectShape:
    """A frame's has its description alone."""
    offsets = imperfections.strands(problem.system.beams, candidate.shape)
    along = [()] * 3 if problem.structure.nodes else map(series, offsets)
    return ImperfectShape(purpose, candidate.description, *along)


def _failed(search: PathSearch, path: ImperfectPath) -> Floats:
    """The last displacements; out of plane alone where the structure fails that way."""
    system = search.problem.system
    last = path.run.points[-1]
    shape = last.state.displacements[system.beams.freedoms]
    # What moves at the end names the failure; the deflection before it would hide a buckle.
    moving = (system.assembler.basis @ last.heading)[system.beams.freedoms]
    if not search.problem.structure.lone:
        return moving
    moves = abs(search.strands(moving)).max(axis=(1, 2))
    if moves[:2].max() > _SIDEWAYS * moves[2]:
        return shape - imperfections.camber(system.beams, shape)
    return shape


def _stations(
    search: PathSearch,
    solution: Solution,
    limit: PathPoint[Deformed],
    applied: PathPoint[Deformed] | None,
) -> Stations:
    stations = solution.stations()
    if not stations.x:
        return stations
    stations = replace(stations, unity=series(search.shown_unity(search.forces_at(limit))))
    if limit.state.yielded.size:
        shares = (limit.state.yielded[..., part].mean(axis=-1) for part in (TOP, WEB, BOTTOM))
        top, web, bottom = map(series, shares)
        stations = replace(stations, yielded_top=top, yielded_web=web, yielded_bottom=bottom)
    if applied is None:
        return stations
    beams = search.problem.system.beams
    local = applied.state.displacements[beams.freedoms]
    twist = at_points(beams.fields.twist, local)
    return replace(
        stations,
        minor_moment=series(search.forces_at(applied).My),
        twist=series(twist),
        lateral=series(at_points(beams.fields.w, local) + beams.section.shear_center * twist),
        vertical=series(at_points(beams.fields.v, local)),
    )


def _imperfections(
    search: PathSearch, weakest: ImperfectPath, envelope: Envelope
) -> tuple[ImperfectShape, ...]:
    problem = search.problem
    loaded = most_loaded(problem.structure, envelope.forces).items()
    paths = [("strength", weakest), *((name, envelope.paths[index]) for name, index in loaded)]
    return tuple(imperfect_shape(problem, purpose, path.candidate) for purpose, path in paths)


def _curves(search: PathSearch, weakest: ImperfectPath, envelope: Envelope) -> Curves:
    structure = search.problem.structure
    freedoms = search.problem.system.beams.freedoms

    def largest(displacements: Floats) -> Floats:
        """Two lateral movements and the vertical: a lone line's own, or along X, Z and Y."""
        if structure.lone:
            return abs(search.strands(displacements[freedoms])).max(axis=(1, 2))
        return abs(displacements.reshape(-1, FREEDOMS)[:, [UX, UZ, UY]]).max(axis=0)

    def loads(path: ImperfectPath) -> Series:
        return tuple(float(point.load) for point in path.run.points)

    def forces(path: ImperfectPath, brace: int) -> Series:
        return tuple(float(search.brace_forces(point)[brace]) for point in path.run.points)

    moves = np.array([largest(point.state.displacements) for point in weakest.run.points])
    braces = tuple(
        (name, loads(envelope.paths[index]), forces(envelope.paths[index], index))
        for name, index in most_loaded(structure, envelope.forces).items()
    )
    lateral = tuple(moves[:, :2].max(axis=1).tolist())
    return Curves(weakest.run.ending, loads(weakest), lateral, tuple(moves[:, 2].tolist()), braces)
