"""What the frame methods take for granted about bracing, and the buckling analysis that backs it.

Chapters E and F take every braced point as held, and every load at the shear center. Where that
is in doubt, `inba` must carry the applied loads too. Elsewhere it must come within `SPREAD` of
them, which is about what the Specification's own simplifications are worth.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bracing.analysis.analyses import MOST_MEMBERS, Analyses
from bracing.analysis.beams.inelastic_search import Search
from bracing.analysis.beams.problem import Problem
from bracing.analysis.cells import LineMesh
from bracing.analysis.solution import Solution
from bracing.checks.braces import brace_checks
from bracing.checks.members import MemberStrengths
from bracing.errors import AnalysisError, Mechanism
from bracing.methods.buckling.limit import inelastic_limit
from bracing.results.findings import Failure
from bracing.structure.line import Line
from fem.arrays import Flags
from fem.errors import SolverError
from meshing.stations import resolution

SPREAD = 1.1  # how far a method's load ratio may be above that of a more exact one
MOST_BACKED = 1000  # members, where there is a doubt; without one, as many as `inba` takes


class Backing(NamedTuple):
    """`lower` is a load ratio that takes the method's place, with its failure.

    `unbacked` marks the lines that are left in doubt. `solution` is on beams, if one is needed.
    """

    unbacked: Flags
    lower: tuple[float, Failure] | None = None
    solution: Solution | None = None


def in_doubt(strengths: MemberStrengths, solution: Solution, combination: str) -> Flags:
    """The lines whose strength rests on something that a one-element frame cannot see."""
    structure = solution.structure
    factors = structure.factors(combination)
    doubt = np.zeros(len(structure.lines), bool)
    doubt[strengths.frame.elements.line[strengths.unbraced.propped]] = True
    for mesh in solution.cells.lines:
        if mesh.line.loads and _tips_over(mesh, factors):
            doubt[mesh.index] = True
    doubt &= solution.cells.by_line(solution.cells.plated) & solution.bent
    # A given Lb tells of braces that are not in the model, and the file vouches for those.
    doubt[list(strengths.unmodeled.twisting)] = False
    doubt |= structure.by_line(_on_soft_supports)
    owners = [index for index, line in enumerate(structure.lines) for _ in line.braces]
    for line, brace in zip(owners, brace_checks(solution), strict=True):
        if brace.stiffness < brace.required_stiffness and not brace.full:
            doubt[line] = True
    return (doubt | solution.twisted) & structure.by_line(lambda line: line.rated)


def backing(
    analyses: Analyses,
    combination: str,
    strengths: MemberStrengths,
    solution: Solution,
    ratio: float,
) -> Backing:
    """Of a method whose load ratio is `ratio`. A planar model cannot be backed."""
    structure = analyses.structure
    doubt = in_doubt(strengths, solution, combination)
    most = MOST_BACKED if doubt.any() else MOST_MEMBERS
    open_sections = solution.cells.plated.any() or structure.braces
    if structure.planar or len(structure.members) > most or not (doubt.any() or open_sections):
        return Backing(doubt)
    load = min(ratio, 1.0) / (1.0 if doubt.any() else SPREAD)
    unmodeled = strengths.unmodeled
    try:
        searches = [
            Search(analyses.problem(combination, 1, way, True, unmodeled), Problem.direct_analysis)
            for way in analyses.lean_directions(combination)
        ]
        lower = None
        if not all(search.holds(load) for search in searches):
            buckled = inelastic_limit(
                analyses, "inba", combination, Problem.direct_analysis, unmodeled
            )
            if buckled.limit.ratio < load:
                lower = (buckled.limit.ratio, replace(buckled.failure, by="inba"))
    except (Mechanism, SolverError, AnalysisError):
        return Backing(structure.by_line(lambda line: line.rated))
    return Backing(np.zeros(len(doubt), bool), lower, _on_beams(searches[0], solution))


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


def _on_soft_supports(line: Line) -> bool:
    sideways = (s.stiffness for s in line.supports if s.movement in ("lateral", "twist"))
    return line.has_plates and any(0 < stiffness < math.inf for stiffness in sideways)


def _tips_over(mesh: LineMesh, factors: Sequence[float]) -> bool:
    """Whether a load on a cantilever pushes toward its shear center, as one on top does."""
    line = mesh.line
    held = line.held("vertical")
    first, last = (min(held), max(held)) if held else (math.inf, -math.inf)
    hair = resolution(line.length)
    for load in line.loads:
        if load.start > first - hair and load.end < last + hair:
            continue
        cuts = mesh.elements.cuts
        above = cuts.level(load.height) - cuts.section.shear_center
        ups = (factors[load.entry] * force[1] for force in (load.force, load.end_force))
        if any((up * above < -1e-3 * abs(up) * cuts.section.ho).any() for up in ups):
            return True
    return False
