"""Rocking frames under a ground motion, against the same springs and masses in OpenSeesPy."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import bracing
from bracing.model.topology import Topology
from validation.comparison import Comparison
from validation.frame_models import frame, member, solved
from validation.peers import opensees
from validation.peers.column_base_peer import at_rest
from validation.published.oscillator import GRAVITY
from validation.records import STEP, synthetic

TOLERANCE = 0.02
BALANCE = 0.01
_PARTS = 16  # of a step of the record
_COLUMN = {"A": 32, "Ix": 1240}
_BEAM = {"A": 17.6, "Ix": 984}
_BASE = {"flange_slip": 40, "web_slip": 20, "bar_pretension": 80, "bar_stiffness": 300}
available = opensees.available


class Peaks(NamedTuple):
    sway: float
    rotation: float


def portal(seed: int = 1, scale: float = 1.0, stories: int = 1, **base: float) -> bracing.Frame:
    """That of the rocking-quake example, by its properties."""
    nodes = {
        f"{side}{level}": (x, 168 * level)
        for side, x in (("L", 0), ("R", 288))
        for level in range(stories + 1)
    }
    members = []
    for level in range(1, stories + 1):
        members += [member(f"{side}{level - 1}", f"{side}{level}", _COLUMN) for side in "LR"]
        members.append(member(f"L{level}", f"R{level}", _BEAM))
    rocking = {"type": "self-centering", "lever_arm": 13.5, **_BASE, **base}
    motion = {"acceleration": synthetic(seed), "step": STEP, "scale": scale, "node": f"L{stories}"}
    return frame(
        nodes,
        members,
        support={"node": ["L0", "R0"], **rocking},
        load={"node": [name for name in nodes if name[1] != "0"], "down": 120 / stories},
        ground_motion=motion,
    )


def peer(model: Any, parts: int = _PARTS, pieces: int = 4) -> Peaks:
    """Through the record, with the first base's rotation. It is damped at its own first period."""
    ops = at_rest(model, pieces)
    topology = Topology(model)
    table = model.ground_motion
    for load, (nodes, _) in zip(model.load, topology.loaded, strict=True):
        for node in nodes:
            ops.mass(node + 1, load.down / GRAVITY, 0.0, 0.0)
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 1e-3, 12)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    rate = math.sqrt(ops.eigen("-fullGenLapack", 1)[0])
    ops.rayleigh(2 * table.damping * rate, 0.0, 0.0, 0.0)
    step, values = table.record
    ops.timeSeries("Path", 2, "-dt", step, "-values", *values, "-factor", GRAVITY * table.scale)
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    watched = topology.nodes.find("", [table.node])[0] + 1
    start = ops.nodeDisp(watched, 1)
    sway = rotation = 0.0
    for _ in range(parts * (len(values) - 1)):
        _advance(ops, step / parts)
        sway = max(sway, abs(ops.nodeDisp(watched, 1) - start))
        rotation = max(rotation, abs(ops.nodeDisp(1, 3)))
    ops.wipe()
    return Peaks(sway, rotation)


def _advance(ops: Any, step: float) -> None:
    """In halves, where Newton's method jumps to and fro over a pad's stuck range."""
    if ops.analyze(1, step):
        if step < 1e-9:
            raise RuntimeError(f"OpenSees did not converge at {ops.getTime()} s")
        _advance(ops, step / 2)
        _advance(ops, step / 2)


def comparisons() -> Iterator[Comparison]:
    models = {
        "Portal": portal(),
        "Portal, another record, half as strong again": portal(2, 1.5),
        "Portal, strong pads and no pretension": portal(3, flange_slip=90, bar_pretension=0),
        "Two stories": portal(4, stories=2),
    }
    for name, model in models.items():
        ours: Any = solved(model, "response-history")[0]
        theirs = peer(model)
        rotation = max(map(abs, ours.bases[0].rotation))
        yield Comparison(f"{name}: peak sway", theirs.sway, ours.peak_sway, TOLERANCE)
        yield Comparison(f"{name}: peak base rotation", theirs.rotation, rotation, TOLERANCE)
        yield Comparison(f"{name}: energy, with the most astray", 1, 1 + ours.energy_error, BALANCE)
