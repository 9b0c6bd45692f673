"""The same member gives the same answer, however it is written down."""

import numpy as np
import pytest
from helpers import CANTILEVER, GIRDER, SINGLY, brace, point, result, uniform
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import bracing
from bracing.analysis.beams.inelastic_search import Search
from bracing.analysis.beams.problem import Problem
from bracing.methods import pipeline
from bracing.methods.table import METHODS
from validation.models import analyses, span, thrust

QUICK = settings(
    max_examples=6, deadline=None, derandomize=True, database=None, phases=[Phase.generate]
)
# In each system: one kip and one inch.
SYSTEMS = {
    "kip-in": (1, 1),
    "kip-ft": (1, 1 / 12),
    "N-mm": (4448.2216152605, 25.4),
    "kN-m": (4.4482216152605, 0.0254),
}

members = st.fixed_dictionaries(
    {
        "straight": st.sampled_from(["top", "bottom", "centroid"]),
        "depth": st.sampled_from([16.0, 24.0, 34.0]),
        "flange": st.sampled_from([6.0, 8.0, 9.0]),
        "brace_at": st.sampled_from([70.0, 133.0, 250.0]),
        "stiffness": st.sampled_from([0.5, 4.0, 60.0]),
        "thrust": st.sampled_from([0.0, 15.0, 60.0]),
        "lateral": st.sampled_from([0.0, 0.0, 0.3]),
        "basis": st.sampled_from(["LRFD", "ASD"]),
    }
)


def member(p, units="kip-in", mirrored=False, size=1.0):
    """A tapered and stepped beam with an overhang, and one of most things on it."""
    kip, inch = SYSTEMS[units]

    def x(position):
        return (400 - position if mirrored else position) * inch

    def plates(h, bottom):
        sizes = {"top_flange": [8, 0.5], "bottom_flange": [bottom, 0.5], "web": [h, 0.22]}
        return {key: [value * inch for value in pair] for key, pair in sizes.items()}

    def ordered(first, second):
        return (second, first) if mirrored else (first, second)

    taper = ordered(plates(p["depth"], p["flange"]), plates(20, p["flange"]))
    segments = ordered(
        {"length": 150 * inch, "section": taper[0], "section_end": taper[1]},
        {"length": 250 * inch, "section": "W21x50"},
    )
    run = dict(zip(("from", "to"), ordered(x(30), x(300)), strict=True))
    moments = dict(zip(("left", "right"), ordered(-500 * size * kip * inch, 0), strict=True))
    return bracing.Model(
        units=units,
        steel={"Fy": 50 * kip / inch**2},
        member={"straight": p["straight"], "segment": segments},
        support=[
            {"at": x(0), "type": "pinned", "springs": {"minor-rotation": 2000 * kip * inch}},
            {"at": x(340), "type": "roller", "height": "bottom"},
        ],
        brace=[
            brace("point", x(p["brace_at"]), p["stiffness"] * kip / inch),
            brace("panel", [x(200), x(270), x(340)], 3 * kip / inch, height=-4 * inch),
            brace("torsional", x(150), 3000 * kip * inch, attached="top"),
            {"type": "continuous-shear", "stiffness": 20 * kip, "height": "top-face", **run},
        ],
        stiffener={"at": x(150), "width": 3 * inch, "thickness": 0.25 * inch, "sides": 2},
        load=[
            uniform(ordered(0.05 * size * kip / inch, 0.15 * size * kip / inch), **run),
            point(x(400), 6 * size * kip, lateral=p["lateral"] * size * kip),
            {"type": "end-moments", **moments},
            thrust(p["thrust"] * size * kip),
        ],
        design={"basis": p["basis"]},
    )


def ratios(results):
    return [ratio for found in results for ratio in found.load_ratios[:2]]


@QUICK
@given(members, st.sampled_from(["kip-ft", "N-mm", "kN-m"]))
@pytest.mark.slow
def test_the_units_do_not_matter(p, units):
    first = bracing.check(member(p))
    second = bracing.check(member(p, units))
    assert ratios(second) == pytest.approx(ratios(first), rel=1e-5)
    assert [r.adequate for r in second] == [r.adequate for r in first]
    kip, inch = SYSTEMS[units]
    for a, b in zip(first["inba"].braces, second["inba"].braces, strict=True):
        assert b.force == pytest.approx(
            a.force * kip * (inch if a.type == "torsional" else 1), 1e-5
        )
        assert b.stiffness / b.required_stiffness == pytest.approx(
            a.stiffness / a.required_stiffness, 1e-5
        )


@pytest.mark.parametrize("units", list(SYSTEMS)[1:])
def test_the_roof_girder_is_the_same_in_every_system(units):
    section = {"flanges": ["6 in", "3/8 in"], "web": ["24 in", "0.149 in"]}
    other = bracing.check(
        bracing.example("roof-girder", {"units": units, "member.1.section": section})
    )
    own = bracing.check(bracing.example("roof-girder"))
    assert ratios(other) == pytest.approx(ratios(own), rel=1e-6)
    inch = SYSTEMS[units][1]
    assert [r.modes[0].at / inch for r in other] == pytest.approx([r.modes[0].at for r in own])


