"""A column's moment-rotation curve under a constant load, in place of the book's charts."""

from collections.abc import Callable

import numpy as np

from bracing.analysis.beams.fiber_sections import fibers
from bracing.analysis.beams.mesh import Mesh
from bracing.analysis.beams.problem import Problem
from bracing.model.schema import Model
from bracing.structure.from_member import from_member
from bracing.structure.line import Part
from bracing.structure.structure import DEFAULT_COMBINATION, Structure
from fem.arrays import FREEDOMS, RZ, UX, Floats
from fem.beam.corotational import NonlinearBeams
from fem.beam.nonlinear import Deformed, NonlinearModel
from fem.errors import SolverError
from fem.solvers.limit_load import to_limit
from fem.solvers.path import Balance

_MOST_ROTATION = 0.1
_LEAST_SINGLE = 0.99
_NODES = np.array([0, 0.02, 0.06, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 0.94, 0.98, 1])


class _Preloaded:
    """The load ratio is on the end moments alone."""

    def __init__(self, model: NonlinearModel, P: float) -> None:
        self._system = model.shaped(np.zeros(model.structure.beams.freedoms.shape))
        self.weights = self._system.weights
        self.factors = self._system.factors
        push = np.zeros((len(model.structure.coordinates), FREEDOMS))
        push[[0, -1], UX] = P, -P
        self._push = model.structure.assembler.transposed @ push.ravel()

    def balance(self, free: Floats, load: float, committed: Floats) -> Balance[Deformed]:
        found = self._system.balance(free, load, committed)
        return found._replace(residual=found.residual - self._push)

    def start(self) -> tuple[Floats, Floats]:
        free, history = self._system.start()
        for _ in range(8):  # the section's response to a load that only grows is piecewise linear
            found = self.balance(free, 0.0, history)
            if factors := self.factors(found.tangent):
                free = free - factors[0](found.residual)
        return free, self.balance(free, 0.0, history).history


def curve(structure: Structure, part: Part, length: float, P: float, Mp: float, q: float) -> Floats:
    """Rotations and moments at the end with the larger moment, to just past the peak.

    The column is straight, between pins, with residual stresses. `q` is 1 in double curvature.
    """
    ratio = -min(q, _LEAST_SINGLE)  # exact antisymmetry would hide unwrapping
    tables: Callable[..., Model] = Model
    model = tables(
        units=structure.model.units,
        planar=True,
        steel={"E": structure.E, "Fy": part.Fy},
        member={"length": length, "section": part.entries[0]},
        support=[{"at": 0, "type": "pinned"}, {"at": length, "type": "roller"}],
        load={"type": "end-moments", "left": Mp, "right": ratio * Mp},
        residual_stress=structure.model.residual_stress,
    )
    problem = Problem(Mesh(from_member(model), [length * _NODES]), DEFAULT_COMBINATION)
    beams = NonlinearBeams(problem.system.beams, fibers(problem, 1.0, []))
    system = _Preloaded(NonlinearModel(problem.system, beams, problem.loads), P)

    def turned(state: Deformed, load: float) -> float:
        return float(abs(state.displacements[RZ])) / _MOST_ROTATION

    try:
        points = to_limit(system, 0.15, gauge=turned).with_fall().points
    except SolverError:  # it cannot stand under P alone
        return np.zeros((2, 1))
    return np.array([[abs(p.state.displacements[RZ]), p.load * Mp] for p in points]).T
