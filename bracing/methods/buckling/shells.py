"""`shell-buckling`: linear buckling of the shells at nominal stiffness, each mode with its kind."""

import math
from dataclasses import replace

from scipy.sparse.linalg import aslinearoperator

from bracing.analysis.beams.modes import headline, stations
from bracing.analysis.beams.problem import Meshes, Problem
from bracing.analysis.shells import outputs as shell_outputs
from bracing.analysis.shells.mesh import ShellMesh
from bracing.results.result import Result
from fem.shell.hidden_mode import hidden_mode
from fem.solvers.buckling import lowest_modes
from meshing.shell.shapes import without_local_waves

METHOD = "shell-buckling"
_TYPICAL_STRAIN = 2e-3
_MOST_STRAIN = 0.1


def shell_mesh(meshes: Meshes, combination: str) -> ShellMesh:
    return ShellMesh(Problem(meshes.mesh(1), combination), METHOD, 1.0, yielding=False)


def run(meshes: Meshes, combination: str) -> Result:
    mesh = shell_mesh(meshes, combination)
    problem = mesh.problem
    basis = mesh.structure.basis
    state, elastic, geometric = mesh.shaped(mesh.grid.coordinates).first_order()
    meshes.progress(f"{METHOD}: the lowest modes of {len(mesh.grid.quads):,} shells")
    guess = _TYPICAL_STRAIN / problem.strain
    ceiling = _MOST_STRAIN / problem.strain
    found = lowest_modes(elastic, geometric, meshes.model.analysis.modes, guess, ceiling)
    ratios = found.values.tolist()
    shapes = list((basis @ found.vectors).T)
    sizes = [shell_outputs.parts(mesh, shape) for shape in shapes]
    modes = [
        replace(shell_outputs.named_mode(mesh, *mode), number=number)
        for number, mode in enumerate(zip(ratios, shapes, sizes, strict=True), 1)
    ]
    warnings = shell_outputs.warnings(mesh, found.margin)
    if not modes:
        warnings.append("These loads cannot buckle the shells at any strain up to 10%.")
    elif all(mode.kind == "local" for mode in modes):
        meshes.progress(f"{METHOD}: the first mode that is not local")
        filtered = without_local_waves(mesh.grid) @ aslinearoperator(basis)
        hidden = hidden_mode(elastic, geometric, filtered, ceiling)
        if hidden and hidden.rank > len(modes):
            shapes.append(shape := basis @ hidden.vector)
            own = shell_outputs.parts(mesh, shape)
            if own.kind == "local":  # it is mixed with a local mode of nearly the same load
                plain = shell_outputs.parts(mesh, basis @ hidden.plain).whole
                own = own._replace(whole=plain * own.bending.max() / plain.max())
            mode = shell_outputs.named_mode(mesh, hidden.value, shape, own)
            modes.append(replace(mode, number=hidden.rank))
    frames = [
        shell_outputs.frame(
            mesh.fill,
            mode.load_ratio,
            shape / max(shell_outputs.translations(shape).ravel(), key=abs),
            state,
        )
        for mode, shape in zip(modes, shapes, strict=True)
    ]
    return Result(
        method=METHOD,
        combination=combination,
        load_ratio=modes[0].load_ratio if modes else math.inf,
        adequate=None,
        governs=headline(modes[0]) if modes else "no buckling under these loads",
        warnings=tuple(warnings),
        load_ratios=tuple(mode.load_ratio for mode in modes),
        elements=len(mesh.grid.quads),
        mesh_change=math.nan,
        stations=stations(problem, problem.linear.forces),
        modes=tuple(modes),
        model=meshes.model,
        shell=shell_outputs.fields(mesh, mesh.grid.coordinates, frames, 0),
    )
