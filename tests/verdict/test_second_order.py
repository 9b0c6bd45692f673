"""Second-order effects that no story shows, or that bend nothing."""

import math

import numpy as np
import pytest
from helpers import E
from pytest import approx
from verdict_models import check, solve

STEEL = {"units": "kip-in", "steel": {"Fy": 50}}


def nodes(**places):
    return [{"name": name, "x": x, "y": y} for name, (x, y) in places.items()]


@pytest.mark.parametrize("method", ["elm", "fom", "iam"])
def test_a_flagpole_in_a_member_file_sways(method):
    """By hand with K = 2, Eq. H1-1a gives 1.13."""
    keys = STEEL | {
        "planar": True,
        "member": [{"section": "W10x49", "length": 180}],
        "support": [{"at": 0, "type": "fixed"}],
        "load": [{"type": "axial", "compression": 174}, {"type": "point", "at": 180, "down": 8.7}],
    }
    assert check(keys, method).verdict == "not adequate"


def rod_braced_bay(gravity, wind):
    pinned = {"section": "W14x90", "type": "pin-ended"}
    rod = {"section": "rod 0.375", "type": "tension-only", "Fy": 36}
    return STEEL | {
        "planar": True,
        "node": nodes(A=(0, 0), B=(0, 144), C=(240, 144), D=(240, 0)),
        "member": [
            *({"from": a, "to": b, **pinned} for a, b in ("AB", "BC", "DC")),
            *({"from": a, "to": b, **rod} for a, b in ("AC", "DB")),
        ],
        "support": [{"node": ["A", "D"], "type": "pinned"}],
        "load": [{"node": ["B", "C"], "down": gravity / 2}, {"node": "B", "right": wind}],
    }


@pytest.mark.parametrize("method", ["dm", "ilba", "inba"])
def test_sway_adds_to_the_force_in_a_rod(method):
    area = math.pi * 0.375**2 / 4
    length = math.hypot(144, 240)
    buckling = 0.8 * E * area * 240**2 / length**3 * 144
    first_order = 0.002 * 700 * length / 240
    assert first_order < 0.9 * 36 * area < first_order / (1 - 700 / buckling)
    assert check(rod_braced_bay(700, 0), method).adequate is not True
    assert check(rod_braced_bay(200, 0), method).adequate is True


def shallow_truss(load):
    rafter = {"section": "W14x90", "type": "pin-ended"}
    return STEEL | {
        "planar": True,
        "node": nodes(A=(0, 0), R=(180, 4), B=(360, 0)),
        "member": [{"from": "A", "to": "R", **rafter}, {"from": "R", "to": "B", **rafter}],
        "support": [{"node": ["A", "B"], "type": "pinned"}],
        "load": [{"node": "R", "down": load}],
    }


@pytest.mark.slow
@pytest.mark.parametrize("method", ["dm", "elm", "fom", "iam"])
def test_a_shallow_truss_snaps_through(method):
    """Von Mises's truss carries 2·EA·(h/L)³/(3√3), here at 0.8·E and sunk by L/500."""
    snap = 2 * 0.8 * E * 26.5 * (4 / 180 - 1 / 500) ** 3 / (3 * math.sqrt(3))
    assert solve(shallow_truss(0.5 * snap), "dm").load_ratio == approx(2, rel=0.015)
    assert check(shallow_truss(1.05 * snap), method).adequate is not True


def test_a_tapered_simple_span_settles_under_any_load():
    """Its end forces are only rounding error, which once kept the iteration from ending."""
    plates = {"flanges": [8, 0.5]}
    taper = {"section": plates | {"web": [12, 0.25]}, "section_end": plates | {"web": [30, 0.25]}}
    keys = STEEL | {
        "planar": True,
        "member": [{"length": 360, "straight": "top", **taper}],
        "support": [{"at": 0, "type": "pinned"}, {"at": 360, "type": "roller"}],
    }
    capacities = [
        w * solve(keys | {"load": [{"type": "uniform", "down": w}]}, "dm").load_ratio
        for w in np.linspace(0.01, 0.2, 12)
    ]
    assert np.ptp(capacities) < 3e-3 * max(capacities)


def test_a_tube_under_torque_alone():
    """Eq. H3-1, with C = 22.1 in³ from Table 1-12 of the Manual."""
    keys = STEEL | {
        "node": nodes(A=(0, 0), B=(100, 0)),
        "member": [{"from": "A", "to": "B", "section": "HSS6x6x3/8"}],
        "support": [{"node": "A", "type": "fixed"}],
        "load": [{"member": "A-B", "type": "point", "at": 100, "torque": 300}],
    }
    results = check(keys)
    assert results.verdict == "adequate"
    assert results["dm"].load_ratio == approx(0.9 * 30 * 22.1 / 300, rel=0.01)
    assert "torsion" in results["dm"].governs
