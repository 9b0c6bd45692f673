"""The values that a study gives one key: lists, ranges, and Python's own."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from bracing.errors import InputError
from bracing.model.overrides import value_of
from bracing.model.tables import refusal

MOST_CASES = 1_000_000
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?"
_AMOUNT = re.compile(rf"\s*({NUMBER})\s*([^\d\s.].*?)?\s*")
_FORMS = "write a list such as 2,4,8, or first:last:step such as 2:10:0.5"


def varied(options: Iterable[str]) -> dict[str, str]:
    """Split each KEY=VALUES."""
    texts: dict[str, str] = {}
    for option in options:
        key, equals, text = (part.strip() for part in option.partition("="))
        if not (key and equals):
            raise InputError(f"--vary {option}: write KEY=VALUES, as in brace.1.stiffness=2,4,8.")
        if key in texts:
            raise refusal(key, text, "this key is varied twice; list all its values in one --vary")
        texts[key] = text
    return texts


def values(key: str, given: Any) -> list[Any]:
    choices: list[Any] = []
    if isinstance(given, str):
        items = (value for item in _items(given) for value in _expanded(key, item))
    elif isinstance(given, Iterable) and not isinstance(given, Mapping):
        items = (plain(value) for value in given)
    else:
        raise refusal(key, given, "give a list of values")
    for value in items:
        choices.append(value)
        if len(choices) > MOST_CASES:
            raise InputError(f"{key}: over the limit of {MOST_CASES:,} cases; give fewer values.")
    if not choices:
        raise refusal(key, given, f"there are no values; {_FORMS}")
    return choices


def unit_on_last_only(choices: list[Any]) -> bool:
    """As in 10,15,20 ft, which reads as if all were feet."""
    *first, last = choices
    bare = any(first) and all(isinstance(value, int | float) for value in first)
    return bare and isinstance(last, str) and bool(_AMOUNT.fullmatch(last))


def typed(text: str) -> Any:
    """A number if it is one, and else as `--set` reads it."""
    if re.fullmatch(NUMBER, text := text.strip()) and math.isfinite(float(text)):
        return int(text) if re.fullmatch(r"[-+]?\d{1,18}", text) else float(text)
    return plain(value_of(text))


def plain(value: Any) -> Any:
    """In the types of JSON, which the workers and the journal take."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range) or getattr(value, "ndim", False):
        return [plain(item) for item in value]
    if hasattr(value, "magnitude"):  # a Pint quantity
        return f"{value.magnitude} {value.units:D}"
    return str(value)


def _items(text: str) -> Iterator[str]:
    """Split at the commas outside brackets and quotes. A mark after a digit is feet or inches."""
    start = 0
    depth = 0
    quote = ""
    for index, letter in enumerate(text):
        if quote:
            quote = "" if letter == quote and text[index - 1] != "\\" else quote
        elif letter in "\"'" and text[start:index].rstrip()[-1:] in ("", "[", ",", "="):
            quote = letter
        elif letter == "," and not depth:
            yield text[start:index]
            start = index + 1
        elif letter in "[{":
            depth += 1
        elif letter in "]}":
            depth -= 1
    yield text[start:]


def _expanded(key: str, item: str) -> Iterator[Any]:
    if ":" not in item or not re.match(r"\s*[-+.:\d]", item):
        if item.strip():
            yield typed(item)
        return
    parts = [part for text in item.split(":") if (part := _AMOUNT.fullmatch(text))]
    if len(parts) != 3 or item.count(":") != 2:
        raise refusal(key, item, _FORMS)
    if len(units := {part[2] for part in parts} - {None}) > 1:
        raise refusal(key, item, "give the first value, the last and the step in one unit")
    first, last, step = (Decimal(part[1]) for part in parts)  # so that 0.1 + 0.2 is 0.3
    if not step or (last - first) / step < 0:
        raise refusal(key, item, f"this range is empty, or never ends; {_FORMS}")
    if (steps := (last - first) / step) >= MOST_CASES:
        remedy = f"this makes {steps + 1:.3g} cases and the limit is {MOST_CASES:,}; widen the step"
        raise refusal(key, item, remedy)
    for count in range(math.floor(steps + Decimal("1e-9")) + 1):
        amount = typed(f"{first + count * step:f}")
        yield f"{amount} {min(units)}" if units else amount
