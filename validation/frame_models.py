"""Short ways to write the benchmark frames."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import bracing
from validation.models import Table


def frame(
    nodes: Mapping[str, tuple[float, ...]], members: list[Table], **keys: Any
) -> bracing.Frame:
    """In kip and inch, and planar, unless `keys` says otherwise."""
    table = [
        dict(zip(("name", "x", "y", "z"), (name, *at), strict=False)) for name, at in nodes.items()
    ]
    usual = {
        "units": "kip-in",
        "planar": True,
        "steel": {"Fy": 50},
        "node": table,
        "member": members,
    }
    return bracing.Frame(**(usual | keys))


def member(start: str, end: str, section: Any = None, **keys: Any) -> Table:
    return {"from": start, "to": end, "section": section, **keys}


def cantilever(
    section: Any,
    L: float,
    P: float,
    H: float,
    leaning: float = 0.0,
    own: Table | None = None,
    **keys: Any,
) -> bracing.Frame:
    """The column "A-B", tied at its top to a leaning column by a rod too thick to stretch."""
    members = [member("A", "B", section, **(own or {}))]
    members += [member("C", "D", type="leaning"), member("B", "D", {"rod": L}, type="leaning")]
    return frame(
        {"A": (0, 0), "B": (0, L), "C": (L, 0), "D": (L, L)},
        members,
        support=[{"node": "A", "type": "fixed"}, {"node": "C", "type": "pinned"}],
        load=[{"node": "B", "down": P, "right": H}, {"node": "D", "down": leaning}],
        **keys,
    )


def building(stories: int, bays: int, **keys: Any) -> bracing.Frame:
    """A space frame of 13 ft stories and 25 ft bays, rigid both ways, under ten combinations."""
    plan = list(product(range(bays + 1), repeat=2))
    nodes = {
        f"{i}.{j}.{k}": (300.0 * i, 156.0 * k, 300.0 * j)
        for k in range(stories + 1)
        for i, j in plan
    }
    columns = []
    beams = []
    for k, (i, j) in product(range(1, stories + 1), plan):
        heavy = ("W14x159", "W14x257", "W14x370", "W14x500")[min((stories - k) // 5, 3)]
        columns.append(member(f"{i}.{j}.{k - 1}", f"{i}.{j}.{k}", heavy, roll=90 * ((i + j) % 2)))
        beams += [
            member(f"{i}.{j}.{k}", other, "W24x76")
            for other in (f"{i + 1}.{j}.{k}", f"{i}.{j + 1}.{k}")
            if other in nodes
        ]
    names = [f"{beam['from']}-{beam['to']}" for beam in beams]
    loads: list[Table] = [
        {"case": c, "type": "uniform", "down": w, "member": names}
        for c, w in (("D", 0.08), ("L", 0.05))
    ]
    floors = range(1, stories + 1)
    line = range(bays + 1)
    loads.append({"case": "X", "right": 6, "node": [f"0.{j}.{k}" for k in floors for j in line]})
    loads.append({"case": "Z", "lateral": 6, "node": [f"{i}.0.{k}" for k in floors for i in line]})
    factors: list[dict[str, float]] = [{"D": 1.4}, {"D": 1.2, "L": 1.6}]
    factors += [
        base | {axis: sense}
        for base in ({"D": 1.2, "L": 0.5}, {"D": 0.9})
        for axis in "XZ"
        for sense in (1, -1)
    ]
    usual = {
        "planar": False,
        "support": {"node": [f"{i}.{j}.0" for i, j in plan], "type": "fixed"},
        "load": loads,
        "combination": [{"name": str(n), "factors": f} for n, f in enumerate(factors, 1)],
    }
    return frame(nodes, columns + beams, **(usual | keys))


def solved(model: Any, method: str) -> list[Any]:
    return list(bracing.check(model, [method]))


def named(result: Any, name: str) -> Any:
    return next(entry for entry in result.members if entry.name == name)
