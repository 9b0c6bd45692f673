"""Meshes, decks and tables for other programs."""

import csv
import pickle
from functools import cache

import meshio
import numpy as np
import pytest
from helpers import brace

import bracing
from validation.models import span, uniform_moment

SMALL = ["--set=analysis.flange_elements=4", "--set=analysis.web_elements=4"]
COLUMN = ["--example=braced-column", *SMALL, "--set=analysis.element_length=12"]


@cache
def beam():
    analysis = {"flange_elements": 4, "web_elements": 4, "element_length": 6, "modes": 2}
    strut = brace("point", 90, 2, name='=HYPERLINK("x"), é')
    keys = {"analysis": analysis, "brace": strut, "imperfection": {"pattern": "mode"}}
    return bracing.compare(span(180, "W18x35", uniform_moment(1000), **keys))


@pytest.mark.parametrize("suffix", [".vtu", ".xdmf", ".MSH"])
def test_a_mesh_file_reads_back_with_its_modes_and_fields(suffix, tmp_path):
    path = tmp_path / f"mesh{suffix}"
    for method in ("elastic", "shell-buckling"):
        beam()[method].export(path)
        mesh = meshio.read(path)
        lateral = mesh.point_data["mode_1"][:, 2]
        assert abs(lateral).max() == pytest.approx(1, abs=0.05)
        assert mesh.points[abs(lateral).argmax(), 1] > 8
    # M/S at the face of the flange
    assert mesh.cell_data["von_mises"][0].max() == pytest.approx(1000 / 57.6, rel=0.05)
    shell = beam()["appendix-1.3-shell"]
    shell.export(path)
    mesh = meshio.read(path)
    assert np.array_equal(mesh.cells_dict["quad"], shell.shell.quads)
    assert mesh.cell_data["von_mises"][0].max() == pytest.approx(0.9 * 50, rel=1e-3)
    shell.export(path, step=0)
    assert not meshio.read(path).point_data["displacement"].any()
    assert list(tmp_path.iterdir()) == [path]


def test_a_deck_has_the_governing_imperfect_mesh_and_says_what_it_lacks(tmp_path):
    shell = pickle.loads(pickle.dumps(beam()))["appendix-1.3-shell"]
    notes = shell.export(path := tmp_path / "beam.inp")
    lines = path.read_text("utf-8").splitlines()
    first = lines.index("*NODE, NSET=NALL") + 1
    nodes = np.loadtxt(lines[first : first + len(shell.shell.points)], delimiter=",")
    assert nodes[:, 1:] == pytest.approx(shell.shell.points, abs=1e-4)
    assert "past the limit load" in notes[0]


@pytest.mark.parametrize("table", ["results", "braces", "stations", "modes", "path"])
def test_a_table_has_the_results_and_no_formula(table, tmp_path):
    beam().export(path := tmp_path / "table.csv", table=table)
    rows = list(csv.DictReader(path.read_text("utf-8").splitlines()))
    own = [row for row in rows if row["method"] == "appendix-1.3-shell"]
    if table == "braces":
        assert own[0]["name"] == '\'=HYPERLINK("x"), é'
    elif table == "stations":
        assert float(own[0]["moment"]) == pytest.approx(1000)
    else:
        most = max(float(row["load_ratio"]) for row in own)
        assert most == beam()["appendix-1.3-shell"].load_ratio


@pytest.mark.parametrize(
    ("name", "step"), [("a.inp", "NLGEOM"), ("a.vtu", "mode_1"), ("a.csv", "inba")]
)
def test_the_command_picks_a_method_by_the_extension(name, step, run, tmp_path):
    status, _, err = run("export", *COLUMN, "--set=imperfection.pattern=mode", tmp_path / name)
    assert (status, "Written to" in err) == (0, True)
    assert step in (tmp_path / name).read_text("utf-8")


def test_one_combination_is_run_alone(run, tmp_path):
    name = bracing.example("floor-beam").combination[0].name
    _, _, err = run("export", "--example=floor-beam", "--combination", name, tmp_path / "a.csv")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8").splitlines()))
    whole = [r for r in bracing.check(bracing.example("floor-beam")) if r.combination == name]
    assert [float(row["load_ratio"]) for row in rows] == pytest.approx(
        [r.load_ratio for r in whole]
    )
    assert "in no combination" not in err


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("a.toml", [], "one of .vtu, .xdmf, .msh, .inp, .csv"),
        ("none/a.vtu", [], "a folder that exists"),
        ("a.inp", ["--method=inba"], "a deck has shells"),
        ("a.vtu", ["--method=inba", "--method=ilba"], "holds one method"),
        ("a.vtu", ["--table=braces"], "to a .csv file"),
        ("a.csv", ["--table=brace"], "braces"),
        ("a.csv", ["--table=path"], "gave no rows"),
        ("a.vtu", ["extra"], "and then the file to write"),
    ],
)
def test_a_bad_request_is_explained_and_writes_nothing(name, options, words, run, tmp_path):
    status, _, err = run("export", *COLUMN, *options, tmp_path / name)
    assert (status, words in err, list(tmp_path.iterdir())) == (2, True, [])
