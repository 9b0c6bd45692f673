"""The joints of a frame at which a beam runs over a column, or under one."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from bracing.model.tables import refusal
from bracing.structure.bearings import checked_length
from bracing.structure.line import Role
from bracing.structure.structure import Cap, LineEnd, Structure
from meshing.diaphragms import GENTLE_STEP

STEEP = 0.7  # the sine of 45°: a steeper member is a post
_IN_LINE = 0.996  # the cosine of 5°
_IN_WEB_PLANE = 0.5


def caps_of(
    structure: Structure, given: Mapping[int, tuple[str, float | str | None]]
) -> dict[int, Cap]:
    """`given` has, by joint, its node's key in the file and its `bearing`."""
    caps = {}
    lines = structure.lines
    steep = [abs(line.axes[0, 1]) > STEEP for line in lines]
    for joint, (key, bearing) in given.items():
        ends = structure.meeting[joint]
        posts = tuple(e for e in ends if steep[e.line] and lines[e.line].role is not Role.TIE)
        posts = posts or tuple(end for end in ends if lines[end.line].upright)  # a hanger rod
        if isinstance(bearing, str) or (bearing is None and len(posts) != 1):
            continue
        beams = [end for end in ends if not steep[end.line] and _lies_flat(structure, end)]
        through = _running_through(structure, beams)
        if bearing is None:
            borne = through or _ending_under(structure, beams, posts[0])
            if borne and _bears_alone(structure, ends, borne, posts[0]):
                caps[joint] = Cap(borne, posts, _size_along(structure, posts[0], borne[0]))
        elif not (beams and posts) or any(map(structure.passes, posts)):
            remedy = "no I-beam lies on or under a column here; remove this key"
            raise refusal(f"{key}.bearing", bearing, remedy)
        else:
            borne = through or tuple(beams)
            length = checked_length(key, bearing, lines[borne[0].line], borne[0].at)
            caps[joint] = Cap(borne, posts, length)
    return caps


def run_on(structure: Structure, first: LineEnd, second: LineEnd) -> bool:
    """Whether two I-sections end here with their webs in line, rigidly joined."""
    a, b = (structure.lines[end.line] for end in (first, second))
    if not (a.has_plates and b.has_plates and first.end.rigid and second.end.rigid):
        return False
    if structure.passes(first) or structure.passes(second):
        return False
    along = -structure.away(first) @ structure.away(second)
    return bool(min(along, abs(a.axes[1] @ b.axes[1])) >= _IN_LINE)


def steps(structure: Structure, first: LineEnd, second: LineEnd) -> bool:
    """Whether their depths differ by so much that a plate joins them."""
    return abs(_depth(structure, first) / _depth(structure, second) - 1) > 2 * GENTLE_STEP


def _depth(structure: Structure, end: LineEnd) -> float:
    parts = structure.lines[end.line].parts
    outline = (parts[-1].end if end.at else parts[0].start).profile.outline
    return outline.h + outline.tf_top + outline.tf_bottom


def _lies_flat(structure: Structure, end: LineEnd) -> bool:
    """Whether it is an I-beam with its web upright."""
    line = structure.lines[end.line]
    return line.role is Role.BEAM and line.has_plates and abs(line.axes[2, 1]) < 1 - _IN_LINE


def _running_through(structure: Structure, beams: list[LineEnd]) -> tuple[LineEnd, ...]:
    passing = [(end,) for end in beams if structure.passes(end)]
    pairs = [pair for pair in combinations(beams, 2) if run_on(structure, *pair)]
    found: list[tuple[LineEnd, ...]] = [*passing, *pairs, ()]
    return found[0]


def _ending_under(structure: Structure, beams: list[LineEnd], post: LineEnd) -> tuple[LineEnd, ...]:
    """A beam's end on which the post stands. One that ends at a column's top frames into it."""
    stands = structure.away(post)[1] > 0 and structure.lines[post.line].role is not Role.TIE
    rigid = tuple(beam for beam in beams if beam.end.rigid)
    return rigid if stands and len(rigid) == 1 else ()


def _bears_alone(
    structure: Structure, ends: list[LineEnd], beams: tuple[LineEnd, ...], post: LineEnd
) -> bool:
    """Not if the post goes on, or stands on a support of its own, or the joint is built up."""
    if len(beams) == 2 and post.end.rigid and steps(structure, beams[0], beams[1]):
        return False
    for end in ends:
        line = structure.lines[end.line]
        supports = (s for s in line.supports if s.at == end.at and s.bearing is None)
        if any(abs(line.direction(support)[1]) > STEEP for support in supports):
            return False
        if end is post or end in beams or line.role is Role.TIE:
            continue
        # A diagonal has a gusset, and so has a beam that is rigidly framed in.
        in_plane = abs(line.axes[0] @ structure.lines[beams[0].line].axes[2]) < _IN_WEB_PLANE
        if in_plane or (end.end.rigid and line.has_plates):
            return False
    return not structure.passes(post)


def _size_along(structure: Structure, post: LineEnd, beam: LineEnd) -> float:
    """The post's size along the beam, which is nothing if its section is not known."""
    line = structure.lines[post.line]
    part = line.parts[-1 if post.at else 0]
    section = part.end if post.at else part.start
    outline = section.profile.outline
    size = (0.0, 0.0)
    if line.has_plates:
        size = (_depth(structure, post), min(outline.bf_top, outline.bf_bottom))
    elif section.has_strength and section.outer_size:
        size = section.outer_size
    return size[int(np.argmax(abs(line.axes[1:] @ structure.lines[beam.line].axes[0])))]
