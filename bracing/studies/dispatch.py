"""Feeding a cluster a few batches at a time, so that the client holds nothing that grows."""

import json
import queue
import time
from collections import deque
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from distributed import KilledWorker

from bracing.errors import AnalysisError, InputError
from bracing.studies.case import Outcome, failed
from bracing.studies.cluster import Cluster
from bracing.studies.fingerprints import program
from bracing.studies.running import Meter, Topic
from bracing.studies.worker import BATCH_SECONDS, batch

_LARGEST_BATCH = 500
_POLL = 0.5  # seconds between looks at the workers
_STARTING_POLL = 0.1  # sooner while there are none, so that the first gets work at once
_FETCH_SECONDS = 5
_LEAST_SECONDS = 1e-3  # a batch may be too quick for the clock
_INSTALL = "install the same steel-bracing on the scheduler and every worker, and start them again"


class Dispatcher:
    """Dask itself moves a dead worker's batches, and gives up on one that several died under."""

    def __init__(self, cluster: Cluster, meter: Meter) -> None:
        self.cluster = cluster
        self.meter = meter
        self.journal = meter.journal
        self._unsent = self.journal.pending()
        self._left_over = deque[int]()
        self._suspects = deque[int]()  # run last and alone, so that the one at fault is known
        self._running: dict[Any, tuple[list[int], bool]] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._batch_size = 1
        self._workers = 0
        self._polled = -_POLL

    def run(self) -> None:
        try:
            while self.meter.left:
                self._poll()
                self._fill()
                wait = _POLL if self._workers else _STARTING_POLL
                try:
                    self._collect(self._finished.get(timeout=wait))
                except queue.Empty:
                    continue
        except (OSError, CancelledError):
            raise AnalysisError(
                f"The scheduler was lost after {self.journal.done:,} cases. They are saved; run "
                "the same command again to resume."
            ) from None

    def _poll(self) -> None:
        if self._workers and time.monotonic() < self._polled + _POLL:
            return
        if self.cluster.client.status != "running":
            raise CancelledError
        self.cluster.local_workers.replace_dead()
        before = self._workers
        self._workers = len(self.cluster.client.nthreads())
        self._polled = time.monotonic()
        if not self._workers:
            size = self.cluster.local_workers.size
            text = f"starting {size} workers" if size else "waiting for a worker to join"
            self.meter.say(Topic.WAITING, text)
        elif not before:
            self.meter.restart()

    def _fill(self) -> None:
        slots = 2 * self._workers  # one running and one waiting
        while len(self._running) < slots:
            size = max(min(self._batch_size, self.meter.left // (2 * slots)), 1)
            cases = [self._left_over.popleft() for _ in range(min(size, len(self._left_over)))]
            if not (cases := cases or list(islice(self._unsent, size))):
                break
            self._submit(cases, alone=False)
        if self._suspects and self._workers and not self._running:
            self._submit([self._suspects.popleft()], alone=True)

    def _submit(self, cases: list[int], alone: bool) -> None:
        plan = self.journal.plan
        text = json.dumps([program(), plan.job, [plan.case(index) for index in cases]])
        future = self.cluster.client.submit(batch, text, pure=False)
        self._running[future] = cases, alone
        future.add_done_callback(self._finished.put)

    def _collect(self, future: Any) -> None:
        cases, alone = self._running.pop(future)
        try:
            outcomes, seconds = future.result(timeout=_FETCH_SECONDS)
        except TimeoutError:
            # Its worker died with the answer. Dask runs it again, once the workers are replaced.
            self._running[future] = cases, alone
            future.add_done_callback(self._finished.put)
            return
        except KilledWorker:
            if not alone:
                self._suspects += cases
                return
            error = "each worker that ran it died; if from lack of memory, use fewer workers"
            outcomes = [(failed(self.journal.plan.job, error), False)]
            seconds = BATCH_SECONDS
        except (OSError, CancelledError):
            raise
        except Exception as error:
            raise InputError(
                f"The cluster cannot run the study ({error!r:.200}); {_INSTALL}."
            ) from None
        finally:
            if future not in self._running:
                future.release()
        if outcomes is None:
            raise InputError(f"A worker has another version of the program; {_INSTALL}.")
        self.journal.add(zip(cases, map(Outcome._make, outcomes), strict=False))
        self._left_over += cases[len(outcomes) :]
        cases_per_second = len(outcomes) / max(seconds, _LEAST_SECONDS)
        self._batch_size = min(int(BATCH_SECONDS * cases_per_second), _LARGEST_BATCH)
        self.cluster.local_workers.restarts = 0
        self.meter.show()
