"""`python -m validation.peers.chevron_calculix`: the chevron example beside CalculiX, on our deck.

It compares the buckling load, the deflection under the given forces, and the time to our limit
load, and exits 1 on a miss.
"""

import sys
import time
from collections.abc import Iterator

import numpy as np

import bracing
from bracing.analysis.chevron.mesh import LoadedMesh
from bracing.analysis.shells.deck import buckling_deck, limit_deck
from bracing.methods.chevron.shell_path import JointPath, shell_mesh
from bracing.report.export import deck_mesh
from bracing.structure.chevron.forces import Case
from bracing.structure.chevron.geometry import Connection
from bracing.structure.structure import DEFAULT_COMBINATION
from fem.arrays import UY, Floats
from fem.compiled import threads
from meshing.export.deck_steps import Stepping
from validation.benchmarks.speed import Measurement, machine, report
from validation.comparison import Comparison
from validation.peers import calculix

TOLERANCE = 0.05
_PRINT = ("*NODE PRINT, NSET=NALL", "U")
# Long steps and loose tolerances, up to our limit load and no further.
_QUICKEST = Stepping(0.5, 0.004, 0.5, 1.0, ("*CONTROLS, PARAMETERS=FIELD", "0.2, 1, , , 0.2"), ())


def buckling(model: bracing.Chevron) -> Comparison:
    own = bracing.check(model, ["shell-buckling"])[0]
    deck = buckling_deck(deck_mesh(own), model.analysis.modes, own.load_ratio)
    peer = calculix.lowest_factor(deck, own.load_ratio)
    return Comparison("Lowest buckling load ratio", peer, own.load_ratio, TOLERANCE)


def followed(model: bracing.Chevron) -> JointPath:
    joint = Connection(model)
    return JointPath(
        LoadedMesh(shell_mesh(joint), Case(joint, DEFAULT_COMBINATION)), lambda _: None
    )


def deflections(path: JointPath) -> Iterator[Comparison]:
    assert path.reported
    deck = limit_deck(path.loaded, path.points, 1.0, Stepping(0.5, 0.01, 0.5, 1.0, (), _PRINT))
    peer = _last_displacements(calculix.run(deck, threads()), len(path.points))
    own = path.reported.state.displacements.reshape(-1, 6)[:, :3] / path.reported.load
    junctions = path.mesh.grid.web[:, [0, -1]]
    for name, nodes in (("the beam", junctions), ("any point", slice(None))):
        largest = (float(abs(moves[nodes, UY]).max()) for moves in (peer, own))
        yield Comparison(f"Largest deflection of {name}, given forces", *largest, TOLERANCE)  # type: ignore[call-arg]


def race(model: bracing.Chevron) -> list[Measurement]:
    """Our time includes the meshing and the mode for the imperfection; the peer is given both."""
    start = time.perf_counter()
    path = followed(model)
    our_seconds = time.perf_counter() - start
    output = calculix.run(limit_deck(path.loaded, path.points, path.strength, _QUICKEST), threads())
    converged = [seconds for seconds, line in output.printed if line.startswith("convergence")]
    reached = float(output.sta.splitlines()[-1].split()[5])
    print(f"Ours: {path.strength:.4f} in {path.run.iterations} iterations; CalculiX: {reached:.4f}")
    return [
        Measurement(
            "CalculiX over ours, to our limit load", converged[-1], our_seconds, "s", 5, True
        )
    ]


def _last_displacements(output: calculix.Output, count: int) -> Floats:
    if "Job finished" not in (line for _, line in output.printed):
        raise output.failure("equilibrium under the given forces")
    lines = output.dat.rpartition("displacements")[2].splitlines()[2:]
    return np.loadtxt(lines[:count])[:, 1:]


def main() -> int:
    from validation.__main__ import print_and_judge

    if not calculix.available():
        sys.exit("CalculiX is not installed; on Debian the package is calculix-ccx.")
    model = bracing.example("chevron")
    rows = [buckling(model), *deflections(followed(model))]
    missed = print_and_judge(__doc__, rows)
    print(f"{machine()}; threads: {threads()}", flush=True)
    return max(missed, report(race(model)))


if __name__ == "__main__":
    sys.exit(main())
