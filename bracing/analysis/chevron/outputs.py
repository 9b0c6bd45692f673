"""What the chevron's two shell methods put in a result alike."""

from collections.abc import Iterator

from bracing.analysis.chevron.mesh import JointMesh
from bracing.analysis.shells import size as shell_size
from bracing.analysis.shells.outputs import frozen
from bracing.results.findings import Notice, Remark
from bracing.results.shell_fields import ShellFields, ShellFrame
from fem.arrays import Floats


def joint_fields(
    mesh: JointMesh, points: Floats, frames: list[ShellFrame], first: int
) -> ShellFields:
    return ShellFields(
        *mesh.fineness.density,
        points=frozen(points),
        quads=frozen(mesh.quads),
        part=frozen(mesh.part),
        parts=mesh.parts,
        thickness=frozen(mesh.shells.thickness),
        residual_stress=frozen(mesh.shells.residual.mean(axis=1) / mesh.fill),
        frames=tuple(frames),
        governing=first,
    )


def coarse_mesh(mesh: JointMesh) -> Iterator[Notice]:
    density, usual, _ = mesh.fineness
    if shell_size.coarse(density, usual):
        yield Notice.of(Remark.COARSE_CHEVRON, **usual._asdict())
