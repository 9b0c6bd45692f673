"""A design result's working, as tables for the report."""

import math

from bracing.model.units import AREA, FORCE, LENGTH, MOMENT, NUMBER, SYSTEMS, Dimension
from bracing.report import wording
from bracing.report.inputs import Table
from bracing.report.wording import number, position
from bracing.results.records import BraceCheck
from bracing.results.result import Result

_STEPS: dict[str, tuple[str, Dimension, str]] = {
    "x": ("Position", LENGTH, "where unity is largest"),
    "Pr": ("Pr", FORCE, "at the load ratio; compression is positive"),
    "Mr": ("Mr", MOMENT, "at the load ratio; sagging is positive"),
    "Ag": ("Ag", AREA, ""),
    "Ae": ("Ae", AREA, "Section E7, at the stress Pr/(φAe)"),
    "Pc": ("Pc", FORCE, "φ·Fy·Ae"),
    "Mc": (
        "Mc",
        MOMENT,
        "φ·Mmax: the least of the plateau, flange local buckling and tension flange yielding",
    ),
    "plateau": ("Plateau", MOMENT, "Rpg·Rpc·Myc, Sections F2 to F5"),
    "FL_Sxc": ("FL·Sxc", MOMENT, "the end of elastic lateral-torsional buckling"),
    "Rpg": ("Rpg", NUMBER, "Eq. F5-6"),
    "Lp": ("Lp", LENGTH, "Eq. F2-5 or F4-7, or the modified equation"),
    "Lr": ("Lr", LENGTH, "Eq. F2-6, F4-8 or F5-5"),
    "p": ("p", NUMBER, "|Pr|/Pc"),
    "m": ("m", NUMBER, "|Mr|/Mc"),
    "m_lateral": (
        "my",
        NUMBER,
        "largest flange lateral moment in the span over its Section F6 strength",
    ),
    "unity": ("Unity, u", NUMBER, "Eq. H1-1, or the linear sum, of p and m + my"),
    "tau_a": ("τa", NUMBER, "−2.724·u·ln u above u = 0.39"),
    "tau_ltb": ("τltb", NUMBER, "Mn/(Rpg·Me) at the length where Chapter F gives Mn = u·Mmax"),
    "stiffness_reduction": (
        "SRF",
        NUMBER,
        "ζ·0.9·0.877·τa·Ae/Ag + (1 − ζ)·0.9·Rpg·τltb, ζ = atan(p/m)/90°",
    ),
}
_SYMBOLS = {
    "axial_factor": "Factor on Pr",
    "Pr*ho/2": "Pr·ho/2",
    "beta_flexure": "β flexure",
    "beta_axial": "β axial",
    "beta_T": "βT",
    "beta_sec": "βsec",
}
_ENDINGS = {
    "peak": "a limit point, which the path passed",
    "plateau": "a level plateau",
    "bifurcation": "a bifurcation",
    "gauge": "unity reached 1",
    "buckling": "the elastic buckling load, at this method's stiffness",
    "rotation": "the largest rotation allowed",
    "torsion": "shear yield in uniform torsion",
    "cable": "a hinge in a member whose tension would carry it as a cable",
    "strain": "the largest plastic strain allowed",
    "stalled": "no convergence; the load reached is no capacity",
}
_OUTCOMES = {True: "ok", False: "FAILS", None: "not checked"}


def critical_section(results: list[Result]) -> list[Table]:
    if not (results := [result for result in results if result.critical_section]):
        return []
    model = results[0].model
    rows = []
    values = [dict(result.critical_section) for result in results]
    for key, (symbol, dimension, source) in _STEPS.items():
        if key == "m_lateral" and not any(column[key] for column in values):
            continue
        if model.design.basis == "ASD":
            source = source.replace("φ·", "(1/Ω)·").replace("Pr/(φAe)", "Ω·Pr/Ae")
        if model.design.basis == "nominal":
            source = source.replace("φ·", "").replace("Pr/(φAe)", "Pr/Ae")
        if key == "stiffness_reduction" and any(column["m_lateral"] for column in values):
            source += "; times 1 − r, with τ at (u − r)/(1 − r), where r is my's part of u"
        unit = SYSTEMS[model.units].label(dimension)
        rows.append([symbol, *(number(column[key]) for column in values), unit, source])
    headers = ["", *(result.method for result in results), "Unit", "From"]
    return [Table("The most stressed cross section", headers, rows)]


