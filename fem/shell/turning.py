"""Nodal rotation vectors θ in kernels: R = 1 + a·skew(θ) + b·skew(θ)², with series in |θ|²."""

from math import factorial

import numpy as np
from numpy.polynomial.polynomial import polyder

from fem.arrays import Floats, Integers
from fem.compiled import kernel

_TERMS = 22  # enough for a full turn
_A, _B, _C = ([(-1) ** n / factorial(2 * n + k) for n in range(_TERMS + 2)] for k in (1, 2, 3))
_SERIES = np.array(
    [polyder(series, order)[:_TERMS] for series in (_A, _B, _C) for order in range(3)]
)


@kernel
def _series(row: int, square: float) -> float:
    """Rows 0, 3 and 6 are a, b and the spin's third factor; each is followed by two derivatives."""
    total = 0.0
    for term in range(5 if square < 0.01 else _TERMS - 1, -1, -1):
        total = total * square + _SERIES[row, term]
    return total


@kernel
def turn(displacements: Floats, matrices: Floats, spins: Floats) -> None:
    """Each node's rotation matrix, and the matrix that makes a spin of a change in θ."""
    for node in range(len(displacements)):
        angle = displacements[node, 3:]
        square = angle[0] * angle[0] + angle[1] * angle[1] + angle[2] * angle[2]
        a = _series(0, square)
        b = _series(3, square)
        c = _series(6, square)
        for i in range(3):
            for j in range(3):
                once = 0.0 if i == j else angle[3 - i - j] * (1 if (i - j) % 3 == 1 else -1)
                twice = angle[i] * angle[j] - (i == j) * square
                matrices[node, i, j] = (i == j) + a * once + b * twice
                spins[node, i, j] = (i == j) + b * once + c * twice


@kernel
def add_turning_stiffness(
    displacements: Floats, products: Floats, own_block: Integers, blocks: Floats
) -> None:
    """Add the second derivative of Σ p·R·v, where each node's `products` is Σ p⊗v."""
    for node in range(len(displacements)):
        angle = displacements[node, 3:]
        m = products[node]
        block = blocks[own_block[node]]
        x = angle[0]
        y = angle[1]
        z = angle[2]
        square = x * x + y * y + z * z
        trace = m[0, 0] + m[1, 1] + m[2, 2]
        moment = (m[2, 1] - m[1, 2], m[0, 2] - m[2, 0], m[1, 0] - m[0, 1])
        pull = (
            2 * (m[0, 0] - trace) * x + (m[0, 1] + m[1, 0]) * y + (m[0, 2] + m[2, 0]) * z,
            2 * (m[1, 1] - trace) * y + (m[0, 1] + m[1, 0]) * x + (m[1, 2] + m[2, 1]) * z,
            2 * (m[2, 2] - trace) * z + (m[0, 2] + m[2, 0]) * x + (m[1, 2] + m[2, 1]) * y,
        )
        linear = moment[0] * x + moment[1] * y + moment[2] * z
        quadratic = (pull[0] * x + pull[1] * y + pull[2] * z) / 2
        a1 = _series(1, square)
        b = _series(3, square)
        b1 = _series(4, square)
        along = 4 * (_series(2, square) * linear + _series(5, square) * quadratic)
        for i in range(3):
            for j in range(3):
                block[3 + i, 3 + j] += (
                    b * (m[i, j] + m[j, i])
                    + (i == j) * 2 * (a1 * linear + b1 * quadratic - b * trace)
                    + along * angle[i] * angle[j]
                    + 2 * angle[i] * (a1 * moment[j] + b1 * pull[j])
                    + 2 * angle[j] * (a1 * moment[i] + b1 * pull[i])
                )
