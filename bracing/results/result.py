"""What every method returns. All numbers are in the model's units."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, overload

from bracing.model.chevron import Chevron
from bracing.model.frame import Frame
from bracing.model.schema import Model
from bracing.results import presenting
from bracing.results.findings import Cause, Failure, Gap, Notice, Unfinished, Verdict
from bracing.results.presenting import FilePath
from bracing.results.records import (
    BraceCheck,
    Check,
    Curves,
    Displacement,
    HandCheck,
    ImperfectShape,
    MemberResult,
    Mode,
    Reaction,
    Series,
    Shapes,
    Shortfall,
    Stations,
    Story,
    finite,
    located,
)
from bracing.results.shell_fields import ShellFields

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = 1
_PLAIN_KEYS = (
    *("method", "combination", "load_ratio", "verdict", "adequate", "utilization", "governs"),
    *("warnings", "load_ratios", "bracing", "not_checked", "elements", "mesh_change"),
    *("max_deflection", "critical_moment", "critical_axial", "permitted", "stable"),
    *("remedy", "tolerated_ratio"),
)
_MODE_KEYS = ("load_ratio", "description", "at", "kind", "number")


@dataclass(frozen=True, kw_only=True)
class Result:
    """One method under one load combination.

    `load_ratio` is the multiple of the applied loads at the method's limit: infinite if it has
    none, and NaN if the method gives none or did not finish. `unchecked` are the limit states that
    apply and were not checked. An `advisory` result decides the verdict only if no other does.
    One that loses no more to web distortion than Chapter F tolerates is judged by its
    `tolerated_ratio`. A `service` one has only its limits on deflection and drift.
    `members` is empty, and `stable` false, if the structure cannot stand under the combination.
    """

    method: str
    combination: str
    load_ratio: float
    verdict: Verdict = Verdict.NONE
    failure: Failure = field(repr=False)
    model: Model | Frame | Chevron = field(repr=False)
    notices: tuple[Notice, ...] = field(default=(), repr=False)
    unchecked: tuple[Gap, ...] = field(default=(), repr=False)
    advisory: bool = field(default=False, repr=False)
    tolerated_ratio: float | None = field(default=None, repr=False)
    service: bool = field(default=False, repr=False)
    permitted: bool = field(default=True, repr=False)
    stable: bool = field(default=True, repr=False)
    load_ratios: Series = field(default=(), repr=False)
    modes: tuple[Mode, ...] = field(default=(), repr=False)
    critical_moment: float | None = field(default=None, repr=False)
    critical_axial: float | None = field(default=None, repr=False)
    elements: int = field(default=0, repr=False)
    mesh_change: float = field(default=math.nan, repr=False, compare=False)
    stations: Stations = field(default=Stations(), repr=False)
    members: tuple[MemberResult, ...] = field(default=(), repr=False, compare=False)
    stories: tuple[Story, ...] = field(default=(), repr=False)
    reactions: tuple[Reaction, ...] = field(default=(), repr=False)
    displacements: tuple[Displacement, ...] = field(default=(), repr=False)
    max_deflection: float | None = field(default=None, repr=False)
    bracing: str | None = field(default=None, repr=False)
    braces: tuple[BraceCheck, ...] = field(default=(), repr=False)
    checks: tuple[Check, ...] = field(default=(), repr=False)
    critical_section: tuple[tuple[str, float], ...] = field(default=(), repr=False)
    by_hand: HandCheck | None = field(default=None, repr=False)
    imperfections: tuple[ImperfectShape, ...] = field(default=(), repr=False)
    curves: Curves | None = field(default=None, repr=False)
    shell: ShellFields | None = field(default=None, repr=False, compare=False)
    shapes: Shapes | None = field(default=None, repr=False, compare=False)

    @property
    def adequate(self) -> bool | None:
        """None if the verdict is incomplete, or the method is no design check."""
        return self.verdict.adequate

    @property
    def judged(self) -> bool:
        """Whether it is a design check."""
        return self.verdict is not Verdict.NONE

    @property
    def judged_ratio(self) -> float:
        """The load ratio that the verdict rests on."""
        return self.load_ratio if self.tolerated_ratio is None else self.tolerated_ratio

    @property
    def gaps(self) -> tuple[Gap, ...]:
        """The unchecked limit states that stand in the way of a plain "adequate"."""
        return tuple(gap for gap in self.unchecked if gap.limits)

    @property
    def utilization(self) -> float | None:
        """The largest demand over capacity of everything checked, 1/`load_ratio` included."""
        if not self.judged or math.isnan(self.load_ratio):
            return None
        others = [check.utilization for check in self.checks]
        others += [brace.utilization for brace in self.braces]
        return max([1 / self.judged_ratio if self.judged_ratio else math.inf, *others])

    @property
    def governs(self) -> str:
        """What sets the load ratio, and where."""
        return presenting.governs(self)

    @property
    def remedy(self) -> str:
        """What would cure a failure by web distortion; otherwise empty."""
        return presenting.remedy(self)

    @property
    def warnings(self) -> tuple[str, ...]:
        return presenting.warnings(self)

    @property
    def not_checked(self) -> tuple[str, ...]:
        return presenting.not_checked(self)

    @property
    def concern(self) -> tuple[float, ...]:
        """Ranks the results of a method that has no load ratio: the larger is the worse."""
        if self.failure.cause not in (Cause.FORCES_ONLY, Cause.UNSTABLE) or self.judged:
            return ()
        return not self.stable, self.max_deflection or 0.0

    def to_dict(self) -> dict[str, Any]:
        """This result's entry in the JSON output."""
        tables = {
            "gaps": _gap_rows(self.gaps),
            "reactions": [located(row) for row in self.reactions],
            "displacements": [located(row) for row in self.displacements],
            "members": [member._asdict() | {"K": dict(member.K)} for member in self.members],
            "stories": [vars(story) for story in self.stories],
            "braces": [asdict(brace) | {"terms": dict(brace.terms)} for brace in self.braces],
            "checks": [asdict(check) for check in self.checks],
            "critical_section": dict(self.critical_section),
            "by_hand": self.by_hand and asdict(self.by_hand) | {"text": presenting.by_hand(self)},
            "modes": [{key: getattr(mode, key) for key in _MODE_KEYS} for mode in self.modes],
            "stations": vars(self.stations),
            "imperfections": [vars(shape) for shape in self.imperfections],
            "curves": self.curves and vars(self.curves),
            "shell": self.shell and self.shell.summary(),
        }
        return finite({key: getattr(self, key) for key in _PLAIN_KEYS} | tables)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw this result's diagrams with Matplotlib."""
        return self.alone().plot(figure)

    def view(
        self,
        *,
        mode: int = 1,
        color: str | None = None,
        step: int | None = None,
        screenshot: FilePath | None = None,
        plotter: Any = None,
    ) -> None:
        """Show the buckled shape in a PyVista window, save it as a PNG, or add it to `plotter`."""
        presenting.view(self, mode, color, step, screenshot, plotter)

    def export(
        self, path: FilePath, *, table: str | None = None, step: int | None = None
    ) -> tuple[str, ...]:
        """As `Results.export`, for this result."""
        return self.alone().export(path, table=table, step=step)

    def alone(self) -> "Results":
        return Results(self.model, (self,), verdict=self.verdict, unchecked=self.unchecked)

    def _repr_html_(self) -> str:
        return self.alone()._repr_html_()


