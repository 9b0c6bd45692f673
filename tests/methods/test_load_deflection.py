"""Appendices 1.2 and 1.3: their bounds, their imperfections and their refusals."""

import math

import numpy as np
import pytest
from helpers import CANTILEVER, GIRDER, PROPERTIES, SINGLY, brace, point, result, uniform
from test_invariance import member

import bracing
from validation.models import ratio, span, thrust, uniform_moment
from validation.published import specification

ELASTIC = "appendix-1.2"
FIBERS = "appendix-1.3-beam"
COARSE = {"analysis": {"elements": 16}}
SWEPT = COARSE | {"imperfection": {"pattern": [{"type": "sweep"}]}}


@pytest.mark.slow
def test_the_search_gives_the_same_answer_in_other_units_mirrored_and_scaled():
    p = {"straight": "top", "depth": 24.0, "flange": 6.0, "brace_at": 133.0, "stiffness": 0.5}
    p |= {"thrust": 15.0, "lateral": 0.0, "basis": "LRFD"}

    def solved(**keys):
        model = member(p, **keys).model_dump(by_alias=True, exclude_unset=True)
        return ratio(bracing.Model(**model | COARSE), FIBERS) * keys.get("size", 1)

    assert solved(units="N-mm", mirrored=True, size=1e-3) == pytest.approx(solved(), rel=2e-3)


@pytest.mark.parametrize("method", [ELASTIC, FIBERS])
@pytest.mark.parametrize("size", [1e-9, 1e9])
def test_the_size_of_the_loads_does_not_matter(method, size):
    usual, scaled = (
        ratio(span(240, "W18x35", uniform(0.1 * k), brace=brace("point", 90, 5), **COARSE), method)
        for k in (1, size)
    )
    assert scaled * size == pytest.approx(usual, rel=2e-3)


def test_a_bowed_column_reaches_unity_where_the_amplifier_says():
    L = 240
    Py = 45 * 9.13
    Mp = 45 * 14.1
    euler = 0.8 * math.pi**2 * 29_000 * 37.1 / L**2
    found = result(span(L, "W8x31", thrust(100), **SWEPT), ELASTIC)
    P = 100 * found.load_ratio
    assert P / Py + 8 / 9 * P * L / 1000 / (1 - P / euler) / Mp == pytest.approx(1, rel=0.02)
    assert max(found.stations.lateral) == pytest.approx(L / 1000 * 100 / (euler - 100), rel=0.01)
    assert (found.adequate, found.governs) == (True, "Eq. H1-1 near 120 in")


def test_appendix_1_2_takes_its_flexural_strength_from_ilba_and_says_so():
    tiny = COARSE | {"imperfection": {"straightness": 1e7}}
    found = result(span(120, "W18x50", uniform_moment(), **tiny), ELASTIC)
    chapter_f = specification.flexure(specification.rolled("W18x50"), 120, exact_rt=True)
    assert found.load_ratio == pytest.approx(chapter_f, rel=5e-3)
    assert any("ilba" in warning for warning in found.warnings)


def test_local_buckling_bounds_the_fiber_result_and_says_so():
    section = {"flanges": [14, 0.3125], "web": [20, 0.3125]}
    found = result(span(60, section, uniform_moment(), **SWEPT), FIBERS)
    listed = specification.welded((14, 0.3125), (14, 0.3125), 20, 0.3125)
    assert found.load_ratio == pytest.approx(specification.flexure(listed, 60, exact_rt=True), 3e-3)
    assert "flange local buckling" in found.governs
    assert any("sees no local buckling" in warning for warning in found.warnings)


def test_a_column_with_a_slender_web_has_only_its_effective_area():
    found = result(span(90, "W21x44", thrust(), **SWEPT), FIBERS)
    assert found.load_ratio < specification.compression(specification.rolled("W21x44"), 90)
    assert any("effective area" in warning for warning in found.warnings)


@pytest.mark.parametrize(("method", "factor"), [(ELASTIC, 0.8), (FIBERS, 0.9)])
def test_a_beam_that_rolls_over_gets_no_more_than_its_buckling_load(method, factor):
    model = span(240, "W18x35", point(240, 3.8), support=CANTILEVER, **SWEPT)
    found = result(model, method)
    assert found.load_ratio == pytest.approx(factor * ratio(model), rel=2e-3)
    assert "stopped at the elastic buckling load" in found.governs
    assert found.adequate is False


def test_a_twisted_member_stops_when_its_flanges_first_yield():
    """Short, so that it twists little and the linear closed form applies."""
    decay = math.sqrt(0.506 / 2.6 / 1140)
    flange_moment = 10 / 2 * math.tanh(decay * 40) / decay / (17.7 - 0.425)
    model = span(80, "W18x35", point(40, torque=10), residual_stress={"scale": 0})
    assert ratio(model, FIBERS) == pytest.approx(45 * 8.06 / 3 / flange_moment, rel=0.03)


def test_a_hinged_beam_between_fixed_ends_does_not_hang_as_a_cable():
    model = span(
        240, "W18x35", uniform(0.2), planar=True, support={"at": [0, 240], "type": "fixed"}
    )
    found = result(model, FIBERS)
    assert found.load_ratio == pytest.approx(16 * 45 * 66.5 / 240**2 / 0.2, rel=0.01)
    assert "plastic mechanism" in found.governs
    assert any("redistribute" in warning for warning in found.warnings)


def test_a_rigid_continuous_brace_acts_as_closely_spaced_rigid_ones():
    def lifted(held):
        shape = {"imperfection": {"pattern": [{"type": "sweep", "flange": "bottom"}]}}
        return ratio(span(360, "W18x35", uniform(-0.06), brace=held, **shape), ELASTIC)

    deck = {"type": "continuous-lateral", "height": "top", "stiffness": "rigid"}
    points = brace("point", {"from": 20, "to": 340, "every": 20}, "rigid")
    # A continuous brace keeps its lever arm as the section twists, which costs about 1%.
    assert 0.985 < lifted(deck) / lifted(points) <= 1


