"""The figure of `response-history`, with Matplotlib."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bracing.model.frame import Frame
from bracing.model.units import MOMENT, SYSTEMS
from bracing.report import wording
from bracing.report.style import BOTTOM, INK, TOP, styled
from bracing.results.shaken import ShakenResult

_DRAWN = 4
_ENERGIES = {"damping": "#c9d6e6", "friction": "#e6b8b5", "stored": "#b7dccf", "kinetic": "#ecd3a4"}


def histories(result: ShakenResult, figure: Figure | None = None) -> Figure:
    """The ground, the sway, the bases and the energy against time; and the hysteresis."""
    units = SYSTEMS[result.model.units]
    time, sway, shear = np.reshape(result.history, (-1, 3)).T
    rows = 4 if result.bases else 3
    with styled(figure, 2.6 + 1.6 * rows) as figure:
        grid = figure.add_gridspec(rows + 1, 1, height_ratios=[1] * rows + [1.6])
        first = figure.add_subplot(grid[0])
        plots = [first, *(figure.add_subplot(grid[row], sharex=first) for row in range(1, rows))]
        _ground(first, result)
        plots[1].plot(time, sway, color=TOP, linewidth=0.9)
        plots[1].set_ylabel(f"Sway, {units.length}")
        plots[1].set_title(f"At {result.node[:30]}", loc="left", fontsize=8, parse_math=False)
        if result.bases:
            _rotations(plots[2], result)
        _energies(plots[-1], result)
        plots[-1].set(xlabel="Time, s", ylabel=f"Energy, {units.label(MOMENT)}")
        loop = figure.add_subplot(grid[rows])
        loop.plot(sway, shear, color=TOP, linewidth=0.7)
        loop.set(xlabel=f"Sway, {units.length}", ylabel=f"Shear, {units.force}")
    return figure


def _ground(axes: Axes, result: ShakenResult) -> None:
    assert isinstance(result.model, Frame)
    table = result.model.ground_motion
    assert table
    step, values = table.record
    axes.plot(step * np.arange(len(values)), table.scale * np.array(values), color=INK, lw=0.6)
    axes.set_ylabel("Ground, g")
    axes.set_title(wording.subject(result), loc="left", fontsize=8, parse_math=False)


def _rotations(axes: Axes, result: ShakenResult) -> None:
    drawn = sorted(result.bases, key=lambda base: -round(float(np.ptp(base.rotation)), 6))[:_DRAWN]
    colors = (BOTTOM, TOP, INK, "#0b8f6a")
    for base, color in zip(drawn, colors, strict=False):
        turn = 1000 * np.array(base.rotation) * base.opens
        label = " " + base.node[:30].replace("$", r"\$")  # a leading _ would hide it
        axes.plot(result.history.time, turn, color=color, linewidth=0.8, label=label)
    axes.set_ylabel("Base, mrad")
    axes.legend(loc="upper right", fontsize=7, ncols=2)


def _energies(axes: Axes, result: ShakenResult) -> None:
    balance = result.energy_balance
    if not (time := result.history.time):
        return
    parts = [getattr(balance, name) for name in _ENERGIES]
    axes.stackplot(time, parts, labels=list(_ENERGIES), colors=list(_ENERGIES.values()))
    axes.plot(time, balance.input, color=INK, linewidth=0.8, label="input")
    axes.legend(loc="upper left", fontsize=7, ncols=2)
