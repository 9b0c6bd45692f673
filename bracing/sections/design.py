"""The model's sections, as geometry for the mesh and as the Specification sees them."""

import math
from dataclasses import fields

import numpy as np

from bracing.aisc.section import ISection, plastic_properties
from bracing.model import shapes
from bracing.model.members import PlateSection, PropertySection, Section
from bracing.model.members import Segment as Part
from bracing.model.schema import Model, moduli
from bracing.model.units import SYSTEMS
from fem.arrays import Floats
from meshing.beam.line import BeamLine
from meshing.member import Member, Outline, Profile, Segment


def member_geometry(model: Model) -> Member:
    member = model.member[0]
    segments = (
        Segment(
            part.length,
            _profile(part.section, model),
            _profile(part.section_end or part.section, model),
            part.straight or member.straight,
        )
        for part in member.parts.values()
    )
    return Member(tuple(segments), *moduli(model))


def yield_stress(model: Model, part: Part) -> float | None:
    return part.Fy or model.member[0].Fy or model.steel.Fy


def design_sections(model: Model, line: BeamLine) -> ISection:
    """The sections at the integration points, with the top flange in compression."""
    p = line.cuts.plates
    s = line.cuts.section
    owner = line.member.segment_at(line.points[:, 2])
    parts = list(model.member[0].parts.values())
    Fy, Fyw = np.zeros((2, *s.A.shape))
    for index, part in enumerate(parts):
        Fy[owner == index] = yield_stress(model, part)
        webs = (getattr(section, "Fy_web", None) for section in (part.section, part.section_end))
        Fyw[owner == index] = min(filter(None, webs), default=yield_stress(model, part))
    top = (p.bf_top, p.tf_top)
    bottom = (p.bf_bottom, p.tf_bottom)
    Zx, hp = plastic_properties(top, bottom, p.h, p.tw * np.minimum(Fyw / Fy, 1.0))
    yc = line.cuts.level("top-face") - s.centroid
    welded = ISection(
        *top,
        *bottom,
        h=p.h,
        tw=p.tw,
        d=p.d,
        ho=p.ho,
        yc=yc,
        hp=hp,
        A=s.A,
        Ix=s.Ix,
        Iy=s.Iy,
        J=s.J,
        Sxc=s.Ix / yc,
        Sxt=s.Ix / (p.d - yc),
        Zx=Zx,
        Zy=(p.tf_top * p.bf_top**2 + p.tf_bottom * p.bf_bottom**2 + p.h * p.tw**2) / 4,
        ry=np.sqrt(s.Iy / s.A),
        rts=np.sqrt(np.sqrt(s.Iy * s.Cw) * yc / s.Ix),
        rolled=np.zeros(s.A.shape, bool),
        E=np.full(s.A.shape, line.member.E),
        Fy=Fy,
        Fyw=Fyw,
    )
    values: dict[str, Floats] = {f.name: getattr(welded, f.name).copy() for f in fields(welded)}
    for index, part in enumerate(parts):
        if isinstance(part.section, str):
            for name, value in _tabulated(_shape(part.section, model)).items():
                values[name][owner == index] = value
    return ISection(**values)  # type: ignore[arg-type]


def _shape(name: str, model: Model) -> shapes.Shape:
    return shapes.find(name).converted(SYSTEMS[model.units])


def _tabulated(shape: shapes.Shape) -> dict[str, float]:
    """What the Manual's table gives, so that a hand check finds the same numbers."""
    h = shape.d - 2 * shape.k
    listed = {name: getattr(shape, name) for name in ("ho", "Zx", "Zy", "ry", "rts")}
    return listed | {"h": h, "hp": h, "Sxc": shape.Sx, "Sxt": shape.Sx, "rolled": True}


def _profile(section: Section, model: Model) -> Profile:
    if isinstance(section, PlateSection):
        top = section.top_flange or section.flanges
        bottom = section.bottom_flange or section.flanges
        assert top and bottom
        given = () if section.J is None else (("J", section.J),)
        return Profile(Outline(*top, *bottom, *section.web), given)
    if isinstance(section, PropertySection):
        # The plates only carry ho and give pictures something to draw.
        ho = section.ho or 2 * math.sqrt(section.Ix / section.A)
        outline = Outline(ho / 2, ho / 30, ho / 2, ho / 30, ho - ho / 30, ho / 50)
        source: PropertySection | shapes.Shape = section
    else:
        source = shape = _shape(section, model)
        outline = Outline(shape.bf, shape.tf, shape.bf, shape.tf, shape.d - 2 * shape.tf, shape.tw)
    names = ("A", "Ix") if model.planar and source is section else ("A", "Ix", "Iy", "J", "Cw")
    return Profile(outline, tuple((name, getattr(source, name)) for name in names))
