"""The kinds of value that a key can take. Quantities come out in the model's units."""

import math
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from contextvars import ContextVar
from numbers import Integral, Real
from typing import Annotated, Any, Literal, TypeAlias, get_args

from pydantic import BeforeValidator, Field, WithJsonSchema

from bracing.model import units
from bracing.model.tables import Table, folded, keyword, suggestion
from bracing.model.units import Dimension, UnitSystem

MOST_POSITIONS = 500
HEIGHTS = ("top", "bottom", "top-face", "bottom-face", "shear-center", "centroid")
Sign: TypeAlias = Literal["any", "positive", "not negative"]
# From a stress to a warping constant, which spans every key's dimension.
_DIMENSIONS = [Dimension(force, length) for force in (0, 1) for length in range(-2, 7)]

reading_in: ContextVar[UnitSystem] = ContextVar("reading_in")


def quantity(value: Any, dimension: Dimension, sign: Sign = "any") -> float:
    if hasattr(value, "magnitude") and hasattr(value, "units"):  # a Pint quantity
        value = f"{value.magnitude} {value.units:D}"
    if isinstance(value, str):
        value = reading_in.get().read(value, dimension)
    elif isinstance(value, bool) or not isinstance(value, Real):
        if dimension == units.NUMBER:
            raise ValueError("give one number")
        raise ValueError("give one number, or text with its unit")
    value = int(value) if isinstance(value, Integral) else float(value)
    if not (value == 0 or 1e-100 < abs(value) < 1e100):
        raise ValueError("give a finite number of a sensible size")
    if sign == "positive" and value <= 0:
        raise ValueError("give a value above zero")
    if sign == "not negative" and value < 0:
        raise ValueError("give zero or more")
    return float(value)


def stiffness(value: Any, dimension: Dimension) -> float | str:
    if isinstance(value, str) and value.strip().casefold() == "rigid":
        return "rigid"
    try:
        return quantity(value, dimension, "not negative")
    except ValueError as error:
        raise ValueError(f'{error}, or write "rigid"') from None


def readings(value: Any, system: UnitSystem) -> list[float]:
    """Every number that a typed value could become, whichever key it is under."""
    numbers = []
    token = reading_in.set(system)
    try:
        for dimension in _DIMENSIONS:
            with suppress(ValueError):
                numbers.append(quantity(value, dimension))
        with suppress(ValueError):
            numbers.append(_degrees(value))
    finally:
        reading_in.reset(token)
    return numbers


def is_list(value: Any) -> bool:
    """An array counts, with or without Pint's units."""
    return isinstance(value, list | tuple | range) or bool(getattr(value, "ndim", 0))


def listed(value: Any) -> list[Any]:
    """A list as it is, and anything else as a list of one."""
    return list(value) if is_list(value) else [value]


def measured(dimension: Dimension, sign: Sign = "any") -> BeforeValidator:
    return BeforeValidator(lambda value: quantity(value, dimension, sign))


def one_of(words: Any) -> BeforeValidator:
    """Accepts the words of a Literal in any letter case."""
    return BeforeValidator(lambda value: keyword(value, get_args(words)))


def whole(least: int, most: int) -> BeforeValidator:
    def check(value: Any) -> int:
        if isinstance(value, str) and value.strip().isdecimal() and len(value) < 20:
            value = int(value)
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if isinstance(value, bool) or not isinstance(value, Integral):
            raise ValueError(f"give a whole number from {least} to {most}")
        if not least <= int(value) <= most:
            raise ValueError(f"give a whole number from {least} to {most}")
        return int(value)

    return BeforeValidator(check)


def entries(most: int) -> BeforeValidator:
    def check(value: Any) -> list[Any]:
        if len(items := listed(value)) > most:
            raise ValueError(f"there are {len(items)} entries; give at most {most}")
        return items

    return BeforeValidator(check)


QUANTITY_SCHEMA = {"type": ["number", "string"]}
WRITTEN = WithJsonSchema(QUANTITY_SCHEMA)

Distance = Annotated[float, measured(units.LENGTH), WRITTEN]
Size = Annotated[float, measured(units.LENGTH, "positive"), WRITTEN]
Force = Annotated[float, measured(units.FORCE), WRITTEN]
Magnitude = Annotated[float, measured(units.FORCE, "not negative"), WRITTEN]
Moment = Annotated[float, measured(units.MOMENT), WRITTEN]
Stress = Annotated[float, measured(units.STRESS, "positive"), WRITTEN]
Area = Annotated[float, measured(units.AREA, "positive"), WRITTEN]
Inertia = Annotated[float, measured(units.INERTIA, "positive"), WRITTEN]
Torsion = Annotated[float, measured(units.INERTIA, "not negative"), WRITTEN]
Warping = Annotated[float, measured(units.WARPING, "not negative"), WRITTEN]
Ratio = Annotated[float, measured(units.NUMBER, "not negative")]
Positive = Annotated[float, measured(units.NUMBER, "positive")]
Stiffness = Annotated[float | Literal["rigid"], WRITTEN]


