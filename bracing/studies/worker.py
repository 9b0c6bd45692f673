"""What a worker runs. As a program, it is one worker of the local cluster."""

import asyncio
import json
import os
import sys
import threading
import time
from typing import Any

import dask
from distributed import Worker, get_worker
from threadpoolctl import threadpool_limits

from bracing.studies.case import Job, outcome
from bracing.studies.cluster import FRUGAL, LOOPBACK
from bracing.studies.fingerprints import program
from fem import cores

BATCH_SECONDS = 1.0
_ONE_AT_A_TIME = threading.Lock()  # cases in threads would only fight over the interpreter


def batch(text: str) -> tuple[list[Any] | None, float]:
    """The outcomes of as many cases as fit its time, and that time; none if the program differs."""
    version, job, cases = json.loads(text)
    if version != program():
        return None, 0.0
    with _ONE_AT_A_TIME, threadpool_limits(1), cores.at_most(get_worker().state.nthreads):
        start = time.monotonic()
        outcomes = []
        for values in cases:
            outcomes.append(tuple(outcome(Job(*job), values)))
            if time.monotonic() - start > 2 * BATCH_SECONDS:
                break
        return outcomes, time.monotonic() - start


def _end_with_parent() -> None:
    """The pipe closes when the study ends, even if it is killed."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)


async def _serve(address: str) -> None:
    # Above its memory limit a worker pauses until memory is freed, which here would be never.
    options: dict[str, Any] = {"nthreads": 1, "memory_limit": 0, "host": LOOPBACK}
    async with Worker(address, dashboard_address=f"{LOOPBACK}:0", **options) as worker:
        await worker.finished()


if __name__ == "__main__" and (scheduler := sys.stdin.readline().strip()):
    threading.Thread(target=_end_with_parent, daemon=True).start()
    dask.config.set(FRUGAL)
    asyncio.run(_serve(scheduler))
