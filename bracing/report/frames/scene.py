"""A frame in PyVista: its members' outlines along a mode or the deflected shape."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyvista as pv

from bracing.report import wording
from bracing.report.drawing import BRACE, LOAD, TWIST
from bracing.report.frames.diagrams import line_ends, typed_structure
from bracing.report.frames.surface import FrameSurface
from bracing.report.snapshot import Choice
from bracing.report.stage import INK, Paint, Setting, Stage
from bracing.results.result import Result
from bracing.structure.structure import Structure
from fem.arrays import Floats

_MOST_ARROWS = 600  # more would hide the frame


def _braces(structure: Structure, radius: float) -> Iterator[tuple[str, str, Any]]:
    """A ball at each braced point; a row of them for a continuous brace."""
    found = (list[Floats](), list[Floats]())
    for line in structure.lines:
        for brace in line.braces:
            x = np.linspace(brace.at[0], brace.at[-1], 12 if brace.entry.continuous else 2)[:, None]
            rise = line.geometry.cuts(x).level(brace.holder.height) + 0 * x
            found[brace.entry.torsional].extend(
                line.origin + np.hstack([x, rise, 0 * x]) @ line.axes
            )
    ball = pv.Sphere(radius, theta_resolution=10, phi_resolution=10)
    for name, color, points in zip(("lateral", "torsional"), (BRACE, TWIST), found, strict=True):
        if points:
            balls = pv.PolyData(np.array(points)).glyph(geom=ball, scale=False, orient=False)
            yield f"{name} braces", color, balls


def _loads(structure: Structure, combination: str, size: float) -> Iterator[tuple[str, str, Any]]:
    """Arrows of one length for the applied forces, without self-weight and moments."""
    points = []
    forces = []
    factors = structure.factors(combination)
    for joint_load in structure.joint_loads:
        points.append(structure.coordinates[joint_load.joint])
        forces.append(factors[joint_load.entry] * joint_load.values[:3])
    for index, load in structure.line_loads():
        if load.by_area:
            continue
        line = structure.lines[index]
        for share in np.linspace(0.1, 0.9, 5) if load.end > load.start else [0.0]:
            points.append(
                line.origin + (load.start + share * (load.end - load.start)) * line.axes[0]
            )
            force = np.array([1 - share, share]) @ [load.force, load.end_force]
            forces.append(factors[load.entry] * force @ line.axes)
    lengths = np.linalg.norm(np.reshape(forces, (-1, 3)), axis=1)
    if 0 < (shown := lengths > 0).sum() <= _MOST_ARROWS:
        along = np.array(forces)[shown] / lengths[shown, None]
        tails = pv.PolyData(np.array(points)[shown] - 1.3 * size * along)
        tails["along"] = along
        arrow = pv.Arrow(tip_radius=0.09, shaft_radius=0.025, scale=size)
        yield "loads", LOAD, tails.glyph(geom=arrow, scale=False, orient="along")


class FrameScene:
    def __init__(self, plotter: Any, result: Result, choice: Choice) -> None:
        self.plotter: Any = plotter
        self.result = result
        self.index = choice.mode - 1
        structure = typed_structure(result)
        self._surface = FrameSurface(result)
        self._size = float(np.median(structure.by_line(lambda line: line.length)))
        lines = pv.PolyData(
            structure.coordinates,
            lines=np.pad(line_ends(structure), ((0, 0), (1, 0)), constant_values=2),
        )
        height = 0.07 * self._size
        cones = [
            pv.Cone(
                center=structure.coordinates[n] - [0, height / 2, 0],
                direction=(0, 1, 0),
                height=height,
                radius=height / 2,
            )
            for n in [support.joint for support in structure.supports]
        ]
        solids = [("supports", INK, pv.merge(cones, merge_points=False))] if cones else []
        solids += _braces(structure, 0.012 * self._size)
        solids += _loads(structure, result.combination, 0.16 * self._size)
        self.stage = Stage(
            plotter,
            Setting(lines, solids, structure.size, structure.size, (0, 1), 1),
            close_up=False,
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
