from math import log, pi, sqrt

import pytest
from hand_sections import E, close

from bracing.aisc.seismic import expected_strengths

CAPPED = log(1 / 1.14) / log(0.658)  # the Ry·Fy/Fe at which 1.14·Fcre is Ry·Fy


@pytest.mark.parametrize(
    ("ratio", "share"),
    [
        (0.99 * CAPPED, 1),
        (1.01 * CAPPED, 1.14**-0.01),
        (2.24, 1.14 * 0.658**2.24),
        (2.26, 1.14 * 0.877 / 2.26),
    ],
)
def test_the_expected_strengths_of_a_brace(ratio, share):
    slenderness = pi * sqrt(ratio * E / 55)
    assert expected_strengths(10, slenderness, 55, E) == close((550, 550 * share))
