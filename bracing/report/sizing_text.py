"""What `bracing size` prints."""

import math

from bracing.report import wording
from bracing.report.headline import failures
from bracing.report.wording import number, ratio, rounded_up
from bracing.results.sizing import Sizing

_BAR = 36


def sizing_text(sizing: Sizing) -> str:
    unit = wording.brace_units(sizing.type, sizing.results.model)[0]
    worst = sizing.results.governing
    if sizing.stiffness is None:
        lines = [
            f"NO STIFFNESS IS ENOUGH  With {sizing.brace} rigid, the {sizing.method} load ratio is "
            f"{ratio(sizing.rigid_load_ratio)}: {worst.governs}.",
            f"With every brace rigid it is {ratio(sizing.all_rigid_load_ratio)}.",
        ]
    else:
        lines = [
            f"{sizing.brace} needs {rounded_up(sizing.stiffness)} {unit}, nominal, for a load "
            f"ratio of 1 by {sizing.method}."
            if sizing.stiffness
            else f"{sizing.brace} is not needed: the {sizing.method} load ratio is "
            f"{ratio(sizing.load_ratio)} without it."
        ]
        failed = dict.fromkeys(text for r in sizing.results for text in failures(r))
        if failed:
            lines.append(f"The design is still NOT ADEQUATE. Fails: {'; '.join(failed)}.")
    marks = {sizing.stiffness: "least stiffness"}
    rows = list(zip(sizing.stiffnesses, sizing.load_ratios, strict=True))
    # The search's own trials crowd together.
    gap = 0.02 * rows[-1][0]
    kept = [row for row in rows if row[0] in marks]
    for row in rows:
        if all(abs(row[0] - other[0]) > gap for other in kept):
            kept.append(row)
    rows = sorted(kept)
    longest = (
        max(value for _, value in rows if math.isfinite(value))
        if math.isfinite(rows[0][1])
        else 1.0
    )
    lines += ["", f"{'Stiffness, ' + unit:>24}  Load ratio"]
    full = sizing.full_bracing
    for stiffness, value in rows:
        if full is not None and stiffness >= full:
            lines.append(f"{number(full):>24}  ---- full bracing by Appendix 6")
            full = None
        bar = "#" * round(_BAR * min(value / (longest or 1.0), 1.0))
        line = f"{rounded_up(stiffness):>24}  {ratio(value):<7}{bar} {marks.get(stiffness, '')}"
        lines.append(line.rstrip())
    lines.append(f"{'rigid':>24}  {ratio(sizing.rigid_load_ratio)}")
    if full is not None:
        lines.append(
            "Appendix 6 finds no stiffness enough for full bracing: the web is too flexible."
        )
    return "\n".join(lines)
