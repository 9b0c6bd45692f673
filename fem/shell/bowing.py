"""Second-order parts of the stretch at an element's center.

With κ the curvature and I the spread of the area, an arc is longer than its chord by ½κ·I·κ;
without that, plates need twice the elements to find their buckling load. With E the Green strain,
E − ½E·E is the engineering strain, so that a yielded plate neither softens nor hardens by shape.
"""

from fem.arrays import Floats
from fem.compiled import kernel


@kernel
def _second_derivative(
    n11: float, n22: float, n12: float, i11: float, i12: float, i22: float
) -> tuple[tuple[float, float, float], ...]:
    """Of N:(½κ·I·κ), by κ11, κ22 and 2κ12."""
    first = (n11 * i12 + n12 * i11) / 2
    second = (n22 * i12 + n12 * i22) / 2
    twisting = (n11 * i22 + n22 * i11 + 2 * n12 * i12) / 4
    return (n11 * i11, n12 * i12, first), (n12 * i12, n22 * i22, second), (first, second, twisting)


@kernel
def bow(spread: Floats, measures: Floats, slopes: Floats) -> None:
    """Add the second-order parts to the first three measures, and keep their derivatives."""
    for k in range(3):
        a = 1.0 * (k == 0)
        b = 1.0 * (k == 1)
        c = 1.0 * (k == 2)
        stretch = _second_derivative(a, b, c, -1.0, 0.0, -1.0)
        arc = _second_derivative(a, b, c, spread[0, 0], spread[0, 1], spread[1, 1])
        for i in range(3):
            slopes[k, i] = 0.0
            slopes[k, 5 + i] = 0.0
            for j in range(3):
                slopes[k, i] += stretch[i][j] * measures[j]
                slopes[k, 5 + i] += arc[i][j] * measures[5 + j]
    first = 0.0
    second = 0.0
    third = 0.0
    for i in range(8):
        first += slopes[0, i] * measures[i] / 2
        second += slopes[1, i] * measures[i] / 2
        third += slopes[2, i] * measures[i] / 2
    measures[0], measures[1], measures[2] = (
        measures[0] + first,
        measures[1] + second,
        measures[2] + third,
    )


@kernel
def unbow(spread: Floats, slopes: Floats, forces: Floats, stiffness: Floats) -> None:
    """Turn forces and stiffness on the bowed measures into those on the plain ones."""
    n11 = forces[0]
    n22 = forces[1]
    n12 = forces[2]
    for row in range(14):
        a = stiffness[row, 0]
        b = stiffness[row, 1]
        c = stiffness[row, 2]
        for i in range(8):
            stiffness[row, i] += a * slopes[0, i] + b * slopes[1, i] + c * slopes[2, i]
    for column in range(14):
        a = stiffness[0, column]
        b = stiffness[1, column]
        c = stiffness[2, column]
        for i in range(8):
            stiffness[i, column] += a * slopes[0, i] + b * slopes[1, i] + c * slopes[2, i]
    for i in range(8):
        forces[i] += n11 * slopes[0, i] + n22 * slopes[1, i] + n12 * slopes[2, i]
    stretch = _second_derivative(n11, n22, n12, -1.0, 0.0, -1.0)
    arc = _second_derivative(n11, n22, n12, spread[0, 0], spread[0, 1], spread[1, 1])
    for i in range(3):
        for j in range(3):
            stiffness[i, j] += stretch[i][j]
            stiffness[5 + i, 5 + j] += arc[i][j]
