"""What the elevation and the 3D view both draw."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from bracing.model.schema import Document, Model
from bracing.structure.from_member import from_member
from bracing.structure.structure import Structure
from fem.arrays import Floats, Values
from meshing.attachments import LineLoad, Load, Movement, PointLoad
from meshing.member import Height

BRACE = "#0b8f6a"
TWIST = "#8a4fc7"
SUPPORT = "#39424c"
LOAD = "#c2571a"


class Drawing:
    def __init__(self, structure: Structure, combination: str) -> None:
        self.structure = structure
        breaks = structure.line.geometry.breaks
        self.x = breaks[:-1, None] + np.diff(breaks)[:, None] * np.linspace(0, 1, 9)
        self.cuts = structure.line.geometry.cuts(self.x)
        self.depth = float(self.cuts.plates.d.max())
        self.supports: dict[float, set[Movement]] = defaultdict(set)
        for support in structure.restraints:
            self.supports[support.at].add(support.movement)
        factors = structure.factors(combination)
        # An axial load on a tapered member has a small vertical part, which is not drawn.
        parts = [
            part
            for load in structure.line.loads
            for part in load.parts(factors[load.entry])
            if not load.thrust or part.movement == "axial"
        ]
        self.loads = _merged(parts)
        lines = [load for load in self.loads if isinstance(load, LineLoad)]
        self.heaviest = max((abs(value) for load in lines for value in load.values), default=1.0)

    def level(self, x: Values, height: Height) -> Floats:
        return np.asarray(np.interp(x, self.x.ravel(), self.cuts.level(height).ravel()))

    def samples(self, load: LineLoad) -> tuple[Floats, Floats]:
        """Places for a line load's arrows, and its value at each."""
        count = 2 + round(29 * (load.end - load.start) / self.structure.line.geometry.length)
        return np.linspace(load.start, load.end, count), np.linspace(*load.values, count)


def _merged(loads: list[Load]) -> list[Load]:
    """Loads on one spot as one arrow. Self-weight is not drawn."""
    totals: dict[Load, Floats] = defaultdict(lambda: np.zeros(2))
    for load in loads:
        if isinstance(load, PointLoad):
            totals[replace(load, value=0.0)] += load.value
        elif not load.by_area:
            totals[replace(load, values=(0.0, 0.0))] += load.values
    return [
        replace(load, value=a) if isinstance(load, PointLoad) else replace(load, values=(a, b))
        for load, (a, b) in totals.items()
        if a or b
    ]


def member_structure(model: Document) -> Structure:
    assert isinstance(model, Model)
    return from_member(model)
