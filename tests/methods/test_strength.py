"""The buckling methods against hand calculations and a separate program."""

import math

import numpy as np
import pytest
from helpers import CANTILEVER, GIRDER, PROPERTIES, E, G, brace, point, result, uniform

import bracing
from bracing.analysis.beams.problem import Problem
from validation.models import analyses, forks, ratio, span, thrust, uniform_moment
from validation.published import specification


def test_the_roof_girders_stiffness_reduction_table():
    strength = analyses(bracing.example("roof-girder")).mesh(0).cells.strength
    assert strength.sagging.Rpg[0, 0] == pytest.approx(0.9774, abs=5e-5)
    assert 0.9 * strength.sagging.Mmax[0, 0] == pytest.approx(2986, abs=0.5)
    ones = np.ones_like(strength.Fy)
    for P, M, unity, factor in [
        (0, 1500, 0.502, 0.880),
        (0, 2400, 0.804, 0.577),
        (0, 2832, 0.948, 0.205),
        (20, 2400, 0.832, 0.489),
    ]:
        found = strength.reduction(P * ones, M * ones)
        assert (found.unity[0, 0], found.out_of_plane[0, 0]) == pytest.approx(
            (unity, factor), abs=6e-4
        )


@pytest.mark.parametrize(
    ("deck", "expected"), [(1, 0.811), (2, 0.855), (3, 0.888), (10, 0.943), (20, 0.948)]
)
def test_the_roof_girder_with_other_decks_matches_a_separate_program(deck, expected):
    model = bracing.example("roof-girder", {"brace.roof deck.stiffness": deck})
    assert ratio(model, "inba") == pytest.approx(expected, abs=1e-3)


def test_the_roof_girder_buckles_at_its_ends_elastically_and_beside_midspan_inelastically():
    elastic, _, design, _ = bracing.check(bracing.example("roof-girder"))
    assert elastic.load_ratios[:3] == pytest.approx([1.5098, 1.5098, 3.267], rel=1e-3)
    assert elastic.modes[0].at < 180
    assert elastic.modes[1].at > 660
    assert "bottom flange" in elastic.modes[0].description
    assert 360 < design.modes[0].at < 480
    assert "top flange" in design.modes[0].description
    assert (elastic.adequate, design.adequate, design.bracing) == (None, False, "partial")


@pytest.mark.parametrize("force", [0.1, 0.4, 0.7])
def test_second_order_moments_match_the_closed_form(force):
    L = 480
    w = 0.02
    Py = 50 * 38.8
    Ix = 1530
    problem = Problem(
        analyses(span(L, "W14x132", [uniform(w), thrust(force * Py * 0.8)])).mesh(1), "default"
    )
    p = 0.8 * force
    EI = 0.8 * (4 * p * (1 - p) if p > 0.5 else 1) * E * Ix
    k = math.sqrt(p * Py / EI)
    exact = w / k**2 * (1 / math.cos(k * L / 2) - 1)
    assert problem.direct_analysis(1.0).forces.moment.max() == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize("load", [uniform_moment(), thrust()], ids=["beam", "column"])
def test_asd_gives_the_nominal_strength_over_omega(load):
    s = specification.rolled("W18x50")
    design = (
        specification.compression(s, 140)
        if "compression" in load
        else specification.flexure(s, 140, exact_rt=True)
    )
    assert ratio(span(140, "W18x50", load, design={"basis": "ASD"}), "inba") == pytest.approx(
        design / 0.9 / 1.67, 5e-3
    )


def test_asd_takes_second_order_effects_at_1_6_times_the_loads():
    def moment(factor, basis):
        loads = [uniform(0.02 * factor), thrust(100 * factor)]
        return max(result(span(480, "W14x90", loads, design={"basis": basis})).stations.moment)

    assert moment(1.0, "ASD") == pytest.approx(moment(1.6, "LRFD") / 1.6)


