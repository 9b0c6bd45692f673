"""Reading a text file in any encoding that an editor may have saved it in."""

import codecs
import os
from pathlib import Path

from bracing.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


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
