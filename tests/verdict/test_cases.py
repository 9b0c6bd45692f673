"""Eleven models that were once called adequate and are not, with others of their kinds.

The figures come from the Specification by hand, from closed forms, from other programs, or from
the same structure typed in another way. Each kind has a sound version, which must pass.
"""

import json
import math

import pytest
from helpers import E
from pytest import approx
from verdict_models import (
    CASES,
    FRAME_METHODS,
    SHAPES,
    case,
    check,
    flexural_strength,
    girders,
    member,
    scaled,
    solve,
    torsional_strength,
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
ADEQUATE = {
    "adequate": True,
    "adequate in plane": True,
    "not adequate": False,
    "incomplete": None,
    "no design check": None,
}


def assert_verdict(results, verdict):
    assert results.verdict == verdict
    assert results.adequate is ADEQUATE[verdict]
    assert str(results).splitlines()[0].startswith(verdict.upper())


def members_with_gaps(results):
    return {name for gap in results.gaps for name in gap.members}


def as_typed(keys):
    return keys


def mirrored(keys):
    for node in keys["node"]:
        node["x"] = -node["x"]
    for load in keys["load"]:
        if "right" in load:
            load["right"] = -load["right"]
    return keys


def in_space(keys):
    """A planar portal as a space frame, held sideways at the tops of its columns."""
    held = {"node": ["B", "C"], "hold": ["lateral"]}
    return keys | {"planar": False, "support": [*keys["support"], held]}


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


def simple_beam(section, length, loads):
    return {
        "units": "kip-in",
        "steel": {"Fy": 50},
        "member": [{"length": length, "section": section}],
        "support": [{"at": 0, "type": "pinned"}, {"at": length, "type": "roller"}],
        "load": loads,
    }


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
