"""What every kind of cross section offers."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from bracing.aisc.section import ISection
from fem.arrays import Values
from fem.beam.sections import Section
from meshing.member import Cuts, Outline, Profile

_NO_BUCKLING = 1e9  # times the depth: a plate so thick that it neither buckles nor shears
_NO_YIELD = 1e6  # times E: the yield stress of a member that is not checked


class ClosedStrengths(NamedTuple):
    """Nominal, of a hollow section or a rod. The shears are along the depth and across it."""

    shear: float
    minor_shear: float
    torque: float
    wall_slenderness: float  # D/t over the limit of Sections E7 and F8; 0 if there is none


class CrossSection(ABC):
    """An immutable section. Equal ones compare equal, so that like members share their work."""

    has_plates: ClassVar[bool] = False  # an I-section, whose flanges and web are known
    has_strength: ClassVar[bool] = True
    buckles_in_bending = True  # laterally and torsionally, about its major axis
    often_mild_steel = False
    catalog = ""  # "pipe" if a lighter pipe could replace it
    web_yield_stress: float | None = None
    flange_yield_stresses: tuple[float | None, float | None] = (None, None)  # top and bottom
    fillet = 0.0  # a radius that the file gives
    residual_pattern: ClassVar[str] = ""

    @property
    @abstractmethod
    def profile(self) -> Profile:
        """Its outline and its stiffness."""

    @abstractmethod
    def design(self, cuts: Cuts, E: float, Fy: float, Fyw: float) -> ISection:
        """The Specification's view of it at these cuts, with the top flange in compression."""

    @property
    def symmetric(self) -> bool:
        """Whether it is the same upside down."""
        return self == self.flipped()

    def flipped(self) -> Self:
        """Upside down."""
        return self

    def closed_strengths(self, E: float, Fy: float) -> ClosedStrengths | None:
        """None for an open section."""
        return None

    @property
    def outer_size(self) -> tuple[float, float] | None:
        """The depth and width to draw, if its outline is not its shape."""
        return None

    @property
    def excess_torsion(self) -> float:
        """A J that the file gives, over that of the plates; 1 if it gives none."""
        return 1.0


def compact_equivalent(
    elastic: Section, E: float, size: tuple[float, float], strengths: dict[str, Values]
) -> ISection:
    """A compact I with this stiffness and depth and width, and with the given A, Zx, Zy and Fy."""
    depth, width = size
    Sx = np.minimum(2 * elastic.Ix / depth, strengths["Zx"])
    values: dict[str, Any] = {
        **dict.fromkeys(("flat_h", "flat_b", "wall"), 0.0),
        **strengths,
        **dict.fromkeys(("bfc", "bft"), width),
        **dict.fromkeys(("tfc", "tft", "tw"), _NO_BUCKLING * depth),
        **dict.fromkeys(("h", "hp", "d", "ho"), depth),
        **dict.fromkeys(("Sxc", "Sxt"), Sx),
        "yc": depth / 2,
        "E": E,
        "Fyw": strengths["Fy"],
        "Ix": elastic.Ix,
        "Iy": elastic.Iy,
        "J": elastic.J,
        "ry": np.sqrt(elastic.Iy / elastic.A),
        "rts": np.sqrt(elastic.Iy * depth / (2 * Sx)),
    }
    arrays: dict[str, Any] = {name: value + 0 * elastic.A for name, value in values.items()}
    return ISection(**arrays, rolled=np.ones(elastic.A.shape, bool))


def of_area_alone(elastic: Section, E: float, Fy: float | None) -> ISection:
    """A section known only by its stiffness. Without `Fy` it never yields."""
    depth = float(elastic.ho.max())
    modulus = float(np.sqrt(elastic.A * elastic.Ix).max())
    strengths: dict[str, Values] = {
        "A": elastic.A,
        "Zx": modulus,
        "Zy": modulus,
        "Fy": Fy or _NO_YIELD * E,
    }
    return compact_equivalent(elastic, E, (depth, depth), strengths)


def bare_profile(ho: float, **properties: float) -> Profile:
    """The plates only carry ho, and give pictures something to draw."""
    outline = Outline(ho / 2, ho / 30, ho / 2, ho / 30, ho - ho / 30, ho / 50)
    return Profile(outline, tuple(properties.items()))
