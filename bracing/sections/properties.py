"""Sections known only by their stiffness."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from bracing.aisc.section import ISection
from bracing.model.members import PropertySection
from bracing.sections.base import CrossSection, bare_profile, of_area_alone
from meshing.member import Cuts, Profile


@dataclass(frozen=True)
class ByProperties(CrossSection):
    """`drawn` is the depth to draw it at."""

    A: float
    Ix: float
    Iy: float
    J: float
    Cw: float
    ho: float
    drawn: float

    has_strength: ClassVar[bool] = False

    @cached_property
    def profile(self) -> Profile:
        return bare_profile(self.ho, A=self.A, Ix=self.Ix, Iy=self.Iy, J=self.J, Cw=self.Cw)

    @property
    def outer_size(self) -> tuple[float, float]:
        return self.drawn, self.drawn

    def design(self, cuts: Cuts, E: float, Fy: float, Fyw: float) -> ISection:
        """Right in tension alone, so only a tie is checked by it."""
        return of_area_alone(cuts.section, E, Fy)


def by_properties(entry: PropertySection, length: float) -> ByProperties:
    """What the file leaves out plays no part: the member is planar, pin-ended or a tie."""
    Ix = entry.Ix or entry.A**2 / 12
    return ByProperties(
        A=entry.A,
        Ix=Ix,
        Iy=entry.Iy or Ix,
        J=Ix if entry.J is None else entry.J,
        Cw=entry.Cw or 0.0,
        ho=entry.ho or 2 * math.sqrt(Ix / entry.A),
        drawn=length / 80,
    )


def stiff_link(length: float) -> ByProperties:
    """A leaning column that hardly shortens."""
    inertia = length**4 / 1e4
    return ByProperties(length**2 / 100, inertia, inertia, inertia, 0.0, length / 20, length / 80)
