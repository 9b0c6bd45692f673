"""The tables of a model file with `kind = "chevron"`."""

from collections.abc import Callable
from typing import Annotated, ClassVar, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from bracing.model.imperfections import ResidualStress
from bracing.model.loads import Load
from bracing.model.members import PropertySection, Section
from bracing.model.restraints import Brace, Stiffener
from bracing.model.schema import Document
from bracing.model.settings import Design
from bracing.model.steel import Steel
from bracing.model.tables import ABSENT, Fault, Table
from bracing.model.values import (
    Area,
    Degrees,
    Distance,
    Force,
    Positive,
    Ratio,
    Size,
    Stress,
    Text,
    entries,
    one_of,
    whole,
)

Side: TypeAlias = Literal["top", "bottom"]
Restraint: TypeAlias = Literal["guided", "held", "free"]
_DERIVED = ("area", "radius_of_gyration", "length", "Fy", "Ry")
CASES = ("equal forces", "buckling", "post-buckling")
SWAY_CASES = {f"{case}, sway {way}": (case, way) for case in CASES for way in ("right", "left")}


class Diagonal(Table):
    """A brace of the frame, where it laps its gusset."""

    name: Text | None = None
    angle: Degrees = Field(description="the degrees counterclockwise from the beam's axis")
    width: Size = Field(description="the distance between the brace's two welds or bolt lines")
    connection_length: Size = Field(description="the length of those lines")
    clearance: Size | None = None
    restraint: Annotated[Restraint, one_of(Restraint)] = "guided"
    K: Positive | None = None
    force: Force | None = None
    area: Area | None = None
    radius_of_gyration: Size | None = None
    length: Size | None = None
    Fy: Stress | None = None
    Ry: Positive | None = None

    @model_validator(mode="after")
    def _one_source_of_force(self) -> Self:
        given = [key for key in _DERIVED if getattr(self, key) is not None]
        if self.force is not None and given:
            remedy = "give either the force, or the keys that it is derived from; remove one"
            raise Fault(given[0], remedy, getattr(self, given[0]))
        if self.force is None and not given:
            raise Fault("force", f"missing; add it, tension positive, or {', '.join(_DERIVED)}")
        for key in _DERIVED if given else ():
            if key not in given:
                raise Fault(key, f"missing; a derived force needs {', '.join(_DERIVED)}")
        if self.Ry is not None and not 1 <= self.Ry <= 2:
            raise Fault("Ry", "this is expected over specified Fy; give 1 to 2", self.Ry)
        return self


class Gusset(Table):
    name: Text | None = None
    side: Annotated[Side, one_of(Side)] = Field(description='"top" or "bottom"')
    length: Size = Field(description="the length along the beam")
    height: Size = Field(description="the height from the flange's face")
    thickness: Size = Field(description="the plate's thickness")
    offset: Distance = 0.0
    Fy: Stress | None = None
    weld: Size | None = None
    FEXX: Stress | None = None
    ductility_factor: Positive = 1.25
    brace: Annotated[tuple[Diagonal, ...], entries(4)] = Field(
        description="a [[gusset.brace]] table for each brace"
    )

    @model_validator(mode="after")
    def _sensible(self) -> Self:
        if not self.brace:
            raise Fault("brace", "add a [[gusset.brace]] table for each brace", [])
        if not 1 <= self.ductility_factor <= 10:
            raise Fault("ductility_factor", "give 1 to 10, such as 1.25", self.ductility_factor)
        if not 4 <= min(self.length, self.height) / self.thickness <= 500:
            remedy = "give 1/500 to 1/4 of the gusset's height and length; check the unit"
            raise Fault("thickness", remedy, self.thickness)
        return self


class Beam(Table):
    section: Section = Field(description='a shape name such as "W21x44", or a table of plates')
    span: Size = Field(description="the beam's span")
    work_point: Distance | None = None
    Fy: Stress | None = None
    left_share: Ratio = 0.5

    @model_validator(mode="after")
    def _sensible(self) -> Self:
        if isinstance(self.section, PropertySection):
            remedy = "properties are too few for a chevron; give a shape name or plates"
            raise Fault("section", remedy, ABSENT)
        if self.left_share > 1:
            remedy = "this is the left end's share of the horizontal force; give 0 to 1"
            raise Fault("left_share", remedy, self.left_share)
        return self


class Doubler(Table):
    name: Text | None = None
    thickness: Size = Field(description="the thickness of all its plates together")
    from_: Distance | None = Field(None, alias="from")
    to: Distance | None = None


class ShellSettings(Table):
    modes: Annotated[int, whole(1, 20)] = 5
    flange_elements: Annotated[int, whole(2, 200)] | None = None
    web_elements: Annotated[int, whole(1, 200)] | None = None
    element_length: Size | None = None
    averaging_length: Size | None = None


class Tolerances(Table):
    straightness: Positive = 1000.0
    web_flatness: Positive = 150.0
    gusset_lean: Positive = 100.0

    @model_validator(mode="after")
    def _sensible(self) -> Self:
        for key in type(self).model_fields:
            if not 20 <= (value := getattr(self, key)) <= 1e5:
                raise Fault(key, "this is a length over its offset; give 20 to 100,000", value)
        return self


class Chevron(Document):
    """A beam with one or two chevron gussets, in the words of the model file."""

    kind: Annotated[Literal["chevron"], one_of(Literal["chevron"])] = "chevron"
    steel: Steel = Field(default_factory=Steel)
    beam: Beam = Field(description="a [beam] table")
    gusset: Annotated[tuple[Gusset, ...], entries(2)] = Field(description="a [[gusset]] table")
    doubler: Annotated[tuple[Doubler, ...], entries(10)] = ()
    stiffener: Annotated[tuple[Stiffener, ...], entries(50)] = ()
    brace: Annotated[tuple[Brace, ...], entries(50)] = ()
    load: Annotated[tuple[Load, ...], entries(50)] = ()
    design: Design = Field(default_factory=Design)
    analysis: ShellSettings = Field(default_factory=ShellSettings)
    imperfection: Tolerances = Field(default_factory=Tolerances)
    residual_stress: ResidualStress = Field(default_factory=ResidualStress)

    # Whether the parts fit takes the beam's geometry, so `bracing.structure` supplies the check.
    fit_checks: ClassVar[list[Callable[["Chevron"], None]]] = []

    def _verify(self) -> None:
        for check in self.fit_checks:
            check(self)

    @property
    def combination(self) -> tuple[str, ...]:
        """The names of the cases of derived forces; none if the forces are given."""
        if self.gusset[0].brace[0].force is not None:
            return ()
        return tuple(SWAY_CASES)
