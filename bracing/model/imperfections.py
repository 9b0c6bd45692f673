"""The `[imperfection]` and `[residual_stress]` tables."""

from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Literal, Self, TypeAlias, get_args

from pydantic import BeforeValidator, Field, TypeAdapter, WithJsonSchema, model_validator

from bracing.model import units
from bracing.model.tables import Fault, Table, keyword
from bracing.model.values import (
    MOST_POSITIONS,
    WRITTEN,
    Distance,
    Ratio,
    entries,
    is_list,
    listed,
    measured,
    one_of,
    quantity,
    whole,
)

ShapeType: TypeAlias = Literal["sweep", "offset", "twist", "camber", "mode", "measured"]
Flange: TypeAlias = Literal["top", "bottom", "both"]
Direction: TypeAlias = Literal["lateral", "vertical"]
Buckling: TypeAlias = Literal["elastic", "inba"]
Search: TypeAlias = Literal["worst", "mode"]
Named: TypeAlias = Literal["lehigh", "eccs-rolled", "eccs-welded", "prawel"]

_KEYS = {
    "sweep": ("flange", "from_", "to", "amplitude"),
    "offset": ("at", "flange", "direction", "amplitude"),
    "twist": ("from_", "to", "angle"),
    "camber": ("from_", "to", "amplitude"),
    "mode": ("number", "method", "amplitude"),
    "measured": ("at", "offset", "flange", "direction"),
}
_Distances = Annotated[tuple[Distance, ...], entries(MOST_POSITIONS)]


def _one_or_more(value: Any) -> Any:
    if is_list(value):
        if len(items := listed(value)) > MOST_POSITIONS:
            raise ValueError(f"there are {len(items)} positions; give at most {MOST_POSITIONS}")
        return tuple(quantity(item, units.LENGTH) for item in items)
    return quantity(value, units.LENGTH)


_OneOrMore = Annotated[
    float | tuple[float, ...],
    BeforeValidator(_one_or_more),
    WithJsonSchema({"type": ["number", "string", "array"]}),
]


class Shape(Table):
    type: Annotated[ShapeType, one_of(ShapeType)] = Field(description="one of " + ", ".join(_KEYS))
    flange: Annotated[Flange, one_of(Flange)] = "both"
    direction: Annotated[Direction, one_of(Direction)] = "lateral"
    at: _OneOrMore | None = None
    offset: _Distances | None = None
    from_: Distance | None = Field(None, alias="from")
    to: Distance | None = None
    amplitude: Distance | None = None
    angle: Annotated[float, measured(units.NUMBER), WRITTEN] | None = None
    number: Annotated[int, whole(1, 20)] = 1
    method: Annotated[Buckling, one_of(Buckling)] = "inba"

    @model_validator(mode="after")
    def _keys_of_its_type(self) -> Self:
        for key, field in type(self).model_fields.items():
            if key not in ("type", *_KEYS[self.type]) and getattr(self, key) != field.default:
                takes = ", ".join(name.rstrip("_") for name in _KEYS[self.type])
                raise Fault(key.rstrip("_"), f"a {self.type} takes {takes}", getattr(self, key))
        if self.type == "offset" and self.at is None:
            raise Fault("at", "missing; add the position of the offset")
        if self.type == "offset" and isinstance(self.at, tuple):
            raise Fault("at", 'give one position, or write type = "measured"', self.at)
        if self.type == "measured":
            self._two_lists()
        if self.type == "twist" and (self.angle is None or abs(self.angle) > 0.2):
            raise Fault(
                "angle", 'give the twist in radians, at most 0.2, or as in "0.5 deg"', self.angle
            )
        return self

    def _two_lists(self) -> None:
        at = listed(self.at)
        if self.at is None or not at:
            raise Fault("at", "missing; add the list of positions that were measured")
        if self.offset is None:
            raise Fault("offset", "missing; add the list of offsets, one for each position")
        if len(self.offset) != len(at):
            remedy = (
                f'there are {len(self.offset)} offsets and "at" has {len(at)}; give one for each'
            )
            raise Fault("offset", remedy, self.offset)
        if any(a >= b for a, b in pairwise(at)):
            raise Fault("at", "give the positions in rising order, each once", self.at)


def _shapes(value: Any) -> Any:
    if isinstance(value, str):
        return keyword(value, get_args(Search))
    if not 1 <= len(items := listed(value)) <= 200:
        raise ValueError('give "worst", "mode", or from 1 to 200 shapes')
    return _shape_list().validate_python(items)


@cache
def _shape_list() -> TypeAdapter[tuple[Shape, ...]]:
    return TypeAdapter(tuple[Shape, ...])


class Imperfection(Table):
    straightness: Ratio = 1000.0
    alignment: Ratio = 500.0
    web_flatness: Ratio = 150.0
    flange_tilt: Ratio = 150.0
    pattern: Annotated[Search | tuple[Shape, ...], BeforeValidator(_shapes)] = "worst"


def _points(value: Any) -> tuple[tuple[float, float], ...]:
    rows = [listed(row) for row in listed(value)]
    if not 1 <= len(rows) <= 100 or any(len(row) != 2 for row in rows):
        raise ValueError("give from 1 to 100 pairs of [position, stress]")
    points = tuple((quantity(x, units.NUMBER), quantity(s, units.NUMBER)) for x, s in rows)
    positions = [x for x, _ in points]
    if positions[0] < 0 or positions[-1] > 0.5 or any(a >= b for a, b in pairwise(positions)):
        raise ValueError("give positions that rise from 0 to 0.5, as shares of bf or of h")
    if any(abs(stress) > 1 for _, stress in points):
        raise ValueError("give each stress as a share of Fy, from -1 to 1")
    return points


_Points = Annotated[
    tuple[tuple[float, float], ...],
    BeforeValidator(_points),
    WithJsonSchema({"type": "array", "items": {"type": "array", "items": {"type": "number"}}}),
]


class StressTable(Table):
    flange: _Points = Field(description="[position, stress] pairs from the flange's center")
    web: _Points = Field(description="[position, stress] pairs from a flange")


def _stresses(value: Any) -> Any:
    if isinstance(value, Mapping | StressTable):
        return StressTable.model_validate(value)
    return keyword(value, get_args(Named))


class ResidualStress(Table):
    pattern: Annotated[Named | StressTable, BeforeValidator(_stresses)] | None = None
    scale: Ratio = 1.0
