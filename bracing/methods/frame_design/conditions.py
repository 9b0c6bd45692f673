"""The conditions of use in Appendices 7 and 8 that concern a frame's members."""

from typing import TYPE_CHECKING

import numpy as np

from bracing.analysis.frames.load_case import LoadCase
from bracing.results.findings import Cause, Failure
from fem.arrays import Flags
from fem.frame.members import Forces

if TYPE_CHECKING:
    from bracing.methods.frame_design.recipes import Recipe

_VERTICAL = 0.996  # the cosine of 5°
_LEVEL = 0.26  # the sine of 15°
_PRIMARILY = 0.5
_MOST_THRUST = 0.08  # of Pe, Eq. A-7-1


def sloped_columns(case: LoadCase, clause: str) -> Failure | None:
    """An objection, if most of the gravity load reaches the supports through sloping legs.

    A truss's end diagonal is no leg, since a chord meets it at the support.
    """
    elements = case.frame.elements
    rise = abs(elements.axes[:, 0, 1])
    sloping = (rise > _LEVEL) & (rise < _VERTICAL)
    legs = np.zeros(len(elements), bool)
    for joint in elements.supports:
        here = [element for element, _ in elements.meeting[joint] if not elements.ties[element]]
        if sloping[here].all():
            legs[here] = True
    if not legs.any() or not (weight := case.weight.sum()):
        return None
    thrust = case.linear(case.gravity).largest_compression()
    if np.maximum(thrust, 0) @ (legs * rise) <= _PRIMARILY * weight:
        return None
    return Failure.of(Cause.SLOPED_COLUMNS, clause=clause)


def heavy_columns(
    recipe: "Recipe", forces: Forces, most: float, slack: float = 1.0
) -> Failure | None:
    """An objection, if αPr/Pns is over `most` in a column of a moment frame."""
    case = recipe.case
    used = case.alpha * case.frame.beams.largest(forces.axial) / recipe.strengths.squash
    used = used * _in_moment_frames(case)
    if used.max() <= most * slack:
        return None
    name = case.frame.elements.names[int(used.argmax())]
    figures = {"ratio": float(used.max()), "member": name, "combination": case.name}
    return Failure.of(Cause.AXIAL_LIMIT, **figures, method=recipe.method, most=most)


def pushed_beams(recipe: "Recipe", forces: Forces) -> Failure | None:
    """An objection, if αPr is over 0.08·Pe in a beam of a moment frame: Eq. A-7-1."""
    case = recipe.case
    frame = case.frame
    elements = frame.elements
    bending = abs(elements.axes[:, 1:, 1]).argmax(axis=1)  # the plane that is vertical
    every = np.arange(len(elements))
    rigid = frame.system.joined[every, bending, :2]
    knees = np.isin(elements.ends, elements.ends[_in_moment_frames(case)])
    framing = elements.line[(rigid & knees).any(axis=1) & ~elements.upright]
    beams = np.isin(elements.line, framing) & ~elements.dangling
    thrust = case.alpha * frame.beams.largest(forces.axial)
    used = beams * thrust / recipe.strengths.euler[every, bending]
    if used.max() <= _MOST_THRUST:
        return None
    name = elements.names[int(used.argmax())]
    figures = {"ratio": float(used.max()), "member": name, "combination": case.name}
    return Failure.of(Cause.BEAM_THRUST, **figures, most=_MOST_THRUST)


def _in_moment_frames(case: LoadCase) -> Flags:
    """The columns whose bending resists the sway of some story."""
    return np.any([probe.sway.moment_frame.any(axis=0) for probe in case.probes], axis=0)
