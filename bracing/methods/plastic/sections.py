"""Each member in the terms of the 1968 rules, and the listed shapes that could replace it."""

from functools import cache

import numpy as np

from bracing.aisc.aisi_1968 import REACH, Steel
from bracing.analysis.frames.mesh import FrameMesh
from bracing.model.hollow import listed_pipes
from bracing.model.shapes import Shape, catalog
from bracing.model.units import LENGTH, SYSTEMS
from fem.frame.collapse import Yield, sampled


class Sections:
    """`steel` is at each member's least section. The rules cover only `plain` members in bending:
    prismatic, doubly symmetric I-sections of one steel, about their strong axis."""

    def __init__(self, frame: FrameMesh) -> None:
        s = frame.cells.strength.section
        beams = frame.beams
        turned = abs(frame.elements.axes[:, 1, 2]) > 0.5
        self.checked = frame.elements.of_lines(lambda line: line.rated)
        Z = np.where(turned[beams.owner, None], s.Zy, s.Zx)
        web = s.h * s.tw * (1 - s.Fyw / s.Fy)
        # The straight line between Mp and Py lies inside any section's yield surface.
        reach = np.where(s.symmetric, REACH, 1.0)
        Mp = sampled(s.Fy * Z)
        Py = sampled(s.Fy * (s.A - web))
        self.limits = Yield(Mp, Py, sampled(reach), self.checked)
        gross = frame.cells.section
        radii = (np.sqrt(gross.Ix / gross.A), np.sqrt(gross.Iy / gross.A))
        values = (s.A - web, Z, *radii, s.d, s.bfc, s.tfc, s.tw, (s.d - s.h) / 2, s.Fy, s.E)
        least = np.array([-beams.largest(-v) for v in values])
        self.steel = [Steel._make(own) for own in least.T.tolist()]
        self.plated = frame.elements.of_lines(lambda line: line.plated)
        stepped = frame.elements.of_lines(lambda line: not line.prismatic)
        uneven = beams.largest(~s.symmetric | (web != 0)) > 0
        self.plain = self.plated & ~turned & ~stepped & ~uneven


@cache
def listed(units: str, pipes: bool) -> tuple[list[str], Steel]:
    """The W shapes or the pipes, lightest first, without their steel."""
    system = SYSTEMS[units]
    rows = {}
    if pipes:
        inch = system.from_kip_inch(1, LENGTH)
        for name, p in listed_pipes().items():
            r = inch * (p.Ix / p.A) ** 0.5
            rows[name] = (inch**2 * p.A, inch**3 * p.Zx, r, r, *[inch * p.depth] * 5)
    else:
        for shape in catalog():
            if shape.name.startswith("W"):
                rows[shape.name if "in" in units or "ft" in units else shape.metric] = _row(
                    shape.converted(system)
                )
    names = sorted(rows, key=lambda name: (rows[name][0], -rows[name][1]))
    return names, Steel._make([*np.array([rows[name] for name in names]).T, 0.0, 0.0])


def _row(s: Shape) -> tuple[float, ...]:
    return s.A, s.Zx, (s.Ix / s.A) ** 0.5, (s.Iy / s.A) ** 0.5, s.d, s.bf, s.tf, s.tw, s.k
