"""A member's checks by the 1968 rules, and the lightest listed shape that passes them."""

import math
from typing import Any, NamedTuple

import numpy as np

from bracing.aisc import aisi_1968 as rules
from bracing.aisc.aisi_1968 import Steel
from bracing.analysis.frames.lengths import BOTTOM, SIDE, TOP, WEB
from bracing.checks.members import MemberStrengths
from bracing.methods.plastic import column_curves
from bracing.methods.plastic.demands import Demand
from bracing.methods.plastic.sections import Sections, listed
from bracing.results.plastic import ColumnCurve, Need
from bracing.structure.line import Role
from fem.arrays import Floats

CLAUSES = {
    "tension": "Art. 5.9",
    "compression": "Eq. 3.4",
    "girder": "Eqs. 3.3 and 5.10",
    "slender girder": "Eq. 5.5",
    "column": "Eqs. 3.3 and 3.8",
    "shear": "Eq. 3.2",
    "flange slenderness": "Table 3.3, flanges",
    "web slenderness": "Table 3.3, webs",
    "lateral bracing": "Table 3.2",
    "slenderness": "Art. 5.9, limits",
}
STRENGTHS = tuple(CLAUSES)[:5]
NO_MOMENT = 1e-3  # of Mp


class Lengths(NamedTuple):
    """The longest in the member: about each axis, and of either flange."""

    x: float
    y: float
    b: float


class Checked(NamedTuple):
    ratios: dict[str, float]
    need: Need
    curve: ColumnCurve | None


class Checker:
    def __init__(self, strengths: MemberStrengths, sections: Sections) -> None:
        self.frame = strengths.frame
        self.sections = sections
        own = np.maximum.reduceat(strengths.lengths, self.frame.beams.first, axis=1)
        self._flanges = own[[TOP, BOTTOM]].T
        own = np.array([own[WEB], own[SIDE], np.maximum(own[TOP], own[BOTTOM])])
        self._lengths = [Lengths._make(row) for row in own.T.tolist()]
        self._curves: dict[Any, Floats] = {}

    def member(self, index: int, demand: Demand) -> Checked:
        s = self.sections.steel[index]
        line = self.frame.elements.line_of(index)
        span = demand.span
        flange = float(self._flanges[index, list(demand.pressed)].max())
        lengths = self._lengths[index]._replace(b=flange)
        plated = bool(self.sections.plated[index])
        lengths = lengths._replace(x=2 * lengths.x) if span.cantilever else lengths
        name = self.frame.elements.names[index]
        curve = None
        ratios = {k: float(v) for k, v in _ratios(s, demand, lengths, plated, False).items()}
        loadings = []
        for M, q in demand.moments:
            capacity = float(rules.Mpc(s, max(demand.push, demand.pull)))
            if "column" in ratios:
                capacity = float(_column_moment(s, demand, lengths, q))
                charted = self.sections.plain[index] and not _stocky(s, demand.push, lengths.x, q)
                if charted and capacity and NO_MOMENT * s.Mp < M:
                    own = self._curve(index, demand.push, lengths.x, q)
                    curve = ColumnCurve(name, *map(tuple, own.tolist()))
                    capacity = min(capacity, float(own[1].max()))
            loadings.append((M / max(capacity, 1e-9 * s.Mp), M, capacity, q))
        use, M, capacity, q = max(loadings)
        if "column" in ratios:
            ratios["column"] = use
        if line.role is Role.TIE:
            ratios.pop("slenderness")
        least_Z = float(rules.girder_Mp(s, M, demand.push or -demand.pull)) / s.Fy
        bent = "column" in ratios or "girder" in ratios
        axial = max(ratios["tension"], ratios["compression"])
        need = Need(
            name,
            "column" if span.column else "girder" if bent or any(span.rigid) else "brace",
            *(M, capacity, q if span.column and bent else math.nan),
            s.Z * use if "column" in ratios else least_Z * bent,
            s.A * axial * (axial > 1e-6),  # less is round-off
            self._lightest(index, demand, lengths),
            float(_hinge_length(s, demand)) if bent and plated else math.nan,
        )
        return Checked(ratios, need, curve)

    def _curve(self, index: int, P: float, length: float, q: float) -> Floats:
        """P and q are rounded to the safe side, so that like columns share a curve."""
        s = self.sections.steel[index]
        line = self.frame.elements.line_of(index)
        part = line.parts[0]
        key = (
            (part.start, part.Fy),
            math.ceil(200 * P / s.Py) / 200 * s.Py,
            length,
            math.floor(20 * q + 1e-6) / 20,
        )
        if key not in self._curves:
            self._curves[key] = column_curves.curve(
                self.frame.structure, part, length, key[1], s.Mp, key[3]
            )
        return self._curves[key]

    def _lightest(self, index: int, demand: Demand, lengths: Lengths) -> str:
        s = self.sections.steel[index]
        line = self.frame.elements.line_of(index)
        pipe = line.parts[0].start.catalog == "pipe"
        if not pipe and not self.sections.plain[index]:
            return ""
        names, shapes = listed(self.frame.structure.model.units, pipe)
        ratios = _ratios(shapes._replace(Fy=s.Fy, E=s.E), demand, lengths, not pipe, True, s.Mp)
        passes = np.all([ratio <= 1 for ratio in ratios.values()], axis=0)
        return names[passes.argmax()] if passes.any() else ""


