"""A mesh of beams with the freedoms of their webs added, and each link on what it touches.

A link on a flange is the beam's own link, on a rigid section that turns with that flange. So the
springs and restraints are made once, by the beam mesh, and only gain terms here.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from bracing.analysis.beams.mesh import Mesh, UnmodeledBracing
from bracing.analysis.distortion.nodes import graded_nodes
from bracing.analysis.distortion.stiffeners import stiffeners_of
from bracing.analysis.distortion.webs import FlexibleWebs
from bracing.structure.attach import on_its_flange
from fem.arrays import FREEDOMS, RX, UX, WARP, Flags, Floats, Integers
from fem.beam.links import Links
from fem.solvers.assembly import Assembler
from fem.solvers.constraints import Elimination
from fem.solvers.factorization import positive_factors
from fem.web.bending import SHAPES, Rigid, Webs
from fem.web.stress import PlaneStress
from fem.web.strip import EDGES, MODES, Ribs, Strips, side_of
from meshing.attachments import Holder, Restraint, bearing_ends, positions

_PER_NODE = 2 * MODES


class WebMesh:
    """`beams` is the mesh of rigid sections, and `cells` are those of its elements whose webs bend.

    `nodes` has each such element's two ends, in a numbering of their own. `freedoms` are its
    equations: the beam's, and after all of those the web's.
    """

    def __init__(
        self,
        flexible: FlexibleWebs,
        slack: frozenset[int],
        unmodeled: UnmodeledBracing,
        halvings: int = 0,
    ) -> None:
        self.flexible = flexible
        self.structure = structure = flexible.structure
        holders = [*structure.restraints, *map(on_its_flange, structure.braces)]
        self.beams = Mesh(structure, graded_nodes(flexible, halvings), holders, slack, unmodeled)
        system = self.beams.system
        elements = system.beams
        self.cells = np.flatnonzero(np.isin(self.beams.cells.line_of, list(flexible.lines)))
        # Along each line, with the node beyond a hinge in its place.
        ends = elements.nodes[self.cells]
        self._beam_nodes = ends.ravel()[np.sort(np.unique(ends, return_index=True)[1])]
        self._node_of = np.full(len(system.coordinates), -1)
        self._node_of[self._beam_nodes] = np.arange(len(self._beam_nodes))
        self.nodes = self._node_of[ends]
        self.size = system.size + _PER_NODE * len(self._beam_nodes)
        own = self._freedoms_of(self.nodes).reshape(len(ends), -1)
        self.freedoms = np.hstack([elements.freedoms[self.cells], own])

        cuts = self.beams.cells.cuts
        ribs = Ribs(*(values[self.cells] for values in stiffeners_of(self.beams.cells)))
        self.strips = Strips(
            elements.length[self.cells],
            self._own_rows(cuts.plates),
            self._own_rows(cuts.section),
            ribs,
            structure.E,
            structure.G,
        )
        f = elements.fields
        rigid = Rigid(f.w1[self.cells], f.twist[self.cells], f.twist1[self.cells])
        twists = np.broadcast_to(elements.twists, (len(elements.length), 1))[self.cells]
        # Across a step it is the flanges' twist that runs on, so the web's bow goes by its depth.
        self._half = self._at_nodes(self.strips.half)
        scales = self.strips.half[:, [0, -1]] / self._half[self.nodes]
        self.webs = Webs(replace(self.strips, scales=scales), rigid, twists)
        self.kept = self._kept()

    def node_at(self, line: int, x: float) -> int:
        return int(self._node_of[self.beams.node_at(line, x)])

    def point_at(self, line: int, x: float) -> tuple[int, int]:
        """An element, by its place among the `cells`, and the point of it that is there."""
        cell, point = self.beams.cells.point_at(line, x)
        return int(np.searchsorted(self.cells, cell)), point

    @cached_property
    def plane_stress(self) -> PlaneStress:
        plane = self.kept.copy()
        for first, second in self.flexible.joined():
            plane[[self.node_at(end.line, end.at) for end in (first, second)]] = True
        return PlaneStress(self.strips, self.nodes, plane, self.kept)

    @cached_property
    def assembler(self) -> Assembler:
        """Its rows are the freedoms as the elements see them, and then each spring's stretch."""
        system = self.beams.system
        owners = self.beams.held.owners
        springs = self._on_flanges(system.springs, owners[: len(system.springs)])
        restraints = self._on_flanges(system.restraints, owners[len(system.springs) :])
        rows = sparse.vstack([restraints, *self._web_restraints()], format="csr")
        chained = np.ptp(system.restraints.nodes, axis=1) > 0
        order = np.append(
            np.argsort(chained, kind="stable"), np.arange(len(chained), rows.shape[0])
        )
        depth = self.strips.section.ho.max()
        scale = np.tile(np.repeat([1.0, 1 / depth], MODES), len(self._beam_nodes))
        basis = Elimination(rows, np.append(system.scale, scale), 1.0, order).basis
        groups = {
            "beams": system.beams.freedoms,
            "webs": self.freedoms,
            "rotations": system.rotations,
            "springs": self.size + np.arange(len(system.springs))[:, None],
        }
        seen = sparse.vstack([self._seen_by_posts(), springs], format="csr")
        return Assembler(groups, seen @ basis)

    def amplitudes(self, shape: Floats) -> Floats:
        """Of the web's own shapes, by (element, point, shape)."""
        own = shape[self.freedoms[:, 2 * FREEDOMS :]]
        return self.webs.strips.along.value @ own.reshape(-1, 4, MODES)

    def plates_are_stable(self, matrices: Floats) -> bool:
        """Whether these matrices of the webs' elements are, with the flanges held in place."""
        own = matrices[:, 2 * FREEDOMS :, 2 * FREEDOMS :]
        return positive_factors(self._plates.matrix(webs=own)) is not None

    @cached_property
    def _plates(self) -> Assembler:
        free = np.ones((len(self.kept), 2, MODES), bool)
        free[self.kept, 0] = False
        # Where two webs join, each alone would have a free edge.
        for pair in self.flexible.joined():
            free[[self.node_at(*end[:2]) for end in pair], 1] = False
        basis = sparse.eye_array(free.size, format="csr")[:, np.flatnonzero(free)]
        own = self.freedoms[:, 2 * FREEDOMS :] - self.beams.system.size
        return Assembler({"webs": own}, basis)

    def _own_rows(self, record: Any) -> Any:
        return replace(record, **{name: rows[self.cells] for name, rows in vars(record).items()})

    def _freedoms_of(self, nodes: Integers) -> Integers:
        return self.beams.system.size + _PER_NODE * nodes[..., None] + np.arange(_PER_NODE)

    def _at_nodes(self, values: Floats) -> Floats:
        """From values by (element, point); the mean where they jump."""
        nodes = self.nodes.ravel()
        return np.bincount(nodes, values[:, [0, -1]].ravel()) / np.bincount(nodes)

    def _kept(self) -> Flags:
        kept = np.zeros(len(self._beam_nodes), bool)
        for index in self.flexible.lines:
            for x in self.flexible.diaphragms(index):
                node = self.node_at(index, x)
                kept[node : node + 1 + (x in self.structure.lines[index].hinges)] = True
        return kept

    @cached_property
    def _turning(self) -> dict[int, sparse.csr_array]:
        """By flange: what the web's freedoms add to the beam's, in a section that turns so."""
        strips = self.strips
        axes = np.zeros((len(self._beam_nodes), 3, 3))
        axes[self.nodes] = self.beams.cells.axes[self.cells, None]
        along, up, side = (axes[:, i, :, None] for i in range(3))
        half = self._half[:, None, None]
        spread = self._at_nodes(strips.spread)[:, None, None]
        rows = (FREEDOMS * self._beam_nodes[:, None] + np.arange(FREEDOMS)).repeat(_PER_NODE)
        columns = np.tile(self._freedoms_of(np.arange(len(half))), FREEDOMS).ravel()
        maps = {}
        for index, slopes in enumerate(SHAPES.at(EDGES, 1)):
            level = self._at_nodes(strips.flange_levels[..., index])[:, None, None]
            climb = self._at_nodes(strips.flange_slopes[..., index])[:, None, None]
            tilt = np.append(slopes, 0 * slopes) / half
            rate = np.append(0 * slopes, slopes) / half - spread * tilt
            turns = along * tilt + up * (level * rate + climb * tilt)
            values = np.concatenate([-side * level * tilt, turns, rate], axis=1).ravel()
            shape = (self.beams.system.size, self.size)
            maps[int(EDGES[index])] = sparse.csr_array((values, (rows, columns)), shape=shape)
        return maps

    @cached_property
    def _flanges(self) -> Integers:
        """The flange that each holder turns with, or 0; and a last 0 for the links of none."""
        lines = self.structure.lines
        owners = [line for line in lines for _ in line.supports]
        count = len(owners)
        owners += [line for line in lines for _ in line.braces]

        def flange(number: int, holder: Holder) -> int:
            if number < count:
                assert isinstance(holder, Restraint)
                if holder.bearing is None or holder.movement not in ("lateral", "twist"):
                    return 0
            return owners[number].geometry.flange_at(positions(holder)[0], holder.height)

        return np.array([*(flange(*pair) for pair in enumerate(self.beams.holders)), 0])

    def _on_flanges(self, links: Links, owners: Integers) -> sparse.csr_array:
        plain = links.matrix(self.beams.system.size)
        rows = links.matrix(self.size)
        for flange, turning in self._turning.items():
            rows = (
                rows + sparse.diags_array(1.0 * (self._flanges[owners] == flange)) @ plain @ turning
            )
        return sparse.csr_array(rows)

    def _tilt(self, nodes: Integers, flange: int, axis: Floats) -> sparse.csr_array:
        """That flange's whole twist at these nodes of the beams."""
        columns = (FREEDOMS * nodes[:, None] + np.arange(RX, WARP)).ravel()
        entries = (np.tile(axis, len(nodes)), columns, 3 * np.arange(len(nodes) + 1))
        size = self.beams.system.size
        own = sparse.csr_array(entries, shape=(len(nodes), size)) @ self._turning[flange]
        return sparse.csr_array(entries, shape=(len(nodes), self.size)) + own

    def _web_restraints(self) -> Iterator[sparse.csr_array]:
        structure = self.structure
        unit = sparse.eye_array(self.size, format="csr")
        yield unit[self._freedoms_of(np.flatnonzero(self.kept))[:, :MODES].ravel()]
        for pair in self.flexible.joined():
            a, b = (structure.lines[end.line].axes for end in pair)
            along, up, side = np.sign((a * b).sum(axis=1))
            signs = side * np.outer([1, along], up ** np.arange(MODES)).ravel()
            nodes = np.array([self.node_at(*end[:2]) for end in pair])
            first, second = self._freedoms_of(nodes)
            ratios = signs * np.divide(*self._half[nodes])
            yield unit[first] - sparse.diags_array(ratios) @ unit[second]
        for index, at, flange, (start, end) in self._flat_bearings():
            mesh = self.beams.cells.lines[index]
            center = self.beams.node_at(index, at)
            x = mesh.elements.x
            hair = 1e-3 * (end - start)
            nodes = np.flatnonzero((x > start - hair) & (x < end + hair))
            nodes += center - mesh.elements.nodes_at([at])[0]
            if len(nodes := nodes[nodes != center]):
                axis = mesh.line.axes[0]
                yield self._tilt(nodes, flange, axis) - self._tilt(0 * nodes + center, flange, axis)

    def _flat_bearings(self) -> Iterator[tuple[int, float, int, tuple[float, float]]]:
        """Those that keep a flange flat: the line, the position, the flange, and the two ends."""
        structure = self.structure
        for index, line in enumerate(structure.lines):
            pairs = zip(line.supports, line.support_numbers, strict=True)
            holding = {n for s, n in pairs if s.movement == "twist" and s.stiffness}
            holding.update(column.support for column in line.columns)
            for seat in line.seats if index in self.flexible.lines else ():
                if seat.flange and seat.length and seat.support in holding:
                    yield (
                        index,
                        seat.at,
                        seat.flange,
                        bearing_ends(seat.at, seat.length, line.length),
                    )
        for post, beam, flange in self.flexible.posts():
            if self.structure.turns_with_flange(post, beam):
                yield beam.line, beam.at, flange, structure.cap_ends(beam, post)

    def _seen_by_posts(self) -> sparse.csr_array:
        """A post's end moves with the flange that it bears on. A pinned one has its pin there."""
        seen = sparse.eye_array(self.size, format="csr")
        unit = seen.copy()
        once = {post: (beam, flange) for post, beam, flange in self.flexible.posts()}
        for post, (beam, flange) in once.items():
            own, on_beam = (FREEDOMS * self.beams.node_at(*end[:2]) for end in (post, beam))
            added = self._turning[flange][on_beam : on_beam + WARP]
            if not self.structure.turns_with_flange(post, beam):
                along, _, side = self.structure.lines[beam.line].axes
                level = self.strips.flange_levels[self.point_at(*beam[:2])][side_of(flange)]
                lever = sparse.csr_array(level * np.outer(np.append(side, 0 * side), along))
                added = lever @ unit[on_beam + RX : on_beam + WARP]
            seen = seen + unit[:, own + UX : own + WARP] @ added
        return seen
