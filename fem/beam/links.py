"""Links: measured movements that a spring resists, a restraint holds or a load works on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fem.arrays import FREEDOMS, Floats, Integers, node_freedoms


@dataclass(frozen=True)
class Links:
    """Each movement is `rows`·u + ½θᵀ·`curvature`·θ.

    u holds the 14 freedoms of two nodes, which may be the same node, and θ is the first node's
    rotation. The second-order part is what makes the height of a load or a support matter.
    `arms` run from the two nodes to the points that move, for finite rotations.
    """

    nodes: Integers
    rows: Floats
    curvature: Floats
    arms: Floats

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def freedoms(self) -> Integers:
        return node_freedoms(self.nodes)

    def matrix(self, size: int) -> sparse.csr_array:
        """The first-order movements as sparse rows."""
        starts = 2 * FREEDOMS * np.arange(len(self) + 1)
        entries = (self.rows.ravel(), self.freedoms.ravel(), starts)
        return sparse.csr_array(entries, shape=(len(self), size))

    def movement(self, displacements: Floats) -> Floats:
        return (self.rows * displacements[self.freedoms]).sum(axis=1)

    def nodal_forces(self, forces: Floats, size: int) -> Floats:
        """The load vector of a force along each link."""
        return scatter(self.freedoms, forces[:, None] * self.rows, size)

    def spring_stiffness(self, stiffness: Floats) -> Floats:
        return stiffness[:, None, None] * self.rows[:, :, None] * self.rows[:, None, :]

    def rotation_stiffness(self, forces: Floats, node_count: int) -> Floats:
        """The geometric stiffness that the forces give to each node's three rotations."""
        matrices = np.zeros((node_count, 3, 3))
        np.add.at(matrices, self.nodes[:, 0], -forces[:, None, None] * self.curvature)
        return matrices


def joined(groups: Sequence[Links]) -> Links:
    return Links(
        np.concatenate([np.zeros((0, 2), int), *(links.nodes for links in groups)]),
        np.concatenate([np.zeros((0, 2 * FREEDOMS)), *(links.rows for links in groups)]),
        np.concatenate([np.zeros((0, 3, 3)), *(links.curvature for links in groups)]),
        np.concatenate([np.zeros((0, 2, 3)), *(links.arms for links in groups)]),
    )


def linear_links(nodes: Integers, rows: Floats) -> Links:
    return Links(nodes, rows, np.zeros((len(nodes), 3, 3)), np.zeros((len(nodes), 2, 3)))


def scatter(freedoms: Integers, values: Floats, size: int) -> Floats:
    """Sum values into a global vector."""
    return np.bincount(freedoms.ravel(), values.ravel(), size).astype(float)
