"""The arms of lateral links at a section whose twist is held.

A held twist is one component of a rotation vector. A section that is also bent about both axes
then tilts by a second-order amount. Links at two heights would fight over that tilt and lock the
mesh, so they all take the second-order movement of one height.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bracing.analysis.cells import LineMesh
from fem.arrays import FREEDOMS, RX, Floats
from fem.beam.links import Links
from meshing.attachments import Foundation, Holder, Restraint


def shared_arms(mesh: LineMesh, holders: Sequence[Holder]) -> dict[int, Floats]:
    """By the line's node: that of the stiffest continuous brace there, or else none."""
    elements = mesh.elements

    def rigid(movement: str) -> list[int]:
        holds = (h for h in holders if isinstance(h, Restraint) and h.movement == movement)
        return elements.nodes_at([h.at for h in holds if math.isinf(h.stiffness)]).tolist()

    supports = [s for s in mesh.line.supports if s.movement == "twist" and math.isinf(s.stiffness)]
    arms: dict[int, Floats] = dict.fromkeys(
        elements.nodes_at([s.at for s in supports]).tolist(), np.zeros(3)
    )
    runs = (h for h in holders if isinstance(h, Foundation) and h.nodal and h.resists != "twist")
    for run in sorted(runs, key=lambda run: run.stiffness):
        first, last = elements.nodes_at([run.start, run.end])
        held = rigid("twist") + (rigid("lateral") if math.isinf(run.stiffness) else [])
        levels = elements.at_nodes(elements.cuts.level(run.height))
        arms |= {n: levels[n] * mesh.line.axes[1] for n in held if first <= n <= last}
    return arms


def with_shared_arms(links: Links, arms: dict[int, Floats], side: Floats) -> Links:
    """`side` is the line's lateral direction."""
    if not links.arms.any() and not any(arm.any() for arm in arms.values()):
        return links
    along = links.rows.reshape(-1, 2, FREEDOMS)[..., :RX]
    lateral = abs(along @ side) > (1 - 1e-9) * np.linalg.norm(along, axis=-1)
    changed = links.arms.copy()
    for link, end in zip(*np.nonzero(lateral & np.isin(links.nodes, list(arms))), strict=True):
        changed[link, end] = arms[links.nodes[link, end]]
    return replace(links, arms=changed)
