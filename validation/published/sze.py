"""Large displacements of elastic shells (Sze, Liu and Lo, 2004), from a third party's
transcription. Our shell analysis follows the stable paths and finds the roof's first peak. It does
not trace a snap-back, so the roof's whole path is followed by the beams' arc-length solver."""

from collections.abc import Iterator
from itertools import takewhile
from math import pi

import numpy as np

from fem.arrays import Floats
from fem.shell.model import ShellModel, ShellState
from fem.solvers import path
from fem.solvers.descent import Descent
from fem.solvers.descent_limit import to_limit
from fem.solvers.factorization import indefinite_factors
from fem.solvers.local_energy import LocalEnergy
from validation.comparison import Comparison
from validation.published.sheets import Sheet, along_edge

TOLERANCE = 0.02
# Of the full load.
_STEP = 0.1
_MARKS = (0.5, 1.0)
# The freedoms held on a plane of symmetry, by its normal.
_MIRROR_X = [0, 4, 5]
_MIRROR_Y = [1, 3, 5]
# By thickness: the highest and lowest tabulated load fractions, each with its deflection.
_ROOFS = {12.7: ((0.7421, 11.293), (0.1729, 19.852)), 6.35: ((0.1953, 12.892), (-0.1288, 15.778))}
_CROWN = 2  # the freedom under the roof's load


def comparisons() -> Iterator[Comparison]:
    for problem in (_end_shear, _end_moment, _annulus, _hemisphere, _roofs):
        for case, published, computed in problem():
            yield Comparison(case, published, float(computed), TOLERANCE)


_Rows = Iterator[tuple[str, float, float]]


def _at_marks(sheet: Sheet, model: ShellModel) -> Iterator[tuple[str, Floats]]:
    """The displacements at half and full load, along the tangent of the point that passes each."""
    points = Descent(model).follow(_STEP, _MARKS)
    for name, mark in zip(("half load", "full load"), _MARKS, strict=True):
        point = next(point for point in points if point.load >= mark)
        free = point.free + point.heading * (mark - point.load) / point.slope
        yield name, (model.structure.basis @ free).reshape(sheet.held.shape)


def _cantilever(length: float, count: int) -> Sheet:
    sheet = Sheet(lambda s, t: (length * s, t, 0.0), count, 1)
    sheet.held[0] = True
    return sheet


def _end_shear() -> _Rows:
    sheet = _cantilever(10, 16)
    sheet.loads[-1, :, 2] = 4 * along_edge(1)
    marks = _at_marks(sheet, sheet.model(0.1, (1.2e6, 0.0)))
    for (load, moved), (u, w) in zip(marks, ((1.604, 4.933), (3.286, 6.698)), strict=True):
        yield f"Cantilever, end shear, 16×1, {load}: −u", u, -moved[-1, 0, 0]
        yield f"Cantilever, end shear, 16×1, {load}: w", w, moved[-1, 0, 2]


def _end_moment() -> _Rows:
    """An element that bends through φ is too soft by φ²/3: 5% with 16 elements in the circle."""
    sheet = _cantilever(12, 64)
    case = "Cantilever, end moment, 64×1"
    sheet.held[..., _MIRROR_Y] = True  # a rotation vector is singular sideways at a full turn
    sheet.loads[-1, :, 4] = -50 * pi / 3 * along_edge(1)
    (_, half), (_, full) = _at_marks(sheet, sheet.model(0.1, (1.2e6, 0.0)))
    yield f"{case}, half load: −u", 12.0, -half[-1, 0, 0]
    yield f"{case}, half load: w", 7.639, half[-1, 0, 2]
    yield f"{case}, full load: −u", 12.0, -full[-1, 0, 0]
    yield f"{case}, full load: w = 0, plus the diameter", 12 / pi, 12 / pi + full[-1, 0, 2]


