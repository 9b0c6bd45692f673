"""A member file as a structure of one line, along X."""

import math

import numpy as np

from bracing.model import loads as tables
from bracing.model.consistency import extent, given_shapes
from bracing.model.schema import Model, moduli
from bracing.model.units import SYSTEMS, UnitSystem
from bracing.structure import attach, bearings
from bracing.structure.line import Line, Member, part_of
from bracing.structure.loads import MemberLoad, unit_weight
from bracing.structure.structure import Joint, Structure, Support
from meshing.member import MemberGeometry
from meshing.stations import nearest

UNNAMED = "the member"


def from_member(model: Model) -> Structure:
    table = model.member[0]
    parts = tuple(
        part_of(entry, table, (key, "member.1"), model, entry.length or 0.0)
        for key, entry in table.parts.items()
    )
    segments = tuple(part.segment for part in parts)
    geometry = MemberGeometry(segments, *moduli(model.steel, model.units))
    member = Member(table.name or UNNAMED, 0, 0.0, geometry.length)
    line = Line([member], np.zeros(3), np.eye(3), parts, geometry, [], check=table.check)

    for entry, load in enumerate(model.load):
        line.loads += _loads(entry, load, line, SYSTEMS[model.units])
    places = _add_supports(line, model)
    attach.keep_one_axial_hold(line)
    for stiffener in model.stiffener:
        attach.add_stiffeners(line, member, stiffener)
    for number, brace in enumerate(model.brace, 1):
        attach.add_braces(line, member, number, brace)
    for number, hinge in enumerate(model.hinge, 1):
        attach.add_hinges(line, member, number, hinge)
    for _, shape in given_shapes(model):
        if shape.type != "measured":  # which is smooth, and needs no nodes of its own
            line.marks += [x for x in (shape.at, shape.from_, shape.to) if x is not None]
    attach.require_room(line, model)

    # The joints are at the ends, and at the stations that stand for the supports and the hinges.
    supported = line.stations[nearest(line.stations, [at for _, at in places])]
    line.hinges = np.unique(line.stations[nearest(line.stations, line.hinges)]).tolist()
    joints = np.unique([0.0, *supported, *line.hinges, line.length])
    line.joints = [(x, number) for number, x in enumerate(joints.tolist())]
    numbers = np.searchsorted(joints, supported).tolist()
    unit = SYSTEMS[model.units].length
    return Structure(
        model=model,
        members=[member],
        lines=[line],
        joints=[Joint(f"{x:g} {unit}") for x in joints],
        coordinates=np.outer(joints, line.axes[0]),
        supports=[Support(name, n, at=at) for (name, at), n in zip(places, numbers, strict=True)],
        elements=model.analysis.elements,
        imperfection=model.imperfection,
    )


def _add_supports(line: Line, model: Model) -> list[tuple[str, float]]:
    """Returns the name and position of each."""
    places: list[tuple[str, float]] = []
    for number, support in enumerate(model.support, 1):
        held = [(m, attach.rate(rate), None) for m, rate in support.restraints.items()]
        for x in support.at:
            key = f"support.{number}"
            bearings.add_support(line, line.members[0], x, support, held, len(places), key, model)
            places.append((support.name or f"support {number}", x))
    return places


def _loads(entry: int, load: tables.Load, line: Line, units: UnitSystem) -> list[MemberLoad]:
    geometry = line.geometry
    length = geometry.length
    match load:
        case tables.Point():
            force = (0.0, -load.down, load.lateral)
            couple = (load.torque, 0.0, 0.0)
            return [
                bearings.point_load(entry, load, line, x, load.height, force, couple)
                for x in load.at
            ]
        case tables.Uniform():
            first, last = ((0.0, -down, 0.0) for down in load.down)
            return [MemberLoad(entry, *extent(load, length), load.height, first, last)]
        case tables.EndMoments():
            ends = ((0.0, -load.left), (length, load.right))
            return [MemberLoad(entry, x, x, "centroid", couple=(0.0, 0.0, M)) for x, M in ends]
        case tables.Axial():
            return _end_to_end(entry, load.tension - load.compression, geometry)
        case tables.SelfWeight():
            weight = (0.0, -unit_weight(units), 0.0)
            return [MemberLoad(entry, 0.0, length, load.height, weight, weight, by_area=True)]


def _end_to_end(entry: int, tension: float, geometry: MemberGeometry) -> list[MemberLoad]:
    """Opposite forces along the line between the end centroids, so that they balance."""
    length = geometry.length
    start, end = geometry.cuts(np.array([[0.0], [length]])).section.centroid.ravel()
    angle = math.atan2(end - start, length)
    force = tension * np.array([math.cos(angle), math.sin(angle), 0.0])
    return [
        MemberLoad(entry, 0.0, 0.0, "centroid", (-force).tolist(), thrust=True),
        MemberLoad(entry, length, length, "centroid", force.tolist(), thrust=True),
    ]
