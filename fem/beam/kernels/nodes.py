"""Finite rotations of the nodes, and the links whose arms turn with them.

A rotation is a vector θ of less than a full turn. `turns` holds, for each node, its matrix exp(θ);
its spin, by which a change of θ turns it about the fixed axes; and its drag.

A rigid link on an arm is nonlinear in θ, and only a linear restraint can be eliminated. So a node's
unknown translation, in that link's direction, is the one that would move the arm's end as far if
the arm were linear. The true one is less by the arm's nonlinear part, whose derivative is the drag.
"""

from math import factorial
from typing import NamedTuple

import numpy as np

from fem.arrays import FREEDOMS, RX, UX, Floats, Integers
from fem.beam.kernels import triples as t
from fem.beam.kernels.triples import Matrix, Vector
from fem.compiled import kernel

MATRIX, SPIN, DRAG = range(3)
# Power series in |θ|², which need no special case at zero: sin x/x, (1 − cos x)/x²,
# (x − sin x)/x³, and the last two's derivatives over x.
_SERIES = np.array(
    [
        [(-1) ** n / factorial(2 * n + k) for k in (1, 2, 3)]
        + [(-1) ** (n + 1) * (2 * n + 2) / factorial(2 * n + 2 + k) for k in (2, 3)]
        for n in range(20)
    ]
)


class Arms(NamedTuple):
    """Each has a node, a direction to measure `along`, and the arm as the imperfection turned it.

    `straight` is the measure's derivative by θ in the perfect shape. `dual` is the translation
    that changes this measure by 1 and the node's others by nothing.
    """

    nodes: Integers
    along: Floats
    arm: Floats
    straight: Floats
    dual: Floats


class Tally(NamedTuple):
    """By node: forces, and their rates by the load ratio; and −Σ force ⊗ arm."""

    forces: Floats
    growth: Floats
    products: Floats


@kernel
def _series(square: float, which: int) -> float:
    total = 0.0
    for n in range(len(_SERIES) - 1, -1, -1):
        total = total * square + _SERIES[n, which]
    return total


@kernel
def _beyond(arms: Arms, k: int, angle: Vector, turns: Floats) -> tuple[float, Vector, Vector]:
    """The nonlinear part of an arm's movement, its derivative by θ, and the arm as it is."""
    along = t.vector(arms.along[k], 0)
    before = t.vector(arms.arm[k], 0)
    straight = t.vector(arms.straight[k], 0)
    arm = t.times(t.matrix(turns[MATRIX]), before)
    lever = t.times(t.transposed(t.matrix(turns[SPIN])), t.cross(arm, along))
    movement = t.dot(along, arm) - t.dot(along, before) - t.dot(straight, angle)
    return movement, t.mix(1.0, lever, -1.0, straight), arm


@kernel
def place(moves: Floats, held: Arms, turns: Floats) -> None:
    """Fill `turns`, which starts as zeros, and make the translations in `moves` the true ones."""
    for node in range(len(moves)):
        angle = t.vector(moves[node], RX)
        square = t.dot(angle, angle)
        once = t.skew(angle)
        twice = t.product(once, once)
        for which in (MATRIX, SPIN):
            terms = t.blend(_series(square, which), once, _series(square, which + 1), twice)
            t.add_matrix(turns[node, which], 0, 0, 1.0, t.blend(1.0, t.diagonal(1.0), 1.0, terms))
    for k in range(len(held.nodes)):
        node = held.nodes[k]
        movement, rate, _ = _beyond(held, k, t.vector(moves[node], RX), turns[node])
        dual = t.vector(held.dual[k], 0)
        t.add_vector(moves[node], UX, -movement, dual)
        t.add_matrix(turns[node, DRAG], 0, 0, -1.0, t.outer(dual, rate))


