"""`elastic-distortional` and `inba-distortional`: `elastic` and `inba` with webs that bend."""

import math
from dataclasses import replace

import numpy as np

from bracing.analysis.analyses import MOST_MEMBERS, Analyses
from bracing.analysis.beams.mesh import UnmodeledBracing, designed_elsewhere
from bracing.analysis.distortion.modes import named_web_modes
from bracing.errors import NotRequested
from bracing.methods.buckling import inelastic
from bracing.methods.buckling.elastic import at_buckling, require_proof
from bracing.methods.buckling.limit import failure_at
from bracing.methods.buckling.web_limit import TOLERATED, every_web, least_limit, web_searches
from bracing.methods.pipeline import Outcome
from bracing.results.findings import Notice, Remark
from bracing.results.records import MODE_SERIES, Mode, Series, Stations, series
from bracing.results.result import Result

ELASTIC = "elastic-distortional"
INELASTIC = "inba-distortional"


def require(method: str, analyses: Analyses) -> None:
    """Where `inba` is skipped with its reason, this is left out without a word."""
    structure = analyses.structure
    if structure.planar:
        raise NotRequested(f"planar = true holds the webs in their plane; remove it for {method}.")
    if not every_web(structure):
        raise NotRequested(
            f"{method} needs an I-section that is to be checked; give a shape name or plates."
        )
    if (count := len(structure.members)) > MOST_MEMBERS:
        raise NotRequested(
            f"member: the frame has {count} and {method} takes at most {MOST_MEMBERS}; "
            "model one bent."
        )


def solve_elastic(analyses: Analyses, combination: str) -> Outcome:
    structure = analyses.structure
    # The direction of a lean matters only in which ties it slackens.
    ways = {analyses.slack_ties(combination, d): d for d in analyses.lean_directions(combination)}
    rivals = []
    for way in ways.values():
        own = analyses.web_problem(
            combination, way, False, every_web(structure), UnmodeledBracing()
        )
        analyses.announce(ELASTIC, own)
        rivals.append((own, own.distortional_modes(structure.model.analysis.modes)))
    problem, found = min(rivals, key=lambda rival: rival[1].values.min(initial=math.inf))
    require_proof(found.margin)
    ratios = found.values.tolist()
    rigid = problem.buckling_modes(1).values.min(initial=math.inf)
    lost = min(ratios, default=math.inf) < TOLERATED * rigid
    modes, shapes = named_web_modes(problem, problem.linear.forces, ratios, found.vectors, lost)
    solution = problem.solution()
    result = Result(
        **at_buckling(modes, problem),
        method=ELASTIC,
        combination=combination,
        model=structure.model,
        notices=() if modes else (Notice(Remark.NO_BUCKLING),),
        elements=len(problem.cells.x),
        shapes=shapes if modes else None,
    )
    return Outcome(result, solution)


def solve_inelastic(analyses: Analyses, combination: str) -> Outcome:
    """The forces under the applied loads, and so the separate checks, are those of `inba`."""
    structure = analyses.structure
    rigid = inelastic.solve("inba", analyses, combination)
    inba = rigid.result
    searches = web_searches(
        analyses, combination, every_web(structure), designed_elsewhere(structure)
    )
    analyses.announce(INELASTIC, searches[0].problem)
    search, limit = least_limit(searches, inba.load_ratio)
    problem = search.problem
    state, reduction = search.trial(limit.ratio)
    lost = limit.ratio < TOLERATED * inba.load_ratio
    # Any higher one would be found with the plates' local buckling let loose.
    found = search.modes(limit, 1)
    require_proof(found.margin if limit.buckles else 0.0)
    ratios = [limit.ratio] if limit.buckles else []
    modes, shapes = named_web_modes(
        problem, state.forces, ratios, found.vectors[:, : len(ratios)], lost
    )
    stations = inba.stations
    if stations.x:
        own = Stations(
            series(problem.cells.x),
            unity=series(reduction.unity),
            stiffness_reduction=series(reduction.out_of_plane),
        )
        modes, stations = on_stations(modes, own, stations)
    notices = [notice for notice in inba.notices if notice.remark is not Remark.TORSIONAL_RELIANCE]
    if not lost and limit.ratio < 1 <= inba.load_ratio:
        loss = 1 - limit.ratio / inba.load_ratio
        notices.append(Notice.of(Remark.DISTORTION_TOLERATED, loss=loss, ratio=inba.load_ratio))
    result = replace(
        inba,
        method=INELASTIC,
        load_ratio=limit.ratio,
        tolerated_ratio=None if lost else max(limit.ratio, inba.load_ratio),
        failure=failure_at(search, limit, modes),
        notices=tuple(notices),
        load_ratios=(limit.ratio,),
        modes=modes,
        shapes=shapes if modes else None,
        elements=len(problem.cells.x),
        mesh_change=math.nan,
        stations=stations,
        critical_section=inelastic.critical_section(search, limit),
        by_hand=None,
    )
    return replace(rigid, result=result)


def on_stations(
    modes: tuple[Mode, ...], own: Stations, stations: Stations
) -> tuple[tuple[Mode, ...], Stations]:
    """Modes from another mesh, and the `stations` with that mesh's state at the limit."""
    modes = tuple(_on_stations(mode, own.x, stations.x) for mode in modes)
    if not own.unity:
        return modes, stations
    unity, factor = (_between(v, own.x, stations.x) for v in (own.unity, own.stiffness_reduction))
    return modes, replace(stations, unity=unity, stiffness_reduction=factor)


def _on_stations(mode: Mode, own: Series, x: Series) -> Mode:
    moved = {name: _between(getattr(mode, name), own, x) for name in MODE_SERIES}
    distortion = tuple(_between(values, own, x) for values in mode.distortion)
    return replace(mode, **moved, distortion=distortion)  # type: ignore[arg-type]


def _between(values: Series, own: Series, x: Series) -> Series:
    return tuple(np.interp(x, own, values).tolist())
