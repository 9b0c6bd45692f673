"""A frame's nodes and members in place, with the faults that show when they are put together."""

import difflib
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from typing import Any

import numpy as np

from bracing.model import consistency
from bracing.model.consistency import keyed
from bracing.model.frame import Frame
from bracing.model.tables import ABSENT, refusal, suggestion
from bracing.model.units import SYSTEMS
from fem.arrays import Floats, Integers

UPRIGHT = 0.966  # the cosine of 15°, within which a member is a column
_MOST_LISTED = 12  # names in a message
_OFF_THE_END = 1e-4  # of a member's length: a rounded position still lies on it
_SEGMENTS_AGREE = 2e-3  # a sloping member's length is seldom a round number


class Names:
    """Names match in any letter case."""

    def __init__(self, table: str, names: Sequence[str]) -> None:
        self.table = table
        self.names = names
        self._index: dict[str, int] = {}
        for index, name in enumerate(names):
            if self._index.setdefault(name.casefold(), index) != index:
                key = f"{table}.{index + 1}.name"
                raise refusal(key, name, f"another {table} has it; rename one")

    def find(self, key: str, names: Iterable[str]) -> list[int]:
        for name in names:
            if name.casefold() not in self._index:
                raise refusal(key, name, f"no {self.table} has this name; {self._hint(name)}")
        return [self._index[name.casefold()] for name in names]

    def _hint(self, name: str) -> str:
        if len(self.names) <= _MOST_LISTED:
            return suggestion(name, self.names)
        close = difflib.get_close_matches(name[:60], self.names, n=1)
        return f'did you mean "{close[0]}"?' if close else "check the name"


class Topology:
    """The rows of a member's `axes` are along it, toward its top flange, and lateral.

    `meeting` lists the (member, end) pairs at each node. `supports`, `braces`, `stiffeners` and
    `hinges` hold each entry with its number, under the node or member that it names. `loaded` has
    the nodes and the members of each load entry.
    """

    def __init__(self, model: Frame) -> None:
        self.model = model
        for table in ("node", "member", "load"):
            if not getattr(model, table):
                raise refusal(table, [], f"add a [[{table}]] table")
        self.nodes = Names("node", [node.name for node in model.node])
        self.members = Names("member", [m.name or f"{m.from_}-{m.to}" for m in model.member])
        self.coordinates = np.array([(node.x, node.y, node.z) for node in model.node])
        self.ends = np.array(
            [
                self.nodes.find(f"{key}.from", [m.from_]) + self.nodes.find(f"{key}.to", [m.to])
                for key, m in keyed(model, "member")
            ]
        )
        chords = np.diff(self.coordinates[self.ends], axis=1)[:, 0]
        self.length: Floats = np.linalg.norm(chords, axis=1)
        self.size = float(np.linalg.norm(np.ptp(self.coordinates, axis=0)))
        self._refuse_degenerate()
        self.axes = _axes(chords / self.length[:, None], np.radians([m.roll for m in model.member]))
        self.flat = bool(np.ptp(self.coordinates[:, 2]) <= 1e-9 * self.size)
        self.meeting = meeting_at(self.ends, len(model.node))
        self.supports = self._by_node()
        self.braces = self._by_member("brace")
        self.stiffeners = self._by_member("stiffener")
        self.hinges = self._by_member("hinge")
        self.loaded = [
            (self.nodes.find(f"{key}.node", load.node), self._along(key, load))
            for key, load in keyed(model, "load")
        ]
        self._refuse_loose_nodes()
        if model.planar:
            self._refuse_out_of_plane()
        for node, entries in self.supports.items():
            for number, support in entries:
                if support.type == "self-centering":
                    self._require_column(f"support.{number}", node)
        if model.cyclic:
            self.nodes.find("cyclic.node", [model.cyclic.node])
        if model.ground_motion and model.ground_motion.node is not None:
            self.nodes.find("ground_motion.node", [model.ground_motion.node])
        consistency.names_and_cases(model)

    def _require_column(self, key: str, node: int) -> None:
        """A self-centering base needs one, which rocks on it."""
        name = self.nodes.names[node]
        if not self.flat:
            remedy = "this base rocks in a planar frame, and this one is 3D; give every node one z"
            raise refusal(f"{key}.type", "self-centering", remedy)
        if len(self.supports[node]) > 1:
            remedy = "a self-centering base is its only support; keep one"
            raise refusal(f"{key}.node", name, remedy)
        for member, end in self.meeting[node]:
            rises = self.axes[member, 0, 1] * (1 - 2 * end) > UPRIGHT
            joined = "major-rotation" not in self.model.member[member].released[end]
            if rises and joined and abs(self.axes[member, 2, 2]) > 0.999:
                return
        remedy = "a self-centering base needs a column above it, rigidly joined, with roll 0 or 180"
        raise refusal(f"{key}.node", name, f"{remedy}; add one, or change the type")

    def _by_node(self) -> dict[int, list[tuple[int, Any]]]:
        entries = defaultdict(list)
        for number, (key, support) in enumerate(keyed(self.model, "support"), 1):
            for node in self.nodes.find(f"{key}.node", support.node):
                entries[node].append((number, support))
        return dict(entries)

    def _by_member(self, table: str) -> dict[int, list[tuple[int, Any]]]:
        entries = defaultdict(list)
        for number, (key, item) in enumerate(keyed(self.model, table), 1):
            for member in self._along(key, item):
                entries[member].append((number, item))
        return dict(entries)

    def _along(self, key: str, item: Any) -> list[int]:
        """The members that an entry names, if its positions lie on them."""
        members = self.members.find(f"{key}.member", item.member)
        start = getattr(item, "from_", None)
        end = getattr(item, "to", None)
        if not (item.at or start or end is not None):
            return members
        given = [("at", x) for x in item.at or ()] + [("from", start), ("to", end)]
        unit = SYSTEMS[self.model.units].length
        for member in members:
            length = self.length[member]
            name = self.members.names[member]
            for word, x in given:
                if x is not None and not -_OFF_THE_END <= x / length <= 1 + _OFF_THE_END:
                    remedy = f'off member "{name}"; give 0 to {length:.6g} {unit}'
                    raise refusal(f"{key}.{word}", x, remedy)
            if not item.at and (length if end is None else end) <= (start or 0.0):
                raise refusal(f"{key}.to", end, f'make it more than "from" ({start or 0:g})')
        return members

    def _refuse_degenerate(self) -> None:
        for index, (key, member) in enumerate(keyed(self.model, "member")):
            length = self.length[index]
            if length <= 1e-5 * self.size:
                remedy = (
                    f'member "{self.members.names[index]}" has no length, since node '
                    f'"{member.from_}" is there too; move one'
                )
                raise refusal(f"{key}.to", member.to, remedy)
            total = sum(segment.length for segment in member.segment)
            if total and abs(total / length - 1) > _SEGMENTS_AGREE:
                remedy = f"the segments add up to {total:g}, and the nodes are {length:.6g} apart"
                raise refusal(f"{key}.segment", ABSENT, f"{remedy}; make them agree")

    def _refuse_loose_nodes(self) -> None:
        for (key, node), members in zip(keyed(self.model, "node"), self.meeting, strict=True):
            if not members:
                remedy = "no member reaches this node; join or remove it"
                raise refusal(f"{key}.name", node.name, remedy)

    def _refuse_out_of_plane(self) -> None:
        model = self.model
        for key, node in keyed(model, "node"):
            if node.z != model.node[0].z:
                remedy = "a planar frame has one z; remove it, or planar = true"
                raise refusal(f"{key}.z", node.z, remedy)
        for key, member in keyed(model, "member"):
            if member.roll % 90:
                remedy = "in a planar frame give 0, 90, 180 or 270"
                raise refusal(f"{key}.roll", member.roll, remedy)
        for key, load in keyed(model, "load"):
            for name in ("lateral", "torque"):
                if np.any(value := getattr(load, name, 0)):
                    remedy = "a planar model cannot carry this; remove it, or remove planar = true"
                    raise refusal(f"{key}.{name}", value, remedy)


