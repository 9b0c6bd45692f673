"""The shell methods on whole members, beside beam theory and closed forms."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest
from helpers import CANTILEVER, GIRDER, PROPERTIES, SINGLY, E, brace, point, result, uniform

import bracing
from bracing.methods.appendix_1.shells import shell_mesh
from fem.solvers import descent
from validation.models import analyses, span, thrust, uniform_moment

SHELL = "appendix-1.3-shell"
BUCKLING = "shell-buckling"
STOCKY = {"flanges": [6, 0.5], "web": [11.5, 0.4]}
COARSE = {"flange_elements": 4, "web_elements": 4, "element_length": 4, "modes": 1}
ONE_SHAPE = {"imperfection": {"pattern": "mode"}, "analysis": COARSE}
RIBS = {"width": 2.8, "thickness": 0.75, "sides": 2}


def stocky(load, section=STOCKY, **keys):
    return span(240, section, load, **({"analysis": COARSE} | keys))


def along(kind, stiffness, **keys):
    return {"type": f"continuous-{kind}", "stiffness": stiffness, **keys}


def stepped(*sections):
    return {"segment": [{"length": 240 / len(sections), "section": s} for s in sections]}


@pytest.mark.parametrize(
    "model",
    [
        stocky(uniform_moment(), "W12x35"),
        stocky(thrust()),
        stocky(uniform(1, height="bottom")),
        stocky(point(100, 1, height="top-face")),
        stocky(point(240, 1, height="shear-center"), support=CANTILEVER),
        stocky(uniform_moment(-1), SINGLY | {"web": [12, 0.5]}),
        stocky(uniform_moment(), brace=brace("point", 120, 1.5)),
        stocky(uniform_moment(), brace=brace("panel", [0, 80, 160, 240], 1)),
        stocky(uniform_moment(), brace=brace("torsional", 120, 200)),
        stocky(uniform_moment(), brace=along("lateral", 0.01, height="top")),
        stocky(uniform_moment(), brace=along("shear", 30, height="top")),
        stocky(uniform_moment(), brace=along("torsional", 1)),
        stocky(uniform(1), member=stepped(STOCKY, STOCKY | {"flanges": [7, 0.625]})),
        stocky(
            uniform(1),
            member={"length": 240, "section": STOCKY, "section_end": STOCKY | {"web": [16, 0.4]}},
        ),
    ],
)
def test_a_stocky_member_buckles_as_the_beam_does(model):
    beam, shell = bracing.check(model, ["elastic", BUCKLING])
    assert shell.load_ratio == pytest.approx(beam.load_ratio, rel=0.03)
    assert (shell.modes[0].kind, shell.adequate) == ("global", None)


def test_a_stiffener_makes_a_brace_on_one_flange_hold_the_section():
    twist = brace("torsional", 120, 5000, attached="top")
    bare, stiffened = (
        result(
            stocky(uniform_moment(), STOCKY | {"web": [11.5, 0.15]}, brace=twist, **keys), BUCKLING
        )
        for keys in ({}, {"stiffener": {"at": 120, **RIBS}})
    )
    assert stiffened.load_ratio > 1.2 * bare.load_ratio


def test_the_lateral_mode_is_found_among_the_webs_own():
    model = span(144, GIRDER | {"flanges": [7, 0.5]}, uniform_moment(1000), analysis={"modes": 2})
    beam, shell = bracing.check(model, ["elastic", BUCKLING])
    *local, lateral = shell.modes
    # Between a simply supported and a clamped plate in bending.
    k = local[0].load_ratio * 1000 * 12.25 / 1222 / (math.pi**2 * E / 10.92 * (0.149 / 24.5) ** 2)
    assert 23.9 < k < 39.6 * 1.02
    assert [mode.kind for mode in local] == ["local", "local"]
    assert (lateral.kind != "local", lateral.number > 3) == (True, True)
    assert lateral.load_ratio == pytest.approx(beam.load_ratio, rel=0.1)
    # Shorter, its lateral shape is spread over several modes; distortion can only lower it.
    short = span(96, GIRDER | {"flanges": [7, 0.5]}, uniform_moment(1000), analysis={"modes": 1})
    beam, shell = bracing.check(short, ["elastic", BUCKLING])
    assert shell.modes[-1].kind == "distortional"
    assert shell.modes[-1].load_ratio < beam.load_ratio


def test_other_units_and_a_mirror_give_the_same_limit():
    def limit(scale, at, units, Fy):
        section = {key: [scale * size for size in plate] for key, plate in STOCKY.items()}
        load = point(scale * at, Fy * scale**2)
        keys = {"units": units, "steel": {"Fy": Fy, "E": 580 * Fy}, **ONE_SHAPE}
        keys["analysis"] = COARSE | {"element_length": 6 * scale}
        return result(span(144 * scale, section, load, **keys), SHELL).load_ratio

    expected = limit(1, 48, "kip-in", 50)
    assert limit(25.4, 48, "N-mm", 344.74) == pytest.approx(expected, rel=3e-3)
    assert limit(0.0254, 96, "kN-m", 344_740) == pytest.approx(expected, rel=3e-3)


def test_a_braced_compact_beam_reaches_its_plastic_moment_under_a_point_load():
    held = brace("point", [30, 60, 90], "rigid")
    found = result(
        span(120, "W12x35", point(60, 10, bearing="web"), brace=held, **ONE_SHAPE), SHELL
    )
    assert found.load_ratio * 10 * 120 / 4 == pytest.approx(0.9 * 50 * 51.2, rel=0.03)
    assert found.governs.startswith("plastic mechanism near")


def test_a_tie_yields_at_its_squash_load_and_hardens_beyond_it():
    tie = {"type": "axial", "tension": 100}
    keys = ONE_SHAPE | {"imperfection": {}}
    plain = result(span(48, "W8x31", tie, **keys), SHELL)
    assert plain.load_ratio == pytest.approx(0.9 * 50 * 9.13 / 100, rel=5e-3)
    assert plain.governs == "yielding in tension"
    steel = {"Fy": 50, "hardening": {"modulus": 600, "onset": 1, "tensile_ratio": 1.2}}
    hardened = result(span(48, "W8x31", tie, steel=steel, **keys), SHELL)
    assert hardened.load_ratio == pytest.approx(1.2 * plain.load_ratio, rel=0.03)
    assert any("1.3.3a" in warning for warning in hardened.warnings)


def test_a_compact_beam_fails_as_the_fiber_beam_does_and_passes_its_limit():
    model = span(300, "W18x35", uniform_moment(1000), brace=brace("point", 150, 2), **ONE_SHAPE)
    beam, shell = bracing.check(model, ["appendix-1.3-beam", SHELL])
    assert shell.load_ratio == pytest.approx(beam.load_ratio, rel=0.04)
    assert shell.braces[0].force_at_full_load == pytest.approx(
        beam.braces[0].force_at_full_load, rel=0.1
    )
    assert shell.curves.load_ratio[-1] < 0.99 * shell.load_ratio
    assert shell.governs.startswith("lateral-torsional")


@pytest.mark.parametrize(
    ("section", "load", "plate"),
    [
        ({"flanges": [12, 0.3], "web": [18, 0.3]}, uniform_moment(2000), "top flange"),
        (GIRDER, point(60, 30), "web"),
    ],
)
def test_a_slender_plate_fails_locally_and_is_named(section, load, plate):
    held = brace("point", [30, 60, 90], "rigid")
    found = result(span(120, section, load, imperfection={"pattern": "mode"}, brace=held), SHELL)
    assert found.governs.startswith(f"local buckling of the {plate}")
    assert any("[[stiffener]]" in warning for warning in found.warnings) == (plate == "web")


def test_residual_stresses_balance_and_leave_the_imperfection_as_meant():
    mesh = shell_mesh(analyses(stocky(uniform_moment())), "default")
    straight = mesh.shaped(mesh.grid.coordinates)
    assert abs(mesh.shells.residual).max() > 10
    pull = (mesh.structure.basis.T @ straight.locked_in).reshape(-1, 6)
    assert abs(pull).max() < 1e-6 * 50 * 0.5 * 6
    bowed = mesh.grid.coordinates + np.outer(np.sin(mesh.grid.coordinates[:, 0] / 76), [0, 0, 1])
    assert abs(mesh.shaped(bowed).at(np.zeros(mesh.structure.size), None).forces).max() < 1e-9


def test_a_coarse_mesh_needs_a_margin_to_be_adequate():
    def under(moment):
        return result(span(120, "W12x35", uniform_moment(moment), **ONE_SHAPE), SHELL)

    close = under(1000 * under(1000).load_ratio / 1.03)
    assert (close.load_ratio > 1, close.adequate) == (True, False)
    assert any("margin" in warning for warning in close.warnings)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (stocky(thrust(), PROPERTIES), "member.1.section is given by properties"),
        (stocky(thrust(), analysis={"element_length": 0.001}), r"element_length = 0.001.* GB"),
    ],
)
def test_what_cannot_be_meshed_is_refused_and_compare_lists_it(model, words):
    for method in (BUCKLING, SHELL):
        with pytest.raises(bracing.InputError, match=words):
            bracing.check(model, ["elastic", method])
    assert {BUCKLING, SHELL} <= dict(bracing.compare(model).skipped).keys()


@pytest.mark.slow
def test_a_run_that_fails_keeps_its_steps_and_exits_3(run, monkeypatch, tmp_path):
    settled = descent.Descent._settled
    monkeypatch.setattr(
        descent.Descent,
        "_settled",
        lambda self, old, *rest: None if old.load > 1.05 else settled(self, old, *rest),
    )
    keys = [f"--set=analysis.{key}={value}" for key, value in COARSE.items()]
    keys += ["--example=braced-column", "--set=load.1.compression=100", "--method", SHELL]
    status, out, err = run("check", *keys, "--json", "--report", tmp_path / "a.html")
    document = json.loads(out)
    (found,) = document["results"]
    assert (status, document["adequate"], found["load_ratio"]) == (3, None, None)
    assert (found["curves"]["ending"], max(found["curves"]["load_ratio"]) > 1) == ("stalled", True)
    assert "did not finish" in err
    assert "UNFINISHED" in (tmp_path / "a.html").read_text("utf-8")
    assert run("export", *keys, tmp_path / "a.vtu")[0] == 3
    assert (tmp_path / "a.vtu").exists()


def test_the_everyday_check_loads_no_compiler():
    code = "import sys, bracing.cli.commands, bracing as b; b.check(b.example('braced-column')); "
    code += "sys.exit(bool({'numba', 'meshio', 'pyvista'} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
