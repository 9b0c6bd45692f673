"""A load-deflection method's paths as a result."""

from dataclasses import replace

import numpy as np

from bracing.analysis.beams.modes import headline, named_mode, peak, series, stations
from bracing.analysis.beams.problem import Refinement
from bracing.checks import cautions
from bracing.checks.braces import most_loaded, with_forces
from bracing.checks.shear import section_checks
from bracing.errors import AnalysisError
from bracing.methods.appendix_1 import mesh as path_mesh
from bracing.methods.appendix_1.search import MOST_ROTATION, Analysis, Envelope, Path
from bracing.results.result import Curves, Imperfection, Mode, Result, Stations
from fem.beam.forces import at_points
from fem.beam.nonlinear import Deformed
from fem.solvers.path import Point
from meshing.beam import imperfections
from meshing.beam.fibers import BOTTOM, TOP, WEB

_SETTLED = 0.01
_BOUNDS = {
    "buckling": "{}, stopped at the elastic buckling load",
    "rotation": f"{{}}, stopped at a rotation of {MOST_ROTATION} rad",
}


def most_used(analysis: Analysis, path: Path) -> float:
    point = path.run.points[path.run.last]
    unity = analysis.unity(analysis.model.forces(point.state, point.load))
    return float(analysis.problem.line.points[peak(unity, 1e-4)])


def result(
    analysis: Analysis,
    weakest: Path,
    envelope: Envelope,
    full: Envelope | None,
    governs: str | None,
) -> Result:
    """`envelope` gives each brace's `force`; `full` is that under the full load, if reached."""
    problem = analysis.problem
    ratio, refinement = _on_finer_mesh(analysis, weakest)
    limit = weakest.run.points[weakest.run.last]
    applied = next(
        (
            p
            for path in analysis.paths
            if path.candidate is weakest.candidate
            for p in path.run.points
            if p.load == 1
        ),
        None,
    )
    forces = problem.linear.forces if applied is None else analysis.model.forces(applied.state, 1.0)
    shapes = [path.candidate.description for path in envelope.paths]
    at_full_load = None if full is None else full.forces
    braces = with_forces(problem, envelope.load, envelope.forces, at_full_load, shapes)
    checks = section_checks(problem, forces)
    failed = _failed_shape(analysis, weakest, ratio)
    notes = analysis.notes + cautions.design(problem, (), checks, tension=False)
    if weakest.run.ending == "bifurcation":
        notes.append(
            "The path met a bifurcation that the imperfection does not trigger, and stops there; "
            "a shape like that mode may give less."
        )
    if applied is None:
        notes.append(
            f"{analysis.method} does not reach the full load, so its diagrams and shear check show "
            "first-order forces, and its brace forces are those at its limit."
        )
    if refinement.change > _SETTLED:
        notes.append(
            f"{analysis.method} changed by {refinement.change:.1%} when its elements were halved; "
            "raise analysis.elements."
        )
    doubt = refinement.change if refinement.change > _SETTLED else 0.0
    passes = [check.ok for check in checks] + [b.strong_enough is not False for b in braces]
    return Result(
        method=analysis.method,
        combination=problem.combination,
        load_ratio=ratio,
        adequate=ratio * (1 - doubt) >= 1 and full is not None and all(passes),
        governs=_BOUNDS.get(weakest.run.ending, "{}").format(governs or headline(failed)),
        warnings=(*cautions.general(problem, refinement._replace(change=0.0), 0.0), *notes),
        load_ratios=(),
        elements=refinement.elements,
        mesh_change=refinement.change,
        stations=_stations(analysis, stations(problem, forces), limit, applied),
        modes=(failed,),
        model=problem.model,
        bracing=("full" if all(b.full for b in braces) else "partial") if braces else "none",
        braces=braces,
        checks=checks,
        not_checked=cautions.not_checked(problem, braces),
        imperfections=_imperfections(analysis, weakest, envelope),
        curves=_curves(analysis, weakest, envelope),
    )


