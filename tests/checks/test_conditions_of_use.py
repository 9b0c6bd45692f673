"""Conditions of use in AISC 360-22 and its Commentary, each against a hand calculation."""

import math
import tomllib
from pathlib import Path

import pytest
from helpers import CANTILEVER, E, G, brace, named_check, point, result, uniform
from pytest import approx

import bracing
from validation.models import span, thrust, uniform_moment

CASES = Path(__file__).parent / "specification"
THIRDS = [120, 240]
HO = 15.5  # of a W16x40


def case(name, **changes):
    keys = tomllib.loads((CASES / f"{name}.toml").read_text("utf-8"))
    return bracing.Model(**(keys | changes))


def beam_column(P, M, *braces, length=360, method="ilba", **keys):
    loads = [thrust(P), uniform_moment(M)] if P else [uniform_moment(M)]
    return result(span(length, "W16x40", loads, brace=braces, **keys), method)


def test_one_flange_of_a_beam_column_takes_two_and_a_half_times_the_force():
    found = result(case("beam-column-one-flange"))
    first = found.braces[0]
    assert (first.force, first.required_stiffness) == approx((2.89, 25.4), rel=3e-3)
    assert (first.full, found.adequate) == (False, False)


def test_it_takes_half_while_the_other_flange_is_in_tension():
    first = beam_column(20, 1500, brace("point", THIRDS, 50)).braces[0]
    assert first.force == approx(0.01 * 10 + 0.02 * 1500 / HO, rel=1e-3)
    assert first.full


def test_both_flanges_in_compression_need_holding():
    top = brace("point", THIRDS, "rigid")
    assert beam_column(112, 60, top).bracing == "partial"
    assert beam_column(112, 60, top, top | {"height": "bottom"}).bracing == "full"
    assert beam_column(112, 60, top, brace("torsional", THIRDS, "rigid")).bracing == "full"


@pytest.mark.parametrize(
    ("P", "length", "full"), [(30, 360, True), (30, 480, False), (2, 480, True)]
)
def test_the_unbraced_flange_may_not_be_too_slender(P, length, full):
    """L/ryf is 178 or 238, with ryf = 7/√12."""
    purlins = brace("point", {"from": 60, "to": length - 60, "every": 60}, "rigid")
    assert (beam_column(P, 1500, purlins, length=length).bracing == "full") is full


def test_a_torsional_brace_takes_the_axial_force_too():
    torsional = result(case("beam-column-torsional")).braces[-1]
    assert (torsional.required_stiffness, torsional.force) == approx((5700, 66), rel=0.01)
    assert torsional.strong_enough is False


def test_a_lateral_brace_beside_a_torsional_one_takes_more_force():
    found = beam_column(200, 60, brace("point", THIRDS, 50), brace("torsional", THIRDS, 1e5))
    assert found.braces[0].force == approx(0.01 * 1.3 * 200)


@pytest.mark.parametrize(("share", "full"), [(0.95, False), (1.05, True)])
def test_a_tension_flange_brace_counts_beside_a_stiff_enough_torsional_one(share, full):
    points = {"from": 180, "to": 540, "every": 180}
    M = 3000
    lever = 10 * M / (HO * 180) / 0.75 * HO**2
    braces = (
        brace("point", points, "rigid", height="bottom"),
        brace("torsional", points, share * lever),
    )
    found = beam_column(0, M, *braces, length=720)
    assert found.braces[-1].required_stiffness > 2 * lever
    assert (found.bracing == "full") is full


def test_both_flanges_are_held_at_the_brace_nearest_an_inflection():
    assert [b.full for b in result(case("inflection")).braces] == [True, False, True]
    held = [brace("point", [100, 220], 200), brace("point", [220, 380], 200, height="bottom")]
    assert result(case("inflection", brace=held)).bracing == "full"


def test_the_tension_flange_is_for_a_cantilevers_tip_only():
    def full(at, height):
        held = brace("point", at, "rigid", height=height)
        model = span(240, "W16x40", point(240, 2), brace=held, support=CANTILEVER)
        return result(model).bracing == "full"

    assert [full(240, "top"), full(240, "bottom")] == [True, False]
    assert [full(120, "top"), full(120, "bottom")] == [False, True]


