"""The words for the hand value that stands beside `inba`."""

from collections.abc import Iterable

from bracing.model.units import MOMENT, SYSTEMS
from bracing.report.wording import number, ratio
from bracing.results.findings import Difference
from bracing.results.result import Result

PHRASES = {
    Difference.NONE: "inba agrees.",
    Difference.RESTRAINT: (
        "inba is higher because the less stressed lengths and the supports restrain this one, "
        "which the hand check takes as pinned at its braces."
    ),
    Difference.TENSION: (
        "inba is higher because the tension steadies the whole member, for which Section H1.2 "
        "gives only a factor on Cb while it still adds Pr/Pc."
    ),
    Difference.LOW_LOAD: (
        "inba is higher because the load pulls away from the shear center, where Chapter F "
        "takes it."
    ),
    Difference.INTERACTION: (
        "inba is higher because it finds the buckling load under both forces together, which the "
        "straight lines of Eq. H1-1 underrate."
    ),
    Difference.GRADIENT: (
        "inba is higher because it takes the true moment diagram and section, which Cb and "
        "Chapters E and F only approximate."
    ),
    Difference.TWIST: (
        "inba is lower because it amplifies the minor-axis moment by the twist, which the hand "
        "check leaves out."
    ),
    Difference.HIGH_LOAD: (
        "inba is lower because the load pushes toward the shear center from outside it, and "
        "Chapter F takes it at the shear center."
    ),
    Difference.YIELDING: (
        "inba is lower because it softens the section where the moment peaks and gives the braces "
        "their own stiffness, while Cb scales up the whole inelastic strength."
    ),
    Difference.SOFT_RESTRAINT: (
        "inba is lower because it gives the braces, supports and neighbors their reduced "
        "stiffness, where the hand check takes each braced point as held."
    ),
}


def hand_value(result: Result) -> str:
    """Empty if the result has none."""
    if not (hand := result.by_hand):
        return ""
    units = SYSTEMS[result.model.units]
    parts = []
    if hand.Pc is not None:
        length = ""
        if hand.Lc:
            length = f" at Lcx, Lcy, Lcz = {', '.join(map(number, hand.Lc))} {units.length}"
        parts.append(f"Pc = {number(hand.Pc)} {units.force}{length}")
    if hand.Mcx is not None:
        lengths = f"Lb = {number(hand.Lb)} {units.length} and Cb = {number(hand.Cb, 3)}"
        parts.append(f"Mc = {number(hand.Mcx)} {units.label(MOMENT)} at {lengths}")
    if hand.Mcy is not None:
        parts.append(f"Mcy = {number(hand.Mcy)} {units.label(MOMENT)}")
    subject = f" for {hand.member}" if hand.member else ""
    under = f" under {result.combination}" if result.model.combination else ""
    return (
        f"By hand (Chapters E, F and H){subject}{under}: load ratio {ratio(hand.load_ratio)}, "
        f"unity {number(hand.unity, 3)}, with {'; '.join(parts)}. {PHRASES[hand.difference]}"
    )


def worst_hand_value(results: Iterable[Result]) -> str:
    """Under the combination that governs `inba`."""
    own = [result for result in results if result.method == "inba"]
    return hand_value(min(own, key=lambda result: result.load_ratio)) if own else ""
