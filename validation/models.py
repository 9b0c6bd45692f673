"""Short ways to write the benchmark models."""

from typing import Any

import bracing
from bracing.analysis.analyses import Analyses
from bracing.structure import structure_of

Table = dict[str, Any]
EUROPEAN_STEEL = {"E": 210_000, "G": 210_000 / 2.6}


def forks(length: float) -> list[Table]:
    return [{"at": 0, "type": "pinned"}, {"at": length, "type": "roller"}]


def span(length: float, section: Any, load: Table | list[Table], **keys: Any) -> bracing.Model:
    """A prismatic member on forks in kip and inch, unless `keys` says otherwise."""
    usual = {
        "units": "kip-in",
        "steel": {"Fy": 50},
        "member": {"length": length, "section": section},
        "support": forks(length),
        "load": load,
    }
    return bracing.Model(**(usual | keys))


def thrust(force: float = 1.0) -> Table:
    return {"type": "axial", "compression": force}


def uniform_moment(moment: float = 1.0) -> Table:
    return {"type": "end-moments", "left": moment, "right": moment}


def ratio(model: bracing.Model, method: str = "elastic") -> float:
    return bracing.check(model, [method])[0].load_ratio


def analyses(model: bracing.Model | bracing.Frame) -> Analyses:
    """For the few checks that reach below the public interface."""
    return Analyses(structure_of(model))
