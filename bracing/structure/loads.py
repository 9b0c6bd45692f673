"""Loads on a line, in its own axes, and loads on joints, in global axes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from bracing.model.units import Dimension, UnitSystem
from fem.arrays import Floats
from meshing.attachments import ROTATIONS, TRANSLATIONS, LineLoad, Load, PointLoad
from meshing.member import Height

STEEL_WEIGHT = 0.490 / 12**3  # kip/in³
_NONE = (0.0, 0.0, 0.0)

Vector: TypeAlias = Sequence[float]


class MemberLoad(NamedTuple):
    """Part of the file's load entry number `entry`, acting at `height`.

    A point load has no length, and may have a `couple`. A line load varies from `force` to
    `end_force`, per unit of area with `by_area`. A `thrust` is one end of an axial load, which
    balances itself. A point load with a `bearing` presses or pulls on a flange over that length.
    """

    entry: int
    start: float
    end: float
    height: Height
    force: Vector = _NONE
    end_force: Vector = _NONE
    couple: Vector = _NONE
    by_area: bool = False
    thrust: bool = False
    bearing: float | None = None

    def parts(self, factor: float) -> Iterator[Load]:
        """Its components that are not zero, times `factor`."""
        if not factor:
            return
        if self.start == self.end:
            values = (*self.force, *self.couple)
            for movement, value in zip(TRANSLATIONS + ROTATIONS, values, strict=True):
                if value:
                    yield PointLoad(movement, self.start, self.height, factor * value, self.bearing)
            return
        for movement, first, last in zip(TRANSLATIONS, self.force, self.end_force, strict=True):
            if first or last:
                ends = (factor * first, factor * last)
                yield LineLoad(self.start, self.end, self.height, ends, self.by_area, movement)


class JointLoad(NamedTuple):
    """Three forces and three moments."""

    entry: int
    joint: int
    values: Floats


def unit_weight(units: UnitSystem) -> float:
    return units.from_kip_inch(STEEL_WEIGHT, Dimension(1, -3))
