"""The terminal's streams."""

import io
import sys


def use_utf8() -> None:
    """A redirected stream on Windows would otherwise fail on φ or on a user's own text."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def printable(message: str) -> str:
    """A key or a path is the user's text, and must not act on the terminal."""
    return "".join(c if c.isprintable() else " " for c in message)
