"""The inelastic buckling load with webs that bend."""

from bracing.analysis.analyses import Analyses
from bracing.analysis.beams.inelastic_search import Limit
from bracing.analysis.beams.mesh import UnmodeledBracing
from bracing.analysis.distortion.problem import WebSearch
from bracing.analysis.distortion.webs import can_distort
from bracing.structure.structure import Structure

# Chapter F was fitted to tests of real beams, whose webs bent a little.
TOLERATED = 0.95


def every_web(structure: Structure) -> frozenset[int]:
    return frozenset(index for index, line in enumerate(structure.lines) if can_distort(line))


def web_searches(
    analyses: Analyses, combination: str, lines: frozenset[int], unmodeled: UnmodeledBracing
) -> list[WebSearch]:
    """One for each direction of the notional loads. Only the latest are kept, as they are large."""
    key = (combination, lines, unmodeled)
    if analyses.shared.get(WebSearch, (None,))[0] != key:
        ways = analyses.lean_directions(combination)
        problems = (analyses.web_problem(combination, w, True, lines, unmodeled) for w in ways)
        analyses.shared[WebSearch] = key, [WebSearch(problem) for problem in problems]
    return analyses.shared[WebSearch][1]


def least_limit(searches: list[WebSearch], rigid: float) -> tuple[WebSearch, Limit]:
    """`rigid` is about the load ratio without distortion."""
    weakest = searches[0]
    limit = weakest.limit_near(rigid)
    for search in searches[1:]:
        if not search.holds(limit.ratio) and (own := search.limit_near(rigid)).ratio < limit.ratio:
            weakest = search
            limit = own
    return weakest, limit
