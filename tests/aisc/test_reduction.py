import numpy as np
import pytest
from hand_sections import FY, close, welded

from bracing.aisc.reduction import Strength, interaction

STOCKY = welded(tw=1.0)
PC = 0.9 * FY * 54
MC = 0.9 * FY * 597


@pytest.mark.parametrize(
    ("p", "m", "unity"),
    [(0.199, 0.9, 0.9995), (0.2, 0.9, 1), (0.199, 0, 0.0995), (0.2, 0, 0.2), (0.5, 0.45, 0.9)],
)
def test_equation_H1_1_is_continuous_only_at_a_unity_of_1(p, m, unity):
    assert interaction(np.array(p), np.array(m)) == close(unity)
    assert interaction(np.array(p), np.array(m), linear=True) == close(p + m)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("p", "unity"), [(0.1, 0.5), (0.3, 0.7)])
def test_the_unity_of_a_cross_section(p, unity, sign):
    state = Strength(STOCKY).reduction(np.array(sign * p * PC), np.array(sign * 0.35 * MC), 0.1)
    assert (state.p, state.m, state.unity) == (close(p), close(0.35), close(unity))


def test_the_worse_flange_gives_the_minor_axis_term():
    half = 0.9 * FY * (2 * 12**2 + 30 * 0.5**2) / 4 / 2
    assert Strength(welded()).lateral_share(0.2 * half, -0.5 * half) == close(0.5)


def test_an_elastic_member_keeps_the_factors_of_its_chapter():
    strength = Strength(STOCKY)
    assert strength.reduction(np.array(0.3 * PC), np.array(0.0)).out_of_plane == close(0.9 * 0.877)
    assert strength.reduction(np.array(0.0), np.array(0.3 * MC)).out_of_plane == close(0.9)
