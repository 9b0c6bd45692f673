"""What each member and joint must carry, by the book's statics."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from bracing.aisc import aisi_1968 as rules
from bracing.analysis.frames.load_case import LoadCase
from bracing.methods.plastic.sections import Sections
from bracing.methods.plastic.spans import Girder, Span, girder, rigid_ends
from bracing.results.plastic import JointNeed
from fem.arrays import Floats
from fem.frame.collapse import sampled
from fem.frame.members import Forces
from fem.frame.system import FrameLoads

_TURNS = np.array([1.0, -1.0])  # a span's end moments, as they act counterclockwise on the joints
_SMALL = 0.05  # of Mpc: a checkerboard moment that needs no curve, Art. 6.3


class Demand(NamedTuple):
    """`moments` pairs each loading's largest moment with its q. `elastic` has no redistribution."""

    span: Span
    push: float
    pull: float
    moments: list[tuple[float, float]]
    shear: float
    elastic: float
    mechanism: Floats | None
    pressed: tuple[bool, bool]  # whether bending can compress the top flange, and the bottom one


class Demands:
    """`states` add up to the combination's forces, and `live` is the part that may be absent."""

    def __init__(
        self,
        case: LoadCase,
        sections: Sections,
        spans: list[Span],
        states: list[Forces],
        live: FrameLoads | None,
    ) -> None:
        self.case = case
        self.sections = sections
        self._ends = rigid_ends(spans)
        beams = case.frame.beams
        axial = sum((s.axial for s in states), np.zeros(1))
        self.push, self.pull = (np.maximum(beams.largest(sense * axial), 0) for sense in (1, -1))
        self.push[case.ties] = 0.0
        self._M = sampled(sum((s.moment[0] for s in states), np.zeros(1)))
        self.minor = beams.largest(abs(sum((s.moment[1] for s in states), np.zeros(1))))
        self._applied = case.gravity.nodal[:, 5]
        self._patterns = [self._girders(spans, self._M)]
        if live is not None:
            dead = case.linear(case.gravity + case.lateral + live.scaled(-1.0)).forces()
            self._patterns.append(self._girders(spans, sampled(dead.moment[0])))
        self._net = {node: self._joint_moments(node) for node in self._ends}
        self.members = {m: demand for span in spans for m, demand in self._of(span)}

    def joints(self) -> Iterator[JointNeed]:
        """The column's shear, which relieves the panel, is left out."""
        steel = self.sections.steel
        plain = self.sections.plain
        for node, ends in self._ends.items():
            own = [(span, steel[m]) for span, end in ends if plain[m := span.members[-end]]]
            columns, girders = ([s for span, s in own if span.column == c] for c in (True, False))
            if columns and girders:
                column = max(columns, key=lambda s: s.A)
                panel = max(map(abs, self._net[node])) / min(s.d - s.tf for s in girders)
                yield JointNeed(
                    self.case.frame.structure.joints[node].name,
                    float(max(rules.stiffener_area(column, s) for s in girders)),
                    any(column.tf < rules.flange_thickness(column, s) for s in girders),
                    float(rules.doubler(column, panel)),
                )

    def _girders(self, spans: list[Span], field: Floats) -> dict[Span, Girder]:
        found = {}
        steel = self.sections.steel
        for span in spans:
            if not span.column and abs(M := span.moments(field)).max():
                thrust = np.maximum(self.push, self.pull)
                capacity = min(rules.Mpc(steel[m], thrust[m]) for m in span.members)
                found[span] = girder(span, M, capacity)
        return found

    def _joint_moments(self, node: int) -> tuple[float, float, float]:
        """For the columns to resist: under full load, and the least and largest of any pattern."""
        full = low = high = float(self._applied[node])
        for span, end in self._ends[node]:
            if span.column:
                own = [0.0 if span.held[end] else span.moments(self._M)[-end]]
            else:
                own = [p[span].ends[end] if span in p else 0.0 for p in self._patterns]
            own = [float(_TURNS[end] * value) for value in own]
            full = full + own[0]
            low = low + min(own)
            high = high + max(own)
        return full, low, high

    def _of(self, span: Span) -> Iterator[tuple[int, Demand]]:
        M = span.moments(self._M)
        own = self._patterns[0].get(span)
        mechanism = own.mechanism if own else None
        passed = 0.0
        if span.column:
            moments, shear = self._column(span, span.determinate(M))
        else:
            needed, shear = (own.needed, own.shear) if own else (0.0, 0.0)
            near, far = (self._passed(span, end) for end in (0, 1))
            if (passed := max(near, far)) > needed * (1 + 1e-6):
                mechanism = None
                shear = shear + (passed - max(min(near, far), needed)) / span.length
            moments = [(max(needed, passed), -1.0)]
        for m in span.members:
            elastic = max(float(abs(M[span.owner == m]).max()), passed)
            forces = (float(self.push[m]), float(self.pull[m]), moments, shear, elastic)
            yield m, Demand(span, *forces, mechanism, self._pressed(span, m))

    def _pressed(self, span: Span, member: int) -> tuple[bool, bool]:
        """Only a simple span is sure to keep the sense of its moments."""
        if span.column or any(span.held):
            return True, True
        M = self._M.flat[span.index[span.owner == member]]
        noise = 1e-6 * abs(M).max()
        return bool(M.max() >= noise), bool(M.min() <= -noise)

    def _passed(self, span: Span, end: int) -> float:
        """The hinge moment of the next span, where no column is there to take it."""
        others = [other for other, _ in self._ends.get(span.nodes[end], ()) if other is not span]
        if not span.held[end] or any(other.column and not other.cantilever for other in others):
            return 0.0
        own = self._patterns[0]
        needed = max((own[s].needed for s in others if s in own and not s.cantilever), default=0.0)
        return min(needed, *(self.sections.steel[m].Mp for m in span.members))

    def _column(self, span: Span, own: Floats) -> tuple[list[tuple[float, float]], float]:
        """The columns at a joint share its moment equally."""
        ends = np.zeros((2, 3))
        for end, node in enumerate(span.nodes):
            if span.held[end]:
                sharing = sum(other.column and other.held[e] for other, e in self._ends[node])
                ends[end] = -_TURNS[end] * np.array(self._net[node]) / sharing
        loaded = abs(own - own[[0, -1]] @ span.shapes).max() > 1e-6 * abs(own).max() + 1e-9 * (
            Mp := self.sections.steel[span.members[0]].Mp
        )
        cases = [(0, 0), *product((1, 2), repeat=2)][: 1 if len(self._patterns) == 1 else None]
        small = _SMALL * rules.Mpc(self.sections.steel[span.members[0]], self.push[span.members[0]])
        found = []
        shear = 0.0
        steps = np.diff(span.x) > 1e-9 * span.length
        for near, far in cases:
            M = own + np.array([ends[0, near], ends[1, far]]) @ span.shapes
            less, more = sorted(M[[0, -1]].tolist(), key=abs)
            q = (
                -1.0
                if loaded or span.cantilever
                else -less / more
                if abs(more) > 1e-9 * Mp
                else 0.0
            )
            most = float(abs(M).max())
            if not near or most > small:
                found.append((most, min(q, 0.0) if near else q))
            shear = max(shear, float(abs(np.diff(M)[steps] / np.diff(span.x)[steps]).max()))
        return found, shear
