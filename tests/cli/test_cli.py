import json
import subprocess
import sys

import pytest
from helpers import command

import bracing
from bracing import examples
from fem.errors import NotConverged

GIRDER = ("--example", "roof-girder")
PROPERTIES = "member.1.section={A=8, Ix=840, Iy=13.5, J=0.2, Cw=2005, ho=24.4}"
LIGHTER = ("--set", "load.3.compression=0", "--set", "member.1.section.web=[24, 0.1875]")


def test_check_is_one_screen_with_the_verdict_first():
    done = command("check", *GIRDER)
    lines = done.stdout.splitlines()
    assert done.returncode == 0
    assert lines[0].startswith("NOT ADEQUATE  Load ratio 0.")
    assert len(lines) + len(done.stderr.splitlines()) <= 24
    for words in ("Partially braced", "roof deck", "Web shear", "Not checked"):
        assert words in done.stdout


def test_json_is_alone_on_standard_output_with_the_promised_keys(run):
    status, out, err = run("check", *GIRDER, "--json")
    document = json.loads(out, parse_constant=pytest.fail)
    assert (status, document["format"], document["units"]) == (0, 1, "kip-in")
    assert [entry["method"] for entry in document["results"]] == [
        "elastic",
        "ilba",
        "inba",
        "inba-distortional",
    ]
    assert [entry["adequate"] for entry in document["results"]] == [None, False, False, False]
    inba = document["results"][2]
    assert inba["combination"] == "default"
    assert inba["load_ratio"] == inba["load_ratios"][0] == pytest.approx(0.92058, rel=0.01)
    assert inba["load_ratios"] == sorted(inba["load_ratios"])
    assert inba["governs"].startswith("lateral-torsional buckling near")
    assert {"name": "roof deck", "type": "panel", "at": [360, 420]}.items() <= inba["braces"][
        6
    ].items()
    assert len(inba["braces"]) == 19
    assert len(inba["stations"]["x"]) == len(inba["stations"]["stiffness_reduction"])
    assert all(warning in err for warning in inba["warnings"])


def test_methods_replace_the_default_set_and_settings_apply(run):
    _, out, _ = run(
        "check", *GIRDER, "--json", "--method", "INBA", "--set", "design.equations=modified"
    )
    (only,) = json.loads(out)["results"]
    assert only["load_ratio"] == pytest.approx(0.85852, rel=0.01)


@pytest.mark.parametrize(
    ("more", "status"),
    [
        ((), 1),
        (LIGHTER, 0),
        ((*LIGHTER, "--set", "brace.1.strength=0.5"), 1),
        (("--method", "elastic"), 0),
        (("--set", PROPERTIES), 1),
    ],
)
def test_strict(run, more, status):
    assert run("check", *GIRDER, "--strict", *more)[0] == status


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("check", "absent.toml"), "absent.toml: cannot be read"),
        (("check", "."), "cannot be read"),
        (("check",), "either a model FILE or --example"),
        (("check", "a.toml", *GIRDER), "either a model FILE or --example"),
        (("check", "--example", "roof-girdr"), '"roof-girder"'),
        (("check", *GIRDER, "--method", "inab"), "elastic, ilba, inba"),
        (("check", *GIRDER, "--set", "oops"), "KEY=VALUE"),
        (("check", *GIRDER, "--set", "a\x1b[2J=1"), "unknown key"),
        (("check", *GIRDER, "--json", "--set", "load.1.at.every=1e-6"), "limit is 500"),
        (("check", *GIRDER, "--report", "model.toml"), "ends in .html"),
        (("check", *GIRDER, "--report", "absent/report.html"), "folder that exists"),
        (("view", *GIRDER, "--screenshot", "shape.txt"), "ends in .png"),
        (("view", *GIRDER, "--combination", "wind"), "default"),
        (("example", "bridge"), "floor-beam"),
    ],
)
def test_bad_input_exits_2_with_one_line(run, arguments, words):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "")
    assert words in err
    assert err[:-1].isprintable()


def test_an_unfinished_analysis_exits_3_and_gives_no_verdict(run, monkeypatch):
    def stuck(*_, **__):
        raise NotConverged("it stopped")

    monkeypatch.setattr("bracing.analysis.beams.problem.lowest_modes", stuck)
    status, out, err = run("check", *GIRDER, "--method", "elastic")
    assert (status, out) == (3, "")
    assert "elastic did not finish" in err


@pytest.mark.parametrize("name", ["roof-girder", "floor-beam", "tapered-rafter", "braced-column"])
def test_each_example_is_listed_and_runs_once_saved(run, name, tmp_path):
    assert name in run("example")[1]
    (path := tmp_path / "model.toml").write_text(run("example", name)[1], "utf-8")
    assert bracing.load(path) == examples.example(name)
    assert run("check", path, "--strict")[0] == (name == "roof-girder")


def test_a_users_text_is_not_markup(run):
    _, out, _ = run(
        "check", *GIRDER, "--set", "title=[/b] :smile: x", "--set", "brace.1.name=[red]deck"
    )
    assert "[/b] :smile: x" in out
    assert "[red]deck" in out


def test_a_check_loads_no_picture_library():
    heavy = "{'matplotlib', 'pyvista', 'vtkmodules', 'pint', 'jinja2'}"
    script = (
        "import sys, bracing, bracing.cli.commands\n"
        "str(bracing.check(bracing.example('roof-girder')))\n"
        f"print(sorted({heavy} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
