"""The frame in warping beam elements, in the form that the member methods solve.

Each member has nodes of its own, tied to the joints, so that ends can be released or warp freely.
"""

import copy
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np

from bracing.aisc.reduction import Strength
from bracing.analysis.beams.problem import Problem
from bracing.analysis.frames.loadcase import LoadCase
from bracing.structure import frame_loads as loading
from bracing.structure.joints import ROTATIONS, holds
from bracing.structure.pieces import Piece, stacked
from fem.arrays import FREEDOMS, RX, RY, UZ, WARP, Flags, Floats, Integers
from fem.beam.element import Beams
from fem.beam.forces import BeamForces, largest_strain
from fem.beam.links import Links, joined, linear_links
from fem.beam.statics import State, first_order
from fem.beam.structure import BeamStructure, Loads, Stiffness
from meshing.attachments import Movement, Restraint
from meshing.beam.line import BeamLine
from meshing.beam.restraints import HeldLine
from meshing.stations import graded_toward, subdivided

_IN_LINE = -0.9998
_AXES: tuple[Movement, ...] = ("axial", "vertical", "lateral")


class Part(Problem):
    """One member, as the checks and the imperfections of a single member see it."""

    def __init__(self, piece: Piece, index: int, line: BeamLine, elements: int, nodes: int) -> None:
        self.piece = piece
        self.index = index
        self.line = line
        self.layout = piece.layout
        self.model = piece.model
        self.elements = slice(elements, elements + len(line.points))
        self.first_node = nodes
        # Its forks only mark its ends; the joints hold it.
        ends = [replace(support, stiffness=0.0) for support in self.layout.supports]
        self.held = HeldLine(line, [*ends, *(brace.holder for brace in self.layout.braces)])
        self.mesh: Any = SimpleNamespace(held=self.held)

    def own(self, state: State) -> State:
        return replace(
            state, forces=BeamForces(*(values[self.elements] for values in state.forces))
        )

    def moved(self, links: Links) -> Links:
        return replace(links, nodes=links.nodes + self.first_node)


