"""Where the nodes go for a web that bends: close together wherever anything is attached."""

import numpy as np

from bracing.analysis.distortion.webs import FlexibleWebs
from bracing.structure.line import Line, Role
from bracing.structure.structure import Structure
from fem.arrays import Floats
from meshing.attachments import bearing_ends
from meshing.stations import nearest, resolution, subdivided, with_more

_SHORTEST = 0.25  # of ho, beside a station
_AT_A_TORQUE = 0.03  # where a flange is held from twisting, its rate of twist nearly jumps
_LONGEST = 1.5  # of ho: half of the shortest half wave in which a flange buckles sideways
_GROWTH = 0.7  # of the distance from the station
_SAMPLES = (1 - np.cos(np.linspace(0, np.pi, 201))) / 2  # of a bay, closest at its ends


def graded_nodes(flexible: FlexibleWebs, halvings: int) -> list[Floats]:
    structure = flexible.structure
    nodes = []
    for index, line in enumerate(structure.lines):
        count = (1 if structure.lone else len(line.joints) - 1) * structure.elements / 2
        if index in flexible.lines:
            torques = _torques(structure, index)
            nodes.append(_graded(line, torques, line.length / count, halvings))
        elif line.role is Role.BEAM:
            nodes.append(subdivided(line.stations, count, halvings + 1))
        else:
            nodes.append(line.stations)
    return nodes


def _torques(structure: Structure, index: int) -> Floats:
    """Where a flange alone may be held from twisting: at a brace, or at a bearing's two ends."""
    line = structure.lines[index]
    ends = [bearing_ends(seat.at, seat.length, line.length) for seat in line.seats if seat.flange]
    caps = (structure.caps[joint] for _, joint in line.joints if joint in structure.caps)
    borne = ((beam, post) for cap in caps for beam in cap.beams for post in cap.posts)
    ends += [structure.cap_ends(beam, post) for beam, post in borne if beam.line == index]
    braced = [x for brace in line.braces if brace.entry.distorts_web for x in brace.at]
    return np.append(np.ravel(ends), braced)


def _graded(line: Line, torques: Floats, longest: float, halvings: int) -> Floats:
    """An element's length grows evenly with its distance from the nearer station."""
    hair = resolution(line.length)
    keys = with_more(line.stations, torques)
    shortest = np.full(len(keys), _SHORTEST)
    shortest[nearest(keys, torques)] = _AT_A_TORQUE
    bays = np.diff(keys)[:, None]
    depths = line.geometry.cuts(np.column_stack([keys[:-1], keys[1:]])).section.ho
    x = bays * _SAMPLES
    from_start = shortest[:-1, None] * depths[:, :1] + _GROWTH * x
    from_end = shortest[1:, None] * depths[:, 1:] + _GROWTH * (bays - x)
    most = np.minimum(_LONGEST * depths.min(axis=1, keepdims=True), longest)
    sizes = np.maximum(np.minimum(np.minimum(from_start, from_end), most), hair * 2**halvings)
    counted = np.pad(
        np.cumsum(np.diff(x) * 2 / (sizes[:, :-1] + sizes[:, 1:]), 1), ((0, 0), (1, 0))
    )
    pieces = []
    for start, bay, along, own in zip(keys, bays.ravel(), x, counted, strict=False):
        count = max(min(int(np.ceil(own[-1] - 1e-6)) * 2**halvings, int(bay / hair)), 1)
        pieces.append(start + np.interp(np.linspace(0, own[-1], count + 1)[:-1], own, along))
    return np.concatenate([*pieces, keys[-1:]])
