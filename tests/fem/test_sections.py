import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

from bracing.aisc.section import plastic_properties
from bracing.model import shapes
from fem.beam.sections import Plates, i_section
from validation.published import specification


def section(*sizes):
    return i_section(Plates(*map(np.array, sizes)))


def test_plate_properties_match_a_sum_of_strips():
    strips = specification.welded((10, 0.625), (7, 0.5), 26, 0.25)
    s = section(10, 0.625, 7, 0.5, 26, 0.25)
    for name in ("A", "Ix", "Iy", "Cw", "ho"):
        assert getattr(s, name) == pytest.approx(getattr(strips, name), rel=1e-6)
    assert s.shear_center == pytest.approx(strips.y0)
    top = np.array([10, 0.625])
    bottom = np.array([7, 0.5])
    assert plastic_properties(top, bottom, 26, 0.25) == pytest.approx((strips.Zx, strips.hp), 1e-5)


def prandtl_torsion_constant(bf, tf, h, tw, step):
    """Finite differences on the stress function, ∇²ψ = −2, with ψ = 0 on the outline."""
    z, y = (
        np.arange(-round(size / 2 / step), round(size / 2 / step) + 1) * step
        for size in (bf, h + 2 * tf)
    )
    z = abs(z)[None]
    y = abs(y)[:, None]
    inside = (y < h / 2 + tf - step / 2) & (
        z < np.where(y > h / 2 + step / 2, bf, tw) / 2 - step / 2
    )
    rows, columns = (sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], (n, n)) for n in inside.shape)
    laplacian = sparse.kronsum(columns, rows).tocsr()[inside.ravel()][:, inside.ravel()]
    return 2 * spsolve(laplacian, np.full(inside.sum(), -2.0)).sum() * step**4


@pytest.mark.parametrize("plates", [(8, 1, 12, 0.5), (6, 1, 10, 1), (10, 1, 8, 0.25)])
def test_J_matches_the_stress_function(plates):
    bf, tf, h, tw = plates
    coarse, fine = (prandtl_torsion_constant(*plates, step) for step in (1 / 32, 1 / 64))
    exact = fine + (fine - coarse) / 3
    assert pytest.approx(exact, rel=0.015) == section(bf, tf, bf, tf, h, tw).J


def test_every_listed_shape_agrees_with_its_own_dimensions():
    assert len(shapes.catalog()) == 355
    for s in shapes.catalog():
        assert shapes.find(s.metric) == shapes.find(s.name.lower()) == s
        assert 2 * s.Ix / s.d == pytest.approx(s.Sx, rel=0.02), s.name
        assert (s.Iy / s.A) ** 0.5 == pytest.approx(s.ry, rel=0.02), s.name
        assert ((s.Iy * s.Cw) ** 0.5 / s.Sx) ** 0.5 == pytest.approx(s.rts, rel=0.02), s.name


@pytest.mark.parametrize("name", ["W21x44", "w21X44", "W 21 × 44", "W530x66", "W530X66.0"])
def test_a_shape_answers_to_its_usual_spellings(name):
    assert shapes.find(name).Ix == 843
