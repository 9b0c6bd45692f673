"""A chevron's shapes: what buckles in one, and the imperfection made from one."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from bracing.analysis.chevron.mesh import JointMesh
from bracing.analysis.shells import outputs as shell_outputs
from bracing.analysis.shells.outputs import Parts, translations
from bracing.results.findings import Cause, Failure
from bracing.results.records import Mode
from fem.arrays import UY, UZ, Floats
from meshing.shell import shapes
from meshing.shell.grid import PARTS, WEB


class Sizes(NamedTuple):
    """The beam's parts of a shape, and each node's bending of a gusset."""

    beam: Parts
    gusset: Floats

    @property
    def sideways(self) -> float:
        return float(max(self.beam.whole[:2].max(), self.beam.bending.max(), self.gusset.max()))


def gusset_bending(mesh: JointMesh) -> sparse.csr_array:
    """The matrix that leaves of a shape only the gussets' movement off the beam's twisted web."""
    grid = mesh.grid
    size = 6 * len(mesh.coordinates)
    rows = []
    for gusset in mesh.gussets:
        x, y, _ = mesh.coordinates[gusset.nodes].T
        place = np.interp(x, grid.x, np.arange(len(grid.x)))
        before = np.minimum(place.astype(int), len(grid.x) - 2)
        rise = (y - grid.coordinates[grid.web[0, 0], UY]) / grid.ho[0]
        rows.append((gusset.nodes, gusset.nodes, np.ones(len(x))))
        for ring, share in ((before, 1 + before - place), (before + 1, place - before)):
            rows.append((gusset.nodes, grid.web[ring, 0], share * (rise - 1)))
            rows.append((gusset.nodes, grid.web[ring, -1], -share * rise))
    nodes, sources, weights = (np.concatenate(column) for column in zip(*rows, strict=True))
    return sparse.csr_array((weights, (6 * nodes + UZ, 6 * sources + UZ)), shape=(size, size))


def sizes(mesh: JointMesh, shape: Floats) -> Sizes:
    beam = shell_outputs.parts(mesh.beam, shape[: 6 * len(mesh.grid.coordinates)])
    return Sizes(beam, abs(gusset_bending(mesh) @ shape)[UZ::6])


def named_mode(mesh: JointMesh, ratio: float, found: Sizes) -> Mode:
    beam = found.beam
    kind = found.beam.kind
    if found.gusset.max() > max(beam.whole.max(), beam.bending.max()):
        node = int(found.gusset.argmax())
        plate = next(
            p for p, g in zip(mesh.joint.plates, mesh.gussets, strict=True) if node in g.nodes
        )
        x = mesh.coordinates[node, 0]
        return mode_of(mesh, ratio, Cause.GUSSET_BUCKLING, x, "gusset", part=plate.name)
    if kind == "local":
        node = int(beam.bending.argmax())
        part = PARTS[mesh.part[(mesh.quads == node).any(axis=1).argmax()]]
        return mode_of(mesh, ratio, Cause.LOCAL, mesh.coordinates[node, 0], kind, f"beam's {part}")
    which, ring = np.unravel_index(beam.whole.argmax(), beam.whole.shape)
    cause = Cause.BEAM_IN_PLANE if which == 2 else Cause.BEAM_SIDEWAYS
    return mode_of(mesh, ratio, cause, mesh.grid.x[ring], kind)


def mode_of(
    mesh: JointMesh, ratio: float, cause: Cause, x: float, kind: str, part: str = ""
) -> Mode:
    """The shape itself is in the result's `shell`."""
    failure = Failure.of(cause, mesh.joint.line.place(float(x)), part=part)
    return Mode(ratio, failure, mesh.model, kind=kind)


def imperfect(mesh: JointMesh, mode: Floats | None) -> Floats:
    """The mode, as large as the tolerances allow; then a plain shape fills what is left of each."""
    grid = mesh.grid
    limits = mesh.model.imperfection
    joint = mesh.joint
    on_beam = len(grid.coordinates)
    moves = np.zeros_like(mesh.coordinates)
    plain = np.zeros((2 + len(mesh.gussets), *moves.shape))
    bow = joint.span / limits.straightness
    plain[0, :, UZ] = bow * np.sin(np.pi * mesh.coordinates[:, 0] / joint.span)
    plain[1, :on_beam] = shapes.ripples(
        grid, mesh.beam.held.diaphragms, limits.web_flatness, np.inf
    )
    for own, plate, gusset in zip(plain[2:], joint.plates, mesh.gussets, strict=True):
        above = mesh.coordinates[gusset.nodes, UY] - joint.centroid - plate.face
        own[gusset.nodes, UZ] = abs(above) / limits.gusset_lean
    used = np.zeros(len(plain))
    signs = np.ones(len(plain))
    if mode is not None:
        found = sizes(mesh, mode)
        web = np.unique(grid.quads[grid.part == WEB])
        bending = max(found.beam.bending[web].max(), found.beam.bending.max() / 2)
        own = [
            found.beam.whole.max(),
            bending,
            *(found.gusset[g.nodes].max() for g in mesh.gussets),
        ]
        used = np.array(own) / abs(plain[..., UZ]).max(axis=1)
        moves = translations(mode) / used.max()
        used = used / used.max()
        bent = translations(gusset_bending(mesh) @ mode)
        along = [moves, moves, *[bent] * len(mesh.gussets)]
        signs = np.where((plain * along).sum(axis=(1, 2)) < 0, -1.0, 1.0)
    return mesh.coordinates + moves * [0, 1, 1] + np.tensordot(signs * (1 - used), plain, 1)
