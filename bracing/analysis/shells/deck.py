"""A member's or a chevron's shells as a complete input deck for CalculiX."""

from collections.abc import Iterable
from typing import Any, Protocol

from bracing._version import __version__
from fem.arrays import Floats
from fem.shell.geometry import Shells
from fem.shell.model import ShellModel
from fem.shell.structure import ShellStructure
from meshing.export import deck, deck_steps
from meshing.export.deck_steps import USUAL, Stepping


class DeckMesh(Protocol):
    shells: Shells
    coordinates: Floats
    loads: Floats
    combination: str

    @property
    def model(self) -> Any: ...
    @property
    def structure(self) -> ShellStructure: ...
    def shaped(self, coordinates: Floats) -> ShellModel: ...


def buckling_deck(mesh: DeckMesh, modes: int, lowest: float) -> str:
    """Linear buckling of the perfect mesh. `lowest` is the lowest load ratio expected."""
    scale = deck_steps.buckling_scale(lowest)
    reading = "Each buckling factor in the .dat file is a load ratio."
    if scale != 1:
        reading = (
            f"DIVIDE each buckling factor in the .dat file by {scale:g} to get the load ratio. "
            "The loads were divided by as much, because CalculiX may skip factors below 1."
        )
    notes = [
        "Linear buckling.",
        reading,
        f"The lowest load ratio by steel-bracing is {lowest:.5g}.",
    ]
    return _text(
        _header(mesh, [*notes, *omissions(mesh, False)]),
        deck.model(mesh.structure, mesh.shells, mesh.coordinates, buckling=True),
        deck_steps.buckling_step(mesh.loads / scale, modes),
    )


def limit_deck(
    mesh: DeckMesh, coordinates: Floats, limit: float, stepping: Stepping = USUAL
) -> str:
    """The imperfect mesh, loaded until it fails. `limit` is the load ratio expected."""
    notes = [
        "Large deflection and yielding, from the imperfect shape, with the method's factor on "
        "every stiffness and strength.",
        "The time in the last step is the load ratio. The load rises until no equilibrium is "
        'found, so CalculiX is meant to end with the error "increment size smaller than minimum". '
        "The limit load ratio is then the last STEP TIME in the .sta file, to about 0.3%. Check "
        "in the .frd file that the deflections were running away there, and were not already "
        f"large. A run that reaches {stepping.end * limit:.5g} has found no limit.",
        f"The limit load ratio by steel-bracing is {limit:.5g}.",
    ]
    locked_in = mesh.shaped(coordinates).locked_in
    return _text(
        _header(mesh, [*notes, *omissions(mesh, True)]),
        deck.model(mesh.structure, mesh.shells, coordinates, buckling=False),
        deck_steps.limit_steps(mesh.loads, locked_in, limit, stepping),
    )


def omissions(mesh: DeckMesh, yielding: bool) -> list[str]:
    """What the deck leaves out of this model's analysis."""
    found = []
    if yielding:
        found += [
            "The deck does not follow the path past the limit load.",
            "CalculiX follows yielding at two points through a plate's thickness instead of five, "
            "which overrates a plate's own plastic moment by 15%.",
        ]
    if yielding and any(brace.strength for brace in mesh.model.brace):
        found.append("The deck does not check the braces against their strengths.")
    if yielding and mesh.model.kind == "chevron":
        found.append(
            "The deck does not check the welds, and does not stop at a plastic strain of 5%."
        )
    return found


def _header(mesh: DeckMesh, notes: list[str]) -> deck.Lines:
    model = mesh.model
    paragraphs = [
        model.title,
        f"Written by steel-bracing {__version__} for CalculiX: run ccx on this file's name "
        "without .inp.",
        f"Units: {model.units}. X runs along the member and Y is up. "
        f"Load combination: {mesh.combination}.",
        *notes,
        "The S4 of CalculiX is the stiffer element in local buckling: on a coarse mesh, expect it "
        "to give the higher load.",
    ]
    return (line for paragraph in paragraphs for line in deck.comment(paragraph))


def _text(*parts: Iterable[str]) -> str:
    return "".join(f"{line}\n" for part in parts for line in part)
