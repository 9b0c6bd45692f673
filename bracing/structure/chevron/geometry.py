"""Where the gussets and the braces' connections lie. X runs from the left support; Y is up."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bracing.model.chevron import Chevron, Diagonal, Gusset
from bracing.model.schema import Model
from bracing.model.units import STRESS, SYSTEMS
from bracing.structure.from_member import from_member
from bracing.structure.structure import DEFAULT_COMBINATION
from fem.arrays import Floats

_SPREAD = math.tan(math.radians(30))
_K = {"held": 0.65, "guided": 1.2, "free": 2.1}  # Commentary Table C-A-7.1


@dataclass(frozen=True)
class Plate:
    """A gusset in place. `face` is the flange's face from the work point, so negative below."""

    key: str
    entry: Gusset
    work_point: float
    face: float
    Fy: float
    FEXX: float

    @property
    def name(self) -> str:
        return f"{self.entry.side} gusset"

    @property
    def sense(self) -> float:
        return math.copysign(1.0, self.face)

    @property
    def middle(self) -> float:
        return self.work_point + self.entry.offset

    @property
    def ends(self) -> tuple[float, float]:
        return self.middle - self.entry.length / 2, self.middle + self.entry.length / 2

    @cached_property
    def laps(self) -> list["Lap"]:
        braces = enumerate(self.entry.brace, 1)
        return [Lap(f"{self.key}.brace.{number}", brace, self) for number, brace in braces]

    def crossing(self, point: Floats, direction: Floats) -> tuple[float, float]:
        """How far along a line it enters and leaves the plate; it misses if they are reversed."""
        bounds = np.array([self.ends, (self.face, self.face + self.sense * self.entry.height)])
        slope = np.where(abs(direction) < 1e-12, 1e-12, direction)
        reach = np.sort((bounds - point[:, None]) / slope[:, None], axis=1)
        return float(reach[:, 0].max()), float(reach[:, 1].min())


@dataclass(frozen=True)
class Lap:
    """A brace's two connection lines. Distances run along the brace from the work point."""

    key: str
    entry: Diagonal
    plate: Plate

    @property
    def name(self) -> str:
        return self.entry.name or f"brace at {self.entry.angle:g}°"

    @property
    def axis(self) -> Floats:
        angle = math.radians(self.entry.angle)
        return np.array([math.cos(angle), math.sin(angle)])

    @property
    def across(self) -> Floats:
        return self.axis[::-1] * [-1, 1]

    def point(self, along: float, aside: float = 0.0) -> Floats:
        return np.array([self.plate.work_point, 0.0]) + along * self.axis + aside * self.across

    @property
    def room(self) -> tuple[float, float]:
        """Between these distances both lines are on the plate."""
        half = self.entry.width / 2
        first, second = (self.plate.crossing(self.point(0, s), self.axis) for s in (-half, half))
        return max(first[0], second[0]), min(first[1], second[1])

    @property
    def start(self) -> float:
        """The brace's end. Unless a clearance is given, the connection runs to the plate's edge."""
        if self.entry.clearance is None:
            return self.room[1] - self.entry.connection_length
        corner = abs(self.across[1]) * self.entry.width / 2
        return (abs(self.plate.face) + self.entry.clearance + corner) / abs(self.axis[1])

    @property
    def lines(self) -> Floats:
        """(line; inner or outer end; XY)."""
        half = self.entry.width / 2
        ends = (self.start, self.start + self.entry.connection_length)
        return np.array([[self.point(along, side) for along in ends] for side in (-half, half)])

    @property
    def clearance(self) -> float:
        return float(abs(self.lines[..., 1]).min() - abs(self.plate.face))

    @property
    def whitmore_ends(self) -> tuple[float, float]:
        """To either side of the brace's end, as far as the 30° spread or the gusset reaches."""
        first, last = self.plate.crossing(self.point(self.start), self.across)
        return max(first, -self._spread), min(last, self._spread)

    @property
    def _spread(self) -> float:
        return self.entry.width / 2 + _SPREAD * self.entry.connection_length

    def whitmore(self) -> tuple[float, float]:
        """The width of the Whitmore section that is in the gusset, and that in the beam."""
        half = self._spread
        reach = self.whitmore_ends
        beyond = 0.0
        for end in reach:
            if abs(self.point(self.start, end)[1] - self.plate.face) < 1e-9 * half:
                beyond = min(half - abs(end), abs(self.plate.face / (self.across[1] or 1e-12)))
        return float(reach[1] - reach[0]), float(beyond)

    @property
    def column(self) -> tuple[float, float]:
        """K, and the length from the Whitmore section to the flange along the brace's axis."""
        length = self.start - abs(self.plate.face / self.axis[1])
        if self.entry.restraint == "free":  # a cantilever, up to the middle of its load
            length += self.entry.connection_length / 2
        return self.entry.K or _K[self.entry.restraint], length


class Connection:
    """The chevron in place. `structure` is its beam as a member on forks, which is one `line`."""

    def __init__(self, model: Chevron) -> None:
        self.model = model
        self.units = SYSTEMS[model.units]
        self.span = model.beam.span
        given = model.beam.work_point
        self.work_point = self.span / 2 if given is None else given
        self.structure = from_member(self.member())
        self.line = self.structure.line
        self.basis = self.structure.basis
        self.gravity_loads = self.line.factored_loads(self.structure.factors(DEFAULT_COMBINATION))
        self.cuts = cuts = self.line.geometry.cuts(np.zeros((1, 1)))
        self.centroid = cuts.section.centroid.item()
        self.depth = cuts.plates.d.item()
        self.plates = [
            Plate(
                f"gusset.{number}",
                gusset,
                self.work_point,
                cuts.level("top-face" if gusset.side == "top" else "bottom-face").item()
                - self.centroid,
                gusset.Fy or model.steel.Fy or model.beam.Fy or math.nan,
                gusset.FEXX or self.units.from_kip_inch(70, STRESS),
            )
            for number, gusset in enumerate(model.gusset, 1)
        ]
        self.laps = [lap for plate in self.plates for lap in plate.laps]
        ends = [x for plate in self.plates for x in plate.ends]
        self.doublers = [
            (
                min(ends) if doubler.from_ is None else doubler.from_,
                max(ends) if doubler.to is None else doubler.to,
                doubler.thickness,
            )
            for doubler in model.doubler
        ]

    def member(self, *loads: dict[str, object]) -> Model:
        """The beam alone, under its gravity loads and these."""
        model = self.model
        beam = self.model.beam
        return Model(
            title=model.title,
            units=model.units,
            steel=model.steel,
            member={"length": beam.span, "section": beam.section, "Fy": beam.Fy},
            support=[{"at": 0, "type": "pinned"}, {"at": beam.span, "type": "roller"}],
            brace=model.brace,
            stiffener=model.stiffener,
            load=[*model.load, *loads] or [{"type": "axial", "tension": 0}],
            design=model.design.model_dump(),
            analysis={"modes": 1},
            residual_stress=model.residual_stress,
        )

    def doubled(self, start: float, end: float) -> float:
        """The thickness of the doublers that cover all of this length."""
        slack = 1e-6 * self.span
        return sum(t for a, b, t in self.doublers if a <= start + slack and b >= end - slack)
