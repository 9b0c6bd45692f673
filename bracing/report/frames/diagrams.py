"""A frame with its moment diagram, with Matplotlib."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from bracing.model.chevron import Chevron
from bracing.model.units import MOMENT
from bracing.report import wording
from bracing.report.style import BOTTOM, INK, TOP, styled
from bracing.results.records import Shapes
from bracing.results.result import Result
from bracing.structure import structure_of
from bracing.structure.line import Role
from bracing.structure.structure import Structure
from fem.arrays import Floats, Integers

_LABELED = 40


def typed_structure(result: Result) -> Structure:
    """With each member a line of its own, as a result's `shapes` have them."""
    assert not isinstance(result.model, Chevron)
    return structure_of(result.model, joined=False)


def line_ends(structure: Structure) -> Integers:
    """The joints at the two ends of each line."""
    return structure.by_line(lambda line: (line.joints[0][1], line.joints[-1][1]))


def positions(structure: Structure, shapes: Shapes) -> Floats:
    """As (cell, point, XYZ)."""
    start = structure.by_line(lambda line: line.origin)[shapes.owner]
    along = structure.by_line(lambda line: line.axes[0])[shapes.owner]
    return start[:, None] + shapes.x[..., None] * along[:, None]


def moments(result: Result, figure: Figure | None = None) -> Figure:
    """On the tension side. A space frame is drawn obliquely."""
    structure = typed_structure(result)
    flatten = np.array([[1, 0], [0, 1], [-0.4, -0.28]]) * [[1], [1], [not structure.flat]]
    nodes = structure.coordinates @ flatten
    wide, tall = np.ptp(nodes, axis=0)
    with styled(figure, float(np.clip(1.6 + 7 * tall / max(wide, tall / 3), 3, 9))) as figure:
        axes = figure.subplots()
        dashes: Any = ["-" if line.role is Role.BEAM else "--" for line in structure.lines]
        axes.add_collection(
            LineCollection(
                list(nodes[line_ends(structure)]), colors=INK, linewidths=1.3, linestyles=dashes
            )
        )
        axes.plot(
            *nodes[[support.joint for support in structure.supports]].T,
            "^",
            color=INK,
            markersize=7,
        )
        title = "no forces, since it does not carry these loads"
        if (shapes := result.shapes) and result.members:
            most = max(max(m.max_moment, m.max_minor_moment) for m in result.members)
            title = (
                f"moments in {structure.units.label(MOMENT)}, on the tension side"
                if most
                else "no moments"
            )
            if most:
                _diagram(
                    axes,
                    structure,
                    shapes,
                    flatten,
                    0.22 * float(np.median(structure.by_line(lambda line: line.length))) / most,
                )
        for index, name in enumerate(
            [member.name for member in structure.members]
            if len(line_ends(structure)) <= _LABELED
            else ()
        ):
            x, y = np.array([0.62, 0.38]) @ nodes[line_ends(structure)[index]]
            box = {"facecolor": "white", "edgecolor": "none", "pad": 0.5, "alpha": 0.85}
            axes.text(x, y, name[:20], color=BOTTOM, fontsize=7, ha="center", va="center", bbox=box)
        axes.set_title(f"{wording.subject(result)}: {title}", loc="left", fontsize=8)
        axes.set(aspect="equal", adjustable="datalim", xlabel=structure.units.length)
        axes.margins(0.08)
        axes.grid(False)
    return figure


def _diagram(
    axes: Any, structure: Structure, shapes: Shapes, flatten: Floats, scale: float
) -> None:
    base = positions(structure, shapes)
    size = np.linalg.norm(shapes.moment, axis=0)
    tips = (
        base
        - scale
        * np.moveaxis(shapes.moment, 0, -1)
        @ structure.by_line(lambda line: line.axes)[shapes.owner, 1:]
    )
    base = base @ flatten
    tips = tips @ flatten
    axes.add_collection(
        PolyCollection(list(np.hstack([base, tips[:, ::-1]])), color=TOP, alpha=0.2, linewidths=0)
    )
    axes.add_collection(LineCollection(list(tips), colors=TOP, linewidths=0.8))
    for member in (
        np.unique(shapes.owner)
        if len(line_ends(structure)) <= _LABELED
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
