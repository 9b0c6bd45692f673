"""Reactions, deflections and critical forces against closed forms."""

import json
import math
import re

import pytest
from helpers import E, G, point, uniform
from pytest import approx
from verdict_models import SHAPES, check, solve

SHAPE = SHAPES["W18x50"]
EI = E * SHAPE.Ix
L = 240
SIMPLE = [{"at": 0, "type": "pinned"}, {"at": L, "type": "roller"}]
FORCES = ("FX", "FY", "FZ", "MX", "MY", "MZ")
MOVEMENTS = ("DX", "DY", "DZ", "RX", "RY", "RZ")

every_method = pytest.mark.parametrize(
    "method", ["first-order", "second-order", "elastic", "inba", "dm"]
)


def beam(loads, supports=SIMPLE, length=L, **more):
    return {
        "units": "kip-in",
        "steel": {"Fy": 50},
        "member": [{"length": length, "section": "W18x50"}],
        "support": supports,
        "load": loads,
        **more,
    }


def close(value):
    return approx(value, rel=0.003)


def at(records, position):
    return next(record for record in records if record.at == approx(position))


def at_node(records, node):
    return next(record for record in records if record.node == node)


def assert_reaction(reaction, **expected):
    """Those not given are zero: a notional load of 0.002 would show."""
    found = {key: getattr(reaction, key) for key in FORCES}
    assert found == approx(dict.fromkeys(FORCES, 0) | expected, rel=0.003, abs=1e-4)


@every_method
def test_simple_beam_under_uniform_load(method):
    w = 0.1
    result = solve(beam([uniform(w)]), method)
    assert len(result.reactions) == 2
    for reaction in result.reactions:
        assert_reaction(reaction, FY=w * L / 2)
    assert result.max_deflection == close(5 * w * L**4 / (384 * EI))
    assert close(-w * L**3 / (24 * EI)) == at(result.displacements, 0).RZ
    assert close(w * L**3 / (24 * EI)) == at(result.displacements, L).RZ


@every_method
def test_the_largest_deflection_is_not_under_the_load(method):
    P, a, b = 10, 180, 60
    result = solve(beam([point(a, P)]), method)
    assert_reaction(at(result.reactions, 0), FY=P * b / L)
    assert_reaction(at(result.reactions, L), FY=P * a / L)
    assert close(-P * a**2 * b**2 / (3 * EI * L)) == at(result.displacements, a).DY
    assert result.max_deflection == close(P * b * (L**2 - b**2) ** 1.5 / (9 * 3**0.5 * EI * L))


@every_method
def test_two_continuous_spans(method):
    w = 0.1
    supports = [*SIMPLE, {"at": 2 * L, "type": "roller", "name": "east wall"}]
    result = solve(beam([uniform(w)], supports, 2 * L), method)
    for position, share in ((0, 3 / 8), (L, 10 / 8), (2 * L, 3 / 8)):
        assert_reaction(at(result.reactions, position), FY=share * w * L)
    assert at(result.reactions, 2 * L).name == "east wall"
    assert result.max_deflection == close(w * L**4 / (184.6 * EI))


@every_method
def test_cantilever(method):
    P = 3
    result = solve(beam([point(L, P)], [{"at": 0, "type": "fixed"}]), method)
    (reaction,) = result.reactions
    assert_reaction(reaction, FY=P, MZ=P * L)
    tip = at(result.displacements, L)
    assert close((-P * L**3 / (3 * EI), -P * L**2 / (2 * EI))) == (tip.DY, tip.RZ)
    assert result.max_deflection == close(P * L**3 / (3 * EI))


@every_method
def test_a_spring_has_a_reaction_and_its_nominal_stiffness(method):
    P, k = 10, 50
    spring = {"at": L / 2, "springs": {"vertical": k}}
    result = solve(beam([point(L / 2, P)], [*SIMPLE, spring]), method)
    deflection = P / (k + 48 * EI / L**3)
    assert close(-deflection) == at(result.displacements, L / 2).DY
    assert_reaction(at(result.reactions, L / 2), FY=k * deflection)
    assert_reaction(at(result.reactions, 0), FY=(P - k * deflection) / 2)


@every_method
def test_lateral_load_at_the_shear_center(method):
    H = 1
    result = solve(beam([point(L / 2, lateral=H, height="shear-center")]), method)
    for reaction in result.reactions:
        assert_reaction(reaction, FZ=-H / 2)
    assert close(H * L**3 / (48 * E * SHAPE.Iy)) == at(result.displacements, L / 2).DZ
    assert result.max_deflection == close(H * L**3 / (48 * E * SHAPE.Iy))


