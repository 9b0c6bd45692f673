"""Rolled and welded I-sections."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from bracing.aisc.section import ISection, plastic_properties
from bracing.model.shapes import Shape
from bracing.sections.base import CrossSection
from meshing.member import Cuts, Outline, Profile


@dataclass(frozen=True)
class Welded(CrossSection):
    outline: Outline
    J: float | None = None
    web_yield_stress: float | None = None
    flange_yield_stresses: tuple[float | None, float | None] = (None, None)

    has_plates: ClassVar[bool] = True
    residual_pattern: ClassVar[str] = "prawel"

    @property
    def profile(self) -> Profile:
        return Profile(self.outline, () if self.J is None else (("J", self.J),))

    @property
    def excess_torsion(self) -> float:
        return self.profile.corrections.get("J", 1.0)

    def design(self, cuts: Cuts, E: float, Fy: float, Fyw: float) -> ISection:
        return _from_plates(cuts, E, Fy, Fyw)

    def flipped(self) -> Self:
        p = self.outline
        outline = Outline(p.bf_bottom, p.tf_bottom, p.bf_top, p.tf_top, *p[4:])
        top, bottom = self.flange_yield_stresses
        return replace(self, outline=outline, flange_yield_stresses=(bottom, top))

    @property
    def symmetric(self) -> bool:
        return self.outline == self.flipped().outline


@dataclass(frozen=True)
class Rolled(CrossSection):
    shape: Shape

    has_plates: ClassVar[bool] = True
    residual_pattern: ClassVar[str] = "lehigh"

    @cached_property
    def profile(self) -> Profile:
        s = self.shape
        outline = Outline(s.bf, s.tf, s.bf, s.tf, s.d - 2 * s.tf, s.tw)
        names = ("A", "Ix", "Iy", "J", "Cw")
        return Profile(outline, tuple((name, getattr(s, name)) for name in names))

    def design(self, cuts: Cuts, E: float, Fy: float, Fyw: float) -> ISection:
        """With what the Manual's table gives, so that a hand check finds the same numbers."""
        s = self.shape
        h = s.d - 2 * s.k
        listed = {name: getattr(s, name) for name in ("ho", "Zx", "Zy", "ry", "rts")}
        listed |= {"h": h, "hp": h, "Sxc": s.Sx, "Sxt": s.Sx, "rolled": True}
        shape = cuts.section.A.shape
        arrays = {name: np.full(shape, value) for name, value in listed.items()}
        return replace(_from_plates(cuts, E, Fy, Fyw), **arrays)


def _from_plates(cuts: Cuts, E: float, Fy: float, Fyw: float) -> ISection:
    p = cuts.plates
    s = cuts.section
    top = (p.bf_top, p.tf_top)
    bottom = (p.bf_bottom, p.tf_bottom)
    Zx, hp = plastic_properties(top, bottom, p.h, p.tw * min(Fyw / Fy, 1.0))
    yc = cuts.level("top-face") - s.centroid
    return ISection(
        *top,
        *bottom,
        h=p.h,
        tw=p.tw,
        d=p.d,
        ho=p.ho,
        yc=yc,
        hp=hp,
        A=s.A,
        Ix=s.Ix,
        Iy=s.Iy,
        J=s.J,
        Sxc=s.Ix / yc,
        Sxt=s.Ix / (p.d - yc),
        Zx=Zx,
        Zy=(p.tf_top * p.bf_top**2 + p.tf_bottom * p.bf_bottom**2 + p.h * p.tw**2) / 4,
        ry=np.sqrt(s.Iy / s.A),
        rts=np.sqrt(np.sqrt(s.Iy * s.Cw) * yc / s.Ix),
        rolled=np.zeros(s.A.shape, bool),
        **dict.fromkeys(("flat_h", "flat_b", "wall"), np.zeros(s.A.shape)),
        E=np.full(s.A.shape, E),
        Fy=np.full(s.A.shape, Fy),
        Fyw=np.full(s.A.shape, Fyw),
    )
