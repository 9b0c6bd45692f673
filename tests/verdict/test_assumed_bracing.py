"""The frame methods take bracing for granted. Where it is not there, the verdict must say so.

Each model is compared with `inba` on the same structure in space, or with a sound twin.
"""

import pytest
from pytest import approx
from verdict_models import FRAME_METHODS, check, scaled, solve

FORKS = [{"at": 0, "type": "pinned"}, {"at": 360, "type": "roller"}]
PURLINS = {"type": "point", "at": [90, 180, 270], "height": "top", "stiffness": "rigid"}


def beam(*braces, supports=FORKS, load=None, section="W18x35"):
    return {
        "units": "kip-in",
        "steel": {"Fy": 50},
        "member": [{"section": section, "length": 360}],
        "support": supports,
        "brace": list(braces),
        "load": [load or {"type": "uniform", "down": 0.01}],
    }


def frame(nodes, members, supports, loads, **more):
    node = [{"name": name, "x": x, "y": y} for name, (x, y) in nodes.items()]
    keys = {"node": node, "member": members, "support": supports, "load": loads}
    return {"units": "kip-in", "steel": {"Fy": 50}, **keys, **more}


def at_the_limit_of(method, keys):
    """Loaded to just under what the method finds in the plane."""
    planar = keys | {"planar": True}
    return scaled(planar, 0.99 * solve(planar, method).load_ratio)


UNSOUND = {
    "rigid braces on a flexible web": beam(
        {"type": "torsional", "at": [90, 180, 270], "stiffness": "rigid", "attached": "top"}
    ),
    "panels that reach no support": beam(
        {"type": "panel", "at": [60, 120, 180, 240, 300], "height": "top", "stiffness": 50}
    ),
    "a deck that stops short": beam(
        {"type": "continuous-shear", "from": 60, "to": 300, "height": "top", "stiffness": 5000}
    ),
    "a seat that lets it twist": beam(
        PURLINS,
        supports=[FORKS[0], FORKS[1] | {"free": ["twist"], "height": "bottom", "bearing": "web"}],
    ),
    "a brace on the wrong flange": beam(PURLINS | {"at": 180, "height": "bottom"}),
}


@pytest.mark.slow
@pytest.mark.parametrize("method", FRAME_METHODS)
@pytest.mark.parametrize("name", UNSOUND)
def test_planar_does_not_hide_bracing_that_fails(name, method):
    keys = at_the_limit_of(method, UNSOUND[name])
    in_space = keys | {"planar": False}
    assert solve(in_space, "inba").load_ratio < 0.9
    assert check(keys, method).verdict == "adequate in plane"
    assert check(in_space, method).verdict == "not adequate"


def test_sound_bracing_is_adequate_in_a_planar_model_too():
    assert check(at_the_limit_of("dm", beam(PURLINS)), "dm").verdict == "adequate"


def test_panels_are_full_bracing_only_if_they_reach_a_support():
    loose = solve(UNSOUND["panels that reach no support"], "inba")
    assert not any(brace.full for brace in loose.braces)
    assert "reaches no support" in loose.braces[0].note
    anchored = {"type": "panel", "at": [0, 120, 240, 360], "height": "top", "stiffness": 50}
    assert solve(beam(anchored), "inba").bracing == "full"


def test_soft_braces_show_no_reserve_that_they_lack():
    soft = beam(PURLINS | {"stiffness": 0.05})
    by_inba = solve(soft, "inba").load_ratio
    assert by_inba > 1
    assert solve(soft, "dm").load_ratio == approx(by_inba, rel=1e-3)


def test_a_high_load_counts_in_a_planar_frame():
    def span(height):
        return frame(
            {"A": (0, 0), "B": (360, 0)},
            [{"from": "A", "to": "B", "section": "W18x35", "Lb": 360, "Ly": 360}],
            [{"node": "A", "type": "pinned"}, {"node": "B", "type": "roller"}],
            [{"member": "A-B", "type": "point", "at": 180, "down": 6, "height": height}],
            planar=True,
        )

    assert check(span("shear-center")).verdict == "adequate"
    assert check(span(48)).verdict == "adequate in plane"


