"""The member in elevation, with its supports, braces and loads."""

import numpy as np
from matplotlib.axes import Axes

from bracing.report.drawing import BRACE, LOAD, SUPPORT, TWIST, Drawing
from bracing.report.wording import number
from bracing.structure.structure import Structure
from meshing.attachments import LineLoad, PointLoad


def elevation(axes: Axes, structure: Structure, combination: str) -> None:
    drawing = Drawing(structure, combination)
    _steel(axes, drawing)
    _supports(axes, drawing)
    _braces(axes, drawing)
    for load in drawing.loads:
        if isinstance(load, LineLoad):
            _line_load(axes, drawing, load)
        else:
            _point_load(axes, drawing, load)
    low = drawing.cuts.level("bottom-face").min()
    high = drawing.cuts.level("top-face").max()
    axes.set_ylim(low - 0.75 * drawing.depth, high + 1.05 * drawing.depth)
    axes.set_yticks([])
    axes.grid(False)
    axes.spines["left"].set_visible(False)
    axes.set_ylabel("Elevation\n(depth not to scale)")
    handles, labels = axes.get_legend_handles_labels()
    if unique := dict(list(dict(zip(labels, handles, strict=True)).items())[:12]):
        names = [label[1:45] for label in unique]
        axes.legend(unique.values(), names, loc="lower left", bbox_to_anchor=(0, 1), ncols=4)


def _steel(axes: Axes, drawing: Drawing) -> None:
    x = drawing.x.ravel()
    cuts = drawing.cuts
    top = cuts.level("top-face").ravel()
    bottom = cuts.level("bottom-face").ravel()
    axes.fill_between(x, bottom, top, color="#e4e8ec", edgecolor="#39424c", linewidth=0.6)
    axes.fill_between(x, top - cuts.plates.tf_top.ravel(), top, color="#39424c")
    axes.fill_between(x, bottom, bottom + cuts.plates.tf_bottom.ravel(), color="#39424c")
    for at in (at for stiffener in drawing.structure.model.stiffener for at in stiffener.at):
        levels = [drawing.level(at, "bottom"), drawing.level(at, "top")]
        axes.plot([at, at], levels, color="#39424c", linewidth=1)
    for at in drawing.structure.line.hinges:
        y = drawing.level(at, "centroid")
        axes.plot(at, y, "o", color="#39424c", markerfacecolor="white", markersize=6, zorder=5)


def _supports(axes: Axes, drawing: Drawing) -> None:
    for at, movements in drawing.supports.items():
        clamped = "major-rotation" in movements
        bears = "vertical" in movements
        marker = "s" if clamped else "D" if not bears else "^" if "axial" in movements else "o"
        y = drawing.level(at, "bottom-face") - 0.17 * drawing.depth
        if any(column.at == at for column in drawing.structure.line.columns):
            ends = drawing.level(at, "bottom-face") - np.array([0, 0.75]) * drawing.depth
            axes.plot([at, at], ends, color=SUPPORT, linewidth=4, solid_capstyle="butt")
        else:
            axes.plot(at, y, marker, color=SUPPORT, markersize=9, clip_on=False)


def _braces(axes: Axes, drawing: Drawing) -> None:
    for brace in drawing.structure.braces:
        # The leading space keeps Matplotlib from hiding a name that starts with an underscore.
        style = {"color": TWIST if brace.entry.torsional else BRACE, "label": f" {brace.name}"}
        x = np.linspace(brace.at[0], brace.at[-1], 25 if brace.entry.continuous else len(brace.at))
        y = drawing.level(x, brace.holder.height)
        if brace.entry.continuous:
            axes.plot(x, y, linewidth=5, alpha=0.6, solid_capstyle="butt", **style)  # type: ignore[arg-type]
        elif brace.entry.torsional:
            axes.plot(x, y, "o", markersize=11, fillstyle="none", markeredgewidth=1.6, **style)  # type: ignore[arg-type]
        else:
            axes.plot(x, y, "-D" if len(x) > 1 else "X", markersize=8 - 3 * (len(x) > 1), **style)  # type: ignore[arg-type]


def _arrow(
    axes: Axes, tail: tuple[float, float], tip: tuple[float, float], bend: float = 0
) -> None:
    style = {"arrowstyle": "-|>", "color": LOAD, "shrinkA": 0, "shrinkB": 0, "linewidth": 1}
    style |= {"connectionstyle": f"arc3,rad={bend}"}
    axes.annotate("", tip, tail, arrowprops=style, annotation_clip=False)


def _vertical_arrow(axes: Axes, x: float, y: float, size: float) -> None:
    """An arrow above the point, downward for a negative size."""
    ends = [(x, y), (x, y + abs(size))]
    _arrow(axes, *(ends if size > 0 else ends[::-1]))  # type: ignore[arg-type]


def _label(axes: Axes, x: float, y: float, text: str) -> None:
    axes.text(x, y, text, color=LOAD, fontsize=7, ha="center", va="bottom")


def _line_load(axes: Axes, drawing: Drawing, load: LineLoad) -> None:
    x, values = drawing.samples(load)
    sizes = 0.4 * drawing.depth * values / drawing.heaviest
    y = drawing.level(x, load.height)
    axes.plot(x, y + abs(sizes), color=LOAD, linewidth=0.8)
    for at, level, size in zip(x, y, sizes, strict=True):
        if abs(size) > 0.1 * drawing.depth:
            _vertical_arrow(axes, at, level, size)
    text = " to ".join(dict.fromkeys(number(abs(value)) for value in load.values))
    _label(axes, x.mean(), (y + abs(sizes))[len(x) // 2], text)


def _point_load(axes: Axes, drawing: Drawing, load: PointLoad) -> None:
    depth = drawing.depth
    length = drawing.structure.line.geometry.length
    y = float(drawing.level(load.at, load.height))
    text = number(abs(load.value), 3 if load.movement == "axial" else 4)
    outward = 1 if load.at > length / 2 else -1
    if load.movement == "vertical":
        _vertical_arrow(axes, load.at, y, np.sign(load.value) * 0.7 * depth)
        if len(drawing.loads) <= 30:
            _label(axes, load.at, y + 0.7 * depth, text)
    elif load.movement == "axial":
        ends = [(load.at, y), (load.at + outward * 0.065 * length, y)]
        _arrow(axes, *(ends if load.value * outward > 0 else ends[::-1]))  # type: ignore[arg-type]
        _label(axes, load.at + outward * 0.05 * length, y, text)
    elif load.movement == "major-rotation":
        x = load.at + outward * 0.012 * length
        turn = float(np.sign(load.value))
        rise = outward * turn * 0.55 * depth
        _arrow(axes, (x, y - rise), (x, y + rise), 0.4 * turn)
        _label(axes, x + outward * 0.02 * length, y + 0.58 * depth, text)
    else:
        lateral = load.movement == "lateral"
        symbol = ("⊙" if load.value > 0 else "⊗") if lateral else "↻"
        axes.text(
            load.at, y - 0.3 * depth * (not lateral), f" {symbol} {text}", color=LOAD, va="top"
        )
