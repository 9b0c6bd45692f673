"""Members whose load-deflection paths are hard to finish."""

from pathlib import Path

import pytest
from pytest import approx

import bracing
from bracing.methods.appendix_1.beams import Appendix13
from bracing.methods.appendix_1.elastic import Appendix12
from bracing.methods.appendix_1.mesh import prepared
from fem.solvers.limit_load import to_limit
from validation.frame_models import frame
from validation.frame_models import member as member_of
from validation.models import analyses, forks, span
from validation.sweeps import paths as sweep
from validation.sweeps.braced_members import member, stiffened

CASES = Path(__file__).parent / "cases" / "unfinished"
FIBERS = "appendix-1.3-beam"
SHELLS = "appendix-1.3-shell"
LIGHT = {"type": "uniform", "down": 0.15}


def run(name, method=FIBERS, **overrides):
    return bracing.check(bracing.load(CASES / f"{name}.toml", overrides), [method])[0]


@pytest.mark.parametrize("kind", ["continuous-lateral", "continuous-shear"])
@pytest.mark.parametrize("stiffness", [5e3, 1e6, "rigid"])
def test_no_deck_is_stiff_enough_to_lock_the_mesh(kind, stiffness):
    """The shells give 0.79."""
    found = run("rigid-deck", **{"brace.1.type": kind, "brace.1.stiffness": stiffness})
    assert found.load_ratio == approx(0.79, rel=0.01)
    assert found.curves.ending == "peak"


@pytest.mark.slow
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
@pytest.mark.parametrize("name", ["overhang", "gerber-on-springs"])
def test_the_shells_pass_a_limit_too(name):
    found = run(name, SHELLS, **{"imperfection.pattern": "mode"})
    assert found.curves.ending in ("peak", "plateau", "buckling")
    assert found.mesh_change < 0.05
    assert found.adequate is False


@pytest.mark.slow
def test_a_beam_that_is_held_throughout_reaches_its_plastic_moment():
    """Its yielded flanges have no lateral stiffness, which must not end the path."""
    deck = {"type": "continuous-lateral", "height": "top"}
    load = {"type": "uniform", "down": 8 * 0.9 * 50 * 66.5 / 228**2}
    model = span(228, "W18x35", load, brace=deck | {"stiffness": "rigid"})
    elastic, fibers = bracing.check(model, ["appendix-1.2", FIBERS])
    assert fibers.load_ratio == approx(1, abs=0.01)
    assert 0.96 < elastic.load_ratio < 1
    assert max(elastic.mesh_change, fibers.mesh_change) < 0.01


def test_a_rigid_deck_does_not_lock_where_it_crosses_a_fork():
    """Tiny elements lie beside the inner support. A deck of 100 kip/in² cannot lock."""

    def bifurcation(stiffness):
        model = member(116)[1]
        deck = {"type": "continuous-lateral", "height": "top", "stiffness": stiffness}
        tables = model.model_dump(by_alias=True, exclude_unset=True) | {"brace": deck}
        problem = prepared(analyses(bracing.Model(**tables)), "default", True, halvings=2)
        search = Appendix13(problem, print)
        return to_limit(search.model.shaped(search.tolerances.base.shape), 0.2, target=2).load

    assert bifurcation("rigid") == approx(bifurcation(100), rel=0.005)


def test_the_search_finds_no_less_than_turning_any_one_part_of_its_shape_would():
    places = [45, 90, 144, 180, 216, 270]
    braces = {"type": "point", "at": places, "height": "top", "stiffness": 5}
    model = span(360, "W18x35", {"type": "uniform", "down": 0.15}, brace=braces)
    search = Appendix12(prepared(analyses(model), "default"), lambda _: None)
    weakest = search.weakest()
    for index, generator in enumerate(search.tolerances.generators):
        if len(generator.at) == 2:
            signs = weakest.candidate.signs.copy()
            signs[index] *= -1
            turned = search.follow(search.tolerances.candidate(signs, signs))
            assert turned.run.load > 0.998 * weakest.run.load
    more = braces | {"at": [*places, 191]}
    stronger = span(360, "W18x35", {"type": "uniform", "down": 0.15}, brace=more)
    assert bracing.check(stronger, ["appendix-1.2"])[0].load_ratio > 0.99 * weakest.run.load


