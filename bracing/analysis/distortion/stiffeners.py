"""Stiffeners as ribs on a web that bends."""

import numpy as np

from bracing.analysis.cells import Cells
from bracing.structure.line import PlacedStiffener
from fem.web.strip import Ribs

_WEB_WITH_RIB = 1 / 3  # of ho: it bends with a single plate, as a slab does with its beam
# A single plate turns half of a flange, which curls across its width to follow. A curvature κ dies
# out over 0.34·bf either way and turns that half by κ·bf/4, which takes 11 times the flange's D.
_CURLING = 11 / (12 * (1 - 0.3**2))  # times E·tf³


def stiffeners_of(cells: Cells) -> Ribs:
    """The stiffest at each place, shared by the elements on either side."""
    ribs = np.zeros((3, *cells.x.shape))
    for mesh in cells.lines:
        for plate in mesh.line.stiffeners:
            sides = cells.sides_of(mesh.index, plate.at)
            for at in sides:
                own = np.array(_properties(cells, at, plate)) / len(sides)
                if own[1] > ribs[1][at]:
                    ribs[:, *at] = own
    return Ribs(*ribs)


def _properties(
    cells: Cells, at: tuple[int, int], plate: PlacedStiffener
) -> tuple[float, float, float]:
    """A pair bends about the web, and a single plate as a tee."""
    p = cells.cuts.plates
    ho = cells.section.ho[at]
    edge = min(plate.width + p.tw[at] / 2, max(p.bf_top[at], p.bf_bottom[at]) / 2)
    one = plate.thickness * edge
    inertia = 2 / 3 * one * edge**2
    if plate.sides == 1:
        web = _WEB_WITH_RIB * ho * p.tw[at]
        tee = one * edge**2 * (1 / 12 + web / (one + web) / 4)
        # In series with 3EI/ho, that of a rib that is bent from one flange.
        flange = _CURLING * min(p.tf_top[at], p.tf_bottom[at]) ** 3 * ho / 3
        inertia = tee * flange / (tee + flange)
    return plate.sides * one, inertia, plate.sides * one * plate.thickness**2 / 3
