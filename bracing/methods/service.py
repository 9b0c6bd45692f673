"""A service combination: checked against its limits on deflection and drift, and no more."""

import math
from dataclasses import replace

from bracing.analysis.analyses import Analyses
from bracing.checks import service
from bracing.methods import forces
from bracing.methods.pipeline import Outcome
from bracing.model.tables import refusal
from bracing.results.findings import Cause, Failure, Gap, State

METHOD = "service"


def solve(analyses: Analyses, combination: str) -> Outcome:
    """By second-order elastic analysis at nominal stiffness. It sets no limit on the loads."""
    structure = analyses.structure
    outcome = forces.solve("second-order", analyses, combination)
    result = replace(outcome.result, method=METHOD, service=True)
    if not (solution := outcome.solution):
        return Outcome(result, None)
    number, table = next(
        (n, c) for n, c in enumerate(structure.model.combination, 1) if c.name == combination
    )
    checks = []
    for key, make in (("deflection", service.deflection_checks), ("drift", service.drift_checks)):
        if limit := getattr(table, key):
            if not (own := make(solution, limit)):
                remedy = "the model has no member that this applies to; remove it"
                raise refusal(f"combination.{number}.{key}", limit, remedy)
            checks += own
    if not structure.combinations:
        members = structure.names(structure.traits.check)
        result = replace(result, unchecked=(Gap(State.SERVICE_ONLY, members, limits=True),))
    result = replace(
        result, load_ratio=math.inf, failure=Failure(Cause.SERVICE), checks=tuple(checks)
    )
    return Outcome(result, solution)
