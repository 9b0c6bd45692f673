"""Vectors and 3 × 3 matrices as tuples, which stay in registers."""

from typing import TypeAlias

from fem.arrays import Floats
from fem.compiled import kernel

Vector: TypeAlias = tuple[float, float, float]
Matrix: TypeAlias = tuple[Vector, Vector, Vector]


@kernel
def vector(values: Floats, at: int) -> Vector:
    return values[at], values[at + 1], values[at + 2]


@kernel
def matrix(values: Floats) -> Matrix:
    return vector(values[0], 0), vector(values[1], 0), vector(values[2], 0)


@kernel
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def scaled(s: float, a: Vector) -> Vector:
    return s * a[0], s * a[1], s * a[2]


@kernel
def mix(s: float, a: Vector, t: float, b: Vector) -> Vector:
    return s * a[0] + t * b[0], s * a[1] + t * b[1], s * a[2] + t * b[2]


@kernel
def blend(s: float, a: Matrix, t: float, b: Matrix) -> Matrix:
    return mix(s, a[0], t, b[0]), mix(s, a[1], t, b[1]), mix(s, a[2], t, b[2])


@kernel
def diagonal(s: float) -> Matrix:
    return (s, 0.0, 0.0), (0.0, s, 0.0), (0.0, 0.0, s)


@kernel
def outer(a: Vector, b: Vector) -> Matrix:
    return scaled(a[0], b), scaled(a[1], b), scaled(a[2], b)


@kernel
def skew(a: Vector) -> Matrix:
    """The matrix of the cross product from the left."""
    return (0.0, -a[2], a[1]), (a[2], 0.0, -a[0]), (-a[1], a[0], 0.0)


@kernel
def transposed(m: Matrix) -> Matrix:
    return (m[0][0], m[1][0], m[2][0]), (m[0][1], m[1][1], m[2][1]), (m[0][2], m[1][2], m[2][2])


@kernel
def trace(m: Matrix) -> float:
    return m[0][0] + m[1][1] + m[2][2]


@kernel
def times(m: Matrix, a: Vector) -> Vector:
    return dot(m[0], a), dot(m[1], a), dot(m[2], a)


@kernel
def product(a: Matrix, b: Matrix) -> Matrix:
    columns = transposed(b)
    return times(columns, a[0]), times(columns, a[1]), times(columns, a[2])


@kernel
def symmetric(m: Matrix) -> Matrix:
    return blend(0.5, m, 0.5, transposed(m))


@kernel
def turning_stiffness(products: Matrix) -> Matrix:
    """The second derivative of Σ p·q as every q spins, from `products` = Σ p⊗q."""
    return blend(1.0, symmetric(products), -1.0, diagonal(trace(products)))


@kernel
def add_vector(values: Floats, at: int, s: float, a: Vector) -> None:
    values[at] += s * a[0]
    values[at + 1] += s * a[1]
    values[at + 2] += s * a[2]


@kernel
def add_matrix(values: Floats, row: int, column: int, s: float, m: Matrix) -> None:
    add_vector(values[row], column, s, m[0])
    add_vector(values[row + 1], column, s, m[1])
    add_vector(values[row + 2], column, s, m[2])
