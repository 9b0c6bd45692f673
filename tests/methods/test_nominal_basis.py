"""`basis = "nominal"`: no factors, and no verdict."""

import math

import pytest
from helpers import E, brace, result, uniform
from pytest import approx

import bracing
from validation.models import forks, span, thrust, uniform_moment
from validation.published import specification

NOMINAL = {"basis": "nominal"}
FIBERS = "appendix-1.3-beam"


@pytest.mark.parametrize("length", [60, 200, 400])
@pytest.mark.parametrize("method", ["inba", "dm"])
def test_a_column_has_Pn_of_chapter_E(length, method):
    s = specification.rolled("W8x31")
    found = result(span(length, "W8x31", thrust(), design=NOMINAL), method)
    assert found.load_ratio == approx(specification.compression(s, length) / 0.9, rel=0.005)


@pytest.mark.parametrize("length", [50, 140, 400])
def test_a_beam_has_Mn_of_chapter_F(length):
    s = specification.rolled("W18x50")
    found = result(span(length, "W18x50", uniform_moment(), design=NOMINAL))
    Mn = specification.flexure(s, length, exact_rt=True) / 0.9
    assert found.load_ratio == approx(Mn, rel=0.005)


@pytest.mark.parametrize(
    "method", [FIBERS, pytest.param("appendix-1.3-shell", marks=pytest.mark.slow)]
)
def test_appendix_1_3_loses_exactly_its_factor(method):
    """Every stiffness and strength has the same 0.9, so the whole path scales."""
    keys = {"brace": brace("point", 100, 5)}
    design, nominal = (
        result(span(200, "W16x26", uniform(0.1), design=basis, **keys), method).load_ratio
        for basis in ({}, NOMINAL)
    )
    assert design == approx(0.9 * nominal, rel=0.003)


def test_a_brace_has_its_whole_stiffness():
    """A soft spring at midlength adds about 2kL/π² to the elastic load."""
    L, k = 600, 0.1
    spring = {"type": "point", "at": L / 2, "height": "centroid", "stiffness": k}
    found = result(span(L, "W8x31", thrust(), brace=spring, design=NOMINAL))
    expected = 0.877 * math.pi**2 * E * 37.1 / L**2 + 2 * k * L / math.pi**2
    assert found.load_ratio == approx(expected, rel=0.005)


@pytest.mark.slow
def test_a_strong_steel_may_hinge():
    ends = [{"at": 0, "type": "fixed"}, {"at": 240, "type": "fixed", "free": ["axial"]}]
    keys = {"support": ends, "planar": True, "steel": {"Fy": 70}}
    design, nominal = (
        result(span(240, "W10x45", uniform(1), design=basis, **keys), FIBERS).load_ratio
        for basis in ({}, NOMINAL)
    )
    Mp = 70 * 54.9
    assert design == approx(0.9 * 12 * Mp / 240**2, rel=0.03)
    assert nominal == approx(16 * Mp / 240**2, rel=0.03)


@pytest.mark.parametrize("example", ["floor-beam", "chevron", "moment-warehouse"])
def test_there_is_no_verdict(example, run):
    results = bracing.check(bracing.example(example, {"design.basis": "nominal"}))
    assert results.adequate is None
    assert {r.adequate for r in results} == {None}
    assert "not for design" in " ".join(str(results).split())
    assert run("check", "--example", example, "--set", "design.basis=nominal", "--strict")[0] == 1


def test_the_checks_are_shown_at_nominal_strength():
    model = span(60, "W12x14", uniform(3), support=forks(60), design=NOMINAL)
    shear = next(check for check in result(model).checks if check.name == "web shear")
    assert shear.capacity == approx(0.6 * 50 * 11.9 * 0.2, rel=1e-3)
    assert "FAILS" in str(bracing.check(model))
