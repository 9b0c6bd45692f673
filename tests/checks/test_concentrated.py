"""Section J10, by hand. A W18x50 has d = 18.0, tw = 0.355, bf = 7.5, tf = 0.57 and k = 0.972."""

import math
import re

import pytest
from helpers import CANTILEVER, E, brace, named_check, point, result, uniform
from pytest import approx

import bracing
from validation.models import forks, span

TW, TF, K, D = 0.355, 0.57, 0.972, 18.0
H = D - 2 * K
ROOT = math.sqrt(E * 50 * TF / TW)
DECK = {"type": "continuous-lateral", "height": "top", "stiffness": "rigid"}
PAIR = {"width": 3, "thickness": 0.375, "sides": 2}


def checks(load, length=120, method="dm", **keys):
    found = result(span(length, "W18x50", load, **keys), method)
    return {check.clause.removeprefix("Section "): check for check in found.checks}


def seats(length=120, **keys):
    return [fork | {"height": "bottom-face", **keys} for fork in forks(length)]


@pytest.mark.parametrize("method", ["dm", "inba"])
@pytest.mark.parametrize(("basis", "factors"), [("LRFD", (1, 0.75)), ("ASD", (1 / 1.5, 1 / 2))])
def test_yielding_and_crippling_under_an_interior_load(method, basis, factors):
    found = checks(point(60, 40, bearing=4), method=method, design={"basis": basis})
    crippling = 0.8 * TW**2 * (1 + 3 * 4 / D * (TW / TF) ** 1.5) * ROOT
    assert (found["J10.2"].demand, found["J10.2"].at) == approx((40, 60))
    assert found["J10.2"].capacity == approx(factors[0] * 50 * TW * (5 * K + 4))
    assert found["J10.3"].capacity == approx(factors[1] * crippling)


def test_an_end_seat_has_the_manuals_constants():
    """Table 9-4: φR1 = 43.1, φR2 = 17.8; φR3 = 57.6, φR4 = 4.72; φR5 = 52.0, φR6 = 6.30."""
    for bearing, crippling in ((3, 57.6 + 3 * 4.72), (6, 52.0 + 6 * 6.30)):
        found = checks(uniform(0.5), support=seats(bearing=bearing), brace=DECK)
        assert found["J10.2"].demand == approx(30)
        assert found["J10.2"].capacity == approx(43.1 + bearing * 17.8, rel=5e-3)
        assert found["J10.3"].capacity == approx(crippling, rel=5e-3)


def test_a_failure_says_which_bearing_would_pass():
    note = checks(point(60, 110))["J10.2"].note
    length = float(re.search(r"a bearing of (\S+) in would pass", note)[1])
    assert length == approx(110 / (50 * TW) - 5 * K, abs=0.01)
    assert checks(point(60, 110, bearing=length))["J10.2"].ok


@pytest.mark.parametrize("keys", [{"bearing": "web"}, {"height": "centroid"}])
def test_a_force_that_enters_the_web_is_not_on_a_flange(keys):
    assert not [clause for clause in checks(point(60, 110, **keys)) if clause.startswith("J")]


def test_a_fork_with_a_bearing_is_checked():
    found = checks(uniform(0.5), support=[fork | {"bearing": 3} for fork in forks(120)])
    assert found["J10.2"].capacity == approx(50 * TW * (2.5 * K + 3))
    assert "J10.7" not in found


def test_loads_at_or_near_one_place_add():
    assert checks([point(60, 30), point(60, 50, bearing=6)])["J10.2"].demand == approx(80)
    close = checks(point([59, 61], 50))["J10.2"]
    assert (close.demand, close.capacity) == approx((100, 50 * TW * (5 * K + 2)))


def test_a_hanger_bends_the_flange_and_cripples_nothing():
    found = checks(point(60, 40, height="bottom-face"))
    assert found["J10.1"].capacity == approx(0.9 * 6.25 * 50 * TF**2)
    assert "J10.2" in found and "J10.3" not in found
    tip = checks(point(120, 10, height="bottom-face"), support=CANTILEVER)
    assert tip["J10.1"].capacity == approx(found["J10.1"].capacity / 2)


