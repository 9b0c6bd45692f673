"""The imperfections that the tolerances allow: a bow in each length, an offset at each brace."""

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from bracing.analysis.beams.problem import Problem
from fem.arrays import Floats
from meshing.beam import imperfections as shapes
from meshing.beam.imperfections import STRANDS, Strand

_NAMES = {"top": "top flange", "bottom": "bottom flange", "vertical": "axis, upward,"}
_NEGLIGIBLE = 2e-3


class Generator(NamedTuple):
    """A bow between two positions, or an offset at one, with its tolerance."""

    strand: Strand
    at: tuple[float, ...]
    size: float
    shape: Floats


class Candidate(NamedTuple):
    description: str
    shape: Floats
    signs: Floats | None = None


class Tolerances:
    """A pattern gives each generator a sign, or zero. `mode` parts continuously braced flanges."""

    def __init__(self, problem: Problem, mode: Floats | None = None) -> None:
        self.problem = problem
        self.line = problem.line
        self._limits = problem.model.imperfection
        self.points = {strand: self._points(strand, mode) for strand in STRANDS}
        compressed = (problem.actions(problem.linear.forces)[0] > 0).any()
        lateral = () if problem.model.planar else STRANDS[:2]
        self.strands: tuple[Strand, ...] = (*lateral, *STRANDS[2:] * bool(compressed))
        self.generators = [g for strand in self.strands for g in self._generators(strand)]
        self.shapes = np.array([g.size * g.shape for g in self.generators])
        self.lateral = np.array([g.strand != "vertical" for g in self.generators])
        self._chains = [
            [i for i, g in enumerate(self.generators) if g.strand == strand and len(g.at) == 1]
            for strand in self.strands
        ]

    def strongest(self, effects: Floats) -> Floats:
        """The pattern with the largest total effect, by dynamic programming along each line."""
        effects = np.where(abs(effects) > _NEGLIGIBLE * abs(effects).max(initial=0), effects, 0.0)
        signs = np.sign(effects)
        for chain in filter(None, self._chains):
            best: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}
            for before, index in zip([None, *chain], chain, strict=False):
                opposable = before is None or self._opposable(before, index)
                options = {}
                for sign in (0, 1, -1):
                    total, path = max(
                        (v for s, v in best.items() if opposable or s * sign >= 0),
                        key=lambda v: v[0],
                    )
                    options[sign] = (total + sign * effects[index], [*path, sign])
                best = options
            signs[chain] = max(best.values(), key=lambda v: v[0])[1]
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
        order = [
            i
            for i in np.argsort(
                -np.round(abs(effects) / (abs(effects).max() or 1), 4), kind="stable"
            )
            if signs[i]
        ]
        place = self.problem.layout.place
        unit = self.problem.layout.units.length
        parts = []
        for index in order[:3]:
            strand, at, size, _ = self.generators[index]
            where = (
                f"at {place(at[0])}" if len(at) == 1 else f"from {place(at[0])} to {place(at[1])}"
            )
            verb = "offset" if len(at) == 1 else "bowed"
            parts.append(f"{_NAMES[strand]} {verb} {signs[index] * size:+.3g} {unit} {where}")
        if len(order) > 3:
            parts.append(f"and {len(order) - 3} more of less effect")
        return Candidate("; ".join(parts), np.tensordot(signs, self.shapes, 1), signs)

    def fitted(self, shape: Floats) -> Floats:
        """The shape scaled until its first bow or offset reaches the tolerance."""
        x = self.line.points.ravel()
        used = 0.0
        for strand, values in zip(STRANDS, shapes.strands(self.line, shape), strict=True):
            for a, b in pairwise(self.points[strand]):
                inside = (x >= a) & (x <= b)
                ends = np.interp([a, b], x, values.ravel())
                bowed = abs(values.ravel() - np.interp(x, [a, b], ends))[inside].max()
                leaning = max(abs(ends[1] - ends[0]), *abs(ends))
                limits = self._limits
                used = max(
                    used, max(bowed * limits.straightness, leaning * limits.alignment) / (b - a)
                )
        return shape / used

    def offset(self, strand: Strand, at: float) -> Generator:
        """A kink at `at` that runs out at the braced points on either side."""
        points = np.union1d(self.points[strand], [at])
        index = int(np.searchsorted(points, at))
        size = np.diff(points)[max(index - 1, 0) : index + 1].min() / self._limits.alignment
        return Generator(
            strand, (at,), size, shapes.kink(self.line, strand, points, 1.0 * (points == at))
        )

    def bow(self, strand: Strand, start: float, end: float) -> Generator:
        size = (end - start) / self._limits.straightness
        return Generator(strand, (start, end), size, shapes.bow(self.line, strand, start, end))

    def _generators(self, strand: Strand) -> Iterator[Generator]:
        needed = ["vertical"] if strand == "vertical" else ["lateral", "twist"]
        supports = [s for s in self.problem.layout.supports if math.isinf(s.stiffness)]
        held = [set(self._x([s.at for s in supports if s.movement == m])) for m in needed]
        for at in self.points[strand]:
            if at not in set.intersection(*held):
                yield self.offset(strand, at)
        for start, end in pairwise(self.points[strand]):
            yield self.bow(strand, start, end)

    def _opposable(self, first: int, second: int) -> bool:
        """Whether opposite offsets keep the length between them within the alignment."""
        a = self.generators[first]
        b = self.generators[second]
        return a.size + b.size <= (1 + 1e-6) * (b.at[0] - a.at[0]) / self._limits.alignment

    def _x(self, positions: list[float]) -> list[float]:
        return self.line.x[self.line.nodes_at(positions)].tolist()

    def _points(self, strand: Strand, mode: Floats | None) -> list[float]:
        """The ends, and where supports and braces hold this line."""
        layout = self.problem.layout
        line = self.line
        movements = ("vertical",) if strand == "vertical" else ("lateral", "twist")
        held = [s.at for s in layout.supports if s.movement in movements and s.stiffness]
        found = self._x([0.0, layout.member.length, *held])
        for brace in layout.braces if strand != "vertical" else ():
            s = line.cuts.section
            nodes = line.nodes_at(brace.at)
            rise = line.at_nodes((line.cuts.level(brace.holder.height) - s.bottom) / s.ho)[
                nodes
            ].mean()
            other = rise < 0.25 if strand == "top" else rise > 0.75
            if (other and not brace.entry.torsional) or not brace.holder.stiffness:
                continue
            if not brace.entry.continuous:
                found += line.x[nodes].tolist()
            elif mode is not None:  # the buckle's own nodes stand for braced points
                moves = line.at_nodes(shapes.strands(line, mode)[STRANDS.index(strand)])
                big = np.flatnonzero(abs(moves) > 0.02 * abs(moves).max())
                turns = np.flatnonzero(np.diff(np.sign(moves[big])))
                zeros = [big[i] + abs(moves[big[i] : big[i + 1] + 1]).argmin() for i in turns]
                found += [float(line.x[node]) for node in zeros if nodes[0] <= node <= nodes[-1]]
        return sorted(set(found))
