"""Results as files for other programs, by the file's extension."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from bracing.analysis.analyses import Analyses
from bracing.api import chevron_shells
from bracing.errors import InputError
from bracing.methods.table import SHELL_METHODS
from bracing.model.frame import Frame
from bracing.model.schema import Document, Model
from bracing.model.tables import keyword, refusal
from bracing.report import csv_tables
from bracing.report.drawing import member_structure
from bracing.report.files import destination, write_whole
from bracing.report.swept import Swept
from bracing.report.viewer import checked_step, drawn_as_frame, path_method
from bracing.results.chevron import ChevronResult
from bracing.results.result import Result, Results
from bracing.results.shell_fields import ShellFields
from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.geometry import Connection
from meshing.export import files, surface
from meshing.export.files import FieldMesh
from meshing.shell.grid import PARTS

if TYPE_CHECKING:
    from bracing.analysis.shells.deck import DeckMesh

_SMALL = 1e-6  # a mode is linear, and the swept sections turn by finite angles


def target(path: str | os.PathLike[str], table: str | None, step: int | None) -> tuple[Path, str]:
    """The checked path, and the table's name."""
    found = destination(path, *files.SUFFIXES, ".inp", ".csv", listed=True)
    if table is not None and found.suffix.lower() != ".csv":
        raise refusal("table", table, "tables are written to a .csv file; leave this out")
    if step is not None and found.suffix.lower() not in files.SUFFIXES:
        raise refusal("step", step, f"this is for {', '.join(files.SUFFIXES)}; leave it out")
    try:
        return found, keyword(table or "results", csv_tables.TABLES)
    except ValueError as error:
        raise refusal("table", table, str(error)) from None


def export(
    results: Results, path: str | os.PathLike[str], table: str | None, step: int | None
) -> tuple[str, ...]:
    """A table has every result, and a mesh or a deck the governing one. Returns notes on it."""
    file, name = target(path, table, step)
    suffix = file.suffix.lower()
    result = results.governing
    notes = list[str]()
    if fault := no_shells(result.model, result.method, suffix):
        raise fault
    if suffix == ".csv":
        content = csv_tables.table(results, name)
    elif suffix == ".inp":
        content, notes = _deck(result)
    else:
        step = checked_step(result, step)
        mesh = _shells(result, result.shell, step) if result.shell else _swept(result)
        content = files.encoded(mesh, suffix)
        notes = [_contents(mesh)]
    write_whole(file, content)
    return tuple(notes)


def no_shells(model: Document, method: str, suffix: str) -> InputError | None:
    """The refusal of a method that has no mesh of the kind that the file needs."""
    if isinstance(model, Frame) and suffix == ".inp":
        return InputError(
            "A deck has shells, and a frame has none; write .vtu, .xdmf, .msh or .csv."
        )
    if (
        method in SHELL_METHODS
        or suffix == ".csv"
        or (suffix != ".inp" and isinstance(model, Model | Frame))
    ):
        return None
    needs = "a deck has shells" if suffix == ".inp" else "it has no mesh"
    return refusal("method", method, f"{needs}; use {path_method(model)} or shell-buckling")


def _deck(result: Result) -> tuple[bytes, list[str]]:
    if not (shell := result.shell) or not shell.frames:
        raise InputError("These loads cannot buckle the shells, so there is no deck to write.")

    if any(load.constant for load in result.model.load):
        raise InputError("A deck multiplies all the loads; remove constant = true to write one.")

    from bracing.analysis.shells import deck as shell_deck

    mesh = deck_mesh(result)
    load = shell.frames[shell.governing].load_ratio
    if result.curves:
        # The result holds single precision; straight lines of nodes must stay straight.
        points = mesh.coordinates + (shell.points - mesh.coordinates.astype(np.float32))
        text = shell_deck.limit_deck(mesh, points, load)
    else:
        text = shell_deck.buckling_deck(mesh, result.model.analysis.modes, load)
    return text.encode("utf-8"), shell_deck.omissions(mesh, bool(result.curves))


def deck_mesh(result: Result) -> "DeckMesh":
    """A shell result's mesh and loads, made again."""
    if isinstance(result, ChevronResult):
        from bracing.analysis.chevron.mesh import LoadedMesh

        joint = Connection(result.model)
        mesh = chevron_shells(result.method).shell_mesh(joint)
        return LoadedMesh(mesh, Case(joint, result.combination))

    from bracing.methods.appendix_1 import shells as yielding
    from bracing.methods.buckling import shells as buckling

    method = yielding if result.curves else buckling
    return method.shell_mesh(Analyses(member_structure(result.model)), result.combination)


def _shells(result: Result, shell: ShellFields, step: int | None) -> FieldMesh:
    by_quad = {"thickness": shell.thickness}
    by_point = {}
    if result.curves:
        frame = shell.frames[shell.governing if step is None else step]
        by_point = {"displacement": frame.displacement, "failed": shell.frames[-1].displacement}
        by_quad |= {key: getattr(frame, key) for key in ("von_mises", "yielded", "plastic_strain")}
        by_quad["residual_stress"] = shell.residual_stress
    elif shell.frames:
        modes = zip(result.modes, shell.frames, strict=True)
        by_point = {f"mode_{mode.number}": frame.displacement for mode, frame in modes}
        by_quad["von_mises"] = shell.frames[0].von_mises
    return FieldMesh(shell.points, shell.quads, shell.part, shell.parts, by_point, by_quad)


def _frame(result: Result) -> FieldMesh:
    from bracing.report.frames.surface import FrameSurface

    if not result.shapes:
        raise InputError(f"{result.method} has no shape to write ({result.governs}); try elastic.")
    own = FrameSurface(result)
    names = [f"mode_{mode.number}" for mode in result.modes]
    names = names or ["displacement"][: len(result.shapes.moves)]
    by_point = {name: own.moves(index) for index, name in enumerate(names)}
    by_point["moment"] = np.repeat(result.shapes.moment[0, :, ::2], surface.CORNERS)
    parts = tuple(f"member {number}" for number in range(1, len(own.names) + 1))
    return FieldMesh(own.points, own.faces, own.member, parts, by_point, {})


def _swept(result: Result) -> FieldMesh:
    if drawn_as_frame(result):
        return _frame(result)
    swept = Swept(result)
    along = result.stations
    by_point = {
        name: np.repeat(values, swept.points.shape[1])
        for name, values in vars(along).items()
        if values and name != "x"
    }
    for mode in result.modes:
        moves = (swept.moved(mode, _SMALL) - swept.points).reshape(-1, 3) / _SMALL
        by_point["failed" if result.curves else f"mode_{mode.number}"] = moves
    part = surface.by_face(np.outer(range(3), np.ones(len(along.x))), swept.web_rows).astype(int)
    return FieldMesh(swept.points.reshape(-1, 3), swept.faces, part, PARTS, by_point, {})


def _contents(mesh: FieldMesh) -> str:
    fields = ", ".join([*mesh.by_point, *mesh.by_quad])
    return f"It has {len(mesh.quads):,} quadrilaterals and the fields {fields}."
