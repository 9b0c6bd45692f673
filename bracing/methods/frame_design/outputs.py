"""A frame's solutions in a user's terms."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from bracing.analysis.frames.mesh import Skeleton
from bracing.checks.members import MemberChecks, Usage
from bracing.methods.frame_design.recipes import Found
from bracing.model.consistency import unused_cases
from bracing.results.frame import FrameResult, MemberResult, Shapes
from bracing.results.result import Check, Stations
from bracing.structure.pieces import Piece
from bracing.structure.topology import Geometry
from fem.arrays import Floats, Integers
from fem.frame.members import Forces

_NOT_CHECKED = (
    "connections, panel zones and base plates",
    "rupture at holes and threads (D2, F13.1)",
    "torsion of open sections, and concentrated forces (J10)",
    "limits on deflection and drift",
)
_STATES = ("compression, Chapter E", "tension, Section D2", "flexure, Chapter F", "Eq. H1-1")


def unchecked(geometry: Geometry, pieces: list[Piece]) -> tuple[str, ...]:
    """Every method must use these words: a report lists only those that its results share."""
    names = [name for name, p in zip(geometry.members.names, pieces, strict=True) if not p.checked]
    states = [f"the strength of {listing(names)}"] * bool(names)
    sideways = "buckling out of plane (planar = true), except by dm, elm, fom, iam or plastic in a "
    states += [sideways + "member with braces, Lb or Ly"] * geometry.model.planar
    return (*states, *_NOT_CHECKED)


def result(
    geometry: Geometry, pieces: list[Piece], kind: type[FrameResult] = FrameResult, **fields: Any
) -> FrameResult:
    usual: dict[str, Any] = {
        "load_ratios": (),
        "elements": len(pieces),
        "mesh_change": math.nan,
        "modes": (),
    }
    usual |= {"stations": Stations((), (), (), ()), "not_checked": unchecked(geometry, pieces)}
    return kind(model=geometry.model, **(usual | fields))


def listing(names: Sequence[str]) -> str:
    return ", ".join(names[:4]) + f" and {len(names) - 4} more" * (len(names) > 4)


def warnings(skeleton: Skeleton, checks: MemberChecks) -> list[str]:
    names = skeleton.geometry.members.names
    found = unused_cases(skeleton.model)
    bare = [
        n
        for n, p in zip(names, skeleton.pieces, strict=True)
        if not p.checked and p.entry.type != "leaning"
    ]
    if bare:
        found.append(
            f"A section given by properties has no strength, so {listing(bare)} had no check."
        )
    steel = skeleton.model.steel.Fy or 0.0
    mild = 36.5 / 29_000 * skeleton.E
    hollow = zip(names, skeleton.pieces, strict=True)
    if steel > mild and (
        round_ := [n for n, p in hollow if p.hollow and not p.hollow.tube and not p.entry.Fy]
    ):
        found.append(
            f"{listing(round_)} took steel.Fy, but pipes and rods are often of 35 or 36 ksi; give "
            "such a member its own Fy."
        )
    return found


def members(
    skeleton: Skeleton, ways: list[Forces], usages: list[Usage] | None, checks: MemberChecks
) -> tuple[MemberResult, ...]:
    beams = skeleton.members
    return member_table(skeleton.geometry, beams.first, beams.x, ways, usages, checks.checked)


def member_table(
    geometry: Geometry,
    first: Integers,
    x: Floats,
    ways: list[Forces],
    usages: list[Usage] | None,
    checked: Any,
) -> tuple[MemberResult, ...]:
    """`first` is each member's first cell."""

    def largest(values: Any) -> Floats:
        return np.maximum.reduceat(np.max(values, axis=0).max(axis=-1), first, axis=-1)

    pushed = largest([f.axial for f in ways])
    pulled = largest([-f.axial for f in ways])
    moment = largest([abs(f.moment) for f in ways])
    shear = largest([abs(f.shear) for f in ways])
    forces = np.array([np.where(pushed >= pulled, pushed, -pulled), *moment, shear.max(axis=0)])
    noise = 1e-9 * max(abs(forces[[0, 3]]).max(), moment.max() / geometry.size)
    forces[abs(forces) < noise * np.array([1, geometry.size, geometry.size, 1])[:, None]] = 0.0
    names = geometry.members.names
    nan = math.nan
    if usages is None:
        return tuple(
            MemberResult._make([n, *f, nan, nan, nan, (), "", ()])
            for n, f in zip(names, forces.T.tolist(), strict=True)
        )
    every = np.array([usage.unity for usage in usages]).reshape(len(usages), -1)
    unity = every.max(axis=0)
    starts = first * x.shape[1]
    most = np.repeat(np.maximum.reduceat(unity, starts), np.diff(starts, append=len(unity)))
    peaks = np.flatnonzero(unity >= most)
    at = peaks[np.searchsorted(peaks, starts)]
    way = every[:, at].argmax(axis=0)
    terms = np.array(
        [
            [u.axial.flat[at], u.major.flat[at], u.minor.flat[at], f.axial.flat[at]]
            for u, f in zip(usages, ways, strict=True)
        ]
    )[way, :, np.arange(len(at))]
    states = _state(terms[:, 0], terms[:, 1] + terms[:, 2], terms[:, 3])
    values = np.where(checked, [unity[at], largest([u.shear for u in usages]), x.flat[at]], nan)
    rows = zip(
        names,
        np.vstack([forces, values]).T.tolist(),
        terms[:, :3].tolist(),
        states.tolist(),
        checked,
        strict=True,
    )
    return tuple(
        MemberResult._make(
            [name, *own, tuple(ratios) * bool(known), _STATES[state] * bool(known), ()]
        )
        for name, own, ratios, state, known in rows
    )


