"""`python -m validation.experiments.lab_figure FILE.png`: each test against its predictions."""

import sys
from pathlib import Path

from matplotlib.figure import Figure

from bracing.report.style import COLORS, INK, picture, styled
from validation.experiments.lab_tests import BEAM_COLUMNS, PANELS, TAPERED, predictions, scatter

_AXES = {
    TAPERED: ("Kitipornchai and Trahair", "load over the uniform beam's", 0.4, 1.0),
    BEAM_COLUMNS: ("Nakashima, Takanashi and Kato", "sway load, kN", 0, 60),
    PANELS: ("Scandella and others", "shear, kN", 400, 800),
}


def main(path: str) -> None:
    with styled(Figure(), 3.5) as figure:
        for axes, (group, (credit, unit, *limits)) in zip(
            figure.subplots(1, 3), _AXES.items(), strict=True
        ):
            axes.plot(limits, limits, color=INK, linewidth=0.6)
            own = {method: s for (name, method), s in scatter().items() if name == group}
            for (method, s), marker in zip(own.items(), "o.s^", strict=False):
                rows = [p for p in predictions() if (p.group, p.method) == (group, method)]
                points = [(p.predicted, p.test) for p in rows if not p.suspect]
                label = f"{method}: {s.mean:.2f}, {s.COV:.3f}, {s.least:.2f}"
                style = {"color": COLORS.get(method, INK), "fillstyle": "none", "markersize": 4}
                axes.plot(*zip(*points, strict=True), marker, label=label, **style)
            axes.set(xlim=limits, ylim=limits, aspect=1, xlabel=f"Predicted {unit}", ylabel="Test")
            axes.set_title(f"{group}\n{credit}", fontsize=8)
            legend = {"title": "Test/predicted: mean, COV, least", "title_fontsize": 7}
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.28), fontsize=7, **legend)
    Path(path).write_bytes(picture(figure, "png"))


if __name__ == "__main__":
    main(sys.argv[1])
