"""A method whose cross sections keep their shape may not pass a member that distortion would fail.

Wherever a web is likely to bend, the model of `inba-distortional` is tried once, at the applied
loads. If it loses more there than Chapter F tolerates, the method's verdict is left incomplete.
"""

from dataclasses import replace

import numpy as np

from bracing.analysis.analyses import MOST_MEMBERS, Analyses
from bracing.analysis.beams.inelastic_search import Search
from bracing.analysis.beams.mesh import UnmodeledBracing, designed_elsewhere
from bracing.analysis.beams.problem import Problem
from bracing.analysis.cells import LineMesh
from bracing.analysis.distortion.webs import can_distort
from bracing.analysis.solution import Solution
from bracing.checks.concentrated.surroundings import surroundings
from bracing.errors import AnalysisError, InputError
from bracing.methods.buckling.web_limit import TOLERATED, every_web, least_limit, web_searches
from bracing.results.findings import Gap, State
from bracing.results.result import Result
from bracing.structure.attach import on_its_flange
from bracing.structure.structure import Structure
from fem.errors import SolverError
from meshing.diaphragms import forks

_MOST_TRIED = 1000  # members, where a flange bears on something; otherwise as many as `inba` takes


def with_distortion_tried(
    result: Result, analyses: Analyses, solution: Solution, unmodeled: UnmodeledBracing | None
) -> Result:
    structure = solution.structure
    analyses = analyses if structure is analyses.structure else analyses.unjoined
    unmodeled = unmodeled or designed_elsewhere(structure)
    # What is left open out of a planar model's plane is not checked at all.
    unchecked = {n for g in result.gaps if g.limit_state is State.OUT_OF_PLANE for n in g.members}
    checked = {m.line for m in structure.members if m.name not in unchecked} & every_web(structure)
    twisting = enumerate(structure.members)
    open_lines = checked & {m.line for number, m in twisting if number not in unmodeled.twisting}
    if bare := _bare_over_supports(solution) & (checked - open_lines):
        return _left_open(result, structure, bare)
    bearing = _on_bearings(structure) & open_lines
    if len(structure.members) > (_MOST_TRIED if bearing else MOST_MEMBERS):
        return _left_open(result, structure, bearing)
    prone = bearing | {i for i in open_lines if _prone(solution.cells.lines[i], solution)}
    if not prone:
        return result
    lines = every_web(structure) if structure.lone else _with_neighbors(structure, prone)
    try:
        weak = _governs(analyses.in_space, result.combination, lines, unmodeled)
    except (InputError, SolverError, AnalysisError):
        return _left_open(result, structure, bearing)
    return _left_open(result, structure, prone if weak else set())


def _left_open(result: Result, structure: Structure, lines: set[int]) -> Result:
    if not lines:
        return result
    gap = Gap(
        State.DISTORTION, structure.names(np.isin(range(len(structure.lines)), [*lines])), True
    )
    others = (other for other in result.unchecked if other.limit_state is not State.DISTORTION)
    return replace(result, unchecked=(gap, *others))


def _governs(
    analyses: Analyses, combination: str, lines: frozenset[int], unmodeled: UnmodeledBracing
) -> bool:
    key = ("distortion governs", combination, lines, unmodeled)
    if key not in analyses.shared:
        searches = web_searches(analyses, combination, lines, unmodeled)
        governs = not all(search.holds(1.0) for search in searches)
        if governs:
            needed = least_limit(searches, 1.0)[1].ratio / TOLERATED
            ways = analyses.lean_directions(combination)
            rigid = (analyses.problem(combination, 1, way, True, unmodeled) for way in ways)
            governs = all(Search(p, Problem.direct_analysis).holds(needed) for p in rigid)
        analyses.shared[key] = governs
    return analyses.shared[key]


def _on_bearings(structure: Structure) -> set[int]:
    """The lines that stand on a flange, or carry a post on one."""
    seated = {i for i, line in enumerate(structure.lines) if any(s.flange for s in line.seats)}
    return seated | {beam.line for cap in structure.caps.values() for beam in cap.beams}


def _bare_over_supports(solution: Solution) -> set[int]:
    """The lines that run over a seat or a gravity column unstiffened. No Lb answers for that.

    A rigid column between two spans is left out: a moment frame's joints are built up.
    """
    structure = solution.structure
    seats = enumerate(structure.lines)
    places = [
        (index, seat.at, seat.length) for index, line in seats for seat in line.seats if seat.flange
    ]
    for cap in structure.caps.values():
        lines = [structure.lines[beam.line] for beam in cap.beams]
        overhangs = any(len(line.anchors) < 2 or line.hinges for line in lines)
        under = [post for post in cap.posts if structure.away(post)[1] < 0]
        if any(overhangs or not post.end.rigid for post in under):
            places += [(beam.line, beam.at, cap.posts[under[0]]) for beam in cap.beams]
    bare = set()
    for index, at, length in places:
        around = surroundings(solution.cells, index)
        depth = around.depth(at)
        s = solution.cells.strength.section.at(solution.cells.point_at(index, at))
        # A pair, of the sizes in Section J10.8 for a flange like the beam's own.
        stiffened = any(
            plate.sides == 2
            and plate.width + s.tw / 2 >= min(s.bfc, s.bft) / 3
            and plate.thickness >= min(s.tfc, s.tft) / 2
            for plate in around.stiffeners(at, length, depth / 4)
        )
        if around.from_end(at) > depth and not stiffened:
            bare.add(index)
    return bare


def _with_neighbors(structure: Structure, lines: set[int]) -> frozenset[int]:
    """With the beams that share a cap with these."""
    caps = ({beam.line for beam in cap.beams} for cap in structure.caps.values())
    more = (line for beams in caps if beams & lines for line in beams)
    return frozenset(i for i in (*lines, *more) if can_distort(structure.lines[i]))


def _prone(mesh: LineMesh, solution: Solution) -> bool:
    """Whether it has a force on a flange, a brace on one flange alone, or a free end."""
    line = mesh.line
    if any(load.bearing is not None and load.force[1] for load in line.loads):
        return True
    P = solution.axial[mesh.cells]
    flange_force = solution.moment[mesh.cells] / mesh.elements.cuts.section.ho
    for brace in line.braces:
        flange = line.geometry.flange_at(brace.at[0], on_its_flange(brace).height)
        if flange and (brace.entry.torsional or (P / 2 - flange * flange_force > 0).any()):
            return True
    held = [*forks(line.supports), *line.anchors]
    free_end = not held or min(held) > 1e-3 * line.length or max(held) < 0.999 * line.length
    return free_end and bool(flange_force.any())
