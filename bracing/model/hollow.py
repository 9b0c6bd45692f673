"""Rods, pipes and rectangular HSS, by name or by size, with their properties."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BeforeValidator, WithJsonSchema, model_validator

from bracing.model import units
from bracing.model.tables import ABSENT, Table, entry
from bracing.model.values import QUANTITY_SCHEMA, Size, listed, quantity

_DESIGN = 0.93  # of the nominal wall, Section B4.2
# ASME B36.10, in inches: the outside diameter, and the standard and extra strong walls.
_PIPES = {
    1: (1.315, 0.133, 0.179),
    1.25: (1.66, 0.14, 0.191),
    1.5: (1.9, 0.145, 0.2),
    2: (2.375, 0.154, 0.218),
    2.5: (2.875, 0.203, 0.276),
    3: (3.5, 0.216, 0.3),
    3.5: (4.0, 0.226, 0.318),
    4: (4.5, 0.237, 0.337),
    5: (5.563, 0.258, 0.375),
    6: (6.625, 0.28, 0.432),
    8: (8.625, 0.322, 0.5),
    10: (10.75, 0.365, 0.5),
    12: (12.75, 0.375, 0.5),
}


def _sizes(count: int, form: str) -> BeforeValidator:
    def check(value: Any) -> tuple[float, ...]:
        sizes = tuple(quantity(size, units.LENGTH, "positive") for size in listed(value))
        if len(sizes) != count or min(sizes[:-1]) <= 2 * (count - 1) * sizes[-1]:
            raise ValueError(f"give {form}, with a wall that is thin beside the rest")
        return sizes

    return BeforeValidator(check)


_LIST = WithJsonSchema({"type": "array", "items": QUANTITY_SCHEMA})


class Properties(NamedTuple):
    depth: float
    width: float
    A: float
    Ix: float
    Iy: float
    J: float
    Zx: float
    Zy: float


class HollowSection(Table):
    """Walls are design thicknesses."""

    rod: Size | None = None
    pipe: Annotated[tuple[float, ...], _sizes(2, "[diameter, wall]"), _LIST] | None = None
    tube: Annotated[tuple[float, ...], _sizes(3, "[depth, width, wall]"), _LIST] | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if len(self.model_fields_set) != 1:
            raise ValueError("give one of rod, pipe and tube")
        return self

    @property
    def properties(self) -> Properties:
        if self.tube:
            depth, width, t = self.tube
            A, Ix, Zx = _tube(depth, width, t)
            _, Iy, Zy = _tube(width, depth, t)
            enclosed = (depth - t) * (width - t) - (4 - math.pi) * (1.5 * t) ** 2
            around = 2 * (depth + width - 2 * t) - (4 - math.pi) * 3 * t
            return Properties(depth, width, A, Ix, Iy, 4 * enclosed**2 * t / around, Zx, Zy)
        D = self.pipe[0] if self.pipe else self.rod or 0.0
        d = D - 2 * self.pipe[1] if self.pipe else 0.0
        inertia = math.pi * (D**4 - d**4) / 64
        Z = (D**3 - d**3) / 6
        return Properties(D, D, math.pi * (D**2 - d**2) / 4, inertia, inertia, 2 * inertia, Z, Z)


def _tube(depth: float, width: float, t: float) -> tuple[float, float, float]:
    """A, I and Z, with corners of an outside radius of 2t."""

    def solid(h: float, b: float, r: float) -> tuple[float, float, float]:
        area = (1 - math.pi / 4) * r**2
        arm = h / 2 - r * (10 - 3 * math.pi) / (12 - 3 * math.pi)
        own = (1 - 5 * math.pi / 16) * r**4 - area * (h / 2 - arm) ** 2
        return (
            b * h - 4 * area,
            b * h**3 / 12 - 4 * (own + area * arm**2),
            b * h**2 / 4 - 4 * area * arm,
        )

    outer = solid(depth, width, 2 * t)
    inner = solid(depth - 2 * t, width - 2 * t, t)
    return outer[0] - inner[0], outer[1] - inner[1], outer[2] - inner[2]


def hollow(value: Any) -> HollowSection | None:
    """The section, if the value names or describes one of these. Names are in inches."""
    if isinstance(value, HollowSection):
        return value
    if isinstance(value, Mapping):
        given = any(entry(value, key) is not ABSENT for key in HollowSection.model_fields)
        return HollowSection.model_validate(value) if given else None
    name = str(value).strip().upper().replace("×", "X")
    if name.startswith("ROD"):
        text = name[3:].strip().lower()
        return HollowSection.model_validate({"rod": f"{text} in" if text[-1:].isdigit() else text})
    if name.startswith("PIPE"):
        match = re.fullmatch(r"PIPE ?([\d ./-]+?) ?(STD|XS|X-STRONG)\.?", name)
        if not match or (size := _inches(match[1])) not in _PIPES:
            raise ValueError('name a pipe from "Pipe1STD" to "Pipe12XS", or give pipe = [D, t]')
        outside, *walls = _PIPES[size]
        sizes = [outside, _DESIGN * walls[match[2] != "STD"]]
    elif name.startswith("HSS"):
        sizes = [_inches(part) for part in name[3:].split("X")]
        if len(sizes) not in (2, 3) or not all(0 < size <= 40 for size in sizes):
            raise ValueError('name an HSS in inches, as "HSS6x6x3/8" or "HSS8.625x0.322"')
        sizes[-1] *= _DESIGN
    else:
        return None
    key = "pipe" if len(sizes) == 2 else "tube"
    return HollowSection.model_validate({key: [f"{size} in" for size in sizes]})


def listed_pipes() -> dict[str, Properties]:
    """In inches."""
    return {
        f"Pipe{size:g}{weight}": HollowSection(pipe=(D, _DESIGN * t)).properties
        for size, (D, *walls) in _PIPES.items()
        for weight, t in zip(("STD", "XS"), walls, strict=True)
    }


def _inches(text: str) -> float:
    try:
        return round(units.SYSTEMS["kip-in"].read(f"{text.strip()} in", units.LENGTH), 9)
    except ValueError:
        return 0.0
