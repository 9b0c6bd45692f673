"""The chevron's model file and its hand methods, beside hand calculations."""

import json
import math
import pickle
import tomllib

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import bracing
from bracing import examples
from bracing.structure.chevron import statics
from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.geometry import Connection

EFFECT = "chevron-effect"
ROOT = math.sqrt(2)
LAP = {"width": 5, "connection_length": 8}
HSS = {"area": 7.58, "radius_of_gyration": 2.28, "length": 170, "Fy": 50, "Ry": 1.3}


def joint(first=None, second=None, gusset=(), **keys):
    """An inverted V under a W18x50: d = 18, tw = 0.355, tf = 0.57, k = 0.972."""
    braces = [
        {"angle": 225, **LAP, **(first or {"force": 200})},
        {"angle": 315, **LAP, **(second or {"force": -200})},
    ]
    plate = {"side": "bottom", "length": 48, "height": 16, "thickness": 0.5, "brace": braces}
    usual = {"units": "kip-in", "steel": {"Fy": 50}, "beam": {"section": "W18x50", "span": 240}}
    return bracing.Chevron(**(usual | {"gusset": plate | dict(gusset)} | keys))


def effect(model):
    return bracing.check(model, [EFFECT])[0]


def checks(result):
    return {check.name.removeprefix("bottom gusset, "): check for check in result.checks}


def test_equal_forces_give_the_closed_forms_and_the_net_force_gives_nothing():
    net, found = bracing.check(joint())
    M = 200 * ROOT * 9
    assert (found.max_shear, found.max_moment) == pytest.approx((2 * M / 48, M / 8))
    assert (net.max_shear, net.max_moment) == (0, 0)
    assert "design by chevron-effect" in net.warnings[0]


def test_each_strength_is_the_specifications():
    found = checks(effect(joint(gusset={"weld": 0.25})))
    H = 200 * ROOT
    M = 200 * ROOT * 9
    half = 2 * 200 * ROOT * 9 / 48
    crippling = 0.8 * 0.355**2 * (1 + 3 * 24 / 18 * (0.355 / 0.57) ** 1.5)
    normal = 4 * M / 48**2
    shear = H / 48
    angled = 1 + 0.5 * math.sin(math.atan(normal / shear)) ** 1.5
    expected = {
        "beam web shear": (half, 0.6 * 50 * 18 * 0.355),
        "web local yielding, bottom gusset": (half, 50 * 0.355 * (24 + 2.5 * 0.972)),
        "web local crippling, bottom gusset": (
            half,
            0.75 * crippling * (29e3 * 50 * 0.57 / 0.355) ** 0.5,
        ),
        "shear on a-a": (H, 0.6 * 50 * 24),
        "moment on a-a": (M, 0.9 * 50 * 0.5 * 48**2 / 4),
        "shear on b-b": (H / 2 - half, 0.6 * 50 * 8),
        "weld": (1.25 * math.hypot(normal, shear), 2 * 1.392 * 4 * angled),
    }
    for name, values in expected.items():
        assert (found[name].demand, found[name].capacity) == pytest.approx(values, rel=1e-3), name
    assert found["moment on b-b"].demand == pytest.approx(0, abs=1e-9)


def test_unequal_forces_load_the_vertical_cut_as_the_free_body_does():
    found = checks(effect(joint({"force": 300}, {"force": -100})))
    # The left half, about the middle of the cut: the brace, and half of the interface.
    H1 = 300 / ROOT
    H = 400 / ROOT
    V = 200 / ROOT
    pull = V / 2 + 2 * H * 9 / 48
    assert found["normal force on b-b"].demand == pytest.approx(H1 - H / 2)
    assert found["shear on b-b"].demand == pytest.approx(abs(H1 - pull))
    assert found["moment on b-b"].demand == pytest.approx(abs(H1 * 17 - H / 2 * 8 - pull * 12))


