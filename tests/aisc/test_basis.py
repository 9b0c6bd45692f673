import pytest
from hand_sections import close

from bracing.aisc.basis import BASES


@pytest.mark.parametrize(
    ("name", "alpha", "usual", "weld"), [("LRFD", 1.0, 0.9, 0.75), ("ASD", 1.6, 1 / 1.67, 0.5)]
)
def test_the_factors(name, alpha, usual, weld):
    basis = BASES[name]
    assert (basis.alpha, basis.factor(), basis.factor(0.75, 2.0)) == close((alpha, usual, weld))
    assert basis.to_lrfd == close(0.9 / usual)
    assert (basis.elastic_stiffness, basis.inelastic_stiffness, basis.notional) == (0.8, 0.9, 0.002)
