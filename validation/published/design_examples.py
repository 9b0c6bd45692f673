"""AISC Design Examples, v16, from a text conversion, by direct analysis; kips and feet."""

from collections.abc import Iterator
from typing import Any

import bracing
from validation.comparison import Comparison
from validation.frame_models import frame, member
from validation.models import Table, span, thrust

TOLERANCE = 0.015
FOOT = 12.0
ASD = {"basis": "ASD"}


def comparisons() -> Iterator[Comparison]:
    for chapter in (_axial, _flexure, _shear, _combined, _stability_bracing):
        yield from chapter()


def _row(case: str, published: float, computed: float) -> Comparison:
    return Comparison(case, published, computed, TOLERANCE)


def _axial() -> Iterator[Comparison]:
    pulled = span(25 * FOOT, "W8x21", {"type": "axial", "tension": 100})
    yield _row("D.1, W8x21, yielding", 277, 100 * _dm(pulled).load_ratio)
    held = [_rigid("point", 15), _rigid("torsional", 15)]
    yield _row("E.1A, W14x132, 30 ft", 893, _column("W14x132", 30))
    yield _row("E.1D, W14x90, 30 ft, braced at 15 ft", 927, _column("W14x90", 30, brace=held))
    for feet, published in ((5, 314), (15, 87.1)):
        yield _row(f"E.1E, W16x31, {feet} ft", published, _column("W16x31", feet))
    slender_web = {"flanges": [8, 1], "web": [15, 0.25]}
    slender_flanges = {"flanges": [10.5, 0.375], "web": [7.25, 0.25]}
    unequal = {"top_flange": [8, 0.75], "bottom_flange": [5, 0.75], "web": [10.5, 0.375]}
    yield _row("E.2, welded, slender web, 15 ft", 500, _column(slender_web, 15))
    yield _row("E.3, welded, slender flanges, 15 ft", 318, _column(slender_flanges, 15))
    yield _row("E.9, HSS12x10x3/8, 16 ft", 556, _strut("HSS12x10x3/8", 16))
    for feet, published in ((18, 177), (24, 151), (40, 74.8)):
        yield _row(f"E.10, HSS12x8x3/16, {feet} ft", published, _strut("HSS12x8x3/16", feet))
    yield _row("E.11, Pipe10STD, 30 ft", 221, _strut("Pipe10STD", 30, Fy=35))
    yield _row("E.12, welded, unequal flanges, 14 ft", 280, _column(unequal, 14))


def _flexure() -> Iterator[Comparison]:
    deck = {"type": "continuous-lateral", "height": "top", "stiffness": "rigid"}
    for case, section, published, brace in (
        ("F.1-1, W18x50, braced throughout", "W18x50", 379, deck),
        ("F.1-2, W18x50, braced at the thirds", "W18x50", 304, _rigid("point", 35 / 3, 70 / 3)),
        ("F.1-3, W18x50, braced at midspan", "W18x50", 288, _rigid("point", 17.5)),
        ("F.3, W21x48, braced throughout", "W21x48", 398, deck),
    ):
        model = span(35 * FOOT, section, _uniform(1), brace=brace | {"height": "top"})
        yield _row(case, published, 35**2 / 8 * _dm(model).load_ratio)
    yield _row("F.5, W12x58, minor axis", 122, _moment("W12x58", 15, way="lateral"))
    for number, section, feet, Mc in (
        ("F.6", "HSS3.5x3.5x1/8", 7.5, 7.20),
        ("F.7", "HSS10x6x3/16", 21, 59.7),
        ("F.8", "HSS8x8x3/16", 21, 45.4),
    ):
        yield _row(f"{number}, {section}", Mc, _moment(section, feet))
    yield _row("F.9, Pipe8XS", 81.4, _moment("Pipe8XS", 16, Fy=35))
    yield _row("F.13, 1 in rod", 0.590, _moment("rod 1", 2.5))
    for basis, P, klf, Mc, Vc in (("LRFD", 544, 0.355, 7880, 440), ("ASD", 400, 0.296, 5250, 293)):
        model = span(
            50 * FOOT,
            {"flanges": [14, 2], "web": [62, 0.5]},
            [_uniform(klf), {"type": "point", "at": 300, "down": P, "height": "shear-center"}],
            brace=_rigid("point", 12.5, 25, 37.5) | {"height": "top"},
            design={"basis": basis},
        )
        girder = _dm(model).members[0]
        moment = girder.max_moment / girder.unity / FOOT
        yield _row(f"F.14, plate girder, moment, {basis}", Mc, moment)
        yield _row(f"F.14, shear, {basis}", Vc, girder.max_shear / girder.shear_unity)


