"""Levels and stories, and each story's sway stiffness with what follows from it."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bracing.analysis.frames.mesh import FrameMesh
from bracing.model.tables import refusal
from bracing.model.units import LENGTH
from fem.arrays import Flags, Floats
from fem.frame.system import FrameSolution

_MOMENT_FRAME = 0.25  # the least share of a story's shear that its columns' bending takes
_PART = 0.02  # of the stiffest column's shear, below which a column only leans
_TALL = 1000.0  # inches: Design Guide 28, Appendix C


class Sway(NamedTuple):
    """One probe's first-order effect, by story. `columns` has their shears by (story, member)."""

    shear: Floats
    drift: Floats
    columns: Floats
    moment_frame: Flags


class Stories:
    """A level is where columns end or meet other members. `directions` are unit vectors in plan."""

    def __init__(self, frame: FrameMesh) -> None:
        elements = frame.elements
        self.frame = frame
        self.y = elements.coordinates[:, 1]
        near = 0.02 * elements.length[elements.upright].min(initial=elements.structure.size)
        column = elements.upright & ~elements.ties
        joints = [
            node
            for node, meeting in enumerate(elements.meeting)
            if (count := sum(column[m] for m, _ in meeting))
            and (count != 2 or len(meeting) > 2 or node in elements.supports)
        ]
        levels = (
            np.unique(self.y[joints])
            if frame.structure.levels is None
            else np.array(frame.structure.levels)
        )
        if frame.structure.levels is not None and np.ptp(levels) <= near:
            raise refusal("levels", frame.structure.levels, "give at least the base and one floor")
        self.levels = levels[np.diff(levels, prepend=-np.inf) > near]
        on_columns = np.isin(np.arange(len(self.y)), elements.ends[column])
        at = (abs(self.y - self.levels[:, None]) <= near) & on_columns
        if not at.any(axis=1).all():
            missed = float(self.levels[~at.any(axis=1)][0])
            raise refusal(
                "levels", missed, "no column has a node at this height; give the nodes' y"
            )
        self.at_levels = at / at.sum(axis=1, keepdims=True)
        self.height = np.diff(self.levels)
        middle = (self.levels[1:] + self.levels[:-1]) / 2
        self.above = self.y > self.levels[:-1, None] + near
        low, high = np.sort(self.y[elements.ends], axis=1).T
        self.crossing = column & (low <= middle[:, None]) & (high > middle[:, None])
        self.touching = (low <= self.levels[1:, None] + near) & (
            high >= self.levels[:-1, None] - near
        )
        self.touching[-1:] |= high >= self.levels.max(initial=0.0)
        self.touching &= ~column | (
            (low < self.levels[1:, None] - near) & (high > self.levels[:-1, None] + near)
        )
        held = frame.structure.planar or not (frame.system.basis[2::6].count_nonzero())
        self.directions = np.eye(3)[[0] if held else [0, 2]]

    def drift(self, solution: FrameSolution, direction: Floats) -> Floats:
        return np.diff(self.at_levels @ (solution.displacements[:, :3] @ direction))

    def sway(self, nodal: Floats, solution: FrameSolution, direction: Floats) -> Sway:
        frame = self.frame
        shear = self.above @ (nodal[:, :3] @ direction)
        across = frame.elements.axes[:, 1:] @ direction
        slopes = (solution.q[..., 1] - solution.q[..., 0]) / frame.beams.length[:, None]
        columns = self.crossing * abs((slopes * across).sum(axis=1))
        bending = columns.sum(axis=1) >= _MOMENT_FRAME * abs(shear)
        framed = bending[:, None] & (
            columns > _PART * columns.max(axis=1, keepdims=True, initial=0.0)
        )
        return Sway(shear, self.drift(solution, direction), columns, framed)

    def profile(self, direction: Floats) -> Floats:
        """Each node's offset for a lean of 1. Between held levels, it turns at the middle one."""
        freedoms = self.frame.system.basis[int(abs(direction).argmax()) :: 6]
        held = self.levels[self.at_levels @ (np.diff(freedoms.indptr) == 0) > 0.999]
        found = self.y - np.append(held, self.y.min()).max()
        for low, high in pairwise(held):
            inner = self.levels[(self.levels > low) & (self.levels < high)]
            peak = inner[abs(inner - (low + high) / 2).argmin()] if len(inner) else low
            own = np.interp(self.y, [low, peak, high], [0, min(peak - low, high - peak), 0])
            found = np.where((self.y >= low) & (self.y <= high), own, found)
        return found

    def leans(self, share: float, direction: Floats) -> list[Floats]:
        """Each node's offset in each pattern: one lean, or those of Appendix C for a tall frame."""
        inch = self.frame.structure.units.from_kip_inch(1, LENGTH)
        base = self.y.min()
        height = self.y.max() - base
        if height <= _TALL * inch * (1 + 1e-9):
            return [share * self.profile(direction)]
        envelope = inch * min(2 + max(len(self.height) - 20, 0) / 16, 3)
        cuts = [base]
        for level, following in zip(self.levels[1:], self.levels[2:], strict=False):
            if following - cuts[-1] > _TALL * inch:
                cuts.append(level)
        ends = zip(cuts, [*cuts[1:], self.y.max()], strict=True)
        return [
            min(share, envelope / height) * (self.y - base),
            *(share * (self.y.clip(a, b) - a) for a, b in ends),
        ]


def sway_amplifier(sway: Sway, height: Floats, load: Floats, framed_load: Floats) -> Floats:
    """B2 by Eqs. A-8-6 to A-8-8, with α in the loads; infinite for a story that buckles."""
    RM = 1 - 0.15 * np.clip(framed_load / np.maximum(load, 1e-300), 0, 1)
    used = stability_coefficient(sway, height, load) / RM
    return np.divide(1, 1 - used, out=np.full(len(used), np.inf), where=used < 1)


def stability_coefficient(sway: Sway, height: Floats, load: Floats) -> Floats:
    """θ of ASCE 7, with the elastic drift."""
    flexibility = np.divide(sway.drift, sway.shear, out=0 * height, where=sway.shear != 0)
    return np.maximum(load, 0) * abs(flexibility) / height


def B3(amplifier: Floats, tau: Floats) -> Floats:
    """Sabelli's factor on the lateral loads; infinite where the reduced story buckles."""
    left = 1 - (1 - 0.8 * tau) * np.minimum(amplifier, 1e9)
    return np.divide(0.8 * tau, left, out=np.full(np.shape(left), np.inf), where=left > 0)
