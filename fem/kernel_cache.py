"""Where compiled kernels are kept.

Numba notices a change only in a kernel's own file, and not in one that it calls. So the folder is
named for the text of every file of this package that the kernel's module imports.
"""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parent.parent
_IMPORT = re.compile(r"^from (fem[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def cache_folder(module: str) -> str:
    """The first that can be written; empty if there is none."""
    digest = hashlib.sha256()
    for name in sorted(_with_imports(module, set())):
        digest.update(_source(name))
    for base in _bases():
        folder = base / digest.hexdigest()[:16]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return str(folder)
    return ""


def _bases() -> Iterator[Path]:
    if given := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(given)
    yield _ROOT / "fem" / "__pycache__" / "kernels"
    own = {"win32": "~/AppData/Local", "darwin": "~/Library/Caches"}.get(sys.platform, "~/.cache")
    with suppress(RuntimeError):  # there may be no home
        yield Path(os.environ.get("XDG_CACHE_HOME") or own).expanduser() / "steel-bracing"


def _with_imports(module: str, found: set[str]) -> set[str]:
    if module not in found and _source(module):
        found.add(module)
        for package, names in _IMPORT.findall(_source(module).decode()):
            for name in (package, *(f"{package}.{word}" for word in re.findall(r"\w+", names))):
                _with_imports(name, found)
    return found


@cache
def _source(module: str) -> bytes:
    """Empty for a name that is no module of its own."""
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_bytes() if path.is_file() else b""
