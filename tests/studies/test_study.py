"""Studies in one process: the cases, the table, resuming, and the report."""

import csv
import math
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import bracing
from bracing.studies import case, plan, sheet
from bracing.studies.values import values
from validation.models import span

FY = "steel.Fy"
LOAD = "load.1.compression"
OUTCOME = ["method", "combination", "load_ratio", "adequate", "governs", "error"]
QUICK = ("study", "--example=braced-column", "--method=elastic", "--workers=1")


def column(**keys):
    return span(200, "W8x31", {"type": "axial", "compression": 100}, **keys)


def studied(vary=None, model=None, methods=("elastic",), **options):
    return bracing.study(model or column(), vary, methods, workers=1, **options)


def table(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def counted(monkeypatch):
    """The values of each case that is run."""
    seen = []
    monkeypatch.setattr(
        "bracing.studies.running.outcome", lambda *a: seen.append(a[1]) or case.outcome(*a)
    )
    return seen


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2, 4,8,", [2, 4, 8]),
        ("0.1:0.5:0.1", [0.1, 0.2, 0.3, 0.4, 0.5]),
        ("10:2:-4", [10, 6, 2]),
        ("0:5:2,rigid", [0, 2, 4, "rigid"]),
        ("20 ft:30 ft:5 ft", ["20 ft", "25 ft", "30 ft"]),
        ("1:2:1 kip/in", ["1 kip/in", "2 kip/in"]),
        ("12'-6\",14'-0\"", ["12'-6\"", "14'-0\""]),
        ('[6, 0.5],[8, "1/2 in"]', [[6, 0.5], [8, "1/2 in"]]),
        ('"a, b",W8x31,true', ["a, b", "W8x31", True]),
    ],
)
def test_values(text, expected):
    assert values("key", text) == expected


def test_a_grid_gives_eulers_loads_and_goes_into_pandas():
    found = studied({LOAD: np.array([100, 200]), "steel.E": "29000,58000"})
    frame = pd.DataFrame(pickle.loads(pickle.dumps(found)))
    assert list(frame.columns) == [LOAD, "steel.E", *OUTCOME]
    assert frame[[LOAD, "steel.E"]].values.tolist() == [
        [P, E] for P in (100, 200) for E in (29000, 58000)
    ]
    euler = math.pi**2 * frame["steel.E"] * 37.1 / 200**2
    assert list(frame["load_ratio"] * frame[LOAD]) == pytest.approx(list(euler), rel=2e-3)
    assert "<table>" in found._repr_html_() and "elastic" in str(found)


@pytest.mark.parametrize(
    ("name", "key", "value", "method"),
    [
        ("floor-beam", "brace.joists.stiffness", "2 kip/in", "inba"),
        ("roof-girder", "brace.1.at.every", "10 ft", "elastic"),
        ("chevron", FY, 65, "chevron-effect"),
        ("moment-warehouse", "design.notional", "lean", "dm"),
    ],
)
def test_rows_are_what_check_gives(name, key, value, method):
    rows = studied({key: [value]}, bracing.example(name), [method], details=True)
    results = bracing.check(bracing.example(name, {key: value}), [method])
    assert [(r["combination"], r["adequate"], r["governs"]) for r in rows] == [
        (r.combination, r.adequate, r.governs) for r in results
    ]
    assert [r["load_ratio"] for r in rows] == pytest.approx([r.load_ratio for r in results])
    if name == "floor-beam":
        assert rows[0]["force in joists"] == pytest.approx(results[0].braces[0].force)


def test_a_failed_case_is_a_row_and_its_text_stays_text(run, tmp_path):
    varied = (
        "--vary=member.1.section==1+1,W8x31",
        "--vary=title=@x<script>",
        "--vary=steel.G=-1,8e7",
    )
    report = tmp_path / "a.html"
    status, out, err = run(*QUICK, *varied, "--out", tmp_path / "a.csv", "--report", report)
    rows = table(tmp_path / "a.csv")
    assert (status, "4 cases, 3 failed" in out, "first failed case" in err) == (0, True, True)
    assert [bool(row["error"]) for row in rows] == [True, True, True, False]
    assert list(rows[0].values())[:3] == ["'=1+1", "'@x<script>", "-1"]
    assert "<script>" not in report.read_text("utf-8")


