"""`shell-buckling` of a chevron: the lowest modes, and the gusset's first among them."""

import math
from collections.abc import Callable
from dataclasses import replace

from scipy.sparse.linalg import aslinearoperator

from bracing.analysis.chevron import shapes as shell_shapes
from bracing.analysis.chevron.mesh import JointMesh, LoadedMesh
from bracing.analysis.chevron.outputs import coarse_mesh, joint_fields
from bracing.analysis.shells.outputs import shell_frame, translations
from bracing.checks.chevron.gusset import whitmore
from bracing.methods.chevron.method import finished
from bracing.methods.chevron.shell_cuts import Cuts
from bracing.results.chevron import ChevronResult
from bracing.results.findings import Cause, Failure
from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.geometry import Connection
from fem.shell.hidden_mode import hidden_mode
from fem.shell.model import ShellState
from fem.shell.section import VON_MISES
from fem.solvers.buckling import Modes, lowest_modes
from fem.solvers.frontal.matrix import BlockMatrix

METHOD = "shell-buckling"
# At the most stressed point.
_TYPICAL_STRAIN = 5e-3
_MOST_STRAIN = 0.3


def shell_mesh(joint: Connection) -> JointMesh:
    return JointMesh(joint, METHOD, 1.0, yielding=False)


def modes_of(
    loaded: LoadedMesh, state: ShellState, pencil: tuple[BlockMatrix, BlockMatrix], count: int
) -> tuple[Modes, float]:
    """The modes, and the load ratio beyond which none is sought."""
    strain = state.material.fields[:, VON_MISES].max() / loaded.case.joint.line.geometry.E
    ceiling = _MOST_STRAIN / strain
    return lowest_modes(*pencil, count, _TYPICAL_STRAIN / strain, ceiling), ceiling


def run(mesh: JointMesh, case: Case, progress: Callable[[str], None]) -> ChevronResult:
    loaded = LoadedMesh(mesh, case)
    basis = mesh.structure.basis
    progress(f"{METHOD}: the lowest modes of {len(mesh.quads):,} shells")
    model = loaded.shaped(mesh.coordinates)
    state, elastic, geometric = model.first_order()
    found, ceiling = modes_of(loaded, state, (elastic, geometric), mesh.model.analysis.modes)
    shapes = list((basis @ found.vectors).T)
    modes = [
        replace(
            shell_shapes.named_mode(mesh, ratio, shell_shapes.sizes(mesh, shape)), number=number
        )
        for number, (ratio, shape) in enumerate(zip(found.values.tolist(), shapes, strict=True), 1)
    ]
    pushed = [lap for lap in case.joint.laps if case.force[lap.key] < 0]
    if modes and pushed and all(mode.kind != "gusset" for mode in modes):
        progress(f"{METHOD}: the gusset's first mode")
        filtered = aslinearoperator(shell_shapes.gusset_bending(mesh) @ basis)
        if (hidden := hidden_mode(elastic, geometric, filtered, ceiling)) and hidden.rank > len(
            modes
        ):
            shapes.append(basis @ hidden.vector)
            mode = shell_shapes.named_mode(mesh, hidden.value, shell_shapes.sizes(mesh, shapes[-1]))
            modes.append(replace(mode, number=hidden.rank))
    frames = [
        shell_frame(
            mesh.fill, mode.load_ratio, shape / max(translations(shape).ravel(), key=abs), state
        )
        for mode, shape in zip(modes, shapes, strict=True)
    ]
    cuts = Cuts(loaded, mesh.coordinates, model.corner_forces(state, linear=True), 1.0)
    result = ChevronResult(
        method=METHOD,
        combination=case.name,
        load_ratio=modes[0].load_ratio if modes else math.inf,
        failure=modes[0].failure if modes else Failure(Cause.NO_BUCKLING),
        notices=tuple(coarse_mesh(mesh)),
        load_ratios=tuple(mode.load_ratio for mode in modes),
        elements=len(mesh.quads),
        modes=tuple(modes),
        model=mesh.model,
        checks=tuple(whitmore(case, lap) for lap in pushed),
        shell=joint_fields(mesh, mesh.coordinates, frames, 0),
        brace_forces=tuple(case.force.values()),
        **cuts.summary(),
    )
    if modes:
        largest = (max(map(abs, result.stations.moment)), max(0.0, *result.stations.axial))
        moment, axial = (result.load_ratio * force for force in largest)
        result = replace(result, critical_moment=moment, critical_axial=axial)
    return finished(result, case, design=False)
