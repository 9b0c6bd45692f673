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
from bracing.structure.line import Role
from fem.arrays import Floats


class Panels(NamedTuple):
    """At each point: the distance between the stiffeners on either side, and their lesser Ist."""

    spacing: Floats
    inertia: Floats


@per_cells
def web_panels(cells: Cells) -> Panels:
    panels = Panels(np.full(cells.x.shape, np.inf), np.zeros(cells.x.shape))
    for mesh in cells.lines:
        if not (mesh.line.stiffeners and mesh.line.plated):
            continue
        elements = mesh.elements
        by_node: dict[int, float] = {}
        for plate in mesh.line.stiffeners:
            inertia = shear.stiffener_inertia(mesh.strength.section, *plate[1:])
            node = int(elements.nodes_at([plate.at])[0])
            by_node[node] = max(by_node.get(node, 0.0), elements.at_nodes(inertia)[node])
        for a, b in pairwise(sorted(node for node, inertia in by_node.items() if inertia)):
            panels.spacing[mesh.cells][a:b] = elements.x[b] - elements.x[a]
            panels.inertia[mesh.cells][a:b] = min(by_node[a], by_node[b])
    return panels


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
    web = shear.available_shear(s, *web_panels(cells), basis)
    flanges = basis.factor() * 0.6 * s.Fy * (s.bfc * s.tfc + s.bft * s.tft)
    closed = basis.factor() * closed_strengths(cells)[:2]
    return np.where(closed > 0, closed, [web, flanges])


def shear_ratios(solution: Solution) -> Floats:
    """The larger of the two shears over its strength."""
    web, across = available_shears(solution.cells)
    return np.maximum(abs(solution.shear) / web, abs(solution.minor_shear) / across)


def shear_checks(solution: Solution) -> list[Check]:
    cells = solution.cells
    s = cells.strength.section
    unit = cells.structure.units.force
    spacing = web_panels(cells).spacing
    web, across = available_shears(cells)
    beams = cells.of_lines(cells.structure.by_line(lambda line: line.role is Role.BEAM))
    plated = cells.plated & beams
    closed = cells.rated & ~cells.plated & beams

    def note(at: tuple[int, ...]) -> str:
        panel = "not between close stiffeners"
        if spacing[at] <= 3 * s.h[at]:
            panel = f"a/h = {spacing[at] / s.h[at]:.2f}"
        return f"h/tw = {s.h[at] / s.tw[at]:.1f}, {panel}, no tension field"

    heading = Heading(State.SHEAR, "web shear", "Section G2.1", unit)
    checks = worst_checks(cells, heading, solution.shear, web, plated, note)
    heading = Heading(State.SHEAR, "minor-axis shear", "Section G6", unit)
    sheared = plated & (solution.minor_shear != 0)
    checks += worst_checks(cells, heading, solution.minor_shear, across, sheared)
    larger = abs(solution.shear) / web >= abs(solution.minor_shear) / across
    demand = np.where(larger, solution.shear, solution.minor_shear)
    heading = Heading(State.SHEAR, "shear", "Chapter G", unit)
    closed = closed & cells.of_lines(solution.flexed)
    return checks + worst_checks(cells, heading, demand, np.where(larger, web, across), closed)
