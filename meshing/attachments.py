"""What holds a member and what loads it, in the member's own terms."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from meshing.member import Height

Movement: TypeAlias = Literal[
    "axial", "vertical", "lateral", "twist", "major-rotation", "minor-rotation", "warping"
]
MOVEMENTS: tuple[Movement, ...] = get_args(Movement)
TRANSLATIONS: tuple[Movement, ...] = ("axial", "vertical", "lateral")  # along x, y and z
ROTATIONS: tuple[Movement, ...] = ("twist", "minor-rotation", "major-rotation")  # about them
OUT_OF_PLANE: tuple[Movement, ...] = ("lateral", "twist", "minor-rotation", "warping")


@dataclass(frozen=True)
class Restraint:
    """A spring to ground at one position. An infinite stiffness is rigid, here and below.

    A skew restraint has a `direction` in the member's axes, and `movement` is the nearest axis.
    With a `bearing` it holds only the flange at its height, over that length. One that stands for
    a column loses `softening` of its stiffness for each unit of the column's load.
    """

    movement: Movement
    at: float
    height: Height
    stiffness: float
    direction: tuple[float, ...] | None = None
    bearing: float | None = None
    softening: float = 0.0


@dataclass(frozen=True)
class Panel:
    """A spring on the difference in lateral movement between two positions."""

    start: float
    end: float
    height: Height
    stiffness: float


@dataclass(frozen=True)
class Foundation:
    """A continuous spring on lateral movement, on its slope (shear), or on twist.

    `flexibility` is in series with it, and is given at `start` and at `end`. One that is `nodal`
    acts at a beam's nodes alone, where it follows the section through any rotation.
    """

    resists: Literal["lateral", "shear", "twist"]
    start: float
    end: float
    height: Height
    stiffness: float
    flexibility: tuple[float, float] = (0.0, 0.0)
    nodal: bool = False


Holder: TypeAlias = Restraint | Panel | Foundation


@dataclass(frozen=True)
class PointLoad:
    """A force or moment along the positive sense of a movement.

    With a `bearing` it is on the flange at its height, over that length. Others enter the web.
    """

    movement: Movement
    at: float
    height: Height
    value: float
    bearing: float | None = None


@dataclass(frozen=True)
class LineLoad:
    """A force per length that varies linearly; per unit of area with `by_area`."""

    start: float
    end: float
    height: Height
    values: tuple[float, float]
    by_area: bool = False
    movement: Movement = "vertical"


Load: TypeAlias = PointLoad | LineLoad


def positions(item: Holder | Load) -> tuple[float, ...]:
    """Where the item needs nodes."""
    return (item.at,) if isinstance(item, Restraint | PointLoad) else (item.start, item.end)


def bearing_ends(at: float, bearing: float, length: float) -> tuple[float, float]:
    """Centered on its position, unless it must move to lie on a member of this `length`."""
    start = max(min(at - bearing / 2, length - bearing), 0.0)
    return start, min(start + bearing, length)


def centered(load: PointLoad, length: float) -> float:
    """As much of its bearing as has room on both sides, so that the load stays where it is."""
    return max(min(load.bearing or 0.0, 2 * load.at, 2 * (length - load.at)), 0.0)
