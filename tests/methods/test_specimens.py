"""Measured sections, steels and imperfections; and why Appendix 1.3 is lower."""

import json

import numpy as np
import pytest
from helpers import E, result, uniform
from pytest import approx

import bracing
from validation.models import analyses, span, thrust, uniform_moment

FIBERS = "appendix-1.3-beam"
BOTH = [FIBERS, pytest.param("appendix-1.3-shell", marks=pytest.mark.slow)]
NOMINAL = {"basis": "nominal"}
PLATES = {"flanges": [6, 0.75], "web": [8, 0.5]}
AREA = 13
CURVE = [[0, 0], [50 / E, 50], [0.015, 50], [0.04, 62], [0.15, 70]]
PULL = {"type": "axial", "tension": 1}


def test_fillets_give_the_listed_properties_of_an_IPE_300():
    """From the European tables, in cm."""
    plates = {"flanges": [150, 10.7], "web": [278.6, 7.1], "fillet": 15}
    model = span(3000, plates, thrust(), units="N-mm", steel={"Fy": 235})
    s = analyses(model).mesh(0).cells.strength.section.at((0, 0))
    assert [s.A / 1e2, s.Ix / 1e4, s.Iy / 1e4] == approx([53.81, 8356, 603.8], rel=5e-4)
    assert [s.Zx / 1e3, s.Zy / 1e3, s.h] == approx([628.4, 125.2, 248.6], rel=5e-4)
    assert approx(20.12, rel=0.015) == s.J / 1e4


@pytest.mark.parametrize("method", ["inba", FIBERS])
@pytest.mark.parametrize("load", [uniform_moment(), thrust()], ids=["beam", "column"])
@pytest.mark.slow
def test_plates_with_fillets_act_as_the_rolled_shape(method, load):
    plates = {"flanges": [7.5, 0.57], "web": [16.86, 0.355], "fillet": 0.402}
    given, named = (result(span(160, s, load), method).load_ratio for s in (plates, "W18x50"))
    assert given == approx(named, rel=0.01)


@pytest.mark.parametrize("method", BOTH)
def test_each_plate_yields_at_its_own_stress(method):
    """The plastic moment of three plates, by hand."""
    section = PLATES | {"Fy_top": 56, "Fy_bottom": 48, "Fy_web": 60}
    model = span(60, section, uniform_moment(), planar=True, steel={}, design=NOMINAL)
    rise = (56 - 48) * 4.5 / (2 * 60 * 0.5)  # of the neutral axis
    Mp = 4.5 * (56 * (4.375 - rise) + 48 * (4.375 + rise)) + 60 * 0.5 * (16 + rise**2)
    assert result(model, method).load_ratio == approx(Mp, rel=0.012)


def test_a_strong_web_is_held_to_its_own_limit_for_a_hinge():
    """h/tw is 102: within Eq. A-1-1 at 36 ksi, and not at 50. So it stops at φMp of 36 ksi."""
    section = {"flanges": [8, 0.5], "web": [32, 0.3125], "Fy_top": 36, "Fy_bottom": 36}
    found = result(span(180, section, uniform_moment(), planar=True), FIBERS)
    assert found.load_ratio == approx(0.9 * 36 * 210, rel=0.005)


def test_the_formulas_take_the_weaker_flange():
    mixed, weak = (
        result(span(150, PLATES | {"Fy_top": top, "Fy_bottom": 45}, uniform_moment())).load_ratio
        for top in (55, 45)
    )
    assert mixed == approx(weak)


@pytest.mark.parametrize("method", BOTH)
def test_a_tie_follows_the_curve_to_a_plastic_strain_of_5_percent(method):
    found = result(span(40, PLATES, PULL, steel={"curve": CURVE}, design=NOMINAL), method)
    stress = np.interp(0.05 + 63 / E, *np.transpose(CURVE))
    assert found.curves.ending == "strain"
    assert found.load_ratio == approx(stress * AREA, rel=0.02)


def test_hardening_is_a_curve_with_three_slopes():
    hardening = {"Fy": 50, "hardening": {"modulus": 600, "onset": 5, "tensile_ratio": 1.2}}
    curve = {"curve": [[50 / E, 50], [250 / E, 50], [250 / E + 10 / 600, 60]]}
    first, second = (
        result(
            span(120, PLATES, uniform_moment(), planar=True, steel=steel, design=NOMINAL), FIBERS
        )
        for steel in (hardening, curve)
    )
    assert first.load_ratio == approx(second.load_ratio, rel=1e-3)
    assert first.load_ratio == approx(60 * (4.5 * 8.75 + 8), rel=0.01)


@pytest.mark.parametrize("steel", [{"curve": CURVE}, {"Fy": 50, "hardening": {"modulus": 600}}])
@pytest.mark.slow
def test_a_design_gets_nothing_from_hardening(steel):
    found = result(span(120, PLATES, uniform(1), planar=True, steel=steel), FIBERS)
    assert found.load_ratio * 120**2 / 8 == approx(45 * (4.5 * 8.75 + 8), rel=0.01)


