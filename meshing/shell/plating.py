"""The shells' thickness and steel, so that they have the member's own A and J; residual stress."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from fem.arrays import Floats, Integers
from fem.shell.geometry import POINTS, Shells
from fem.shell.plane_stress import FY, POISSON, E
from meshing.residual_stress import Pattern, balanced, strip_means, web_share
from meshing.shell.grid import BOTTOM, STIFFENER, TOP, WEB, Grid


def fill(grid: Grid) -> Floats:
    """Each element's factor on its steel.

    Mid-surfaces count the web twice inside the flanges, and miss the fillets. The middle half
    of each flange makes up the difference.
    """
    p = grid.cuts.plates
    s = grid.cuts.section
    fillets = s.A - p.bf_top * p.tf_top - p.bf_bottom * p.tf_bottom - p.h * p.tw
    factors = np.ones(len(grid.quads))
    for part, bf, tf in ((TOP, p.bf_top, p.tf_top), (BOTTOM, p.bf_bottom, p.tf_bottom)):
        middle, share = _middle(grid, part)
        added = (fillets - p.tw * tf) / (2 * share * bf * tf)
        factors[middle] += added.mean(axis=1)[grid.bay[middle]]
    return factors


def plates_J(grid: Grid) -> Floats:
    """The J that each bay's shells have by themselves, with 0.21·t⁴ lost at a flange's tips."""
    p = grid.cuts.plates
    filled = fill(grid)
    J = (p.ho * p.tw**3 / 3).mean(axis=1)
    for part, bf, tf in ((TOP, p.bf_top, p.tf_top), (BOTTOM, p.bf_bottom, p.tf_bottom)):
        mean = filled[grid.part == part].reshape(len(J), -1).mean(axis=1)
        J += mean * (bf * tf**3 / 3).mean(axis=1) - 0.21 * (tf**4).mean(axis=1)
    return J


def plating(grid: Grid, steel: Floats) -> Shells:
    """`steel` is (bay, part, column), with the columns of `fem.shell.plane_stress`."""
    by_element = steel[grid.bay, grid.part]
    G = by_element[:, E] / (2 * (1 + by_element[:, POISSON]))
    by_element[:, [E, FY]] *= fill(grid)[:, None]
    p = grid.cuts.plates
    twisting = np.zeros(len(by_element))
    # The fillets and the junctions add to J; each flange's middle takes its share by tf⁴.
    missing = np.maximum(grid.cuts.section.J.mean(axis=1) - plates_J(grid), 0.0)
    for part, bf, tf in ((TOP, p.bf_top, p.tf_top), (BOTTOM, p.bf_bottom, p.tf_bottom)):
        middle, share = _middle(grid, part)
        per_width = (tf**4 / (p.tf_top**4 + p.tf_bottom**4) / (share * bf)).mean(axis=1)
        twisting[middle] = G[middle] * (missing * per_width)[grid.bay[middle]]
    return Shells(grid.quads, grid.thickness, by_element, np.zeros((len(by_element), 4)), twisting)


def with_residual_stress(
    grid: Grid, shells: Shells, patterns: Sequence[Pattern], scale: float, held: Collection[int]
) -> Shells:
    """Each segment's pattern, as means over half elements. It fades toward an end not `held`."""
    flange, web, _ = grid.density
    rows = []
    for pattern in patterns:
        across = strip_means(pattern.flange, np.linspace(0, 0.5, flange + 1))
        down = strip_means(pattern.web, np.linspace(0, 0.5, web + 1))
        rows.append(np.concatenate([across[::-1], across, down, down[::-1], across[::-1], across]))
    plates = np.flatnonzero(grid.part != STIFFENER)
    bays = len(grid.bays)

    def by_strip(values: Floats) -> Floats:
        return np.broadcast_to(values.reshape(len(plates), -1), (len(plates), 2)).reshape(bays, -1)

    middles = grid.ends.mean(axis=1)
    p = grid.cuts.plates
    Fy = by_strip(shells.steel[plates, FY])
    stress: Floats = scale * np.array(rows)[grid.member.segment_at(middles)] * Fy
    in_web = slice(2 * flange, -2 * flange)
    modulus = shells.steel[grid.part == WEB, E].min()
    stress[:, in_web] *= web_share(stress[:, in_web], modulus, p.h.mean(1), p.tw.mean(1))[:, None]
    sides = grid.coordinates[grid.quads[plates]].reshape(-1, 2, 2, 3).mean(axis=2)
    y = sides[:, :1, 1] + np.diff(sides[..., 1]) * (1 + POINTS[[0, 3], 1]) / 2
    area = np.linalg.norm(sides[:, 1, 1:] - sides[:, 0, 1:], axis=1) * grid.thickness[plates]
    stress = balanced(stress, by_strip(y), by_strip(area), Fy)
    for end in {0, len(grid.x) - 1} - set(held):
        stress *= np.minimum(abs(middles - grid.x[end]) / grid.ho[end], 1.0)[:, None] ** 2
    residual = np.zeros_like(shells.residual)
    residual[plates] = np.repeat(stress.reshape(-1, 2), 2, axis=1)
    return replace(shells, residual=residual)


def _middle(grid: Grid, part: int) -> tuple[Integers, float]:
    """The elements in about the middle half of a flange, and their share of its width."""
    count = grid.density.flange
    each_side = (count + 2) // 4
    elements = np.flatnonzero(grid.part == part).reshape(-1, count)
    middle = elements[:, count // 2 - each_side : count // 2 + each_side]
    return middle.ravel(), 2 * each_side / count