@pytest.mark.parametrize(("load", "Cr"), [(20, 960_000), (52, 480_000)])
def test_sidesway_depends_on_what_holds_the_flanges(load, Cr):
    slenderness = 0.4 * (H / TW / (360 / 7.5)) ** 3
    base = 0.85 * Cr * TW**3 * TF / H**2
    slab = {"type": "continuous-torsional", "attached": "top", "stiffness": 100}

    def sidesway(*braces, **keys):
        return checks(point(180, load), 360, "inba", brace=[DECK, *braces], **keys).get("J10.4")

    assert sidesway().capacity == approx(base * slenderness)
    assert sidesway(stiffener=PAIR | {"at": 180}).capacity == approx(base * slenderness)
    assert sidesway(slab).capacity == approx(base * (1 + slenderness))
    assert sidesway(slab, stiffener=PAIR | {"at": 180}) is None
    assert sidesway(brace("point", 180, 20, height="bottom")) is None


def test_a_post_over_a_seat_buckles_the_web():
    supports = [*forks(240), {"at": 120, "type": "roller", "height": "bottom-face", "bearing": 8}]
    found = checks([point(120, 90, bearing=8), uniform(0.1)], 240, support=supports, brace=DECK)
    strength = 0.9 * 24 * TW**3 * math.sqrt(E * 50) / H
    assert (found["J10.5"].demand, found["J10.5"].capacity) == approx((90, strength))


def test_a_bearing_stiffener_is_a_column_with_some_web():
    """A 60 in web: the cruciform has Lc/r = 30.5."""
    section = {"flanges": [14, 1], "web": [60, 0.3125]}
    plates = {"at": 150, "width": 4, "thickness": 0.25, "sides": 2}
    found = result(span(300, section, point(150, 100), stiffener=plates), "dm")
    area = 25 * 0.3125**2 + 2
    r = math.sqrt((0.25 * 8.3125**3 / 12) / area)
    Fn = 0.658 ** (50 / (math.pi**2 * E / (45 / r) ** 2)) * 50
    crippling = 0.75 * 0.8 * 0.3125**2 * math.sqrt(E * 50 / 0.3125)
    capacity = max(0.9 * Fn * area, crippling + 0.9 * Fn * 2)
    assert named_check(found, "bearing stiffener").capacity == approx(capacity, rel=2e-3)
    assert named_check(found, "web local yielding").capacity == approx(50 * 0.3125 * 5 + 0.9 * 100)


@pytest.mark.parametrize(
    ("keys", "ok"),
    [
        ({}, False),
        ({"stiffener": PAIR | {"at": [0, 120], "sides": 1}}, False),
        ({"stiffener": PAIR | {"at": [0, 120]}}, True),
        ({"brace": DECK}, True),
        ({"brace": brace("torsional", [0, 120], 5000)}, True),
    ],
)
def test_an_unframed_end_needs_stiffeners_or_a_brace(keys, ok):
    assert checks(uniform(0.01), support=seats(), **keys)["J10.7"].ok is ok


def test_beam_ends_that_share_a_seat_have_a_part_each():
    middle = {"at": 120, "type": "roller", "height": "bottom-face", "bearing": 8}
    both = checks(uniform(0.5), 240, support=[*forks(240), middle], hinge={"at": 120}, brace=DECK)
    one = checks(uniform(0.5), support=seats(bearing=4), brace=DECK)
    for clause in ("J10.2", "J10.3"):
        assert (both[clause].demand, both[clause].capacity) == approx((30, one[clause].capacity))


@pytest.mark.parametrize("stiffened", [False, True])
def test_a_step_over_a_seat_needs_stiffeners(stiffened):
    middle = {"at": 120, "type": "roller", "height": "bottom-face"}
    segments = [{"length": 120, "section": name} for name in ("W24x55", "W21x55")]
    keys = {"member": {"segment": segments}, "stiffener": [PAIR | {"at": 120}] * stiffened}
    assert checks(uniform(0.1), support=[*forks(240), middle], **keys)["J10.7"].ok is stiffened


def test_a_stiffener_counts_only_as_far_as_the_flange_reaches():
    found = checks(point(60, 100), stiffener={"at": 60, "width": 7, "thickness": 0.5, "sides": 2})
    assert found["J10.2"].capacity == approx(50 * TW * 5 * K + 0.9 * 50 * (7.5 - TW) * 0.5)


