"""Chapters E, F and H as a checker would take them, to set beside `inba`."""

import math

import numpy as np

from bracing.analysis.analyses import Analyses
from bracing.analysis.frames.lengths import SIDE, TOP
from bracing.checks.members import MemberStrengths
from bracing.errors import InputError
from bracing.methods.frame_design.load_ratio import Checked, applied_trials, least_ratio
from bracing.methods.frame_design.recipes import Direct, prepared
from bracing.results.findings import Difference
from bracing.results.records import HandCheck
from bracing.structure.line import Line
from fem.errors import SolverError

_AGREE = 0.02
_NOTABLE = 0.02  # a term of Eq. H1-1, over unity


def hand_check(analyses: Analyses, combination: str, ratio: float) -> HandCheck | None:
    """Of the most used member of a fully braced structure. `ratio` is the load ratio of `inba`."""
    structure = analyses.structure
    if structure.planar or not all(map(_held_at_supports, structure.lines)):
        return None
    try:
        if HandCheck not in analyses.shared:
            analyses.shared[HandCheck] = MemberStrengths(analyses.frame, tension_credit=True)
        strengths: MemberStrengths = analyses.shared[HandCheck]
        case = analyses.cases[combination]
        recipe = Direct(case, strengths, [case], exact=True)
        prepared([recipe])
        trials = applied_trials(recipe)
        limit = least_ratio(recipe, trials)
    except (InputError, SolverError):  # it stands only on its braces, which one element lacks
        return None
    if not (limit.below and math.isfinite(limit.ratio)):
        return None
    cell, point = np.unravel_index(limit.below.usage.unity.argmax(), strengths.frame.cells.x.shape)
    at = (int(cell), int(point))
    stood = all(isinstance(run, Checked) for run in trials)
    working = strengths.working(limit.below.analyzed.forces, at)
    place = strengths.frame.cells.place(at)
    return HandCheck(
        member=place.member if structure.nodes else "",
        at=place.at,
        load_ratio=limit.ratio,
        unity=max(run.unity for run in trials) if stood else math.inf,
        **working._asdict(),
        difference=_difference(strengths, combination, limit.below, at, ratio / limit.ratio),
    )


def _held_at_supports(line: Line) -> bool:
    """Chapter F presumes that a beam can neither twist nor move sideways where it is supported."""
    held = set(line.held("twist", math.inf)) & set(line.held("lateral", math.inf))
    return line.upright or not line.has_plates or set(line.held("vertical")) <= held


def _difference(
    strengths: MemberStrengths, combination: str, limit: Checked, at: tuple[int, int], share: float
) -> Difference:
    """The likeliest reason that `inba` gives this share of the hand value."""
    if abs(share - 1) <= _AGREE:
        return Difference.NONE
    usage = limit.usage
    cells = strengths.frame.cells
    structure = cells.structure
    mesh = cells.lines[cells.line_of[at[0]]]
    axial, major, minor = (term[at] > _NOTABLE for term in usage[:3])
    tipping = _load_height(strengths, combination, mesh.index) if major else 0.0
    if share < 1:
        if minor and major:
            return Difference.TWIST
        if tipping > 0:
            return Difference.HIGH_LOAD
        return Difference.YIELDING if major else Difference.SOFT_RESTRAINT
    if axial and major and limit.analyzed.forces.axial[at] < 0:
        return Difference.TENSION
    kind = TOP if major else SIDE
    braced = strengths.unbraced.length[kind, at[0]] < 0.999 * mesh.line.length
    fixed = any(s.movement in ("minor-rotation", "warping") for s in mesh.line.supports)
    if braced or fixed or not structure.lone:
        return Difference.RESTRAINT
    if tipping < 0:
        return Difference.LOW_LOAD
    return Difference.INTERACTION if axial and major else Difference.GRADIENT


def _load_height(strengths: MemberStrengths, combination: str, line: int) -> float:
    """Positive if the line's loads, on the whole, push toward its shear center."""
    cells = strengths.frame.cells
    mesh = cells.lines[line]
    factors = cells.structure.factors(combination)
    total = 0.0
    for load in mesh.line.loads:
        above = (
            mesh.elements.cuts.level(load.height) - mesh.elements.cuts.section.shear_center
        ).mean()
        if abs(above) > 0.05 * mesh.elements.cuts.section.ho.max():
            total -= factors[load.entry] * load.force[1] * ((load.end - load.start) or 1.0) * above
    return total
