"""The outer surface of a frame's members, for pictures and for export."""

from typing import Any

import numpy as np

from bracing.report.frames.diagrams import positions
from bracing.results.frame import FrameResult
from bracing.structure.pieces import pieces
from bracing.structure.topology import Geometry
from fem.arrays import Floats
from meshing.export import surface


class FrameSurface:
    """A ring at each cell's start, middle and end. A member without plates is a bar."""

    def __init__(self, result: FrameResult) -> None:
        assert result.shapes
        geometry = Geometry(result.model)
        self.shapes = result.shapes
        owner = self.shapes.owner
        own = pieces(geometry)
        arms = list[Any]()
        faces = []
        parts = []
        for member in np.unique(owner):
            x = self.shapes.x[owner == member, ::2]
            piece = own[member]
            local = surface.outline(0 * x, piece.layout.member.cuts(x))
            if not piece.plated:
                size = piece.hollow.properties[:2] if piece.hollow else [piece.length / 80] * 2
                local[..., 1:] = np.sign(local[..., 1:]) * np.array(size) / 2
            faces.append(surface.quadrilaterals(x.size) + surface.CORNERS * sum(map(len, arms)))
            arms.append(local @ geometry.axes[member])
            parts.append(np.full(len(faces[-1]), member))
        self._arms = np.vstack(arms)
        self._along = np.repeat(geometry.axes[owner, 0], 3, axis=0)
        axis = positions(geometry, self.shapes)[:, ::2].reshape(-1, 1, 3)
        self.points = (axis + self._arms).reshape(-1, 3)
        self.faces = np.vstack(faces)
        self.member = np.concatenate(parts)
        self.names = tuple(geometry.members.names)

    def moves(self, index: int) -> Floats:
        own = self.shapes.moves[index][:, ::2].reshape(-1, 1, 4)
        return (own[..., :3] + own[..., 3:] * np.cross(self._along[:, None], self._arms)).reshape(
            -1, 3
        )
