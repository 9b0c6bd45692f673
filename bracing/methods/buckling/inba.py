"""`inba`: inelastic buckling on second-order forces, by the direct analysis method."""

import numpy as np

from bracing.aisc.compression import tau_b
from bracing.analysis.beams.problem import Meshes, Problem
from bracing.methods.buckling import inelastic
from bracing.results.result import Result
from fem.beam.element import Factors
from fem.beam.forces import BeamForces
from fem.beam.statics import State, second_order
from fem.beam.structure import Stiffness

_REDUCED = 0.8  # Section C2.3


def forces(problem: Problem, ratio: float) -> State:
    if problem.in_plane and not all(
        force.any() for force in problem.actions(problem.linear.forces)
    ):
        return problem.linear.scaled(ratio)  # no axial force, or no bending for it to amplify
    alpha = 1.6 if problem.model.design.basis == "ASD" else 1.0
    strength = problem.mesh.strength
    Pns = strength.Fy * strength.area.at_yield

    def stiffness(current: BeamForces) -> Stiffness:
        bending = _REDUCED * np.maximum(tau_b(-current.N / Pns), 1e-6)
        beams = Factors(_REDUCED, bending, bending, _REDUCED, _REDUCED, _REDUCED)
        return Stiffness(beams, _REDUCED)

    loads = problem.loads.scaled(alpha * ratio)
    estimate = problem.linear.scaled(alpha * ratio)
    state = second_order(problem.structure, loads, stiffness, estimate, in_plane=problem.in_plane)
    return state.scaled(1 / alpha)


def run(meshes: Meshes, combination: str) -> Result:
    return inelastic.run("inba", forces, meshes, combination)
