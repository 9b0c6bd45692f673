"""Newmark's steps for a frame that is linear, except for springs on a few massless unknowns.

The masses are in modal coordinates y, each of unit mass. With the forces f on them and the
unknowns q, y = flexibility·f + coupling·q. The frame pushes on q with
force + stiffness·q − couplingᵀ·f, and the springs must balance that.
"""

import math
from typing import NamedTuple

from fem.arrays import Flags, Floats
from fem.compiled import kernel

_ITERATIONS = 200
_FLAT = 1e-13  # of the stiffest spring: a smaller pivot is rounding
DONE, FELL, STUCK = range(3)
# The columns of `Trace.figures`.
INPUT, KINETIC, DAMPING, FRICTION, PEAK = range(5)


class Linear(NamedTuple):
    """`participation` is each mode's load from a unit ground acceleration, reversed.

    The watched movement is `watched_by_force`·f + `watched_by_unknown`·q.
    """

    flexibility: Floats
    participation: Floats
    coupling: Floats
    force: Floats
    stiffness: Floats
    watched_by_force: Floats
    watched_by_unknown: Floats


class Laws(NamedTuple):
    """A spring's tension is clip(pretension + rate·(rows·q − slip), least, most)."""

    rows: Floats
    rate: Floats
    pretension: Floats
    least: Floats
    most: Floats
    pads: Flags


class Work(NamedTuple):
    """The state, and room to work in. `factors` are of the tangent with the `stuck` springs."""

    q: Floats
    slip: Floats
    stuck: Flags
    trial: Floats
    stretch: Floats
    residual: Floats
    move: Floats
    factors: Floats


class Steps(NamedTuple):
    """`damping` and `inertia` are per unit of mass; the second is its stiffness within a step.

    `matrix` is the stiffness on q then. One step in `every` is kept, and the frame has fallen once
    y is `furthest` long.
    """

    ground: Floats
    length: float
    damping: float
    inertia: float
    matrix: Floats
    every: int
    furthest: float


class Masses(NamedTuple):
    """Their state, the loads of the step in hand, and the `figures` so far."""

    y: Floats
    velocity: Floats
    acceleration: Floats
    f: Floats
    pushed: Floats
    on_unknowns: Floats
    figures: Floats


class Trace(NamedTuple):
    """By kept step."""

    forces: Floats
    unknowns: Floats
    figures: Floats


@kernel
def balance(laws: Laws, matrix: Floats, force: Floats, w: Work, fresh: bool) -> int:
    """Move `w.q` until the springs balance force + matrix·q. With `fresh` the matrix is new.

    Newton's method with an exact line search, since plain steps jump over the stiff ranges.
    """
    size = len(force)
    for iteration in range(_ITERATIONS):
        noise = 0.0
        for i in range(size):
            w.residual[i] = force[i]
            noise = max(noise, 1e-10 * abs(force[i]))
            for j in range(size):
                w.residual[i] += matrix[i, j] * w.q[j]
        for s in range(len(laws.rate)):
            stretch = 0.0
            for j in range(size):
                stretch += laws.rows[s, j] * w.q[j]
            w.trial[s] = laws.pretension[s] + laws.rate[s] * (stretch - w.slip[s])
            tension = min(max(w.trial[s], laws.least[s]), laws.most[s])
            noise = max(noise, 1e-14 * laws.rate[s] * abs(stretch), 1e-10 * abs(tension))
            for j in range(size):
                w.residual[j] += tension * laws.rows[s, j]
            # A step starts on the kinks that the last one ended on, so it keeps that one's tangent.
            if (iteration or fresh) and w.stuck[s] != (tension == w.trial[s]):
                w.stuck[s] = not w.stuck[s]
                fresh = True
        worst = 0.0
        for i in range(size):
            worst = max(worst, abs(w.residual[i]))
        if fresh:
            _factorize(laws, matrix, w)
            fresh = False
        if worst <= noise:
            return DONE
        _newton(w)
        share = _least_along(laws, matrix, w)
        if not share < math.inf:
            return FELL
        for i in range(size):
            w.q[i] += share * w.move[i]
    return STUCK


@kernel
def _factorize(laws: Laws, matrix: Floats, w: Work) -> None:
    """L·D·Lᵀ in the lower triangle, with D made positive so that the step goes downhill."""
    size = len(w.q)
    flat = 0.0
    for i in range(size):
        for j in range(i + 1):
            w.factors[i, j] = matrix[i, j]
    for s in range(len(laws.rate)):
        flat = max(flat, _FLAT * laws.rate[s])
        for i in range(size if w.stuck[s] else 0):
            for j in range(i + 1 if laws.rows[s, i] else 0):
                w.factors[i, j] += laws.rate[s] * laws.rows[s, i] * laws.rows[s, j]
    for i in range(size):
        for j in range(i + 1):
            total = w.factors[i, j]
            for k in range(j):
                total -= w.factors[i, k] * w.factors[j, k] * w.factors[k, k]
            w.factors[i, j] = total / w.factors[j, j] if j < i else max(abs(total), flat)


@kernel
def _newton(w: Work) -> None:
    size = len(w.q)
    for i in range(size):
        w.move[i] = -w.residual[i]
        for j in range(i):
            w.move[i] -= w.factors[i, j] * w.move[j]
    for i in range(size - 1, -1, -1):
        w.move[i] /= w.factors[i, i]
        for j in range(i + 1, size):
            w.move[i] -= w.factors[j, i] * w.move[j]


