"""`python -m validation.benchmarks.shaking_speed`: a rocking portal's response, beside OpenSeesPy.

The peer has one element to a member and the longest step that keeps its peak sway within 2% of its
own converged one. It stops with the record, and finds no member forces or energies.
"""

import sys

from validation.benchmarks.speed import Measurement, machine, median_seconds, report
from validation.frame_models import solved
from validation.peers.shaking_peer import TOLERANCE, peer, portal


def main() -> int:
    print(machine(), flush=True)
    model = portal()
    converged = peer(model).sway
    close = (n for n in (1, 2, 4, 8) if abs(peer(model, n, 1).sway / converged - 1) < TOLERANCE)
    parts = next(close, 16)
    print(f"OpenSeesPy takes {parts} steps to one of the record")
    solved(model, "response-history")  # so that the kernels are loaded
    theirs, ours = median_seconds(
        lambda: peer(model, parts, 1), lambda: solved(model, "response-history")
    )
    return report([Measurement("OpenSeesPy over ours", theirs, ours, "s", 1, True)])


if __name__ == "__main__":
    sys.exit(main())
