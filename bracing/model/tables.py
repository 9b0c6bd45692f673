"""The base of every table in the file: forgiving on spelling, strict on meaning."""

import difflib
import json
import re
import unicodedata
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from bracing.errors import InputError, UnknownKey

ABSENT: Any = object()


class Fault(ValueError):
    """A remedy for one key of the table being read."""

    kind: type[InputError] = InputError

    def __init__(self, key: str, remedy: str, value: Any = ABSENT) -> None:
        super().__init__(remedy)
        self.key = key
        self.value = value


class UnknownKeyFault(Fault):
    kind = UnknownKey

    def __init__(self, key: Any, known: Iterable[str], value: Any) -> None:
        super().__init__(str(key), f"unknown key; {suggestion(key, known)}", value)


def folded(word: Any) -> str:
    """A key or keyword without its letter case and separators."""
    return re.sub(r"[\s_\-–‑]", "", unicodedata.normalize("NFKC", str(word))).casefold()


def suggestion(word: Any, known: Iterable[str]) -> str:
    by_fold = {folded(name): name for name in known}
    close = difflib.get_close_matches(folded(word)[:60], by_fold, n=1)
    listing = "use one of " + ", ".join(by_fold.values())
    return f'did you mean "{by_fold[close[0]]}"? Otherwise {listing}' if close else listing


def keyword(value: Any, known: Iterable[str]) -> str:
    """The known spelling of `value`."""
    known = tuple(known)
    for name in known:
        if folded(name) == folded(value):
            return name
    raise ValueError(f"not known; {suggestion(value, known)}")


def entry(data: Mapping[Any, Any], key: str) -> Any:
    """The value under any spelling of `key`, or ABSENT."""
    return next((value for name, value in data.items() if folded(name) == folded(key)), ABSENT)


def refusal(key: str, value: Any, remedy: str, kind: type[InputError] = InputError) -> InputError:
    """The error for one key. Give the model's own value: `quoting` finds the typed one."""
    error = kind(worded(key, value, remedy))
    error.key = key
    error.value = value
    error.remedy = remedy
    return error


def worded(key: str, value: Any, remedy: str) -> str:
    stated = key if value is ABSENT else f"{key} = {shown(value)}"
    ending = "" if remedy.endswith("?") else "."
    return f"{stated}: {remedy}{ending}"


def shown(value: Any) -> str:
    """A value much as the file has it, cut short."""
    if isinstance(value, float):
        return f"{value:.10g}"
    try:
        text = json.dumps(value, ensure_ascii=False, default=_for_json)
    except (TypeError, ValueError, RecursionError):
        text = f"({type(value).__name__})"
    return text if len(text) <= 90 else text[:87] + "..."


def _for_json(value: Any) -> int | float | str:
    """NumPy's numbers stay numbers, and the rest, such as a Pint quantity, becomes text."""
    if isinstance(value, Integral):
        return int(value)
    return float(value) if isinstance(value, Real) else str(value)


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, BaseModel):
            return data
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        if not isinstance(data, Mapping):
            raise ValueError(f"give a table with keys from {', '.join(keys)}")
        spelling = {folded(key): key for key in keys}
        clean = {}
        for key, value in data.items():
            if folded(key) not in spelling:
                raise UnknownKeyFault(key, keys, value)
            if spelling[folded(key)] in clean:
                raise Fault(str(key), "given twice in different spellings; remove one", value)
            if value is not None:
                clean[spelling[folded(key)]] = value
        for key, field in zip(keys, cls.model_fields.values(), strict=True):
            if field.is_required() and key not in clean:
                raise Fault(key, f"missing; add {field.description}")
        return clean


def explained(error: ValidationError) -> InputError:
    """The first fault, with its key in the form that `--set` takes."""
    first = error.errors()[0]
    path = [str(part + 1) if isinstance(part, int) else part for part in first["loc"]]
    cause = first.get("ctx", {}).get("error")
    value = first["input"]
    kind = InputError
    if isinstance(cause, Fault):
        kind = cause.kind
        path = [*path, cause.key]
        value = cause.value
    remedy = str(cause) if cause else first["msg"].replace("Input should be", "give")
    return refusal(".".join(path) or "model", value, remedy, kind)