@pytest.mark.parametrize(
    ("interaction", "expected"), [("H1", 1 / (0.5 + 8 / 9 * 0.25)), ("linear", 1 / 0.75)]
)
def test_a_fully_held_tie_is_limited_by_the_interaction_equation(interaction, expected):
    loads = [
        {"type": "axial", "tension": 0.5 * 0.9 * 50 * 14.7},
        uniform_moment(0.25 * 0.9 * 50 * 101),
    ]
    found = result(span(40, "W18x50", loads, design={"interaction": interaction}), "ilba")
    assert found.load_ratio == pytest.approx(expected, rel=1e-5)
    assert "cross-section strength" in found.governs


def test_the_modified_equations_give_their_own_line():
    s = specification.rolled("W18x50")
    Lb = 130
    x = s.J / (s.Sxc * s.ho)
    FL = 25
    Lp = 0.63 * s.rts * math.sqrt(E / 50)
    Lr = 1.95 * s.rts * E / FL * math.sqrt(x + math.sqrt(x**2 + 6.76 * (FL / E) ** 2))
    Mn = 50 * s.Zx - (50 * s.Zx - FL * s.Sxc) * (Lb - Lp) / (Lr - Lp)
    model = span(Lb, "W18x50", uniform_moment(), design={"equations": "modified"})
    assert ratio(model, "ilba") == pytest.approx(0.9 * Mn, rel=5e-3)


def test_a_planar_column_has_its_major_axis_strength():
    Fe = math.pi**2 * E * 999 / (26.5 * 500**2)
    found = result(span(500, "W14x90", thrust(), planar=True))
    assert found.load_ratio == pytest.approx(0.9 * 0.658 ** (50 / Fe) * 50 * 26.5, rel=1e-3)
    assert found.governs.startswith("in-plane flexural buckling")
    assert "out of plane" in found.not_checked[0]


def test_shear_deformation_gives_engessers_load():
    euler = math.pi**2 * E * 999 / 100**2
    shear = G * 14.0 * 0.44
    model = span(100, "W14x90", thrust(), planar=True, analysis={"shear_deformation": True})
    assert ratio(model) == pytest.approx(euler / (1 + euler / shear), rel=1e-3)


def test_an_end_moment_on_a_free_end_acts_as_flange_forces():
    section = PROPERTIES | {"Cw": 0}
    model = span(200, section, {"type": "end-moments", "right": 1}, support=CANTILEVER)
    assert ratio(model) == pytest.approx(math.pi / 400 * math.sqrt(E * 20.7 * G * 0.77), rel=1e-3)


def test_torque_buckles_a_clamped_shaft_at_greenhills_load():
    shaft = {"A": 100, "Ix": 50, "Iy": 50, "J": 100, "Cw": 0, "ho": 3}
    supports = [*CANTILEVER, {"at": 300, "type": "fixed", "free": ["axial", "twist"]}]
    model = span(300, shaft, point(300, torque=1), support=supports)
    assert ratio(model) == pytest.approx(2 * 4.493409 * E * 50 / 300, rel=1e-3)


def test_the_height_of_a_reaction_counts_where_twist_is_on_a_spring():
    """A stiff beam tips when its load times its height above the bearings equals the springs."""
    stiff = {"A": 100, "Ix": 1e6, "Iy": 1e6, "J": 1e5, "Cw": 1e6, "ho": 20}
    supports = [s | {"height": "bottom", "springs": {"twist": 500}} for s in forks(100)]
    assert ratio(span(100, stiff, point(50, 1), support=supports)) == pytest.approx(
        1000 / 20, rel=1e-3
    )


def test_the_design_methods_take_three_eighths_of_a_brace():
    """A stub on a lateral spring sways at P = β·L."""
    supports = [{"at": 0, "type": "pinned"}, {"at": 100, "hold": ["vertical"]}]
    as_brace = {"support": supports, "brace": brace("point", 100, 1.0, height=0)}
    as_spring = {"support": [supports[0], supports[1] | {"springs": {"lateral": 1.0}}]}
    for keys in (as_brace, as_spring):
        found = bracing.check(span(100, "W14x90", thrust(), **keys))
        assert [r.load_ratio for r in found] == pytest.approx([100, 37.5, 37.5, 37.5], rel=1e-5)