class HeldFrame(HeldLine):
    """Holders are numbered as `supports`, which are the joints' springs, and then the braces."""

    def __init__(self, case: LoadCase, parts: list[Part], beams: Beams) -> None:
        geometry = case.skeleton.geometry
        self.supports = list[Restraint]()
        nodes = np.vstack(
            [
                geometry.coordinates,
                *(
                    geometry.coordinates[geometry.ends[p.index, 0]]
                    + np.outer(p.line.x, p.line.axes[0])
                    for p in parts
                ),
            ]
        )
        ties = []
        rates = []
        for pair, row, rate, movement in self._joints(case, parts, len(nodes)):
            ties.append((*pair, *row))
            rates.append(rate)
            self.supports += [Restraint(movement, 0.0, 0.0, rate)] * math.isfinite(rate)
        table = np.array(ties)
        soft = np.isfinite(rates)
        springs, rigid = (
            [linear_links(table[k, :2].astype(int), table[k, 2:])] for k in (soft, ~soft)
        )
        self._count = first = len(self.supports) + sum(len(p.layout.braces) for p in parts)
        owners: tuple[list[Any], ...] = ([np.arange(soft.sum())], [np.full((~soft).sum(), first)])
        lengths = ([np.ones(soft.sum())], [np.ones((~soft).sum())])
        stiffness = [np.array(rates)[soft]]
        shares = [np.full((~soft).sum(), 1e6)]
        first = len(self.supports)
        self.links = {}
        for part in parts:
            own = part.held.structure
            count = len(part.held.structure.springs)
            self.links[part.index] = (sum(map(len, springs)), sum(map(len, rigid)))
            springs.append(part.moved(own.springs))
            rigid.append(part.moved(own.restraints))
            stiffness.append(own.spring_stiffness)
            shares.append(np.asarray(own.restraint_shares))
            braces = part.held.owners - len(part.layout.supports)
            for group, some in enumerate((slice(count), slice(count, None))):
                owners[group].append(np.where(braces < 0, self._count, first + braces)[some])
                lengths[group].append(part.held._lengths[some])
            first += len(part.layout.braces)
        self.owners = np.concatenate([*owners[0], *owners[1]]).astype(int)
        self._lengths = np.concatenate([*lengths[0], *lengths[1]])
        self.structure = BeamStructure(
            nodes,
            beams,
            joined(springs),
            np.concatenate(stiffness),
            joined(rigid),
            np.concatenate(shares),
        )

    def spring_factors(self, by_holder: Any) -> Floats:
        return super().spring_factors([*by_holder, 1.0])

    @staticmethod
    def _joints(
        case: LoadCase, parts: list[Part], count: int
    ) -> Iterator[tuple[tuple[int, int], Floats, float, Any]]:
        geometry = case.skeleton.geometry
        unit = np.eye(2 * FREEDOMS)
        joints = len(geometry.coordinates)
        apart = unit[:FREEDOMS] - unit[FREEDOMS:]
        for hold in holds(geometry):
            yield (hold.node,) * 2, hold.row @ unit[:WARP], hold.stiffness, hold.movement
        yield from (((node,) * 2, unit[WARP], math.inf, "") for node in range(joints))
        for node in range(joints, count) if geometry.model.planar else ():
            yield from (((node,) * 2, unit[i], math.inf, "") for i in (UZ, RX, RY, WARP))
        warping: dict[int, list[tuple[int, Floats]]] = {}
        for part in parts:
            entry = geometry.model.member[part.index]
            for end, (joint, released) in enumerate(
                zip(geometry.ends[part.index], entry.released, strict=True)
            ):
                pair = (part.first_node + end * (len(part.line.x) - 1), int(joint))
                yield from ((pair, row, math.inf, "") for row in apart[:RX])
                spring = getattr(entry.springs, ("start", "end")[end], None)
                for axis, name in zip(part.line.axes, ROTATIONS, strict=True):
                    if name not in released:
                        rate = spring if spring and name == "major-rotation" else math.inf
                        yield pair, axis @ apart[RX:WARP], rate, name
                if not released and part.line.cuts.section.Cw.any():
                    warping.setdefault(pair[1], []).append(
                        (pair[0], part.line.axes[0] * (1 - 2 * end))
                    )
        for joint, ends in warping.items():
            given = geometry.model.node[joint].warping
            rates = [s.restraints.get("warping") for _, s in geometry.supports.get(joint, ())]
            for index, (node, away) in enumerate(ends):
                for rate in filter(None, [*rates, "rigid" * (given == "fixed")]):
                    yield (
                        (node,) * 2,
                        unit[WARP],
                        math.inf if rate == "rigid" else float(rate),
                        "warping",
                    )
                for other, toward in ends[:index]:
                    if given == "continuous" or (given is None and away @ toward < _IN_LINE):
                        yield (node, other), apart[WARP], math.inf, ""


