"""Rods, pipes and rectangular HSS, which do not warp."""

from dataclasses import dataclass
from functools import cached_property

from bracing.aisc import hollow
from bracing.aisc.section import ISection
from bracing.model.hollow import HollowSection, Properties
from bracing.sections.base import ClosedStrengths, CrossSection, bare_profile, compact_equivalent
from meshing.member import Cuts, Profile

_THINNEST_PIPE = 0.45  # D/t over E/Fy, Sections E7.2 and F8


@dataclass(frozen=True)
class Closed(CrossSection):
    sizes: HollowSection
    properties: Properties

    @cached_property
    def profile(self) -> Profile:
        p = self.properties
        return bare_profile(p.depth, A=p.A, Ix=p.Ix, Iy=p.Iy, J=p.J, Cw=0.0)

    @property
    def buckles_in_bending(self) -> bool:  # type: ignore[override]
        p = self.properties
        return p.Ix > p.Iy

    @property
    def often_mild_steel(self) -> bool:  # type: ignore[override]
        return not self.sizes.tube

    @property
    def catalog(self) -> str:  # type: ignore[override]
        return "pipe" if self.sizes.pipe else ""

    @property
    def outer_size(self) -> tuple[float, float]:
        p = self.properties
        return p.depth, p.width

    def design(self, cuts: Cuts, E: float, Fy: float, Fyw: float) -> ISection:
        nominal = self._nominal(E, Fy)
        strengths = {"A": nominal.A, "Zx": nominal.Mx / Fy, "Zy": nominal.My / Fy, "Fy": Fy}
        if self.sizes.tube:
            strengths |= hollow.flats(self.sizes.tube)._asdict()
        return compact_equivalent(cuts.section, E, self.outer_size, dict(strengths))

    def closed_strengths(self, E: float, Fy: float) -> ClosedStrengths:
        nominal = self._nominal(E, Fy)
        diameter, wall = self.sizes.pipe or (0.0, 1.0)
        slenderness = diameter / wall / (_THINNEST_PIPE * E / Fy)
        return ClosedStrengths(nominal.Vy, nominal.Vz, nominal.T, slenderness)

    def _nominal(self, E: float, Fy: float) -> hollow.Strengths:
        s = self.sizes
        return hollow.strengths(s.rod, s.pipe, s.tube, self.properties, E, Fy)
