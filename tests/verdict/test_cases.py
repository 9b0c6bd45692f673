"""Eleven models that were once called adequate and are not, with others of their kinds.

The figures come from the Specification by hand, from closed forms, from other programs, or from
the same structure typed in another way. Each kind has a sound version, which must pass.
"""

import json
import math

import pytest
from pytest import approx
from verdict_models import (
    ADEQUATE,
    CASES,
    FRAME_METHODS,
    assert_verdict,
    case,
    check,
    member,
    members_with_gaps,
    scaled,
    simple_beam,
    solve,
)

# The verdict, and the load ratio, of each case by the method shown or by the default ones.
RIGHT = {
    "load-along-column": ("dm", "not adequate", 0.98),
    "lateral-load-on-flange": (None, "not adequate", None),
    "unchecked-tie": ("dm", "not adequate", 0.68),
    "planar-only-Lb": ("dm", "not adequate", 0.50),
    "planar-rolled-column": ("dm", "not adequate", 0.727),
    "planar-strut": ("dm", "adequate in plane", 1.02),
    "planar-soft-braces": ("inba", "adequate in plane", None),
    "frame-torsion": (None, "not adequate", None),
    "top-loaded-cantilever": ("dm", "not adequate", None),
    "Ly-hides-torsion": ("dm", "not adequate", 536 / 700),
    "twin-girders": ("dm", "not adequate", 0.44),
}


def as_typed(keys):
    return keys


def mirrored(keys):
    for node in keys["node"]:
        node["x"] = -node["x"]
    for load in keys["load"]:
        if "right" in load:
            load["right"] = -load["right"]
    return keys


def listed_backward(keys):
    for table in ("node", "member", "support", "load"):
        keys[table].reverse()
    return keys


def in_metric(keys):
    """A kN-m file, in which each quantity carries its own unit."""
    units = dict.fromkeys(["x", "y", "z", "at", "Lb", "Ly", "flanges", "web"], "in")
    units |= {"Fy": "ksi", "A": "in^2", "Ix": "in^4", "Iy": "in^4", "J": "in^4"}

    def convert(value, unit=None):
        if isinstance(value, dict):
            kind = value.get("type")
            force = "kip/in" if kind == "uniform" else "kip"
            known = units | dict.fromkeys(["down", "right", "lateral", "compression"], force)
            known["stiffness"] = "kip-in/rad" if kind == "torsional" else "kip/in"
            return {key: convert(entry, known.get(key)) for key, entry in value.items()}
        if isinstance(value, list):
            return [convert(entry, unit) for entry in value]
        if unit is None or isinstance(value, str):
            return value
        return f"{value} {unit}"

    return convert(keys) | {"units": "kN-m"}


def test_every_case_has_a_right_value():
    assert {path.stem for path in CASES.glob("*.toml")} == set(RIGHT)


@pytest.mark.parametrize("retyped", [as_typed, mirrored, listed_backward, in_metric])
@pytest.mark.parametrize("name", RIGHT)
def test_case(name, retyped):
    method, verdict, load_ratio = RIGHT[name]
    keys = retyped(case(name))
    results = check(keys, method) if method else check(keys)
    assert_verdict(results, verdict)
    if load_ratio is not None:
        assert results[method].load_ratio == approx(load_ratio, rel=0.015)
    if verdict == "not adequate":
        assert max(result.utilization for result in results if result.adequate is False) > 1


@pytest.mark.parametrize("name", RIGHT)
def test_case_at_the_command_line(name, run):
    verdict = RIGHT[name][1]
    status, output, _ = run("check", CASES / f"{name}.toml", "--json", "--strict")
    document = json.loads(output)
    assert document["verdict"] == verdict
    assert document["adequate"] is ADEQUATE[verdict]
    assert document["unfinished"] == []
    assert status == (0 if ADEQUATE[verdict] else 1)


# Gravity load along a column


def with_nodes_under_the_loads(heights, down):
    """The portal with each column cut at these heights, and that load at each cut."""
    keys = case("load-along-column")
    keys["member"] = [member(keys, "girder")]
    keys["load"] = [{"node": "B", "right": 2}]
    for base, top, x in (("A", "B", 0), ("D", "C", 360)):
        cuts = [f"{base}{i}" for i in range(len(heights))]
        keys["node"] += [{"name": n, "x": x, "y": y} for n, y in zip(cuts, heights, strict=True)]
        for start, end in zip([base, *cuts], [*cuts, top], strict=True):
            keys["member"].append({"from": start, "to": end, "section": "W10x49"})
        keys["load"].append({"node": cuts, "down": down})
    return keys


