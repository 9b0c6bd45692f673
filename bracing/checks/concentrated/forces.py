"""The concentrated forces on a structure's flanges: point loads, reactions, and posts."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from bracing.analysis.cells import Cells, per_cells
from bracing.analysis.solution import Solution
from bracing.structure.bearings import LONGEST_BEARING
from bracing.structure.caps import run_on
from bracing.structure.line import Line
from bracing.structure.loads import MemberLoad
from bracing.structure.structure import Structure
from meshing.stations import resolution

_CENTRAL = 0.1  # of a post's size: a thrust no more eccentric bears evenly
_ROUNDING = 1e-9  # of the largest force on the line


class Force(NamedTuple):
    """On the top `flange`, 1, or the bottom one, −1, over `length`. Compression is positive.

    It is a `reaction` if a support or a column below gives some of it.
    """

    flange: int
    at: float
    length: float
    value: float
    reaction: bool = False


def forces_by_line(solution: Solution) -> dict[int, list[Force]]:
    """Those at one place are one force, over the shortest of their lengths."""
    structure = solution.structure
    found: dict[int, list[Force]] = defaultdict(list)
    for index in _loaded_lines(solution.cells):
        found[index] += _on_line(solution, index)
    for cap in structure.caps.values():
        for post, length in cap.posts.items():
            thrust = float(solution.axial[solution.cells.point_at(post.line, post.at)])
            for beam in cap.beams:
                flange = structure.flange_toward(beam, post)
                square = abs(structure.away(post) @ structure.lines[beam.line].axes[1])
                under = bool(structure.away(post)[1] < 0)
                force = Force(flange, beam.at, length, float(square * thrust), under)
                if len(cap.beams) > 1 and not run_on(structure, *cap.beams[:2]):
                    ends = [solution.cells.point_at(*end[:2]) for end in (beam, *cap.beams)]
                    force = _shared(force, *(abs(solution.shear[at]) for at in ends))
                found[beam.line].append(force)
    lines = structure.lines
    return {i: _merged(forces, lines[i].length) for i, forces in found.items() if lines[i].plated}


def couples_by_line(solution: Solution) -> dict[int, list[Force]]:
    """The forces at the two edges of each rigid post that bends in its beam's plane.

    The moment is taken either way round, so both edges need the same stiffeners.
    """
    structure = solution.structure
    found: dict[int, list[Force]] = defaultdict(list)
    for cap in structure.caps.values():
        for (post, length), beam in product(cap.posts.items(), cap.beams):
            line = structure.lines[beam.line]
            own = structure.lines[post.line]
            at = solution.cells.point_at(post.line, post.at)
            major = abs(own.axes[2] @ line.axes[2]) >= abs(own.axes[1] @ line.axes[2])
            moment = abs(float((solution.moment if major else solution.minor_moment)[at]))
            thrust = float(solution.axial[at])
            bends = post.end.rigid and moment > _CENTRAL * length * abs(thrust)
            if not (bends and length and line.plated):
                continue
            # An I-section's flanges make the couple; any other's is a plastic one.
            edge = float(solution.cells.strength.section.at(at).tfc) * (major and own.plated)
            edge = edge or length / 3
            arm = length - edge
            flange = structure.flange_toward(beam, post)
            for side, sense in product((-1, 1), repeat=2):
                if 0 <= (x := beam.at + side * arm / 2) <= line.length:
                    found[beam.line].append(
                        Force(flange, x, edge, thrust / 2 + sense * moment / arm)
                    )
    return found


def with_neighbors(forces: list[Force], first: int, reach: float) -> Iterator[Force]:
    """That force, and it together with each further one of its sense that starts within `reach`."""
    yield (force := forces[first])
    start = force.at - force.length / 2
    total = force.value
    for other in forces[first + 1 :]:
        if other.flange != force.flange or other.at - force.at > reach:
            return
        if other.value * force.value > 0:
            total += other.value
            end = other.at + other.length / 2
            yield force._replace(at=(start + end) / 2, length=end - start, value=total)


@per_cells
def _loaded_lines(cells: Cells) -> list[int]:
    return [
        index
        for index, line in enumerate(cells.structure.lines)
        if line.seats
        or any(load.bearing is not None for load in line.loads)
        or any(_patches(cells.structure, line))
    ]


def _patches(structure: Structure, line: Line) -> Iterator[MemberLoad]:
    """The line loads on a flange that are short enough to be concentrated."""
    for load in line.loads if line.has_plates else ():
        length = load.end - load.start
        if 0 < length < line.length / 2 and not load.by_area:
            depth = line.geometry.cuts(np.array([[load.start]])).plates.d.item()
            bears = line.geometry.flange_at(load.start, load.height)
            if bears and length <= LONGEST_BEARING * depth and not _goes_on(structure, line, load):
                yield load


def _goes_on(structure: Structure, line: Line, load: MemberLoad) -> bool:
    """Whether it may be one member's piece of a longer load."""
    hair = resolution(line.length)
    for x, joint in (line.joints[0], line.joints[-1]) if line.joints else ():
        if len(structure.meeting[joint]) > 1 and min(abs(x - load.start), abs(x - load.end)) < hair:
            return True
    pairs = (pair for other in line.loads for pair in ((load, other), (other, load)))
    return any(
        a.start < a.end
        and b.start < b.end
        and abs(a.end - b.start) < hair
        and math.isclose(a.end_force[1], b.force[1], rel_tol=1e-6)
        for a, b in pairs
    )


def _on_line(solution: Solution, index: int) -> Iterator[Force]:
    """A bearing that is at no flange is on the one that it presses."""
    structure = solution.structure
    line = structure.lines[index]
    factors = structure.factors(solution.combination)
    for load in line.loads:
        if load.bearing is not None and (up := factors[load.entry] * load.force[1]):
            flange = line.geometry.flange_at(load.start, load.height) or (1 if up < 0 else -1)
            yield Force(flange, load.start, load.bearing, -flange * up)
    for load in _patches(structure, line):
        length = load.end - load.start
        up = factors[load.entry] * (load.force[1] + load.end_force[1]) / 2 * length
        flange = line.geometry.flange_at(load.start, load.height)
        yield Force(flange, load.start + length / 2, length, -flange * up)
    for seat in line.seats:
        up = float(solution.reactions[seat.support, :3] @ line.axes[1])
        flange = seat.flange or (1 if line.axes[1, 1] < 0 else -1)
        force = Force(flange, seat.at, seat.length, -flange * up, True)
        if any(abs(seat.at - x) < resolution(line.length) for x in line.hinges):
            shears = [abs(solution.shear[at]) for at in solution.cells.sides_of(index, seat.at)]
            force = _shared(force, max(shears), *shears)
        yield force


def _shared(force: Force, own: float, *shears: float) -> Force:
    """One end's part of a bearing on which several beams end, by their shears."""
    share = own / sum(shears) if sum(shears) else 1 / len(shears)
    return force._replace(length=force.length / len(shears), value=float(share * force.value))


def _merged(forces: list[Force], length: float) -> list[Force]:
    merged: list[Force] = []
    for _, own in groupby(sorted(forces), key=lambda force: force.flange):
        first = len(merged)
        for force in own:
            if len(merged) > first and force.at - (last := merged[-1]).at < resolution(length):
                merged[-1] = last._replace(
                    length=min(last.length, force.length),
                    value=last.value + force.value,
                    reaction=last.reaction or force.reaction,
                )
            else:
                merged.append(force)
    least = _ROUNDING * max((abs(force.value) for force in merged), default=0.0)
    return [force for force in merged if abs(force.value) > least]
