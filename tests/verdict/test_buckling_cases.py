"""Models that buckle in a way that a frame method could miss, each with a sound version."""

import math

import pytest
from helpers import E
from pytest import approx
from verdict_models import (
    FRAME_METHODS,
    SHAPES,
    assert_verdict,
    case,
    check,
    flexural_strength,
    girders,
    in_space,
    member,
    members_with_gaps,
    scaled,
    simple_beam,
    solve,
    torsional_strength,
)

# Planar frames


def with_column_lengths(**lengths):
    keys = case("planar-only-Lb")
    for name in ("c1", "c2"):
        del member(keys, name)["Lb"]
        member(keys, name).update(lengths)
    return keys


@pytest.mark.parametrize("lengths", [{"Ly": 216}, {"Lb": 216, "Ly": 216}], ids=["Ly", "both"])
def test_either_length_switches_on_every_check(lengths):
    results = check(with_column_lengths(**lengths))
    assert_verdict(results, "not adequate")
    assert results["dm"].load_ratio == approx(0.50, rel=0.015)


@pytest.mark.parametrize("method", FRAME_METHODS)
def test_a_short_Lb_leaves_the_column_its_whole_length(method):
    """At 0.7 of the loads every method is permitted, and a column has 216 kips on φPn = 194."""
    results = check(scaled(with_column_lengths(Lb=24), 0.7), method)
    shape = SHAPES["W18x50"]
    assert_verdict(results, "not adequate")
    assert results[method].load_ratio < flexural_strength(shape.A, shape.Iy, 216) / (0.7 * 308.17)


def test_a_short_Ly_leaves_the_beam_its_whole_length():
    """Unbraced over 30 ft, a W21x44 carries less than 1,000 kip-in. This one has 2,025."""
    keys = case("planar-soft-braces")
    del keys["brace"]
    member(keys, "beam")["Ly"] = 60
    assert_verdict(check(scaled(keys, 2025 / 4086)), "not adequate")


def test_columns_with_no_lengths_are_adequate_in_plane_only():
    results = check(with_column_lengths())
    assert_verdict(results, "adequate in plane")
    assert members_with_gaps(results) == {"c1", "c2"}


def test_a_planar_frame_with_its_lengths_can_be_adequate():
    assert_verdict(check(scaled(case("planar-only-Lb"), 0.45)), "adequate")


@pytest.mark.parametrize("method", FRAME_METHODS)
@pytest.mark.parametrize("roll", [90, -90])
def test_a_rolled_column_buckles_out_of_plane_about_its_major_axis(roll, method):
    keys = case("planar-rolled-column")
    member(keys, "col")["roll"] = roll
    shape = SHAPES["W10x49"]
    results = check(keys, method)
    assert_verdict(results, "not adequate")
    strength = flexural_strength(shape.A, shape.Ix, 360)
    assert results[method].load_ratio == approx(strength / 539.83, rel=0.01)


def test_a_rolled_column_under_less_load_is_adequate():
    assert_verdict(check(scaled(case("planar-rolled-column"), 0.68)), "adequate")


@pytest.mark.parametrize("method", [*FRAME_METHODS, "inba"])
def test_a_planar_strut_is_named_as_unchecked_out_of_plane(method):
    results = check(case("planar-strut"), method)
    assert_verdict(results, "adequate in plane")
    assert results[method].verdict == "adequate in plane"
    assert "diag" in members_with_gaps(results)
    assert "diag" in str(results).split("\n\n")[0]


@pytest.mark.parametrize("told_by", ["Ly", "Lb", "space"])
def test_the_strut_fails_out_of_plane(told_by):
    keys = case("planar-strut")
    if told_by == "space":
        keys = in_space(keys)
    else:
        member(keys, "diag")[told_by] = 300
    shape = SHAPES["W8x18"]
    results = check(keys, "dm")
    assert_verdict(results, "not adequate")
    strength = flexural_strength(shape.A, shape.Iy, 300)
    assert results["dm"].load_ratio == approx(strength / (106.19 * 300 / 240), rel=0.01)


def test_a_stout_strut_with_its_lengths_is_adequate():
    keys = case("planar-strut")
    member(keys, "diag")["section"] = "W10x49"
    for name, length in {"c1": 180, "c2": 180, "beam": 240, "diag": 300}.items():
        member(keys, name)["Ly"] = length
    assert_verdict(check(keys), "adequate")


# Braces below Appendix 6


@pytest.mark.parametrize("method", FRAME_METHODS)
def test_soft_braces_in_a_planar_frame_give_no_plain_adequate(method):
    results = check(case("planar-soft-braces"), method)
    assert_verdict(results, "adequate in plane")
    assert "beam" in members_with_gaps(results)


@pytest.mark.parametrize("method", ["inba", *FRAME_METHODS])
def test_soft_braces_fail_in_space(method):
    results = check(in_space(case("planar-soft-braces")), method)
    assert_verdict(results, "not adequate")
    assert results[method].load_ratio == approx(0.647, rel=0.01)


@pytest.mark.parametrize("planar", [True, False])
def test_stiff_braces_are_adequate(planar):
    keys = scaled(case("planar-soft-braces"), 0.8)
    if not planar:
        keys = in_space(keys)
    keys["brace"][0]["stiffness"] = 200
    assert_verdict(check(keys, "dm"), "adequate")


