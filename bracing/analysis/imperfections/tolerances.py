"""The imperfections that the tolerances allow: a bow in each length, an offset at each brace."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from bracing.analysis.beams.problem import Problem
from bracing.analysis.cells import LineMesh
from bracing.structure.line import Line
from bracing.structure.structure import Structure
from fem.arrays import Flags, Floats
from meshing.attachments import Movement
from meshing.beam import imperfections as shapes
from meshing.beam.imperfections import STRANDS, Strand

_NAMES = {"top": "top flange", "bottom": "bottom flange", "vertical": "axis, upward,"}
_NEGLIGIBLE = 2e-3  # of the largest effect
_DESCRIBED = 3  # parts of a pattern
_OTHER_FLANGE = 0.25  # of the depth: a brace so near one flange does not hold the other
_ZIGZAG = 1  # elements: a buckle so short lies between a brace's nodes, and is the mesh's own
_MOVES = 0.02  # of a mode's largest movement; less may be either side of zero


class Generator(NamedTuple):
    """A bow between two positions, or an offset at one, with its tolerance.

    `shape` is over the cells of its `mesh` alone.
    """

    mesh: LineMesh
    strand: Strand
    at: tuple[float, ...]
    size: float
    shape: Floats


class Candidate(NamedTuple):
    description: str
    shape: Floats
    signs: Floats | None = None


class Tolerances:
    """The generators of these `lines`, by default of all. A pattern gives each a sign, or zero.

    Every pattern is added to `base`. `mode` parts continuously braced flanges into lengths.
    """

    def __init__(
        self,
        problem: Problem,
        mode: Floats | None = None,
        lines: Iterable[int] | None = None,
        base: Candidate | None = None,
    ) -> None:
        self.problem = problem
        cells = problem.cells
        self.meshes = cells.lines if lines is None else [cells.lines[index] for index in lines]
        self.base = base or Candidate("", np.zeros(problem.system.beams.freedoms.shape))
        self._limits = problem.structure.imperfection
        self.points = {
            (mesh.index, strand): _braced_points(mesh, strand, mode)
            for mesh in self.meshes
            for strand in STRANDS
        }
        compressed = cells.by_line(problem.actions(problem.linear.forces)[0] > 0)
        self.generators: list[Generator] = []
        self._chains: list[list[int]] = []  # the offsets along each strand
        for mesh in self.meshes:
            for strand in _free_strands(problem.structure, mesh.line, compressed[mesh.index]):
                first = len(self.generators)
                self.generators += self._generators(mesh, strand)
                numbered = enumerate(self.generators[first:], first)
                self._chains.append([i for i, generator in numbered if len(generator.at) == 1])
        self.lateral = np.array([g.strand != "vertical" for g in self.generators], bool)

    @cached_property
    def shapes(self) -> Floats:
        """Each generator at its tolerance, as (generator, element, freedom)."""
        whole = np.zeros((len(self.generators), *self.base.shape.shape))
        for shape, generator in zip(whole, self.generators, strict=True):
            shape[generator.mesh.cells] = generator.size * generator.shape
        return whole

    def lengths(self) -> Iterator[Flags]:
        """A column for each length between braced points, which marks its cells."""
        cells = self.problem.cells
        middles = cells.x[:, 2:3]
        for mesh in self.meshes:
            points = sorted({at for strand in STRANDS for at in self.points[mesh.index, strand]})
            for start, end in pairwise(points):
                yield (cells.line_of[:, None] == mesh.index) & (middles > start) & (middles < end)

    def strongest(self, effects: Floats) -> Floats:
        """The pattern with the largest total effect, by dynamic programming along each strand."""
        effects = np.where(abs(effects) > _NEGLIGIBLE * abs(effects).max(initial=0), effects, 0.0)
        signs = np.sign(effects)
        for chain in filter(None, self._chains):
            best: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}
            for before, index in zip([None, *chain], chain, strict=False):
                opposable = before is None or self._opposable(before, index)
                options = {}
                for sign in (0, 1, -1):
                    allowed = (v for last, v in best.items() if opposable or last * sign >= 0)
                    total, path = max(allowed, key=lambda option: option[0])
                    options[sign] = (total + sign * effects[index], [*path, sign])
                best = options
            signs[chain] = max(best.values(), key=lambda option: option[0])[1]
        return signs

    def patterns(self) -> Iterator[Floats]:
        """Every allowed pattern; there are very many."""
        choices = [(1, -1) if len(g.at) == 2 else (1, 0, -1) for g in self.generators]
        tied = [pair for c in self._chains for pair in pairwise(c) if not self._opposable(*pair)]
        for signs in product(*choices):
            if all(signs[a] * signs[b] >= 0 for a, b in tied):
                yield np.array(signs, float)

    def candidate(self, signs: Floats, effects: Floats) -> Candidate:
        """The pattern's shape, described by the parts with the most effect."""
        shares = np.round(abs(effects) / (abs(effects).max() or 1), 4)
        order = [index for index in np.argsort(-shares, kind="stable") if signs[index]]
        parts = [self._described(self.generators[i], signs[i]) for i in order[:_DESCRIBED]]
        if len(order) > _DESCRIBED:
            parts.append(f"and {len(order) - _DESCRIBED} more of less effect")
        description = "; ".join(filter(None, [self.base.description, *parts]))
        return Candidate(description, self.base.shape + np.tensordot(signs, self.shapes, 1), signs)

    def fitted(self, shape: Floats) -> Floats:
        """A lone line's shape, scaled until its first bow or offset reaches the tolerance."""
        elements = self.problem.cells.only.elements
        x = elements.points.ravel()
        used = 0.0
        for strand, values in zip(STRANDS, shapes.strands(elements.beams, shape), strict=True):
            for a, b in pairwise(self.points[0, strand]):
                inside = (x >= a) & (x <= b)
                ends = np.interp([a, b], x, values.ravel())
                bowed = abs(values.ravel() - np.interp(x, [a, b], ends))[inside].max()
                leaning = max(abs(ends[1] - ends[0]), *abs(ends))
                worst = max(bowed * self._limits.straightness, leaning * self._limits.alignment)
                used = max(used, worst / (b - a))
        return shape / used

    def offset(self, mesh: LineMesh, strand: Strand, at: float) -> Generator:
        """A kink at `at` that runs out at the braced points on either side."""
        points = np.union1d(self.points[mesh.index, strand], [at])
        index = int(np.searchsorted(points, at))
        size = np.diff(points)[max(index - 1, 0) : index + 1].min() / self._limits.alignment
        shape = shapes.kink(mesh.elements, strand, points, 1.0 * (points == at))
        return Generator(mesh, strand, (at,), size, shape)

    def bow(self, mesh: LineMesh, strand: Strand, start: float, end: float) -> Generator:
        size = (end - start) / self._limits.straightness
        return Generator(
            mesh, strand, (start, end), size, shapes.bow(mesh.elements, strand, start, end)
        )

    def _generators(self, mesh: LineMesh, strand: Strand) -> Iterator[Generator]:
        line = mesh.line
        needed: list[Movement] = ["vertical"] if strand == "vertical" else ["lateral", "twist"]
        held = set.intersection(*(set(_at_nodes(mesh, line.held(m, math.inf))) for m in needed))
        if line.upright and not self.problem.structure.lone:  # the frame's lean moves its ends
            held |= {0.0, float(mesh.elements.x[-1])}
        points = self.points[mesh.index, strand]
        yield from (self.offset(mesh, strand, at) for at in points if at not in held)
        yield from (self.bow(mesh, strand, start, end) for start, end in pairwise(points))

    def _opposable(self, first: int, second: int) -> bool:
        """Whether opposite offsets keep the length between them within the alignment."""
        a = self.generators[first]
        b = self.generators[second]
        return a.size + b.size <= (1 + 1e-6) * (b.at[0] - a.at[0]) / self._limits.alignment

    def _described(self, generator: Generator, sign: float) -> str:
        structure = self.problem.structure
        unit = structure.units.length
        line = generator.mesh.line
        member = next(m for m in line.members if m.name == line.place(generator.at[-1]).member)
        first, *last = (member.place(x).worded(unit) for x in generator.at)
        size = f"{sign * generator.size:+.3g} {unit}"
        part = _NAMES[generator.strand]
        if structure.nodes:
            part = f"{member.name}, {part}"
        if last:
            return f"{part} bowed {size} from {first} to {last[0]}"
        return f"{part} offset {size} at {first}"