def test_a_lateral_load_takes_its_share_of_eq_h1_1():
    L = 300
    M = 700
    H = 1.0
    loads = [uniform_moment(M), point(L / 2, lateral=H, height="shear-center")]
    major = M / specification.flexure(specification.rolled("W18x50"), L, exact_rt=True)
    by_hand = 1 / (major + H * L / 4 / (0.9 * 50 * 16.6))
    _, first, second, _ = bracing.check(span(L, "W18x50", loads))
    assert first.load_ratio == pytest.approx(by_hand, rel=5e-3)
    assert second.load_ratio < first.load_ratio


def test_torque_is_limited_by_bending_of_the_flanges():
    L = 100
    decay = math.sqrt(G * 1.24 / (E * 3040))
    flange_moment = math.tanh(decay * L) / decay / (18.0 - 0.57)
    found = result(span(L, "W18x50", point(L, torque=1), support=CANTILEVER), "ilba")
    assert found.load_ratio == pytest.approx(0.9 * 50 * 16.6 / 2 / flange_moment, rel=5e-3)


def test_a_weaker_web_gives_its_own_plastic_moment():
    section = {"flanges": [10, 1], "web": [16, 0.5], "Fy_web": 36}
    found = result(span(40, section, uniform_moment()))
    assert found.load_ratio == pytest.approx(0.9 * (50 * 10 * 17 + 36 * 0.5 * 16**2 / 4), rel=1e-5)
    assert any("hybrid" in warning for warning in found.warnings)


def test_each_segment_has_its_own_steel():
    segments = [{"length": 20, "section": "W18x50"}, {"length": 20, "section": "W18x50", "Fy": 36}]
    found = result(span(40, None, uniform_moment(), member={"Fy": 65, "segment": segments}))
    assert found.load_ratio == pytest.approx(0.9 * 36 * 101, rel=1e-5)


def test_tension_cannot_cause_buckling_and_says_so():
    elastic, _, design, _ = bracing.check(span(200, "W18x50", {"type": "axial", "tension": 100}))
    assert (elastic.load_ratio, elastic.load_ratios) == (math.inf, ())
    assert elastic.to_dict()["load_ratio"] is None
    assert "cannot cause" in elastic.warnings[0]
    assert design.load_ratio == pytest.approx(0.9 * 50 * 14.7 / 100)
    assert "tension yielding" in design.governs


def test_buckling_is_found_when_the_reversed_load_would_buckle_far_sooner():
    L = 240
    M = 8.3
    T = 1.0
    polar = (843 + 20.7) / 13
    Py = math.pi**2 * E * 20.7 / L**2
    Pz = (G * 0.77 + math.pi**2 * E * 2110 / L**2) / polar
    roots = np.roots([M**2 / polar - T**2, -T * (Py + Pz), -Py * Pz])
    assert roots.max() > 100 * -roots.min() > 0
    model = span(L, PROPERTIES, [uniform_moment(M), {"type": "axial", "tension": T}])
    assert ratio(model) == pytest.approx(roots.max(), rel=1e-3)


def test_many_equal_bays_buckle_as_one_of_them():
    at = {"from": 0, "to": 6000, "every": 60}
    braces = [brace("point", at, "rigid", height=0), brace("torsional", at, "rigid")]
    many = span(6000, GIRDER, uniform_moment(), brace=braces)
    one = span(60, GIRDER, uniform_moment())
    assert ratio(many) == pytest.approx(ratio(one), rel=1e-3)


def test_a_second_axial_hold_does_not_swallow_the_axial_load():
    found = result(
        span(200, PROPERTIES, thrust(), support={"at": [0, 200], "type": "fixed"}), "elastic"
    )
    assert found.load_ratio == pytest.approx(4 * math.pi**2 * E * 20.7 / 200**2, rel=1e-3)
    assert "held only at 0 in" in found.warnings[0]