def _ratios(
    s: Steel, demand: Demand, lengths: Lengths, plated: bool, screen: bool, Mp: float | None = None
) -> dict[str, Any]:
    """To `screen` many shapes, the interaction formula stands in for a column's curve."""
    P = demand.push
    M = max(M for M, _ in demand.moments)
    slenderness = np.maximum(lengths.x / s.rx, lengths.y / s.ry)
    pushed = 1e-6 * s.Py < P
    found = {"tension": demand.pull / s.Py, "compression": P / rules.Pcr(s, slenderness)}
    found["slenderness"] = slenderness / np.where(pushed, 200, 300)
    bent = NO_MOMENT * (Mp or s.Mp) < max(M, demand.elastic * (not demand.span.column))
    if bent and demand.span.column:
        uses = []
        for own, q in demand.moments:
            most = _column_moment(s, demand, lengths, q)
            if screen:
                Pox = rules.Pcr(s, lengths.x / s.rx)
                formula = np.minimum(most, rules.interaction_moment(s, P, Pox, s.Mp, lengths.x, q))
                most = np.where(_stocky(s, P, lengths.x, q), most, formula)
            uses.append(own / np.maximum(most, 1e-9 * s.Mp))
        found["column"] = np.max(uses, axis=0)
    elif bent:
        needed = np.maximum(rules.girder_Mp(s, M, P), rules.girder_Mp(s, M, -demand.pull))
        found["girder"] = needed / s.Mp
        long = pushed & (lengths.x / s.rx > s.tabled(40, 34))
        found["slender girder"] = long * rules.slender_girder(s, M, P, lengths.x)
        # A girder that stays elastic forms no hinge, and needs only not to buckle.
        Poy = rules.Pcr(s, lengths.y / s.ry)
        stays = rules.interaction_moment(s, P, Poy, rules.Mm(s, lengths.b), lengths.x, -1.0)
        elastic = demand.elastic / np.maximum(stays, 1e-9 * s.Mp)
        found["lateral bracing"] = np.minimum(lengths.b / _hinge_length(s, demand), elastic)
    if plated:
        found["shear"] = demand.shear / rules.shear(s)
        found["flange slenderness"] = (bent | pushed) * s.bf / s.tf / rules.flange_limit(s)
        found["web slenderness"] = (bent | pushed) * s.d / s.tw / rules.web_limit(s, P)
    return found


def _column_moment(s: Steel, demand: Demand, lengths: Lengths, q: float) -> Any:
    Poy = rules.Pcr(s, lengths.y / s.ry)
    Mm = rules.Mm(s, lengths.b)
    twisting = rules.interaction_moment(s, demand.push, Poy, Mm, lengths.x, q)
    # Eq. 3.8 is for lateral-torsional buckling, which a column held throughout does not have.
    free = max(lengths.y, lengths.b) > 1e-6 * lengths.x
    return np.minimum(rules.Mpc(s, max(demand.push, demand.pull)), twisting if free else np.inf)


def _stocky(s: Steel, P: float, length: float, q: float) -> Any:
    """Where the book takes the in-plane strength as Mpc (Arts. 4.7 and 6.3)."""
    most = s.tabled(40, 34) if q >= 0.95 else s.tabled(25, 21) if q >= 0 else 0.0
    return (1e-3 * s.Py >= P) | ((0.9 * s.Py >= P) & (length / s.rx <= most))


def _hinge_length(s: Steel, demand: Demand) -> Any:
    """The shorter limit holds if the moment is still high that far from any hinge (Art. 6.6)."""
    if (M := demand.mechanism) is None:
        return rules.hinge_length(s, min(q for _, q in demand.moments) <= -0.7)
    x = demand.span.x
    most = abs(M).max()
    uniform = np.zeros(np.shape(s.ry), bool)
    reach = rules.hinge_length(s, True)
    for hinge in {M.argmax(), M.argmin()}:
        for sense in (1, -1) if abs(M[hinge]) > 0.9 * most else ():
            uniform = uniform | (np.interp(x[hinge] + sense * reach, x, M, 0, 0) / M[hinge] >= 0.7)
    return rules.hinge_length(s, uniform)