def zigzags(problem: Problem, mode: Floats) -> bool:
    """Whether a mode has waves as short as the elements under a continuous brace.

    They are the mesh's own, and as an imperfection they would grow worse with every halving.
    """
    if not any(brace.entry.continuous for brace in problem.structure.braces):
        return False
    strands = shapes.strands(problem.system.beams, mode)
    moves = strands[abs(strands).max(axis=(1, 2)).argmax()]
    big = np.flatnonzero(abs(moves) > _MOVES * abs(moves).max())
    turns = big[np.flatnonzero(np.diff(np.sign(moves.ravel()[big])))]
    return len(turns) > 1 and bool(np.median(np.diff(turns)) <= 2 * _ZIGZAG * moves.shape[1])


def _free_strands(structure: Structure, line: Line, compressed: bool) -> list[Strand]:
    """A bow in the web's plane matters only under compression."""
    strands: list[Strand] = []
    on_its_side = abs(line.axes[1, 2]) > 0.5
    if not structure.planar or on_its_side:
        strands += ["top", "bottom"]
    if compressed and not (structure.planar and on_its_side):
        strands.append("vertical")
    return strands


def _at_nodes(mesh: LineMesh, positions: list[float]) -> list[float]:
    return mesh.elements.x[mesh.elements.nodes_at(positions)].tolist()


