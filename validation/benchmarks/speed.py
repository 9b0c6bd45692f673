"""`python -m validation.benchmarks.speed`: time and memory beside a peer, in one run."""

import os
import platform
import statistics
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy
from scipy import linalg, sparse

import bracing
from bracing.analysis.beams.inelastic_search import Eigensolver, Search
from bracing.analysis.beams.problem import Problem
from fem.arrays import Floats
from fem.solvers.buckling import Modes, lowest_modes
from validation.models import analyses, span

ELEMENTS = 112
REPEATS = 9


class Measurement(NamedTuple):
    """The target bounds `first` over `second`: from above, or with `at_least` from below."""

    name: str
    first: float
    second: float
    unit: str
    target: float | None
    at_least: bool = False

    @property
    def met(self) -> bool:
        ratio = self.first / self.second
        if self.target is None:
            return True
        return ratio >= self.target if self.at_least else ratio <= self.target


def dense_modes(
    elastic: sparse.csc_array,
    geometric: sparse.csc_array,
    count: int,
    guess: float,
    ceiling: float,
    start: Floats | None,
) -> Modes:
    """The peer: LAPACK on full matrices, asked only for the eigenvalues that are wanted."""
    size = elastic.shape[0]
    inverse, vectors = linalg.eigh(
        -geometric.toarray(), elastic.toarray(), subset_by_index=[size - count, size - 1]
    )
    keep = np.flatnonzero(inverse > 1 / ceiling)[::-1]
    return Modes(1 / inverse[keep], vectors[:, keep])


def roof_girder(elements: int) -> Problem:
    meshes = analyses(bracing.example("roof-girder", {"analysis.elements": elements}))
    problem = Problem(meshes.mesh(1), "default")
    assert len(problem.cells.only.elements.x) == elements + 1
    return problem


def roof_line(spans: int) -> bracing.Model:
    """A continuous girder on seats, with a joist every 5 ft."""
    length = 480 * spans
    joists = {"from": 0, "to": length, "every": 60}
    seats = {"at": {"from": 0, "to": length, "every": 480}, "height": "bottom-face", "bearing": 6}
    return span(
        length,
        "W24x55",
        {"type": "point", "at": joists, "down": 5},
        support=[seats | {"type": "roller"}, {"at": 0, "hold": ["axial"]}],
        brace={"type": "point", "at": joists, "height": "top", "stiffness": 10},
    )


def solve(problem: Problem, eigensolver: Eigensolver = lowest_modes) -> float:
    return Search(problem, Problem.direct_analysis, eigensolver).limit().ratio


def median_seconds(*tasks: Callable[[], object], repeats: int = REPEATS) -> list[float]:
    """The tasks take turns, so that a busy moment slows them alike; the first round warms up."""
    times: list[list[float]] = [[] for _ in tasks]
    for _ in range(repeats + 1):
        for task, record in zip(tasks, times, strict=True):
            time.sleep(0.2)  # lets the BLAS threads of the task before stop spinning
            start = time.perf_counter()
            task()
            record.append(time.perf_counter() - start)
    return [statistics.median(record[1:]) for record in times]


def peak_megabytes(task: Callable[[], object]) -> float:
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measurements() -> list[Measurement]:
    def python(*arguments: str) -> Callable[[], object]:
        return partial(
            subprocess.run, [sys.executable, *arguments], check=True, capture_output=True
        )

    command, imports = median_seconds(
        python("-m", "bracing", "check", "--example", "roof-girder"),
        python("-c", "import scipy.sparse.linalg, scipy.optimize"),
    )
    problem = roof_girder(ELEMENTS)
    np.testing.assert_allclose(solve(problem), solve(problem, dense_modes), rtol=1e-6)
    dense, ours = median_seconds(partial(solve, problem, dense_modes), partial(solve, problem))
    large, small = (lambda n=n: solve(roof_girder(n)) for n in (10 * ELEMENTS, ELEMENTS))
    slow, quick = median_seconds(large, small)
    sizes = f"{10 * ELEMENTS} over {ELEMENTS} elements"
    long, short = median_seconds(*(partial(bracing.check, roof_line(spans)) for spans in (10, 1)))
    return [
        Measurement("bracing check over importing SciPy", command, imports, "s", 4),
        Measurement("Its methods on ten spans over one", long, short, "s", 15),
        Measurement(
            f"inba by dense eigh over ours, {ELEMENTS} elements", dense, ours, "s", 5, True
        ),
        Measurement(f"Time to mesh and solve, {sizes}", slow, quick, "s", 15),
        Measurement(
            f"Peak memory, {sizes}", peak_megabytes(large), peak_megabytes(small), "MB", 15
        ),
    ]


def machine() -> str:
    return (
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, "
        f"NumPy {np.__version__}, SciPy {scipy.__version__}"
    )


def report(rows: list[Measurement]) -> int:
    """Print the rows, and return the exit status."""
    for row in rows:
        values = (
            f"{row.first:7.3g} / {row.second:<6.3g} {row.unit:<2} = {row.first / row.second:4.1f}"
        )
        bound = f"at {'least' if row.at_least else 'most'} {row.target}"
        verdict = "reported" if row.target is None else f"{bound:<12}{'ok' if row.met else 'MISS'}"
        print(f"{row.name:<52}{values}  {verdict}")
    return int(not all(row.met for row in rows))


def main() -> int:
    print(f"{machine()}; medians of {REPEATS}")
    from validation.benchmarks import path_speed
    from validation.peers import opensees

    return report(measurements() + path_speed.measurements(opensees.available()))


if __name__ == "__main__":
    sys.exit(main())
