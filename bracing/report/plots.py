"""Which Matplotlib figure a set of results gets."""

from matplotlib.figure import Figure

from bracing.report import diagrams
from bracing.report.chevron import diagrams as chevron
from bracing.report.frames import cyclic, plastic, shaken
from bracing.report.frames.diagrams import moments
from bracing.results.chevron import ChevronResult, chevron_results
from bracing.results.cyclic import CyclicResult
from bracing.results.plastic import PlasticResult
from bracing.results.result import Results
from bracing.results.shaken import ShakenResult


def plot(results: Results, figure: Figure | None) -> Figure:
    """Of the governing combination. A member's or a chevron's has its methods overlaid."""
    worst = results.governing
    alike = [result for result in results if result.combination == worst.combination]
    if isinstance(worst, ChevronResult):
        return chevron.overview(chevron_results(alike), figure)
    if isinstance(worst, CyclicResult):
        return cyclic.loops(worst, figure)
    if isinstance(worst, ShakenResult):
        return shaken.histories(worst, figure)
    if isinstance(worst, PlasticResult) and worst.shapes:
        return plastic.plot(worst, figure)
    if worst.stations.x:
        return diagrams.overview([result for result in alike if result.stations.x], figure)
    return moments(worst, figure)
