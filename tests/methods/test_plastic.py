"""Method `plastic`. Its published values are in `validation.published.plastic_design`."""

import json
import math

import numpy as np
import pytest

import bracing
from bracing.methods.plastic.column_curves import curve
from bracing.report import gaps
from bracing.structure import structure_of
from validation.frame_models import building, frame, member, named
from validation.published.plastic_design import MP, STOCKY, portal

PY = 50 * 24


def plastic(model):
    return bracing.check(model, ["plastic"])[0]


def failed(result):
    return [check.name for check in result.checks if not check.ok]


def beam(section=STOCKY, w=0.5, split=False, own=None, **keys):
    nodes = {"A": (0, 0), "B": (240, 0)} | ({"M": (70, 0)} if split else {})
    members = [member(*ends, section, **own or {}) for ends in (["AM", "BM"] if split else ["AB"])]
    load = {"member": [f"{m['from']}-{m['to']}" for m in members], "type": "uniform", "down": w}
    usual = {"support": {"node": ["A", "B"], "type": "fixed"}, "load": load}
    return frame(nodes, members, **(usual | keys))


def braced(H=20.0, P=0.0, rod="Pipe4STD", kind="pin-ended", mirror=1, **keys):
    nodes = {"A": (0, 0), "B": (0, 180), "C": (240 * mirror, 180), "D": (240 * mirror, 0)}
    members = [member(*ends, STOCKY, type="pin-ended") for ends in ("AB", "BC", "DC")]
    members += [member("A", "C", rod, type=kind)]
    members += [member("D", "B", rod, type=kind)] * (kind == "tension-only")
    loads = [{"node": "B", "right": H * mirror}, {"node": ["B", "C"], "down": P / 2}]
    return frame(nodes, members, support={"node": ["A", "D"], "type": "pinned"}, load=loads, **keys)


@pytest.mark.parametrize(
    ("H", "V", "kind", "turns"),
    [
        (1, 100, "beam", [0.5, 0.5, 1]),
        (100, 1, "sway", [1] * 4),
        (100, 100, "combined", [0.5, 0.5, 1, 1]),
    ],
)
def test_the_mechanism_is_named_and_does_the_work_of_the_loads(H, V, kind, turns):
    result = plastic(portal(H, V))
    assert result.governs.startswith(f"historical: {kind} mechanism")
    assert sorted(abs(h.rotation) for h in result.hinges) == pytest.approx(turns, abs=1e-6)
    assert all(h.moment * np.sign(h.rotation) == pytest.approx(MP) for h in result.hinges)
    moves = result.shapes.moves[0]
    owner = result.shapes.owner
    sway = moves[owner == 1][0, 0, 0]
    sag = -moves[owner == 1][..., 1].min()
    if kind == "combined":  # the column and half of the girder turn as one
        assert (sway, sag) == pytest.approx((1.0, 1.0))
    assert result.adequate is None and "for braced frames" in result.warnings[-1]


def test_an_unbraced_frame_that_collapses_is_not_adequate():
    assert plastic(portal(200, 200)).adequate is False


def test_axial_force_reduces_the_plastic_moment():
    keys = {
        "support": {"node": "A", "type": "fixed"},
        "load": {"node": "B", "down": 600, "right": 20},
    }
    result = plastic(frame({"A": (0, 0), "B": (0, 100)}, [member("A", "B", STOCKY)], **keys))
    assert result.load_ratio == pytest.approx(1 / (2000 / (1.18 * MP) + 600 / PY))


@pytest.mark.parametrize("split", [False, True])
def test_a_fixed_beam_needs_the_three_hinge_moment_however_it_is_divided(split):
    result = plastic(beam(split=split))
    assert result.load_ratio == pytest.approx(16 * MP / (0.5 * 240**2), rel=1e-3)
    assert [n.least_Z for n in result.needs] == pytest.approx([36] * (1 + split), rel=1e-3)
    assert result.adequate is True


def test_the_lightest_shape_passes_and_the_next_lighter_one_does_not():
    # Z = 36 in³: the W12x26 has 37.2 and too wide a flange, and the W14x22 only 33.2.
    assert plastic(beam(plastic(beam()).needs[0].lightest)).adequate is True
    assert failed(plastic(beam("W12x26")))[0] == "flange slenderness check of A-B"
    assert plastic(beam("W14x22")).adequate is False


def test_hinges_need_lateral_braces_but_an_elastic_girder_does_not():
    assert failed(plastic(beam(w=1.2, own={"Lb": 200}))) == ["lateral bracing check of A-B"]
    assert plastic(beam(w=0.2, own={"Lb": 200})).adequate is True
    assert plastic(beam(w=1.2, own={"Lb": 50})).adequate is True


