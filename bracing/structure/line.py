"""A straight, continuous length of steel, with all that is attached to it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from bracing.model.frame import Frame
from bracing.model.restraints import Brace
from bracing.model.schema import Model, moduli
from bracing.model.steel import yield_stress
from bracing.model.tables import ABSENT, refusal
from bracing.model.topology import UPRIGHT
from bracing.model.units import SYSTEMS
from bracing.sections import cross_section
from bracing.sections.base import CrossSection
from bracing.structure.loads import MemberLoad
from fem.arrays import Floats
from meshing.attachments import (
    ROTATIONS,
    TRANSLATIONS,
    Holder,
    Load,
    Movement,
    Restraint,
    positions,
)
from meshing.beam.steps import pieces
from meshing.member import MemberGeometry, Segment, StraightLine
from meshing.stations import resolution, stations

SHORTER = 0.999  # a given length below this share of another is a different one


class Place(NamedTuple):
    """A position on a member, from its start. `length` is the member's."""

    member: str
    at: float
    length: float

    def worded(self, unit: str) -> str:
        """The position, to about a thousandth of the length."""
        digits = 2 - math.floor(math.log10(self.length))
        return f"{round(self.at, max(digits, 0)) + 0.0:g} {unit}"


class Role(Enum):
    BEAM = auto()  # a beam or a column, however its ends are joined
    TIE = auto()
    LEANING = auto()


class Member(NamedTuple):
    """A member as the file names it. It lies on its line from `start` to `end`, in either order.

    `flipped` says that its top flange is the line's bottom one. The rest replace what the frame
    methods would find.
    """

    name: str
    line: int
    start: float
    end: float
    flipped: bool = False
    Lb: float | None = None
    Ly: float | None = None
    Lz: float | None = None
    Cb: float | None = None
    K: float | None = None

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def sense(self) -> float:
        return 1.0 if self.end > self.start else -1.0

    def on_line(self, at: float) -> float:
        return self.start + self.sense * at

    def on_member(self, x: float) -> float:
        return self.sense * (x - self.start) + 0.0

    def place(self, x: float) -> Place:
        """Of a position on the line."""
        return Place(self.name, self.on_member(x), self.length)


@dataclass(frozen=True)
class Part:
    """A length of one section, or a taper. `key` and `Fy_key` say where the file gives it.

    `entries` are `start` and `end` as the file has them. `Fy` is that of the weaker flange, and
    `member_Fy` that of any plate without its own.
    """

    length: float
    start: CrossSection
    end: CrossSection
    straight: StraightLine
    Fy: float | None
    key: str = field(compare=False)
    Fy_key: str = field(compare=False)
    entries: tuple[Any, Any] = field(compare=False)
    member_Fy: float | None

    @property
    def Fyw(self) -> float | None:
        webs = (self.start.web_yield_stress, self.end.web_yield_stress)
        return min(filter(None, webs), default=self.member_Fy)

    @property
    def flange_Fy(self) -> tuple[float | None, ...]:
        """Of the top flange and of the bottom one."""
        ends = zip(self.start.flange_yield_stresses, self.end.flange_yield_stresses, strict=True)
        return tuple(min(filter(None, flange), default=self.member_Fy) for flange in ends)

    def with_weaker_flange(self) -> "Part":
        """With `Fy` from the flanges' own steels, if they have any."""
        if not any(self.start.flange_yield_stresses + self.end.flange_yield_stresses):
            return self
        top, bottom = self.flange_Fy
        return replace(self, Fy=top and bottom and min(top, bottom))

    @property
    def segment(self) -> Segment:
        return Segment(self.length, self.start.profile, self.end.profile, self.straight)


class PlacedStiffener(NamedTuple):
    at: float
    width: float
    thickness: float
    sides: int


@dataclass(frozen=True)
class PlacedBrace:
    """One brace, panel or run of an entry. `web` is βsec, infinite without distortion."""

    name: str
    entry: Brace
    member: Member
    at: tuple[float, ...]
    holder: Holder
    web: float = math.inf


class Seat(NamedTuple):
    """Where support number `support` bears on a `flange`: 1 or −1, or 0 for the one it presses.

    With 0 the support is still a fork.
    """

    at: float
    flange: int
    length: float
    support: int


class ColumnBelow(NamedTuple):
    """Under support number `support`. Its `springs` are among the line's `supports`."""

    at: float
    support: int
    part: Part
    fixed: bool
    springs: tuple[Restraint, ...]


class End(NamedTuple):
    """How a line is joined to a joint. `spring` is on the major-axis rotation."""

    released: tuple[str, ...] = ()
    spring: float | None = None

    @property
    def rigid(self) -> bool:
        return not self.released and self.spring is None

    def passes(self, movement: str) -> bool:
        """Whether the line and the joint share this movement."""
        sprung = movement == "major-rotation" and self.spring is not None
        return movement not in self.released and not sprung


