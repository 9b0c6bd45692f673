"""An element's forces and stiffness on its 18 measures, from four points and five layers."""

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.compiled import kernel
from fem.shell.geometry import Geometry
from fem.shell.plane_stress import (
    POISSON,
    E,
    elastic_energy,
    elastic_stress,
    first_yield,
    respond,
    von_mises,
)
from fem.tiles import set_product

# Simpson's rule is exact for both the elastic and the fully plastic moment.
LAYERS = 5
_LEVELS = np.linspace(-0.5, 0.5, LAYERS)
_SHARES = np.array([1, 4, 2, 4, 1]) / 12
WIDTH = 24  # of the work arrays, a whole number of tiles
# The columns of an element's fields. The last is the plastic strain at mid-thickness.
VON_MISES, YIELDED, PLASTIC_STRAIN = range(3)


class Material(NamedTuple):
    """`plastic` is (element, point, layer, 4), and is never read where nothing has yielded."""

    plastic: Floats
    fields: Floats


def virgin(count: int) -> Material:
    return Material(np.empty((count, 4, LAYERS, 4)), np.zeros((count, 3)))


class SectionWork(NamedTuple):
    """One thread's arrays, padded for whole tiles. `forces` and `stiffness` are the answer."""

    forces: Floats
    stiffness: Floats
    maps: Floats
    weighted: Floats
    moduli: Floats
    layer: Floats
    point: Floats
    bowing: Floats


def section_work() -> SectionWork:
    shapes = (WIDTH, (18, WIDTH), (25, 16), (24, 16), (6, 6), (3, 3), (3, 6), (3, 8))
    return SectionWork(*(np.zeros(shape) for shape in shapes))


@kernel
def respond_on_measures(
    shape: Geometry, e: int, measures: Floats, old: Material, new: Material, work: SectionWork
) -> float:
    """The element's energy. Its derivatives are left in `work`."""
    forces = work.forces
    stiffness = work.stiffness
    maps = work.maps
    weighted = work.weighted
    strain = work.point[0]
    resultants = work.point[1]
    curvature = shape.curvature_map[e]
    for i in range(3):
        new.fields[e, i] = 0.0
    energy = 0.0
    layered = old.fields[e, YIELDED] > 0
    for point in range(4):
        rows = maps[6 * point :]
        weight = shape.weights[e, point]
        for i in range(3):
            rows[i, i] = 1.0
            rows[3 + i, 5 + i] = 1.0
            strain[i] = measures[i]
            strain[3 + i] = measures[5 + i]
            for j in range(2):
                rows[i, 3 + j] = shape.stretch_map[e, point, i, j]
                strain[i] += rows[i, 3 + j] * measures[3 + j]
            for j in range(6):
                rows[3 + i, 8 + j] = curvature[point, i, j]
                strain[3 + i] += curvature[point, i, j] * measures[8 + j]
        if layered and old.plastic[e, point, 0, 3] >= 0:
            energy += weight * _layered(shape, e, point, old.plastic[e, point], new, work)
        else:
            energy += weight * _elastic(shape, e, point, new, work)
        for i in range(6):
            for j in range(6):
                work.moduli[i, j] *= weight
        for column in range(0, 16, 8):
            at = 96 * point + column
            set_product(weighted, at, 16, work.moduli, 0, 6, maps, at, 16, 6)
        for i in range(6):  # as one more column, the forces go through the same product
            weighted[6 * point + i, 14] = weight * resultants[i]
    if new.fields[e, YIELDED] > 0:
        for point in range(4):
            if work.point[2, point] == 0:
                new.plastic[e, point, 0, 3] = -1.0  # marks a point that has not yielded
    for column in range(0, 16, 8):
        for row in (0, 6, 12):
            at = row * WIDTH + column
            set_product(stiffness, at, WIDTH, maps, row, 16, weighted, column, 16, 24)
    for i in range(14):
        forces[i] = stiffness[i, 14]
        stiffness[i, 14] = 0.0
    for i in range(14, 18):
        forces[i] = 0.0
        for j in range(18):
            stiffness[i, j] = 0.0
    return energy + _always_elastic(shape, e, measures, forces, stiffness)


