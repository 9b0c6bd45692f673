"""How many threads the kernels may take. Setting it does not load Numba."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

allowed = ContextVar("allowed", default=8)  # memory feeds no more


@contextmanager
def at_most(count: int) -> Iterator[None]:
    token = allowed.set(min(count, allowed.get()))
    try:
        yield
    finally:
        allowed.reset(token)
