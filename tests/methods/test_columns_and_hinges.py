"""A support's column and a hinge, each against the same thing typed as a frame."""

import math

import pytest
from helpers import E, brace, named_check, point, result, uniform
from pytest import approx

import bracing
from validation.models import span

JOISTS = list(range(12, 613, 60))
PAIR = {"width": 3, "thickness": 0.375, "sides": 2}
COLUMN = "HSS8x8x1/4"


def on_columns(base="pinned", stiffened=False, **keys):
    under = {"column": {"section": COLUMN, "length": 288 - 11.8, "base": base}, "bearing": 8}
    return span(
        624,
        "W24x55",
        [point(JOISTS, 9), point([0, 624], 22.5, height="shear-center")],
        support=[under | {"at": 72, "type": "pinned"}, under | {"at": 552}],
        brace=brace("point", JOISTS, 10),
        stiffener=[PAIR | {"at": [72, 552]}] * stiffened,
        **keys,
    )


def as_a_frame(base="pinned", stiffened=False, backward=False, node=None, member=None, **keys):
    places = {"L": (0, 288), "A": (72, 288), "B": (552, 288), "R": (624, 288)}
    places |= {"A0": (72, 0), "B0": (552, 0)}
    girders = {"left": "LA", "span": "BA" if backward else "AB", "right": "BR"}
    joists = {"left": [12], "span": list(range(0, 481, 60)), "right": [60]}
    released = {"releases": {"end": ["major-rotation"]}}
    return bracing.Model(
        units="kip-in",
        steel={"Fy": 50},
        node=[
            {"name": name, "x": x, "y": y} | (node if node and name in "AB" else {})
            for name, (x, y) in places.items()
        ],
        member=[
            *(
                {"name": name, "from": a, "to": b, "section": "W24x55"} | (member or {})
                for name, (a, b) in girders.items()
            ),
            *({"from": f"{top}0", "to": top, "section": COLUMN} | released for top in "AB"),
        ],
        support=[
            {"node": ["A0", "B0"], "type": base, "free": ["twist"]},
            {"node": "A", "hold": ["axial"]},
        ],
        brace=[brace("point", at, 10, member=name) for name, at in joists.items()],
        stiffener=[PAIR | {"member": "span", "at": [0, 480]}] * stiffened,
        load=[
            *(point(at, 9, member=name) for name, at in joists.items()),
            {"node": ["L", "R"], "down": 22.5},
        ],
        **keys,
    )


@pytest.mark.parametrize(("base", "stiffened"), [("pinned", False), ("fixed", True)])
def test_a_column_below_is_the_frames_column(base, stiffened):
    methods = ["elastic", "elastic-distortional", "inba-distortional"]
    member, frame = (bracing.check(m(base, stiffened), methods) for m in (on_columns, as_a_frame))
    assert [r.load_ratio for r in member] == approx([r.load_ratio for r in frame], rel=0.01)
    assert member.verdict == frame.verdict == ("adequate" if stiffened else "not adequate")
    used = [
        {c.clause: c.utilization for c in r[2].checks if "J" in c.clause} for r in (member, frame)
    ]
    assert used[0] == approx(used[1], rel=0.01)


def test_the_way_a_girder_is_drawn_does_not_matter():
    forward, backward = (result(as_a_frame(backward=b), "elastic-distortional") for b in (0, 1))
    assert backward.load_ratio == approx(forward.load_ratio, rel=1e-5)


def test_beams_that_frame_into_the_column_keep_their_shape():
    framed, stiffened = as_a_frame(node={"bearing": "web"}), as_a_frame(stiffened=True)
    ratios = [result(model, "elastic-distortional").load_ratio for model in (framed, stiffened)]
    assert ratios[0] == approx(ratios[1], rel=0.1)