def test_a_whitmore_section_spreads_at_30_degrees_and_buckles_as_a_column():
    lap = {"clearance": 8, "connection_length": 4}
    model = joint(lap | {"force": 100}, lap | {"force": -100}, {"length": 64, "height": 22})
    tension, compression = (c for c in effect(model).checks if "Whitmore" in c.name)
    area = 0.5 * (5 + 8 / math.sqrt(3))
    length = 8 * ROOT + 2.5
    Fe = math.pi**2 * 29e3 / (1.2 * length / (0.5 / math.sqrt(12))) ** 2
    assert tension.capacity == pytest.approx(0.9 * 50 * area)
    assert compression.capacity == pytest.approx(0.9 * 0.877 * Fe * area)


def test_the_remedies_are_just_enough():
    heavy = ({"force": 380}, {"force": -380}, {"thickness": 1})
    found = effect(joint(*heavy))
    assert (found.adequate, checks(found)["beam web shear"].ok) == (False, False)
    assert found.gusset_length_for_shear == pytest.approx(2 * 380 * ROOT * 9 / 191.7, rel=2e-3)
    for scale, passes in ((1.001, True), (0.99, False)):
        doubled = joint(*heavy, doubler={"thickness": scale * found.doubler_for_shear})
        assert checks(effect(doubled))["beam web shear"].ok == passes
    short = {"thickness": 1, "from": 121, "to": 140}
    assert not checks(effect(joint(*heavy, doubler=short)))["beam web shear"].ok


def test_a_long_unbraced_beam_fails_in_flexure_until_it_is_braced():
    pulled = ({"force": 60}, {"force": 60})
    bare = checks(effect(joint(*pulled)))["beam flexure"]
    held = {"type": "point", "at": {"from": 40, "to": 200, "every": 40}, "stiffness": "rigid"}
    braced = checks(effect(joint(*pulled, brace=held | {"height": "top"})))["beam flexure"]
    assert braced.capacity == pytest.approx(0.9 * 50 * 101, rel=1e-3)
    # Eq. F2-4 with Cb = 1.32 for a central load, at Lb = 20 ft.
    slender = 240 / 1.98
    Fcr = (
        1.32 * math.pi**2 * 29e3 / slender**2 * (1 + 0.078 * 1.24 / 88.9 / 17.4 * slender**2) ** 0.5
    )
    assert bare.capacity == pytest.approx(0.9 * Fcr * 88.9, rel=0.08)


def test_derived_forces_are_those_of_aisc_341_in_both_directions():
    results = bracing.check(joint(HSS, HSS), [EFFECT])
    T = 1.3 * 50 * 7.58
    C = 1.14 * 0.658 ** (65 / (math.pi**2 * 29e3 / (170 / 2.28) ** 2)) * 65 * 7.58
    forces = {result.combination: result.brace_forces for result in results}
    assert len(forces) == 6
    assert forces["equal forces, sway right"] == pytest.approx((C, -C))
    assert forces["buckling, sway right"] == pytest.approx((T, -C))
    assert forces["post-buckling, sway left"] == pytest.approx((-0.3 * C, T))
    assert results[2].max_moment == pytest.approx(results[3].max_moment)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.data())
