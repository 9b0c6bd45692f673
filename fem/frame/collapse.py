"""The rigid-plastic collapse of a frame in the XY plane, by the static theorem.

The unknowns are the load ratio and each member's two end moments and compression. Yield is
imposed at a few points, and then wherever the solution breaks it. The duals are the mechanism.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from fem.arrays import Flags, Floats, Integers
from fem.errors import NotConverged
from fem.frame.system import FrameLoads, FrameSystem
from fem.interpolation import resampled
from fem.solvers.constraints import Elimination

SAMPLES = 33
_ROUNDS = 60
_BROKEN = 2e-4  # a smaller excess over yield is scaled away, not solved for again
_UNBOUNDED = 3  # a status of linprog
_ENDLESS = 1e9  # a scaled load ratio beyond this is bounded only by rounding


class Yield(NamedTuple):
    """|M| ≤ Mp and |M|/(reach·Mp) + |P|/Py ≤ 1, by (cell, sample). `limited` is by member."""

    Mp: Floats
    Py: Floats
    reach: Floats
    limited: Flags


class Collapse(NamedTuple):
    """By (cell, sample): the forces, and the plastic sagging rotation and shortening."""

    ratio: float
    moment: Floats
    axial: Floats
    rotation: Floats
    shortening: Floats
    velocities: Floats


def sampled(values: Floats) -> Floats:
    return resampled(values, SAMPLES)


def collapse(
    system: FrameSystem, loads: FrameLoads, limits: Yield, ties: Flags, offset: Floats
) -> Collapse | None:
    """None if no multiple of the loads yields it. `offset` is the centroid's above the chord."""
    members = system.members
    count = len(ties)
    owner = members.owner
    each = np.arange(count)
    plane = (abs(system.axes[:, 1, 2]) > 0.5).astype(int)
    along = sampled(members.x) / members.length[owner, None]
    span_moment = sampled(loads.spans.moment[plane[owner], np.arange(len(owner))])
    arm = sampled(offset) * (plane[owner, None] == 0)
    none = 0 * along
    # The moment and the compression at a point, for a unit of the member's unknowns and the load.
    bending = np.stack([1 - along, along, -arm, span_moment], axis=-1)
    thrust = np.stack([none, none, none + 1, sampled(loads.spans.axial)], axis=-1)
    columns = np.column_stack([3 * owner[:, None] + np.arange(3), 0 * owner + 3 * count])

    length = float(np.median(members.length))
    nodal = system.nodal(loads).ravel()
    force = float(np.median(limits.Mp[limits.limited[owner]])) / length
    size = max(abs(nodal * system.scale).max(), abs(span_moment).max() / length)
    units = force * np.append(np.tile([length, length, 1.0], count), 1 / size)
    basis = _unsprung(system)
    basic = 8 * each[:, None] + np.column_stack([3 * plane, 3 * plane + 1, 0 * plane + 2])
    balance = sparse.csr_array(
        basis.T @ sparse.hstack([system.gathering[:, basic.ravel()], -nodal[:, None]])
    ) @ sparse.diags_array(units / force)
    bounds = np.tile([-np.inf, np.inf], (3 * count + 1, 1))
    joined = np.column_stack([system.joined[each, plane, :2], np.ones(count, bool)])
    bounds[np.flatnonzero(~joined)] = 0.0
    bounds[3 * np.flatnonzero(ties) + 2, 1] = 0.0

    # A yield line is a·M + b·P ≤ 1.
    senses = np.array([[1, 0], [-1, 0], [1, 1], [1, -1], [-1, 1], [-1, -1]])
    a = senses[:, 0] / (limits.Mp[..., None] * np.where(senses[:, 1], limits.reach[..., None], 1))
    b = senses[:, 1] / limits.Py[..., None]
    a = a * limits.limited[owner, None, None]
    b = b * limits.limited[owner, None, None]
    used = np.zeros(a.shape, bool)
    used[members.first, 0] = used[members.last, -1] = True
    used |= _peaks(members.first, abs(span_moment) / limits.Mp)[..., None]
    for _ in range(_ROUNDS):
        at = np.nonzero(used & ((a != 0) | (b != 0)))
        cell, point, _ = at
        rows = a[at][:, None] * bending[cell, point] + b[at][:, None] * thrust[cell, point]
        entries = ((rows * units[columns[cell]]).ravel(), columns[cell].ravel())
        lines = sparse.csr_array((*entries, 4 * np.arange(len(cell) + 1)), (len(cell), len(units)))
        optimum = linprog(
            -np.eye(1, len(units), 3 * count)[0],
            A_ub=lines,
            b_ub=np.ones(len(cell)),
            A_eq=balance,
            b_eq=np.zeros(balance.shape[0]),
            bounds=bounds,
        )
        if optimum.status == _UNBOUNDED or (optimum.status == 0 and optimum.x[-1] > _ENDLESS):
            return None
        if optimum.status:
            raise NotConverged("the collapse load was not found")
        values = (optimum.x * units)[columns][:, :, None]
        M = (bending @ values)[..., 0]
        P = (thrust @ values)[..., 0]
        use = a * M[..., None] + b * P[..., None]
        if use.max() <= 1 + _BROKEN:
            break
        used |= (use > 1 + _BROKEN) & _peaks(np.arange(len(owner)), use.max(axis=-1))[..., None]
    flow = np.zeros(a.shape)
    share = 1 / max(use.max(), 1.0)
    flow[at] = -optimum.ineqlin.marginals
    velocities = (basis @ optimum.eqlin.marginals / force).reshape(-1, 6)
    rotation = (flow * a).sum(axis=-1)
    shortening = (flow * b).sum(axis=-1)
    ratio = float(share * optimum.x[-1] * units[-1])
    return Collapse(max(ratio, 0.0), share * M, share * P, rotation, shortening, velocities)


def _peaks(first: Integers, values: Floats) -> Flags:
    """The first largest value in each run of cells."""
    flat = values.ravel()
    starts = first * values.shape[1]
    most = np.repeat(np.maximum.reduceat(flat, starts), np.diff(starts, append=flat.size))
    places = np.flatnonzero(flat >= most)
    peaks = np.zeros(flat.size, bool)
    peaks[places[np.searchsorted(places, starts)]] = True
    return peaks.reshape(values.shape)


def _unsprung(system: FrameSystem) -> sparse.csr_array:
    """The free movements, each in units of length. A spring never yields, so it holds."""
    basis = system.basis
    rates = sparse.block_diag(system.springs, format="csr")
    sprung = sparse.csr_array(rates[np.flatnonzero(rates.diagonal())] @ basis)
    sprung = sprung[np.flatnonzero(abs(sprung).sum(axis=1))]
    if sprung.shape[0]:
        sizes = np.ones(basis.shape[1])
        basis = basis @ Elimination(sprung, sizes, 1.0, np.arange(sprung.shape[0])).basis
    lengths = np.sqrt(basis.T.power(2) @ system.scale**-2.0)
    return sparse.csr_array(basis @ sparse.diags_array(1 / lengths))
