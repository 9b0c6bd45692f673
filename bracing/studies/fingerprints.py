"""Telling whether two runs are of the same thing."""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

import bracing
import fem
import meshing
from bracing.model.tables import Table
from bracing.studies import release_1


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def model_digest(model: Any) -> str:
    """The same in every version: a key added since release 1 counts only if it is not default."""
    kept = _without_new_defaults(model, model.model_dump(mode="json"), model.kind, "")
    if motion := getattr(model, "ground_motion", None):  # its file may have changed
        kept["record"] = motion.record
    return digest(kept)


def _without_new_defaults(value: Any, dumped: Any, kind: str, path: str) -> Any:
    """`dumped` is `value` in JSON's types, and `path` is its dotted key without entry numbers."""
    if isinstance(value, tuple) and isinstance(dumped, list):
        pairs = zip(value, dumped, strict=True)
        return [_without_new_defaults(item, plain, kind, path) for item, plain in pairs]
    if not isinstance(value, Table):
        return dumped
    kept = dict.fromkeys(release_1.fields(kind, path, dumped))
    for name, field in type(value).model_fields.items():
        inner = getattr(value, name)
        if name == "listed":  # it only marks a section whose sizes came from a name
            continue
        if name in kept or inner != field.get_default(call_default_factory=True):
            inner_path = f"{path}.{name}" if path else name
            kept[name] = _without_new_defaults(inner, dumped[name], kind, inner_path)
    return kept


@cache
def program() -> str:
    """Of the code and the shapes, since a checkout changes without changing its version."""
    found = hashlib.sha256(bracing.__version__.encode())
    for package in (bracing, fem, meshing):
        root = Path(package.__path__[0])
        files = [path for path in root.rglob("*") if path.suffix in (".py", ".csv")]
        for path in sorted(files, key=Path.as_posix):
            found.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return found.hexdigest()
