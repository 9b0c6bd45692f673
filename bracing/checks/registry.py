"""Every limit state of a member: when it applies, and how it is checked.

What a result leaves unchecked is computed here, as the states that apply less those that its
method's own analysis covers and those that are checked on its solution.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from bracing.analysis.solution import Solution
from bracing.checks.bracing_members import braced_by_members, bracing_member_checks
from bracing.checks.columns_below import column_checks, on_columns
from bracing.checks.concentrated import concentrated_checks
from bracing.checks.proportions import proportion_checks
from bracing.checks.roll import hung, roll_checks
from bracing.checks.shear import shear_checks
from bracing.checks.tension import only_pulled, tension_checks
from bracing.checks.torsion import torsion_checks, torsion_is_known, under_torsion
from bracing.results.findings import Gap, State
from bracing.results.records import BraceCheck, Check
from bracing.structure.structure import Structure
from fem.arrays import Flags

Lines: TypeAlias = Callable[[Solution], Flags]


def _every_line(solution: Solution) -> Flags:
    return np.ones(len(solution.structure.lines), bool)


def _rated_beams(solution: Solution) -> Flags:
    traits = solution.structure.traits
    return traits.rated & traits.beam


def _stressed(solution: Solution) -> Flags:
    return solution.flexed | solution.cells.by_line(solution.axial != 0)


def _can_buckle(solution: Solution) -> Flags:
    open_to_it = solution.structure.traits.buckles_in_bending
    return _rated_beams(solution) & (solution.compressed | (solution.bent & open_to_it))


def _amplified(solution: Solution) -> Flags:
    if solution.structure.lone:
        return _rated_beams(solution) & solution.flexed
    return solution.structure.traits.rated & _stressed(solution)


def _plated(solution: Solution) -> Flags:
    return solution.cells.by_line(solution.cells.plated)


def _braced_out_of_a_plane(solution: Solution) -> Flags:
    return _can_buckle(solution) & solution.structure.planar & (not solution.structure.lone)


def _no_deflection_limit(solution: Solution) -> Flags:
    """A service combination checks one that the file gives."""
    given = any(table.deflection for table in solution.structure.model.combination)
    return _every_line(solution) & (not given)


def _no_drift_limit(solution: Solution) -> Flags:
    given = any(table.drift for table in solution.structure.model.combination)
    return solution.structure.traits.upright & (not given)


class LimitState(NamedTuple):
    """`applies` marks lines. `check` makes it on any solution, for the lines that it `reaches`.

    One that `limits` the verdict must be covered for a plain "adequate". The others are outside
    what this program claims, and are listed.
    """

    state: State
    applies: Lines
    check: Callable[[Solution], list[Check]] | None = None
    reaches: Lines = _every_line
    limits: bool = True


LIMIT_STATES = (
    LimitState(State.STRENGTH, _stressed, tension_checks, only_pulled),
    LimitState(State.OUT_OF_PLANE, _can_buckle),
    LimitState(State.SECOND_ORDER, _amplified),
    LimitState(State.BRACING, _can_buckle),
    LimitState(State.BRACING_MEMBERS, braced_by_members, bracing_member_checks),
    LimitState(State.SHEAR, _rated_beams, shear_checks),
    LimitState(State.TORSION, under_torsion, torsion_checks, torsion_is_known),
    LimitState(State.PROPORTIONS, _rated_beams, proportion_checks),
    LimitState(State.JOINTS_HELD, _braced_out_of_a_plane, limits=False),
    LimitState(State.CONCENTRATED, _plated, concentrated_checks),
    LimitState(State.COLUMN_BELOW, on_columns, column_checks),
    LimitState(State.ROLL, hung, roll_checks),
    LimitState(State.DISTORTION, _plated, limits=False),
    LimitState(State.CONNECTIONS, _every_line, limits=False),
    LimitState(State.RUPTURE, _every_line, limits=False),
    LimitState(State.DEFLECTION, _no_deflection_limit, limits=False),
    LimitState(State.DRIFT, _no_drift_limit, limits=False),
    LimitState(State.FATIGUE, _every_line, limits=False),
)

# What the analysis of every design method by AISC 360 covers, unless it says otherwise.
ANALYZED = frozenset({State.STRENGTH, State.OUT_OF_PLANE, State.SECOND_ORDER, State.BRACING})
# An analysis of the imperfect member finds its roll too.
ANALYZED_IMPERFECT = ANALYZED | {State.ROLL}


class Examined(NamedTuple):
    checks: list[Check]
    unchecked: list[Gap]


def examined(solutions: Mapping[State, Solution], covered: Mapping[State, Flags]) -> Examined:
    """`covered` marks the lines on which the method's own analysis covers each state.

    `solutions` has the solution on which to judge each one.
    """
    checks: list[Check] = []
    unchecked: list[Gap] = []
    for state, applies, check, reaches, limits in LIMIT_STATES:
        solution = solutions[state]
        structure = solution.structure
        missing = applies(solution) & structure.traits.check
        if state in covered:
            missing &= ~covered[state]
        if check and (missing.any() or state not in covered):
            checks += check(solution)
            missing &= ~reaches(solution)
        if missing.any():
            unchecked.append(Gap(state, structure.names(missing) if limits else (), limits))
    return Examined(checks, unchecked)


def left_to_others(structure: Structure, braces: Sequence[BraceCheck]) -> list[Gap]:
    """The members that are designed elsewhere, and the braces that have no strength."""
    elsewhere = structure.names(~structure.traits.check)
    unrated = tuple(dict.fromkeys(brace.name for brace in braces if brace.strength is None))
    gaps = [Gap(State.ELSEWHERE, elsewhere), Gap(State.BRACE_STRENGTH, unrated)]
    return [gap for gap in gaps if gap.members]