@kernel
def _least_along(laws: Laws, matrix: Floats, w: Work) -> float:
    """The share of the move with the first least energy. The slope is straight between kinks."""
    size = len(w.q)
    slope = 0.0
    frame = 0.0
    for i in range(size):
        slope += w.residual[i] * w.move[i]
        for j in range(size):
            frame += w.move[i] * matrix[i, j] * w.move[j]
    for s in range(len(laws.rate)):
        w.stretch[s] = 0.0
        for j in range(size):
            w.stretch[s] += laws.rows[s, j] * w.move[j]
    share = 0.0
    while share < math.inf:
        springs, kink = _straight_part(laws, w, share)
        curvature = frame + springs
        if curvature > 0 and share - slope / curvature <= kink:
            return share - slope / curvature
        slope += curvature * (kink - share)
        share = kink
    return share


@kernel
def _straight_part(laws: Laws, w: Work, share: float) -> tuple[float, float]:
    """The springs' stiffness along the move at this share of it, and the share at the next kink."""
    stiffness = 0.0
    kink = math.inf
    for s in range(len(laws.rate)):
        rate = laws.rate[s] * w.stretch[s]
        if rate == 0:
            continue
        ends = ((laws.least[s] - w.trial[s]) / rate, (laws.most[s] - w.trial[s]) / rate)
        if share < min(ends):
            kink = min(kink, min(ends))
        elif share < max(ends):
            kink = min(kink, max(ends))
            stiffness += rate * w.stretch[s]
    return stiffness, kink


@kernel
def slide(laws: Laws, w: Work) -> float:
    """Let the pads slip, after `balance`. It returns the work of friction."""
    work = 0.0
    for s in range(len(laws.rate)):
        if laws.pads[s]:
            more = (w.trial[s] - min(max(w.trial[s], laws.least[s]), laws.most[s])) / laws.rate[s]
            w.slip[s] += more
            work += abs(more) * laws.most[s]
    return work


@kernel
def shake(
    frame: Linear, laws: Laws, steps: Steps, masses: Masses, w: Work, out: Trace
) -> tuple[int, int]:
    """From rest, by the average acceleration. It returns its ending, and the rows of `out` used."""
    at_rest = _watched(frame, masses, w)
    _keep(masses, w, out, 0)
    for n in range(1, len(steps.ground)):
        _load(frame, steps, masses, n)
        ending = balance(laws, steps.matrix, masses.on_unknowns, w, n == 1)
        masses.figures[FRICTION] += slide(laws, w)
        distance = _advance(frame, steps, masses, w, n)
        masses.figures[PEAK] = max(masses.figures[PEAK], abs(_watched(frame, masses, w) - at_rest))
        if ending != DONE or not distance < steps.furthest:
            return max(ending, FELL), (n - 1) // steps.every + 1
        if n % steps.every == 0:
            _keep(masses, w, out, n // steps.every)
    return DONE, len(out.figures)


@kernel
def _load(frame: Linear, steps: Steps, m: Masses, n: int) -> None:
    """What the ground and the masses' past push with in this step, on them and on the unknowns."""
    for j in range(len(frame.force)):
        m.on_unknowns[j] = frame.force[j]
    for i in range(len(m.y)):
        past = steps.inertia * m.y[i] + (4 / steps.length + steps.damping) * m.velocity[i]
        m.pushed[i] = past + m.acceleration[i] - frame.participation[i] * steps.ground[n]
        passed_on = m.pushed[i] / (1 + steps.inertia * frame.flexibility[i])
        for j in range(len(frame.force)):
            m.on_unknowns[j] -= frame.coupling[i, j] * passed_on


@kernel
def _advance(frame: Linear, steps: Steps, m: Masses, w: Work, n: int) -> float:
    """Move the masses to go with `w.q`, and add up the energies. It returns the length of y."""
    h = steps.length
    ground = (steps.ground[n - 1] + steps.ground[n]) / 2
    m.figures[KINETIC] = 0.0
    squares = 0.0
    for i in range(len(m.y)):
        free = 0.0
        for j in range(len(w.q)):
            free += frame.coupling[i, j] * w.q[j]
        m.f[i] = (m.pushed[i] - steps.inertia * free) / (1 + steps.inertia * frame.flexibility[i])
        change = frame.flexibility[i] * m.f[i] + free - m.y[i]
        m.y[i] += change
        m.acceleration[i] = 4 * (change / h - m.velocity[i]) / h - m.acceleration[i]
        m.velocity[i] = 2 * change / h - m.velocity[i]
        m.figures[INPUT] -= frame.participation[i] * ground * change
        m.figures[DAMPING] += steps.damping * change**2 / h
        m.figures[KINETIC] += m.velocity[i] ** 2 / 2
        squares += m.y[i] ** 2
    return math.sqrt(squares)


@kernel
def _watched(frame: Linear, m: Masses, w: Work) -> float:
    total = 0.0
    for i in range(len(m.f)):
        total += frame.watched_by_force[i] * m.f[i]
    for j in range(len(w.q)):
        total += frame.watched_by_unknown[j] * w.q[j]
    return total


@kernel
def _keep(m: Masses, w: Work, out: Trace, row: int) -> None:
    for i in range(len(m.f)):
        out.forces[row, i] = m.f[i]
    for j in range(len(w.q)):
        out.unknowns[row, j] = w.q[j]
    for k in range(len(m.figures)):
        out.figures[row, k] = m.figures[k]
