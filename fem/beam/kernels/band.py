"""LDLᵀ of a band without pivoting, which LAPACK lacks. Row i holds the column below diagonal i."""

from fem.arrays import Floats
from fem.compiled import kernel


@kernel
def factor(band: Floats) -> int:
    """In place. Returns the number of negative pivots, or −1 at one that is zero or not finite."""
    size, width = band.shape
    negatives = 0
    for i in range(size):
        pivot = band[i, 0]
        if not 0 < abs(pivot) < 1e300:
            return -1
        negatives += pivot < 0
        reach = min(width, size - i)
        for j in range(1, reach):
            share = band[i, j] / pivot
            if share:
                for k in range(reach - j):
                    band[i + j, k] -= share * band[i, j + k]
            band[i, j] = share
    return negatives


@kernel
def solve(band: Floats, loads: Floats) -> None:
    """In place, for each row of `loads`."""
    size, width = band.shape
    for case in range(len(loads)):
        x = loads[case]
        for i in range(size):
            value = x[i]
            for j in range(1, min(width, size - i)):
                x[i + j] -= band[i, j] * value
        for i in range(size - 1, -1, -1):
            total = x[i] / band[i, 0]
            for j in range(1, min(width, size - i)):
                total -= band[i, j] * x[i + j]
            x[i] = total
