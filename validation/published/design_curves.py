"""`python -m validation.published.design_curves F.png`: our strengths beside Chapters E and F."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from bracing.report.style import COLORS, INK, picture, styled
from validation.models import ratio, span, thrust, uniform_moment
from validation.published import specification

_METHODS = ("inba", "appendix-1.2", "appendix-1.3-beam")


def main(path: str) -> None:
    column = specification.rolled("W8x31")
    beam = specification.rolled("W18x50")
    with styled(Figure(), 3.4) as figure:
        left, right = figure.subplots(1, 2, sharey=True)
        for axes, name, s, load, full, title in (
            (left, "W8x31", column, thrust(), 45 * column.A, "column, minor axis: over φPy"),
            (right, "W18x50", beam, uniform_moment(), 45 * beam.Zx, "uniform moment: over φMp"),
        ):
            dense = np.linspace(5, 250, 200)
            points = np.array([20, 40, 60, 80, 100, 125, 150, 200, 250])
            curve = [
                specification.compression(s, L)
                if axes is left
                else specification.flexure(s, L, exact_rt=True)
                for L in dense * s.ry
            ]
            axes.plot(dense, np.divide(curve, full), color=INK, label="Chapters E and F")
            for method, marker in zip(_METHODS, ".s^", strict=True):
                strengths = np.array([ratio(span(L, name, load), method) for L in points * s.ry])
                axes.plot(
                    points,
                    strengths / full,
                    marker,
                    color=COLORS[method],
                    fillstyle="none",
                    label=method,
                )
                print(name, method, np.round(strengths / np.interp(points, dense, curve), 2))
            axes.set(title=f"{name} {title}", xlabel="L/ry", xlim=(0, 260), ylim=(0, 1.05))
        left.legend()
    Path(path).write_bytes(picture(figure, "png"))


if __name__ == "__main__":
    main(sys.argv[1])
