"""A chevron's inputs and results as tables, for the screen and for the report."""

from bracing.model.units import MOMENT, STRESS, SYSTEMS
from bracing.report import inputs, wording
from bracing.report.inputs import Table, given
from bracing.report.wording import number, position
from bracing.results.chevron import ChevronResult, chevron_results
from bracing.results.result import Results
from bracing.structure.chevron.geometry import Connection


def demands(results: list[ChevronResult]) -> Table:
    """Each method's largest values over these cases."""
    units = SYSTEMS[results[0].model.units]
    rows = []
    for method in dict.fromkeys(result.method for result in results):
        own = [result for result in results if result.method == method]
        most = max(own, key=lambda result: result.max_shear)
        reached = min(result.reported_at for result in own)
        rows.append(
            [
                f"{method} (at {wording.ratio(reached)} of the forces)" if reached < 1 else method,
                number(most.max_shear),
                number(max(result.max_moment for result in own)),
                "–" if most.gusset_share is None else f"{most.gusset_share:.0%}",
            ]
        )
    headers = ["Method", f"Shear, {units.force}", f"Moment, {units.label(MOMENT)}"]
    return Table("Largest forces in the beam", [*headers, "Gussets' share of that cut"], rows)


def interfaces(results: list[ChevronResult]) -> Table:
    """By hand and by the shells, each in the case that needs the largest weld."""
    units = SYSTEMS[results[0].model.units]
    rows = []
    shells = [r for r in results if r.shell and r.curves] or [r for r in results if r.shell]
    for name, group in (("hand", [r for r in results if not r.shell]), ("shells", shells)):
        for cases in zip(*(result.interfaces for result in group), strict=True):
            found = max(cases, key=lambda one: (one.required_weld, max(one.demand)))
            ratios = ", ".join("none" if r is None else f"{r:.2f}" for r in found.stress_ratios)
            rows.append(
                [
                    f"{found.side}, by {name}",
                    *(number(value) for value in (found.horizontal, found.vertical, found.moment)),
                    f"{wording.rounded_up(found.required_weld, 3)} / {number(found.weld)}",
                    wording.rounded_up(found.developing_weld, 3),
                    ratios or "–",
                ]
            )
    headers = ["Gusset", f"H, {units.force}", f"V, {units.force}", f"M, {units.label(MOMENT)}"]
    headers += [
        f"Weld needed / given, {units.length}",
        "Develops the plate",
        "Peak / mean, by half",
    ]
    return Table("Interface forces on the beam, and fillet welds", headers, rows)


def brace_forces(results: Results) -> Table:
    joint = Connection(chevron_results(results)[0].model)
    cases = {result.combination: result.brace_forces for result in chevron_results(results)}
    rows = [[name, *map(number, forces)] for name, forces in cases.items()]
    headers = ["Case", *(lap.name for lap in joint.laps)]
    return Table(f"Brace forces, {joint.units.force}; tension is positive", headers, rows)


def input_tables(joint: Connection) -> list[Table]:
    model = joint.model
    structure = joint.structure
    unit = joint.units.length
    settings = inputs.settings(structure)
    rows = [
        ["Span", f"{number(joint.span, 6)} {unit}"],
        ["Work point", given(model.beam, "work_point", f"{number(joint.work_point, 6)} {unit}")],
        ["Left end's share of the horizontal force", given(model.beam, "left_share")],
        *settings.rows[1:-2],
    ]
    doublers = [[position((start, end)), number(t)] for start, end, t in joint.doublers]
    tables = [
        Table("Beam and settings", settings.headers, rows),
        inputs.sections(structure),
        _gussets(joint),
        _diagonals(joint),
        Table("Doublers", [f"At, {unit}", f"Thickness, {unit}"], doublers),
        inputs.stiffeners(structure),
        inputs.braces(structure)._replace(title="The beam's bracing"),
    ]
    if model.load:
        tables.append(inputs.applied_loads(structure))
    return [table for table in tables if table.rows]


def _gussets(joint: Connection) -> Table:
    unit = joint.units.length
    stress = joint.units.label(STRESS)
    rows = [
        [
            plate.entry.side,
            position(plate.ends),
            " × ".join(number(getattr(plate.entry, k)) for k in ("length", "height", "thickness")),
            number(plate.Fy),
            number(plate.entry.weld),
            given(plate.entry, "FEXX", number(plate.FEXX)),
            given(plate.entry, "ductility_factor"),
        ]
        for plate in joint.plates
    ]
    headers = ["Side", f"At, {unit}", f"Plate, {unit}", f"Fy, {stress}", f"Weld, {unit}"]
    return Table("Gussets", [*headers, f"FEXX, {stress}", "Ductility factor"], rows)


def _diagonals(joint: Connection) -> Table:
    rows = []
    unit = joint.units.length
    keys = ("area", "radius_of_gyration", "length", "Fy", "Ry")
    for lap in joint.laps:
        entry = lap.entry
        derived = [f"{key.replace('_', ' ')} {number(getattr(entry, key))}" for key in keys]
        rows.append(
            [
                lap.name,
                f"{entry.angle:g}°",
                f"{number(entry.width)} × {number(entry.connection_length)}",
                given(entry, "clearance", number(lap.clearance, 3)),
                given(entry, "restraint"),
                given(entry, "K", lap.column[0]),
                ", ".join(derived) if entry.force is None else "given",
            ]
        )
    headers = ["Name", "Angle", f"Width × connection, {unit}", f"Clearance, {unit}", "Restraint"]
    return Table("Braces", [*headers, "K", "Force"], rows)