def test_the_diagrams_close_on_the_reactions_for_any_geometry(data):
    def pick(low, high):
        return low + (high - low) * data.draw(st.integers(0, 1000)) / 1000

    span = pick(240, 400)
    at = pick(90, 150)
    w = pick(0, 0.3)
    P = pick(0, 40)
    x = pick(0, 240)
    gussets = []
    share = pick(0, 1)
    for side, turn in data.draw(st.sampled_from([[("top", 0)], [("top", 0), ("bottom", 180)]])):
        braces = [
            {
                "angle": turn + pick(*angles),
                "force": pick(-500, 500),
                "width": 3,
                "connection_length": 4,
            }
            for angles in ((35, 70), (110, 145))
        ]
        sizes = {"length": pick(60, 110), "height": pick(14, 24), "offset": pick(-8, 8)}
        gussets.append({"side": side, "thickness": 0.5, "brace": braces, **sizes})
    every = [brace for gusset in gussets for brace in gusset["brace"]]
    assume(any(brace["force"] for brace in every))
    section = {"top_flange": [9, pick(0.4, 1.5)], "bottom_flange": [7, 0.5], "web": [16, 0.4]}
    model = bracing.Chevron(
        units="kip-in",
        steel={"Fy": 50},
        beam={"section": section, "span": span, "work_point": at, "left_share": share},
        gusset=gussets,
        load=[{"type": "uniform", "down": [0, w]}, {"type": "point", "at": x + 1e-3, "down": P}],
    )
    H, V = (
        sum(b["force"] * np.exp(1j * np.radians(b["angle"])) for b in every).reshape(1).view(float)
    )
    right = (-V * at + w * span**2 / 3 + P * (x + 1e-3)) / span
    case = Case(Connection(model), "default")
    for method in (statics.chevron_effect, statics.net_vertical_force):
        found = statics.diagrams(case, method(case))
        assume(found.x[-1, 0] >= x)
        assert found.moment[[0, -1], [0, -1]] == pytest.approx(0, abs=1e-6)
        assert found.shear[-1, -1] == pytest.approx(-right, abs=1e-6)
        assert found.axial[[0, -1], [0, -1]] == pytest.approx(
            [-share * H, (1 - share) * H], abs=1e-6
        )


def test_other_units_a_mirror_and_asd_agree():
    base = effect(joint({"force": 300}, {"force": -100}, {"offset": 1.5, "weld": 0.3}))
    mirrored = effect(joint({"force": -100}, {"force": 300}, {"offset": -1.5, "weld": 0.3}))
    lap = {"width": "5 in", "connection_length": "8 in"}
    sizes = {"length": "4 ft", "height": "16 in", "thickness": "1/2 in", "offset": "1.5 in"}
    metric = joint(
        lap | {"force": "300 kip", "angle": "225°"},
        lap | {"force": "-100 kip", "angle": "-0.7853981634 rad"},
        sizes | {"weld": "0.3 in"},
        units="kN-m",
        steel={"Fy": "50 ksi"},
        beam={"section": "W18x50", "span": "20 ft"},
    )
    asd = joint(
        {"force": 200}, {"force": -100 / 1.5}, {"offset": 1.5, "weld": 0.3}, design={"basis": "ASD"}
    )

    def uses(result):
        return sorted(check.demand / check.capacity for check in result.checks)

    assert uses(mirrored) == pytest.approx(uses(base), rel=1e-4)
    assert uses(effect(metric)) == pytest.approx(uses(base), rel=1e-4)
    assert effect(asd).load_ratio == pytest.approx(base.load_ratio, rel=0.03)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("gusset.1.brace.1.angle", 200, "angle = 200: the brace points into the beam"),
        ("gusset.1.brace.1.angle", 15, "angle = 15: the brace misses its gusset"),
        ("gusset.1.brace.2.angle", 50, "overlaps gusset.1.brace.1"),
        ("gusset.2.brace.1.connection_length", 30, "connection_length = 30: .* room for 15.9"),
        ("gusset.2.brace.1.clearance", 5, "clearance = 5: .* more than 0, up to 1.39"),
        ("gusset.2.brace.1.width", 60, "width = 60"),
        ("gusset.1.length", 400, "length = 400: .* within the span"),
        ("gusset.1.offset", 150, "offset = 150: .* within the span"),
        ("beam.work_point", 400, "work_point = 400"),
        ("gusset.2.side", "top", "one on each side"),
        ("gusset.1.brace.1.area", 5, "either the force"),
        ("gusset.1.Fy", 345, "gusset.1.Fy = 345: .* check the unit"),
        ("gusset.1.lenght", 5, 'did you mean "length"'),
        ("doubler", {"thickness": 0.5, "to": 900}, "doubler.1.to = 900"),
        ("load", {"type": "axial", "tension": 5}, "gravity loads"),
        ("brace", {"type": "torsional", "at": 900, "stiffness": 1}, "brace.1.at = 900"),
        ("beam.section", {"A": 40, "Ix": 3000}, "properties are too few"),
        ("kind", "member", 'needs kind = "chevron"'),
    ],
)
def test_a_fault_is_refused_by_its_dimension(key, value, words):
    with pytest.raises(bracing.InputError, match=words):
        bracing.example("chevron", {key: value})