@pytest.mark.parametrize(("stiffened", "verdict"), [(False, "incomplete"), (True, "adequate")])
def test_a_short_lb_does_not_stand_for_stiffeners(stiffened, verdict):
    model = as_a_frame(stiffened=stiffened, member={"Lb": 60, "Ly": 60}, planar=True)
    found = bracing.check(model)
    assert ("web distortion" in [gap.limit_state for gap in found.gaps]) == (not stiffened)
    assert found.verdict.startswith(verdict)


def test_a_column_leans_on_the_braces():
    """A stiff girder on two pinned columns sways when ΣP/L reaches the braces' stiffness."""
    column = {"section": "W14x730", "length": 240}
    supports = [{"at": 0, "type": "pinned", "column": column}, {"at": 120, "column": column}]
    held = brace("point", [0, 120], 0.01, height="bottom-face")
    load = point([0, 120], 1, height="bottom-face")
    model = span(120, "W14x730", [load, uniform(1e-6)], support=supports, brace=held)
    assert result(model, "elastic").load_ratio == approx(0.01 * 240, rel=1e-3)


def test_the_column_itself_is_checked():
    """HSS8x8x1/4: A = 7.10, r = 3.15."""
    Fe = math.pi**2 * E / (276.2 / 3.15) ** 2
    check = named_check(result(on_columns()), "column below")
    assert (check.demand, check.capacity) == approx((72, 0.9 * 0.658 ** (50 / Fe) * 355), rel=0.01)


def hinged(**keys):
    supports = [{"at": 0, "type": "fixed"}, {"at": 360, "type": "roller"}]
    return span(360, "W18x50", uniform(0.1), support=supports, hinge={"at": 120}, **keys)


@pytest.mark.parametrize("method", ["first-order", "dm", "elastic", "inba-distortional"])
def test_a_hinge_makes_a_propped_cantilever_determinate(method):
    root, prop = result(hinged(), method).reactions
    assert approx((12, 24, 12 * 120 + 0.1 * 120**2 / 2)) == (prop.FY, root.FY, root.MZ)


def test_a_hinge_is_a_frames_release():
    def frame(*members, **keys):
        places = {"A": 0, "H": 120, "B": 360}
        return bracing.Model(
            units="kip-in",
            steel={"Fy": 50},
            node=[{"name": n, "x": places[n], "y": 0} for n in places if n in str(members)],
            member=[
                {"name": m[0] + m[1], "from": m[0], "to": m[1], "section": "W18x50", **m[2]}
                for m in members
            ],
            support=[{"node": "A", "type": "fixed"}, {"node": "B", "type": "roller"}],
            load=[uniform(0.1, member=[m[0] + m[1] for m in members])],
            **keys,
        )

    released = frame(("A", "H", {}), ("H", "B", {"releases": "start"}))
    inside = frame(("B", "A", {}), hinge={"member": "BA", "at": 240})
    methods = ["elastic", "inba", "inba-distortional"]
    expected = [r.load_ratio for r in bracing.check(released, methods)]
    for model in (hinged(), inside):
        assert [r.load_ratio for r in bracing.check(model, methods)] == approx(expected, rel=3e-3)


@pytest.mark.slow
def test_shells_and_fibers_have_the_hinge_and_the_column():
    for model in (hinged(), on_columns(stiffened=True)):
        beam, shells = bracing.check(model, ["elastic-distortional", "shell-buckling"])
        assert beam.load_ratio == approx(shells.load_ratio, rel=0.05)
    fibers, shells = bracing.check(hinged(), ["appendix-1.3-beam", "appendix-1.3-shell"])
    assert fibers.load_ratio == approx(shells.load_ratio, rel=0.05)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"hinge": {"at": 0}}, "hinge.1.at = 0.*inside a member"),
        ({"hinge": {"at": 400}}, "hinge.1.at = 400.*off the member"),
        ({"hinge": {"at": 120}}, "mechanism, free to fold vertically"),
        ({"load": point(120, 1, bearing=-2)}, 'bearing = -2.*or "web"'),
        ({"load": point(120, 1, bearing="flange")}, 'bearing = "flange".*or "web"'),
        ({"load": point(120, 1, bearing=150)}, "load.1.bearing = 150.*times the depth"),
        ({"support": {"at": [0, 240], "column": {"section": COLUMN}}}, "column.length.*missing"),
        (
            {"support": {"at": [0, 240], "column": {"section": COLUMN, "length": 12}}},
            "column.length = 12.*24 ft",
        ),
        (
            {"support": {"at": 0, "height": "top", "column": {"section": COLUMN, "length": 200}}},
            'height = "top".*under the bottom flange',
        ),
    ],
)
def test_bad_input_is_refused_by_its_key(keys, words):
    with pytest.raises(bracing.InputError, match=words):
        bracing.check(span(240, "W18x50", **{"load": uniform(0.1)} | keys))


