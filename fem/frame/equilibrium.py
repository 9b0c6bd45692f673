"""First-order and second-order equilibrium of a frame, some of whose members take tension only."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fem.arrays import Flags, Floats, Integers
from fem.errors import NotConverged, Unstable
from fem.frame.members import Forces
from fem.frame.system import FrameLoads, FrameSolution, FrameSystem, Setting, Tangent
from fem.solvers.factorization import Solve

SLACK = 1e-7  # the share of its stiffness that a slack member keeps
_SWITCHES = 300
_ITERATIONS = 400
_SETTLED = 1e-4
_SNAPPED = 0.5  # radians, far beyond what these members describe
_NOTABLE = 0.2  # of the largest axial force


class Balanced(NamedTuple):
    tangent: Tangent
    solution: FrameSolution
    loads: FrameLoads
    factors: Solve | None = None  # of a tangent near this one

    def forces(self) -> Forces:
        setting = self.tangent.setting
        return self.tangent.system.members.forces(
            self.solution.q,
            self.tangent.P,
            setting.bending,
            self.loads.spans,
            setting.varying,
            self.solution.chords,
        )

    def largest_compression(self) -> Floats:
        """In each member."""
        members = self.tangent.system.members
        return self.solution.q[:, 0, 2] + members.largest(self.loads.spans.axial)


def first_order(linear: Tangent, loads: FrameLoads, ties: Flags) -> Balanced:
    """After a few tries only one of the `ties` switches at a time, which cannot cycle (Murty)."""
    tangent = linear
    for tried in range(_SWITCHES):
        solution = tangent.solve(loads)
        taut = tangent.setting.taut
        if not len(wrong := _misjudged(solution, taut, ties)):
            carried = abs(solution.q[:, 0, 2])
            system = linear.system
            applied = abs(system.nodal(loads).ravel() * system.scale).max()
            if carried[taut < 1].max(initial=0.0) > 1e-3 * applied + 1e-4 * carried.max():
                raise Unstable("its tension-only members go slack, and nothing else holds it")
            return Balanced(tangent, solution, loads)
        taut = taut.copy()
        switched = wrong if tried < 8 else wrong[:1]
        taut[switched] = np.where(taut[switched] == 1, SLACK, 1.0)
        tangent = Tangent(linear.system, linear.setting._replace(taut=taut), loads.spans)
    raise NotConverged("the tension-only members keep switching")


def second_order(
    start: Balanced,
    loads: FrameLoads,
    ties: Flags,
    rest: float,
    softening: Callable[[Floats], Floats],
    lean: Floats | None = None,
    scale: float = 1.0,
    prove: bool = True,
    flattens: bool = False,
) -> Balanced:
    """From `scale` times the state `start`. `softening` gives the factor on EI at a compression.

    Earlier factors serve while they converge. Only with `prove` is the state known to be stable.
    With `flattens`, a member that turns spans less along its first direction.
    """
    system = start.tangent.system
    taut = start.tangent.setting.taut
    nodal = system.nodal(loads)
    solution = FrameSolution(*(scale * v for v in start.solution))
    solve = None if ties.any() else start.factors
    change = np.inf
    varying = system.members.varying(loads.spans.axial, system.bows)
    above_mean = system.members.largest(loads.spans.axial)
    for _ in range(_ITERATIONS):
        P = solution.q[:, 0, 2]
        leaning = P * (taut == 1) * ~(ties & (P > 0))
        setting = Setting(leaning, rest * softening(P + above_mean), taut, rest, varying)
        tangent = Tangent(system, setting, loads.spans)
        if fresh := solve is None or (prove and change <= 30 * _SETTLED):
            tangent = _stable(tangent, loads)
            solve = tangent.factorized()
            taut = tangent.setting.taut
        assert solve is not None
        slack = np.where((taut > SLACK) & (taut < 1), solution.strains[:, 0, 2], 0.0)
        if flattens:
            slack += _lost_span(system, solution)
        old = solution
        solution = tangent.improved(solution.displacements, nodal, lean, slack, solve)
        before = change
        change = _change(system, old, solution, float(abs(nodal[:, :3]).max()))
        if len(wrong := _misjudged(solution, taut, ties)):
            taut = taut.copy()
            solve = None
            change = np.inf
            taut[wrong] = np.where(taut[wrong] == 1, SLACK, 1.0)
        elif change <= _SETTLED * (1 if fresh or change < 0.3 * before else 0.01) and (
            fresh or not prove
        ):
            return Balanced(tangent, solution, loads, solve)
        elif change > 0.3 * before:
            solve = None
        if flattens and abs(solution.chords).max() > _SNAPPED:
            raise Unstable("it snaps through")
    raise NotConverged("the second-order forces did not settle")


def flattening(state: Balanced) -> float:
    """The largest share by which a compression would grow, were the state one that `flattens`.

    It is negligible unless members meet at a shallow angle, as under a low ridge.
    """
    P = state.solution.q[:, 0, 2]
    gained = state.tangent.added_compression(_lost_span(state.tangent.system, state.solution))
    notable = _NOTABLE * abs(P).max() < P
    return float((gained[notable] / P[notable]).max(initial=0.0))


def _lost_span(system: FrameSystem, solution: FrameSolution) -> Floats:
    """Half the length times the growth of the chord's squared rotation, from any initial lean."""
    turned = (system.straining @ solution.displacements.ravel()).reshape(-1, 8)[:, 6:]
    initial = solution.chords - turned
    return system.members.length * (solution.chords**2 - initial**2).sum(axis=1) / 2


