"""Each member of a frame as a member model of its own, with a member's sections and braces."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from bracing.aisc import hollow as hss
from bracing.aisc.section import ISection
from bracing.model.frame import FrameMember
from bracing.model.hollow import HollowSection
from bracing.model.imperfections import Imperfection
from bracing.model.members import Member as MemberTable
from bracing.model.members import PropertySection
from bracing.model.restraints import Support
from bracing.model.schema import Model
from bracing.model.settings import Analysis
from bracing.model.tables import ABSENT, refusal
from bracing.model.units import STRESS
from bracing.sections.design import design_sections
from bracing.structure.line import Layout
from bracing.structure.topology import Geometry
from fem.arrays import Floats
from meshing.beam.line import BeamLine
from meshing.member import Cuts, Member
from meshing.stations import nearest, stations

_UNBREAKABLE = 1e6  # times E: the yield stress of a member that is not checked


@dataclass(frozen=True)
class Chorded(Member):
    """A member whose axis is the chord between its end centroids, where a frame's nodes are."""

    @cached_property
    def _ends(self) -> Floats:
        return Member.cuts(self, np.array([[0.0], [self.length]])).section.centroid.ravel()

    def cuts(self, x: Floats) -> Cuts:
        found = super().cuts(x)
        chord = np.interp(x, [0, self.length], self._ends)
        return replace(found, section=found.section.raised(-chord))


class Piece:
    """Members that are alike share one. `checked` is whether its strength is known."""

    def __init__(self, geometry: Geometry, index: int, places: tuple[float, ...]) -> None:
        frame = geometry.model
        self.key = f"member.{index + 1}"
        self.entry = entry = frame.member[index]
        self.length = length = float(geometry.length[index])
        self.hollow = entry.section if isinstance(entry.section, HollowSection) else None
        segments = [
            s.model_copy(
                update={"length": s.length * length / sum(o.length for o in entry.segment)}
            )
            for s in entry.segment
        ]
        table = MemberTable.model_construct(
            length=length,
            section=None if segments else _stiffness(entry, length, frame.planar, self.key),
            section_end=entry.section_end,
            straight=entry.straight,
            Fy=entry.Fy,
            segment=tuple(segments),
        )
        sections = [entry.section, *(segment.section for segment in segments)]
        self.checked = entry.type != "leaning" and not any(
            isinstance(s, PropertySection) for s in sections
        )
        braces = geometry.braces.get(index, ())
        self.model = Model.model_construct(
            units=frame.units,
            steel=frame.steel,
            member=(table,),
            brace=tuple(b.model_copy(update={"name": b.name or f"brace {n}"}) for n, b in braces),
            stiffener=tuple(rib for _, rib in geometry.stiffeners.get(index, ())),
            load=(),
            support=(Support.model_construct(at=(0.0, length), type="roller"),),
            planar=frame.planar and not entry.roll % 180,
            imperfection=Imperfection.model_construct(**dict(frame.imperfection)),
            design=frame.design,
            analysis=Analysis.model_construct(shear_deformation=frame.analysis.shear_deformation),
            residual_stress=frame.residual_stress,
        )
        self.layout = layout = Layout(self.model)
        layout.member = Chorded(layout.member.segments, layout.member.E, layout.member.G)
        layout.stations = stations(
            length, [list(layout.stations), list(np.clip(places, 0, length))]
        )
        # Where a plastic hinge is likely.
        self.peaks = layout.stations[
            nearest(layout.stations, [0, length, *places * (len(places) <= 4)])
        ]

    def line(self, x: Floats, axes: Floats) -> BeamLine:
        sheared = self.model.analysis.shear_deformation and self.plated
        return BeamLine(self.layout.member, self.layout.stations, x, sheared, axes)

    @property
    def plated(self) -> bool:
        return self.checked and not self.hollow

    def sections(self, line: BeamLine) -> ISection:
        """A hollow or unchecked section stands as a compact I of the same strengths."""
        if self.checked:
            self._require_Fy()
        if self.plated:
            return design_sections(self.model, line)
        s = line.cuts.section
        E = line.member.E
        Fy = self.entry.Fy or self.model.steel.Fy or 0.0
        if self.hollow and self.checked:
            p = self.hollow.properties
            shape = self.hollow
            found = hss.strengths(shape.rod, shape.pipe, shape.tube, p, E, Fy)
            values: dict[str, Any] = {
                "A": found.Ae,
                "Zx": found.Mx / Fy,
                "Zy": found.My / Fy,
                "Fy": Fy,
            }
            depth = p.depth
            width = p.width
        else:
            depth = width = float(s.ho.max())
            size = float(np.sqrt(s.A * s.Ix).max())
            values = {"A": s.A, "Zx": size, "Zy": size, "Fy": _UNBREAKABLE * E}
        Sx = np.minimum(2 * s.Ix / depth, values["Zx"])
        stocky = 1e9 * depth
        values |= {"bfc": width, "bft": width, "tfc": stocky, "tft": stocky, "tw": stocky}
        values |= {"h": depth, "hp": depth, "d": depth, "ho": depth, "yc": depth / 2, "E": E}
        values |= {"Ix": s.Ix, "Iy": s.Iy, "J": s.J, "Sxc": Sx, "Sxt": Sx, "Fyw": values["Fy"]}
        values |= {"ry": np.sqrt(s.Iy / s.A), "rts": np.sqrt(s.Iy * depth / (2 * Sx))}
        arrays: dict[str, Any] = {name: value + 0 * s.A for name, value in values.items()}
        return ISection(**arrays, rolled=np.ones(s.A.shape, bool))

    def _require_Fy(self) -> None:
        E = self.layout.member.E
        unit = self.layout.units.label(STRESS)
        for part in self.model.member[0].parts.values():
            key = f"{self.key}.Fy" if part.Fy or self.entry.Fy else "steel.Fy"
            if not (Fy := part.Fy or self.entry.Fy or self.model.steel.Fy):
                raise refusal(
                    key, ABSENT, 'missing, and the design methods need it; add Fy = "50 ksi"'
                )
            if not 100 <= E / Fy <= 3000:
                raise refusal(
                    key, Fy, f'no steel has this with E = {E:g} {unit}; write it as "50 ksi"'
                )