@kernel
def pull_links(
    rows: Floats,
    curvature: Floats,
    ends: Arms,
    laws: Floats,
    moves: Floats,
    turns: Floats,
    tally: Tally,
    bare: Floats,
    forces: Floats,
    exact: Floats,
) -> None:
    """Take the links' forces from the `tally`, and give their `forces` and `exact` rows.

    Link i has `ends` 2i and 2i + 1. `laws` has its given force and stiffness, and their rates by
    the load ratio. `bare` gains the nodes' stiffness from the `curvature` of links without arms.
    """
    for link in range(len(rows)):
        row = exact[link]
        row[:] = 0.0
        movement = 0.0
        for end in range(2):
            node = ends.nodes[2 * link + end]
            for i in range(FREEDOMS):
                row[FREEDOMS * end + i] = rows[link, FREEDOMS * end + i]
                movement += rows[link, FREEDOMS * end + i] * moves[node, i]
            more, rate, _ = _beyond(ends, 2 * link + end, t.vector(moves[node], RX), turns[node])
            movement += more
            t.add_vector(row, FREEDOMS * end + RX, 1.0, rate)
        first = ends.nodes[2 * link]
        bent = t.times(t.matrix(curvature[link]), t.vector(moves[first], RX))
        movement += t.dot(bent, t.vector(moves[first], RX)) / 2
        t.add_vector(row, RX, 1.0, bent)

        force = forces[link] = laws[link, 0] - laws[link, 1] * movement
        growth = laws[link, 2] - laws[link, 3] * movement
        t.add_matrix(bare[first], 0, 0, -force, t.matrix(curvature[link]))
        for end in range(2):
            k = 2 * link + end
            node = ends.nodes[k]
            for i in range(FREEDOMS):
                tally.forces[node, i] -= force * row[FREEDOMS * end + i]
                tally.growth[node, i] += growth * row[FREEDOMS * end + i]
            arm = t.times(t.matrix(turns[node, MATRIX]), t.vector(ends.arm[k], 0))
            t.add_matrix(
                tally.products[node], 0, 0, -force, t.outer(t.vector(ends.along[k], 0), arm)
            )
            _drag(row, FREEDOMS * end, t.matrix(turns[node, DRAG]))


@kernel
def _drag(values: Floats, at: int, drag: Matrix) -> None:
    """From forces on a node's true freedoms to those on its unknowns."""
    t.add_vector(values, at + RX, 1.0, t.times(t.transposed(drag), t.vector(values, at + UX)))


@kernel
def on_unknowns(forces: Floats, turns: Floats) -> None:
    for node in range(len(forces)):
        _drag(forces[node], 0, t.matrix(turns[node, DRAG]))


@kernel
def turning_stiffnesses(
    moves: Floats, turns: Floats, held: Arms, tally: Tally, moments: Floats, stiffness: Floats
) -> None:
    """Add each node's stiffness in θ from the forces on its arms and the beams' end `moments`."""
    for k in range(len(held.nodes)):
        node = held.nodes[k]
        reaction = t.dot(t.vector(held.dual[k], 0), t.vector(tally.forces[node], UX))
        arm = t.times(t.matrix(turns[node, MATRIX]), t.vector(held.arm[k], 0))
        pulled = t.outer(t.vector(held.along[k], 0), arm)
        t.add_matrix(tally.products[node], 0, 0, -reaction, pulled)
    for node in range(len(moves)):
        p = t.matrix(tally.products[node])
        spin = t.matrix(turns[node, SPIN])
        of_arms = t.product(t.transposed(spin), t.product(t.turning_stiffness(p), spin))
        couple = (p[2][1] - p[1][2], p[0][2] - p[2][0], p[1][0] - p[0][1])
        angle = t.vector(moves[node], RX)
        square = t.dot(angle, angle)
        once = t.skew(angle)
        # What a moment adds to a second derivative in spins to make it one in θ.
        levered = t.outer(t.mix(1.0, t.vector(moments[node], 0), 1.0, couple), angle)
        rates = t.blend(_series(square, 4), t.product(once, once), -_series(square, 3), once)
        own = t.symmetric(t.product(rates, levered))
        own = t.blend(1.0, own, -_series(square, 2), t.turning_stiffness(levered))
        t.add_matrix(stiffness[node], 0, 0, 1.0, t.blend(1.0, of_arms, 1.0, own))
