"""Members whose webs distort, drawn from a seed; kips and inches."""

from collections.abc import Callable
from typing import Any

import numpy as np

import bracing
from bracing.model import shapes
from validation.models import Table, forks

_ROLLED = ("W12x19", "W14x22", "W16x26", "W18x35", "W18x50", "W21x44", "W24x55", "W27x84", "W30x90")


class _Draw:
    """A section, and the choices that every kind of member makes."""

    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.member: Table = {}
        if self.random.random() < 0.5:
            self.member["section"] = name = self.pick(*_ROLLED)
            shape = shapes.find(name)
            self.depth = shape.d
            self.width = shape.bf
        else:
            self._welded()
        self.stiffened = self.random.random() < 0.4
        self.bearing = self.pick(0, 4, 6, 8)

    def pick(self, *choices: Any) -> Any:
        return choices[self.random.integers(len(choices))]

    def span(self, least: float, most: float) -> float:
        """Of so many depths, in whole feet."""
        return 12.0 * round(self.depth * self.random.uniform(least, most) / 12)

    def stiffeners(self, *at: float) -> list[Table]:
        plate = {"at": at, "width": 0.4 * self.width, "thickness": 0.375, "sides": self.pick(1, 2)}
        return [plate] if self.stiffened else []

    def _welded(self) -> None:
        self.depth = self.pick(20, 24, 30, 36, 42)
        self.width = self.pick(6, 8, 10) + 2 * (self.depth > 30)
        web = max(round(16 * self.depth / self.random.uniform(60, 150)), 3) / 16
        flange = [self.width, self.pick(0.5, 0.625, 0.75, 1.0)]
        other = flange if self.random.random() < 0.7 else [self.width + 2, flange[1]]
        top, bottom = self.pick((flange, other), (other, flange))
        plates = {"top_flange": top, "bottom_flange": bottom}
        self.member["section"] = plates | {"web": [self.depth, web]}
        if self.random.random() < 0.25:
            self.member["section_end"] = plates | {"web": [0.65 * self.depth, web]}
            self.member["straight"] = "top"


def _uniform(down: float) -> Table:
    return {"type": "uniform", "down": down}


def _seat(draw: _Draw) -> tuple[float, Table]:
    length = draw.span(8, 20)
    point = {"type": "point", "at": length / 2, "down": 10, "bearing": draw.bearing}
    seats = [fork | {"height": "bottom-face", "bearing": draw.bearing} for fork in forks(length)]
    load = draw.pick(_uniform(0.1), point)
    return length, {"support": seats, "load": load, "stiffener": draw.stiffeners(0, length)}


def _cantilever(draw: _Draw) -> tuple[float, Table]:
    length = draw.span(4, 10)
    tip = {"type": "point", "at": length, "down": 10, "bearing": draw.bearing}
    return length, {
        "support": {"at": 0, "type": "fixed"},
        "load": draw.pick(tip, tip, _uniform(0.1)),
        "stiffener": draw.stiffeners(length),
    }


def _overhang(draw: _Draw) -> tuple[float, Table]:
    span = 60 * round(draw.span(15, 22) / 60)
    length = span + draw.pick(60, 120)
    joists = {"from": 60, "to": length, "every": 60}
    column = {"section": draw.pick("HSS6x6x3/8", "HSS8x8x1/4", "W10x49"), "length": 240}
    under = draw.pick({"height": "bottom-face"}, {"column": column})
    return length, {
        "support": [forks(span)[0], forks(span)[1] | under | {"bearing": draw.bearing}],
        "brace": {"type": "point", "at": joists, "height": "top", "stiffness": draw.pick(5, 20)},
        "load": [
            {"type": "point", "at": joists, "down": 3, "bearing": 4},
            {"type": "point", "at": length, "down": 8, "height": "shear-center"},
        ],
        "stiffener": draw.stiffeners(span),
    }


def _under_a_deck(draw: _Draw, lateral: Any, torsional: float) -> list[Table]:
    return [
        {"type": "continuous-lateral", "height": "top", "stiffness": lateral},
        {"type": "continuous-torsional", "attached": "top", "stiffness": torsional},
    ]


def _uplift(draw: _Draw) -> tuple[float, Table]:
    length = draw.span(15, 28)
    return length, {
        "support": forks(length),
        "brace": _under_a_deck(draw, draw.pick(0.1, "rigid"), draw.pick(0.5, 3, 10)),
        "load": _uniform(-0.05),
        "stiffener": draw.stiffeners(length / 3, 2 * length / 3),
    }


def _hogging(draw: _Draw) -> tuple[float, Table]:
    length = draw.span(18, 28)
    moment = -0.1 * length**2 / draw.pick(8, 10, 12)
    ends = {"type": "end-moments", "left": moment, "right": draw.pick(0, moment)}
    return length, {
        "support": forks(length),
        "brace": _under_a_deck(draw, "rigid", 1000),
        "load": [_uniform(0.1), ends],
        "stiffener": draw.stiffeners(2 * draw.depth),
    }


def _one_flange(draw: _Draw) -> tuple[float, Table]:
    length = draw.span(18, 28)
    at = draw.pick([length / 2], [length / 3, 2 * length / 3])
    brace = {"type": "torsional", "at": at, "attached": draw.pick("top", "bottom")}
    return length, {
        "support": forks(length),
        "brace": brace | {"stiffness": draw.pick(2000, 10000, "rigid")},
        "load": _uniform(0.1),
        "stiffener": draw.stiffeners(*at),
    }


KINDS: dict[str, Callable[[_Draw], tuple[float, Table]]] = {
    "seat": _seat,
    "cantilever": _cantilever,
    "overhang": _overhang,
    "uplift": _uplift,
    "hogging under a slab": _hogging,
    "torsional brace on one flange": _one_flange,
}


def member(seed: int) -> tuple[str, bracing.Model]:
    kind = list(KINDS)[seed % len(KINDS)]
    draw = _Draw(seed)
    length, tables = KINDS[kind](draw)
    own = draw.member | {"length": length}
    return kind, bracing.Model(units="kip-in", steel={"Fy": 50}, member=own, **tables)