def test_the_command_checks_a_chevron_and_says_what_it_cannot_do(run, tmp_path):
    status, out, _ = run("check", "--example", "chevron", "--json")
    methods = [(r["method"], round(r["max_shear"])) for r in json.loads(out)["results"]]
    # 2·MT/Lg, and half of the net vertical force.
    assert (status, methods) == (0, [("net-vertical-force", 18), (EFFECT, 322)])
    status, out, _ = run("check", "--example=chevron", "--set=beam.section=W21x62", "--strict")
    assert (status, "of web doubler" in " ".join(out.split())) == (1, True)
    for arguments, words in (
        (["check", "--method=inba"], "use one of net-vertical-force"),
        (["size", "--brace=1"], "size takes a member"),
        (["export", f"--method={EFFECT}", tmp_path / "a.vtu"], "it has no mesh"),
        (["view", f"--method={EFFECT}", "--screenshot", tmp_path / "a.png"], "it has no shape"),
    ):
        status, _, err = run(*arguments, "--example=chevron")
        assert (status, words in err) == (2, True)


def test_a_chevron_is_built_in_code_and_pickles():
    model = bracing.Model(**tomllib.loads(examples.source("chevron")))
    assert model == bracing.example("chevron")
    results = bracing.check(model)
    assert pickle.loads(pickle.dumps(results)).to_json() == results.to_json()
    assert "chevron-effect" in results[1]._repr_html_()


def test_braces_that_press_and_may_sway_tip_the_gusset_unless_held_or_stiffened():
    def found(lap=(), **keys):
        return checks(effect(joint(*[{"force": -100, "clearance": 2, **dict(lap)}] * 2, **keys)))

    tipping = found()["tipping of the bottom gusset on the web"]
    arm = 2 + (2.5 + 4) / ROOT
    ho = 17.4
    assert tipping.demand == pytest.approx(100 * ROOT * arm)
    assert tipping.capacity == pytest.approx(
        3 / 8 * 3.3 * 29e3 / ho * (48 + 1.5 * ho) * 0.355**3 / 12
    )
    ribs = {"at": 120, "width": 3, "thickness": 0.5, "sides": 2}
    assert (tipping.ok, found(stiffener=ribs)[tipping.name].ok) == (False, True)
    held = found({"restraint": "held"})
    assert tipping.name not in held
    assert held["beam flexure"].capacity > 1.1 * found()["beam flexure"].capacity


def test_a_post_above_a_pressing_gusset_pinches_the_web_and_a_soft_brace_hides_no_check():
    pressed = [{"force": -100, "restraint": "held"}] * 2
    found = checks(effect(joint(*pressed, load={"type": "point", "at": 120, "down": 90})))
    pinched = found["web compression buckling under point loads"]
    strength = 0.9 * 24 * 0.355**3 * math.sqrt(29e3 * 50) / (18 - 2 * 0.972)
    assert (pinched.demand, pinched.capacity) == pytest.approx((90, strength))
    for stiffness, checked in ((1e-3, True), ("rigid", False)):
        twist = {"type": "torsional", "at": 120, "stiffness": stiffness}
        assert ("web sidesway buckling" in checks(effect(joint(*pressed, brace=twist)))) == checked


def test_gravity_that_helps_is_pointed_out():
    uplift = joint({"force": -40}, {"force": -40}, load={"type": "uniform", "down": 0.1})
    assert any("least gravity" in warning for warning in effect(uplift).warnings)
