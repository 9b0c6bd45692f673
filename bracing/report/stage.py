"""What the 3D views share: the outline and glyphs, the cameras, the caption and the color bar."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyvista as pv
from matplotlib.colors import LinearSegmentedColormap

from bracing.report.drawing import Drawing, member_structure
from bracing.report.glyphs import glyphs
from bracing.results.result import Result
from meshing.export import surface

INK = "#20262c"
YIELD_COLORS = LinearSegmentedColormap.from_list(
    "yield", [(0, "#d5d9de"), (0.02, "#ffe08a"), (0.35, "#f0731f"), (1, "#8c1010")]
)
TIPS = (0, 5, 6, 11)  # of `surface.outline`


class Setting(NamedTuple):
    """What stands still. `solids` have a name and a color; `close` is half a close-up's length."""

    outline: Any
    solids: list[tuple[str, str, Any]]
    length: float
    depth: float
    levels: tuple[float, float]
    close: float


class Paint(NamedTuple):
    title: str
    values: Any
    cmap: Any
    limits: tuple[float, float]


def member_setting(result: Result) -> Setting:
    drawing = Drawing(member_structure(result.model), result.combination)
    member = drawing.structure.line.geometry
    x = np.reshape(result.stations.x, (-1, 3))
    points = surface.outline(x, member.cuts(x))
    depth = drawing.depth
    lines = [pv.lines_from_points(points[end], close=True) for end in (0, -1)]
    lines += [pv.lines_from_points(points[:, corner]) for corner in TIPS]
    close = 2.5 * depth if result.shell else max(5.5 * depth, member.length / 8)
    return Setting(
        pv.merge(lines, merge_points=False),
        list(glyphs(drawing)),
        member.length,
        depth,
        (points[..., 1].min(), points[..., 1].max()),
        min(member.length / 3, close),
    )


class Stage:
    """With `close_up`, the plotter's second row shows the buckle."""

    def __init__(self, plotter: Any, setting: Setting, close_up: bool) -> None:
        self.plotter = plotter
        self.setting = setting
        self._rows = [0, 1] if close_up else [None]
        self._hint = ""
        self._bar = ""
        for row in self._rows:
            self._select(row)
            if close_up:  # from above, so that the flanges stand out from the web
                plotter.renderer.add_light(
                    pv.Light(position=(0, 1, 0.2), light_type="scene light", intensity=0.2)
                )
            plotter.add_mesh(setting.outline, color="#56606b", line_width=2)
            for _, shade, mesh in setting.solids:
                plotter.add_mesh(mesh, color=shade, smooth_shading=True, ambient=0.3)
        self._select(self._rows[0])
        for line, (name, shade, _) in enumerate(setting.solids):
            place = (0.006, 0.72 - 0.065 * line)
            plotter.add_text(name, position=place, font_size=10, color=shade, viewport=True)
        # A slender member is seen more from its end, which shortens it and so enlarges it.
        turn = math.radians(min(58, 20 + 1.2 * setting.length / setting.depth))
        self._aim(0.0, setting.length, turn, math.radians(9))

    def bind(self, actions: Iterable[tuple[Sequence[str], Callable[[], None]]], hint: str) -> None:
        for keys, action in actions:
            for key in keys:
                self.plotter.add_key_event(key, action)
        self._hint = f"\n{hint}    q: quit"

    def show(self, skin: Any, edges: Any, paint: Paint, caption: str, at: float | None) -> None:
        """Replace the shape. The close-up turns to `at`, or stays where the user left it."""
        self.plotter.suppress_rendering = True  # or each change would draw a frame
        if self._bar in list(self.plotter.scalar_bars.keys()):
            self.plotter.remove_scalar_bar(self._bar, render=False)
        self._bar = paint.title
        style = _style(paint)
        for row in self._rows:
            self._select(row)
            self.plotter.add_mesh(
                skin, name="member", reset_camera=False, show_scalar_bar=not row, **style
            )
            self.plotter.add_mesh(
                edges, name="edges", color=INK, line_width=1.5, reset_camera=False
            )
        if self._rows[-1] and at is not None:
            reach = self.setting.close
            middle = min(max(at, reach / 2), self.setting.length - reach / 2)
            self._aim(middle - reach, middle + reach, math.radians(38), math.radians(24))
        self._select(self._rows[0])
        # VTK would hand text with these marks to its formula and table parser.
        text = caption.replace("$", "S").replace("|", "/") + self._hint
        self.plotter.add_text(text, position="upper_left", font_size=10, color=INK, name="caption")
        self.plotter.suppress_rendering = False
        self.plotter.render()

    def _select(self, row: int | None) -> None:
        if row is not None:
            self.plotter.subplot(row, 0)

    def _aim(self, start: float, end: float, turn: float, rise: float) -> None:
        """Fit that part of the member, seen from its start's side and from above."""
        depth = self.setting.depth
        low, high = self.setting.levels
        toward = np.array([-math.sin(turn), math.tan(rise), math.cos(turn)]) * math.cos(rise)
        right = np.array([math.cos(turn), 0.0, math.sin(turn)])
        wide = (end - start + 3 * depth) * right[0] + 1.5 * depth * right[2]
        tall = (end - start) * right[2] * math.sin(rise) + max(
            2.6 * depth, high - low + 0.3 * depth
        )
        width, height = self.plotter.window_size
        focus = np.array([(start + end) / 2, (high + low) / 2 + 0.2 * depth, 0.0])
        self.plotter.camera_position = [focus + 3 * (end - start) * toward, focus, (0, 1, 0)]
        self.plotter.renderer.camera.enable_parallel_projection()
        self.plotter.camera.parallel_scale = 0.51 * max(
            tall, wide * height / len(self._rows) / width
        )
        self.plotter.renderer.reset_camera_clipping_range()


def _style(paint: Paint) -> dict[str, Any]:
    digits = "%.1f" if paint.limits[1] == 1 else "%.4g"
    bar = {"title": paint.title, "color": INK, "n_labels": 2, "fmt": digits, "vertical": False}
    bar |= {"position_x": 0.77, "position_y": 0.03, "width": 0.2, "height": 0.13}
    bar |= {"title_font_size": 18, "label_font_size": 16}
    style = {"scalars": paint.title, "cmap": paint.cmap, "clim": paint.limits}
    style |= {"ambient": 0.25, "diffuse": 0.72, "smooth_shading": True, "split_sharp_edges": True}
    return style | {"scalar_bar_args": bar}
