"""Rolled I-shapes by name."""

import csv
import re
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from bracing.model.units import Dimension, UnitSystem


class Shape(NamedTuple):
    name: str
    metric: str
    A: float
    d: float
    bf: float
    tw: float
    tf: float
    k: float
    Ix: float
    Zx: float
    Sx: float
    Iy: float
    Zy: float
    Sy: float
    ry: float
    J: float
    Cw: float
    rts: float
    ho: float

    def converted(self, units: UnitSystem) -> "Shape":
        sizes = (
            units.from_kip_inch(getattr(self, key), Dimension(0, _POWERS.get(key, 1)))
            for key in self._fields[2:]
        )
        return Shape(self.name, self.metric, *sizes)


_POWERS = {"A": 2, "Zx": 3, "Sx": 3, "Zy": 3, "Sy": 3, "Ix": 4, "Iy": 4, "J": 4, "Cw": 6}
# Two metric names as release 1 had them, which its files may use.
_ALSO_KNOWN: dict[Any, Any] = {("W", 920, 473): ("W", 920, 474), ("W", 920, 426): ("W", 920, 425)}
_NAME = re.compile(r"([A-Z]+)(\d+\.?\d*)X(\d+\.?\d*)")


@cache
def catalog() -> tuple[Shape, ...]:
    """Every shape, in inches."""
    lines = files(__package__).joinpath("shapes.csv").read_text("utf-8").splitlines()
    _, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    return tuple(Shape(name, metric, *map(float, sizes)) for name, metric, *sizes in rows)


def find(name: str) -> Shape:
    """The shape with this US or metric name. A ValueError suggests the nearest."""
    wanted = _parts(name)
    wanted = _ALSO_KNOWN.get(wanted, wanted)
    if wanted in _index():
        return _index()[wanted][1]
    remedy = 'name a W, M, S or HP shape such as "W21x44", or give the plates'
    family = [key for key in _index() if wanted and key[0] == wanted[0]]
    if wanted and family:
        family.sort(key=lambda key: (abs(key[1] - wanted[1]), abs(key[2] - wanted[2])))
        remedy = "the nearest are " + " and ".join(_index()[key][0] for key in family[:2])
    raise ValueError(f"unknown shape; {remedy}")


def _parts(name: str) -> tuple[str, float, float] | None:
    match = _NAME.fullmatch("".join(name.upper().replace("×", "X").split()))
    return (match[1], float(match[2]), float(match[3])) if match else None


@cache
def _index() -> dict[tuple[str, float, float], tuple[str, Shape]]:
    names = ((name, shape) for shape in catalog() for name in (shape.metric, shape.name))
    return {key: (name, shape) for name, shape in names if (key := _parts(name))}
