"""Five-point Gauss-Lobatto quadrature on [0, 1], and the beam's shape functions at its points."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from fem.arrays import Floats

POINTS = 0.5 + 0.5 * np.array([-1.0, -np.sqrt(3 / 7), 0.0, np.sqrt(3 / 7), 1.0])
WEIGHTS = np.array([9.0, 49.0, 64.0, 49.0, 9.0]) / 180

_LAGRANGE = np.linalg.inv(polynomial.polyvander(POINTS, 4))
_DERIVATIVE = polynomial.polyval(POINTS, polynomial.polyder(_LAGRANGE))
_INTEGRAL = polynomial.polyval(POINTS, polynomial.polyint(_LAGRANGE))

# Columns are the polynomials for the end values (deflection, rotation, deflection, rotation).
_HERMITE = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1.0]])
_SHEARED = np.array([[1, 0, 0, 0], [-1, 0.5, 1, -0.5], [0, -0.5, 0, 0.5], [0, 0, 0, 0.0]])
_SHEAR_STRAIN = np.array([-1, -0.5, 1, -0.5])


def derivative(values: Floats, length: Floats) -> Floats:
    """The slope of `values`, given at each element's five points."""
    return (values - values[:, :1]) @ _DERIVATIVE / length[:, None]


def running_integral(values: Floats, length: Floats) -> Floats:
    """The integral of `values` from each element's start to each of its five points."""
    return values @ _INTEGRAL * length[:, None]


class Cubic(NamedTuple):
    """Shape functions, as (element, point, end value)."""

    value: Floats
    slope: Floats
    curvature: Floats
    shear_strain: Floats


def cubic(length: Floats, shear_ratio: Floats) -> Cubic:
    """Shapes exact for a prismatic beam under end forces, with `shear_ratio` = 12EI/(GAs·L²)."""
    size = length[:, None, None]
    sheared = (shear_ratio / (1 + shear_ratio))[:, None, None]
    scale = size ** np.array([0, 1, 0, 1])

    def differentiated(order: int) -> Floats:
        bending = polynomial.polyval(POINTS, polynomial.polyder(_HERMITE, order)).T
        shear = polynomial.polyval(POINTS, polynomial.polyder(_SHEARED, order)).T
        return ((1 - sheared) * bending + sheared * shear) * scale / size**order

    strain = np.broadcast_to(sheared * _SHEAR_STRAIN * scale / size, (len(length), 5, 4))
    return Cubic(differentiated(0), differentiated(1), differentiated(2), strain)


def resampled(values: Floats, count: int) -> Floats:
    """`values`, given at five points, at `count` evenly spaced ones."""
    return values @ polynomial.polyval(np.linspace(0, 1, count), _LAGRANGE)
