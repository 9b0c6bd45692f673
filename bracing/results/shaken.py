"""What `response-history` returns."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bracing.results.cyclic import Loop
from bracing.results.records import Series, finite
from bracing.results.result import Result


class Instant(NamedTuple):
    """The sway is from the position at rest, and the shear is the sum of the forces of inertia."""

    time: float
    sway: float
    shear: float


class History(tuple[Instant, ...]):
    """Rows, as the history of `cyclic` is; each column is an attribute too."""

    __slots__ = ()

    @property
    def time(self) -> Series:
        return tuple(row.time for row in self)

    @property
    def sway(self) -> Series:
        return tuple(row.sway for row in self)

    @property
    def shear(self) -> Series:
        return tuple(row.shear for row in self)


class EnergyBalance(NamedTuple):
    """Along the history. The input should equal the sum of the others."""

    input: Series = ()
    kinetic: Series = ()
    damping: Series = ()
    friction: Series = ()
    stored: Series = ()


@dataclass(frozen=True, kw_only=True)
class ShakenResult(Result):
    """The sways are those of `node`, and are infinite if the frame falls.

    `energy` is the work of friction, and `energy_error` the most that the balance is ever out,
    over the largest input.
    """

    node: str = ""
    period: float = math.nan
    peak_sway: float = math.inf
    residual_sway: float = math.inf
    recenters: bool | None = None
    energy: float = math.nan
    energy_error: float = math.nan
    energy_balance: EnergyBalance = field(default=EnergyBalance(), repr=False)
    history: History = field(default=History(), repr=False)
    bases: tuple[Loop, ...] = field(default=(), repr=False)

    @property
    def concern(self) -> tuple[float, ...]:
        return not self.stable, self.recenters is False, self.peak_sway

    def to_dict(self) -> dict[str, Any]:
        keys = ("node", "period", "peak_sway", "residual_sway", "recenters", "energy")
        own = {key: getattr(self, key) for key in (*keys, "energy_error")}
        own |= {key: [row._asdict() for row in getattr(self, key)] for key in ("history", "bases")}
        return super().to_dict() | finite(own | {"energy_balance": self.energy_balance._asdict()})
