"""`appendix-1.3-shell`: the limit load of the imperfect member, as shells that yield and buckle."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from bracing.analysis.analyses import Analyses
from bracing.analysis.convergence import SETTLED, relative_change
from bracing.analysis.shells import size
from bracing.analysis.shells.failure import bare_web, shell_failure
from bracing.analysis.shells.mesh import ShellMesh
from bracing.analysis.shells.outputs import hardening_gaps, mesh_notices, path_notices, shell_fields
from bracing.analysis.shells.paths import ShellPath, follow
from bracing.analysis.solution import Solution
from bracing.checks.braces import most_loaded, with_path_forces
from bracing.methods.appendix_1.beams import Picks, picks
from bracing.methods.appendix_1.ductility import mild
from bracing.methods.appendix_1.mesh import prepared
from bracing.methods.appendix_1.outcome import imperfect_shape, level
from bracing.methods.pipeline import Outcome, beyond_the_mesh
from bracing.results.findings import Notice, Remark
from bracing.results.records import Curves, Stations, series
from bracing.results.result import Result
from fem.arrays import UY, UZ, Floats
from meshing.shell.grid import BOTTOM, TOP, WEB

METHOD = "appendix-1.3-shell"


def shell_mesh(analyses: Analyses, combination: str) -> ShellMesh:
    problem = prepared(analyses, combination, hinged=True)
    return ShellMesh(problem, METHOD, analyses.structure.basis.inelastic_stiffness, yielding=True)


def solve(analyses: Analyses, combination: str) -> Outcome:
    structure = analyses.structure
    mesh = shell_mesh(analyses, combination)
    problem = mesh.problem
    picked = picks(analyses, combination)
    paths, change = _paths(analyses, mesh, picked)
    weakest = min(paths, key=lambda path: path.strength)
    ratio = weakest.strength
    at_limit = np.array([path.forces_at(ratio) for path in paths])
    loading = [paths[index] for index in at_limit.argmax(axis=0)]
    full = np.max([path.forces_at(1.0) for path in paths], axis=0) if ratio >= 1 else None
    descriptions = [path.candidate.description for path in loading]
    solution = problem.solution()
    braces = with_path_forces(
        solution, level(problem, ratio), at_limit.max(axis=0), full, descriptions
    )
    entries = {
        name: (i, loading[i]) for name, i in most_loaded(structure, at_limit.max(axis=0)).items()
    }
    failed, failure = shell_failure(mesh, weakest)
    mesh_error = size.mesh_error(mesh.grid.density, size.usual_density(mesh.line))
    mesh_error = min(mesh_error / (1 - picked.constant_usage), 1.0)  # it is of all the loads
    notices = [*mesh_notices(mesh), *picked.notices]
    if structure.model.steel.hardening:  # which the shells follow, though the fibers may not
        notices = [notice for notice in notices if notice.remark is not Remark.NO_HARDENING]
    if change > max(SETTLED, mesh_error):
        mesh_error = max(min(change, size.MOST_ERROR / (1 - picked.constant_usage)), mesh_error)
        notices.append(Notice.of(Remark.UNSETTLED_SHELLS, change=change))
    notices += path_notices(mesh.model, ratio, mesh_error)
    if not mild(problem.cells).all():
        notices.append(Notice(Remark.STRONG_HINGES))
    frames = [step.frame for step in weakest.run.steps]
    shapes = [("strength", weakest), *((name, path) for name, (_, path) in entries.items())]
    result = Result(
        method=METHOD,
        combination=combination,
        load_ratio=math.nan if weakest.run.ending == "stalled" else ratio,
        failure=failure,
        model=structure.model,
        notices=(*notices, *bare_web(mesh, failed)),
        unchecked=hardening_gaps(structure.model, mesh.shells, frames),
        elements=len(mesh.grid.quads),
        mesh_change=change,
        stations=_stations(mesh, solution, weakest),
        modes=(failed,),
        braces=braces,
        imperfections=tuple(
            imperfect_shape(problem, name, path.candidate) for name, path in shapes
        ),
        curves=_curves(mesh, weakest, entries),
        shell=shell_fields(mesh, weakest.points, frames, weakest.run.last),
    )
    return Outcome(result, solution, mesh_error, beyond_the_mesh(structure))


def _paths(analyses: Analyses, mesh: ShellMesh, picked: Picks) -> tuple[list[ShellPath], float]:
    """Every shape's, and how much the weakest one's limit differs on a coarser mesh.

    A rival that reaches the weakest load so far is stronger, and is followed no further.
    """
    elastic = float(mesh.problem.staged_modes(1).values.min(initial=np.inf))
    buckling = min(analyses.structure.basis.inelastic_stiffness * elastic, picked.as_cable)

    def watch(shape: str, load: float) -> None:
        analyses.progress(f"{METHOD}, {shape}: load ratio {load:.3f}")

    paths: list[ShellPath] = []
    for number, candidate in enumerate(picked.candidates, 1):
        target = min((path.strength for path in paths), default=math.inf)
        shown = partial(watch, f"shape {number} of {len(picked.candidates)}")
        paths.append(follow(mesh, candidate, picked.limit, buckling, target, shown))
    if buckling == picked.as_cable:
        paths = [_as_cable(path) if path.run.ending == "buckling" else path for path in paths]
    weakest = min(paths, key=lambda path: path.strength)
    if weakest.run.ending == "stalled":
        return paths, 0.0
    shown = partial(watch, "on a coarser mesh")
    rough = follow(mesh.coarser(), weakest.candidate, weakest.strength, buckling, watch=shown)
    return paths, relative_change(rough.strength, weakest.strength)


def _as_cable(path: ShellPath) -> ShellPath:
    return path._replace(run=path.run._replace(ending="cable"))


def _stations(mesh: ShellMesh, solution: Solution, path: ShellPath) -> Stations:
    grid = mesh.grid
    yielded = path.run.steps[path.run.last].frame.yielded.astype(float)
    by_bay = (yielded[grid.part == part].reshape(len(grid.bays), -1) for part in (TOP, WEB, BOTTOM))
    top, web, bottom = (
        series(np.interp(solution.cells.x, grid.ends.mean(axis=1), shares.mean(axis=1)))
        for shares in by_bay
    )
    return replace(solution.stations(), yielded_top=top, yielded_web=web, yielded_bottom=bottom)


def _curves(
    mesh: ShellMesh, weakest: ShellPath, entries: dict[str, tuple[int, ShellPath]]
) -> Curves:
    junctions = mesh.grid.web[:, [0, -1]].ravel()
    steps = weakest.run.steps
    moves: Floats = np.array([abs(s.frame.displacement[junctions]).max(axis=0) for s in steps])
    braces = tuple(
        (name, tuple(path.run.loads), tuple(float(s.brace_forces[index]) for s in path.run.steps))
        for name, (index, path) in entries.items()
    )
    lateral, vertical = (tuple(moves[:, axis].tolist()) for axis in (UZ, UY))
    return Curves(weakest.run.ending, tuple(weakest.run.loads), lateral, vertical, braces)
