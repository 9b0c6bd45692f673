"""A shell result in PyVista: its modes, or its load steps under a slider."""

from typing import Any

import numpy as np
import pyvista as pv

from bracing.model.units import STRESS, SYSTEMS
from bracing.report import wording
from bracing.report.snapshot import Choice, colors
from bracing.report.stage import INK, YIELD_COLORS, Paint, Stage
from bracing.results.result import Result
from bracing.results.shell_fields import ShellFrame
from fem.arrays import UX, UY, UZ, Floats

# As drawn, over the depth: the sideways movement of a flange, and of a plate between its edges.
_SWAY = 0.35
_WAVE = 0.12
_SAG = 0.035  # of the length


class ShellScene:
    def __init__(self, stage: Stage, result: Result, choice: Choice) -> None:
        assert result.shell
        self.stage = stage
        self.result = result
        self.shell = result.shell
        self.plotter: Any = stage.plotter
        self.color = choice.color
        self._slider = None
        self.index = self.shell.governing if choice.step is None else choice.step
        if not result.curves:
            self.index = choice.mode - 1
        self.draw(aim=True)

    def bind_keys(self) -> None:
        steps = [(("Right", "n"), lambda: self.step(1)), (("Left", "b"), lambda: self.step(-1))]
        what = "load step" if self.result.curves else "mode"
        self.stage.bind([*steps, (("c",), self.next_color)], f"Left, Right: {what}    c: color")
        if self.result.curves:
            self._slider = self.plotter.add_slider_widget(
                self.slide,
                (0, len(self.shell.frames) - 1),
                value=self.index,
                title="Load step",
                pointa=(0.62, 0.93),
                pointb=(0.97, 0.93),
                color=INK,
                fmt="%.0f",
                interaction_event="always",
            )
        self.draw()

    def slide(self, value: float) -> None:
        if round(value) != self.index:
            self.index = round(value)
            self.draw()

    def step(self, change: int) -> None:
        self.index = (self.index + change) % len(self.shell.frames)
        if self._slider:
            self._slider.GetRepresentation().SetValue(self.index)
        self.draw(aim=not self.result.curves)

    def next_color(self) -> None:
        known = colors(self.result)
        self.color = known[(known.index(self.color) + 1) % len(known)]
        self.draw()

    def draw(self, aim: bool = False) -> None:
        frame = self.shell.frames[self.index]
        moves, magnified = self._drawn(frame)
        points = self.shell.points + moves
        mesh = pv.PolyData.from_regular_faces(points, self.shell.quads)
        paint = self._paint(frame)
        (mesh.point_data if self.color == "lateral" else mesh.cell_data)[paint.title] = paint.values
        edges = mesh.extract_feature_edges(feature_edges=False, manifold_edges=False)
        at = self.result.modes[0 if self.result.curves else self.index].at
        self.stage.show(mesh, edges, paint, self._caption(magnified), at if aim else None)

    def _drawn(self, frame: ShellFrame) -> tuple[Floats, str]:
        """The movements as drawn, and how. A whole path has one scale, so that steps compare."""
        path = bool(self.result.curves)
        setting = self.stage.setting
        local = self.result.modes[0 if path else self.index].kind == "local"
        reach = (_WAVE if local else _SWAY) * setting.depth
        if not path:
            return reach * frame.displacement, ""
        limit = self.shell.frames[max(self.shell.governing, 1)].displacement
        buckle = abs(limit - self._in_plane(limit)).max()
        sag = abs(self._in_plane(limit)).max()
        if buckle < 0.02 * sag or self.result.model.kind != "member":
            scale = _rounded(min(_SAG * setting.length, reach) / abs(limit).max())
            return scale * frame.displacement, f"movements x {scale:g}"
        scale = _rounded(reach / buckle)
        level = self._in_plane(frame.displacement)
        return level + scale * (frame.displacement - level), f"buckle x {scale:g}, sag to scale"

    def _in_plane(self, moves: Floats) -> Floats:
        """The axial movement, and each cross section's mean deflection."""
        section = np.unique(self.shell.points[:, UX], return_inverse=True)[1]
        sag = np.bincount(section, moves[:, UY]) / np.bincount(section)
        return np.column_stack([moves[:, UX], sag[section], np.zeros(len(moves))])

    def _paint(self, frame: ShellFrame) -> Paint:
        shell = self.shell
        unit = SYSTEMS[self.result.model.units].label(STRESS)
        if self.color == "yield":
            return Paint("Yielded share", frame.yielded, YIELD_COLORS, (0.0, 1.0))
        if self.color == "stress":
            most = float(f"{shell.frames[shell.governing].von_mises.max():.3g}")
            return Paint(f"Von Mises stress, {unit}", frame.von_mises, "turbo", (0.0, most))
        if self.color == "residual":
            most = float(f"{abs(shell.residual_stress).max():.3g}") or 1.0
            return Paint(f"Residual stress, {unit}", shell.residual_stress, "RdBu_r", (-most, most))
        reference = shell.frames[max(self.index, shell.governing)] if self.result.curves else frame
        sizes = abs(reference.displacement).max(axis=0)
        axis = UZ if sizes[UZ] > 0.02 * sizes.max() else UY
        title = "Lateral movement" if axis == UZ else "Vertical movement"
        return Paint(title, frame.displacement[:, axis] / sizes[axis], "coolwarm", (-1.0, 1.0))

    def _caption(self, magnified: str) -> str:
        result = self.result
        frames = self.shell.frames
        limit = self.shell.governing
        load = f"load ratio {wording.ratio(frames[self.index].load_ratio)}"
        if not result.curves:
            mode = result.modes[self.index]
            text = f"mode {mode.number} ({mode.kind}): {load}\n{mode.description}"
            if self.color == "stress":
                text += "\nStresses are those of the applied loads"
            return f"{wording.subject(result)}, {text}"
        place = ("before the limit", "the limit", "past the limit")[np.sign(self.index - limit) + 1]
        place = "converged" if result.curves.ending == "stalled" else place
        step = f"step {self.index} of {len(frames) - 1} ({place})"
        return f"{wording.subject(result)}, {step}: {load}\n{result.governs}; {magnified}"


def _rounded(scale: float) -> float:
    return max(float(f"{scale:.1g}"), 1.0)
