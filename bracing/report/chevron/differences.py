"""Why a chevron's methods differ, and what would make its beam's shear pass."""

import math

from bracing.checks.chevron.gusset import slenderness
from bracing.methods.chevron.hand import EFFECT, NET
from bracing.model.units import SYSTEMS
from bracing.report.wording import number, ratio, rounded_up
from bracing.results.chevron import ChevronResult, chevron_results
from bracing.results.result import Results
from bracing.structure.chevron.geometry import Connection


def differences(results: Results) -> str:
    """For the governing case."""
    found = {
        r.method: r
        for r in chevron_results(results)
        if r.combination == results.governing.combination
    }
    force = SYSTEMS[results.model.units].force
    sentences = []
    net, effect, shell = (found.get(name) for name in (NET, EFFECT, "chevron-shell"))
    if net and effect and effect.max_shear > 1.01 * net.max_shear:
        sentences.append(
            f"{EFFECT} finds a shear of {number(effect.max_shear, 3)} {force} where {NET} finds "
            f"{number(net.max_shear, 3)}: the interface's moment enters the beam as a couple "
            "within the gusset's length."
        )
    if effect and shell and effect.max_shear:
        change = shell.max_shear / shell.reported_at / effect.max_shear - 1
        sentences.append(
            f"For the same forces, the shells' beam has {abs(change):.0%} "
            f"{'more' if change > 0 else 'less'} shear than by {EFFECT}, whose gussets have no "
            "stiffness and spread their forces evenly."
        )
    if buckling := found.get("shell-buckling"):
        sentences += _whitmore(buckling)
    return " ".join(sentences)


def remedies(results: Results) -> str:
    """Enough for every case."""
    if not (short := [result for result in chevron_results(results) if result.doubler_for_shear]):
        return ""
    unit = SYSTEMS[results.model.units].length
    lengths = [r.gusset_length_for_shear for r in short]
    doubler = rounded_up(max(result.doubler_for_shear or 0.0 for result in short))
    text = f"The beam's shear would pass with {doubler} {unit} of web doubler in all, wherever "
    text += "the web alone fails"
    if None in lengths:
        return f"{text}; no gusset that fits the span is long enough."
    return f"{text}, or with gussets {rounded_up(max(filter(None, lengths)))} {unit} long."


def _whitmore(result: ChevronResult) -> list[str]:
    joint = Connection(result.model)
    pushed = []
    for lap, force in zip(joint.laps, result.brace_forces, strict=True):
        if force < 0:
            area = lap.whitmore()[0] * lap.plate.entry.thickness
            pushed.append(
                math.pi**2 * joint.line.geometry.E / slenderness(lap) ** 2 * area / -force
            )
    if not pushed:
        return []
    design = min(check.capacity / check.demand for check in result.checks)
    mode = next((mode for mode in result.modes if mode.kind == "gusset"), None)
    own = f"first buckles at {ratio(mode.load_ratio)}" if mode else "has no mode among those found"
    return [
        f"In the shells a gusset {own}; as a Whitmore column it buckles elastically at "
        f"{ratio(min(pushed))}, and reaches its design strength at {ratio(design)}."
    ]
