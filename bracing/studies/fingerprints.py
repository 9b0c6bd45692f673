"""Telling whether two runs are of the same thing."""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

import bracing
import fem
import meshing


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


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