@pytest.mark.parametrize(
    ("planar", "verdict"), [(True, "adequate in plane"), (False, "not adequate")]
)
def test_one_members_Lb_does_not_vouch_for_the_next(planar, verdict):
    keys = frame(
        {"A": (0, 0), "B": (240, 0), "C": (384, 0)},
        [
            {"from": "A", "to": "B", "section": "W18x35", "Lb": 60},
            {"from": "B", "to": "C", "section": "W18x35", "Lb": 144},
        ],
        [{"node": "A", "type": "pinned"}, {"node": "B", "type": "roller"}],
        [{"member": "B-C", "type": "point", "at": 144, "down": 10, "height": "top"}],
        planar=planar,
    )
    assert check(keys, "dm").verdict == verdict


@pytest.mark.parametrize(
    ("planar", "verdict"), [(True, "adequate in plane"), (False, "incomplete")]
)
def test_Lb_does_not_hold_an_end_that_is_free_to_twist(planar, verdict):
    keys = frame(
        {"A": (0, 0), "B": (360, 0)},
        [{"from": "A", "to": "B", "section": "W18x35", "Lb": 300}],
        [{"node": "A", "type": "pinned"}, {"node": "B", "type": "roller", "free": ["twist"]}],
        [{"member": "A-B", "type": "uniform", "down": 0.02}],
        planar=planar,
    )
    assert check(keys, "dm").verdict == verdict


def test_a_rod_is_no_fork():
    def canopy(kind):
        return frame(
            {"A": (0, 0), "B": (240, 0), "T": (0, 120)},
            [
                {"from": "A", "to": "B", "section": "W12x19", "type": kind},
                {"from": "T", "to": "B", "section": "rod 1", "type": "tension-only"},
            ],
            [{"node": ["A", "T"], "type": "pinned"}, {"node": "B", "hold": ["lateral"]}],
            [{"type": "uniform", "member": "A-B", "down": 0.02}],
        )

    pinned = solve(canopy("pin-ended"), "inba")
    assert pinned.load_ratio == approx(solve(canopy("rigid"), "inba").load_ratio, rel=1e-3)
    assert pinned.adequate is False


def test_plastic_does_not_pass_a_column_that_twists_about_one_flange():
    girts = {"type": "continuous-lateral", "height": "top", "stiffness": "rigid"}
    keys = beam(girts, load={"type": "axial", "compression": 900}, section="W14x82")
    assert solve(keys, "inba").load_ratio < 0.9
    assert check(keys, "plastic").verdict == "incomplete"


def test_plastic_asks_no_bracing_of_a_flange_in_tension():
    deck = {"type": "continuous-lateral", "height": "top", "stiffness": "rigid"}
    load = {"type": "uniform", "down": 0.1}
    assert check(beam(deck, load=load), "plastic").verdict == "adequate"
    assert check(beam(deck, load=load | {"down": -0.1}), "plastic").verdict == "not adequate"


def chord(*props, push=200):
    """A level strut of 25 ft, with members that meet it at mid-length from either side."""
    places = {"A": (0, 0), "M": (150, 0), "B": (300, 0), "K": (150, 150), "L": (150, -150)}
    anchors = list("KL"[: len(props)])
    keys = {"units": "kip-in", "steel": {"Fy": 50}}
    keys["node"] = [
        {"name": name, "x": places[name][0], "y": 0, "z": places[name][1]}
        for name in ["A", "M", "B", *anchors]
    ]
    keys["member"] = [
        {"from": "A", "to": "M", "section": "W8x31"},
        {"from": "M", "to": "B", "section": "W8x31"},
        *({"from": "M", "to": end, **prop} for end, prop in zip(anchors, props, strict=True)),
    ]
    keys["support"] = [{"node": ["A", *anchors], "type": "pinned"}, {"node": "B", "type": "roller"}]
    return keys | {"load": [{"node": "B", "right": -push}]}


TIE = {"section": "rod 3/4", "type": "tension-only"}