def test_combinations_factor_their_cases_and_self_weight_is_that_of_steel():
    loads = [{"type": "self-weight", "case": "D"}, uniform(0.1, case="L"), uniform(9, case="W")]
    combinations = [
        {"name": "a", "factors": {"d": 1.4}},
        {"name": "b", "factors": {"D": 1.2, "L": 1.6}},
    ]
    a, b = bracing.check(span(240, "W18x50", loads, combination=combinations), ["ilba"])
    weight = 14.7 * 0.490 / 1728
    assert max(a.stations.moment) == pytest.approx(1.4 * weight * 240**2 / 8)
    assert max(b.stations.moment) == pytest.approx((1.2 * weight + 0.16) * 240**2 / 8)
    assert '"W" is in no combination' in b.warnings[0]


def test_loads_beyond_the_second_order_buckling_load_are_not_adequate():
    found = result(span(600, "W18x50", [uniform(0.01), thrust(700)], planar=True))
    assert found.adequate is False
    assert any("no stable second-order equilibrium" in warning for warning in found.warnings)


@pytest.mark.parametrize("kind", ["continuous-lateral", "continuous-shear"])
@pytest.mark.parametrize("stiffness", [1e5, "rigid"])
@pytest.mark.parametrize("parts", [[{}], [{"to": 180}, {"from": 180}]], ids=["one run", "two runs"])
def test_a_stiff_brace_across_a_step_does_not_lock_the_twist(kind, stiffness, parts):
    def hogged(*sections):
        member = {"segment": [{"length": 180, "section": name} for name in sections]}
        held = [{"type": kind, "height": "top", "stiffness": stiffness, **part} for part in parts]
        return ratio(span(360, None, uniform_moment(-1000), member=member, brace=held), "inba")

    assert hogged("W18x35", "W18x35") < hogged("W18x35", "W18x40") < hogged("W18x40", "W18x40")


@pytest.mark.parametrize("kind", ["continuous-lateral", "continuous-shear"])
def test_a_soft_brace_keeps_its_stiffness_across_a_step(kind):
    stepped = [{"length": 120, "section": PROPERTIES | {"ho": ho}} for ho in (20.2, 20.201)]
    held = {"type": kind, "height": "top", "stiffness": 0.01 if "lateral" in kind else 40}
    plain = span(240, PROPERTIES, uniform_moment(), brace=held)
    joined = span(240, None, uniform_moment(), brace=held, member={"segment": stepped})
    assert ratio(joined) == pytest.approx(ratio(plain), rel=1e-3)


def test_a_free_tip_does_not_regain_the_J_that_hogging_takes_away():
    section = {"web": [22, 0.1875], "top_flange": [8, 0.75], "bottom_flange": [6, 0.3125]}
    found = result(span(450, section, uniform(0.01), support=CANTILEVER))
    without = result(span(450, section | {"J": 0}, uniform(0.01), support=CANTILEVER))
    assert found.load_ratio == pytest.approx(without.load_ratio, rel=1e-5)


def test_an_asd_column_that_buckles_elastically_in_plane_has_its_allowable_load():
    model = span(480, "W8x31", thrust(), planar=True, design={"basis": "ASD"})
    assert ratio(model, "inba") == pytest.approx(0.877 * math.pi**2 * E * 110 / 480**2 / 1.67, 1e-3)


def test_with_lateral_loads_the_second_order_analysis_may_buckle_first():
    loads = [uniform_moment(600), point(240, lateral=0.5)]
    elastic, _, design, _ = bracing.check(
        span(480, "W18x35", loads, brace=brace("point", 240, "rigid"))
    )
    assert design.load_ratio == pytest.approx(0.8 * elastic.load_ratio, rel=5e-3)
    assert "second-order" in design.governs
