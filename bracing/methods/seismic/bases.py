"""A frame's self-centering bases, and the warning of the methods that take them as closed."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from bracing.aisc.compression import tau_b
from bracing.analysis.frames.elements import Elements
from bracing.analysis.frames.load_case import LoadCase
from bracing.analysis.frames.mesh import FrameMesh
from bracing.checks.members import MemberStrengths
from bracing.errors import InputError
from bracing.model.topology import UPRIGHT
from bracing.results.cyclic import Loop
from bracing.results.findings import Notice, Remark
from bracing.structure.structure import Structure
from fem.arrays import Floats
from fem.errors import SolverError
from fem.frame.equilibrium import second_order
from fem.frame.rocking import Base

_LONGEST_ARM = 4  # radii of gyration; an I-section is about 2.4 of them deep


def bases(frame: FrameMesh) -> list[Base]:
    elements = frame.elements
    found = []
    for joint, s in frame.structure.rocking.items():
        column = _column(elements, joint)
        area = frame.cells.section.A[frame.beams.owner == column].max()
        keys = (s.flange_slip, s.web_slip, s.bar_pretension, s.bar_stiffness, s.lever_arm)
        found.append(
            Base._make([joint, *keys, float(frame.structure.E * area / elements.length[column])])
        )
    return found


def loop_of(
    structure: Structure, base: Base, moves: Floats, forces: Floats, opens: bool, stays: bool
) -> Loop:
    """From the base's movements and reactions along a history. It may be left open, or `stays`."""
    M0 = float(forces[0, 1] + base.pretension) * base.lever_arm / 2
    M1 = (base.flange_slip + base.web_slip / 2) * base.lever_arm
    columns = np.array([-moves[:, 5], forces[:, 5], forces[:, 1], moves[:, 1]]).tolist()
    return Loop(structure.joints[base.node].name, M0, M1, opens, not stays, *map(tuple, columns))


def long_arms(frame: FrameMesh) -> Iterator[Notice]:
    s = frame.cells.section
    for joint, support in frame.structure.rocking.items():
        radius = np.sqrt(s.Ix / s.A)[frame.beams.owner == _column(frame.elements, joint)].max()
        if (support.lever_arm or 0.0) > _LONGEST_ARM * radius:
            yield Notice.of(Remark.LONG_LEVER, node=frame.structure.joints[joint].name)


def taken_as_closed(case: LoadCase) -> list[Notice]:
    """Judged as the direct analysis method would, whose moments are usually the largest."""
    frame = case.frame
    structure = frame.structure
    squash = np.full(len(case.ties), np.inf)
    with suppress(InputError):  # the elastic method needs no Fy
        squash = MemberStrengths(frame).squash

    def softening(P: Floats) -> Floats:
        return tau_b((P / squash).clip(0, 0.99))

    share = 0.0 if structure.design.notional == "none" else structure.basis.notional
    reactions = []
    for direction in case.notional_directions:
        loads = (case.gravity + case.lateral + case.notional(direction, share)).scaled(case.alpha)
        try:
            reduced = structure.basis.elastic_stiffness
            state = second_order(case.linear(loads), loads, case.ties, reduced, softening)
        except SolverError:
            return [Notice(Remark.BASES_UNKNOWN)]
        reactions.append(state.tangent.reactions(state.solution, frame.system.nodal(loads)))
    notices = list(long_arms(frame))
    for base in bases(frame):
        pairs = [(abs(r[base.node, 5]), base.opening_moment(r[base.node, 1])) for r in reactions]
        moment, opening = max(pairs, key=lambda pair: pair[0] - pair[1])
        if moment > opening:
            figures = {"applied": float(moment), "opening": max(float(opening), 0.0)}
            node = structure.joints[base.node].name
            notices.append(Notice.of(Remark.BASE_OPENS, node=node, **figures))
    return notices


def _column(elements: Elements, joint: int) -> int:
    """The element that rocks on the base there."""
    return next(
        element
        for element, end in elements.meeting[joint]
        if elements.axes[element, 0, 1] * (1 - 2 * end) > UPRIGHT
        and "major-rotation" not in elements.joined_by[element][end].released
    )
