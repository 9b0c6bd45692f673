from math import log, pi, sqrt

import numpy as np
import pytest
from hand_sections import ABOVE, BELOW, FY, ROOT, E, close, welded

from bracing.aisc.compression import (
    EffectiveArea,
    critical_stress,
    longest_column,
    tau_a,
    tau_b,
    yield_stress,
)


@pytest.mark.parametrize(
    ("ratio", "share"),
    [(1, 0.658), (2.25 * BELOW, 0.658 ** (2.25 * BELOW)), (2.25 * ABOVE, 0.877 / 2.25 / ABOVE)],
)
def test_the_column_curve_changes_at_Fy_over_Fe_of_2_25(ratio, share):
    assert critical_stress(np.array(FY / ratio), np.array(FY)) == close(share * FY)


def test_tau_a_turns_the_elastic_curve_into_the_inelastic_one():
    for ratio in (0.2, 1.0, 2.2):
        share = 0.658**ratio
        assert 0.877 * tau_a(np.array(share)) / ratio == close(share, 1e-3)
    assert tau_a(np.array(0.39 * BELOW)) == 1
    assert tau_a(np.array(0.4)) == close(-2.724 * 0.4 * log(0.4))


@pytest.mark.parametrize(("ratio", "tau"), [(0.49, 1), (0.51, 0.9996), (0.75, 0.75), (1, 0)])
def test_tau_b(ratio, tau):
    assert tau_b(np.array(ratio)) == close(tau)


def with_web(slenderness):
    return welded(tw=30 / slenderness), 900 / slenderness


def with_rolled_flanges(slenderness):
    return welded(tf=6 / slenderness, tw=1.0, rolled=True), 144 / slenderness


def with_welded_flanges(slenderness):
    return welded(tf=6 / slenderness, tw=1.0), 144 / slenderness


def with_walls(slenderness):
    t = 10 / slenderness
    return welded(tw=1.0, flat_h=10.0, flat_b=10.0, wall=t), 40 * t


@pytest.mark.parametrize("Fn", [FY, 30.0])
@pytest.mark.parametrize(
    ("build", "limit", "c1", "c2"),
    [
        (with_web, 1.49, 0.18, 1.31),
        (with_rolled_flanges, 0.56, 0.22, 1.49),
        (with_welded_flanges, 0.64 * sqrt(4 / sqrt(30)), 0.22, 1.49),
        (with_walls, 1.40, 0.20, 1.38),
    ],
)
def test_a_plate_loses_width_beyond_its_limit(build, limit, c1, c2, Fn):
    onset = limit * ROOT * sqrt(FY / Fn)
    for times in (BELOW, ABOVE):
        s, _ = build(times * onset)
        # The rounded c2 of Table E7.1 keeps Eq. E7-3 from giving exactly b at the limit.
        assert EffectiveArea(s).at_stress(Fn) == close(s.A, 1e-3)
    for times in (1.02, 1.6):
        s, area = build(times * onset)
        Fel = (c2 * limit * ROOT / (times * onset)) ** 2 * FY
        kept = (1 - c1 * sqrt(Fel / Fn)) * sqrt(Fel / Fn)
        assert EffectiveArea(s).at_stress(Fn) == close(s.A - area * (1 - kept))


@pytest.mark.parametrize(("web", "kc"), [(27, 0.76), (64, 0.5), (131, 0.35)])
def test_kc_is_bounded(web, kc):
    assert welded(tw=30 / web).kc == close(kc)


def test_the_area_under_a_force_is_that_at_its_own_stress():
    s = welded(tw=0.25)
    root = 1.31 * 1.49 * ROOT / 120 * sqrt(FY / 30)
    Ae = 24 + 7.5 * (1 - 0.18 * root) * root
    assert EffectiveArea(s).under(np.array(30 * Ae)) == close(Ae)
    assert EffectiveArea(s).under(np.array(-500.0)) == close(31.5)


@pytest.mark.parametrize("slenderness", [40, 112, 115, 180])
def test_the_longest_column_inverts_section_E3(slenderness):
    s = welded(tw=1.0)
    Fe = pi**2 * E / slenderness**2
    Fn = 0.658 ** (FY / Fe) * FY if slenderness <= 4.71 * ROOT else 0.877 * Fe
    assert longest_column(s, 0.9 * Fn * s.A) == close(slenderness * s.ry, 1e-3)


def test_a_weaker_web_lowers_the_mean_yield_stress():
    assert yield_stress(welded(Fyw=36.0)) == close((24 * 50 + 15 * 36) / 39)
    assert yield_stress(welded(Fyw=65.0)) == 50
