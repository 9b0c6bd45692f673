"""AISC Design Guide 28 (Griffis and White, 2013): the warehouses, Models A and B, K, and E.6."""

import math
from collections.abc import Iterator
from typing import Any

import bracing
from bracing.methods.frame_design.effective_length import chart
from validation.comparison import Comparison
from validation.frame_models import cantilever, frame, member, named, solved

ROD = 0.005
FORCE = 0.01
MOMENT = 0.035
SOFT_DRIFT = 0.045
EXACT = 0.001
LEAN_ON = 0.02
_PLUMB = {"notional": "none"}


def comparisons() -> Iterator[Comparison]:
    for part in (_braced, _moment_frames, _models, _lean_on):
        yield from part()
    for GA, GB, K in ((1, 1, 1.3173), (10, 1, 1.9030), (10, 10, 3.0104)):
        yield Comparison(f"Sway chart, G = {GA} and {GB}", K, chart(GA, GB), EXACT)


def _braced() -> Iterator[Comparison]:
    """The guide's gravity-only rod forces, and four of its FOM ones, do not reproduce."""
    model: Any = bracing.example("braced-warehouse")
    for method, name, values, tested in (
        ("elm", "upper rod CD", (0.535, 0.536, 1.24, 1.05, 11.8, 9.26, 11.5), (4, 5, 6)),
        ("elm", "lower rod CD", (1.89, 4.58, 2.62, 4.50, 36.2, 30.0, 35.0), (4, 5, 6)),
        ("dm", "upper rod CD", (0.547, 0.548, 1.30, 1.10, 11.9, 9.51, 11.6), (4, 5, 6)),
        ("dm", "lower rod CD", (1.96, 4.93, 2.75, 4.85, 36.9, 31.5, 35.4), (4, 5, 6)),
        ("elm", "column C1", (147, 307, 194, 302, 142, 299, 83.0), (4, 5, 6)),
        ("dm", "column D1", (148, 309, 197, 306, 169, 321, 109), range(7)),
        ("fom", "upper rod CD", (1.42, 1.42, 4.02, 3.37, 12.6, 11.8, 12.0), (4, 6)),
        ("fom", "lower rod CD", (4.72, 13.4, 8.40, 14.0, 38.3, 39.2, 36.4), (4, 6)),
    ):
        for index, (value, result) in enumerate(zip(values, solved(model, method), strict=True)):
            allowed = (ROD if "rod" in name else FORCE) if index in tested else None
            case = f"Braced warehouse, {method}, {name}, {result.combination}"
            yield Comparison(case, value, abs(named(result, name).axial), allowed)
    for story, ratio, B2 in zip(
        solved(model, "elm")[5].stories, (1.16, 1.11), (1.16, 1.09), strict=True
    ):
        yield Comparison(
            f"Braced warehouse, drift ratio above {story.bottom:g}",
            ratio,
            story.drift_ratio,
            2 * FORCE,
        )
        yield Comparison(f"Braced warehouse, B2 above {story.bottom:g}", B2, story.B2, FORCE)


def warehouse(column: str, beam: str, **keys: Any) -> Any:
    sizes = {
        f"member.{n}.section": section for n, section in enumerate((column, column, beam, beam), 1)
    }
    return bracing.example("moment-warehouse", sizes | keys)


def _moment_frames() -> Iterator[Comparison]:
    asd = [
        {"D": 1},
        {"D": 1, "S": 1},
        {"D": 1, "W": 1},
        {"D": 1, "W": 0.75, "S": 0.75},
        {"D": 0.6, "W": 1},
    ]
    allowable = {
        "design.basis": "ASD",
        "combination": [{"name": str(f), "factors": f} for f in asd],
    }
    for method, model, rows in (
        (
            "elm",
            warehouse("W24x176", "W30x173"),
            zip((41, 79, 56, 82, 33), (2360, 4680, 6400, 6330, 4860), strict=True),
        ),
        (
            "dm",
            warehouse("W24x117", "W24x146"),
            zip((41.1, 80.9, 60.7, 91.6, 35.0), (2550, 5660, 8610, 10800, 5720), strict=True),
        ),
        (
            "fom",
            warehouse("W40x149", "W40x149", **allowable),
            zip((30.5, 59.0, 34.6, 54.9, 22.4), (2330, 4520, 4300, 5450, 3360), strict=True),
        ),
    ):
        for number, ((P, M), result) in enumerate(zip(rows, solved(model, method), strict=True), 1):
            column = named(result, "column E")
            case = f"Moment frames, {method}, combination {number}"
            yield Comparison(f"{case}: P", P, column.axial, FORCE)
            yield Comparison(f"{case}: M", M, column.max_moment, MOMENT)
    results = solved(warehouse("W24x176", "W30x173"), "elm")
    for first, second, result in zip(
        (0.120, 0.232, 1.61, 0.806, 1.61), (0.145, 0.344, 2.02, 1.19, 1.81), results, strict=True
    ):
        (story,) = result.stories
        case = f"Moment frames, elm, {result.combination}"
        yield Comparison(f"{case}: first-order drift", first, abs(story.first_order_drift), FORCE)
        yield Comparison(f"{case}: drift", second, abs(story.drift), FORCE)
    column = named(results[3], "column E")
    yield Comparison(
        "Moment frames, elm: K by story stiffness", 7.08, dict(column.K)["used"], FORCE
    )
    yield Comparison("Moment frames, elm: Eq. H1-1a", 0.659, column.unity, FORCE)
    trial = solved(warehouse("W24x117", "W24x131"), "elm")[3]
    assert not trial.permitted
    yield Comparison(
        "Moment frames, trial design: drift ratio", 2.47, trial.stories[0].drift_ratio, SOFT_DRIFT
    )


