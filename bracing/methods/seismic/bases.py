"""A frame's self-centering bases, and the warning of the methods that take them as closed."""

from contextlib import suppress

import numpy as np

from bracing.aisc.compression import tau_b
from bracing.analysis.frames.loadcase import LoadCase
from bracing.analysis.frames.mesh import Skeleton
from bracing.checks.members import MemberChecks
from bracing.errors import InputError
from bracing.model.units import MOMENT
from fem.errors import SolverError
from fem.frame.equilibrium import second_order
from fem.frame.rocking import Base


def bases(skeleton: Skeleton) -> list[Base]:
    geometry = skeleton.geometry
    found = []
    for node, (s, column) in geometry.rocking.items():
        rate = skeleton.E * skeleton.section.A[skeleton.members.owner == column].max()
        keys = (s.flange_slip, s.web_slip, s.bar_pretension, s.bar_stiffness, s.lever_arm)
        found.append(Base._make([node, *keys, float(rate / geometry.length[column])]))
    return found


def long_arms(skeleton: Skeleton) -> list[str]:
    geometry = skeleton.geometry
    s = skeleton.section
    found = []
    for node, (support, column) in geometry.rocking.items():
        radius = np.sqrt(s.Ix / s.A)[skeleton.members.owner == column].max()
        if (support.lever_arm or 0.0) > 4 * radius:  # an I-section is about 2.4 of them deep
            found.append(
                f'The lever_arm at "{geometry.nodes.names[node]}" is far more than the depth of '
                "its column; check its unit."
            )
    return found


def warnings(case: LoadCase) -> tuple[str, ...]:
    """Judged as the direct analysis method would, whose moments are usually the largest."""
    skeleton = case.skeleton
    geometry = case.skeleton.geometry
    if not (own := bases(skeleton)):
        return ()
    squash = np.full(len(case.ties), np.inf)
    with suppress(InputError):  # the elastic method needs no Fy
        squash = MemberChecks(skeleton).squash
    share = 0.002 * (skeleton.model.design.notional != "none")
    ways = []
    for push in case.pushes:
        loads = (case.gravity + case.lateral + case.notional(push, share)).scaled(case.alpha)
        try:
            state = second_order(
                case.linear(loads),
                loads,
                case.ties,
                0.8,
                lambda P: tau_b((P / squash).clip(0, 0.99)),
            )
        except SolverError:
            return (
                f"The self-centering bases may open under {case.name} and are taken as closed: "
                "at reduced stiffness the frame does not stand, so their moments are not known.",
            )
        ways.append(state.tangent.reactions(state.solution, skeleton.system.nodal(loads)))
    found = long_arms(skeleton)
    for base in own:
        pairs = [(abs(way[base.node, 5]), base.opening_moment(way[base.node, 1])) for way in ways]
        moment, opening = max(pairs, key=lambda pair: pair[0] - pair[1])
        if moment > opening:
            found.append(
                f'The self-centering base at "{geometry.nodes.names[base.node]}" opens under '
                f"{case.name}{' times 1.6' * (case.alpha > 1)} (moment {moment:.5g}, opening "
                f"moment {max(opening, 0):.5g} {geometry.units.label(MOMENT)}). This method takes "
                "it as closed, so it overstates the frame's stiffness and strength; run cyclic."
            )
    return tuple(found)
