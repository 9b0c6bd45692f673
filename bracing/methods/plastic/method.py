"""Method `plastic`, under one combination."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from bracing.analysis.frames.loadcase import LoadCase
from bracing.checks.members import MemberChecks
from bracing.errors import NotApplicable
from bracing.methods.frame_design import outputs
from bracing.methods.plastic import mechanism, scope
from bracing.methods.plastic.bent import Bent
from bracing.methods.plastic.checks import CLAUSES, NO_MOMENT, STRENGTHS, Checked, Checker
from bracing.methods.plastic.demands import Demands
from bracing.methods.plastic.sections import Sections
from bracing.methods.plastic.spans import spans
from bracing.results.frame import FrameResult, MemberResult
from bracing.results.plastic import PlasticResult
from bracing.results.result import Check
from bracing.structure.topology import Geometry
from fem.errors import Unstable
from fem.frame.collapse import collapse

MOST_MEMBERS = 2000
HISTORICAL = (
    "plastic is historical: the AISI rules of 1968, on nominal Mp and the loads as given, which "
    "they factor by 1.7, or 1.3 with wind. It is no check by AISC 360."
)
_STRONGEST = 52  # ksi: the book's steels are of 36 and 50
_LIVE = {"l", "ll", "live"}
_HINGE_BRACES = "that a lateral brace stands at each hinge, and is stiff enough"


def require_scope(geometry: Geometry) -> None:
    model = geometry.model
    flat = geometry.flat and not any(m.roll % 90 for m in model.member)
    if not flat or any(np.any(getattr(load, "lateral", 0)) for load in model.load):
        raise NotApplicable(
            "plastic: the 1968 rules are for a bent that is loaded in its own plane, and this "
            "frame is in 3D; model one bent with one z and no lateral load, or use dm."
        )
    if len(model.member) > MOST_MEMBERS:
        raise NotApplicable(f"plastic takes at most {MOST_MEMBERS} members; model one bent.")


class Plastic:
    """What the combinations share."""

    def __init__(self, checks: MemberChecks) -> None:
        self.skeleton = checks.skeleton
        self.checks = checks
        self.sections = Sections(self.skeleton)
        self.spans = spans(self.skeleton, np.array([s.d for s in self.sections.steel]))
        self.checker = Checker(checks, self.sections)

    def run(self, case: LoadCase) -> FrameResult:
        skeleton = self.skeleton
        sections = self.sections
        loads = case.gravity + case.lateral
        found = None
        geometry = skeleton.geometry
        if sections.checked.any():
            offset = skeleton.section.centroid
            found = collapse(skeleton.system, loads, sections.limits, case.ties, offset)
        fields: dict[str, Any] = {"load_ratio": math.inf, "governs": "no member yields"}
        if found:
            hinges = mechanism.hinges(skeleton, found)
            fields = {"load_ratio": found.ratio, "hinges": hinges}
            fields["governs"] = mechanism.described(skeleton, found, hinges)
            fields["shapes"] = mechanism.shapes(skeleton, found)
        warnings = [HISTORICAL, *outputs.warnings(skeleton, self.checks)]
        objection = self._by_the_rules(case, fields, warnings)
        failed = [check for check in fields.get("checks", ()) if not check.ok]
        adequate = False if failed or fields["load_ratio"] < 1 else None
        if objection:
            warnings.append(f"The 1968 rules cannot find this frame adequate: {objection}.")
        elif adequate is None and sections.checked.any():
            adequate = True
        fields["governs"] = f"historical: {fields['governs']}"
        fields |= {"method": "plastic", "combination": case.name, "adequate": adequate}
        fields["not_checked"] = (*outputs.unchecked(geometry, skeleton.pieces), _HINGE_BRACES)
        return outputs.result(
            geometry, skeleton.pieces, PlasticResult, warnings=tuple(warnings), **fields
        )

    def _by_the_rules(self, case: LoadCase, fields: dict[str, Any], warnings: list[str]) -> str:
        """Adds to the last two, and returns the rule that the frame breaks, if any."""
        geometry = self.skeleton.geometry
        senses = [1.0, -1.0] if case.ties.any() else [1.0]
        try:
            bents = [Bent(case, s) for s in (senses if case.gravity_only else case.pushes[0][:1])]
            bent = min(bents, key=lambda b: (not b.unbraced.any(), b.buckling))
            states = [case.linear(case.gravity).forces(), bent.loaded().forces()]
        except Unstable:
            return "they are for braced frames, and its rods go slack"
        if objection := scope.not_braced(bent, self.spans):
            warnings += scope.slender_hinges(self.skeleton, self.sections, fields.get("hinges", ()))
            return objection
        live = self.skeleton.part(case.name, _LIVE) if case.gravity_only else None
        demands = Demands(case, self.sections, self.spans, states, live)
        if case.gravity_only and live is None and any(any(s.held) and s.column for s in self.spans):
            warnings.append('Checkerboard loading needs the live loads in a case named "L".')
        known = np.flatnonzero(self.sections.checked).tolist()
        checked = {m: self.checker.member(m, demands.members[m]) for m in known}
        fields["members"] = tuple(_members(geometry, demands, checked))
        fields["needs"] = tuple(own.need for own in checked.values())
        fields["column_curves"] = tuple(own.curve for own in checked.values() if own.curve)
        fields["joints"] = joints = tuple(joint for joint in demands.joints() if any(joint[1:]))
        fields["bent"] = bent.stories()
        fields["sway_buckling"] = bent.buckling
        fields["checks"] = tuple(_checks(list(checked.values()), bent.buckling))
        if joints:
            names = outputs.listing([joint.node for joint in joints])
            warnings.append(f"The verdict needs the listed stiffeners or doublers at {names}.")
        return (
            self._outside(demands, checked)
            or scope.not_rigid(self.skeleton, self.sections)
            or scope.too_shallow(case, demands.push - demands.pull)
        )

    def _outside(self, demands: Demands, checked: dict[int, Checked]) -> str:
        if self.skeleton.model.design.basis == "ASD":
            return 'they need factored loads, and design.basis = "ASD" says that these are not'
        for m, own in checked.items():
            s = self.sections.steel[m]
            name = own.need.name
            if s.ksi > _STRONGEST:
                return f"they are for steels up to 50 ksi, and {name} is stronger"
            strut = self.skeleton.pieces[m].hollow and not any(demands.members[m].span.rigid)
            bent = max(0.0 if strut else own.need.moment, demands.minor[m]) > NO_MOMENT * s.Mp
            if bent and not self.sections.plain[m]:
                return (
                    "they bend only prismatic, doubly symmetric I-sections about the strong axis, "
                    f"which {name} is not"
                )
        return ""


def _members(
    geometry: Geometry, demands: Demands, checked: dict[int, Checked]
) -> Iterator[MemberResult]:
    for m, name in enumerate(geometry.members.names):
        d = demands.members[m]
        unity = math.nan
        shear = math.nan
        rule = ""
        if m in checked:
            ratios = checked[m].ratios
            rule = max((key for key in STRENGTHS if key in ratios), key=ratios.__getitem__)
            unity = ratios[rule]
            shear = ratios.get("shear", 0.0)
            rule = f"{rule}, {CLAUSES[rule]}"
        forces = (d.push if d.push >= d.pull else -d.pull, max(d.moments)[0], 0.0, d.shear)
        yield MemberResult(name, *forces, unity, shear, math.nan, (), rule)


def _checks(checked: list[Checked], buckling: float) -> list[Check]:
    """The worst member under each rule, failures first."""
    worst = {"sway under gravity": ("Art. 6.5", 1 / buckling)} if buckling < math.inf else {}
    for rule, clause in CLAUSES.items():
        ratio, name = max(
            ((c.ratios.get(rule, 0.0), c.need.name) for c in checked), default=(0, "")
        )
        if ratio > 1e-6:
            worst[f"{rule} check of {name}"] = clause, ratio
    found = [
        Check(name, f"1968 {clause}", math.nan, ratio, 1.0, "", ratio <= 1 + 1e-9)
        for name, (clause, ratio) in worst.items()
    ]
    return sorted(found, key=lambda check: -check.demand)
