"""Frames on self-centering bases, against the same gaps, pads and bars in OpenSeesPy."""

import os
from collections.abc import Iterator
from importlib import import_module
from itertools import count, pairwise
from typing import Any

import numpy as np

import bracing
from bracing.model.topology import Topology
from fem.arrays import Floats
from validation.comparison import Comparison
from validation.frame_models import frame, member, solved
from validation.peers import opensees
from validation.published.column_base import BASE, SECTION, TOLERANCE, L, N, cantilever

_E = 29_000.0
_STIFF = 1e7
_PIECES = 4
_STEP = 0.005
available = opensees.available


def portal(sway: list[float], **keys: float) -> bracing.Frame:
    """So narrow that the overturning changes each base's axial force by a third or more."""
    return frame(
        {"A": (0, 0), "B": (0, L), "C": (L, L), "D": (L, 0)},
        [
            member("A", "B", SECTION),
            member("B", "C", {"A": 20, "Ix": 150}),
            member("D", "C", SECTION),
        ],
        support={"node": ["A", "D"], "type": "self-centering", **BASE, **keys},
        load={"node": ["B", "C"], "down": N},
        cyclic={"node": "B", "sway": sway},
    )


def _base(ops: Any, tags: Iterator[int], node: int, support: Any) -> None:
    """Stiff arms reach from the column's foot to the springs at its flanges."""
    x, y = ops.nodeCoord(node)
    z = support.lever_arm
    ops.fix(node, 1, 0, 0)
    for offset in (-z / 2, 0.0, z / 2):
        top = next(tags) if offset else node
        materials = []
        ground = next(tags)
        ops.node(ground, x + offset, y)
        ops.fix(ground, 1, 1, 1)
        if offset:
            ops.node(top, x + offset, y)
            ops.element("elasticBeamColumn", next(tags), node, top, 1e3, _E, 1e6, 2)
            gap = next(tags)
            ops.uniaxialMaterial("ENT", gap, _STIFF)
            materials.append(gap)
        else:
            bar = next(tags)
            ops.uniaxialMaterial("Elastic", bar, support.bar_stiffness)
            stretch = support.bar_pretension / support.bar_stiffness
            tight = next(tags)
            ops.uniaxialMaterial("InitStrainMaterial", tight, bar, stretch)
            materials.append(tight)
        slip = support.flange_slip if offset else support.web_slip
        if slip:
            pad = next(tags)
            ops.uniaxialMaterial("ElasticPP", pad, _STIFF, slip / _STIFF)
            materials.append(pad)
        for material in materials:
            ops.element("zeroLength", next(tags), ground, top, "-mat", material, "-dir", 2)


def _push(ops: Any, node: int, step: float) -> None:
    """In halves, where Newton's method jumps to and fro over a pad's stuck range."""
    ops.integrator("DisplacementControl", node, 1, step)
    if ops.analyze(1):
        if abs(step) < 1e-6 * _STEP:
            raise RuntimeError(f"OpenSees did not converge at {ops.nodeDisp(node, 1)}")
        _push(ops, node, step / 2)
        _push(ops, node, step / 2)


def at_rest(model: Any, pieces: int = _PIECES) -> Any:
    """OpenSees, with the frame under its loads. Its nodes are numbered from 1."""
    ops = import_module("openseespy.opensees")
    topology = Topology(model)
    tags = count(100)
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta", 1)
    ops.geomTransf("Linear", 2)
    for node, place in enumerate(topology.coordinates[:, :2].tolist(), 1):
        ops.node(node, *place)
    for entry, (start, end) in zip(model.member, topology.ends.tolist(), strict=True):
        inner = [next(tags) for _ in range(pieces - 1)]
        first, last = topology.coordinates[[start, end], :2]
        places = np.linspace(first, last, pieces + 1)[1:-1]
        for tag, place in zip(inner, places.tolist(), strict=True):
            ops.node(tag, *place)
        for pair in pairwise([start + 1, *inner, end + 1]):
            s = entry.section
            ops.element("elasticBeamColumn", next(tags), *pair, s.A, _E, s.Ix, 1)
    for node, [(_, support)] in topology.supports.items():
        _base(ops, tags, node + 1, support)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for load, (nodes, _) in zip(model.load, topology.loaded, strict=True):
        for node in nodes:
            ops.load(node + 1, 0.0, -load.down, 0.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 1e-4, 25)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    if ops.analyze(1):
        raise RuntimeError("OpenSees did not converge under the loads")
    return ops


def peer(model: Any) -> list[Floats]:
    """For each leg, rows of the sway, the shear and the first base's clockwise rotation."""
    ops = at_rest(model)
    driven = Topology(model).nodes.find("", [model.cyclic.node])[0] + 1
    legs = []
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(driven, 1.0, 0.0, 0.0)
    for target in model.cyclic.sway:
        travel = target - ops.nodeDisp(driven, 1)
        rows = []
        steps = round(abs(travel) / _STEP)
        for _ in range(steps):
            _push(ops, driven, travel / steps)
            rows.append((ops.nodeDisp(driven, 1), ops.getLoadFactor(2), -ops.nodeDisp(1, 3)))
        legs.append(np.array(rows))
    ops.wipe()
    return legs


def compared(name: str, model: Any) -> Iterator[Comparison]:
    result: Any = solved(model, "cyclic")[0]
    ours = np.column_stack([result.history, result.bases[0].rotation])
    legs = peer(model)
    start = 0
    between = []
    for leg, target in zip(legs, model.cyclic.sway, strict=True):
        end = start + int((ours[start:, 0] == target).argmax())
        part = ours[start : end + 1]
        start = end
        part = part[part[:, 0].argsort()]
        between.append(np.interp(leg[:, 0], part[:, 0], part[:, 1]))
    theirs = np.vstack(legs)
    peak = abs(theirs[:, 1]).max()
    gap = abs(np.concatenate(between) - theirs[:, 1]).max()
    areas = [float(np.diff(r[:, 0]) @ (r[1:, 1] + r[:-1, 1]) / 2) for r in (theirs, ours)]
    yield Comparison(
        f"{name}: peak shear, plus the widest gap anywhere", peak, peak + gap, TOLERANCE
    )
    yield Comparison(f"{name}: area under the history", areas[0], areas[1], TOLERANCE)
    yield Comparison(f"{name}: base rotation", theirs[:, 2].max(), ours[:, 2].max(), TOLERANCE)


def comparisons() -> Iterator[Comparison]:
    yield from compared("Cantilever", cantilever([3, -3, 0]))
    yield from compared("Portal", portal([3, -3, 0]))
    yield from compared("Portal, strong pads", portal([3, -3, 0], flange_slip=90, bar_pretension=0))
