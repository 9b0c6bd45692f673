"""The figure of `cyclic`, with Matplotlib."""

import numpy as np
from matplotlib.figure import Figure

from bracing.model.units import MOMENT, SYSTEMS
from bracing.report import wording
from bracing.report.style import BOTTOM, INK, TOP, styled
from bracing.results.cyclic import CyclicResult

_DRAWN = 8


def loops(result: CyclicResult, figure: Figure | None = None) -> Figure:
    """The hysteresis, and beside it the bases that turn most."""
    units = SYSTEMS[result.model.units]
    drawn = sorted(result.bases, key=lambda base: -round(float(np.ptp(base.rotation)), 6))[:_DRAWN]
    rows = len(drawn) // 2 + 1
    with styled(figure, 0.4 + 2.7 * rows) as figure:
        plots = [figure.add_subplot(rows, 1 + bool(drawn), n + 1) for n in range(len(drawn) + 1)]
        plots[0].plot(*np.reshape(result.history, (-1, 2)).T, color=TOP)
        plots[0].set(xlabel=f"Sway, {units.length}", ylabel=f"Shear, {units.force}")
        plots[0].set_title(f"{wording.subject(result)}: hysteresis", loc="left", fontsize=8)
        for axes, base in zip(plots[1:], drawn, strict=True):
            axes.plot(1000 * np.array(base.rotation), base.moment, color=BOTTOM)
            axes.set(xlabel="Rotation, mrad", ylabel=f"Moment, {units.label(MOMENT)}")
            axes.set_title(f"Base at {base.node[:30]}", loc="left", fontsize=8, parse_math=False)
            if not base.opens:
                axes.set_xlim(-1, 1)
        for axes in plots:
            axes.axhline(0, color=INK, linewidth=0.5)
            axes.axvline(0, color=INK, linewidth=0.5)
    return figure
