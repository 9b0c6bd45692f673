"""The web's bending out of its plane, and the flanges' own twist, on top of a rigid section.

The web moves sideways by r + d. The beam gives r = w + y·φ, and d vanishes at both flanges, so a
flange twists by φ + α, where α is the slope of d there. To the beam's own energies this adds

    2U = ∫ plate bending of d + Σ GJf·(2φ′α′ + α′²) + Σ ECwf·α″² + the stiffeners' energy
    2W = ∫ t·σij·(2·r,i·d,j + d,i·d,j) + Σ σf·Iyf·(2φ′α′ + α′²) + F·a·(2φα + α²)

for a force F at `a` beyond a flange. So a web that cannot bend gives the beam back exactly.

Only the terms in d,i·d,j and α′² can buckle a plate locally. So in those the bending and shear
stresses count only up to a limit, which a longer wave hardly feels. The vertical stress always
counts in full.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from fem.arrays import FREEDOMS, Floats, Values
from fem.web.stress import Stresses
from fem.web.strip import EDGES, MODES, Across, Strips, products

_SHEAR_K = 5.34
# (1 − η²) times each of Legendre's polynomials.
SHAPES = Across(
    np.column_stack(
        [
            np.pad(legendre.legmul([2 / 3, 0, -2 / 3], np.eye(k + 1)[k]), (0, MODES - 1 - k))
            for k in range(MODES)
        ]
    )
)
_BEAM = 2 * FREEDOMS


class Rigid(NamedTuple):
    """w′, φ and φ′, as (element, point, the beam's freedom)."""

    slope: Floats
    twist: Floats
    rate: Floats


class Heights(NamedTuple):
    """At each (element, point), upward forces times heights.

    `beyond` is by flange, for a force on an arm from it. `of_section` is on the section as a whole.
    """

    beyond: Floats
    of_section: Floats


class Webs:
    """Matrices are over the beam's 14 freedoms and then the web's.

    `twists` is 0 where bracing that is not modeled prevents buckling.
    """

    def __init__(self, strips: Strips, rigid: Rigid, twists: Values = 1.0) -> None:
        self.strips = strips
        self._rigid = rigid
        self._twists = np.reshape(twists, (-1, 1, 1))
        self._poisson = nu = min(max(strips.E / (2 * strips.G) - 1, 0.0), 0.5)
        self._x, self._y = strips.gradient(SHAPES)
        half = strips.half[..., None, None]
        spread = strips.spread[..., None, None]
        climb = strips.climb[..., None]
        mixed = strips.field(SHAPES, 1, 1) - spread * half * self._y
        bent = strips.field(SHAPES, 0, 2)
        xx = strips.field(SHAPES, 2, 0) - 2 * climb * mixed + climb**2 * bent
        self._xy = (mixed - climb * bent) / half
        self._yy = bent / half**2
        curvatures = [np.sqrt(1 - nu**2) * xx, self._yy + nu * xx, np.sqrt(2 - 2 * nu) * self._xy]
        self._curvatures = np.concatenate(curvatures, axis=2)
        self.tilt = strips.field(SHAPES, 0, 1, EDGES) / half
        self._tilt_rate = strips.field(SHAPES, 1, 1, EDGES) / half - spread * self.tilt
        self._tilt_change = strips.field(SHAPES, 2, 1, EDGES) / half - 2 * spread * self._tilt_rate
        p = strips.plates
        self._flange_Iy = np.stack([p.Iy_top, p.Iy_bottom], axis=-1)
        self._flange_Cw = self._flange_Iy * np.stack([p.tf_top, p.tf_bottom], axis=-1) ** 2 / 12
        self._rigidity = strips.E * p.tw**3 / (12 * (1 - nu**2))

    @cached_property
    def _flange_GJ(self) -> Floats:
        """All of the section's that is not the web's, so the fillets turn with the flanges."""
        strips = self.strips
        p = strips.plates
        own = np.stack([p.bf_top * p.tf_top**3, p.bf_bottom * p.tf_bottom**3], axis=-1)
        both = np.maximum(strips.section.J - strips.section.ho * p.tw**3 / 3, 0.0)
        return strips.G * own * (both / own.sum(axis=-1))[..., None]

    def stiffness(self, factor: Values) -> Floats:
        """`factor` is on every rigidity, by (element, point)."""
        strips = self.strips
        lengths = factor * strips.lengths
        areas = (lengths * self._rigidity)[..., None] * strips.depths
        torsion = lengths[..., None] * self._flange_GJ
        own = products(np.tile(areas, 3), self._curvatures) + products(torsion, self._tilt_rate)
        own += products(strips.E * lengths[..., None] * self._flange_Cw, self._tilt_change)
        if len(ribbed := np.flatnonzero(strips.ribs.area.any(axis=1))):
            depths = (np.asarray(factor)[..., None] * strips.depths)[ribbed]
            inertia, J = (values[ribbed, :, None] for values in strips.ribs[1:])
            own[ribbed] += products(strips.E * inertia * depths, self._yy[ribbed])
            own[ribbed] += products(strips.G * J * depths, self._xy[ribbed])
        return _joined(_coupled(self._rigid.rate, _across(torsion, self._tilt_rate)), own)

    def geometric(self, stresses: Stresses, heights: Heights, shares: Floats) -> Floats:
        """`shares` are those of `local_shares`."""
        strips = self.strips
        rigid = self._rigid
        x = strips.volumes * stresses.x
        shear = strips.volumes * stresses.shear
        y = (strips.volumes + strips.ribs.area[..., None] * strips.depths) * stresses.y
        flanges = strips.lengths[..., None] * stresses.flanges * self._flange_Iy
        along = x[..., None] * self._x + shear[..., None] * self._y
        down = shear[..., None] * self._x + y[..., None] * self._y
        coupling = (
            _coupled(rigid.slope, along.sum(axis=2))
            + _coupled(
                rigid.rate, _across(strips.levels, along) + _across(flanges, self._tilt_rate)
            )
            + _coupled(rigid.twist, down.sum(axis=2) + _across(heights.beyond, self.tilt))
        )
        web = shares[..., :1]
        own = products(web * x, self._x) + products(y, self._y)
        sheared = products(web * shear, self._x, self._y)
        own += sheared + sheared.transpose(0, 2, 1) + products(heights.beyond, self.tilt)
        own += products(shares[..., 1:] * flanges, self._tilt_rate)
        matrices = _joined(coupling, own)
        matrices[:, :_BEAM, :_BEAM] = products(heights.of_section, rigid.twist)
        return self._twists * matrices

    def local_usage(self, stresses: Stresses) -> Floats:
        """The stresses of beam theory over those that buckle a plate with hinged edges.

        The last axis has the web and then each flange.
        """
        strips = self.strips
        euler = np.pi**2 * self._rigidity / (strips.plates.tw * strips.section.ho**2)
        most = np.maximum(-stresses.flanges.min(axis=-1), 0.0)
        least = np.minimum(-stresses.flanges.max(axis=-1), most)
        # EN 1993-1-5, Table 4.1, with the ratio of the edge stresses multiplied out.
        total = most + least
        spread = most - least
        partly = (np.sqrt(total**2 + 0.112 * spread**2) + total) / 16
        mostly_pulled = most**3 / (5.98 * np.where(total < 0, spread, 1.0) ** 2)
        normal = np.where(total < 0, mostly_pulled, partly) / euler
        shear = stresses.shear[..., 0] / (_SHEAR_K * euler)
        web = normal / 2 + np.hypot(normal / 2, shear)
        pressed = np.maximum(-stresses.flanges, 0.0) * self._flange_Iy
        flanges = pressed / np.maximum(
            self._flange_GJ, 1e-12 * self._rigidity[..., None] * strips.half[..., None]
        )
        return np.concatenate([web[..., None], flanges], axis=-1)


def local_shares(usage: Floats, limit: float) -> Floats:
    """How much of each plate's stresses counts toward its own buckling, for a `limit` on usage."""
    return limit / np.maximum(usage, limit)


def _across(weights: Floats, field: Floats) -> Floats:
    return (weights[:, :, None] @ field)[:, :, 0]


def _coupled(of_beam: Floats, of_web: Floats) -> Floats:
    return of_beam.transpose(0, 2, 1) @ of_web


def _joined(coupling: Floats, own: Floats) -> Floats:
    matrices = np.zeros((len(own), *[_BEAM + own.shape[1]] * 2))
    matrices[:, :_BEAM, _BEAM:] = coupling
    matrices[:, _BEAM:, :_BEAM] = coupling.transpose(0, 2, 1)
    matrices[:, _BEAM:, _BEAM:] = own
    return matrices
