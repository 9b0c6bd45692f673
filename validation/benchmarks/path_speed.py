"""The time of one fiber path beside OpenSeesPy's, and of the whole search beside one path."""

from functools import partial

import numpy as np

import bracing
from bracing.methods.appendix_1 import mesh as path_mesh
from bracing.methods.appendix_1.beams import Appendix13
from validation.benchmarks.speed import Measurement, median_seconds
from validation.models import analyses
from validation.peers.opensees import METHOD, Case
from validation.peers.opensees_model import Peer, Stepping

AGREEMENT = 0.002
# The quickest steps and tolerances found that keep OpenSees within AGREEMENT of its own converged
# peak. It stops at the first fall in load, which on the beam is only noise at a looser tolerance.
_RACES = (
    (Case("beam", "W18x65", 168, "sweep", moment=1), Stepping(3e-4, tolerance=0.01, drop=1.0)),
    (Case("column", "W8x31", 161.6, "sweep", thrust=1), Stepping(8e-4, tolerance=0.1, drop=1.0)),
)


def against_peer(case: Case, stepping: Stepping) -> Measurement:
    analysis = Appendix13(case.problem(), lambda _: None)
    weakest = analysis.weakest()
    elements = len(analysis.problem.cells.only.elements.x) - 1
    member = case.member(elements)
    built = []
    loads = []
    # Building is a task of its own, so that each path starts afresh and is timed alone.
    _, peer, ours = median_seconds(
        lambda: built.append(Peer(member)),
        lambda: loads.append(built.pop().limit_load(stepping)),
        partial(analysis.follow, weakest.candidate),
    )
    np.testing.assert_allclose(loads, weakest.run.load, rtol=AGREEMENT)
    name = f"OpenSeesPy over ours, {case.name} of {elements} elements"
    # For a column OpenSees has a simpler element, without warping.
    return Measurement(name, peer, ours, "s", 5 if case.name == "beam" else 2, at_least=True)


def search_over_path() -> Measurement:
    model = bracing.example("roof-girder")
    problem = path_mesh.prepared(analyses(model), "default", hinged=True)
    analysis = Appendix13(problem, lambda _: None)
    search, path = median_seconds(
        partial(bracing.check, model, [METHOD]),
        partial(analysis.follow, analysis.weakest().candidate),
    )
    return Measurement(f"{METHOD} over one path, roof girder", search, path, "s", 15)


def measurements(with_peer: bool) -> list[Measurement]:
    return [*(against_peer(*race) for race in _RACES if with_peer), search_over_path()]
