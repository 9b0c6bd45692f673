"""Brace requirements against hand calculations."""

import math

import pytest
from helpers import CANTILEVER, GIRDER, E, brace, point, result, uniform

import bracing
from validation.models import ratio, span, thrust, uniform_moment
from validation.published import specification

L = 360
M = 2000
HO = 24.375
IY = 2 * 0.375 * 6**3 / 12 + 24 * 0.149**3 / 12
POINTS = [90, 180, 270]
PANELS = [0, 90, 180, 270, 360]
X = L * M**2 / (3 * E * IY)


def braced(*braces, loads=None, method="ilba", **keys):
    return result(span(L, GIRDER, loads or uniform_moment(M), brace=braces, **keys), method)


def needs(check):
    return check.required_stiffness, check.force


@pytest.mark.parametrize(("basis", "factor"), [("LRFD", 1 / 0.75), ("ASD", 2.0)])
def test_beam_column_braces_add_the_two_requirements(basis, factor):
    keys = {"loads": [uniform_moment(M), thrust(30)], "design": {"basis": basis}}

    def on_both_flanges(kind, at):
        return braced(brace(kind, at, 5), brace(kind, at, 5, height="bottom"), **keys).braces[1]

    at_point = on_both_flanges("point", POINTS)
    assert needs(at_point) == pytest.approx(
        (factor * (10 * M / HO + 8 * 30) / 90, 0.02 * M / HO + 0.3)
    )
    in_panel = on_both_flanges("panel", PANELS)
    assert needs(in_panel) == pytest.approx(
        (factor * (4 * M / HO + 2 * 30) / 90, 0.01 * M / HO + 0.15)
    )
    assert (at_point.at, in_panel.at) == (180, (90, 180))
    assert "6.4" in at_point.clause


def test_a_point_brace_may_take_the_longest_length_that_carries_the_force():
    s = specification.rolled("W18x50")
    at = {"from": 30, "to": 330, "every": 30}
    for Lq in (110, 260):
        moment = specification.flexure(s, Lq, exact_rt=True)
        force = specification.compression(s, Lq)
        beam = result(span(L, "W18x50", uniform_moment(moment), brace=brace("point", at, 5)))
        assert beam.braces[3].required_stiffness == pytest.approx(
            10 * moment / 17.4 / Lq / 0.75, 1e-3
        )
        column = result(span(L, "W18x50", thrust(force), brace=brace("point", at, 5, height=0)))
        assert column.braces[3].required_stiffness == pytest.approx(8 * force / Lq / 0.75, 1e-3)


@pytest.mark.parametrize(
    ("design", "stiffness", "strength"),
    [
        ({"edition": "360-16"}, 2.4 * X / 0.75, 0.02 * M),
        ({"edition": "360-16", "basis": "ASD"}, 3 * 2.4 * X, 0.02 * M),
        ({}, 3.6 * X / 0.75, max(3.6 * X * 90 / (500 * HO), 0.02 * M)),
    ],
)
def test_torsional_braces_by_edition(design, stiffness, strength):
    check = braced(brace("torsional", POINTS, 5000), design=design).braces[1]
    assert needs(check) == pytest.approx((stiffness, strength))


def test_the_2022_torsional_strength_can_exceed_two_percent():
    check = braced(brace("torsional", 180, 5000)).braces[0]
    assert check.force == pytest.approx(3.6 * 3 * X * 180 / (500 * HO))
    assert check.force > 0.02 * M


def test_a_torsional_brace_takes_cb_from_the_lengths_beside_it():
    check = braced(brace("torsional", 180, 5000), loads=point(180, 4 * M / L)).braces[0]
    assert check.required_stiffness == pytest.approx(3.6 * 3 * X / (5 / 3) ** 2 / 0.75)


def test_web_distortion_acts_in_series_and_a_stiffener_cures_it():
    one_flange = brace("torsional", POINTS, 9000, attached="top")
    bare = braced(one_flange).braces[1]
    assert bare.required_stiffness == math.inf
    assert not bare.full
    assert "too flexible" in bare.note

    plates = {"at": POINTS, "width": 2.5, "thickness": 0.375, "sides": 2}
    web = 3.3 * E / HO * (1.5 * HO * 0.149**3 + 0.375 * 5**3) / 12
    stiffened = braced(one_flange, stiffener=plates)
    needed = 3.6 * X / 0.75
    assert stiffened.braces[1].required_stiffness == pytest.approx(needed / (1 - needed / web))
    in_series = braced(brace("torsional", POINTS, 1 / (1 / 9000 + 1 / web)))
    assert stiffened.load_ratios == pytest.approx(in_series.load_ratios)


@pytest.mark.parametrize("stiffness", [20, "rigid"])
def test_continuous_torsional_bracing_on_one_flange_is_limited_by_the_web(stiffness):
    web = 3.3 * E * 0.149**3 / (12 * HO)
    effective = web if stiffness == "rigid" else 1 / (1 / stiffness + 1 / web)
    held = {"type": "continuous-torsional", "stiffness": stiffness, "attached": "bottom"}
    bare, found = (ratio(span(L, GIRDER, uniform_moment(), brace=b)) for b in ([], held))
    assert found == pytest.approx(math.sqrt(bare**2 + effective * E * IY), rel=1e-4)


