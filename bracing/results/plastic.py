"""What `plastic` returns."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bracing.results.records import Series, finite
from bracing.results.result import Result


class Hinge(NamedTuple):
    """`rotation` is sagging, and a share of the largest; it is 0 where a member only squashes."""

    member: str
    at: float
    rotation: float
    moment: float
    axial: float


class Need(NamedTuple):
    """A member's demands by the book, and what would carry them. Lengths are NaN if unlimited."""

    name: str
    role: str
    moment: float
    moment_capacity: float
    q: float
    least_Z: float
    least_area: float
    lightest: str
    longest_unbraced: float


class JointNeed(NamedTuple):
    """`stiffener_area` is that of a pair, and `doubler` a thickness."""

    node: str
    stiffener_area: float
    tension_stiffeners: bool
    doubler: float


class BentStory(NamedTuple):
    """`shear` includes 0.004 of `load`; `rotation` and its three parts are under that shear."""

    bottom: float
    top: float
    load: float
    wind_shear: float
    shear: float
    rotation: float
    chord: float
    girder: float
    brace: float
    first_order_rotation: float
    second_order_rotation: float


class ColumnCurve(NamedTuple):
    member: str
    rotation: Series
    moment: Series


@dataclass(frozen=True, kw_only=True)
class PlasticResult(Result):
    hinges: tuple[Hinge, ...] = field(default=(), repr=False)
    needs: tuple[Need, ...] = field(default=(), repr=False)
    joints: tuple[JointNeed, ...] = field(default=(), repr=False)
    bent: tuple[BentStory, ...] = field(default=(), repr=False)
    column_curves: tuple[ColumnCurve, ...] = field(default=(), repr=False)
    sway_buckling: float = field(default=float("nan"), repr=False)

    def to_dict(self) -> dict[str, Any]:
        lists = ("hinges", "needs", "joints", "bent", "column_curves")
        own = {key: [row._asdict() for row in getattr(self, key)] for key in lists}
        return super().to_dict() | finite(own | {"sway_buckling": self.sway_buckling})
