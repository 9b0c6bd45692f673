"""Where a line's braces are: which flange each holds, and the unbraced lengths beside it."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from bracing.analysis.cells import LineMesh
from bracing.analysis.solution import Solution
from bracing.structure.line import PlacedBrace
from fem.arrays import Integers
from meshing.attachments import Movement

TOP = 1
BOTTOM = -1
BETWEEN = 0
BOTH = frozenset({TOP, BOTTOM})
RELATIVE = ("panel", "continuous-shear")
_NEAR_FLANGE = 0.1  # of ho: a lateral brace so near a flange is "at or near" it
# Two braces act as one if they are closer than both of these: a multiple of ho, and a share of the
# longer length beside them. No flange buckles between them, so that is no Lbr.
_TWIN_DEPTHS = 1.5
_TWIN_SHARE = 0.25


class BracedLine:
    """`P` and `M` are by (element, point), and a span is a slice of the elements."""

    def __init__(self, mesh: LineMesh, solution: Solution) -> None:
        self.line = mesh.line
        self.elements = mesh.elements
        self.P = solution.axial[mesh.cells]
        self.M = solution.moment[mesh.cells]
        self.strength = mesh.strength
        self.section = mesh.strength.section
        self.last = len(self.M)
        self._nodes = {id(b): self.elements.nodes_at(b.at).tolist() for b in self.line.braces}
        self._sides = {id(b): self._side(b) for b in self.line.braces}
        self._supported: dict[Movement, Integers] = {}
        self._doubled: dict[int | None, set[int]] = {}
        self._families: dict[int | None, Integers] = {}
        signed = np.flatnonzero(self.M)
        x = self.elements.points.ravel()[signed]
        M = self.M.ravel()[signed]
        turns = np.flatnonzero(np.diff(np.sign(M)))
        share = M[turns] / (M[turns] - M[turns + 1])
        self._inflections = x[turns] + share * (x[turns + 1] - x[turns])

    def ends(self, brace: PlacedBrace) -> tuple[int, int]:
        """Its first node and its last, which for a point are the same."""
        nodes = self._nodes[id(brace)]
        return nodes[0], nodes[-1]

    def nodes(self, brace: PlacedBrace) -> list[int]:
        """Those that it holds."""
        first, last = self.ends(brace)
        return list(range(first, last + 1)) if brace.entry.continuous else self._nodes[id(brace)]

    def side(self, brace: PlacedBrace) -> int | None:
        """TOP, BOTTOM or BETWEEN; None for a torsional brace."""
        return self._sides[id(brace)]

    def supported(self, movement: Movement) -> Integers:
        if movement not in self._supported:
            self._supported[movement] = self.elements.nodes_at(self.line.held(movement))
        return self._supported[movement]

    def length(self, span: slice) -> float:
        return float(self.elements.x[span.stop] - self.elements.x[span.start])

    def ho(self, node: int) -> float:
        return float(self.section.ho[self._beside(node)].min())

    @cached_property
    def forks(self) -> set[int]:
        return set(self.supported("twist").tolist()) & set(self.supported("lateral").tolist())

    @cached_property
    def holders(self) -> dict[int | None, set[int]]:
        """By side, the nodes that the braces hold."""
        held: dict[int | None, set[int]] = {side: set() for side in (TOP, BOTTOM, BETWEEN, None)}
        for brace in self.line.braces:
            if brace.entry.stiffness:
                held[self.side(brace)].update(self.nodes(brace))
        return held

    def compressed(self, node: int) -> bool:
        return bool((self.P[self._beside(node)] > 0).any())

    def presses(self, flange: int) -> bool:
        """Whether the axial force and the moment together compress this flange anywhere."""
        return bool((self.P / 2 + flange * self.M / self.section.ho > 0).any())

    def flanges_to_hold(self, node: int) -> frozenset[int]:
        """By Sections 6.3.1 and 6.4(d)."""
        beside = self.M[self._beside(node)].ravel()
        if not beside.any():
            return BOTH if self.compressed(node) else frozenset()
        at = (min(node, self.last - 1), -(node == self.last))
        both_pressed = self.P[at] / 2 > abs(self.M[at]) / self.section.ho[at]
        # Section 6.3: a beam may not twist where it is supported.
        seated = node in self.supported("vertical") and node not in self.supported("twist")
        if both_pressed or seated or node in self._nearest_inflections:
            return BOTH
        pressed = int(np.sign(beside[abs(beside).argmax()]))
        free_end = node in (0, self.last) and node not in self.supported("vertical")
        return frozenset({-pressed if free_end else pressed})

    def Cd(self, brace: PlacedBrace) -> float:
        """2 for the brace nearest an inflection point, and for the panels that meet there."""
        if brace.entry.continuous:
            return 1.0
        side = self.side(brace)
        if side not in self._doubled:
            self._doubled[side] = self._nearest(self.family(brace))
        return 1.0 if self._doubled[side].isdisjoint(self.nodes(brace)) else 2.0

    def family(self, brace: PlacedBrace) -> Integers:
        """The nodes of the discrete braces that do the same job as this one."""
        side = self.side(brace)
        if side not in self._families:
            alike = (b for b in self.line.braces if self.side(b) == side)
            nodes = [n for b in alike if not b.entry.continuous for n in self.nodes(b)]
            self._families[side] = np.unique(np.array(nodes, int))
        return self._families[side]

    def lengths(self, brace: PlacedBrace) -> list[slice]:
        """The panel or run, or each unbraced length beside a point."""
        first, last = self.ends(brace)
        return [slice(first, last)] if first < last else self.lengths_at(brace, first)

    def lengths_at(self, brace: PlacedBrace, node: int) -> list[slice]:
        """On either side of this node, to the next brace of the same family or support."""
        spans = self.unbraced_lengths(brace, node)
        before = [span for span in spans if span.stop <= node]
        after = [span for span in spans if span.start >= node]
        return before[-1:] + after[:1]

    def unbraced_lengths(self, brace: PlacedBrace, *more: int) -> list[slice]:
        """Of its family, with any `more` nodes, less those between braces that act as one."""
        bounds = np.unique([0, self.last, *more, *self._held(brace)])
        lengths = np.diff(self.elements.x[bounds])
        longer = np.maximum(np.append(lengths[1:], 0), np.append(0, lengths[:-1]))
        close = lengths < np.minimum(_TWIN_DEPTHS * self.section.ho.max(), _TWIN_SHARE * longer)
        spans = zip(pairwise(bounds.tolist()), close.tolist(), strict=True)
        return [slice(*ends) for ends, twins in spans if not twins]

    def intermediate(self, brace: PlacedBrace) -> bool:
        """Whether the line is held beyond it on both sides."""
        node, _ = self.ends(brace)
        held = self._held(brace)
        return bool((held < node).any() and (held > node).any())

    def span_around(self, first: int, last: int, held: Integers) -> slice:
        """From the held node at or before `first` to that at or after `last`."""
        if first == last:
            first -= 1
            last += 1
        return slice(held[held <= first].max(initial=0), held[held >= last].min(initial=self.last))

    def anchored(self, brace: PlacedBrace) -> bool:
        """Whether a panel leads, through others, to a support or a brace to the ground."""
        if brace.entry.type not in RELATIVE or not brace.entry.stiffness:
            return True
        first, last = self.ends(brace)
        return any(start <= first and last <= end for start, end in self._anchored_runs)

    @cached_property
    def _anchored_runs(self) -> list[list[int]]:
        """The first and the last node of each run of panels that something holds."""
        held = set(self.supported("lateral").tolist())
        runs: list[list[int]] = []
        for brace in sorted(self.line.braces, key=lambda brace: brace.at[0]):
            first, last = self.ends(brace)
            if brace.entry.torsional or not brace.entry.stiffness:
                continue
            if brace.entry.type not in RELATIVE:
                held.update(self.nodes(brace))
            elif runs and first <= runs[-1][1]:
                runs[-1][1] = max(runs[-1][1], last)
            else:
                runs.append([first, last])
        return [run for run in runs if held.intersection(range(run[0], run[1] + 1))]

    @cached_property
    def _nearest_inflections(self) -> set[int]:
        braced = self.forks.union(*self.holders.values())
        return self._nearest(np.array(sorted(braced), int))

    def _nearest(self, nodes: Integers) -> set[int]:
        """Of these, the nearest to each inflection point."""
        if not (len(nodes) and len(self._inflections)):
            return set()
        gaps = abs(self.elements.x[nodes][:, None] - self._inflections)
        nearest = (gaps <= gaps.min(axis=0) + 1e-4 * self.elements.x[-1]).any(axis=1)
        return set(nodes[nearest].tolist())

    def _held(self, brace: PlacedBrace) -> Integers:
        supported = self.supported("twist" if brace.entry.torsional else "lateral")
        return np.concatenate([supported, self.family(brace)]).astype(int)

    def _beside(self, node: int) -> slice:
        return slice(max(node - 1, 0), node + 1)

    def _side(self, brace: PlacedBrace) -> int | None:
        if brace.entry.torsional:
            return None
        s = self.elements.cuts.section
        rise = (self.elements.cuts.level(brace.holder.height) - s.bottom) / s.ho
        share = self.elements.at_nodes(rise)[self._nodes[id(brace)]].mean()
        return int(share >= 1 - _NEAR_FLANGE) - int(share <= _NEAR_FLANGE)
