"""Which of a frame's members run straight on into each other, and the line that they make."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from bracing.model.frame import FrameMember
from bracing.model.topology import Topology
from bracing.structure.line import End, Member, Part
from fem.arrays import Floats
from meshing.member import MemberGeometry, StraightLine

_IN_LINE = 1 - 1e-8  # the cosine between two members that are one; about 1/7,000 of a radian
# A line's shortest member keeps this share of its length, so that it can still be meshed.
_LEAST_SHARE = 1 / 200
_UPSIDE_DOWN: dict[StraightLine, StraightLine] = {
    "top": "bottom",
    "bottom": "top",
    "centroid": "centroid",
}

Levels: TypeAlias = tuple[float, float]


class Step(NamedTuple):
    """A member of a chain, and the end (0 or 1) by which the chain enters it."""

    member: int
    entered: int


def chains(topology: Topology, roots: dict[int, int], traits: Sequence[Any]) -> list[list[Step]]:
    """Every member, in chains that run the way that their first-listed member does.

    Only members of equal `traits` join. `roots` has the node that each cantilever hangs from.
    """
    onward: dict[tuple[int, int], tuple[int, int]] = {}
    for node in range(len(topology.meeting)):
        if pair := _spliced(topology, node, roots, traits):
            onward[pair[0]] = pair[1]
            onward[pair[1]] = pair[0]
    seen: set[int] = set()
    found = []
    for member in range(len(topology.ends)):
        if member in seen:
            continue
        first = Step(member, 0)
        while before := onward.get(first):
            first = Step(before[0], 1 - before[1])
        chain = [first]
        while after := onward.get((chain[-1].member, 1 - chain[-1].entered)):
            chain.append(Step(*after))
        seen.update(step.member for step in chain)
        found += _meshable(chain, topology.length)
    return found


def _spliced(
    topology: Topology, node: int, roots: dict[int, int], traits: Sequence[Any]
) -> tuple[tuple[int, int], tuple[int, int]] | None:
    """The two member ends that are one here. Nothing else may meet them but cantilevers."""
    meeting = topology.meeting[node]
    holding = [end for end in meeting if roots.get(end[0]) != node]
    if len(holding) > 2 or topology.model.node[node].warping in ("free", "fixed"):
        return None
    for pair in combinations(meeting, 2):
        (first, first_end), (second, second_end) = pair
        if traits[first] != traits[second] or not set(holding) <= set(pair):
            continue
        along, up, _ = (topology.axes[first] * topology.axes[second]).sum(axis=1)
        straight = along * (1 if first_end != second_end else -1) > _IN_LINE and abs(up) > _IN_LINE
        if straight and all(end_of(topology.model.member[m], end).rigid for m, end in pair):
            return pair
    return None


def _meshable(chain: list[Step], lengths: Floats) -> list[list[Step]]:
    pieces: list[list[Step]] = [[]]
    total = 0.0
    shortest = math.inf
    for step in chain:
        length = float(lengths[step.member])
        total += length
        shortest = min(shortest, length)
        if shortest < _LEAST_SHARE * total * (1 - 1e-9):
            pieces.append([])
            total = shortest = length
        pieces[-1].append(step)
    return pieces


def end_of(entry: FrameMember, end: int) -> End:
    spring = getattr(entry.springs, ("start", "end")[end], None)
    return End(entry.released[end], spring)


@lru_cache(maxsize=256)
def chord_levels(parts: tuple[Part, ...]) -> tuple[Levels, ...]:
    """The parts' levels above the chord between the end centroids, where a frame's nodes are."""
    if all(part.straight == "centroid" for part in parts):
        return ((0.0, 0.0),) * len(parts)
    geometry = MemberGeometry(tuple(part.segment for part in parts), 1.0, 1.0)
    ends = geometry.cuts(np.array([[0.0], [geometry.length]])).section.centroid.ravel()
    chord = np.interp(geometry.breaks, [0, geometry.length], ends).tolist()
    pairs = zip(geometry.rises, pairwise(chord), strict=True)
    return tuple((rise - start, rise - end) for (rise, _), (start, end) in pairs)


def as_on_line(parts: tuple[Part, ...], member: Member) -> list[tuple[Part, Levels]]:
    """A member's parts and their levels, turned the way that its line runs."""
    placed = list(zip(parts, chord_levels(parts), strict=True))
    if member.sense < 0:
        placed = [(replace(p, start=p.end, end=p.start), (b, a)) for p, (a, b) in reversed(placed)]
    if member.flipped:
        placed = [(_flipped(part), (-a, -b)) for part, (a, b) in placed]
    return placed


def _flipped(part: Part) -> Part:
    straight = _UPSIDE_DOWN[part.straight]
    return replace(part, start=part.start.flipped(), end=part.end.flipped(), straight=straight)


def merged(placed: list[tuple[Part, Levels]]) -> list[tuple[Part, Levels]]:
    """With neighbors of one prismatic section made one part."""
    kept = placed[:1]
    for part, levels in placed[1:]:
        last, last_levels = kept[-1]
        alike = (
            last.start == last.end == part.start == part.end and last.member_Fy == part.member_Fy
        )
        if alike and last.straight == part.straight and len({*levels, *last_levels}) == 1:
            kept[-1] = (replace(last, length=last.length + part.length), levels)
        else:
            kept.append((part, levels))
    return kept
