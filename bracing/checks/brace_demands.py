"""What Appendix 6 requires of each brace, from the forces in the lengths beside it."""

import math
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bracing.aisc import stability_bracing as rules
from bracing.aisc.compression import PHI, longest_column
from bracing.aisc.flexure import moment_gradient_factor
from bracing.analysis.cells import LineMesh
from bracing.analysis.solution import Solution
from bracing.structure.line import PlacedBrace
from fem.arrays import Floats, Integers
from meshing.attachments import Movement

# A lateral brace within this share of ho from a flange is "at or near" it.
_NEAR_FLANGE = 0.1
_RELATIVE = ("panel", "continuous-shear")


class Demand(NamedTuple):
    """`stiffness` is βbr or βT, of which `axial_stiffness` is for the axial force."""

    stiffness: float
    axial_stiffness: float
    strength: float
    clause: str
    terms: dict[str, float]


class Demands:
    def __init__(self, mesh: LineMesh, solution: Solution) -> None:
        self.line = mesh.line
        self.elements = mesh.elements
        self.P = solution.axial[mesh.cells]
        self.M = solution.moment[mesh.cells]
        self.strength = mesh.strength
        self.section = mesh.strength.section
        self.edition = solution.structure.design.edition
        self.basis = solution.structure.basis
        # A column's is its whole axial force, as in Appendix 6.2.
        self.flange_force = float(max((abs(self.M) / self.section.ho).max(), self.P.max()))
        self.nodes = {id(b): self.elements.nodes_at(b.at).tolist() for b in self.line.braces}
        self._sides = {id(b): self._side(b) for b in self.line.braces}
        self._families: dict[int | None, Integers] = {}
        signed = np.flatnonzero(self.M)
        x = self.elements.points.ravel()[signed]
        M = self.M.ravel()[signed]
        turns = np.flatnonzero(np.diff(np.sign(M)))
        share = M[turns] / (M[turns] - M[turns + 1])
        self._inflections = x[turns] + share * (x[turns + 1] - x[turns])

    def of(self, brace: PlacedBrace) -> Demand:
        if brace.entry.torsional:
            return self._torsional(brace)
        if brace.entry.type not in _RELATIVE:
            return self._point(brace)
        need = self._panel(brace)
        return need if self.anchored(brace) else need._replace(stiffness=math.inf)

    def supported(self, movement: Movement) -> Integers:
        return self.elements.nodes_at(self.line.held(movement))

    def on_compression_flange(self, brace: PlacedBrace, node: int) -> bool:
        """Section 6.3.1, which wants the tension flange on a cantilever instead."""
        beside = self.M[max(node - 1, 0) : node + 1]
        if not beside.any():
            return True
        sense = np.sign(beside.ravel()[abs(beside).argmax()])
        held = self.supported("vertical")
        overhang = len(held) and not held.min() <= node <= held.max()
        return bool(self._sides[id(brace)] == (-sense if overhang else sense))

    def side(self, brace: PlacedBrace) -> int | None:
        """1 for the top flange, −1 for the bottom, 0 between; None for a torsional brace."""
        return self._sides[id(brace)]

    def _side(self, brace: PlacedBrace) -> int | None:
        if brace.entry.torsional:
            return None
        s = self.elements.cuts.section
        rise = (self.elements.cuts.level(brace.holder.height) - s.bottom) / s.ho
        share = self.elements.at_nodes(rise)[self.nodes[id(brace)]].mean()
        return int(share >= 1 - _NEAR_FLANGE) - int(share <= _NEAR_FLANGE)

    def anchored(self, brace: PlacedBrace) -> bool:
        """Whether a panel leads, through others, to a support or a brace to the ground."""
        if brace.entry.type not in _RELATIVE:
            return True
        first = self.nodes[id(brace)][0]
        last = self.nodes[id(brace)][-1]
        return any(start <= first and last <= end for start, end in self._anchored_runs)

    @cached_property
    def _anchored_runs(self) -> list[list[int]]:
        """The first and the last node of each run of panels that something holds."""
        held = set(self.supported("lateral").tolist())
        runs: list[list[int]] = []
        for brace in sorted(self.line.braces, key=lambda brace: brace.at[0]):
            first = self.nodes[id(brace)][0]
            last = self.nodes[id(brace)][-1]
            if brace.entry.torsional or not brace.entry.stiffness:
                continue
            if brace.entry.type not in _RELATIVE:
                held.update(range(first, last + 1))
            elif runs and first <= runs[-1][1]:
                runs[-1][1] = max(runs[-1][1], last)
            else:
                runs.append([first, last])
        return [run for run in runs if held.intersection(range(run[0], run[1] + 1))]

    def _family(self, brace: PlacedBrace) -> Integers:
        """The nodes of the discrete braces that do the same job as this one."""
        side = self._sides[id(brace)]
        if side not in self._families:
            alike = (b for b in self.line.braces if self._sides[id(b)] == side)
            nodes = [n for b in alike if not b.entry.continuous for n in self.nodes[id(b)]]
            self._families[side] = np.unique(np.array(nodes, int))
        return self._families[side]

    def _lengths(self, brace: PlacedBrace) -> list[slice]:
        """The elements of the panel or run, or of each unbraced length beside a point."""
        first = self.nodes[id(brace)][0]
        last = self.nodes[id(brace)][-1]
        if first < last:
            return [slice(first, last)]
        held = self.supported("twist" if brace.entry.torsional else "lateral")
        bounds = np.unique([0, len(self.M), first, *held, *self._family(brace)]).tolist()
        return [slice(a, b) for a, b in pairwise(bounds) if first in (a, b)]

    def _length(self, span: slice) -> float:
        return float(self.elements.x[span.stop] - self.elements.x[span.start])

    def _Cd(self, brace: PlacedBrace) -> float:
        """2 for the brace nearest an inflection point, and for the panels that meet there."""
        if brace.entry.continuous:
            return 1.0
        gaps = abs(self.elements.x[self._family(brace)][:, None] - self._inflections)
        nearest = (gaps <= gaps.min(axis=0) + 1e-4 * self.elements.x[-1]).any(axis=1)
        return 2.0 if np.isin(self.nodes[id(brace)], self._family(brace)[nearest]).any() else 1.0

    def _forces(self, span: slice) -> tuple[float, float, float]:
        """Pr, Mr and Mr/ho."""
        moment = abs(self.M[span])
        flange = (moment / self.section.ho[span]).max()
        return max(float(self.P[span].max()), 0.0), float(moment.max()), float(flange)

    def _longest(self, span: slice) -> float:
        """The longest unbraced length that would carry Pr, and Mr with Cb = 1; 0 if none does."""
        Pr, Mr, _ = (self.basis.to_lrfd * force for force in self._forces(span))
        strength = self.strength
        ones = np.ones_like(self.M)
        lengths = [np.inf]
        if Pr:
            lengths.append(longest_column(self.section.at(span), Pr * ones[span]).min())
        for curve, bent in ((strength.sagging, self.M > 0), (strength.hogging, self.M < 0)):
            if bent[span].any():
                own = type(curve)._make(values[span] for values in curve)
                lengths.append(own.longest_length(Mr / PHI * ones[span])[bent[span]].min())
        return float(min(lengths))

    def _panel(self, brace: PlacedBrace) -> Demand:
        span = max(self._lengths(brace), key=self._forces)
        Pr, Mr, flange = self._forces(span)
        Cd = self._Cd(brace)
        # A continuous shear brace is the limit of short panels: its stiffness is β·Lbr.
        Lbr = 1.0 if brace.entry.continuous else self._length(span)
        column = rules.column_panel(Pr, Lbr, self.basis)
        beam = rules.beam_panel(Cd * flange, Lbr, self.basis)
        terms = {"Pr": Pr, "Mr": Mr, "Cd": Cd} | ({} if brace.entry.continuous else {"Lbr": Lbr})
        return _added(column, beam, _clause(brace, Pr, Mr, "6.2.1", "6.3.1a"), terms, flange)

    def _point(self, brace: PlacedBrace) -> Demand:
        Cd = self._Cd(brace)
        sides = []
        for span in self._lengths(brace):
            Pr, Mr, flange = self._forces(span)
            Lbr = self._length(span)
            if brace.entry.continuous:
                Lbr = self._smeared_over(span)
            elif bool(Pr) != bool(Mr):  # Section 6.4 denies a beam-column the longer length
                Lbr = max(Lbr, self._longest(span))
            per = Lbr if brace.entry.continuous else 1.0
            column = rules.column_point(Pr / per, Lbr, self.basis)
            beam = rules.beam_point(Cd * flange / per, Lbr, self.basis)
            terms = {"Pr": Pr, "Mr": Mr, "Cd": Cd, "Lbr": Lbr}
            clause = _clause(brace, Pr, Mr, "6.2.2", "6.3.1b")
            sides.append(_added(column, beam, clause, terms, flange))
        return max(sides, key=lambda side: side.stiffness)._replace(
            strength=max(side.strength for side in sides)
        )

    def _smeared_over(self, span: slice) -> float:
        """The spacing of the point braces that a continuous one stands for; at least Lp."""
        strength = self.strength
        Lp = min(strength.sagging.Lp[span].min(), strength.hogging.Lp[span].min())
        return min(max(self._longest(span), float(Lp)), self.line.length)

    def _torsional(self, brace: PlacedBrace) -> Demand:
        spans = self._lengths(brace)
        continuous = brace.entry.continuous
        Mr = max(self._forces(span)[1] for span in spans)
        uniform = Mr if continuous else max(self._forces(s)[1] / self._Cb(s) for s in spans)
        Iyeff = min(self._effective_inertia(span) for span in spans)
        L, n = self._span_and_count(brace)
        X = rules.torsional_demand(
            1.0 if continuous else L / n, uniform, self.elements.member.E * Iyeff
        )
        Lbr = self._smeared_over(spans[0]) if continuous else max(map(self._length, spans))
        ho = float(self.elements.at_nodes(self.section.ho)[self.nodes[id(brace)]].min())
        per = Lbr if continuous else 1.0
        need = rules.torsional(X, Mr / per, Lbr / ho, self.edition, self.basis)
        terms = {"Mr": Mr, "Mr/Cb": uniform, "Iyeff": Iyeff, "Lbr": Lbr, "ho": ho}
        terms |= {} if continuous else {"L": L, "n": n}
        terms |= (
            {"beta_T": need.stiffness, "beta_sec": brace.web} if brace.entry.distorts_web else {}
        )
        # Appendix 6 has no torsional rule for a column: take a point brace on each flange.
        Pr = max(self._forces(span)[0] for span in spans)
        couple = rules.column_point(Pr / 2, Lbr, self.basis).strength * ho / per
        clause = "6.3.2b" if continuous else "6.3.2a"
        if couple > need.strength:
            clause += " and 6.2.2, adapted"
        if self.P.max() > 0:
            terms["Pr"] = Pr
        return Demand(need.stiffness, 0.0, max(need.strength, couple), clause, terms)

    def _span_and_count(self, brace: PlacedBrace) -> tuple[float, int]:
        """The span between supports that hold twist, and its number of braced points."""
        node = self.nodes[id(brace)][0]
        held = self.supported("twist")
        span = slice(held[held < node].max(initial=0), held[held > node].min(initial=len(self.M)))
        points = np.setdiff1d(self._family(brace), held)
        count = np.count_nonzero((points >= span.start) & (points <= span.stop))
        return self._length(span), max(int(count), 1)

    def _Cb(self, span: slice) -> float:
        """Eq. F1-1, or 1 where it does not apply."""
        M = self.M[span]
        s = self.section.at(span)
        held = self.supported("vertical")
        overhang = not len(held) or span.start < held.min() or span.stop > held.max()
        reversing = M.min() < 0 < M.max() and not s.symmetric.all()
        if overhang or reversing or np.ptp(s.d) > 1e-6 * s.d.max():
            return 1.0
        x = self.elements.points[span]
        quarters = x[0, 0] + self._length(span) * np.array([0.25, 0.5, 0.75])
        return moment_gradient_factor(
            float(abs(M).max()), np.interp(quarters, x.ravel(), M.ravel())
        )

    def _effective_inertia(self, span: slice) -> float:
        """The least over the senses of bending that occur."""
        top = self.section.at(span)
        M = self.M[span]
        values: list[Floats] = []
        for s, occurs in ((top, M.max() > 0 or not M.any()), (top.flipped(), M.min() < 0)):
            if occurs:
                values.append(rules.effective_inertia(s.Iyc, s.Iy - s.Iyc, s.yc, s.d - s.yc))
        return float(np.min(values))


def _clause(brace: PlacedBrace, Pr: float, Mr: float, column: str, beam: str) -> str:
    clause = f"6.4 ({column} + {beam})" if Pr and Mr else column if Pr else beam
    return f"{clause}, adapted" if brace.entry.continuous else clause


def _added(
    column: rules.Requirement,
    beam: rules.Requirement,
    clause: str,
    terms: dict[str, float],
    flange: float,
) -> Demand:
    """Section 6.4: a beam-column needs the sum."""
    terms = terms | {
        "Mr/ho": flange,
        "beta_flexure": beam.stiffness,
        "beta_axial": column.stiffness,
    }
    total = column.stiffness + beam.stiffness
    return Demand(total, column.stiffness, column.strength + beam.strength, clause, terms)
