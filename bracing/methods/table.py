"""Every method by name: what it is, how it is solved, and what its analysis covers."""

import importlib
from functools import partial

from bracing.analysis.analyses import Analyses
from bracing.analysis.shells import size as shell_size
from bracing.checks.registry import ANALYZED, ANALYZED_IMPERFECT
from bracing.errors import NotRequested
from bracing.methods import forces, service
from bracing.methods.appendix_1 import beams as appendix_1_3
from bracing.methods.appendix_1 import elastic as appendix_1_2
from bracing.methods.appendix_1.mesh import require_scope
from bracing.methods.buckling import distortional, elastic, inelastic
from bracing.methods.chevron import hand
from bracing.methods.frame_design import method as frame_design
from bracing.methods.pipeline import Method, Outcome
from bracing.methods.plastic import method as plastic
from bracing.methods.requirements import require_plates
from bracing.methods.seismic import cyclic, response_history
from bracing.results.findings import State


def _on_shells(name: str, module: str, summary: str, covers: frozenset[State]) -> Method:
    """Its module is imported late, since that loads Numba; a mesh too large is refused before."""

    def require(analyses: Analyses) -> None:
        structure = analyses.structure
        if structure.nodes:
            raise NotRequested(f"{name} is for a member file or a chevron; a frame has no shells.")
        require_plates(structure, name)
        if covers:
            require_scope(name, analyses)
        shell_size.density(structure, name)

    def solve(analyses: Analyses, combination: str) -> Outcome:
        analyses.progress(f"{name}: meshing (the first run also compiles)")
        return importlib.import_module(f"bracing.methods.{module}").solve(analyses, combination)

    return Method(
        summary,
        solve,
        covers,
        require,
        inelastic=bool(covers),
        imperfect=bool(covers),
        in_stages=True,
    )


def _frame_method(name: str, summary: str) -> Method:
    return Method(summary, partial(frame_design.solve, name), ANALYZED)


def _inelastic(name: str, summary: str) -> Method:
    return Method(
        summary, partial(inelastic.solve, name), ANALYZED, partial(inelastic.require, name)
    )


METHODS = {
    "first-order": Method(
        "first-order elastic analysis at nominal stiffness; no design check",
        partial(forces.solve, "first-order"),
        has_ratio=False,
    ),
    "second-order": Method(
        "second-order elastic analysis at nominal stiffness; no design check",
        partial(forces.solve, "second-order"),
        has_ratio=False,
    ),
    "dm": _frame_method("dm", "the direct analysis method, Chapter C"),
    "elm": _frame_method("elm", "the effective length method, Appendix 7.2"),
    "fom": _frame_method("fom", "the first-order analysis method, Appendix 7.3"),
    "iam": _frame_method(
        "iam", "the indirect analysis method of Sabelli (2020), which is no part of AISC 360"
    ),
    "elastic": Method(
        "elastic buckling at nominal stiffness; no design check",
        elastic.solve,
        require=lambda analyses: analyses.require_few_members("elastic"),
        in_stages=True,
    ),
    "ilba": _inelastic("ilba", "inelastic buckling on first-order forces"),
    "inba": _inelastic("inba", "inelastic buckling on second-order forces"),
    distortional.ELASTIC: Method(
        "elastic buckling with a web that bends; no design check",
        distortional.solve_elastic,
        require=partial(distortional.require, distortional.ELASTIC),
    ),
    distortional.INELASTIC: Method(
        "inelastic buckling on second-order forces, with a web that bends",
        distortional.solve_inelastic,
        ANALYZED | {State.DISTORTION},
        partial(distortional.require, distortional.INELASTIC),
    ),
    "appendix-1.2": Method(
        "second-order elastic analysis of the imperfect structure",
        appendix_1_2.solve,
        ANALYZED_IMPERFECT,
        appendix_1_2.require,
        imperfect=True,
        in_stages=True,
    ),
    "appendix-1.3-beam": Method(
        "inelastic analysis of the imperfect structure",
        appendix_1_3.solve,
        ANALYZED_IMPERFECT,
        appendix_1_3.require,
        inelastic=True,
        imperfect=True,
        in_stages=True,
    ),
    "shell-buckling": _on_shells(
        "shell-buckling",
        "buckling.shells",
        "elastic buckling of the member as shells; no design check",
        frozenset(),
    ),
    "appendix-1.3-shell": _on_shells(
        "appendix-1.3-shell",
        "appendix_1.shells",
        "inelastic analysis of the imperfect member as shells",
        ANALYZED_IMPERFECT | {State.DISTORTION},
    ),
    "plastic": Method(
        "historical: rigid-plastic collapse, and the 1968 AISI rules for braced frames",
        plastic.solve,
        ANALYZED | {State.SHEAR, State.PROPORTIONS},
        plastic.require,
        advisory=True,
    ),
    "cyclic": Method(
        "second-order analysis under the loads and a history of sway; no design check",
        cyclic.solve,
        require=cyclic.require,
        has_ratio=False,
    ),
    response_history.METHOD: Method(
        "second-order analysis under the loads and a ground motion; no design check",
        response_history.solve,
        require=response_history.require,
        has_ratio=False,
    ),
}
# It runs beside the design methods, under the service combinations, and is never asked for by name.
SERVICE = Method(
    "second-order analysis at nominal stiffness, against the limits on deflection and drift",
    service.solve,
    has_ratio=False,
)
SUMMARIES = {name: method.summary for name, method in METHODS.items()}
SUMMARIES[service.METHOD] = SERVICE.summary
ONE_ELEMENT = ("dm", "elm", "fom", "iam")
FORCE_METHODS = ("first-order", "second-order")
CHEVRON_METHODS = {
    hand.NET: "the braces' net vertical force as a point load on the beam",
    hand.EFFECT: "the interface forces as uniform loads on each half of the gusset's length",
    "shell-buckling": "elastic buckling of the joint as shells; no design check",
    "chevron-shell": "inelastic analysis of the imperfect joint as shells",
}
CHEVRON_SHELLS = {"shell-buckling": "shell_buckling", "chevron-shell": "shell_path"}
SHELL_METHODS = {*CHEVRON_SHELLS, "appendix-1.3-shell"}
COMPILED = {*SHELL_METHODS, "appendix-1.2", "appendix-1.3-beam", response_history.METHOD}
ROCKING = ("cyclic", response_history.METHOD)
BEAM_METHODS = (
    "elastic",
    "ilba",
    "inba",
    distortional.ELASTIC,
    distortional.INELASTIC,
    "appendix-1.2",
    "appendix-1.3-beam",
)