@dataclass(eq=False)
class Line:
    """Positions run along `axes[0]` from `origin`; `axes[1]` is toward the top flange.

    `joints` pairs positions with joint numbers, the two ends included. `anchors` are the ends at
    which other members hold it. `support_numbers` says whose each of `supports` is. `marks` are
    further positions that need a node. Each of the `hinges` is at one of the joints.
    """

    members: list[Member]
    origin: Floats
    axes: Floats
    parts: tuple[Part, ...]
    geometry: MemberGeometry
    joints: list[tuple[float, int]]
    role: Role = Role.BEAM
    check: bool = True
    ends: tuple[End, End] = (End(), End())
    anchors: list[float] = field(default_factory=list)
    supports: list[Restraint] = field(default_factory=list)
    support_numbers: list[int] = field(default_factory=list)
    braces: list[PlacedBrace] = field(default_factory=list)
    stiffeners: list[PlacedStiffener] = field(default_factory=list)
    seats: list[Seat] = field(default_factory=list)
    columns: list[ColumnBelow] = field(default_factory=list)
    hinges: list[float] = field(default_factory=list)
    loads: list[MemberLoad] = field(default_factory=list)
    marks: list[float] = field(default_factory=list)
    only_axial_hold: float | None = None  # where it was kept, if others were let go

    @property
    def length(self) -> float:
        return self.geometry.length

    @property
    def upright(self) -> bool:
        return bool(abs(self.axes[0, 1]) > UPRIGHT)

    @cached_property
    def rated(self) -> bool:
        """Whether its strength is known and is to be checked. A tie needs only its area."""
        if self.role is Role.TIE and all(part.Fy for part in self.parts):
            return self.check
        return self.check and all(part.start.has_strength for part in self.parts)

    @cached_property
    def has_plates(self) -> bool:
        return self.role is not Role.LEANING and all(p.start.has_plates for p in self.parts)

    @property
    def plated(self) -> bool:
        """Whether it is checked as an I-section."""
        return self.rated and self.has_plates

    @property
    def prismatic(self) -> bool:
        return len(self.parts) == 1 and self.parts[0].start == self.parts[0].end

    def end_at(self, x: float) -> End:
        """A line passes rigidly through a joint between its ends."""
        if x < resolution(self.length):
            return self.ends[0]
        return self.ends[1] if self.length - x < resolution(self.length) else End()

    def place(self, x: float) -> Place:
        for member in self.members[:-1]:
            if x <= max(member.start, member.end):
                return member.place(x)
        return self.members[-1].place(x)

    def held(self, movement: Movement, least: float = 0.0) -> list[float]:
        """Where a support at least so stiff resists this movement, or other members do."""
        supports = [s.at for s in self.supports if s.movement == movement and s.stiffness >= least]
        return supports + self.anchors

    def direction(self, restraint: Restraint) -> Floats:
        """Its unit force or moment, as global FX to MZ. One on warping has none."""
        vector = np.zeros(6)
        if restraint.direction is not None:
            vector[:3] = np.array(restraint.direction) @ self.axes
        elif restraint.movement in TRANSLATIONS:
            vector[:3] = self.axes[TRANSLATIONS.index(restraint.movement)]
        elif restraint.movement in ROTATIONS:
            vector[3:] = self.axes[ROTATIONS.index(restraint.movement)]
        return vector

    def factored_loads(self, factors: Sequence[float]) -> list[Load]:
        """With a factor for each of the file's load entries."""
        return [part for load in self.loads for part in load.parts(factors[load.entry])]

    @cached_property
    def stations(self) -> Floats:
        """The positions that need a node. It is asked for once the line is complete."""
        holders = [*self.supports, *(brace.holder for brace in self.braces)]
        gathered = (piece for holder in holders for piece, _ in pieces(self.geometry, holder))
        ranked = (
            (*self.geometry.breaks.tolist(), *(min(m.start, m.end) for m in self.members[1:])),
            tuple(x for x, _ in self.joints) + tuple(support.at for support in self.supports),
            tuple(self.hinges),
            tuple(x for brace in self.braces for x in brace.at),
            tuple(x for load in self.loads for x in (load.start, load.end)),
            tuple(x for piece in gathered for x in positions(piece)),
            tuple(plate.at for plate in self.stiffeners),
            tuple(self.marks),
        )
        return _stations(self.length, ranked)


@lru_cache(maxsize=256)
def _stations(length: float, ranked: tuple[tuple[float, ...], ...]) -> Floats:
    """A building has thousands of members, of a few kinds."""
    return stations(length, ranked)


def part_of(
    entry: Any, member: Any, keys: tuple[str, str], model: Model | Frame, length: float
) -> Part:
    """From a segment's table, or the member's own. `keys` are those of the two in the file."""
    units = SYSTEMS[model.units]
    start = cross_section(entry.section, units, length)
    end = cross_section(entry.section_end, units, length) if entry.section_end else start
    Fy_table = keys[0] if entry.Fy else keys[1] if member.Fy else "steel"
    Fy = entry.Fy or member.Fy or yield_stress(model.steel, moduli(model.steel, model.units)[0])
    if start.fillet != end.fillet:
        remedy = "give the same fillet at both ends of a taper"
        raise refusal(f"{keys[0]}.section_end.fillet", end.fillet or ABSENT, remedy)
    straight = entry.straight or member.straight
    entries = (entry.section, entry.section_end or entry.section)
    part = Part(length, start, end, straight, Fy, keys[0], f"{Fy_table}.Fy", entries, Fy)
    return part.with_weaker_flange()
