"""Loads that are held while the others grow."""

import math

import pytest
from helpers import E, G, point, result, uniform
from pytest import approx

import bracing
from bracing.analysis.rating import rating
from validation.frame_models import frame, member
from validation.models import span, thrust, uniform_moment

CONSTANT = {"constant": True}
FIBERS = "appendix-1.3-beam"
QUICK = ["dm", "elm", "elastic", "ilba", "inba", "elastic-distortional"]
SLOW = ["inba-distortional", "appendix-1.2", FIBERS, "shell-buckling", "appendix-1.3-shell"]
METHODS = [*QUICK, *(pytest.param(method, marks=pytest.mark.slow) for method in SLOW)]


def beam_column(*loads, **keys):
    return span(200, "W10x49", list(loads), **keys)


def portal(gravity, wind, **keys):
    nodes = {"A": (0, 0), "B": (0, 180), "C": (300, 180), "D": (300, 0)}
    members = [member("A", "B", "W10x49"), member("B", "C", "W18x50"), member("D", "C", "W10x49")]
    loads = [{"node": ["B", "C"], "down": gravity, **keys}, {"node": "B", "right": wind}]
    return frame(nodes, members, support={"node": ["A", "D"], "type": "pinned"}, load=loads)


@pytest.mark.parametrize("method", ["dm", "elastic", "inba", FIBERS])
def test_a_constant_load_of_zero_changes_nothing(method):
    plain = result(beam_column(uniform(0.3)), method)
    held = result(beam_column(uniform(0.3), thrust(0) | CONSTANT), method)
    assert held.load_ratio == approx(plain.load_ratio, rel=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_it_meets_the_proportional_result_where_they_coincide(method):
    ratio = result(beam_column(thrust(100), uniform(0.2)), method).load_ratio
    held = result(beam_column(thrust(100 * ratio) | CONSTANT, uniform(0.2)), method)
    # Yielding remembers the order of the loads.
    assert held.load_ratio == approx(ratio, rel=0.015 if "1.3" in method else 0.004)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["dm", "inba", "appendix-1.2"])
def test_so_does_a_frame(method):
    ratio = result(portal(40, 6), method).load_ratio
    assert result(portal(40 * ratio, 6, **CONSTANT), method).load_ratio == approx(ratio, rel=0.005)


def test_the_elastic_moment_under_a_constant_thrust():
    """Timoshenko and Gere: M² = r²·(Py − P)·(Pz − P), in each mode."""
    s = {"A": 13.0, "Ix": 843.0, "Iy": 20.7, "J": 0.77, "Cw": 2110.0, "ho": 20.2}
    L, P = 240, 50
    found = result(span(L, s, [thrust(P) | CONSTANT, uniform_moment(1)]), "elastic")
    r2 = (s["Ix"] + s["Iy"]) / s["A"]
    for waves, ratio in enumerate(found.load_ratios[:2], 1):
        rate = (waves * math.pi / L) ** 2 * E
        Pz = (rate * s["Cw"] + G * s["J"]) / r2
        assert ratio == approx(math.sqrt(r2 * (rate * s["Iy"] - P) * (Pz - P)), rel=0.002)
    assert found.critical_axial == approx(P)
    assert found.critical_moment == approx(found.load_ratio)


@pytest.mark.parametrize("method", ["inba", "dm"])
def test_a_rating_factor(method):
    """(φMp − 1.2·MD)/(1.6·ML), and none for the combination that has no live load."""
    model = span(
        240,
        "W18x50",
        [uniform(0.1, case="D", **CONSTANT), uniform(0.15, case="L")],
        planar=True,
        combination=[
            {"name": "dead", "factors": {"D": 1.4}},
            {"name": "live", "factors": {"D": 1.2, "L": 1.6}},
        ],
    )
    dead, live = results = bracing.check(model, [method])
    per_load = 240**2 / 8
    assert live.load_ratio == approx((45 * 101 / per_load - 0.12) / 0.24, rel=0.002)
    assert (dead.load_ratio, dead.adequate) == (math.inf, True)
    assert results[method] is live


