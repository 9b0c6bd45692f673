"""Studies on workers, which are killed."""

import csv
import socket
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

import bracing
from validation.benchmarks.study_speed import separate_cluster

COUNT = 120
VALUES = f"100:{100 * COUNT}:100"
VARY = {"brace.1.stiffness": VALUES}
WORDS = [
    "study",
    "--example=braced-column",
    "--method=elastic",
    f"--vary=brace.1.stiffness={VALUES}",
]


def studied(**options):
    return bracing.study(bracing.example("braced-column"), VARY, ["elastic"], **options)


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    studied(out=(out := tmp_path_factory.mktemp("serial") / "a.csv"), workers=1)
    with out.open(encoding="utf-8", newline="") as file:
        assert [int(row[0]) for row in [*csv.reader(file)][1:]] == [
            100 * n for n in range(1, COUNT + 1)
        ]
    return out.read_bytes()


def saved(out):
    return out.read_bytes().count(b"\n") - 1 if out.exists() else 0


def until(condition):
    for _ in range(12_000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")


def gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.slow
def test_a_killed_worker_and_then_a_killed_command_lose_and_repeat_nothing(tmp_path, serial, run):
    words = [*WORDS, f"--out={(out := tmp_path / 'a.csv')}"]
    with psutil.Popen([sys.executable, "-m", "bracing", *words, "--workers=2"]) as command:
        try:
            until(lambda: saved(out) > 0)
            workers = command.children()
            sockets = [c for p in (command, *workers) for c in p.net_connections()]
            workers[0].kill()
            before = saved(out)
            until(lambda: saved(out) > before)
            workers = command.children()
        finally:
            command.kill()
    assert {c.laddr.ip for c in sockets if c.status == "LISTEN"} == {"127.0.0.1"}
    until(lambda: all(map(gone, workers)))
    assert saved(out) < COUNT
    status, _, err = run(*words, "--workers=1")
    assert (status, "resuming" in err, out.read_bytes()) == (0, True, serial)


@pytest.mark.slow
def test_a_script_needs_no_guard_and_outlives_all_its_workers(tmp_path, serial):
    (script := tmp_path / "script.py").write_text(
        f"""
import bracing, psutil
killed = []
def progress(text):
    if "left" in text and not killed:
        killed.extend(worker.kill() for worker in psutil.Process().children())
model = bracing.example("braced-column")
bracing.study(model, {VARY}, ["elastic"], out="a.csv", workers=2, progress=progress)
print(len(killed))
"""
    )
    command = [sys.executable, script]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert (done.stdout, done.stderr) == ("2\n", "")
    assert (tmp_path / "a.csv").read_bytes() == serial


@pytest.mark.slow
def test_a_separate_cluster(tmp_path, serial, monkeypatch):
    def killing(process):
        return lambda text: "left" in text and not gone(process) and process.kill()

    with separate_cluster(tmp_path) as (address, (scheduler, worker, _)):
        studied(out=tmp_path / "a.csv", scheduler=address, progress=killing(worker))
        assert gone(worker) and (tmp_path / "a.csv").read_bytes() == serial
        with monkeypatch.context() as patch:
            patch.setattr("bracing.studies.dispatch.program", lambda: "newer")
            with pytest.raises(bracing.InputError, match="another version"):
                studied(scheduler=address)
        with pytest.raises(bracing.AnalysisError, match="scheduler was lost"):
            studied(scheduler=address, progress=killing(scheduler))


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{}", "what://ever", ""])
def test_an_unreachable_scheduler_is_refused(run, tmp_path, monkeypatch, address):
    monkeypatch.setattr("bracing.studies.cluster._CONNECT_SECONDS", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        own = f"--scheduler={address.format(silent.getsockname()[1])}"
        status, _, err = run(*WORDS, own, "--out", tmp_path / "a.csv")
    assert (status, err.startswith("error: scheduler = "), [*tmp_path.iterdir()]) == (2, True, [])