def test_residual_stress_weakens_a_column_and_a_table_can_spell_out_a_pattern():
    def strength(**stress):
        return ratio(span(160, "W8x31", thrust(), residual_stress=stress, **SWEPT), FIBERS)

    table = {"flange": [[0, 0.5], [0.5, -0.5]], "web": [[0, 0.5], [0.5, -0.5]]}
    none, half, full = (strength(pattern="eccs-rolled", scale=scale) for scale in (0, 0.5, 1))
    assert none > 1.04 * half > 1.04**2 * full
    assert strength(pattern=table) == pytest.approx(full)


@pytest.mark.parametrize(
    ("shapes", "top", "bottom", "vertical"),
    [
        ([{"type": "sweep", "flange": "top"}], [0.12, 0, -0.12], [0] * 3, [0] * 3),
        ([{"type": "offset", "at": 120, "flange": "top"}], [0.12, 0.24, 0.12], [0] * 3, [0] * 3),
        (
            [{"type": "twist", "to": 120, "angle": "0.01 rad"}],
            [0.121875, 0, 0],
            [-0.121875, 0, 0],
            [0] * 3,
        ),
        (
            [{"type": "sweep", "to": 120, "amplitude": "5 mm"}, {"type": "camber", "amplitude": 1}],
            [5 / 25.4, 0, 0],
            [5 / 25.4, 0, 0],
            [0.5**0.5, 1, 0.5**0.5],
        ),
    ],
)
def test_explicit_shapes_have_their_sizes(shapes, top, bottom, vertical):
    keys = {"brace": brace("point", 120, 9), "imperfection": {"pattern": shapes}}
    found = result(span(240, GIRDER, uniform_moment(500), **keys, **COARSE), ELASTIC)
    shape = found.imperfections[0]
    for line, expected in ((shape.top, top), (shape.bottom, bottom), (shape.vertical, vertical)):
        assert np.interp([60, 120, 180], found.stations.x, line) == pytest.approx(
            expected, abs=1e-4
        )


def test_a_mode_is_scaled_to_the_tolerance_and_is_no_worse_than_the_worst():
    mode, third, worst = (
        result(
            span(200, "W18x50", uniform_moment(), imperfection={"pattern": pattern}, **COARSE),
            ELASTIC,
        )
        for pattern in (
            "mode",
            [{"type": "mode", "method": "elastic", "number": 3, "amplitude": 0.1}],
            "worst",
        )
    )
    assert max(mode.imperfections[0].top) == pytest.approx(200 / 1000, rel=1e-3)
    assert max(map(abs, third.imperfections[0].top)) == pytest.approx(0.1, rel=0.02)
    assert np.count_nonzero(np.diff(np.sign(third.imperfections[0].top[1:-1]))) == 2
    assert worst.load_ratio < mode.load_ratio


def test_a_brace_is_judged_by_its_analyzed_force_under_the_full_load():
    def solved(strength):
        held = brace("point", 120, 9, strength=strength)
        return result(span(240, "W18x35", uniform_moment(900), brace=held, **COARSE), FIBERS)

    unrated = solved(None).braces[0]
    assert unrated.force > 2 * unrated.force_at_full_load
    assert unrated.appendix_6_force == pytest.approx(0.02 * 900 / 17.3)
    strong, weak = (solved(factor * unrated.force_at_full_load) for factor in (1.02, 0.98))
    assert (strong.adequate, weak.adequate) == (True, False)
    assert unrated.share == pytest.approx(
        unrated.force / (strong.load_ratio * 900 / 17.3), rel=5e-3
    )


@pytest.mark.parametrize(
    ("section", "keys", "method", "words"),
    [
        (GIRDER, {"design": {"basis": "ASD"}}, ELASTIC, "LRFD only"),
        (GIRDER, {"design": {"basis": "ASD"}}, FIBERS, "LRFD only"),
        (SINGLY, {}, ELASTIC, "doubly symmetric"),
        (PROPERTIES, {}, FIBERS, "by properties"),
        (
            GIRDER,
            {"imperfection": {"straightness": 0}},
            ELASTIC,
            "straightness = 0: this is length over",
        ),
        (
            GIRDER,
            {"imperfection": {"pattern": [{"type": "sweep", "amplitude": 0}]}},
            FIBERS,
            "are zero",
        ),
        (GIRDER, {"imperfection": {"pattern": [{"type": "camber"}]}}, ELASTIC, "add a sweep"),
        (
            GIRDER,
            {"imperfection": {"pattern": [{"type": "sweep", "at": 3}]}},
            ELASTIC,
            r"pattern\.1\.at = 3",
        ),
        (
            GIRDER,
            {"imperfection": {"pattern": [{"type": "offset", "at": 300}]}},
            ELASTIC,
            "off the member",
        ),
        (
            GIRDER,
            {"residual_stress": {"pattern": {"flange": [[0, -0.3]], "web": [[0, 0]]}}},
            FIBERS,
            "unbalanced",
        ),
        (
            GIRDER,
            {"residual_stress": {"pattern": {"flange": [[0, 15]], "web": [[0, 0]]}}},
            FIBERS,
            "share of Fy",
        ),
        (GIRDER, {"residual_stress": {"scale": 3}}, FIBERS, "scale = 3"),
    ],
)
def test_refusals(section, keys, method, words):
    with pytest.raises(bracing.InputError, match=words):
        bracing.check(span(240, section, uniform(0.02), **keys), [method])
