"""A chevron's pictures with Matplotlib: the connection to scale, the beam's diagrams, the welds."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bracing.model.units import MOMENT
from bracing.report.style import BOTTOM, COLORS, INK, TOP, legend_above, styled
from bracing.report.wording import number, ratio
from bracing.results.chevron import ChevronResult
from bracing.structure.chevron.geometry import Connection, Lap


def overview(results: Sequence[ChevronResult], figure: Figure | None = None) -> Figure:
    """Of one case."""
    joint = Connection(results[0].model)
    # The elastic shells repeat the inelastic ones, which say more.
    shown = [r for r in results if r.curves or not r.shell or not any(o.curves for o in results)]
    with styled(figure, 9.6) as figure:
        panes = figure.subplot_mosaic(
            [["joint"] * 2, ["shear"] * 2, ["moment"] * 2, [joint.plates[i].name for i in (0, -1)]],
            height_ratios=[2.3, 1, 1, 1.1],
        )
        _connection(panes["joint"], joint, results[0].brace_forces)
        _along_beam(panes["shear"], panes["moment"], joint, shown)
        for index, plate in enumerate(joint.plates):
            _weld(panes[plate.name], joint, index, shown)
    return figure


def path(result: ChevronResult, figure: Figure | None = None) -> Figure:
    assert result.curves
    curves = result.curves
    unit = Connection(result.model).units.length
    with styled(figure, 2.6) as figure:
        panes = figure.subplots(1, 2, sharey=True)
        for axes, name in zip(panes, ("lateral", "vertical"), strict=True):
            axes.plot(getattr(curves, name), curves.load_ratio, ".-", color=COLORS[result.method])
            axes.axhline(1, color=INK, linewidth=0.6)
            axes.set(xlabel=f"Largest {name} movement, {unit}", xlim=(0, None), ylim=(0, None))
        panes[0].set_ylabel("Load ratio")
    return figure


def _connection(axes: Axes, joint: Connection, forces: Sequence[float]) -> None:
    ends = np.ravel([plate.ends for plate in joint.plates])
    p = joint.cuts.plates
    x = np.clip([ends.min() - 1.2 * joint.depth, ends.max() + 1.2 * joint.depth], 0, joint.span)
    top = joint.cuts.level("top-face").item() - joint.centroid
    web = (top - joint.depth + p.tf_bottom.item(), top - p.tf_top.item())
    axes.fill_between(x, top - joint.depth, top, color="#8792a0", linewidth=0)
    axes.fill_between(x, *web, color="#e8ebee", linewidth=0)
    axes.plot(x, [0, 0], "-.", color=INK, linewidth=0.6)
    for start, end, _ in joint.doublers:
        axes.fill_between([start, end], *web, facecolor="none", edgecolor="#8792a0", hatch="///")
    for at in (at for rib in joint.model.stiffener for at in rib.at if x[0] <= at <= x[1]):
        axes.plot([at, at], web, color=INK, linewidth=2, solid_capstyle="butt")
    for plate in joint.plates:
        entry = plate.entry
        far = plate.face + plate.sense * plate.entry.height
        axes.fill_between(plate.ends, plate.face, far, facecolor="#f6ecd4", edgecolor=INK, lw=0.8)
        sizes = " × ".join(number(size) for size in (entry.length, entry.height, entry.thickness))
        axes.text(
            plate.middle,
            far,
            f"{sizes}\n" if plate.sense > 0 else f"\n{sizes}",
            ha="center",
            va="center",
        )
    for lap, force in zip(joint.laps, forces, strict=True):
        _brace(axes, lap, force, joint.units.force)
    axes.plot([joint.work_point], [0], "o", color=INK, markersize=3)
    axes.set(xlabel=f"Position, {joint.units.length}", aspect="equal", adjustable="datalim")
    axes.set_title("To scale, with the Whitmore sections dashed", loc="left", fontsize=8)
    axes.grid(False)


def _brace(axes: Axes, lap: Lap, force: float, unit: str) -> None:
    color = BOTTOM if force > 0 else TOP
    half = lap.entry.width / 2
    far = max(lap.plate.crossing(lap.point(0), lap.axis)[1], lap.room[1]) + 2 * half
    outline = [
        lap.point(s, side)
        for s, side in ((far, half), (lap.start, half), (lap.start, -half), (far, -half))
    ]
    axes.fill(*np.transpose(outline), color=color, alpha=0.18, linewidth=0)
    axes.plot(*np.transpose([lap.point(0), lap.point(far)]), "-.", color=color, linewidth=0.6)
    for line in lap.lines:
        axes.plot(*line.T, color=color, linewidth=2)
    section = [lap.point(lap.start, side) for side in lap.whitmore_ends]
    axes.plot(*np.transpose(section), "--", color=color, linewidth=0.9)
    tips = [tuple(lap.point(far)), tuple(lap.point(far + 0.4 * lap.plate.entry.height))]
    axes.update_datalim(tips)
    arrow = {"arrowstyle": "-|>" if force > 0 else "<|-", "color": color}
    axes.annotate("", tips[1], tips[0], arrowprops=arrow)
    side = "left" if lap.axis[0] > 0 else "right"
    axes.text(
        tips[1][0], tips[1][1], f" {number(force)} {unit} ", color=color, ha=side, va="center"
    )


def _label(result: ChevronResult) -> str:
    if result.reported_at < 1:
        return f"{result.method} at {ratio(result.reported_at)}"
    return result.method


def _along_beam(
    shear: Axes, moment: Axes, joint: Connection, results: Sequence[ChevronResult]
) -> None:
    for axes, name in ((shear, "shear"), (moment, "moment")):
        for result in results:
            values = getattr(result.stations, name)
            color = COLORS[result.method]
            axes.plot(result.stations.x, values, color=color, label=_label(result))
        for plate in joint.plates:
            axes.axvspan(*plate.ends, color="#f6ecd4", alpha=0.5, linewidth=0, zorder=0)
        axes.axhline(0, color=INK, linewidth=0.6)
        axes.set_xlim(0, joint.span)
    shear.set_ylabel(f"Beam shear, {joint.units.force}")
    moment.set_ylabel(f"Beam moment, {joint.units.label(MOMENT)}\n(sagging +)")
    legend_above(shear)


def _weld(axes: Axes, joint: Connection, index: int, results: Sequence[ChevronResult]) -> None:
    for result in {bool(result.shell): result for result in results}.values():
        found = result.interfaces[index]
        color = COLORS[result.method]
        name = "shells" if result.shell else "by hand"
        axes.plot(found.x, found.demand, color=color, label=name)
        if found.strength:
            axes.plot(found.x, found.strength, "--", color=color, linewidth=1, label="strength")
    plate = joint.plates[index]
    units = joint.units
    axes.set(xlim=plate.ends, ylim=(0, 1.08 * axes.get_ylim()[1]))
    axes.set(xlabel=f"Along the {plate.name}, {units.length}")
    axes.set_ylabel(f"Weld force, {units.force}/{units.length}")
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.96), ncols=2, borderpad=0)
