"""Each member's largest forces, and its unity where that is largest."""

from collections.abc import Iterable, Sequence
from functools import reduce

import numpy as np

from bracing.aisc.reduction import Reduction
from bracing.analysis.cells import Cells
from bracing.analysis.solution import Solution
from bracing.checks.members import Usage
from bracing.checks.shear import shear_ratios
from bracing.results.findings import Cause, Failure
from bracing.results.records import MemberResult
from fem.arrays import Floats, Integers

_STATES = (
    "compression, Chapter E",
    "tension, Section D2",
    "flexure, Chapter F",
    "Eq. H1-1",
    "torsion, Section H3",
)
_ALONE = 0.01  # a term below this share of the other leaves that one to govern alone


def member_rows(
    solutions: Sequence[Solution], usages: Sequence[Usage] = ()
) -> tuple[MemberResult, ...]:
    """The largest over these solutions, each with its usage if the members were checked."""
    cells = solutions[0].cells
    members = cells.structure.members
    first = np.flatnonzero(np.diff(cells.member_of, prepend=-1))
    in_order = np.argsort(cells.member_of[first])

    def largest(values: Iterable[Floats]) -> Floats:
        return np.maximum.reduceat(reduce(np.maximum, values).ravel(), first * cells.x.shape[1])

    pushed = largest(s.axial for s in solutions)
    pulled = largest(-s.axial for s in solutions)
    forces = [
        np.where(pushed >= pulled, pushed, -pulled) + 0.0,
        largest(abs(s.moment) for s in solutions),
        largest(abs(s.minor_moment) for s in solutions),
        largest(np.maximum(abs(s.shear), abs(s.minor_shear)) for s in solutions),
    ]
    forces[3] *= (forces[1] + forces[2]) > 0  # or it is rounding error
    rows = np.transpose(forces)[in_order].tolist()
    if not usages:
        return tuple(MemberResult(m.name, *row) for m, row in zip(members, rows, strict=True))

    every = np.array([usage.unity for usage in usages]).reshape(len(usages), -1)
    unity = every.max(axis=0)
    starts = first * cells.x.shape[1]
    most = np.repeat(np.maximum.reduceat(unity, starts), np.diff(starts, append=len(unity)))
    peaks = np.flatnonzero(unity >= most)
    at = peaks[np.searchsorted(peaks, starts)][in_order]
    terms = np.array(
        [
            [u.axial.flat[at], u.major.flat[at], u.minor.flat[at], s.axial.flat[at]]
            for u, s in zip(usages, solutions, strict=True)
        ]
    )[every[:, at].argmax(axis=0), :, np.arange(len(at))]
    states = _states(terms[:, 0], terms[:, 1] + terms[:, 2], terms[:, 3], unity[at]).tolist()
    sheared = largest(map(shear_ratios, solutions))[in_order]
    checked = np.transpose([unity[at], sheared, cells.on_member.flat[at]]).tolist()
    rated = cells.rated[first, 0][in_order].tolist()
    columns = zip(members, rows, checked, terms[:, :3].tolist(), states, rated, strict=True)
    return tuple(
        MemberResult._make((member.name, *row, *use, tuple(ratios), _STATES[state], ()))
        if known
        else MemberResult(member.name, *row)
        for member, row, use, ratios, state, known in columns
    )


def section_usage(cells: Cells, reduction: Reduction) -> Usage:
    """Of the cross sections alone, for a method that has buckling in its load ratio."""
    return Usage(reduction.p, reduction.m, reduction.lateral, reduction.unity * cells.rated)


def most_used(cells: Cells, axial: Floats, usage: Usage) -> Failure:
    at = np.unravel_index(np.round(usage.unity, 6).argmax(), usage.unity.shape)
    bending = usage.major[at] + usage.minor[at]
    state = _states(usage.axial[at], bending, axial[at], usage.unity[at])
    return Failure.of(Cause.MEMBER, cells.place(tuple(map(int, at))), state=_STATES[int(state)])


def _states(p: Floats, m: Floats, P: Floats, unity: Floats) -> Integers:
    """Only Eq. H3-6 gives a unity well above the sum of the axial and the flexural term."""
    twisted = unity > 1.5 * (p + m)
    return np.select([twisted, m < _ALONE * p, p <= _ALONE * m], [4, 1 * (P < 0), 2], 3)
