"""The joints of a frame at which a beam runs over a column, or under one."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from bracing.model.tables import refusal
from bracing.structure.bearings import checked_length
from bracing.structure.line import Role
from bracing.structure.structure import Cap, LineEnd, Structure

_IN_LINE = 0.996  # the cosine of 5°
_SAME_DEPTH = 0.05  # a larger step takes an end plate
_IN_WEB_PLANE = 0.5


def caps_of(
    structure: Structure, given: Mapping[int, tuple[str, float | str | None]]
) -> dict[int, Cap]:
    """`given` has, by joint, its node's key in the file and its `bearing`."""
    caps = {}
    lines = structure.lines
    upright = structure.by_line(lambda line: line.upright and line.role is not Role.TIE).tolist()
    for joint, (key, bearing) in given.items():
        ends = structure.meeting[joint]
        posts = tuple(end for end in ends if upright[end.line])
        if isinstance(bearing, str) or (bearing is None and len(posts) != 1):
            continue
        beams = _carried(structure, ends, alone=bearing is not None)
        if not (beams and posts) or any(map(structure.passes, posts)):
            if bearing is None:
                continue
            remedy = "no I-beam lies on or under a column here; remove this key"
            raise refusal(f"{key}.bearing", bearing, remedy)
        if bearing is not None:
            length = checked_length(key, bearing, lines[beams[0].line], beams[0].at)
            caps[joint] = Cap(beams, posts, length)
        elif not any(_stiffens(structure, end, beams[0]) for end in {*ends} - {*beams, *posts}):
            caps[joint] = Cap(beams, posts, _size_along(structure, posts[0], beams[0]))
    return caps


def run_on(structure: Structure, first: LineEnd, second: LineEnd) -> bool:
    """Whether two I-sections end here with their webs and flanges in line, rigidly joined."""
    a, b = (structure.lines[end.line] for end in (first, second))
    if not (a.has_plates and b.has_plates and first.end.rigid and second.end.rigid):
        return False
    if structure.passes(first) or structure.passes(second):
        return False
    along = -structure.away(first) @ structure.away(second)
    if min(along, abs(a.axes[1] @ b.axes[1])) < _IN_LINE:
        return False
    return abs(_depth(structure, first) / _depth(structure, second) - 1) <= _SAME_DEPTH


def _depth(structure: Structure, end: LineEnd) -> float:
    parts = structure.lines[end.line].parts
    outline = (parts[-1].end if end.at else parts[0].start).profile.outline
    return outline.h + outline.tf_top + outline.tf_bottom


def _carried(structure: Structure, ends: list[LineEnd], alone: bool) -> tuple[LineEnd, ...]:
    """The beam that runs through. One that ends here counts only if it may be `alone`."""

    def is_beam(end: LineEnd) -> bool:
        line = structure.lines[end.line]
        flat_flanges = abs(line.axes[2, 1]) < 1 - _IN_LINE
        return line.role is Role.BEAM and line.has_plates and not line.upright and flat_flanges

    beams = list(filter(is_beam, ends))
    passing = [(end,) for end in beams if structure.passes(end)]
    pairs = [pair for pair in combinations(beams, 2) if run_on(structure, *pair)]
    found: list[tuple[LineEnd, ...]] = [*passing, *pairs, tuple(beams) if alone else ()]
    return found[0]


def _stiffens(structure: Structure, other: LineEnd, beam: LineEnd) -> bool:
    """Whether another member means a built-up joint: a diagonal, or a beam rigidly framed in."""
    line = structure.lines[other.line]
    if line.role is Role.TIE:
        return False
    in_plane = abs(line.axes[0] @ structure.lines[beam.line].axes[2]) < _IN_WEB_PLANE
    return bool(in_plane or (other.end.rigid and line.has_plates))


def _size_along(structure: Structure, post: LineEnd, beam: LineEnd) -> float:
    """The post's size along the beam, which is nothing if its section is not known."""
    line = structure.lines[post.line]
    part = line.parts[-1 if post.at else 0]
    section = part.end if post.at else part.start
    outline = section.profile.outline
    if line.has_plates:
        size = (_depth(structure, post), min(outline.bf_top, outline.bf_bottom))
    else:
        size = section.outer_size or (0.0, 0.0)
    return size[int(np.argmax(abs(line.axes[1:] @ structure.lines[beam.line].axes[0])))]
