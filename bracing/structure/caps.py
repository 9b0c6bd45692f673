"""The joints of a frame at which a beam runs over a column, or under one."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from bracing.model.tables import refusal
from bracing.sections import CrossSection
from bracing.structure.bearings import checked_length
from bracing.structure.line import Line, Role
from bracing.structure.structure import Cap, LineEnd, Structure
from meshing.diaphragms import GENTLE_STEP

STEEP = 0.7  # the sine of 45°: a steeper member is a post
_IN_LINE = 0.996  # the cosine of 5°
_ALIKE = 0.866  # the cosine of 30°: webs so turned still stand upright, or side by side
_IN_WEB_PLANE = 0.5
_LIGHT = 1 / 3  # of a post's area: a lighter one is a hanger or a prop, and not the same column


def caps_of(
    structure: Structure, given: Mapping[int, tuple[str, float | str | None]]
) -> dict[int, Cap]:
    """`given` has, by joint, its node's key in the file and its `bearing`."""
    caps = {}
    lines = structure.lines
    for joint, (key, bearing) in given.items():
        ends = structure.meeting[joint]
        posts = _posts(structure, ends)
        if isinstance(bearing, str) or (bearing is None and not _end_here(structure, posts)):
            continue
        beams = [end for end in ends if _lies_flat(lines[end.line])]
        through = _running_through(structure, beams)
        if bearing is None:
            borne = through or _ending_on(structure, beams, posts)
            if borne and _bears_alone(structure, ends, borne, posts):
                sizes = {post: _size_along(structure, post, borne[0]) for post in posts}
                caps[joint] = Cap(borne, sizes)
        elif not (beams and posts) or any(map(structure.passes, posts)):
            remedy = "no I-beam lies on or under a column here; remove this key"
            raise refusal(f"{key}.bearing", bearing, remedy)
        else:
            borne = through or tuple(beams)
            length = checked_length(key, bearing, lines[borne[0].line], borne[0].at)
            caps[joint] = Cap(borne, dict.fromkeys(posts, length))
    return caps


def run_on(structure: Structure, first: LineEnd, second: LineEnd) -> bool:
    """Whether two I-sections end here, rigidly joined web to web. Beams may kink, as at a ridge."""
    a, b = (structure.lines[end.line] for end in (first, second))
    if not (a.has_plates and b.has_plates and first.end.rigid and second.end.rigid):
        return False
    if structure.passes(first) or structure.passes(second):
        return False
    if _lies_flat(a) and _lies_flat(b):
        onward = structure.away(first) @ structure.away(second) < 0
        return bool(onward and abs(a.axes[2] @ b.axes[2]) >= _ALIKE)
    return in_line(structure, first, second)


def in_line(structure: Structure, first: LineEnd, second: LineEnd) -> bool:
    a, b = (structure.lines[end.line] for end in (first, second))
    along = -structure.away(first) @ structure.away(second)
    return bool(min(along, abs(a.axes[1] @ b.axes[1])) >= _IN_LINE)


def steps(structure: Structure, first: LineEnd, second: LineEnd) -> bool:
    """Whether their depths differ by so much that a plate joins them."""
    return abs(_depth(structure, first) / _depth(structure, second) - 1) > 2 * GENTLE_STEP


def _section_at(structure: Structure, end: LineEnd) -> CrossSection:
    parts = structure.lines[end.line].parts
    return parts[-1].end if end.at else parts[0].start


def _depth(structure: Structure, end: LineEnd) -> float:
    outline = _section_at(structure, end).profile.outline
    return outline.h + outline.tf_top + outline.tf_bottom


def _is_post(line: Line) -> bool:
    return bool(abs(line.axes[0, 1]) > STEEP)


def _posts(structure: Structure, ends: list[LineEnd]) -> list[LineEnd]:
    """A sloping rod is a hanger where it is alone, and bracing beside a column."""
    steep = [
        (end, structure.lines[end.line]) for end in ends if _is_post(structure.lines[end.line])
    ]
    alone = all(line.role is Role.TIE for _, line in steep)
    return [end for end, line in steep if alone or line.upright or line.role is not Role.TIE]


def _lies_flat(line: Line) -> bool:
    """Whether it is an I-beam with its web upright."""
    if line.role is not Role.BEAM or not line.has_plates or _is_post(line):
        return False
    return bool(1 - line.axes[2, 1] ** 2 >= _ALIKE**2)


