"""Input that is possible but unlikely: most often a number in the wrong unit."""

import math
from collections.abc import Iterator

import numpy as np

from bracing.analysis.beams.problem import Problem
from bracing.model.consistency import keyed
from bracing.model.members import PlateSection
from bracing.model.units import LENGTH, STRESS
from bracing.structure.line import Layout
from fem.interpolation import derivative

_STEEPEST_TAPER = 15  # degrees, the range of AISC Design Guide 25


def unlike_steel(layout: Layout) -> bool:
    return not 25_000 <= layout.member.E / layout.units.from_kip_inch(1.0, STRESS) <= 32_000


def implausible(problem: Problem) -> Iterator[str]:
    layout = problem.layout
    cuts = problem.line.cuts
    member = layout.member
    unit = layout.units.length
    ksi, inch = (layout.units.from_kip_inch(1.0, dimension) for dimension in (STRESS, LENGTH))
    if unlike_steel(layout):
        yield f"steel.E is {member.E / ksi:.4g} ksi, unlike steel; check its unit."
    if not 2.2 <= member.E / member.G <= 3.0:
        yield f"steel.G is {member.G / ksi:.4g} ksi, far from E/2.6; check it."
    depth = cuts.plates.d.max()
    width = np.maximum(cuts.plates.bf_top, cuts.plates.bf_bottom).max()
    if not 2 <= depth / inch <= 130 or width / inch > 48:
        yield (
            f"The section is {depth:.4g} {unit} deep and {width:.4g} {unit} wide. Bare section "
            f'sizes are in {unit}; write any other unit out, as in "6 in".'
        )
    if member.length < 2 * cuts.section.ho.max():
        yield "The member is shorter than twice its depth, outside beam theory."
    slopes = [
        derivative(y, problem.line.beams.length) for y in (cuts.section.top, cuts.section.bottom)
    ]
    if (angle := math.degrees(math.atan(np.abs(slopes).max()))) > _STEEPEST_TAPER:
        yield (
            f"A flange slopes at {angle:.0f}°; beyond {_STEEPEST_TAPER}° beam theory overestimates "
            "the strength."
        )
    for key, item in keyed(layout.model, "support", "brace", "load"):
        if isinstance(item.height, float) and abs(item.height) > 1.5 * depth:
            yield f"{key}.height is {item.height:g} {unit}, far outside the section; check it."
    for (key, part), segment in zip(
        layout.model.member[0].parts.items(), member.segments, strict=True
    ):
        excess = max(
            profile.corrections().get("J", 1.0) for profile in (segment.start, segment.end)
        )
        if isinstance(part.section, PlateSection) and excess > 2:
            yield f"{key}.section.J is {excess:.3g} times that of its plates; check its unit."
