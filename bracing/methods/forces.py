"""`first-order` and `second-order`: elastic analysis at nominal stiffness, with no design check."""

import math
from dataclasses import replace

from bracing.analysis.analyses import Analyses
from bracing.analysis.elastic import solution_of
from bracing.methods.pipeline import Outcome
from bracing.results.findings import Cause, Failure
from bracing.results.result import Result
from fem.errors import Unstable


def solve(method: str, analyses: Analyses, combination: str) -> Outcome:
    structure = analyses.structure
    result = Result(
        method=method,
        combination=combination,
        load_ratio=math.nan,
        failure=Failure(Cause.FORCES_ONLY),
        model=structure.model,
    )
    try:
        solution = solution_of(analyses, combination, second=method == "second-order")
    except Unstable as reason:
        failure = Failure.of(Cause.UNSTABLE, reason=str(reason))
        return Outcome(replace(result, failure=failure, stable=False), None)
    return Outcome(
        replace(result, elements=len(solution.cells.x), shapes=solution.deflected()), solution
    )
