"""The stresses in the plane of the web: those of beam theory, and what a plate adds to them.

A force on a flange spreads into the web, which beam theory cannot tell. The addition is solved in
plane stress, with the flanges as beams and the stiffeners as bars. It has no resultant at any
section, so each length of web is solved by itself, whatever holds the structure. Poisson's ratio
is taken as zero, since the stresses hardly depend on it.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.arrays import Flags, Floats, Integers
from fem.beam.links import scatter
from fem.errors import Unstable
from fem.solvers.factorization import positive_factors
from fem.web.strip import EDGES, MODES, Across, Strips, products

_U = Across(np.eye(4))
_V = Across(np.eye(MODES + 2))  # as rich as the bending, which then does no work in a rigid turn
_COUNT = len(_U.series) + len(_V.series)
# The places of the two movements among an element's freedoms.
_OF_U, _OF_V = (
    part.ravel() for part in np.split(np.arange(4 * _COUNT).reshape(4, -1), [len(_U.series)], 1)
)
_OF_BEAM = np.isin(
    np.arange(_COUNT), [0, 1, len(_U.series)]
)  # a plane section that keeps its depth


class Stresses(NamedTuple):
    """Tension is positive. `flanges` is the stress in each; a stiffener has that of the web."""

    x: Floats
    y: Floats
    shear: Floats
    flanges: Floats

    def plus(self, factor: float, other: "Stresses") -> "Stresses":
        return Stresses(*(own + factor * more for own, more in zip(self, other, strict=True)))


def beam_stresses(strips: Strips, N: Floats, V: Floats, moment: Floats) -> Stresses:
    """Under a tension, an upward force on the +x face, and a sagging moment about the centroid."""
    s = strips.section

    def at(levels: Floats) -> Floats:
        return (N / s.A)[..., None] - (moment / s.Ix)[..., None] * (levels - s.centroid[..., None])

    x = at(strips.levels)
    by_flanges = (_flange_forces(strips, x, N, moment) * strips.flange_slopes).sum(axis=-1)
    shear = (V - by_flanges) / (s.ho * strips.plates.tw)
    return Stresses(x, 0 * x, shear[..., None] + 0 * x, at(strips.flange_levels))


class PlaneStress:
    """`nodes` number each element's two ends, in ascending order along each length of web.

    By node, `plane` marks the sections that stay plane, and `stiff` those that keep their depth.
    """

    def __init__(self, strips: Strips, nodes: Integers, plane: Flags, stiff: Flags) -> None:
        self.strips = strips
        self._freedoms = (2 * _COUNT * nodes[..., None] + np.arange(2 * _COUNT)).reshape(
            len(nodes), -1
        )
        self._size = 2 * _COUNT * len(plane)
        self._at_an_end = np.bincount(nodes.ravel())[nodes] == 1
        self._x, u_y = strips.gradient(_U)
        v_x, self._y = strips.gradient(_V)
        self._shear = _whole(u_y, v_x)
        slopes = strips.flange_slopes[..., None]
        self._stretch = _whole(
            strips.field(_U, 1, 0, EDGES), slopes * strips.field(_V, 1, 0, EDGES)
        )

        held = np.zeros((len(plane), 2, _COUNT), bool)
        is_u = np.arange(_COUNT) < len(_U.series)
        held[:, 0] = ~_OF_BEAM & np.where(is_u, plane[:, None], stiff[:, None])
        held[nodes[self._at_an_end[:, 0], 0], 0] |= _OF_BEAM
        self._free = np.flatnonzero(~held.ravel())
        width = self._freedoms.shape[1]
        places = (np.repeat(self._freedoms, width), np.tile(self._freedoms, width).ravel())
        matrix = sparse.csr_array((self._stiffness().ravel(), places), shape=(self._size,) * 2)
        if (solve := positive_factors(matrix[self._free][:, self._free].tocsc())) is None:
            raise Unstable("the web's plane stress has no solution")
        self._solve = solve

    def addition(self, N: Floats, V: Floats, moment: Floats, on_flanges: Floats) -> Stresses:
        """`on_flanges` is (element, value or slope at either end, flange).

        It has the work that the upward forces on a flange do on each of an element's four cubics.
        """
        strips = self.strips
        beam = beam_stresses(strips, N, V, moment)
        pulls = _flange_forces(strips, beam.x, N, moment)
        loads = -_summed(strips.volumes * beam.shear, self._shear)
        loads -= _summed(strips.lengths[..., None] * pulls, self._stretch)
        loads[:, _OF_U] -= _summed(strips.volumes * beam.x, self._x)
        loads[:, _OF_V] += (on_flanges @ _V.at(EDGES)).reshape(len(loads), -1)
        # At an end, the stresses of beam theory are what acts on the section.
        ends = np.zeros(N.shape)
        ends[:, [0, -1]] = self._at_an_end * [-1.0, 1.0]
        areas = (ends * strips.plates.tw)[..., None] * strips.depths
        pulls *= ends[..., None]
        loads[:, _OF_U] += _summed(areas * beam.x, strips.field(_U, 0, 0))
        loads[:, _OF_U] += _summed(pulls, strips.field(_U, 0, 0, EDGES))
        loads[:, _OF_V] += _summed(pulls * strips.flange_slopes, strips.field(_V, 0, 0, EDGES))
        loads[:, np.tile(_OF_BEAM, 4)] = 0.0  # the beam's own forces balance these

        moved = np.zeros(self._size)
        moved[self._free] = self._solve(scatter(self._freedoms, loads, self._size)[self._free])
        own = strips.E * moved[self._freedoms]
        return Stresses(
            _values(self._x, own[:, _OF_U]),
            _values(self._y, own[:, _OF_V]),
            _values(self._shear, own) / 2,
            _values(self._stretch, own),
        )

    def _stiffness(self) -> Floats:
        strips = self.strips
        p = strips.plates
        areas = np.stack([p.bf_top * p.tf_top, p.bf_bottom * p.tf_bottom], axis=-1)
        inertias = areas * np.stack([p.tf_top, p.tf_bottom], axis=-1) ** 2 / 12
        lengths = strips.lengths[..., None]
        with_ribs = strips.volumes + strips.ribs.area[..., None] * strips.depths
        matrices = products(strips.volumes / 2, self._shear) + products(
            lengths * areas, self._stretch
        )
        matrices[:, _OF_U[:, None], _OF_U] += products(strips.volumes, self._x)
        bending = products(lengths * inertias, strips.field(_V, 2, 0, EDGES))
        matrices[:, _OF_V[:, None], _OF_V] += products(with_ribs, self._y) + bending
        return strips.E * matrices


def _flange_forces(strips: Strips, in_web: Floats, N: Floats, moment: Floats) -> Floats:
    """What the web leaves to the two flanges of the axial force and the moment."""
    s = strips.section
    forces = in_web * strips.depths * strips.plates.tw[..., None]
    axial = N - forces.sum(axis=-1)
    about_bottom = N * (s.centroid - s.bottom) - moment
    top = (about_bottom - (forces * (strips.levels - s.bottom[..., None])).sum(axis=-1)) / s.ho
    return np.stack([top, axial - top], axis=-1)


def _whole(of_u: Floats, of_v: Floats) -> Floats:
    field = np.empty((*of_u.shape[:-1], 4 * _COUNT))
    field[..., _OF_U] = of_u
    field[..., _OF_V] = of_v
    return field


def _summed(weights: Floats, field: Floats) -> Floats:
    return np.einsum("epq,epqi->ei", weights, field)


def _values(field: Floats, amplitudes: Floats) -> Floats:
    return np.einsum("epqi,ei->epq", field, amplitudes)