@pytest.mark.slow
def test_the_shells_allow_for_the_mesh_error_of_a_shear_panel():
    def panel(**mesh):
        model = span(
            80,
            {"flanges": [12, 1], "web": [40, 0.2]},
            {"type": "point", "at": 40, "down": 240, "bearing": "web"},
            stiffener={"at": [0, 40, 80], "width": 5, "thickness": 1, "sides": 2},
            imperfection={"pattern": "mode"},
            analysis=mesh,
        )
        return bracing.check(model, [SHELLS])[0]

    usual = panel()
    finer = panel(flange_elements=16, web_elements=24, element_length=2.5)
    assert usual.load_ratio * (1 - usual.mesh_change) < finer.load_ratio < usual.load_ratio
    assert any("too high" in warning for warning in usual.warnings)


@pytest.mark.slow
def test_the_stiffness_that_size_gives_is_just_enough_under_every_combination():
    sizing = bracing.size(bracing.load(CASES / "slow-size.toml"), "flange braces")
    assert len(sizing.results) == 9
    assert 1 <= min(result.load_ratio for result in sizing.results) < 1.001
    assert list(sizing.load_ratios) == approx(sorted(sizing.load_ratios), rel=1e-3)


@pytest.mark.slow
def test_a_slice_of_the_sweep_finishes():
    runs = [run for seed in (*range(6), 21) for run in sweep.on_beams(seed)]
    fibers, shells = sweep.on_fibers_and_shells(3)
    assert [run for run in runs if run.ratio is None] == []
    assert shells.ratio == approx(fibers.ratio, rel=sweep.CLOSE)


@pytest.mark.slow
@pytest.mark.parametrize(
    "token", [{"type": "continuous-torsional"}, {"type": "continuous-lateral", "height": "bottom"}]
)
def test_a_deck_on_top_does_not_let_a_hogging_hinge_pass_moment_on(token):
    """The first hinge is at φMp over wL²/12. The shells fail at 0.91."""
    ends = [{"at": 0, "type": "fixed"}, {"at": 300, "type": "fixed", "free": ["axial"]}]
    deck = {"type": "continuous-lateral", "height": "top", "stiffness": "rigid"}
    braces = [deck, token | {"stiffness": 1e-5}]
    model = span(300, "W21x44", {"type": "uniform", "down": 0.72}, support=ends, brace=braces)
    (found,) = bracing.check(model, [FIBERS])
    assert found.load_ratio == approx(0.9 * 50 * 95.4 / 5400, rel=0.005)


@pytest.mark.slow
def test_a_beam_that_stands_only_by_rolling_is_not_called_adequate():
    ends = [support | {"springs": {"twist": 60}} for support in forks(480)]
    load = {"type": "point", "at": 240, "down": 9, "height": "shear-center"}
    (found,) = bracing.check(span(480, "W24x76", load, support=ends), [FIBERS])
    assert any("has twisted by" in warning for warning in found.warnings)
    assert found.verdict == "incomplete"


@pytest.mark.slow
def test_fibers_stop_where_uniform_torsion_would_yield():
    """A slender overhang that twists far, and would otherwise reach its buckling load."""
    elastic, found = bracing.check(stiffened(62)[1], ["elastic", FIBERS])
    assert found.curves.ending == "torsion"
    assert found.load_ratio < 0.9 * elastic.load_ratio


def pulled_beam(tension, **keys):
    loads = [
        {"type": "point", "at": 150, "down": 45, "bearing": "web"},
        {"type": "axial", "tension": tension},
    ]
    braces = [
        {"type": "continuous-lateral", "height": "top", "stiffness": "rigid"},
        {"type": "torsional", "at": [50, 100, 150, 200, 250], "stiffness": "rigid"},
    ]
    return span(300, "W10x45", loads, brace=braces, **keys)


@pytest.mark.parametrize(
    ("method", "tension"),
    [
        (FIBERS, 60),
        pytest.param(FIBERS, 5, marks=pytest.mark.slow),
        pytest.param(SHELLS, 60, marks=pytest.mark.slow),
    ],
)
def test_tension_does_not_carry_a_hinged_beam_as_a_cable(method, tension):
    """Eq. H1-1b by hand. The sag before the hinge takes a few percent off the moment."""
    by_hand = 1 / (tension / (2 * 0.9 * 50 * 13.3) + 45 * 300 / 4 / (0.9 * 50 * 54.9))
    (found,) = bracing.check(pulled_beam(tension), [method])
    assert 0.98 * by_hand < found.load_ratio < 1.1 * by_hand


