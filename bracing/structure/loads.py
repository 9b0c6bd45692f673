"""The model's loads as forces on the member."""

import math
from dataclasses import replace

import numpy as np

from bracing.model import loads as tables
from bracing.model.consistency import extent
from bracing.model.units import Dimension, UnitSystem
from meshing.attachments import LineLoad, Load, Movement, PointLoad
from meshing.member import Member

STEEL_WEIGHT = 0.490 / 12**3  # kip/in³


def applied_loads(load: tables.Load, member: Member, units: UnitSystem) -> list[Load]:
    length = member.length
    match load:
        case tables.Point():
            parts: dict[Movement, float] = {
                "vertical": -load.down,
                "lateral": load.lateral,
                "twist": load.torque,
            }
            return [
                PointLoad(movement, x, load.height, value)
                for x in load.at
                for movement, value in parts.items()
                if value
            ]
        case tables.Uniform():
            return [LineLoad(*extent(load, length), load.height, (-load.down[0], -load.down[1]))]
        case tables.EndMoments():
            return [
                PointLoad("major-rotation", 0.0, "centroid", -load.left),
                PointLoad("major-rotation", length, "centroid", load.right),
            ]
        case tables.Axial():
            return _end_to_end(load.tension - load.compression, member)
        case tables.SelfWeight():
            weight = -units.from_kip_inch(STEEL_WEIGHT, Dimension(1, -3))
            return [LineLoad(0.0, length, load.height, (weight, weight), by_area=True)]


def factored(load: Load, factor: float) -> Load:
    if isinstance(load, PointLoad):
        return replace(load, value=factor * load.value)
    return replace(load, values=(factor * load.values[0], factor * load.values[1]))


def _end_to_end(tension: float, member: Member) -> list[Load]:
    """Opposite forces along the line between the end centroids, so that they balance."""
    start, end = member.cuts(np.array([[0.0], [member.length]])).section.centroid.ravel()
    angle = math.atan2(end - start, member.length)
    along = tension * math.cos(angle)
    up = tension * math.sin(angle)
    return [
        PointLoad("axial", 0.0, "centroid", -along),
        PointLoad("vertical", 0.0, "centroid", -up),
        PointLoad("axial", member.length, "centroid", along),
        PointLoad("vertical", member.length, "centroid", up),
    ]
