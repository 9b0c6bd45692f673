from math import inf, pi, sqrt

import numpy as np
import pytest
from hand_sections import ABOVE, BELOW, FY, ROOT, E, close, welded

from bracing.aisc.flexure import (
    ductile,
    flange_lateral_strength,
    flexure,
    hinge_length,
    moment_gradient_factor,
    web_slenderness_limit,
)

BOTH_SIDES = pytest.mark.parametrize("side", [BELOW, ABOVE])


def hc(s):
    return 2 * (s.yc - s.tfc)


def rt(s):
    return s.bfc / sqrt(12 * (1 + hc(s) * s.tw / (6 * s.bfc * s.tfc)))


def Rpg(s):
    aw = min(hc(s) * s.tw / (s.bfc * s.tfc), 10)
    return 1 - aw / (1200 + 300 * aw) * (hc(s) / s.tw - 5.7 * ROOT)


def plastified(s, S, compact_limit):
    """Eq. F4-9b or F4-16b, times the yield moment."""
    Mp = FY * s.Zx
    return Mp - (Mp - FY * S) * (hc(s) / s.tw - compact_limit) / (5.7 * ROOT - compact_limit)


def Lr(r, torsion, FL):
    return 1.95 * r * E / FL * sqrt(torsion + sqrt(torsion**2 + 6.76 * (FL / E) ** 2))


def assert_curve(s, top, knee, Lp, Lr, r, torsion, factor=1.0):
    curve = flexure(s)
    assert (curve.Lp, curve.Lr) == (close(Lp), close(Lr))
    assert curve.uniform_moment(BELOW * Lp) == close(top)
    for Lb in (ABOVE * Lp, (Lp + Lr) / 2, BELOW * Lr):
        Mn = top - (top - knee) * (Lb - Lp) / (Lr - Lp)
        assert curve.uniform_moment(Lb) == close(Mn)
        assert curve.longest_length(np.array(Mn)) == close(Lb)
    for Lb in (ABOVE * Lr, 2 * Lr):
        Mn = factor * s.Sxc * pi**2 * E / (Lb / r) ** 2 * sqrt(1 + 0.078 * torsion * (Lb / r) ** 2)
        assert curve.uniform_moment(Lb) == close(Mn)
    assert curve.longest_length(np.array(Mn)) == close(2 * Lr)
    # The constants of Eq. F2-6 are rounded, which leaves a small step.
    assert curve.uniform_moment(ABOVE * Lr) == close(knee, 2e-3)


def test_section_F2():
    s = welded()
    torsion = s.J / (s.Sxc * s.ho)
    assert flexure(s).Mmax == close(50 * (12 * 31 + 0.5 * 30**2 / 4))
    assert flexure(s).clause == 2
    lengths = (1.76 * s.ry * ROOT, Lr(s.rts, torsion, 35))
    assert_curve(s, FY * s.Zx, 35 * s.Sxc, *lengths, s.rts, torsion)


def test_section_F4():
    s = welded(tw=0.25)
    torsion = s.J / (s.Sxc * s.ho)
    lengths = (1.1 * rt(s) * ROOT, Lr(rt(s), torsion, 35))
    assert_curve(s, plastified(s, s.Sxc, 3.76 * ROOT), 35 * s.Sxc, *lengths, rt(s), torsion)


def test_section_F5():
    s = welded(tw=0.15)
    top = Rpg(s) * FY * s.Sxc
    lengths = (1.1 * rt(s) * ROOT, pi * rt(s) * sqrt(E / 35))
    assert_curve(s, top, 0.7 * top, *lengths, rt(s), 0, Rpg(s))


def test_aw_is_at_most_10_in_Rpg():
    assert flexure(welded(4, 0.25, 60, 0.3)).Rpg == close(1 - 10 / 4200 * (200 - 5.7 * ROOT))


def test_Lp_jumps_but_the_plateau_does_not_where_the_web_stops_being_compact():
    compact, noncompact = (welded(tw=30 / (3.76 * ROOT * side)) for side in (BELOW, ABOVE))
    assert (flexure(compact).clause, flexure(noncompact).clause) == (2, 4)
    assert flexure(compact).Lp == close(1.76 * compact.ry * ROOT)
    assert flexure(noncompact).Lp == close(1.1 * rt(noncompact) * ROOT)
    assert flexure(noncompact).Mmax == close(FY * noncompact.Zx, 1e-5)


@pytest.mark.parametrize(("side", "clause"), [(BELOW, 4), (ABOVE, 5)])
def test_J_is_dropped_where_the_web_becomes_slender(side, clause):
    s = welded(tw=30 / (5.7 * ROOT * side))
    curve = flexure(s)
    assert (curve.clause, curve.torsion > 0) == (clause, clause == 4)
    assert curve.Mmax == close(FY * s.Sxc, 1e-5)


@pytest.mark.parametrize(
    ("tw", "rolled", "clause"),
    [(0.5, True, 3), (0.5, False, 3), (0.25, False, 4), (0.15, False, 5)],
)
def test_flange_local_buckling(tw, rolled, clause):
    kc = max(4 / sqrt(30 / tw), 0.35)
    low = 0.38 * ROOT
    high = ROOT if rolled else 0.95 * sqrt(kc * E / 35)
    for flange in (BELOW * low, ABOVE * low, (low + high) / 2, BELOW * high, ABOVE * high, 30):
        s = welded(tf=6 / flange, tw=tw, rolled=rolled)
        factor = Rpg(s) if clause == 5 else 1
        top = {3: FY * s.Zx, 4: plastified(s, s.Sxc, 3.76 * ROOT), 5: factor * FY * s.Sxc}[clause]
        Mn = top - (top - factor * 35 * s.Sxc) * max(flange - low, 0) / (high - low)
        if flange > high:
            Mn = factor * 0.9 * E * kc * s.Sxc / flange**2
        assert flexure(s).Mmax == close(Mn)
    assert flexure(s).clause == clause


