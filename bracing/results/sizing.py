"""What `size` returns."""

import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from bracing.results import presenting
from bracing.results.records import Series, finite
from bracing.results.result import FORMAT, Results

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Sizing:
    """`stiffness` is nominal, and None when no stiffness is enough.

    `load_ratio` and `results` are at that stiffness, or else with the entry rigid.
    `full_bracing` is the largest stiffness that Appendix 6 requires of the entry.
    """

    brace: str
    type: str
    method: str
    stiffness: float | None
    load_ratio: float
    rigid_load_ratio: float
    all_rigid_load_ratio: float
    full_bracing: float | None
    stiffnesses: Series = field(repr=False)
    load_ratios: Series = field(repr=False)
    results: Results = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        figures = {name: value for name, value in vars(self).items() if name != "results"}
        results = self.results
        return finite(
            {
                "format": FORMAT,
                "units": results.model.units,
                **figures,
                "verdict": results.verdict,
                "adequate": results.adequate,
                "governs": results.governing.governs,
                "warnings": results.governing.warnings,
            }
        )

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), allow_nan=False)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw strength against stiffness with Matplotlib."""
        return presenting.knuckle(self, figure)
