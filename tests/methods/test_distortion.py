"""The mechanics of a web that bends."""

import numpy as np
import pytest
from helpers import CANTILEVER, E, brace, point, result, uniform
from pytest import approx

import bracing
from bracing.analysis.beams.mesh import UnmodeledBracing
from bracing.analysis.distortion.mesh import WebMesh
from bracing.analysis.distortion.problem import WebProblem
from bracing.analysis.distortion.webs import FlexibleWebs
from bracing.structure import structure_of
from fem.web.strip import ETA
from validation.models import forks, span, thrust, uniform_moment
from validation.sweeps import distortion
from validation.sweeps.distorting_members import member

ELASTIC = "elastic-distortional"
THIN = {"flanges": [8, 0.5], "web": [30, 0.1875]}
STOCKY = {"top_flange": [6, 0.375], "bottom_flange": [5, 0.375], "web": [12, 1.5]}


def problem(model, halvings=0):
    webs = FlexibleWebs(structure_of(model), frozenset([0]))
    return WebProblem(WebMesh(webs, frozenset(), UnmodeledBracing(), halvings), "default")


def every_flange(stiffness="rigid"):
    kind = "continuous-lateral"
    return [{"type": kind, "height": h, "stiffness": stiffness} for h in ("top", "bottom")]


@pytest.mark.parametrize(
    "keys",
    [
        {"load": uniform_moment(100)},
        {"load": thrust(10)},
        {"load": point(200, 1, height=10), "brace": brace("torsional", 300, 500, attached="top")},
        {"load": point(480, 1), "support": CANTILEVER},
        {
            "load": uniform(0.01),
            "support": [s | {"height": "bottom-face"} for s in forks(480)],
            "stiffener": {"at": [0, 480], "width": 6, "thickness": 2, "sides": 2},
        },
    ],
)
def test_a_stiff_web_gives_the_beam_back(keys):
    rigid, bending = bracing.check(span(480, STOCKY, **keys), ["elastic", ELASTIC])
    assert bending.load_ratio == approx(rigid.load_ratio, rel=0.01)


def test_opposed_line_loads_buckle_the_web_as_a_plate_with_hinged_edges():
    """π²D/b²·(1 + b²/L²)²; so the flanges are slight, and have no J."""
    section = {"flanges": [0.5, 0.05], "web": [30, 0.1875], "J": 0}
    pinch = [uniform(1.0), uniform(-0.9999, height="bottom")]
    model = span(300, section, pinch, brace=every_flange())
    D = E * 0.1875**3 / (12 * (1 - 0.3**2))
    expected = np.pi**2 * D / 30.05**2 * 1.01**2
    assert result(model, ELASTIC).load_ratio == approx(expected, rel=0.01)


@pytest.mark.parametrize("load", [point(100, 10), point(100, 10, bearing=12), uniform(10 / 360)])
def test_the_vertical_stress_balances_the_load_above_each_level(load):
    """Between two cuts, it is the load less the shear that the part above carries."""
    own = problem(span(360, THIN, load))
    stresses, _ = own._stressed(own.linear, 1.0)
    strips = own.web.strips
    inside = (own.cells.x[:, 2] > 40) & (own.cells.x[:, 2] < 160)
    assert ETA[len(ETA) // 2] == approx(0)
    pressed = -(strips.lengths * 0.1875 * stresses.y[..., len(ETA) // 2])[inside].sum()
    total = 10 if load["type"] == "point" else 10 / 360 * strips.lengths[inside].sum()
    assert pressed == approx(total / 2, rel=0.01)


@pytest.mark.parametrize("load", [uniform_moment(100), uniform_moment(-100), thrust(1)])
def test_local_buckling_neither_governs_nor_hides_the_mode_that_does(load):
    """The web buckles at under half of that load, and a long wave hardly bends it."""
    section = {"flanges": [12, 0.5], "web": [40, 0.125]}
    rigid, bending = bracing.check(span(400, section, load), ["elastic", ELASTIC])
    assert 0.9 * rigid.load_ratio < bending.load_ratio <= rigid.load_ratio


def test_between_held_flanges_bending_buckles_nothing():
    model = span(240, THIN, uniform_moment(100), brace=every_flange())
    rigid, bending = bracing.check(model, ["inba", "inba-distortional"])
    assert bending.load_ratio == approx(rigid.load_ratio, rel=1e-4)
    assert result(model, ELASTIC).load_ratio == np.inf


@pytest.mark.parametrize("seed", range(6))
def test_halving_the_mesh_changes_nothing(seed):
    coarse, fine = (problem(member(seed)[1], n).distortional_modes(1).values[0] for n in (0, 1))
    assert coarse == approx(fine, rel=0.005)


def test_upside_down_it_is_the_same():
    def seated(sense, near, far):
        section = {f"{near}_flange": [8, 0.5], f"{far}_flange": [10, 0.625], "web": [24, 0.25]}
        supports = [s | {"height": f"{near}-face", "bearing": 5} for s in forks(300)]
        loads = [uniform(0.1 * sense, height=f"{far}-face"), point(80, 5 * sense, height=far)]
        return result(span(300, section, loads, support=supports), ELASTIC).load_ratio

    assert seated(-1, "top", "bottom") == approx(seated(1, "bottom", "top"), rel=1e-6)


def test_a_height_typed_as_a_distance_is_on_its_flange():
    def seated(height):
        supports = [s | {"height": height} for s in forks(240)]
        return result(span(240, "W24x55", uniform(0.1), support=supports), ELASTIC).load_ratio

    assert seated(-11.8) == approx(seated("bottom-face"), rel=1e-3)


def test_the_distorted_section_is_drawn_and_exported(tmp_path):
    found = result(span(240, THIN, point(240, 10), support=CANTILEVER), ELASTIC)
    assert any("cross section near 240 in" in axes.get_title("left") for axes in found.plot().axes)
    assert max(map(abs, found.modes[0].section.lateral)) == approx(1)
    found.export(tmp_path / "mode.vtu")
    assert (tmp_path / "mode.vtu").stat().st_size > 10_000


@pytest.mark.slow
def test_a_slice_of_the_sweep_agrees_with_the_shells():
    differences = [point.difference for point in distortion.points(range(60, 72))]
    assert max(differences) < distortion.MOST_ABOVE
    assert sum(abs(d) > distortion.CLOSE for d in differences) <= 1
