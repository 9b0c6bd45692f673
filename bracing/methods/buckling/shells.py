"""`shell-buckling`: linear buckling of the shells at nominal stiffness, each mode with its kind."""

from dataclasses import replace

from scipy.sparse.linalg import aslinearoperator

from bracing.analysis.analyses import Analyses
from bracing.analysis.shells import outputs as shell_outputs
from bracing.analysis.shells.mesh import ShellMesh
from bracing.analysis.shells.outputs import mesh_notices, shell_fields, shell_frame
from bracing.methods.buckling.elastic import at_buckling, require_proof
from bracing.methods.pipeline import Outcome
from bracing.results.findings import Notice, Remark
from bracing.results.result import Result
from fem.shell.hidden_mode import hidden_mode
from fem.solvers.buckling import lowest_modes
from meshing.shell.shapes import without_local_waves

METHOD = "shell-buckling"
_TYPICAL_STRAIN = 2e-3
_MOST_STRAIN = 0.1


def shell_mesh(analyses: Analyses, combination: str) -> ShellMesh:
    return ShellMesh(analyses.problem(combination, 1), METHOD, 1.0, yielding=False)


def solve(analyses: Analyses, combination: str) -> Outcome:
    mesh = shell_mesh(analyses, combination)
    problem = mesh.problem
    basis = mesh.structure.basis
    perfect = mesh.shaped(mesh.grid.coordinates)
    state, elastic, geometric = perfect.first_order()
    growing = problem.stages.growing if problem.stages else problem
    if perfect.constant is None:
        mesh.structure.add_springs(geometric, -mesh.held.softening)
    else:  # a column below keeps its applied load, as in a path
        elastic = elastic.plus(1.0, perfect.under_constant().first_order()[2])
        mesh.structure.add_springs(elastic, -mesh.held.softening)
    analyses.progress(f"{METHOD}: the lowest modes of {len(mesh.grid.quads):,} shells")
    guess = _TYPICAL_STRAIN / growing.strain
    ceiling = _MOST_STRAIN / growing.strain
    found = lowest_modes(elastic, geometric, mesh.model.analysis.modes, guess, ceiling)
    ratios = found.values.tolist()
    shapes = list((basis @ found.vectors).T)
    sizes = [shell_outputs.parts(mesh, shape) for shape in shapes]
    modes = [
        replace(shell_outputs.named_mode(mesh, *mode), number=number)
        for number, mode in enumerate(zip(ratios, shapes, sizes, strict=True), 1)
    ]
    require_proof(found.margin)
    notices = list(mesh_notices(mesh))
    if not modes:
        notices.append(Notice.of(Remark.NO_SHELL_BUCKLING, strain=_MOST_STRAIN))
    elif all(mode.kind == "local" for mode in modes):
        analyses.progress(f"{METHOD}: the first mode that is not local")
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
        shell_frame(
            mesh.fill,
            mode.load_ratio,
            shape / max(shell_outputs.translations(shape).ravel(), key=abs),
            state,
        )
        for mode, shape in zip(modes, shapes, strict=True)
    ]
    solution = problem.solution()
    result = Result(
        **at_buckling(modes, problem),
        method=METHOD,
        combination=combination,
        model=mesh.model,
        notices=tuple(notices),
        elements=len(mesh.grid.quads),
        shell=shell_fields(mesh, mesh.grid.coordinates, frames, 0),
    )
    return Outcome(result, solution)
