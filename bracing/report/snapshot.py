"""Rendering without a screen, in a process of its own: VTK aborts where OpenGL is missing."""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from bracing.results.result import Result

_REMEDY = "on a Linux without a screen, install the system packages libosmesa6 and libgl1"


class NoRendering(Exception):
    """3D rendering is unavailable. The message is the cause or the remedy."""


class Choice(NamedTuple):
    """`mode` counts from 1. With no `step`, a path is shown at its limit."""

    mode: int
    color: str
    step: int | None = None


def colors(result: Result) -> tuple[str, ...]:
    """What this result can be colored by, the usual first."""
    if result.shell and result.curves:
        return ("stress", "yield", "residual", "lateral")
    if result.shell:
        return ("lateral", "stress")
    if result.stations.yielded_top:
        return ("yield", "lateral")
    return ("lateral", "reduction") if result.stations.stiffness_reduction else ("lateral",)


def snapshot(result: Result, choice: Choice | None = None) -> bytes:
    """A PNG of the buckled shape."""
    # The child imports from where this process does.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    with tempfile.TemporaryDirectory() as folder:
        picture = Path(folder, "shape.png")
        try:
            child = subprocess.run(
                [sys.executable, "-m", __name__, str(picture)],
                input=pickle.dumps((result, choice or Choice(1, colors(result)[0]))),
                capture_output=True,
                env=environment,
                timeout=180,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise NoRendering(f"the renderer did not run: {type(error).__name__}") from None
        if child.returncode == 0 and picture.exists():
            return picture.read_bytes()
    lines = child.stderr.decode(errors="replace").strip().splitlines()
    raised = any(line.startswith("Traceback") for line in lines)
    raise NoRendering(f"{lines[-1][:200]}; {_REMEDY}" if raised else _REMEDY)


if __name__ == "__main__":
    from bracing.report.scene import own_plotter

    request: tuple[Result, Choice] = pickle.load(sys.stdin.buffer)
    plotter = own_plotter(*request, off_screen=True).plotter
    plotter.enable_anti_aliasing("ssaa")
    plotter.screenshot(sys.argv[1])
    plotter.close()