def test_a_hinge_over_a_column_is_no_stiffener():
    cap = {"at": 360, "bearing": 8, "column": {"section": COLUMN, "length": 228}}
    ends = [{"at": 0, "type": "pinned"}, {"at": 720, "type": "roller"}]
    deck = {"type": "continuous-lateral", "height": "top", "stiffness": "rigid"}
    model = span(720, "W24x55", uniform(0.2), support=[*ends, cap], brace=deck, hinge={"at": 360})
    assert result(model, "inba-distortional").load_ratio < 0.6


@pytest.mark.parametrize(
    ("plate", "trusted"),
    [
        ({"sides": 2, "width": 3, "thickness": 0.375}, True),
        ({"sides": 1, "width": 3, "thickness": 0.375}, False),
        ({"sides": 2, "width": 1.5, "thickness": 0.375}, False),
        ({"sides": 2, "width": 3, "thickness": 0.1875}, False),
    ],
)
def test_only_a_real_pair_of_stiffeners_lets_Lb_be_trusted_over_a_column(plate, trusted):
    places = {"A": (0, 240), "M": (360, 240), "B": (720, 240), "F": (360, 0)}
    joists = {"from": 0, "to": 360, "every": 60}
    girders = [{"from": a, "to": b, "section": "W24x55", "Lb": 60} for a, b in ("AM", "MB")]
    model = bracing.Model(
        units="kip-in",
        planar=True,
        steel={"Fy": 50},
        node=[{"name": n, "x": x, "y": y} for n, (x, y) in places.items()],
        member=[*girders, {"from": "F", "to": "M", "section": COLUMN, "Ly": 240, "Lb": 240}],
        brace={
            "member": ["A-M", "M-B"],
            "type": "point",
            "at": joists,
            "height": "top",
            "stiffness": 30,
        },
        support=[{"node": ["A", "F"], "type": "pinned"}, {"node": "B", "type": "roller"}],
        stiffener=plate | {"member": "A-M", "at": 360},
        load=uniform(0.1, member=["A-M", "M-B"]),
    )
    assert bracing.check(model).verdict == ("adequate" if trusted else "incomplete")


def test_a_column_below_yields_under_uplift():
    """A Pipe3STD has A = 2.07, and the middle reaction of two spans is 1.25·w·L."""
    middle = {"at": 240, "column": {"section": "Pipe3STD", "length": 120, "Fy": 35}}
    ends = [{"at": 0, "type": "pinned"}, {"at": 480, "type": "roller"}]
    model = span(480, "W24x76", uniform(-0.28), support=[*ends, middle])
    check = named_check(result(model), "column below")
    assert (check.demand, check.capacity) == approx((1.25 * 0.28 * 240, 0.9 * 35 * 2.07), rel=0.01)


def test_a_pipe_below_that_takes_the_girders_steel_is_pointed_out():
    middle = {"at": 240, "column": {"section": "Pipe4STD", "length": 120}}
    ends = [{"at": 0, "type": "pinned"}, {"at": 480, "type": "roller"}]
    found = result(span(480, "W21x44", uniform(0.1), support=[*ends, middle]))
    assert any("support.3.column took steel.Fy" in warning for warning in found.warnings)