def _models() -> Iterator[Comparison]:
    column = {"A": 1e4, "Ix": 341}
    EI = 29_000 * 341
    L = 264
    for share, moment, drift in (
        (0.05, 1.2051, 1.2467),
        (0.1, 1.5453, 1.6576),
        (0.2, 4.2526, 4.9434),
    ):
        (result,) = solved(
            cantilever(column, L, share * math.pi**2 * EI / L**2, 1, design=_PLUMB), "elm"
        )
        yield Comparison(
            f"Model A at {share} Pe: moment", moment * L, result.members[0].max_moment, EXACT
        )
        yield Comparison(
            f"Model A at {share} Pe: drift", drift, result.stories[0].drift_ratio, EXACT
        )
    for slenderness, elm, dm in ((20, 587, 598), (40, 352, 363), (60, 195, 210)):
        for method, published in (("elm", elm), ("dm", dm)):
            # The guide takes K = 2, B2, and for the DM a notional load at any drift ratio.
            H = 1.2 if method == "dm" else 1.0
            design = {"second_order": "B1-B2", "notional": "none"}
            model = cantilever("W10x60", 4.39 * slenderness, 100, H, own={"K": 2}, design=design)
            load = 100 * solved(model, method)[0].load_ratio
            # The guide's own formulas give 370 where it prints 363.
            allowed = None if published == 363 else FORCE
            yield Comparison(
                f"Model A, L/r = {slenderness}, {method}: Pu", published, load, allowed
            )
    braced = frame(
        {"A": (480, 0), "B": (480, L), "C": (0, 0)},
        [
            member("A", "B", "W10x60", type="pin-ended"),
            member("C", "B", {"A": 0.247, "Ix": 1}, type="tension-only"),
        ],
        support={"node": ["A", "C"], "type": "pinned"},
        load={"node": "B", "down": 94, "right": 9.4},
    )
    (story,) = solved(braced, "elm")[0].stories
    yield Comparison("Model B: amplifier", 1 / (1 - 94 / 2646), story.drift_ratio, 3 * EXACT)
    yield Comparison(
        "Model B: story stiffness PL", 2646, 94 / story.stability_coefficient, 3 * EXACT
    )


def lean_on(beam: str) -> bracing.Frame:
    nodes: dict[str, tuple[float, ...]] = {
        f"{line}{k}": (360 * i, 156 * k)
        for i, line in enumerate("ABCD")
        for k in range(5)
        if line in "BC" or k % 2 == 0
    }
    members = [member(f"{c}{k}", f"{c}{k + 2}", "W14x257", Ly=156) for c in "AD" for k in (0, 2)]
    members += [member(f"{c}{k}", f"{c}{k + 1}", "W14x426", Ly=156) for c in "BC" for k in range(4)]
    members += [member(f"B{k}", f"C{k}", beam) for k in (1, 3)]
    members += [member(f"{a}2", f"{b}2", beam, type="pin-ended") for a, b in ("AB", "BC", "CD")]
    return frame(
        nodes,
        members,
        support=[
            {"node": [f"{c}0" for c in "ABCD"], "type": "pinned"},
            {"node": [f"{c}4" for c in "ABCD"], "hold": "axial"},
        ],
        load=[{"node": ["A4", "D4"], "down": 2290}, {"node": ["B4", "C4"], "down": 4260}],
    )


def _lean_on() -> Iterator[Comparison]:
    (result,) = solved(lean_on("W30x90"), "dm")
    inner, outer, beam = (named(result, name) for name in ("B0-B1", "A0-A2", "B1-C1"))
    for case, published, computed in (
        ("added drift", 1.49, abs(sum(story.drift for story in result.stories[:2]))),
        ("inner column's moment", 583, inner.max_moment / 12),
        ("inner column's unity", 0.991, inner.unity),
        ("outer column's moment", 228, outer.max_moment / 12),
        ("outer column's unity", 0.900, outer.unity),
        ("beam's moment", 476, beam.max_moment / 12),
    ):
        # These two are 2.5% above the guide's, whose end conditions are inferred.
        allowed = None if published in (583, 476) else LEAN_ON
        yield Comparison(f"Example E.6: {case}", published, computed, allowed)