def _on_finer_mesh(analysis: Analysis, weakest: Path) -> tuple[float, Refinement]:
    """The lesser strength of the weakest shape on this mesh and on one with twice the elements."""
    problem = analysis.problem
    line = analysis.problem.line
    finer = analysis.on(path_mesh.halved(problem))
    shape = imperfections.halved(line, weakest.candidate.shape)
    coarse = analysis.strength(weakest)
    fine = finer.strength(finer.follow(weakest.candidate._replace(shape=shape)))
    if (change := abs(coarse / fine - 1)) > 5 * _SETTLED:
        raise AnalysisError(
            f"{analysis.method} went from {coarse:.4g} to {fine:.4g} when its elements were "
            "halved, so neither is a capacity; raise analysis.elements."
        )
    return min(coarse, fine), Refinement(len(finer.problem.line.x) - 1, change)


def _failed_shape(analysis: Analysis, path: Path, ratio: float) -> Mode:
    """The last displacements; out of plane alone where the member fails that way."""
    problem = analysis.problem
    line = analysis.problem.line
    last = path.run.points[-1]
    shape = last.state.displacements
    # What moves at the end names the failure; the deflection before it would hide a buckle.
    moving = (problem.structure.assembler.basis @ last.heading)[line.beams.freedoms]
    moves = abs(imperfections.strands(line, moving)).max(axis=(1, 2))
    if moves[:2].max() > 0.1 * moves[2]:
        shape = shape - imperfections.camber(line, shape)
    return named_mode(problem, problem.linear.forces, ratio, shape)


def _stations(
    analysis: Analysis, along: Stations, limit: Point[Deformed], applied: Point[Deformed] | None
) -> Stations:
    line = analysis.problem.line
    along = replace(
        along, unity=series(analysis.shown_unity(analysis.model.forces(limit.state, limit.load)))
    )
    if limit.state.yielded.size:
        top, web, bottom = (
            series(limit.state.yielded[..., part].mean(axis=-1)) for part in (TOP, WEB, BOTTOM)
        )
        along = replace(along, yielded_top=top, yielded_web=web, yielded_bottom=bottom)
    if applied is None:
        return along
    f = line.beams.fields
    local = applied.state.displacements[line.beams.freedoms]
    twist = at_points(f.twist, local)
    return replace(
        along,
        minor_moment=series(analysis.model.forces(applied.state, 1.0).My),
        twist=series(twist),
        lateral=series(at_points(f.w, local) + line.cuts.section.shear_center * twist),
        vertical=series(at_points(f.v, local)),
    )


def _imperfections(
    analysis: Analysis, weakest: Path, envelope: Envelope
) -> tuple[Imperfection, ...]:
    paths = [("strength", weakest)]
    paths += [
        (name, envelope.paths[index])
        for name, index in most_loaded(analysis.problem, envelope.forces).items()
    ]
    return tuple(
        Imperfection(
            purpose,
            path.candidate.description,
            *map(series, imperfections.strands(analysis.problem.line, path.candidate.shape)),
        )
        for purpose, path in paths
    )


def _curves(analysis: Analysis, weakest: Path, envelope: Envelope) -> Curves:
    line = analysis.problem.line
    moves = np.array(
        [
            abs(imperfections.strands(line, p.state.displacements[line.beams.freedoms])).max(
                axis=(1, 2)
            )
            for p in weakest.run.points
        ]
    )
    braces = []
    for name, index in most_loaded(analysis.problem, envelope.forces).items():
        path = envelope.paths[index]
        braces.append(
            (
                name,
                tuple(float(p.load) for p in path.run.points),
                tuple(path.forces[:, index].tolist()),
            )
        )
    loads = tuple(float(point.load) for point in weakest.run.points)
    lateral = tuple(moves[:, :2].max(axis=1).tolist())
    vertical = tuple(moves[:, 2].tolist())
    return Curves(weakest.run.ending, loads, lateral, vertical, tuple(braces))
