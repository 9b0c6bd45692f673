"""What the Specification needs to know of an I-section."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from fem.arrays import Flags, Floats


@dataclass(frozen=True)
class ISection:
    """A section seen from its compression flange (c); the other flange is t.

    `h` is the web depth clear of fillets. `yc` runs from the centroid to the compression face.
    `Zx` is the plastic moment over Fy, which allows for a weaker web. `hp` is twice the web depth
    in compression at that moment. `flat_h`, `flat_b` and `wall` are 0 except in a rectangular HSS.
    """

    bfc: Floats
    tfc: Floats
    bft: Floats
    tft: Floats
    h: Floats
    tw: Floats
    d: Floats
    ho: Floats
    yc: Floats
    hp: Floats
    A: Floats
    Ix: Floats
    Iy: Floats
    J: Floats
    Sxc: Floats
    Sxt: Floats
    Zx: Floats
    Zy: Floats
    ry: Floats
    rts: Floats
    rolled: Flags
    flat_h: Floats
    flat_b: Floats
    wall: Floats
    E: Floats
    Fy: Floats
    Fyw: Floats

    @property
    def hc(self) -> Floats:
        """Twice the web depth in elastic compression."""
        fillets = np.where(self.rolled, self.d - self.tfc - self.tft - self.h, 0.0)
        depth = np.clip(2 * (self.yc - self.tfc) - fillets, 1e-6 * self.h, 2 * self.h)
        return np.where(self.rolled & self.symmetric, self.h, depth)

    @property
    def Iyc(self) -> Floats:
        """The compression flange's share of Iy."""
        compressed = self.tfc * self.bfc**3
        stretched = self.tft * self.bft**3
        welded = np.minimum(compressed / 12, self.Iy * compressed / (compressed + stretched))
        return np.where(self.rolled & self.symmetric, self.Iy / 2, welded)

    @property
    def symmetric(self) -> Flags:
        return (abs(self.bfc / self.bft - 1) < 1e-6) & (abs(self.tfc / self.tft - 1) < 1e-6)

    @property
    def kc(self) -> Floats:
        """Table B4.1, note a."""
        return np.clip(4 / np.sqrt(self.h / self.tw), 0.35, 0.76)

    def flipped(self) -> Self:
        """The section with its other flange in compression."""
        return replace(
            self,
            bfc=self.bft,
            tfc=self.tft,
            bft=self.bfc,
            tft=self.tfc,
            yc=self.d - self.yc,
            hp=2 * self.h - self.hp,
            Sxc=self.Sxt,
            Sxt=self.Sxc,
        )

    def at(self, index: Any) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[index] for f in fields(self)})


def plastic_properties(
    top: tuple[Floats, Floats], bottom: tuple[Floats, Floats], h: Floats, web: Floats
) -> tuple[Floats, Floats]:
    """Zx, and hp with the top in compression. `web` is the thickness times Fyw/Fy."""
    widths = np.array([top[0], web, bottom[0]])
    depths = np.array([top[1], h, bottom[1]])
    ends = np.cumsum(depths, axis=0)
    areas = np.cumsum(widths * depths, axis=0)
    compressed = np.clip((areas[-1] / 2 - areas) / widths + depths, 0, depths)
    axis = compressed.sum(axis=0)
    far = ends - axis
    near = ends - depths - axis
    return (widths * (far * abs(far) - near * abs(near)) / 2).sum(axis=0), 2 * compressed[1]