@pytest.mark.parametrize("method", ["dm", "elastic", "inba", "appendix-1.2", FIBERS])
def test_constant_loads_that_are_too_much_say_how_much_was_reached(method):
    share = result(beam_column(thrust(900)), method).load_ratio
    found = result(beam_column(thrust(900) | CONSTANT, uniform(0.01)), method)
    assert found.load_ratio == 0
    assert found.adequate is (None if method == "elastic" else False)
    assert (
        f"constant loads alone are too much: at {math.floor(1000 * share) / 10}%" in found.governs
    )


@pytest.mark.parametrize("method", ["dm", "inba", FIBERS])
def test_relief_from_a_growing_load_does_not_save_the_constant_stage(method):
    assert result(beam_column(uniform(0.7), uniform(-0.5)), method).adequate
    assert result(beam_column(uniform(0.7, **CONSTANT), uniform(-0.5)), method).adequate is False


def test_a_check_that_fails_only_under_the_constant_loads_is_named():
    loads = [point(6, 90, bearing="web", **CONSTANT), point(6, -40, bearing="web")]
    results = bracing.check(span(60, "W12x14", [*loads, uniform(0.01)], planar=True), ["inba"])
    assert results[0].load_ratio > 1
    assert results.verdict == "not adequate"
    assert "shear under the constant loads alone" in " ".join(str(results).split())


@pytest.mark.slow
def test_slender_plates_cost_the_constant_load_its_share_too():
    section = {"flanges": [8, 0.5], "web": [24, 0.2]}
    whole = result(span(200, section, thrust(100)), FIBERS).load_ratio
    part = result(span(200, section, [thrust(80 * whole) | CONSTANT, thrust(20)]), FIBERS)
    assert 0.8 * whole < part.load_ratio < 1.02 * whole


@pytest.mark.parametrize(
    ("usage", "expected"),
    [
        (lambda x: 0.5 + x / 2000, 1000),
        (lambda x: 0.5 + 500 * x, 0.001),
        (lambda x: abs(0.6 - 0.1 * x), 16),
        (lambda x: math.hypot(0.6, 0.1 * x), 8),
        (lambda x: 0.3 if x < 7 else 2.0, 7),
        (lambda x: 0.3, math.inf),
        (lambda x: 1.1, 0),
    ],
)
def test_the_rating_is_found_from_the_safe_side(usage, expected):
    found = rating(lambda x: 1 / (usage(x) or 1e-300))
    assert expected * (1 - 1e-3) <= found <= expected


def test_some_load_must_grow():
    with pytest.raises(bracing.InputError, match=r"load\.1\.constant = true: every load is const"):
        result(beam_column(thrust(10) | CONSTANT))


@pytest.mark.parametrize("method", ["dm", pytest.param("appendix-1.2", marks=pytest.mark.slow)])
def test_a_hanger_goes_slack_when_the_growing_load_lifts_the_beam(method):
    """A W10x22 has Z = 26, and then spans alone."""
    hanger = member("M", "T", "rod 0.75", type="tension-only")
    on_beam = {"type": "uniform", "member": ["A-M", "M-B"]}
    model = frame(
        {"A": (0, 0), "M": (240, 0), "B": (480, 0), "T": (240, 120)},
        [member("A", "M", "W10x22"), member("M", "B", "W10x22"), hanger],
        support=[{"node": ["A", "T"], "type": "pinned"}, {"node": "B", "type": "roller"}],
        load=[on_beam | {"down": 0.02} | CONSTANT, on_beam | {"down": -0.01}],
    )
    expected = (0.02 + 8 * 45 * 26 / 480**2) / 0.01
    assert result(model, method).load_ratio == approx(expected, rel=0.01)
