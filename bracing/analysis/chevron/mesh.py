"""A chevron's shells: the beam as a member's, the gussets, and the braces' hold on them."""

from collections.abc import Iterator
from dataclasses import astuple, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from bracing.analysis.analyses import Analyses
from bracing.analysis.chevron.size import fineness
from bracing.analysis.shells.mesh import ShellMesh, steel_row
from bracing.errors import NotApplicable
from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.geometry import Connection, Lap
from bracing.structure.from_member import from_member
from bracing.structure.structure import DEFAULT_COMBINATION
from fem.arrays import UX, UY, UZ, Floats, Integers
from fem.shell.geometry import Shells
from fem.shell.model import ShellModel
from fem.shell.plane_stress import FY
from fem.shell.structure import ShellStructure, Ties
from meshing.attachments import PointLoad
from meshing.shell import gusseted
from meshing.shell.grid import PARTS, WEB, Grid, Rib
from meshing.shell.gusset import NoGmsh
from meshing.shell.loading import nodal_loads
from meshing.shell.measures import Measure, as_rows, on
from meshing.stations import resolution


class JointMesh:
    """It serves every case. The beam's nodes and elements come first, as in `beam.grid`."""

    def __init__(self, joint: Connection, method: str, factor: float, yielding: bool) -> None:
        self.joint = joint
        self.model = joint.model
        self.fineness = fineness(joint, method)
        # A thrust, which is never applied, readies the end sections for the horizontal force.
        member = joint.member({"type": "axial", "compression": 1})
        problem = Analyses(from_member(member)).problem(DEFAULT_COMBINATION, 0)
        self.grid = self._grid()
        self.beam = ShellMesh(problem, method, factor, yielding, self.grid)
        level = np.array([0.0, joint.centroid])
        outlines = [
            gusseted.GussetOutline(
                plate.ends,
                plate.face + joint.centroid,
                plate.sense * plate.entry.height,
                np.concatenate([lap.lines for lap in plate.laps]) + level,
            )
            for plate in joint.plates
        ]
        try:
            found = gusseted.attach(self.grid, outlines, self.fineness.density.length)
        except NoGmsh as reason:
            raise NotApplicable(f"{method} needs gmsh for a chevron, and {reason}.") from None
        self.coordinates, self.quads, self.gussets = found
        self.parts = (*PARTS, *(plate.name for plate in joint.plates))
        counts = [len(gusset.strip) + len(gusset.elements) for gusset in self.gussets]
        owner = np.repeat(np.arange(len(counts)), counts)
        self.part = np.append(self.grid.part, len(PARTS) + owner)
        self.fill = np.append(self.beam.fill, np.ones(len(owner)))
        rows = [steel_row(member, p.Fy if yielding else np.inf, factor) for p in joint.plates]
        thickness = np.array([plate.entry.thickness for plate in joint.plates])
        own = (thickness[owner], np.array(rows)[owner], np.zeros((len(owner), 4)), 0.0 * owner)
        pairs = zip(astuple(self.beam.shells)[1:], own, strict=True)
        self.shells = Shells(self.quads, *(np.concatenate(pair) for pair in pairs))

    @cached_property
    def structure(self) -> ShellStructure:
        size = 6 * len(self.coordinates)
        held = self.beam.held
        springs, restraints = (
            sparse.csr_array((r.data, r.indices, r.indptr), shape=(r.shape[0], size))
            for r in (held.springs.rows, held.restraints.rows)
        )
        own = as_rows([row for lap, lines in self._laps() for row in self._hold(lap, lines)], size)
        shares = np.append(held.restraints.stiffness, np.ones(own.shape[0]))
        ties = Ties(sparse.vstack([restraints, own], format="csr"), shares)
        return ShellStructure(
            self.quads, self.coordinates, Ties(springs, held.springs.stiffness), ties
        )

    def loads(self, case: Case) -> Floats:
        """Half of a brace's force enters evenly along each of its two lines."""
        joint = self.joint
        right = (joint.model.beam.left_share - 1) * case.horizontal
        on_beam = [
            *joint.gravity_loads,
            PointLoad("axial", joint.span, "centroid", right),
        ]
        forces = np.zeros((len(self.coordinates), 6))
        forces[: len(self.grid.coordinates)] = nodal_loads(
            self.beam.held.sections, on_beam
        ).reshape(-1, 6)
        for lap, lines in self._laps():
            for nodes in lines:
                gaps = np.diff(self._along(lap, nodes))
                shares = np.convolve(gaps, [0.5, 0.5]) / gaps.sum()
                forces[nodes, UX : UY + 1] += np.outer(shares, case.force[lap.key] / 2 * lap.axis)
        return forces.ravel()

    def _grid(self) -> Grid:
        joint = self.joint
        density, _, longest = self.fineness
        ends = [plate.ends for plate in joint.plates]
        wanted = [0, joint.span, *np.ravel(ends), *(plate.middle for plate in joint.plates)]
        wanted += [*(x for doubler in joint.doublers for x in doubler[:2]), *joint.line.stations]
        fixed: list[float] = []
        for x in wanted:
            if all(
                abs(x - other) > min(resolution(joint.span), density.length / 4) for other in fixed
            ):
                fixed.append(x)
        x = gusseted.graded(np.sort(fixed), ends, density.length, longest)
        ribs = [Rib(at, s.width, s.thickness, s.sides) for s in self.model.stiffener for at in s.at]
        grid = Grid(joint.line.geometry, x, density._replace(length=joint.span), ribs)
        doubled = np.array([joint.doubled(middle, middle) for middle in grid.ends.mean(axis=1)])
        grid.thickness = grid.thickness + (grid.part == WEB) * doubled[grid.bay]
        return grid

    def _laps(self) -> Iterator[tuple[Lap, list[Integers]]]:
        for plate, gusset in zip(self.joint.plates, self.gussets, strict=True):
            yield from ((lap, gusset.lines[2 * i : 2 * i + 2]) for i, lap in enumerate(plate.laps))

    def _along(self, lap: Lap, nodes: Integers) -> Floats:
        return self.coordinates[nodes, :2] @ lap.axis

    def _hold(self, lap: Lap, lines: list[Integers]) -> Iterator[Measure]:
        """The two lines stay straight and parallel out of plane; the brace is free to twist."""
        ends = lines[0][[0, -1]]
        length = float(np.diff(self._along(lap, ends))[0])
        for nodes in lines:
            if lap.entry.restraint == "held":
                yield from (on([node], UZ, [1.0]) for node in nodes)
                continue
            slopes = (self._along(lap, nodes) - self._along(lap, nodes[:1])) / length
            for node, slope in zip(nodes[1:], slopes[1:], strict=True):
                if lap.entry.restraint == "guided":
                    yield on([node, nodes[0]], UZ, [1.0, -1.0])
                elif node != ends[1]:
                    yield on([node, nodes[0], *ends], UZ, [1.0, -1.0, slope, -slope])


class LoadedMesh:
    """One case on the mesh, in the form that a deck is written from."""

    def __init__(self, mesh: JointMesh, case: Case) -> None:
        self.mesh = mesh
        self.case = case
        self.combination = case.name
        self.model = mesh.model
        self.loads = mesh.loads(case)
        self.structure = mesh.structure
        self.shells = mesh.shells
        self.coordinates = mesh.coordinates

    def shaped(self, coordinates: Floats) -> ShellModel:
        return ShellModel(self.structure, self.shells, coordinates, self.loads)

    def elastic(self) -> ShellModel:
        """The perfect joint, with neither yielding nor residual stress."""
        steel = self.shells.steel.copy()
        steel[:, FY] = np.inf
        shells = replace(self.shells, steel=steel, residual=0 * self.shells.residual)
        return ShellModel(self.structure, shells, self.coordinates, self.loads)
