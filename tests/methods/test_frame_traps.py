"""Frames that a story-by-story or member-by-member check would wrongly pass."""

import math

import pytest
from helpers import E

import bracing
from validation.frame_models import frame, member, solved

FORKS = [{"node": "A", "type": "pinned"}, {"node": "C", "type": "roller"}]


def one(model, method="dm"):
    return solved(model, method)[0]


@pytest.mark.parametrize("method", ["dm", "elm", "fom", "iam"])
def test_a_flagpole_beside_a_braced_bay_has_k_of_2(method):
    nodes = {"A": (0, 0), "B": (0, 180), "C": (300, 180), "D": (300, 0)}
    members = [member(a, b, "W14x90") for a, b in ("AB", "DC")]
    members += [member(a, b, "W12x40", type="pin-ended") for a, b in ("BC", "AC")]
    found = one(
        frame(
            nodes | {"E": (600, 0), "F": (600, 180)},
            [*members, member("E", "F", "W8x31")],
            support=[{"node": ["A", "D"], "type": "pinned"}, {"node": "E", "type": "fixed"}],
            load=[{"node": "F", "down": 225}, {"node": "B", "right": 30, "down": 100}],
        ),
        method,
    )
    Fe = math.pi**2 * E / (2 * 180 / 3.47) ** 2
    assert not found.adequate
    if found.permitted:
        assert 225 * found.load_ratio == pytest.approx(
            0.9 * 9.13 * 50 * 0.658 ** (50 / Fe), rel=0.05
        )


@pytest.mark.parametrize("method", ["dm", "elm", "fom", "iam"])
def test_a_cantilever_strut_is_as_weak_lying_down_as_standing(method):
    def strut(tip, load, method):
        keys = {"support": {"node": "A", "type": "fixed"}, "load": {"node": "B"} | load}
        return one(frame({"A": (0, 0), "B": tip}, [member("A", "B", "W8x31")], **keys), method)

    lying = strut((130, 0), {"right": -350}, method)
    standing = strut((0, 130), {"down": 350}, "dm")
    assert not lying.adequate
    assert not lying.load_ratio > 1.005 * standing.load_ratio


def test_b1_amplifies_the_wind_on_a_column_that_does_not_sway():
    def column(**design):
        return frame(
            {"A": (0, 0), "B": (0, 336)},
            [member("A", "B", "W10x49")],
            support=[{"node": "A", "type": "pinned"}, {"node": "B", "hold": ["axial"]}],
            load=[{"node": "B", "down": 200}, {"type": "uniform", "member": "A-B", "right": 0.05}],
            design=design,
        )

    B1 = 1 / (1 - 200 / (0.8 * math.pi**2 * E * 272 / 336**2))
    found = one(column(second_order="B1-B2")).members[0]
    assert found.max_moment == pytest.approx(B1 * 0.05 * 336**2 / 8, rel=0.005)


def test_a_torsional_brace_does_not_stop_a_column_from_bowing():
    def column(**keys):
        return frame(
            {"A": (0, 0), "B": (0, 240)},
            [member("A", "B", "W10x49")],
            support=[FORKS[0], {"node": "B", "hold": ["axial", "lateral", "twist"]}],
            load=[
                {"node": "B", "down": 210},
                {"type": "uniform", "member": "A-B", "lateral": 0.05, "height": "centroid"},
            ],
            planar=False,
            **keys,
        )

    brace = {"member": "A-B", "type": "torsional", "at": 120, "stiffness": "rigid"}
    assert one(column(brace=brace)).load_ratio == pytest.approx(one(column()).load_ratio, rel=2e-3)


def beam(nodes=(), members=(), support=FORKS, loaded="B"):
    own = {"A": (0, 0), "B": (180, 0), "C": (360, 0)}
    halves = [member(a, b, "W18x35") for a, b in ("AB", "BC")]
    load = {"node": loaded, "down": 12}
    return frame(own | dict(nodes), [*halves, *members], support=support, load=load, planar=False)


def test_neither_a_stub_nor_a_strut_to_a_twin_braces_a_beam():
    stub = beam({"D": (180, 0, 12)}, [member("B", "D", "W8x10")])
    twin = beam(
        {"D": (0, 0, 96), "E": (180, 0, 96), "F": (360, 0, 96)},
        [
            *(member(a, b, "W18x35") for a, b in ("DE", "EF")),
            member("B", "E", "W8x10", type="pin-ended"),
        ],
        [*FORKS, {"node": "D", "type": "pinned"}, {"node": "F", "type": "roller"}],
        ["B", "E"],
    )
    alone = one(beam()).load_ratio
    assert one(stub).load_ratio == pytest.approx(alone, rel=2e-3)
    assert 0.9 * alone < one(twin).load_ratio <= alone  # inba backs it, and gives a little less


def test_an_overhang_is_no_stronger_than_by_inelastic_buckling():
    model = frame(
        {"A": (0, 0), "C": (240, 0), "D": (400, 0)},
        [member(a, b, "W18x35") for a, b in ("AC", "CD")],
        support=FORKS,
        load={"type": "point", "member": "C-D", "at": 160, "down": 7},
        planar=False,
    )
    assert one(model).load_ratio <= one(model, "inba").load_ratio < 1


@pytest.mark.parametrize(
    ("section", "free", "clause"),
    [("W18x35", ["twist"], "Section F1(b)"), ({"pipe": [48, 0.1]}, [], "Section F8")],
)
def test_a_beam_outside_chapter_f_is_not_adequate(section, free, clause):
    found = one(
        frame(
            {"A": (0, 0), "C": (240, 0)},
            [member("A", "C", section)],
            support=[FORKS[0], FORKS[1] | {"free": free}],
            load={"type": "uniform", "member": "A-C", "down": 0.01},
            planar=False,
        )
    )
    assert (found.adequate, found.load_ratio > 1) == (False, True)
    assert [check.clause for check in found.checks if not check.ok] == [clause]


def test_a_planar_beam_with_braces_is_checked_between_them():
    def braced(planar):
        return frame(
            {"A": (0, 0), "C": (480, 0)},
            [member("A", "C", "W18x35")],
            support=FORKS,
            load={"type": "uniform", "member": "A-C", "down": 0.09},
            brace={"member": "A-C", "type": "point", "at": 240, "height": "top", "stiffness": 50},
            planar=planar,
        )

    assert one(braced(True)).load_ratio == pytest.approx(one(braced(False)).load_ratio, rel=2e-3)


def test_one_level_is_refused():
    with pytest.raises(bracing.InputError, match=r"levels.*at least the base and one floor"):
        bracing.check(bracing.example("moment-warehouse", {"levels": [0]}), ["dm"])
