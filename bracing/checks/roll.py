"""A hung member rolls until its weight is below its supports, and then bends about both axes."""

import math

import numpy as np

from bracing.analysis.solution import Solution
from bracing.checks.worst import Heading, worst_checks
from bracing.results.findings import State
from bracing.results.records import Check
from fem.arrays import Flags

_HEADING = Heading(State.ROLL, "roll of the hung member", "Section H1.1")


def hung(solution: Solution) -> Flags:
    structure = solution.structure
    return np.full(len(structure.lines), solution.combination in structure.hanging.rolls)


def roll_checks(solution: Solution) -> list[Check]:
    """Eq. H1-1 on the cross section's strength, with the moment turned through the roll."""
    if not hung(solution).any():
        return []
    cells = solution.cells
    structure = solution.structure
    roll = structure.hanging.rolls[solution.combination]
    to_lrfd = structure.basis.to_lrfd
    moment = to_lrfd * solution.moment
    minor = abs(moment) * math.sin(min(roll, math.pi / 2)) + to_lrfd * abs(solution.minor_moment)
    share = cells.section.top_share
    lateral = cells.strength.lateral_share(share * minor, (1 - share) * minor)
    unity = cells.strength.unity(to_lrfd * solution.axial, moment, lateral)
    if roll >= math.pi / 2:
        note = "it rolls onto its side"
        unity = np.maximum(unity, 1.0) + lateral
    else:
        note = f"a sweep and a misplaced support roll it by {math.degrees(roll):.1f}°"
    return worst_checks(cells, _HEADING, unity, 1.0, cells.rated, note)
