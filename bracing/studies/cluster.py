"""A Dask cluster: someone else's by its address, or our own on this machine's loopback."""

import asyncio
import logging
import os
import subprocess
import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import Any, NamedTuple

from bracing.errors import AnalysisError
from bracing.model.tables import refusal

LOOPBACK = "127.0.0.1"
# Dask's profiler and clock would otherwise wake a hundred times a second, to no purpose here.
FRUGAL = {"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "1s"}
_CONNECT_SECONDS = 4
_RESTARTS = 20  # for each worker, with no case finished between, before giving up
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")


class Workers:
    """Processes on this machine. They load while the scheduler starts, and then get its address.

    Dask's own would import the user's script again, and so fail unless it has a `__main__` guard.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self.restarts = 0
        self._address = ""
        self._processes = [_started() for _ in range(size)]

    def join(self, address: str) -> None:
        self._address = address
        for process in self._processes:
            _tell(process, address)

    def replace_dead(self) -> None:
        for index, process in enumerate(self._processes):
            if process.poll() is not None:
                if self.restarts >= _RESTARTS * self.size:
                    raise AnalysisError(
                        f"The workers keep stopping, with status {process.returncode}. Finished "
                        "cases are saved; run the same command with --workers 1."
                    )
                _stop(process)
                self._processes[index] = _started()
                self.restarts += 1
                _tell(self._processes[index], self._address)

    def close(self) -> None:
        for process in self._processes:
            _stop(process)


class Cluster(NamedTuple):
    client: Any
    local_workers: Workers


@contextmanager
def local(size: int) -> Iterator[Cluster]:
    with ExitStack() as stack:
        workers = stack.enter_context(closing(Workers(size)))
        import dask
        from distributed import Client, LocalCluster, Security

        stack.enter_context(_quiet())
        stack.enter_context(dask.config.set(FRUGAL))
        try:
            scheduler = LocalCluster(
                n_workers=0,
                host=LOOPBACK,
                protocol="tls://" if Security().require_encryption else "tcp://",
                silence_logs=False,
                # Even without its dashboard it serves HTTP, by default on every interface.
                scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
            )
            client = Client(stack.enter_context(scheduler), set_as_default=False)
        except (OSError, RuntimeError, ValueError) as error:
            raise AnalysisError(
                f"The local cluster did not start ({error}); check Dask's configuration, or run "
                "the same command with --workers 1."
            ) from None
        stack.enter_context(client)
        stack.callback(workers.close)  # first, or the scheduler would wait for their cases
        workers.join(scheduler.scheduler_address)
        yield Cluster(client, workers)


@contextmanager
def remote(address: str) -> Iterator[Cluster]:
    from distributed import Client

    with _quiet():
        try:
            if not isinstance(address, str) or not address.strip():  # Dask would start its own
                raise ValueError("no address")
            with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already has a loop
                thread.submit(asyncio.run, _greet(address)).result()
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            cause = f"no scheduler answers there ({str(error).rstrip('.')[:200] or 'timed out'})"
            remedy = "give the address that dask scheduler prints, such as tcp://127.0.0.1:8786"
            raise refusal("scheduler", address, f"{cause}; {remedy}") from None
        with client:
            yield Cluster(client, Workers(0))


async def _greet(address: str) -> None:
    """A client would wait forever on a port that is open but silent."""
    from distributed import Security, comm

    keys = Security().get_connection_args("client")
    connecting = comm.connect(address, 0.9 * _CONNECT_SECONDS, **keys)
    await (await asyncio.wait_for(connecting, _CONNECT_SECONDS)).close()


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


def _started() -> "subprocess.Popen[bytes]":
    paths = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "bracing.studies.worker"],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | dict.fromkeys(_ONE_THREAD, "1") | paths,
    )


def _tell(process: "subprocess.Popen[bytes]", address: str) -> None:
    assert process.stdin
    with suppress(OSError):  # it has died, and will be replaced
        process.stdin.write(f"{address}\n".encode())


def _stop(process: "subprocess.Popen[bytes]") -> None:
    assert process.stdin
    process.kill()
    process.wait()
    process.stdin.close()
