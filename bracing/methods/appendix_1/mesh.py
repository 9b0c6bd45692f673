"""The mesh for a load-deflection method, and the structures that it does not take."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bracing.aisc.flexure import ductile, stocky
from bracing.analysis.analyses import Analyses
from bracing.analysis.beams.fiber_sections import keeps_J
from bracing.analysis.beams.mesh import Mesh
from bracing.analysis.beams.problem import Problem
from bracing.analysis.cells import LineMesh
from bracing.errors import NotApplicable
from bracing.methods.requirements import require_lrfd, require_plates, require_strengths
from bracing.model.tables import refusal
from bracing.structure.attach import straight_between
from bracing.structure.line import Line, Role
from fem.arrays import Flags, Floats
from meshing.attachments import Foundation, Holder, PointLoad, Restraint
from meshing.stations import graded_toward

MOST_STATIONS = 120
MOST_PATH_ELEMENTS = 400
_STOCKY = 12  # in ry; Eq. A-1-5 lets a hinge under uniform moment have about 25
_FEW_LOADS = 4  # under more point loads, the moment is nearly level at each


def require_scope(method: str, analyses: Analyses) -> None:
    structure = analyses.structure
    require_lrfd(structure.basis, method, "inba")
    require_plates(structure, method)
    analyses.require_few_members(method)
    stations = max(len(line.stations) for line in structure.lines)
    if stations > MOST_STATIONS or structure.elements > MOST_PATH_ELEMENTS:
        raise NotApplicable(
            f"{method} takes at most {MOST_STATIONS} distinct positions and analysis.elements = "
            f"{MOST_PATH_ELEMENTS}; use fewer, or continuous braces and uniform loads."
        )
    for key in ("straightness", "alignment"):
        if not 50 <= (value := getattr(structure.imperfection, key)) <= 1e12:
            remedy = "this is length over offset; give 50 to 1e12, such as 1000"
            raise refusal(f"imperfection.{key}", value, remedy)
    for key in ("web_flatness", "flange_tilt"):
        if not 20 <= (value := getattr(structure.imperfection, key)) <= 1e12:
            remedy = "this is the plate's width over its offset; give 20 to 1e12, such as 150"
            raise refusal(f"imperfection.{key}", value, remedy)


def prepared(
    analyses: Analyses,
    combination: str,
    hinged: bool = False,
    slack: frozenset[int] = frozenset(),
    halvings: int = 0,
) -> Problem:
    """The problem on the usual mesh; with `hinged`, made ready for plastic hinges."""
    structure = analyses.structure
    usual = analyses.mesh(1, slack)
    require_strengths(usual.cells)
    may_hinge = stocky if structure.basis.nominal else ductile
    nodes = []
    supports: list[Holder] = []
    braces: list[Holder] = []
    for mesh in usual.cells.lines:
        section = mesh.strength.section
        hinges = hinged and mesh.line.plated and mesh.line.role is Role.BEAM
        hinges = hinges and bool(may_hinge(section, 0 * section.A).any())
        # A hung member rolls on its supports' arms, which would kink very short elements.
        graded = hinges and not structure.hanging.steadying
        x = _graded(mesh, structure.factors(combination)) if graded else mesh.elements.x
        own = [_nodal(brace.holder) for brace in mesh.line.braces]
        nodes.append(_close_under(mesh, x, own))
        supports += _sliding(mesh.line) if hinges else mesh.line.supports
        braces += own
    problem = Problem(Mesh(structure, nodes, supports + braces, slack), combination)
    if not keeps_J(problem).any():
        problem.mesh.refuse_mechanism(without_J=True)
    for _ in range(halvings):
        problem = halved(problem)
    return problem


def halved(problem: Problem) -> Problem:
    """With a node added at the middle of each element."""
    meshes = (mesh.elements for mesh in problem.cells.lines)
    nodes = [np.append(mesh.points[:, [0, 2]], mesh.x[-1]) for mesh in meshes]
    finer = Mesh(problem.structure, nodes, problem.mesh.holders, problem.mesh.slack)
    return Problem(finer, problem.combination)


def held_twice(problem: Problem) -> Flags:
    """The lines that supports hold along their axis at two places."""
    holders = iter(problem.mesh.holders)
    places = (
        _axial_holds([next(holders) for _ in line.supports]) for line in problem.structure.lines
    )
    return np.array([len({hold.at for hold in holds}) > 1 for holds in places])


def _axial_holds(holders: Sequence[Holder]) -> list[Restraint]:
    restraints = (holder for holder in holders if isinstance(holder, Restraint))
    return [r for r in restraints if r.movement == "axial" and r.stiffness]


def _nodal(holder: Holder) -> Holder:
    """Between nodes a continuous brace is linear in the rotations, and would lock the mesh."""
    return replace(holder, nodal=True) if isinstance(holder, Foundation) else holder


def _close_under(mesh: LineMesh, x: Floats, holders: Sequence[Holder]) -> Floats:
    """With more nodes under the continuous braces, so that nothing buckles between them."""
    middles = (x[:-1] + x[1:]) / 2
    under = np.zeros(len(middles), bool)
    for holder in holders:
        if isinstance(holder, Foundation):
            under |= (holder.start < middles) & (middles < holder.end)
    if not under.any():
        return x
    s = mesh.elements.cuts.section
    longest = max(_STOCKY * np.sqrt(s.Iy / s.A).min(), mesh.line.length / MOST_PATH_ELEMENTS)
    counts = np.where(under, np.ceil(np.diff(x) / longest), 1).astype(int)
    bays = zip(x[:-1], x[1:], counts, strict=True)
    return np.concatenate([*(np.linspace(*bay, endpoint=False) for bay in bays), x[-1:]])


def _sliding(line: Line) -> list[Restraint]:
    """One axial hold, where the others could only make a cable of a beam that has hinged."""
    holds = _axial_holds(line.supports)
    pushed = any(load.force[0] or load.end_force[0] for load in line.loads)
    if len(holds) < 2 or line.anchors or pushed or not straight_between(line, holds):
        return line.supports
    kept = max(holds, key=lambda hold: hold.stiffness)
    return [replace(r, stiffness=0.0) if r in holds and r is not kept else r for r in line.supports]


def _graded(mesh: LineMesh, factors: Sequence[float]) -> Floats:
    """Nodes close beside the places where the moment has a sharp peak."""
    line = mesh.line
    inner = [s.at for s in line.supports if s.movement == "vertical" and 0 < s.at < line.length]
    clamped = [s.at for s in line.supports if s.movement == "major-rotation"]
    points = [load for load in line.factored_loads(factors) if isinstance(load, PointLoad)]
    loaded = [load.at for load in points if load.movement in ("vertical", "lateral")]
    peaks = inner + clamped + line.anchors + (loaded if len(loaded) <= _FEW_LOADS else [])
    return graded_toward(mesh.elements.x, mesh.elements.nodes_at(peaks))
