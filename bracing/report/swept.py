"""A beam result's outer surface, which its modes move."""

import numpy as np

from bracing.report.drawing import member_structure
from bracing.results.records import Mode
from bracing.results.result import Result
from fem.arrays import Floats
from fem.web.bending import SHAPES
from fem.web.strip import EDGES
from meshing.export import surface

_WEB_ROWS = 8  # of faces, where the web bends


class Swept:
    """`points` are (station, corner, XYZ). A web that bends has more after the twelve corners."""

    def __init__(self, result: Result) -> None:
        x = np.reshape(result.stations.x, (-1, 3))
        cuts = member_structure(result.model).line.geometry.cuts(x)
        self.web_rows = rows = _WEB_ROWS if any(mode.distortion for mode in result.modes) else 1
        self.points = surface.outline(x, cuts, rows)
        self._section = cuts.section
        self.faces = surface.quadrilaterals(x.size, rows)

    def moved(self, mode: Mode, scale: float) -> Floats:
        move = np.array([getattr(mode, name) for name in surface.Displacement._fields])
        points = (
            self._distorted(scale * np.array(mode.distortion).T) if mode.distortion else self.points
        )
        center = self._section.shear_center
        return surface.displaced(points, center, surface.Displacement(*scale * move))

    def _distorted(self, amplitudes: Floats) -> Floats:
        """The web bent, and each flange turned about its own middle."""
        half = self._section.ho.reshape(-1, 1) / 2
        points = self.points.copy()
        eta = (points[..., 1] - self._section.bottom.reshape(-1, 1)) / half - 1
        in_web = ~np.isin(np.arange(eta.shape[1]), np.ravel(surface.FLANGE_TIPS))
        shapes = SHAPES.at(eta[:, in_web].ravel()).reshape(len(eta), in_web.sum(), -1)
        points[:, in_web, 2] += np.einsum("spk,sk->sp", shapes, amplitudes)
        tilts = amplitudes @ SHAPES.at(EDGES, 1).T / half
        for tips, tilt, level in zip(surface.FLANGE_TIPS, tilts.T[..., None], EDGES, strict=True):
            y = (eta[:, tips] - level) * half
            z = self.points[:, tips, 2]
            points[:, tips, 1] += y * (np.cos(tilt) - 1) - z * np.sin(tilt)
            points[:, tips, 2] = y * np.sin(tilt) + z * np.cos(tilt)
        return points