def largest_moment(result):
    return max(found.max_moment for found in result.members)


def test_load_along_a_column_gives_the_moment_of_a_frame_program():
    moment = largest_moment(solve(case("load-along-column"), "dm"))
    assert 0.99 * 2160 <= moment <= 1.01 * 2180


@pytest.mark.parametrize("height", [72, 144, 250])
def test_load_along_a_column_acts_as_one_at_a_node(height):
    keys = case("load-along-column")
    keys["load"][0] |= {"at": height, "down": 140}
    along = solve(keys, "dm")
    at_nodes = solve(with_nodes_under_the_loads([height], 140), "dm")
    assert along.load_ratio == approx(at_nodes.load_ratio, rel=0.01)
    assert largest_moment(along) == approx(largest_moment(at_nodes), rel=0.01)


def test_load_spread_along_a_column_acts_as_many_at_nodes():
    keys = case("load-along-column")
    keys["load"][0] = {
        "type": "uniform",
        "member": ["left", "right"],
        "down": 190 / 288,
        "height": "centroid",
    }
    along = solve(keys, "dm")
    at_nodes = solve(with_nodes_under_the_loads(range(9, 288, 18), 190 / 16), "dm")
    assert along.load_ratio == approx(at_nodes.load_ratio, rel=0.01)


@pytest.mark.parametrize(
    ("method", "second_order"),
    [("elm", "analysis"), ("fom", "analysis"), ("iam", "analysis"), ("dm", "B1-B2")],
)
def test_story_methods_see_the_load_along_a_column(method, second_order):
    """They are approximate, and may be up to 10% above direct analysis."""
    keys = case("load-along-column") | {"design": {"second_order": second_order}}
    result = solve(keys, method)
    if result.permitted:
        assert result.load_ratio <= 1.1 * 0.985
    else:
        assert result.adequate is None


def test_a_lighter_load_along_a_column_is_adequate_in_plane():
    assert_verdict(check(scaled(case("load-along-column"), 0.8)), "adequate in plane")


# Loads that twist an open section


def torsion_check(result):
    found = [entry for entry in result.checks if "H3.3" in entry.clause]
    return max(found, key=lambda entry: entry.demand / entry.capacity)


@pytest.mark.parametrize("height", ["top", None])
def test_a_lateral_load_on_a_flange_twists_the_beam(height):
    keys = case("lateral-load-on-flange")
    del keys["load"][1]["height"]
    if height:
        keys["load"][1]["height"] = height
    result = solve(keys, "inba")
    assert result.verdict == "not adequate"
    assert result.load_ratio == approx(0.831, rel=0.01)


@pytest.mark.parametrize("method", FRAME_METHODS)
@pytest.mark.parametrize("name", ["lateral-load-on-flange", "frame-torsion"])
def test_no_frame_method_passes_a_beam_that_fails_in_torsion(name, method):
    assert check(case(name), method).verdict in ("not adequate", "incomplete")


@pytest.mark.parametrize("height", ["bottom", "top-face", 6])
def test_a_lateral_load_at_any_height_acts_as_in_a_member_file(height):
    keys = case("lateral-load-on-flange")
    keys["load"][1]["height"] = height
    loads = [{k: v for k, v in load.items() if k != "member"} for load in keys["load"]]
    expected = solve(simple_beam("W18x50", 180, loads), "inba")
    result = solve(keys, "inba")
    assert result.verdict == "not adequate"
    assert result.load_ratio == approx(expected.load_ratio, rel=0.005)


def test_a_uniform_lateral_load_on_a_flange_acts_as_many_point_loads():
    keys = case("lateral-load-on-flange")
    keys["load"][1] = {"type": "uniform", "member": "B1", "lateral": 24 / 180, "height": "top"}
    points = {"type": "point", "at": [4.5 + 9 * i for i in range(20)], "lateral": 24 / 20}
    expected = solve(
        simple_beam("W18x50", 180, [{"type": "uniform", "down": 0.02}, points]), "inba"
    )
    result = solve(keys, "inba")
    assert result.verdict == "not adequate"
    assert result.utilization == approx(expected.utilization, rel=0.015)


def test_a_lateral_load_at_the_shear_center_is_adequate():
    keys = case("lateral-load-on-flange")
    keys["load"][1] |= {"height": "shear-center", "lateral": 8}
    assert_verdict(check(keys), "adequate")


def test_a_bracket_fails_its_beam_in_torsion():
    found = torsion_check(solve(case("frame-torsion"), "inba"))
    assert found.demand == approx(62.9, rel=0.01)
    assert found.capacity == approx(45)
    assert not found.ok
    assert found.member in ("b1", "b2")


