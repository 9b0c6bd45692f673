"""Running what a study has left: here while that is quick, and else on a cluster."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from numbers import Integral

from threadpoolctl import threadpool_limits

from bracing.errors import InputError
from bracing.model.tables import refusal
from bracing.report.files import destination
from bracing.studies.case import outcome
from bracing.studies.journal import Journal
from bracing.studies.plan import Plan

MOST_WORKERS = 256
_WORTH_A_CLUSTER = 10.0  # seconds of work left; starting one takes about 3


class Meter:
    """Says how far the study is. The time left is by the pace since `restart`."""

    def __init__(self, journal: Journal, say: Callable[[str], None] | None) -> None:
        self.journal = journal
        self.say = say or (lambda _: None)
        self.restart()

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
        text += f", {journal.failed:,} failed" * bool(journal.failed)
        size, unit = (3600, "h") if seconds > 7200 else (60, "min") if seconds > 120 else (1, "s")
        self.say(text + f", about {max(seconds / size, 1):.0f} {unit} left" * bool(seconds))


@contextmanager
def completed(
    plan: Plan,
    out: str | os.PathLike[str],
    workers: int | None,
    scheduler: str | None,
    overwrite: bool,
    progress: Callable[[str], None] | None,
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
        if scheduler is not None:  # before any file is made
            from bracing.studies.cluster import remote

            cluster = stack.enter_context(remote(scheduler))
        journal = stack.enter_context(closing(Journal(plan, table, overwrite)))
        meter = Meter(journal, progress)
        for note in plan.notes:
            meter.say(f"warning: {note}")
        if journal.done:
            meter.say(f"resuming: {journal.done:,} of {plan.count:,} cases are already done")
        meter.show()
        if not cluster and workers in (None, 1):
            workers = _here(meter, until_worthwhile=workers is None)
        if meter.left:
            from bracing.studies.cluster import local

            with ExitStack() as own:
                cluster = cluster or own.enter_context(local(min(workers or 1, meter.left)))
                from bracing.studies.dispatch import Dispatcher

                Dispatcher(cluster, meter).run()
        journal.write_table()
        yield journal


def _here(meter: Meter, until_worthwhile: bool) -> int:
    """Runs cases in this process. If it leaves some, it returns the cores to run them on."""
    journal = meter.journal
    plan = meter.journal.plan
    with threadpool_limits(1):  # as on the workers, for the same last digits
        for count, index in enumerate(journal.pending()):
            journal.add([(index, outcome(plan.job, plan.case(index)))])
            meter.show()
            # The first case also loads and compiles, so it must be very slow to count.
            long = meter.seconds_left > _WORTH_A_CLUSTER * (1 if count else max(meter.left / 2, 1))
            if until_worthwhile and long and meter.left > 1:
                from dask.system import CPU_COUNT

                if until_worthwhile := CPU_COUNT > 1:
                    return int(CPU_COUNT)
            if not count:
                meter.restart()
    return 1
