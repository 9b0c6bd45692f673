import json
import math
import signal
import subprocess
import sys

import pytest
from helpers import PROPERTIES, E, brace, command
from matplotlib.figure import Figure
from test_cli import GIRDER

import bracing
from fem.solvers import path
from validation.models import span, thrust, uniform_moment


@pytest.mark.slow
def test_compare_has_the_beam_methods_with_brace_forces_and_a_reason(run):
    status, out, err = run("compare", *GIRDER, "--set=analysis.element_length=0.01")
    assert "appendix-1.3-shell does not apply: analysis.element_length" in out
    assert (status, out.split()[:2]) == (0, ["NOT", "ADEQUATE"])
    rows = [line.split()[0] for line in out.split("Governs")[1].splitlines()[1:8]]
    buckling = ["elastic", "ilba", "inba", "elastic-distortional", "inba-distortional"]
    assert rows == [*buckling, "appendix-1.2", "appendix-1.3-beam"]
    for words in ("Largest brace forces", "Imperfection, appendix-1.2", "ilba is 6% above inba"):
        assert words in " ".join(out.split())
    assert "running appendix-1.3-beam" in err


def test_a_method_that_does_not_apply_is_listed_with_its_reason(run):
    asd = (
        "--example",
        "braced-column",
        "--set",
        "design.basis=ASD",
        "--set",
        "load.1.compression=500",
        "--set",
        "analysis.element_length=12",
    )
    status, out, _ = run("compare", *asd, "--json", "--strict")
    document = json.loads(out)
    assert (status, len(document["results"])) == (0, 6)
    assert all("LRFD only" in entry["reason"] for entry in document["skipped"])
    assert "appendix-1.2 does not apply" in run("compare", *asd)[1]
    assert run("compare", *asd, "--method", "appendix-1.2")[0] == 2


def test_a_path_that_stalls_exits_3_with_the_last_load(run, monkeypatch):
    step = path._step
    monkeypatch.setattr(
        path,
        "_step",
        lambda system, old, *rest: (None, 0, 0) if old.load > 0.3 else step(system, old, *rest),
    )
    status, out, err = run("check", *GIRDER, "--method", "appendix-1.2", "--json")
    document = json.loads(out)
    assert (status, document["verdict"], document["results"]) == (3, "incomplete", [])
    assert "stopped converging at a load ratio of 0." in err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_leaves_nothing_behind(tmp_path):
    words = [sys.executable, "-m", "bracing", "compare", *GIRDER, "--report", tmp_path / "a.html"]
    with subprocess.Popen(
        words,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stderr.readline().startswith("running")
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert (process.returncode, list(tmp_path.iterdir())) == (130, [])


def test_size_finds_winters_ideal_stiffness():
    P = 0.999 * math.pi**2 * E * 20.7 / 120**2
    model = span(240, PROPERTIES | {"J": 99}, thrust(P), brace=brace("point", 120, 1, height=0))
    sizing = bracing.size(model, 1, method="elastic")
    assert sizing.stiffness == pytest.approx(2 * P / 120, rel=5e-3)
    assert sizing.load_ratios[0] == pytest.approx(1 / 4, rel=2e-3)
    assert sizing.full_bracing is None


def test_size_gives_eight_thirds_of_the_ideal_stiffness_where_the_brace_stops_a_mechanism():
    supports = [{"at": 0, "type": "pinned"}, {"at": 100, "hold": ["vertical"]}]
    model = span(
        100, "W14x90", thrust(300), support=supports, brace=brace("point", 100, 1, height=0)
    )
    sizing = bracing.size(model, "brace 1")
    assert sizing.stiffness == pytest.approx(2 / 0.75 * 300 / 100, rel=2e-3)
    assert 1 <= sizing.load_ratio < 1.002
    assert sizing.load_ratios[0] == 0
    assert "full bracing" in str(
        [t.get_text() for t in sizing.plot(Figure()).axes[0].get_legend().texts]
    )


def test_size_says_when_a_brace_is_not_needed():
    sizing = bracing.size(span(240, "W18x50", uniform_moment(99), brace=brace("point", 120, 5)), 1)
    assert sizing.stiffness == 0


@pytest.mark.slow
def test_no_deck_is_enough_for_the_roof_girder(tmp_path):
    done = command("size", *GIRDER, "--brace", "Roof Deck", "--json", "--plot", tmp_path / "k.png")
    document = json.loads(done.stdout)
    assert (done.returncode, document["stiffness"]) == (0, None)
    assert document["all_rigid_load_ratio"] == pytest.approx(0.953, abs=1e-3)
    assert (tmp_path / "k.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_size_in_words(run):
    assert run("size", *GIRDER, "--brace", "1")[1].startswith("NO STIFFNESS IS ENOUGH")
    status, out, _ = run("size", *GIRDER, "--brace", "1", "--set", "load.3.compression=0")
    assert (status, out.split()[:3]) == (0, ["roof", "deck", "needs"])
    assert "full bracing by Appendix 6" in out
    status, _, err = run("size", *GIRDER, "--brace", "rof deck")
    assert status == 2
    assert '"roof deck"' in err