def test_a_method_that_fails_leaves_the_others():
    found = studied({LOAD: [1]}, column(design={"basis": "ASD"}), ["appendix-1.3-beam", "elastic"])
    assert [(bool(r["error"]), r["load_ratio"] is None) for r in found] == [(1, 1), (0, 0)]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--vary=brace.1.stifness=1,2"], 'did you mean "stiffness"'),
        (["--vary=steel.Fy=-1", "--vary=load.1.nothing=1"], "load.1.nothing = 1: unknown key"),
        (["--vary=brace.deck.stiffness=1"], 'no entry "deck"'),
        (["--vary=steel.Fy=10:2:1"], "this range is empty"),
        (["--vary=steel.Fy=1:2:0"], "never ends"),
        (["--vary=steel.Fy=1:2"], "first:last:step"),
        (["--vary=steel.Fy="], "there are no values"),
        (["--vary=steel.Fy"], "KEY=VALUES"),
        (["--vary=steel.Fy=1:1e12:1"], "the limit is 1,000,000"),
        (["--vary=steel.Fy=1:2000:1", "--vary=steel.E=1:2000:1"], "4,000,000 cases"),
        (["--vary=brace.1.stiffness=1", "--vary=brace.girts.Stiffness=2"], "the same thing"),
        (["--vary=steel.Fy=1", "--vary=steel={Fy=2}"], "the same thing"),
        (["--vary=units=kip-in"], "cannot vary this"),
        (["--vary=steel.Fy=1", "--method=chevron-effect"], 'method = "chevron-effect"'),
        (["--vary=steel.Fy=1", "--workers=0"], "workers = 0"),
        (["--vary=steel.Fy=1", "--report=a.txt"], "ends in .html"),
        ([], "Nothing is varied"),
    ],
)
def test_bad_input_is_refused_before_any_work(run, tmp_path, options, words):
    status, _, err = run(*QUICK, *options, "--out", tmp_path / "a.csv")
    assert (status, words in err, len(err.splitlines())) == (2, True, 1), err
    assert not list(tmp_path.iterdir())


SHEET = [["A", "2.5 m", 1234.5], ["B", "3 m", None]]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("case,brace.1.at,steel.Fy\nA,2.5 m,1234.5\nB,3 m,\n", "utf-8"),
        ("case;brace.1.at;steel.Fy\r\nA;2,5 m;1.234,5\r\n;;\r\n\r\nB;3 m\r\n", "utf-8-sig"),
        ("case\tbrace.1.at (m)\tsteel.Fy\t\rA\t2,5\t1\xa0234,5\t\rB\t3\t\t\r", "utf-16"),
        ("case;brace.1.at;steel.Fy\n;[m];-\nA;2,5;1234,5\nB;3;\n", "utf-8"),
        ('sep=,\nEtude é,,\n\ncase, brace.1.at [m], steel.Fy\nA,2.5,"1,234.5"\nB,3m,', "cp1252"),
    ],
)
def test_a_sheet_reads_the_same_however_it_is_saved(tmp_path, text, encoding):
    (path := tmp_path / "cases.csv").write_bytes(text.encode(encoding))
    own = plan.Plan(bracing.example("braced-column"), None, path, None, False)
    assert own.keys == ("case", "brace.1.at", FY)
    assert [own.case(index) for index in range(own.count)] == SHEET


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("steel.Fy\n2,5\n3,125", [2.5, 3.125]),
        ("steel.Fy;title\n3,125;a", [3.125]),
        ("steel.Fy;title\n6.400;a\n0,5;b", [6400, 0.5]),
        ('steel.Fy,title\n"6,400",a\n0.5,b\n1 1/2 in,c', [6400, 0.5, "1 1/2 in"]),
        ('steel.Fy,title\n"6,400",a', "line 2: .* could be 6400 or 6.4000"),
        ("steel.Fy;title\n6.400;a", "line 2: .* could be"),
        ("steel.Fy,title\n2,5,a", 'line 2: "a" is under no key'),
        ('steel.Fy (ft)\n"[10, 20]"', [["10 ft", "20 ft"]]),
        ("steel.Fy;title\n[120,5, 240,5];a", "may hold decimal commas"),
        ('steel.Fy,note\n2,"6 in slab\n3,b\n', "line 2: not valid CSV"),
        ("steel.Fy\n\n", "has no cases"),
        ("PK\x03\x04", "as CSV"),
    ],
)
def test_a_figure_is_never_guessed(tmp_path, text, expected):
    (path := tmp_path / "cases.csv").write_text(text, "utf-8")
    if isinstance(expected, str):
        with pytest.raises(bracing.InputError, match=expected):
            sheet.read(path, lambda key: key in (FY, "title"))
    else:
        assert [row[0] for row in sheet.read(path, lambda key: key in (FY, "title"))[1]] == expected