def test_a_torque_on_a_member_acts_as_the_bracket():
    keys = case("frame-torsion")
    keys["node"] = [node for node in keys["node"] if node["name"] in ("A", "B")]
    keys["member"] = [{"name": "beam", "from": "A", "to": "B", "section": "W16x36"}]
    load = {"type": "point", "member": "beam", "at": 120, "height": "centroid"}
    keys["load"] = [load | {"down": 3.0316, "torque": 24 * 3.0316}]
    result = solve(keys, "inba")
    assert result.verdict == "not adequate"
    assert torsion_check(result).demand == approx(62.9, rel=0.01)


def test_a_lightly_loaded_bracket_is_adequate():
    assert_verdict(check(scaled(case("frame-torsion"), 0.3)), "adequate")


def test_a_tube_carries_the_bracket():
    keys = case("frame-torsion")
    for entry in keys["member"]:
        entry["section"] = "HSS8x8x3/8"
    assert_verdict(check(keys, "dm"), "adequate")


# Members given by their properties


def with_ties(section):
    keys = case("unchecked-tie")
    for name in ("up", "down"):
        member(keys, name)["section"] = section
    return keys


def with_a_beam_by_properties():
    keys = with_ties({"A": 4.0})
    member(keys, "beam")["section"] = {"A": 7.08, "Ix": 82.7, "Iy": 18.3, "J": 0.346}
    return keys


@pytest.mark.parametrize("method", FRAME_METHODS)
@pytest.mark.parametrize("area", [1.94, 2.5])
def test_a_tie_is_checked_by_its_area(area, method):
    tension = 100 * math.hypot(180, 144) / 180
    results = check(with_ties({"A": area}), method)
    assert_verdict(results, "not adequate")
    assert results[method].load_ratio == approx(0.9 * 50 * area / tension, rel=0.015)
    assert "up" in results[method].governs


def test_inba_checks_a_tie_too():
    result = solve(with_ties({"A": 1.94}), "inba")
    assert result.verdict == "not adequate"
    assert result.utilization >= 0.99 / 0.68


def test_a_larger_tie_is_adequate():
    results = check(with_ties({"A": 4.0}))
    assert_verdict(results, "adequate")
    assert not results.gaps


@pytest.mark.parametrize("method", FRAME_METHODS)
def test_a_member_with_no_strength_check_holds_up_the_verdict(method):
    results = check(with_a_beam_by_properties(), method)
    assert_verdict(results, "incomplete")
    assert members_with_gaps(results) == {"beam"}
    assert members_with_gaps(results[method]) == {"beam"}
    assert all(gap.limit_state for gap in results.gaps)
    assert "beam" in str(results).split("\n\n")[0]


def test_a_failure_outranks_a_missing_check():
    keys = with_a_beam_by_properties()
    member(keys, "up")["section"] = {"A": 1.94}
    assert_verdict(check(keys, "dm"), "not adequate")


@pytest.mark.parametrize(
    ("designed_elsewhere", "verdict", "strict_status"),
    [(False, "incomplete", 1), (True, "adequate", 0)],
)
def test_strict_exits_1_when_incomplete(designed_elsewhere, verdict, strict_status, run):
    arguments = ["check", CASES / "unchecked-tie.toml", "--method", "dm"]
    arguments += ["--set", "member.up.section={A=4}", "--set", "member.down.section={A=4}"]
    arguments += ["--set", "member.beam.section={A=7.08,Ix=82.7,Iy=18.3,J=0.346}"]
    if designed_elsewhere:
        arguments += ["--set", "member.beam.check=false"]
    assert run(*arguments)[0] == 0
    status, output, _ = run(*arguments, "--strict", "--json")
    assert status == strict_status
    assert json.loads(output)["verdict"] == verdict
    assert json.loads(output)["adequate"] is ADEQUATE[verdict]


def test_ties_designed_elsewhere_are_listed_and_do_not_hold_up_the_verdict():
    keys = case("unchecked-tie")
    for name in ("up", "down"):
        member(keys, name).update(check=False, name=f"rod {name}")
    results = check(keys, "dm")
    assert_verdict(results, "adequate")
    assert "rod up" in str(results)


def test_a_member_file_designed_elsewhere_does_not_fail():
    keys = simple_beam("W18x50", 60, [{"type": "point", "at": 30, "down": 400}])
    assert check(keys, "dm").verdict == "not adequate"
    keys["member"][0]["check"] = False
    assert check(keys, "dm").verdict != "not adequate"