def test_continuous_braces_have_requirements_per_length():
    twist = braced({"type": "continuous-torsional", "stiffness": 10}).braces[0]
    assert twist.required_stiffness == pytest.approx(3.6 * M**2 / (E * IY) / 0.75)
    shear = braced({"type": "continuous-shear", "stiffness": 100, "height": "top"}).braces[0]
    assert needs(shear) == pytest.approx((4 * M / HO / 0.75, 0.01 * M / HO))
    Lq = 200
    force = specification.compression(specification.rolled("W18x50"), Lq)
    bed = {"type": "continuous-lateral", "stiffness": 1, "height": 0}
    lateral = result(span(L, "W18x50", thrust(force), brace=bed)).braces[0]
    assert needs(lateral) == pytest.approx((8 * force / 0.75 / Lq**2, 0.01 * force / Lq), rel=1e-3)


def test_cd_doubles_only_the_brace_nearest_the_inflection_point():
    found = braced(
        brace("point", POINTS, 50), loads={"type": "end-moments", "left": -1000, "right": 2500}
    )
    assert [dict(check.terms)["Cd"] for check in found.braces] == [2, 1, 1]
    assert found.braces[0].force == pytest.approx(0.02 * 2 * 1000 / HO)


def test_lateral_and_torsional_braces_combine():
    loads = [uniform_moment(M), thrust(1e-3)]
    lateral = 10 * M / HO / 90 / 0.75
    torsional = 3.6 * X / 0.75
    for share, bracing_class in ((0.45, "partial"), (0.55, "full")):
        pair = (
            brace("point", POINTS, share * lateral),
            brace("torsional", POINTS, share * torsional),
        )
        found = braced(*pair, loads=loads)
        assert [b.combined_ratio for b in found.braces] == pytest.approx([2 * share] * 6, rel=1e-4)
        assert found.bracing == bracing_class


def test_a_brace_must_be_on_the_right_flange_to_give_full_bracing():
    assert braced(brace("point", POINTS, "rigid")).bracing == "full"
    wrong = braced(brace("point", POINTS, "rigid", height="bottom"))
    assert wrong.bracing == "partial"
    assert "not on the compression flange" in wrong.braces[0].note
    tip = braced(brace("point", L, "rigid"), loads=uniform(0.01), support=CANTILEVER)
    assert tip.bracing == "full"
    assert braced().bracing == "none"


def test_a_column_braced_on_one_flange_is_not_fully_braced():
    found = result(bracing.example("braced-column"))
    assert found.bracing == "partial"
    assert "twist" in found.braces[0].note


def test_a_weak_brace_fails_the_design_and_leaves_the_load_ratio():
    needed = 0.02 * M / HO
    strong, weak, unrated = (
        braced(brace("point", POINTS, 50, strength=s)) for s in (1.01 * needed, 0.99 * needed, None)
    )
    assert (strong.adequate, weak.adequate, unrated.adequate) == (True, False, True)
    assert weak.load_ratio == strong.load_ratio > 1
    assert "strength of brace 1" in unrated.not_checked[0]


def test_a_lateral_load_adds_to_the_brace_force():
    loads = [uniform_moment(M), point(180, lateral=2)]
    check = braced(brace("point", POINTS, "rigid"), loads=loads).braces[1]
    assert check.force == pytest.approx(0.02 * M / HO + 2)


def test_reliance_on_a_torsional_brace_is_stated_with_the_ratio_under_three_over_phi():
    soft, softer = (braced(brace("torsional", POINTS, value)) for value in (900, 600))
    warning = next(text for text in soft.warnings if "3/φ" in text)
    assert f"{softer.load_ratio:.3f}" in warning
    assert not any("3/φ" in text for text in braced(brace("torsional", POINTS, 1e6)).warnings)


@pytest.mark.parametrize("stiffness", [1e6, "rigid"])
def test_panels_carry_a_lateral_load_to_the_supports_as_a_simple_span(stiffness):
    loads = [point(90, lateral=10), uniform_moment(0.1)]
    panels = braced(brace("panel", PANELS, stiffness), loads=loads).braces
    assert [check.force for check in panels] == pytest.approx([7.5, 2.5, 2.5, 2.5], rel=1e-3)
    deck = {"type": "continuous-shear", "stiffness": "rigid", "height": "top"}
    assert braced(deck, loads=loads).braces[0].force == pytest.approx(7.5, rel=1e-3)


def test_a_columns_torsional_brace_needs_strength():
    found = braced(brace("torsional", 180, "rigid", strength=0.01), loads=thrust(10))
    assert found.braces[0].force == pytest.approx(0.02 * 10 * HO / 2)
    assert found.adequate is False