def test_a_spring_support_holds():
    springs = {"node": ["A", "B"], "type": "pinned", "springs": {"major-rotation": 1e5}}
    assert plastic(beam(support=springs)).load_ratio == pytest.approx(16 * MP / 28_800, rel=1e-3)


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("kind", ["pin-ended", "tension-only"])
def test_a_braced_bay_by_statics(mirror, kind):
    result = plastic(braced(P=500, rod={"rod": 1}, kind=kind, mirror=mirror))
    area = math.pi / 4
    story = result.bent[0]
    assert result.load_ratio == pytest.approx(50 * area * 0.8 / 20)
    assert story.shear == pytest.approx(22)
    assert story.brace == pytest.approx(22 / 0.8**2 * 300 / (29_000 * area) / 180, rel=1e-3)
    assert story.chord + story.girder + story.brace == pytest.approx(story.rotation, rel=1e-3)
    magnified = story.second_order_rotation / story.first_order_rotation
    assert magnified == pytest.approx(1 / (1 - 1 / result.sway_buckling))
    assert named(result, "A-C").axial == pytest.approx(-22 / 0.8, rel=0.01)


def test_a_brace_that_buckles_fails_though_the_collapse_load_is_ample():
    result = plastic(braced(H=-60))
    assert result.load_ratio > 1.5 and result.adequate is False
    assert "compression check of A-C" in failed(result)
    assert plastic(braced(H=-60, rod=result.needs[-1].lightest)).adequate is True


def test_a_bay_too_soft_for_its_gravity_load_fails():
    result = plastic(braced(H=0, P=1000, rod={"rod": 0.25}, kind="tension-only"))
    stiffness = 29_000 * math.pi / 64 * 0.8**2 / 300
    assert result.sway_buckling == pytest.approx(stiffness * 180 / 1000, rel=0.01)
    assert failed(result) == ["sway under gravity"]


def test_checkerboard_loading_bends_an_interior_column():
    nodes = {f"{n}{k}": (300 * i, 140 * k) for i, n in enumerate("ABC") for k in range(3)}
    members = [member(f"{n}{k}", f"{n}{k + 1}", STOCKY) for n in "ABC" for k in (0, 1)]
    girders = [(f"{a}{k}", f"{b}{k}") for a, b in ("AB", "BC") for k in (1, 2)]
    members += [member(*ends, "W24x84") for ends in girders]
    on = {"member": ["-".join(ends) for ends in girders], "type": "uniform"}
    holds = [
        {"node": ["A0", "B0", "C0"], "type": "pinned"},
        {"node": ["C1", "C2"], "hold": "axial"},
    ]

    def interior(case):
        loads = [on | {"case": "D", "down": 0.1}, on | {"case": case, "down": 0.2}]
        return plastic(frame(nodes, members, support=holds, load=loads))

    unbalanced = 0.2 * (290**2 / 12 + 290 / 2 * 5 + 5**2 / 2)
    need = interior("L").needs[3]
    assert (need.moment, need.q) == pytest.approx((unbalanced, -0.5), rel=2e-3)
    assert interior("S").needs[3].moment == pytest.approx(0, abs=1)
    assert any("Checkerboard" in warning for warning in interior("S").warnings)


def test_a_column_curve_starts_on_the_stability_function_and_ends_below_Mpc():
    structure = structure_of(beam())
    part = structure.lines[0].parts[0]
    inertia = (8 * 10**3 - 7 * 8**3) / 12
    rotation, moment = curve(structure, part, 300, 0.3 * PY, MP, -1.0)
    u = 150 * math.sqrt(0.3 * PY / (29_000 * inertia))
    assert rotation[1] / moment[1] == pytest.approx(
        150 / 29_000 / inertia * math.tan(u) / u, rel=0.01
    )
    assert moment.max() < curve(structure, part, 300, 0.3 * PY, MP, 0.0)[1].max()
    # A stub reaches the exact plastic moment, with 7.2 in of the web carrying P.
    assert curve(structure, part, 20, 0.3 * PY, MP, -1.0)[1].max() == pytest.approx(
        MP - 50 * 7.2**2 / 4, rel=0.02
    )


def test_other_units_give_the_same_answer():
    def result(units):
        nodes = {"A": ("0 in", "0 in"), "B": ("0 in", "200 in"), "C": ("240 in", "200 in")}
        holds = [{"node": "A", "type": "fixed"}, {"node": "C", "type": "pinned"}]
        loads = [
            {"member": "B-C", "type": "uniform", "down": "4 klf"},
            {"node": "B", "down": "150 kip"},
        ]
        members = [member("A", "B", "W8x40", Ly="200 in"), member("B", "C", "W16x40")]
        steel = {"Fy": "36 ksi", "E": "29000 ksi"}
        return plastic(frame(nodes, members, support=holds, load=loads, units=units, steel=steel))

    us = result("kip-in")
    si = result("kN-m")
    assert us.column_curves and si.load_ratio == pytest.approx(us.load_ratio, rel=1e-5)
    assert [c.demand for c in si.checks] == pytest.approx([c.demand for c in us.checks], rel=2e-3)


