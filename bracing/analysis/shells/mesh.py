"""One load combination on the member's shells."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from bracing.aisc.basis import BASES
from bracing.analysis.beams.fiber_sections import stress_patterns
from bracing.analysis.beams.problem import Problem
from bracing.analysis.shells import size
from bracing.model.chevron import Chevron
from bracing.model.frame import Frame
from bracing.model.schema import Model, moduli
from bracing.model.steel import flow_curve
from bracing.structure.attach import on_its_flange
from bracing.structure.line import Line, PlacedBrace
from fem.arrays import Floats
from fem.shell.geometry import Shells
from fem.shell.model import ShellModel
from fem.shell.structure import ShellStructure
from meshing.attachments import Holder, Restraint, bearing_ends
from meshing.shell import plating, shapes
from meshing.shell.grid import BOTTOM, PARTS, TOP, WEB, Density, Grid, Rib
from meshing.shell.holding import HeldShells
from meshing.shell.loading import nodal_loads
from meshing.stations import with_more


class ShellMesh:
    """`factor` is on every stiffness and strength. Elastic shells have no residual stress."""

    def __init__(
        self,
        problem: Problem,
        method: str,
        factor: float,
        yielding: bool,
        grid: Grid | None = None,
        density: Density | None = None,
    ) -> None:
        structure = problem.structure
        self.problem = problem
        self.line = line = structure.line
        self.elements = problem.cells.only.elements
        self.model = structure.model
        self._method = method
        self._factor = factor
        self._yielding = yielding
        ribs = [Rib(*plate) for plate in line.stiffeners]
        self.grid = grid or Grid(
            line.geometry,
            _stations(line),
            density or size.density(structure, method),
            ribs,
            line.hinges,
        )
        self.coordinates = self.grid.coordinates
        self.combination = problem.combination
        supports = []
        for support, load in zip(problem.mesh.holders, problem.column_loads, strict=False):
            assert isinstance(support, Restraint)
            lost = load * support.softening
            # A path cannot soften a column as it goes, so that has its applied load throughout.
            stiffness = factor * support.stiffness - (lost if yielding else 0.0)
            supports.append(replace(support, stiffness=stiffness, softening=lost))
        loads = line.factored_loads(structure.factors(problem.combination))
        braces = [_holder(brace, factor) for brace in line.braces]
        steadying = next(iter(structure.hanging.steadying), None)
        self.held = HeldShells(self.grid, supports, braces, loads, self.model.planar, steadying)
        self.loads = nodal_loads(self.held.sections, loads)
        self._constant = None
        if constant := structure.constant_factors(problem.combination):
            self._constant = nodal_loads(self.held.sections, line.factored_loads(constant))
        self.shells: Shells = plating.plating(self.grid, self._steel(yielding))
        if yielding:
            patterns = stress_patterns(line, self.model.residual_stress)
            scale = self.model.residual_stress.scale
            self.shells = plating.with_residual_stress(
                self.grid, self.shells, patterns, scale, self.held.diaphragms
            )

    @cached_property
    def structure(self) -> ShellStructure:
        return self.held.structure()

    @cached_property
    def undistorted(self) -> sparse.csr_array:
        return shapes.undistorted(self.grid)

    @cached_property
    def fill(self) -> Floats:
        return plating.fill(self.grid)

    def coarser(self) -> "ShellMesh":
        """With elements about twice as large each way."""
        density = size.halved(self.grid.density)
        return ShellMesh(self.problem, self._method, self._factor, self._yielding, density=density)

    def shaped(self, coordinates: Floats) -> ShellModel:
        steadying = None
        if self.held.steadies.any():  # for a first guess, about as stiff as the section itself
            steadying = self.held.steadies * self.line.geometry.E * self.grid.thickness.min() ** 3
        constant = self._constant
        growing = self.loads if constant is None else self.loads - constant
        return ShellModel(self.structure, self.shells, coordinates, growing, steadying, constant)

    def imperfect(self, strands: Floats) -> Floats:
        """The nodes, moved by a beam's imperfection and by the plates' own."""
        grid = self.grid
        limits = self.problem.structure.imperfection
        ripples = shapes.ripples(
            grid, self.held.diaphragms, limits.web_flatness, limits.flange_tilt
        )
        return grid.coordinates + shapes.from_strands(grid, self.elements.points, strands) + ripples

    def _steel(self, yielding: bool) -> Floats:
        steel = []
        for part in self.line.parts:
            Fy = np.full(len(PARTS), part.Fy if yielding else np.inf)
            if yielding:
                Fy[[TOP, BOTTOM, WEB]] = *part.flange_Fy, part.Fyw
            steel.append([steel_row(self.model, stress, self._factor) for stress in Fy])
        return np.array(steel)[self.line.geometry.segment_at(self.grid.ends.mean(axis=1))]


def steel_row(model: Model | Frame | Chevron, Fy: float, factor: float) -> Floats:
    """The columns of `fem.shell.plane_stress`; elastic if `Fy` is infinite."""
    modulus, G = moduli(model.steel, model.units)
    hardens = BASES[model.design.basis].nominal or bool(model.steel.hardening)
    curve = flow_curve(model.steel, modulus, hardens) - [0, 1]
    if not (len(curve) and np.isfinite(Fy)):
        curve = np.zeros((max(len(curve), 1), 2))
    return np.array([factor * modulus, modulus / (2 * G) - 1, factor * Fy, *curve.ravel()])


def _stations(line: Line) -> Floats:
    """With the ends of the supports' bearings."""
    ends = [
        x
        for seat in line.seats
        if seat.flange
        for x in bearing_ends(seat.at, seat.length, line.length)
    ]
    return with_more(line.stations, ends)


def _holder(brace: PlacedBrace, factor: float) -> Holder:
    holder = on_its_flange(brace)
    return replace(holder, stiffness=factor * holder.stiffness)
