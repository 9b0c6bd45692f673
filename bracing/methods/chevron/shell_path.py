"""`chevron-shell`: the imperfect joint as yielding shells, at the given forces and to its limit."""

import math
from collections.abc import Callable

import numpy as np

from bracing.analysis.chevron import shapes as shell_shapes
from bracing.analysis.chevron.mesh import JointMesh, LoadedMesh
from bracing.analysis.chevron.outputs import coarse_mesh, fields
from bracing.analysis.shells import size as shell_size
from bracing.analysis.shells.failure import BOUNDS, stalled
from bracing.analysis.shells.outputs import frame, translations
from bracing.analysis.shells.paths import MOST_STRAIN
from bracing.checks.chevron import welds
from bracing.errors import NotApplicable
from bracing.methods.appendix_1.beams import REDUCED
from bracing.methods.appendix_1.search import MOST_ROTATION
from bracing.methods.chevron import hand
from bracing.methods.chevron.shell_buckling import modes_of
from bracing.methods.chevron.shell_cuts import Cuts
from bracing.results.chevron import ChevronResult
from bracing.results.result import Curves, Mode
from bracing.results.shell_fields import ShellFrame
from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.geometry import Joint
from fem.arrays import UY, UZ, Floats
from fem.errors import NotConverged
from fem.shell.model import ShellModel, ShellState
from fem.shell.plane_stress import FY
from fem.shell.section import PLASTIC_STRAIN, VON_MISES
from fem.solvers.descent_limit import Run, to_limit
from fem.solvers.local_energy import Point
from meshing.shell.grid import PARTS

METHOD = "chevron-shell"
_LONGEST_STEP = 0.2  # of the estimated limit


def shell_mesh(joint: Joint) -> JointMesh:
    if joint.model.design.basis == "ASD":
        raise NotApplicable(
            f'design.basis = "ASD": {METHOD} is for LRFD only (Appendix 1); give factored forces '
            'and write basis = "LRFD", or use chevron-effect.'
        )
    return JointMesh(joint, METHOD, REDUCED, yielding=True)


class Path:
    """`reported` is the first point at the given forces, or else the highest."""

    def __init__(self, loaded: LoadedMesh, progress: Callable[[str], None]) -> None:
        self.loaded = loaded
        self.mesh = loaded.mesh
        progress(f"{METHOD}: the mode for the imperfection")
        mode, buckling, estimate = self._first_mode()
        self.points = shell_shapes.imperfect(self.mesh, mode)
        self.model: ShellModel = loaded.shaped(self.points)
        self.reported: Point[ShellState] | None = None

        def watch(load: float) -> None:
            progress(f"{METHOD}: load ratio {load:.3f}")

        step = _LONGEST_STEP * estimate
        self.run = to_limit(self.model, step, self._record, [1.0], buckling, self._bound, watch)
        if self.run.load >= buckling:
            self.run = self.run._replace(ending="buckling")
        self.strength = min(self.run.load, buckling)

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

    def _record(self, point: Point[ShellState]) -> ShellFrame:
        if self.reported is None or self.reported.load < min(point.load, 1.0):
            self.reported = point
        return frame(self.mesh.fill, point.load, point.state.displacements, point.state)

    def _bound(self, state: ShellState) -> str | None:
        if state.material.fields[:, PLASTIC_STRAIN].max() > MOST_STRAIN:
            return "strain"
        turned = abs(state.displacements.reshape(-1, 6)[self.mesh.grid.web[:, [0, -1]], 3:]).max()
        return "rotation" if turned > MOST_ROTATION else None


def run(mesh: JointMesh, case: Case, progress: Callable[[str], None]) -> ChevronResult:
    path = Path(LoadedMesh(mesh, case), progress)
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
    checks += [check for check in by_hand.checks if "F13" in check.clause]
    passes = [c.ok for c in checks] + [b.strong_enough is not False for b in by_hand.braces]
    failed = _failure(mesh, path.run, ratio)
    warnings = list(coarse_mesh(mesh))
    if ratio < 1:
        under = f" under {case.name}" * bool(joint.model.combination)
        warnings.append(
            f"The shells{under} reach only {ratio:.3f} of the given forces, so their shear, moment "
            "and weld forces are those at that ratio."
        )
    doubt = shell_size.doubt(*mesh.fineness[:2])
    if ratio * (1 - doubt) < 1 <= ratio:
        warnings.append(
            f"On so coarse a mesh {METHOD} needs a margin of {doubt:.0%} to be adequate."
        )
    if joint.model.steel.hardening:
        warnings.append(
            "The shells harden after yield, which Appendix 1.3.3a does not provide for."
        )
    finished = ending != "stalled"
    moves = [abs(s.displacement).max(axis=0) for s in path.run.steps]
    lateral, vertical = (tuple(float(move[axis]) for move in moves) for axis in (UZ, UY))
    return ChevronResult(
        method=METHOD,
        combination=case.name,
        load_ratio=ratio if finished else math.nan,
        adequate=finished and ratio * (1 - doubt) >= 1 and all(passes),
        governs=BOUNDS.get(ending, "{}").format(failed.description) if finished else stalled(ratio),
        warnings=tuple(warnings),
        load_ratios=(),
        elements=len(mesh.quads),
        mesh_change=math.nan,
        modes=(failed,),
        model=mesh.model,
        checks=tuple(checks),
        braces=by_hand.braces,
        bracing=by_hand.bracing,
        not_checked=hand.not_checked(case),
        curves=Curves(ending, tuple(path.run.loads), lateral, vertical, ()),
        shell=fields(mesh, path.points, path.run.steps, path.run.last),
        brace_forces=tuple(case.force.values()),
        **found,
    )


def _failure(mesh: JointMesh, run: Run[ShellFrame], ratio: float) -> Mode:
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
    place = mesh.joint.layout.place(x)
    return shell_shapes.mode_of(f"yielding of the {name} near {place}", x, ratio, "global")
