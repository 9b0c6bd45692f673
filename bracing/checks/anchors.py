"""A beam that two supports stretch as it bends must hold without the help of that tension.

A second-order analysis takes the tension times the sag off the moment. But a slip of the anchors
that is too small to see would lose the tension.
"""

from bracing.analysis.solution import Solution
from bracing.checks.worst import Heading, worst_checks
from bracing.results.findings import State
from bracing.results.records import Check
from bracing.structure.line import Line
from bracing.structure.structure import Structure
from fem.arrays import Flags

_HEADING = Heading(State.STRENGTH, "strength without cable action", "Section H1.2")
_PULLED = 0.005  # of the yield load


def anchored(structure: Structure) -> Flags:
    """The lines that supports hold along their axis at two places."""

    def places(line: Line) -> int:
        return len({s.at for s in line.supports if s.movement == "axial" and s.stiffness})

    return structure.by_line(places) > 1


def anchor_checks(first_order: Solution) -> list[Check]:
    cells = first_order.cells
    strength = cells.strength
    pulled = cells.by_line(-first_order.axial > _PULLED * strength.Fy * strength.section.A)
    lines = anchored(cells.structure) & pulled & first_order.bent
    if not lines.any():
        return []
    to_lrfd = cells.structure.basis.to_lrfd
    unity = strength.unity(to_lrfd * first_order.axial, to_lrfd * first_order.moment)
    note = "by first-order forces, since the tension needs anchors that do not slip"
    return worst_checks(cells, _HEADING, unity, 1.0, cells.rated & cells.of_lines(lines), note)
