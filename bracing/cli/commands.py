"""The commands and their options."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

import bracing
from bracing import examples
from bracing.api import is_design, nothing_finished
from bracing.cli import shapes, study
from bracing.cli.options import (
    NAMES,
    Example,
    File,
    Forces,
    Json,
    Methods,
    Report,
    Settings,
    Strict,
    analyzed,
    model_from,
    progress,
    warn,
)
from bracing.report.files import destination, write_whole
from bracing.results.findings import Verdict

NOT_ADEQUATE = 1
_UNSOUND = (Verdict.NOT_ADEQUATE, Verdict.INCOMPLETE)

app = typer.Typer(
    help="Stability of partially braced steel members, by AISC 360.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"steel-bracing {bracing.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


def _show(results: bracing.Results, json: bool, forces: bool) -> None:
    if json:
        print(results.to_json())
    else:
        from rich.console import Console

        from bracing.report.text import screen

        width = None if sys.stdout.isatty() else 100
        Console(emoji=False, highlight=False, width=width).print(screen(results, forces))
    warn(results)


def _judging(run: Callable[..., bracing.Results]) -> Callable[..., None]:
    """`check` and `compare` differ only in their default methods."""

    def command(
        file: File = None,
        example: Example = None,
        settings: Settings = None,
        methods: Methods = None,
        json: Json = False,
        report: Report = None,
        strict: Strict = False,
        forces: Forces = False,
    ) -> None:
        if report:
            destination(report, ".html", ".htm")
        model = model_from(file, example, settings)
        try:
            with analyzed(run, model, methods or None) as results:
                if report:
                    results.report(report)
                _show(results, json, forces)
                if report:
                    print(f"Report written to {report}", file=sys.stderr)
        except bracing.AnalysisError as error:
            if json and error.results is None:  # a script still gets its document
                print(nothing_finished(model, error.unfinished).to_json())
            raise
        # An elastic analysis by itself was never asked for a verdict.
        asked = results.skipped or any(is_design(model, result.method) for result in results)
        if strict and asked and not results.adequate:
            raise typer.Exit(NOT_ADEQUATE)

    return command


app.command(
    "check", help="Check a member by buckling and Appendix 6, a chevron by hand, or a frame by dm."
)(_judging(bracing.check))
app.command("compare", help="Run every method that applies, side by side.")(
    _judging(bracing.compare)
)


@app.command()
def size(
    brace: Annotated[
        str, typer.Option(metavar="NAME", help="The entry's name, or its number from 1.")
    ],
    file: File = None,
    example: Example = None,
    settings: Settings = None,
    method: Annotated[str, typer.Option(metavar="M", help=f"One of {NAMES}.")] = "inba",
    json: Json = False,
    plot: Annotated[Path | None, typer.Option(metavar="F.png", help="Save the curve.")] = None,
    strict: Strict = False,
) -> None:
    """Find the least nominal stiffness of a brace entry that carries the load."""
    from bracing.report.sizing_text import sizing_text

    if plot:
        destination(plot, ".png")
    with progress() as show:
        sizing = bracing.size(model_from(file, example, settings), brace, method, progress=show)
    if plot:
        from matplotlib.figure import Figure

        from bracing.report.style import picture

        write_whole(plot, picture(sizing.plot(Figure()), "png"))
    print(sizing.to_json() if json else sizing_text(sizing))
    warn(sizing.results)
    if strict and (sizing.stiffness is None or sizing.results.verdict in _UNSOUND):
        raise typer.Exit(NOT_ADEQUATE)


app.command()(shapes.view)
app.command()(shapes.export)
app.command()(study.study)


@app.command("example")
def show_example(name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None) -> None:
    """List the shipped examples, or print one to start from."""
    if name is not None:
        print(examples.source(name), end="")
        return
    for known in examples.names():
        print(f"{known:<18}{examples.example(known).title}")