def test_an_end_brace_takes_its_actual_length():
    (end,) = result(case("end-brace")).braces
    assert (end.required_stiffness, end.full) == (approx(8 * 100 / 120 / 0.75), False)


def test_continuous_torsional_bracing_takes_the_largest_moment_of_the_span():
    deck = {"type": "continuous-torsional", "stiffness": 10, "from": 0, "to": 60}
    (run,) = result(span(360, "W16x40", uniform(0.02), brace=deck)).braces
    assert run.required_stiffness == approx(3.6 * (0.02 * 360**2 / 8) ** 2 / (E * 28.9) / 0.75)


def test_a_panels_connection_takes_the_force_of_a_point_brace():
    for panel in beam_column(0, 1500, brace("panel", [0, *THIRDS, 360], 50)).braces:
        assert (panel.force, panel.connection_force) == approx((15 / HO, 30 / HO))
    first = beam_column(0, 1500, brace("point", THIRDS, 50)).braces[0]
    assert first.connection_force == first.force


def test_the_brace_moment_of_asd_has_no_further_factor():
    found = beam_column(0, 1500, brace("torsional", 180, 1e5), design={"basis": "ASD"})
    assert found.braces[0].force == approx(3.6 * 360 * 1500**2 / (E * 28.9) * 180 / (500 * HO))


def test_a_torsional_factor_of_three_is_two_thirds_of_the_stiffness():
    strict = beam_column(0, 1500, brace("torsional", THIRDS, 900), design={"torsional_factor": 3})
    softer = beam_column(0, 1500, brace("torsional", THIRDS, 600))
    assert strict.load_ratio == approx(softer.load_ratio, rel=1e-4)
    assert not any("3/φ" in warning for warning in strict.warnings)
    with pytest.raises(bracing.InputError, match=r"design\.torsional_factor = 4"):
        beam_column(0, 1500, design={"torsional_factor": 4})


def test_two_braces_almost_at_one_place_ask_what_one_would():
    one, *_ = beam_column(20, 1500, brace("point", [90, 180, 270], 50)).braces
    for twin in beam_column(20, 1500, brace("point", [90, 179, 181, 270], 50)).braces:
        assert twin.required_stiffness == approx(one.required_stiffness, rel=0.02)


@pytest.mark.parametrize("name", ["roof-girder", "tapered-rafter", "gable-frame"])
def test_full_together_has_a_sum_that_reaches_one(name):
    together = [b for b in result(bracing.example(name)).braces if b.full and b.note]
    assert together
    assert all(brace.combined_ratio >= 1 for brace in together)


@pytest.mark.slow
def test_no_moment_is_redistributed_beyond_Lpd():
    first_hinge = 0.9 * 50 * 115 / (0.76 * 300**2 / 12)
    found = result(case("hinge-spacing"), "appendix-1.3-beam")
    assert (found.load_ratio, found.adequate) == (approx(first_hinge, rel=0.01), False)
    assert "Lpd" in found.governs
    close = brace("torsional", {"from": 50, "to": 250, "every": 50}, "rigid")
    assert result(case("hinge-spacing", brace=[close]), "appendix-1.3-beam").load_ratio > 1.1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "verdict"), [("E", "incomplete"), ("EQx", "incomplete"), ("Erection", "adequate")]
)
def test_appendix_1_3_is_not_for_seismic_design(name, verdict):
    combination = {"name": "one", "factors": {name: 1}}
    model = span(120, "W16x40", uniform(0.1, case=name), combination=combination)
    found = result(model, "appendix-1.3-beam")
    assert found.verdict == verdict
    assert any("seismic" in warning for warning in found.warnings) == (verdict == "incomplete")
    assert bracing.check(model, ["inba", "appendix-1.3-beam"]).verdict == "adequate"


def test_fom_is_not_for_a_beam_with_much_thrust():
    found = result(case("fom-beam-thrust"), "fom")
    assert (found.permitted, found.adequate) == (False, None)
    assert "A-7-1" in found.governs
    light = [{"member": "G", "type": "uniform", "down": 0.07}, {"node": "b1", "right": 2}]
    assert result(case("fom-beam-thrust", load=light), "fom").permitted