class FrameProblem(Problem):
    """Under one combination, with its notional loads along `push`, and the slack ties left out."""

    def __init__(
        self, case: LoadCase, push: Floats, halvings: int, notional: float, hinged: bool = False
    ) -> None:
        skeleton = case.skeleton
        geometry = case.skeleton.geometry
        self.case = case
        self.combination = case.name
        self.model = skeleton.model  # type: ignore[assignment]
        self.parts = parts = list(_parts(case, push, halvings, hinged))
        self.owner = np.repeat(
            [part.index for part in parts], [len(part.line.points) for part in parts]
        )
        self.first = np.array([part.elements.start for part in parts])
        lines = [part.line for part in parts]
        section = stacked([_section(part) for part in parts])
        beams = Beams(
            np.vstack([part.line.beams.nodes + part.first_node for part in parts]),
            np.concatenate([line.beams.length for line in lines]),
            geometry.axes[self.owner],
            section,
            skeleton.E,
            skeleton.G,
            skeleton.model.analysis.shear_deformation,
        )
        held = HeldFrame(case, parts, beams)
        self.x = np.vstack([line.points for line in lines])
        self.structure = held.structure
        before = np.cumsum(geometry.length) - geometry.length
        self.line: Any = SimpleNamespace(
            beams=beams,
            cuts=SimpleNamespace(section=section),
            points=self.x + before[self.owner, None],
            member=lines[0].member,
        )
        braces = [brace for part in parts for brace in part.layout.braces]
        self.layout: Any = SimpleNamespace(
            supports=held.supports, braces=braces, units=geometry.units
        )
        self.mesh: Any = SimpleNamespace(
            held=held,
            holders=[Restraint("axial", 0, 0, 1)],
            refuse_mechanism=lambda without_J: None,
        )
        self.loads = self._loads(case.notional(push, notional).nodal)
        self.linear = first_order(self.structure, self.loads, Stiffness())
        self.strain = largest_strain(beams, self.linear.forces)
        self._refuse_idle_loads()
        sideways = (
            self.loads.line[..., 2].any()
            or self.loads.points.nodal_forces(abs(self.loads.forces), self.structure.size)[
                UZ::FREEDOMS
            ].any()
        )
        self.in_plane = bool(
            geometry.flat and (abs(geometry.axes[:, 2, 2]) > 1 - 1e-9).all() and not sideways
        )
        for part in parts:
            part.structure = self.structure
            part.in_plane = self.in_plane
            part.linear = part.own(self.linear)

    def with_strength(self) -> "FrameProblem":
        design = self.model.design
        sections = [p.piece.sections(p.line) for p in self.parts]
        options = (design.equations == "modified", design.interaction == "linear")
        self.mesh.strength = Strength(stacked(sections), *options)
        for part, section in zip(self.parts, sections, strict=True):
            part.mesh.strength = Strength(section, *options)
        return self

    @cached_property
    def bays(self) -> Integers:
        return np.append(self.first, len(self.x))

    def of(self, values: Any) -> Flags:
        """A value for each element, as a column, from one for each of the frame's members."""
        return np.asarray(values)[self.owner, None]

    def bending(self) -> Problem | None:
        forces = self.linear.forces
        other = copy.copy(self)
        other.linear = replace(
            self.linear, forces=forces._replace(N=0 * forces.N, Mz=forces.moment)
        )
        other.in_plane = True
        return other if self.actions(forces)[1].any() else None

    def _loads(self, nodal: Floats) -> Loads:
        geometry = self.case.skeleton.geometry
        parts = {part.index: part for part in self.parts}
        line = np.zeros((*self.x.shape, 3))
        height = np.zeros(self.x.shape)
        links = []
        forces = []
        for index, factor in enumerate(loading.factors(geometry, self.combination)):
            for load in loading.placed(geometry, index) if factor else ():
                if isinstance(load, loading.AtNode):
                    nodal[load.node] += factor * load.values
                    continue
                part = parts[load.member]
                local = factor * load.values @ geometry.axes[load.member].T
                span = part.line.elements_between(load.start, load.end)
                own = part.line
                if span.start == span.stop:
                    for movement, value in zip(
                        _AXES, local.mean(axis=0) * (load.end - load.start or 1), strict=True
                    ):
                        level = load.height if movement == "vertical" else 0.0
                        links.append(
                            part.moved(own.links(movement, own.nodes_at([load.start]), level))
                        )
                        forces.append(value)
                    continue
                ends = own.x[[span.start, span.stop]]
                values = np.stack(
                    [np.interp(own.points[span], ends, pair) for pair in local.T], axis=-1
                )
                values *= own.cuts.section.A[span, :, None] if load.by_area else 1.0
                line[part.elements][span] += values
                height[part.elements][span] += values[..., 1] * own.cuts.level(load.height)[span]
        nodes, freedoms = np.nonzero(nodal)
        links.append(linear_links(np.column_stack([nodes, nodes]), np.eye(2 * FREEDOMS)[freedoms]))
        return Loads(joined(links), np.array([*forces, *nodal[nodes, freedoms]]), line, height)


def _parts(case: LoadCase, push: Floats, halvings: int, hinged: bool) -> Iterator[Part]:
    skeleton = case.skeleton
    elements = 0
    nodes = len(case.skeleton.geometry.coordinates)
    slack = case.slack_ties(push)
    for index, piece in enumerate(skeleton.pieces):
        if slack[index]:
            continue
        x = keys = piece.layout.stations
        if piece.entry.type not in ("leaning", "tension-only"):
            x = subdivided(keys, skeleton.model.analysis.elements / 2, halvings)
            x = graded_toward(x, np.searchsorted(x, piece.peaks)) if hinged and piece.plated else x
        yield Part(piece, index, piece.line(x, skeleton.geometry.axes[index]), elements, nodes)
        elements = elements + len(x) - 1
        nodes = nodes + len(x)


def _section(part: Part) -> Any:
    """A leaning column or a tie does not buckle by itself, and only plates deform in shear."""
    section = part.line.cuts.section
    if part.piece.entry.type in ("leaning", "tension-only"):
        stiff = section.A * part.piece.length**2 / 10
        section = replace(section, Ix=stiff, Iy=stiff, J=stiff)
    if not part.piece.plated:
        section = replace(section, shear_area=1e3 * section.A)
    return section
