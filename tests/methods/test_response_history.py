"""A frame under a ground motion. `validation` has the exact oscillator and OpenSeesPy."""

import json
import math
import pickle

import numpy as np
import pytest
from pytest import approx

import bracing
from validation.frame_models import frame, member
from validation.peers.shaking_peer import portal
from validation.published import oscillator
from validation.records import STEP, synthetic

METHOD = "response-history"
pytestmark = pytest.mark.slow  # since its kernels must be compiled


def shaken(model):
    return bracing.check(model, [METHOD])[0]


def changed(model, **keys):
    return bracing.Frame(**model.model_dump(by_alias=True, exclude_unset=True) | keys)


def braced_bay(kind, area, Ix=100, **motion):
    nodes = {"A": (0, 0), "B": (0, 150), "C": (200, 150), "D": (200, 0)}
    stiff = {"A": 1e4, "Ix": 1e4}
    members = [member(*ends, stiff, type="pin-ended") for ends in ("AB", "BC", "DC")]
    members += [member(*ends, {"A": area, "Ix": Ix}, type=kind) for ends in ("AC", "DB")]
    return frame(
        nodes,
        members,
        support={"node": ["A", "D"], "type": "pinned"},
        load={"node": ["B", "C"], "down": 50},
        ground_motion={"acceleration": synthetic(), "step": STEP, **motion},
    )


def test_the_whole_history_is_the_exact_oscillator():
    found = shaken(oscillator.cantilever(1000))
    time, sway, shear = np.transpose(found.history)
    rate = oscillator.frequency(1000)
    exact = oscillator.exact_sway(rate, 0.05, synthetic(), time)
    assert abs(sway - exact).max() < 0.005 * found.peak_sway
    assert shear == approx(
        rate**2 * oscillator.WEIGHT / oscillator.GRAVITY * sway, rel=1e-4, abs=1e-6
    )
    assert found.residual_sway == 0


def test_two_ties_act_as_one_diagonal():
    rods = shaken(braced_bay("tension-only", 1.0))
    stiffness = 29_000 / 250 * 0.8**2 - 100 / 150
    assert rods.period == approx(2 * math.pi * math.sqrt(100 / 386.09 / stiffness), rel=1e-3)
    assert rods.peak_sway == approx(shaken(braced_bay("pin-ended", 0.5)).peak_sway, rel=0.005)
    assert rods.energy_error < 0.01


@pytest.mark.parametrize(("Ix", "buckles"), [(3, True), (100, False)])
def test_a_brace_past_its_Euler_load_is_named(Ix, buckles):
    found = shaken(braced_bay("pin-ended", 2.0, Ix))
    assert found.governs.startswith("members buckle") == buckles


def test_the_energy_balances_and_friction_is_the_area_of_the_bases_loops():
    found = shaken(portal())
    supplied, *parts = np.array(found.energy_balance)
    assert abs(supplied - np.sum(parts, axis=0)).max() < 0.01 * supplied.max()
    areas = [np.diff(b.rotation) @ np.convolve(b.moment, [0.5, 0.5], "valid") for b in found.bases]
    assert found.energy == approx(sum(areas), rel=0.03)
    assert (found.recenters, found.residual_sway) == (True, 0)


def test_strong_pads_leave_a_residual_sway():
    """After one pulse. A record that dies away slowly would shake the bases shut again."""
    motion = {"acceleration": [0, 0.9, 0.9, 0], "step": 0.1, "damping": 0.4}
    found = shaken(changed(portal(flange_slip=150, bar_pretension=0), ground_motion=motion))
    assert found.recenters is False
    assert found.residual_sway == approx(found.history[-1].sway, abs=0.05 * found.peak_sway)
    assert found.residual_sway != 0


def test_a_mirrored_record_mirrors_the_other_column():
    first = shaken(portal())
    motion = {"acceleration": synthetic(), "step": STEP, "scale": -1, "node": "R1"}
    second = shaken(changed(portal(), ground_motion=motion))
    assert second.history.sway == approx(-np.array(first.history.sway), abs=1e-6)


def test_other_units_give_the_same_sway():
    metric = frame(
        {"A": (0, 0), "B": (0, "120 in")},
        [member("A", "B", {"A": "30 in^2", "Ix": "1000 in^4"})],
        units="kN-m",
        steel={},
        support={"node": "A", "type": "fixed"},
        load={"node": "B", "down": "100 kip"},
        ground_motion={"acceleration": synthetic(), "step": "0.02 s"},
    )
    assert shaken(metric).peak_sway == approx(
        0.0254 * shaken(oscillator.cantilever(1000)).peak_sway
    )


def test_a_frame_that_topples_says_so():
    loose = {"flange_slip": 0, "web_slip": 0, "bar_pretension": 0, "bar_stiffness": 0}
    base = {"node": "A", "type": "self-centering", "lever_arm": 4, **loose}
    found = shaken(changed(oscillator.cantilever(1000, scale=5), support=base))
    assert not found.stable
    assert "falls" in found.governs
    assert json.loads(found.alone().to_json())["results"][0]["peak_sway"] is None


def test_first_yield_is_a_warning():
    mild, strong = (
        shaken(bracing.example("rocking-quake", {"ground_motion.scale": s})) for s in (1, 4)
    )
    assert not mild.warnings
    assert any("First yield is passed in beam" in warning for warning in strong.warnings)
    assert strong.adequate is None


def test_the_example_has_the_generated_record_and_its_result_pickles():
    model = bracing.example("rocking-quake")
    assert model.ground_motion.acceleration == approx(synthetic(), abs=1e-9)
    found = shaken(model)
    assert pickle.loads(pickle.dumps(found)).history.sway == found.history.sway
    assert len(found.plot().axes) == 5


def test_a_frame_without_weight_is_refused():
    with pytest.raises(bracing.InputError, match="no mass"):
        shaken(changed(oscillator.cantilever(1000), load={"node": "B", "right": 1}))
