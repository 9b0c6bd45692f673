"""The steps of a CalculiX deck: linear buckling, and loading to the limit."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from meshing.export.deck import Lines, comment, fields, freedom

_ACCURACY = 1e-8
_CLEAR = 1.25  # leaves room for CalculiX's lowest factor to lie a fifth below the expected one
_OUTPUT = ("*NODE FILE", "U", "*EL FILE", "S, PEEQ")


class Stepping(NamedTuple):
    """Increments, and the load at which the step ends, as shares of the expected limit."""

    first: float = 0.15
    least: float = 0.001
    most: float = 0.15
    end: float = 1.5
    controls: Sequence[str] = ()
    output: Sequence[str] = _OUTPUT


USUAL = Stepping()


def buckling_scale(lowest: float) -> float:
    """The power of ten to divide the loads by. CalculiX may skip buckling factors below 1."""
    return 10.0 ** max(math.ceil(math.log10(_CLEAR / lowest)), 0)


def buckling_step(loads: Floats, modes: int) -> Lines:
    yield from ("*STEP", "*BUCKLE", fields(modes, _ACCURACY, max(4 * modes, 30), 1000))
    yield from _forces(loads)
    yield from ("*NODE FILE", "U", "*END STEP")


def limit_steps(loads: Floats, locked_in: Floats, limit: float, stepping: Stepping) -> Lines:
    """The time in the last step is the load ratio."""
    # The moments are slight, and one on a node would change how CalculiX joins the shells there.
    locked_in = locked_in * (np.arange(len(locked_in)) % 6 < 3)
    if locked_in.any():
        yield from comment("These forces keep the residual stresses from changing the shape")
        yield from ("*STEP, NLGEOM", "*STATIC", "1, 1, 0.01, 1")
        yield from _forces(locked_in)
        yield "*END STEP"
    first, least, most, end = (limit * share for share in stepping[:4])
    if first == most and limit > 1:  # an increment then ends at the applied loads
        most = 1 / math.ceil(1 / most)
        first = most
    yield from ("*STEP, NLGEOM, INC=1000", *stepping.controls)
    yield from ("*STATIC, TOTAL TIME AT START=0", fields(first, end, least, most))
    yield from _forces(locked_in + end * loads)
    yield from (*stepping.output, "*END STEP")


def _forces(loads: Floats) -> Lines:
    yield "*CLOAD"
    yield from (fields(*freedom(index), loads[index]) for index in np.flatnonzero(loads).tolist())
