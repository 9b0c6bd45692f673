"""`appendix-1.2` and `appendix-1.3-beam` on a frame, which is out of plumb and out of straight."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from bracing.analysis.beams.fiber_sections import fibers
from bracing.analysis.beams.joints import FrameProblem, Part
from bracing.analysis.beams.modes import headline, peak
from bracing.analysis.frames.loadcase import LoadCase
from bracing.analysis.imperfections.tolerances import Candidate, Tolerances
from bracing.errors import NotApplicable
from bracing.methods.appendix_1.beams import Inelastic
from bracing.methods.appendix_1.elastic import Elastic
from bracing.methods.appendix_1.search import MOST_ROTATION, Analysis, Path
from bracing.methods.buckling import frames as buckling
from bracing.methods.frame_design import outputs
from bracing.results.frame import FrameResult
from bracing.results.result import Curves
from bracing.structure.pieces import stacked
from fem.arrays import FREEDOMS, RX, WARP, Flags, Floats
from fem.beam.forces import BeamForces
from fem.beam.geometric import geometric_stiffness
from fem.beam.section_laws import Fibers
from meshing.beam.fibers import FLANGE_STRIPS, WEB_STRIPS

_BOUNDS = {
    "buckling": ", stopped at the elastic buckling load",
    "rotation": f", stopped at a rotation of {MOST_ROTATION} rad",
}


class _OnFrame(Analysis):
    problem: FrameProblem

    def fibers(self, factor: float, notes: list[str] | None = None) -> Fibers:
        own = [
            fibers(p, factor, notes) if p.piece.plated else _elastic(self.problem, p, factor)
            for p in self.problem.parts
        ]
        arrays = {
            n: np.concatenate([getattr(f, n) for f in own])
            for n in vars(own[0])
            if n not in ("section", "E")
        }
        return Fibers(section=stacked([f.section for f in own]), E=own[0].E, **arrays)


class _Elastic(_OnFrame, Elastic):
    pass


class _Inelastic(_OnFrame, Inelastic):
    def hinges(self, forces: BeamForces) -> Flags:
        return super().hinges(forces) & self.problem.of(
            [p.plated for p in self.problem.case.skeleton.pieces]
        )


METHODS: dict[str, Any] = {Elastic.method: _Elastic, Inelastic.method: _Inelastic}


def _elastic(problem: FrameProblem, part: Part, factor: float) -> Fibers:
    """A section without plates, as four fibers that never yield. Eq. H1-1 bounds its path."""
    whole = problem.line.beams.section
    member = part.line.member
    s = type(whole)(*(values[part.elements] for values in vars(whole).values()))
    y, z, area = np.zeros((3, *s.A.shape, 2 * FLANGE_STRIPS + WEB_STRIPS + 2))
    y[..., :2] = np.sqrt(2 * s.Ix / s.A)[..., None] * [1, -1]
    z[..., 2:4] = np.sqrt(2 * s.Iy / s.A)[..., None] * [1, -1]
    area[..., :4] = s.A[..., None] / 4
    G = factor * member.G
    sheared = G * s.shear_area * problem.line.beams.shear_deformation
    return Fibers(s, y, z, area, factor * member.E, member.E + 0 * y, 0 * y, G * s.J, sheared)


def _shapes(analysis: _OnFrame, push: Floats) -> list[Candidate]:
    """The lean, with each member's bows and offsets signed to feed the first mode, either way."""
    problem = analysis.problem
    beams = problem.line.beams
    linear = problem.linear
    pulling = -geometric_stiffness(beams, linear.forces, linear.line_height)
    modes = (problem.structure.assembler.basis @ analysis.first_mode().vectors).T[
        :1, beams.freedoms
    ]
    mode = modes[0] if len(modes) else 0.0 * beams.freedoms
    drives = [
        (pulling @ u[..., None])[..., 0] for u in (mode, linear.displacements[beams.freedoms])
    ]
    with_mode, rest = np.zeros((2, *mode.shape))
    for part in problem.parts:
        if part.piece.entry.type in ("leaning", "tension-only"):
            continue
        if not (own := Tolerances(part, mode[part.elements] if len(modes) else None)).generators:
            continue
        fed, bent = ((own.shapes * drive[part.elements]).sum(axis=(1, 2)) for drive in drives)
        signs = own.strongest(fed * (abs(fed) > 1e-9 * abs(drives[0]).max() * part.piece.length))
        # A bow that the mode does not feel goes the way that the loads bend it.
        others = np.where(bent < 0, -1.0, 1.0) * [
            not s and len(g.at) == 2 for s, g in zip(signs, own.generators, strict=True)
        ]
        with_mode[part.elements], rest[part.elements] = (
            np.tensordot(s, own.shapes, 1) for s in (signs, others)
        )
    found = []
    alignment = problem.model.imperfection.alignment
    stories = problem.case.stories
    nodes = problem.structure.coordinates[beams.nodes, 1]
    for pattern in stories.leans(1 / alignment, push):
        order = np.argsort(stories.y)
        lean = np.zeros((len(nodes), 2, FREEDOMS))
        lean[..., :RX] = np.interp(nodes, stories.y[order], pattern[order])[..., None] * push
        lean[..., RX:WARP] = np.cross(
            beams.axes[:, None, 0], np.diff(lean[..., :RX], axis=1) / beams.length[:, None, None]
        )
        name = (
            f"a lean of 1/{alignment:g} toward ({push[0]:+.2g}, {push[2]:+.2g}) in plan; "
            * bool(push.any())
        )
        name += "bows and offsets that feed the first buckling mode"
        found += [
            Candidate(name, lean.reshape(mode.shape) + rest + sense * with_mode)
            for sense in (1, -1)
        ]
    return found


