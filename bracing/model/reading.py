"""Reading a model file, as people really save it."""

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
from bracing.model.tables import entry, folded, refusal, shown
from bracing.model.text_files import text_of

_written: dict[int, dict[str, Any]] = {}  # by id, so that models stay equal and pickle as before


def load(
    path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None
) -> Model | Chevron | Frame:
    """Read a model file. `overrides` maps keys such as "brace.1.stiffness" to new values."""
    return parse(text_of(path, 1, "a model file"), str(path), overrides, Path(path).parent)


def as_written(model: Document) -> dict[str, Any]:
    """Its file's keys if it has one: those keep a range's `every`, which a study may vary."""
    return _written.get(id(model)) or model.model_dump(by_alias=True, exclude_unset=True)


def parse(
    text: str, source: str, overrides: Mapping[str, Any] | None = None, folder: Path = Path()
) -> Model | Chevron | Frame:
    """A file that the text names is looked for in `folder`."""
    text = re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    # A model pasted from a web page may bring its code fence along.
    text = re.sub(r"\A\s*```\w*$|^```\s*\Z", "", text, flags=re.M)
    try:
        data = tomllib.loads(re.sub("[\u00a0\u202f]", " ", text))
    except (ValueError, RecursionError) as error:
        raise InputError(_syntax_fault(text, source, error)) from None
    _find_record(data, folder)
    if not isinstance(overrides, Mapping | None):
        raise refusal("overrides", overrides, 'give a dict, such as {"brace.1.stiffness": 10}')
    for key, value in (overrides or {}).items():
        override(data, key, value)
    model = Model(**data)
    _written[id(model)] = data
    weakref.finalize(model, _written.pop, id(model), None)
    return model


def _find_record(data: dict[str, Any], folder: Path) -> None:
    if isinstance(table := entry(data, "ground_motion"), dict) and folder != Path():
        for key, value in table.items():
            if folded(key) == "file" and isinstance(value, str) and value.strip():
                table[key] = str(folder / value.strip())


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
