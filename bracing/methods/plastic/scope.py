"""What the book's statics presume of a frame. Each function gives an objection, or None."""

from collections.abc import Iterator

import numpy as np

from bracing.aisc import aisi_1968 as rules
from bracing.analysis.frames.load_case import LoadCase
from bracing.analysis.frames.mesh import FrameMesh
from bracing.methods.plastic.bent import Bent
from bracing.methods.plastic.sections import Sections
from bracing.methods.plastic.spans import Span
from bracing.results.findings import Notice, Remark
from bracing.results.plastic import Hinge
from fem.arrays import Floats
from fem.errors import Unstable
from fem.frame.equilibrium import soft_mode
from fem.frame.system import Tangent

_MOST_TURN = 0.02  # of a spring under Mp, in radians
_NEGLIGIBLE = 1.05  # an amplification that no story accounts for


def not_braced(bent: Bent, spans: list[Span]) -> Notice | None:
    elements = bent.case.frame.elements
    if bent.unbraced.any():
        bottom = float(bent.case.stories.levels[bent.unbraced.argmax()])
        return Notice.of(Remark.RULES_UNBRACED, bottom=bottom)
    ends = sorted({node for span in spans for node in span.nodes})
    joints = [n for n in ends if not all(elements.dangling[m] for m, _ in elements.meeting[n])]
    if (joint := bent.held_by_bending(joints)) is not None:
        return Notice.of(Remark.RULES_BENDING_HOLDS, node=elements.structure.joints[joint].name)
    return None


def not_rigid(frame: FrameMesh, sections: Sections) -> Notice | None:
    ends = frame.elements.ends
    system = frame.system
    Mp = np.array([steel.Mp for steel in sections.steel]) * sections.checked
    turning = system.springs[ends, 5, 5]
    give = system.give[:, 0, :2] + np.divide(1, turning, out=0 * turning, where=turning > 0)
    soft = (give * Mp[:, None] > _MOST_TURN) | (system.springs[ends, 1, 1] > 0)
    if not soft.any():
        return None
    return Notice.of(Remark.RULES_SOFT_SPRING, node=frame.structure.joints[ends[soft][0]].name)


def too_shallow(case: LoadCase, P: Floats) -> Notice | None:
    """P-Δ that is no sway of a story, as in a flat arch. `P` is each member's compression."""
    frame = case.frame
    counted = np.array([not len(case.stories.height), 1, 0, 0, 0, 0])
    tangent = Tangent(frame.system, frame.linear.setting, frame.nothing.spans)
    tangent.setting = tangent.setting._replace(P=P * ~case.ties)  # P-δ is in the members' checks
    try:
        mode = soft_mode(tangent, _NEGLIGIBLE, lambda shape: frame.straightened(shape * counted))
    except Unstable:
        return Notice(Remark.RULES_BUCKLES)
    return None if mode is None else Notice(Remark.RULES_SHALLOW)


def slender_hinges(
    frame: FrameMesh, sections: Sections, hinges: tuple[Hinge, ...]
) -> Iterator[Notice]:
    """For a frame whose members get no checks."""
    slender = []
    for hinge in hinges:
        element = frame.elements.names.index(hinge.member)
        s = sections.steel[element]
        P = max(hinge.axial, 0.0)
        thin = s.bf / s.tf > rules.flange_limit(s) or s.d / s.tw > rules.web_limit(s, P)
        if thin and sections.plated[element]:
            slender.append(hinge.member)
    if slender:
        yield Notice.of(Remark.SLENDER_HINGE, members=tuple(dict.fromkeys(slender)))
