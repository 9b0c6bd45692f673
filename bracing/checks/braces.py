"""Appendix 6: each brace's stiffness and strength beside the requirement, and full bracing."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bracing.aisc.stability_bracing import with_distortion
from bracing.analysis.cells import LineMesh, peak
from bracing.analysis.solution import Solution
from bracing.checks.braced_line import RELATIVE, BracedLine
from bracing.checks.full_bracing import ENOUGH, FullBracing
from bracing.results.records import BraceCheck
from bracing.structure.attach import rate
from bracing.structure.structure import Structure
from fem.arrays import Floats

_PER_LENGTH = ("continuous-lateral", "continuous-torsional")


def brace_checks(solution: Solution) -> tuple[BraceCheck, ...]:
    """One for each of the structure's braces, in their order."""
    direct = iter(() if solution.brace_forces is None else solution.brace_forces.tolist())
    braced = (mesh for mesh in solution.cells.lines if mesh.line.braces)
    return tuple(check for mesh in braced for check in _on_line(mesh, solution, direct))


def _on_line(mesh: LineMesh, solution: Solution, direct: Iterator[float]) -> Iterator[BraceCheck]:
    braced = BracedLine(mesh, solution)
    bracing = FullBracing(braced, solution.structure)
    # A column's is its whole axial force, as in Appendix 6.2.
    flange_force = float(max((abs(braced.M) / braced.section.ho).max(), braced.P.max()))
    for brace, need in zip(mesh.line.braces, bracing.needs, strict=True):
        terms = dict(need.terms)
        force = need.strength
        # Lateral loads and torques reach the braces directly, on top of the stability force.
        if (applied := next(direct, None)) is not None:
            terms["applied"] = applied
            force += applied
        strength = brace.entry.strength
        full, combined, note = bracing.judged(brace, need)
        at = sorted(map(brace.member.on_member, brace.at))
        share = None
        if flange_force and brace.entry.type not in _PER_LENGTH:
            # A torsional brace's moment is a pair of forces on the flanges.
            lever = braced.ho(braced.ends(brace)[0]) if brace.entry.torsional else 1.0
            share = force / (flange_force * lever)
        yield BraceCheck(
            name=brace.name,
            type=brace.entry.type,
            at=at[0] if len(at) == 1 else (at[0], at[1]),
            force=force,
            strength=strength,
            strong_enough=_carries(strength, force),
            required_stiffness=with_distortion(need.stiffness, brace.web),
            stiffness=rate(brace.entry.stiffness),
            combined_ratio=combined,
            full=full,
            clause=f"Appendix {need.clause}",
            terms=tuple((name, float(value)) for name, value in terms.items()),
            note=note,
            share=share,
            appendix_6_force=force,
            force_at_full_load=force,
            connection_force=need.connection + _at_connection(brace.entry.type, applied or 0.0),
            member=brace.member.name if solution.structure.nodes else "",
        )


def with_path_forces(
    first_order: Solution, load: float, forces: Floats, full: Floats | None, shapes: list[str]
) -> tuple[BraceCheck, ...]:
    """The checks, with a path's forces at the ratio `load`, and at full load if it was reached.

    In a frame not every brace gets its own worst shape, so each is held to Appendix 6 as well.
    """
    checks = []
    for index, check in enumerate(brace_checks(first_order)):
        force = float(forces[index])
        applied = None if full is None else float(full[index])
        if not first_order.structure.lone:
            applied = max(force if applied is None else applied, check.force)
        carried = force if applied is None else applied
        connection = _at_connection(check.type, carried)
        checks.append(
            replace(
                check,
                force=force,
                force_at_full_load=applied,
                strong_enough=_carries(check.strength, carried),
                connection_force=connection,
                share=check.share and check.share * force / (check.force * (load or 1.0)),
                imperfection=shapes[index],
            )
        )
    return tuple(checks)


def most_loaded(structure: Structure, forces: Floats) -> dict[str, int]:
    """The index of the brace with the largest force in each entry."""
    names = np.array([brace.name for brace in structure.braces])
    return {
        name: peak(np.where(names == name, forces + 1e-300, 0), 1e-3)[0]
        for name in dict.fromkeys(names.tolist())
    }


def _carries(strength: float | None, force: float) -> bool | None:
    return None if strength is None else strength >= ENOUGH * force


def _at_connection(kind: str, force: float) -> float:
    """The panels on both sides of a point may push it the same way."""
    return 2 * force if kind in RELATIVE else force
