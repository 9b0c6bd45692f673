"""What all Matplotlib pictures share."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

COLORS = {
    "elastic": "#7b8794",
    "ilba": "#d9982b",
    "inba": "#1f5fa8",
    "elastic-distortional": "#5aa469",
    "inba-distortional": "#d1527f",
    "appendix-1.2": "#0b8f6a",
    "appendix-1.3-beam": "#b5312c",
    "shell-buckling": "#3fb0c9",
    "appendix-1.3-shell": "#7a3fb0",
    "first-order": "#a9b4bf",
    "second-order": "#39424c",
    "service": "#39424c",
    "dm": "#c2571a",
    "elm": "#8a7a12",
    "fom": "#c45a9b",
    "iam": "#4f8a2b",
    "plastic": "#6b4a32",
    "net-vertical-force": "#7b8794",
    "chevron-effect": "#1f5fa8",
    "chevron-shell": "#7a3fb0",
}
INK = "#39424c"
TOP = "#b5312c"
BOTTOM = "#1f5fa8"
WIDTH = 7.6
_STYLE = {
    "font.size": 8,
    "axes.grid": True,
    "grid.color": "#e8ebee",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "text.parse_math": False,  # a $ in a name is a dollar
    "svg.hashsalt": "bracing",
}


@contextmanager
def styled(figure: Figure | None, height: float) -> Iterator[Figure]:
    """The caller's figure, or a new one that pyplot can show."""
    if figure is None:
        from matplotlib import pyplot

        figure = pyplot.figure()
    if not figure.axes:
        figure.set_size_inches(WIDTH, height)
        figure.set_layout_engine("constrained")
    with mpl.rc_context(_STYLE):  # type: ignore[arg-type]
        yield figure


def legend_above(axes: Axes) -> None:
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.96), ncols=4, borderpad=0)


def picture(figure: Figure, kind: str = "svg", **tags: str) -> bytes:
    with mpl.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph")  # the tables show such names in full
        metadata: dict[str, Any] = {"Date": None} if kind == "svg" else {**tags}
        figure.savefig(stream := io.BytesIO(), format=kind, dpi=150, metadata=metadata)
    return stream.getvalue()