@pytest.mark.parametrize("method", ["dm", "elm", "inba", "appendix-1.2"])
@pytest.mark.parametrize(
    ("props", "adequate"),
    [
        ([TIE], False),
        ([TIE | {"type": "pin-ended"}], False),
        ([TIE | {"section": "rod 0.2"}] * 2, False),
        ([TIE, TIE], True),
        ([{"section": "HSS3x3x1/4", "type": "pin-ended"}], True),
    ],
)
def test_a_member_that_braces_needs_the_strength_for_it(props, adequate, method):
    """Unbraced, the chord has φPn = 93 kips; Eq. A-6-3 asks for 2 kips in either sense."""
    assert check(chord(*props), method).adequate is adequate


def test_a_joint_that_nothing_braces_is_no_end_of_the_length():
    keys = chord(TIE, push=120)
    keys["node"] += [
        {"name": "N", "x": 200, "y": 0, "z": 0},
        {"name": "P", "x": 200, "y": 30, "z": 0},
    ]
    keys["member"][1:2] = [{"from": a, "to": b, "section": "W8x31"} for a, b in ("MN", "NB", "NP")]
    assert check(keys, "dm").adequate is False


def test_a_weak_brace_is_no_fault_where_it_is_not_needed():
    assert check(chord(TIE, push=80), "dm").adequate is True


@pytest.mark.parametrize(
    "keys",
    [
        beam(
            supports=[FORKS[0], FORKS[1] | {"free": ["twist"]}],
            load={"type": "uniform", "down": 0.02},
        ),
        beam(load={"type": "point", "at": 180, "down": 4, "height": 48}),
    ],
)
def test_plastic_does_not_pass_what_buckles_elastically(keys):
    assert solve(keys, "elastic").load_ratio < 1
    assert check(keys, "plastic").adequate is not True


def test_every_design_method_checks_a_braces_strength():
    keys = beam(PURLINS | {"strength": 0.5}, load={"type": "uniform", "down": 0.1})
    for method in ("plastic", "dm", "ilba"):
        assert check(keys, method).verdict == "not adequate"


def test_ilba_does_not_pass_a_brace_that_second_order_forces_break():
    strut = PURLINS | {"at": 180, "height": "shear-center", "strength": 4.1}
    keys = beam(strut, load={"type": "uniform", "down": 0.07}, section="W12x53")
    keys["load"].append({"type": "axial", "compression": 200})
    assert solve(keys, "ilba").braces[0].strong_enough
    assert not solve(keys, "inba").braces[0].strong_enough
    assert check(keys, "ilba").adequate is not True


def post(top, load, **member):
    return frame(
        {"A": (0, 0), "B": (0, 180)},
        [{"from": "A", "to": "B", "section": "W10x49", **member}],
        [{"node": "A", "type": "pinned" if top else "fixed"}, *top],
        [{"node": "B", "down": load}],
    )


HELD_ON_TOP = [{"node": "B", "hold": ["axial", "lateral", "twist"]}]


def test_a_soft_brace_in_the_plane_fails_in_the_plane():
    keys = post(HELD_ON_TOP, 520, roll=90) | {"planar": True}
    keys["brace"] = [{"type": "point", "member": "A-B", "at": 90, "height": 0, "stiffness": 1}]
    assert solve(keys, "inba").load_ratio < 0.95
    assert check(keys, "dm").verdict == "not adequate"


@pytest.mark.parametrize("Ly", [179, 160])
def test_a_clear_height_does_not_stiffen_a_post_against_sway(Ly):
    """With K = 2, φPn is 163 kips."""
    assert check(post([], 170, Ly=Ly), "dm").verdict == "not adequate"


@pytest.mark.parametrize("method", ["ilba", "inba", "appendix-1.2"])
def test_a_length_that_the_mesh_cannot_use_holds_up_its_verdict(method):
    assert check(post(HELD_ON_TOP, 300, Ly=360), method).verdict == "incomplete"
    assert check(post(HELD_ON_TOP, 100, Ly=360), "dm", method).verdict == "adequate"
