"""The structure in warping beam elements.

Each line has nodes of its own. A joint is the node of a line that is rigidly joined to it, and the
other lines there are tied to that, so that their ends can be released or warp freely. At a hinge
the element beyond starts from a second node, which is tied to the line's own.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from bracing.analysis.beams.forks import shared_arms, with_shared_arms
from bracing.analysis.cells import Cells
from bracing.analysis.solution import support_reactions
from bracing.errors import Mechanism
from bracing.structure.line import Line, Role
from bracing.structure.structure import Structure
from fem.arrays import FREEDOMS, RX, RY, UZ, WARP, Floats, Integers
from fem.beam.element import Beams
from fem.beam.links import Links, joined, linear_links
from fem.beam.structure import Loads
from meshing.attachments import MOVEMENTS, ROTATIONS, TRANSLATIONS, Holder, Load, Restraint
from meshing.beam.line import BeamLine
from meshing.beam.loads import mesh_loads
from meshing.beam.restraints import Batch, HeldBeams, batches

_IN_LINE = -0.9998  # the cosine between two ends that warp together
_SLACK = 1e-7  # the share of its stiffness that a slack tie keeps
_UNIT = np.eye(2 * FREEDOMS)
_APART = _UNIT[:FREEDOMS] - _UNIT[FREEDOMS:]
_ONE_HOOK = " (under one hook that only fixes its attitude)"
_FREE = {
    "axial": ("slide along its axis", '"axial" at one support, as type = "pinned" does'),
    "vertical": ("move vertically", '"vertical" at the supports'),
    "lateral": ("move laterally", '"lateral" at the supports'),
    "major-rotation": (
        "rotate in the plane of its web",
        '"vertical" at a second support, or "major-rotation" at one' + _ONE_HOOK,
    ),
    "minor-rotation": (
        "swing laterally about its minor axis",
        '"lateral" at a second support, or "minor-rotation" at one' + _ONE_HOOK,
    ),
    "warping": (
        "twist along its length, because J is zero (as the design methods take a slender web's)",
        '"warping" at a support, or "twist" at a second one',
    ),
}
_ROLLS_OVER = (
    "support: the member is a mechanism (twist): it is free to twist about its axis, and its loads "
    "do not steady it in every combination. A hung member needs its supports' `height` above that "
    "of its loads. If a connection or a brace resists twist, describe that, with its stiffness."
)


class UnmodeledBracing(NamedTuple):
    """The members that cannot buckle sideways, or by twisting, for a reason outside the model."""

    sideways: frozenset[int] = frozenset()
    twisting: frozenset[int] = frozenset()


class Mesh:
    """`system` is the mechanical model. Its holders are the restraints, and then the braces.

    `holders` replace the structure's own, one for one. `slack` has the lines of slack ties.
    """

    def __init__(
        self,
        structure: Structure,
        nodes: Sequence[Floats],
        holders: list[Holder] | None = None,
        slack: frozenset[int] = frozenset(),
        unmodeled: UnmodeledBracing | None = None,
    ) -> None:
        self.structure = structure
        self.holders = holders or [*structure.restraints, *(b.holder for b in structure.braces)]
        self.slack = slack
        self.unmodeled = unmodeled or UnmodeledBracing()
        sheared = structure.model.analysis.shear_deformation
        meshes = [
            BeamLine(line.geometry, line.stations, x, sheared and line.has_plates, line.axes)
            for line, x in zip(structure.lines, nodes, strict=True)
        ]
        self.cells = Cells(structure, meshes)
        self._sways, self._twists = (
            1.0 - np.isin(self.cells.member_of, list(held))[:, None] for held in self.unmodeled
        )
        self._first_node = self.cells.first + np.arange(len(meshes))
        points = [
            mesh.line.origin + np.outer(mesh.elements.x, mesh.line.axes[0])
            for mesh in self.cells.lines
        ]
        self._line_nodes = sum(map(len, points))
        self.joint_nodes = self._joint_nodes()
        coordinates = np.vstack(
            [*points, structure.coordinates[self.joint_nodes >= self._line_nodes]]
        )
        hinges = [self.node_at(i, x) for i, line in enumerate(structure.lines) for x in line.hinges]
        self._beyond_hinge = np.arange(len(coordinates))
        self._beyond_hinge[hinges] = len(coordinates) + np.arange(len(hinges))
        coordinates = np.vstack([coordinates, coordinates[hinges]])
        links = [*self._planar(len(coordinates)), *self._holders(), *self._ties(), *self._hinges()]
        for spring in structure.hanging.steadying:
            links += batches(meshes[0], spring, -1)
        self.held = HeldBeams(coordinates, self._beams(), links, len(self.holders))
        self.system = self.held.structure
        self.refuse_mechanism(without_J=not self.cells.section.J.any())

    def loads(self, by_line: Sequence[Sequence[Load]], at_joints: Floats) -> Loads:
        """`at_joints` is (joint, FX to MZ)."""
        per_length = np.zeros((*self.cells.x.shape, 5))
        line_height = np.zeros(self.cells.x.shape)
        joints, freedoms = np.nonzero(at_joints)
        links = [
            linear_links(np.repeat(self.joint_nodes[joints, None], 2, axis=1), _UNIT[freedoms])
        ]
        forces = [at_joints[joints, freedoms]]
        for mesh, loads in zip(self.cells.lines, by_line, strict=True):
            if not loads:
                continue
            meshed = mesh_loads(mesh.elements, loads)
            per_length[mesh.cells] = meshed.line
            line_height[mesh.cells] = meshed.line_height
            points = self._numbered(mesh.index, meshed.points)
            if not (twists := self._twists[mesh.cells, 0]).all():
                # A load's height counts at a node beside any member that can twist.
                at_nodes = np.maximum(np.append(twists, 0), np.append(0, twists))
                counts = at_nodes[meshed.points.nodes[:, 0]]
                points = replace(points, curvature=points.curvature * counts[:, None, None])
            links.append(points)
            forces.append(meshed.forces)
        return Loads(joined(links), np.concatenate(forces), per_length, line_height)

    def brace_forces(self, spring_forces: Floats, reactions: Floats) -> Floats:
        """The largest force in each brace."""
        return self.held.forces(spring_forces, reactions)[len(self.structure.restraints) :]

    def reactions(self, spring_forces: Floats, reactions: Floats) -> Floats:
        return support_reactions(self.structure, self.held.totals(spring_forces, reactions))

    def refuse_mechanism(self, without_J: bool) -> None:
        """Of a lone line. Any other structure is tried as a frame first."""
        if not self.structure.lone or (self.joint_nodes >= self._line_nodes).any():
            return
        movements = self.cells.only.elements.strain_free_movements()[: None if without_J else -1]
        hinges = np.flatnonzero(self._beyond_hinge != np.arange(len(self._beyond_hinge)))
        nodes = np.append(np.arange(self._line_nodes), hinges)
        movements = movements.reshape(len(movements), -1, FREEDOMS)[:, nodes]
        free = self.system.unresisted(movements.reshape(len(movements), -1))
        if not len(free):
            self._refuse_loose_hinge(movements, hinges)
            return
        # A rotation about one end is partly a translation, but the rotation names it best.
        share = np.linalg.norm(free, axis=0)
        whole = np.flatnonzero(share > 1 - 1e-6)
        name = MOVEMENTS[whole[0] if len(whole) else np.flatnonzero(share > 1e-3)[-1]]
        if name == "twist":
            raise Mechanism(_ROLLS_OVER)
        movement, remedy = _FREE[name]
        if self.structure.line.axes[0, 0] < 1 - 1e-9:
            remedy += ' (for the member as if along X; at a node, "axial" is along X itself)'
        raise Mechanism(
            f"support: the member is a mechanism ({name}): it is free to {movement}; if the "
            f"structure does so, hold {remedy}."
        )

    def _refuse_loose_hinge(self, movements: Floats, hinges: Integers) -> None:
        """`movements` are the line's as a whole, which each length may make by itself."""
        piece = np.append(
            np.searchsorted(hinges, np.arange(self._line_nodes)), 1 + hinges.argsort()
        )
        each = np.vstack([movements * (piece == i)[:, None] for i in range(len(hinges) + 1)])
        if len(hinges) and len(free := self.system.unresisted(each.reshape(len(each), -1))):
            share = np.linalg.norm(free.reshape(len(free), len(hinges) + 1, -1), axis=(0, 1))
            in_plane = share[MOVEMENTS.index("major-rotation")] > 1e-3
            way, remedy = ("vertically", "support") if in_plane else ("sideways", "lateral brace")
            raise Mechanism(
                f"hinge: the member is a mechanism, free to fold {way} at a hinge; remove a hinge, "
                f"or add a {remedy}."
            )

    def _hinges(self) -> Iterator[Batch]:
        """The centroid's translations and the twist pass; the flanges are not joined."""
        for mesh in self.cells.lines:
            for movement in (*TRANSLATIONS, "twist") if mesh.line.hinges else ():
                nodes = mesh.elements.nodes_at(mesh.line.hinges)
                own = self._numbered(mesh.index, mesh.elements.links(movement, nodes, "centroid"))
                first = own.nodes[:, 0]
                rows = own.rows[:, :FREEDOMS]
                pairs = np.column_stack([first, self._beyond_hinge[first]])
                ties = linear_links(pairs, np.hstack([rows, -rows]))
                yield Batch(replace(ties, arms=own.arms[:, [0, 0]]))

    def node_at(self, line: int, x: float) -> int:
        cell, point = self.cells.point_at(line, x)
        return cell + line + (point != 0)

    def _numbered(self, line: int, links: Links) -> Links:
        return replace(links, nodes=links.nodes + self._first_node[line])

    def _joint_nodes(self) -> Integers:
        nodes = []
        spare = count(self._line_nodes)
        for ends in self.structure.meeting:
            rigid = [self.node_at(line, x) for line, x, end in ends if end.rigid]
            nodes.append(rigid[0] if rigid else next(spare))
        return np.array(nodes)

    def _beams(self) -> Beams:
        structure = self.structure
        cells = self.cells
        lines = range(len(structure.lines))
        s = cells.section
        # A leaning column or a tie does not buckle by itself, and only plates deform in shear.
        link = cells.of_lines(structure.by_line(lambda line: line.role is not Role.BEAM))
        stiff = s.A * cells.of_lines(structure.by_line(lambda line: line.length)) ** 2 / 10
        plates = cells.of_lines(structure.traits.has_plates)
        section = replace(
            s,
            A=s.A * cells.of_lines([_SLACK if line in self.slack else 1.0 for line in lines]),
            shear_area=np.where(plates, s.shear_area, 1e3 * s.A),
            **{name: np.where(link, stiff, getattr(s, name)) for name in ("Ix", "Iy", "J")},
        )
        starts = np.arange(len(cells.x)) + cells.line_of
        beams = Beams(
            nodes=np.column_stack([self._beyond_hinge[starts], starts + 1]),
            length=np.concatenate([np.diff(mesh.elements.x) for mesh in cells.lines]),
            axes=cells.axes,
            section=section,
            E=structure.E,
            G=structure.G,
            shear_deformation=structure.model.analysis.shear_deformation,
        )
        if any(self.unmodeled):
            return replace(beams, sways=self._sways, twists=self._twists)
        same = structure.lone and structure.line.role is Role.BEAM and structure.line.has_plates
        return cells.only.elements.beams if same and not structure.line.hinges else beams

    def _planar(self, node_count: int) -> Iterator[Batch]:
        if self.structure.planar:
            nodes = np.repeat(np.arange(node_count)[:, None], 2, axis=1)
            for freedom in (UZ, RX, RY, WARP):
                yield Batch(linear_links(nodes, np.tile(_UNIT[freedom], (node_count, 1))))
        elif joints := list(self.structure.held_joints):
            nodes = np.repeat(self.joint_nodes[joints, None], 2, axis=1)
            yield Batch(linear_links(nodes, np.tile(_UNIT[UZ], (len(joints), 1))))

    def _holders(self) -> Iterator[Batch]:
        lines = self.cells.lines
        owners = [mesh for mesh in lines for _ in mesh.line.supports]
        owners += [mesh for mesh in lines for _ in mesh.line.braces]
        pairs = list(zip(owners, self.holders, strict=True))
        arms = [shared_arms(mesh, [h for owner, h in pairs if owner is mesh]) for mesh in lines]
        for number, (mesh, holder) in enumerate(pairs):
            is_support = number < len(self.structure.restraints)
            beyond = self._beyond_release(mesh.line, holder) if is_support else None
            for batch in batches(mesh.elements, holder, number):
                links = with_shared_arms(batch.links, arms[mesh.index], mesh.line.axes[2])
                links = self._numbered(mesh.index, links)
                if mesh.line.hinges:
                    first, second = links.nodes.T
                    first = np.where(first < second, self._beyond_hinge[first], first)
                    links = replace(links, nodes=np.column_stack([first, second]))
                if beyond is not None:
                    links = replace(links, nodes=0 * links.nodes + self.joint_nodes[beyond])
                yield batch._replace(links=links)

    def _beyond_release(self, line: Line, holder: Holder) -> int | None:
        """The joint that a support turns with, if the line is released from it."""
        assert isinstance(holder, Restraint)
        end = line.end_at(holder.at)
        warps_freely = holder.movement == "warping" and end.released
        if end.passes(holder.movement) and not warps_freely:
            return None
        return line.joints[0 if holder.at < line.length / 2 else -1][1]

    def _ties(self) -> Iterator[Batch]:
        ties = [
            tie for joint in range(len(self.structure.joints)) for tie in self._joint_ties(joint)
        ]
        if not ties:
            return
        pairs, rows, rates = (np.array(column) for column in zip(*ties, strict=True))
        soft = np.isfinite(rates)
        yield Batch(linear_links(pairs[soft], rows[soft]), stiffness=rates[soft], rigid=False)
        yield Batch(linear_links(pairs[~soft], rows[~soft]))

    def _joint_ties(self, joint: int) -> Iterator[tuple[tuple[int, int], Floats, float]]:
        """Each with its two nodes, its row over their freedoms, and its stiffness."""
        structure = self.structure
        center = int(self.joint_nodes[joint])
        if center >= self._line_nodes:
            yield (center, center), _UNIT[WARP], math.inf
        for axis in structure.idle_rotations(joint):
            yield (center, center), axis @ _UNIT[RX:WARP], math.inf
        for index, x, end in structure.meeting[joint]:
            if (node := self.node_at(index, x)) == center:
                continue
            for row in _APART[:RX]:
                yield (node, center), row, math.inf
            for axis, name in zip(structure.lines[index].axes, ROTATIONS, strict=True):
                if name not in end.released:
                    rate = math.inf if end.passes(name) else end.spring
                    yield (node, center), axis @ _APART[RX:WARP], rate or math.inf
        yield from self._warping_ties(joint)

    def _warping_ties(self, joint: int) -> Iterator[tuple[tuple[int, int], Floats, float]]:
        structure = self.structure
        given = structure.joints[joint].warping
        meeting = structure.meeting[joint]
        if len(meeting) == 1 and given != "fixed":
            return
        supports = [
            (index, support.stiffness)
            for index, x, _ in meeting
            for support in structure.lines[index].supports
            if support.movement == "warping" and support.at == x and support.stiffness
        ]
        earlier: list[tuple[int, Floats]] = []
        for index, x, end in meeting:
            mesh = self.cells.lines[index]
            if end.released or not mesh.elements.cuts.section.Cw.any():
                continue
            node = self.node_at(index, x)
            away = mesh.line.axes[0] * (-1 if x else 1)
            if given == "fixed":
                yield (node, node), _UNIT[WARP], math.inf
            for owner, stiffness in supports:
                if owner != index:
                    yield (node, node), _UNIT[WARP], stiffness
            for other, toward in earlier:
                if given == "continuous" or (given is None and away @ toward < _IN_LINE):
                    yield (node, other), _APART[WARP], math.inf
            earlier.append((node, away))


def designed_elsewhere(structure: Structure) -> UnmodeledBracing:
    """A member that is not to be checked is not let twist. Its P-Δ still acts on the rest."""
    elsewhere = structure.by_line(lambda line: not line.check and line.role is Role.BEAM)
    numbers = (n for n, member in enumerate(structure.members) if elsewhere[member.line])
    return UnmodeledBracing(twisting=frozenset(numbers))
