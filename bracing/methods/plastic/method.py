"""Method `plastic`, under one combination."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from bracing.aisc.compression import PHI
from bracing.analysis.analyses import Analyses
from bracing.analysis.elastic import on_frame
from bracing.analysis.frames.elements import Elements
from bracing.analysis.frames.load_case import LoadCase
from bracing.checks.members import MemberStrengths
from bracing.errors import NotApplicable
from bracing.methods.frame_design.backing import SPREAD, backing, in_doubt, partly_braced
from bracing.methods.frame_design.method import left_in_doubt, member_strengths
from bracing.methods.pipeline import Outcome
from bracing.methods.plastic import mechanism, scope
from bracing.methods.plastic.bent import Bent
from bracing.methods.plastic.checks import CLAUSES, NO_MOMENT, STRENGTHS, Checked, Checker
from bracing.methods.plastic.demands import Demands
from bracing.methods.plastic.sections import Sections
from bracing.methods.plastic.spans import spans
from bracing.results.findings import Cause, Failure, Gap, Notice, Remark, State
from bracing.results.plastic import PlasticResult
from bracing.results.records import Check, MemberResult
from fem.errors import Unstable
from fem.frame.collapse import collapse

MOST_PLASTIC_MEMBERS = 2000
_STRONGEST = 52  # ksi: the book's steels are of 36 and 50
# inba has φ and redistributes no moment. Even so it reaches this share of the collapse load,
# unless the frame buckles in a way that the rules do not see.
_FIRST_HINGE = 0.55
_LIVE = {"l", "ll", "live"}
_LIMITS = ("flange slenderness", "web slenderness", "slenderness")  # which no load changes


def require(analyses: Analyses) -> None:
    structure = analyses.structure
    square = all(abs(line.axes[1:, 2]).max() > 1 - 1e-9 for line in structure.lines)
    loads = structure.model.load
    sideways = any(np.any(getattr(a, key, 0)) for a in loads for key in ("lateral", "torque"))
    if not (structure.flat and square) or sideways:
        raise NotApplicable(
            "plastic: the 1968 rules are for a bent that is loaded in its own plane, and this "
            "frame is in 3D; model one bent with one z and no lateral load, or use dm."
        )
    if any(load.constant for load in loads):
        raise NotApplicable("plastic multiplies all the loads; remove constant = true, or use dm.")
    if len(structure.members) > MOST_PLASTIC_MEMBERS:
        raise NotApplicable(
            f"plastic takes at most {MOST_PLASTIC_MEMBERS} members; model one bent."
        )


def solve(analyses: Analyses, combination: str) -> Outcome:
    analyses = analyses.unjoined  # the rules size each member by itself
    if Plastic not in analyses.shared:
        analyses.shared[Plastic] = Plastic(member_strengths(analyses))
    return analyses.shared[Plastic].solve(analyses, analyses.cases[combination])


class Plastic:
    """What the combinations share."""

    def __init__(self, strengths: MemberStrengths) -> None:
        self.frame = strengths.frame
        self.strengths = strengths
        self.sections = Sections(self.frame)
        self.spans = spans(self.frame, np.array([s.d for s in self.sections.steel]))
        self.checker = Checker(strengths, self.sections)

    def solve(self, analyses: Analyses, case: LoadCase) -> Outcome:
        structure = self.frame.structure
        result, objection = self._by_the_rules(case, self._collapsed(case))
        if objection:
            checked = structure.names(structure.traits.check)
            unchecked = (Gap(State.STRENGTH, checked, limits=True), *result.unchecked)
            result = replace(result, notices=(*result.notices, objection), unchecked=unchecked)
        try:
            solution = on_frame(case)
        except Unstable:
            return Outcome(result, None)
        doubt = in_doubt(self.strengths, solution, case.name)
        # The rules know no twist about a brace on one flange, nor anything of partial bracing.
        doubt |= partly_braced(solution)
        if not (objection or doubt.any()):
            load = min(PHI, _FIRST_HINGE * result.load_ratio)
            backed = backing(analyses, case.name, self.strengths, solution, SPREAD * load)
            doubt = solution.flexed | solution.compressed if backed.lower else backed.unbacked
        return Outcome(result, solution, uncovered=left_in_doubt(self.strengths, solution, doubt))

    def _collapsed(self, case: LoadCase) -> PlasticResult:
        frame = self.frame
        result = PlasticResult(
            method="plastic",
            combination=case.name,
            load_ratio=math.inf,
            failure=Failure(Cause.NO_YIELD),
            model=frame.structure.model,
            notices=(Notice(Remark.HISTORICAL),),
            unchecked=(Gap(State.HINGE_BRACES),),
            elements=len(frame.elements),
        )
        if not self.sections.checked.any():
            return result
        loads = case.gravity + case.lateral
        offset = frame.cells.section.centroid
        if not (found := collapse(frame.system, loads, self.sections.limits, case.ties, offset)):
            return result
        hinges = mechanism.hinges(frame, found)
        return replace(
            result,
            load_ratio=found.ratio,
            hinges=hinges,
            failure=mechanism.failure(frame, found, hinges),
            shapes=mechanism.shapes(frame, found),
        )

    def _by_the_rules(
        self, case: LoadCase, result: PlasticResult
    ) -> tuple[PlasticResult, Notice | None]:
        """With the members' checks; and the rule that the frame breaks, if any."""
        senses: Iterable[float] = case.notional_directions[0][:1]
        if case.gravity_only:
            senses = [1.0, -1.0] if case.ties.any() else [1.0]
        try:
            bents = [Bent(case, sense) for sense in senses]
            bent = min(bents, key=lambda b: (not b.unbraced.any(), b.buckling))
            states = [case.linear(case.gravity).forces(), bent.loaded().forces()]
        except Unstable:
            return result, Notice(Remark.RULES_SLACK)
        notices = list(result.notices)
        if objection := scope.not_braced(bent, self.spans):
            notices += scope.slender_hinges(self.frame, self.sections, result.hinges)
            return replace(result, notices=tuple(notices)), objection
        live = self.frame.gravity_of(case.name, _LIVE) if case.gravity_only else None
        demands = Demands(case, self.sections, self.spans, states, live)
        if case.gravity_only and live is None and any(any(s.held) and s.column for s in self.spans):
            notices.append(Notice(Remark.CHECKERBOARD))
        known = np.flatnonzero(self.sections.checked).tolist()
        checked = {m: self.checker.member(m, demands.members[m]) for m in known}
        if joints := tuple(joint for joint in demands.joints() if any(joint[1:])):
            notices.append(Notice.of(Remark.NEEDS_STIFFENERS, nodes=tuple(j.node for j in joints)))
        result = replace(
            result,
            notices=tuple(notices),
            members=tuple(_members(self.frame.elements, demands, checked)),
            needs=tuple(member.need for member in checked.values()),
            column_curves=tuple(member.curve for member in checked.values() if member.curve),
            joints=joints,
            bent=bent.stories(),
            sway_buckling=bent.buckling,
            checks=tuple(_checks(list(checked.values()), bent.buckling)),
        )
        return result, (
            self._outside(demands, checked)
            or scope.not_rigid(self.frame, self.sections)
            or scope.too_shallow(case, demands.push - demands.pull)
        )

    def _outside(self, demands: Demands, checked: dict[int, Checked]) -> Notice | None:
        if self.frame.structure.basis.allowable:
            return Notice(Remark.RULES_ASD)
        for m, member in checked.items():
            s = self.sections.steel[m]
            if s.ksi > _STRONGEST:
                return Notice.of(Remark.RULES_STRONG_STEEL, member=member.need.name)
            strut = not self.sections.plated[m] and not any(demands.members[m].span.rigid)
            bent = max(0.0 if strut else member.need.moment, demands.minor[m]) > NO_MOMENT * s.Mp
            if bent and not self.sections.plain[m]:
                return Notice.of(Remark.RULES_SECTION, member=member.need.name)
        return None


