"""What `cyclic` returns."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bracing.results.records import Series, finite
from bracing.results.result import Result


class SwayPoint(NamedTuple):
    sway: float
    shear: float


class Loop(NamedTuple):
    """One base at each point of the history. Moment and rotation are clockwise, as sway along X.

    `M0` is under the loads alone, and `axial` is positive in compression.
    """

    node: str
    M0: float
    M1: float
    opens: bool
    recenters: bool
    rotation: Series
    moment: Series
    axial: Series
    uplift: Series


@dataclass(frozen=True, kw_only=True)
class CyclicResult(Result):
    """`residual_sway` is infinite if the frame falls. `recenters` is None if that is not known."""

    history: tuple[SwayPoint, ...] = field(default=(), repr=False)
    bases: tuple[Loop, ...] = field(default=(), repr=False)
    energy: float = math.nan
    residual_sway: float = math.inf
    recenters: bool | None = None

    @property
    def concern(self) -> tuple[float, ...]:
        return not self.stable, self.recenters is False, abs(self.residual_sway)

    def to_dict(self) -> dict[str, Any]:
        own = {key: getattr(self, key) for key in ("energy", "residual_sway", "recenters")}
        own |= {key: [row._asdict() for row in getattr(self, key)] for key in ("history", "bases")}
        return super().to_dict() | finite(own)
