"""A frame out of plumb, with every member bowed and offset so as to feed its first mode."""

from typing import NamedTuple

import numpy as np

from bracing.analysis.beams.problem import Problem
from bracing.analysis.frames.stories import Stories
from bracing.analysis.imperfections.tolerances import Candidate, Tolerances
from bracing.structure.line import Role
from fem.arrays import FREEDOMS, RX, WARP, Floats
from fem.beam.forces import at_points
from fem.beam.geometric import geometric_stiffness

_FELT = 1e-9  # of the largest force that a mode's movement brings; less is rounding error


class FrameShape(NamedTuple):
    """`lean` is the part of the `whole` shape that is no member's own."""

    whole: Candidate
    lean: Candidate


def leaning_shapes(
    problem: Problem, mode: Floats | None, stories: Stories, direction: Floats
) -> list[FrameShape]:
    """Each pattern of lean in this direction, with the members' shapes in both senses."""
    with_mode, others = _member_shapes(problem, mode)
    beams = problem.system.beams
    alignment = problem.structure.imperfection.alignment
    heights = problem.system.coordinates[beams.nodes, 1]
    order = np.argsort(stories.y)
    name = ""
    if direction.any():
        name = (
            f"a lean of 1/{alignment:g} toward ({direction[0]:+.2g}, {direction[2]:+.2g}) in plan"
        )
    description = "; ".join(
        filter(None, [name, "bows and offsets that feed the first buckling mode"])
    )
    shapes = []
    for pattern in stories.leans(1 / alignment, direction):
        moves = np.zeros((len(heights), 2, FREEDOMS))
        moves[..., :RX] = (
            np.interp(heights, stories.y[order], pattern[order])[..., None] * direction
        )
        slopes = np.diff(moves[..., :RX], axis=1) / beams.length[:, None, None]
        moves[..., RX:WARP] = np.cross(beams.axes[:, None, 0], slopes)
        lean = Candidate(name, moves.reshape(with_mode.shape))
        for sense in (1, -1):
            whole = Candidate(description, lean.shape + others + sense * with_mode)
            shapes.append(FrameShape(whole, lean))
    return shapes


def _member_shapes(problem: Problem, mode: Floats | None) -> tuple[Floats, Floats]:
    """Those that feed the mode; and the bows that it does not feel, as the loads bend them."""
    beams = problem.system.beams
    linear = problem.linear
    pulling = -geometric_stiffness(beams, linear.forces, linear.line_height)
    by_mode = at_points(pulling, 0.0 * beams.freedoms if mode is None else mode)
    by_loads = at_points(pulling, linear.displacements[beams.freedoms])
    with_mode, others = np.zeros((2, *by_mode.shape))
    for mesh in problem.cells.lines:
        if mesh.line.role is not Role.BEAM:
            continue
        tolerances = Tolerances(problem, mode, [mesh.index])
        if not tolerances.generators:
            continue
        shapes = np.array([g.size * g.shape for g in tolerances.generators])
        fed, bent = ((shapes * drive[mesh.cells]).sum(axis=(1, 2)) for drive in (by_mode, by_loads))
        felt = abs(fed) > _FELT * abs(by_mode).max() * mesh.line.length
        signs = tolerances.strongest(fed * felt)
        bows = np.array([len(g.at) == 2 for g in tolerances.generators])
        with_mode[mesh.cells] = np.tensordot(signs, shapes, 1)
        others[mesh.cells] = np.tensordot(
            np.where(bent < 0, -1, 1) * (bows & (signs == 0)), shapes, 1
        )
    return with_mode, others
