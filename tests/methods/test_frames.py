"""Frames: the file, the two analyses beside each other and closed forms, the methods' rules."""

import json
import math
import pickle

import numpy as np
import pytest
from helpers import E, brace
from hypothesis import given, settings
from hypothesis import strategies as st

import bracing
from bracing.methods.frame_design.method import member_strengths
from validation.frame_models import building, cantilever, frame, member, named, solved
from validation.models import analyses, span
from validation.published.design_guide_28_frames import lean_on, warehouse

PLUMB = {"notional": "none"}
FORKS = [{"node": "A", "type": "pinned"}, {"node": "B", "type": "roller"}]
TAPER = {"top_flange": [8, 0.5], "bottom_flange": [6, 0.375], "web": [14, 0.25]}


def portal(column="W12x65", beam="W18x50", **keys):
    nodes = {"A": (0, 0), "B": (0, 150), "C": (300, 150), "D": (300, 0)}
    members = [member("A", "B", column), member("B", "C", beam), member("D", "C", column)]
    usual = {
        "support": {"node": ["A", "D"], "type": "pinned"},
        "load": [{"type": "uniform", "member": "B-C", "down": 0.2}, {"node": "B", "right": 5}],
    }
    return frame(nodes, keys.pop("member", members), **(usual | keys))


def one(model, method="dm"):
    (found,) = solved(model, method)
    return found


@pytest.mark.parametrize("method", ["elastic", "ilba", "inba"])
@pytest.mark.parametrize("section", ["W18x35", TAPER])
def test_a_single_member_is_the_same_as_a_frame_and_as_a_member(method, section):
    loads = [{"type": "uniform", "down": 0.05}, {"type": "point", "at": 100, "down": 3}]
    loads += [{"type": "axial", "compression": 10}, {"type": "end-moments", "left": -200}]
    strut = brace("point", 150, 2)
    own = {"member": "A-B"}
    alone = one(span(300, section, loads, brace=strut), method)
    keys = {"load": [load | own for load in loads], "brace": strut | own, "planar": False}
    framed = one(
        frame({"A": (0, 0), "B": (300, 0)}, [member("A", "B", section)], support=FORKS, **keys),
        method,
    )
    assert framed.load_ratio == pytest.approx(alone.load_ratio, rel=2e-3)
    assert [b.required_stiffness for b in framed.braces] == pytest.approx(
        [b.required_stiffness for b in alone.braces], rel=0.01
    )


@pytest.mark.parametrize("method", ["appendix-1.2", "appendix-1.3-beam"])
def test_so_is_a_column_by_appendix_1(method):
    alone = one(span(200, "W8x31", {"type": "axial", "compression": 100}), method)
    support = [
        {"node": "A", "type": "pinned"},
        {"node": "B", "hold": ["axial", "lateral", "twist"]},
    ]
    keys = {"support": support, "load": {"node": "B", "down": 100}, "planar": False}
    framed = one(frame({"A": (0, 0), "B": (0, 200)}, [member("A", "B", "W8x31")], **keys), method)
    assert framed.load_ratio == pytest.approx(alone.load_ratio, rel=0.01)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 100).map(lambda n: n / 100), min_size=8, max_size=8))
def test_the_two_analyses_agree_on_any_space_frame(u):
    """They share no element. Closed sections leave out warping, which only one of them has."""
    nodes = {
        "A": (0, 0, 0),
        "B": (20 * u[0], 150, 0),
        "C": (240, 150 + 60 * u[1], 0),
        "D": (260, 0, 0),
    }
    nodes |= {"E": (240, 160, 200), "F": (240, 0, 200 + 30 * u[2])}
    members = [member("A", "B", "HSS8x6x3/8", roll=90 * u[3]), member("D", "C", "Pipe8STD")]
    members += [member("B", "C", "HSS12x6x1/4", springs={"end": 1e4 + 1e6 * u[4]})]
    members += [member("C", "E", "HSS8x4x1/4", releases="end"), member("F", "E", "HSS6x6x1/4")]
    loads = [{"type": "uniform", "member": "B-C", "down": [0.1, 0.2 * u[5]], "from": 30, "to": 200}]
    loads += [{"member": "C-E", "at": 20 + 150 * u[6], "down": 4, "right": 1, "height": "centroid"}]
    loads += [
        {"type": "uniform", "member": "A-B", "right": 0.02, "lateral": 0.01 * u[7]},
        {"type": "self-weight"},
    ]
    support = [
        {"node": ["A", "F"], "type": "fixed"},
        {"node": "D", "type": "pinned", "springs": {"major-rotation": 5e4}},
    ]
    model = frame(
        nodes,
        members,
        support=support,
        load=loads,
        planar=False,
        design=PLUMB,
        analysis={"elements": 16, "modes": 1},
    )
    for quick, fine in zip(one(model, "fom").members, one(model, "elastic").members, strict=True):
        assert quick.axial == pytest.approx(fine.axial, rel=1e-3, abs=1e-3)
        assert quick.max_shear == pytest.approx(fine.max_shear, rel=1e-3, abs=1e-3)
        assert quick.max_moment == pytest.approx(fine.max_moment, rel=0.04, abs=0.5)  # B1 is in it


