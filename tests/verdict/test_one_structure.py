"""A member gets the same answers however it is typed: as a file or a frame, whole or in pieces."""

import math
from functools import cache

import numpy as np
import pytest
from drawn_members import LAYOUTS, AsFrame, draw_cuts, draw_member
from pytest import approx
from scipy.spatial.transform import Rotation
from verdict_models import check

TOLERANCES = {
    "elastic": 0.005,
    "ilba": 0.005,
    "inba": 0.005,
    "dm": 0.01,
    "appendix-1.2": 0.015,
    "appendix-1.3-beam": 0.015,
}
BUCKLING = ("elastic", "ilba", "inba")
METHODS = (*BUCKLING, "dm")
# Forces are found at the load ratio, and sampled at points that depend on the pieces.
FORCE_TOLERANCE = 0.02
# A demand below this share of its capacity is as good as none.
NEGLIGIBLE = 0.002

SEEDS = [*range(7), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(7, 60))]
# Each takes axes to axes, as the supports need. The first keeps gravity where it is.
TURNS = {
    "in plan": [[0, 0, -1], [0, 1, 0], [1, 0, 0]],
    "upright": [[0, -1, 0], [1, 0, 0], [0, 0, 1]],
    "on its side": [[1, 0, 0], [0, 0, -1], [0, 1, 0]],
    "upright and rolled": [[0, 0, 1], [1, 0, 0], [0, 1, 0]],
    "upside down": [[1, 0, 0], [0, -1, 0], [0, 0, -1]],
}


@cache
def as_member_file(seed):
    return check(draw_member(seed), *METHODS)


def weightless(keys):
    return keys | {"load": [load for load in keys["load"] if load["type"] != "self-weight"]}


def worst_by_clause(result):
    """A frame may give a check once for each member, so the worst of them is compared."""
    worst = {}
    for entry in result.checks:
        share = entry.demand / entry.capacity if entry.capacity else math.inf
        worst[entry.clause] = max(worst.get(entry.clause, 0), share)
    return worst


def braces_by_place(result, frame=None):
    braces = {}
    for brace in result.braces:
        at = np.atleast_1d(brace.at)
        if frame is not None:
            at = frame.piece(brace.member).position(at)
        braces[brace.type, *np.sort(at).round(3).tolist()] = brace
    return braces


def assert_same_checks(found, expected):
    found_checks = worst_by_clause(found)
    expected_checks = worst_by_clause(expected)
    for clause in found_checks | expected_checks:
        share = approx(expected_checks.get(clause, 0), rel=FORCE_TOLERANCE, abs=NEGLIGIBLE)
        assert found_checks.get(clause, 0) == share, (found.method, clause)


def assert_same_braces(found, expected, frame):
    found_braces = braces_by_place(found, frame)
    expected_braces = braces_by_place(expected)
    assert found_braces.keys() == expected_braces.keys(), found.method
    for place, brace in expected_braces.items():
        for key in ("required_stiffness", "appendix_6_force"):
            value = approx(getattr(brace, key), rel=FORCE_TOLERANCE, abs=1e-3, nan_ok=True)
            assert getattr(found_braces[place], key) == value, (found.method, place, key)
        assert found_braces[place].full == brace.full, (found.method, place)
    assert found.bracing == expected.bracing, found.method


def assert_same(frame, member_results, methods):
    results = check(frame.keys, *methods)
    ratios = {method: results[method].load_ratio for method in methods}
    assert ratios == {m: approx(member_results[m].load_ratio, rel=TOLERANCES[m]) for m in methods}
    for method in methods:
        found = results[method]
        expected = member_results[method]
        assert_same_checks(found, expected)
        assert_same_braces(found, expected, frame)
        if method == "elastic":
            assert found.verdict == expected.verdict == "no design check"
            continue
        assert found.utilization == approx(expected.utilization, rel=FORCE_TOLERANCE), method
        if abs(expected.utilization - 1) > FORCE_TOLERANCE:
            assert found.verdict == expected.verdict, method


@pytest.mark.parametrize("seed", SEEDS)
def test_as_a_frame(seed):
    """One member, or one for each span and overhang."""
    assert_same(AsFrame(draw_member(seed)), as_member_file(seed), METHODS)


@pytest.mark.parametrize("seed", SEEDS)
def test_split_at_interior_nodes(seed):
    keys = draw_member(seed)
    backward = [(), (1, 3), (0, 2), (0, 1, 2, 3, 4)][(seed + seed // 4) % 4]
    assert_same(AsFrame(keys, draw_cuts(seed, keys), backward), as_member_file(seed), METHODS)


@pytest.mark.parametrize("seed", SEEDS)
def test_turned_in_space(seed):
    """Self-weight and the notional loads of `dm` follow gravity, so they turn only in plan."""
    name = list(TURNS)[(seed + seed // 5) % len(TURNS)]
    keys = draw_member(seed)
    if name == "in plan":
        assert_same(AsFrame(keys, turn=TURNS[name]), as_member_file(seed), METHODS)
    else:
        keys = weightless(keys)
        assert_same(AsFrame(keys, turn=TURNS[name]), check(keys, *BUCKLING), BUCKLING)


@pytest.mark.parametrize(
    "number", [0, 1, *(pytest.param(n, marks=pytest.mark.slow) for n in (2, 3, 4))]
)
def test_a_cantilever_points_anywhere(number):
    """Its support holds all three translations, so any turn will do."""
    seed = LAYOUTS.index("cantilever") + number * len(LAYOUTS)
    keys = weightless(draw_member(seed))
    turn = Rotation.from_rotvec(np.random.default_rng(seed).uniform(-1.5, 1.5, 3)).as_matrix()
    frame = AsFrame(keys, draw_cuts(seed, keys), backward=(2,), turn=turn)
    assert_same(frame, check(keys, *BUCKLING), BUCKLING)


@pytest.mark.slow
@pytest.mark.parametrize(  # the second draw has unequal flanges, which Appendix 1.2 does not take
    ("seed", "method"), [(0, "appendix-1.2"), (0, "appendix-1.3-beam"), (16, "appendix-1.3-beam")]
)
def test_by_load_deflection_analysis(seed, method):
    keys = draw_member(seed)
    keys["design"] = keys.get("design", {}) | {"basis": "LRFD"}  # Appendix 1 has no ASD
    expected = check(keys, method)[method]
    for frame in (AsFrame(keys), AsFrame(keys, draw_cuts(seed, keys), backward=(1,))):
        found = check(frame.keys, method)[method]
        assert found.load_ratio == approx(expected.load_ratio, rel=TOLERANCES[method])
        if abs(expected.utilization - 1) > FORCE_TOLERANCE:
            assert found.verdict == expected.verdict
