"""`elastic`: linear buckling at the nominal stiffness of members and braces, with the true J."""

import math

from bracing.analysis.beams.modes import headline, named_modes, stations
from bracing.analysis.beams.problem import Meshes, Problem
from bracing.checks import cautions
from bracing.results.result import Result
from fem.beam.statics import geometric_matrix
from fem.beam.structure import Stiffness
from fem.solvers.buckling import Modes, lowest_modes

_TYPICAL_STRAIN = 1e-3
_NOMINAL = Stiffness()


def buckling_modes(problem: Problem, count: int, stiffness: Stiffness = _NOMINAL) -> Modes:
    return lowest_modes(
        problem.structure.elastic_matrix(stiffness),
        geometric_matrix(problem.structure, problem.linear),
        count,
        guess=_TYPICAL_STRAIN / problem.strain,
        ceiling=problem.ceiling,
    )


def run(meshes: Meshes, combination: str) -> Result:
    def solve(problem: Problem) -> tuple[tuple[Problem, Modes], list[float]]:
        found = buckling_modes(problem, meshes.model.analysis.modes)
        return (problem, found), found.values.tolist() or [math.inf]

    (problem, found), refinement = meshes.converged(combination, solve)
    forces = problem.linear.forces
    modes = named_modes(problem, forces, found)
    warnings = cautions.general(problem, refinement, found.margin)
    if not modes:
        warnings.append("These loads cannot cause elastic buckling, however large they grow.")
    return Result(
        method="elastic",
        combination=combination,
        load_ratio=modes[0].load_ratio if modes else math.inf,
        adequate=None,
        governs=headline(modes[0]) if modes else "no buckling under these loads",
        warnings=tuple(warnings),
        load_ratios=tuple(mode.load_ratio for mode in modes),
        elements=refinement.elements,
        mesh_change=refinement.change,
        stations=stations(problem, forces),
        modes=tuple(modes),
        model=meshes.model,
    )
