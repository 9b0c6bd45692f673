"""`bracing study`."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bracing.cli import options
from bracing.cli.options import Example, File, Methods, Settings, model_from
from bracing.cli.streams import printable
from bracing.errors import InputError
from bracing.report.files import destination, write_whole

if TYPE_CHECKING:
    from bracing.studies.running import Message

INTERRUPTED = 130
_LOG_SECONDS = 10
_MAKER = "steel-bracing study"  # near the start of its plots and reports


def study(
    out: Annotated[Path, typer.Option(metavar="F.csv", help="The table. Run again to resume.")],
    file: File = None,
    example: Example = None,
    settings: Settings = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="VALUES is 2,4,8 or 2:10:0.5. Repeatable."),
    ] = None,
    cases: Annotated[
        Path | None,
        typer.Option(metavar="F.csv", help="Keys in one row, and a case in each below."),
    ] = None,
    methods: Methods = None,
    details: Annotated[
        bool, typer.Option("--details", help="Add brace forces, failed checks and warnings.")
    ] = False,
    report: Annotated[
        Path | None, typer.Option(metavar="F.html", help="Write the plots and the rows.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="F.png", help="Save the plots.")] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Processes here; by default one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the table, and start again.")
    ] = False,
) -> None:
    """Run many cases of one model, side by side, into one table."""
    from bracing.studies.plan import Plan
    from bracing.studies.running import completed
    from bracing.studies.values import varied

    if report:
        _refuse_foreign(destination(report, ".html", ".htm"), overwrite)
    if plot:
        _refuse_foreign(destination(plot, ".png"), overwrite)
    if cases and cases.resolve() == out.resolve():
        raise InputError(f"{out}: this is the file of cases; choose another --out.")
    model = model_from(file, example, settings)
    plan = Plan(model, varied(vary or ()), cases, methods or None, details)
    try:
        with (
            _progress() as show,
            completed(plan, out, workers, scheduler, overwrite, show) as saved,
        ):
            finished = saved.study() if report or plot else None
    except KeyboardInterrupt:
        print("Stopped. The finished cases are saved; run again to resume.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    if finished and report:
        finished.report(report)
    if finished and plot:
        from matplotlib.figure import Figure

        from bracing.report.style import picture

        write_whole(plot, picture(finished.plot(Figure()), "png", Software=_MAKER))
    written = ", ".join(str(path) for path in (out, report, plot) if path)
    noun = "case" if plan.count == 1 else "cases"
    print(f"{plan.count:,} {noun}, {saved.failed:,} failed; see {written}")
    if not saved.answered:
        raise InputError(f"Every case failed. The first: {saved.first_error}")
    if saved.failed:
        print(f"warning: the first failed case: {printable(saved.first_error)}", file=sys.stderr)


def _refuse_foreign(path: Path, overwrite: bool) -> None:
    with suppress(OSError), path.open("rb") as file:
        if not overwrite and _MAKER.encode() not in file.read(500):
            raise InputError(f"{path}: exists, and is not a study's; choose another name.")


@contextmanager
def _progress() -> Iterator[Callable[["Message"], None]]:
    """A log gets each notice once, the first estimate of the time, and the count now and then."""
    from bracing.studies.running import Message, Topic

    last: Message | None = None
    last_time = 0.0

    def is_news(message: Message) -> bool:
        if last is None or message.topic in (Topic.NOTICE, Topic.WAITING):
            return message != last
        if message.topic is Topic.ESTIMATE and last.topic is not Topic.ESTIMATE:
            return True
        return message != last and time.monotonic() >= last_time + _LOG_SECONDS

    def show(message: Message) -> None:
        nonlocal last, last_time
        if sys.stderr.isatty() and message.topic is not Topic.NOTICE:
            line(message.text)
        elif is_news(message):
            print(message.text, file=sys.stderr, flush=True)
            last = message
            last_time = time.monotonic()

    with options.progress() as line:
        yield show
