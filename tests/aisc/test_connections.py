from math import pi, sqrt

import pytest
from hand_sections import ABOVE, BELOW, FY, E, close

from bracing.aisc import connections
from bracing.aisc.basis import BASES

WEB = connections.Web(d=20, h=17, tw=0.25, tf=1.0, k=1.5, E=E, Fy=FY)


def test_yielding_of_a_plate():
    assert connections.yielding(50, 4) == close((200, 0.9, 1.67))
    assert connections.shear_yielding(50, 4) == close((120, 1.0, 1.5))


@pytest.mark.parametrize(
    ("slenderness", "stress"),
    [
        (25, 50),
        (25 * ABOVE, 50 * 0.658 ** (50 * (25 * ABOVE / pi) ** 2 / E)),
        (150, 0.877 * pi**2 * E / 150**2),
    ],
)
def test_a_plate_drops_to_the_column_curve_beyond_25(slenderness, stress):
    assert connections.plate_stress(slenderness, E, FY) == close(stress)


def test_a_fillet_weld():
    weld = connections.fillet(70)
    assert weld.available(BASES["LRFD"]) == close(0.75 * 42 * sqrt(0.5))
    assert weld.available(BASES["ASD"]) == close(42 * sqrt(0.5) / 2)


@pytest.mark.parametrize(
    ("normal", "shear", "kds"), [(0, 1, 1), (1, 0, 1.5), (-1, -sqrt(3), 1 + 0.5**2.5), (0, 0, 1)]
)
def test_the_directional_increase(normal, shear, kds):
    assert connections.directional(normal, shear) == close(kds)


@pytest.mark.parametrize(("thickness", "sixteenths"), [(0.25, 2), (0.5, 3), (0.75, 4)])
def test_the_least_fillet(thickness, sixteenths):
    assert connections.least_fillet(thickness) == sixteenths / 16
    assert connections.least_fillet(thickness * ABOVE) == (sixteenths + 1) / 16


@pytest.mark.parametrize(("spread", "Rn"), [(5 * 1.5, 168.75), (2.5 * 1.5, 121.875)])
def test_web_local_yielding(spread, Rn):
    assert connections.web_yielding(WEB, 6, spread) == close((Rn, 1.0, 1.5))


@pytest.mark.parametrize(
    ("bearing", "near_end", "factor", "growth"),
    [(8, False, 0.8, 1.2), (3.9, True, 0.4, 0.585), (4, True, 0.4, 0.6), (4.1, True, 0.4, 0.62)],
)
def test_web_local_crippling(bearing, near_end, factor, growth):
    Rn = factor / 16 * (1 + growth / 8) * sqrt(E * FY * 4)
    assert connections.web_crippling(WEB, bearing, near_end) == close((Rn, 0.75, 2.0))


def test_web_sidesway_ends_at_a_ratio_of_1_7():
    Lb = 68 * 8 / 1.7
    Rn = 960_000 / 64 / 17**2 * 0.4 * (1.7 / ABOVE) ** 3
    assert connections.web_sidesway(WEB, ABOVE * Lb, 8, 960_000) == close((Rn, 0.85, 1.76))
    assert connections.web_sidesway(WEB, BELOW * Lb, 8, 960_000) is None
    assert connections.web_sidesway(WEB, 0, 8, 960_000) is None


@pytest.mark.parametrize(("near_end", "share"), [(False, 1), (True, 0.5)])
def test_web_compression_buckling(near_end, share):
    Rn = share * 24 / 64 * sqrt(E * FY) / 17
    assert connections.web_buckling(WEB, near_end) == close((Rn, 0.9, 1.67))
