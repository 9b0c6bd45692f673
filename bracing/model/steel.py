"""The `[steel]` table, and the curve that its steel follows after yield."""

from itertools import pairwise
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from bracing.model import units
from bracing.model.tables import Fault, Table
from bracing.model.values import Ratio, Stress, listed, quantity, reading_in
from fem.arrays import Floats

MOST_POINTS = 100
_OFFSET = 0.002  # the plastic strain that defines a yield stress
_ELASTIC = 0.05  # of a point's strain: a smaller plastic part is the error of measuring
_STEEPEST = 1.2  # times E
_LARGEST_FIRST_STRAIN = 0.05
_SAME_FY = 0.02


class Hardening(Table):
    """`onset` is the strain that ends the plateau, over the yield strain."""

    modulus: Stress = Field(description="the slope Est after the yield plateau")
    onset: Ratio = 10.0
    tensile_ratio: Ratio = 1.1

    @model_validator(mode="after")
    def _beyond_yield(self) -> Self:
        if not 1 <= self.onset <= 100:
            raise Fault(
                "onset", "this is a multiple of the yield strain; give 1 to 100", self.onset
            )
        if not 1 <= self.tensile_ratio <= 2:
            raise Fault("tensile_ratio", "this is Fu over Fy; give 1 to 2", self.tensile_ratio)
        return self


def _pairs(value: Any) -> tuple[tuple[float, float], ...]:
    rows = [listed(row) for row in listed(value)]
    if not 1 <= len(rows) <= MOST_POINTS or any(len(row) != 2 for row in rows):
        raise ValueError(f"give from 1 to {MOST_POINTS} pairs of [strain, stress]")
    points = tuple(
        (quantity(e, units.NUMBER, "not negative"), quantity(s, units.STRESS, "not negative"))
        for e, s in rows
    )
    loaded = [point for point in points if point != (0, 0)]
    if not loaded or not all(loaded[0]):
        raise ValueError("give a strain and a stress above zero, after any first pair of [0, 0]")
    if loaded[0][0] > _LARGEST_FIRST_STRAIN or points[-1][0] > 1:
        raise ValueError("give the strain first in each pair, and not in percent: 2% is 0.02")
    for number, (before, after) in enumerate(pairwise(points), 2):
        if after[0] <= before[0]:
            raise ValueError(f"the strain does not rise at pair {number}; put them in order")
        if after[1] < before[1]:
            raise ValueError(
                f"the stress falls at pair {number}; leave out any upper yield point, and end at "
                "the tensile strength"
            )
    return points


_Curve = Annotated[
    tuple[tuple[float, float], ...],
    BeforeValidator(_pairs),
    WithJsonSchema({"type": "array", "items": {"type": "array", "minItems": 2, "maxItems": 2}}),
]


class Steel(Table):
    Fy: Stress | None = None
    E: Stress | None = None
    G: Stress | None = None
    hardening: Hardening | None = None
    curve: _Curve | None = None

    @model_validator(mode="after")
    def _one_steel(self) -> Self:
        E = self.E or default_modulus(reading_in.get())
        if self.hardening and self.hardening.modulus >= E:
            raise Fault("hardening.modulus", "give less than E", self.hardening.modulus)
        if not self.curve:
            return self
        if self.hardening:
            raise Fault("curve", "give either this or hardening, and not both")
        if (
            slope := max(stress / strain for strain, stress in self.curve if strain)
        ) > _STEEPEST * E:
            remedy = f"it rises at {slope:.4g}, and E is {E:.4g}; check the units of both"
            raise Fault("curve", remedy)
        flow = _tabulated(self.curve, E)
        if (
            self.Fy
            and abs(self.Fy / flow.Fy - 1) > _SAME_FY
            and not flow.first <= self.Fy <= flow.Fy
        ):
            remedy = f"the curve yields at {flow.Fy:.4g}; make the two agree, or remove this key"
            raise Fault("Fy", remedy, self.Fy)
        return self


class _Flow(NamedTuple):
    """The stress at each plastic strain, from 0. `Fy` is that at the offset."""

    strains: Floats
    stresses: Floats

    @property
    def first(self) -> float:
        return float(self.stresses[0])

    @property
    def Fy(self) -> float:
        return float(np.interp(_OFFSET, self.strains, self.stresses))


def _tabulated(curve: tuple[tuple[float, float], ...], E: float) -> _Flow:
    strains, stresses = np.array([point for point in curve if point[0]]).T
    plastic = strains - stresses / E
    elastic = np.flatnonzero(plastic <= _ELASTIC * strains)
    if not len(elastic):  # the first point ends a plateau
        plastic = np.append(0.0, plastic)
        return _Flow(np.maximum.accumulate(plastic), np.append(stresses[0], stresses))
    plastic[elastic[-1]] = 0.0
    return _Flow(np.maximum.accumulate(plastic[elastic[-1] :]), stresses[elastic[-1] :])


def default_modulus(system: units.UnitSystem) -> float:
    return system.from_kip_inch(29_000, units.STRESS)


def yield_stress(steel: Steel, E: float) -> float | None:
    """As given, or else from the curve."""
    return steel.Fy or (_tabulated(steel.curve, E).Fy if steel.curve else None)


def flow_curve(steel: Steel, E: float, hardens: bool) -> Floats:
    """Rows of the plastic strain over the yield strain, and the stress over Fy; level beyond.

    So one curve serves plates of any Fy. It has no rows for an elastic, perfectly plastic steel.
    Unless it `hardens`, it goes no higher than Fy.
    """
    if steel.hardening and hardens:
        onset = steel.hardening.onset - 1
        rise = steel.hardening.tensile_ratio - 1
        end = onset + rise * (E / steel.hardening.modulus - 1)
        return np.array([[0.0, 1.0], [onset, 1.0], [end, 1 + rise]])
    if not steel.curve:
        return np.zeros((0, 2))
    flow = _tabulated(steel.curve, E)
    Fy = steel.Fy or flow.Fy
    rows = np.column_stack([flow.strains * E / Fy, flow.stresses / Fy])
    if hardens or rows[-1, 1] <= 1:
        return rows
    below = rows[rows[:, 1] < 1]
    if not len(below):
        return np.zeros((0, 2))
    last_two = rows[len(below) - 1 : len(below) + 1]
    return np.vstack([below, [np.interp(1.0, last_two[:, 1], last_two[:, 0]), 1.0]])


def rises_later(curve: Floats) -> bool:
    """Whether a `flow_curve` goes above Fy, so that a level path may rise again."""
    return bool(len(curve) and curve[-1, 1] > 1)
