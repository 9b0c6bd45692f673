"""What the book's statics presume of a frame, and the words for each thing that this one lacks."""

from collections.abc import Iterator

import numpy as np

from bracing.aisc import aisi_1968 as rules
from bracing.analysis.frames.loadcase import LoadCase
from bracing.analysis.frames.mesh import Skeleton
from bracing.methods.frame_design import outputs
from bracing.methods.plastic.bent import Bent
from bracing.methods.plastic.sections import Sections
from bracing.methods.plastic.spans import Span
from bracing.results.plastic import Hinge
from fem.arrays import Floats
from fem.errors import Unstable
from fem.frame.equilibrium import soft_mode
from fem.frame.system import Tangent

_MOST_TURN = 0.02  # of a spring under Mp, in radians
_NEGLIGIBLE = 1.05  # an amplification that no story accounts for
_INSTEAD = "so use dm or appendix-1.3-beam"


def not_braced(bent: Bent, spans: list[Span]) -> str:
    stories = bent.case.stories
    geometry = bent.case.skeleton.geometry
    ends = {node for span in spans for node in span.nodes}
    joints = [
        n for n in sorted(ends) if not all(geometry.dangling[m] for m, _ in geometry.meeting[n])
    ]
    if bent.unbraced.any():
        bottom = f"{stories.levels[bent.unbraced.argmax()]:g} {geometry.units.length}"
        return (
            f"they are for braced frames, and the story above {bottom} resists sway by bending; "
            f"its rigid-plastic load leaves out P-Δ and buckling, {_INSTEAD}"
        )
    if (node := bent.held_by_bending(joints)) is not None:
        return (
            "they are for braced frames whose girders span between columns, braces and supports, "
            f'and only bending holds node "{geometry.nodes.names[node]}", {_INSTEAD}'
        )
    return ""


def not_rigid(skeleton: Skeleton, sections: Sections) -> str:
    geometry = skeleton.geometry
    system = skeleton.system
    Mp = np.array([steel.Mp for steel in sections.steel]) * sections.checked
    turning = system.springs[geometry.ends, 5, 5]
    give = system.give[:, 0, :2] + np.divide(1, turning, out=0 * turning, where=turning > 0)
    soft = (give * Mp[:, None] > _MOST_TURN) | (system.springs[geometry.ends, 1, 1] > 0)
    if not soft.any():
        return ""
    return (
        "they take joints and supports as rigid, and the spring at node "
        f'"{geometry.nodes.names[geometry.ends[soft][0]]}" is too soft for that, {_INSTEAD}'
    )


def too_shallow(case: LoadCase, P: Floats) -> str:
    """P-Δ that is no sway of a story, as in a flat arch. `P` is each member's compression."""
    skeleton = case.skeleton
    linear = case.skeleton.linear
    counted = np.array([not len(case.stories.height), 1, 0, 0, 0, 0])
    tangent = Tangent(skeleton.system, linear.setting, skeleton.nothing.spans)
    tangent.setting = linear.setting._replace(P=P * ~case.ties)  # P-δ is in the members' checks
    try:
        if soft_mode(tangent, _NEGLIGIBLE, lambda s: skeleton.straightened(s * counted)) is None:
            return ""
    except Unstable:
        return "the frame buckles elastically under these loads"
    return f"they allow for P-Δ only as the sway of stories, and this frame has more, {_INSTEAD}"


def slender_hinges(
    skeleton: Skeleton, sections: Sections, hinges: tuple[Hinge, ...]
) -> Iterator[str]:
    """For a frame whose members get no checks."""
    names = skeleton.geometry.members.names
    found = dict[str, None]()
    for hinge in hinges:
        s = sections.steel[m := names.index(hinge.member)]
        P = max(hinge.axial, 0.0)
        slender = s.bf / s.tf > rules.flange_limit(s) or s.d / s.tw > rules.web_limit(s, P)
        found |= {hinge.member: None} if slender and sections.plated[m] else {}
    if found:
        yield (
            f"A plate of {outputs.listing(list(found))} is too slender for a hinge (1968 Table "
            "3.3), so the collapse load may not be reached."
        )
