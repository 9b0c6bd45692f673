"""The links' arms, as the compiled loops take them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from fem.arrays import FREEDOMS, RX, Flags, Floats, Integers
from fem.beam.links import Links

_INDEPENDENT = 0.1  # the least sine between a direction and those already held at its node


class Held(NamedTuple):
    """Of the rigid links' `ends`, those whose arms the nodes' unknowns absorb, with their `dual`s.

    `inexact` marks the links with a nonlinear part that is left over, as where two heights of one
    section are held. It acts through the link's reaction, and does not bend the restraint.
    """

    ends: Integers
    dual: Floats
    inexact: Flags


def directions(links: Links) -> Floats:
    """By (link and end, XYZ)."""
    return np.ascontiguousarray(links.rows.reshape(-1, FREEDOMS)[:, :RX])


def bare_curvature(links: Links) -> Floats:
    """An arm gives its own second-order part."""
    return links.curvature * (abs(links.arms).sum(axis=(1, 2)) == 0)[:, None, None]


def held_arms(links: Links) -> Held:
    """At each node, up to three independent ones. A tie between two nodes comes first."""
    nodes = links.nodes.ravel()
    along = directions(links)
    arms = links.arms.reshape(-1, 3)
    inexact: Flags = np.asarray(bare_curvature(links).any(axis=(1, 2)))
    with_arms = np.isin(nodes, nodes[arms.any(axis=1)]) & along.any(axis=1)
    alone = (links.nodes[:, 0] == links.nodes[:, 1]).repeat(2)
    by_node = defaultdict(list)
    for end in sorted(np.flatnonzero(with_arms).tolist(), key=lambda end: alone[end]):
        by_node[nodes[end]].append(end)

    kept: list[int] = []
    duals: list[Floats] = [np.zeros((0, 3))]
    for ends in by_node.values():
        own = ends[:1]
        for end in ends[1:]:
            if len(own) < 3 and np.linalg.svd(along[[*own, end]])[1][-1] > _INDEPENDENT:
                own.append(end)
        dual = (
            np.linalg.pinv(along[own]).T if len(own) > 1 else along[own] / (along[own] ** 2).sum()
        )
        for end in ends if len(ends) > len(own) else ():
            # The nonlinear part of a movement is linear in direction ⊗ arm.
            absorbed = np.einsum("k,ki,kj->ij", dual @ along[end], along[own], arms[own])
            left = abs(np.outer(along[end], arms[end]) - absorbed).max()
            inexact[end // 2] |= left > 1e-9 * abs(arms[ends]).max()
        kept += own
        duals.append(dual)
    return Held(np.array(kept, int), np.vstack(duals), inexact)
