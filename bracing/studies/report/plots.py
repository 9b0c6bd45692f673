"""A study's results against each varied key, with Matplotlib."""

import math
from collections import defaultdict
from contextlib import suppress
from functools import cache
from itertools import chain, compress, cycle, product
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from bracing.model.units import LENGTH, MOMENT, SYSTEMS, Dimension, UnitSystem
from bracing.report import wording
from bracing.report.style import COLORS, INK, styled
from bracing.studies.case import FORCE
from bracing.studies.report.tables import label
from bracing.studies.result import Study

Case = tuple[str, ...]
Worst = dict[str, dict[Case, float]]  # by method

_STYLES = (("-", "o"), ("--", "s"), (":", "^"), ("-.", "D"), ("-", "x"), ("--", "*"))
_SPARE = ("#1f5fa8", "#b5312c", "#0b8f6a", "#d9982b", "#7a3fb0", "#3fb0c9", "#8a5a2b", "#c2529e")
_MOST_QUANTITIES = 4
_MOST_TICKS = 30
_MOST_LINES = 60
_CYCLIC = {"energy": MOMENT, "residual_sway": LENGTH, "peak_sway": LENGTH}


def overview(study: Study, figure: Figure | None, keys: tuple[str, ...] = ()) -> Figure:
    """Each point is the worst combination of its case."""
    named = [name for name in study.header if name.startswith(FORCE) or name in _CYCLIC]
    worst = {name: own for name in ["load_ratio", *named] if (own := _worst(study, name))}
    worst = dict(list(worst.items())[:_MOST_QUANTITIES]) or {"load_ratio": {}}
    panels = list(product(keys or plotted(study), worst))
    methods = list(dict.fromkeys(row["method"] for row in study))
    spare = cycle([color for color in _SPARE if color not in map(COLORS.get, methods)] or _SPARE)
    colors = {method: COLORS.get(method) or next(spare) for method in methods}
    with styled(figure, 0.4 + 2.7 * max(len(panels), 1)) as figure:
        for index, (key, name) in enumerate(panels, 1):
            axes = figure.add_subplot(len(panels), 1, index)
            _panel(axes, study, key, worst[name], colors)
            axes.set_ylabel(_quantity(study, name))
            if not worst[name]:
                note = "No case has a load ratio. For cyclic or response-history, add --details."
                axes.text(0.5, 0.5, note, ha="center", transform=axes.transAxes)
            elif name == "load_ratio":
                axes.axhline(1, color=INK, linewidth=0.7)
            elif 0 < axes.dataLim.ymax < math.inf:
                axes.set_ylim(0, 1.05 * axes.dataLim.ymax)
        lines = [Line2D([], [], color=color, label=method) for method, color in colors.items()]
        figure.legend(handles=lines, loc="outside upper center", ncols=5)
    return figure


def plotted(study: Study) -> tuple[str, ...]:
    """The keys that take several values, after a column that names a few cases."""
    counts = {key: len({label(row[key]) for row in study}) for key in _given(study)}
    names = [key for key in counts if key not in study.varied and 1 < counts[key] <= _MOST_TICKS]
    return (*names[:1], *(key for key in study.varied if counts[key] > 1)) or _given(study)[:1]


def _given(study: Study) -> tuple[str, ...]:
    return study.header[: study.header.index("method")]


def _worst(study: Study, name: str) -> Worst:
    """A case with a combination that failed has no known worst, and so no point."""
    found: dict[str, dict[Case, list[Any]]] = defaultdict(lambda: defaultdict(list))
    keys = _given(study)
    pick = min if name == "load_ratio" else max
    for row in study:
        found[row["method"]][tuple(label(row[key]) for key in keys)].append(row[name])
    known = {
        method: {case: pick(map(abs, own)) for case, own in cases.items() if None not in own}
        for method, cases in found.items()
    }
    return {method: cases for method, cases in known.items() if cases}


