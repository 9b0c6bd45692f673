"""Shell solutions in a user's terms: shapes with their names, and fields for pictures."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bracing.aisc.basis import BASES
from bracing.analysis.beams.modes import GLOBAL_BELOW, LOCAL_ABOVE, out_of_plane_cause
from bracing.analysis.cells import peak
from bracing.analysis.shells import size
from bracing.analysis.shells.mesh import ShellMesh
from bracing.model.chevron import Chevron
from bracing.model.frame import Frame
from bracing.model.schema import Model
from bracing.results.findings import Cause, Failure, Gap, Notice, Remark, State
from bracing.results.records import Mode, series
from bracing.results.shell_fields import ShellFields, ShellFrame
from bracing.structure.line import Place
from fem.arrays import UY, UZ, Floats
from fem.shell.geometry import Shells
from fem.shell.model import ShellState
from fem.shell.plane_stress import FY, E
from fem.shell.section import PLASTIC_STRAIN, VON_MISES, YIELDED
from meshing.shell import plating, shapes
from meshing.shell.grid import PARTS


class Parts(NamedTuple):
    """A shape's sizes: (top, bottom and vertical; ring), and each node's part beyond those."""

    whole: Floats
    bending: Floats
    local_above: float = LOCAL_ABOVE

    @property
    def kind(self) -> str:
        bending = self.bending.max()
        whole = self.whole.max()
        if bending > self.local_above * whole:
            return "local"
        return "global" if bending < GLOBAL_BELOW * whole else "distortional"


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
    along = type(movements)(*(np.interp(problem.cells.x, grid.x, m) for m in movements))
    place, part = _most_bent(mesh, sizes)
    failure = Failure.of(Cause.LOCAL, place, part=part)
    if kind != "local":
        ring, which = peak(sizes.whole.T, 1e-3)
        figures = {"distorted": part} if kind == "distortional" else {}
        cause = Cause.IN_PLANE
        if which < 2:
            cause = out_of_plane_cause(problem, problem.linear.forces, along.lateral, along.twist)
            figures["flange"] = ("top", "bottom")[which]
        failure = Failure.of(cause, mesh.line.place(float(grid.x[ring])), **figures)
    return Mode(ratio, failure, mesh.model, *map(series, along), kind=kind)


def _most_bent(mesh: ShellMesh, sizes: Parts) -> tuple[Place, str]:
    """Where a plate bends most, and that plate's name."""
    grid = mesh.grid
    (node,) = peak(sizes.bending, 1e-3)
    part = grid.part[(grid.quads == node).any(axis=1).argmax()]
    return mesh.line.place(float(grid.coordinates[node, 0])), PARTS[part]


def shell_frame(fill: Floats, ratio: float, displacements: Floats, state: ShellState) -> ShellFrame:
    fields = state.material.fields
    columns = (fields[:, VON_MISES] / fill, fields[:, YIELDED], fields[:, PLASTIC_STRAIN])
    return ShellFrame(ratio, *map(frozen, (translations(displacements), *columns)))


def shell_fields(
    mesh: ShellMesh, points: Floats, frames: list[ShellFrame], first: int
) -> ShellFields:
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


def mesh_notices(mesh: ShellMesh) -> Iterator[Notice]:
    """Where the shells are not quite what the file says."""
    grid = mesh.grid
    usual = size.usual_density(mesh.line)
    if size.coarse(grid.density, usual):
        yield Notice.of(Remark.COARSE_SHELLS, **usual._asdict())
    if len(steps := np.setdiff1d(grid.splices, grid.hinges)):
        places = tuple(mesh.line.place(float(x)) for x in grid.x[steps])
        yield Notice.of(Remark.SPLICED_SHELLS, places=places)
    given = any(part.start.excess_torsion != 1 for part in mesh.line.parts)
    if given and (grid.cuts.section.J.mean(axis=1) < 0.95 * plating.plates_J(grid)).any():
        yield Notice(Remark.PLATES_J)


def path_notices(
    model: Model | Frame | Chevron, ratio: float, mesh_error: float
) -> Iterator[Notice]:
    if ratio * (1 - mesh_error) < 1 <= ratio:
        yield Notice.of(Remark.SHELL_MARGIN, margin=mesh_error)
    if model.steel.hardening and not BASES[model.design.basis].nominal:
        yield Notice(Remark.HARDENING)


def hardening_gaps(
    model: Model | Frame | Chevron, shells: Shells, frames: Sequence[ShellFrame]
) -> tuple[Gap, ...]:
    """If the steel has begun to harden by the time the full load is reached."""
    full = next((frame for frame in frames if frame.load_ratio >= 1), None)
    if not (model.steel.hardening and full):
        return ()
    onset = (model.steel.hardening.onset - 1) * shells.steel[:, FY] / shells.steel[:, E]
    return (Gap(State.HARDENING, limits=True),) if (full.plastic_strain > onset).any() else ()


def frozen(values: NDArray[Any]) -> NDArray[Any]:
    """Single precision is enough to look at, and halves a result's size."""
    copy = np.array(values, np.float32 if values.dtype.kind == "f" else np.int32)
    copy.flags.writeable = False
    return copy
