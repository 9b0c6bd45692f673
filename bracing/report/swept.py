"""A beam result's outer surface, which its modes move."""

import numpy as np

from bracing.report.drawing import member_structure
from bracing.results.records import Mode
from bracing.results.result import Result
from fem.arrays import Floats
from meshing.export import surface


class Swept:
    """`points` are (station, corner, XYZ)."""

    def __init__(self, result: Result) -> None:
        x = np.reshape(result.stations.x, (-1, 3))
        cuts = member_structure(result.model).line.geometry.cuts(x)
        self.points = surface.outline(x, cuts)
        self._center = cuts.section.shear_center
        self.faces = surface.quadrilaterals(x.size)

    def moved(self, mode: Mode, scale: float) -> Floats:
        move = np.array([getattr(mode, name) for name in surface.Displacement._fields])
        return surface.displaced(self.points, self._center, surface.Displacement(*scale * move))
