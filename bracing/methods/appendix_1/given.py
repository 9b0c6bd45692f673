"""A pass under the shapes that a file gives counts only if the worst shape passes too.

Appendix 1 asks for the largest imperfections that the design considers, in their worst pattern.
"""

from collections.abc import Callable
from dataclasses import replace

from bracing.analysis.analyses import Analyses
from bracing.checks import verdict
from bracing.errors import AnalysisError
from bracing.results.findings import Gap, State
from bracing.results.result import Result
from fem.errors import SolverError

_FAR_ABOVE = 3.0  # no imperfection within the tolerances takes so much from a load ratio


def with_worst_tried(
    result: Result, analyses: Analyses, solve: Callable[[Analyses], Result]
) -> Result:
    structure = analyses.structure
    if not isinstance(structure.imperfection.pattern, tuple):
        return result
    far = result.load_ratio > _FAR_ABOVE and not structure.constant_factors(result.combination)
    if far and not any(brace.strength for brace in result.braces):
        return result
    searched = structure.imperfection.model_copy(update={"pattern": "worst"})
    try:
        worst = solve(Analyses(replace(structure, imperfection=searched), analyses.progress))
        if worst.load_ratio >= 1 and verdict.judged(worst).adequate is not False:
            return result
    except (AnalysisError, SolverError):
        pass
    gap = Gap(State.WORST_IMPERFECTION, structure.names(structure.traits.check), limits=True)
    return replace(result, unchecked=(gap, *result.unchecked))
