"""`python -m validation.sweeps.paths [PART ...]`: every load-deflection analysis finishes.

The parts are beams, braces and shells; all run by default, on every core.
"""

import math
import multiprocessing
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import count, islice
from typing import NamedTuple

import bracing
from fem.cores import at_most
from validation.sweeps.braced_members import member, stiffened, with_one_more_brace

BEAMS = 500
WITH_ONE_MORE = 100
SHELLS = 60
METHODS = ("appendix-1.2", "appendix-1.3-beam")
CLOSE = 0.05  # fibers to shells
MOST_LOST = 0.01  # to one more brace


class Run(NamedTuple):
    """`outcome` is how the path ended, or why the method did not finish."""

    seed: int
    kind: str
    method: str
    ratio: float | None
    outcome: str

    def __str__(self) -> str:
        shown = "none" if self.ratio is None else f"{self.ratio:.4g}"
        return f"{self.seed:>4} {self.kind:<44}{self.method:<20}{shown:>7}  {self.outcome}"


def _runs(seed: int, kind: str, model: bracing.Model, methods: Iterable[str]) -> list[Run]:
    unfinished = []
    try:
        results = list(bracing.check(model, methods))
    except bracing.AnalysisError as error:
        unfinished = [Run(seed, kind, run.method, None, run.reason) for run in error.unfinished]
        results = [r for r in error.results or () if r.curves and r.curves.ending != "stalled"]
    return unfinished + [
        Run(seed, kind, r.method, r.load_ratio, f"mesh {r.mesh_change:.1%}; {r.governs}")
        for r in results
    ]


def on_beams(seed: int) -> list[Run]:
    return _runs(seed, *member(seed), METHODS)


def before_and_after_a_brace(seed: int) -> list[Run]:
    """In pairs, by method."""
    models = with_one_more_brace(seed)
    assert models
    kind = member(seed)[0]
    return [run for name in METHODS for m in models for run in _runs(seed, kind, m, [name])]


def on_fibers_and_shells(seed: int) -> list[Run]:
    drawn = stiffened(seed)
    assert drawn
    with at_most(1):
        return _runs(seed, *drawn, ["appendix-1.3-beam", "appendix-1.3-shell"])


def _elastic_change(seed: int) -> float:
    """The shells' lowest mode that is not local, over that of beams."""
    drawn = stiffened(seed)
    assert drawn
    beams, shells = bracing.check(drawn[1], ["elastic", "shell-buckling"])
    lowest = next((mode.load_ratio for mode in shells.modes if mode.kind != "local"), math.nan)
    return lowest / beams.load_ratio - 1


def seeds_with(draw: Callable[[int], object], number: int) -> list[int]:
    return list(islice(filter(draw, count()), number))


def _printed(solve: Callable[[int], list[Run]], seeds: Iterable[int]) -> Iterator[Run]:
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        for runs in pool.map(solve, seeds):
            print(*runs, sep="\n", flush=True)
            yield from runs


def _changes(runs: list[Run]) -> dict[Run, float]:
    """Of the second of each pair that finished, over the first."""
    pairs = zip(runs[::2], runs[1::2], strict=True)
    return {b: b.ratio / a.ratio - 1 for a, b in pairs if a.ratio and b.ratio}


def _beams() -> list[Run]:
    return list(_printed(on_beams, range(BEAMS)))


def _braces() -> list[Run]:
    seeds = seeds_with(with_one_more_brace, WITH_ONE_MORE)
    runs = list(_printed(before_and_after_a_brace, seeds))
    changes = _changes(runs)
    print(f"The least change from one more brace is {min(changes.values()):+.1%}.")
    for run, change in changes.items():
        if change < -MOST_LOST:
            print(f"{change:+.1%}", run)
    return runs


def _shells() -> list[Run]:
    runs = list(_printed(on_fibers_and_shells, seeds_with(stiffened, SHELLS)))
    apart = {run: change for run, change in _changes(runs).items() if abs(change) > CLOSE}
    print(f"The shells are over {CLOSE:.0%} from the fibers for {len(apart)} of {SHELLS}:")
    for run, change in apart.items():
        print(f"{change:+.1%}, and {_elastic_change(run.seed):+.1%} in elastic buckling:", run)
    return runs


PARTS = {"beams": _beams, "braces": _braces, "shells": _shells}


def main(*parts: str) -> int:
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"{', '.join(sorted(unknown))}: choose from {', '.join(PARTS)}")
    runs = [run for name in parts or PARTS for run in PARTS[name]()]
    unfinished = sum(run.ratio is None for run in runs)
    print(f"{unfinished} of {len(runs)} runs did not finish")
    return int(unfinished > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