def test_cases_may_be_a_dataframe_and_join_a_grid():
    cases = pd.DataFrame([{"name": "as given"}, {"name": "half", f"{LOAD} (lb)": 50_000}])
    ratios = [row["load_ratio"] for row in studied({FY: [36, 50]}, cases=cases)]
    assert ratios == pytest.approx([ratios[0] * share for share in (1, 1, 2, 2)])


def test_resuming_runs_only_what_a_crash_lost(tmp_path, counted):
    out = tmp_path / "a.csv"
    journal = tmp_path / "a.csv.journal"
    vary = {LOAD: "1:4:1"}
    first = studied(vary, out=out)
    whole = out.read_bytes()
    journal.write_bytes(journal.read_bytes()[:-20])
    out.write_bytes(whole[:-150])
    assert (studied(vary, out=out), out.read_bytes()) == (first, whole)
    out.unlink()
    assert (studied(vary, out=out), out.read_bytes()) == (first, whole)
    assert counted == [[1], [2], [3], [4], [4]]


def test_results_are_never_mixed_and_no_file_is_lost(tmp_path):
    def refused(words, vary=None, **keys):
        before = {path: path.read_bytes() for path in tmp_path.iterdir()}
        with pytest.raises(bracing.InputError, match=words):
            studied(vary or {LOAD: [1]}, out=out, **keys)
        assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}

    (out := tmp_path / "a.csv").write_text("my own,figures\n")
    refused("has no journal")
    studied({LOAD: [1]}, out=out, overwrite=True)
    refused("the model changed", model=column(steel={"Fy": 36}))
    refused("the list of cases changed", {LOAD: [1, 2]})
    refused("the choice of methods", methods=["inba"])
    out.write_text(out.read_text().replace("elastic", "my note"))
    refused("was edited or replaced")


def test_a_report_replaces_only_a_studys_own(run, tmp_path):
    for option, name in (("--report", "a.html"), ("--plot", "a.png")):
        words = (*QUICK, "--vary=steel.G=8e7,80 GPa", "--out", tmp_path / "a.csv")
        (mine := tmp_path / name).write_text("mine")
        assert (run(*words, option, mine)[0], mine.read_text()) == (2, "mine")
        assert run(*words, option, mine, "--overwrite")[0] == 0
        status, _, err = run(*words, option, mine)
        assert (status, "only its last value has a unit" in err) == (0, True)


def test_two_studies_cannot_share_a_table(tmp_path):
    def another(_):
        with pytest.raises(bracing.InputError, match="another study is writing"):
            studied({LOAD: [1]}, out=tmp_path / "a.csv", overwrite=True)
        said.append(_)

    said = []
    studied({LOAD: [1, 2]}, out=tmp_path / "a.csv", progress=another)
    assert said[1].startswith("1 of 2 cases, about") and said[-1] == "2 of 2 cases"


def test_a_small_study_starts_no_cluster(monkeypatch, counted):
    monkeypatch.setattr(
        "bracing.studies.running._WORTH_A_CLUSTER", 1000
    )  # however slow the machine
    assert len(bracing.study(column(), {LOAD: [1, 2, 3]}, ["elastic"])) == len(counted) == 3


def test_the_plot_has_each_cases_worst_combination_in_the_models_units():
    model = bracing.example("floor-beam")
    found = studied({"brace.1.stiffness": ["24 kip/ft", 1, "-1 kip/in"]}, model)
    line = found.plot(Figure()).axes[0].lines[0]
    worst = [min(row["load_ratio"] for row in found[at : at + 2]) for at in (2, 0)]
    assert (list(line.get_xdata()), list(line.get_ydata())) == ([1, 2], worst)
