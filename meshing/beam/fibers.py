"""An I-section cut into fibers: strips across each flange and down the web, and the fillets."""

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from meshing.member import Cuts
from meshing.residual_stress import Pattern, strip_means

FLANGE_STRIPS = 24
WEB_STRIPS = 20
TOP = slice(0, FLANGE_STRIPS)
BOTTOM = slice(FLANGE_STRIPS, 2 * FLANGE_STRIPS)
WEB = slice(BOTTOM.stop, -2)
FILLETS = slice(-2, None)
_FILLET_CENTROID = 0.223  # of its radius, from the flange


class FiberLayout(NamedTuple):
    """As (element, point, fiber), with y from the reference axis."""

    y: Floats
    z: Floats
    area: Floats


def fiber_layout(cuts: Cuts) -> FiberLayout:
    p = cuts.plates
    s = cuts.section
    y, z, area = np.zeros((3, *s.A.shape, 2 * FLANGE_STRIPS + WEB_STRIPS + 2))
    # Spread a little beyond the strips' centers, to carry the strips' own inertia too.
    across = _centers(FLANGE_STRIPS) / np.sqrt(1 - FLANGE_STRIPS**-2.0)
    flanges = ((TOP, s.top, p.bf_top, p.tf_top), (BOTTOM, s.bottom, p.bf_bottom, p.tf_bottom))
    for part, level, width, thickness in flanges:
        y[..., part] = level[..., None]
        z[..., part] = width[..., None] * across
        area[..., part] = (width * thickness / FLANGE_STRIPS)[..., None]
    middle = (s.top - p.tf_top / 2 - p.h / 2)[..., None]
    y[..., WEB] = middle + p.h[..., None] * _centers(WEB_STRIPS)
    area[..., WEB] = (p.h * p.tw / WEB_STRIPS)[..., None]
    # A rolled shape's listed area exceeds its plates' by four fillets of (1 − π/4)·r² each.
    fillets = np.maximum(s.A - area.sum(axis=-1), 0.0)[..., None]
    inset = _FILLET_CENTROID * np.sqrt(fillets / (4 - np.pi))
    y[..., FILLETS] = middle + (p.h[..., None] / 2 - inset) * [-1, 1]
    area[..., FILLETS] = fillets / 2
    return FiberLayout(y, z, area)


def fiber_stresses(pattern: Pattern) -> Floats:
    """A pattern's mean over each fiber. A fillet takes the stress of the web beside it."""
    flange = strip_means(pattern.flange, np.linspace(0, 0.5, FLANGE_STRIPS // 2 + 1))
    web = strip_means(pattern.web, np.linspace(0, 0.5, WEB_STRIPS // 2 + 1))
    return np.concatenate([flange[::-1], flange, flange[::-1], flange, web, web[::-1], web[[0, 0]]])


def _centers(count: int) -> Floats:
    return (np.arange(count) + 0.5) / count - 0.5
