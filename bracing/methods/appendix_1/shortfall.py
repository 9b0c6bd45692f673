"""Why Appendix 1.3 is below `inba`: the fibers are run again, with one cause eased at a time.

The causes interact, so another order would divide the gap a little differently.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from bracing.analysis.analyses import Analyses
from bracing.errors import AnalysisError
from bracing.methods.appendix_1.beams import Appendix13, searched
from bracing.methods.appendix_1.search import ImperfectPath
from bracing.methods.appendix_1.weakest import weakest_path
from bracing.results.records import Shortfall
from bracing.results.result import Result, worst
from fem.errors import SolverError
from meshing.beam import imperfections

# The other setting in the paper on the roof girder (Jeong and others, 2016).
STRAIGHTER = 2000.0
LESS_RESIDUAL = 0.5
_ALIKE = 0.99


def shortfall(analyses: Analyses, results: Sequence[Result]) -> Shortfall | None:
    """Under the combination that is worst for the fibers; None if Appendix 1.3 is not lower."""
    on_fibers = [result for result in results if result.method == Appendix13.method]
    if not on_fibers or analyses.structure.nodes:
        return None
    combination = worst(on_fibers).combination
    ratios = {r.method: r.load_ratio for r in results if r.combination == combination}
    inba = ratios.get("inba", math.nan)
    fibers = ratios[Appendix13.method]
    shells = ratios.get("appendix-1.3-shell")
    if not 0 < min(fibers, shells or fibers) < _ALIKE * inba < math.inf:
        return None
    try:
        straighter, eased, swept = _eased(analyses, combination)
    except (AnalysisError, SolverError):
        return None
    return Shortfall(
        combination=combination,
        inba=inba,
        default=fibers,
        eased=eased,
        imperfection_size=straighter - fibers,
        residual_stress=eased - straighter,
        independent_flanges=swept - eased,
        design_curves=inba - swept,
        distortion=None if shells is None else fibers - shells,
    )


def _eased(analyses: Analyses, combination: str) -> tuple[float, float, float]:
    """The ratio when straighter; with less residual stress too; and then with a plain sweep."""
    structure = analyses.structure
    straightness = max(structure.imperfection.straightness, STRAIGHTER)
    limits = structure.imperfection.model_copy(update={"straightness": straightness})
    structure = replace(structure, imperfection=limits)
    first = weakest_path(Appendix13, Analyses(structure, analyses.progress), combination, True)

    stress = structure.model.residual_stress
    stress = stress.model_copy(update={"scale": min(stress.scale, LESS_RESIDUAL)})
    structure = replace(
        structure, model=structure.model.model_copy(update={"residual_stress": stress})
    )
    search, path, _ = searched(Analyses(structure, analyses.progress), combination)
    eased = _ratio(search, path)
    if structure.planar:
        return _ratio(*first), eased, eased
    system = search.problem.system
    moving = (system.assembler.basis @ path.limit.heading)[system.beams.freedoms]
    flange = imperfections.STRANDS[abs(search.strands(moving)[:2]).max(axis=(1, 2)).argmax()]
    shape = imperfections.swept(search.problem.cells.only.elements, path.candidate.shape, flange)
    # A sweep may be outside the other flange's tolerances, and is then no easing.
    swept = _ratio(search, search.follow(path.candidate._replace(shape=shape)))
    return _ratio(*first), eased, max(swept, eased)


def _ratio(search: Appendix13, path: ImperfectPath) -> float:
    return min(search.strength(path), search.on_finer_mesh(path).strength)
