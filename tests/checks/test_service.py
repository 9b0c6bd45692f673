"""Service combinations, against the closed forms of elastic beams."""

import json

import pytest
from helpers import CANTILEVER, E, point, uniform
from pytest import approx

import bracing
from validation.models import span

EI = E * 800  # a W18x50
STRENGTH = {"name": "strength", "factors": {"L": 1.6}}


def service(**limits):
    return {"name": "live", "factors": {"L": 1}, "service": True, **limits}


def beam(load, limit=360, length=360, **keys):
    combinations = [STRENGTH, service(deflection=limit)]
    return span(length, "W18x50", load | {"case": "L"}, combination=combinations, **keys)


def frame(nodes, members, supports, load, **limits):
    return bracing.Model(
        units="kip-in",
        planar=True,
        steel={"Fy": 50},
        node=[{"name": name, "x": x, "y": y} for name, (x, y) in nodes.items()],
        member=[{"from": a, "to": b, "section": "W18x50"} for a, b in members],
        support=supports,
        load=[load | {"case": "L"}],
        combination=[STRENGTH, service(**limits)],
    )


def worst(model):
    return bracing.check(model)["service"].checks[0]


@pytest.mark.parametrize(("limit", "verdict"), [(1000, "adequate"), (2500, "not adequate")])
def test_deflection_decides_the_verdict_and_leaves_the_load_ratio(limit, verdict):
    results = bracing.check(beam(uniform(0.02), limit))
    (check,) = results["service"].checks
    assert (check.demand, check.capacity) == approx((5 * 0.02 * 360**4 / (384 * EI), 360 / limit))
    assert results.verdict == verdict
    assert [r.combination for r in results] == ["strength"] * 4 + ["live"]
    alone = bracing.check(span(360, "W18x50", uniform(1.6 * 0.02)))
    assert results.governing.load_ratio == approx(alone.governing.load_ratio)
    assert "deflection" in str(results).lower().split("not checked")[0]
    assert "deflection" not in results["inba"].not_checked
    assert json.loads(results.to_json())["results"][-1]["load_ratio"] is None


def test_a_cantilevers_span_is_twice_its_length():
    check = worst(beam(point(120, 2), length=120, support=CANTILEVER))
    assert (check.demand, check.capacity) == approx((2 * 120**3 / (3 * EI), 240 / 360))


def test_each_span_of_a_continuous_beam_has_its_own_limit():
    supports = [{"at": 0, "type": "pinned"}, {"at": [360, 720], "type": "roller"}]
    check = worst(beam(uniform(0.02), length=720, support=supports))
    assert (check.demand, check.capacity) == approx((0.02 * 360**4 / (184.6 * EI), 1), rel=2e-3)


def test_a_span_runs_on_through_splices_and_hangers():
    nodes = {"A": (0, 0), "M": (180, 0), "B": (360, 0), "H": (180, -24)}
    supports = [{"node": "A", "type": "pinned"}, {"node": "B", "type": "roller"}]
    check = worst(
        frame(nodes, ["AM", "BM", "MH"], supports, {"node": "H", "down": 5}, deflection=360)
    )
    assert (check.demand, check.capacity) == approx((5 * 360**3 / (48 * EI), 1), rel=1e-3)


def test_drift_is_checked_story_by_story():
    nodes = {"A": (0, 0), "B": (0, 144)}
    model = frame(
        nodes, ["AB"], [{"node": "A", "type": "fixed"}], {"node": "B", "right": 10}, drift=400
    )
    results = bracing.check(model)
    (check,) = results["service"].checks
    assert (check.demand, check.capacity) == approx((10 * 144**3 / (3 * EI), 0.36))
    assert results.verdict == "not adequate"


