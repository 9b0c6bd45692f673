"""Continuous lateral braces where the line that they hold jumps or kinks.

A stiff brace on both sides of a step holds two heights of one cross section. A beam's section
cannot distort, so that would lock its twist and overstate the strength, however small the step.
For half a depth on each side of such a joint the brace is therefore gathered onto the joint.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from meshing.attachments import Foundation, Holder, Panel, Restraint
from meshing.member import Height, MemberGeometry
from meshing.stations import resolution

# Anything less is rounding: a jump over the depth, and a change of slope.
_LEAST_JUMP = 1e-7
_LEAST_KINK = 1e-6


def pieces(member: MemberGeometry, holder: Holder) -> Iterator[tuple[Holder, float]]:
    """The holders that stand for this one, each with the length that its force is spread over."""
    if not isinstance(holder, Foundation) or holder.resists == "twist":
        yield holder, 1.0
        return
    hair = resolution(member.length)
    joints = [
        (x, max(depth / 2, 2 * hair))
        for x, depth in _joints(member, holder.height)
        if holder.start - depth / 2 < x < holder.end + depth / 2
    ]
    middles = [(a + b) / 2 for (a, _), (b, _) in pairwise(joints)]
    limits = np.clip([holder.start, *middles, holder.end], holder.start, holder.end).tolist()
    done = holder.start
    for (x, reach), (low, high) in zip(joints, pairwise(limits), strict=False):
        before, at, after = np.clip([x - reach, x, x + reach], low, high).tolist()
        if before > done:
            yield replace(holder, start=done, end=before), 1.0
        if holder.resists == "shear":
            for a, b in ((before, at), (at, after)):
                if b - a >= hair:
                    yield Panel(a, b, holder.height, holder.stiffness / (b - a)), 1.0
        elif after > before:
            rate = holder.stiffness * (after - before)
            yield Restraint("lateral", at, holder.height, rate), after - before
        done = after
    if holder.end > done:
        yield replace(holder, start=done), 1.0


def _joints(member: MemberGeometry, height: Height) -> Iterator[tuple[float, float]]:
    """Each joint between segments at which that level is not smooth, with the depth there."""
    step = resolution(member.length)
    for x in member.breaks[1:-1].tolist():
        cuts = member.cuts(np.array([[x - step, x], [x, x + step]]))
        (behind, left), (right, ahead) = cuts.level(height)
        depth = float(cuts.plates.d.max())
        jumps = abs(right - left) > _LEAST_JUMP * depth
        kinks = abs(ahead - right - left + behind) > _LEAST_KINK * step
        if jumps or kinks:
            yield x, depth
