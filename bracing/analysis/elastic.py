"""Plain elastic analysis at nominal stiffness, on the simplest model that serves."""

import numpy as np

from bracing.analysis.analyses import MOST_MEMBERS, Analyses
from bracing.analysis.frames.load_case import LoadCase
from bracing.analysis.solution import Solution
from fem.frame import equilibrium


def solution_of(analyses: Analyses, combination: str, second: bool) -> Solution:
    """Beam elements are needed only for what one element lacks: braces, and warping."""
    structure = analyses.structure
    if not structure.lone:
        solution = on_frame(analyses.cases[combination], second)
        braced = bool(structure.braces) and solution.minor_moment.any()
        if not (braced or solution.twisted.any()) or len(structure.members) > MOST_MEMBERS:
            return solution
    direction = analyses.lean_directions(combination)[0]
    problem = analyses.problem(combination, 1 if structure.lone else 2, direction)
    return problem.solution(problem.second_order() if second else problem.linear)


def on_frame(case: LoadCase, second: bool = False) -> Solution:
    loads = case.gravity + case.lateral
    state = case.linear(loads)
    if second:
        state = equilibrium.second_order(state, loads, case.ties, 1.0, np.ones_like)
    return case.frame.solution(state, state.forces())