def with_a_post(at, top, post, supports, load):
    places = {"A": (0, 0), "M": (at, 0), "B": (120, 0), "T": top}
    pairs = ("AM", "MB") if at < 120 else ("AM",)
    return bracing.Model(
        units="kip-in",
        planar=True,
        steel={"Fy": 50},
        node=[{"name": n, "x": x, "y": y} for n, (x, y) in places.items() if n != "B" or at < 120],
        member=[
            *({"from": a, "to": b, "section": "W18x50"} for a, b in pairs),
            {"from": "M", "to": "T"} | post,
        ],
        support=supports,
        load=[{"node": "T", "down": load}],
    )


ENDS = [{"node": "A", "type": "pinned"}, {"node": "B", "type": "roller"}]
GUIDED = {"node": "T", "hold": ["axial"]}


def test_a_post_bears_over_its_own_depth():
    model = with_a_post(60, (60, 120), {"section": "W8x31"}, ENDS, 50)
    check = named_check(result(model, "dm"), "web local yielding")
    assert (check.demand, check.capacity) == approx((50, 50 * TW * (5 * K + 8.0)), rel=1e-3)


def test_a_seat_under_a_post_is_the_beams():
    seat = {"node": "M", "type": "roller", "height": "bottom-face", "bearing": 3}
    model = with_a_post(60, (60, 120), {"section": "W8x31"}, [*ENDS, seat], 50)
    check = named_check(result(model, "dm"), "web compression buckling")
    assert check.demand == approx(50, rel=0.01)


def test_a_post_on_a_cantilevers_tip_cripples_its_end():
    post = {"section": "W8x31", "type": "pin-ended"}
    model = with_a_post(120, (120, 120), post, [{"node": "A", "type": "fixed"}, GUIDED], 20)
    growth = (4 * 8.0 / D - 0.2) * (TW / TF) ** 1.5
    check = named_check(result(model, "dm"), "web local crippling")
    assert check.capacity == approx(0.75 * 0.4 * TW**2 * (1 + growth) * ROOT)


def test_a_hanger_rod_bends_the_flange():
    rod = {"section": "rod 2", "type": "tension-only"}
    model = with_a_post(60, (60, -120), rod, [*ENDS, GUIDED], 40)
    assert named_check(result(model, "dm"), "flange local bending").demand == approx(40, rel=0.01)


def test_a_hanger_at_a_cantilevers_tip_bends_its_end():
    hanger = {"section": "HSS4x4x1/4", "type": "pin-ended"}
    model = with_a_post(120, (120, -120), hanger, [{"node": "A", "type": "fixed"}, GUIDED], 20)
    check = named_check(result(model, "dm"), "flange local bending")
    assert (check.demand, check.capacity) == approx((20, 0.9 * 6.25 * 50 * TF**2 / 2), rel=0.01)


def changed(model, **more):
    data = model.model_dump(by_alias=True, exclude_unset=True)
    return bracing.Model(**data | {key: [*data[key], *added] for key, added in more.items()})


@pytest.mark.parametrize("kind", [{}, {"type": "pin-ended"}, {"type": "tension-only"}])
def test_a_light_hanger_under_a_post_is_no_column_that_goes_on(kind):
    model = changed(
        with_a_post(60, (60, 120), {"section": "W8x31"}, ENDS, 50),
        node=[{"name": "H", "x": 60, "y": -60}],
        member=[{"from": "M", "to": "H", "section": "rod 1"} | kind],
        support=[GUIDED | {"node": "H"}],
        load=[{"node": "H", "down": 5}],
    )
    found = result(model, "dm")
    check = named_check(found, "web local yielding")
    assert (check.demand, check.capacity) == approx((50, 50 * TW * (5 * K + 8.0)), rel=1e-3)
    assert named_check(found, "flange local bending").demand == approx(5, rel=0.01)


@pytest.mark.parametrize("rise", [0, 20, 40, 240])
def test_a_ridge_bears_on_its_column_as_a_level_beam_does(rise):
    places = {"A": (0, 240), "M": (480, 240 + rise), "B": (960, 240), "F": (480, 0)}
    rafters = [{"from": a, "to": b, "section": "W18x50", "Lb": 120} for a, b in ("AM", "MB")]
    model = bracing.Model(
        units="kip-in",
        planar=True,
        steel={"Fy": 50},
        node=[{"name": n, "x": x, "y": y} for n, (x, y) in places.items()],
        member=[*rafters, {"from": "F", "to": "M", "section": "W8x31", "type": "pin-ended"}],
        support=[*ENDS, {"node": "F", "type": "pinned"}],
        load=[{"node": "M", "down": 30}],
    )
    found = result(model, "dm")
    check = named_check(found, "web local yielding")
    square = 480 / math.hypot(480, rise)
    assert (check.demand, check.capacity) == approx((30 * square, 50 * TW * (5 * K + 8)), rel=0.01)
    assert found.adequate is not True


