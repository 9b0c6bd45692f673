"""The column below a support, under its reaction. Its stiffness is known only up to this load."""

from bracing.analysis.columns import nominal_strength
from bracing.analysis.solution import Solution
from bracing.checks.worst import Heading, check_at
from bracing.results.findings import State
from bracing.results.records import Check
from bracing.structure.bearings import column_cuts
from bracing.structure.line import ColumnBelow, Line
from fem.arrays import Flags


def on_columns(solution: Solution) -> Flags:
    return solution.structure.by_line(lambda line: bool(line.columns))


def column_checks(solution: Solution) -> list[Check]:
    """The most used one."""
    checks = [
        _check(solution, line, column)
        for line in solution.structure.lines
        for column in line.columns
    ]
    return sorted(checks, key=lambda check: check.utilization)[-1:]


def _check(solution: Solution, line: Line, column: ColumnBelow) -> Check:
    structure = solution.structure
    thrust = float(solution.reactions[column.support, 1])
    if thrust >= 0:
        clause = "Section E3"
        note = "axial load alone, about its weaker axis"
        nominal = nominal_strength(column, structure)
    else:
        clause = "Section D2"
        note = "yielding under uplift"
        nominal = (column.part.Fy or 0.0) * column_cuts(column.part).section.A.item()
    heading = Heading(State.COLUMN_BELOW, "column below", clause, structure.units.force)
    capacity = structure.basis.factor() * nominal
    return check_at(structure, heading, line.place(column.at), abs(thrust), capacity, note)
