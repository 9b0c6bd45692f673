"""The beam as a simple span, by the net vertical force method and by the chevron effect."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.geometry import Plate
from fem.arrays import Floats
from meshing.attachments import LineLoad, PointLoad


class Spread(NamedTuple):
    """For each unit of length: upward at the two ends, rightward, and counterclockwise."""

    start: float
    end: float
    up: tuple[float, float]
    right: float = 0.0
    turning: float = 0.0


class PointForce(NamedTuple):
    at: float
    up: float
    right: float = 0.0


class Diagrams(NamedTuple):
    """Compression and sagging are positive, and shear if the left part is pushed up.

    Each row is a length between two changes of load, and includes its largest values.
    """

    x: Floats
    axial: Floats
    shear: Floats
    moment: Floats


def gravity(case: Case) -> Iterator[Spread | PointForce]:
    area = case.joint.cuts.section.A.item()
    for load in case.joint.gravity_loads:
        if isinstance(load, PointLoad) and load.movement == "vertical":
            yield PointForce(load.at, load.value)
        elif isinstance(load, LineLoad):
            scale = area if load.by_area else 1.0
            yield Spread(load.start, load.end, (scale * load.values[0], scale * load.values[1]))


def net_vertical_force(case: Case) -> list[Spread | PointForce]:
    V = sum(case.resultant(plate).V for plate in case.joint.plates)
    return [PointForce(case.joint.work_point, V, case.horizontal)]


def chevron_effect(case: Case, least_length: float = 0.0) -> list[Spread | PointForce]:
    """With `least_length`, a shorter gusset is taken at that length."""
    return [half for plate in case.joint.plates for half in halves(case, plate, least_length)]


def halves(case: Case, plate: Plate, least_length: float = 0.0) -> tuple[Spread, Spread]:
    """Uniform loads V/Lg ∓ 4·M/Lg², and the moment of H about the beam's axis."""
    H, V, M = case.resultant(plate)
    Lg = max(plate.entry.length, least_length)
    middle = plate.middle
    left, right = (V / Lg + sign * 4 * M / Lg**2 for sign in (-1, 1))
    along = (H / Lg, -H * plate.face / Lg)
    return (
        Spread(middle - Lg / 2, middle, (left, left), *along),
        Spread(middle, middle + Lg / 2, (right, right), *along),
    )


def diagrams(case: Case, interface: Sequence[Spread | PointForce]) -> Diagrams:
    """Integrated from the left reaction, so that closing at the right end tests the statics."""
    joint = case.joint
    loads = [*interface, *gravity(case)]
    points = [load for load in loads if isinstance(load, PointForce)]
    spreads = [load for load in loads if isinstance(load, Spread)]
    ends = [x for part in (*spreads, *joint.doublers) for x in (part[0], part[1])]
    places = np.unique(np.clip([0, joint.span, *ends, *(p.at for p in points)], 0, joint.span))
    # The braces meet at the work point, so the reactions are those of their net force there.
    outer = [*net_vertical_force(case), *gravity(case)]
    V = -sum(_about(load, joint.span) for load in outer) / joint.span
    M = 0.0
    P = -joint.model.beam.left_share * case.horizontal
    rows = []
    for start, end in pairwise(places.tolist()):
        here = [point for point in points if max(point.at, 0.0) == start]
        V = V + sum(p.up for p in here)
        P = P + sum(p.right for p in here)
        over = [s for s in spreads if s.start < (start + end) / 2 < s.end]
        length = end - start
        up = sum((_line(s, start, end) for s in over), Polynomial([0.0]))
        shear = V + length * up.integ()
        moment = M + length * (shear - sum(s.turning for s in over)).integ()
        axial = Polynomial([P, length * sum(s.right for s in over)])
        t = _samples(shear, moment)
        if length > 1e-9 * joint.span:
            rows.append([start + length * t, axial(t), shear(t), moment(t)])
        P = axial(1)
        V = shear(1)
        M = moment(1)
    found = np.array(rows).swapaxes(0, 1)
    noise = 1e-12 * max(map(abs, case.force.values())) * np.array([0, 1, 1, joint.span])
    return Diagrams(*np.where(abs(found) < noise[:, None, None], 0.0, found))


def _about(load: Spread | PointForce, x: float) -> float:
    """The clockwise moment of a vertical load about this position."""
    if isinstance(load, PointForce):
        return load.up * (x - load.at)
    length = load.end - load.start
    first, last = load.up
    return length * ((first + last) / 2 * (x - load.start) - length * (first + 2 * last) / 6)


def _line(load: Spread, start: float, end: float) -> Polynomial:
    """The upward load, as a function of the share of the way from `start` to `end`."""
    first, last = np.interp([start, end], load[:2], load.up)
    return Polynomial([first, last - first])


def _samples(shear: Polynomial, moment: Polynomial) -> Floats:
    slopes = [np.asarray(curve.deriv().coef, float) for curve in (shear, moment)]
    roots = np.concatenate(
        [np.roots(np.where(abs(c) > 1e-12 * abs(c).max(), c, 0)[::-1]) for c in slopes]
    )
    peaks = [root for root in roots.real if 0 < root < 1]
    return np.sort([*np.linspace(0, 1, 12 - len(peaks)), *peaks])
