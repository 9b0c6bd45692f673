"""Finite rotations, as rotation vectors θ of less than a full turn."""

from math import factorial

import numpy as np

from fem.arrays import Floats

# Power series in |θ|², which need no special case at zero: sin x/x, (1 − cos x)/x²,
# (x − sin x)/x³, and the last two's derivatives over x.
_SERIES = np.array(
    [
        [(-1) ** n / factorial(2 * n + k) for k in (1, 2, 3)]
        + [(-1) ** (n + 1) * (2 * n + 2) / factorial(2 * n + 2 + k) for k in (2, 3)]
        for n in range(20)
    ]
)
_CROSS = np.zeros((3, 3, 3))
_CROSS[[0, 1, 2], [2, 0, 1], [1, 2, 0]] = 1.0
_CROSS[[0, 1, 2], [1, 2, 0], [2, 0, 1]] = -1.0
IDENTITY = np.eye(3)


def skew(vectors: Floats) -> Floats:
    """The matrices of the cross product from the left."""
    return (vectors @ _CROSS.reshape(3, 9)).reshape(*vectors.shape, 3)


def cross(first: Floats, second: Floats) -> Floats:
    """As `np.cross`, which is slow on small arrays."""
    return (skew(first) @ second[..., None])[..., 0]


def outer(first: Floats, second: Floats) -> Floats:
    return first[..., :, None] * second[..., None, :]


def turning_stiffness(products: Floats) -> Floats:
    """The second derivative of Σ p·q as every q spins, from `products` = Σ p⊗q."""
    trace = np.einsum("...ii", products)[..., None, None]
    return (products + products.swapaxes(-1, -2)) / 2 - trace * IDENTITY


class Rotations:
    """`matrix` is exp(θ). A change dθ spins it by `spin`·dθ about the fixed axes."""

    def __init__(self, vectors: Floats) -> None:
        self._vectors = vectors
        self._skew = skew(vectors)
        squares = (vectors**2).sum(axis=-1).ravel()
        series = np.vander(squares, len(_SERIES), increasing=True) @ _SERIES
        self._series = series.T.reshape(5, *vectors.shape[:-1], 1, 1)
        sine, cosine, rest = self._series[:3]
        self._twice = self._skew @ self._skew
        self.matrix = IDENTITY + sine * self._skew + cosine * self._twice
        self.spin = IDENTITY + cosine * self._skew + rest * self._twice

    def moment_stiffness(self, moments: Floats) -> Floats:
        """What moments add to a second derivative in spins to make it one in θ."""
        _, _, rest, cosine_rate, rest_rate = self._series
        products = outer(moments, self._vectors)
        matrices = (rest_rate * self._twice - cosine_rate * self._skew) @ products
        return (matrices + matrices.swapaxes(-1, -2)) / 2 - rest * turning_stiffness(products)