def _shear() -> Iterator[Comparison]:
    for number, section, published in (
        ("G.1", "W24x62", 306),
        ("G.4", "HSS6x4x3/8", 93.6),
        ("G.5", "HSS16x0.375", 232),
    ):
        yield _row(f"{number}, {section}", published, _shear_strength(section, "down"))
    yield _row("G.6, W21x48, minor axis", 189, _shear_strength("W21x48", "lateral"))
    yield _row("G.6, ASD", 126, _shear_strength("W21x48", "lateral", design=ASD))
    for basis, klf, plain, end, second in (("LRFD", 7.5, 176, 217, 185), ("ASD", 5, 117, 144, 123)):
        yield _row(f"G.8A, no stiffeners, {basis}", plain, _girder(klf, (), basis, False))
        # Only the most used panel is given, so more stiffeners keep the others from governing.
        panels = (0, 42, 84, 126, 168)
        yield _row(f"G.8B, end panel, {basis}", end, _girder(klf, panels, basis, False))
        computed = _girder(klf, (0, 42, 132), basis, True)
        yield _row(f"G.8B, second panel with a tension field, {basis}", second, computed)


def _combined() -> Iterator[Comparison]:
    for basis, Pc, Mcx, Mcy in (("LRFD", 1130, 642, 311), ("ASD", 750, 427, 207)):
        design = {"basis": basis}
        yield _row(f"H.1B, W14x99, 14 ft, Pc, {basis}", Pc, _column("W14x99", 14, design=design))
        yield _row(f"H.1B, Mcx, {basis}", Mcx, _moment("W14x99", 14, Cb=1, design=design))
        yield _row(f"H.1B, Mcy, {basis}", Mcy, _moment("W14x99", 14, "lateral", design=design))
    # Tension lowers our second-order moments, where the book raises Cb by Section H1.2.
    tie = _beam_column("W14x82", 30, (-174, 192, 67.6), "LRFD")
    yield _row("H.3, W14x82 in tension, Pc", 1080, 174 / tie.ratios[0])
    yield _row("H.3, Mcy", 168, tie.max_minor_moment / tie.ratios[2] / FOOT)
    Mcx = tie.max_moment / tie.ratios[1] / FOOT
    yield Comparison("H.3, Mcx, which the book raises by Section H1.2", 492, Mcx, None)
    yield Comparison("H.3, unity, which the book finds to first order", 0.873, tie.unity, None)
    for basis, forces, unity in (("LRFD", (30, 90, 12), 0.979), ("ASD", (20, 60, 8), 0.982)):
        computed = _beam_column("W10x33", 14, forces, basis).unity
        yield _row(f"H.4, W10x33 in compression, unity, {basis}", unity, computed)
    for number, section, strengths in (
        ("H.5A", "HSS6x4x1/4", {"LRFD": 273, "ASD": 181}),
        ("H.5B", "HSS5x0.250", {"LRFD": 215, "ASD": 143}),
    ):
        for basis, Tc in strengths.items():
            yield _row(
                f"{number}, {section}, torsion, kip-in, {basis}", Tc, _torque(section, basis)
            )
    yield _row("H.5C, HSS6x4x1/4, Vc", 66.7, _shear_strength("HSS6x4x1/4", "down"))
    yield _row("H.5C, Mc, kip-in", 384, FOOT * _moment("HSS6x4x1/4", 8))


def _stability_bracing() -> Iterator[Comparison]:
    for basis, P, force, stiffness in (("LRFD", 630, 6.30, 29.5), ("ASD", 420, 4.20, 29.6)):
        brace = _rigid("point", 12, 24)
        model = span(36 * FOOT, "W12x72", thrust(P), brace=brace, design={"basis": basis})
        found = _dm(model).braces[0]
        yield _row(f"A-6.1, W12x72, point braces, force, {basis}", force, found.force)
        yield _row(f"A-6.1, kip/in, {basis}", stiffness, found.required_stiffness)
    yield from _walkway()
    yield from _reverse_curvature()
    for basis, klf, moment, stiffness in (("LRFD", 1.3, 11.7, 4640), ("ASD", 0.96, 8.64, 5700)):
        brace = _rigid("torsional", *range(5, 60, 5))
        model = span(60 * FOOT, "W30x90", _uniform(klf), brace=brace, design={"basis": basis})
        found = _dm(model).braces[5]
        yield _row(f"A-6.6, W30x90, torsional braces, moment, {basis}", moment, found.force / FOOT)
        yield _row(f"A-6.6, kip-in/rad, {basis}", stiffness, found.required_stiffness)


