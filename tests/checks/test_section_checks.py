"""Web shear, proportion limits and cautions."""

import math

import pytest
from helpers import GIRDER, PROPERTIES, E, brace, named_check, point, result, uniform

import bracing
from validation.models import span, thrust, uniform_moment

WEB_YIELD = 0.6 * 50 * 24.75 * 0.149


def shear_strength(section, **keys):
    return named_check(result(span(96, section, uniform(0.1), **keys)), "web shear").capacity


def girder_strength(kv):
    return 0.9 * WEB_YIELD * 1.10 * math.sqrt(kv * E / 50) / (24 / 0.149)


def test_shear_strength_of_unstiffened_webs():
    assert shear_strength("W24x62") == pytest.approx(0.6 * 50 * 23.7 * 0.43)
    assert shear_strength("W24x62", design={"basis": "ASD"}) == pytest.approx(
        0.6 * 50 * 23.7 * 0.43 / 1.5
    )
    assert shear_strength("W24x55") == pytest.approx(0.9 * 0.6 * 50 * 23.6 * 0.395)  # h/tw = 54.6
    assert shear_strength(GIRDER) == pytest.approx(girder_strength(5.34))
    assert shear_strength(GIRDER | {"Fy_web": 36}) == pytest.approx(
        girder_strength(5.34) * (36 / 50) ** 0.5
    )


def test_stiffeners_count_only_if_they_are_stiff_and_stocky_and_bound_the_panel():
    plates = {
        "at": {"from": 0, "to": 96, "every": 24},
        "width": 2.75,
        "thickness": 0.375,
        "sides": 2,
    }
    assert shear_strength(GIRDER, stiffener=plates) == pytest.approx(girder_strength(10))
    for change in ({"width": 0.3}, {"thickness": 0.1}, {"at": [24, 48, 72]}):
        assert shear_strength(GIRDER, stiffener=plates | change) == pytest.approx(
            girder_strength(5.34)
        )


def test_web_shear_fails_the_design_and_leaves_the_load_ratio():
    found = result(span(60, GIRDER, point(30, 80)))
    assert found.load_ratio > 2
    assert found.adequate is False
    assert named_check(found, "web shear").demand == pytest.approx(40)


def test_uniform_torsion_gives_its_shear_stress():
    supports = [{"at": 0, "type": "pinned"}, {"at": 100, "type": "roller", "free": ["twist"]}]
    found = result(span(100, "W18x50", point(100, torque=70), support=supports), "ilba")
    check = named_check(found, "shear stress")
    assert (check.demand, check.capacity) == pytest.approx((70 * 0.57 / 1.24, 27), rel=1e-4)
    assert found.adequate is False


@pytest.mark.parametrize(
    ("section", "limit"),
    [
        ({"flanges": [10, 0.75], "web": [48, 0.19]}, "web slenderness"),
        ({"top_flange": [14, 1], "bottom_flange": [5, 0.5], "web": [24, 0.3]}, "flange share"),
        ({"flanges": [4, 0.3], "web": [36, 0.4]}, "web over flange"),
    ],
)
def test_a_section_outside_the_proportion_limits_is_never_adequate(section, limit):
    beam = result(span(120, section, uniform_moment(10)))
    assert beam.load_ratio > 1
    assert beam.adequate is False
    assert not named_check(beam, limit).ok
    assert "F13.2" in beam.warnings[0]
    assert "F13.2" in result(span(120, section, thrust())).warnings[0]


def test_a_section_by_properties_gets_no_design_verdict():
    model = span(240, PROPERTIES, uniform(0.1), brace=brace("point", 120, 5))
    results = bracing.check(model)
    assert [found.method for found in results] == ["elastic"]
    assert results.adequate is None
    assert [method for method, _ in results.skipped] == ["ilba", "inba"]
    assert "No design check" in results[0].warnings[-1]
    with pytest.raises(bracing.InputError, match="by properties, too few for inba"):
        bracing.check(model, ["inba"])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"steel": {"Fy": 50, "E": 40_000}}, "steel.E"),
        ({"steel": {"Fy": 50, "G": 77_000}}, "steel.G"),
        ({"steel": {"Fy": 120}}, "above 100 ksi"),
        ({"units": "kip-ft", "steel": {"Fy": "50 ksi"}}, "24.75 ft deep"),
        ({"brace": brace("point", 30, 5, height=500)}, "brace.1.height is 500 in"),
        ({"member": {"length": 60, "section": GIRDER | {"J": 50}}}, "section.J is 217 times"),
        (
            {
                "member": {
                    "length": 60,
                    "section": GIRDER,
                    "section_end": GIRDER | {"web": [6, 0.149]},
                    "straight": "top",
                }
            },
            "slopes at 17°",
        ),
        ({"member": {"length": 60, "section": "W36x150"}}, "shorter than twice its depth"),
        ({"brace": brace("point", [30, 30], 5)}, "more than once"),
    ],
)
def test_doubtful_input_is_flagged(keys, words):
    assert any(
        words in warning for warning in result(span(60, GIRDER, uniform(0.1), **keys)).warnings
    )


def test_warping_stress_is_held_to_first_yield():
    decay = math.sqrt(4.06 / 2.6 / 16_000)
    flange_moment = 580 / 2 * math.tanh(decay * 90) / decay / (14.0 - 0.71)
    found = result(span(180, "W14x90", point(90, torque=580)), "ilba")
    assert named_check(found, "normal stress").demand == pytest.approx(
        flange_moment * 14.5 / 362, 2e-3
    )
    assert found.load_ratio > 1
    assert found.adequate is False
    assert "lateral bending of a flange" in found.governs
    bent = result(span(180, "W14x90", point(90, lateral=5, height="shear-center")))
    assert not any(check.name.startswith("normal stress") for check in bent.checks)


def test_a_slender_beam_column_must_also_pass_eq_h1_1_in_its_plane():
    euler = math.pi**2 * E * 110 / 480**2
    moment = 370 / math.cos(math.pi / 2 * math.sqrt(68 / (0.8 * euler)))
    by_hand = 68 / (0.9 * 0.877 * euler) + 8 / 9 * moment / (0.9 * 50 * 30.4)
    found = result(span(480, "W8x31", [thrust(68), uniform_moment(370)], planar=True))
    assert named_check(found, "in-plane").demand == pytest.approx(by_hand, rel=2e-3)
    assert found.load_ratio > 1
    assert found.adequate is False


def test_credit_for_tension_and_a_moment_lost_in_a_support_are_flagged():
    tied = result(span(480, "W18x35", [{"type": "axial", "tension": 200}, uniform_moment(1100)]))
    assert any("H1.2" in warning for warning in tied.warnings)
    supports = [{"at": 0, "type": "fixed"}, {"at": 180, "type": "roller"}]
    held = result(span(180, "W14x90", uniform_moment(100), support=supports))
    assert [warning[:31] for warning in held.warnings] == ["The moment of load.1 at 0 in go"]
