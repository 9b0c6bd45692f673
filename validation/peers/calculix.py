"""Buckling and limit loads of shells by CalculiX, run here on the deck that we write."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import bracing
from bracing.analysis.shells.deck import buckling_deck, limit_deck
from bracing.methods.appendix_1 import shells as appendix_1_3_shell
from bracing.methods.buckling import shells as shell_buckling
from meshing.export.deck_steps import buckling_scale
from validation.comparison import Comparison
from validation.models import analyses, forks, ratio, span, uniform_moment
from validation.published.roof_girder_shells import path

TOLERANCE = 0.03


class Output(NamedTuple):
    """`printed` has each line with the seconds at which it came."""

    printed: list[tuple[float, str]]
    dat: str
    sta: str

    def failure(self, sought: str) -> RuntimeError:
        ending = "\n".join(line for _, line in self.printed[-20:])
        return RuntimeError(f"CalculiX found no {sought}:\n{ending}")


class Limit(NamedTuple):
    """A peer's last converged load, and what it had spent on reaching that."""

    load: float
    iterations: int
    seconds: float


def available() -> bool:
    return shutil.which("ccx") is not None


def run(deck: str, threads: int = 1) -> Output:
    """The exit status says nothing, since a run to the limit is meant to end in an error."""
    settings = os.environ | {"OMP_NUM_THREADS": str(threads)}
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder, "job")
        job.with_suffix(".inp").write_text(deck, encoding="ascii")
        start = time.perf_counter()
        with subprocess.Popen(
            ["ccx", job.name], cwd=folder, env=settings, stdout=subprocess.PIPE, text=True
        ) as ccx:
            printed = [(time.perf_counter() - start, line.strip()) for line in ccx.stdout or ()]
        return Output(printed, *(job.with_suffix(kind).read_text() for kind in (".dat", ".sta")))


def buckling_load(model: bracing.Model, expected: float) -> float:
    """The lowest load ratio. `expected` only sets the power of ten that scales the loads."""
    mesh = shell_buckling.shell_mesh(analyses(model), "default")
    return lowest_factor(buckling_deck(mesh, model.analysis.modes, expected), expected)


def lowest_factor(deck: str, expected: float) -> float:
    output = run(deck)
    if not (factors := re.findall(r"^ +\d+ +(\d\S+)$", output.dat, re.MULTILINE)):
        raise output.failure("buckling load")
    return min(map(float, factors)) / buckling_scale(expected)


def limit_load(deck: str, threads: int = 1) -> Limit:
    """For a deck of `limit_deck`."""
    output = run(deck, threads)
    lines = [line for _, line in output.printed]
    if "*ERROR: increment size smaller than minimum" not in lines:
        raise output.failure("limit load")
    last = max(index for index, line in enumerate(lines) if line.startswith("convergence"))
    iterations = sum(line.startswith("iteration ") for line in lines[:last])
    # An attempt that failed is listed with the step time that it started from.
    step_time = output.sta.splitlines()[-1].split()[5]
    return Limit(float(step_time), iterations, output.printed[last][0])


def braced_beam(flange: int, web: int, length: float) -> bracing.Model:
    """Its brace is too soft to hold it, and it fails at under half its elastic buckling load."""
    return span(
        160,
        {"flanges": [8, 0.625], "web": [12, 0.375]},
        uniform_moment(3000),
        brace=[{"type": "point", "at": 80, "height": "top", "stiffness": 5}],
        imperfection={
            "pattern": [
                {"type": "offset", "at": 80, "flange": "top"},
                {"type": "sweep", "flange": "top"},
            ]
        },
        analysis={"flange_elements": flange, "web_elements": web, "element_length": length},
    )


def buckling(name: str, model: bracing.Model) -> Comparison:
    own = ratio(model, shell_buckling.METHOD)
    return Comparison(f"{name}, buckling load ratio", buckling_load(model, own), own, TOLERANCE)


def limit(name: str, model: bracing.Model) -> Comparison:
    own = path(model)
    mesh = appendix_1_3_shell.shell_mesh(analyses(model), "default")
    peer = limit_load(limit_deck(mesh, own.points, own.strength))
    return Comparison(f"{name}, limit load ratio", peer.load, own.strength, TOLERANCE)


def comparisons() -> Iterator[Comparison]:
    for compare in (buckling, limit):
        yield compare("Welded beam with a soft brace", braced_beam(4, 4, 5))
    seats = [fork | {"height": "bottom-face"} for fork in forks(240)]
    tip = {"type": "point", "at": 240, "down": 71.355}
    thin = {"flanges": [12, 1.25], "web": [40, 0.3125]}
    fine = {
        "web_elements": 40,
        "element_length": 1.2,
        "modes": 2,
    }  # CalculiX's S4 is stiff until then
    for name, model in (
        (
            "W24x55 on two seats",
            span(240, "W24x55", {"type": "uniform", "down": 0.2}, support=seats),
        ),
        (
            "Cantilever with a bare tip",
            span(240, thin, tip, support={"at": 0, "type": "fixed"}, analysis=fine),
        ),
    ):
        own = ratio(model, "elastic-distortional")
        yield Comparison(f"{name}, elastic-distortional", buckling_load(model, own), own, 0.05)