def test_the_compression_flanges_Lb_leaves_the_other_flange_free_to_sway():
    model = bracing.Model(
        units="kip-in",
        planar=True,
        steel={"Fy": 50},
        node=[{"name": "A", "x": 0, "y": 0}, {"name": "B", "x": 360, "y": 0}],
        member={"from": "A", "to": "B", "section": "W18x50", "Lb": 60},
        support=ENDS,
        load=point(180, 20, member="A-B", bearing=4),
    )
    expected = 0.85 * 960_000 * TW**3 * TF / H**2 * 0.4 * (H / TW / (360 / 7.5)) ** 3
    check = named_check(result(model, "dm"), "web sidesway buckling")
    assert check.capacity == approx(expected, rel=0.01)


@pytest.mark.parametrize("drop_in", [{"releases": "start"}, {"type": "pin-ended"}])
def test_a_hanger_at_a_splice_bends_the_cantilevers_end(drop_in):
    hanger = {"section": "HSS4x4x1/4", "type": "pin-ended"}
    model = changed(
        with_a_post(120, (120, -120), hanger, [{"node": "A", "type": "fixed"}, GUIDED], 20),
        node=[{"name": "B", "x": 240, "y": 0}],
        member=[{"from": "M", "to": "B", "section": "W18x50"} | drop_in],
        support=ENDS[1:],
    )
    check = named_check(result(model, "dm"), "flange local bending")
    assert (check.demand, check.capacity) == approx((20, 0.9 * 6.25 * 50 * TF**2 / 2), rel=0.01)


def test_a_short_uniform_load_is_a_point_load_with_a_bearing():
    patch = checks({"type": "uniform", "from": 58, "to": 62, "down": 10})
    for clause, check in checks(point(60, 40, bearing=4)).items():
        if clause.startswith("J10"):
            assert (patch[clause].demand, patch[clause].capacity) == approx((40, check.capacity))
    assert "J10.2" in patch and "J10.2" not in checks(uniform(0.1))


@pytest.mark.parametrize(("share", "held"), [(0.9, False), (1.1, True)])
def test_a_brace_needs_twice_the_ideal_stiffness_to_stop_sidesway(share, held):
    bottom = {"type": "point", "at": 180, "height": "bottom", "stiffness": share * 2 * 20 / D}
    found = checks(point(180, 20, bearing=4), 360, brace=[DECK, bottom])
    assert ("J10.4" not in found) is held


def test_a_sloping_rod_is_a_hanger():
    rod = {"section": "rod 2", "type": "tension-only"}
    model = with_a_post(60, (100, -120), rod, [*ENDS, GUIDED], 40)
    assert named_check(result(model, "dm"), "flange local bending").demand == approx(40, rel=0.02)


def test_splayed_legs_bear_together():
    leg = {"section": "HSS6x6x3/8", "type": "pin-ended"}
    model = changed(
        with_a_post(60, (40, 120), leg, [*ENDS, GUIDED], 25),
        node=[{"name": "U", "x": 80, "y": 120}],
        member=[{"from": "M", "to": "U"} | leg],
        support=[GUIDED | {"node": "U"}],
        load=[{"node": "U", "down": 25}],
    )
    check = named_check(result(model, "dm"), "web local yielding")
    assert (check.demand, check.capacity) == approx((50, 50 * TW * (5 * K + 6)), rel=0.01)


def test_a_rigid_posts_moment_is_a_couple_on_the_flange():
    """A W8x31 has d = 8.0 and tf = 0.435."""
    model = changed(
        with_a_post(60, (60, 60), {"section": "W8x31"}, ENDS, 1e-3),
        load=[{"node": "T", "right": 10}],
    )
    found = result(model, "dm")
    check = named_check(found, "web local yielding")
    couple = 10 * 60 / (8.0 - 0.435)
    assert (check.demand, check.capacity) == approx((couple, 50 * TW * (5 * K + 0.435)), rel=0.01)
    assert named_check(found, "flange local bending").demand == approx(couple, rel=0.01)
