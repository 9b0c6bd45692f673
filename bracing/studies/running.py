"""Running what a study has left: here while that is quick, and else on a cluster."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from enum import Enum, auto
from numbers import Integral
from typing import NamedTuple

from threadpoolctl import threadpool_limits

from bracing.errors import InputError
from bracing.model.tables import refusal
from bracing.report.files import destination
from bracing.studies.case import outcome
from bracing.studies.cluster import local, remote
from bracing.studies.journal import Journal, journal_path
from bracing.studies.plan import Plan

MOST_WORKERS = 256
_WORTH_A_CLUSTER = 10.0  # seconds of work left; starting one takes about 3


class Topic(Enum):
    NOTICE = auto()  # said once, and worth keeping on the screen
    WAITING = auto()  # for workers
    COUNT = auto()
    ESTIMATE = auto()  # a count with the time left


class Message(NamedTuple):
    topic: Topic
    text: str


class Meter:
    """Says how far the study is. The time left is by the pace since `restart`."""

    def __init__(self, journal: Journal, listener: Callable[[Message], None]) -> None:
        self.journal = journal
        self._listener = listener
        self.restart()

    def say(self, topic: Topic, text: str) -> None:
        self._listener(Message(topic, text))

    def restart(self) -> None:
        self._since = time.monotonic()
        self._before = self.journal.done

    @property
    def left(self) -> int:
        return self.journal.plan.count - self.journal.done

    @property
    def seconds_left(self) -> float:
        timed = self.journal.done - self._before
        return (time.monotonic() - self._since) / timed * self.left if timed else 0.0

    def show(self) -> None:
        journal = self.journal
        seconds = self.seconds_left
        text = f"{journal.done:,} of {journal.plan.count:,} cases"
        if journal.failed:
            text += f", {journal.failed:,} failed"
        if seconds:
            self.say(Topic.ESTIMATE, f"{text}, about {_duration(seconds)} left")
        else:
            self.say(Topic.COUNT, text)


def _duration(seconds: float) -> str:
    """In the largest unit of which there are over two."""
    for size, unit in ((3600, "h"), (60, "min")):
        if seconds > 2 * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"


@contextmanager
def completed(
    plan: Plan,
    out: str | os.PathLike[str],
    workers: int | None,
    scheduler: str | None,
    overwrite: bool,
    listener: Callable[[Message], None],
) -> Iterator[Journal]:
    """The journal, once every case is in it and the table is in order."""
    table = destination(out, ".csv")
    if workers is not None and scheduler is not None:
        raise InputError(
            "Give --workers or --scheduler, not both: a scheduler has its own workers."
        )
    if workers is not None and not (isinstance(workers, Integral) and 0 < workers <= MOST_WORKERS):
        raise refusal("workers", workers, f"give a whole number from 1 to {MOST_WORKERS}")
    with ExitStack() as stack:
        cluster = None
        # A wrong address is refused before any file is made; a finished study needs no scheduler.
        if scheduler is not None and (overwrite or not journal_path(table).exists()):
            cluster = stack.enter_context(remote(scheduler))
        journal = stack.enter_context(closing(Journal(plan, table, overwrite)))
        meter = Meter(journal, listener)
        for note in (*journal.notices, *plan.notes):
            meter.say(Topic.NOTICE, f"warning: {note}")
        if journal.done:
            done = f"{journal.done:,} of {plan.count:,} cases"
            meter.say(Topic.NOTICE, f"resuming: {done} are already done")
        meter.show()
        if scheduler is None and workers in (None, 1):
            workers = _run_here(meter, until_worthwhile=workers is None)
        if meter.left:
            if scheduler is not None and cluster is None:
                cluster = stack.enter_context(remote(scheduler))
            with ExitStack() as local_stack:
                cluster = cluster or local_stack.enter_context(local(min(workers or 1, meter.left)))
                from bracing.studies.dispatch import Dispatcher

                Dispatcher(cluster, meter).run()
        journal.write_table()
        yield journal


def _run_here(meter: Meter, until_worthwhile: bool) -> int:
    """Runs cases in this process. If it leaves some, it returns the cores to run them on."""
    journal = meter.journal
    plan = meter.journal.plan
    with threadpool_limits(1):  # as on the workers, for the same last digits
        for count, index in enumerate(journal.pending()):
            journal.add([(index, outcome(plan.job, plan.case(index)))])
            meter.show()
            # The first case also loads and compiles, so it must be very slow to count.
            margin = 1 if count else max(meter.left / 2, 1)
            slow = meter.seconds_left > margin * _WORTH_A_CLUSTER
            if until_worthwhile and slow and meter.left > 1:
                from dask.system import CPU_COUNT

                if CPU_COUNT > 1:
                    return int(CPU_COUNT)
                until_worthwhile = False
            if not count:
                meter.restart()
    return 1