@pytest.mark.parametrize(
    ("model", "rule"),
    [
        (lambda: beam(steel={"Fy": 65}), "up to 50 ksi"),
        (lambda: beam(design={"basis": "ASD"}), "need factored loads"),
        (lambda: beam("HSS10x6x1/2"), "only prismatic, doubly symmetric"),
        (lambda: beam(w=0.1, own={"roll": 90}), "about the strong axis"),
    ],
)
def test_what_the_rules_do_not_cover_gets_no_verdict(model, rule):
    result = plastic(model())
    assert result.load_ratio > 1 and result.adequate is None and rule in result.warnings[-1]


def test_a_space_frame_is_refused():
    with pytest.raises(bracing.InputError, match="loaded in its own plane"):
        plastic(building(1, 1))


def test_the_output_says_historical(tmp_path):
    results = bracing.check(braced(P=300), ["plastic"])
    results.report(tmp_path / "bay.html")
    assert "Hinges by plastic (historical)" in (tmp_path / "bay.html").read_text("utf-8")
    assert "AISI 1968 (historical)" in str(results) and "What members need" in str(results)
    assert json.loads(results.to_json())["results"][0]["bent"][0]["shear"] == pytest.approx(21.2)


SLENDER = {"web": [30, 0.15], "flanges": [16, 0.3]}
SIMPLE = [{"node": "A", "type": "pinned"}, {"node": "B", "type": "roller"}]


def post():
    nodes = {"A": (0, 0), "C": (180, 0), "B": (360, 0), "H": (180, 144)}
    members = [member(*ends, SLENDER) for ends in ("AC", "CB")]
    members += [member("C", "H", STOCKY, type="pin-ended")]
    supports = [*SIMPLE, {"node": "H", "hold": "axial"}]
    return frame(nodes, members, support=supports, load={"node": "H", "down": 60})


def splayed():
    nodes = {"A": (0, 0), "B": (100, 360), "C": (460, 360), "D": (560, 0)}
    keys = {"support": {"node": ["A", "D"], "type": "pinned"}}
    members = [member(*ends, STOCKY) for ends in ("AB", "BC", "CD")]
    return frame(nodes, members, load={"node": ["B", "C"], "down": 100}, **keys)


def arch(rise):
    nodes = {"A": (0, 0), "B": (240, rise), "C": (480, 0)}
    members = [member(*ends, STOCKY, type="pin-ended") for ends in ("AB", "BC")]
    keys = {"support": {"node": ["A", "C"], "type": "pinned"}, "load": {"node": "B", "down": 10}}
    return frame(nodes, members, **keys)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (post, ['only bending holds node "C"', "too slender for a hinge"]),
        (splayed, ["only bending holds node"]),
        (lambda: arch(6), ["P-Δ only as the sway of stories"]),
        (lambda: beam(own={"springs": {"start": 1, "end": 1}}), ['spring at node "A"']),
    ],
)
def test_a_frame_outside_the_books_statics_is_never_adequate(model, words):
    result = plastic(model())
    assert result.load_ratio > 1 and not result.adequate
    assert all(own in " ".join(result.warnings) for own in words)


def test_a_steep_truss_is_within_them():
    assert plastic(arch(120)).adequate is True


@pytest.mark.parametrize(
    ("section", "Lb", "failures"),
    [(STOCKY, 20, []), (STOCKY, 2000, ["lateral bracing"]), (SLENDER, 20, ["flange", "web"])],
)
def test_an_unloaded_span_carries_its_neighbors_hinge_moments(section, Lb, failures):
    nodes = {"A": (0, 0), "B": (240, 0), "C": (720, 0), "D": (960, 0)}
    members = [member(*ends, STOCKY) for ends in ("AB", "CD")] + [member("B", "C", section, Lb=Lb)]
    supports = [*SIMPLE, {"node": ["C", "D"], "type": "roller"}]
    load = {"member": ["A-B", "C-D"], "type": "uniform", "down": 0.8}
    result = plastic(frame(nodes, members, support=supports, load=load))
    assert result.needs[2].moment == pytest.approx(0.8 * 240**2 / 11.657, rel=2e-3)
    assert len(failed(result)) == len(failures)
    assert all(any(name.startswith(own) for name in failed(result)) for own in failures)


def test_the_historical_rules_leave_the_verdict_to_aisc_360():
    results = bracing.check(beam("W12x26", w=0.2), ["plastic", "dm"])
    assert ([r.adequate for r in results], results.adequate) == ([False, True], True)


def test_round_off_is_no_need_for_area():
    model = bracing.example("braced-warehouse")
    result = next(r for r in bracing.check(model, ["plastic"]) if r.combination == "D + Lr")
    needs = {need.name: need.least_area for need in result.needs}
    assert needs["roof AB"] == needs["roof CD"] == 0 < needs["column C2"]


def test_it_hides_nothing_that_the_other_methods_leave_unchecked():
    alone, both = (bracing.check(braced(), methods) for methods in (["dm"], ["dm", "plastic"]))
    assert gaps.not_checked(both) == gaps.not_checked(alone)
    assert any("rupture" in state for state in plastic(braced()).not_checked)