def test_the_two_agree_on_a_tapered_gables_sway_buckling():
    model = bracing.example("gable-frame", {"planar": True, "brace": []})
    column = solved(model, "elm")[0].members[0]
    euler = member_strengths(analyses(model)).euler[0, 0]
    ratio = euler / dict(column.K)["eigenvalue"] ** 2 / column.axial
    assert ratio == pytest.approx(solved(model, "elastic")[0].load_ratio, rel=0.04)


@pytest.mark.parametrize("share", [0.3, 0.9, 2.5])
def test_a_beam_column_has_its_exact_moments_even_above_its_pinned_load(share):
    L = 300
    w = 0.01
    u = math.pi / 2 * math.sqrt(share)
    ends = [{"node": "A", "type": "fixed"}, {"node": "B", "type": "fixed", "free": "axial"}]
    loads = [
        {"type": "uniform", "member": "A-B", "down": w},
        {"node": "B", "right": -share * math.pi**2 * E * 100 / L**2},
    ]
    model = frame(
        {"A": (0, 0), "B": (L, 0)},
        [member("A", "B", {"A": 50, "Ix": 100})],
        support=ends,
        load=loads,
        design=PLUMB,
    )
    exact = w * L**2 / 12 * 3 * (math.tan(u) - u) / (u**2 * math.tan(u))
    assert one(model, "elm").members[0].max_moment == pytest.approx(exact, rel=5e-3)


def test_other_units_and_a_mirror_give_the_same_checks():
    base = one(portal())
    loads = [
        {"type": "uniform", "member": "B-C", "down": "0.2 kip/in"},
        {"node": "C", "right": "-5 kip"},
    ]
    nodes = {"A": (0, 0), "B": (0, "150 in"), "C": ("25 ft", "150 in"), "D": ("25 ft", 0)}
    members = [member("A", "B", "W12x65"), member("B", "C", "W18x50"), member("D", "C", "W12x65")]
    other = one(
        frame(
            nodes,
            members,
            units="kN-m",
            steel={"Fy": "50 ksi"},
            support={"node": ["a", "d"], "type": "pinned"},
            load=loads,
        )
    )
    assert other.load_ratio == pytest.approx(base.load_ratio, rel=2e-3)
    assert [m.unity for m in other.members[::-1]] == pytest.approx(
        [m.unity for m in base.members], rel=1e-4
    )


def test_the_load_ratio_is_where_the_first_member_reaches_unity():
    ratio = one(portal()).load_ratio
    loads = [
        {"type": "uniform", "member": "B-C", "down": 0.2 * ratio},
        {"node": "B", "right": 5 * ratio},
    ]
    assert max(m.unity for m in one(portal(load=loads)).members) == pytest.approx(1, abs=2e-3)


def chapter_E(A, r):
    return 0.9 * A * 50 * 0.658 ** (50 / (math.pi**2 * E / (144 / r) ** 2))


@pytest.mark.parametrize(
    ("section", "length", "strength"),
    [
        ("W14x90", 180, 1000),
        ("HSS6x6x3/8", 144, chapter_E(7.58, 2.28)),
        ("Pipe6STD", 144, chapter_E(5.20, 2.25)),
    ],
)
@pytest.mark.parametrize("pieces", [1, 3])
def test_a_column_has_chapter_es_strength_however_it_is_divided(section, length, strength, pieces):
    nodes = {str(i): (0, length * i / pieces) for i in range(pieces + 1)}
    support = [{"node": "0", "type": "pinned"}, {"node": str(pieces), "hold": ["axial", "lateral"]}]
    members = [member(str(i), str(i + 1), section) for i in range(pieces)]
    found = one(
        frame(nodes, members, support=support, load={"node": str(pieces), "down": 10}, planar=False)
    )
    assert 10 * found.load_ratio == pytest.approx(strength, rel=0.01)


def test_a_beam_has_chapter_fs_strength_with_its_cb_and_its_braces():
    def strength(**keys):
        load = {"type": "uniform", "member": "A-B", "down": 8 / 420**2}
        return (
            one(
                frame(
                    {"A": (0, 0), "B": (420, 0)},
                    [member("A", "B", "W18x50")],
                    support=FORKS,
                    load=load,
                    planar=False,
                    **keys,
                )
            ).load_ratio
            / 12
        )

    # AISC Design Examples F.1-1 to F.1-3, in kip-ft; recalled.
    own = {"member": "A-B"}
    assert strength(
        brace={"type": "continuous-lateral", "height": "top", "stiffness": 1} | own
    ) == pytest.approx(379, rel=0.01)
    assert strength(brace=brace("point", [140, 280], 9) | own) == pytest.approx(305, rel=0.01)
    assert strength(brace=brace("point", 210, 9) | own) == pytest.approx(288, rel=0.01)
    assert strength(brace=brace("point", 210, 9, height="bottom") | own) == pytest.approx(
        strength(), rel=1e-3
    )


