"""`python -m validation.benchmarks.frame_speed`: a 20-story frame beside two peers.

Ours is the whole of `dm`: notional loads in every direction, member checks and the load ratio.
The peers only solve each combination once. `--no-pynite` leaves out the slow one.
"""

import multiprocessing
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import bracing
from fem.arrays import Floats
from validation.benchmarks.speed import Measurement, machine, median_seconds, report
from validation.frame_models import building, solved
from validation.peers.frame_peers import TOLERANCE, Peer, difference, ours

STORIES = 20
BAYS = 5
_PIECES = 2  # to a column, in OpenSees: with one, its moments are over 1% off
# These first combinations have an envelope of notional loads, so they are not compared.
_GRAVITY = 2


def _peak_gigabytes() -> float:
    import resource  # which Windows lacks

    solved(building(STORIES, BAYS), "dm")
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def _gap(name: str, computed: list[Floats], peer: list[Floats]) -> Measurement:
    pairs = list(zip(computed, peer, strict=True))[_GRAVITY:]
    gap = 100 * float(np.max([difference(*pair) for pair in pairs]))
    return Measurement(f"Largest gap to {name} over that allowed", gap, 100 * TOLERANCE, "%", 1)


def _plastic() -> list[Measurement]:
    bent = bracing.example("bent-b")
    name = "Bent B, plastic over dm"
    command = [sys.executable, "-m", "bracing", "check", "--example=bent-b", "--method"]
    times = median_seconds(
        *(
            partial(subprocess.run, [*command, method], capture_output=True, check=True)
            for method in ("plastic", "dm")
        ),
        *(partial(solved, bent, method) for method in ("plastic", "dm")),
    )
    return [
        Measurement(f"{name}, as commands", times[0], times[1], "s", 3),
        Measurement(f"{name}, without start-up", times[2], times[3], "s", None),
    ]


def main() -> int:
    print(machine(), flush=True)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as child:
        rows = [
            Measurement(
                "Peak memory over that allowed", child.submit(_peak_gigabytes).result(), 2, "GB", 1
            )
        ]
    model = building(STORIES, BAYS)
    peer = Peer(model)
    names = [combination.name for combination in model.combination]
    computed = [ours(result) for result in solved(model, "dm")]
    theirs, seconds = median_seconds(
        lambda: peer.opensees(_PIECES, names), lambda: solved(model, "dm")
    )
    rows.append(Measurement("OpenSeesPy over ours", theirs, seconds, "s", 2, True))
    missed = report(
        [*rows, _gap("OpenSeesPy", computed, peer.opensees(_PIECES, names)), *_plastic()]
    )
    if "--no-pynite" in sys.argv:
        return missed
    start = time.perf_counter()
    forces = peer.pynite(names)
    race = Measurement("Pynite over ours", time.perf_counter() - start, seconds, "s", 10, True)
    return max(missed, report([race, _gap("Pynite", computed, forces)]))


if __name__ == "__main__":
    sys.exit(main())