@QUICK
@given(members)
def test_mirrored_end_for_end(p):
    first = bracing.check(member(p))
    second = bracing.check(member(p, mirrored=True))
    assert ratios(second) == pytest.approx(ratios(first), rel=1e-5)
    forces = [sorted(b.force for b in results["inba"].braces) for results in (first, second)]
    assert forces[1] == pytest.approx(forces[0], rel=1e-5)


@QUICK
@given(members, st.integers(0, 1000))
@pytest.mark.slow
def test_turned_in_space(p, seed):
    model = member(p)
    turned = analyses(model)
    rotation = Rotation.from_rotvec(np.random.default_rng(seed).normal(size=3))
    turned.structure.line.axes = rotation.as_matrix()
    names = ("elastic", "ilba", "inba", "inba-distortional")
    results = [pipeline.run(METHODS[name], turned, "default") for name in names]
    assert ratios(results) == pytest.approx(ratios(bracing.check(model)), rel=1e-5)


@QUICK
@given(members, st.sampled_from([1e-9, 1e-3, 1e4, 1e9]))
@pytest.mark.slow
def test_the_size_of_the_loads_does_not_matter(p, size):
    scaled = [size * ratio for ratio in ratios(bracing.check(member(p, size=size)))]
    assert scaled == pytest.approx(ratios(bracing.check(member(p))), rel=1e-5)


@pytest.mark.slow
@QUICK
@given(members)
def test_the_default_mesh_is_converged(p):
    model = member(p)
    fine = bracing.Model(**model.model_dump(by_alias=True) | {"analysis": {"elements": 400}})
    for method in ("elastic", "inba"):
        assert result(model, method).load_ratio == pytest.approx(
            result(fine, method).load_ratio, 1e-3
        )


@QUICK
@given(members)
def test_the_member_is_stable_at_every_lower_load(p):
    search = Search(Problem(analyses(member(p)).mesh(0), "default"), Problem.direct_analysis)
    limit = search.limit()
    for ratio in limit.ratio * np.linspace(0.05, 0.999, 12):
        assert search.stable(ratio, None)
        assert search.trial(ratio).reduction.unity.max() < 1
    beyond = 1.0001 * limit.ratio
    assert search.trial(beyond).reduction.unity.max() >= 1 or not search.stable(beyond, None)


@pytest.mark.parametrize("supports", [None, CANTILEVER], ids=["forks", "cantilever"])
@pytest.mark.parametrize("straight", ["top", "bottom"])
def test_a_prismatic_member_does_not_depend_on_its_reference_axis(supports, straight):
    loads = [uniform(0.04), point(240, 2), thrust(25), {"type": "end-moments", "right": -200}]
    keys = {"support": supports} if supports else {}
    usual, shifted = (
        bracing.check(
            span(
                240, SINGLY, loads, member={"length": 240, "section": SINGLY, "straight": s}, **keys
            )
        )
        for s in ("centroid", straight)
    )
    assert ratios(shifted) == pytest.approx(ratios(usual), rel=1e-5)


def test_upside_down():
    flipped = SINGLY | {
        "top_flange": SINGLY["bottom_flange"],
        "bottom_flange": SINGLY["top_flange"],
    }
    upright, inverted = (
        bracing.check(
            span(
                300,
                section,
                [uniform(0.1 * sign, height=side), {"type": "end-moments", "left": -900 * sign}],
                brace=brace("point", 170, 6, height=side),
            )
        )
        for section, sign, side in ((SINGLY, 1, "top"), (flipped, -1, "bottom"))
    )
    assert ratios(inverted) == pytest.approx(ratios(upright), rel=1e-5)


@pytest.mark.parametrize("hair", [1e-11, 1e-7, 1e-4, 1e-2, 0.13, 0.3])
def test_positions_a_hair_apart(hair):
    def solved(gap):
        loads = [point(120 + gap, 10), uniform(0.02, to=120 - gap / 2), thrust(10)]
        return ratios(bracing.check(span(240, GIRDER, loads, brace=brace("point", 120, 2))))

    assert solved(hair) == pytest.approx(solved(0), rel=1e-6 + 4 * hair / 240)


def test_two_rigid_braces_a_hair_apart_do_not_clamp():
    def solved(*braces):
        return result(span(240, GIRDER, point(60, 10), brace=braces), "elastic").load_ratio

    one = brace("point", 150, "rigid")
    assert solved(one, brace("point", 150.001, "rigid")) == pytest.approx(solved(one), rel=1e-4)
    assert solved(one, brace("point", 150, "rigid", height=12.19)) == pytest.approx(solved(one))


def test_a_load_shorter_than_an_element_is_not_lost():
    short = uniform(1000, **{"from": 119.995, "to": 120.005})
    found = result(span(240, GIRDER, short), "elastic")
    assert max(found.stations.moment) == pytest.approx(10 * 240 / 4, rel=1e-4)


@pytest.mark.parametrize("stiffness", [1e7, 1e12, 1e25])
def test_a_very_stiff_spring_is_a_rigid_brace(stiffness):
    stiff, rigid = (
        ratios(bracing.check(bracing.example("roof-girder", {"brace.1.stiffness": value})))
        for value in (stiffness, "rigid")
    )
    assert stiff == pytest.approx(rigid, rel=1e-4)
