"""A member cut into beam elements, and links to points of its cross sections."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fem.arrays import FREEDOMS, RX, RY, RZ, UX, UY, UZ, WARP, Floats, Integers, rotation_blocks
from fem.beam.element import Beams
from fem.beam.links import Links
from fem.interpolation import POINTS
from meshing.attachments import MOVEMENTS, TRANSLATIONS, Movement
from meshing.member import Cuts, Height, MemberGeometry
from meshing.stations import nearest

_OWN_FREEDOM = dict(zip(MOVEMENTS, (UX, UY, UZ, RX, RZ, RY, WARP), strict=True))
# The freedom that adds to a movement in proportion to the height, and its sign.
_LEVER = {"axial": (RZ, -1.0), "lateral": (RX, 1.0), "minor-rotation": (WARP, -1.0)}


@dataclass(frozen=True)
class BeamLine:
    """`x` holds the nodes, among them the `stations`. The rows of `axes` are the local axes."""

    member: MemberGeometry
    stations: Floats
    x: Floats
    shear_deformation: bool = False
    axes: Floats = field(default_factory=lambda: np.eye(3))

    @cached_property
    def points(self) -> Floats:
        """Positions of the integration points, as (element, point)."""
        return self.x[:-1, None] + np.diff(self.x)[:, None] * POINTS

    @cached_property
    def cuts(self) -> Cuts:
        return self.member.cuts(self.points)

    @cached_property
    def beams(self) -> Beams:
        count = len(self.x) - 1
        return Beams(
            nodes=np.arange(count)[:, None] + np.array([0, 1]),
            length=np.diff(self.x),
            axes=np.broadcast_to(self.axes, (count, 3, 3)),
            section=self.cuts.section,
            E=self.member.E,
            G=self.member.G,
            shear_deformation=self.shear_deformation,
        )

    def nodes_at(self, x: Sequence[float]) -> Integers:
        """The nodes of the stations that stand for these positions."""
        return nearest(self.x, self.stations[nearest(self.stations, x)])

    def elements_between(self, start: float, end: float) -> slice:
        return slice(*self.nodes_at([start, end]).tolist())

    def at_nodes(self, values: Floats) -> Floats:
        """Nodal values from those at the integration points; the mean where they jump."""
        before = np.concatenate([values[:1, 0], values[:, -1]])
        after = np.concatenate([values[:, 0], values[-1:, -1]])
        return (before + after) / 2

    def links(self, movement: Movement, nodes: Integers, height: Height) -> Links:
        """A movement of the point at `height` in the web's plane, at each node."""
        level = self.at_nodes(self.cuts.level(height))[nodes]
        rows = np.zeros((len(nodes), 2 * FREEDOMS))
        rows[:, _OWN_FREEDOM[movement]] = 1.0
        if movement in _LEVER:
            freedom, sign = _LEVER[movement]
            rows[:, freedom] = sign * level
        curvature = np.zeros((len(nodes), 3, 3))
        if movement == "vertical":  # twist lowers a point above the axis
            curvature[:, 0, 0] = -level
        elif movement == "axial":
            curvature[:, 0, 1] = curvature[:, 1, 0] = level / 2
        elif movement == "major-rotation":  # a moment acts as axial forces on the flanges
            curvature[:, 0, 1] = curvature[:, 1, 0] = -0.5
        arms = np.zeros((len(nodes), 2, 3))
        if _OWN_FREEDOM[movement] < RX:
            arms[:, 0] = level[:, None] * self.axes[1]
        return Links(
            np.column_stack([nodes, nodes]),
            rows @ rotation_blocks(self.axes),
            self.axes.T @ curvature @ self.axes,
            arms,
        )

    def links_along(self, direction: Sequence[float], nodes: Integers, height: Height) -> Links:
        """As `links`, for a translation along any `direction` in the line's axes."""
        parts = [self.links(movement, nodes, height) for movement in TRANSLATIONS]
        rows = np.tensordot(direction, [part.rows for part in parts], 1)
        curvature = np.tensordot(direction, [part.curvature for part in parts], 1)
        return Links(parts[0].nodes, rows, curvature, parts[0].arms)

    def local(self, displacements: Floats) -> Floats:
        """A global vector as (node, local freedom)."""
        turn = rotation_blocks(self.axes)[:FREEDOMS, :FREEDOMS]
        return displacements.reshape(-1, FREEDOMS) @ turn.T

    def strain_free_movements(self) -> Floats:
        """Global vectors of about unit size, in the order of `MOVEMENTS`.

        The last is a twist that grows along the member, free of strain only where J is zero.
        """
        length = self.member.length
        depth = self.cuts.section.ho.max()
        along = self.x / length - 0.5
        local = np.zeros((len(MOVEMENTS), len(self.x), FREEDOMS))
        local[0, :, UX] = local[1, :, UY] = local[2, :, UZ] = 1.0
        local[3, :, RX] = 1 / depth
        local[4, :, UY] = along
        local[4, :, RZ] = 1 / length
        local[5, :, UZ] = along
        local[5, :, RY] = -1 / length
        local[6, :, RX] = along / depth
        local[6, :, WARP] = 1 / (length * depth)
        turn = rotation_blocks(self.axes)[:FREEDOMS, :FREEDOMS]
        return (local @ turn).reshape(len(MOVEMENTS), -1)
