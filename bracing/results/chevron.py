"""What the chevron methods return. All numbers are in the model's units."""

from dataclasses import KW_ONLY, asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from bracing.model.chevron import Chevron
from bracing.results.result import Check, Result, Results, Series, finite

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Interface:
    """One gusset's forces on the beam, at the middle of the interface, and its fillet welds.

    `horizontal` is to the right, `vertical` up, and `moment` counterclockwise. Along `x`, for each
    unit of length: `normal` pulls the gusset from the beam, and `demand` and `strength` are those
    of both welds. `stress_ratios` are the shells' peak over average normal force in each half.
    """

    side: str
    horizontal: float
    vertical: float
    moment: float
    weld: float | None
    required_weld: float
    developing_weld: float
    x: Series = field(repr=False)
    normal: Series = field(repr=False)
    shear: Series = field(repr=False)
    demand: Series = field(repr=False)
    strength: Series = field(repr=False)
    _: KW_ONLY
    stress_ratios: tuple[float | None, ...] = ()
    averaging_length: float | None = None


@dataclass(frozen=True, kw_only=True)
class ChevronResult(Result):
    """The forces are those at `reported_at` times the given ones: 1, unless the shells fail first.

    `gusset_share` is the gussets' part of the shear on a vertical cut where the beam's is largest.
    `imbalance` is the largest difference of the shells' cuts from statics, as a share.
    """

    model: Chevron = field(repr=False)  # type: ignore[assignment]
    max_shear: float
    max_moment: float
    brace_forces: Series
    interfaces: tuple[Interface, ...] = field(repr=False)
    reported_at: float = 1.0
    gusset_share: float | None = None
    imbalance: float | None = None
    gusset_length_for_shear: float | None = None
    doubler_for_shear: float | None = None

    def to_dict(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in ChevronResult.__annotations__}
        del own["model"]
        own["interfaces"] = [asdict(interface) for interface in self.interfaces]
        return super().to_dict() | finite(own)

    def alone(self) -> "ChevronResults":
        return ChevronResults(self.model, (self,))


@dataclass(frozen=True)
class ChevronResults(Results):
    model: Chevron = field(repr=False)  # type: ignore[assignment]

    @property
    def own(self) -> list[ChevronResult]:
        return [result for result in self if isinstance(result, ChevronResult)]

    @property
    def differences(self) -> str:
        from bracing.report.chevron.differences import differences

        return differences(self)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the connection, the beam's diagrams and the welds, for the governing case."""
        from bracing.report.chevron.diagrams import overview

        return overview(
            [r for r in self.own if r.combination == self.governing.combination], figure
        )


def limit_state(
    name: str, clause: str, at: float, demand: float, capacity: float, unit: str, note: str = ""
) -> Check:
    ok = bool(abs(demand) <= capacity * (1 + 1e-9))
    return Check(name, clause, float(at), float(abs(demand)), float(capacity), unit, ok, note)
