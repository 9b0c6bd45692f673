"""The one description that every method works from."""

import copy
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bracing.aisc.basis import BASES
from bracing.errors import IdleLoads, InputError
from bracing.model.frame import PIN, Cyclic, Frame, FrameSupport
from bracing.model.ground_motion import GroundMotion
from bracing.model.imperfections import Imperfection
from bracing.model.loads import case_key
from bracing.model.schema import Model, moduli
from bracing.model.tables import ABSENT, refusal
from bracing.model.units import STRESS, SYSTEMS
from bracing.structure.line import End, Line, Member, PlacedBrace, Role
from bracing.structure.loads import JointLoad, MemberLoad
from fem.arrays import Flags, Floats
from meshing.attachments import ROTATIONS, Restraint, bearing_ends

DEFAULT_COMBINATION = "default"
_SEISMIC = re.compile(r"[+-]?(e|eq|q_?e)[hvm]{0,2}[ _-]?[xyz]?[ _+\d-]*|.*(seismic|quake).*")
_IN_LINE = 0.98  # the cosine of about 11°


class Joint(NamedTuple):
    """Where a line ends, is supported, or meets another. `warping` is the file's choice."""

    name: str
    warping: str | None = None


class Node(NamedTuple):
    """A named point of a frame, on one of the lines there."""

    name: str
    line: int
    at: float


class Support(NamedTuple):
    """One support entry at one joint. A frame's has a `node`, and a member file's an `at`."""

    name: str
    joint: int
    node: str | None = None
    at: float | None = None


class LineEnd(NamedTuple):
    """A line at a joint: at one of its ends, or passing through."""

    line: int
    at: float
    end: End


class Cap(NamedTuple):
    """A joint where `posts` bear on the flanges of a beam, each over its own length of it.

    `beams` is the one line that passes or ends there, or the two that run on into each other.
    """

    beams: tuple[LineEnd, ...]
    posts: dict[LineEnd, float]


class Hanging(NamedTuple):
    """`rolls` has the angle of a hung member, under each combination that hangs it.

    `steadying` has springs for the solvers alone, if nothing else resists a roll without load. The
    first is on twist, and the second on its rate, for a beam whose J is taken as zero.
    """

    steadying: tuple[Restraint, ...]
    rolls: dict[str, float]


class Traits(NamedTuple):
    """By line. They are asked for under every combination, and a building has thousands."""

    check: Flags
    rated: Flags
    has_plates: Flags
    beam: Flags
    upright: Flags
    braced: Flags
    buckles_in_bending: Flags
    square: Flags  # to the global axes


