"""A frame's load entries as loads on its lines and joints."""

from collections.abc import Sequence

import numpy as np

from bracing.model import frame as tables
from bracing.model.consistency import extent
from bracing.model.frame import FrameLoad
from bracing.model.tables import refusal
from bracing.model.topology import Topology
from bracing.structure import attach, bearings
from bracing.structure.line import Line, Member, Role
from bracing.structure.loads import JointLoad, MemberLoad, unit_weight
from bracing.structure.structure import Node, Structure
from fem.arrays import Floats

_ROUNDING = 1e-9  # of a load: what turning it into a member's axes leaves in the wrong direction


def add_loads(structure: Structure, topology: Topology, joints: dict[int, int]) -> None:
    """`joints` has the joint of each node that is one."""
    for entry, load in enumerate(topology.model.load):
        nodes, members = topology.loaded[entry]
        if load.type == "self-weight":
            _add_weight(structure, entry, members)
            continue
        for node in nodes:
            assert isinstance(load, tables.PointLoad)
            _add_at_node(structure, entry, load, structure.nodes[node], joints.get(node))
        for index in members:
            member = structure.members[index]
            line = structure.lines[member.line]
            if line.role is Role.TIE:
                remedy = "a tension-only member takes no load along it; load its nodes"
                raise refusal(f"load.{entry + 1}.member", member.name, remedy)
            line.loads += _on_member(entry, load, member, line)


def _local(axes: Floats, vector: Sequence[float]) -> list[float]:
    values = (axes @ vector).tolist()
    noise = _ROUNDING * max(map(abs, values))
    return [value if abs(value) > noise else 0.0 for value in values]


def _add_weight(structure: Structure, entry: int, members: list[int]) -> None:
    weight = (0.0, -unit_weight(structure.units), 0.0)
    for member in [structure.members[index] for index in members] or structure.members:
        line = structure.lines[member.line]
        if line.role is Role.BEAM:
            force = _local(line.axes, weight)
            start, end = sorted((member.start, member.end))
            line.loads.append(MemberLoad(entry, start, end, "centroid", force, force, by_area=True))


def _add_at_node(
    structure: Structure, entry: int, load: tables.PointLoad, node: Node, joint: int | None
) -> None:
    """Where there is only one line, the load is on that line's centroid."""
    line = structure.lines[node.line]
    force = (load.right, -load.down, load.lateral)
    moment = (0.0, 0.0, load.moment)
    if joint is not None and load.moment and _spins(structure, joint):
        remedy = (
            f'every member is released at node "{node.name}", so none would carry this; put it '
            'on a member as type = "end-moments", or remove a release'
        )
        raise refusal(f"load.{entry + 1}.moment", load.moment, remedy)
    alone = joint is None or len(structure.meeting[joint]) == 1
    if alone and (line.end_at(node.at).rigid or (line.role is Role.BEAM and not load.moment)):
        local = _local(line.axes, force)
        couple = _local(line.axes, moment)
        line.loads.append(MemberLoad(entry, node.at, node.at, "centroid", local, couple=couple))
    else:
        assert joint is not None
        structure.joint_loads.append(JointLoad(entry, joint, np.array([*force, *moment])))


def _spins(structure: Structure, joint: int) -> bool:
    """Whether a moment about Z on this joint would reach no member."""
    return bool(abs(structure.idle_rotations(joint)[:, 2]).max(initial=0.0) > 1e-6)


def _on_member(entry: int, load: FrameLoad, member: Member, line: Line) -> list[MemberLoad]:
    axes = line.axes
    height = attach.height_on_line(member, load.height)
    if isinstance(load, tables.PointLoad):
        force = _local(axes, (load.right, -load.down, load.lateral))
        couple = (member.sense * load.torque, 0.0, 0.0)
        places = map(member.on_line, load.at or ())
        return [bearings.point_load(entry, load, line, x, height, force, couple) for x in places]
    if isinstance(load, tables.LineLoad):
        values = zip(load.right, load.down, load.lateral, strict=True)
        forces = [_local(axes, (right, -down, lateral)) for right, down, lateral in values]
        start, end = map(member.on_line, extent(load, member.length))
        if end < start:
            return [MemberLoad(entry, end, start, height, forces[1], forces[0])]
        return [MemberLoad(entry, start, end, height, forces[0], forces[1])]
    assert isinstance(load, tables.EndLoad)
    push = member.sense * (load.compression - load.tension)
    sagging = -member.sense if member.flipped else member.sense
    ends = ((member.start, push, -load.left), (member.end, -push, load.right))
    return [
        MemberLoad(
            entry, x, x, "centroid", (P, 0.0, 0.0), couple=(0.0, 0.0, sagging * M), thrust=bool(P)
        )
        for x, P, M in ends
    ]
