"""Writing a file whole or not at all."""

import os
import uuid
from collections.abc import Iterable
from pathlib import Path

from bracing.errors import InputError


def destination(path: str | os.PathLike[str], *suffixes: str, listed: bool = False) -> Path:
    """The path, if it can be written. The suffix keeps a slip from overwriting the model."""
    target = Path(path)
    if target.suffix.lower() not in suffixes:
        known = f"one of {', '.join(suffixes)}" if listed else suffixes[0]
        raise InputError(f"{path}: give a file name that ends in {known}.")
    if os.path.isdir(target) or not os.path.isdir(target.parent):  # noqa: PTH112 (never raises)
        raise InputError(f"{path}: cannot be written; give a file in a folder that exists.")
    return target


def write_whole(target: Path, content: bytes | Iterable[bytes]) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        try:
            with draft.open("wb") as file:
                file.writelines([content] if isinstance(content, bytes) else content)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        remedy = "close it if it is open, or choose another place"
        raise InputError(f"{target}: cannot be written ({error.strerror}); {remedy}.") from None
