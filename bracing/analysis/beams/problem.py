"""One load combination on one mesh, and the refinement of that mesh."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from bracing.aisc.reduction import Strength
from bracing.errors import AnalysisError, InputError, Mechanism
from bracing.model.schema import Model
from bracing.model.tables import ABSENT, refusal
from bracing.sections.design import design_sections
from bracing.structure.line import Layout
from fem.arrays import Floats, Integers
from fem.beam.forces import BeamForces, largest_strain
from fem.beam.statics import State, first_order
from fem.beam.structure import Stiffness
from fem.errors import Unstable
from meshing.attachments import MOVEMENTS, Holder
from meshing.beam.line import BeamLine
from meshing.beam.loads import mesh_loads
from meshing.beam.restraints import HeldLine
from meshing.stations import MOST_ELEMENTS, subdivided

CONVERGED = 1e-3
_TOLERABLE = 1e-2
_Solution = TypeVar("_Solution")

_FREE = {
    "axial": ("slide along its axis", '"axial" at one support, as type = "pinned" does'),
    "vertical": ("move vertically", '"vertical" at the supports'),
    "lateral": ("move laterally", '"lateral" at the supports'),
    "twist": ("twist about its axis", '"twist" at a support, or add a torsional brace'),
    "major-rotation": (
        "rotate in the plane of its web",
        '"vertical" at a second support, or "major-rotation" at one',
    ),
    "minor-rotation": (
        "swing laterally about its minor axis",
        '"lateral" at a second support, or "minor-rotation" at one',
    ),
    "warping": (
        "twist along its length, because J is zero (as the design methods take a slender web's)",
        '"warping" at a support, or "twist" at a second one',
    ),
}


class Mesh:
    def __init__(
        self, layout: Layout, x: Floats, axes: Floats, holders: list[Holder] | None = None
    ) -> None:
        """`holders` stand in for the layout's own, one for one."""
        self.layout = layout
        model = layout.model
        self.holders = holders or layout.holders
        shear = model.analysis.shear_deformation
        self.line = BeamLine(layout.member, layout.stations, x, shear, axes)
        self.held = HeldLine(self.line, self.holders, model.planar)
        self.structure = self.held.structure
        self.refuse_mechanism(without_J=not self.line.cuts.section.J.any())

    @cached_property
    def strength(self) -> Strength:
        design = self.layout.model.design
        section = design_sections(self.layout.model, self.line)
        return Strength(section, design.equations == "modified", design.interaction == "linear")

    def refuse_mechanism(self, without_J: bool) -> None:
        movements = self.line.strain_free_movements()[: None if without_J else -1]
        free = self.structure.unresisted(movements)
        if len(free):
            # A rotation about one end is partly a translation, but the rotation names it best.
            share = np.linalg.norm(free, axis=0)
            whole = np.flatnonzero(share > 1 - 1e-6)
            name = MOVEMENTS[whole[0] if len(whole) else np.flatnonzero(share > 1e-3)[-1]]
            movement, remedy = _FREE[name]
            raise Mechanism(
                f"support: the member is a mechanism ({name}): it is free to {movement}; "
                f"hold {remedy}."
            )


