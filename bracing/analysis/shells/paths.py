"""Paths of the imperfect shells, for the few shapes that the beam model picked."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bracing.analysis.imperfections.tolerances import Candidate
from bracing.analysis.shells import outputs as shell_outputs
from bracing.analysis.shells.mesh import ShellMesh
from bracing.methods.appendix_1.search import MOST_ROTATION
from bracing.results.shell_fields import ShellFrame
from fem.arrays import Floats
from fem.shell.model import ShellState
from fem.shell.section import PLASTIC_STRAIN
from fem.solvers.descent_limit import Run, to_limit
from fem.solvers.local_energy import Point
from meshing.beam.imperfections import strands

MOST_STRAIN = 0.05  # plastic, at mid-thickness; the limit of EN 1993-1-5, Annex C
_LONGEST_STEP = 0.16  # of the estimated limit


class Step(NamedTuple):
    frame: ShellFrame
    brace_forces: Floats
    slope: float


class ShellPath(NamedTuple):
    """`strength` is the limit, or a load that the path is known to reach."""

    candidate: Candidate
    points: Floats
    run: Run[Step]
    strength: float

    def forces_at(self, load: float) -> Floats:
        """The brace forces when the load is first reached. They curve up, so a chord errs high."""
        loads = self.run.loads
        steps = self.run.steps
        last = self.run.last
        after = next((i for i, reached in enumerate(loads) if reached >= load), last)
        before = after - 1
        share = (load - loads[after - 1]) / (loads[after] - loads[after - 1])
        if load >= loads[last] and last + 1 < len(steps) and steps[last].slope > 0:
            # Forces still grow fast at a flat peak, so go on to where the slope is nil.
            before = last
            after = last + 1
            rising = steps[last].slope
            share = rising / (rising - steps[after].slope) if steps[after].slope < 0 else 0.0
        return (1 - share) * steps[before].brace_forces + share * steps[after].brace_forces


def follow(
    mesh: ShellMesh,
    candidate: Candidate,
    estimate: float,
    buckling: float = math.inf,
    target: float = math.inf,
    watch: Callable[[float], None] | None = None,
) -> ShellPath:
    """Past the limit, or to `target`. No strength counts beyond the member's elastic `buckling`."""
    points = mesh.imperfect(strands(mesh.problem.line, candidate.shape))
    model = mesh.shaped(points)
    junctions = mesh.grid.web[:, [0, -1]]

    def record(point: Point[ShellState]) -> Step:
        state = point.state
        forces = mesh.held.brace_forces(model.tie_forces(state, point.load))
        return Step(
            shell_outputs.frame(mesh.fill, point.load, state.displacements, state),
            forces,
            point.slope,
        )

    def bound(state: ShellState) -> str | None:
        if state.material.fields[:, PLASTIC_STRAIN].max() > MOST_STRAIN:
            return "strain"
        turned = np.abs(state.displacements.reshape(-1, 6)[junctions, 3:]).max()
        return "rotation" if turned > MOST_ROTATION else None

    run = to_limit(
        model, _LONGEST_STEP * estimate, record, [1.0], min(target, buckling), bound, watch
    )
    if run.load >= buckling:
        run = run._replace(ending="buckling")
    return ShellPath(candidate, points, run, min(run.load, buckling))
