"""The measures of `fem.shell.geometry` at a displacement, and their first and second derivatives.

Freedoms are each node's translations and its rotation vector.
"""

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.compiled import kernel
from fem.shell.geometry import MEASURES, Geometry


class Moved(NamedTuple):
    """The nodes' displacements, rotation matrices and spin matrices."""

    displacements: Floats
    matrices: Floats
    spins: Floats


class Frame(NamedTuple):
    """One thread's arrays. `measures` and their `rates` are the answer."""

    measures: Floats
    rates: Floats
    corners: Floats
    triads: Floats  # (node, axis, component)
    turning: Floats  # the triads' derivatives by θ
    tangents: Floats  # g1, g2, h
    slopes: Floats  # the same sums of the normals


def frame_work() -> Frame:
    shapes = (MEASURES, (MEASURES, 24), (4, 3), (4, 3, 3), (4, 3, 3, 3), (3, 3), (3, 3))
    return Frame(*(np.zeros(shape) for shape in shapes))


@kernel
def _dot(a: Floats, b: Floats) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def place(shape: Geometry, e: int, moved: Moved, frame: Frame) -> None:
    nodes = shape.nodes[e]
    axes = shape.axes[e]
    gradient = shape.gradient[e]
    u = moved.displacements
    x = frame.corners
    triads = frame.triads
    for i in range(4):
        rotation = moved.matrices[nodes[i]]
        spin = moved.spins[nodes[i]]
        for a in range(3):
            x[i, a] = shape.corners[e, i, a] + (u[nodes[i], a] - u[nodes[0], a])
            p = _dot(rotation[0], axes[a])
            q = _dot(rotation[1], axes[a])
            r = _dot(rotation[2], axes[a])
            triads[i, a, 0] = p
            triads[i, a, 1] = q
            triads[i, a, 2] = r
            for k in range(3):
                frame.turning[i, a, k, 0] = spin[1, k] * r - spin[2, k] * q
                frame.turning[i, a, k, 1] = spin[2, k] * p - spin[0, k] * r
                frame.turning[i, a, k, 2] = spin[0, k] * q - spin[1, k] * p
    for a in range(3):
        for k in range(3):
            position = 0.0
            normal = 0.0
            for i in range(4):
                position += gradient[a, i] * x[i, k]
                normal += gradient[a, i] * triads[i, 2, k]
            frame.tangents[a, k] = position
            frame.slopes[a, k] = normal


@kernel
def measure(shape: Geometry, e: int, frame: Frame) -> None:
    """Entries of `rates` that are always zero are never written."""
    g1 = frame.tangents[0]
    g2 = frame.tangents[1]
    h = frame.tangents[2]
    d1 = frame.slopes[0]
    d2 = frame.slopes[1]
    dh = frame.slopes[2]
    p = frame.measures
    rates = frame.rates
    x = frame.corners
    triads = frame.triads
    p[0] = _dot(g1, g1) / 2
    p[1] = _dot(g2, g2) / 2
    p[2] = _dot(g1, g2)
    p[3] = _dot(h, g1)
    p[4] = _dot(h, g2)
    p[8] = _dot(dh, g1)
    p[9] = _dot(dh, g2)
    p[5] = _dot(g1, d1)
    p[6] = _dot(g2, d2)
    p[7] = _dot(g1, d2) + _dot(g2, d1)
    for i in range(4):
        b1 = shape.gradient[e, 0, i]
        b2 = shape.gradient[e, 1, i]
        bh = shape.gradient[e, 2, i]
        j = (i + 1) & 3
        turning = frame.turning[i]
        p[10 + i] = 0.0
        p[14 + i] = (_dot(g1, triads[i, 1]) - _dot(g2, triads[i, 0])) / 2
        for k in range(3):
            u = 6 * i + k
            r = 6 * i + 3 + k
            rates[0, u] = b1 * g1[k]
            rates[1, u] = b2 * g2[k]
            rates[2, u] = b1 * g2[k] + b2 * g1[k]
            rates[3, u] = bh * g1[k] + b1 * h[k]
            rates[4, u] = bh * g2[k] + b2 * h[k]
            rates[5, u] = b1 * d1[k]
            rates[6, u] = b2 * d2[k]
            rates[7, u] = b1 * d2[k] + b2 * d1[k]
            rates[8, u] = b1 * dh[k]
            rates[9, u] = b2 * dh[k]
            on1 = _dot(g1, turning[2, k])
            on2 = _dot(g2, turning[2, k])
            rates[5, r] = b1 * on1
            rates[6, r] = b2 * on2
            rates[7, r] = b1 * on2 + b2 * on1
            rates[8, r] = bh * on1
            rates[9, r] = bh * on2
            normal = (triads[i, 2, k] + triads[j, 2, k]) / 2
            p[10 + i] += (x[j, k] - x[i, k]) * normal
            rates[10 + i, u] = -normal
            rates[10 + i, 6 * j + k] = normal
            for end in (i, j):
                rate = frame.turning[end, 2, k]
                rates[10 + i, 6 * end + 3 + k] = (_dot(x[j], rate) - _dot(x[i], rate)) / 2
            rates[14 + i, r] = (_dot(g1, turning[1, k]) - _dot(g2, turning[0, k])) / 2
            for other in range(4):
                rates[14 + other, u] = (b1 * triads[other, 1, k] - b2 * triads[other, 0, k]) / 2
    for i in range(MEASURES):
        p[i] -= shape.initial[e, i]


@kernel
def add_geometric(
    shape: Geometry, e: int, frame: Frame, s: Floats, matrix: Floats, products: Floats
) -> None:
    """Add Σ s·(second derivatives) to the matrix. A node's own part in θ goes to `products`."""
    gradient = shape.gradient[e]
    axes = shape.axes[e]
    x = frame.corners
    for j in range(4):
        c1 = gradient[0, j]
        c2 = gradient[1, j]
        ch = gradient[2, j]
        turning = frame.turning[j]
        sums = products[shape.nodes[e, j]]
        drill = s[14 + j] / 2
        p0 = 0.0
        p1 = 0.0
        p2 = 0.0
        for i in range(4):
            b1 = gradient[0, i]
            b2 = gradient[1, i]
            bh = gradient[2, i]
            stretch = b1 * (s[0] * c1 + s[2] * c2 + s[3] * ch) + bh * (s[3] * c1 + s[4] * c2)
            stretch += b2 * (s[1] * c2 + s[2] * c1 + s[4] * ch)
            bend = b1 * (s[5] * c1 + s[7] * c2 + s[8] * ch) + b2 * (
                s[6] * c2 + s[7] * c1 + s[9] * ch
            )
            for edge in (j, (j + 3) & 3):
                bend += s[10 + edge] / 2 * ((i == (edge + 1) & 3) - (i == edge))
            p0 = p0 + bend * x[i, 0]
            p1 = p1 + bend * x[i, 1]
            p2 = p2 + bend * x[i, 2]
            for k in range(3):
                matrix[6 * i + k, 6 * j + k] += stretch
                for m in range(3):
                    part = bend * turning[2, m, k]
                    part += drill * (b1 * turning[1, m, k] - b2 * turning[0, m, k])
                    matrix[6 * i + k, 6 * j + 3 + m] += part
                    matrix[6 * j + 3 + m, 6 * i + k] += part
        pull = (p0, p1, p2)
        for k in range(3):
            g1 = drill * frame.tangents[0, k]
            g2 = drill * frame.tangents[1, k]
            for m in range(3):
                sums[k, m] += pull[k] * axes[2, m] + g1 * axes[1, m] - g2 * axes[0, m]