@kernel
def _always_elastic(
    shape: Geometry, e: int, measures: Floats, forces: Floats, stiffness: Floats
) -> float:
    """Transverse shear, drilling and the added twisting."""
    twisting = shape.twisting[e]
    forces[7] += twisting * measures[7]
    stiffness[7, 7] += twisting
    energy = twisting * measures[7] ** 2 / 2
    for i in range(4):
        for j in range(4):
            drilling = shape.drilling[e, 0] + (i == j) * shape.drilling[e, 1]
            for first, rate in ((10, shape.edge_stiffness[e, i, j]), (14, drilling)):
                stiffness[first + i, first + j] += rate
                forces[first + i] += rate * measures[first + j]
                energy += rate * measures[first + i] * measures[first + j] / 2
    return energy


@kernel
def _elastic(shape: Geometry, e: int, point: int, new: Material, work: SectionWork) -> float:
    """A point that has never yielded: its two faces tell whether it needs its layers."""
    steel = shape.steel[e]
    t = shape.thickness[e]
    strain = work.point[0]
    resultants = work.point[1]
    n11, n22, n12 = elastic_stress(steel, strain[0], strain[1], strain[2])
    n11 += shape.residual[e, point]
    m11, m22, m12 = elastic_stress(steel, t / 2 * strain[3], t / 2 * strain[4], t / 2 * strain[5])
    most = max(
        von_mises(n11 + m11, n22 + m22, n12 + m12), von_mises(n11 - m11, n22 - m22, n12 - m12)
    )
    if most > first_yield(steel):
        fresh = new.plastic[e, point]
        for layer in range(LAYERS):
            for i in range(4):
                fresh[layer, i] = 0.0
        return _layered(shape, e, point, fresh, new, work)
    new.fields[e, VON_MISES] = max(new.fields[e, VON_MISES], most)
    work.point[2, point] = 0.0
    resultants[0] = t * n11
    resultants[1] = t * n22
    resultants[2] = t * n12
    resultants[3] = t * t / 6 * m11
    resultants[4] = t * t / 6 * m22
    resultants[5] = t * t / 6 * m12
    nu = steel[POISSON]
    moduli = work.moduli
    for i in range(6):
        for j in range(6):
            moduli[i, j] = 0.0
    for i in range(0, 6, 3):
        rigidity = steel[E] * t / (1 - nu * nu) * (t * t / 12 if i else 1.0)
        moduli[i, i] = rigidity
        moduli[i + 1, i + 1] = rigidity
        moduli[i, i + 1] = nu * rigidity
        moduli[i + 1, i] = nu * rigidity
        moduli[i + 2, i + 2] = (1 - nu) / 2 * rigidity
    return t * (elastic_energy(steel, n11, n22, n12) + elastic_energy(steel, m11, m22, m12) / 3)


@kernel
def _layered(
    shape: Geometry, e: int, point: int, old: Floats, new: Material, work: SectionWork
) -> float:
    steel = shape.steel[e]
    t = shape.thickness[e]
    strain = work.point[0]
    resultants = work.point[1]
    fields = new.fields[e]
    moduli = work.moduli
    energy = 0.0
    work.point[2, point] = 1.0
    for i in range(6):
        resultants[i] = 0.0
        for j in range(6):
            moduli[i, j] = 0.0
    for layer in range(LAYERS):
        z = t * _LEVELS[layer]
        share = t * _SHARES[layer]
        before = old[layer]
        s11, s22, tau = elastic_stress(
            steel,
            strain[0] + z * strain[3] - before[0],
            strain[1] + z * strain[4] - before[1],
            strain[2] + z * strain[5] - before[2],
        )
        after = new.plastic[e, point, layer]
        found = respond(
            steel, (s11 + shape.residual[e, point], s22, tau), before, after, work.layer
        )
        energy += share * found[3]
        for i in range(3):
            resultants[i] += share * found[i]
            resultants[3 + i] += share * z * found[i]
            for j in range(3):
                part = share * work.layer[i, j]
                moduli[i, j] += part
                moduli[i, 3 + j] += z * part
                moduli[3 + i, j] += z * part
                moduli[3 + i, 3 + j] += z * z * part
        fields[VON_MISES] = max(fields[VON_MISES], von_mises(found[0], found[1], found[2]))
        fields[YIELDED] += (after[3] > 0) * _SHARES[layer] / 4
    fields[PLASTIC_STRAIN] += new.plastic[e, point, LAYERS // 2, 3] / 4
    return energy
