"""The words for what sets a load ratio."""

import math

from bracing.model.frame import Frame
from bracing.model.schema import Document
from bracing.model.units import SYSTEMS
from bracing.report.phrases import filled
from bracing.results.findings import MOST_ROTATION, MOST_STRAIN, Cause, Failure
from bracing.results.result import Result

_SECTION = "cross-section strength{where} "
_SUMMARY = "; residual sway {residual:.3g} {length_unit}, energy lost {energy:.5g} {moment_unit}"
PHRASES = {
    Cause.LATERAL_TORSIONAL: "lateral-torsional buckling{where}",
    Cause.MINOR_FLEXURAL: "minor-axis flexural buckling{where}",
    Cause.TORSIONAL: "torsional buckling{where}",
    Cause.FLEXURAL_TORSIONAL: "flexural-torsional buckling{where}",
    Cause.IN_PLANE: "in-plane flexural buckling{where}",
    Cause.SWAY: "sway buckling{where}",
    Cause.LOCAL: "local buckling of the {part}{where}",
    Cause.DISTORTIONAL: "buckling with web distortion{where}",
    Cause.GUSSET_BUCKLING: "buckling of the {part}{where}",
    Cause.BEAM_SIDEWAYS: "lateral-torsional buckling of the beam{where}",
    Cause.BEAM_IN_PLANE: "in-plane buckling of the beam{where}",
    Cause.NO_BUCKLING: "no buckling under these loads",
    Cause.NO_LIMIT: "no limit, however large the growing loads become",
    Cause.NOTHING_GROWS: "no load grows; it carries {ratio:.3g} times the constant loads",
    Cause.SECOND_ORDER: (
        "buckling of the second-order analysis at 0.8 times the stiffness (Section C2.3)"
    ),
    Cause.FLANGE_BENDING: _SECTION + "(lateral bending of a flange, Section F6)",
    Cause.SECTION_TENSION: _SECTION + "(tension yielding, Section D2)",
    Cause.SECTION_COMPRESSION: _SECTION + "(compression, Section E7)",
    Cause.SECTION_FLEXURE: _SECTION + "({state}, {clause})",
    Cause.SECTION_COMBINED: _SECTION + "(combined forces, Section H1)",
    Cause.INTERACTION: "Eq. H1-1{where}",
    Cause.HINGES: "plastic mechanism{where}",
    Cause.FIRST_HINGE: "first plastic hinge{where}, with Lb beyond Lpd",
    Cause.PULLED: "yielding in tension{of}",
    Cause.PART_YIELDS: "yielding of the {part}{where}",
    Cause.STALLED: "it stopped converging at a load ratio of {ratio:.4g}, which is no capacity",
    Cause.MEMBER: "{member}: {state}",
    Cause.CHECK: "{name}",
    Cause.INSTABILITY: "instability: {reason}",
    Cause.UNSTABLE: "unstable under these loads, since {reason}",
    Cause.DRIFT_LIMIT: (
        "not permitted: the drift ratio is {ratio:.3f} under {combination}, and {clause} allows "
        "{most}"
    ),
    Cause.AXIAL_LIMIT: (
        'not permitted: αPr/Pns is {ratio:.2f} in "{member}" under {combination}; {method} allows '
        "{most}"
    ),
    Cause.BEAM_THRUST: (
        'not permitted: αPr/Pe is {ratio:.2f} in the beam "{member}" under {combination}; '
        "Eq. A-7-1 allows {most}"
    ),
    Cause.SLOPED_COLUMNS: "not permitted: {clause} is for nominally vertical columns",
    Cause.UNSTABLE_COMBINATION: "not permitted: the frame is unstable under {combination}",
    Cause.FORCES_ONLY: "forces and deflections only",
    Cause.SERVICE: "limits on deflection and drift only",
    Cause.NO_YIELD: "historical: no member yields",
    Cause.LOOSE: "historical: a mechanism under no load",
    Cause.SQUASHED: "historical: axial yield of {members}",
    Cause.COLLAPSE: "historical: {kind} mechanism, with hinges in {members}",
    Cause.FALLS: "does not recenter: let go, the frame sways on and falls",
    Cause.FALLS_WHEN_DRIVEN: "unstable after a sway of {sway:.4g}, since {reason}",
    Cause.FALLS_WHEN_SHAKEN: "the frame sways on and falls, after {time:.3g} s",
    Cause.SHAKEN: (
        "peak sway {peak:.3g} {length_unit}, residual sway {residual:.3g} {length_unit}; period "
        "{period:.3g} s"
    ),
    Cause.RECENTERS: "recenters" + _SUMMARY,
    Cause.STAYS_OPEN: "does not recenter" + _SUMMARY,
    Cause.NO_ROCKING: "no base rocks" + _SUMMARY,
}
STOPS = {
    "buckling": "stopped at the elastic buckling load",
    "rotation": f"stopped at a rotation of {MOST_ROTATION} rad",
    "torsion": "stopped where uniform torsion yields",
    "cable": "stopped where more would need cable action",
    "strain": f"stopped at a plastic strain of {MOST_STRAIN:.0%}",
}


def governs(result: Result) -> str:
    failure = result.failure
    text = _stated(failure, result.model)
    if failure.stopped_at:
        text += f", {STOPS[failure.stopped_at]}"
    if (share := failure.constant_share) is not None:
        carried = f"{math.floor(1000 * share) / 1000:.1%}"
        text = f"the constant loads alone are too much: at {carried} of them, {text}"
    if dict(failure.figures).get("buckles"):
        text = f"members buckle, which is not modeled; if straight: {text}"
    elif dict(failure.figures).get("yields"):
        text = f"members yield, which is not modeled; if elastic: {text}"
    return f"by {failure.by}, {text}" if failure.by else text


def remedy(result: Result) -> str:
    """For a load ratio that web distortion brings below 1."""
    if result.failure.cause is not Cause.DISTORTIONAL or result.judged_ratio >= 1:
        return ""
    figures = dict(result.failure.figures)
    cures = ["add a pair of stiffeners there"] if figures["bare"] else []
    if figures["flange"]:
        cures.append(f"brace the {figures['flange']} flange")
    return f"{', or '.join(cures or ['thicken the web']).capitalize()}."


def described(failure: Failure, model: Document) -> str:
    """Of a mode, with the flange that moves and the plate that distorts."""
    figures = dict(failure.figures)
    text = _stated(failure, model)
    if failure.cause in (Cause.LATERAL_TORSIONAL, Cause.DISTORTIONAL) and figures["flange"]:
        text += f", in the {figures['flange']} flange"
    if "distorted" in figures:
        text += f", with distortion of the {figures['distorted']}"
    return text


def where(failure: Failure, model: Document) -> str:
    """As " of B1 near 72 in"; nothing if the failure has no place."""
    if not (place := failure.place):
        return ""
    return f"{_of(failure, model)} near {place.worded(SYSTEMS[model.units].length)}"


def _of(failure: Failure, model: Document) -> str:
    return f" of {failure.place.member}" if failure.place and isinstance(model, Frame) else ""


def _stated(failure: Failure, model: Document) -> str:
    words = {"where": where(failure, model), "of": _of(failure, model)}
    if failure.place:
        words["member"] = failure.place.member
    return filled(PHRASES[failure.cause], failure.figures, model, **words)