def buckling_load(linear: Balanced, ceiling: float) -> float:
    """The least multiple of its axial forces at which the frame buckles, by bisection."""
    system = linear.tangent.system
    setting = linear.tangent.setting
    P = linear.solution.q[:, 0, 2] * (setting.taut == 1)
    # Any variation counts here, since the loads may be far below the buckling load.
    varying = system.members.varying(ceiling * linear.loads.spans.axial, system.bows)

    def stable(ratio: float) -> bool:
        trial = setting._replace(P=ratio * P, varying=varying and varying.scaled(ratio / ceiling))
        try:
            Tangent(system, trial, linear.loads.spans).factorized()
        except Unstable:
            return False
        return True

    if stable(high := ceiling):
        return np.inf
    low = 1e-9 * ceiling
    while high > 1.0001 * low:
        middle = (low * high) ** 0.5
        low, high = (middle, high) if stable(middle) else (low, middle)
    return low


def soft_mode(
    tangent: Tangent, amplification: float, allowed: Callable[[Floats], Floats]
) -> Floats | None:
    """A shape that P-Δ amplifies by more than this, with its largest chord rotation 1.

    `allowed` projects a shape on those that count. Raises `Unstable` if the tangent is.
    """
    try:
        tangent.leaning_more(amplification / (amplification - 1)).factorized()
    except Unstable:
        system = tangent.system
        gain = 0.0
        shape: Floats = np.random.default_rng(0).standard_normal((len(system.springs), 6))
        for _ in range(12):  # μ(1 + μ) is small for every mode that tension stiffens
            shape = allowed(tangent.added_by(shape + allowed(tangent.added_by(shape))))
            chords = (system.straining @ shape.ravel()).reshape(-1, 8)[:, 6:]
            if (gain := float(np.linalg.norm(chords, axis=1).max())) < 1e-9:
                return None
            shape = shape / gain
        # Half, since the iteration may stop short of the softest shape.
        return shape if gain > amplification * (amplification - 1) / 2 else None
    return None


def _stable(tangent: Tangent, loads: FrameLoads) -> Tangent:
    """A bay whose ties are all slack leans until one is taut, so half of them steady it."""
    try:
        tangent.factorized()
    except Unstable:
        taut = tangent.setting.taut
        if not (taut == SLACK).any():
            raise
        setting = tangent.setting._replace(taut=np.where(taut < 1, 0.5, 1.0))
        return Tangent(tangent.system, setting, loads.spans)
    return tangent


def _misjudged(solution: FrameSolution, taut: Floats, ties: Flags) -> Integers:
    shortening = solution.strains[:, 0, 2]
    noise = 1e-9 * abs(shortening).max()
    return np.flatnonzero(ties & np.where(taut == 1, shortening > noise, shortening < -noise))


def _change(system: FrameSystem, old: FrameSolution, new: FrameSolution, load: float) -> float:
    """`load` is the largest applied force: a simple span's own end forces are rounding error."""
    moved, before = (s.displacements.ravel() / system.scale for s in (new, old))
    P = new.q[:, 0, 2]
    earlier = old.q[:, 0, 2]
    moments = abs(new.q / system.members.length[:, None, None]).max()
    force = max(abs(P).max(), moments, 1e-3 * load, 1e-300)
    return max(
        abs(moved - before).max() / (abs(moved).max() or 1.0), abs(P - earlier).max() / force
    )
