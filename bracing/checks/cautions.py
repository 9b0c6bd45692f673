"""What a design method must say beside its answer."""

from collections.abc import Iterator, Sequence

from bracing.analysis.solution import Solution
from bracing.checks.proportions import unfit_as_beams
from bracing.model.units import STRESS
from bracing.results.findings import Notice, Remark, State
from bracing.results.records import BraceCheck, Check

_STRONGEST = 101  # ksi: Section A3.1 ends at 100
_NOTABLE_TENSION = 0.005  # of the squash load


def design_notices(solution: Solution, checks: Sequence[Check]) -> Iterator[Notice]:
    cells = solution.cells
    section = cells.strength.section
    limits = [check for check in checks if check.limit_state is State.PROPORTIONS]
    if broken := tuple(check.name for check in limits if not check.ok):
        yield Notice.of(Remark.OUTSIDE_PROPORTIONS, checks=broken)
    elif not limits and unfit_as_beams(cells):
        yield Notice(Remark.OUTSIDE_BEAM_PROPORTIONS)
    if (section.Fyw < section.Fy).any():
        yield Notice(Remark.HYBRID)
    if (section.Fy * cells.rated).max() > cells.structure.units.from_kip_inch(_STRONGEST, STRESS):
        yield Notice(Remark.HIGH_FY)


def soft_braces(braces: Sequence[BraceCheck]) -> Iterator[Notice]:
    """For a method that takes its brace forces from Appendix 6."""
    if any(brace.stiffness <= brace.required_stiffness for brace in braces):
        yield Notice(Remark.SOFT_BRACES)


def steadying_tension(solution: Solution) -> Iterator[Notice]:
    """For a method that finds buckling under the axial force and the moments together."""
    cells = solution.cells
    s = cells.strength.section
    pulled = cells.by_line(cells.plated & (-solution.axial > _NOTABLE_TENSION * s.Fy * s.A))
    if (pulled & solution.bent).any() and not cells.structure.planar:
        yield Notice(Remark.TENSION_STEADIES)