@pytest.mark.slow
def test_shells_that_need_hardening_are_not_called_adequate():
    steel = {"Fy": 50, "hardening": {"modulus": 600, "onset": 1, "tensile_ratio": 1.3}}
    pull = {"type": "axial", "tension": 1.1 * 45 * AREA}
    found = result(span(40, PLATES, pull, steel=steel), "appendix-1.3-shell")
    assert found.load_ratio > 1
    assert found.verdict == "incomplete"


@pytest.mark.slow
def test_a_rounded_curve_weakens_a_column():
    rounded = [[30 / E, 30], [0.002, 44], [0.002 + 50 / E, 50], [0.05, 55]]
    soft, sharp = (
        result(span(90, PLATES, thrust(), steel=steel), FIBERS).load_ratio
        for steel in ({"curve": rounded}, {"Fy": 50})
    )
    assert soft < 0.97 * sharp


@pytest.mark.parametrize("flange", ["top", "both"])
@pytest.mark.slow
def test_a_measured_sine_wave_acts_as_a_sweep(flange):
    at = np.linspace(30, 210, 7)
    measured = {"type": "measured", "at": at, "offset": 0.2 * np.sin(np.pi * at / 240)}
    first, second = (
        result(span(240, "W18x50", uniform(0.1), imperfection={"pattern": [shape]}), FIBERS)
        for shape in (
            measured | {"flange": flange},
            {"type": "sweep", "flange": flange, "amplitude": 0.2},
        )
    )
    assert first.load_ratio == approx(second.load_ratio, rel=1e-3)


@pytest.mark.parametrize(("P", "verdict"), [(250, "incomplete"), (150, "adequate")])
def test_a_mild_measured_shape_does_not_pass_a_design(P, verdict):
    """Section E3 gives 229 kip."""
    pattern = [{"type": "measured", "at": [90], "offset": [0.015]}]
    found = result(span(180, "W8x31", thrust(P), imperfection={"pattern": pattern}), FIBERS)
    assert found.load_ratio > 1
    assert found.verdict == verdict


def test_a_straight_lean_is_no_imperfection():
    pattern = [{"type": "measured", "at": [0, 90, 180], "offset": [0, 0.18, 0.36]}]
    with pytest.raises(bracing.InputError, match="needs an imperfection"):
        result(span(180, "W8x31", thrust(250), imperfection={"pattern": pattern}), FIBERS)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"steel": {"curve": [[0.0017, 50], [0.01, 48]]}}, r"steel\.curve = .*falls at pair 2"),
        ({"steel": {"curve": [[0.17, 50], [2, 60]]}}, r"steel\.curve = .*not in percent"),
        ({"steel": {"curve": [[0.0017, 345]]}}, r"steel\.curve.*check the units"),
        ({"steel": {"curve": [0.0017, 50]}}, r"steel\.curve = .*pairs of"),
        ({"steel": {"Fy": 36, "curve": CURVE}}, r"steel\.Fy = 36: the curve yields at 50"),
        ({"member": {"length": 99, "section": PLATES | {"fillet": 12}}}, r"fillet = 12: .*not fit"),
        (
            {"imperfection": {"pattern": [{"type": "measured", "at": [9, 20], "offset": [0.1]}]}},
            r"pattern\.1\.offset = \[0\.1\]: there are 1 offsets",
        ),
        (
            {"imperfection": {"pattern": [{"type": "measured", "at": [900], "offset": [0.1]}]}},
            r"pattern\.1\.at = .*off the member",
        ),
    ],
)
def test_bad_measurements_are_refused_by_key(keys, message):
    with pytest.raises(bracing.InputError, match=message):
        span(99, PLATES, thrust(), **keys)


@pytest.mark.slow
def test_compare_apportions_the_gap_by_running_it():
    def beam(**keys):
        return span(240, "W18x50", uniform(0.1), **keys)

    results = bracing.compare(beam(), ["inba", FIBERS])
    gap = results.shortfall
    straighter = {"imperfection": {"straightness": 2000}}
    first = result(beam(**straighter), FIBERS).load_ratio
    second = result(beam(**straighter, residual_stress={"scale": 0.5}), FIBERS).load_ratio
    assert gap.default + gap.imperfection_size == approx(first, rel=1e-3)
    assert gap.eased == approx(second, rel=1e-6)
    sweep = {"straightness": 2000, "pattern": [{"type": "sweep"}]}
    third = result(beam(imperfection=sweep, residual_stress={"scale": 0.5}), FIBERS).load_ratio
    assert gap.eased + gap.independent_flanges == approx(third, rel=0.003)
    assert gap.inba - gap.design_curves == approx(third, rel=0.003)
    assert json.loads(results.to_json())["shortfall"]["distortion"] is None
    assert "At Lb/2000 and half the residual stress" in results.differences
    assert bracing.check(beam(), ["inba", FIBERS]).shortfall is None
