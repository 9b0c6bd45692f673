"""`net-vertical-force` and `chevron-effect`. They differ only in how the beam is loaded."""

import math
from typing import Any

from bracing.checks.chevron import welds
from bracing.checks.chevron.gusset import gusset_checks
from bracing.checks.chevron.web import BeamWeb
from bracing.methods.chevron.flexure import Flexure, flexure
from bracing.results.chevron import ChevronResult
from bracing.results.result import Check, Stations
from bracing.structure.chevron import statics
from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.geometry import Joint

NET = "net-vertical-force"
EFFECT = "chevron-effect"


def run(method: str, case: Case) -> ChevronResult:
    joint = case.joint
    web = BeamWeb(case.joint)
    loads = (statics.net_vertical_force if method == NET else statics.chevron_effect)(case)
    found = statics.diagrams(case, loads)
    bending = flexure(case, loads, found)
    shear = web.shear_check(found)
    checks = [shear, *bending.checks, *web.bearing_checks(case, found, bending.braces)]
    interfaces = tuple(welds.by_hand(case, plate) for plate in joint.plates)
    for plate, interface in zip(joint.plates, interfaces, strict=True):
        note = f"ductility factor {plate.entry.ductility_factor:g}"
        checks += [*gusset_checks(case, plate), *welds.weld_checks(joint, plate, interface, note)]
    worst = max(filter(_grows_with_load, checks), key=lambda check: check.demand / check.capacity)
    warnings = list(bending.warnings)
    remedies = dict[str, Any]()
    warnings += _cautions(case, bending) if method == EFFECT else []
    if method == NET:
        true = web.shear_check(statics.diagrams(case, statics.chevron_effect(case)))
        failing = ", and here it fails" * (not true.ok)
        warnings.append(
            f"{NET} misses the beam's shear within the gusset{failing}; design by {EFFECT}."
        )
    elif not shear.ok:
        remedies = {"gusset_length_for_shear": web.length_for(case)}
        remedies["doubler_for_shear"] = float(web.doubler_for(found)[0])
    return ChevronResult(
        method=method,
        combination=case.name,
        load_ratio=worst.capacity / worst.demand,
        adequate=all(c.ok for c in checks)
        and all(b.strong_enough is not False for b in bending.braces),
        governs=worst.name,
        warnings=tuple(warnings),
        load_ratios=(),
        elements=0,
        mesh_change=math.nan,
        stations=Stations(*(tuple(values.ravel().tolist()) for values in found)),
        modes=(),
        model=joint.model,
        bracing=bending.bracing,
        braces=bending.braces,
        checks=tuple(checks),
        not_checked=not_checked(
            case, "buckling of the gusset's free edges and of section b-b, and web distortion"
        ),
        max_shear=float(abs(found.shear).max()),
        max_moment=float(abs(found.moment).max()),
        brace_forces=tuple(case.force.values()),
        interfaces=interfaces,
        **remedies,
    )


def _cautions(case: Case, bending: Flexure) -> list[str]:
    found = [
        f"The braces press on the {plate.name} and may sway, which hand checks judge only roughly; "
        "confirm with chevron-shell."
        for plate in case.joint.plates
        if case.pressing(plate, plate.face)
        > 1e-6 * max(map(abs, case.force.values())) * case.joint.depth
    ]
    if case.model.load:
        bare = Case(Joint(case.model.model_copy(update={"load": ()})), case.name)
        loads = statics.chevron_effect(bare)
        if _use(flexure(bare, loads, statics.diagrams(bare, loads))) > 1.02 * _use(bending):
            found.append(
                "The gravity load helps the beam's flexure here; check the least gravity too."
            )
    return found


def _use(bending: Flexure) -> float:
    return max((c.demand / c.capacity for c in bending.checks if _grows_with_load(c)), default=0.0)


def not_checked(case: Case, *own: str) -> tuple[str, ...]:
    unsized = [f"weld of the {p.name} (none given)" for p in case.joint.plates if not p.entry.weld]
    return (
        *unsized,
        *own,
        "web yielding and crippling at point loads and supports (J10)",
        "the braces and their connections, with block shear and rupture of the gusset",
        "the gusset's rotation and bending when a brace buckles (AISC 341, Section F2.6c)",
        "the beam's end connections, and the welds of doublers and stiffeners",
        "seismic width-to-thickness and bracing limits, and low-cycle fatigue",
    )


def _grows_with_load(check: Check) -> bool:
    return "F13" not in check.clause and check.clause != welds.LEAST_SIZE
