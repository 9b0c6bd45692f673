"""A frame's nodes and members in place, with the faults that show when they are put together."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from bracing.model import consistency
from bracing.model.consistency import keyed
from bracing.model.frame import Frame, FrameSupport
from bracing.model.tables import ABSENT, refusal, suggestion
from bracing.model.units import SYSTEMS
from fem.arrays import Flags, Floats

_UPRIGHT = 0.966  # the cosine of 15°


class Names:
    """Names match in any letter case."""

    def __init__(self, table: str, names: Sequence[str]) -> None:
        self.table = table
        self.names = names
        self._index = dict[str, int]()
        for index, name in enumerate(names):
            if self._index.setdefault(name.casefold(), index) != index:
                raise refusal(
                    f"{table}.{index + 1}.name", name, f"another {table} has it; rename one"
                )

    def find(self, key: str, names: Iterable[str]) -> list[int]:
        for name in names:
            if name.casefold() not in self._index:
                hint = suggestion(name, self.names)
                hint = hint if len(self.names) <= 12 else hint.partition("?")[0][:60] + "?"
                hint = hint if "use one" not in hint or len(self.names) <= 12 else "check the name"
                raise refusal(key, name, f"no {self.table} has this name; {hint}")
        return [self._index[name.casefold()] for name in names]


class Geometry:
    """The rows of a member's `axes` are along it, toward its top flange, and lateral."""

    def __init__(self, model: Frame) -> None:
        self.model = model
        self.units = SYSTEMS[model.units]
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
        self.upright = abs(self.axes[:, 0, 1]) > _UPRIGHT
        self.flat = bool(np.ptp(self.coordinates[:, 2]) <= 1e-9 * self.size)
        self.ties = np.array([m.type == "tension-only" for m in model.member])
        self.meeting: list[list[tuple[int, int]]] = [[] for _ in model.node]
        for member, nodes in enumerate(self.ends.tolist()):
            for end, node in enumerate(nodes):
                self.meeting[node].append((member, end))
        self.supports = self._by("node", "support")
        self.braces = self._by("member", "brace")
        self.stiffeners = self._by("member", "stiffener")
        self.loaded = [
            (self.nodes.find(f"{key}.node", load.node), self._along(key, load))
            for key, load in keyed(model, "load")
        ]
        self._refuse_loose_and_out_of_plane()
        self.rocking: dict[int, tuple[FrameSupport, int]] = {
            node: (support, self._column(f"support.{number}", node))
            for node, own in self.supports.items()
            for number, support in own
            if support.type == "self-centering"
        }
        if model.cyclic:
            self.nodes.find("cyclic.node", [model.cyclic.node])
        consistency.names_and_cases(model)

    @cached_property
    def dangling(self) -> Flags:
        """The members of cantilevers: taking them away leaves the rest as it was held."""
        found = np.zeros(len(self.ends), bool)
        left = [len(own) for own in self.meeting]
        tips = [n for n, count in enumerate(left) if count == 1 and n not in self.supports]
        while tips:
            for member, end in self.meeting[tips.pop()]:
                if not found[member]:
                    found[member] = True
                    root = self.ends[member, 1 - end]
                    left[root] -= 1
                    tips += [root] * (left[root] == 1 and root not in self.supports)
        return found

    def bare(self, member: int, end: int) -> bool:
        """Whether only cantilevers, and no support, meet this end of a cantilever."""
        node = self.ends[member, end]
        alone = all(self.dangling[m] for m, _ in self.meeting[node])
        return alone and node not in self.supports

    def _column(self, key: str, node: int) -> int:
        """The member that rocks on a self-centering base."""
        name = self.nodes.names[node]
        if not self.flat:
            remedy = "this base rocks in a planar frame, and this one is 3D; give every node one z"
            raise refusal(f"{key}.type", "self-centering", remedy)
        if len(self.supports[node]) > 1:
            raise refusal(
                f"{key}.node", name, "a self-centering base is its only support; keep one"
            )
        for member, end in self.meeting[node]:
            rises = self.axes[member, 0, 1] * (1 - 2 * end) > _UPRIGHT
            joined = "major-rotation" not in self.model.member[member].released[end]
            if rises and joined and abs(self.axes[member, 2, 2]) > 0.999:
                return member
        remedy = "a self-centering base needs a column above it, rigidly joined, with roll 0 or 180"
        raise refusal(f"{key}.node", name, f"{remedy}; add one, or change the type")

    def _by(self, owner: str, table: str) -> dict[int, list[tuple[int, Any]]]:
        """The entries of a table, with their numbers, under the node or member that they name."""
        found = defaultdict(list)
        for number, (key, item) in enumerate(keyed(self.model, table), 1):
            on_node = owner == "node"
            for index in (
                self.nodes.find(f"{key}.node", item.node) if on_node else self._along(key, item)
            ):
                found[index].append((number, item))
        return dict(found)

    def _along(self, key: str, item: Any) -> list[int]:
        """The members that an entry names, if its positions lie on them."""
        members = self.members.find(f"{key}.member", item.member)
        start = getattr(item, "from_", None)
        end = getattr(item, "to", None)
        given = [("at", x) for x in item.at or ()] + [("from", start), ("to", end)]
        for member in members if item.at or start or end is not None else ():
            length = self.length[member]
            name = self.members.names[member]
            for word, x in given:
                if x is not None and not -1e-4 <= x / length <= 1 + 1e-4:
                    remedy = f'off member "{name}"; give 0 to {length:.6g} {self.units.length}'
                    raise refusal(f"{key}.{word}", x, remedy)
            if not item.at and (length if end is None else end) <= (start or 0.0):
                raise refusal(f"{key}.to", end, f'make it more than "from" ({start or 0:g})')
        return members

    def _refuse_degenerate(self) -> None:
        for index, member in enumerate(self.model.member):
            key = f"member.{index + 1}"
            length = self.length[index]
            if length <= 1e-5 * self.size:
                remedy = f'member "{self.members.names[index]}" has no length, since node '
                raise refusal(
                    f"{key}.to", member.to, f'{remedy}"{member.from_}" is there too; move one'
                )
            if (
                member.segment
                and abs((total := sum(s.length for s in member.segment)) / length - 1) > 2e-3
            ):
                remedy = f"the segments add up to {total:g}, and the nodes are {length:.6g} apart"
                raise refusal(f"{key}.segment", ABSENT, f"{remedy}; make them agree")

    def _refuse_loose_and_out_of_plane(self) -> None:
        model = self.model
        for (key, node), members in zip(keyed(model, "node"), self.meeting, strict=True):
            if not members:
                raise refusal(
                    f"{key}.name", node.name, "no member reaches this node; join or remove it"
                )
            if model.planar and node.z != model.node[0].z:
                raise refusal(
                    f"{key}.z", node.z, "a planar frame has one z; remove it, or planar = true"
                )
        for key, member in keyed(model, "member") if model.planar else ():
            if member.roll % 90:
                raise refusal(
                    f"{key}.roll", member.roll, "in a planar frame give 0, 90, 180 or 270"
                )
        for key, load in keyed(model, "load") if model.planar else ():
            if np.any(getattr(load, "lateral", 0)):
                remedy = "a planar model cannot carry this; remove it, or remove planar = true"
                raise refusal(f"{key}.lateral", load.lateral, remedy)


def _axes(along: Floats, roll: Floats) -> Floats:
    """The top flange faces up; on a vertical member drawn upward, it faces −X."""
    up = np.array([0.0, 1.0, 0.0]) - along[:, 1:2] * along
    vertical = abs(along[:, 1]) > _UPRIGHT
    up[vertical] = np.cross([0.0, 0.0, 1.0], along[vertical])
    up /= np.linalg.norm(up, axis=1, keepdims=True)
    side = np.cross(along, up)
    cos, sin = (np.round(f(roll), 15)[:, None] for f in (np.cos, np.sin))
    return np.stack([along, cos * up + sin * side, cos * side - sin * up], axis=1)
