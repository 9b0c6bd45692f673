"""Diagrams along the member, with Matplotlib."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bracing.model.units import MOMENT
from bracing.report import distorted
from bracing.report.drawing import member_structure
from bracing.report.elevation import elevation
from bracing.report.style import BOTTOM, COLORS, INK, TOP, legend_above, styled
from bracing.report.wording import ratio
from bracing.results.records import Mode
from bracing.results.result import Result
from bracing.structure.structure import Structure


def overview(results: Sequence[Result], figure: Figure | None = None) -> Figure:
    """The elevation, forces, stiffness reduction and shapes of one combination's results."""
    structure = member_structure(results[0].model)
    reduced = [result for result in results if result.stations.stiffness_reduction]
    yielded = [result for result in results if result.stations.yielded_top]
    shapes = _with_modes(results)
    count = 3 + bool(reduced) + len(yielded) + len(shapes)
    bent = distorted.most_distorted(results)
    heights = [1.4] + [1.0] * (count - 1) + [1.6] * bool(bent)
    with styled(figure, 0.4 + min(1.4 * len(heights), max(9.6, 1.05 * len(heights)))) as figure:
        every = figure.subplots(len(heights), height_ratios=heights)
        for axes in every[: count - 1]:
            axes.sharex(every[count - 1])
            axes.tick_params(labelbottom=False)
        rows = iter(every)
        elevation(next(rows), structure, results[0].combination)
        _forces(next(rows), next(rows), reduced or results, structure)
        if reduced:
            _reduction(next(rows), reduced)
        for result in yielded:
            _yielding(next(rows), result)
        for result in shapes:
            _mode(next(rows), result, structure)
        if bent:
            distorted.draw_section(next(rows), bent)
        last = every[count - 1]
        last.set_xlim(
            -0.075 * structure.line.geometry.length, 1.075 * structure.line.geometry.length
        )
        last.set_xlabel(f"Position, {structure.units.length}")
    return figure


def _with_modes(results: Sequence[Result]) -> list[Result]:
    """The lowest result of each kind, since their shapes often differ."""
    ranked = sorted(
        filter(_whole_mode, results), key=lambda r: (-r.judged_ratio, not r.tolerated_ratio)
    )
    kinds = {
        (not r.judged, bool(r.curves), bool(r.stations.yielded_top), bool(r.shell)): r
        for r in ranked
    }
    if any(yielding for _, _, yielding, _ in kinds):
        kinds.pop((False, True, False, False), None)
    return list(kinds.values())[::-1]


def _whole_mode(result: Result) -> Mode | None:
    """The first mode that a line along the member can show."""
    return next((mode for mode in result.modes if mode.kind != "local"), None)


def _yielding(axes: Axes, result: Result) -> None:
    along = result.stations
    axes.plot(along.x, along.yielded_top, color=TOP, label="top flange")
    axes.plot(along.x, along.yielded_bottom, "--", color=BOTTOM, label="bottom flange")
    axes.plot(along.x, along.yielded_web, ":", color=INK, label="web")
    axes.set_ylim(0, 1.05)
    axes.set_ylabel("Yielded share")
    axes.set_title(f"{result.method}, at its limit", loc="left", fontsize=8)
    legend_above(axes)


def _forces(first: Axes, second: Axes, results: Sequence[Result], structure: Structure) -> None:
    for result in results:
        along = result.stations
        color = COLORS[result.method]
        first.plot(along.x, along.moment, color=color, label=result.method)
    first.fill_between(along.x, along.moment, color=color, alpha=0.1)
    first.set_ylabel(f"Moment, {structure.units.label(MOMENT)}\n(sagging +)")
    size = max(np.abs(along.shear).max(), np.abs(along.axial).max(), 1e-300)
    second.plot(
        along.x, np.round(np.divide(along.shear, size), 6) * size, color=color, label="shear"
    )
    if any(along.axial):
        second.plot(along.x, along.axial, "--", color=INK, label="axial (compression +)")
    second.set_ylabel(f"Force, {structure.units.force}")
    for axes in (first, second):
        axes.axhline(0, color=INK, linewidth=0.6)
        axes.set_title("Under the applied loads", loc="left", fontsize=8)
        legend_above(axes)


def _reduction(axes: Axes, design: Sequence[Result]) -> None:
    for result in design:
        along = result.stations
        color = COLORS[result.method]
        axes.plot(along.x, along.stiffness_reduction, color=color, label=f"{result.method} SRF")
        axes.plot(along.x, along.unity, ":", color=color, label=f"{result.method} unity")
    axes.set_ylim(0, 1.05)
    axes.set_ylabel("Stiffness reduction\nand unity")
    axes.set_title("At the load ratio", loc="left", fontsize=8)
    legend_above(axes)


def _mode(axes: Axes, result: Result, structure: Structure) -> None:
    mode = _whole_mode(result)
    x = np.array(result.stations.x)
    assert mode
    section = structure.line.geometry.cuts(x.reshape(-1, 3)).section
    if max(map(abs, mode.vertical)) > 0.999:
        axes.plot(x, mode.vertical, color=BOTTOM, label="vertical")
    else:
        for name, style, color in (("top", "-", TOP), ("bottom", "--", BOTTOM)):
            arm = (getattr(section, name) - section.shear_center).ravel()
            axes.plot(
                x, mode.lateral + arm * mode.twist, style, color=color, label=f"{name} flange"
            )
    axes.axhline(0, color=INK, linewidth=0.6)
    axes.set_ylim(-1.1, 1.1)
    name = "shell" if result.shell else result.method
    axes.set_ylabel("Failed shape" if result.curves else f"{name} mode")
    title = f"at a load ratio of {ratio(mode.load_ratio)}"
    if mode.load_ratio != result.load_ratio and not result.shell:
        title = "(a cross section governs first)"
    subject = result.method if result.curves else f"{result.method}, mode {mode.number},"
    axes.set_title(f"{subject} {title}", loc="left", fontsize=8)
    legend_above(axes)
