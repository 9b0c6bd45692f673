"""The `[[load]]` and `[[combination]]` tables."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainSerializer, WithJsonSchema, model_validator

from bracing.model import units
from bracing.model.restraints import WHERE
from bracing.model.tables import ABSENT, Fault, Table, UnknownKeyFault, entry, keyword
from bracing.model.values import (
    Bearing,
    Distance,
    Force,
    Height,
    Intensities,
    Magnitude,
    Moment,
    Positions,
    Positive,
    Switch,
    Text,
    quantity,
)

_LOOSEST = 10
_STRICTEST = 100_000


class _Load(Table):
    name: Text | None = None
    case: Text | None = None
    constant: Switch = False

    def _needs_one_of(self, *keys: str) -> Self:
        if not self.model_fields_set & set(keys):
            raise Fault(keys[0], f"missing; add {' or '.join(keys)}")
        return self


class Point(_Load):
    type: Literal["point"]
    at: Positions = Field(description=WHERE)
    down: Force = 0.0
    lateral: Force = 0.0
    torque: Moment = 0.0
    height: Height = "top"
    bearing: Bearing | None = None

    @model_validator(mode="after")
    def _has_a_value(self) -> Self:
        return self._needs_one_of("down", "lateral", "torque")


class Uniform(_Load):
    type: Literal["uniform"]
    down: Intensities = Field(description="a force per length, or [start, end]")
    from_: Distance | None = Field(None, alias="from")
    to: Distance | None = None
    height: Height = "top"


class EndMoments(_Load):
    type: Literal["end-moments"]
    left: Moment = 0.0
    right: Moment = 0.0
    height: Height | None = None  # a couple is the same at any height

    @model_validator(mode="after")
    def _has_a_value(self) -> Self:
        return self._needs_one_of("left", "right")


class Axial(_Load):
    type: Literal["axial"]
    compression: Magnitude = 0.0
    tension: Magnitude = 0.0
    height: Height = "centroid"

    @model_validator(mode="after")
    def _one_sense(self) -> Self:
        if self.compression and self.tension:
            raise Fault("tension", "give compression or tension, not both", self.tension)
        if self.height != "centroid":
            remedy = "an axial load acts at the centroid; give an eccentricity as end-moments"
            raise Fault("height", remedy, self.height)
        return self._needs_one_of("compression", "tension")


class SelfWeight(_Load):
    type: Literal["self-weight"]
    height: Height = "centroid"


_TYPES: dict[str, type[_Load]] = {
    "point": Point,
    "uniform": Uniform,
    "end-moments": EndMoments,
    "axial": Axial,
    "self-weight": SelfWeight,
}


def _load(value: Any) -> Any:
    if isinstance(value, _Load):
        return value
    if not isinstance(value, Mapping):
        raise ValueError("give a table, under [[load]]")
    if (written := entry(value, "type")) is ABSENT:
        known = {key.rstrip("_") for table in _TYPES.values() for key in table.model_fields}
        for key in value:
            if entry(dict.fromkeys(known), key) is ABSENT:
                raise UnknownKeyFault(key, sorted(known), value[key])
        raise Fault("type", f"missing; add one of {', '.join(_TYPES)}")
    try:
        kind = keyword(written, _TYPES)
    except ValueError as error:
        raise Fault("type", str(error), written) from None
    key = next(key for key in value if entry({key: None}, "type") is None)
    return _TYPES[kind].model_validate({**value, key: kind})


Load = Annotated[Point | Uniform | EndMoments | Axial | SelfWeight, BeforeValidator(_load)]


def case_key(case: str) -> str:
    """Cases match in any letter case."""
    return case.strip().casefold()


def _factors(value: Any) -> tuple[tuple[str, float], ...]:
    if not isinstance(value, Mapping) or not value:
        raise ValueError("give a factor for each load case, such as { D = 1.2, L = 1.6 }")
    factors: dict[str, tuple[str, float]] = {}
    for case, factor in value.items():
        try:
            if case_key(str(case)) in factors:
                raise ValueError("given twice, since letter case does not count; rename one")
            factors[case_key(str(case))] = (str(case), quantity(factor, units.NUMBER))
        except ValueError as error:
            raise Fault(str(case), str(error), factor) from None
    return tuple(factors.values())


class Combination(Table):
    name: Text = Field(description="a name for the combination")
    factors: Annotated[
        tuple[tuple[str, float], ...],
        BeforeValidator(_factors),
        PlainSerializer(dict),
        WithJsonSchema({"type": "object", "additionalProperties": {"type": "number"}}),
    ] = Field(description="the load factors, such as { D = 1.2, L = 1.6 }")
    service: Switch = False
    deflection: Positive | None = Field(None, description="the span over the deflection allowed")
    drift: Positive | None = Field(None, description="the height over the drift allowed")

    @model_validator(mode="after")
    def _limits(self) -> Self:
        for key in ("deflection", "drift"):
            if (limit := getattr(self, key)) is None:
                continue
            if not self.service:
                raise Fault(key, "only a service combination has this; add service = true", limit)
            if not _LOOSEST <= limit <= _STRICTEST:
                remedy = (
                    f"this is length over movement; give {_LOOSEST} to {_STRICTEST:,}, such as 360"
                )
                raise Fault(key, remedy, limit)
        if self.service and not (self.deflection or self.drift):
            raise Fault("deflection", "missing; add deflection or drift, such as deflection = 360")
        return self

    def factor(self, case: str | None) -> float:
        factors = {case_key(name): factor for name, factor in self.factors}
        return factors.get(case_key(case or ""), 0.0)
