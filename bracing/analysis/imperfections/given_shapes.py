"""Imperfections that the file spells out, and buckling modes as imperfections."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bracing.analysis.beams.inelastic_search import staged_limit
from bracing.analysis.beams.modes import mode_shapes
from bracing.analysis.beams.problem import Problem
from bracing.analysis.cells import peak
from bracing.analysis.imperfections.tolerances import Candidate, Generator, Tolerances, zigzags
from bracing.model.consistency import extent
from bracing.model.imperfections import Shape
from bracing.model.tables import ABSENT, refusal
from bracing.model.values import listed
from fem.arrays import Floats
from meshing.attachments import Movement
from meshing.beam import imperfections
from meshing.beam.imperfections import STRANDS, Strand
from meshing.beam.line import BeamLine
from meshing.stations import resolution

_LARGEST_OFFSET = 0.05  # of the length


def element_modes(problem: Problem, method: str, count: int) -> list[Floats]:
    """The lowest modes as shapes, each with its largest movement at +1."""
    if method == "elastic":
        found = problem.staged_modes(count)
    else:
        search, limit, _ = staged_limit(problem)
        found = search.modes(limit, count)
    shapes = list(mode_shapes(problem, found))
    moves = [imperfections.strands(problem.system.beams, shape) for shape in shapes]
    return [shape / move[peak(abs(move), 1e-3)] for shape, move in zip(shapes, moves, strict=True)]


def mode_candidates(problem: Problem) -> list[Candidate]:
    """The `inba` mode at the tolerances; in both senses where the loads tell them apart."""
    if not (modes := element_modes(problem, "inba", 1)):
        return [
            Candidate(
                "none, since these loads cause no buckling", 0.0 * problem.system.beams.freedoms
            )
        ]
    if zigzags(problem, modes[0]):
        tolerances = Tolerances(problem)
        sweep = tolerances.shapes[[len(g.at) == 2 for g in tolerances.generators]].sum(axis=0)
        name = "a bow in each length, since the braces leave no buckling mode"
        return [Candidate(name, sense * sweep) for sense in (1, -1)]
    shape = Tolerances(problem, modes[0]).fitted(modes[0])
    in_plane = abs(imperfections.strands(problem.system.beams, modes[0])[2]).max() > 0.5
    senses = (1, -1) if in_plane or not problem.in_plane else (1,)
    return [Candidate("the inba mode, scaled to the tolerances", sense * shape) for sense in senses]


def given_candidate(problem: Problem, shapes: tuple[Shape, ...]) -> Candidate:
    tolerances = Tolerances(problem)
    parts = [_shape(tolerances, shape, number) for number, shape in enumerate(shapes, 1)]
    kinds = ", ".join(dict.fromkeys(shape.type for shape in shapes))
    return Candidate(f"as given: {kinds}", np.sum(parts, axis=0))


def _shape(tolerances: Tolerances, shape: Shape, number: int) -> Floats:
    problem = tolerances.problem
    line = problem.cells.only.elements
    if shape.type == "mode":
        modes = element_modes(problem, shape.method, shape.number)
        if len(modes) < shape.number:
            remedy = f"these loads have {len(modes)} buckling modes; give a lower one or a sweep"
            raise refusal(f"imperfection.pattern.{number}.number", shape.number, remedy)
        mode = modes[shape.number - 1]
        return (
            Tolerances(problem, mode).fitted(mode)
            if shape.amplitude is None
            else shape.amplitude * mode
        )
    if shape.type == "measured":
        return _measured(line, shape, number)
    start, end = line.x[line.nodes_at(extent(shape, line.member.length))].tolist()
    if start == end:
        raise refusal(f"imperfection.pattern.{number}.to", shape.to, 'make it more than "from"')
    if shape.type == "twist":
        return (shape.angle or 0.0) * imperfections.twist(line, start, end)
    sized = [
        sign * (g.size if shape.amplitude is None else shape.amplitude) * g.shape
        for sign, g in _generators(tolerances, shape, start, end)
    ]
    return np.sum(sized, axis=0)


def _measured(line: BeamLine, shape: Shape, number: int) -> Floats:
    """A smooth line through the offsets. An end that was not measured has none."""
    length = line.member.length
    points = list(zip(listed(shape.at), shape.offset or (), strict=True))
    if (largest := max(abs(offset) for _, offset in points)) > _LARGEST_OFFSET * length:
        remedy = f"{largest:g} is over {_LARGEST_OFFSET:.0%} of the length; check the unit"
        raise refusal(f"imperfection.pattern.{number}.offset", shape.offset, remedy)
    hair = resolution(length)
    before = [(0.0, 0.0)] if points[0][0] > hair else []
    after = [(length, 0.0)] if points[-1][0] < length - hair else []
    at, offsets = np.transpose(before + points + after)
    return np.sum([imperfections.spline(line, s, at, offsets) for s in _strands(shape)], axis=0)


def _strands(shape: Shape) -> tuple[Strand, ...]:
    if shape.type == "camber" or shape.direction == "vertical":
        return STRANDS[2:]
    return STRANDS[:2] if shape.flange == "both" else (shape.flange,)


def _generators(
    tolerances: Tolerances, shape: Shape, start: float, end: float
) -> Iterator[tuple[int, Generator]]:
    mesh = tolerances.problem.cells.only
    for strand in _strands(shape):
        if isinstance(shape.at, float):
            at = float(mesh.elements.x[mesh.elements.nodes_at([shape.at])[0]])
            yield 1, tolerances.offset(mesh, strand, at)
        elif shape.from_ is None and shape.to is None:
            # Every length, in turn one way and the other.
            for index, (a, b) in enumerate(pairwise(tolerances.points[mesh.index, strand])):
                yield (-1) ** index, tolerances.bow(mesh, strand, a, b)
        else:
            yield 1, tolerances.bow(mesh, strand, start, end)


def refuse_perfect(problem: Problem, candidate: Candidate) -> None:
    """Appendix 1 needs an imperfection where the member can buckle."""
    offsets = imperfections.strands(problem.system.beams, candidate.shape)
    line = problem.structure.line
    x = problem.cells.x.ravel()
    sizes = []
    movements: tuple[Movement, ...] = ("lateral", "lateral", "vertical")
    for values, movement in zip(offsets, movements, strict=True):
        bow = values.ravel()
        if len(set(line.held(movement))) > 1:  # between supports, a straight lean is no bow
            bow = bow - np.polyval(np.polyfit(x, bow, 1), x)
        sizes.append(abs(bow).max() > 1e-6 * abs(values).max())
    top, bottom, vertical = sizes
    P, M = problem.actions(problem.linear.forces)
    if problem.structure.planar:
        needed = (P > 0).any() and not M.any() and not vertical
        shape = "a camber"
    else:
        needed = ((P > 0).any() or M.any()) and problem.in_plane and not (top or bottom)
        shape = "a sweep, or write planar = true"
    if needed:
        remedy = (
            "these shapes are zero where the member can buckle, and Appendix 1 needs an "
            f"imperfection there; add {shape}"
        )
        raise refusal("imperfection.pattern", ABSENT, remedy)
