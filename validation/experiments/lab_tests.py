"""Laboratory tests, predicted on the nominal basis. "Published" is the test, and nothing is tuned.

The tapered beams are Kitipornchai and Trahair's (1972, 1975), the beam-columns Nakashima, Takanashi
and Kato's (1990), and the shear panels those of Scandella and others (2020). None is a test of
inelastic lateral-torsional buckling, or of a braced beam.
"""

import csv
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

import bracing
from validation.comparison import Comparison
from validation.models import Table, forks, ratio

BEAM_COLUMN_METHODS = ("dm", "inba", "appendix-1.2", "appendix-1.3-beam")
TAPERED = "Tapered beams"
BEAM_COLUMNS = "Beam-columns"
PANELS = "Shear panels"
_KN = 1000.0


class Prediction(NamedTuple):
    """One that is `suspect` is left out of the statistics."""

    group: str
    specimen: str
    method: str
    test: float
    predicted: float
    suspect: bool = False


class Scatter(NamedTuple):
    """Of test over predicted."""

    tests: int
    mean: float
    COV: float
    least: float


def _rows(name: str) -> list[dict[str, Any]]:
    def value(text: str) -> float | str:
        return float(text) if text[:1].isdigit() else text

    lines = files(__package__).joinpath(f"{name}.csv").read_text("utf-8").splitlines()
    return [{key: value(text) for key, text in row.items()} for row in csv.DictReader(lines)]


def _specimen(**keys: Any) -> bracing.Model:
    return bracing.Model(units="N-mm", design={"basis": "nominal"}, **keys)


def tapered_beam(row: Table, alpha: float) -> bracing.Model:
    """On forks, with a central load on the top flange. `alpha` scales the tapered size."""

    def plates(depth: float = 1, top: float = 1, bottom: float = 1, thickness: float = 1) -> Table:
        tf = thickness * row["tf_mm"]
        return {
            "web": [depth * row["ho_mm"] - tf, row["tw_mm"]],
            "top_flange": [top * row["bf_mm"], tf],
            "bottom_flange": [bottom * row["bf_mm"], tf],
        }

    end, middle = {
        "depth": (plates(depth=alpha), plates()),
        "width": (plates(top=alpha, bottom=alpha), plates()),
        "thickness": (plates(thickness=alpha), plates()),
        "mono-top-wide": (plates(top=alpha), plates(bottom=alpha)),
        "mono-top-narrow": (plates(bottom=alpha), plates(top=alpha)),
    }[row["taper"]]
    L = row["L_mm"]
    straight = "top" if row["taper"].startswith("mono") else "centroid"
    halves = [
        {"length": L / 2, "section": a, "section_end": b} for a, b in ((end, middle), (middle, end))
    ]
    return _specimen(
        steel={"E": row["E_MPa"], "G": row["G_MPa"]},
        member={"segment": halves, "straight": straight},
        support=forks(L),
        load={"type": "point", "at": L / 2, "down": 100, "height": "top"},
    )


def beam_column(row: Table) -> bracing.Model:
    """Both ends are fixed, and one sways under 1 kN. The table gives no fillets and no curve."""
    L = row["L_mm"]
    web = [row["d_mm"] - 2 * row["tf_mm"], row["tw_mm"]]
    return _specimen(
        planar=True,
        steel={"E": row["E_MPa"], "Fy": row["Fy_MPa"]},
        member={"length": L, "section": {"flanges": [row["bf_mm"], row["tf_mm"]], "web": web}},
        support=_guided(L),
        load=[
            {"type": "axial", "compression": _KN * row["P_kN"], "constant": True},
            {"type": "point", "at": L, "down": _KN, "height": "centroid", "bearing": "web"},
        ],
        residual_stress={"pattern": "lehigh"},  # they were rolled
    )


def shear_panel(row: Table) -> bracing.Model:
    """One panel between rigid ends, under 500 kN."""
    a = row["a_mm"]
    h = row["h_mm"] - row["tf_mm"]
    section = {"flanges": [row["bf_mm"], row["tf_mm"]], "web": [h, row["tw_mm"]]}
    section |= {"Fy_web": row["Fyw_MPa"], "Fy_top": row["Fyf_MPa"], "Fy_bottom": row["Fyf_MPa"]}
    return _specimen(
        steel={"E": row["Ew_MPa"]},
        member={"length": a, "section": section},
        support=_guided(a),
        load={"type": "point", "at": a, "down": 500 * _KN, "height": "centroid", "bearing": "web"},
        imperfection={"web_flatness": h / row["web_imperfection_mm"]},
    )


def _guided(length: float) -> list[Table]:
    return [
        {"at": 0, "type": "fixed"},
        {"at": length, "type": "fixed", "free": ["axial", "vertical"]},
    ]


@cache
def predictions() -> tuple[Prediction, ...]:
    """Loads are in kN, but a tapered beam's is over that of the uniform one."""
    found = []
    for row in _rows("tapered-beams"):
        share = ratio(tapered_beam(row, row["alpha"])) / ratio(tapered_beam(row, 1.0))
        name = f"{row['year']:.0f}, {row['taper']} {row['alpha']}"
        found.append(Prediction(TAPERED, name, "elastic", row["Q_over_Qu"], share))
    for method in BEAM_COLUMN_METHODS:
        for row in _rows("beam-columns"):
            loads = (row["Hmax_kN_derived"], ratio(beam_column(row), method))
            found.append(Prediction(BEAM_COLUMNS, row["id"], method, *loads, bool(row["note"])))
    for row in _rows("shear-panels"):
        shear = 500 * ratio(shear_panel(row), "appendix-1.3-shell")
        found.append(Prediction(PANELS, row["id"], "appendix-1.3-shell", row["V_test_kN"], shear))
    return tuple(found)


def scatter() -> dict[tuple[str, str], Scatter]:
    """By group and method."""
    shares = defaultdict(list)
    for p in predictions():
        if not p.suspect:
            shares[p.group, p.method].append(p.test / p.predicted)
    return {
        key: Scatter(
            len(own), float(np.mean(own)), float(np.std(own, ddof=1) / np.mean(own)), min(own)
        )
        for key, own in shares.items()
    }


def comparisons() -> Iterator[Comparison]:
    for p in predictions():
        note = " (its P is suspect, so it is not counted)" if p.suspect else ""
        yield Comparison(f"{p.group}, {p.specimen}, {p.method}{note}", p.test, p.predicted, None)
    for (group, method), s in scatter().items():
        name = f"{group}, {method}: mean test/predicted; COV {s.COV:.3f}, least {s.least:.3f}"
        yield Comparison(name, 1.0, s.mean, None)
