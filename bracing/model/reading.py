"""Reading a model file, as people really save it."""

import codecs
import os
import re
import tomllib
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bracing.errors import InputError
from bracing.model.chevron import Chevron
from bracing.model.frame import Frame
from bracing.model.overrides import override
from bracing.model.schema import Document, Model
from bracing.model.tables import refusal, shown

_written: dict[int, dict[str, Any]] = {}  # by id, so that models stay equal and pickle as before
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def load(
    path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None
) -> Model | Chevron | Frame:
    """Read a model file. `overrides` maps keys such as "brace.1.stiffness" to new values."""
    return parse(text_of(path, 1, "a model file"), str(path), overrides)


def as_written(model: Document) -> dict[str, Any]:
    """Its file's keys if it has one: those keep a range's `every`, which a study may vary."""
    return _written.get(id(model)) or model.model_dump(by_alias=True, exclude_unset=True)


def text_of(path: str | os.PathLike[str], megabytes: int, kind: str) -> str:
    try:
        with Path(path).open("rb") as file:
            raw = file.read(megabytes * 10**6 + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f'{path}: cannot be read ({reason}); check the path, or see "bracing example".'
        ) from None
    if len(raw) > megabytes * 10**6:
        raise InputError(f"{path}: larger than the limit of {megabytes} MB; is it {kind}?")
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: an office document; save {kind} as plain text, a sheet as CSV.")
    return _decoded(raw, str(path))


def parse(
    text: str, source: str, overrides: Mapping[str, Any] | None = None
) -> Model | Chevron | Frame:
    text = re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    # A model pasted from a web page may bring its code fence along.
    text = re.sub(r"\A\s*```\w*$|^```\s*\Z", "", text, flags=re.M)
    try:
        data = tomllib.loads(re.sub("[\u00a0\u202f]", " ", text))
    except (ValueError, RecursionError) as error:
        raise InputError(_syntax_fault(text, source, error)) from None
    if not isinstance(overrides, Mapping | None):
        raise refusal("overrides", overrides, 'give a dict, such as {"brace.1.stiffness": 10}')
    for key, value in (overrides or {}).items():
        override(data, key, value)
    model = Model(**data)
    _written[id(model)] = data
    weakref.finalize(model, _written.pop, id(model), None)
    return model


def _decoded(raw: bytes, source: str) -> str:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if encoding is None and b"\0" in raw[:4]:  # UTF-16 without its mark
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    # Older Windows editors use their code page; a wrong guess can alter only names and titles.
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            return raw.decode(attempt)
        except UnicodeDecodeError:
            continue
    raise InputError(f"{source}: not text in a known encoding; save it as UTF-8.")


def _syntax_fault(text: str, source: str, error: Exception) -> str:
    place = re.search(r"at line (\d+)", str(error))
    lines = text.split("\n")
    line = lines[int(place[1]) - 1] if place else text.rstrip().split("\n")[-1]
    if re.search("[“”‘’]", line):
        remedy = 'use straight quotes (") around text'
    elif not line.isascii() and "\\" in line:
        remedy = "save the file as UTF-8, and write a backslash twice"
    elif re.search(r'\d""', line):
        remedy = 'write an inch mark inside quotes as \\", or use "in"'
    elif "overwrite" in str(error) or "twice" in str(error):
        remedy = "give each key once in its table, and start each list entry with [[name]]"
    else:
        remedy = 'write key = value, with a decimal point, and text or units in quotes: "70 ft"'
    return f"{source}: not valid TOML: {str(error)[:200]}, in {shown(line.strip())}; {remedy}."
