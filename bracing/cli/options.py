"""What the commands share: their options, reading the model, and progress."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

import bracing
from bracing.methods.table import CHEVRON_METHODS, METHODS
from bracing.model.overrides import setting
from bracing.model.schema import Document
from bracing.report.notices import all_warnings

NAMES = f"{', '.join(METHODS)}; for a chevron, {', '.join(CHEVRON_METHODS)}"

File = Annotated[str | None, typer.Argument(metavar="FILE", help="The model file (TOML).")]
Example = Annotated[
    str | None,
    typer.Option("--example", metavar="NAME", help="A shipped example, in place of FILE."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change one key of the model. Repeatable."),
]
Methods = Annotated[
    list[str] | None,
    typer.Option("--method", metavar="M", help=f"Replaces the default set. Repeatable: {NAMES}."),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON alone.")]
Report = Annotated[
    Path | None, typer.Option(metavar="F.html", help="Write the calculation report.")
]
Forces = Annotated[bool, typer.Option("--forces", help="Print the reactions and deflections too.")]
Strict = Annotated[
    bool, typer.Option("--strict", help="Exit 1 unless the design is shown to be adequate.")
]


def model_from(
    file: str | None, example: str | None, settings: list[str] | None
) -> bracing.Model | bracing.Chevron | bracing.Frame:
    overrides = dict(map(setting, settings or ()))
    if file is not None and example is None:
        return bracing.load(file, overrides)
    if example is not None and file is None:
        return bracing.example(example, overrides)
    raise bracing.InputError('Give either a model FILE or --example NAME; see "bracing example".')


def warn(results: bracing.Results) -> None:
    for warning in all_warnings(results):
        print(f"warning: {warning}", file=sys.stderr)


@contextmanager
def analyzed(
    run: Callable[..., bracing.Results], model: Document, methods: list[str] | None
) -> Iterator[bracing.Results]:
    """The results. Those of an unfinished run are given too, and its error is raised after."""
    try:
        with progress() as show:
            results = run(model, methods, progress=show)
    except bracing.AnalysisError as error:
        if error.results:
            yield error.results
        raise
    yield results


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """One line on standard error that rewrites itself; in a log, one line for each stage."""
    last = ""

    def show(message: str) -> None:
        nonlocal last
        if sys.stderr.isatty():
            print(f"\r{message:<{len(last)}}", end="", file=sys.stderr, flush=True)
        elif message.partition(":")[0] != last.partition(":")[0]:
            print(f"running {message.partition(':')[0]}", file=sys.stderr, flush=True)
        last = message

    try:
        yield show
    finally:
        if last and sys.stderr.isatty():
            print(f"\r{'':<{len(last)}}\r", end="", file=sys.stderr, flush=True)
