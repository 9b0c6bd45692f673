"""Where the elastic members and small rotations of a history of sway no longer hold."""

from collections.abc import Iterable, Iterator

import numpy as np

from bracing.analysis.frames.mesh import FrameMesh
from bracing.errors import InputError
from bracing.results.findings import Notice, Remark
from bracing.structure.structure import Structure
from fem.arrays import Floats
from fem.frame.members import Forces

_SMALL_SWAY = 0.1  # of the height


def large_sway(structure: Structure, sway: float) -> Iterator[Notice]:
    if abs(sway) > _SMALL_SWAY * (np.ptp(structure.coordinates[:, 1]) or structure.size):
        yield Notice(Remark.LARGE_SWAY)


def first_yield(frame: FrameMesh, history: Iterable[Forces]) -> Iterator[Notice]:
    """By P/A + M/S, without residual stress. Each of the forces may be of many instants."""
    cells = frame.cells
    structure = frame.structure
    try:
        s = cells.strength.section
    except InputError as reason:
        yield Notice.of(Remark.YIELD_UNKNOWN, reason=str(reason))
        return
    moduli = np.array([np.minimum(s.Sxc, s.Sxt), 2 * cells.section.Iy / np.maximum(s.bfc, s.bft)])
    largest = np.zeros(cells.x.shape)
    for forces in history:
        stress = abs(forces.axial) / cells.section.A + (abs(forces.moment) / moduli).sum(axis=-3)
        largest = np.maximum(largest, stress.reshape(-1, *largest.shape).max(axis=0))
    used = cells.by_line(largest / s.Fy * cells.rated)
    if passed := [structure.lines[i].members[0].name for i in np.argsort(-used) if used[i] > 1]:
        yield Notice.of(Remark.FIRST_YIELD, members=tuple(passed))
    if unrated := structure.names(structure.by_line(lambda line: line.check and not line.rated)):
        yield Notice.of(Remark.YIELD_NOT_SOUGHT, members=unrated)


def buckling(frame: FrameMesh, compression: Floats) -> Iterator[Notice]:
    """For an analysis that does not see it: the members that pass their Euler load between pins."""
    used = frame.beams.largest(compression)[:, None] * frame.system.bows / frame.beams.euler
    passed = np.isin(range(len(frame.structure.lines)), frame.elements.line[used.max(axis=1) > 1])
    if names := frame.structure.names(passed):
        yield Notice.of(Remark.PASSES_EULER, members=names)