class Problem:
    def __init__(self, mesh: Mesh, combination: str, bending_only: bool = False) -> None:
        self.mesh = mesh
        self.combination = combination
        self.layout = mesh.layout
        self.line = mesh.line
        self.structure = mesh.structure
        self.model = self.layout.model
        loads = self.layout.factored_loads(combination, slice(0 if bending_only else None))
        sideways = [load for load in loads if getattr(load, "movement", "") in ("lateral", "twist")]
        if bending_only:
            loads = [load for load in loads if load not in sideways]
        self.in_plane = bending_only or not sideways
        self.loads = mesh_loads(self.line, loads)
        try:
            self.linear: State = first_order(self.structure, self.loads, Stiffness())
        except Unstable:
            remedy = "a spring or a section is so soft that the member is a mechanism; stiffen it"
            raise Mechanism(f"support: {remedy}.") from None
        self.strain = largest_strain(self.line.beams, self.linear.forces)
        self._refuse_idle_loads()

    @property
    def ceiling(self) -> float:
        """A load ratio so far past yield that buckling beyond it is none."""
        return 1e3 / self.strain

    def actions(self, forces: BeamForces) -> tuple[Floats, Floats]:
        """Compression and sagging moment, with rounding error set to zero."""
        ho = self.line.cuts.section.ho
        P = -forces.N
        couple = forces.moment / ho
        noise = self.structure.precision * max(abs(P).max(), abs(couple).max())
        return np.where(abs(P) > noise, P, 0.0), np.where(abs(couple) > noise, forces.moment, 0.0)

    @cached_property
    def bays(self) -> Integers:
        """The nodes that bound the lengths between supports that hold the member sideways."""
        layout = self.layout
        held = [s for s in layout.supports if s.movement == "lateral" and math.isinf(s.stiffness)]
        return np.unique(self.line.nodes_at([0.0, layout.member.length, *(s.at for s in held)]))

    def bending(self) -> "Problem | None":
        """Under the vertical loads and moments alone, if there are any."""
        try:
            return Problem(self.mesh, self.combination, bending_only=True)
        except InputError:
            return None

    def with_sense(self, M: Floats) -> Floats:
        """Zeros get the sign of the moment beside them, since it decides whether J counts."""
        x = self.line.points
        bent = M != 0
        if not bent.any():
            return M
        beside = np.interp(x + 0.1 * (x[:, 2:3] - x), x[bent], M[bent])
        return np.where(bent, M, np.copysign(0.0, beside))

    def _refuse_idle_loads(self) -> None:
        section = self.line.cuts.section
        loads = self.loads
        applied = loads.points.nodal_forces(abs(loads.forces), self.structure.size)
        force = abs(applied * self.structure.scale).max() / section.A.max()
        if self.strain <= 1e-10 * force / self.line.member.E:
            key = "combination" if self.model.combination else "load"
            raise refusal(
                key,
                self.combination if self.model.combination else ABSENT,
                "these loads cannot cause buckling or any stress, since they are zero or go "
                "straight into the supports or rigid braces; check their sizes and positions",
            )


class Refinement(NamedTuple):
    """The final number of elements, and the load ratio's relative change from half as many."""

    elements: int
    change: float


class Meshes:
    """Ever finer meshes of one model, made once and shared by methods and combinations."""

    def __init__(
        self,
        model: Model,
        axes: Floats | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        self.model = model
        self.layout = Layout(model)
        self.progress = progress or (lambda _: None)
        self._axes = np.eye(3) if axes is None else axes
        self._meshes: dict[int, Mesh] = {}
        self.shared: dict[tuple[str, str], Any] = {}  # by method and combination, for later methods

    def mesh(self, halvings: int) -> Mesh:
        if halvings not in self._meshes:
            x = subdivided(self.layout.stations, self.model.analysis.elements / 2, halvings)
            self._meshes[halvings] = Mesh(self.layout, x, self._axes)
        return self._meshes[halvings]

    def converged(
        self, combination: str, solve: Callable[[Problem], tuple[_Solution, Sequence[float]]]
    ) -> tuple[_Solution, Refinement]:
        """Halve the elements until the load ratios that `solve` returns have settled."""
        solution, ratios = solve(Problem(self.mesh(0), combination))
        elements = len(self.mesh(0).line.x) - 1
        change = 0.0
        for halvings in range(1, MOST_ELEMENTS):
            mesh = self.mesh(halvings)
            if len(mesh.line.x) - 1 == elements:
                break
            elements = len(mesh.line.x) - 1
            coarse = ratios
            solution, ratios = solve(Problem(mesh, combination))
            change, *higher = (_change(a, b) for a, b in zip(coarse, ratios, strict=False))
            if change <= CONVERGED and (max(higher, default=0) <= _TOLERABLE or halvings > 2):
                break
        if change > _TOLERABLE:
            raise AnalysisError(
                f"the load ratio still changed by {change:.1%} at {elements} elements, the finest "
                'mesh; write "rigid" for very stiff continuous braces, or model a shorter member.'
            )
        return solution, Refinement(elements, change)


def _change(coarse: float, fine: float) -> float:
    if math.isinf(coarse) or math.isinf(fine):
        return float(coarse != fine)
    return abs(coarse / fine - 1)
