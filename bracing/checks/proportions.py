"""Sections F13.2 and F8: the proportions outside which the Specification gives no strength."""

import numpy as np

from bracing.aisc.flexure import web_slenderness_limit
from bracing.analysis.cells import Cells, per_cells
from bracing.analysis.solution import Solution
from bracing.checks.shear import closed_strengths, web_panels
from bracing.checks.worst import Heading, worst_checks
from bracing.results.findings import State
from bracing.results.records import Check
from fem.arrays import Flags, Floats, Values

_CLAUSE = "Section F13.2"
_MOST_FLANGE_SHARE = 0.9  # of Iy, Eq. F13-2
_MOST_WEB_AREA = 10.0  # over the compression flange's


def proportion_checks(solution: Solution) -> list[Check]:
    cells = solution.cells
    bent = cells.plated & cells.of_lines(solution.bent)
    checks = _of_beams(cells, solution.moment, bent)
    walls = closed_strengths(cells)[3] + 0 * cells.x
    heading = Heading(State.PROPORTIONS, "wall slenderness", "Section F8", geometric=True)
    return checks + worst_checks(cells, heading, walls, 1.0, walls > 1, "D/t over 0.45E/Fy")


@per_cells
def unfit_as_beams(cells: Cells) -> bool:
    """Whether an I-section would break Section F13.2 in either sense of bending."""
    ones = np.ones_like(cells.x)
    return not all(c.ok for M in (ones, -ones) for c in _of_beams(cells, M, cells.plated))


def _of_beams(cells: Cells, M: Floats, bent: Flags) -> list[Check]:
    s = cells.strength.section
    if s.rolled.all():
        return []
    flipped = s.flipped()
    welded = bent & ~s.rolled
    shares = [s.Iyc / s.Iy, flipped.Iyc / s.Iy]
    share = np.maximum.reduce([*shares, *(1 - share for share in shares)])
    top, bottom = (side.hc * side.tw / (side.bfc * side.tfc) for side in (s, flipped))
    aw = np.select([M > 0, M < 0], [top, bottom], 0.0)
    thinnest = web_slenderness_limit(s, web_panels(cells).spacing)

    def worst(
        name: str, demand: Floats, limit: Values, where: Flags, note: str = ""
    ) -> list[Check]:
        heading = Heading(State.PROPORTIONS, name, _CLAUSE, geometric=True)
        return worst_checks(cells, heading, demand, limit, where, note)

    note = "Iyc/Iy must lie between 0.1 and 0.9"
    return [
        *worst("flange share of Iy", share, _MOST_FLANGE_SHARE, welded & ~s.symmetric, note),
        *worst("web over flange area, aw", aw, _MOST_WEB_AREA, welded),
        *worst("web slenderness, h/tw", s.h / s.tw, thinnest, welded),
    ]
