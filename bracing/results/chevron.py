"""What the chevron methods return. All numbers are in the model's units."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, asdict, dataclass, field
from typing import Any

from bracing.model.chevron import Chevron
from bracing.results.records import Series, finite
from bracing.results.result import Result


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

    model: Chevron = field(repr=False)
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


def chevron_results(results: Iterable[Result]) -> list[ChevronResult]:
    return [result for result in results if isinstance(result, ChevronResult)]
