"""The commands that show or write one result's mesh: `view` and `export`."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

import bracing
from bracing.api import named, results_of, runner
from bracing.cli.options import NAMES, Example, File, Methods, Settings, analyzed, model_from, warn
from bracing.model.schema import Document
from bracing.model.tables import keyword, refusal
from bracing.report import viewer
from bracing.report.files import destination
from bracing.report.headline import headline

Combination = Annotated[str | None, typer.Option(metavar="NAME", help="Default: the worst one.")]
Step = Annotated[
    int | None, typer.Option(metavar="N", help="A shell's load step, from 0; default the limit.")
]


def view(
    file: File = None,
    example: Example = None,
    settings: Settings = None,
    method: Annotated[
        str | None,
        typer.Option(metavar="M", help=f"One of {NAMES}; default that which governs the check."),
    ] = None,
    combination: Combination = None,
    mode: Annotated[int, typer.Option(metavar="N", help="The mode to start with, from 1.")] = 1,
    color: Annotated[
        str | None,
        typer.Option(
            metavar="BY",
            help="lateral (movement), reduction (of stiffness) or yield; for shells also stress "
            "(von Mises) and residual.",
        ),
    ] = None,
    step: Step = None,
    screenshot: Annotated[
        Path | None, typer.Option(metavar="F.png", help="Save a picture; needs no screen.")
    ] = None,
) -> None:
    """Show the buckled shape in 3D. The arrow keys change the mode or step; c changes the color."""
    if screenshot:
        destination(screenshot, ".png")
    model = model_from(file, example, settings)
    if method is None and model.kind == "chevron":  # the hand methods have no shape
        method = "shell-buckling" if step is None else viewer.path_method(model)
    if color:
        viewer.known_color(color)
    run = _under(model, combination)
    if not screenshot:
        viewer.require_screen()
    with analyzed(run, model, None if method is None else [method]) as results:
        print("  ".join(headline(results)), flush=True)
        warn(results)
        results.governing.view(mode=mode, color=color, step=step, screenshot=screenshot)


def export(
    paths: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE OUT",
            help="The model file, and the .vtu, .xdmf, .msh, .inp or .csv file to write.",
        ),
    ],
    example: Example = None,
    settings: Settings = None,
    methods: Methods = None,
    combination: Combination = None,
    table: Annotated[
        str | None,
        typer.Option(
            metavar="T",
            help="For .csv: results (default), checks, braces, stations, members and so on.",
        ),
    ] = None,
    step: Step = None,
) -> None:
    """Write a mesh with its fields, a CalculiX deck, or a table.

    The default method is shell-buckling for a mesh, appendix-1.3-shell or chevron-shell for a
    deck, and those of `check` for a table.
    """
    from bracing.report.export import no_shells, target

    if len(paths) != (1 if example else 2):
        raise bracing.InputError("Give a model FILE or --example NAME, and then the file to write.")
    out, _ = target(paths[-1], table, step)
    model = model_from(None if example else paths[0], example, settings)
    if (suffix := out.suffix.lower()) != ".csv":
        path = suffix == ".inp" or step is not None
        usual = viewer.path_method(model) if path else "shell-buckling"
        usual = "elastic" if model.kind == "frame" else usual
        methods = list(named(methods or [usual], runner(model).methods))
        if len(methods) > 1:
            raise refusal("--method", methods, f"a {suffix} file holds one method; give one")
        if fault := no_shells(model, methods[0], suffix):
            raise fault
    with analyzed(_under(model, combination), model, methods or None) as results:
        notes = results.export(out, table=table, step=step)
        print("  ".join(headline(results)))
        warn(results)
        print(f"Written to {out}", *notes, sep="\n", file=sys.stderr)


def _under(model: Document, combination: str | None) -> Callable[..., bracing.Results]:
    """As `check`, under that combination alone, so that no time goes to the others."""
    try:
        known = runner(model)
        names = (*known.combinations, *known.service)
        only = None if combination is None else keyword(combination, names)
    except ValueError as error:
        raise refusal("--combination", combination, str(error)) from None

    def run(
        _: Document, methods: list[str] | None, progress: Callable[[str], None]
    ) -> bracing.Results:
        model_runner = runner(model, progress)
        return results_of(model_runner, methods, model_runner.everyday, only)

    return run
