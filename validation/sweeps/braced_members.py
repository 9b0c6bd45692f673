"""Ordinary members with soft to rigid braces of every type, drawn from a seed; kips and inches."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

import bracing
from bracing.model import shapes
from validation.models import Table, forks

_BEAMS = ("W12x19", "W14x22", "W16x31", "W18x35", "W18x50", "W21x44", "W24x62", "W27x84", "W30x99")
_COLUMNS = ("W8x31", "W10x49", "W12x65", "W14x53", "W14x109")
_COMPACT_FLANGE = 9.15  # Table B4.1b, at 50 ksi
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


def with_one_more_brace(seed: int) -> tuple[bracing.Model, bracing.Model] | None:
    """The member, and the same with another brace like its own; None if they are not at points."""
    model = member(seed)[1]
    tables = model.model_dump(by_alias=True, exclude_unset=True)
    (brace,) = tables["brace"]
    if brace["type"] not in ("point", "torsional"):
        return None
    more = tables["member"][0]["length"] * np.random.default_rng(seed).uniform(0.05, 0.95)
    return model, bracing.Model(**tables | {"brace": [brace, brace | {"at": more}]})


def stiffened(seed: int) -> tuple[str, bracing.Model] | None:
    """With pairs of plates at every force, and two depths apart; None if a plate is not compact."""
    kind, model = member(seed)
    tables = model.model_dump(by_alias=True, exclude_unset=True)
    shape = shapes.find(tables["member"][0]["section"])
    if shape.bf / (2 * shape.tf) > _COMPACT_FLANGE:
        return None
    entries = (*tables["support"], *tables["load"], *tables["brace"])
    ends = (0.0, tables["member"][0]["length"])
    forces = sorted({*ends, *(round(x, 6) for entry in entries for x in entry.get("at", ()))})
    places = [ends[1]]
    for start, end in pairwise(forces):
        count = math.ceil((end - start) / (2 * shape.d))
        places += np.linspace(start, end, count, endpoint=False).tolist()
    width = (shape.bf - shape.tw) / 2
    plates = {"width": width, "thickness": max(shape.tw, width / 16), "sides": 2}
    return kind, bracing.Model(**tables, stiffener={"at": sorted(places), **plates})
