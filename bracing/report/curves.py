"""Pictures of load-deflection results, and the knuckle curve."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bracing.model.schema import Model
from bracing.model.units import SYSTEMS
from bracing.report.style import BOTTOM, COLORS, INK, TOP, legend_above, styled
from bracing.report.wording import brace_units, number, ratio, rounded_up
from bracing.results.result import Result
from bracing.results.sizing import Sizing

_MOST_ENTRIES = 4


def paths(results: Sequence[Result], figure: Figure | None = None) -> Figure:
    """Load against deflection and against each brace entry's force, over the buckling ratios."""
    followed = [(result, result.curves) for result in results if result.curves]
    model = results[0].model
    entries = [name for name, _, _ in followed[0][1].braces][:_MOST_ENTRIES]
    rows = 1 + (len(entries) + 1) // 2
    with styled(figure, 0.5 + 2.5 * rows) as figure:
        panes = figure.subplots(rows, 2, sharey=True, squeeze=False).ravel()
        highest = max(1.0, *(max(curves.load_ratio) for _, curves in followed))
        for result, curves in followed:
            style = {"color": COLORS[result.method], "marker": ".", "label": result.method}
            panes[0].plot(curves.lateral, curves.load_ratio, **style)
            panes[1].plot(curves.vertical, curves.load_ratio, **style)
            for axes, (_, loads, forces) in zip(
                panes[2:], curves.braces[:_MOST_ENTRIES], strict=False
            ):
                axes.plot(forces, loads, **style)
        unit = SYSTEMS[model.units].length
        panes[0].set_xlabel(f"Largest lateral movement of a flange, {unit}")
        panes[1].set_xlabel(f"Largest vertical movement, {unit}")
        for axes, name in zip(panes[2:], entries, strict=False):
            _brace_marks(axes, followed[0][0], name)
        shown = [r for r in results if not r.curves and r.load_ratio < 2 * highest]
        for axes in panes[: 2 + len(entries)]:
            axes.axhline(1, color=INK, linewidth=0.6)
            for r in shown:
                label = f"{r.method}, {ratio(r.load_ratio)}"
                axes.axhline(
                    r.load_ratio, color=COLORS[r.method], linestyle="--", linewidth=1, label=label
                )
            axes.set_xlim(left=0)
        for axes in panes[2 + len(entries) :]:
            axes.set_visible(False)
        for axes in panes[::2]:
            axes.set_ylabel("Load ratio")
        panes[0].set_ylim(bottom=0)
        figure.legend(*panes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def _brace_marks(axes: Axes, result: Result, name: str) -> None:
    braces = [brace for brace in result.braces if brace.name == name]
    worst = max(braces, key=lambda brace: brace.force)
    axes.set_xlabel(f"Force in {name[:40]}, {brace_units(worst.type, result.model)[1]}")
    marks = axes.plot([worst.appendix_6_force], [1], "D", color=INK, label="Appendix 6")
    if worst.strength:
        marks.append(axes.axvline(worst.strength, color=INK, linestyle=":", label="strength"))
    axes.legend(handles=marks, loc="lower right")


def imperfections(result: Result, figure: Figure | None = None) -> Figure:
    """The governing shapes: for the strength, and for each brace entry."""
    shapes = result.imperfections[: 1 + _MOST_ENTRIES]
    x = result.stations.x
    planar = isinstance(result.model, Model) and result.model.planar
    unit = SYSTEMS[result.model.units].length
    with styled(figure, 0.4 + 1.3 * len(shapes)) as figure:
        for axes, shape in zip(
            figure.subplots(len(shapes), sharex=True, squeeze=False)[:, 0], shapes, strict=True
        ):
            if not planar:
                axes.plot(x, shape.top, color=TOP, label="top flange")
                axes.plot(x, shape.bottom, "--", color=BOTTOM, label="bottom flange")
            if planar or any(shape.vertical):
                axes.plot(x, shape.vertical, ":", color=INK, label="vertical")
            axes.set_title(f"{result.method}, for {shape.governs[:30]}", loc="left", fontsize=8)
            axes.set_ylabel(f"Offset, {unit}")
            legend_above(axes)
        axes.set_xlabel(f"Position, {unit}")
    return figure


def knuckle(sizing: Sizing, figure: Figure | None = None) -> Figure:
    unit = brace_units(sizing.type, sizing.results.model)[0]
    with styled(figure, 4.0) as figure:
        axes = figure.subplots()
        axes.plot(
            sizing.stiffnesses,
            sizing.load_ratios,
            ".-",
            color=COLORS[sizing.method],
            label=sizing.method,
        )
        axes.axhline(1, color=INK, linewidth=0.6)
        if math.isfinite(most := sizing.rigid_load_ratio):
            axes.axhline(
                most, color=COLORS["elastic"], linestyle="--", label=f"rigid, {ratio(most)}"
            )
        if sizing.full_bracing and math.isfinite(sizing.full_bracing):
            label = f"full bracing by Appendix 6, {number(sizing.full_bracing, 3)}"
            axes.axvline(sizing.full_bracing, color=INK, linestyle=":", label=label)
        if sizing.stiffness is not None:
            label = f"least stiffness, {rounded_up(sizing.stiffness)}"
            axes.plot([sizing.stiffness], [sizing.load_ratio], "o", color=TOP, label=label)
        axes.set(xlabel=f"Nominal stiffness of {sizing.brace[:40]}, {unit}", ylabel="Load ratio")
        axes.set_xlim(left=0)
        axes.legend(loc="lower right")
    return figure