def _braced_points(mesh: LineMesh, strand: Strand, mode: Floats | None) -> list[float]:
    """The ends, and where supports and braces hold this strand."""
    line = mesh.line
    elements = mesh.elements
    movements = ("vertical",) if strand == "vertical" else ("lateral", "twist")
    held = [s.at for s in line.supports if s.movement in movements and s.stiffness]
    points = _at_nodes(mesh, [0.0, line.length, *held])
    if strand == "vertical":
        return sorted(set(points))
    s = elements.cuts.section
    for brace in line.braces:
        nodes = elements.nodes_at(brace.at)
        rise = elements.at_nodes((elements.cuts.level(brace.holder.height) - s.bottom) / s.ho)
        away = rise[nodes].mean() if strand == "bottom" else 1 - rise[nodes].mean()
        if (away > 1 - _OTHER_FLANGE and not brace.entry.torsional) or not brace.holder.stiffness:
            continue
        if not brace.entry.continuous:
            points += elements.x[nodes].tolist()
        elif mode is not None:  # the buckle's own nodes stand for braced points
            strands = shapes.strands(elements.beams, mode[mesh.cells])
            moves = elements.at_nodes(strands[STRANDS.index(strand)])
            big = np.flatnonzero(abs(moves) > _MOVES * abs(moves).max())
            turns = np.flatnonzero(np.diff(np.sign(moves[big])))
            zeros = [big[i] + abs(moves[big[i] : big[i + 1] + 1]).argmin() for i in turns]
            if len(zeros) > 1 and np.diff(zeros).min() <= _ZIGZAG:
                continue
            points += [float(elements.x[node]) for node in zeros if nodes[0] <= node <= nodes[-1]]
    return sorted(set(points))
