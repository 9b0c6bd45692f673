"""The beam's web: shear, with what would make it pass, and Section J10 under the gussets."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from bracing.aisc import connections, shear
from bracing.aisc.connections import Strength, Web
from bracing.analysis.analyses import Analyses
from bracing.analysis.cells import peak
from bracing.model.units import MOMENT, STRESS
from bracing.results.findings import State
from bracing.results.records import BraceCheck, Check
from bracing.structure.chevron import statics
from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.geometry import Connection, Plate
from bracing.structure.chevron.statics import Diagrams, PointForce, Spread
from fem.arrays import Floats


class BeamWeb:
    """A doubler is taken as plug welded, so that it buckles with the web, and of the same steel."""

    def __init__(self, joint: Connection) -> None:
        self.joint = joint
        self._basis = joint.basis
        self.section = s = Analyses(joint.structure).mesh(0).cells.strength.section.at((0, 0))
        self.bare = float(shear.available_shear(s, np.inf, 0.0, self._basis))
        self.per_doubler = self.bare * float((s.d - s.tfc - s.tft) / (s.d * s.tw))

    def shear_check(self, found: Diagrams) -> Check:
        capacity = self._capacity(found)
        at = peak(abs(found.shear) / capacity)
        note = f"h/tw = {self.section.h / self.section.tw:.1f}"
        if capacity[at[0], 0] > self.bare:
            note += ", with the doubler"
        values = (found.x[at], found.shear[at], capacity[at[0], 0])
        return Check.of(
            State.SHEAR, "beam web shear", "Section G2.1", *values, self.joint.units.force, note
        )

    def doubler_for(self, found: Diagrams) -> tuple[float, float, float]:
        """The whole thickness that the shear needs, and from where to where."""
        over = found.x[(abs(found.shear) > self.bare).any(axis=1)]
        return (abs(found.shear).max() - self.bare) / self.per_doubler, over.min(), over.max()

    def length_for(self, case: Case) -> float | None:
        """The least gusset length at which the shear passes, if one fits the span."""

        def passes(length: float) -> bool:
            return self.shear_check(statics.diagrams(case, statics.chevron_effect(case, length))).ok

        plates = self.joint.plates
        span = self.joint.span
        room = 2 * min(min(plate.middle, span - plate.middle) for plate in plates)
        trials = np.geomspace(min(plate.entry.length for plate in plates), room, 12)
        if (first := next((i for i, length in enumerate(trials) if passes(length)), None)) is None:
            return None
        short = trials[max(first - 1, 0)]
        enough = trials[first]
        while enough > 1.001 * short:
            middle = (short + enough) / 2
            short, enough = (short, middle) if passes(middle) else (middle, enough)
        return float(enough)

    def bearing_checks(
        self, case: Case, found: Diagrams, braces: Sequence[BraceCheck]
    ) -> Iterator[Check]:
        pressed = []
        for plate in self.joint.plates:
            halves = statics.halves(case, plate)
            web = self._web(plate)
            pressing = [half for half in halves if half.up[0] * plate.sense < 0]
            pressed.append(pressing)
            yield max((self._yielding(plate, web, half) for half in halves), key=_use)
            if pressing:
                yield max((self._crippling(plate, web, half) for half in pressing), key=_use)
            yield from self._sidesway(case, plate, found, braces)
            yield from self._tipping(case, plate)
            yield from self._pinched(case, plate, pressing)
        for top, bottom in product(*pressed) if len(pressed) == 2 else ():
            if (start := max(top.start, bottom.start)) < (end := min(top.end, bottom.end)):
                both = Spread(start, end, (min(abs(top.up[0]), abs(bottom.up[0])),) * 2)
                strength = connections.web_buckling(web, self._near_end(both))
                yield self._check("web compression buckling", "J10.5", both, strength, 3)

    def _capacity(self, found: Diagrams) -> Floats:
        doubled = [[self.joint.doubled(row[0], row[-1])] for row in found.x]
        return self.bare + self.per_doubler * np.array(doubled)

    def _web(self, plate: Plate) -> Web:
        s = self.section
        tf = s.tfc if plate.sense > 0 else s.tft
        fillet = (s.d - s.tfc - s.tft - s.h) / 2
        return Web(*map(float, (s.d, s.h, s.tw, tf, tf + fillet, s.E, s.Fyw)))

    def _yielding(self, plate: Plate, web: Web, half: Spread) -> Check:
        """The force spreads at the gusset's end only, since the other half is beside it."""
        spread = min(2.5 * web.k, half.start, self.joint.span - half.end)
        strength = connections.web_yielding(web, half.end - half.start, spread)
        return self._check(f"web local yielding, {plate.name}", "J10.2", half, strength, 1)

    def _crippling(self, plate: Plate, web: Web, half: Spread) -> Check:
        strength = connections.web_crippling(web, half.end - half.start, self._near_end(half))
        return self._check(f"web local crippling, {plate.name}", "J10.3", half, strength, 2)

    def _tipping(self, case: Case, plate: Plate) -> Iterator[Check]:
        """The web as a torsional brace of the gusset: Eq. A-6-12, at 3/8 of its stiffness."""
        s = self.section
        start, end = plate.ends
        unit = self.joint.units.label(MOMENT)
        ribs = sum(
            rib.thickness * (rib.sides * rib.width) ** 3
            for rib in self.joint.model.stiffener
            for x in rib.at
            if start <= x <= end
        )
        plates = s.tw**3 + self.joint.doubled(start, end) ** 3
        stiffness = 3.3 * s.E / s.ho * ((end - start + 1.5 * s.ho) * plates + ribs) / 12
        if (demand := case.pressing(plate, plate.face)) > 1e-9 * stiffness:
            to_lrfd = 1.5 if self._basis.allowable else self._basis.to_lrfd
            capacity = float(self._basis.on_braces() * stiffness / to_lrfd)
            name = f"tipping of the {plate.name} on the web"
            note = "add stiffeners, or hold the braces"
            yield Check.of(
                State.DISTORTION,
                name,
                "Appendix 6.3.2a",
                plate.middle,
                demand,
                capacity,
                f"{unit}/rad",
                note,
            )

    def _pinched(self, case: Case, plate: Plate, pressing: list[Spread]) -> Iterator[Check]:
        """Between a bottom gusset and the point loads above it."""
        start = plate.ends[0] - self.section.d / 2
        end = plate.ends[1] + self.section.d / 2
        points = [
            p for p in statics.gravity(case) if isinstance(p, PointForce) and start < p.at < end
        ]
        pushed = sum(abs(half.up[0]) * (half.end - half.start) for half in pressing)
        if plate.sense < 0 and (force := min(pushed, -sum(p.up for p in points))) > 0:
            both = Spread(*plate.ends, (force / plate.entry.length,) * 2)
            strength = connections.web_buckling(self._web(plate), self._near_end(both))
            yield self._check(
                "web compression buckling under point loads", "J10.5", both, strength, 3
            )

    def _sidesway(
        self, case: Case, plate: Plate, found: Diagrams, braces: Sequence[BraceCheck]
    ) -> Iterator[Check]:
        """Under the gussets' net force, where that presses this flange."""
        joint = self.joint
        s = self.section
        net = -plate.sense * sum(case.resultant(other).V for other in joint.plates)
        moment = abs(found.moment).max() * (1.5 if self._basis.allowable else 1.0)
        Cr = joint.units.from_kip_inch(connections.SIDESWAY_CR, STRESS) / (
            1 + (moment >= s.Fy * min(s.Sxc, s.Sxt))
        )
        bf = float(min(s.bfc, s.bft))
        Lb = _unbraced_length(joint, plate, braces)
        strength = connections.web_sidesway(self._web(plate), Lb, bf, float(Cr))
        if strength and net > 0 and case.resultant(plate).V * plate.sense < 0:
            values = (plate.middle, net, strength.available(self._basis), joint.units.force)
            yield Check.of(
                State.CONCENTRATED,
                "web sidesway buckling",
                "Section J10.4",
                *values,
                f"Lb = {Lb:.4g}",
            )

    def _near_end(self, half: Spread) -> bool:
        middle = (half.start + half.end) / 2
        return bool(min(middle, self.joint.span - middle) < self.section.d / 2)

    def _check(self, name: str, clause: str, half: Spread, strength: Strength, power: int) -> Check:
        """A doubler adds its thickness to the `power`, and a pair of stiffeners its yield force."""
        s = self.section
        length = half.end - half.start
        share = self.joint.doubled(half.start, half.end) / float(s.tw)
        share = share if power == 1 else min(share, 1.0)
        stocky = 0.56 * np.sqrt(s.E / s.Fy)
        area = sum(
            2 * rib.width * rib.thickness
            for rib in self.joint.model.stiffener
            for x in rib.at
            if half.start < x < half.end and rib.sides == 2 and rib.width / rib.thickness <= stocky
        )
        capacity = strength.available(self._basis) * (1 + share**power)
        # One pair relieves the web near it, and cannot stand in for the whole length.
        capacity += min(connections.yielding(float(s.Fy), area).available(self._basis), capacity)
        values = ((half.start + half.end) / 2, half.up[0] * length, capacity)
        note = f"lb = {length:.4g}"
        if area:
            note += ", with stiffeners"
        return Check.of(
            State.CONCENTRATED, name, f"Section {clause}", *values, self.joint.units.force, note
        )


def _use(check: Check) -> float:
    return check.demand / check.capacity


def _unbraced_length(joint: Connection, plate: Plate, checks: Sequence[BraceCheck]) -> float:
    """The longest of either flange at the gusset; zero where a brace there holds the twist."""
    held = {"top": [0.0, joint.span], "bottom": [0.0, joint.span]}
    for brace, check in zip(joint.line.braces, checks, strict=False):
        entry = brace.entry
        places = list(brace.at)
        if entry.continuous and places[0] <= plate.middle <= places[-1]:
            places = [plate.middle]
        if check.stiffness < check.required_stiffness or not check.stiffness:
            continue
        for flange in held:
            if (
                entry.attached in (None, "both-flanges")
                if entry.torsional
                else flange in str(entry.height)
            ):
                held[flange] += places
    if all(any(plate.ends[0] <= x <= plate.ends[1] for x in places) for places in held.values()):
        return 0.0
    return max(
        min(x for x in places if x >= plate.middle) - max(x for x in places if x <= plate.middle)
        for places in held.values()
    )
