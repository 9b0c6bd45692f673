"""Numbers and verdicts in words, the same on the screen and in the report."""

import math
from decimal import ROUND_DOWN, ROUND_UP, Context, Decimal

from bracing.model.schema import Model
from bracing.model.units import SYSTEMS
from bracing.results.result import BraceCheck, Check, Result, Results

VERDICTS = {True: "adequate", False: "not adequate", None: "no design check"}
BRACING = {"full": "Fully braced", "partial": "Partially braced", "none": "No braces"}


def number(value: float | None, digits: int = 4) -> str:
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞"
    rounded = float(f"{value:.{digits}g}") + 0.0
    return f"{rounded:,.0f}" if 1e3 <= abs(rounded) < 1e9 else f"{rounded:.{digits}g}"


def ratio(value: float) -> str:
    """Rounded down, so that 0.9996 never reads as 1.000."""
    if not math.isfinite(value):
        return "none"
    if not 0.01 <= value < 1e4:
        return f"{value:.3g}"
    return str(Decimal(value * (1 + 1e-6)).quantize(Decimal("0.001"), ROUND_DOWN))


def rounded_up(value: float, digits: int = 4) -> str:
    return number(float(Context(prec=digits, rounding=ROUND_UP).create_decimal(f"{value:.12g}")))


def position(at: float | tuple[float, ...]) -> str:
    return " to ".join(number(x, 5) for x in at) if isinstance(at, tuple) else number(at, 5)


def provided(brace: BraceCheck) -> str:
    return "rigid" if math.isinf(brace.stiffness) else number(brace.stiffness)


def required_strength(brace: BraceCheck) -> float:
    return brace.force if brace.force_at_full_load is None else brace.force_at_full_load


def force_and_share(brace: BraceCheck) -> str:
    return number(brace.force, 3) + ("" if brace.share is None else f" ({brace.share:.2%})")


def force_heading(result: Result) -> str:
    """The method, and the load at which it gives `force`."""
    full = all(brace.force == brace.force_at_full_load for brace in result.braces)
    return f"{result.method} {'at full load' if full else 'at its limit'}"


def brace_units(kind: str, model: Model) -> tuple[str, str]:
    """The units of a brace's stiffness and strength."""
    force = SYSTEMS[model.units].force
    length = SYSTEMS[model.units].length
    moment = f"{force}-{length}"
    return {
        "torsional": (f"{moment}/rad", moment),
        "continuous-torsional": (f"{moment}/rad/{length}", f"{moment}/{length}"),
        "continuous-lateral": (f"{force}/{length}/{length}", f"{force}/{length}"),
        "continuous-shear": (f"{force}/rad", force),
    }.get(kind, (f"{force}/{length}", force))


def subject(result: Result) -> str:
    return result.method + (f", {result.combination}" if result.model.combination else "")


def mesh(result: Result) -> str:
    if not (shell := result.shell):
        return str(result.elements)
    length = f"{number(shell.element_length, 3)} {SYSTEMS[result.model.units].length}"
    across = f"{shell.flange_elements} across a flange, {shell.web_elements} down the web"
    return f"{result.elements:,} shells: {across}, up to {length} long"


def basis(results: Results) -> str:
    model = results.model
    design = results.model.design
    if all(result.method == "plastic" for result in results):
        return f"AISI 1968 (historical); {model.units}"
    return f"AISC {design.edition}, {design.basis}, {design.equations} equations; {model.units}"


def where(check: Check, units: str) -> str:
    return "" if math.isnan(check.at) else f" at {position(check.at)} {SYSTEMS[units].length}"


def failures(result: Result) -> list[str]:
    """The separate checks that fail, in words."""
    failed = [c.name + where(c, result.model.units) for c in result.checks if not c.ok]
    weak = dict.fromkeys(brace.name for brace in result.braces if brace.strong_enough is False)
    return failed + [f"strength of {name}" for name in weak]


def verdict(results: Results) -> tuple[str, str]:
    """The word, and the sentence that supports it."""
    worst = results.governing
    under = f" under {worst.combination}" if results.model.combination else ""
    if math.isnan(worst.load_ratio):
        return (
            "NO VERDICT" if worst.adequate is None else "UNFINISHED",
            f"{worst.method}{under}: {worst.governs}.",
        )
    sentence = f"load ratio {ratio(worst.load_ratio)} by {worst.method}{under}: {worst.governs}."
    failed = dict.fromkeys(failure for result in results for failure in failures(result))
    if failed and not worst.adequate and worst.load_ratio >= 1 - 1e-6:  # the ratio would mislead
        sentence += f" Fails: {'; '.join(list(failed)[:4])}{'; and more' * (len(failed) > 4)}."
    return VERDICTS[results.adequate].upper(), sentence[0].upper() + sentence[1:]


def warnings(results: Results) -> list[str]:
    """Each once; of those that differ only by combination, that of the worst."""
    kinds: dict[str, str] = {}
    for result in sorted(
        results, key=lambda r: (r.adequate is None, bool(r.adequate), r.load_ratio)
    ):
        for warning in result.warnings:
            kinds.setdefault(warning.partition(f" under {result.combination} ")[0], warning)
    return list(kinds.values())


def not_checked(results: Results) -> list[str]:
    """What none of the design results checks."""
    design = [result.not_checked for result in results if result.adequate is not None]
    return [state for state in design[0] if all(state in own for own in design)] if design else []


def utilization(check: Check) -> float:
    return check.demand / check.capacity
