"""`python -m validation.sweeps.paths [COUNT]`: every load-deflection analysis of beams finishes."""

import sys
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import bracing
from validation.sweeps.braced_members import member

COUNT = 500
METHODS = ("appendix-1.2", "appendix-1.3-beam")


class Run(NamedTuple):
    """`outcome` is how the path ended, or why the method did not finish."""

    seed: int
    kind: str
    method: str
    ratio: float | None
    outcome: str


def runs(seeds: Iterable[int]) -> Iterator[Run]:
    for seed in seeds:
        kind, model = member(seed)
        for method in METHODS:
            try:
                (result,) = bracing.check(model, [method])
            except bracing.AnalysisError as error:
                yield Run(seed, kind, method, None, str(error))
            else:
                assert result.curves
                outcome = f"{result.curves.ending}, mesh change {result.mesh_change:.2%}"
                yield Run(seed, kind, method, result.load_ratio, outcome)


def main(count: str | int = COUNT) -> int:
    unfinished = 0
    for seed, kind, method, ratio, outcome in runs(range(int(count))):
        unfinished += ratio is None
        shown = "none" if ratio is None else f"{ratio:.4g}"
        print(f"{seed:>4} {kind:<44}{method:<18}{shown:>8}  {outcome}", flush=True)
    print(f"{unfinished} of {len(METHODS) * int(count)} runs did not finish")
    return int(unfinished > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