@every_method
@pytest.mark.parametrize(("height", "arm"), [("top", SHAPE.ho / 2), ("bottom", -SHAPE.ho / 2)])
def test_lateral_load_on_a_flange(height, arm, method):
    H = 0.2
    result = solve(beam([point(L / 2, lateral=H, height=height)]), method)
    for reaction in result.reactions:
        assert_reaction(reaction, FZ=-H / 2, MX=-H * arm / 2)


@every_method
def test_torque_at_midspan(method):
    """Case 3 of AISC Design Guide 9: warping resists the twist too."""
    T = 10
    result = solve(beam([point(L / 2, torque=T)]), method)
    for reaction in result.reactions:
        assert_reaction(reaction, MX=-T / 2)
    a = math.sqrt(E * SHAPE.Cw / (G * SHAPE.J))
    twist = T / (2 * G * SHAPE.J) * (L / 2 - a * math.tanh(L / (2 * a)))
    assert close(twist) == at(result.displacements, L / 2).RX


@every_method
def test_asd_gives_the_forces_under_the_service_loads(method):
    result = solve(beam([point(L / 2, 10)], design={"basis": "ASD"}), method)
    assert_reaction(at(result.reactions, 0), FY=5)
    assert result.max_deflection == close(10 * L**3 / (48 * EI))


@every_method
def test_forces_are_in_the_units_of_the_file(method):
    supports = [{"at": 0, "type": "fixed"}]
    keys = beam([point(5, 10)], supports, 5, units="kN-m", steel={"Fy": "345 MPa"})
    result = solve(keys, method)
    stiffness = EI * 4.448222 * 0.0254**2
    assert_reaction(result.reactions[0], FY=10, MZ=50)
    assert result.max_deflection == close(10 * 5**3 / (3 * stiffness))


def test_each_combination_has_its_own_reactions():
    loads = [point(L / 2, 4, case="D"), point(L / 2, 10, case="W")]
    combinations = [
        {"name": "gravity", "factors": {"D": 1.4}},
        {"name": "uplift", "factors": {"D": 0.9, "W": -1}},
    ]
    results = check(beam(loads, combination=combinations), "first-order")
    found = {result.combination: result.reactions[0].FY for result in results}
    assert found == close({"gravity": 2.8, "uplift": -3.2})


@pytest.mark.parametrize("sense", ["compression", "tension"])
def test_axial_force_changes_a_second_order_deflection_only(sense):
    """Timoshenko and Gere, Section 1.3."""
    P, Q = 0.4 * math.pi**2 * EI / L**2, 5
    keys = beam([point(L / 2, Q), {"type": "axial", sense: P}], planar=True)
    u = L / 2 * math.sqrt(P / EI)
    factor = 3 * (math.tan(u) - u if sense == "compression" else u - math.tanh(u)) / u**3
    for method, amplification in (("first-order", 1), ("second-order", factor)):
        found = at(solve(keys, method).displacements, L / 2).DY
        assert found == close(-amplification * Q * L**3 / (48 * EI))


def flagpole(loads):
    return {
        "units": "kip-in",
        "steel": {"Fy": 50},
        "planar": True,
        "node": [{"name": "base", "x": 0, "y": 0}, {"name": "top", "x": 0, "y": L}],
        "member": [{"from": "base", "to": "top", "section": "W18x50"}],
        "support": [{"node": "base", "type": "fixed"}],
        "load": [{"node": "top", **loads}],
    }


@pytest.mark.parametrize("method", ["first-order", "second-order"])
def test_flagpole(method):
    P, H = 400, 2
    result = solve(flagpole({"down": P, "right": H}), method)
    k = math.sqrt(P / EI)
    if method == "first-order":
        sway, moment = H * L**3 / (3 * EI), H * L
    else:
        sway, moment = H * (math.tan(k * L) / k - L) / P, H * math.tan(k * L) / k
    assert_reaction(at_node(result.reactions, "base"), FX=-H, FY=P, MZ=moment)
    top = at_node(result.displacements, "top")
    assert close((sway, -P * L / (E * SHAPE.A))) == (top.DX, top.DY)


def test_a_plain_analysis_has_no_notional_load():
    result = solve(flagpole({"down": 100}), "second-order")
    assert_reaction(at_node(result.reactions, "base"), FY=100)
    assert result.max_deflection == close(100 * L / (E * SHAPE.A))


@pytest.mark.parametrize("method", ["dm", "elm", "fom", "iam"])
def test_a_lean_bends_the_base_and_adds_no_shear(method):
    base = at_node(solve(flagpole({"down": 100}), method).reactions, "base")
    notional = 0.0042 if method == "fom" else 0.002
    assert base.FX == 0
    assert close(100) == base.FY
    assert 0.999 < abs(base.MZ) / (notional * 100 * L) < 1.15


@pytest.mark.parametrize("method", ["first-order", "second-order"])
def test_a_plain_analysis_gives_no_verdict(method):
    results = check(beam([uniform(0.1)]), method)
    assert results.verdict == results[method].verdict == "no design check"
    assert results.adequate is None


