"""The self-centering base and `cyclic`. The whole flag and OpenSees are in `validation`."""

import json
import math

import numpy as np
import pytest

import bracing
from bracing.api import results_of, runner
from validation.frame_models import building, frame, member, solved
from validation.published.column_base import BASE, EI, SECTION, L, N, cantilever, flag, rocked

ROCKS = {"node": "A", "type": "self-centering", **BASE}
BAY = {"A": (0, 0), "B": (0, L), "C": (L, L), "D": (L, 0)}
LINKS = [member("B", "C", type="leaning"), member("D", "C", type="leaning")]


def column(section=SECTION, **keys):
    usual = {"support": ROCKS, "load": {"node": "B", "down": N}}
    members = keys.pop("member", [member("A", "B", section)])
    return frame({"A": (0, 0), "B": (0, L)}, members, **(usual | keys))


def cycled(model):
    return solved(model, "cyclic")[0]


@pytest.mark.parametrize(
    "keys",
    [
        {"flange_slip": 68},
        {"flange_slip": 72},
        {"flange_slip": 0, "web_slip": 0, "bar_pretension": 0},
    ],
)
def test_it_follows_the_flag_and_recenters_only_if_M0_exceeds_M1(keys):
    found = cycled(cantilever([3], **keys))
    (M0, M1, slope) = flag(**keys)
    turn, shear = rocked(3, M0 + M1, slope)
    assert found.history[-1] == pytest.approx((3, shear), rel=1e-3)
    assert found.energy == pytest.approx(M1 * turn, rel=1e-3)
    assert (found.recenters, found.adequate) == (M0 > M1, None)
    low, high = (rocked(at, M0 - M1, slope)[1] for at in (0, 1))
    assert found.residual_sway == pytest.approx(max(low / (low - high), 0), rel=0.01)


def test_other_units_and_a_mirror_image_drawn_downward_give_the_same():
    units = ("kip", "kip", "kip", "kip/in", "in")
    keys = {key: f"{value} {unit}" for (key, value), unit in zip(BASE.items(), units, strict=True)}
    model = frame(
        {"A": (0, 0), "B": (0, f"{L} in")},
        [member("B", "A", {"A": "30 in^2", "Ix": "1000 in^4"})],
        units="N-mm",
        steel={"E": "29000 ksi"},
        support=ROCKS | keys,
        load={"node": "B", "down": f"{N} kip"},
        cyclic={"node": "B", "sway": ["-3 in"]},
    )
    found = cycled(model)
    (M0, M1, slope) = flag()
    kip = 4448.2216
    turn, shear = rocked(3, M0 + M1, slope)
    assert found.history[-1] == pytest.approx((-76.2, -shear * kip), rel=1e-4)
    assert found.bases[0].rotation[-1] == pytest.approx(-turn, rel=1e-4)
    assert found.energy == pytest.approx(M1 * turn * kip * 25.4, rel=1e-4)


def test_a_leaning_column_can_pull_over_a_base_that_would_recenter():
    supports = [ROCKS, {"node": "D", "type": "pinned"}]
    loads = [{"node": "B", "down": N}, {"node": "C", "down": 900}]
    keys = {"support": supports, "load": loads, "cyclic": {"node": "B", "sway": [3]}}
    found = cycled(frame(BAY, [member("A", "B", SECTION), *LINKS], **keys))
    (M0, M1, slope) = flag()
    exact = rocked(3, M0 + M1, slope)[1] - 900 * 3 / L
    assert found.history[-1].shear == pytest.approx(exact, rel=1e-3)
    assert (found.recenters, found.residual_sway) == (False, math.inf)


def test_only_the_taut_tie_resists_in_a_frame_without_such_bases():
    ties = [member(*ends, {"A": 0.1, "Ix": 1}, type="tension-only") for ends in ("AC", "DB")]
    model = frame(
        BAY,
        [member("A", "B", type="leaning"), *LINKS, *ties],
        support={"node": ["A", "D"], "type": "pinned"},
        load={"node": ["B", "C"], "down": 10},
        cyclic={"node": "B", "sway": [0.2, -0.2]},
    )
    found = cycled(model)
    rate = 29_000 * 0.1 / (2 * math.sqrt(2) * L) - 20 / L
    sway, shear = np.transpose(found.history)
    assert shear == pytest.approx(rate * sway, abs=0.01 * rate * 0.2)
    assert (found.energy, found.recenters) == (0, None)


@pytest.mark.parametrize("share", [0.97, 1.03])
def test_first_yield_is_warned_of(share):
    # W12x65.
    A = 19.1
    Ix = 533
    Sx = 87.9
    u = L * math.sqrt(N / (29_000 * Ix))
    sway = share * (50 - N / A) * Sx * (1 - u / math.tan(u)) / N
    keys = {"support": {"node": "A", "type": "fixed"}, "cyclic": {"node": "B", "sway": [sway]}}
    assert ("First yield" in "".join(cycled(column("W12x65", **keys)).warnings)) == (share > 1)