def _text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError("give text in quotes")
    # Control characters would act on a terminal instead of showing.
    text = "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in str(value))
    if len(text) > 500:
        raise ValueError("give at most 500 characters")
    return unicodedata.normalize("NFC", text).strip()


def _degrees(value: Any) -> float:
    """A bare number is in degrees; text may name its unit."""
    text = str(value).replace("°", " deg")
    if any(letter.isalpha() for letter in text) and not isinstance(value, bool | int | float):
        return round(math.degrees(quantity(text, units.NUMBER)), 9)
    return quantity(value, units.NUMBER)


def _switch(value: Any) -> bool:
    words = {"true": True, "false": False, "yes": True, "no": False}
    if str(value).strip().casefold() not in words:
        raise ValueError("write true or false")
    return words[str(value).strip().casefold()]


def _height(value: Any) -> str | float:
    if isinstance(value, str) and not any(character.isnumeric() for character in value):
        try:
            return keyword(folded(value).removesuffix("flange"), HEIGHTS)
        except ValueError:
            remedy = f"{suggestion(value, HEIGHTS)}, or a distance above the shear center"
            raise ValueError(f"not known; {remedy}") from None
    return quantity(value, units.LENGTH)


def _plate(value: Any) -> tuple[float, float]:
    if len(sizes := listed(value)) != 2:
        raise ValueError("give two sizes, [width, thickness]")
    width, thickness = (quantity(size, units.LENGTH, "positive") for size in sizes)
    if thickness >= width:
        raise ValueError("the thickness is not the smaller size; write [width, thickness]")
    return width, thickness


def _intensities(value: Any) -> tuple[float, float]:
    if len(ends := listed(value)) not in (1, 2):
        raise ValueError("give one value, or [start, end]")
    return quantity(ends[0], units.PER_LENGTH), quantity(ends[-1], units.PER_LENGTH)


def _bearing(value: Any) -> float | str:
    if isinstance(value, str) and value.strip().casefold() == "web":
        return "web"
    try:
        return quantity(value, units.LENGTH, "not negative")
    except ValueError as error:
        raise ValueError(f'{error}; give its length along the flange, or "web"') from None


class _Range(Table):
    from_: Distance = Field(alias="from", description="the first position")
    to: Distance = Field(description="the last position")
    every: Size = Field(description="the spacing")

    def positions(self) -> list[float]:
        steps = (self.to - self.from_) / self.every
        if steps < 0:
            raise ValueError('"to" lies before "from"; exchange them')
        if steps >= MOST_POSITIONS:
            raise ValueError(
                f"this makes {steps + 1:.3g} positions and the limit is {MOST_POSITIONS}; "
                "widen the spacing, or use a continuous brace or a uniform load"
            )
        # A rounded spacing, such as 6.667 for a third of 20, still reaches the end.
        if round(steps) and abs(steps - round(steps)) < 0.01:
            return [
                self.from_ + i * (self.to - self.from_) / round(steps)
                for i in range(round(steps) + 1)
            ]
        return [self.from_ + i * self.every for i in range(math.floor(steps) + 1)]


def _positions(value: Any) -> tuple[float, ...]:
    items = (
        _Range.model_validate(value).positions() if isinstance(value, Mapping) else listed(value)
    )
    if not 1 <= len(items) <= MOST_POSITIONS:
        raise ValueError(f"give from 1 to {MOST_POSITIONS} positions")
    return tuple(sorted(quantity(item, units.LENGTH) for item in items))


_LIST_SCHEMA = {"type": "array", "items": QUANTITY_SCHEMA}
_RANGE_SCHEMA = {
    "type": "object",
    "properties": dict.fromkeys(("from", "to", "every"), QUANTITY_SCHEMA),
    "required": ["from", "to", "every"],
    "additionalProperties": False,
}

Text = Annotated[str, BeforeValidator(_text)]
Degrees = Annotated[float, BeforeValidator(_degrees), WRITTEN]
Switch = Annotated[bool, BeforeValidator(_switch)]
Height = Annotated[
    str | float,
    BeforeValidator(_height),
    WithJsonSchema({**QUANTITY_SCHEMA, "examples": list(HEIGHTS)}),
]
Bearing = Annotated[
    Literal["web"] | float,
    BeforeValidator(_bearing),
    WithJsonSchema({**QUANTITY_SCHEMA, "examples": ["6 in", "web"]}),
]
Plate = Annotated[tuple[float, float], BeforeValidator(_plate), WithJsonSchema(_LIST_SCHEMA)]
Intensities = Annotated[
    tuple[float, float],
    BeforeValidator(_intensities),
    WithJsonSchema({"anyOf": [QUANTITY_SCHEMA, _LIST_SCHEMA]}),
]
Positions = Annotated[
    tuple[float, ...],
    BeforeValidator(_positions),
    WithJsonSchema({"anyOf": [QUANTITY_SCHEMA, _LIST_SCHEMA, _RANGE_SCHEMA]}),
]