@pytest.mark.parametrize("method", ["elm", "fom"])
@pytest.mark.parametrize(("spread", "permitted"), [(0, True), (72, False)])
def test_appendix_7_is_for_vertical_columns(method, spread, permitted):
    places = {"b0": (-spread, 0), "b1": (0, 144), "c0": (480 + spread, 0), "c1": (480, 144)}
    nodes = [{"name": name, "x": x, "y": y} for name, (x, y) in places.items()]
    load = [{"node": ["b1", "c1"], "down": 10}]
    assert result(case("fom-beam-thrust", node=nodes, load=load), method).permitted is permitted


def test_thin_flanges_buckle_in_shear():
    Cv2 = 1.51 * 1.2 * E / (40**2 * 50)
    check = named_check(result(case("minor-shear"), "dm"), "minor-axis shear in m")
    assert check.capacity == approx(0.9 * 0.6 * 50 * 2 * 20 * 0.25 * Cv2)
    assert check.capacity == approx(177, rel=3e-3)


@pytest.mark.parametrize("method", ["dm", "inba"])
def test_a_slender_tube_has_its_effective_area_at_Fn(method):
    assert 100 * result(case("slender-hss"), method).load_ratio == approx(74.8, rel=0.015)


@pytest.mark.parametrize(
    ("name", "area"),
    [
        ("Pipe12XS", 17.5),
        ("HSS12.75x0.5", 17.9),
        ("Pipe6XXS", 14.7),
        ("Pipe24STD", 26.0),
        ("HSS8x12x3/16", 6.76),
    ],
)
def test_a_named_hollow_section_has_the_tables_area(name, area):
    tie = case(
        "slender-hss",
        member=[{"name": "m", "from": "a", "to": "b", "section": name}],
        load=[{"node": "b", "right": 100}],
    )
    assert result(tie, "dm").load_ratio == approx(0.9 * 50 * area / 100, rel=2e-3)


@pytest.mark.parametrize(
    ("name", "shape"), [("W920x474", "W36x318"), ("W920x473", "W36x318"), ("W920x425", "W36x286")]
)
def test_metric_names(name, shape):
    ratios = [result(span(360, s, uniform(1)), "elastic").load_ratio for s in (name, shape)]
    assert ratios[0] == ratios[1]


@pytest.mark.parametrize("offset", [0, 4, 13.3 / 2])
def test_constrained_axis_buckling_takes_the_braces_own_offset(offset):
    """Eq. E4-10 for a W14x61 of 30 ft; at the shear center it is Eq. E4-2."""
    girts = brace("point", {"from": 60, "to": 300, "every": 60}, "rigid", height=offset)
    found = result(span(360, "W14x61", thrust(100), brace=girts), "dm")
    warping = math.pi**2 * E * (4710 + 107 * offset**2) / 360**2
    Fe = (warping + G * 2.19) / (640 + 107 + 17.9 * offset**2)
    assert 100 * found.load_ratio == approx(0.9 * 17.9 * 50 * 0.658 ** (50 / Fe), rel=0.01)


def test_a_tension_field_is_taken_only_on_request():
    """Eq. G2-7 in the second panel, where a = 2h; the end panel is short enough to be stronger."""
    plates = {"flanges": [16, 1.5], "web": [48, 0.3125]}
    stiffeners = {
        "at": [0, 24, 120, 216, 312, 408, 432],
        "width": 6,
        "thickness": 0.625,
        "sides": 2,
    }

    def strength(**design):
        model = span(432, plates, point(216, 200), stiffener=stiffeners, design=design)
        return named_check(result(model, "ilba"), "web shear").capacity

    kv = 5 + 5 / 4
    slenderness = 48 / 0.3125
    yielding = 0.9 * 0.6 * 50 * 51 * 0.3125
    Cv2 = 1.51 * kv * E / (slenderness**2 * 50)
    assert strength() == approx(yielding * 1.10 * math.sqrt(kv * E / 50) / slenderness)
    assert strength(tension_field=True) == approx(yielding * (Cv2 + (1 - Cv2) / (1.15 * 5**0.5)))


def test_one_flange_is_no_full_bracing_where_the_support_lets_it_twist():
    supports = [{"at": 0, "type": "pinned"}, {"at": 240, "hold": ["vertical"]}]
    model = span(240, "W18x50", uniform(0.05), brace=brace("point", 240, "rigid"), support=supports)
    found = result(model)
    assert (found.bracing, found.by_hand) == ("partial", None)
