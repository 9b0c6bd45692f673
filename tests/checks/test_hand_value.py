"""Chapters E, F and H beside `inba`, against the AISC Design Examples."""

import math

from helpers import E, brace, point, result, uniform
from pytest import approx

import bracing
from validation.models import span, thrust, uniform_moment
from validation.published import specification


def test_example_f_1_2_is_stronger_for_its_end_lengths():
    thirds = brace("point", [140, 280], "rigid")
    model = span(420, "W18x50", uniform(0.145, height="shear-center"), brace=thirds)
    results = bracing.check(model)
    hand = results["inba"].by_hand
    assert (hand.Mcx / 12, hand.Lb, hand.Cb) == approx((304, 140, 1.01), rel=0.01)
    assert hand.load_ratio == approx(304 / 266, rel=0.01)
    assert "restrain this one" in " ".join(str(results).split())
    assert results["inba"].to_dict()["by_hand"]["Lb"] == approx(140)


def test_example_h_4_is_weaker_for_its_twist():
    lateral = [
        point(7 * k, lateral=8 * 144 / 168**2 * 7, height="shear-center") for k in range(1, 24)
    ]
    loads = [thrust(30), uniform(8 * 1080 / 168**2, height="shear-center"), *lateral]
    found = result(span(168, "W10x33", loads))
    assert found.by_hand.unity == approx(0.979, rel=0.015)
    assert found.load_ratio < 1 < found.by_hand.load_ratio
    assert "twist" in found.to_dict()["by_hand"]["text"]


def test_tension_has_the_factor_of_section_h1_2():
    loads = [{"type": "axial", "tension": 60}, uniform_moment(600)]
    found = result(span(360, "W18x50", loads))
    hand = found.by_hand
    Pey = math.pi**2 * E * 40.1 / 360**2
    # The tension also eases the moment at midspan, so Eq. F1-1 itself is above 1.
    factor = math.sqrt(1 + 60 * hand.load_ratio / Pey)
    k = math.sqrt(60 * hand.load_ratio / (0.8 * E * 800))
    quarter, middle = (math.cosh(k * x) / math.cosh(k * 180) for x in (90, 0))
    assert hand.Cb == approx(factor * 12.5 / (2.5 + 6 * quarter + 4 * middle), rel=0.01)
    uniform_strength = specification.flexure(specification.rolled("W18x50"), 360, exact_rt=True)
    assert hand.Mcx == approx(hand.Cb * uniform_strength, rel=0.01)
    assert found.load_ratio > hand.load_ratio
    assert "H1.2" in found.to_dict()["by_hand"]["text"]


def test_a_plain_column_agrees_and_partial_bracing_has_no_hand_value():
    assert result(span(360, "W14x132", thrust(500))).by_hand.difference == "none"
    assert result(bracing.example("roof-girder")).by_hand is None