def _members(
    elements: Elements, demands: Demands, checked: dict[int, Checked]
) -> Iterator[MemberResult]:
    for m, name in enumerate(elements.names):
        d = demands.members[m]
        axial = d.push if d.push >= d.pull else -d.pull
        row = MemberResult(name, axial, max(d.moments)[0], 0.0, d.shear)
        if m in checked:
            ratios = checked[m].ratios
            rule = max((key for key in STRENGTHS if key in ratios), key=ratios.__getitem__)
            shear = ratios.get("shear", 0.0)
            row = row._replace(
                unity=ratios[rule], shear_unity=shear, governs=f"{rule}, {CLAUSES[rule]}"
            )
        yield row


def _checks(checked: list[Checked], buckling: float) -> list[Check]:
    """The worst member under each rule, failures first."""
    checks = []
    if buckling < math.inf:
        figures = (math.nan, 1 / buckling, 1.0)
        checks.append(Check.of(State.SECOND_ORDER, "sway under gravity", "1968 Art. 6.5", *figures))
    for rule, clause in CLAUSES.items():
        ratio, name = max(
            ((c.ratios.get(rule, 0.0), c.need.name) for c in checked), default=(0, "")
        )
        if ratio > 1e-6:
            title = (f"{rule} check of {name}", f"1968 {clause}")
            limit = rule in _LIMITS
            checks.append(
                Check.of(State.STRENGTH, *title, math.nan, ratio, 1.0, member=name, geometric=limit)
            )
    return sorted(checks, key=lambda check: -check.demand)
