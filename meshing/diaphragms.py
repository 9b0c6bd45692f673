"""Where a cross section keeps its shape, by one rule for shells and for beams whose webs bend."""

from collections.abc import Sequence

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
    """The ends that take a thrust or a moment, unless a force bears on a flange within a depth."""
    points = [load for load in loads if isinstance(load, PointLoad) and load.value]
    bearings = [s.at for s in supports if s.bearing is not None]
    bearings += [p.at for p in points if p.bearing is not None and p.movement == "vertical"]
    plates = []
    for x in (0.0, member.length):
        depth = member.cuts(np.array([[x]])).plates.d.item()
        near = (p for p in points if abs(p.at - x) < 1e-3 * member.length)
        pushed = any(p.movement in ("axial", "major-rotation", "minor-rotation") for p in near)
        if pushed and all(abs(at - x) > depth for at in bearings):
            plates.append(x)
    return plates
