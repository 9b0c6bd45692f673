"""A rectangular plate in quadrilaterals, by gmsh, on given nodes along its lower edge."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Floats, Integers

_ONE_AT_A_TIME = threading.Lock()  # gmsh is one global state
_FINER = 0.8  # the elements' size along a line, where a brace's force enters
_QUADRILATERAL = 3  # gmsh's element type
_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Mesh.Algorithm": 6,
    "Mesh.RecombinationAlgorithm": 1,
    "Mesh.RecombineAll": 1,
    "Mesh.SubdivisionAlgorithm": 1,  # halving every side leaves no triangle
    "Mesh.SecondOrderLinear": 1,
    "Mesh.Smoothing": 5,
}


class NoGmsh(Exception):
    """gmsh cannot be loaded. The message is the remedy."""


class PlateMesh(NamedTuple):
    """`edge` is the nodes of the lower edge, and each of `lines` those of one line, in order."""

    points: Floats
    quads: Integers
    edge: Integers
    lines: list[Integers]


def plate_mesh(x: Floats, height: float, lines: Floats, size: float) -> PlateMesh:
    """The edge has nodes at `x` and halfway between. Elements grow from `size` to twice that.

    `lines` is (line, end, XY). One that reaches an edge is shortened, to leave room for elements.
    """
    origin = np.array([x[0], 0.0])
    corner = np.array([x[-1], height])
    with _gmsh() as gmsh:
        geo = gmsh.model.geo

        def point(at: Any, fine: float = 1.0) -> int:  # in units of `size`, whatever the file's
            return geo.addPoint(*(at - origin) / size, 0, 2 * fine * (1 + at[1] / height))

        gaps = np.gradient(x) / (2 * size)
        rim = [point(np.array([at, 0.0]), gap) for at, gap in zip(x, gaps, strict=True)]
        rim += [point(corner), point(np.array([x[0], height]))]
        sides = [geo.addLine(a, b) for a, b in zip(rim, np.roll(rim, -1).tolist(), strict=True)]
        surface = geo.addPlaneSurface([geo.addCurveLoop(sides)])
        for side in sides[: len(x) - 1]:
            geo.mesh.setTransfiniteCurve(side, 2)
        kept = [_inside(line, origin, corner, size) for line in lines]
        inner = [geo.addLine(point(first, _FINER), point(last, _FINER)) for first, last in kept]
        geo.synchronize()
        gmsh.model.mesh.embed(1, inner, 2, surface)
        gmsh.model.mesh.generate(2)
        tags, places, _ = gmsh.model.mesh.getNodes()
        corners = gmsh.model.mesh.getElementsByType(_QUADRILATERAL)[1]
        on_lines = [gmsh.model.mesh.getNodes(1, tag, includeBoundary=True)[0] for tag in inner]
    order = np.argsort(tags)
    points = origin + size * places.reshape(-1, 3)[order, :2]
    quads = np.searchsorted(tags[order], corners)
    line_nodes = [np.searchsorted(tags[order], line_tags) for line_tags in on_lines]
    edge = np.flatnonzero(abs(points[:, 1]) < 1e-9 * size)
    along = [n[np.argsort(points[n] @ (b - a))] for n, (a, b) in zip(line_nodes, kept, strict=True)]
    return PlateMesh(points, quads.reshape(-1, 4), edge[np.argsort(points[edge, 0])], along)


def _inside(line: Floats, low: Floats, high: Floats, size: float) -> Floats:
    """The part of the line that keeps half an element from the edges, or else from half that."""
    points = line[0] + np.linspace(0, 1, 401)[:, None] * (line[1] - line[0])
    room = np.minimum(points - low, high - points).min(axis=1)
    return points[room >= min(size, room.max()) / 2][[0, -1]]


@contextmanager
def _gmsh() -> Iterator[Any]:
    try:
        import gmsh
    except ImportError:
        raise NoGmsh(
            "gmsh is not installed; run pip install gmsh, or on ARM Linux install the system "
            "package python3-gmsh"
        ) from None
    except OSError as error:
        raise NoGmsh(
            f"gmsh lacks a system library ({str(error).partition(':')[0]}); on Debian or Ubuntu "
            "install libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libgomp1"
        ) from None
    with _ONE_AT_A_TIME:
        started_here = not gmsh.isInitialized()
        if started_here:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        before = {name: gmsh.option.getNumber(name) for name in _OPTIONS}
        try:
            for name, value in _OPTIONS.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("steel-bracing gusset")
            yield gmsh
        finally:
            gmsh.model.remove()
            if started_here:
                gmsh.finalize()
                _restore_signals()
            else:
                for name, value in before.items():
                    gmsh.option.setNumber(name, value)


def _restore_signals() -> None:
    """gmsh resets some handlers unknown to Python; a closed pipe would then end the process."""
    if threading.current_thread() is threading.main_thread():
        for number in signal.valid_signals():
            if (handler := signal.getsignal(number)) not in (None, signal.SIG_DFL):
                signal.signal(number, handler)
