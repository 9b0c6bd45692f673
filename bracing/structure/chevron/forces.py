"""The brace forces of each case, and what they put on each gusset's interface."""

from typing import NamedTuple

import numpy as np

from bracing.aisc import seismic
from bracing.model.chevron import CASES, SWAY_CASES
from bracing.structure.chevron.geometry import Connection, Lap, Plate


class Resultant(NamedTuple):
    """On the beam at the middle of the interface: to the right, up, and counterclockwise."""

    H: float
    V: float
    M: float


class Case:
    """`force` has each brace's, by its key, with tension positive."""

    def __init__(self, joint: Connection, name: str) -> None:
        self.joint = joint
        self.name = name
        self.model = joint.model
        self.force = {
            lap.key: self._derived(lap) if lap.entry.force is None else lap.entry.force
            for lap in joint.laps
        }

    def resultant(self, plate: Plate) -> Resultant:
        H, V = np.sum([self.force[lap.key] * lap.axis for lap in plate.laps], axis=0).tolist()
        noise = 1e-12 * max(abs(self.force[lap.key]) for lap in plate.laps)
        H, V = (value if abs(value) > noise else 0.0 for value in (H, V))
        return Resultant(H, V, H * plate.face - V * plate.entry.offset)

    def pressing(self, plate: Plate, level: float) -> float:
        """Σ force toward the beam times its connection's distance from `level`, of the braces that
        may sway. Where this is positive, they tip the gusset over about that level."""
        return sum(
            -self.force[lap.key] * abs(lap.axis[1] * (lap.lines[..., 1].mean() - level))
            for lap in plate.laps
            if lap.entry.restraint != "held"
        )

    @property
    def seismic(self) -> bool:
        """Whether the forces are the braces' expected strengths, by AISC 341."""
        return any(lap.entry.force is None for lap in self.joint.laps)

    @property
    def horizontal(self) -> float:
        return sum(self.resultant(plate).H for plate in self.joint.plates)

    def _derived(self, lap: Lap) -> float:
        case, way = SWAY_CASES[self.name]
        pulled = (lap.axis.prod() > 0) == (way == "right")
        tension, compression = self._strengths(lap)
        if case == CASES[0]:  # until the first of the gusset's braces buckles
            tension = compression = min(self._strengths(other)[1] for other in lap.plate.laps)
        elif case == CASES[2]:
            compression *= seismic.POST_BUCKLING
        level = seismic.ALPHA_ASD if self.joint.basis.allowable else 1.0
        return (tension if pulled else -compression) / level

    def _strengths(self, lap: Lap) -> tuple[float, float]:
        b = lap.entry
        assert b.area and b.radius_of_gyration and b.length and b.Fy and b.Ry
        slenderness = b.length / b.radius_of_gyration
        return seismic.expected_strengths(
            b.area, slenderness, b.Ry * b.Fy, self.joint.line.geometry.E
        )
