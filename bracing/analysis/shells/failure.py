"""How the shells failed, from what still moves at the end of their path."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bracing.analysis.shells import outputs as shell_outputs
from bracing.analysis.shells.mesh import ShellMesh
from bracing.analysis.shells.paths import ShellPath
from bracing.results.findings import Cause, Failure, Notice, Remark, stopped
from bracing.results.records import Mode
from fem.arrays import UY, Floats
from meshing.attachments import PointLoad
from meshing.shell.grid import PARTS, WEB

_LOCAL_ABOVE = 1.5  # less than for a mode: a flange that folds also lets the section move


def shell_failure(mesh: ShellMesh, path: ShellPath) -> tuple[Mode, Failure]:
    """The failed shape, and what governs."""
    run = path.run
    grid = mesh.grid
    last, before = (_displacements(path, index) for index in (-1, max(run.last - 1, 0)))
    sizes = shell_outputs.parts(mesh, last - before)._replace(local_above=_LOCAL_ABOVE)
    buckle = max(sizes.whole[:2].max(), sizes.bending.max())
    sag = sizes.whole[2].max()
    if buckle > 0.2 * sag:
        sizes.whole[2] = 0.0  # or the deflection would hide the buckle
        last[UY::6] -= (mesh.undistorted @ last)[UY::6][grid.web[grid.ring, grid.density.web // 2]]
    failed = shell_outputs.named_mode(mesh, path.strength, last, sizes)
    if run.ending == "stalled":
        return failed, Failure.of(Cause.STALLED, ratio=run.load)
    strain = run.steps[-1].frame.plastic_strain
    N = mesh.problem.linear.forces.N
    held = run.ending in ("plateau", "strain", "cable") or (sag > buckle and not (N < 0).any())
    if held and strain.any():
        x = float(grid.ends[grid.bay[strain.argmax()]].mean())
        pulled = (N > 0).all() and run.steps[-1].frame.yielded.mean() > 0.9
        failure = Failure(Cause.PULLED if pulled else Cause.HINGES, mesh.line.place(x))
        failed = replace(failed, failure=failure, kind="global")
    return failed, stopped(failed.failure, run.ending)


def bare_web(mesh: ShellMesh, failed: Mode) -> Iterator[Notice]:
    """If the web failed beside a point load that no stiffener takes."""
    if failed.failure != Failure.of(Cause.LOCAL, failed.failure.place, part=PARTS[WEB]):
        return
    grid = mesh.grid
    loads = mesh.line.factored_loads(mesh.problem.structure.factors(mesh.combination))
    points = [load for load in loads if isinstance(load, PointLoad) and load.movement == "vertical"]
    rings = {grid.ring_at(load.at) for load in points} - {*grid.ribbed, *mesh.held.diaphragms}
    near = [ring for ring in sorted(rings) if abs(grid.x[ring] - failed.at) < grid.ho[ring] / 2]
    if near:
        yield Notice.of(Remark.BARE_WEB, place=mesh.line.place(float(grid.x[near[0]])))


def _displacements(path: ShellPath, step: int) -> Floats:
    return np.pad(path.run.steps[step].frame.displacement.astype(float), ((0, 0), (0, 3))).ravel()
