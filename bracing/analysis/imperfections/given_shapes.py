"""Imperfections that the file spells out, and buckling modes as imperfections."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bracing.analysis.beams.inelastic_search import Search
from bracing.analysis.beams.modes import mode_shapes, peak
from bracing.analysis.beams.problem import Problem
from bracing.analysis.imperfections.tolerances import Candidate, Generator, Tolerances
from bracing.methods.buckling import inba
from bracing.methods.buckling.elastic import buckling_modes
from bracing.model.consistency import extent
from bracing.model.imperfections import Shape
from bracing.model.tables import refusal
from fem.arrays import Floats
from meshing.beam import imperfections
from meshing.beam.imperfections import STRANDS, Strand


def element_modes(problem: Problem, method: str, count: int) -> list[Floats]:
    """The lowest modes as shapes, each with its largest movement at +1."""
    if method == "elastic":
        found = buckling_modes(problem, count)
    else:
        search = Search(problem, inba.forces)
        found = search.modes(search.limit(), count)
    shapes = [shape[problem.line.beams.freedoms] for shape in mode_shapes(problem, found).T]
    moves = [imperfections.strands(problem.line, shape) for shape in shapes]
    return [shape / move[peak(abs(move), 1e-3)] for shape, move in zip(shapes, moves, strict=True)]


def mode_candidates(problem: Problem) -> list[Candidate]:
    """The `inba` mode at the tolerances; in both senses where the loads tell them apart."""
    if not (modes := element_modes(problem, "inba", 1)):
        return [
            Candidate(
                "none, since these loads cause no buckling", 0.0 * problem.line.beams.freedoms
            )
        ]
    shape = Tolerances(problem, modes[0]).fitted(modes[0])
    in_plane = abs(imperfections.strands(problem.line, modes[0])[2]).max() > 0.5
    senses = (1, -1) if in_plane or not problem.in_plane else (1,)
    return [Candidate("the inba mode, scaled to the tolerances", sense * shape) for sense in senses]


def given_candidate(problem: Problem, shapes: tuple[Shape, ...]) -> Candidate:
    tolerances = Tolerances(problem)
    parts = [_shape(tolerances, shape, number) for number, shape in enumerate(shapes, 1)]
    kinds = ", ".join(dict.fromkeys(shape.type for shape in shapes))
    return Candidate(f"as given: {kinds}", np.sum(parts, axis=0))


def _shape(tolerances: Tolerances, shape: Shape, number: int) -> Floats:
    problem = tolerances.problem
    line = tolerances.line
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


def _generators(
    tolerances: Tolerances, shape: Shape, start: float, end: float
) -> Iterator[tuple[int, Generator]]:
    vertical = shape.type == "camber" or shape.direction == "vertical"
    flanges: tuple[Strand, ...] = STRANDS[:2] if shape.flange == "both" else (shape.flange,)
    for strand in STRANDS[2:] if vertical else flanges:
        if shape.at is not None:
            yield (
                1,
                tolerances.offset(
                    strand, float(tolerances.line.x[tolerances.line.nodes_at([shape.at])[0]])
                ),
            )
        elif (
            shape.from_ is None and shape.to is None
        ):  # every length, in turn one way and the other
            for index, (a, b) in enumerate(pairwise(tolerances.points[strand])):
                yield (-1) ** index, tolerances.bow(strand, a, b)
        else:
            yield 1, tolerances.bow(strand, start, end)
