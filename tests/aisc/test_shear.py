from math import inf, sqrt

import pytest
from hand_sections import ABOVE, BELOW, FY, ROOT, E, close, welded

from bracing.aisc.basis import BASES
from bracing.aisc.shear import (
    Cv1,
    Cv2,
    EndPost,
    available_shear,
    end_field,
    interior_field,
    minor_shear,
    stiffener_inertia,
)

LRFD = BASES["LRFD"]
STIFF = 1e6
THIN = welded(tw=0.2)  # h/tw = 150
YIELD = 0.9 * 30 * 32 * 0.2


@pytest.mark.parametrize(
    ("times", "first", "second"),
    [
        (1.10 * BELOW, 1, 1),
        (1.10 * ABOVE, 1 / ABOVE, 1 / ABOVE),
        (1.37 * BELOW, 1.10 / 1.37 / BELOW, 1.10 / 1.37 / BELOW),
        (1.37 * ABOVE, 1.10 / 1.37 / ABOVE, 1.51 / (1.37 * ABOVE) ** 2),
        (2, 0.55, 0.3775),
    ],
)
def test_the_shear_coefficients(times, first, second):
    web = times * sqrt(7 * E / FY)
    assert (Cv1(web, 7, E, FY), Cv2(web, 7, E, FY)) == (close(first), close(second))


@pytest.mark.parametrize(
    ("side", "rolled", "phi", "omega"),
    [(BELOW, True, 1.0, 1.5), (ABOVE, True, 0.9, 1.67), (BELOW, False, 0.9, 1.67)],
)
def test_only_a_stocky_rolled_web_has_the_better_factors(side, rolled, phi, omega):
    s = welded(tw=30 / (2.24 * ROOT * side), rolled=rolled)
    assert available_shear(s, inf, 0.0, LRFD) == close(phi * 30 * 32 * s.tw)
    assert available_shear(s, inf, 0.0, BASES["ASD"]) == close(30 * 32 * s.tw / omega)


@pytest.mark.parametrize(("aspect", "kv"), [(1, 10), (3, 50 / 9), (3 * ABOVE, 5.34), (inf, 5.34)])
def test_kv(aspect, kv):
    found = available_shear(THIN, 30 * aspect, STIFF, LRFD)
    assert found == close(YIELD * 1.10 * sqrt(kv * 580) / 150)


def test_an_interior_tension_field():
    buckling = 1.51 * 10 * 580 / 150**2
    found = available_shear(THIN, 30.0, STIFF, LRFD, interior_field(THIN, 30.0))
    assert found == close(YIELD * (buckling + (1 - buckling) / (1.15 * sqrt(2))))
    assert interior_field(THIN, 90.0) == close(1 / (1.15 * sqrt(10)))
    assert interior_field(THIN, 90 * ABOVE) == 0


@pytest.mark.parametrize(("side", "diagonal"), [(BELOW, sqrt(5)), (ABOVE, 2 + sqrt(5))])
def test_small_flanges_anchor_less(side, diagonal):
    light = welded(tw=side * 2.5 * 24 / (2 * 32))
    narrow = welded(bottom=(5 / side, 2))
    for s in (light, narrow, narrow.flipped()):
        assert interior_field(s, 60.0) == close(1 / (1.15 * diagonal))


def test_a_weak_field_leaves_the_strength_of_section_G2_1():
    assert available_shear(THIN, 30.0, STIFF, LRFD, 0.01) == close(YIELD * 1.1 * sqrt(5800) / 150)


def plastic_moment(strips):
    """Of (width, depth) strips laid one after another, by slicing them finely."""
    slices = []
    start = 0.0
    for width, depth in strips:
        slices += [(start + (i + 0.5) * depth / 999, width * depth / 999) for i in range(999)]
        start += depth
    left = sum(area for _, area in slices) / 2
    axis = next(y for y, area in slices if (left := left - area) <= 0)
    return FY * sum(area * abs(y - axis) for y, area in slices)


@pytest.mark.parametrize(
    ("tw", "overhang", "counted"),
    [(0.2, 0, 0), (0.2, 3.5, 3.5), (0.2, 3.6, 0.168 * ROOT - 0.5), (0.28, 0, 0), (0.29, 0, 0)],
)
def test_an_end_panel(tw, overhang, counted):
    """With the last two webs, Cv2 is on either side of 0.8."""
    web = 30 / tw
    buckling = 1.51 * 5800 / web**2 if web > 1.37 * sqrt(5800) else 1.1 * sqrt(5800) / web
    de = 35 * tw * (0.8 - buckling) ** 2 if buckling <= 0.8 else 0
    Mpf = plastic_moment([(8, 0.5), (tw, de)])
    Mpst = plastic_moment([(tw, de), (4 + tw, 0.5), (tw, counted)])
    Mpm = min(Mpf, Mpst)
    beta = 2.8 * (sqrt(Mpf + Mpm) + sqrt(Mpst + Mpm)) / (30 * sqrt(FY * tw * (1 - buckling)))
    assert beta < 1
    found = end_field(welded(8, 0.5, tw=tw), 30.0, EndPost(4.0, 0.5, overhang))
    assert found == close(beta / (1.15 * sqrt(2)), 1e-4)


def test_the_bounds_of_an_end_panel():
    post = EndPost(12.0, 2.0, 3.0)
    assert end_field(THIN, 90.0, post) == close(1 / (1.15 * sqrt(10)))
    assert end_field(THIN, 90 * ABOVE, post) == 0
    assert end_field(welded(bottom=(11, 1), tw=0.2), 30.0, post) == 0


@pytest.mark.parametrize(("aspect", "j"), [(0.5, 8), (0.99, 2.5 / 0.99**2 - 2), (1.01, 0.5)])
def test_a_stiffener_develops_strength_between_Ist2_and_Ist1(aspect, j):
    s = welded(tw=0.15)
    shear_yield = 0.9 * 30 * 32 * 0.15
    Ist1 = 30**4 / 40 / 580**1.5
    Ist2 = j * min(30 * aspect, 30) * 0.15**3
    buckling = 1.51 * (5 + 5 / aspect**2) * 580 / 200**2
    full = buckling + (1 - buckling) / (1.15 * sqrt(1 + aspect**2))
    bare = 1.1 * sqrt(5.34 * 580) / 200
    field = interior_field(s, 30 * aspect)
    for inertia, share in (
        (BELOW * Ist2, bare),
        (ABOVE * Ist2, max(buckling, bare)),
        ((Ist1 + Ist2) / 2, (buckling + full) / 2),
        (Ist1, full),
        (2 * Ist1, full),
    ):
        found = available_shear(s, 30 * aspect, inertia, LRFD, field)
        assert found == close(shear_yield * share, 1e-5)


def test_the_inertia_of_a_stiffener():
    assert stiffener_inertia(THIN, 4, 0.5, 1) == close(0.5 * 4**3 / 3)
    assert stiffener_inertia(THIN, 4, 0.5, 2) == close(0.5 * 8.2**3 / 12)
    assert stiffener_inertia(THIN, 0.56 * ROOT * BELOW, 1, 1) > 0
    assert stiffener_inertia(THIN, 0.56 * ROOT * ABOVE, 1, 1) == 0


@pytest.mark.parametrize(
    ("times", "share"), [(1.1 * BELOW, 1), (1.1 * ABOVE, 1 / ABOVE), (2, 0.3775)]
)
def test_minor_axis_shear(times, share):
    tf = 6 / (times * sqrt(1.2 * 580))
    assert minor_shear(welded(tf=tf)) == close(2 * 30 * 12 * tf * share)