def run(method: str, case: LoadCase, progress: Callable[[str], None]) -> FrameResult:
    skeleton = case.skeleton
    tried = list[tuple[Any, Path]]()
    if skeleton.model.design.basis == "ASD":
        raise NotApplicable(
            f'design.basis = "ASD": {method} is for LRFD only (Appendix 1); use inba.'
        )
    pushes = buckling.pushes(case)
    if not (case.gravity_only or skeleton.geometry.flat) and pushes[0].any():
        pushes += [np.cross(pushes[0], [0, sense, 0]) for sense in (1, -1)]  # across the wind
    for push in pushes:
        problem = FrameProblem(
            case, push, 1, 0.0, hinged=method == Inelastic.method
        ).with_strength()
        if method == Elastic.method and not problem.mesh.strength.section.symmetric.all():
            raise NotApplicable(
                "a member is singly symmetric, and Appendix 1.2 is for doubly symmetric ones; use "
                "inba or appendix-1.3-beam."
            )
        analysis = METHODS[method](problem, progress)
        tried += [(analysis, analysis.follow(shape)) for shape in _shapes(analysis, push)]
    analysis, weakest = min(tried, key=lambda pair: pair[0].strength(pair[1]))
    problem = analysis.problem
    ratio = analysis.strength(weakest)
    limit = weakest.run.points[weakest.run.last]
    forces = analysis.model.forces(limit.state, limit.load)
    applied = weakest.index_at(1.0) if ratio >= 1 else None
    moving = problem.structure.assembler.basis @ limit.heading
    fields = buckling.shown(problem, forces, np.array([ratio]), moving[:, None])
    unity = analysis.shown_unity(forces)
    ending = weakest.run.ending
    governs = headline(fields["modes"][0]) + _BOUNDS.get(ending, "")
    if ending == "gauge":
        governs = f"Eq. H1-1 {buckling.place(problem, peak(analysis.unity(forces)))}"
    elif ending == "plateau" and unity.max() > 0.95:
        governs = f"plastic mechanism {buckling.place(problem, peak(unity, 0.01))}"
    checks, warnings = buckling.separate(case, in_plane=False)
    notes = [*dict.fromkeys(analysis.notes), *_notes(analysis, weakest, unity)]
    if applied is not None:
        full = analysis.model.forces(weakest.run.points[applied].state, 1.0)
        terms = problem.mesh.strength.reduction(-full.N, full.moment)
        fields["members"] = buckling.member_rows(
            problem, full, terms._replace(unity=analysis.shown_unity(full))
        )
    braces = _braces(problem, [path for _, path in tried], min(ratio, 1.0))
    passes = [check.ok for check in checks] + [brace.strong_enough is not False for brace in braces]
    judged = any(piece.checked for piece in skeleton.pieces) or ratio < 1
    moves = np.array(
        [
            abs(p.state.displacements.reshape(-1, FREEDOMS)[:, :RX]).max(axis=0)
            for p in weakest.run.points
        ]
    )
    loads = tuple(float(point.load) for point in weakest.run.points)
    curves = Curves(
        ending, loads, tuple(moves[:, [0, 2]].max(axis=1).tolist()), tuple(moves[:, 1].tolist()), ()
    )
    return outputs.result(
        skeleton.geometry,
        skeleton.pieces,
        method=method,
        combination=case.name,
        load_ratio=ratio,
        adequate=bool(ratio >= 1 and all(passes)) if judged else None,
        governs=governs,
        warnings=(*warnings, *notes),
        checks=checks,
        braces=braces,
        curves=curves,
        **fields,
    )


def _notes(analysis: Any, path: Path, unity: Floats) -> list[str]:
    notes = []
    if path.run.ending == "bifurcation":
        notes.append(
            "The path met a bifurcation that the imperfection does not trigger, and stops there; "
            "a shape like that mode may give less."
        )
    if analysis.method == Inelastic.method and unity.max() > 0.97 and path.run.ending != "gauge":
        notes.append(
            "Plastic hinges form. Check the unbraced lengths beside them against Lpd of Appendix "
            "1.3.2c, and the connections for ductility."
        )
    return notes


def _braces(problem: FrameProblem, paths: list[Path], load: float) -> tuple[Any, ...]:
    """The shapes are for strength, so a brace is held to Appendix 6 where that asks for more."""
    checks = tuple(buckling.braces_of(problem, problem.linear))
    if not checks:
        return ()
    reached = [[p.load for p in path.run.points[: path.run.last + 1]] for path in paths]
    found = np.max(
        [
            [np.interp(load, loads, own[: len(loads)]) for own in path.forces.T]
            for path, loads in zip(paths, reached, strict=True)
        ],
        axis=0,
    )
    return tuple(
        replace(
            check,
            force=force,
            share=None,
            force_at_full_load=(most := max(force, check.force)),
            strong_enough=None if check.strength is None else check.strength >= most,
        )
        for check, force in zip(checks, found.tolist(), strict=True)
    )
