"""The column below a support, under its reaction. Its stiffness is known only up to this load."""

from bracing.analysis.columns import nominal_strength
from bracing.analysis.solution import Solution
from bracing.checks.worst import Heading, check_at
from bracing.results.findings import State
from bracing.results.records import Check
from fem.arrays import Flags


def on_columns(solution: Solution) -> Flags:
    return solution.structure.by_line(lambda line: bool(line.columns))


def column_checks(solution: Solution) -> list[Check]:
    """The most used one."""
    structure = solution.structure
    heading = Heading(State.COLUMN_BELOW, "column below", "Section E3", structure.units.force)
    checks = [
        check_at(
            structure,
            heading,
            line.place(column.at),
            max(solution.reactions[column.support, 1], 0.0),
            structure.basis.factor() * nominal_strength(column, structure),
            "axial load alone, about its weaker axis",
        )
        for line in structure.lines
        for column in line.columns
    ]
    return sorted(checks, key=lambda check: check.utilization)[-1:]
