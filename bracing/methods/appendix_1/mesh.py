"""The mesh for a load-deflection method, and the models that it does not take."""

from dataclasses import replace

import numpy as np

from bracing.aisc.flexure import ductile
from bracing.analysis.beams.fiber_sections import keeps_J
from bracing.analysis.beams.problem import Mesh, Meshes, Problem
from bracing.checks import cautions
from bracing.errors import NotApplicable
from bracing.model.tables import refusal
from fem.arrays import Floats
from meshing.attachments import Foundation, Holder, PointLoad, Restraint
from meshing.stations import graded_toward

MOST_STATIONS = 120
MOST_ELEMENTS = 400


def prepared(meshes: Meshes, combination: str, method: str, hinged: bool = False) -> Problem:
    """The problem on the usual mesh; with `hinged`, made ready for plastic hinges."""
    _require_scope(meshes, method)
    usual = meshes.mesh(1)
    x = usual.line.x
    holders = [_capped(usual, holder) for holder in meshes.layout.holders]
    section = usual.strength.section
    if hinged and ductile(section, 0 * section.A).any():
        x = _graded(usual, combination)
        holders = _sliding(usual, holders)
    problem = Problem(Mesh(meshes.layout, x, usual.line.axes, holders), combination)
    if not keeps_J(problem).any():
        problem.mesh.refuse_mechanism(without_J=True)
    return problem


def halved(problem: Problem) -> Problem:
    line = problem.line
    x = np.append(line.points[:, [0, 2]].ravel(), line.x[-1])
    return Problem(Mesh(problem.layout, x, line.axes, problem.mesh.holders), problem.combination)


def axial_holds(holders: list[Holder]) -> list[Restraint]:
    return [
        h for h in holders if isinstance(h, Restraint) and h.movement == "axial" and h.stiffness
    ]


def _require_scope(meshes: Meshes, method: str) -> None:
    model = meshes.model
    if model.design.basis == "ASD":
        raise NotApplicable(
            f'design.basis = "ASD": {method} is for LRFD only (Appendix 1); give factored loads '
            'and write basis = "LRFD", or use inba.'
        )
    cautions.require_design_data(meshes, method)
    if len(meshes.layout.stations) > MOST_STATIONS or model.analysis.elements > MOST_ELEMENTS:
        raise NotApplicable(
            f"{method} takes at most {MOST_STATIONS} distinct positions and analysis.elements = "
            f"{MOST_ELEMENTS}; use fewer, or continuous braces and uniform loads."
        )
    for key in ("straightness", "alignment"):
        if not 50 <= (value := getattr(model.imperfection, key)) <= 1e12:
            remedy = "this is length over offset; give 50 to 1e12, such as 1000"
            raise refusal(f"imperfection.{key}", value, remedy)
    for key in ("web_flatness", "flange_tilt"):
        if not 20 <= (value := getattr(model.imperfection, key)) <= 1e12:
            remedy = "this is the plate's width over its offset; give 20 to 1e12, such as 150"
            raise refusal(f"imperfection.{key}", value, remedy)


def _capped(mesh: Mesh, holder: Holder) -> Holder:
    """A continuous brace no stiffer than makes a flange's movement die out in half a depth.

    Held rigidly in value and slope, a line of beams would lock once it had turned in its plane.
    """
    if not isinstance(holder, Foundation):
        return holder
    s = mesh.line.cuts.section
    rigidity = mesh.line.member.E * s.Iy.max()
    reach = s.ho.max() / 2
    most = {"lateral": 4 / reach**4, "shear": 4 / reach**2, "twist": 4 / reach**2}
    return replace(holder, stiffness=min(holder.stiffness, float(rigidity * most[holder.resists])))


def _sliding(mesh: Mesh, holders: list[Holder]) -> list[Holder]:
    """One axial hold, where the others could only make a cable of a beam that has hinged."""
    holds = axial_holds(holders)
    section = mesh.line.cuts.section
    straight = np.ptp(section.centroid) < 1e-9 * section.ho.max()
    if not straight or any(hold.height != "centroid" for hold in holds):
        return holders
    kept = max(holds, key=lambda hold: hold.stiffness)
    return [replace(h, stiffness=0.0) if h in holds and h is not kept else h for h in holders]


def _graded(mesh: Mesh, combination: str) -> Floats:
    """Nodes close beside the places where the moment has a sharp peak."""
    layout = mesh.layout
    inner = [
        s.at
        for s in layout.supports
        if s.movement == "vertical" and 0 < s.at < layout.member.length
    ]
    clamped = [s.at for s in layout.supports if s.movement == "major-rotation"]
    points = [load for load in layout.factored_loads(combination) if isinstance(load, PointLoad)]
    loaded = [load.at for load in points if load.movement in ("vertical", "lateral") and load.value]
    # Under many loads the moment is nearly level at each.
    return graded_toward(
        mesh.line.x, mesh.line.nodes_at(inner + clamped + loaded * (len(loaded) <= 4))
    )
