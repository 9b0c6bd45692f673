"""How fine a chevron's shells are. This loads neither Numba nor gmsh."""

from typing import NamedTuple

import numpy as np

from bracing.analysis.shells import size as shell_size
from bracing.errors import NotApplicable
from bracing.model.tables import refusal
from bracing.structure.chevron.geometry import Connection, Plate
from meshing.shell.grid import Density


class Fineness(NamedTuple):
    """`density.length` is the size at the interface, and `longest` the length far from it."""

    density: Density
    usual: Density
    longest: float


def averaging_length(joint: Connection, plate: Plate) -> float:
    """The weld's forces are means over this; at a gusset's end the stress itself has no limit."""
    given = joint.model.analysis.averaging_length
    entry = plate.entry
    if given and not entry.length / 200 <= given <= entry.length / 4:
        remedy = f"give 1/200 to 1/4 of the gusset's length of {entry.length:g}"
        raise refusal("analysis.averaging_length", given, remedy)
    return given or min(4 * entry.thickness, entry.length / 8)


def fineness(joint: Connection, method: str) -> Fineness:
    """Unless they are given, the counts across the beam follow `element_length`."""
    given = joint.model.analysis
    depth = joint.depth
    beam = shell_size.density(joint.structure, method)
    sizes = [min(p.entry.length / 48, averaging_length(joint, p) / 3) for p in joint.plates]
    usual = Density(8, int(np.clip(round(depth / (1.5 * min(sizes))), 12, 20)), min(sizes))
    size = given.element_length or usual.length
    if size > (most := min(min(p.entry.length, p.entry.height) for p in joint.plates) / 3):
        remedy = f"a gusset needs three elements each way; give at most {most:.3g}"
        raise refusal("analysis.element_length", size, remedy)
    finer = usual.length / size
    flange = given.flange_elements or max(round(usual.flange * finer), 2)
    web = given.web_elements or max(round(usual.web * finer), 4)
    density = Density(flange + flange % 2, web, size)
    longest = 1.5 * beam.length / finer
    lengths = [plate.entry.length for plate in joint.plates]
    count = (1.5 * max(lengths) / size + joint.span / longest) * (2 * flange + web)
    count += sum(plate.entry.length * plate.entry.height for plate in joint.plates) / size**2
    if count > shell_size.MOST_ELEMENTS:
        raise NotApplicable(
            f"analysis.element_length = {size:.4g} makes about {count:,.0f} shells that would need "
            f"{shell_size.gigabytes(count, density):,.0f} GB, and {method} takes at most "
            f"{shell_size.MOST_ELEMENTS:,}; give longer or fewer elements."
        )
    return Fineness(density, usual, longest)