def _state(p: Floats, m: Floats, P: Floats) -> Integers:
    return np.select([m < 0.01 * p, p <= 0.01 * m], [1 * (P < 0), 2], 3)


def governs(skeleton: Skeleton, forces: Forces, usage: Usage) -> str:
    at = np.unravel_index(np.round(usage.unity, 6).argmax(), usage.unity.shape)
    state = _state(usage.axial[at], usage.major[at] + usage.minor[at], forces.axial[at])
    return (
        f"{skeleton.geometry.members.names[skeleton.members.owner[at[0]]]}: {_STATES[int(state)]}"
    )


def separate_checks(
    skeleton: Skeleton, checks: MemberChecks, found: Sequence[MemberResult]
) -> tuple[Check, ...]:
    names = skeleton.geometry.members.names
    own = []
    sheared = sorted(
        (m for m in found if m.shear_unity > 0 < m.max_shear), key=lambda m: -m.shear_unity
    )
    for m in sheared[:1] + [m for m in sheared[1:20] if m.shear_unity > 1]:
        values = (m.max_shear, m.max_shear / m.shear_unity, skeleton.geometry.units.force)
        own.append(Check(f"shear in {m.name}", "Chapter G", math.nan, *values, m.shear_unity <= 1))
    for index in checks.outside_proportions()[:20]:
        name = f"proportions of {names[index]}"
        clause = "Section F8" if skeleton.pieces[index].hollow else "Section F13.2"
        own.append(Check(name, clause, math.nan, 1.0, 0.5, "", False, "outside the limits"))
    for index in checks.spinning[:20]:
        name = f"twist at an end of {names[index]}"
        note = "not held where it is supported; use inba"
        own.append(Check(name, "Section F1(b)", math.nan, 1.0, 0.5, "", False, note))
    return tuple(own)


def deflected(skeleton: Skeleton, found: Found) -> Shapes:
    """The nodes' movements, with the bows that the moments give."""
    members = skeleton.members
    geometry = skeleton.geometry
    setting = found.state.tangent.setting
    share = (members.x / members.length[members.owner, None])[..., None]
    ends = found.state.solution.displacements[geometry.ends[members.owner], :3]
    bows = members.bows(found.forces.moment) / setting.bending[members.owner, None]
    alpha = 1.6 if skeleton.model.design.basis == "ASD" else 1.0
    moves = (1 - share) * ends[:, :1] + share * ends[:, 1:]
    moves += alpha * np.moveaxis(bows, 0, -1) @ geometry.axes[members.owner, 1:]
    moves = np.pad(moves, ((0, 0), (0, 0), (0, 1))).astype(np.float32)
    return Shapes(members.owner, members.x, found.forces.moment.astype(np.float32), (moves,))