def meeting_at(ends: Integers, node_count: int) -> list[list[tuple[int, int]]]:
    """For each node, the (member, end) pairs that meet there."""
    meeting: list[list[tuple[int, int]]] = [[] for _ in range(node_count)]
    for member, nodes in enumerate(ends.tolist()):
        for end, node in enumerate(nodes):
            meeting[node].append((member, end))
    return meeting


def cantilever_roots(
    ends: Integers, meeting: list[list[tuple[int, int]]], supported: Container[int]
) -> dict[int, int]:
    """The members of cantilevers, each with the node that it hangs from.

    Taking them away leaves the rest held as it was.
    """
    roots: dict[int, int] = {}
    left = [len(members) for members in meeting]
    tips = [node for node, count in enumerate(left) if count == 1 and node not in supported]
    while tips:
        for member, end in meeting[tips.pop()]:
            if member in roots:
                continue
            root = roots[member] = int(ends[member, 1 - end])
            left[root] -= 1
            if left[root] == 1 and root not in supported:
                tips.append(root)
    return roots


def _axes(along: Floats, roll: Floats) -> Floats:
    """The top flange faces up; on a vertical member drawn upward, it faces −X."""
    up = np.array([0.0, 1.0, 0.0]) - along[:, 1:2] * along
    vertical = abs(along[:, 1]) > UPRIGHT
    up[vertical] = np.cross([0.0, 0.0, 1.0], along[vertical])
    up /= np.linalg.norm(up, axis=1, keepdims=True)
    side = np.cross(along, up)
    cos = np.round(np.cos(roll), 15)[:, None]
    sin = np.round(np.sin(roll), 15)[:, None]
    return np.stack([along, cos * up + sin * side, cos * side - sin * up], axis=1)
