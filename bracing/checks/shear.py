"""Chapter G: shear in the plane of the web, and across it."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bracing.aisc import shear
from bracing.analysis.cells import Cells, LineMesh, per_cells
from bracing.analysis.solution import Solution
from bracing.checks.worst import Heading, worst_checks
from bracing.results.findings import State
from bracing.results.records import Check
from bracing.structure.line import PlacedStiffener
from fem.arrays import Floats


class Panels(NamedTuple):
    """At each point: the distance between the stiffeners on either side, and their lesser Ist.

    `field` is the tension field's factor on 1 − Cv2, and `at_ends` has the cells of each end panel.
    """

    spacing: Floats
    inertia: Floats
    field: Floats
    at_ends: list[slice]


@per_cells
def web_panels(cells: Cells) -> Panels:
    shape = cells.x.shape
    panels = Panels(np.full(shape, np.inf), np.zeros(shape), np.zeros(shape), [])
    for mesh in cells.lines:
        if not (mesh.line.stiffeners and mesh.line.plated):
            continue
        plates = _stiffest_plates(mesh)
        for a, b in pairwise(sorted(plates)):
            panels.spacing[mesh.cells][a:b] = mesh.elements.x[b] - mesh.elements.x[a]
            panels.inertia[mesh.cells][a:b] = min(plates[a][0], plates[b][0])
            if cells.structure.design.tension_field:
                field, at_end = _tension_field(mesh, slice(a, b), plates[a][1], plates[b][1])
                panels.field[mesh.cells][a:b] = field
                if at_end:
                    panels.at_ends.append(slice(mesh.cells.start + a, mesh.cells.start + b))
    return panels


def _stiffest_plates(mesh: LineMesh) -> dict[int, tuple[float, PlacedStiffener]]:
    """By node, with its Ist."""
    plates: dict[int, tuple[float, PlacedStiffener]] = {}
    for plate in mesh.line.stiffeners:
        node = int(mesh.elements.nodes_at([plate.at])[0])
        inertia = shear.stiffener_inertia(mesh.strength.section, *plate[1:])
        own = (float(mesh.elements.at_nodes(inertia)[node]), plate)
        if own[0]:
            plates[node] = max(plates.get(node, own), own)
    return plates


def _tension_field(
    mesh: LineMesh, panel: slice, first: PlacedStiffener, last: PlacedStiffener
) -> tuple[Floats, bool]:
    """A panel is an interior one if a web's depth of girder lies beyond each of its stiffeners.

    Sections G2.2 and G2.3 have no rule for a taper or a step, so those get no field.
    """
    s = mesh.strength.section.at(panel)
    spacing = last.at - first.at
    if np.ptp(s.h) > 1e-6 * s.h.max() or np.ptp(s.tw) > 1e-6 * s.tw.max():
        return 0 * s.h, False
    fields = [shear.interior_field(s, spacing)]
    for plate, beyond in ((first, first.at), (last, mesh.line.length - last.at)):
        if beyond < s.h.max():
            overhang = max(beyond - plate.thickness / 2, 0.0)
            post = shear.EndPost(plate.sides * plate.width, plate.thickness, overhang)
            fields.append(shear.end_field(s, spacing, post))
    return np.min(fields, axis=0), len(fields) > 1


@per_cells
def closed_strengths(cells: Cells) -> Floats:
    """The fields of `ClosedStrengths`, as (field, cell, 1). They are 0 for other sections."""

    def of_line(mesh: LineMesh) -> Floats:
        line = mesh.line
        by_part = [
            (line.rated and part.Fy and part.start.closed_strengths(cells.structure.E, part.Fy))
            or (0.0, 0.0, 0.0, 0.0)
            for part in line.parts
        ]
        return np.array(by_part)[line.geometry.segment_at(mesh.elements.points[:, 2])]

    return cells.gathered(of_line).T[..., None]


@per_cells
def available_shears(cells: Cells) -> Floats:
    """Sections G2.1 and G4 to G6, as (in the web's plane or across it, cell, point)."""
    basis = cells.structure.basis
    s = cells.strength.section
    panels = web_panels(cells)
    web = shear.available_shear(s, panels.spacing, panels.inertia, basis)
    closed = basis.factor() * closed_strengths(cells)[:2]
    return np.where(closed > 0, closed, [web, basis.factor() * shear.minor_shear(s)])


def shear_strengths(solution: Solution) -> Floats:
    """As `available_shears`, with any tension field that these forces allow."""
    cells = solution.cells
    plain = available_shears(cells)
    panels = web_panels(cells)
    if not panels.field.any():
        return plain
    s = cells.strength.section
    basis = cells.structure.basis
    stress = basis.alpha * abs(solution.moment) / np.minimum(s.Sxc, s.Sxt)
    field = panels.field.copy()
    for panel in panels.at_ends:
        if (stress[panel] > shear.MOST_END_PANEL_STRESS * s.Fy[panel]).any():
            field[panel] = 0.0
    web = shear.available_shear(s, panels.spacing, panels.inertia, basis, field)
    return np.array([np.where(field > 0, web, plain[0]), plain[1]])


def shear_ratios(solution: Solution) -> Floats:
    """The larger of the two shears over its strength."""
    web, across = shear_strengths(solution)
    return np.maximum(abs(solution.shear) / web, abs(solution.minor_shear) / across)


def shear_checks(solution: Solution) -> list[Check]:
    cells = solution.cells
    s = cells.strength.section
    unit = cells.structure.units.force
    spacing = web_panels(cells).spacing
    web, across = shear_strengths(solution)
    with_field = web > available_shears(cells)[0]
    beams = cells.of_lines(cells.structure.traits.beam)
    plated = cells.plated & beams
    closed = cells.rated & ~cells.plated & beams

    def note(at: tuple[int, ...]) -> str:
        panel = "not between close stiffeners"
        if spacing[at] <= shear.LONGEST_PANEL * s.h[at]:
            panel = f"a/h = {spacing[at] / s.h[at]:.2f}"
        field = "with a" if with_field[at] else "no"
        return f"h/tw = {s.h[at] / s.tw[at]:.1f}, {panel}, {field} tension field"

    clause = "Sections G2.1 to G2.3" if with_field.any() else "Section G2.1"
    heading = Heading(State.SHEAR, "web shear", clause, unit)
    checks = worst_checks(cells, heading, solution.shear, web, plated, note)
    heading = Heading(State.SHEAR, "minor-axis shear", "Section G6", unit)
    sheared = plated & (solution.minor_shear != 0)
    checks += worst_checks(cells, heading, solution.minor_shear, across, sheared)
    larger = abs(solution.shear) / web >= abs(solution.minor_shear) / across
    demand = np.where(larger, solution.shear, solution.minor_shear)
    heading = Heading(State.SHEAR, "shear", "Chapter G", unit)
    closed = closed & cells.of_lines(solution.flexed)
    return checks + worst_checks(cells, heading, demand, np.where(larger, web, across), closed)