def test_service_combinations_alone_are_not_adequate():
    model = span(360, "W18x50", uniform(0.02, case="L"), combination=service(deflection=360))
    assert bracing.check(model).verdict == "incomplete"
    assert bracing.check(model, ["first-order"]).verdict == "no design check"


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (STRENGTH | {"deflection": 360}, "deflection = 360.*service = true"),
        (service(), "deflection.*missing"),
        (service(drift=0.0025), "drift = 0.0025.*length over movement"),
    ],
)
def test_a_limit_that_would_be_misread_is_refused(table, words):
    with pytest.raises(bracing.InputError, match=words):
        span(360, "W18x50", uniform(0.02, case="L"), combination=table)


@pytest.mark.slow
def test_studies_sizing_and_reports_take_them(tmp_path):
    purlins = {"type": "point", "at": 180, "height": "top", "stiffness": 10}
    model = beam(uniform(0.06), brace=purlins)
    rows = bracing.study(
        model, {"combination.live.deflection": [360, 2500]}, ["inba"], details=True
    )
    assert [(row["method"], row["adequate"]) for row in rows] == [
        ("inba", True), ("service", True), ("inba", True), ("service", False)
    ]  # fmt: skip
    assert bracing.size(model, 1).load_ratio == approx(1, rel=2e-3)
    bracing.check(beam(uniform(0.02), 2500)).report(tmp_path / "report.html")
    assert "span/2500" in (tmp_path / "report.html").read_text("utf-8")


def test_an_edge_beam_does_not_support_a_cantilever():
    places = {"A": (0, 0), "B": (144, 0), "C": (0, 120), "D": (144, 120)}
    model = bracing.Model(
        units="kip-in",
        steel={"Fy": 50},
        node=[{"name": name, "x": x, "y": 0, "z": z} for name, (x, z) in places.items()],
        member=[
            *({"from": a, "to": b, "section": "W18x50"} for a, b in ("AB", "DC")),
            {"from": "B", "to": "D", "section": "W8x18", "type": "pin-ended"},
        ],
        support=[{"node": ["A", "C"], "type": "fixed"}],
        load=[{"node": ["B", "D"], "down": 5, "case": "L"}],
        combination=[STRENGTH, service(deflection=360)],
    )
    check = worst(model)
    assert (check.demand, check.capacity) == approx((5 * 144**3 / (3 * EI), 0.8), rel=1e-3)


def test_a_cantilever_truss_deflects_from_its_wall():
    nodes = {"A": (0, 0), "B": (0, 48), "C": (96, 0), "D": (96, 48), "T": (192, 0)}
    members = ["AC", "CT", "BD", "DT", "CD", "BC"]
    supports = [{"node": ["A", "B"], "type": "pinned"}]
    results = bracing.check(
        frame(nodes, members, supports, {"node": "T", "down": 20}, deflection=360)
    )
    tip = next(row for row in results["service"].displacements if row.node == "T")
    check = results["service"].checks[0]
    assert (check.demand, check.capacity) == approx((-tip.DY, 2 * 192 / 360), rel=1e-3)


def test_a_length_of_a_simple_span_is_no_cantilever():
    nodes = {"A": (0, 0), "M": (90, 0), "B": (360, 0), "H": (90, -24)}
    supports = [{"node": "A", "type": "pinned"}, {"node": "B", "type": "roller"}]
    model = frame(nodes, ["AM", "MB", "MH"], supports, {"node": "H", "down": 5}, deflection=360)
    assert worst(model).capacity == approx(1)


@pytest.mark.parametrize("rise", [30, 60, 120])
def test_a_ridge_of_any_pitch_is_no_support(rise):
    nodes = {"A": (0, 0), "R": (180, rise), "B": (360, 0)}
    supports = [{"node": "A", "type": "pinned"}, {"node": "B", "type": "roller"}]
    check = worst(frame(nodes, ["AR", "BR"], supports, {"node": "R", "down": 5}, deflection=360))
    along_the_slope = (1 + (rise / 180) ** 2) ** 0.5
    sag = 5 * 360**3 / (48 * EI) * along_the_slope
    assert (check.demand, check.capacity) == approx((sag, 1), rel=5e-3)


