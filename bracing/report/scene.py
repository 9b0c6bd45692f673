"""A beam model's shape in PyVista: real plates swept along a mode; and any result's window."""

from typing import Any

import numpy as np
import pyvista as pv

from bracing.report import wording
from bracing.report.chevron.setting import joint_setting
from bracing.report.frames.scene import FrameScene
from bracing.report.shell_scene import ShellScene
from bracing.report.snapshot import Choice, colors
from bracing.report.stage import TIPS, YIELD_COLORS, Paint, Stage, member_setting
from bracing.report.swept import Swept
from bracing.report.viewer import drawn_as_frame
from bracing.results.chevron import ChevronResult
from bracing.results.result import Result
from meshing.export import surface

_SIZE = (1600, 900)
# The largest flange movement as a share of the depth, and the largest twist, as drawn.
_AMPLITUDE = 0.45
_MOST_TWIST = 0.55


class Scene:
    def __init__(self, stage: Stage, result: Result, choice: Choice) -> None:
        self.stage = stage
        self.result = result
        self.plotter: Any = stage.plotter
        self.index = choice.mode - 1
        self.color = choice.color
        self._swept = Swept(result)
        self.draw()

    def bind_keys(self) -> None:
        steps = [(("Right", "n"), lambda: self.step(1)), (("Left", "b"), lambda: self.step(-1))]
        self.stage.bind([*steps, (("c",), self.next_color)], "Left, Right: mode    c: color")
        self.draw()

    def step(self, change: int) -> None:
        self.index = (self.index + change) % len(self.result.modes)
        self.draw()

    def next_color(self) -> None:
        known = colors(self.result)
        self.color = known[known.index(self.color) - 1]
        self.draw()

    def draw(self) -> None:
        mode = self.result.modes[self.index]
        setting = self.stage.setting
        size = max(setting.depth, setting.length / 60)
        scale = min(_AMPLITUDE * size, _MOST_TWIST / max(*map(abs, mode.twist), 1e-300))
        points = self._swept.moved(mode, scale)
        mesh = pv.PolyData.from_regular_faces(points.reshape(-1, 3), self._swept.faces)
        paint = self._paint(points - self._swept.points)
        mesh[paint.title] = paint.values
        # Neighboring elements share a station; merged, the plates shade smoothly.
        skin = mesh.clean(tolerance=1e-7, absolute=False, polys_to_lines=False)
        lines = [pv.lines_from_points(points[:, corner]) for corner in TIPS]
        self.stage.show(skin, pv.merge(lines, merge_points=False), paint, self._caption(), mode.at)

    def _caption(self) -> str:
        result = self.result
        mode = self.result.modes[self.index]
        which = "failed shape" if result.curves else f"mode {self.index + 1} of {len(result.modes)}"
        text = f"{wording.subject(result)}, {which}: load ratio {wording.ratio(mode.load_ratio)}\n"
        text += result.governs if result.curves else mode.description
        if mode.load_ratio > result.load_ratio and not self.index:
            text += f"\nGoverned first, at {wording.ratio(result.load_ratio)}, by {result.governs}"
        return text

    def _paint(self, moves: Any) -> Paint:
        along = self.result.stations
        if self.color == "reduction":
            values = np.repeat(along.stiffness_reduction, moves.shape[1])
            return Paint("Stiffness reduction", values, "inferno", (0.0, 1.0))
        if self.color == "yield":
            plates = np.array([along.yielded_top, along.yielded_web, along.yielded_bottom])
            return Paint("Yielded share", surface.by_face(plates), YIELD_COLORS, (0.0, 1.0))
        in_plane = max(map(abs, self.result.modes[self.index].vertical)) > 0.999
        values = moves[..., 1 if in_plane else 2].ravel()
        title = "Vertical movement" if in_plane else "Lateral movement"
        return Paint(title, values / abs(values).max(), "coolwarm", (-1.0, 1.0))


def scene(
    plotter: Any, result: Result, choice: Choice, close_up: bool
) -> Scene | ShellScene | FrameScene:
    if drawn_as_frame(result):
        return FrameScene(plotter, result, choice)
    setting = joint_setting(result) if isinstance(result, ChevronResult) else member_setting(result)
    stage = Stage(plotter, setting, close_up)
    return (ShellScene if result.shell else Scene)(stage, result, choice)


def own_plotter(
    result: Result, choice: Choice, off_screen: bool
) -> Scene | ShellScene | FrameScene:
    plotter = pv.Plotter(
        shape=(1 if drawn_as_frame(result) else 2, 1),
        window_size=_SIZE,
        off_screen=off_screen,
        border_color="#d0d5da",
        title="bracing",
    )
    plotter.set_background("white")
    return scene(plotter, result, choice, close_up=True)
