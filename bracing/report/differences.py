"""Why the methods differ for this member, in a few sentences."""

import math
from collections.abc import Callable

from bracing.report.failures import STOPS
from bracing.report.phrases import position_of
from bracing.report.wording import ratio
from bracing.results.findings import Cause
from bracing.results.records import Shortfall
from bracing.results.result import Result, Results

_ALIKE = 0.01
_BUCKLES = {
    Cause.LATERAL_TORSIONAL,
    Cause.DISTORTIONAL,
    Cause.MINOR_FLEXURAL,
    Cause.TORSIONAL,
    Cause.FLEXURAL_TORSIONAL,
    Cause.IN_PLANE,
}
_SECTIONS = {
    Cause.FLANGE_BENDING,
    Cause.SECTION_TENSION,
    Cause.SECTION_COMPRESSION,
    Cause.SECTION_FLEXURE,
    Cause.SECTION_COMBINED,
}


def differences(results: Results) -> str:
    """For the governing combination: each beam method beside `inba`, and shell beside beam."""
    if not len(results) or results.model.kind != "member":
        return ""
    found = {r.method: r for r in results if r.combination == results.governing.combination}
    sentences = []
    for name, (others, explain) in _REASONS.items():
        result = found.get(name)
        base = next((found[n] for n in others if n in found), None)
        if result and base and result.load_ratio >= 0 and 0 < base.load_ratio < math.inf:
            sentences.append(_sentence(result, base, explain))
    if results.shortfall:
        sentences.append(_apportioned(results.shortfall, bool(results.model.combination)))
    return " ".join(sentences)


def _apportioned(gap: Shortfall, named: bool) -> str:
    parts = {
        "imperfection size": gap.imperfection_size,
        "residual stress": gap.residual_stress,
        "independent flanges": gap.independent_flanges,
        "distortion or local buckling": gap.distortion,
        "the rest, which is in the design curves,": gap.design_curves,
    }
    shares = {name: part / gap.inba for name, part in parts.items() if part is not None}
    listed = "; ".join(f"{name} {round(share, 3) + 0.0:.1%}" for name, share in shares.items())
    under = f" under {gap.combination}" if named else ""
    return (
        f"Run again with each cause eased, the gap of {sum(shares.values()):.1%} from inba to "
        f"Appendix 1.3{under} divides into: {listed}. At Lb/2000 and half the residual stress, "
        f"appendix-1.3-beam gives {ratio(gap.eased)} instead of {ratio(gap.default)}; the verdict "
        "does not use that."
    )


def _sentence(result: Result, base: Result, explain: Callable[[Result, Result], str]) -> str:
    name = result.method
    change = result.load_ratio / base.load_ratio - 1
    elsewhere = "" if name == "shell-buckling" else _elsewhere(result, base)
    if abs(change) < _ALIKE:
        return f"{name} agrees with {base.method}{elsewhere}."
    size = f"is {abs(change):.0%} {'above' if change > 0 else 'below'} {base.method}"
    size = size if change < 9 else f"gives {ratio(result.load_ratio)}"
    return f"{name} {size}: {explain(result, base)}{elsewhere}."


def _elsewhere(result: Result, base: Result) -> str:
    """Where it fails, if that is not where the other does, nor its mirror image."""
    place = result.failure.place
    if not (result.modes and base.modes and place) or result.failure.cause not in _BUCKLES:
        return ""
    length = result.stations.x[-1]
    at = result.modes[0].at
    if min(abs(at - base.modes[0].at), abs(length - at - base.modes[0].at)) < 0.1 * length:
        return ""
    return f", and it fails elsewhere, near {position_of(place, result.model)}"


def _elastic(result: Result, base: Result) -> str:
    softest = min(base.stations.stiffness_reduction)
    braces = " and the braces 3/8 of theirs" if base.braces and base.judged else ""
    return f"it has full stiffness, where inba leaves one section {softest:.0%} of its own{braces}"


def _first_order(result: Result, base: Result) -> str:
    first, second = (max(map(abs, r.stations.moment)) for r in (result, base))
    if second > 1.005 * first > 0:
        return f"it leaves out second-order moments, which add {second / first - 1:.0%} here"
    return "it leaves out the second-order forces"


def _bending_web(result: Result, base: Result) -> str:
    if result.load_ratio < base.load_ratio:
        return "its web bends, so that the flanges twist and sway more freely"
    return "it keeps the true J, and finds the web's own stiffness at a torsional brace"


def _elastic_imperfect(result: Result, base: Result) -> str:
    if result.load_ratio < base.load_ratio:
        return "it adds the lateral bending of the worst imperfection to Eq. H1-1"
    springs = "takes springs at 0.8 of their stiffness and " if base.judged else ""
    return f"it {springs}checks Eq. H1-1 on elastic forces"


def _inelastic_imperfect(result: Result, base: Result) -> str:
    if result.failure.stopped_at:
        return f"it is {STOPS[result.failure.stopped_at]}"
    if result.failure.cause in _SECTIONS:
        return "the Specification's cross-section strength stops it before it buckles"
    if result.failure.cause is Cause.HINGES:
        return "it lets moment redistribute to a plastic mechanism"
    if result.load_ratio < base.load_ratio:
        shape = "worst" if getattr(result.model.imperfection, "pattern", "") == "worst" else "given"
        return (
            f"the {shape} imperfection and residual stress cost more than the design curves allow"
        )
    braces = ""
    if base.bracing == "partial" and base.judged:
        braces = " and takes braces at 0.9 of their stiffness, not 3/8"
    return f"it follows the yielding itself instead of the design curves{braces}"


def _shell_modes(result: Result, base: Result) -> str:
    if not result.modes:
        return "nothing buckles"
    if result.modes[0].kind != "local":
        return _plates(result, base)
    text = "its lowest mode is local, which a beam model lacks and a plate can outlast"
    if other := next((mode for mode in result.modes if mode.kind != "local"), None):
        text += f"; the first that moves a flange sideways is {other.kind}, "
        text += f"at {ratio(other.load_ratio)}"
    return text


def _plates(result: Result, base: Result) -> str:
    if result.load_ratio > base.load_ratio:
        return "its stiffeners and end sections add stiffness, and so does a coarse mesh"
    if result.modes[0].kind == "distortional":
        return "the section distorts as it buckles, where a beam's keeps its shape"
    return "its plates deform in shear and distort a little, where a beam's section is rigid"


def _shell_path(result: Result, base: Result) -> str:
    if base.method == "inba":
        return "it follows the plates' yielding and buckling instead of the design curves"
    if result.load_ratio < base.load_ratio:
        if result.modes[0].kind == "local":
            return "a plate buckles locally, which a beam model cannot show"
        if result.modes[0].kind == "distortional":
            return "its plates buckle and distort, so the web holds the flange less than a beam's"
        return "its plates are imperfect too, and yield under shear and bending together"
    if base.failure.cause in _SECTIONS:
        return "the beam stops at the Specification's section strength, and the plates carry more"
    return "its plates keep their J and their stiffeners, and spread the yielding"


_REASONS = {
    "elastic": (["inba"], _elastic),
    "ilba": (["inba"], _first_order),
    "elastic-distortional": (["elastic"], _bending_web),
    "inba-distortional": (["inba"], _bending_web),
    "appendix-1.2": (["inba"], _elastic_imperfect),
    "appendix-1.3-beam": (["inba"], _inelastic_imperfect),
    "shell-buckling": (["elastic"], _shell_modes),
    "appendix-1.3-shell": (["appendix-1.3-beam", "inba"], _shell_path),
}
