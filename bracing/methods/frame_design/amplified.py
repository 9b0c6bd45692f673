"""Appendix 8: first-order forces amplified by B1 and B2."""

import numpy as np

from bracing.analysis.frames.load_case import LoadCase
from fem.arrays import Floats
from fem.errors import Unstable
from fem.frame.equilibrium import Balanced
from fem.frame.members import Forces


def with_B1(case: LoadCase, forces: Forces, P: Floats, Pe1: Floats, state: Balanced) -> Forces:
    """Eqs. A-8-3 and A-8-4. `P` includes α, and `Pe1` is (member, plane)."""
    members = case.frame.beams
    system = case.frame.system
    first = forces.moment[:, members.first, 0].T
    last = forces.moment[:, members.last, -1].T
    larger = np.where(abs(first) > abs(last), first, last)
    single = np.divide(first + last - larger, larger, out=np.ones(larger.shape), where=larger != 0)
    # Where the length between braced points is not the member's own, its end moments say nothing.
    own = np.isclose(Pe1 / members.euler, state.tangent.setting.rest, rtol=0.25)
    Cm = np.where(members.loaded_across(state.loads.spans) | ~own, 1.0, 0.6 + 0.4 * single)
    if (used := np.maximum(P, 0)[:, None] * system.bows / Pe1).max() >= 1:
        raise Unstable("a member buckles between its ends")
    B1 = np.maximum(Cm / (1 - used), 1.0).T[:, members.owner, None]
    return forces._replace(moment=B1 * forces.moment)


def B1_B2(case: LoadCase, state: Balanced, ratio: float, Pe1: Floats, tau: Floats) -> Forces:
    """Eqs. A-8-1 and A-8-2, for a first-order `state` under `ratio` times α times the loads."""
    whole = state.forces()
    stories = case.stories
    members = case.frame.beams
    P = state.largest_compression()
    setting = state.tangent.setting
    held = _without_sway(case, state).forces()
    B2 = case.B2(ratio, P, setting.rest * case.least_tau(tau).min(axis=0)).max(axis=0)
    if np.isinf(B2).any():
        raise Unstable("a story buckles")
    factor = np.where(stories.touching, B2[:, None], 1.0).max(axis=0, initial=1.0)
    swayed = [a - b for a, b in zip(whole, held, strict=True)]
    cells = factor[members.owner, None]
    axial = held.axial + cells * swayed[0]
    held = with_B1(case, held, members.largest(axial), Pe1, state)
    moment = held.moment + cells * swayed[1]
    shear = held.shear + cells * swayed[2]
    return Forces(axial, moment, shear, whole.torque)


def _without_sway(case: LoadCase, state: Balanced) -> Balanced:
    """The loads, with a force at each level that keeps its mean sway nil."""
    frame = case.frame
    stories = case.stories
    tangent = state.tangent
    whole = state.loads
    patterns = np.array(
        [
            np.outer(level, np.append(axis, np.zeros(3)))
            for axis in stories.directions
            for level in stories.at_levels
        ]
    ).reshape(-1, *whole.nodal.shape)
    moves = [
        tangent.solve(loads).displacements for loads in (whole, *map(frame.at_joints, patterns))
    ]
    sways = np.einsum("pnf,qnf->pq", patterns, moves)
    holding = (
        -np.linalg.pinv(sways[:, 1:], rcond=1e-10) @ sways[:, 0] if len(patterns) else np.zeros(0)
    )
    loads = whole + frame.at_joints(np.tensordot(holding, patterns, 1))
    return Balanced(tangent, tangent.solve(loads), loads)
