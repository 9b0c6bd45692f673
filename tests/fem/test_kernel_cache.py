"""Where compiled kernels are kept."""

import subprocess
import sys
from pathlib import Path

import pytest

from fem import kernel_cache


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The cache folder of a kernel that calls one in another file, which has this text."""
    (tmp_path / "fem").mkdir()
    (tmp_path / "fem" / "outer.py").write_text("from fem import inner\n")
    monkeypatch.setattr(kernel_cache, "_ROOT", tmp_path)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))

    def found(inner):
        (tmp_path / "fem" / "inner.py").write_text(inner)
        kernel_cache._source.cache_clear()
        return Path(kernel_cache.cache_folder.__wrapped__("fem.outer"))

    yield found
    kernel_cache._source.cache_clear()


def test_a_change_to_a_called_kernel_gives_another_folder(folder):
    assert folder("x = 1") == folder("x = 1") != folder("x = 2")


def test_an_install_that_cannot_be_written_uses_the_users_cache(folder, tmp_path):
    (tmp_path / "fem" / "__pycache__").write_text("a file in the folder's place")
    assert folder("x = 1").parent == tmp_path / "home" / "steel-bracing"


@pytest.mark.parametrize("module", ["fem.shell.element", "fem.beam.kernels.elements"])
def test_every_module_that_python_loads_for_a_kernel_names_its_folder(module):
    script = f"import sys, {module}; print(*(m for m in sys.modules if m.startswith('fem.')))"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    files = {name for name in loaded if kernel_cache._source(name)}
    assert files <= kernel_cache._with_imports(module, set())