def pieces(geometry: Geometry) -> list[Piece]:
    """One for each member."""
    model = geometry.model
    found = []
    known = dict[Any, Piece]()
    places: list[set[float]] = [set() for _ in model.member]
    for load, (_, members) in zip(model.load, geometry.loaded, strict=True):
        for member in members:
            places[member] |= {x for x in (*(load.at or ()), load.from_, load.to) if x}
    for index, m in enumerate(model.member):
        own = tuple(sorted(places[index]))
        attached = (tuple(by.get(index, ())) for by in (geometry.braces, geometry.stiffeners))
        key = (m.section, m.section_end, m.straight, m.Fy, m.segment, m.type, own, *attached)
        key += (f"{geometry.length[index]:.12g}",)
        found.append(known.get(key) or known.setdefault(key, Piece(geometry, index, own)))
    return found


def stacked(records: list[Any]) -> Any:
    """Dataclasses of arrays, joined along their first axis."""
    names = [field.name for field in fields(records[0])]
    return type(records[0])(*(np.concatenate([getattr(r, n) for r in records]) for n in names))


def _stiffness(entry: FrameMember, length: float, planar: bool, key: str) -> Any:
    """The section that gives the member its stiffness."""
    section = entry.section
    if isinstance(section, HollowSection):
        p = section.properties
        return PropertySection.model_construct(A=p.A, Ix=p.Ix, Iy=p.Iy, J=p.J, Cw=0.0, ho=p.depth)
    if section is None:  # a leaning column that hardly shortens
        stiff = length**4 / 1e4
        return PropertySection.model_construct(
            A=length**2 / 100, Ix=stiff, Iy=stiff, J=stiff, Cw=0.0, ho=length / 20
        )
    if not isinstance(section, PropertySection):
        return section
    usual = {"Iy": section.Ix, "J": section.Ix, "Cw": 0.0}
    missing = {name: value for name, value in usual.items() if getattr(section, name) is None}
    if {"Iy", "J"} & set(missing) and entry.type == "rigid" and (not planar or entry.roll % 180):
        remedy = "missing; add it, or write planar = true at the top of the file"
        raise refusal(f"{key}.section.{next(iter(missing))}", ABSENT, remedy)
    return section.model_copy(update=missing)
