"""The `[[member]]` table and its sections."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from bracing.model import shapes, units
from bracing.model.hollow import HollowSection, hollow
from bracing.model.tables import ABSENT, Fault, Table, entry, folded
from bracing.model.values import (
    WRITTEN,
    Area,
    Inertia,
    Plate,
    Size,
    Stress,
    Switch,
    Text,
    Torsion,
    Warping,
    entries,
    measured,
    one_of,
)
from meshing.member import StraightLine

_SECTION_FORMS = 'a shape name such as "W21x44", a table of plates, or a table of properties'
Fillet = Annotated[float, measured(units.LENGTH, "not negative"), WRITTEN]


class PlateSection(Table):
    web: Plate = Field(description="[clear depth, thickness]")
    flanges: Plate | None = None
    top_flange: Plate | None = None
    bottom_flange: Plate | None = None
    J: Torsion | None = None
    fillet: Fillet = 0.0
    Fy_web: Stress | None = None
    Fy_top: Stress | None = None
    Fy_bottom: Stress | None = None

    @model_validator(mode="after")
    def _two_flanges(self) -> Self:
        for key in ("top_flange", "bottom_flange"):
            own = getattr(self, key)
            if own and self.flanges:
                raise Fault(key, "give either flanges, or top_flange and bottom_flange", own)
            if not (plate := own or self.flanges):
                raise Fault(key, "missing; give flanges, or both top_flange and bottom_flange")
            if plate[0] <= self.web[1]:
                raise Fault(key if own else "flanges", "make it wider than the web is thick", plate)
            if 2 * self.fillet > min(plate[0] - self.web[1], 0.9 * self.web[0]):
                remedy = "this radius does not fit between the plates; check its unit"
                raise Fault("fillet", remedy, self.fillet)
        return self


class PropertySection(Table):
    A: Area = Field(description="the area")
    Ix: Inertia | None = None  # only a tie may leave it out
    Iy: Inertia | None = None
    J: Torsion | None = None
    Cw: Warping | None = None
    ho: Size | None = None


def section_of(value: Any) -> Any:
    if isinstance(value, str):
        shape = shapes.find(value)
        return shape.metric if folded(value) == folded(shape.metric) else shape.name
    if isinstance(value, PlateSection | PropertySection):
        return value
    if not isinstance(value, Mapping):
        raise ValueError(f"give {_SECTION_FORMS}")
    plates, properties = (
        sum(entry(value, key) is not ABSENT for key in table.model_fields)
        for table in (PlateSection, PropertySection)
    )
    return (PropertySection if properties > plates else PlateSection).model_validate(value)


Section = Annotated[str | PlateSection | PropertySection, BeforeValidator(section_of)]
AnySection = Annotated[
    str | HollowSection | PlateSection | PropertySection,
    BeforeValidator(lambda value: hollow(value) or section_of(value)),
]
Straight = Annotated[StraightLine, one_of(StraightLine)]


def require_stiffness(section: object) -> None:
    if isinstance(section, PropertySection) and section.Ix is None:
        raise Fault("section.Ix", "missing; add the major-axis moment of inertia")


def _check_taper(section: Section | None, end: Section | None) -> None:
    for key, value in (("section", section), ("section_end", end)):
        if end is not None and not isinstance(value, PlateSection):
            remedy = "a taper is made of plates; give web and flanges at both ends"
            raise Fault(key, remedy, value if isinstance(value, str) else ABSENT)


class Segment(Table):
    length: Size = Field(description="the segment's length")
    section: Section = Field(description=_SECTION_FORMS)
    section_end: Section | None = None
    straight: Straight | None = None
    Fy: Stress | None = None

    @model_validator(mode="after")
    def _taper(self) -> Self:
        _check_taper(self.section, self.section_end)
        require_stiffness(self.section)
        return self


class Member(Table):
    name: Text | None = None
    length: Size | None = None
    section: Section | None = None
    section_end: Section | None = None
    straight: Straight = "centroid"
    Fy: Stress | None = None
    segment: Annotated[tuple[Segment, ...], entries(100)] = ()
    check: Switch = True

    @model_validator(mode="after")
    def _one_description(self) -> Self:
        if not self.segment:
            if self.length is None:
                raise Fault("length", "missing; add the member's length")
            if self.section is None:
                raise Fault("section", f"missing; add {_SECTION_FORMS}")
            _check_taper(self.section, self.section_end)
            require_stiffness(self.section)
        elif self.section is not None or self.section_end is not None:
            raise Fault("section", "the segments have their own sections; remove this one")
        elif self.length is not None and abs(self.length / self.span - 1) > 1e-4:
            remedy = f"the segments add up to {self.span:g}; make them agree, or remove this key"
            raise Fault("length", remedy, self.length)
        return self

    @property
    def parts(self) -> "dict[str, Segment | Member]":
        """The segments under their keys in the file; a plain member is its own one segment."""
        if self.segment:
            return {f"member.1.segment.{i}": part for i, part in enumerate(self.segment, 1)}
        return {"member.1": self}

    @property
    def span(self) -> float:
        return sum(part.length or 0.0 for part in self.parts.values())