def test_a_frame_that_yields_is_not_said_to_recenter():
    keys = {"support": ROCKS | {"bar_pretension": 600}, "cyclic": {"node": "B", "sway": [4]}}
    found = cycled(column("W12x40", **keys))
    assert found.recenters is None and found.governs.startswith("members yield")


def test_a_lever_arm_in_the_wrong_unit_is_warned_of():
    keys = {"support": ROCKS | {"lever_arm": 300}, "cyclic": {"node": "B", "sway": [0.1]}}
    assert "check its unit" in cycled(column(**keys)).warnings[0]


def test_above_the_buckling_load_there_is_no_history():
    load = {"node": "B", "down": 1.05 * math.pi**2 * EI / (2 * L) ** 2}
    found = cycled(column(load=load, cyclic={"node": "B", "sway": [1]}))
    assert (found.stable, found.history, found.recenters) == (False, (), False)


@pytest.mark.parametrize("method", ["dm", "elastic"])
@pytest.mark.parametrize("share", [0.9, 1.01])
def test_other_methods_take_the_base_as_fixed_and_warn_if_it_opens(method, share):
    load = {"node": "B", "down": N, "right": share * sum(flag()[:2]) / L}
    found, fixed = (
        solved(column("W14x90", load=load, support=support), method)[0]
        for support in (ROCKS, {"node": "A", "type": "fixed"})
    )
    assert found.load_ratio == pytest.approx(fixed.load_ratio)
    assert ("opening moment 1440 " in "".join(found.warnings)) == (share > 1)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"support": ROCKS | {"flange_slip": -1}}, "support.1.flange_slip = -1: give zero or more"),
        ({"support": ROCKS | {"web_slip": -1}}, "support.1.web_slip = -1"),
        ({"support": ROCKS | {"lever_arm": None}}, "lever_arm: missing"),
        ({"support": ROCKS | {"type": "fixed"}}, "flange_slip = 30: remove it"),
        ({"support": ROCKS | {"free": "vertical"}}, "governs"),
        ({"support": [ROCKS, {"node": "A", "type": "pinned"}]}, "only support"),
        ({"member": [member("A", "B", "W14x90", roll=90)]}, "roll 0 or 180"),
        ({"cyclic": {"node": "B", "sway": []}}, r"cyclic.sway = \[\]"),
        ({"cyclic": {"node": "Q", "sway": [1]}}, 'cyclic.node = "Q"'),
        ({"cyclic": {"node": "A", "sway": [1]}}, "holds it along X"),
        ({}, r"add a \[cyclic\] table"),
    ],
)
def test_bad_input_is_refused(keys, message):
    with pytest.raises(bracing.InputError, match=message):
        cycled(column(**keys))


def test_a_space_frame_is_refused():
    with pytest.raises(bracing.InputError, match="3D"):
        cycled(building(1, 1, cyclic={"node": "0.0.1", "sway": [1]}))
    with pytest.raises(bracing.InputError, match="3D"):
        building(1, 1, support=ROCKS | {"node": "0.0.0"})


def test_compare_passes_over_it_without_its_table():
    results = results_of(runner(column("W14x90")), None, ("dm", "cyclic"))
    assert ([result.method for result in results], results.skipped) == (["dm"], ())


def test_the_worst_combination_is_the_one_that_stays_open():
    factors = [{"name": name, "factors": {"D": f}} for name, f in (("light", 0.1), ("heavy", 1))]
    load = {"node": "B", "down": N, "case": "D"}
    model = column(load=load, combination=factors, cyclic={"node": "B", "sway": [1]})
    assert "cyclic under light: does not recenter" in str(bracing.check(model, ["cyclic"]))


def test_the_example_gives_json_and_a_report(run, tmp_path):
    words = ("--example=rocking-portal", "--method=cyclic", "--set=cyclic.sway=[1]")
    status, out, _ = run("check", *words, "--json", "--report", tmp_path / "a.html")
    (found,) = json.loads(out)["results"]
    assert (status, found["history"][-1]["sway"], found["recenters"]) == (0, 1, True)
    left, right = found["bases"]
    overturning = (
        found["history"][-1]["shear"] * 168 + 240 - left["moment"][-1] - right["moment"][-1]
    )
    assert (right["axial"][-1] - left["axial"][-1]) * 144 == pytest.approx(overturning, rel=0.01)
    assert "Self-centering bases" in (tmp_path / "a.html").read_text("utf-8")
