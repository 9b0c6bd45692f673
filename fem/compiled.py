"""Compiled kernels: how they are built, and run on threads."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from fem import cores
from fem.kernel_cache import cache_folder

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first use. A kernel cannot allocate: threads would fight over reference counts."""
    options = {"nogil": True, "error_model": "numpy", "_nrt": False}
    options["fastmath"] = {"contract", "reassoc", "arcp", "nsz"}  # NaN must still spread
    folder = cache_folder(function.__module__)
    given = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or given
    try:
        return cast(_Function, numba.njit(cache=bool(folder), **options)(function))
    finally:
        numba.config.CACHE_DIR = given


@contextmanager
def announcing(progress: Callable[[str], None]) -> Iterator[None]:
    """Say which kernel is being compiled. One that is read from the cache says nothing."""

    class Listener(event.Listener):  # type: ignore[misc]
        count = 0

        def on_start(self, happening: Any) -> None:
            function = happening.data["dispatcher"].py_func
            if function.__module__.startswith("fem."):
                self.count += 1
                progress(f"compiling, on the first run only: kernel {self.count}")

        def on_end(self, happening: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def threads() -> int:
    """NUMBA_NUM_THREADS, which is by default the cores at hand, or fewer if so allowed."""
    return int(min(numba.config.NUMBA_NUM_THREADS, cores.allowed.get()))


def side_by_side(function: Callable[..., None], tasks: Sequence[tuple[Any, ...]]) -> None:
    """Call the function with each task's arguments, and wait for all."""
    others = [_pool(os.getpid()).submit(function, *task) for task in tasks[1:]]
    try:
        function(*tasks[0])
    finally:
        for other in others:
            other.result()


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, since a forked child inherits no threads."""
    return ThreadPoolExecutor(max(threads() - 1, 1))


@kernel
def clear(values: Any) -> None:
    for index in range(len(values)):
        values[index] = 0.0
