"""A frame file as a structure."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from bracing.model.frame import Frame, FrameMember, FrameSupport
from bracing.model.imperfections import Imperfection
from bracing.model.schema import moduli
from bracing.model.settings import Analysis
from bracing.model.tables import ABSENT, refusal
from bracing.model.topology import Topology, cantilever_roots
from bracing.structure import attach, bearings, splices
from bracing.structure.caps import STEEP, caps_of
from bracing.structure.frame_loads import add_loads
from bracing.structure.line import Line, Member, Part, Role, part_of
from bracing.structure.splices import Step, end_of
from bracing.structure.structure import Joint, Node, Structure, Support
from fem.arrays import Floats
from meshing.attachments import TRANSLATIONS, Movement
from meshing.member import MemberGeometry

_ROLES = {"tension-only": Role.TIE, "leaning": Role.LEANING}
_ALIGNED = 1 - 1e-9  # the squared cosine between a support's direction and a member's axis
_NEAR_LEVEL = 0.02  # of a member's length


def from_frame(model: Frame, joined: bool) -> Structure:
    return _Builder(model, joined).structure


class _Builder:
    def __init__(self, model: Frame, joined: bool) -> None:
        self.model = model
        self.topology = topology = Topology(model)
        self.roots = cantilever_roots(topology.ends, topology.meeting, topology.supports)
        self.parts = [self._parts(index) for index in range(len(model.member))]
        self.members: dict[int, Member] = {}
        self.joints: dict[int, int] = {}  # each node's joint, unless it is a bare splice
        self._geometries: dict[Any, MemberGeometry] = {}
        chains = [[Step(index, 0)] for index in range(len(model.member))]
        if joined:
            chains = splices.chains(topology, self.roots, [*map(self._traits, range(len(chains)))])
        self.lines = [self._line(number, chain) for number, chain in enumerate(chains)]
        # Joints keep the order of their nodes.
        order = sorted(self.joints)
        self.joints = {node: number for number, node in enumerate(order)}
        for line in self.lines:
            line.joints = [(x, self.joints[node]) for x, node in line.joints]

        lone = len(self.lines) == 1 and "elements" not in model.analysis.model_fields_set
        self.structure = Structure(
            model=model,
            members=[self.members[index] for index in range(len(model.member))],
            lines=self.lines,
            joints=[Joint(model.node[n].name, model.node[n].warping) for n in order],
            coordinates=topology.coordinates[order],
            supports=[],
            elements=Analysis().elements if lone else model.analysis.elements,
            imperfection=Imperfection(**dict(model.imperfection)),
            nodes=[self._node(node) for node in range(len(model.node))],
            levels=model.levels,
            cyclic=model.cyclic,
            ground_motion=model.ground_motion,
        )
        self._add_supports()
        self._add_hinges()
        given = {j: (f"node.{n + 1}", model.node[n].bearing) for n, j in self.joints.items()}
        self.structure.caps = caps_of(self.structure, given)
        add_loads(self.structure, topology, self.joints)
        for line, chain in zip(self.lines, chains, strict=True):
            self._finish(line, chain)

    def _parts(self, index: int) -> tuple[Part, ...]:
        entry = self.model.member[index]
        key = f"member.{index + 1}"
        # Rounded, so that like members are equal.
        length = float(f"{self.topology.length[index]:.12g}")
        if not entry.segment:
            self._require_properties(entry, entry.section, key)
            return (part_of(entry, entry, (key, key), self.model, length),)
        scale = length / sum(segment.length for segment in entry.segment)
        parts = []
        for number, segment in enumerate(entry.segment, 1):
            keys = (f"{key}.segment.{number}", key)
            self._require_properties(entry, segment.section, keys[0])
            parts.append(part_of(segment, entry, keys, self.model, scale * segment.length))
        return tuple(parts)

    def _require_properties(self, entry: FrameMember, section: object, key: str) -> None:
        if entry.type == "rigid" and (not self.model.planar or entry.roll % 180):
            for name in ("Iy", "J"):
                if getattr(section, name, 0) is None and getattr(section, "A", None):
                    remedy = "missing; add it, or write planar = true at the top of the file"
                    raise refusal(f"{key}.section.{name}", ABSENT, remedy)

    def _traits(self, index: int) -> tuple[bool, ...]:
        sections = [part.start for part in self.parts[index]]
        plates = all(section.has_plates for section in sections)
        return self.model.member[index].check, plates, all(s.has_strength for s in sections)

    def _line(self, number: int, chain: list[Step]) -> Line:
        topology = self.topology
        leader = min(chain)
        axes = topology.axes[leader.member]
        placed = []
        x = 0.0
        first_node = int(topology.ends[chain[0]])
        joints = [(x, first_node)]
        for step in chain:
            entry = self.model.member[step.member]
            ends = (x, x + sum(part.length for part in self.parts[step.member]))
            flipped = step != leader and bool(topology.axes[step.member, 1] @ axes[1] < 0)
            member = self.members[step.member] = Member(
                topology.members.names[step.member],
                number,
                *(ends[::-1] if step.entered else ends),
                flipped,
                *(entry.Lb, entry.Ly, entry.Lz, entry.Cb, entry.K),
            )
            placed += splices.as_on_line(self.parts[step.member], member)
            x = ends[1]
            node = int(topology.ends[step.member, 1 - step.entered])
            if step is chain[-1] or self._is_joint(node, member):
                joints.append((x, node))
        self.joints |= dict.fromkeys((node for _, node in joints), 0)

        parts, levels = zip(*splices.merged(placed), strict=True)
        if (geometry := self._geometries.get((parts, levels))) is None:
            segments = tuple(part.segment for part in parts)
            geometry = MemberGeometry(segments, *moduli(self.model.steel, self.model.units), levels)
            self._geometries[parts, levels] = geometry
        first, last = (self.model.member[step.member] for step in (chain[0], chain[-1]))
        role = _ROLES.get(first.type, Role.BEAM)
        steps = {step.member for step in chain}
        return Line(
            members=[self.members[step.member] for step in chain],
            origin=topology.coordinates[first_node],
            axes=axes,
            parts=parts,
            geometry=geometry,
            joints=joints,
            role=role,
            check=first.check and role is not Role.LEANING,
            ends=(end_of(first, chain[0].entered), end_of(last, 1 - chain[-1].entered)),
            anchors=[x for x, node in (joints[0], joints[-1]) if self._held_by_others(node, steps)],
        )

    def _is_joint(self, node: int, member: Member) -> bool:
        """Whether a splice is needed as a node of the frame."""
        model = self.model
        driven = model.cyclic and model.cyclic.node.casefold() == model.node[node].name.casefold()
        gaps = (abs(model.node[node].y - level) for level in model.levels or ())
        at_level = any(gap <= _NEAR_LEVEL * member.length for gap in gaps)
        met = len(self.topology.meeting[node]) > 2
        met = met or model.node[node].bearing is not None
        return bool(met or node in self.topology.supports or driven or at_level)

    def _held_by_others(self, node: int, members: set[int]) -> bool:
        """A cantilever that hangs from the node holds nothing."""
        others = (m for m, _ in self.topology.meeting[node] if m not in members)
        return any(self.roots.get(other) != node for other in others)

    def _main_member(self, node: int, bears: bool = False) -> tuple[Member, float]:
        """A rigidly joined one first, and of those a column; with the node's place on its line."""

        def rank(pair: tuple[int, int]) -> tuple[bool, ...]:
            line = self.lines[self.members[pair[0]].line]
            released = self.model.member[pair[0]].released[pair[1]]
            steep = abs(line.axes[0, 1]) > STEEP
            return line.role is Role.TIE, bool(released), steep if bears else not line.upright

        index, end = min(self.topology.meeting[node], key=rank)
        member = self.members[index]
        return member, member.end if end else member.start

    def _node(self, node: int) -> Node:
        """On a member that turns with it, if there is one."""
        member, x = self._main_member(node)
        for index, end in self.topology.meeting[node]:
            other = self.members[index]
            if (
                not self.lines[member.line].end_at(x).rigid
                and end_of(self.model.member[index], end).rigid
            ):
                member = other
                x = other.end if end else other.start
        return Node(self.model.node[node].name, member.line, x)

    def _add_supports(self) -> None:
        entries = [(n, node, e) for node, own in self.topology.supports.items() for n, e in own]
        for number, node, entry in sorted(entries, key=lambda item: item[0]):
            bears = (entry.height, entry.bearing, entry.column) != (None, None, None)
            member, x = self._main_member(node, bears)
            line = self.lines[member.line]
            if entry.height is not None and not line.end_at(x).rigid:
                remedy = (
                    f'"{member.name}" is released there, so it would not feel the offset; '
                    "remove the release, or this key"
                )
                raise refusal(f"support.{number}.height", entry.height, remedy)
            held = _in_member_axes(entry, line.axes)
            index = len(self.structure.supports)
            bearings.add_support(
                line, member, x, entry, held, index, f"support.{number}", self.model
            )
            name = entry.name or f"support {number}"
            joint = self.joints[node]
            self.structure.supports.append(Support(name, joint, self.model.node[node].name))
            if entry.type == "self-centering":
                self.structure.rocking[joint] = entry

    def _add_hinges(self) -> None:
        """Each is a joint of its line alone."""
        structure = self.structure
        for index, entries in self.topology.hinges.items():
            member = self.members[index]
            line = self.lines[member.line]
            known = len(line.hinges)
            for number, hinge in entries:
                attach.add_hinges(line, member, number, hinge)
            for x in line.hinges[known:]:
                line.joints = sorted([*line.joints, (x, len(structure.joints))])
                structure.joints.append(Joint(f"the hinge in {member.name}"))
                place = line.origin + x * line.axes[0]
                structure.coordinates = np.vstack([structure.coordinates, place])

    def _finish(self, line: Line, chain: list[Step]) -> None:
        if line.supports and not line.anchors:
            attach.keep_one_axial_hold(line)
        for step in chain:
            for _, stiffener in self.topology.stiffeners.get(step.member, ()):
                attach.add_stiffeners(line, self.members[step.member], stiffener)
        braces = [
            (n, s.member, b) for s in chain for n, b in self.topology.braces.get(s.member, ())
        ]
        for number, index, brace in sorted(braces, key=lambda item: item[0]):
            attach.add_braces(line, self.members[index], number, brace)
        attach.require_room(line, self.model)


