"""Candidates for the worst imperfection, from the linearized effect of each bow and offset."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from bracing.analysis.cells import peak
from bracing.analysis.imperfections.tolerances import Candidate, Tolerances
from fem.arrays import Floats
from fem.beam.deformations import MAJOR, MINOR, WARPING
from fem.beam.nonlinear import Deformed
from fem.solvers.path import PathPoint

if TYPE_CHECKING:
    from fem.beam.imperfect import Imperfect

# Aims share a shape if it gives each this much of its own largest linearized effect. Strength
# needs less, since it varies slowly with the imperfection and its shape is improved afterward.
_SHARED_BY_BRACES = 0.98
_SHARED_BY_LENGTHS = 0.9
# Lengths within this share of the most strained one may govern, in at most so many shapes.
_RIVAL = 0.7
_MOST_SHAPES = 4
_WORTH_A_PATH = 0.03


class Effects:
    """What each generator would add at one point of a path.

    The curvatures have that point's own in row 0, and then one row for each generator.
    """

    def __init__(
        self, tolerances: Tolerances, system: "Imperfect", point: PathPoint[Deformed]
    ) -> None:
        from fem.beam.sensitivity import influence  # which loads the compiler

        self.tolerances = tolerances
        self.problem = tolerances.problem
        state = point.state
        self._state = state
        self.forces = system.model.forces(state, point.load)
        self._found = influence(system, state, tolerances.shapes)
        s = self.problem.system.beams.section
        self.minor, warping, self.major = (
            self._found.strains[..., strain] for strain in (MINOR, WARPING, MAJOR)
        )
        self.top = self.minor + (s.top - s.shear_center) * warping
        self.bottom = self.minor + (s.bottom - s.shear_center) * warping

    def for_strength(
        self,
        demands: Iterable[tuple[Floats, Floats, Floats]],
        rival: float = _RIVAL,
        fed: Floats | None = None,
    ) -> list[Candidate]:
        """Shapes that between them raise a demand most in every length where it may govern.

        A demand is its value in the perfect member, and its lateral and its in-plane changes
        in rows like the curvatures'. With `rival` at 1, only the worst length counts.
        `fed` has the signs of the path's own pattern, whose failure is to be fed.
        """
        aims = []
        for own, lateral, in_plane in demands:
            most = own + abs(lateral[1:]).sum(axis=0) + abs(in_plane[1:]).sum(axis=0)
            for length in self.tolerances.lengths():
                at = peak(np.where(length, most, 0), 1e-3)
                both = (_adding(rows[:, at[0], at[1]]) for rows in (lateral, in_plane))
                aims.append((float(most[at]), np.add(*both)))
        highest = max(value for value, _ in aims)
        aims = sorted(
            ((round(value / highest, 3), e) for value, e in aims), key=lambda aim: -aim[0]
        )
        rivals = [effects for value, effects in aims if value >= rival][: None if rival < 1 else 1]
        if fed is not None and self.problem.in_plane:
            # Near a limit one mode swamps every effect, and its sense at one point can mislead.
            lateral = self.tolerances.lateral
            rivals = [-aim if aim @ (lateral * fed) < 0 else aim for aim in rivals]
        return self._shared(rivals, _SHARED_BY_LENGTHS)[:_MOST_SHAPES]

    def for_braces(
        self, braces: Iterable[int], followed: Candidate | None = None
    ) -> list[Candidate]:
        """Shapes that between them load these braces most; only where they gain on `followed`."""
        held = self.problem.mesh.held
        first = len(self.problem.structure.restraints)
        pairs = zip(self._found.spring_forces, self._found.reactions, strict=True)
        own = held.per_length(self._state.spring_forces, self._state.reactions)
        forces = np.array([own, *(held.per_length(*pair) for pair in pairs)])
        aims = []
        for brace in braces:
            links = forces[:, held.owners == first + brace]
            if abs(links[1:]).max(initial=0) <= 1e-9 * abs(forces[1:]).max():
                continue
            most = links[:, peak(abs(links).sum(axis=0), 1e-3)[0]]
            aim = self.tolerances.lateral * _adding(most)
            if followed is not None and followed.signs is not None:
                gain = aim @ (self.tolerances.strongest(aim) - followed.signs)
                if gain < _WORTH_A_PATH * abs(most[0]):
                    continue
            aims.append(aim)
        return self._shared(aims, _SHARED_BY_BRACES)

    def _shared(self, aims: Iterable[Floats], share: float) -> list[Candidate]:
        """Few patterns that serve all the aims: distant parts of a member barely interact."""
        groups: list[list[Floats]] = []
        for aim in aims:
            if (most := aim @ self.tolerances.strongest(aim)) > 0 and not any(
                self._join(group, aim / most, share) for group in groups
            ):
                groups.append([aim / most])
        totals = [np.sum(group, axis=0) for group in groups]
        return [self.tolerances.candidate(self.tolerances.strongest(t), t) for t in totals]

    def _join(self, group: list[Floats], aim: Floats, share: float) -> bool:
        total = np.sum(group, axis=0)
        lateral = self.tolerances.lateral
        if self.problem.in_plane and total @ (lateral * aim) < 0:  # either side is as bad
            aim = np.where(lateral, -aim, aim)
        signs = self.tolerances.strongest(total + aim)
        if min(member @ signs for member in [*group, aim]) < share:
            return False
        group.append(aim)
        return True


def _adding(values: Floats) -> Floats:
    """The generators' effects, positive where they add to the loads' own, which comes first."""
    own = values[0]
    effects = values[1:]
    lead = own if abs(own) > 1e-4 * abs(effects).max() else effects[peak(abs(effects), 1e-3)]
    return effects if lead >= 0 else -effects