def test_soft_braces_that_a_buckling_analysis_backs_are_adequate():
    keys = in_space(scaled(case("planar-soft-braces"), 0.5))
    assert_verdict(check(keys, "dm"), "adequate")


@pytest.mark.parametrize("method", FRAME_METHODS)
def test_a_soft_brace_on_a_column_of_a_member_file(method):
    """A brace of stiffness k at midlength adds about 2kL/π² to the Euler load."""
    keys = simple_beam("W10x49", 480, [{"type": "axial", "compression": 200}])
    keys["brace"] = [{"type": "point", "at": 240, "height": "centroid", "stiffness": 0.5}]
    buckling = math.pi**2 * E * SHAPES["W10x49"].Iy / 480**2 + 2 * 0.5 * 480 / math.pi**2
    results = check(keys, method)
    assert_verdict(results, "not adequate")
    assert results[method].load_ratio < buckling / 200


# A cantilever's load height


def test_the_cantilever_buckles_as_in_another_beam_program():
    results = check(case("top-loaded-cantilever"), "elastic")
    assert_verdict(results, "no design check")
    assert results["elastic"].load_ratio == approx(0.811, rel=0.005)


@pytest.mark.parametrize("method", FRAME_METHODS)
@pytest.mark.parametrize("kind", ["point", "default height", "uniform", "member file"])
def test_a_top_loaded_cantilever_takes_the_ratio_of_inba(kind, method):
    keys = case("top-loaded-cantilever")
    if kind == "default height":
        del keys["load"][0]["height"]
    elif kind == "uniform":
        keys["load"] = [{"type": "uniform", "member": "a-b", "down": 0.17, "height": 16}]
    elif kind == "member file":
        keys = simple_beam("W16x26", 120, [{"type": "point", "at": 120, "down": 8.5}])
        keys["support"] = [{"at": 0, "type": "fixed"}]
    results = check(keys, method)
    assert_verdict(results, "not adequate")
    assert results[method].load_ratio == approx(solve(keys, "inba").load_ratio, rel=0.005)


@pytest.mark.parametrize("change", [{"height": "shear-center"}, {"down": 4}], ids=str)
def test_a_sound_cantilever_is_adequate(change):
    keys = case("top-loaded-cantilever")
    keys["load"][0] |= change
    assert_verdict(check(keys, "dm"), "adequate")


# The torsional length


@pytest.mark.parametrize("method", FRAME_METHODS)
@pytest.mark.parametrize("lengths", [{"Ly": 144}, {"Ly": 72}, {"Ly": 144, "Lb": 144}], ids=str)
def test_Ly_does_not_shorten_the_torsional_length(lengths, method):
    keys = case("Ly-hides-torsion")
    member(keys, "m").update(lengths)
    results = check(keys, method)
    assert_verdict(results, "not adequate")
    strength = torsional_strength(SHAPES["W18x76"], 432)
    assert results[method].load_ratio == approx(strength / 700, rel=0.005)


@pytest.mark.parametrize("Lz", [144, 216, 300])
def test_Lz_restores_the_strength(Lz):
    keys = case("Ly-hides-torsion")
    member(keys, "m")["Lz"] = Lz
    shape = SHAPES["W18x76"]
    strength = min(
        torsional_strength(shape, Lz),
        flexural_strength(shape.A, shape.Iy, 144),
        flexural_strength(shape.A, shape.Ix, 432),
    )
    results = check(keys, "dm")
    assert results["dm"].load_ratio == approx(strength / 700, rel=0.005)
    assert_verdict(results, "adequate" if strength > 700 else "not adequate")


# Girders that buckle together

PLATE_GIRDER = {"flanges": [16, 1.25], "web": [60, 0.5625]}


def test_twin_girders_buckle_at_the_system_moment():
    """Yura and others (2008): M = Cb·π²·s·E·√(Iy·Ix)/L² for the pair, with Cb = 1.12."""
    Ix = 0.5625 * 60**3 / 12 + 2 * 16 * 1.25 * 30.625**2
    Iy = 2 * 1.25 * 16**3 / 12
    critical = 1.12 * math.pi**2 * 84 * E * math.sqrt(Iy * Ix) / 1800**2
    applied = 2 * (1.4 / 12) * 1800**2 / 8
    assert solve(case("twin-girders"), "elastic").load_ratio == approx(critical / applied, rel=0.05)


@pytest.mark.parametrize("method", ["elm", "fom", "iam", "inba"])
def test_twin_girders_fail_by_every_method(method):
    results = check(case("twin-girders"), method)
    assert_verdict(results, "not adequate")
    assert results[method].load_ratio == approx(0.44, rel=0.015)


def test_three_girders_buckle_together():
    """A third girder raises the system moment of each by √(8/3), from 0.56 to 0.91 of the load."""
    results = check(girders(3, PLATE_GIRDER, 1800, 84, 6, 1.4 / 12, "W36x135"), "dm")
    assert_verdict(results, "not adequate")
    assert results["dm"].load_ratio < 0.91


def test_twin_girders_under_less_load_are_adequate():
    assert_verdict(
        check(girders(2, PLATE_GIRDER, 1800, 84, 6, 0.4 / 12, "W36x135"), "dm"), "adequate"
    )