def _end_here(structure: Structure, posts: list[LineEnd]) -> bool:
    """Not if one goes on beyond the joint, or has a diagonal beside it. Splayed legs do."""
    if not posts or any(map(structure.passes, posts)):
        return False
    for pair in combinations(posts, 2):
        if structure.away(pair[0])[1] * structure.away(pair[1])[1] > 0:
            if len({structure.lines[post.line].upright for post in pair}) > 1:
                return False
        elif all(_stiff(structure, post) for post in pair):
            light, heavy = sorted(_section_at(structure, post).profile.area for post in pair)
            if light >= _LIGHT * heavy:
                return False
    return True


def _stiff(structure: Structure, end: LineEnd) -> bool:
    return end.end.rigid and structure.lines[end.line].role is not Role.TIE


def _running_through(structure: Structure, beams: list[LineEnd]) -> tuple[LineEnd, ...]:
    passing = [(end,) for end in beams if structure.passes(end)]
    pairs = [pair for pair in combinations(beams, 2) if run_on(structure, *pair)]
    found: list[tuple[LineEnd, ...]] = [*passing, *pairs, ()]
    return found[0]


def _ending_on(
    structure: Structure, beams: list[LineEnd], posts: list[LineEnd]
) -> tuple[LineEnd, ...]:
    """The beams' ends that carry the posts. One that ends at a column's top frames into it.

    At a splice the cantilever carries them, and its drop-in span is pinned to its web.
    """
    rigid = tuple(beam for beam in beams if beam.end.rigid)
    if len(rigid) > 1 or not all(_is_carried(structure, post) for post in posts):
        return ()
    return rigid or tuple(beams)


def _is_carried(structure: Structure, post: LineEnd) -> bool:
    """Whether it stands on the joint, or hangs from it with nothing under its foot."""
    line = structure.lines[post.line]
    if structure.away(post)[1] > 0 or line.role is Role.TIE:
        return True
    knee = post.end.rigid and line.has_plates
    if knee or any(abs(line.direction(support)[1]) > STEEP for support in line.supports):
        return False
    _, foot = line.joints[-1 if line.axes[0, 1] < 0 else 0]
    there = (end for end in structure.meeting[foot] if end.line != post.line)
    return not any(_props(structure, end) for end in there)


def _props(structure: Structure, end: LineEnd) -> bool:
    """Whether this line holds its joint up, by a support there or as a column below."""
    line = structure.lines[end.line]
    here = (support for support in line.supports if support.at == end.at)
    if any(abs(line.direction(support)[1]) > STEEP for support in here):
        return True
    return _is_post(line) and (structure.passes(end) or not _is_carried(structure, end))


def _bears_alone(
    structure: Structure, ends: list[LineEnd], beams: tuple[LineEnd, ...], posts: list[LineEnd]
) -> bool:
    """Not if a post stands on a support of its own, or the joint is built up."""
    rigid = any(_stiff(structure, post) for post in posts)
    if len(beams) == 2 and rigid and steps(structure, beams[0], beams[1]):
        return False
    for end in ends:
        line = structure.lines[end.line]
        supports = (s for s in line.supports if s.at == end.at and s.bearing is None)
        if any(abs(line.direction(support)[1]) > STEEP for support in supports):
            return False
        opposite = structure.away(end) @ structure.away(beams[0]) < -_ALIKE
        drop_in = opposite and len(beams) == 1 and not structure.passes(beams[0])
        if end in posts or end in beams or line.role is Role.TIE or (drop_in and not end.end.rigid):
            continue
        # A diagonal has a gusset, and so has a beam that is rigidly framed in.
        in_plane = abs(line.axes[0] @ structure.lines[beams[0].line].axes[2]) < _IN_WEB_PLANE
        if in_plane or (end.end.rigid and line.has_plates):
            return False
    return True


def _size_along(structure: Structure, post: LineEnd, beam: LineEnd) -> float:
    """The post's size along the beam, which is nothing if its section is not known."""
    line = structure.lines[post.line]
    section = _section_at(structure, post)
    outline = section.profile.outline
    size = (0.0, 0.0)
    if line.has_plates:
        size = (_depth(structure, post), min(outline.bf_top, outline.bf_bottom))
    elif section.has_strength and section.outer_size:
        size = section.outer_size
    return size[int(np.argmax(abs(line.axes[1:] @ structure.lines[beam.line].axes[0])))]
