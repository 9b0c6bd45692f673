"""Section D2 for a member known only by its properties: in tension alone, its area is enough."""

import numpy as np

from bracing.analysis.cells import yield_stresses
from bracing.analysis.solution import Solution
from bracing.checks.worst import Heading, worst_checks
from bracing.results.findings import State
from bracing.results.records import Check
from fem.arrays import Flags


def only_pulled(solution: Solution) -> Flags:
    """By line: those that no method rates, and that need no more than their area and Fy."""
    unrated = solution.structure.by_line(
        lambda line: line.check and not line.rated and all(part.Fy for part in line.parts)
    )
    return unrated & ~solution.compressed & ~solution.flexed


def tension_checks(solution: Solution) -> list[Check]:
    cells = solution.cells
    structure = cells.structure
    pulled = only_pulled(solution) & cells.by_line(solution.axial < 0)
    capacity = np.ones(cells.x.shape)
    for index in np.flatnonzero(pulled).tolist():
        mesh = cells.lines[index]
        Fy = min(yield_stresses(part, structure.E, structure)[0] for part in mesh.line.parts)
        capacity[mesh.cells] = structure.basis.factor() * Fy * mesh.elements.cuts.section.A
    heading = Heading(State.STRENGTH, "tension yielding", "Section D2", structure.units.force)
    return worst_checks(cells, heading, solution.axial, capacity, cells.of_lines(pulled))