@dataclass(eq=False)
class Structure:
    """`members` are in the file's order, and `coordinates` are those of the `joints`.

    `elements` is the least number of beam elements between two joints, or in a lone line.
    `rocking`, the self-centering bases, and `caps` are by joint. `held_joints` cannot leave the
    X-Y plane. With a `growth`, that is on the loads that are not constant, and none is held.
    """

    model: Model | Frame
    members: list[Member]
    lines: list[Line]
    joints: list[Joint]
    coordinates: Floats
    supports: list[Support]
    elements: int
    imperfection: Imperfection
    nodes: list[Node] = field(default_factory=list)
    joint_loads: list[JointLoad] = field(default_factory=list)
    rocking: dict[int, FrameSupport] = field(default_factory=dict)
    caps: dict[int, Cap] = field(default_factory=dict)
    levels: tuple[float, ...] | None = None
    cyclic: Cyclic | None = None
    ground_motion: GroundMotion | None = None
    held_joints: tuple[int, ...] = ()
    hanging: Hanging = field(default_factory=lambda: Hanging((), {}))
    growth: float | None = None

    def __post_init__(self) -> None:
        model = self.model
        self.units = SYSTEMS[model.units]
        self.E, self.G = moduli(model.steel, model.units)
        self.basis = BASES[model.design.basis]
        self.design = model.design
        self.planar = model.planar
        self.size = float(np.linalg.norm(np.ptp(self.coordinates, axis=0)))
        self.flat = bool(np.ptp(self.coordinates[:, 2]) <= 1e-9 * self.size)
        self.service = tuple(c.name for c in model.combination if c.service)
        # Those of strength.
        self.combinations = tuple(c.name for c in model.combination if not c.service)
        if not model.combination:
            self.combinations = (DEFAULT_COMBINATION,)
        self._factors: dict[str, list[float]] = {}

    @property
    def lone(self) -> bool:
        """Whether it is one line, as a member file is."""
        return len(self.lines) == 1

    @property
    def line(self) -> Line:
        """That of a lone structure."""
        (line,) = self.lines
        return line

    @cached_property
    def restraints(self) -> list[Restraint]:
        """Those of all the supports, line by line."""
        return [restraint for line in self.lines for restraint in line.supports]

    @cached_property
    def braces(self) -> list[PlacedBrace]:
        return [brace for line in self.lines for brace in line.braces]

    @cached_property
    def traits(self) -> Traits:
        def of(line: Line) -> tuple[bool, ...]:
            kind = (line.has_plates, line.role is Role.BEAM, line.upright, bool(line.braces))
            return line.check, line.rated, *kind, line.parts[0].start.buckles_in_bending

        square = abs(self.by_line(lambda line: line.axes)).max(axis=2).min(axis=1) > 1 - 1e-9
        table = np.vstack([np.array([of(line) for line in self.lines], bool).T, square])
        table.flags.writeable = False
        return Traits(*table)

    @cached_property
    def meeting(self) -> list[list[LineEnd]]:
        """For each joint, the lines there."""
        meeting: list[list[LineEnd]] = [[] for _ in self.joints]
        for index, line in enumerate(self.lines):
            for x, joint in line.joints:
                meeting[joint].append(LineEnd(index, x, line.end_at(x)))
        return meeting

    def in_space(self) -> "Structure":
        """A planar structure, with only its supports, braces and joints held in that plane."""
        freed = copy.copy(self)
        freed.planar = False
        freed.held_joints = tuple(j for j, lines in enumerate(self.meeting) if len(lines) > 1)
        return freed

    def factors(self, combination: str) -> list[float]:
        """On each of the file's load entries."""
        if combination not in self._factors:
            table = next((c for c in self.model.combination if c.name == combination), None)
            cases = {load.case for load in self.model.load}
            by_case = {case: table.factor(case) if table else 1.0 for case in cases}
            growth = 1.0 if self.growth is None else self.growth
            self._factors[combination] = [
                by_case[load.case] * (1.0 if load.constant else growth) for load in self.model.load
            ]
        return self._factors[combination]

    def constant_factors(self, combination: str) -> list[float]:
        """Those of the loads that are held, with 0 for the others; empty if none is held."""
        pairs = zip(self.model.load, self.factors(combination), strict=True)
        held = [factor * load.constant for load, factor in pairs]
        return held if any(held) and self.growth is None else []

    def growing_factors(self, combination: str) -> list[float]:
        pairs = zip(self.model.load, self.factors(combination), strict=True)
        return [factor * (not load.constant) for load, factor in pairs]

    def grown(self, combination: str, growth: float) -> "Structure":
        """Under that combination alone."""
        grown = replace(self, growth=growth)
        grown.combinations = (combination,)
        grown.service = ()
        return grown

    def seismic(self, combination: str) -> bool:
        """Whether it has a load whose case is named as an earthquake's is."""
        loads = zip(self.model.load, self.factors(combination), strict=True)
        return any(factor and _SEISMIC.fullmatch(case_key(a.case or "")) for a, factor in loads)

    @property
    def unlike_steel(self) -> bool:
        return not 25_000 <= self.E / self.units.from_kip_inch(1.0, STRESS) <= 32_000

    def line_loads(self) -> Iterator[tuple[int, MemberLoad]]:
        """Every load on a line, with that line's number."""
        return ((index, load) for index, line in enumerate(self.lines) for load in line.loads)

    def by_line(self, value: Callable[[Line], Any]) -> NDArray[Any]:
        return np.array([value(line) for line in self.lines])

    def names(self, lines: Flags) -> tuple[str, ...]:
        """Of the members on these lines."""
        if not lines.any():
            return ()
        return tuple(member.name for member in self.members if lines[member.line])

    def away(self, end: LineEnd) -> Floats:
        """The direction in which a line that ends at a joint leaves it."""
        return self.lines[end.line].axes[0] * (-1 if end.at else 1)

    def cap_at(self, beam: LineEnd) -> Cap:
        return self.caps[dict(self.lines[beam.line].joints)[beam.at]]

    def cap_ends(self, beam: LineEnd, post: LineEnd) -> tuple[float, float]:
        """Of the post's bearing on this beam. Two beams that meet there have half of it each."""
        cap = self.cap_at(beam)
        length = cap.posts[post] / len(cap.beams)
        return bearing_ends(beam.at, length, self.lines[beam.line].length)

    def turns_with_flange(self, post: LineEnd, beam: LineEnd) -> bool:
        """Whether a post is rigidly joined to the beam, about the beam's axis."""
        axis = int(abs(self.lines[post.line].axes @ self.lines[beam.line].axes[0]).argmax())
        return ROTATIONS[axis] not in post.end.released

    def flange_toward(self, beam: LineEnd, post: LineEnd) -> int:
        """1 if the post meets the beam's top flange, and −1 if its bottom one."""
        return 1 if self.away(post) @ self.lines[beam.line].axes[1] > 0 else -1

    def passes(self, end: LineEnd) -> bool:
        """Whether the line goes on beyond the joint."""
        return 0 < end.at < self.lines[end.line].joints[-1][0]

    def idle_rotations(self, joint: int) -> Floats:
        """The axes, as rows, about which nothing turns this joint. They are held.

        A joint of pins does not turn at all, so its members are on forks, unless it hangs.
        """
        ends = self.meeting[joint]
        if any(not end.released for _, _, end in ends):
            return np.zeros((0, 3))
        if all(set(PIN) <= set(end.released) for _, _, end in ends) and not self._hangs(ends):
            return np.eye(3)
        resisted = list(np.eye(3)[:2]) if self.planar else []
        for index, at, end in ends:
            line = self.lines[index]
            supported = {s.movement for s in line.supports if s.at == at and s.stiffness}
            for axis, name in zip(line.axes, ROTATIONS, strict=True):
                if name not in end.released or name in supported:
                    resisted.append(axis)
        sizes, directions = np.linalg.eigh(np.transpose(resisted) @ np.array(resisted))
        return directions.T[sizes < 1e-9]

    def _hangs(self, ends: list[LineEnd]) -> bool:
        """Whether a loaded beam meets only ties and its own continuation, which hold no twist."""
        lines = [self.lines[end.line] for end in ends]
        stiff = [line for line in lines if line.role is not Role.TIE]
        if self.planar or any(abs(a.axes[0] @ stiff[0].axes[0]) < _IN_LINE for a in stiff):
            return False
        loads = (load for line in stiff for load in line.loads)
        bent = any(not (load.thrust or load.by_area) for load in loads)
        return bent or any(end.rigid for line in stiff for end in line.ends)


def idle_loads(structure: Structure, combination: str) -> InputError:
    remedy = (
        "these loads cannot cause buckling or any stress, since they are all zero or go straight "
        "into the supports or rigid braces; check their sizes and positions"
    )
    if structure.model.combination:
        return refusal("combination", combination, remedy, IdleLoads)
    return refusal("load", ABSENT, remedy, IdleLoads)