def _walkway() -> Iterator[Comparison]:
    """Examples A-6.3 and A-6.4 ask the same of a brace. They find the longer Lbr but keep 14 ft."""
    brace = _rigid("point", 14) | {"height": "top"}
    found = _dm(span(28 * FOOT, "W12x22", _uniform(0.26), brace=brace)).braces[0]
    Lbr = dict(found.terms)["Lbr"] / FOOT
    yield _row("A-6.3 and A-6.4, W12x22, point brace, force", 0.514, found.force)
    yield _row("A-6.3 and A-6.4, the longest Lbr permitted", 18.2, Lbr)
    stiffness = found.required_stiffness * Lbr / 14
    yield _row("A-6.3 and A-6.4, kip/in, ours scaled to Lbr = 14 ft", 2.04, stiffness)


def _reverse_curvature() -> Iterator[Comparison]:
    klf = 3.18
    end = -88.7 * klf * FOOT
    model = span(
        40 * FOOT,
        "W21x50",
        [_uniform(klf), {"type": "end-moments", "left": end, "right": end}],
        brace=[
            _rigid("point", 10, 30) | {"height": "bottom"},
            _rigid("point", *range(5, 40, 5)) | {"height": "top"},
        ],
    )
    found = _dm(model).braces[0]
    # Our Mr is the largest between the bottom flange's braces, and our Lbr is found with Cb = 1.
    yield Comparison("A-6.5, W21x50, force, from the support's moment", 6.67, found.force, None)
    yield Comparison("A-6.5, kip/in, with Cb = 2.46 in Lbr", 16.7, found.required_stiffness, None)


def _dm(model: Any) -> Any:
    return bracing.check(model, ["dm"])[0]


def _rigid(kind: str, *feet: float) -> Table:
    height = {} if kind == "torsional" else {"height": "shear-center"}
    return {"type": kind, "at": [FOOT * x for x in feet], "stiffness": "rigid", **height}


def _uniform(klf: float, way: str = "down") -> Table:
    return {"type": "uniform", way: klf / FOOT, "height": "shear-center"}


def _one_member(
    section: Any, feet: float, loads: list[Table], own: Table | None = None, **keys: Any
) -> Any:
    """A frame, since a member file has no hollow sections and no lateral uniform load."""
    model = frame(
        {"A": (0, 0), "B": (FOOT * feet, 0)},
        [member("A", "B", section, **(own or {}))],
        planar=False,
        support=[{"node": "A", "type": "pinned"}, {"node": "B", "type": "roller"}],
        load=[load | {"member": "A-B"} for load in loads],
        **keys,
    )
    return _dm(model)


def _column(section: Any, feet: float, **keys: Any) -> float:
    return 50 * _dm(span(FOOT * feet, section, thrust(50), **keys)).load_ratio


def _strut(section: str, feet: float, **own: Any) -> float:
    return 50 * _one_member(section, feet, [thrust(50)], own).load_ratio


def _moment(
    section: str, feet: float, way: str = "down", design: Table | None = None, **own: Any
) -> float:
    result = _one_member(section, feet, [_uniform(1, way)], own, design=design or {})
    return feet**2 / 8 / result.members[0].unity


def _shear_strength(section: str, way: str, **keys: Any) -> float:
    return 8 / _one_member(section, 16, [_uniform(1, way)], **keys).members[0].shear_unity


def _girder(klf: float, stiffeners: tuple[float, ...], basis: str, field: bool) -> float:
    """The shear strength where the web is most used. The book does not size the stiffeners."""
    length = 56 * FOOT
    at = [*stiffeners, *(length - x for x in stiffeners)]
    model = span(
        length,
        {"flanges": [16, 1.5], "web": [33, 5 / 16]},
        _uniform(klf),
        brace={"type": "continuous-lateral", "height": "top", "stiffness": "rigid"},
        stiffener=[{"at": x, "width": 6, "thickness": 0.5, "sides": 2} for x in at],
        design={"basis": basis, "tension_field": field},
    )
    return next(c.capacity for c in _dm(model).checks if "G2.1" in c.clause)


def _beam_column(section: str, feet: float, forces: tuple[float, ...], basis: str) -> Any:
    P, Mx, My = forces
    loads = [
        thrust(P) if P > 0 else {"type": "axial", "tension": -P},
        _uniform(8 * Mx / feet**2),
        _uniform(8 * My / feet**2, "lateral"),
    ]
    return _one_member(section, feet, loads, design={"basis": basis}).members[0]


def _torque(section: str, basis: str) -> float:
    load = {"type": "point", "at": 7 * FOOT, "torque": 200}
    return 100 / _one_member(section, 14, [load], design={"basis": basis}).utilization
