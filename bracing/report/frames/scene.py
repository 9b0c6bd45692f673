"""A frame in PyVista: its members' outlines along a mode or the deflected shape."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyvista as pv

from bracing.report import wording
from bracing.report.drawing import BRACE, LOAD, TWIST
from bracing.report.frames.surface import FrameSurface
from bracing.report.snapshot import Choice
from bracing.report.stage import INK, Paint, Setting, Stage
from bracing.results.frame import FrameResult
from bracing.structure import frame_loads as loading
from bracing.structure.pieces import pieces
from bracing.structure.topology import Geometry
from fem.arrays import Floats

_MOST_ARROWS = 600  # more would hide the frame


def _braces(geometry: Geometry, radius: float) -> Iterator[tuple[str, str, Any]]:
    """A ball at each braced point; a row of them for a continuous brace."""
    own = pieces(geometry)
    found = (list[Floats](), list[Floats]())
    for member in geometry.braces:
        layout = own[member].layout
        start = geometry.coordinates[geometry.ends[member, 0]]
        for brace in layout.braces:
            x = np.linspace(brace.at[0], brace.at[-1], 12 if brace.entry.continuous else 2)[:, None]
            rise = layout.member.cuts(x).level(brace.holder.height) + 0 * x
            found[brace.entry.torsional].extend(
                start + np.hstack([x, rise, 0 * x]) @ geometry.axes[member]
            )
    ball = pv.Sphere(radius, theta_resolution=10, phi_resolution=10)
    for name, color, points in zip(("lateral", "torsional"), (BRACE, TWIST), found, strict=True):
        if points:
            balls = pv.PolyData(np.array(points)).glyph(geom=ball, scale=False, orient=False)
            yield f"{name} braces", color, balls


def _loads(geometry: Geometry, combination: str, size: float) -> Iterator[tuple[str, str, Any]]:
    """Arrows of one length for the applied forces, without self-weight and moments."""
    points = []
    forces = []
    for index, factor in enumerate(loading.factors(geometry, combination)):
        for load in loading.placed(geometry, index):
            if isinstance(load, loading.AtNode):
                points.append(geometry.coordinates[load.node])
                forces.append(factor * load.values[:3])
            elif not load.by_area:
                start = geometry.coordinates[geometry.ends[load.member, 0]]
                for share in np.linspace(0.1, 0.9, 5 if load.end > load.start else 1):
                    x = load.start + share * (load.end - load.start)
                    points.append(start + x * geometry.axes[load.member, 0])
                    forces.append(factor * (np.array([1 - share, share]) @ load.values))
    lengths = np.linalg.norm(np.reshape(forces, (-1, 3)), axis=1)
    if 0 < (shown := lengths > 0).sum() <= _MOST_ARROWS:
        along = np.array(forces)[shown] / lengths[shown, None]
        tails = pv.PolyData(np.array(points)[shown] - 1.3 * size * along)
        tails["along"] = along
        arrow = pv.Arrow(tip_radius=0.09, shaft_radius=0.025, scale=size)
        yield "loads", LOAD, tails.glyph(geom=arrow, scale=False, orient="along")


class FrameScene:
    def __init__(self, plotter: Any, result: FrameResult, choice: Choice) -> None:
        self.plotter: Any = plotter
        self.result = result
        self.index = choice.mode - 1
        geometry = Geometry(result.model)
        self._surface = FrameSurface(result)
        self._size = float(np.median(geometry.length))
        lines = pv.PolyData(
            geometry.coordinates, lines=np.pad(geometry.ends, ((0, 0), (1, 0)), constant_values=2)
        )
        height = 0.07 * self._size
        cones = [
            pv.Cone(
                center=geometry.coordinates[n] - [0, height / 2, 0],
                direction=(0, 1, 0),
                height=height,
                radius=height / 2,
            )
            for n in geometry.supports
        ]
        solids = [("supports", INK, pv.merge(cones, merge_points=False))] if cones else []
        solids += _braces(geometry, 0.012 * self._size)
        solids += _loads(geometry, result.combination, 0.16 * self._size)
        self.stage = Stage(
            plotter, Setting(lines, solids, geometry.size, geometry.size, (0, 1), 1), close_up=False
        )
        self.draw()
        plotter.view_vector((-0.45, 0.3, 1.0), (0, 1, 0))
        plotter.camera.zoom(1.15)

    def bind_keys(self) -> None:
        steps = [(("Right", "n"), lambda: self.step(1)), (("Left", "b"), lambda: self.step(-1))]
        self.stage.bind(steps, "Left, Right: mode")
        self.draw()

    def step(self, change: int) -> None:
        self.index = (self.index + change) % len(self._surface.shapes.moves)
        self.draw()

    def draw(self) -> None:
        result = self.result
        surface = self._surface
        moves = surface.moves(self.index)
        size = np.linalg.norm(moves, axis=1)
        scale = 0.05 * self._size / (size.max() or 1.0)
        mesh = pv.PolyData.from_regular_faces(surface.points + scale * moves, surface.faces)
        paint = Paint("Movement", size / (size.max() or 1.0), "coolwarm", (0.0, 1.0))
        mesh[paint.title] = paint.values
        caption = f"{wording.subject(result)}, deflections x {scale:.2g}\n{result.governs}"
        if result.curves:
            limit = wording.ratio(result.load_ratio)
            caption = f"{wording.subject(result)}, at its limit of {limit}\n{result.governs}"
        elif result.modes:
            mode = result.modes[self.index]
            load = f"load ratio {wording.ratio(mode.load_ratio)}"
            caption = f"{wording.subject(result)}, mode {mode.number}: {load}\n{mode.description}"
        edges = mesh.extract_feature_edges(40, boundary_edges=False, manifold_edges=False)
        self.stage.show(mesh, edges, paint, caption, None)
