"""An element's deformations, measured so that no rigid movement changes them.

With e along the chord and (y, z) the section's axes at each end, the eight are the chord's
length, the slopes −asin(e·y) and −asin(e·z) at each end, the relative twist
asin(½(y₂·z₁ − z₂·y₁)), and the two rates of twist. Derivatives are in translations and spins.
"""

import math
from typing import NamedTuple

from fem.arrays import FREEDOMS, RX, UX, WARP, Floats, Integers
from fem.beam.deformations import DEFORMATIONS, LENGTH, TWIST
from fem.beam.kernels import triples as t
from fem.beam.kernels.nodes import MATRIX
from fem.beam.kernels.triples import Matrix, Vector
from fem.compiled import kernel
from fem.tiles import TILE_COLUMNS, product

_END = FREEDOMS
_HALF = DEFORMATIONS // 2
_set_half = product(_HALF, adding=False)
_set_end = product(_END, adding=False)


class Unloaded(NamedTuple):
    """The stress-free shape: each element's nodes, chord, four axes, and two rates of twist."""

    nodes: Integers
    chord: Floats
    axes: Floats
    rates: Floats


class Frame(NamedTuple):
    """`axes` are y and z at the start and then at the end; `pairs` has the twist as its trace."""

    length: float
    e: Vector
    axes: tuple[Vector, Vector, Vector, Vector]
    pairs: Matrix


@kernel
def frame_of(shape: Unloaded, element: int, moves: Floats, turns: Floats) -> Frame:
    first = shape.nodes[element, 0]
    second = shape.nodes[element, 1]
    apart = t.mix(1.0, t.vector(moves[second], UX), -1.0, t.vector(moves[first], UX))
    chord = t.mix(1.0, t.vector(shape.chord[element], 0), 1.0, apart)
    length = math.sqrt(t.dot(chord, chord))
    start = t.matrix(turns[first, MATRIX])
    end = t.matrix(turns[second, MATRIX])
    own = shape.axes[element]
    axes = (
        t.times(start, t.vector(own[0], 0)),
        t.times(start, t.vector(own[1], 0)),
        t.times(end, t.vector(own[2], 0)),
        t.times(end, t.vector(own[3], 0)),
    )
    pairs = t.blend(0.5, t.outer(axes[2], axes[1]), -0.5, t.outer(axes[3], axes[0]))
    return Frame(length, t.scaled(1 / length, chord), axes, pairs)


@kernel
def _sine(frame: Frame, angle: int) -> float:
    return t.trace(frame.pairs) if angle == TWIST else -t.dot(frame.axes[angle - 1], frame.e)


@kernel
def deform(
    shape: Unloaded, element: int, moves: Floats, frame: Frame, values: Floats, gradient: Floats
) -> None:
    """Fill the deformations and their `gradient`, (deformation, freedom)."""
    gradient[:] = 0.0
    values[LENGTH] = frame.length
    e = frame.e
    t.add_vector(gradient[LENGTH], UX, -1.0, e)
    t.add_vector(gradient[LENGTH], _END + UX, 1.0, e)
    for angle in range(1, TWIST + 1):
        sine = _sine(frame, angle)
        values[angle] = math.asin(sine)
        secant = 1 / math.sqrt(1 - sine * sine)
        row = gradient[angle]
        if angle == TWIST:
            y1, z1, y2, z2 = frame.axes
            relative = t.mix(0.5, t.cross(y2, z1), -0.5, t.cross(z2, y1))
            t.add_vector(row, RX, -secant, relative)
            t.add_vector(row, _END + RX, secant, relative)
        else:
            axis = frame.axes[angle - 1]
            across = t.mix(1.0, axis, sine, e)
            t.add_vector(row, UX, secant / frame.length, across)
            t.add_vector(row, _END + UX, -secant / frame.length, across)
            t.add_vector(row, _END * ((angle - 1) // 2) + RX, secant, t.cross(e, axis))
    for end in range(2):
        node = shape.nodes[element, end]
        values[TWIST + 1 + end] = shape.rates[element, end] + moves[node, WARP]
        gradient[TWIST + 1 + end, _END * end + WARP] = 1.0


@kernel
def _per_sine(frame: Frame, forces: Floats, angle: int) -> float:
    return forces[angle] / math.sqrt(1 - _sine(frame, angle) ** 2)


@kernel
def stiffness(
    frame: Frame, gradient: Floats, forces: Floats, local: Floats, scratch: Floats, matrix: Floats
) -> None:
    """The second derivative of an energy with these first and second ones by the deformations."""
    for angle in range(1, TWIST + 1):
        local[angle, angle] += _per_sine(frame, forces, angle) * _sine(frame, angle)
    # Two tiles that overlap cover the 14 columns.
    width = 2 * FREEDOMS
    for column in (0, width - TILE_COLUMNS):
        for row in range(0, DEFORMATIONS, _HALF):
            at = row * width + column
            _set_half(
                scratch, at, width, local, row, DEFORMATIONS, gradient, column, width, DEFORMATIONS
            )
    for column in (0, width - TILE_COLUMNS):
        for row in (0, _END):
            at = row * width + column
            _set_end(matrix, at, width, gradient, row, width, scratch, column, width, DEFORMATIONS)

    e = frame.e
    inverse = 1 / frame.length
    across = t.blend(inverse, t.diagonal(1.0), -inverse, t.outer(e, e))
    pairs = t.blend(_per_sine(frame, forces, TWIST), frame.pairs, 0.0, frame.pairs)
    both = (0.0, 0.0, 0.0)
    for end in range(2):
        y = 2 * end
        by_y = -_per_sine(frame, forces, y + 1)
        pull = t.mix(by_y, frame.axes[y], -_per_sine(frame, forces, y + 2), frame.axes[y + 1])
        both = t.mix(1.0, both, 1.0, pull)
        spin = _END * end + RX
        own = t.turning_stiffness(t.blend(1.0, t.outer(e, pull), 1.0, pairs))
        t.add_matrix(matrix, spin, spin, 1.0, own)
        coupling = t.product(across, t.skew(pull))
        for side in range(2):
            t.add_matrix(matrix, _END * side, spin, 1.0 - 2 * side, coupling)
            t.add_matrix(matrix, spin, _END * side, 1.0 - 2 * side, t.transposed(coupling))
    mixed = t.symmetric(t.product(across, t.outer(both, e)))
    chord = t.blend(forces[LENGTH] - t.dot(both, e) * inverse, across, -2 * inverse, mixed)
    for first in range(2):
        for second in range(2):
            t.add_matrix(
                matrix, _END * first, _END * second, 1.0 if first == second else -1.0, chord
            )
    between = t.blend(1.0, t.diagonal(t.trace(pairs)), -1.0, pairs)
    t.add_matrix(matrix, RX, _END + RX, 1.0, between)
    t.add_matrix(matrix, _END + RX, RX, 1.0, t.transposed(between))
