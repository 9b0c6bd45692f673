"""`appendix-1.3-shell`: the limit load of the imperfect member, as shells that yield and buckle."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from bracing.analysis.beams.modes import series, stations
from bracing.analysis.beams.problem import Meshes, Problem
from bracing.analysis.shells import outputs as shell_outputs
from bracing.analysis.shells import size as shell_size
from bracing.analysis.shells.failure import bare_web, failure
from bracing.analysis.shells.mesh import ShellMesh
from bracing.analysis.shells.paths import ShellPath, follow
from bracing.checks import cautions
from bracing.checks.braces import most_loaded, with_forces
from bracing.checks.shear import section_checks
from bracing.methods.appendix_1 import beams as appendix_1_3_beam
from bracing.methods.appendix_1 import mesh as path_mesh
from bracing.methods.appendix_1.beams import REDUCED, Picks
from bracing.methods.buckling.elastic import buckling_modes
from bracing.model.units import STRESS
from bracing.results.result import Curves, Imperfection, Result, Stations
from fem.arrays import UY, UZ, Floats
from meshing.beam.imperfections import strands
from meshing.shell.grid import BOTTOM, TOP, WEB

METHOD = "appendix-1.3-shell"


def shell_mesh(meshes: Meshes, combination: str) -> ShellMesh:
    problem = path_mesh.prepared(meshes, combination, METHOD, hinged=True)
    return ShellMesh(problem, METHOD, REDUCED, yielding=True)


def run(meshes: Meshes, combination: str) -> Result:
    mesh = shell_mesh(meshes, combination)
    picks = appendix_1_3_beam.picks(meshes, combination)
    paths = _paths(meshes, mesh, picks)
    weakest = min(paths, key=lambda path: path.strength)
    problem = mesh.problem
    ratio = weakest.strength
    finished = weakest.run.ending != "stalled"
    at_limit = np.array([path.forces_at(ratio) for path in paths])
    loading = [paths[index] for index in at_limit.argmax(axis=0)]
    full = np.max([path.forces_at(1.0) for path in paths], axis=0) if ratio >= 1 else None
    shapes = [path.candidate.description for path in loading]
    braces = with_forces(problem, ratio, at_limit.max(axis=0), full, shapes)
    entries = {
        name: (i, loading[i]) for name, i in most_loaded(problem, at_limit.max(axis=0)).items()
    }
    checks = section_checks(problem, problem.linear.forces)
    failed, governs = failure(mesh, weakest)
    passes = [check.ok for check in checks] + [b.strong_enough is not False for b in braces]
    doubt = shell_size.doubt(mesh.grid.density, shell_size.usual_density(mesh.layout))
    notes = [
        *picks.notes,
        *cautions.design(problem, (), checks, tension=False),
        *_notes(mesh, ratio, doubt),
        *bare_web(mesh, failed),
    ]
    frames = [step.frame for step in weakest.run.steps]
    return Result(
        method=METHOD,
        combination=combination,
        load_ratio=ratio if finished else math.nan,
        adequate=finished and ratio * (1 - doubt) >= 1 and all(passes),
        governs=governs,
        warnings=(*shell_outputs.warnings(mesh), *notes),
        load_ratios=(),
        elements=len(mesh.grid.quads),
        mesh_change=math.nan,
        stations=_stations(mesh, weakest),
        modes=(failed,),
        model=problem.model,
        bracing=("full" if all(b.full for b in braces) else "partial") if braces else "none",
        braces=braces,
        checks=checks,
        not_checked=cautions.not_checked(problem, braces, shells=True),
        imperfections=(
            _imperfection(problem, "strength", weakest),
            *(_imperfection(problem, name, path) for name, (_, path) in entries.items()),
        ),
        curves=_curves(mesh, weakest, entries),
        shell=shell_outputs.fields(mesh, weakest.points, frames, weakest.run.last),
    )


def _paths(meshes: Meshes, mesh: ShellMesh, picks: Picks) -> list[ShellPath]:
    """A rival that reaches the weakest load so far is stronger, and is followed no further."""
    buckling = REDUCED * float(buckling_modes(mesh.problem, 1).values.min(initial=np.inf))
    paths: list[ShellPath] = []

    def watch(number: int, load: float) -> None:
        shape = f"shape {number} of {len(picks.candidates)}"
        meshes.progress(f"{METHOD}, {shape}: load ratio {load:.3f}")

    for number, candidate in enumerate(picks.candidates, 1):
        target = min((path.strength for path in paths), default=math.inf)
        paths.append(follow(mesh, candidate, picks.limit, buckling, target, partial(watch, number)))
    return paths


def _notes(mesh: ShellMesh, ratio: float, doubt: float) -> list[str]:
    notes = []
    units = mesh.layout.units
    if ratio * (1 - doubt) < 1 <= ratio:
        notes.append(f"On so coarse a mesh {METHOD} needs a margin of {doubt:.0%} to be adequate.")
    if mesh.model.steel.hardening:
        notes.append("The shells harden after yield, which Appendix 1.3.3a does not provide for.")
    if mesh.problem.mesh.strength.section.Fy.max() > units.from_kip_inch(65.5, STRESS):
        notes.append("Fy is above the 65 ksi that Appendix 1.3.2a allows where hinges form.")
    return notes


def _stations(mesh: ShellMesh, path: ShellPath) -> Stations:
    grid = mesh.grid
    problem = mesh.problem
    yielded = path.run.steps[path.run.last].frame.yielded.astype(float)
    top, web, bottom = (
        series(np.interp(problem.line.points, grid.ends.mean(axis=1), shares.mean(axis=1)))
        for shares in (
            yielded[grid.part == p].reshape(len(grid.bays), -1) for p in (TOP, WEB, BOTTOM)
        )
    )
    along = stations(problem, problem.linear.forces)
    return replace(along, yielded_top=top, yielded_web=web, yielded_bottom=bottom)


def _imperfection(problem: Problem, purpose: str, path: ShellPath) -> Imperfection:
    offsets = strands(problem.line, path.candidate.shape)
    return Imperfection(purpose, path.candidate.description, *map(series, offsets))


def _curves(
    mesh: ShellMesh, weakest: ShellPath, entries: dict[str, tuple[int, ShellPath]]
) -> Curves:
    junctions = mesh.grid.web[:, [0, -1]].ravel()
    moves: Floats = np.array(
        [abs(s.frame.displacement[junctions]).max(axis=0) for s in weakest.run.steps]
    )
    braces = tuple(
        (name, tuple(path.run.loads), tuple(float(s.brace_forces[index]) for s in path.run.steps))
        for name, (index, path) in entries.items()
    )
    lateral, vertical = (tuple(moves[:, axis].tolist()) for axis in (UZ, UY))
    return Curves(weakest.run.ending, tuple(weakest.run.loads), lateral, vertical, braces)