def _in_member_axes(
    support: FrameSupport, axes: Floats
) -> Iterator[tuple[Movement, float, tuple[float, ...] | None]]:
    """Each restraint with its stiffness and, if skew, its direction.

    The file's translations are global, and its rotations already the member's own.
    """
    rates = {movement: attach.rate(value) for movement, value in support.restraints.items()}
    along = dict(zip(TRANSLATIONS, axes.T, strict=True))
    held = np.zeros((3, 3))  # projects on the directions that are held rigidly
    for movement, direction in along.items():
        if math.isinf(rates.get(movement, 0.0)):
            held += np.outer(direction, direction)
        elif movement in rates:
            yield _along(direction, rates[movement])
    for unit in np.eye(3)[np.diagonal(held) > _ALIGNED]:
        held -= np.outer(unit, unit)
        yield _along(unit, math.inf)
    sizes, directions = np.linalg.eigh(held)
    for direction in directions.T[sizes > 0.5]:
        yield _along(direction, math.inf)
    yield from ((movement, rate, None) for movement, rate in rates.items() if movement not in along)


def _along(direction: Floats, stiffness: float) -> tuple[Movement, float, tuple[float, ...] | None]:
    axis = int(abs(direction).argmax())
    skew = None if direction[axis] ** 2 > _ALIGNED else tuple(direction.tolist())
    return TRANSLATIONS[axis], stiffness, skew
