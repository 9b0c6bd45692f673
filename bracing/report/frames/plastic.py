"""The figure of `plastic`, with Matplotlib."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from bracing.model.units import MOMENT, SYSTEMS
from bracing.report import wording
from bracing.report.frames.diagrams import positions, typed_structure
from bracing.report.style import BOTTOM, INK, TOP, styled
from bracing.results.plastic import PlasticResult

_MOST_CURVES = 6


def plot(result: PlasticResult, figure: Figure | None) -> Figure:
    """The mechanism, above the curves of the columns that needed one."""
    wide, tall = np.ptp(typed_structure(result).coordinates[:, :2], axis=0)
    heights = [float(np.clip(1.6 + 7 * tall / max(wide, tall / 3), 3, 8))]
    if result.column_curves:
        heights.append(2.5)
    with styled(figure, sum(heights)) as figure:
        top, *below = figure.subplots(len(heights), height_ratios=heights, squeeze=False).flat
        _mechanism(top, result)
        for axes in below:
            _curves(axes, result)
    return figure


def _mechanism(axes: Any, result: PlasticResult) -> None:
    assert result.shapes
    structure = typed_structure(result)
    shapes = result.shapes
    base = positions(structure, shapes)[..., :2]
    moved = (
        base
        + 0.15 * np.median(structure.by_line(lambda line: line.length)) * shapes.moves[0][..., :2]
    )
    axes.add_collection(LineCollection(list(base), colors=INK, linewidths=0.6, alpha=0.4))
    axes.add_collection(LineCollection(list(moved), colors=BOTTOM, linewidths=1.4))
    for hinge in result.hinges:
        own = shapes.owner == [member.name for member in structure.members].index(hinge.member)
        x, y = (
            np.interp(hinge.at, shapes.x[own].ravel(), moved[own, :, k].ravel()) for k in (0, 1)
        )
        axes.plot(x, y, "o" if abs(hinge.rotation) > 1e-6 else "s", color=TOP, markersize=6)
    title = f"{wording.subject(result)}: collapse at {wording.ratio(result.load_ratio)}"
    axes.set_title(f"{title}; dots are hinges, squares axial yield", loc="left", fontsize=8)
    axes.set(aspect="equal", adjustable="datalim", xlabel=structure.units.length)
    axes.margins(0.08)
    axes.grid(False)


def _curves(axes: Any, result: PlasticResult) -> None:
    unity = {member.name: member.unity for member in result.members}
    for curve in sorted(result.column_curves, key=lambda c: -unity[c.member])[:_MOST_CURVES]:
        axes.plot(curve.rotation, curve.moment, label=f" {curve.member}")
    moment = SYSTEMS[result.model.units].label(MOMENT)
    axes.set(xlabel="End rotation, rad", ylabel=f"End moment, {moment}")
    axes.legend()
