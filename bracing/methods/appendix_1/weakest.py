"""The weakest imperfect shape of any structure, by one of the Appendix 1 recipes."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from bracing.analysis.analyses import Analyses
from bracing.analysis.beams.problem import Problem
from bracing.analysis.convergence import SETTLED
from bracing.analysis.imperfections.leaning import leaning_shapes
from bracing.analysis.imperfections.tolerances import Candidate
from bracing.methods.appendix_1.mesh import prepared
from bracing.methods.appendix_1.search import ImperfectPath, PathSearch
from fem.arrays import Floats

# A frame's members that get a search of their own. Its cost grows with their number, and the
# others keep the shapes that feed the first mode.
_MOST_SEARCHED = 12
_MOST_HALVINGS = 2
_MOST_ELEMENTS = 1600  # of a mesh that is searched

_Recipe = TypeVar("_Recipe", bound=PathSearch)


def weakest_path(
    recipe: type[_Recipe], analyses: Analyses, combination: str, hinged: bool = False
) -> tuple[_Recipe, ImperfectPath]:
    """On the first mesh whose limit load holds when its elements are halved."""
    for halvings in range(_MOST_HALVINGS + 1):
        mesh = partial(prepared, analyses, combination, hinged, halvings=halvings)
        if analyses.structure.lone:
            search = recipe(mesh(), analyses.progress)
            path = search.weakest()
        else:
            search, path = _of_a_frame(recipe, analyses, combination, mesh)
        finer = search.on_finer_mesh(path)
        if finer.change <= SETTLED or finer.elements > _MOST_ELEMENTS:
            break
    return search, path


def _of_a_frame(
    recipe: type[_Recipe],
    analyses: Analyses,
    combination: str,
    mesh: Callable[[frozenset[int]], Problem],
) -> tuple[_Recipe, ImperfectPath]:
    searches: dict[frozenset[int], _Recipe] = {}
    weakest: dict[frozenset[int], ImperfectPath] = {}
    leans: dict[int, Candidate] = {}
    for direction in _directions(analyses, combination):
        slack = analyses.slack_ties(combination, direction)
        if slack not in searches:
            searches[slack] = recipe(mesh(slack), analyses.progress)
        search = searches[slack]
        stories = analyses.cases[combination].stories
        for whole, lean in leaning_shapes(search.problem, search.mode, stories, direction):
            leans[id(whole)] = lean
            known = weakest.get(slack)
            weakest[slack] = search.weaker(known, whole) if known else search.follow(whole)
    slack = min(searches, key=lambda key: searches[key].strength(weakest[key]))
    search = searches[slack]
    path = weakest[slack]

    lines = _most_used(search, path)
    lean = leans[id(path.candidate)]
    varied = np.isin(search.problem.cells.line_of, lines)[:, None]
    search.narrow_to(lines, lean._replace(shape=np.where(varied, lean.shape, path.candidate.shape)))
    return search, search.searched(path) if search.tolerances.generators else path


def _directions(analyses: Analyses, combination: str) -> list[Floats]:
    """A space frame leans across the wind too."""
    directions = analyses.lean_directions(combination)
    if (
        analyses.cases[combination].gravity_only
        or analyses.structure.flat
        or not directions[0].any()
    ):
        return directions
    return directions + [np.cross(directions[0], [0, sense, 0]) for sense in (1, -1)]


def _most_used(search: PathSearch, path: ImperfectPath) -> list[int]:
    """The lines that are nearest their strength at the limit, or that move most there."""
    problem = search.problem
    cells = problem.cells
    heading = problem.system.assembler.basis @ path.limit.heading
    moves = cells.by_line(abs(search.strands(heading[problem.system.beams.freedoms])).max(axis=0))
    use = cells.by_line(search.shown_unity(search.forces_at(path.limit))) + moves / moves.max()
    beams = problem.structure.traits.beam
    ranked = [line for line in np.argsort(-use, kind="stable").tolist() if beams[line]]
    return sorted(ranked[:_MOST_SEARCHED])
