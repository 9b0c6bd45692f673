"""What Appendix 6 requires of each brace, from the forces in the lengths beside it."""

import math
from typing import NamedTuple

import numpy as np

from bracing.aisc import stability_bracing as rules
from bracing.aisc.compression import PHI, longest_column
from bracing.aisc.flexure import moment_gradient_factor
from bracing.checks.braced_line import BETWEEN, RELATIVE, BracedLine
from bracing.structure.line import PlacedBrace
from bracing.structure.structure import Structure
from fem.arrays import Floats


class Demand(NamedTuple):
    """`stiffness` is βbr or βT, of which `axial_stiffness` is for the axial force.

    `connection` is the strength that its connection to the member needs.
    """

    stiffness: float
    axial_stiffness: float
    strength: float
    connection: float
    clause: str
    terms: dict[str, float]


class Forces(NamedTuple):
    """The largest in a span. `flange` is Mr/ho."""

    Pr: float
    Mr: float
    flange: float


class Demands:
    def __init__(self, braced: BracedLine, structure: Structure) -> None:
        self.braced = braced
        self._edition = structure.design.edition
        self._basis = structure.basis
        self._pushed = bool(braced.P.max() > 0)
        # By element.
        moment = abs(braced.M)
        rows = (np.maximum(braced.P, 0), moment, moment / braced.section.ho)
        self._largest = np.max(rows, axis=2)

    def of(self, brace: PlacedBrace) -> Demand:
        if brace.entry.torsional:
            return self._torsional(brace)
        if brace.entry.type not in RELATIVE:
            return self._point(brace)
        need = self._panel(brace)
        return need if self.braced.anchored(brace) else need._replace(stiffness=math.inf)

    def beside_tension_flange(self, torsional: PlacedBrace) -> float:
        """βPbro·ho²: what a torsional brace needs to count on a tension flange's lateral brace.

        It then acts as a point brace on the other flange, by Commentary 6.3.2.
        """
        braced = self.braced
        if torsional.entry.continuous:
            return math.inf
        Cd = braced.Cd(torsional)
        as_points = (
            rules.beam_point(Cd * self._forces(span).flange, braced.length(span), self._basis)
            for span in braced.lengths(torsional)
        )
        ho = braced.ho(braced.ends(torsional)[0])
        return max(need.stiffness for need in as_points) * ho**2

    def _forces(self, span: slice) -> Forces:
        return Forces(*self._largest[:, span].max(axis=1).tolist())

    def _axial_factor(self, brace: PlacedBrace) -> float:
        """On Pr, for a beam-column that is braced on one flange alone: Commentary 6.4."""
        braced = self.braced
        side = braced.side(brace)
        if not side or not braced.M.any() or braced.holders[None]:
            return 1.0
        others = braced.holders[-side] | braced.holders[BETWEEN]
        if set(braced.nodes(brace)) <= others | braced.forks:
            return 1.0
        if braced.presses(-side):
            return rules.OTHER_FLANGE_PRESSED
        return 1.0 if others else rules.OTHER_FLANGE_PULLED

    def _lateral(self, brace: PlacedBrace, span: slice, Lbr: float, as_panel: bool) -> Demand:
        """Section 6.4: a beam-column needs the sum of what a column and a beam need."""
        Pr, Mr, flange = self._forces(span)
        Cd = self.braced.Cd(brace)
        factor = self._axial_factor(brace)
        per = Lbr if brace.entry.type == "continuous-lateral" else 1.0
        for_column, for_beam, clauses = (
            (rules.column_panel, rules.beam_panel, ("6.2.1", "6.3.1a"))
            if as_panel
            else (rules.column_point, rules.beam_point, ("6.2.2", "6.3.1b"))
        )
        column = for_column(factor * Pr / per, Lbr, self._basis)
        beam = for_beam(Cd * flange / per, Lbr, self._basis)
        strength = column.strength + beam.strength
        if self.braced.holders[None]:
            strength = max(strength, rules.BESIDE_TORSIONAL * column.strength)

        clause = f"6.4 ({' + '.join(clauses)})" if Pr and Mr else clauses[not Pr]
        if Pr and factor != 1:
            clause += " and its Commentary"
        if brace.entry.continuous:
            clause += ", adapted"
        terms = {"Pr": Pr, "Mr": Mr, "Cd": Cd, "Lbr": Lbr, "Mr/ho": flange}
        terms |= {"beta_flexure": beam.stiffness, "beta_axial": column.stiffness}
        if self._pushed and not self.braced.holders[None]:
            terms["axial_factor"] = factor
        total = column.stiffness + beam.stiffness
        return Demand(total, column.stiffness, strength, strength, clause, terms)

    def _panel(self, brace: PlacedBrace) -> Demand:
        """Its connections need a point brace's strength, Sections 6.2.1 and 6.3.1a."""
        braced = self.braced
        (span,) = braced.lengths(brace)
        if brace.entry.continuous:  # the limit of short panels: its stiffness is β·Lbr
            need = self._lateral(brace, span, 1.0, as_panel=True)
            del need.terms["Lbr"]
            beside = [span]
        else:
            need = self._lateral(brace, span, braced.length(span), as_panel=True)
            beside = [s for node in braced.ends(brace) for s in braced.lengths_at(brace, node)]
        as_points = (self._lateral(brace, s, 1.0, as_panel=False) for s in [span, *beside])
        return need._replace(connection=max(point.strength for point in as_points))

    def _point(self, brace: PlacedBrace) -> Demand:
        sides = []
        for span in self.braced.lengths(brace):
            Pr, Mr, _ = self._forces(span)
            Lbr = self.braced.length(span)
            if brace.entry.continuous:
                Lbr = self._smeared_over(span)
            # Section 6.4 denies a beam-column the longer length.
            elif bool(Pr) != bool(Mr) and self.braced.intermediate(brace):
                Lbr = max(Lbr, self._longest(span))
            sides.append(self._lateral(brace, span, Lbr, as_panel=False))
        strength = max(side.strength for side in sides)
        stiffest = max(sides, key=lambda side: side.stiffness)
        # The strength takes the larger force of the two sides; the other terms are the stiffness's.
        largest = {key: max(side.terms[key] for side in sides) for key in ("Pr", "Mr")}
        terms = stiffest.terms | largest
        return stiffest._replace(strength=strength, connection=strength, terms=terms)

    def _longest(self, span: slice) -> float:
        """The longest unbraced length that would carry Pr, and Mr with Cb = 1; 0 if none does."""
        braced = self.braced
        Pr, Mr, _ = (self._basis.to_lrfd * force for force in self._forces(span))
        strength = braced.strength
        ones = np.ones_like(braced.M[span])
        lengths = [np.inf]
        if Pr:
            lengths.append(longest_column(braced.section.at(span), Pr * ones).min())
        for curve, bent in ((strength.sagging, braced.M > 0), (strength.hogging, braced.M < 0)):
            if bent[span].any():
                own = type(curve)._make(values[span] for values in curve)
                lengths.append(own.longest_length(Mr / PHI * ones)[bent[span]].min())
        return float(min(lengths))

    def _smeared_over(self, span: slice) -> float:
        """The spacing of the point braces that a continuous one stands for; at least Lp."""
        strength = self.braced.strength
        Lp = min(strength.sagging.Lp[span].min(), strength.hogging.Lp[span].min())
        return min(max(self._longest(span), float(Lp)), self.braced.line.length)

    def _torsional(self, brace: PlacedBrace) -> Demand:
        """With Commentary 6.4's equivalent moment, Mr + Pr·ho/2."""
        braced = self.braced
        whole = braced.span_around(*braced.ends(brace), braced.supported("twist"))
        continuous = brace.entry.continuous
        # Section 6.3.2b takes the largest moment of the whole span.
        spans = [whole] if continuous else braced.lengths(brace)
        forces = [self._forces(span) for span in spans]
        Pr = max(own.Pr for own in forces)
        Mr = max(own.Mr for own in forces)
        ho = min(map(braced.ho, braced.ends(brace)))
        axial = Pr * ho / 2
        Iyeff = min(self._effective_inertia(span) for span in spans)
        terms = {"Mr": Mr, "Mr/Cb": Mr, "Iyeff": Iyeff, "Lbr": 0.0, "ho": ho}
        if continuous:
            Lbr = per = self._smeared_over(whole)
            spacing = 1.0
        else:
            Lbr = max(map(braced.length, spans))
            per = 1.0
            count = self._count(brace, whole)
            spacing = braced.length(whole) / count
            uniform = max(own.Mr / self._Cb(s) for own, s in zip(forces, spans, strict=True))
            terms |= {"Mr/Cb": uniform, "L": braced.length(whole), "n": count}
        X = rules.torsional_demand(spacing, terms["Mr/Cb"] + axial, braced.line.geometry.E * Iyeff)
        need = rules.torsional(X, (Mr + axial) / per, Lbr / ho, self._edition, self._basis)

        terms["Lbr"] = Lbr
        if brace.entry.distorts_web:
            terms |= {"beta_T": need.stiffness, "beta_sec": brace.web}
        if self._pushed:
            terms |= {"Pr": Pr, "Pr*ho/2": axial}
        clause = "6.3.2b" if continuous else "6.3.2a"
        if Pr:
            clause += " and Commentary 6.4"
        return Demand(need.stiffness, 0.0, need.strength, need.strength, clause, terms)

    def _count(self, brace: PlacedBrace, span: slice) -> int:
        """n, the span's braced points. Two that act as one count once."""
        twist = set(self.braced.supported("twist").tolist())
        lengths = self.braced.unbraced_lengths(brace)
        inside = [own for own in lengths if span.start <= own.start and own.stop <= span.stop]
        tips = {span.start, span.stop} - twist
        return max(len(inside) - 1 + len(tips & set(self.braced.family(brace).tolist())), 1)

    def _Cb(self, span: slice) -> float:
        """Eq. F1-1, or 1 where it does not apply."""
        braced = self.braced
        M = braced.M[span]
        s = braced.section.at(span)
        held = braced.supported("vertical")
        overhang = not len(held) or span.start < held.min() or span.stop > held.max()
        reversing = M.min() < 0 < M.max() and not s.symmetric.all()
        if overhang or reversing or np.ptp(s.d) > 1e-6 * s.d.max():
            return 1.0
        x = braced.elements.points[span]
        quarters = x[0, 0] + braced.length(span) * np.array([0.25, 0.5, 0.75])
        return moment_gradient_factor(
            float(abs(M).max()), np.interp(quarters, x.ravel(), M.ravel())
        )

    def _effective_inertia(self, span: slice) -> float:
        """The least over the senses of bending that occur."""
        top = self.braced.section.at(span)
        M = self.braced.M[span]
        values: list[Floats] = []
        for s, occurs in ((top, M.max() > 0 or not M.any()), (top.flipped(), M.min() < 0)):
            if occurs:
                values.append(rules.effective_inertia(s.Iyc, s.Iy - s.Iyc, s.yc, s.d - s.yc))
        return float(np.min(values))
