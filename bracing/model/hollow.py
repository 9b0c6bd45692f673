"""Rods, pipes and rectangular HSS, by name or by size, with their properties."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BeforeValidator, WithJsonSchema, model_validator

from bracing.model import hollow_table, units
from bracing.model.tables import ABSENT, Table, entry
from bracing.model.values import QUANTITY_SCHEMA, Size, listed, quantity

_DESIGN = 0.93  # of the nominal wall, Section B4.2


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
    """Walls are design thicknesses. One that was named has its table's kind in `listed`."""

    listed: str | None = None
    rod: Size | None = None
    pipe: Annotated[tuple[float, ...], _sizes(2, "[diameter, wall]"), _LIST] | None = None
    tube: Annotated[tuple[float, ...], _sizes(3, "[depth, width, wall]"), _LIST] | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if len(self.model_fields_set - {"listed"}) != 1:
            raise ValueError("give one of rod, pipe and tube")
        return self

    def properties(self, inch: float) -> Properties:
        """The Manual's if it lists this section. `inch` is that length in the model's units."""
        *outside, wall = self.tube or self.pipe or (0.0, 0.0)
        nominal = tuple(size / inch for size in (*outside, wall / _DESIGN))
        if not (row := self.listed and hollow_table.find(self.listed, nominal)):
            return self._from_sizes()
        inertias = (inch**4 * value for value in (row.Ix, row.Iy, row.J))
        moduli = (inch**3 * value for value in (row.Zx, row.Zy))
        return Properties(outside[0], outside[-1], inch**2 * row.A, *inertias, *moduli)

    def _from_sizes(self) -> Properties:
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
        match = re.fullmatch(r"PIPE ?([\d ./-]+?) ?(STD|X?XS|X?X-STRONG)\.?", name)
        kind = f"Pipe{_inches(match[1]):g}{match[2].replace('-STRONG', 'S')}" if match else ""
        if kind not in hollow_table.pipes():
            raise ValueError(
                'name a listed pipe, such as "Pipe6STD" or "Pipe4XS", or give pipe = [D, t]'
            )
        sizes = list(hollow_table.pipes()[kind].sizes)
    elif name.startswith("HSS"):
        sizes = [_inches(part) for part in name[3:].split("X")]
        if len(sizes) not in (2, 3) or not all(0 < size <= 40 for size in sizes):
            raise ValueError('name an HSS in inches, as "HSS6x6x3/8" or "HSS8.625x0.322"')
        kind = "HSS"
    else:
        return None
    sizes[-1] *= _DESIGN
    key = "pipe" if len(sizes) == 2 else "tube"
    return HollowSection.model_validate({"listed": kind, key: [f"{size} in" for size in sizes]})


def listed_pipes() -> dict[str, Properties]:
    """In inches: the standard and extra strong pipes from 1 to 12 in."""
    return {
        name: Properties(row.sizes[0], row.sizes[0], *row[2:])
        for name, row in hollow_table.pipes().items()
        if 1.3 < row.sizes[0] < 13 and not name.endswith("XXS")
    }


def _inches(text: str) -> float:
    try:
        return round(units.SYSTEMS["kip-in"].read(f"{text.strip()} in", units.LENGTH), 9)
    except ValueError:
        return 0.0
