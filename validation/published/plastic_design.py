"""Plastic mechanisms in closed form, and Bents A and B of the AISI's book of 1968."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bracing
from bracing.aisc import aisi_1968 as rules
from validation.comparison import Comparison
from validation.frame_models import frame, member, solved
from validation.models import Table

EXACT = 0.001
ROTATION = 0.015
TOLERANCE = 0.01
STOCKY = {"web": [8, 1], "flanges": [8, 1]}
MP = 50 * (8 * 9 + 8**2 / 4)


def portal(H: float, V: float, h: float = 120, L: float = 240, **keys: Any) -> bracing.Frame:
    """On fixed bases, with V at midspan. Its columns stay below 0.15Py."""
    nodes = {"A": (0, 0), "B": (0, h), "C": (L, h), "D": (L, 0)}
    loads = [{"node": "B", "right": H}, {"member": "B-C", "at": L / 2, "down": V}]
    usual = {"support": {"node": ["A", "D"], "type": "fixed"}, "load": loads}
    return frame(
        nodes, [member(a, b, STOCKY) for a, b in zip("ABD", "BCC", strict=True)], **(usual | keys)
    )


def _ratio(model: bracing.Frame, method: str = "plastic") -> float:
    return float(solved(model, method)[0].load_ratio)


def _mechanisms() -> Iterator[Comparison]:
    cases = {"Beam": (1, 100, 8 / 24_000), "Sway": (100, 1, 4 / 12_000)}
    for name, (H, V, exact) in (cases | {"Combined": (100, 100, 6 / 24_000)}).items():
        yield Comparison(f"{name} mechanism", exact * MP, _ratio(portal(H, V)), EXACT)
    ends = [{"node": "A", "type": "fixed"}, {"node": "B", "type": "roller"}]
    load = {"member": "A-B", "type": "uniform", "down": 1}
    beam = frame({"A": (0, 0), "B": (240, 0)}, [member("A", "B", STOCKY)], support=ends, load=load)
    exact = (6 + 4 * math.sqrt(2)) * MP / 240**2
    yield Comparison("Propped cantilever, uniform load", exact, _ratio(beam), EXACT)
    # P-Δ takes a share that falls with Fy/E, so a stiffer steel shows the limit.
    for E, tolerance in ((29_000, None), (145_000, 0.03)):
        model = portal(100, 100, steel={"Fy": 50, "E": E})
        computed = _ratio(model, "appendix-1.3-beam")
        yield Comparison(f"appendix-1.3-beam, E = {E}", 0.9 * 6 / 24_000 * MP, computed, tolerance)


def _table() -> list[dict[str, float]]:
    lines = Path(__file__).with_name("bent_b.csv").read_text().splitlines()[1:]
    return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(lines)]


def bent_b() -> bracing.Frame:
    """One of its two trusses, at a load factor of 1.3."""
    rows = _table()
    nodes = dict[str, tuple[float, ...]]()
    members = list[Table]()
    loads = list[Table]()
    above = 0.0

    def bar(start: str, end: str, area: float) -> None:
        members.append(member(start, end, {"A": area, "Ix": 1e4}, type="pin-ended"))

    for n in range(25):
        y = 12 * sum(row["height_ft"] for row in rows[n:])
        nodes |= {f"A{n}": (0, y), f"B{n}": (324, y)}
        if n < 24:
            nodes[f"K{n}"] = (162, y)
    for n, row in enumerate(rows):
        for side in "AB":
            bar(f"{side}{n + 1}", f"{side}{n}", row["column_in2"])
            bar(f"{side}{n}", f"K{n}", row["girder_in2"])
            ends = (f"K{n + 1}", f"{side}{n}") if n < 23 else (f"{side}24", "K23")
            bar(*ends, row["brace_in2"])
        loads.append({"node": f"K{n}", "right": 0.65 * row["wind_kip"]})
        loads.append({"node": [f"A{n}", f"B{n}"], "down": (row["gravity_kip"] - above) / 4})
        above = row["gravity_kip"]
    holds = [{"node": ["A24", "B24"], "type": "pinned"}, {"node": "K0", "hold": "vertical"}]
    return frame(nodes, members, support=holds, load=loads)


def _drifts() -> Iterator[Comparison]:
    result: Any = solved(bent_b(), "plastic")[0]
    stories = result.bent[::-1]
    for row, story in zip(_table(), stories, strict=True):
        name = f"Bent B, story {row['story']:g}: 10⁵R"
        published = row["rotation_e5"]
        yield Comparison(
            name, published, 1e5 * story.rotation, None if row["story"] == 23 else ROTATION
        )

    def roof(key: str) -> float:
        return float(sum(getattr(story, key) * (story.top - story.bottom) for story in stories))

    magnified = roof("second_order_rotation") / roof("first_order_rotation")
    yield Comparison("Bent B: working roof drift, ft", 0.658, roof("rotation") / 15.6, TOLERANCE)
    yield Comparison("Bent B: P-Δ magnification", 1.14, magnified, TOLERANCE)
    yield Comparison("Bent B: base shear", 652, 2 * stories[-1].shear, TOLERANCE)
    yield Comparison("Bent B: the columns' share", 2 / 3, roof("chord") / roof("rotation"), None)


def _steel(**given: float) -> rules.Steel:
    """In kip and inch; what a formula does not use is 1."""
    return rules.Steel(**(dict.fromkeys(rules.Steel._fields, 1.0) | {"Fy": 36, "E": 29e3} | given))


def _formulas() -> Iterator[Comparison]:
    """On the book's own section properties."""
    rows = []
    for name, d, tw, V in (("14WF30", 13.86, 0.27, 74.1), ("8B13", 8, 0.23, 36.4)):
        rows.append((f"Bent A, {name}: shear", V, rules.shear(_steel(d=d, tw=tw))))
    for name, P, Py, Mp, Mpc in (
        ("Bent A, 12WF40", 260, 424, 173, 79),
        ("Bent A, 12WF79", 531, 836, 358, 154),
        ("Bent B, 14WF426", 2829, 4509, 2608, 1148),
    ):
        rows.append((f"{name}: Mpc", Mpc, rules.Mpc(_steel(A=Py / 36, Z=Mp / 36), P)))
    roof = _steel(A=8.81, Z=141.3 / 3, d=13.86)
    rows.append(("Bent B, roof girder: Pox", 269, rules.Pcr(roof, 54.5)))
    rows.append(("Its Pex", 849, rules.Pex(roof, 54.5)))
    rows.append(("Its Eq. 5.5", 0.862, rules.slender_girder(roof, 1207.2, 35.7, 54.5)))
    needed = rules.girder_Mp(_steel(d=0.83), 3.29 * 13**2 / 16, 181)
    rows.append(("Bent B, level 22: Mp", 103.9, needed))
    for slenderness, Fcr in ((100, 22.1), (107, 20.5), (84, 25.3), (92, 23.7), (98, 22.5)):
        rows.append((f"Bent B, pipe at {slenderness}: Fcr", Fcr, rules.Pcr(_steel(), slenderness)))
    column = _steel(tw=0.36, k=1.25)
    girder = _steel(bf=6.73, tf=0.38)
    rows.append(("Joint: flange thickness", 0.64, rules.flange_thickness(column, girder)))
    rows.append(("Joint: web's strength", 86, 92.1 - 36 * rules.stiffener_area(column, girder)))
    yield from (Comparison(name, known, float(value), TOLERANCE) for name, known, value in rows)
    # These were read from charts, to two digits; the last is a small difference of large numbers.
    for name, P, Py, x, y, q, known, tolerance in (
        ("12WF40", 260, 424, 23, 60, 1, 1.0, 0.03),
        ("12WF92", 823, 974, 21, 38, 1, 0.98, 0.03),
        ("12WF120", 1099, 1271, 21, 37, 1, 0.87, 0.03),
        ("14WF142", 1374, 1507, 18, 29, 1, 0.81, 0.03),
        ("14WF176, exterior", 1622, 1862, 22, 36, 0, 0.56, 0.03),
        ("14WF176, interior", 1651, 1862, 22, 36, 0, 0.44, 0.03),
        ("14WF167", 1622, 1767, 22, 36, 0, 0.09, None),
    ):
        s = _steel(A=Py / 36)
        usable = rules.interaction_moment(s, P, rules.Pcr(s, y), rules.Mm(s, y), x, q)
        computed = min(float(usable / rules.Mpc(s, P)), 1.0)
        yield Comparison(f"Bent A, {name}: usable M/Mpc", known, computed, tolerance)


def _girders() -> Iterator[Comparison]:
    """Through the whole method, on columns 12 in deep."""
    deep = {"web": [10, 1], "flanges": [12, 1]}
    nodes = {f"{n}{i}": (x, 116 * i) for n, x in (("A", 0), ("B", 324), ("C", 468)) for i in (0, 1)}
    members = [member(f"{n}0", f"{n}1", deep) for n in "ABC"]
    members += [member("A1", "B1", "W14x30"), member("B1", "C1", "W10x15")]
    holds = [{"node": ["A0", "B0", "C0"], "type": "pinned"}, {"node": "C1", "hold": "axial"}]
    loads = [
        {"member": name, "type": "uniform", "down": w / 12}
        for name, w in (("A1-B1", 3.09), ("B1-C1", 5.19))
    ]
    result: Any = solved(frame(nodes, members, support=holds, load=loads), "plastic")[0]
    for name, known, need in zip(("outer", "middle"), (130.5, 39.2), result.needs[3:], strict=True):
        yield Comparison(f"Bent A, {name} floor girder: Mp", known, need.moment / 12, TOLERANCE)


def comparisons() -> Iterator[Comparison]:
    for part in (_mechanisms, _drifts, _formulas, _girders):
        yield from part()
