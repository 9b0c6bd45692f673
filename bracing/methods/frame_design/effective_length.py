"""K of a moment frame's columns: by the chart, the two story methods and the eigenvalue."""

import math

import numpy as np
from scipy.optimize import brentq

from bracing.analysis.frames.load_case import LoadCase, Probe
from fem.arrays import Floats
from fem.frame.equilibrium import Balanced, buckling_load

SOURCES = ("chart", "story-stiffness", "story-buckling", "eigenvalue")
# G at a base, as the Commentary advises, and at a tip.
_PINNED = 10.0
_FIXED = 1.0
_FREE = 1e6


def chart(GA: float, GB: float) -> float:
    """The sway chart, Eq. C-A-7-2."""

    def residual(x: float) -> float:
        return 6 * (GA + GB) * x * np.cos(x) - (GA * GB * x**2 - 36) * np.sin(x)

    return float(np.pi / brentq(residual, 1e-7, np.pi)) if GA + GB > 0 else 1.0


def factors(case: LoadCase, state: Balanced, euler: Floats) -> Floats:
    """As (source, member, plane), and NaN where the member is in no moment frame or in tension.

    `state` has nominal stiffness, and `euler` is the buckling load between braced points.
    """
    frame = case.frame
    stories = case.stories
    P = state.largest_compression()
    Pe = np.full((len(SOURCES), *euler.shape), np.nan)
    if not any(probe.sway.moment_frame.any() for probe in case.probes) or P.max() <= 0:
        return Pe
    pushed = 1e-9 * P.max() < P
    eigenvalue = buckling_load(state, 1e3 * float((euler.min(axis=1)[pushed] / P[pushed]).min()))
    for probe in case.probes:
        planes = abs(frame.elements.axes[:, 1:] @ probe.direction).argmax(axis=1)
        for story, height in enumerate(stories.height):
            sway = probe.sway
            own = np.flatnonzero(probe.sway.moment_frame[story] & pushed)
            if not len(own) or not sway.drift[story]:
                continue
            load = max(P[stories.crossing[story]].sum(), P[own].sum())
            at = (own, planes[own])
            charted = (
                euler[at] / np.array([_chart(case, probe, m, planes[m]) for m in own.tolist()]) ** 2
            )
            RM = 1 - 0.15 * P[own].sum() / load
            rate = height / abs(sway.drift[story])
            stiffness = np.minimum(
                P[own] / load * RM * abs(sway.shear[story]), 1.7 * sway.columns[story, own]
            )
            buckling = np.minimum(P[own] / load * charted.sum(), 1.6 * charted)  # Eq. C-A-7-8
            found = [charted, rate * stiffness, buckling, eigenvalue * P[own]]  # Eq. C-A-7-5
            Pe[:, *at] = np.fmin(Pe[:, *at], found)
            for member, plane in zip(*at, strict=True):  # the rest of a column in several pieces
                for other in _run(case, int(member)):
                    Pe[:, other, plane] = np.fmin(Pe[:, other, plane], Pe[:, member, plane])
    return np.sqrt(euler / Pe)


def _run(case: LoadCase, member: int) -> set[int]:
    """The pieces of a column between the joints at which anything else meets it."""
    elements = case.frame.elements
    found = {member}
    waiting = [member]
    while waiting:
        for node in elements.ends[waiting.pop()]:
            meeting = {m for m, _ in elements.meeting[node]}
            if (
                len(meeting) == 2
                and node not in elements.supports
                and elements.upright[list(meeting)].all()
            ):
                waiting += meeting - found
                found |= meeting
    return found


def _chart(case: LoadCase, probe: Probe, member: int, plane: int) -> float:
    elements = case.frame.elements
    run = _run(case, member)
    ends = [(m, end) for m in run for end in (0, 1)]
    outer = [
        (m, end)
        for m, end in ends
        if sum(o in run for o, _ in elements.meeting[elements.ends[m, end]]) == 1
    ]
    return chart(*(_G(case, probe, m, end, plane) for m, end in outer[:2]))


def _G(case: LoadCase, probe: Probe, column: int, side: int, plane: int) -> float:
    """Eq. C-A-7-3, with each girder's length as L·(2 − MF/MN)."""
    frame = case.frame
    elements = case.frame.elements
    q = probe.state.solution.q
    node = elements.ends[column, side]
    joined = frame.system.joined
    axis = elements.axes[column, 2 - plane]
    sums = [0.0, 0.0]
    for member, end in elements.meeting[node]:
        facing = elements.axes[member, [2, 1]] @ axis
        own = int(abs(facing).argmax())
        length = elements.length[list(_run(case, member))].sum()
        rigidity = frame.beams.euler[member, own] * (elements.length[member] / np.pi) ** 2
        near = q[member, own, end]
        far = -q[member, own, 1 - end]
        if not elements.upright[member] and near:
            length *= max(2 - far / near, 1.0)
        sums[int(elements.upright[member])] += (
            joined[member, own, end] * facing[own] ** 2 * rigidity / length
        )
    name = ("major-rotation", "minor-rotation")[plane]
    supported = node in elements.supports
    rate = elements.restraint(node, name)
    if not joined[column, plane, side]:
        return _PINNED if supported else _FREE
    if math.isinf(rate):
        return _FIXED
    if girders := sums[0] + rate / 6:
        return min(sums[1] / girders, _FREE)
    return _PINNED if supported else _FREE
