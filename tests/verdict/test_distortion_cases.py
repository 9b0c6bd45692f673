"""Members that a rigid cross section passes, and that fail because their webs bend."""

from pathlib import Path

import pytest
from helpers import brace, point, uniform
from pytest import approx

import bracing
from validation.models import span

CASES = Path(__file__).parent / "cases" / "distortion"
# Where each web folds, and the flange that wants a brace.
FOLDS = {
    "gerber": (72, "bottom"),
    "cantilever": (240, ""),
    "point-load": (180, ""),
    "seat": (0, "top"),
}
PAIRS = [{"at": [72, 552], "width": 3, "thickness": 0.375, "sides": 2}]


def case(name, **overrides):
    return bracing.load(CASES / f"{name}.toml", overrides)


@pytest.mark.parametrize("name", FOLDS)
def test_check_fails_it_by_distortion_and_names_the_cure(name):
    results = bracing.check(case(name))
    worst = results.governing
    at, flange = FOLDS[name]
    assert (results.verdict, worst.method) == ("not adequate", "inba-distortional")
    assert worst.load_ratio < 0.55 < 1 < results["inba"].load_ratio
    assert worst.governs == f"buckling with web distortion near {at} in"
    assert "stiffeners" in worst.remedy and (f"{flange} flange" in worst.remedy) == bool(flange)
    assert worst.remedy in " ".join(str(results).split())
    assert results["inba"].adequate is not True


@pytest.mark.slow
@pytest.mark.parametrize("name", FOLDS)
def test_the_shells_buckle_and_fail_there_too(name):
    beam, buckled, limit = bracing.check(
        case(name), ["elastic-distortional", "shell-buckling", "appendix-1.3-shell"]
    )
    assert beam.load_ratio == approx(buckled.load_ratio, rel=0.05)
    assert limit.verdict == "not adequate" and limit.load_ratio < 0.7


def test_stiffeners_give_the_gerber_girder_back_its_strength():
    """The columns' twist in series with the stiffeners' own leaves about 1.04 by inba."""
    results = bracing.check(case("gerber", stiffener=PAIRS))
    assert results["inba"].load_ratio == approx(1.04, rel=0.03)
    assert results["inba-distortional"].load_ratio == approx(1.04, rel=0.06)
    assert all(check.ok for check in results.governing.checks)


@pytest.mark.parametrize("method", ["inba", "ilba", "dm"])
def test_a_rigid_section_cannot_pass_what_distortion_fails(method):
    """With so long a bearing, Section J10 has no objection."""
    model = case("cantilever", **{"load.1.bearing": 10})
    alone = bracing.check(model, [method])
    assert alone.verdict == "incomplete"
    assert [gap.limit_state for gap in alone.gaps] == ["web distortion"]
    assert bracing.check(model).verdict == "not adequate"


def test_a_token_brace_does_not_hold_a_seats_top_flange():
    seats = [
        {"at": x, "type": kind, "height": "bottom-face"}
        for x, kind in ((0, "pinned"), (240, "roller"))
    ]
    model = span(240, "W24x55", uniform(0.17), support=seats, brace=brace("point", [0, 240], 0.05))
    results = bracing.check(model)
    assert results["inba-distortional"].load_ratio < 1
    assert [check.clause for check in results["inba"].checks if not check.ok] == ["Section J10.7"]


def test_a_loss_of_under_five_percent_is_tolerated():
    def beam(load):
        return span(240, {"flanges": [8, 0.625], "web": [20, 0.3125]}, uniform(load))

    load = bracing.check(beam(1.0), ["inba"])[0].load_ratio / 1.002
    results = bracing.check(beam(load))
    bent = results["inba-distortional"]
    assert 0.95 < bent.load_ratio < 1 and bent.utilization <= 1
    assert (results.verdict, results.governing.method) == ("adequate", "inba")
    assert "Chapter F tolerates" in " ".join(str(bent.alone()).split())
    assert bracing.check(beam(1.01 * load), ["inba-distortional"]).verdict == "not adequate"


DECK = {"type": "continuous-lateral", "height": "top", "stiffness": "rigid"}
FLOOR = uniform(0.145, height="shear-center")  # 1.74 klf
PLATES = {"at": [0, 300, 600], "width": 6.75, "thickness": 0.5, "sides": 2}
EXAMPLES = {
    "F.1-1": span(420, "W18x50", FLOOR, brace=DECK),
    "F.1-2": span(420, "W18x50", FLOOR, brace=brace("point", [140, 280], "rigid")),
    "F.1-3": span(420, "W18x50", FLOOR, brace=brace("point", 210, "rigid")),
    "F.3": span(
        480, "W21x48", [uniform(0.005), point([160, 320], 28.8, bearing="web")], brace=DECK
    ),
    "F.14": span(
        600,
        {"flanges": [14, 2], "web": [62, 0.5]},
        [uniform(0.355 / 12), point(300, 544)],
        brace=brace("point", [150, 300, 450], "rigid"),
        stiffener=PLATES,
    ),
    "G.8": span(
        672,
        {"flanges": [16, 1.5], "web": [33, 5 / 16]},
        uniform(7.5 / 12),
        brace=DECK,
        stiffener={"at": [0, 42, 132, 540, 630, 672], "width": 6, "thickness": 0.5, "sides": 2},
        design={"tension_field": True},
    ),
    "E.1A": span(360, "W14x132", {"type": "axial", "compression": 840}),
    "E.2": span(180, {"flanges": [8, 1], "web": [15, 0.25]}, {"type": "axial", "compression": 420}),
    "E.12": span(
        168,
        {"top_flange": [8, 0.75], "bottom_flange": [5, 0.75], "web": [10.5, 0.375]},
        {"type": "axial", "compression": 270},
    ),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_design_example_is_still_adequate(name):
    assert bracing.check(EXAMPLES[name]).verdict == "adequate"
