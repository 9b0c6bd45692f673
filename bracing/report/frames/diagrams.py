"""A frame with its moment diagram, with Matplotlib."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from bracing.model.units import MOMENT
from bracing.report import wording
from bracing.report.style import BOTTOM, INK, TOP, styled
from bracing.results.frame import FrameResult, Shapes
from bracing.structure.topology import Geometry
from fem.arrays import Floats

_LABELED = 40


def positions(geometry: Geometry, shapes: Shapes) -> Floats:
    """As (cell, point, XYZ)."""
    start = geometry.coordinates[geometry.ends[shapes.owner, 0]]
    return start[:, None] + shapes.x[..., None] * geometry.axes[shapes.owner, None, 0]


def moments(result: FrameResult, figure: Figure | None = None) -> Figure:
    """On the tension side. A space frame is drawn obliquely."""
    geometry = Geometry(result.model)
    flatten = np.array([[1, 0], [0, 1], [-0.4, -0.28]]) * [[1], [1], [not geometry.flat]]
    nodes = geometry.coordinates @ flatten
    wide, tall = np.ptp(nodes, axis=0)
    with styled(figure, float(np.clip(1.6 + 7 * tall / max(wide, tall / 3), 3, 9))) as figure:
        axes = figure.subplots()
        dashes: Any = [
            "--" if m.type in ("leaning", "tension-only") else "-" for m in result.model.member
        ]
        axes.add_collection(
            LineCollection(
                list(nodes[geometry.ends]), colors=INK, linewidths=1.3, linestyles=dashes
            )
        )
        axes.plot(*nodes[list(geometry.supports)].T, "^", color=INK, markersize=7)
        title = "no forces, since it does not carry these loads"
        if (shapes := result.shapes) and result.members:
            most = max(max(m.max_moment, m.max_minor_moment) for m in result.members)
            title = (
                f"moments in {geometry.units.label(MOMENT)}, on the tension side"
                if most
                else "no moments"
            )
            if most:
                _diagram(
                    axes, geometry, shapes, flatten, 0.22 * float(np.median(geometry.length)) / most
                )
        for index, name in enumerate(
            geometry.members.names if len(geometry.ends) <= _LABELED else ()
        ):
            x, y = np.array([0.62, 0.38]) @ nodes[geometry.ends[index]]
            box = {"facecolor": "white", "edgecolor": "none", "pad": 0.5, "alpha": 0.85}
            axes.text(x, y, name[:20], color=BOTTOM, fontsize=7, ha="center", va="center", bbox=box)
        axes.set_title(f"{wording.subject(result)}: {title}", loc="left", fontsize=8)
        axes.set(aspect="equal", adjustable="datalim", xlabel=geometry.units.length)
        axes.margins(0.08)
        axes.grid(False)
    return figure


def _diagram(axes: Any, geometry: Geometry, shapes: Shapes, flatten: Floats, scale: float) -> None:
    base = positions(geometry, shapes)
    size = np.linalg.norm(shapes.moment, axis=0)
    tips = base - scale * np.moveaxis(shapes.moment, 0, -1) @ geometry.axes[shapes.owner, 1:]
    base = base @ flatten
    tips = tips @ flatten
    axes.add_collection(
        PolyCollection(list(np.hstack([base, tips[:, ::-1]])), color=TOP, alpha=0.2, linewidths=0)
    )
    axes.add_collection(LineCollection(list(tips), colors=TOP, linewidths=0.8))
    for member in (
        np.unique(shapes.owner)
        if len(geometry.ends) <= _LABELED
        else [shapes.owner[size.max(axis=1).argmax()]]
    ):
        own = size * (shapes.owner == member)[:, None]
        if own.max() > 0.02 * size.max():
            x, y = tips[np.unravel_index(own.argmax(), own.shape)]
            axes.text(
                x,
                y,
                wording.number(float(own.max()), 3),
                color=TOP,
                fontsize=7,
                ha="center",
                va="bottom",
            )