def _panel(axes: Axes, study: Study, key: str, worst: Worst, colors: dict[str, str]) -> None:
    """A line joins the cases that differ in this key alone. A few such lines are named."""
    keys = _given(study)
    places = _axis(axes, study, key)
    at = keys.index(key)
    others = [keys.index(other) for other in study.varied if other != key]
    lines: dict[tuple[str, Case], list[tuple[float, float]]] = defaultdict(list)
    for method, cases in worst.items():
        for case, value in cases.items():
            if case[at] in places and math.isfinite(value):
                lines[method, tuple(case[i] for i in others)].append((places[case[at]], value))
    settings = list(dict.fromkeys(own for _, own in lines))
    joined = any(len(points) > 1 for points in lines.values()) and len(settings) <= _MOST_LINES
    styles = dict(zip(settings, _STYLES, strict=False)) if joined else {}
    styles = styles if len(settings) <= len(_STYLES) else {}
    for method, color in colors.items():
        own = {setting: sorted(points) for (m, setting), points in lines.items() if m == method}
        for setting, points in own.items() if joined else [((), [*chain(*own.values())])]:
            line, marker = styles.get(setting, ("-" if joined else "", "o"))
            dense = len(points) > _MOST_LINES
            options: dict[str, Any] = {"linewidth": 1.5 if styles else 0.6, "linestyle": line}
            options |= {"markersize": 3.5 if not dense else 1.5 * (not joined)}
            options |= {"rasterized": len(points) > 2000}
            axes.plot(*zip(*points, strict=True), color=color, marker=marker, **options)
    if len(styles) > 1:
        differ = [len(set(column)) > 1 for column in zip(*settings, strict=True)]
        for setting, (line, marker) in styles.items():
            name = ", ".join(value[:20] or "as in the model" for value in compress(setting, differ))
            axes.plot([], [], color=INK, ls=line, marker=marker, ms=3.5, label=f" {name}")
        title = ",\n".join(keys[index][:40] for index in compress(others, differ))
        axes.legend(title=title, handlelength=3.5, loc="upper left", bbox_to_anchor=(1, 1))


def _axis(axes: Axes, study: Study, key: str) -> dict[str, float]:
    """Where each value lies: by its size in the model's units if all have one, or else in turn."""
    texts = list(dict.fromkeys(label(row[key]) for row in study))
    system = SYSTEMS[study.model.units]
    good = dict.fromkeys(label(row[key]) for row in study if not row["error"]) or texts
    sizes = {text: _size(text, system) for text in good}
    numbers = {text: size[0] for text, size in sizes.items() if size}
    if len(numbers) < len(sizes) or key not in study.varied:
        places = {text: float(index) for index, text in enumerate(texts)}
        ticks = texts[:: -(-len(texts) // _MOST_TICKS)]
        names = [text[:24] or "as in the model" for text in ticks]
        turned = {"rotation": 40, "ha": "right"} if sum(map(len, names)) > 80 else {}
        axes.set_xticks([places[text] for text in ticks], names, **turned)  # type: ignore[arg-type]
        axes.set(xlabel=key, xlim=(-0.3, len(texts) - 0.7))
        return places
    unit = next((size[1] for size in sizes.values() if size and size[1]), "")
    axes.set_xlabel(f"{key}, {unit}" if unit else f"{key} (in {study.model.units} units)")
    ordered = sorted(numbers.values())
    if ordered[0] > 0 and ordered[-1] > 4 * ordered[len(ordered) // 2]:  # spaced by ratios
        axes.set_xscale("log")
        few = ordered[-1] < 1e4 * ordered[0]
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if few else (1,)))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    return numbers


@cache
def _size(text: str, system: UnitSystem) -> tuple[float, str] | None:
    for dimension in (Dimension(*powers) for powers in product((0, 1), (0, 1, -1, -2, 2, 4, 6))):
        with suppress(ValueError):
            return system.read(text, dimension), system.label(dimension)
    return None


def _quantity(study: Study, name: str) -> str:
    if name == "load_ratio":
        return "Load ratio"
    if name in _CYCLIC:
        unit = SYSTEMS[study.model.units].label(_CYCLIC[name])
        return f"{name.replace('_', ' ').capitalize()}, {unit}"
    model: Any = study.model
    kinds = {FORCE + (b.name or f"brace {n}"): b.type for n, b in enumerate(model.brace, 1)}
    return f"{name[0].upper()}{name[1:40]}, {wording.brace_units(kinds[name], model)[1]}"
