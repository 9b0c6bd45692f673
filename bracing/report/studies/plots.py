"""A study's results against each varied key, with Matplotlib."""

import math
from collections import defaultdict
from contextlib import suppress
from functools import cache
from itertools import cycle, product
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from bracing.model.units import SYSTEMS, Dimension, UnitSystem
from bracing.report import wording
from bracing.report.studies.tables import label
from bracing.report.style import COLORS, INK, styled
from bracing.studies.case import FORCE
from bracing.studies.result import Study

Case = tuple[str, ...]
Worst = dict[str, dict[Case, float]]  # by method

_STYLES = (("-", "o"), ("--", "s"), (":", "^"), ("-.", "D"))
_SPARE = ("#1f5fa8", "#b5312c", "#0b8f6a", "#d9982b", "#7a3fb0", "#3fb0c9", "#8a5a2b", "#c2529e")
_MOST_QUANTITIES, _MOST_TICKS = 4, 30


def overview(study: Study, figure: Figure | None, keys: tuple[str, ...] = ()) -> Figure:
    """Each point is the worst combination of its case."""
    named = [name for name in study.header if name.startswith(FORCE)]
    worst = {name: _worst(study, name) for name in ["load_ratio", *named][:_MOST_QUANTITIES]}
    worst = {name: own for name, own in worst.items() if own or name == "load_ratio"}
    panels = list(product(keys or plotted(study), worst))
    methods = list(dict.fromkeys(row["method"] for row in study))
    spare = cycle([color for color in _SPARE if color not in map(COLORS.get, methods)] or _SPARE)
    colors = {method: COLORS.get(method) or next(spare) for method in methods}
    with styled(figure, 0.4 + 2.7 * max(len(panels), 1)) as figure:
        for index, (key, name) in enumerate(panels, 1):
            axes = figure.add_subplot(len(panels), 1, index)
            _panel(axes, study, key, worst[name], colors)
            axes.set_ylabel(_quantity(study, name))
            if name == "load_ratio":
                axes.axhline(1, color=INK, linewidth=0.7)
            else:
                axes.set_ylim(0, 1.05 * axes.dataLim.ymax or None)
        lines = [Line2D([], [], color=color, label=method) for method, color in colors.items()]
        figure.legend(handles=lines, loc="outside upper center", ncols=5)
    return figure


def plotted(study: Study) -> tuple[str, ...]:
    """The keys that take several values."""
    several = (key for key in study.varied if len({label(row[key]) for row in study}) > 1)
    return tuple(several) or study.varied[:1]


def _worst(study: Study, name: str) -> Worst:
    """A case with a combination that failed has no known worst, and so no point."""
    found: dict[str, dict[Case, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for row in study:
        found[row["method"]][tuple(label(row[key]) for key in study.varied)].append(row[name])
    pick = min if name == "load_ratio" else max
    known = {
        method: {case: pick(own) for case, own in cases.items() if None not in own}
        for method, cases in found.items()
    }
    return {method: cases for method, cases in known.items() if cases}


def _panel(axes: Axes, study: Study, key: str, worst: Worst, colors: dict[str, str]) -> None:
    """A line for each setting of the other keys if those are few; else a dot for each case."""
    at, places = study.varied.index(key), _axis(axes, study, key)
    settings = {case[:at] + case[at + 1 :]: None for own in worst.values() for case in own}
    styles = dict(zip(settings, _STYLES, strict=False))
    for method, cases in worst.items():
        lines = defaultdict(list)
        for case, value in cases.items():
            if case[at] in places and math.isfinite(value):
                own = case[:at] + case[at + 1 :] if len(settings) <= len(_STYLES) else None
                lines[own].append((places[case[at]], value))
        for own, points in lines.items():
            line, marker = ("", ".") if own is None else styles[own]
            x, y = zip(*sorted(points), strict=True)
            size = 3.5 if len(points) < 60 or own is None else 0
            options: dict[str, Any] = {"markersize": size, "rasterized": len(points) > 2000}
            axes.plot(x, y, color=colors[method], linestyle=line, marker=marker, **options)
    if 1 < len(settings) <= len(_STYLES):
        others = study.varied[:at] + study.varied[at + 1 :]
        differ = [len(set(column)) > 1 for column in zip(*settings, strict=True)]
        for own, (line, marker) in styles.items():
            parts = zip(others, own, differ, strict=True)
            name = ", ".join(f"{k} = {v or 'as in the model'}" for k, v, shown in parts if shown)
            axes.plot([], [], color=INK, ls=line, marker=marker, ms=3.5, label=f" {name[:70]}")
        axes.legend(handlelength=3.5)


def _axis(axes: Axes, study: Study, key: str) -> dict[str, float]:
    """Where each value lies: by its size in the model's units if all have one, or else in turn."""
    texts, system = (
        list(dict.fromkeys(label(row[key]) for row in study)),
        SYSTEMS[study.model.units],
    )
    good = dict.fromkeys(label(row[key]) for row in study if not row["error"]) or texts
    sizes = {text: _size(text, system) for text in good}
    numbers = {text: size[0] for text, size in sizes.items() if size}
    if len(numbers) < len(sizes):
        places = {text: float(index) for index, text in enumerate(texts)}
        ticks = texts[:: -(-len(texts) // _MOST_TICKS)]
        names = [text[:24] or "as in the model" for text in ticks]
        turned = {"rotation": 40, "ha": "right"} if sum(map(len, names)) > 80 else {}
        axes.set_xticks([places[text] for text in ticks], names, **turned)  # type: ignore[arg-type]
        axes.set_xlabel(key)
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
    model: Any = study.model
    kinds = {FORCE + (b.name or f"brace {n}"): b.type for n, b in enumerate(model.brace, 1)}
    return f"{name[0].upper()}{name[1:40]}, {wording.brace_units(kinds[name], model)[1]}"
