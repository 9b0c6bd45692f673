"""`ilba`: inelastic buckling on first-order forces."""

from dataclasses import replace

from bracing.analysis.beams.problem import Meshes, Problem
from bracing.methods.buckling import inelastic
from bracing.results.result import Result
from fem.beam.statics import State


def forces(problem: Problem, ratio: float) -> State:
    return problem.linear.scaled(ratio)


def run(meshes: Meshes, combination: str) -> Result:
    result = inelastic.run("ilba", forces, meshes, combination)
    if max(result.stations.axial) > 0 and any(result.stations.moment):
        caution = "ilba leaves out the second-order moments of the axial force; design by inba."
        return replace(result, warnings=(*result.warnings, caution))
    loads = meshes.layout.factored_loads(combination)
    if any(getattr(load, "movement", "") in ("lateral", "twist") for load in loads):
        caution = (
            "ilba leaves out how sideways loads are amplified toward buckling; design by inba."
        )
        return replace(result, warnings=(*result.warnings, caution))
    return result