def test_a_method_that_is_not_permitted_says_why_and_gives_no_verdict(run):
    soft = warehouse("W24x117", "W24x131")
    for method in ("elm", "fom", "iam"):
        results = bracing.check(soft, [method])
        assert results.adequate is None
        assert all("not permitted: the drift ratio" in r.governs for r in results)
        assert {m["unity"] for r in results.to_dict()["results"] for m in r["members"]} == {None}
    sizes = [f"--set=member.{n}.section=W24x117" for n in range(1, 5)]
    status, out, _ = run("check", "--example=moment-warehouse", "--method=elm", "--strict", *sizes)
    assert (status, out.startswith("NO VERDICT")) == (1, True)
    assert "αPr/Pns" in one(cantilever("W12x120", 80, 1000, 5), "fom").governs


def test_a_frame_above_its_buckling_load_is_unstable_and_has_no_forces():
    euler = math.pi**2 * E * 341 / (2 * 264) ** 2
    for P in (1.05 * euler, 5 * euler, 10 * euler):  # the last two are near higher modes
        found = one(cantilever("W10x60", 264, P, 1, steel={"Fy": 250}))
        assert (found.stable, found.adequate, found.members) == (False, False, ())
        assert (found.governs.startswith("unstable"), found.load_ratio * P < 0.8 * euler) == (
            True,
            True,
        )


def test_a_lean_gives_the_forces_of_notional_loads_and_a_tall_frame_gets_appendix_c():
    gravity = {"load": {"node": ["B", "C"], "down": 150}}
    loads, lean = (one(portal(design={"notional": way}, **gravity)) for way in ("loads", "lean"))
    assert lean.members[0].max_moment == pytest.approx(loads.members[0].max_moment, rel=0.01)
    stories = analyses(building(24, 1)).cases["1"].stories
    uniform, *segments = stories.leans(1 / 500, np.eye(3)[0])
    assert uniform.max() == pytest.approx(2.25)
    assert [pattern.max() for pattern in segments] == pytest.approx([78 * 12 / 500] * 4)


def test_b1_b2_is_near_the_second_order_analysis():
    heavy = [
        {"type": "uniform", "member": "B-C", "down": 0.2},
        {"node": "B", "right": 5},
        {"node": ["B", "C"], "down": 150},
    ]
    exact, amplified = (
        one(portal(load=heavy, design={"second_order": way})) for way in ("analysis", "B1-B2")
    )
    assert exact.stories[0].drift_ratio > 1.2
    assert 1 <= amplified.members[2].max_moment / exact.members[2].max_moment < 1.05


def test_a_frame_that_is_held_at_its_top_still_gets_its_imperfection():
    assert not one(lean_on("W21x44")).adequate
    assert named(one(lean_on("W30x90")), "B1-C1").max_moment > 5000


def test_ties_never_push_and_a_bay_with_none_taut_is_unstable():
    def bay(*diagonals, right):
        members = [member(a, b, "W8x31", type="pin-ended") for a, b in ("AB", "BC", "DC")]
        members += [member(a, b, "rod 1", type="tension-only") for a, b in diagonals]
        return one(
            portal(
                member=members,
                load=[{"node": ["B", "C"], "down": 40}, {"node": "B", "right": right}],
            )
        )

    both = bay("AC", "DB", right=-10)
    assert named(both, "A-C").axial == pytest.approx(0, abs=1e-3)
    assert -named(both, "D-B").axial == pytest.approx(
        10 * math.hypot(1, 0.5) * both.stories[0].drift_ratio, rel=0.01
    )
    assert named(bay("AC", "DB", right=0), "A-C").axial < 0
    assert "slack" in bay("AC", right=-10).governs


def test_a_space_frame_with_rods_both_ways_stands_under_gravity():
    plan = {"A": (0, 0), "B": (200, 0), "C": (200, 200), "D": (0, 200)}
    nodes = {f"{n}{k}": (x, 150 * k, z) for n, (x, z) in plan.items() for k in (0, 1)}
    members = [member(f"{n}0", f"{n}1", "W8x31", type="pin-ended") for n in plan]
    members += [
        member(f"{a}1", f"{b}1", "W8x31", type="pin-ended")
        for a, b in ("AB", "BC", "CD", "DA", "AC")
    ]
    members += [
        member(f"{a}0", f"{b}1", "rod 3/4", type="tension-only")
        for pair in ("AB", "BC", "CD", "DA")
        for a, b in (pair, pair[::-1])
    ]
    keys = {"support": {"node": [f"{n}0" for n in plan], "type": "pinned"}, "planar": False}
    model = frame(nodes, members, load={"node": [f"{n}1" for n in plan], "down": 100}, **keys)
    direct, buckling, _ = bracing.check(model)
    assert (direct.adequate, buckling.adequate) == (True, True)
    assert direct.load_ratio == pytest.approx(buckling.load_ratio, rel=0.02)
    assert {story.direction for story in direct.stories} == {"X", "Z"}


