"""The cross section of a mode in which the web bends, with Matplotlib."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bracing.report.failures import where
from bracing.report.style import COLORS, styled
from bracing.report.wording import ratio
from bracing.results.records import DistortedSection
from bracing.results.result import Result
from fem.arrays import Floats

HEIGHT = 2.6
_SWAY = 0.18  # of the depth, as drawn
_MOST_TILT = 0.6  # radians
_UNMOVED = "#d0d5da"


def most_distorted(results: Sequence[Result]) -> Result | None:
    """The lowest result in whose first mode a web bends notably."""
    distorted = [result for result in results if result.modes and result.modes[0].section]
    return min(distorted, key=lambda result: result.load_ratio, default=None)


def section_figure(result: Result, figure: Figure | None = None) -> Figure:
    with styled(figure, HEIGHT) as figure:
        draw_section(figure.subplots(), result)
    return figure


def draw_section(axes: Axes, result: Result) -> None:
    mode = result.modes[0]
    section = mode.section
    assert section
    depth = section.levels[-1]
    scale = min(_SWAY * depth, _MOST_TILT / max(*map(abs, section.tilts), 1e-300))
    for size, color, label in (
        (0.0, _UNMOVED, "unloaded"),
        (scale, COLORS[result.method], "buckled"),
    ):
        for number, plate in enumerate(_plates(section, size)):
            axes.fill(*plate.T, color=color, linewidth=0.6, label=None if number else label)
    axes.set_aspect("equal", adjustable="datalim")
    axes.axis("off")
    axes.legend(loc="center right")
    subject = f"The cross section{where(mode.failure, result.model)}"
    title = f"{subject}, by {result.method} at a load ratio of {ratio(mode.load_ratio)}"
    axes.set_title(title, loc="left", fontsize=8)


def _plates(section: DistortedSection, scale: float) -> list[Floats]:
    """The outlines of the web and the two flanges, as (corner; lateral and up)."""
    middle = np.column_stack([scale * np.array(section.lateral), section.levels])
    side = np.array([section.web / 2, 0.0])
    plates = [np.vstack([middle - side, middle[::-1] + side])]
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
    flanges = zip(middle[[-1, 0]], section.tilts, section.widths, section.thicknesses, strict=True)
    for center, tilt, *size in flanges:
        cos, sin = np.cos(scale * tilt), np.sin(scale * tilt)
        plates.append(center + (corners * size) @ np.array([[cos, -sin], [sin, cos]]))
    return plates