@pytest.mark.parametrize("moment", [100, 5000])
def test_critical_moment(moment):
    result = solve(beam([{"type": "end-moments", "left": moment, "right": moment}]), "elastic")
    warping = (math.pi * E / L) ** 2 * SHAPE.Iy * SHAPE.Cw
    assert result.critical_moment == close(
        math.pi / L * math.sqrt(E * SHAPE.Iy * G * SHAPE.J + warping)
    )
    assert result.critical_axial == approx(0, abs=1e-6)


@pytest.mark.parametrize(("planar", "inertia"), [(False, SHAPE.Iy), (True, SHAPE.Ix)])
def test_critical_axial_force(planar, inertia):
    result = solve(beam([{"type": "axial", "compression": 30}], planar=planar), "elastic")
    assert result.critical_axial == close(math.pi**2 * E * inertia / L**2)
    assert result.critical_moment == approx(0, abs=1e-3)


def test_critical_forces_are_the_largest_along_the_member():
    result = solve(beam([point(60, 10), {"type": "axial", "compression": 30}]), "elastic")
    assert result.critical_moment == close(result.load_ratio * 10 * 60 * 180 / L)
    assert result.critical_axial == close(result.load_ratio * 30)


def test_critical_weight_of_a_flagpole():
    """Greenhill's column buckles under a total of 7.837·EI/L²."""
    keys = flagpole({})
    keys["load"] = [{"type": "uniform", "member": "base-top", "down": 1, "height": "centroid"}]
    assert solve(keys, "elastic").critical_axial == approx(7.837 * EI / L**2, rel=0.01)


def test_the_json_has_the_same_figures():
    results = check(beam([point(L / 2, 10)]), "elastic", "inba")
    document = json.loads(results.to_json())
    assert document["verdict"] == "adequate"
    assert document["unfinished"] == []
    elastic, inba = document["results"]
    assert elastic["critical_moment"] == close(elastic["load_ratio"] * 10 * L / 4)
    assert elastic["critical_axial"] == approx(0, abs=1e-6)
    assert inba["verdict"] == "adequate"
    assert inba["utilization"] == close(1 / inba["load_ratio"])
    for result in (elastic, inba):
        assert [reaction["FY"] for reaction in result["reactions"]] == close([5, 5])
        assert {"name", "at", *FORCES} <= result["reactions"][0].keys()
        assert {"at", *MOVEMENTS} <= result["displacements"][0].keys()
        assert result["max_deflection"] == close(10 * L**3 / (48 * EI))


def test_utilization_counts_a_check_that_the_load_ratio_does_not():
    """A short beam fails in shear, at φVn = 0.6·Fy·d·tw."""
    result = solve(
        beam([point(6, 500) | {"bearing": "web"}], [SIMPLE[0], {"at": 12, "type": "roller"}], 12),
        "inba",
    )
    assert result.load_ratio > 1
    assert result.verdict == "not adequate"
    assert result.utilization == close(250 / (0.6 * 50 * 18.0 * 0.355))


@pytest.mark.parametrize("method", ["first-order", "dm"])
@pytest.mark.parametrize("planar", [True, False])
def test_a_cantilever_of_a_thousand_members(planar, method):
    count, P = 1000, 0.05
    keys = flagpole({}) | {"planar": planar}
    keys["node"] = [{"name": f"N{i}", "x": i, "y": 0} for i in range(count + 1)]
    keys["member"] = [
        {"from": f"N{i}", "to": f"N{i + 1}", "section": "W18x50"} for i in range(count)
    ]
    keys["support"] = [{"node": "N0", "type": "fixed"}]
    keys["load"] = [{"node": f"N{count}", "down": P}]
    result = solve(keys, method)
    assert len(result.displacements) == count + 1
    assert result.max_deflection == close(P * count**3 / (3 * EI))
    assert_reaction(result.reactions[0], FY=P, MZ=P * count)


@pytest.mark.parametrize("method", ["elastic", "inba"])
def test_a_name_with_a_comma_keeps_its_name_and_position(method):
    name = "Grid A, bay 2"
    keys = flagpole({}) | {"planar": False}
    keys["node"] = [{"name": "a", "x": 0, "y": 0}, {"name": "b", "x": L, "y": 0}]
    keys["member"] = [{"name": name, "from": "a", "to": "b", "section": "W18x50"}]
    keys["support"] = [{"node": "a", "type": "pinned"}, {"node": "b", "type": "roller"}]
    keys["load"] = [uniform(0.1, member=name)]
    results = check(keys, method)
    assert name in results[method].governs
    assert re.search(r"\b120 in\b", results[method].governs)
    assert name in " ".join(str(results).split())
