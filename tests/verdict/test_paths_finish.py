"""Members whose load-deflection paths are hard to finish."""

from pathlib import Path

import pytest
from pytest import approx

import bracing
from validation.sweeps.paths import runs

CASES = Path(__file__).parent / "cases" / "unfinished"
FIBERS = "appendix-1.3-beam"


def run(name, method=FIBERS, **overrides):
    return bracing.check(bracing.load(CASES / f"{name}.toml", overrides), [method])[0]


@pytest.mark.parametrize("kind", ["continuous-lateral", "continuous-shear"])
@pytest.mark.parametrize("stiffness", [5e3, 1e6, "rigid"])
def test_no_deck_is_stiff_enough_to_lock_the_mesh(kind, stiffness):
    """The shells give 0.79."""
    found = run("rigid-deck", **{"brace.1.type": kind, "brace.1.stiffness": stiffness})
    assert found.load_ratio == approx(0.79, rel=0.01)
    assert found.curves.ending == "peak"


def test_rigid_braces_under_uplift_give_what_stiff_ones_do():
    stiff = run("uplift", **{"brace.1.stiffness": 10})
    assert run("uplift").load_ratio == approx(stiff.load_ratio, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "method"), [("overhang", FIBERS), ("mesh-jump", FIBERS), ("slings", "appendix-1.2")]
)
def test_the_limit_settles_without_a_mesh_from_the_user(name, method):
    found = run(name, method)
    assert found.mesh_change < 0.01
    assert found.load_ratio == approx(
        run(name, method, **{"analysis.elements": 100}).load_ratio, rel=0.01
    )


@pytest.mark.slow
def test_a_slice_of_the_sweep_finishes():
    assert [found for found in runs(range(6)) if found.ratio is None] == []
