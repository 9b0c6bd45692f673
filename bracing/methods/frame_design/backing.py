"""What the frame methods take for granted about bracing, and the buckling analysis that backs it.

Chapters E and F take every braced point as held, and every load at the shear center. Where that
is in doubt, the load ratio is at most that of `inba`. A ratio more than `SPREAD` above it is a
doubt too, since the Specification's own simplifications are worth no more than that.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bracing.analysis.analyses import MOST_MEMBERS, Analyses
from bracing.analysis.beams.inelastic_search import Search
from bracing.analysis.beams.problem import Problem
from bracing.analysis.cells import Cells, LineMesh, per_cells
from bracing.analysis.solution import Solution
from bracing.checks.braces import brace_checks
from bracing.checks.members import MemberStrengths
from bracing.errors import AnalysisError, Mechanism
from bracing.methods.buckling.limit import inelastic_limit
from bracing.results.findings import Failure
from bracing.results.records import BraceCheck
from bracing.structure.line import Line
from fem.arrays import Flags
from fem.errors import SolverError
from meshing.stations import resolution

SPREAD = 1.1  # how far a method's load ratio may be above that of a more exact one
MOST_BACKED = 1000  # members, where there is a doubt; without one, as many as `inba` takes
_FAR = 1e6  # stands for a load ratio that is infinite


class Backing(NamedTuple):
    """`lower` is the load ratio of `inba`, with its failure, where that falls short.

    It `replaces` the method's own, unless it is only a caution. `unbacked` marks the lines that
    are left in doubt. `solution` is on beams, if one is needed.
    """

    unbacked: Flags
    lower: tuple[float, Failure] | None = None
    replaces: bool = False
    solution: Solution | None = None


def in_doubt(strengths: MemberStrengths, solution: Solution, combination: str) -> Flags:
    """The lines whose strength rests on something that a one-element frame cannot see."""
    structure = solution.structure
    factors = structure.factors(combination)
    cells = solution.cells
    # A given Lb tells of braces that are not in the model, and the file vouches for those.
    can_twist = strengths.can_twist
    propped = strengths.unbraced.propped[strengths.frame.beams.owner]
    doubt = cells.by_line((propped & can_twist)[:, None])
    for mesh in cells.lines:
        may_overhang = len(mesh.line.anchors) < 2
        if may_overhang and mesh.line.loads and _tips_over(mesh, factors, can_twist[mesh.cells]):
            doubt[mesh.index] = True
    doubt &= cells.by_line(cells.plated) & solution.bent
    doubt |= _on_springs_or_hinged(cells)
    doubt |= partly_braced(solution, lambda brace: brace.stiffness <= brace.required_stiffness)
    return (doubt | solution.twisted) & structure.traits.rated


def partly_braced(solution: Solution, by: Callable[[BraceCheck], bool] = lambda _: True) -> Flags:
    """The lines with a brace of this sort that does not give full bracing."""
    lines = solution.structure.lines
    owners = [index for index, line in enumerate(lines) for _ in line.braces]
    partial = np.zeros(len(lines), bool)
    for line, brace in zip(owners, brace_checks(solution), strict=True):
        partial[line] |= not brace.full and by(brace)
    return partial


def backing(
    analyses: Analyses,
    combination: str,
    strengths: MemberStrengths,
    solution: Solution,
    ratio: float,
) -> Backing:
    """Of a method whose load ratio is `ratio`.

    A planar model is analyzed in space, and one that fails only there is left in doubt.
    """
    structure = analyses.structure
    doubt = in_doubt(strengths, solution, combination)
    most = MOST_BACKED if doubt.any() else MOST_MEMBERS
    cells = solution.cells
    tried = cells.by_line(cells.plated)
    if structure.planar:
        tried &= cells.by_line(strengths.can_twist[:, None]) & ~structure.by_line(_only_a_column)
    tried |= doubt | structure.traits.braced
    if len(structure.members) > most or not tried.any():
        return Backing(doubt)
    load = min(ratio, _FAR) / (1.0 if doubt.any() else SPREAD)
    try:
        search, lower = _short_of(analyses.in_space, combination, strengths, load)
        if lower and structure.planar:
            _, in_plane = _short_of(analyses, combination, strengths, load)
            if not (in_plane and in_plane[0] < 1):
                return Backing(tried & (lower[0] < 1), lower)
            lower = in_plane
    except (Mechanism, SolverError, AnalysisError):
        return Backing(tried if structure.planar else structure.traits.rated)
    # Without a doubt, a structure that both pass keeps the Specification's own load ratio.
    replaces = lower is not None and (lower[0] < 1 or bool(doubt.any()))
    on_beams = None if structure.planar else _on_beams(search, solution)
    return Backing(tried & False, lower, replaces, on_beams)


def _short_of(
    analyses: Analyses, combination: str, strengths: MemberStrengths, load: float
) -> tuple[Search, tuple[float, Failure] | None]:
    """One of the searches; and the load ratio of `inba` with its failure, if below `load`."""
    unmodeled = strengths.unmodeled
    searches = [
        Search(analyses.problem(combination, 1, way, True, unmodeled), Problem.direct_analysis)
        for way in analyses.lean_directions(combination)
    ]
    if all(search.holds(load) for search in searches):
        return searches[0], None
    buckled = inelastic_limit(analyses, "inba", combination, Problem.direct_analysis, unmodeled)
    if buckled.limit.ratio >= load:
        return searches[0], None
    return searches[0], (buckled.limit.ratio, replace(buckled.failure, by="inba"))


def _on_beams(search: Search, solution: Solution) -> Solution | None:
    """If warping or the braces take a part in carrying the loads."""
    problem = search.problem
    structure = problem.structure
    if problem.in_plane or not (structure.braces or (solution.twisted | problem.twisted).any()):
        return None
    try:
        return problem.solution(search.trial(1.0).state.scaled(1 / structure.basis.to_lrfd))
    except SolverError:
        return problem.solution()


@per_cells
def _on_springs_or_hinged(cells: Cells) -> Flags:
    def sprung(line: Line) -> bool:
        sideways = (s.stiffness for s in line.supports if s.movement in ("lateral", "twist"))
        hangs = bool(cells.structure.hanging.steadying)
        return line.has_plates and (hangs or any(0 < rate < math.inf for rate in sideways))

    return cells.structure.by_line(lambda line: sprung(line) or bool(line.hinges or line.columns))


def _only_a_column(line: Line) -> bool:
    """With no load along it, Chapters E and F need no backing between its joints."""
    return line.upright and all(load.thrust or load.by_area for load in line.loads)


def _tips_over(mesh: LineMesh, factors: Sequence[float], can_twist: Flags) -> bool:
    """Whether a load on a cantilever pushes toward its shear center, as one on top does."""
    line = mesh.line
    held = line.held("vertical")
    first, last = (min(held), max(held)) if held else (math.inf, -math.inf)
    hair = resolution(line.length)
    middles = mesh.elements.points[:, 2]
    if not (can_twist & ((middles < first) | (middles > last))).any():
        return False
    for load in line.loads:
        if load.start > first - hair and load.end < last + hair:
            continue
        cuts = mesh.elements.cuts
        above = cuts.level(load.height) - cuts.section.shear_center
        ups = (factors[load.entry] * force[1] for force in (load.force, load.end_force))
        if any((up * above < -1e-3 * abs(up) * cuts.section.ho).any() for up in ups):
            return True
    return False
