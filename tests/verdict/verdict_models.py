"""Shortcuts for the verdict tests. A model here is the dict of its file's keys."""

import copy
import math
import tomllib
from pathlib import Path
from typing import NamedTuple

from helpers import E, G

import bracing

CASES = Path(__file__).parent / "cases"
FRAME_METHODS = ["dm", "elm", "fom", "iam"]
DESIGN_METHODS = [*FRAME_METHODS, "ilba", "inba"]
LOAD_SIZES = ("down", "right", "lateral", "torque", "left", "compression", "tension")


class Shape(NamedTuple):
    """From Table 1-1 of the AISC Manual."""

    A: float
    Ix: float
    Iy: float
    J: float
    Cw: float
    ho: float


SHAPES = {
    "W8x18": Shape(5.26, 61.9, 7.97, 0.172, 122, 7.81),
    "W10x49": Shape(14.4, 272, 93.4, 1.39, 2070, 9.44),
    "W14x61": Shape(17.9, 640, 107, 2.19, 4710, 13.3),
    "W16x36": Shape(10.6, 448, 24.5, 0.545, 1460, 15.5),
    "W18x50": Shape(14.7, 800, 40.1, 1.24, 3040, 17.4),
    "W18x76": Shape(22.3, 1330, 152, 2.83, 11700, 17.5),
    "W21x44": Shape(13.0, 843, 20.7, 0.77, 2110, 20.3),
}


def case(name):
    return tomllib.loads((CASES / f"{name}.toml").read_text(encoding="utf-8"))


def check(keys, *methods):
    """The results of these methods, or of the default ones."""
    return bracing.check(bracing.Model(**keys), list(methods) or None)


def solve(keys, method):
    return check(keys, method)[method]


def member(keys, name):
    return next(entry for entry in keys["member"] if entry["name"] == name)


def scaled(keys, factor):
    """The same model with every load but self-weight multiplied."""
    keys = copy.deepcopy(keys)
    for load in keys["load"]:
        for key in LOAD_SIZES:
            if key in load:
                load[key] *= factor
    return keys


def compressive_strength(area, elastic_stress, Fy=50):
    """φPn by Eqs. E3-2 and E3-3, for a section with no slender element."""
    if Fy / elastic_stress <= 2.25:
        return 0.9 * area * Fy * 0.658 ** (Fy / elastic_stress)
    return 0.9 * area * 0.877 * elastic_stress


def flexural_strength(area, inertia, length):
    """φPn for flexural buckling, with Eq. E3-4."""
    return compressive_strength(area, math.pi**2 * E * inertia / (area * length**2))


def torsional_strength(shape, length):
    """φPn for torsional buckling, with Eq. E4-2."""
    stress = (math.pi**2 * E * shape.Cw / length**2 + G * shape.J) / (shape.Ix + shape.Iy)
    return compressive_strength(shape.A, stress)


def girders(count, section, span, spacing, bays, down, diaphragm):
    """Simple beams side by side, joined by diaphragms that carry no moment in plan."""
    pinned_in_plan = {"start": ["minor-rotation"], "end": ["minor-rotation"]}
    keys = {"units": "kip-in", "steel": {"Fy": 50}}
    keys |= {"node": [], "member": [], "support": [], "load": []}
    for girder in range(count):
        nodes = [f"G{girder}-{i}" for i in range(bays + 1)]
        for i, node in enumerate(nodes):
            keys["node"].append({"name": node, "x": span * i / bays, "y": 0, "z": spacing * girder})
        for i in range(bays):
            name = f"G{girder}s{i}"
            keys["member"].append(
                {"name": name, "from": nodes[i], "to": nodes[i + 1], "section": section}
            )
            keys["load"].append({"type": "uniform", "member": name, "down": down})
        keys["support"].append({"node": nodes[0], "type": "pinned"})
        keys["support"].append({"node": nodes[-1], "type": "roller"})
        if girder > 0:
            for i in range(1, bays):
                ends = {"from": f"G{girder - 1}-{i}", "to": nodes[i]}
                keys["member"].append({**ends, "section": diaphragm, "releases": pinned_in_plan})
    return keys


ADEQUATE = {
    "adequate": True,
    "adequate in plane": True,
    "not adequate": False,
    "incomplete": None,
    "no design check": None,
}


def assert_verdict(results, verdict):
    assert results.verdict == verdict
    assert results.adequate is ADEQUATE[verdict]
    assert str(results).splitlines()[0].startswith(verdict.upper())


def members_with_gaps(results):
    return {name for gap in results.gaps for name in gap.members}


def in_space(keys):
    """A planar portal as a space frame, held sideways at the tops of its columns."""
    held = {"node": ["B", "C"], "hold": ["lateral"]}
    return keys | {"planar": False, "support": [*keys["support"], held]}


def simple_beam(section, length, loads):
    return {
        "units": "kip-in",
        "steel": {"Fy": 50},
        "member": [{"length": length, "section": section}],
        "support": [{"at": 0, "type": "pinned"}, {"at": length, "type": "roller"}],
        "load": loads,
    }