def separate_checks(result: Result) -> Table:
    rows = [
        [
            check.name + (f" ({check.note})" if check.note else ""),
            check.clause,
            position(check.at),
            f"{number(check.demand)} {check.unit}",
            f"{number(check.capacity)} {check.unit}",
            _OUTCOMES[check.ok],
        ]
        for check in result.checks
    ]
    headers = [
        "Check",
        "Clause",
        f"At, {SYSTEMS[result.model.units].length}",
        "Required",
        "Available",
        "",
    ]
    return Table(
        f"Separate checks, on the {result.method} forces under the applied loads",
        headers,
        rows,
    )


def load_deflection(results: list[Result]) -> list[Table]:
    """For each load-deflection result: its shapes, its state under the full load, its braces."""
    tables = []
    for result, curves in ((result, result.curves) for result in results if result.curves):
        along = result.stations
        units = SYSTEMS[result.model.units]
        rows = [[f"Imperfection for {s.governs}", s.description] for s in result.imperfections]
        rows.append(["End of the path", _ENDINGS[curves.ending]])
        moment = units.label(MOMENT)
        for name, values, unit in (
            ("major-axis moment", along.moment if along.twist else (), moment),
            ("minor-axis moment", along.minor_moment, moment),
            ("twist", along.twist, "rad"),
            ("lateral movement", along.lateral, units.length),
            ("vertical movement", along.vertical, units.length),
        ):
            if values:
                size, x = max(zip(map(abs, values), along.x, strict=True))
                rows.append(
                    [f"Largest {name}, full load", f"{number(size)} {unit} at {position(x)}"]
                )
        tables.append(Table(result.method, ["Item", "Value"], rows))
        forces = [
            [
                f"{brace.name}, {wording.brace_units(brace.type, result.model)[1]}",
                position(brace.at),
                wording.force_and_share(brace),
                *(
                    number(v, 3)
                    for v in (brace.force_at_full_load, brace.appendix_6_force, brace.strength)
                ),
                _OUTCOMES[brace.strong_enough],
            ]
            for brace in result.braces
        ]
        headers = [
            "Brace",
            "At",
            "Force (share of flange force)",
            "Under full load",
            "Appendix 6",
            "Strength",
            "",
        ]
        if forces:
            title = f"Brace forces by {wording.force_heading(result)}"
            tables.append(Table(title, headers, forces))
    return tables


def shell_modes(results: list[Result]) -> list[Table]:
    rows = [
        [str(mode.number), wording.ratio(mode.load_ratio), mode.kind, mode.description]
        for result in results
        if result.shell and not result.curves
        for mode in result.modes
    ]
    headers = ["Mode", "Load ratio", "Kind", "Shape"]
    return [Table("The shells' buckling modes", headers, rows)] if rows else []


def brace_tables(result: Result) -> list[Table]:
    """One table for each entry, with the terms of its formulas as columns."""
    entries: dict[str, list[BraceCheck]] = {}
    for brace in result.braces:
        name = f"{brace.name}, on {brace.member}" if brace.member else brace.name
        entries.setdefault(name, []).append(brace)
    return [_entry_table(name, braces, result) for name, braces in entries.items()]


def _entry_table(name: str, braces: list[BraceCheck], result: Result) -> Table:
    first = braces[0]
    rate, force = wording.brace_units(first.type, result.model)
    combined = any(brace.combined_ratio for brace in braces)
    rows = [
        [
            position(brace.at),
            *(number(value) for _, value in brace.terms),
            number(brace.required_stiffness),
            number(brace.combined_ratio, 3),
            ("full" if brace.full else "partial") + (f": {brace.note}" if brace.note else ""),
            number(brace.appendix_6_force),
            number(brace.connection_force),
            "" if result.curves else _OUTCOMES[brace.strong_enough],
        ]
        for brace in braces
    ]
    headers = ["At", *(_SYMBOLS.get(key, key) for key, _ in first.terms), "Required stiffness"]
    headers += ["Combined", "Bracing", "Required strength", "At connection", ""]
    stiffness = wording.provided(first)
    if math.isfinite(first.stiffness):
        stiffness += f" {rate}"
    strength = f"{number(first.strength)} {force}" if first.strength else f"not given ({force})"
    clauses = ", ".join(dict.fromkeys(brace.clause for brace in braces))
    table = Table(f"{name}: {clauses}. Stiffness {stiffness}; strength {strength}", headers, rows)
    if first.type not in ("panel", "continuous-shear"):
        table = table.without("At connection")
    return table if combined else table.without("Combined")
