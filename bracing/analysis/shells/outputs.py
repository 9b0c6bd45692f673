"""Shell solutions in a user's terms: shapes with their names, and fields for pictures."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bracing.analysis.beams.modes import out_of_plane_kind, peak, series
from bracing.analysis.beams.problem import Refinement
from bracing.analysis.shells import size as shell_size
from bracing.analysis.shells.mesh import ShellMesh
from bracing.checks import cautions
from bracing.results.result import Mode
from bracing.results.shell_fields import ShellFields, ShellFrame
from fem.arrays import UY, UZ, Floats
from fem.shell.model import ShellState
from fem.shell.section import PLASTIC_STRAIN, VON_MISES, YIELDED
from meshing.shell import plating, shapes
from meshing.shell.grid import PARTS

# The plates' own bending over the movement of the sections as wholes, each at its largest.
_GLOBAL_BELOW = 0.15
_LOCAL_ABOVE = 3.0


class Parts(NamedTuple):
    """A shape's sizes: (top, bottom and vertical; ring), and each node's part beyond those."""

    whole: Floats
    bending: Floats
    local_above: float = _LOCAL_ABOVE

    @property
    def kind(self) -> str:
        bending = self.bending.max()
        whole = self.whole.max()
        if bending > self.local_above * whole:
            return "local"
        return "global" if bending < _GLOBAL_BELOW * whole else "distortional"


def translations(displacements: Floats) -> Floats:
    return displacements.reshape(-1, 6)[:, :3]


def parts(mesh: ShellMesh, displacements: Floats) -> Parts:
    grid = mesh.grid
    moves = translations(displacements)
    bending = translations(displacements - mesh.undistorted @ displacements)
    bottom = moves[grid.web[:, 0]]
    top = moves[grid.web[:, -1]]
    whole = np.array([top[:, UZ], bottom[:, UZ], (top + bottom)[:, UY] / 2])
    return Parts(abs(whole), np.linalg.norm(bending, axis=1))


def named_mode(mesh: ShellMesh, ratio: float, displacements: Floats, sizes: Parts) -> Mode:
    """`sizes` name the mode, and may come from another shape than the one drawn."""
    grid = mesh.grid
    problem = mesh.problem
    kind = sizes.kind
    own = parts(mesh, displacements)
    scale = (own.bending.max() if own.kind == "local" else own.whole.max()) or 1.0
    movements = shapes.section_movements(grid, translations(displacements) / scale)
    along = type(movements)(*(np.interp(problem.line.points, grid.x, m) for m in movements))
    if kind == "local":
        x, name, detail = _local(mesh, sizes)
    else:
        ring, which = peak(sizes.whole.T, 1e-3)
        x = float(grid.x[ring])
        name = "in-plane flexural buckling"
        detail = ""
        if which < 2:
            name = out_of_plane_kind(problem, problem.linear.forces, along.lateral, along.twist)
            detail = f", in the {('top', 'bottom')[which]} flange" * name.startswith("lateral")
        if kind == "distortional":
            detail += f", with distortion of the {_local(mesh, sizes)[1].rpartition('the ')[2]}"
    description = f"{name} near {mesh.layout.place(x)}{detail}"
    return Mode(ratio, description, x, *map(series, along), kind=kind)


def _local(mesh: ShellMesh, sizes: Parts) -> tuple[float, str, str]:
    grid = mesh.grid
    (node,) = peak(sizes.bending, 1e-3)
    part = grid.part[(grid.quads == node).any(axis=1).argmax()]
    return float(grid.coordinates[node, 0]), f"local buckling of the {PARTS[part]}", ""


def frame(fill: Floats, ratio: float, displacements: Floats, state: ShellState) -> ShellFrame:
    fields = state.material.fields
    columns = (fields[:, VON_MISES] / fill, fields[:, YIELDED], fields[:, PLASTIC_STRAIN])
    return ShellFrame(ratio, *map(frozen, (translations(displacements), *columns)))


def fields(mesh: ShellMesh, points: Floats, frames: list[ShellFrame], first: int) -> ShellFields:
    grid = mesh.grid
    residual = mesh.shells.residual.mean(axis=1) / mesh.fill
    return ShellFields(
        *grid.density,
        points=frozen(points),
        quads=frozen(grid.quads),
        part=frozen(grid.part),
        parts=PARTS,
        thickness=frozen(grid.thickness),
        residual_stress=frozen(residual),
        frames=tuple(frames),
        governing=first,
    )


def warnings(mesh: ShellMesh, rounding: float = 0.0) -> list[str]:
    """Those of every method, and where the shells are not quite what the file says."""
    grid = mesh.grid
    layout = mesh.layout
    found = cautions.general(mesh.problem, Refinement(0, 0.0), rounding)
    usual = shell_size.usual_density(layout)
    if shell_size.coarse(grid.density, usual):
        found.append(
            f"The shell mesh is coarser than the default ({usual.flange} flange and {usual.web} "
            f"web elements, {usual.length:.3g} {layout.units.length} long), which can overstate "
            "the strength."
        )
    if len(grid.splices):
        places = ", ".join(layout.place(x) for x in grid.x[grid.splices])
        found.append(
            f"The flanges do not line up at {places}, so the shells are joined there as by a "
            "splice plate, which keeps the section's shape."
        )
    given = any(
        getattr(part.section, "J", None) is not None for part in mesh.model.member[0].parts.values()
    )
    if given and (grid.cuts.section.J.mean(axis=1) < 0.95 * plating.plates_J(grid)).any():
        found.append("The shells have their plates' own J, which is more than the J given.")
    return found


def frozen(values: NDArray[Any]) -> NDArray[Any]:
    """Single precision is enough to look at, and halves a result's size."""
    copy = np.array(values, np.float32 if values.dtype.kind == "f" else np.int32)
    copy.flags.writeable = False
    return copy
