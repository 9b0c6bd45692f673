"""`python -m validation.benchmarks.study_speed`: a study on one worker and on two.

It takes about a quarter of an hour.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil

from validation.benchmarks.speed import Measurement, machine, report

_STIFFNESSES = "--vary=brace.1.stiffness=100:10000:100"
_INBA = ("--example=braced-column", "--method=inba", _STIFFNESSES)
_LOADS = "--vary=load.1.compression=500:1450:50"
_CHEAP = ("--example=braced-column", "--method=elastic", _STIFFNESSES, "--workers=2")


@contextmanager
def separate_cluster(folder: Path, workers: int = 2) -> Iterator[tuple[str, list[psutil.Process]]]:
    """`dask scheduler` and `dask worker` on loopback: the address, and their processes."""
    dask = [sys.executable, "-m", "dask"]
    file = folder / "scheduler.json"
    shared = ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", f"--scheduler-file={file}"]
    commands = [[*dask, "scheduler", "--port=0", "--no-dashboard", *shared]]
    for _ in range(workers):
        commands.append([*dask, "worker", "--nthreads=1", "--no-nanny", "--no-dashboard", *shared])
    with ExitStack() as stack:
        processes = []
        for command in commands:
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            processes.append(psutil.Process(process.pid))
        for _ in range(600):
            with suppress(OSError, ValueError):
                address = json.loads(file.read_text("utf-8"))["address"]
                break
            time.sleep(0.1)
        yield address, processes


def _run(out: Path, *options: str) -> tuple[float, float]:
    """The seconds of the whole command, and its own peak memory in MB."""
    command = [sys.executable, "-m", "bracing", "study", f"--out={out}", *options]
    start = time.perf_counter()
    peak = 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, psutil.Process(process.pid).memory_info().rss)
            time.sleep(0.1)
    if process.returncode:
        raise RuntimeError(f"{command} exited with {process.returncode}")
    return time.perf_counter() - start, peak / 1e6


def main() -> int:
    print(machine(), flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        tables = [Path(scratch, f"{name}.csv") for name in ("one", "two", "apart", "few", "many")]
        one, two = (_run(tables[n - 1], *_INBA, _LOADS, f"--workers={n}")[0] for n in (1, 2))
        with separate_cluster(Path(scratch)) as (address, _):
            _run(tables[2], *_INBA, _LOADS, f"--scheduler={address}")
        rows = [set(table.read_bytes().splitlines()[1:]) for table in tables[:3]]
        few = _run(tables[3], *_CHEAP, _LOADS)[1]
        many = _run(tables[4], *_CHEAP, "--vary=load.1.compression=500:1495:5")[1]
    same = len(set.intersection(*rows))
    return report(
        [
            Measurement(
                "Rows alike alone, on a local and a separate cluster", same, 2000, "", 1, True
            ),
            Measurement("2,000 cases of inba, one worker over two", one, two, "s", 1.7, True),
            Measurement("The client's memory, 20,000 cases over 2,000", many, few, "MB", 1.1),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