def test_a_soft_spring_does_not_halve_the_span():
    supports = [
        {"at": 0, "type": "pinned"},
        {"at": 240, "type": "roller", "springs": {"vertical": 2}},
        {"at": 480, "type": "roller"},
    ]
    check = worst(beam(uniform(0.02), length=480, support=supports))
    sag = 5 * 0.02 * 480**4 / (384 * EI) / (1 + 2 * 480**3 / (48 * EI))
    assert (check.demand, check.capacity) == approx((sag, 480 / 360), rel=2e-3)


def test_a_step_is_no_column():
    nodes = {"A": (0, 0), "P": (180, 0), "Q": (180, 12), "B": (360, 12)}
    supports = [{"node": "A", "type": "pinned"}, {"node": "B", "type": "roller"}]
    check = worst(
        frame(nodes, ["AP", "PQ", "BQ"], supports, {"node": "P", "down": 5}, deflection=360)
    )
    sag = 5 * 360**3 / (48 * EI) + 5 * 90**2 * 12 / EI
    assert (check.demand, check.capacity) == approx((sag, 1), rel=0.01)


@pytest.mark.parametrize("reach", [120, -120])
def test_a_bracket_is_a_cantilever_whichever_way_it_points(reach):
    nodes = {"A": (0, 0), "P": (0, 100), "Q": (0, 150), "B": (0, 288), "C": (480, 288)}
    nodes |= {"D": (480, 0), "T": (reach, 150)}
    members = ["AP", "PQ", "QB", "BC", "DC", "QT", "PT"]
    supports = [{"node": ["A", "D"], "type": "fixed"}]
    check = worst(frame(nodes, members, supports, {"node": "T", "down": 5}, deflection=360))
    assert check.capacity == approx(2 * 120 / 360, rel=0.1)


@pytest.mark.parametrize("releases", [["end"], []])
def test_beams_in_line_span_between_the_girders_that_carry_them(releases):
    """Each has a load at midspan. The middle girder is so stiff that it hardly sinks."""
    places = {name: (120 * i, 0) for i, name in enumerate("ABCDE")} | {"N": (240, 24)}
    places["S"] = (240, -24)
    members = [{"from": a, "to": b, "section": "W18x50"} for a, b in ("AB", "BC", "CD", "DE")]
    members[1]["releases"] = releases
    members += [{"from": a, "to": b, "section": "W36x170"} for a, b in ("NC", "CS")]
    model = bracing.Model(
        units="kip-in",
        steel={"Fy": 50},
        node=[{"name": name, "x": x, "y": 0, "z": z} for name, (x, z) in places.items()],
        member=members,
        support=[
            {"node": list("AE"), "type": "pinned"},
            {"node": list("NS"), "hold": ["axial", "vertical", "lateral"]},
        ],
        load=[{"node": list("BD"), "down": 10, "case": "L"}],
        combination=[STRENGTH, service(deflection=360)],
    )
    check = bracing.check(model, ["dm"])["service"].checks[0]
    share = 1 / 48 if releases else 1 / (48 * 5**0.5)  # simple, or a propped cantilever
    assert (check.demand, check.capacity) == approx((share * 10 * 240**3 / EI, 240 / 360), rel=0.02)


def test_a_post_on_its_tip_leaves_a_cantilever_one():
    nodes = {"A": (0, 0), "T": (72, 0), "S": (72, 60), "E": (480, 60)}
    supports = [{"node": "A", "type": "fixed"}, {"node": "E", "type": "pinned"}]
    model = frame(nodes, ["AT", "TS", "SE"], supports, {"node": "S", "down": 10}, deflection=1e5)
    checks = bracing.check(model)["service"].checks
    assert any(c.member == "A-T" and c.capacity == approx(144 / 1e5) for c in checks)
