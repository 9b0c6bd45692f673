"""A frame's load entries as forces at nodes and along members, in global axes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bracing.model.frame import EndLoad, LineLoad, PointLoad
from bracing.model.tables import refusal
from bracing.model.units import Dimension
from bracing.structure.loads import STEEL_WEIGHT
from bracing.structure.topology import Geometry
from fem.arrays import Floats
from meshing.member import Height


class AtNode(NamedTuple):
    """`outer` is false for a part of a load that balances itself."""

    node: int
    values: Floats
    outer: bool = True


class OnMember(NamedTuple):
    """`values` is (start or end, XYZ). A point load has no length; a weight is `by_area`."""

    member: int
    start: float
    end: float
    values: Floats
    height: Height
    by_area: bool = False


def placed(geometry: Geometry, index: int) -> Iterator[AtNode | OnMember]:
    load = geometry.model.load[index]
    (nodes, members) = geometry.loaded[index]
    if load.type == "self-weight":
        weight = np.array(
            [[0, -geometry.units.from_kip_inch(STEEL_WEIGHT, Dimension(1, -3)), 0]] * 2
        )
        for m in members or range(len(geometry.length)):
            if geometry.model.member[m].type not in ("leaning", "tension-only"):
                yield OnMember(m, 0.0, geometry.length[m], weight, "centroid", by_area=True)
        return
    for m in members:
        if geometry.ties[m]:
            remedy = "a tension-only member takes no load along it; load its nodes"
            raise refusal(f"load.{index + 1}.member", geometry.members.names[m], remedy)
    if isinstance(load, EndLoad):
        yield from (part for m in members for part in _at_ends(geometry, load, m))
    elif isinstance(load, PointLoad):
        force = np.array([load.right, -load.down, load.lateral])
        yield from (AtNode(node, np.append(force, [0, 0, load.moment])) for node in nodes)
        both = np.array([force, force])
        yield from (OnMember(m, x, x, both, load.height) for m in members for x in load.at or ())
    elif isinstance(load, LineLoad):
        values = np.array([load.right, load.down, load.lateral]).T * [1, -1, 1]
        for m in members:
            end = geometry.length[m] if load.to is None else load.to
            yield OnMember(m, load.from_ or 0.0, end, values, load.height)


def _at_ends(geometry: Geometry, load: EndLoad, member: int) -> Iterator[AtNode]:
    (along, _, side) = geometry.axes[member]
    thrust = load.compression - load.tension
    for node, sense, moment in zip(
        geometry.ends[member], (1, -1), (load.left, load.right), strict=True
    ):
        yield AtNode(node, sense * np.append(thrust * along, -moment * side), outer=False)


def factors(geometry: Geometry, combination: str) -> list[float]:
    model = geometry.model
    own = next((c for c in model.combination if c.name == combination), None)
    by_case = {
        case: own.factor(case) if own else 1.0 for case in {load.case for load in model.load}
    }
    return [by_case[load.case] for load in model.load]
