"""Members that only their loads keep from rolling over."""

from pathlib import Path

import pytest
from pytest import approx

import bracing
from bracing.methods.table import METHODS, ROCKING
from validation.models import span

CASES = Path(__file__).parent / "cases" / "unfinished"
LENGTH = 1200
PLATES = {"flanges": [12, 0.75], "web": [40, 0.5]}
IY = 2 * 0.75 * 12**3 / 12 + 40 * 0.5**3 / 12
IX = (12 * 41.5**3 - 11.5 * 40**3) / 12
WEIGHT = {"type": "uniform", "down": 0.01, "height": "shear-center"}


def slings(height, at=(0, LENGTH)):
    first, second = ({"at": x, "hold": ["vertical", "lateral"], "height": height} for x in at)
    return [first | {"hold": ["vertical", "lateral", "axial"]}, second]


def lifted(height, load=WEIGHT, section=PLATES, **keys):
    return span(LENGTH, section, load, support=slings(height), **keys)


def roll_check(model):
    (result,) = bracing.check(model, ["inba"])
    return next(check for check in result.checks if check.limit_state == "roll")


def test_a_lifting_beam_buckles_as_another_program_says():
    results = bracing.check(bracing.load(CASES / "hung-beam.toml"))
    assert results[0].load_ratio == approx(1.624, abs=1e-3)
    assert results.adequate


def test_a_girder_that_cannot_twist_buckles_at_masts_load():
    """Its weight sags it sideways by w·L⁴/(120·E·Iy) on average, for each radian of roll."""
    (found,) = bracing.check(lifted(10, section=PLATES | {"J": 1e4}), ["elastic"])
    assert found.load_ratio == approx(10 / (0.01 * LENGTH**4 / (120 * 29000 * IY)), rel=0.01)


def test_a_torque_rolls_it_until_the_weight_is_below_the_slings():
    """Mast's roll, with E at 0.8 as Appendix 1.2 has it. The sweep is made negligible."""
    torque = {"type": "point", "at": LENGTH / 2, "torque": 10}
    straight = {"straightness": 1e9, "alignment": 1e9}
    model = lifted(80, [WEIGHT, torque], PLATES | {"J": 1e4}, imperfection=straight)
    (found,) = bracing.check(model, ["appendix-1.2"])
    sideways, down = (0.01 * LENGTH**4 / (120 * 0.8 * 29000 * inertia) for inertia in (IY, IX))
    roll = 10 / (12 * (80 + down - sideways))
    assert max(map(abs, found.stations.twist)) == approx(roll, rel=0.01)


def test_low_pick_points_fail_by_their_roll_long_before_they_buckle():
    model = span(240, "W12x26", WEIGHT | {"down": 0.038}, support=slings(3, (0, 240)))
    inba, imperfect = bracing.check(model, ["inba", "appendix-1.2"])
    assert inba.load_ratio > 1 > imperfect.load_ratio
    assert inba.adequate is False
    assert not roll_check(model).ok


def test_a_token_spring_changes_nothing():
    springs = [support | {"springs": {"twist": 1e-3}} for support in slings(60)]
    sprung = span(LENGTH, PLATES, WEIGHT, support=springs)
    assert roll_check(sprung).demand == approx(roll_check(lifted(60)).demand, rel=1e-3)


@pytest.mark.parametrize(
    "model",
    [
        lifted(-10),
        lifted(0),
        lifted(
            60,
            WEIGHT | {"case": "D"},
            combination=[{"name": name, "factors": {"D": f}} for name, f in (("a", 1), ("b", -1))],
        ),
    ],
)
def test_loads_that_do_not_steady_it_leave_a_mechanism_and_no_advice_to_hold_it(model):
    with pytest.raises(bracing.InputError, match=r"mechanism \(twist\).*above") as refused:
        bracing.check(model)
    assert "hold" not in str(refused.value)


@pytest.mark.slow
def test_every_method_solves_it():
    model = bracing.load(CASES / "hung-beam.toml", {"imperfection.pattern": "mode"})
    results = {r.method: r for r in bracing.check(model, [m for m in METHODS if m not in ROCKING])}
    shells = results["appendix-1.3-shell"].load_ratio
    assert results["appendix-1.3-beam"].load_ratio == approx(shells, rel=0.05)
    assert results["dm"].load_ratio <= results["inba"].load_ratio


def test_springs_that_share_the_work_with_the_loads_leave_the_roll_checked():
    """The shells give 0.88."""
    springs = [support | {"springs": {"twist": 200}} for support in slings(12, (0, 360))]
    load = {"type": "point", "at": 180, "down": 22.5, "height": -12, "bearing": "web"}
    assert not roll_check(span(360, "W18x50", load, support=springs)).ok


def test_one_hook_takes_no_moment_and_needs_no_J():
    model = bracing.load(CASES / "hung-beam.toml")
    tables = model.model_dump(by_alias=True, exclude_unset=True)
    uneven = [{"type": "point", "at": x, "down": P, "height": -9} for x, P in ((0, 4), (240, 1))]
    with pytest.raises(bracing.InputError, match="out of balance about the one hook by 360"):
        bracing.check(bracing.Model(**tables | {"load": uneven}))
    section = {"top_flange": [10, 0.625], "bottom_flange": [6, 0.5], "web": [18, 0.375]}
    unequal = bracing.Model(**tables | {"member": {"length": 240, "section": section}})
    elastic, inba = bracing.check(unequal, ["elastic", "inba"])
    assert 0.1 < inba.load_ratio < elastic.load_ratio


def test_two_slings_do_not_anchor_it():
    both = {"at": [0, LENGTH], "hold": ["vertical", "lateral", "axial"], "height": 60}
    (anchored,) = bracing.check(span(LENGTH, PLATES, WEIGHT, support=both), ["inba"])
    assert anchored.load_ratio == approx(bracing.check(lifted(60), ["inba"])[0].load_ratio)
    assert any("held only at" in warning for warning in anchored.warnings)