def test_twist_springs_beside_a_rigid_torsional_deck():
    ends = [support | {"springs": {"twist": 500}} for support in forks(300)]
    deck = {"type": "continuous-torsional", "stiffness": "rigid"}
    sprung, forked = (
        bracing.check(span(300, "W18x35", LIGHT, support=supports, brace=deck), ["inba"])[0]
        for supports in (ends, forks(300))
    )
    assert sprung.load_ratio == approx(forked.load_ratio, rel=1e-3)


@pytest.mark.parametrize("method", ["appendix-1.2", FIBERS])
def test_two_pins_do_not_let_a_girt_hang_as_a_cable(method):
    """An HSS4x4x1/4 has Z = 4.69, and the pins would have to hold 80 kip without slip."""
    girt = frame(
        {"A": (0, 0), "B": (300, 0)},
        [{"from": "A", "to": "B", "section": "HSS4x4x1/4"}],
        support={"node": ["A", "B"], "type": "pinned"},
        load={"type": "uniform", "member": "A-B", "down": 0.0375},
    )
    (found,) = bracing.check(girt, [method])
    assert found.load_ratio == approx(0.9 * 50 * 4.69 / (0.0375 * 300**2 / 8), rel=0.01)


@pytest.mark.parametrize("method", ["inba", "appendix-1.2"])
@pytest.mark.slow
def test_both_rods_of_a_king_post_are_taut_or_both_slack(method):
    def king_post(kind, down=11):
        rod = {"section": "rod 1", "type": kind, "Fy": 36}
        members = [member_of(*ends, "W10x22") for ends in ("AB", "BC")]
        members += [
            member_of("B", "D", "HSS3x3x1/4"),
            *(member_of(*e, **rod) for e in ("AD", "DC")),
        ]
        nodes = {"A": (0, 0), "B": (180, 0), "C": (360, 0), "D": (180, -24)}
        supports = [{"node": "A", "type": "pinned"}, {"node": "C", "type": "roller"}]
        model = frame(nodes, members, support=supports, load={"node": "B", "down": down})
        return bracing.check(model, [method])[0].load_ratio

    assert king_post("tension-only") == approx(king_post("pin-ended"), rel=0.01)
    assert king_post("tension-only", -11) == approx(45 * 26 / (11 * 360 / 4), rel=0.01)


@pytest.mark.parametrize("method", ["inba", "dm"])
def test_anchors_above_the_centroid_do_not_pass_a_beam_by_its_sag(method):
    """By hand H = 46.5 kip and M = 844 kip-in, so Eq. H1-1b gives 1.20."""
    pins = {"at": [0, 360], "type": "pinned", "height": 1}
    deck = {"type": "continuous-lateral", "height": "top", "stiffness": "rigid"}
    model = span(360, "W8x18", {"type": "uniform", "down": 0.055}, support=pins, brace=deck)
    (found,) = bracing.check(model, [method])
    assert found.adequate is False
    assert found.utilization == approx(1.20, rel=0.01)


@pytest.mark.slow
def test_a_fixed_beam_in_slight_tension_still_passes_moment_on():
    """To the mechanism at 16·φMp/L², and little further."""
    ends = [{"at": 0, "type": "fixed"}, {"at": 300, "type": "fixed", "free": ["axial"]}]
    loads = [{"type": "uniform", "down": 0.4}, {"type": "axial", "tension": 20}]
    (found,) = bracing.check(span(300, "W10x45", loads, support=ends, planar=True), [FIBERS])
    assert found.load_ratio == approx(16 * 45 * 54.9 / (0.4 * 300**2), rel=0.06)


@pytest.mark.slow
def test_a_fixed_beam_in_heavy_tension_stops_short_of_hanging():
    """Mpc is 744 kip-in, so without its sag the mechanism is at 0.61."""
    ends = [{"at": 0, "type": "fixed"}, {"at": 480, "type": "fixed", "free": ["axial"]}]
    pull = {"type": "axial", "tension": 220, "constant": True}
    loads = [{"type": "uniform", "down": 0.085}, pull]
    (found,) = bracing.check(span(480, "W12x26", loads, support=ends, planar=True), [FIBERS])
    assert found.load_ratio < 1.1 * 0.61
