"""`net-vertical-force` and `chevron-effect`. They differ only in how the beam is loaded."""

from collections.abc import Iterator
from typing import Any

from bracing.checks.chevron import welds
from bracing.checks.chevron.gusset import gusset_checks
from bracing.checks.chevron.web import BeamWeb
from bracing.methods.chevron.flexure import BeamFlexure, flexure
from bracing.methods.chevron.method import finished
from bracing.results.chevron import ChevronResult
from bracing.results.findings import Cause, Failure, Gap, Notice, Remark, State
from bracing.results.records import Stations
from bracing.structure.chevron import statics
from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.geometry import Connection

NET = "net-vertical-force"
EFFECT = "chevron-effect"
_HELPS = 1.02  # flexure without gravity, over that with it, that is worth a warning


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
    worst = max((c for c in checks if not c.geometric), key=lambda check: check.utilization)
    notices = list(bending.notices)
    unchecked = [Gap(State.GUSSET_EDGES), Gap(State.DISTORTION)]
    remedies: dict[str, Any] = {}
    if method == EFFECT:
        notices += _cautions(case, bending)
        if not shear.ok:
            remedies["gusset_length_for_shear"] = web.length_for(case)
            remedies["doubler_for_shear"] = float(web.doubler_for(found)[0])
    elif _holds_within_the_gusset(case, web):
        notices.append(Notice(Remark.NET_FORCE))
    else:
        notices.append(Notice(Remark.NET_FORCE_FAILS))
        unchecked.append(Gap(State.GUSSET_SHEAR, ("the beam",), limits=True))
    result = ChevronResult(
        method=method,
        combination=case.name,
        load_ratio=1 / worst.utilization,
        failure=Failure.of(Cause.CHECK, name=worst.name),
        model=joint.model,
        notices=tuple(notices),
        unchecked=tuple(unchecked),
        advisory=method == NET,
        stations=Stations(*(tuple(values.ravel().tolist()) for values in found)),
        bracing=bending.bracing,
        braces=bending.braces,
        checks=tuple(checks),
        max_shear=float(abs(found.shear).max()),
        max_moment=float(abs(found.moment).max()),
        brace_forces=tuple(case.force.values()),
        interfaces=interfaces,
        **remedies,
    )
    return finished(result, case)


def _holds_within_the_gusset(case: Case, web: BeamWeb) -> bool:
    """Whether the beam and its braces pass under the forces that the net force leaves out."""
    loads = statics.chevron_effect(case)
    found = statics.diagrams(case, loads)
    if not web.shear_check(found).ok:
        return False
    bending = flexure(case, loads, found)
    weak = any(brace.strong_enough is False for brace in bending.braces)
    return all(check.ok for check in bending.checks) and not weak


def _cautions(case: Case, bending: BeamFlexure) -> Iterator[Notice]:
    least = 1e-6 * max(map(abs, case.force.values())) * case.joint.depth
    for plate in case.joint.plates:
        if case.pressing(plate, plate.face) > least:
            yield Notice.of(Remark.PRESSED_GUSSET, gusset=plate.name)
    if case.model.load:
        bare = Case(Connection(case.model.model_copy(update={"load": ()})), case.name)
        loads = statics.chevron_effect(bare)
        if _use(flexure(bare, loads, statics.diagrams(bare, loads))) > _HELPS * _use(bending):
            yield Notice(Remark.GRAVITY_HELPS)


def _use(bending: BeamFlexure) -> float:
    return max((c.utilization for c in bending.checks if not c.geometric), default=0.0)
