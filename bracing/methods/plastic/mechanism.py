"""The collapse mechanism in a user's terms."""

import numpy as np

from bracing.analysis.frames.mesh import FrameMesh
from bracing.results.findings import Cause, Failure
from bracing.results.plastic import Hinge
from bracing.results.records import Shapes
from fem.frame.collapse import SAMPLES, Collapse, sampled


def hinges(frame: FrameMesh, found: Collapse) -> tuple[Hinge, ...]:
    """A hinge between two samples turns both, so near ones are merged."""
    beams = frame.beams
    names = frame.elements.names
    x = sampled(beams.x)
    length = beams.length[beams.owner, None]
    flow = abs(found.rotation) + abs(found.shortening) / length
    most = max(abs(found.rotation).max(), 1e-3 * flow.max())
    own = list[Hinge]()
    for at in zip(*np.nonzero(flow > 1e-4 * flow.max()), strict=True):
        values = (x[at], found.rotation[at] / most, found.moment[at], found.axial[at])
        new = Hinge(names[beams.owner[at[0]]], *(float(v) for v in values))
        if own and own[-1].member == new.member and new.at - own[-1].at < 0.04 * length[at[0], 0]:
            new = new._replace(rotation=new.rotation + own.pop().rotation)
        own.append(new)
    return tuple(own)


def failure(frame: FrameMesh, found: Collapse, own: tuple[Hinge, ...]) -> Failure:
    elements = frame.elements
    shape = shapes(frame, found).moves[0]
    names = tuple(dict.fromkeys(hinge.member for hinge in own))
    if not own:
        return Failure(Cause.LOOSE)
    if all(abs(h.moment) < 1e-4 * elements.structure.size * abs(h.axial) for h in own):
        return Failure.of(Cause.SQUASHED, members=names)
    tops = elements.ends[elements.upright]
    sways = abs(np.diff(found.velocities[tops, 0])).max(initial=0.0)
    across = abs(shape[..., 0]).max()
    down = abs(shape[..., 1]).max()
    sway = sways > 0.2 * abs(found.velocities[:, :2]).max() and across > 0.1
    kind = "beam" if not sway else "combined" if down > 0.15 else "sway"
    return Failure.of(Cause.COLLAPSE, kind=kind, members=names)


def shapes(frame: FrameMesh, found: Collapse) -> Shapes:
    """At five points of each cell, with the largest movement 1."""
    beams = frame.beams
    elements = frame.elements
    x = sampled(beams.x)
    length = beams.length[beams.owner, None]
    turned = (abs(elements.axes[:, 1, 2]) > 0.5).astype(int)[beams.owner]
    share = (x / length)[..., None]
    ends = found.velocities[elements.ends[beams.owner], :3]
    moves = (1 - share) * ends[:, :1] + share * ends[:, 1:]
    for cell, point in zip(*np.nonzero(found.rotation), strict=True):
        own = beams.owner == beams.owner[cell]
        at = x[cell, point]
        sag = np.minimum(x[own], at) * (1 - np.maximum(x[own], at) / length[cell])
        up = elements.axes[beams.owner[cell], 1 + turned[cell]]
        moves[own] -= found.rotation[cell, point] * sag[..., None] * up
    moves = np.pad(moves / (abs(moves).max() or 1.0), ((0, 0), (0, 0), (0, 1)))
    moment = np.stack([found.moment * (turned == k)[:, None] for k in (0, 1)])
    kept = SAMPLES // 4
    on_member = sampled(frame.cells.on_member)
    return Shapes(
        frame.cells.member_of, on_member[:, ::kept], moment[..., ::kept], (moves[:, ::kept],)
    )
