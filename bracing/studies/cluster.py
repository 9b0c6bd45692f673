"""A Dask cluster: someone else's by its address, or our own on this machine's loopback."""

import logging
import os
import subprocess
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from distributed import Client, LocalCluster

from bracing.errors import AnalysisError
from bracing.model.tables import refusal

LOOPBACK = "127.0.0.1"
_CONNECT_SECONDS, _RESTARTS = 4, 20
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")


class Cluster:
    """With a `size`, it keeps that many workers running on this machine.

    They are plain processes. Dask's own would import the user's script again, and so fail unless
    it has a `__main__` guard.
    """

    def __init__(self, client: Any, size: int = 0) -> None:
        self.client, self.size, self.restarts = client, size, 0
        self._processes = [self._started() for _ in range(size)]

    def workers(self) -> int:
        """How many have joined. Those of ours that died are replaced."""
        for index, process in enumerate(self._processes):
            if process.poll() is not None:
                if (restarts := self.restarts + 1) > _RESTARTS * self.size:
                    raise AnalysisError(
                        f"The workers keep stopping, with status {process.returncode}. Finished "
                        "cases are saved; run the same command with --workers 1."
                    )
                _stop(process)
                self._processes[index], self.restarts = self._started(), restarts
        return len(self.client.nthreads())

    def close(self) -> None:
        for process in self._processes:
            _stop(process)

    def _started(self) -> "subprocess.Popen[bytes]":
        paths = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "bracing.studies.worker", self.client.scheduler.address],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | dict.fromkeys(_ONE_THREAD, "1") | paths,
        )


@contextmanager
def local(size: int) -> Iterator[Cluster]:
    options: dict[str, Any] = {"n_workers": 0, "host": LOOPBACK, "protocol": "tcp://"}
    # Even without its dashboard, a scheduler serves HTTP, by default on every interface.
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}
    with ExitStack() as stack:
        stack.enter_context(_quiet())
        scheduler = stack.enter_context(LocalCluster(silence_logs=False, **options))
        cluster = Cluster(stack.enter_context(Client(scheduler, set_as_default=False)), size)
        stack.callback(cluster.close)
        yield cluster


@contextmanager
def remote(address: str) -> Iterator[Cluster]:
    with _quiet():
        try:
            if not isinstance(address, str) or not address.strip():  # Dask would start its own
                raise ValueError("no address")
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            cause = f"no scheduler answers there ({str(error).rstrip('.')[:200]})"
            remedy = "give the address that dask scheduler prints, such as tcp://127.0.0.1:8786"
            raise refusal("scheduler", address, f"{cause}; {remedy}") from None
        with client:
            yield Cluster(client)


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for each event that the study already handles."""
    loggers = [logging.getLogger(name) for name in ("distributed", "tornado.application")]
    loggers += [logging.getLogger(f"distributed.{name}") for name in ("client", "scheduler")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="distributed")
            yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _stop(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.communicate()
