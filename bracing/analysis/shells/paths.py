"""Following imperfect shells to their limit: a member's, or a chevron's."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from bracing.analysis.imperfections.tolerances import Candidate
from bracing.analysis.shells.mesh import ShellMesh
from bracing.analysis.shells.outputs import shell_frame
from bracing.model.steel import flow_curve, rises_later
from bracing.results.findings import MOST_ROTATION, MOST_STRAIN
from bracing.results.shell_fields import ShellFrame
from fem.arrays import Floats
from fem.shell.model import ShellModel, ShellState
from fem.shell.section import PLASTIC_STRAIN
from fem.solvers.descent_limit import DescentRun, Preloaded, to_limit
from fem.solvers.local_energy import DescentPoint, System
from meshing.beam.imperfections import strands
from meshing.shell.grid import Grid

_LONGEST_STEP = 0.16  # of the estimated limit
_SNAPPED = 0.95  # of the peak: a next point below this is on no smooth way down from it

_Record = TypeVar("_Record")


def to_shell_limit(
    model: ShellModel,
    grid: Grid,
    step: float,
    record: Callable[[DescentPoint[ShellState]], _Record],
    buckling: float,
    target: float = math.inf,
    watch: Callable[[float], None] | None = None,
    hardens: bool = False,
) -> tuple[DescentRun[_Record], float]:
    """The run past the limit, or to `target`, and the strength. None counts beyond `buckling`."""
    junctions = grid.web[:, [0, -1]]

    def bound(state: ShellState) -> str | None:
        if state.material.fields[:, PLASTIC_STRAIN].max() > MOST_STRAIN:
            return "strain"
        turned = np.abs(state.displacements.reshape(-1, 6)[junctions, 3:]).max()
        return "rotation" if turned > MOST_ROTATION else None

    system: System[ShellState] = model
    if model.constant is not None:
        system = Preloaded(model, model.under_constant(), bound)
    run = to_limit(system, step, record, [1.0], min(target, buckling), bound, watch, hardens)
    if run.load >= buckling:
        run = run._replace(ending="buckling")
    return run, min(run.load, buckling)


class ShellStep(NamedTuple):
    frame: ShellFrame
    brace_forces: Floats
    slope: float


class ShellPath(NamedTuple):
    """`strength` is the limit, or a load that the path is known to reach."""

    candidate: Candidate
    points: Floats
    run: DescentRun[ShellStep]
    strength: float

    def forces_at(self, load: float) -> Floats:
        """The brace forces when the load is first reached. They curve up, so a chord errs high."""
        loads = self.run.loads
        steps = self.run.steps
        last = self.run.last
        after = next((i for i, reached in enumerate(loads) if reached >= load), last)
        before = after - 1
        share = (load - loads[before]) / (loads[after] - loads[before])
        goes_on = last + 1 < len(steps) and loads[last + 1] > _SNAPPED * loads[last]
        if load >= loads[last] and goes_on and steps[last].slope > 0:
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
    """A member with one of the shapes that the beam model picked."""
    points = mesh.imperfect(strands(mesh.elements.beams, candidate.shape))
    model = mesh.shaped(points)

    def record(point: DescentPoint[ShellState]) -> ShellStep:
        state = point.state
        forces = mesh.held.brace_forces(model.tie_forces(state, point.load))
        fields = shell_frame(mesh.fill, point.load, state.displacements, state)
        return ShellStep(fields, forces, point.slope)

    step = _LONGEST_STEP * estimate
    structure = mesh.problem.structure
    hardens = rises_later(flow_curve(mesh.model.steel, structure.E, structure.basis.nominal))
    found = to_shell_limit(model, mesh.grid, step, record, buckling, target, watch, hardens)
    return ShellPath(candidate, points, *found)
