"""The outer surface of a frame's members, for pictures and for export."""

import numpy as np

from bracing.report.frames.diagrams import positions, typed_structure
from bracing.results.result import Result
from fem.arrays import Floats
from meshing.export import surface


class FrameSurface:
    """A ring at each cell's start, middle and end. A member without plates is a bar."""

    def __init__(self, result: Result) -> None:
        assert result.shapes
        self.shapes = result.shapes
        structure = typed_structure(result)
        owner = self.shapes.owner
        arms: list[Floats] = []
        faces = []
        parts = []
        for member in np.unique(owner):
            x = self.shapes.x[owner == member, ::2]
            line = structure.lines[member]
            local = surface.outline(0 * x, line.geometry.cuts(x))
            if size := line.parts[0].start.outer_size:
                local[..., 1:] = np.sign(local[..., 1:]) * np.array(size) / 2
            faces.append(surface.quadrilaterals(x.size) + surface.CORNERS * sum(map(len, arms)))
            arms.append(local @ line.axes)
            parts.append(np.full(len(faces[-1]), member))
        self._arms = np.vstack(arms)
        self._along = np.repeat(structure.by_line(lambda line: line.axes[0])[owner], 3, axis=0)
        axis = positions(structure, self.shapes)[:, ::2].reshape(-1, 1, 3)
        self.points = (axis + self._arms).reshape(-1, 3)
        self.faces = np.vstack(faces)
        self.member = np.concatenate(parts)
        self.names = tuple(member.name for member in structure.members)

    def moves(self, index: int) -> Floats:
        moves = self.shapes.moves[index][:, ::2].reshape(-1, 1, 4)
        twisted = moves[..., 3:] * np.cross(self._along[:, None], self._arms)
        return (moves[..., :3] + twisted).reshape(-1, 3)