def _annulus() -> _Rows:
    def surface(s: Floats, t: Floats) -> tuple[Floats, Floats, float]:
        return (6 + 4 * t) * np.cos(2 * pi * s), (6 + 4 * t) * np.sin(2 * pi * s), 0.0

    sheet = Sheet(surface, 80, 10)
    sheet.held[0] = True
    sheet.loads[-1, :, 2] = 0.8 * 4 * along_edge(10)
    marks = _at_marks(sheet, sheet.model(0.03, (21e6, 0.0)))
    for (load, moved), (A, B) in zip(marks, ((10.468, 13.768), (13.891, 17.528)), strict=True):
        yield f"Slit annulus, 80×10, {load}: wA", A, moved[-1, 0, 2]
        yield f"Slit annulus, 80×10, {load}: wB", B, moved[-1, -1, 2]


def _hemisphere() -> _Rows:
    def surface(s: Floats, t: Floats) -> tuple[Floats, Floats, Floats]:
        around = np.radians(90 * s)
        up = np.radians(72 * t)
        return 10 * np.cos(around) * np.cos(up), 10 * np.sin(around) * np.cos(up), 10 * np.sin(up)

    sheet = Sheet(surface, 16, 16)
    sheet.held[0, :, _MIRROR_Y] = sheet.held[-1, :, _MIRROR_X] = sheet.held[0, 0, 2] = True
    sheet.loads[0, 0, 0] = -400 / 2
    sheet.loads[-1, 0, 1] = 400 / 2
    marks = _at_marks(sheet, sheet.model(0.04, (6.825e7, 0.3)))
    for (load, moved), (A, B) in zip(marks, ((3.406, 5.902), (4.067, 8.178)), strict=True):
        yield f"Hemisphere, 16×16 in a quarter, {load}: vA", A, moved[-1, 0, 1]
        yield f"Hemisphere, 16×16 in a quarter, {load}: −uB", B, -moved[0, 0, 0]


def _roofs() -> _Rows:
    """The table's rows only lie near the extremes, so loads are compared at its deflections."""
    sheet = Sheet(lambda s, t: (254 * s, 2540 * np.sin(0.1 * t), 2540 * np.cos(0.1 * t)), 16, 16)
    sheet.held[0, :, _MIRROR_X] = sheet.held[:, 0, _MIRROR_Y] = sheet.held[:, -1, :3] = True
    sheet.loads[0, 0, _CROWN] = -3000 / 4
    for thickness, (peak, valley) in _ROOFS.items():
        model = sheet.model(thickness, (3102.75, 0.3))
        case = f"Hinged roof, t = {thickness}, 16×16 in a quarter"
        run = to_limit(model, _STEP, lambda point: None)
        yield f"{case}: limit load", peak[0], run.load if run.ending == "peak" else np.nan
        points = takewhile(lambda point: point.load < 1, path.follow(_Elastic(model), _STEP))
        falling = [point for point in points if point.slope < 0]
        for (load, deflection), near in ((peak, falling[0]), (valley, falling[-1])):
            yield f"{case}: load at w = {deflection}", load, _load_at(model, near, deflection)


def _load_at(model: ShellModel, near: path.PathPoint[ShellState], deflection: float) -> float:
    """Newton with the crown held, from a point on the same branch."""
    arc = (-deflection - near.free[_CROWN]) / near.heading[_CROWN]
    free = near.free + arc * near.heading
    load = near.load + arc * near.slope
    for _ in range(12):
        move, change, decrement = LocalEnergy(model, model.at(free, None), load).across(model.loads)
        if decrement < 1e-12 * (model.loads @ free):
            return load
        free = free + move
        load = load + change
    return np.nan


class _Elastic:
    """Shells without a history, in the form that `fem.solvers.path` follows."""

    factors = staticmethod(indefinite_factors)

    def __init__(self, model: ShellModel) -> None:
        self._model = model
        self.weights = np.where(model.weights, 1.0, model.reach**2)

    def start(self) -> tuple[Floats, Floats]:
        return np.zeros(len(self.weights)), np.zeros(0)

    def balance(self, free: Floats, load: float, committed: Floats) -> path.Balance[ShellState]:
        trial = self._model.at(free, None)
        loads = self._model.loads
        residual = trial.forces - load * loads
        return path.Balance(
            residual, loads, trial.tangent, abs(loads).max(), trial.state, committed
        )
