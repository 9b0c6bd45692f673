"""Where a cross section keeps its shape, by one rule for shells and for beams whose webs bend."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from meshing.attachments import Load, PointLoad, Restraint
from meshing.member import MemberGeometry

GENTLE_STEP = 0.05  # of the depth; a flange that steps by more is joined by a plate


def forks(supports: Sequence[Restraint]) -> list[float]:
    """The supports that take hold of the whole section, against twist or bending."""
    turning = (s for s in supports if s.movement in ("twist", "major-rotation") and s.stiffness)
    return [support.at for support in turning if support.bearing is None]


def end_plates(
    member: MemberGeometry, supports: Sequence[Restraint], loads: Sequence[Load]
) -> list[float]:
    """The ends that take a thrust or a moment."""
    points = [load for load in loads if isinstance(load, PointLoad) and load.value]
    pushed = [p.at for p in points if p.movement in ("axial", "major-rotation", "minor-rotation")]
    ends = [
        x for x in (0.0, member.length) if any(abs(at - x) < 1e-3 * member.length for at in pushed)
    ]
    return away_from(member, ends, bearings(supports, loads))


def bearings(supports: Sequence[Restraint], loads: Sequence[Load] = ()) -> list[float]:
    """Where a force bears on a flange."""
    points = (load for load in loads if isinstance(load, PointLoad) and load.movement == "vertical")
    loaded = [p.at for p in points if p.bearing is not None and p.value]
    return loaded + [support.at for support in supports if support.bearing is not None]


def away_from(
    member: MemberGeometry, plates: Iterable[float], forces: Sequence[float]
) -> list[float]:
    """Those over a depth from any force. Nearer, one would stand in for a bearing stiffener."""

    def depth(x: float) -> float:
        return member.cuts(np.array([[x]])).plates.d.item()

    return [x for x in plates if not forces or min(abs(at - x) for at in forces) > depth(x)]


def steps_of(member: MemberGeometry) -> Iterator[float]:
    """Where a flange's level jumps by so much that a plate joins the two sides."""
    for x in member.breaks[1:-1].tolist():
        s = member.cuts(x + np.array([[-1e-9], [1e-9]]) * member.length).section
        if max(np.ptp(s.top), np.ptp(s.bottom)) > GENTLE_STEP * s.ho.min():
            yield x
