from math import inf

import pytest
from hand_sections import ABOVE, BELOW, E, close

from bracing.aisc import stability_bracing as appendix
from bracing.aisc.basis import BASES


@pytest.mark.parametrize(("basis", "factor"), [("LRFD", 1 / 0.75), ("ASD", 2.0)])
@pytest.mark.parametrize(
    ("rule", "stiffness", "strength"),
    [
        (appendix.column_panel, 6, 1.5),
        (appendix.column_point, 24, 3),
        (appendix.beam_panel, 12, 3),
        (appendix.beam_point, 30, 6),
    ],
)
def test_lateral_braces(rule, stiffness, strength, basis, factor):
    assert rule(300, 100, BASES[basis]) == close((factor * stiffness, strength))


@pytest.mark.parametrize(("basis", "factor"), [("LRFD", 1 / 0.75), ("ASD", 3.0)])
@pytest.mark.parametrize(("side", "moment"), [(BELOW, 72), (ABOVE, 72 * ABOVE), (2, 144)])
def test_torsional_braces(side, moment, basis, factor):
    arguments = (1000, 3600, 10 * side)
    assert appendix.torsional(*arguments, "360-22", BASES[basis]) == close((factor * 3600, moment))
    assert appendix.torsional(*arguments, "360-16", BASES[basis]) == close((factor * 2400, 72))


def test_the_terms_of_the_torsional_stiffness():
    assert appendix.torsional_demand(60, 2000, 3e6) == close(80)
    assert appendix.effective_inertia(100, 40, 12, 18) == close(160)


def test_web_distortion():
    assert appendix.web_stiffness(E, 20, 0.5) == close(4785 * 3.75 / 12)
    assert appendix.web_stiffness(E, 20, 0.5, 0.5 * 4**3) == close(4785 * 35.75 / 12)
    assert appendix.continuous_web_stiffness(E, 20, 0.5) == close(4785 * 0.125 / 12)


@pytest.mark.parametrize(("web", "brace"), [(400, 400 / 3), (101, 10_100), (100, inf), (99, inf)])
def test_no_brace_makes_up_for_too_flexible_a_web(web, brace):
    assert appendix.with_distortion(100, web) == close(brace)
