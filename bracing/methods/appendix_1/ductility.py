"""Appendix 1.3.2c: the unbraced lengths in which a plastic hinge may pass moment on."""

import math
from itertools import pairwise

import numpy as np

from bracing.aisc.flexure import hinge_length
from bracing.analysis.beams.problem import Problem
from bracing.analysis.cells import Cells, LineMesh, per_cells
from bracing.analysis.solution import Solution
from bracing.checks.braced_line import BOTTOM, TOP, BracedLine
from bracing.checks.full_bracing import FullBracing
from bracing.model.units import STRESS
from bracing.structure.structure import Structure
from fem.arrays import Flags, Floats

_STRONGEST_HINGE = 65.5  # ksi, Appendix 1.3.2a
_MOST_SLENDERNESS = 4.71  # of a compressed member with hinges, over √(E/Fy)
_COMPRESSED = 0.01  # of the squash load; less is no more than a beam picks up in a frame


def mild(cells: Cells) -> Flags:
    """Where the steel is mild enough for a hinge. The nominal basis has no such limit."""
    structure = cells.structure
    if structure.basis.nominal:
        return np.ones(cells.x.shape, bool)
    return strongest_steel(cells) <= structure.units.from_kip_inch(_STRONGEST_HINGE, STRESS)


@per_cells
def strongest_steel(cells: Cells) -> Floats:
    """The highest yield stress of any plate of each section."""
    strongest = cells.strength.section.Fy.copy()
    for mesh in (mesh for mesh in cells.lines if mesh.line.plated):
        by_part = np.array([(*part.flange_Fy, part.Fyw) for part in mesh.line.parts], float)
        owner = mesh.line.geometry.segment_at(mesh.elements.points[:, 2])
        strongest[mesh.cells] = by_part.max(axis=1)[owner, None]
    return strongest


def redundant(structure: Structure) -> bool:
    """Whether statics alone may not give the moments, so that a hinge could change them."""
    if not structure.lone:
        return True
    held = ("axial", "vertical", "major-rotation")
    return sum(r.movement in held and bool(r.stiffness) for r in structure.restraints) > 3


def too_long_to_hinge(problem: Problem, ratio: float) -> Flags:
    """By cell, under the first-order forces at this load ratio."""
    solution = problem.solution(problem.staged_forces(ratio))
    too_long = np.zeros(len(problem.cells.x), bool)
    for mesh in problem.cells.lines:
        if mesh.line.plated:
            too_long[mesh.cells] = _on_line(mesh, solution)
    return too_long[:, None]


def _on_line(mesh: LineMesh, solution: Solution) -> Flags:
    structure = solution.structure
    braced = BracedLine(mesh, solution)
    s = braced.section
    compressed = bool((_COMPRESSED * s.Fy * s.A < braced.P).any())
    reach = _MOST_SLENDERNESS * np.sqrt(s.E / s.Fy)
    too_long = np.zeros(braced.last, bool)
    if compressed:
        for span in _spans(braced, set(braced.supported("vertical").tolist())):
            too_long[span] = braced.length(span) > (reach * np.sqrt(s.Ix / s.A))[span].min()

    # A planar model is held throughout, unless it says how it is braced.
    given = max(member.Lb or 0.0 for member in mesh.line.members)
    if structure.planar and not (given or mesh.line.braces):
        return too_long
    bracing = FullBracing(braced, structure)
    nodes = bracing.braced_nodes()
    for flange in (TOP, BOTTOM):  # beyond an inflection point, a brace on the other one is no help
        needed = (TOP, BOTTOM) if compressed else (flange,)  # a column is held against twist too
        holding = {node for node in nodes if all(bracing.holds(node, side) for side in needed)}
        pressed: Flags = np.any(flange * braced.M >= 0, axis=1)
        for span in _spans(braced, holding):
            if _beyond_Lpd(braced, span, structure, given, compressed):
                too_long[span] |= pressed[span]
    return too_long


def _beyond_Lpd(
    braced: BracedLine, span: slice, structure: Structure, given: float, compressed: bool
) -> bool:
    """`given` is the file's Lb, or 0."""
    if span.stop - span.start == 1 and _under_continuous_brace(braced, span):
        return False
    s = braced.section
    M = braced.M[span].ravel()
    x = braced.elements.points[span].ravel()
    middle = float(np.interp((x[0] + x[-1]) / 2, x, M))
    length = braced.length(span)
    most = float(abs(M).max())
    if structure.planar and 0 < given < length:  # somewhere, so with any gradient
        length = given
        most = math.inf
    ry = float(s.ry[span].min())
    Fy = float(s.Fy[span].max())
    if compressed and length > _MOST_SLENDERNESS * ry * math.sqrt(structure.E / Fy):
        return True
    return length > hinge_length(ry, structure.E, Fy, M[[0, -1]], middle, most)


def _spans(braced: BracedLine, nodes: set[int]) -> list[slice]:
    return [slice(*ends) for ends in pairwise(sorted({0, braced.last, *nodes}))]


def _under_continuous_brace(braced: BracedLine, span: slice) -> bool:
    runs = (braced.ends(brace) for brace in braced.line.braces if brace.entry.continuous)
    return any(first <= span.start and span.stop <= last for first, last in runs)
