"""`chevron-shell`: the imperfect joint as yielding shells, at the given forces and to its limit."""

import math
from collections.abc import Callable

import numpy as np

from bracing.analysis.chevron import shapes as shell_shapes
from bracing.analysis.chevron.mesh import JointMesh, LoadedMesh
from bracing.analysis.chevron.outputs import coarse_mesh, joint_fields
from bracing.analysis.shells import size as shell_size
from bracing.analysis.shells.outputs import hardening_gaps, path_notices, shell_frame, translations
from bracing.analysis.shells.paths import to_shell_limit
from bracing.checks.chevron import welds
from bracing.methods.chevron import hand
from bracing.methods.chevron.method import finished
from bracing.methods.chevron.shell_buckling import modes_of
from bracing.methods.chevron.shell_cuts import Cuts
from bracing.methods.requirements import require_lrfd
from bracing.results.chevron import ChevronResult
from bracing.results.findings import Cause, Failure, Notice, Remark, State, stopped
from bracing.results.records import Curves, Mode
from bracing.results.shell_fields import ShellFrame
from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.geometry import Connection
from fem.arrays import UY, UZ, Floats
from fem.errors import NotConverged
from fem.shell.model import ShellModel, ShellState
from fem.shell.plane_stress import FY
from fem.shell.section import VON_MISES
from fem.solvers.descent_limit import DescentRun
from fem.solvers.local_energy import DescentPoint
from meshing.shell.grid import PARTS

METHOD = "chevron-shell"
_LONGEST_STEP = 0.2  # of the estimated limit


def shell_mesh(joint: Connection) -> JointMesh:
    require_lrfd(joint.basis, METHOD, hand.EFFECT)
    return JointMesh(joint, METHOD, joint.basis.inelastic_stiffness, yielding=True)


class JointPath:
    """`reported` is the first point at the given forces, or else the highest."""

    def __init__(self, loaded: LoadedMesh, progress: Callable[[str], None]) -> None:
        self.loaded = loaded
        self.mesh = loaded.mesh
        progress(f"{METHOD}: the mode for the imperfection")
        mode, buckling, estimate = self._first_mode()
        self.points = shell_shapes.imperfect(self.mesh, mode)
        self.model: ShellModel = loaded.shaped(self.points)
        self.reported: DescentPoint[ShellState] | None = None

        def watch(load: float) -> None:
            progress(f"{METHOD}: load ratio {load:.3f}")

        step = _LONGEST_STEP * estimate
        self.run, self.strength = to_shell_limit(
            self.model, self.mesh.grid, step, self._record, buckling, watch=watch
        )

    def cuts(self) -> Cuts:
        """A point within 0.2% above the given forces is scaled back to them."""
        if not (point := self.reported) or point.load <= 0:
            raise NotConverged("the first load step failed")
        load = min(point.load, 1.0, self.strength)
        points = self.points + translations(point.state.displacements)
        forces = self.model.corner_forces(point.state) * (load / point.load)
        return Cuts(self.loaded, points, forces, load)

    def _first_mode(self) -> tuple[Floats | None, float, float]:
        """The mode; the load ratio of one that no plate outlasts; and a guess at the limit."""
        mesh = self.mesh
        state, elastic, geometric = self.loaded.elastic().first_order()
        found, _ = modes_of(self.loaded, state, (elastic, geometric), 1)
        use = state.material.fields[:, VON_MISES] / mesh.shells.steel[:, FY]
        estimate = float(1 / np.quantile(use, 0.95))
        if not len(found.values):
            return None, math.inf, estimate
        mode = mesh.structure.basis @ found.vectors[:, 0]
        ratio = float(found.values[0])
        kind = shell_shapes.named_mode(mesh, ratio, shell_shapes.sizes(mesh, mode)).kind
        return mode, math.inf if kind in ("local", "gusset") else ratio, min(estimate, 1.5 * ratio)

    def _record(self, point: DescentPoint[ShellState]) -> ShellFrame:
        if self.reported is None or self.reported.load < min(point.load, 1.0):
            self.reported = point
        return shell_frame(self.mesh.fill, point.load, point.state.displacements, point.state)


def run(mesh: JointMesh, case: Case, progress: Callable[[str], None]) -> ChevronResult:
    path = JointPath(LoadedMesh(mesh, case), progress)
    joint = case.joint
    found = path.cuts().summary()
    ratio = path.strength
    ending = path.run.ending
    checks = [
        check
        for plate, own in zip(joint.plates, found["interfaces"], strict=True)
        for check in welds.weld_checks(joint, plate, own, f"mean over {own.averaging_length:.3g}")
    ]
    by_hand = hand.run(hand.EFFECT, case)  # for the rules that no analysis replaces
    checks += [check for check in by_hand.checks if check.limit_state is State.PROPORTIONS]
    failed = _failure(mesh, path.run, ratio)
    mesh_error = shell_size.mesh_error(*mesh.fineness[:2])
    notices = [*coarse_mesh(mesh), *path_notices(joint.model, ratio, mesh_error)]
    if ratio < 1:
        notices.append(Notice.of(Remark.CHEVRON_SHORT, ratio=ratio))
    if case.seismic:
        notices.append(Notice(Remark.NOT_FOR_SEISMIC))
    failure = stopped(failed.failure, ending)
    if ending == "stalled":
        failure = Failure.of(Cause.STALLED, ratio=ratio)
    moves = [abs(s.displacement).max(axis=0) for s in path.run.steps]
    lateral, vertical = (tuple(float(move[axis]) for move in moves) for axis in (UZ, UY))
    result = ChevronResult(
        method=METHOD,
        combination=case.name,
        load_ratio=math.nan if ending == "stalled" else ratio,
        failure=failure,
        notices=tuple(notices),
        unchecked=hardening_gaps(joint.model, mesh.shells, path.run.steps),
        elements=len(mesh.quads),
        modes=(failed,),
        model=mesh.model,
        checks=tuple(checks),
        braces=by_hand.braces,
        bracing=by_hand.bracing,
        curves=Curves(ending, tuple(path.run.loads), lateral, vertical, ()),
        shell=joint_fields(mesh, path.points, path.run.steps, path.run.last),
        brace_forces=tuple(case.force.values()),
        **found,
    )
    return finished(result, case, mesh_error)


def _failure(mesh: JointMesh, run: DescentRun[ShellFrame], ratio: float) -> Mode:
    """By what still moves at the end: a buckle, or else the place that yields fastest."""
    last = run.steps[-1]
    before = run.steps[max(run.last - 1, 0)]
    change = (last.displacement - before.displacement).astype(float)
    found = shell_shapes.sizes(mesh, np.pad(change, ((0, 0), (0, 3))).ravel())
    flow = last.plastic_strain - before.plastic_strain
    if run.ending in ("peak", "buckling", "rotation") or not flow.any():
        found.beam.whole[2] *= found.sideways < 0.2 * found.beam.whole[2].max()
        if run.ending != "peak" or not found.beam.whole[2].any() or not flow.any():
            return shell_shapes.named_mode(mesh, ratio, found)
    element = int(flow.argmax())
    part = mesh.part[element]
    x = float(mesh.coordinates[mesh.quads[element], 0].mean())
    name = f"beam's {PARTS[part]}" if part < len(PARTS) else mesh.parts[part]
    return shell_shapes.mode_of(mesh, ratio, Cause.PART_YIELDS, x, "global", name)
