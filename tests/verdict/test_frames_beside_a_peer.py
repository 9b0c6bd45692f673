"""Drawn frames match OpenSeesPy, and none is adequate above its elastic buckling load."""

from functools import cache

import numpy as np
import pytest
from drawn_frames import Peer, draw_frame
from drawn_members import pick
from verdict_models import DESIGN_METHODS, case, check, girders, scaled, solve

TOLERANCE = 0.01
# The loads are set at this share of the buckling load, so that second order matters.
SHARE_OF_BUCKLING = 0.45
FORCES = ("FX", "FY", "FZ", "MX", "MY", "MZ")
MOVEMENTS = ("DX", "DY", "DZ", "RX", "RY", "RZ")


def seeds(quick, total):
    slow = [pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, total)]
    return [*range(quick), *slow]


def amplification(keys):
    """Second-order sway over first-order sway by the peer, the larger of those along X and Z."""
    sways = []
    for second_order in (False, True):
        movements = np.array(list(Peer(keys, second_order).solve().displacements.values()))
        sways.append(abs(movements[:, [0] if keys["planar"] else [0, 2]]).max(axis=0))
    return (sways[1] / sways[0]).max()


@cache
def heavily_loaded(seed):
    keys = draw_frame(seed)
    return scaled(keys, SHARE_OF_BUCKLING * solve(keys, "elastic").load_ratio)


def assert_close(found, expected, what):
    """Each column within 1% of its largest value; one that is nearly zero, of a tenth of any."""
    found = np.array(found)
    expected = np.array(expected)
    scale = np.maximum(abs(expected).max(axis=0), 0.1 * abs(expected).max()) + 1e-6
    assert (abs(found - expected) <= TOLERANCE * scale).all(), f"{what}:\n{found}\n{expected}"


def assert_records_match(records, keys, expected):
    found = {record.node: [getattr(record, key) for key in keys] for record in records}
    assert found.keys() == expected.keys()
    for part in (slice(0, 3), slice(3, 6)):
        rows = [found[node][part] for node in expected]
        assert_close(rows, [values[part] for values in expected.values()], keys[part])


@pytest.mark.parametrize("method", ["first-order", "second-order"])
@pytest.mark.parametrize("seed", seeds(12, 80))
def test_forces_and_movements_match_opensees(seed, method):
    keys = heavily_loaded(seed)
    peer = Peer(keys, second_order=method == "second-order").solve()
    result = solve(keys, method)
    moments = {found.name: (found.max_moment, found.max_minor_moment) for found in result.members}
    assert_close([moments[name] for name in peer.moments], list(peer.moments.values()), "moments")
    assert_records_match(result.reactions, FORCES, peer.reactions)
    assert_records_match(result.displacements, MOVEMENTS, peer.displacements)


@pytest.mark.parametrize("seed", range(4))
def test_the_draws_have_large_second_order_effects(seed):
    assert 1.3 < amplification(heavily_loaded(seed)) < 3


# Structures slender enough that they buckle before their sections fail


def slender_frame(seed):
    """With next to no load but that along the columns, which an analysis may overlook."""
    keys = draw_frame(seed, open_sections=True)
    keys["steel"]["Fy"] = 65
    for entry in keys["member"]:
        if entry["section"] in ("W10x49", "W14x61"):
            entry["section"] = "W6x15"
    for load in keys["load"]:
        if load.get("down", 0) > 15:
            load["down"] *= 50
    return keys


def space_frame(seed):
    return slender_frame(4 * seed + 3)


def planar_frame(seed):
    return slender_frame(4 * seed + seed % 3)


def cantilever(seed):
    rng = np.random.default_rng(seed)
    length = pick(rng, [120, 150, 200])
    keys = case("top-loaded-cantilever")
    keys["node"][1]["x"] = length
    keys["member"][0]["section"] = pick(rng, ["W16x26", "W21x44", "W24x55"])
    load = pick(rng, [{"type": "point", "at": length, "down": 5}, {"type": "uniform", "down": 0.1}])
    keys["load"] = [load | {"member": "a-b", "height": pick(rng, ["top", "top-face", 24.0])}]
    return keys


def softly_braced_beam(seed):
    rng = np.random.default_rng(seed)
    keys = case("planar-soft-braces") | {"planar": False}
    braces = [
        {"type": "point", "height": "top", "stiffness": rng.uniform(0.1, 1)},
        {"type": "torsional", "stiffness": rng.uniform(20, 200)},
        {"type": "panel", "height": "top", "stiffness": rng.uniform(0.1, 1)},
    ]
    keys["brace"] = [braces[seed % 3] | {"member": "beam", "at": [60, 120, 180, 240, 300]}]
    return keys


def softly_braced_column(seed):
    rng = np.random.default_rng(seed)
    brace = {"type": "point", "at": [120, 240], "stiffness": rng.uniform(0.1, 1.5)}
    return {
        "units": "kip-in",
        "steel": {"Fy": 50},
        "member": [{"length": 360, "section": pick(rng, ["W18x50", "W16x36"])}],
        "support": [{"at": 0, "type": "pinned"}, {"at": 360, "type": "roller"}],
        "brace": [brace | {"height": pick(rng, ["centroid", "top"])}],
        "load": [{"type": "axial", "compression": 100}],
    }


def twin_beams(seed):
    rng = np.random.default_rng(seed)
    span = pick(rng, [720, 900])
    return girders(2, "W24x55", span, pick(rng, [18, 24, 30]), 6, 0.03, "W12x26")


@pytest.mark.parametrize("seed", seeds(2, 10))
@pytest.mark.parametrize(
    "draw",
    [planar_frame, space_frame, cantilever, softly_braced_beam, softly_braced_column, twin_beams],
)
def test_nothing_is_adequate_above_its_buckling_load(draw, seed):
    keys = draw(seed)
    excess = np.random.default_rng(seed).uniform(1.01, 1.1)
    keys = scaled(keys, excess * solve(keys, "elastic").load_ratio)
    results = check(keys, "elastic", *DESIGN_METHODS)
    assert results["elastic"].load_ratio < 1
    # A planar frame buckles in its plane, so it is not even adequate in plane.
    assert [result.method for result in results if result.adequate] == []
    assert results.verdict == "not adequate"
