"""Products of vectors, on whole arrays."""

import numpy as np

from fem.arrays import Floats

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