@pytest.mark.parametrize(("ratio", "FL"), [(0.71, 35), (0.69, 34.5), (0.51, 25.5), (0.49, 25)])
def test_FL(ratio, FL):
    s = welded(bottom=(8, 1), Sxc=400.0, Sxt=400 * ratio)
    assert flexure(s).Mr == close(FL * 400)


@BOTH_SIDES
def test_a_small_compression_flange_loses_J_and_Rpc(side):
    s = welded(8, 1, tw=0.75, bottom=(11, 1), Iy=8**3 / 12 / (0.23 * side))
    curve = flexure(s)
    assert curve.plateau == close(FY * (s.Zx if side > 1 else s.Sxc))
    assert curve.torsion == close(s.J / (s.Sxc * s.ho) if side > 1 else 0)


def test_tension_flange_yielding():
    s = welded(tw=0.25, bottom=(10, 1))
    compact_limit = hc(s) / s.hp * ROOT / (0.54 * s.Zx / s.Sxt - 0.09) ** 2
    assert compact_limit < hc(s) / s.tw < 5.7 * ROOT
    assert flexure(s).Mmax == close(plastified(s, s.Sxt, compact_limit))
    slender = welded(tw=0.15, bottom=(9, 1))
    assert flexure(slender).Mmax == close(FY * slender.Sxt)
    assert flexure(slender).limit_state == 2


def test_Mp_of_section_F4_is_at_most_1_6_My():
    s = welded(10, 1, tw=1.0, bottom=(11, 1), Sxc=300.0, Sxt=310.0, Zx=490.0)
    assert flexure(s).plateau == close(1.6 * FY * 300)


@pytest.mark.parametrize("times", [0.38 * BELOW, 0.38 * ABOVE, 0.7, BELOW, ABOVE, 1.3])
def test_section_F6(times):
    s = welded(tf=6 / (times * ROOT), tw=0.25, rolled=True)
    Sy = s.Iy / 6
    Mp = FY * min(s.Zy, 1.6 * Sy)
    Mn = Mp - (Mp - 35 * Sy) * max(times - 0.38, 0) / 0.62
    if times > 1:
        Mn = 0.70 * E / (times * ROOT) ** 2 * Sy
        assert 2 * flange_lateral_strength(s, "360-16") == close(Mn * 69 / 70)
    assert 2 * flange_lateral_strength(s) == close(Mn)


def test_the_minor_axis_moment_is_at_most_1_6_My():
    s = welded(Zy=90.0, rolled=True)
    assert 2 * flange_lateral_strength(s) == close(1.6 * FY * s.Iy / 6)


@pytest.mark.parametrize(
    ("Fy", "aspect", "limit"),
    [
        (50, 1.5, 12 * ROOT),
        (50, 1.5 * ABOVE, 232),
        (50, inf, 232),
        (36, 3, 2900 / 9),
        (36, inf, 260),
    ],
)
def test_section_F13_2(Fy, aspect, limit):
    assert web_slenderness_limit(welded(Fy=Fy), np.array(30 * aspect)) == close(limit)


@pytest.mark.parametrize(
    ("largest", "quarters", "Cb"),
    [
        (1, [1, 1, 1], 1),
        (1, [0.75, 1, 0.75], 12.5 / 11),
        (1, [0.25, 0.5, 0.75], 12.5 / 7.5),
        (1, [-0.5, 0, 0.5], 12.5 / 5.5),
        (0, [0, 0, 0], 1),
    ],
)
def test_Cb(largest, quarters, Cb):
    assert moment_gradient_factor(largest, np.array(quarters)) == close(Cb)


@BOTH_SIDES
@pytest.mark.parametrize(
    ("axial", "limit"),
    [(-0.5, 3.76), (0, 3.76), (0.124, 3.76 * 0.659), (0.126, 1.12 * 2.204), (0.8, 1.12 * 1.53)],
)
def test_a_hinge_needs_a_stocky_web(axial, limit, side):
    s = welded(tw=30 / (limit * ROOT * side))
    assert ductile(s, axial * 0.9 * FY * s.A) == (side < 1)


@BOTH_SIDES
def test_a_hinge_needs_equal_compact_flanges_and_a_moderate_force(side):
    s = welded(tw=1.0)
    assert ductile(s, side * 0.75 * FY * s.A) == (side < 1)
    assert ductile(welded(tf=6 / (0.38 * ROOT * side)), np.array(0.0)) == (side < 1)
    assert not ductile(welded(bottom=(11, 1)), np.array(0.0))


@pytest.mark.parametrize(
    ("ends", "middle", "most", "ratio"),
    [
        ([100, 100], 100, 100, 1),
        ([-100, 100], 0, 100, -1),
        ([20, 100], 59, 100, 0.2),
        ([20, 100], 61, 100, 0.22),
        ([-100, -20], -61, 100, 0.22),
        ([20, 100], 90, 100, 0.8),
        ([20, 100], 90, 101, 1),
        ([0, 0], 50, 50, 1),
    ],
)
def test_Lpd(ends, middle, most, ratio):
    found = hinge_length(2.0, E, FY, np.array(ends, float), middle, most)
    assert found == close((0.12 - 0.076 * ratio) * 580 * 2)
