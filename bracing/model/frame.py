"""The tables of a model file with `[[node]]` entries."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from bracing.model import units
from bracing.model.ground_motion import GroundMotion
from bracing.model.imperfections import ResidualStress
from bracing.model.loads import Combination
from bracing.model.members import (
    AnySection,
    PlateSection,
    Section,
    Segment,
    Straight,
    require_stiffness,
)
from bracing.model.restraints import Brace, Hinge, Stiffener, Support
from bracing.model.schema import Document
from bracing.model.settings import MethodDesign
from bracing.model.steel import Steel
from bracing.model.tables import Fault, Table, folded, keyword
from bracing.model.values import (
    WRITTEN,
    Bearing,
    Degrees,
    Distance,
    Force,
    Height,
    Intensities,
    Magnitude,
    Moment,
    Positions,
    Positive,
    Size,
    Stress,
    Switch,
    Text,
    entries,
    listed,
    measured,
    one_of,
    whole,
)

MOST_NODES = 10_000
MOST_MEMBERS = 20_000
MemberType: TypeAlias = Literal["rigid", "pin-ended", "tension-only", "leaning"]
Released: TypeAlias = Literal["major-rotation", "minor-rotation", "twist"]
LoadType: TypeAlias = Literal["point", "uniform", "self-weight", "end-moments", "axial"]
BaseType: TypeAlias = Literal["pinned", "roller", "fixed", "self-centering"]
Warping: TypeAlias = Literal["free", "continuous", "fixed"]
Names = Annotated[tuple[Text, ...], entries(MOST_MEMBERS), WithJsonSchema({})]
Length = Annotated[float, measured(units.LENGTH, "not negative"), WRITTEN]
Turning = Annotated[float, measured(units.MOMENT, "positive"), WRITTEN]
Rate = Annotated[float, measured(units.PER_LENGTH, "not negative"), WRITTEN]
PIN: tuple[Released, ...] = ("major-rotation", "minor-rotation")
_ENDS = {"start": ["start"], "from": ["start"], "end": ["end"], "to": ["end"]}
_ENDS["both"] = ["start", "end"]
_ROCKING_KEYS = {
    "flange_slip": "the slip force of the pads on one flange, or 0",
    "web_slip": "the slip force of the pads on the web, or 0",
    "bar_pretension": "the pretension of all the bars together, or 0",
    "bar_stiffness": "the axial stiffness of the bars with their disk springs, or 0",
    "lever_arm": "the distance between the flanges",
}
_LOAD_KEYS = {
    "point": ("down", "right", "lateral", "moment", "torque", "at", "height", "bearing"),
    "uniform": ("down", "right", "lateral", "from_", "to", "height"),
    "self-weight": (),
    "end-moments": ("left", "right"),
    "axial": ("compression", "tension"),
}


class Node(Table):
    name: Text = Field(description="the node's name")
    x: Distance = Field(description="its position to the right")
    y: Distance = Field(description="its height")
    z: Distance = 0.0
    warping: Annotated[Warping, one_of(Warping)] | None = None
    bearing: Bearing | None = None


class Releases(Table):
    start: Annotated[tuple[Annotated[Released, one_of(Released)], ...], entries(3)] = ()
    end: Annotated[tuple[Annotated[Released, one_of(Released)], ...], entries(3)] = ()


class EndSprings(Table):
    start: Turning | None = None
    end: Turning | None = None


def _releases(value: Any) -> Any:
    if isinstance(value, Mapping | Releases):
        return value
    return {end: PIN for word in listed(value) for end in _ENDS[keyword(word, _ENDS)]}


class FrameMember(Table):
    name: Text | None = None
    from_: Text = Field(alias="from", description="the name of its first node")
    to: Text = Field(description="the name of its last node")
    type: Annotated[MemberType, one_of(MemberType)] = "rigid"
    section: AnySection | None = None
    section_end: Section | None = None
    straight: Straight = "centroid"
    Fy: Stress | None = None
    segment: Annotated[tuple[Segment, ...], entries(100)] = ()
    roll: Degrees = 0.0
    releases: Annotated[Releases, BeforeValidator(_releases), WithJsonSchema({})] | None = None
    springs: EndSprings | None = None
    Lb: Length | None = None
    Ly: Length | None = None
    Lz: Length | None = None
    Cb: Positive | None = None
    K: Positive | None = None
    check: Switch = True

    @model_validator(mode="after")
    def _described(self) -> Self:
        if self.section is None and not self.segment and self.type != "leaning":
            raise Fault("section", 'missing; add a name such as "W14x90" or "HSS6x6x3/8"')
        if self.section is not None and self.segment:
            raise Fault("section", "the segments have their own sections; remove this one")
        if self.section_end and not isinstance(self.section, PlateSection):
            raise Fault(
                "section_end", "a taper is made of plates; give web and flanges at both ends"
            )
        if self.type not in ("tension-only", "leaning"):
            require_stiffness(self.section)
        if self.Cb is not None and not 1 <= self.Cb <= 5:
            raise Fault("Cb", "give 1 to 5", self.Cb)
        for end, released in zip(("start", "end"), self.released, strict=True):
            if getattr(self.springs, end, None) and PIN[0] in released:
                raise Fault(f"springs.{end}", "that end is also released; remove one of the two")
        if all("twist" in released for released in self.released):
            raise Fault("releases", "with twist free at both ends the member spins; hold one")
        return self

    @property
    def released(self) -> tuple[tuple[Released, ...], ...]:
        own = (self.releases.start, self.releases.end) if self.releases else ((), ())
        if self.type in ("leaning", "tension-only"):
            return PIN, (*PIN, "twist")
        return own if self.type == "rigid" else tuple((*PIN, *more) for more in own)


class FrameSupport(Support):
    at: None = None  # type: ignore[assignment]
    node: Names = Field(description="the name of a node, or a list of them")
    type: Annotated[BaseType, one_of(BaseType)] | None = None  # type: ignore[assignment]
    flange_slip: Magnitude | None = None
    web_slip: Magnitude | None = None
    bar_pretension: Magnitude | None = None
    bar_stiffness: Rate | None = None
    lever_arm: Size | None = None

    @model_validator(mode="after")
    def _rocking(self) -> Self:
        rocks = self.type == "self-centering"
        for key, meaning in _ROCKING_KEYS.items():
            if (value := getattr(self, key)) is None and rocks:
                raise Fault(key, f"missing; add {meaning}")
            if value is not None and not rocks:
                raise Fault(key, 'remove it, or write type = "self-centering"', value)
        for movement in ("axial", "vertical", "major-rotation") if rocks else ():
            if movement in self.hold or self.restraints.get(movement) != "rigid":
                key = "springs"
                if movement in self.hold or movement in self.free:
                    key = "hold" if movement in self.hold else "free"
                raise Fault(key, f'a self-centering base governs "{movement}" itself; remove it')
        return self


class FrameBrace(Brace):
    member: Names = Field(description="the name of a member, or a list of them")


class FrameStiffener(Stiffener):
    member: Names = Field(description="the name of a member, or a list of them")


class FrameHinge(Hinge):
    member: Names = Field(description="the name of a member, or a list of them")


class FrameLoad(Table):
    """`down`, `right` and `lateral` are along −Y, X and Z; `moment` is counterclockwise about Z."""

    name: Text | None = None
    case: Text | None = None
    constant: Switch = False
    type: Annotated[LoadType, one_of(LoadType)] = "point"
    node: Names = ()
    member: Names = ()
    at: Positions | None = None
    from_: Distance | None = Field(None, alias="from")
    to: Distance | None = None
    height: Height = "top"
    bearing: Bearing | None = None

    def has(self, *keys: str) -> bool:
        return bool(self.model_fields_set & set(keys))

    @model_validator(mode="after")
    def _placed(self) -> Self:
        own = {"name", "case", "constant", "type", "node", "member", *_LOAD_KEYS[self.type]}
        own -= {"at", "height", "torque", "bearing"} if self.node else {"moment"}
        for key in self.model_fields_set - own:
            place = "at a node" if self.node else "on a member"
            raise Fault(key.rstrip("_"), f"a {self.type} load {place} has no such key; remove it")
        if self.node and (self.member or self.type != "point"):
            raise Fault("node", "only a point load acts at a node; give member alone", self.node)
        if not (self.node or self.member or self.type == "self-weight"):
            raise Fault("node" if self.type == "point" else "member", "missing; say where it acts")
        if self.type == "point" and self.member and self.at is None:
            raise Fault("at", "missing; add the distance from the member's first node")
        values = [key for key in _LOAD_KEYS[self.type] if key not in FrameLoad.model_fields]
        if values and not self.has(*values):
            raise Fault(values[0], f"missing; add {' or '.join(values)}")
        return self


class PointLoad(FrameLoad):
    down: Force = 0.0
    right: Force = 0.0
    lateral: Force = 0.0
    moment: Moment = 0.0
    torque: Moment = 0.0


class LineLoad(FrameLoad):
    down: Intensities = (0.0, 0.0)
    right: Intensities = (0.0, 0.0)
    lateral: Intensities = (0.0, 0.0)


class EndLoad(FrameLoad):
    left: Moment = 0.0
    right: Moment = 0.0
    compression: Magnitude = 0.0
    tension: Magnitude = 0.0


def _load(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value if isinstance(value, FrameLoad) else PointLoad.model_validate(value)
    kind = next((folded(v) for key, v in value.items() if folded(key) == "type"), "point")
    tables: dict[str, type[FrameLoad]] = {
        "uniform": LineLoad,
        "endmoments": EndLoad,
        "axial": EndLoad,
    }
    return tables.get(kind, PointLoad).model_validate(value)


class FrameAnalysis(Table):
    elements: Annotated[int, whole(1, 400)] = 8
    modes: Annotated[int, whole(1, 20)] = 5
    shear_deformation: Switch = False


class FrameTolerances(Table):
    straightness: Positive = 1000.0
    alignment: Positive = 500.0

    @model_validator(mode="after")
    def _sensible(self) -> Self:
        for key in type(self).model_fields:
            if not 50 <= (value := getattr(self, key)) <= 1e12:
                raise Fault(key, "this is length over offset; give 50 to 1e12", value)
        return self


class Cyclic(Table):
    node: Text = Field(description="the name of the node to drive along X")
    sway: Annotated[tuple[Distance, ...], entries(200)] = Field(
        description="the list of turning points, such as [2, -2, 0]"
    )

    @model_validator(mode="after")
    def _moves(self) -> Self:
        if not any(self.sway):
            raise Fault("sway", "nothing moves; list turning points, such as [2, -2, 0]", self.sway)
        return self


class Frame(Document):
    """A planar or a space frame, in the words of the model file."""

    kind: Annotated[Literal["frame"], one_of(Literal["frame"])] = "frame"
    planar: Switch = False
    levels: Positions | None = None
    steel: Steel = Field(default_factory=Steel)
    node: Annotated[tuple[Node, ...], entries(MOST_NODES)] = Field(description="[[node]] tables")
    member: Annotated[tuple[FrameMember, ...], entries(MOST_MEMBERS)] = Field(
        description="[[member]] tables"
    )
    support: Annotated[tuple[FrameSupport, ...], entries(MOST_NODES)] = ()
    brace: Annotated[tuple[FrameBrace, ...], entries(500)] = ()
    stiffener: Annotated[tuple[FrameStiffener, ...], entries(500)] = ()
    hinge: Annotated[tuple[FrameHinge, ...], entries(500)] = ()
    load: Annotated[
        tuple[Annotated[PointLoad | LineLoad | EndLoad, BeforeValidator(_load)], ...],
        entries(MOST_MEMBERS),
    ] = Field(description="a [[load]] table")
    combination: Annotated[tuple[Combination, ...], entries(100)] = ()
    design: MethodDesign = Field(default_factory=MethodDesign)
    analysis: FrameAnalysis = Field(default_factory=FrameAnalysis)
    imperfection: FrameTolerances = Field(default_factory=FrameTolerances)
    residual_stress: ResidualStress = Field(default_factory=ResidualStress)
    cyclic: Cyclic | None = None
    ground_motion: GroundMotion | None = None

    def _verify(self) -> None:
        from bracing.model.topology import Topology  # which imports these tables

        Topology(self)
