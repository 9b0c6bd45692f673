"""The largest force in each brace, over the shapes that load it most."""

from typing import NamedTuple

import numpy as np

from bracing.methods.appendix_1.search import ImperfectPath, PathSearch
from fem.arrays import Floats
from fem.solvers.path import LOCATED
from meshing.beam import imperfections

_ROUNDS = 2


class Envelope(NamedTuple):
    """Each brace's largest force at one load, and the path that gives it."""

    load: float
    forces: Floats
    paths: list[ImperfectPath]


def worst_forces(
    search: PathSearch, weakest: ImperfectPath, load: float | None = None
) -> tuple[Envelope, ImperfectPath]:
    """The brace forces at `load`, or at the limit; and the weakest path, which may change."""
    level = search.strength(weakest) if load is None else load
    bounded = level <= weakest.run.load
    candidates = [weakest.candidate]
    braces = _searched_braces(search)
    own_shape = weakest.candidate.shape - search.tolerances.base.shape
    camber = imperfections.camber(search.problem.system.beams, own_shape)
    found = search.perfect_effects(level)[0].for_braces(braces) if braces else []
    for _ in range(_ROUNDS):
        candidates += [shape._replace(shape=shape.shape + camber) for shape in found]
        for candidate in search.untried(candidates, level):
            path = search.follow(candidate, level, bounded)
            if bounded and path.run.load < level * (1 - LOCATED):
                weaker = search.improved(min(path, weakest, key=search.strength))
                return worst_forces(search, weaker, load)
        if (envelope := _largest(search, level)) is None:
            return worst_forces(search, weakest)
        # Yielding and twist change what matters, so ask again on each governing path.
        found = [
            candidate
            for path in search.paths
            if (loaded := [brace for brace in braces if envelope.paths[brace] is path])
            for candidate in search.effects_on(path, level).for_braces(loaded, path.candidate)
        ]
    assert envelope is not None
    return envelope, weakest


def _searched_braces(search: PathSearch) -> list[int]:
    """Those on the lines whose shapes the search varies."""
    if not (search.searches and search.tolerances.lateral.any()):
        return []
    varied = {mesh.index for mesh in search.tolerances.meshes}
    braces = enumerate(search.problem.structure.braces)
    return [number for number, brace in braces if brace.member.line in varied]


def _largest(search: PathSearch, level: float) -> Envelope | None:
    reached = [(path, path.index_at(level)) for path in search.paths]
    # A path that ended a hair short is as near as critical points are located.
    reached += [(p, p.run.last) for p in search.paths if 0 < 1 - p.run.load / level <= LOCATED]
    paths = [path for path, index in reached if index is not None]
    if not paths:
        return None
    points = (path.run.points[index] for path, index in reached if index is not None)
    forces = np.array([search.brace_forces(point) for point in points])
    largest = [paths[index] for index in forces.argmax(axis=0)]
    return Envelope(level, forces.max(axis=0), largest)
