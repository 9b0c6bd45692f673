"""Making a refusal quote what was typed.

A model holds numbers in its own units, so the code that refuses one knows 1140 where the file says
"95 ft". What was typed is kept beside each model, and `quoting` puts it back into the message.
"""

import math
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from numbers import Real
from typing import Any

from bracing.errors import InputError
from bracing.model.tables import ABSENT, Table, entry, folded, worded
from bracing.model.units import UnitSystem, system_named
from bracing.model.values import is_list, listed, readings

_typed: dict[int, Mapping[str, Any]] = {}  # by id, so that models compare, hash and pickle alone


def remember(model: Table, typed: Mapping[str, Any]) -> None:
    """Keep the keys that a model was made from, for as long as it lives."""
    _typed[id(model)] = typed
    weakref.finalize(model, _typed.pop, id(model), None)


def typed_keys(model: Table) -> Mapping[str, Any]:
    """Empty for a model that was unpickled, or put together by the program."""
    return _typed.get(id(model), {})


@contextmanager
def quoting(model: Table) -> Iterator[None]:
    """A `refusal` raised inside leaves with the value as it was typed, and keeps its class."""
    try:
        yield
    except InputError as error:
        quote(error, typed_keys(model))
        raise


def quote(error: InputError, keys: Mapping[str, Any]) -> InputError:
    """The same error, reworded if `keys` hold what its value was read from."""
    if error.key is None or error.value is ABSENT:
        return error
    key, typed = _look_up(keys, error.key)
    if key == error.key:
        typed = _source(error.value, typed, system_named(entry(keys, "units")))
    elif not _is_expanded_name(error.value, typed):
        return error
    if typed is not ABSENT:
        error.args = (worded(key, typed, error.remedy),)
    return error


def _look_up(keys: Mapping[str, Any], key: str) -> tuple[str, Any]:
    """As much of the dotted key as was typed, and the value there."""
    parts = key.split(".")
    typed: Any = keys
    for depth, part in enumerate(parts):
        inner = _inside(typed, part)
        if inner is ABSENT:
            return ".".join(parts[:depth]), typed
        typed = inner
    return key, typed


def _inside(typed: Any, part: str) -> Any:
    if isinstance(typed, Mapping):
        inner = typed.get(part, entry(typed, part))
        if inner is not ABSENT:
            return inner
    entries = listed(typed)  # a single table stands for a list of one
    if part.isdecimal() and 1 <= int(part) <= len(entries):
        return entries[int(part) - 1]
    return ABSENT


def _is_expanded_name(value: Any, typed: Any) -> bool:
    """A name such as "HSS6x6x3" is read by way of a table of text, whose keys nobody typed."""
    return isinstance(typed, str) and all(isinstance(item, str) for item in listed(value))


def _source(value: Any, typed: Any, system: UnitSystem) -> Any:
    """The part of `typed` that gave the value, or ABSENT.

    The value is checked and not presumed, since it may be derived or changed in a copy.
    """
    values = listed(value)
    if isinstance(typed, Mapping):
        is_range = entry(typed, "every") is not ABSENT
        if is_range and all(isinstance(item, Real) for item in values):
            return typed
        return ABSENT
    for item in listed(typed):
        if any(_reads_as(item, one, system) for one in values):
            if not is_list(value):
                return item
            return listed(typed) if is_list(typed) else typed
    return ABSENT


def _reads_as(typed: Any, value: Any, system: UnitSystem) -> bool:
    if isinstance(value, bool):
        return isinstance(typed, str)  # such as "yes"
    if isinstance(value, str):
        # A height may be typed as "top flange".
        spellings = (folded(value), folded(f"{value} flange"))
        return isinstance(typed, str) and folded(typed) in spellings
    if isinstance(value, float):
        return any(math.isclose(number, value) for number in readings(typed, system))
    return False
