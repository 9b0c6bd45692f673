"""`python -m validation.benchmarks.shell_speed [PART ...]`: the shells' time and memory.

The parts are memory, profile, length, calculix and opensees; all run by default.
NUMBA_NUM_THREADS sets the cores, for us and for CalculiX. OpenSeesPy can use only one.
On the raced mesh CalculiX overrates the limit load, since its S4 is too stiff at that length.
"""

import argparse
import cProfile
import multiprocessing
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from typing import Any

import numpy as np

import bracing
from bracing.analysis.beams.problem import Problem
from bracing.analysis.shells.deck import limit_deck
from bracing.analysis.shells.mesh import ShellMesh
from bracing.analysis.shells.paths import ShellPath
from bracing.methods.appendix_1.shells import METHOD, shell_mesh
from fem.compiled import threads
from fem.shell.element import Elements
from fem.solvers.frontal.matrix import BlockMatrix, FrontalFactors
from fem.solvers.local_energy import LocalEnergy
from meshing.export.deck_steps import Stepping
from meshing.shell.holding import HeldShells
from validation.benchmarks.speed import Measurement, machine, median_seconds, report
from validation.models import analyses
from validation.peers import calculix, opensees, opensees_shell
from validation.published.roof_girder_shells import midspan, path

# Tuned for speed. The steps are shares of our limit load, so the peers start ahead.
_CALCULIX = Stepping(0.8, 0.004, 0.8, 1.2, ("*CONTROLS, PARAMETERS=FIELD", "0.2, 1, , , 0.2"), ())
_OPENSEES = opensees_shell.Stepping()
_STAGES: dict[str, tuple[Any, ...]] = {
    "element kernel": (Elements.respond,),
    "factorization": (BlockMatrix.factors,),
    "solves": (FrontalFactors.forward, FrontalFactors.backward),
    "meshing and symbolic analysis": (shell_mesh, ShellMesh.imperfect, HeldShells.structure),
}


def girder(
    flange: int, web: int, length: float, more: dict[str, Any] | None = None
) -> bracing.Model:
    sizes = {"flange_elements": flange, "web_elements": web, "element_length": length}
    halved = {"imperfection.straightness": 2000, "residual_stress.scale": 0.5}
    return midspan({"analysis": sizes, **halved, **(more or {})})


RACED = partial(girder, 6, 8, 3)
PAPERS = partial(girder, 12, 16, 1.5)


def passed(model: bracing.Model) -> ShellPath:
    traced = path(model)
    if traced.run.ending != "peak":
        raise RuntimeError(f"the path passed no limit load; its ending is {traced.run.ending}")
    return traced


@cache
def ours() -> tuple[ShellPath, float]:
    traced = passed(RACED())
    (seconds,) = median_seconds(partial(path, RACED()))
    print(f"Ours: limit {traced.strength:.4f}, {traced.run.iterations} iterations, {seconds:.2f} s")
    return traced, seconds


def race(name: str, solve: Callable[[ShellMesh, ShellPath], calculix.Limit]) -> list[Measurement]:
    """The peer is spared the meshing, and the failed steps after its last converged load."""
    own, seconds = ours()
    peer = solve(shell_mesh(analyses(RACED()), "default"), own)
    print(f"{name}: limit {peer.load:.4f}, {peer.iterations} iterations, {peer.seconds:.1f} s")
    return [
        Measurement(f"{name} over ours, to the limit load", peer.seconds, seconds, "s", 50, True),
        Measurement("Its limit load over ours", peer.load, own.strength, "", None),
    ]


def by_calculix(mesh: ShellMesh, own: ShellPath) -> calculix.Limit:
    return calculix.limit_load(limit_deck(mesh, own.points, own.strength, _CALCULIX), threads())


def by_opensees(mesh: ShellMesh, own: ShellPath) -> calculix.Limit:
    return opensees_shell.Peer(mesh, own.points).limit_load(own.strength, _OPENSEES)


def profile() -> list[Measurement]:
    ours()  # so that the kernels are loaded
    with cProfile.Profile() as profiler:
        path(RACED())
    spent = {entry.code: entry.totaltime for entry in profiler.getstats()}
    stages = {
        name: sum(spent[f.__code__] for f in functions) for name, functions in _STAGES.items()
    }
    whole = spent[path.__code__]
    stages["the rest"] = whole - sum(stages.values())
    return [Measurement(f"Share of {name}", t, whole, "s", None) for name, t in stages.items()]


def _peak_gigabytes() -> float:
    import resource  # which Windows lacks

    traced = passed(PAPERS())
    print(f"The paper's mesh: limit {traced.strength:.4f}, {traced.run.iterations} iterations")
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def memory() -> list[Measurement]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as child:
        peak = child.submit(_peak_gigabytes).result()
    return [Measurement("Peak memory on the paper's mesh over that allowed", peak, 2, "GB", 1)]


def iteration(spans: int) -> Callable[[], object]:
    """One elastic Newton iteration of a girder that runs on over that many spans."""
    end = 840 * spans
    model = PAPERS(
        {
            "member.1.length": end,
            "support.2.at": list(range(840, end + 1, 840)),
            "brace.1.at": list(range(0, end + 1, 60)),
            "brace.2.at": [x + at for x in range(0, end, 840) for at in range(180, 661, 120)],
            "load.1.at": [x for x in range(60, end, 60) if x % 840],
        }
    )
    # Made directly, since the method takes fewer positions than ten spans have.
    mesh = ShellMesh(Problem(analyses(model).mesh(1), "default"), METHOD, 0.9, yielding=True)
    system = mesh.shaped(mesh.grid.coordinates)
    load = 0.1
    start = system.at(np.zeros(mesh.structure.size), None)
    unloaded = LocalEnergy(system, start, 0.0).point(np.zeros(mesh.structure.size), 0.0)
    free = unloaded.heading * load / unloaded.slope
    state = unloaded.state
    return lambda: LocalEnergy(system, system.at(free, state), load).downhill(np.inf, False)


def length() -> list[Measurement]:
    slow, quick = median_seconds(iteration(10), iteration(1))
    return [Measurement("One iteration on the paper's mesh, 10 spans over 1", slow, quick, "s", 15)]


# Memory comes first, since a child's peak starts from its parent's.
PARTS: dict[str, Callable[[], list[Measurement]]] = {
    "memory": memory,
    "profile": profile,
    "length": length,
    "calculix": partial(race, "CalculiX", by_calculix),
    "opensees": partial(race, "OpenSeesPy", by_opensees),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", default=list(PARTS))
    parts = parser.parse_args().parts
    if unknown := set(parts) - set(PARTS):
        parser.error(f"{', '.join(sorted(unknown))}: choose from {', '.join(PARTS)}")
    for name, peer in (("calculix", calculix), ("opensees", opensees)):
        if name in parts and not peer.available():
            parser.error(f"{name} is not installed; install it, or name the other parts")
    print(f"{machine()}; threads: {threads()}", flush=True)
    return max(report(measure()) for name, measure in PARTS.items() if name in parts)


if __name__ == "__main__":
    sys.exit(main())
