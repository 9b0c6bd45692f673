"""Numbers and verdicts in words, the same on the screen and in the report."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import ROUND_DOWN, ROUND_UP, Context, Decimal

from bracing.model.chevron import Chevron
from bracing.model.frame import Frame
from bracing.model.schema import Document, Model
from bracing.model.units import MOMENT, SYSTEMS
from bracing.results.findings import Unfinished
from bracing.results.records import BraceCheck, Check
from bracing.results.result import Result, Results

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


def force_and_share(brace: BraceCheck) -> str:
    return number(brace.force, 3) + ("" if brace.share is None else f" ({brace.share:.2%})")


def force_heading(result: Result) -> str:
    """The method, and the load at which it gives `force`."""
    full = all(brace.force == brace.force_at_full_load for brace in result.braces)
    return f"{result.method} {'at full load' if full else 'at its limit'}"


def brace_units(kind: str, model: Document) -> tuple[str, str]:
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


def with_checks(results: Iterable[Result]) -> list[Result]:
    """Those of the design methods, which on the nominal basis have checks and no verdict."""
    return [r for r in results if r.judged or (r.model.design.basis == "nominal" and r.checks)]


def basis(results: Results) -> str:
    model = results.model
    design = results.model.design
    if len(results) and all(result.method == "plastic" for result in results):
        return f"AISI 1968 (historical); {model.units}"
    return f"AISC {design.edition}, {design.basis}, {design.equations} equations; {model.units}"


def where(check: Check, units: str) -> str:
    return "" if math.isnan(check.at) else f" at {position(check.at)} {SYSTEMS[units].length}"


def why_partial(braces: Sequence[BraceCheck], model: Document) -> str:
    """Each reason that these braces of one entry have, with the first place that has it."""
    reasons: dict[str, list[BraceCheck]] = defaultdict(list)
    for brace in braces:
        for reason in filter(None, brace.note.split("; ")):
            reasons[reason].append(brace)
    parts = []
    for reason, (first, *others) in reasons.items():
        place = f"{position(first.at)} {SYSTEMS[model.units].length}"
        if first.member:
            place += f" of {first.member}"
        if more := len({(b.member, b.at) for b in others} - {(first.member, first.at)}):
            place += f" and {more} more"
        parts.append(f"{reason} (at {place})")
    if any(b.stiffness < b.required_stiffness < math.inf or not b.note for b in braces):
        parts.append("not stiff enough")
    return "; ".join(parts)


def unfinished(run: Unfinished, model: Model | Frame | Chevron) -> str:
    under = f" under {run.combination}" if model.combination else ""
    return f"{run.method} did not finish{under}: {run.reason}"


def critical_forces(result: Result) -> str:
    """Of an elastic buckling result; empty for any other."""
    units = SYSTEMS[result.model.units]
    parts = []
    if result.critical_moment:
        parts.append(f"moment {number(result.critical_moment)} {units.label(MOMENT)}")
    if result.critical_axial:
        parts.append(f"compression {number(result.critical_axial)} {units.force}")
    return f"At buckling by {subject(result)}: largest {', largest '.join(parts)}." if parts else ""
