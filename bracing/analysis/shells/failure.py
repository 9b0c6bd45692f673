"""How the shells failed, in words, from what still moves at the end of their path."""

from dataclasses import replace

import numpy as np

from bracing.analysis.beams.modes import headline
from bracing.analysis.shells import outputs as shell_outputs
from bracing.analysis.shells.mesh import ShellMesh
from bracing.analysis.shells.paths import MOST_STRAIN, ShellPath
from bracing.methods.appendix_1.search import MOST_ROTATION
from bracing.results.result import Mode
from fem.arrays import UY, Floats
from meshing.attachments import PointLoad

BOUNDS = {
    "buckling": "{}, stopped at the elastic buckling load",
    "rotation": f"{{}}, stopped at a rotation of {MOST_ROTATION} rad",
    "strain": f"{{}}, stopped at a plastic strain of {MOST_STRAIN:.0%}",
}
_LOCAL_ABOVE = 1.5  # less than for a mode: a flange that folds also lets the section move


def failure(mesh: ShellMesh, path: ShellPath) -> tuple[Mode, str]:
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
        return failed, stalled(run.load)
    strain = run.steps[-1].frame.plastic_strain
    N = mesh.problem.linear.forces.N
    held = run.ending in ("plateau", "strain") or (sag > buckle and not (N < 0).any())
    if held and strain.any():
        x = float(grid.ends[grid.bay[strain.argmax()]].mean())
        pulled = (N > 0).all() and run.steps[-1].frame.yielded.mean() > 0.9
        name = "yielding in tension" if pulled else f"plastic mechanism near {mesh.layout.place(x)}"
        failed = replace(failed, description=name, at=x, kind="global")
    return failed, BOUNDS.get(run.ending, "{}").format(headline(failed))


def stalled(load: float) -> str:
    return f"it stopped converging at a load ratio of {load:.4g}, which is no capacity"


def bare_web(mesh: ShellMesh, failed: Mode) -> list[str]:
    """A note if the web failed beside a point load that no stiffener takes."""
    grid = mesh.grid
    loads = mesh.layout.factored_loads(mesh.problem.combination)
    points = [p for p in loads if isinstance(p, PointLoad) and p.movement == "vertical" and p.value]
    rings = {grid.ring_at(p.at) for p in points} - {*grid.ribbed, *mesh.held.diaphragms}
    near = [ring for ring in sorted(rings) if abs(grid.x[ring] - failed.at) < grid.ho[ring] / 2]
    if not (near and failed.description.startswith("local buckling of the web")):
        return []
    return [
        f"The shells' web fails under the load at {mesh.layout.place(grid.x[near[0]])}, which has "
        "no stiffener. If one is built there, add it as a [[stiffener]]."
    ]


def _displacements(path: ShellPath, step: int) -> Floats:
    return np.pad(path.run.steps[step].frame.displacement.astype(float), ((0, 0), (0, 3))).ravel()
