"""Ordinary members with soft to rigid braces of every type, drawn from a seed; kips and inches."""

from collections.abc import Callable
from typing import Any

import numpy as np

import bracing
from bracing.model import shapes
from validation.models import Table, forks

_BEAMS = ("W12x19", "W14x22", "W16x31", "W18x35", "W18x50", "W21x44", "W24x62", "W27x84", "W30x99")
_COLUMNS = ("W8x31", "W10x49", "W12x65", "W14x53", "W14x109")
# For each type of brace, a stiffness that is about enough for a light beam.
_USUAL = {
    "point": 5.0,
    "panel": 3.0,
    "torsional": 3000.0,
    "continuous-lateral": 0.03,
    "continuous-shear": 200.0,
    "continuous-torsional": 10.0,
}


class _Draw:
    def __init__(self, seed: int, sections: tuple[str, ...]) -> None:
        self.random = np.random.default_rng(seed)
        self.section = self.pick(*sections)
        self.shape = shapes.find(self.section)

    def pick(self, *choices: Any) -> Any:
        return choices[self.random.integers(len(choices))]

    def span(self, least: float, most: float) -> float:
        """Of so many depths, in whole feet."""
        return 12.0 * round(self.shape.d * self.random.uniform(least, most) / 12)

    def load(self, length: float, sense: float = 1.0) -> Table:
        """About what the simple span's plastic moment carries."""
        moment = sense * 40 * self.shape.Zx
        uniform = {"type": "uniform", "down": 8 * moment / length**2}
        point = {"type": "point", "at": length / 2, "down": 4 * moment / length, "bearing": "web"}
        load: Table = self.pick(uniform, uniform, point)
        return load

    def brace(self, length: float) -> Table:
        kind = self.pick(*_USUAL)
        soft_to_stiff = _USUAL[kind] * 10 ** self.random.uniform(-1.5, 3)
        brace = {"type": kind, "stiffness": self.pick(*[soft_to_stiff] * 3, "rigid")}
        if "torsional" not in kind:
            brace["height"] = self.pick("top", "top", "top", "bottom", "shear-center")
        if not kind.startswith("continuous"):
            places = np.linspace(0, length, self.pick(3, 4, 5, 7)).tolist()
            brace["at"] = places if kind == "panel" else places[1:-1]
        return brace


def _simple(draw: _Draw, sense: float = 1.0) -> tuple[float, Table]:
    length = draw.span(12, 28)
    return length, {"support": forks(length), "load": draw.load(length, sense)}


def _continuous(draw: _Draw) -> tuple[float, Table]:
    span = draw.span(12, 24)
    middle = {"at": span, "type": "roller"}
    return 2 * span, {"support": [*forks(2 * span), middle], "load": draw.load(span)}


def _overhanging(draw: _Draw) -> tuple[float, Table]:
    span = draw.span(12, 24)
    overhang = draw.span(3, 7)
    tip = {"type": "point", "at": span + overhang, "down": 20 * draw.shape.Zx / overhang}
    return span + overhang, {"support": forks(span), "load": [draw.load(span), tip]}


def _cantilever(draw: _Draw) -> tuple[float, Table]:
    length = draw.span(5, 12)
    return length, {"support": {"at": 0, "type": "fixed"}, "load": draw.load(length, 0.3)}


def _column(draw: _Draw) -> tuple[float, Table]:
    length = draw.span(15, 35)
    thrust = {"type": "axial", "compression": 25 * draw.shape.A}
    return length, {
        "support": forks(length),
        "load": [thrust, *[draw.load(length, 0.2)] * draw.pick(0, 1)],
    }


KINDS: dict[str, Callable[[_Draw], tuple[float, Table]]] = {
    "simple": _simple,
    "continuous": _continuous,
    "overhanging": _overhanging,
    "cantilever": _cantilever,
    "uplift": lambda draw: _simple(draw, -0.5),
    "column": _column,
}


def member(seed: int) -> tuple[str, bracing.Model]:
    """Its kind, with the type and stiffness of its braces, and the model."""
    kind = list(KINDS)[seed % len(KINDS)]
    draw = _Draw(seed, _COLUMNS if kind == "column" else _BEAMS)
    length, tables = KINDS[kind](draw)
    brace = draw.brace(length)
    model = bracing.Model(
        units="kip-in",
        steel={"Fy": 50},
        member={"length": length, "section": draw.section},
        brace=brace,
        **tables,
    )
    stiffness = brace["stiffness"]
    shown = stiffness if isinstance(stiffness, str) else f"{stiffness:.3g}"
    return f"{kind}, {brace['type']} {shown}", model
