import pytest
from helpers import brace, point, program

from bracing.analysis.shells.deck import buckling_deck, limit_deck
from bracing.methods.appendix_1 import shells as appendix_1_3_shell
from bracing.methods.buckling import shells as shell_buckling
from meshing.export.deck_steps import Stepping
from validation.models import analyses, forks, span
from validation.peers import calculix

STOCKY = {"flanges": [6, 0.5], "web": [12, 0.375]}
TINY = {"flange_elements": 2, "web_elements": 4, "element_length": "6 in", "modes": 1}
# Where the web bends, the S4 of CalculiX is too stiff unless the elements are short.
SHORT = TINY | {"web_elements": 6, "element_length": "1.5 in"}
ON_TOP = brace("torsional", 90, "rigid", attached="top")
STIFFENER = {"at": 90, "width": 2.5, "thickness": 0.5, "sides": 2}
SHALLOW = {"top_flange": [7, 0.5], "bottom_flange": [5, 0.5], "web": [10, 0.375]}
TAPER = {"length": 180, "section": SHALLOW, "section_end": SHALLOW | {"web": [16, 0.375]}}


def beam(**keys):
    return span(180, STOCKY, **{"load": [point(90, 10)], "analysis": TINY} | keys)


def continuous(kind, stiffness):
    height = {} if kind == "torsional" else {"height": "top"}
    return {"type": f"continuous-{kind}", "stiffness": stiffness, **height}


def decks(model):
    elastic, yielding = (
        method.shell_mesh(analyses(model), "default")
        for method in (shell_buckling, appendix_1_3_shell)
    )
    return buckling_deck(elastic, 1, 2.0), limit_deck(yielding, yielding.grid.coordinates, 1.0)


def cards(deck):
    return [line for line in deck.splitlines() if not line.startswith("**")]


@pytest.mark.parametrize(
    "title",
    [
        "Bay 1\n*STEP\r\n1, 2, 3\r*END STEP",
        "*STEP, NLGEOM",
        "Träger\u2028*NODE",
        "x" * 97 + "*STEP",
    ],
)
def test_a_title_stays_a_comment(title):
    for titled, plain in zip(decks(beam(title=title)), decks(beam()), strict=True):
        assert cards(titled) == cards(plain)
        assert title[-4:] in titled.partition("Written by")[0]
        assert titled.isascii()


METRIC = {
    "units": "kN-m",
    "steel": {"Fy": "345 MPa"},
    "member": {"length": 4.5, "section": "W310x38.7"},
    "support": forks(4.5),
    "load": [point(2.25, 40)],
    "brace": [brace("point", 2.25, 350)],
    "analysis": TINY | {"element_length": "3 in"},
}
# Each brace, and the stiffener, raises the buckling load by over a third.
CASES = {
    "point": {"brace": [brace("point", 90, 2)]},
    "panel": {"brace": [brace("panel", [0, 60, 120, 180], 1.5)]},
    "torsional": {"brace": [brace("torsional", 90, 300)]},
    "torsional on one flange": {"brace": [ON_TOP], "analysis": SHORT},
    "stiffener": {"brace": [ON_TOP], "stiffener": [STIFFENER]},
    "continuous lateral": {"brace": [continuous("lateral", 0.02)]},
    "continuous shear": {"brace": [continuous("shear", 50)]},
    "continuous torsional": {"brace": [continuous("torsional", 3)]},
    "taper, far overloaded": {"member": TAPER, "load": [point(90, 2000)]},
    "kN and m": METRIC,
}


@pytest.mark.parametrize("case", CASES)
def test_calculix_finds_our_buckling_load(case):
    program("ccx")
    found = calculix.buckling(case, beam(**CASES[case]))
    assert found.computed == pytest.approx(found.published, rel=calculix.TOLERANCE)


def test_a_run_that_ends_in_equilibrium_gives_no_limit_load():
    program("ccx")
    model = beam(analysis=TINY | {"element_length": 30})
    mesh = appendix_1_3_shell.shell_mesh(analyses(model), "default")
    with pytest.raises(RuntimeError, match="no limit load") as refusal:
        calculix.limit_load(limit_deck(mesh, mesh.grid.coordinates, 0.1, Stepping(1.5, most=1.5)))
    assert "Job finished" in str(refusal.value)
