"""What a method needs of a structure, and its refusal if that is missing."""

import numpy as np

from bracing.aisc.basis import DesignBasis
from bracing.analysis.cells import Cells, peak
from bracing.errors import NotApplicable
from bracing.model.tables import ABSENT, refusal
from bracing.structure.structure import Structure

_LEAST_RPG = 0.2


def require_plates(structure: Structure, method: str) -> None:
    """A frame may have some members without them, which are then left unchecked."""
    if structure.nodes:
        return
    for part in structure.line.parts:
        if not part.start.has_plates:
            raise NotApplicable(
                f"{part.key}.section is given by properties, too few for {method}, which needs the "
                "flanges and the web; give a shape name or plates."
            )


def require_strengths(cells: Cells) -> None:
    """Refuse a missing or absurd yield stress, and a web too thin to have any strength."""
    strength = cells.strength
    Rpg = np.minimum(strength.sagging.Rpg, strength.hogging.Rpg)
    if Rpg.min() < _LEAST_RPG:
        at = peak(1 - Rpg)
        line = cells.lines[cells.line_of[at[0]]].line
        part = line.parts[int(line.geometry.segment_at(cells.x[at[0], 2]))]
        remedy = (
            f"h/tw = {strength.section.h[at] / strength.section.tw[at]:.0f} is far outside the "
            "proportion limits of Section F13.2; thicken the web"
        )
        raise refusal(f"{part.key}.section.web", ABSENT, remedy)


def require_lrfd(basis: DesignBasis, method: str, instead: str) -> None:
    if basis.allowable:
        raise NotApplicable(
            f'design.basis = "ASD": {method} is for LRFD only (Appendix 1); give factored loads '
            f'and write basis = "LRFD", or use {instead}.'
        )
