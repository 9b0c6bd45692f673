"""`python -m validation.sweeps.distortion [PICTURE]`: `elastic-distortional` against the shells."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

import bracing
from validation.sweeps.distorting_members import KINDS, member

COUNT = 120
CLOSE = 0.05  # for nine in ten
MOST_ABOVE = 0.10


class Point(NamedTuple):
    """Load ratios: with rigid sections, with a web that bends, and of the shells' mode."""

    seed: int
    kind: str
    rigid: float
    bending: float
    shells: float

    @property
    def difference(self) -> float:
        return self.bending / self.shells - 1


def points(seeds: Iterable[int]) -> Iterator[Point]:
    """The shells' mode is the lowest that is not local."""
    for seed in seeds:
        kind, model = member(seed)
        rigid, bending, shells = bracing.check(
            model, ["elastic", "elastic-distortional", "shell-buckling"]
        )
        lowest = next((m.load_ratio for m in shells.modes if m.kind != "local"), np.nan)
        yield Point(seed, kind, rigid.load_ratio, bending.load_ratio, lowest)


def draw(found: Sequence[Point], path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure((7, 3.6), layout="constrained")
    axes = figure.subplots()
    axes.axhspan(-100 * CLOSE, 100 * CLOSE, color="#e8ebee")
    for kind, marker in zip(KINDS, "os^vDP", strict=True):
        own = [point for point in found if point.kind == kind]
        x = [point.shells / point.rigid for point in own]
        axes.plot(x, [100 * point.difference for point in own], marker, markersize=4, label=kind)
    axes.set_xlabel("The shells' buckling load over that of elastic")
    axes.set_ylabel("elastic-distortional over the shells, %")
    axes.legend(fontsize=8, frameon=False, loc="lower right")
    figure.savefig(path, dpi=110)


def main(picture: str | None = None) -> int:
    found = []
    for point in points(range(COUNT)):
        found.append(point)
        ratios = "".join(f"{ratio:>9.4g}" for ratio in point[2:])
        print(f"{point.seed:>4} {point.kind:<32}{ratios}{point.difference:>+9.1%}", flush=True)
    differences = np.array([point.difference for point in found])
    close = np.count_nonzero(abs(differences) <= CLOSE)
    low, median, high = np.nanpercentile(differences, [0, 50, 100])
    print(f"{close} of {COUNT} within {CLOSE:.0%}; {low:+.1%} to {high:+.1%}, median {median:+.1%}")
    if picture:
        draw(found, picture)
    return int(close < 0.9 * COUNT or high > MOST_ABOVE)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