@dataclass(frozen=True)
class Results(Sequence[Result]):
    """The results of one check. Index it by position, or by method for its worst combination.

    `skipped` pairs each method of the default set that does not apply with the reason.
    `unchecked` are the limit states that no design method covered. `compare` adds the `shortfall`
    of Appendix 1.3 on a member.
    """

    model: Model | Frame | Chevron = field(repr=False)
    results: tuple[Result, ...]
    skipped: tuple[tuple[str, str], ...] = ()
    unfinished: tuple[Unfinished, ...] = ()
    verdict: Verdict = Verdict.NONE
    unchecked: tuple[Gap, ...] = field(default=(), repr=False)
    shortfall: Shortfall | None = field(default=None, repr=False)

    @overload
    def __getitem__(self, key: int | str) -> Result: ...
    @overload
    def __getitem__(self, key: slice) -> tuple[Result, ...]: ...
    def __getitem__(self, key: int | str | slice) -> Result | tuple[Result, ...]:
        if not isinstance(key, str):
            return self.results[key]
        if not (results := [result for result in self if result.method == key.lower()]):
            raise KeyError(key)
        return worst(results)

    def __len__(self) -> int:
        return len(self.results)

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __str__(self) -> str:
        return presenting.text(self)

    @property
    def governing(self) -> Result:
        """The worst design result, or the worst of the others if there is none."""
        return governing(self.results)

    @property
    def adequate(self) -> bool | None:
        """None if the verdict is incomplete, or there is no design check."""
        return self.verdict.adequate

    @property
    def gaps(self) -> tuple[Gap, ...]:
        """The unchecked limit states that stand in the way of a plain "adequate"."""
        return tuple(gap for gap in self.unchecked if gap.limits)

    @property
    def differences(self) -> str:
        """Why the methods differ for this member."""
        return presenting.differences(self)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "units": self.model.units,
            "title": self.model.title,
            "verdict": self.verdict.value,
            "adequate": self.adequate,
            "gaps": _gap_rows(self.gaps),
            "differences": self.differences,
            "shortfall": self.shortfall and asdict(self.shortfall),
            "results": [result.to_dict() for result in self],
            "skipped": [{"method": method, "reason": reason} for method, reason in self.skipped],
            "unfinished": [run._asdict() for run in self.unfinished],
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), allow_nan=False)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the governing combination with Matplotlib."""
        return presenting.plot(self, figure)

    def report(self, path: FilePath) -> None:
        """Write the calculation report, one self-contained HTML file."""
        presenting.report(self, path)

    def export(
        self, path: FilePath, *, table: str | None = None, step: int | None = None
    ) -> tuple[str, ...]:
        """Write a .csv table, or the governing result as .vtu, .xdmf, .msh or .inp.

        Returns notes on what the file holds or leaves out.
        """
        return presenting.export(self, path, table, step)

    def _repr_html_(self) -> str:
        return presenting.notebook_table(self)


def deciding(results: Sequence[Result]) -> list[Result]:
    """The design results that count toward the verdict."""
    judged = [result for result in results if result.judged]
    by_todays_rules = [result for result in judged if not result.advisory]
    return by_todays_rules if any(not result.service for result in by_todays_rules) else judged


def governing(results: Sequence[Result]) -> Result:
    """Of strength, unless there are only service combinations."""
    results = [result for result in results if not result.service] or results
    rated = [result for result in results if not math.isnan(result.load_ratio)]
    return worst(deciding(results) or rated or results)


def worst(results: Sequence[Result]) -> Result:
    """Of equals the last, which in the default order is the more complete method.

    That is not so of one that only confirms `inba`.
    """
    without_ratio = [result for result in results if math.isnan(result.load_ratio)]
    last_first = (without_ratio or results)[::-1]
    ranked = sorted(last_first, key=lambda r: r.concern, reverse=True)

    def rank(result: Result) -> tuple[bool, float, bool]:
        tolerated = result.tolerated_ratio is not None
        return result.adequate is not False, float(f"{result.judged_ratio:.5g}"), tolerated

    return min(ranked, key=rank)


def _gap_rows(gaps: Sequence[Gap]) -> list[dict[str, Any]]:
    return [{"limit_state": gap.limit_state.value, "members": list(gap.members)} for gap in gaps]