def test_warping_through_a_joint_is_the_users_choice():
    def buckling(warping):
        nodes = [
            {"name": "A", "x": 0, "y": 0},
            {"name": "M", "x": 60, "y": 0, "warping": warping},
            {"name": "B", "x": 200, "y": 0},
        ]
        loads = [{"node": "A", "moment": -1}, {"node": "B", "moment": 1}]
        members = [member("A", "M", "W18x35"), member("B", "M", "W18x35")]
        return one(
            frame({}, members, node=nodes, support=FORKS, load=loads, planar=False), "elastic"
        ).load_ratio

    whole = one(span(200, "W18x35", {"type": "end-moments", "left": 1, "right": 1}), "elastic")
    assert buckling(None) == pytest.approx(whole.load_ratio, rel=1e-3)
    assert 1.1 * buckling("free") < buckling("continuous") < buckling("fixed") / 1.1


def test_size_finds_a_frames_brace_and_refuses_a_method_that_ignores_stiffness():
    own = {"member": "A-B"}
    keys = {
        "load": {"type": "uniform", "down": 0.0667} | own,
        "brace": brace("point", 192, 1) | own,
    }
    model = frame(
        {"A": (0, 0), "B": (384, 0)},
        [member("A", "B", "W18x35")],
        support=FORKS,
        planar=False,
        **keys,
    )
    alone = span(384, "W18x35", {"type": "uniform", "down": 0.0667}, brace=brace("point", 192, 1))
    assert bracing.size(model, 1).stiffness == pytest.approx(
        bracing.size(alone, 1).stiffness, rel=0.01
    )
    with pytest.raises(bracing.InputError, match="full bracing"):
        bracing.size(model, 1, "dm")


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("node.2.name", "a0", 'node.2.name = "a0": another node has it'),
        ("member.2.name", "column A", "another member has it"),
        ("member.1.to", "A9", 'member.1.to = "A9": no node has this name'),
        ("node.2.y", 0, 'member "column A" has no length'),
        ("member.5.from", "C0", 'node.3.name = "B0": no member reaches'),
        ("support.1.type", "roller", r'mechanism: node "\w+" is free to move along X'),
        ("planar", False, "mechanism: .* along Z.* planar = true"),
        ("load.1.to", 900, 'load.1.to = 900: off member "beam A"'),
        ("load.3.lateral", 1, "planar model cannot carry"),
        ("member.1.section", "HSS6x6", "member.1.section"),
        ("member.1.releases", "middle", "start"),
        ("steel.Fy", 345, "steel.Fy = 345"),
        ("levels", [0, 100], "levels = 100"),
    ],
)
def test_a_fault_is_named(key, value, words):
    with pytest.raises(bracing.InputError, match=words):
        bracing.check(bracing.example("moment-warehouse", {key: value}), ["dm"])


def test_the_commands_take_a_frame(run, tmp_path):
    status, out, _ = run("check", "--example=gable-frame", "--json")
    results = json.loads(out)["results"]
    assert (status, [r["method"] for r in results[::2]]) == (0, ["dm", "inba", "inba-distortional"])
    assert {"name", "axial", "max_moment", "unity"} <= results[0]["members"][0].keys()
    assert [
        r["method"]
        for r in json.loads(run("check", "--example=braced-warehouse", "--json")[1])["results"]
    ] == ["dm"] * 7
    for name, options in (("a.vtu", []), ("a.csv", ["--table=stories"])):
        assert run("export", "--example=moment-warehouse", *options, tmp_path / name)[0] == 0
    assert run("export", "--example=moment-warehouse", tmp_path / "a.inp")[0] == 2
    results = bracing.check(portal())
    assert pickle.loads(pickle.dumps(results)).to_json() == results.to_json()


def test_a_frame_whose_nodes_are_all_held_has_fixed_end_moments():
    keys = {"support": {"node": ["A", "B"], "type": "fixed"}}
    keys["load"] = {"member": "A-B", "type": "uniform", "down": 0.1}
    model = frame({"A": (0, 0), "B": (240, 0)}, [member("A", "B", "W16x40")], **keys)
    assert solved(model, "dm")[0].members[0].max_moment == pytest.approx(0.1 * 240**2 / 12)
