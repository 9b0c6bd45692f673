"""What every method returns. All numbers are in the model's units."""

import json
import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, asdict, dataclass, field
from typing import TYPE_CHECKING, Any, overload

from bracing.model.schema import Model
from bracing.results.shell_fields import ShellFields

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = 1
Series = tuple[float, ...]
_OF_A_MODE = ("load_ratio", "description", "at", "kind", "number")


@dataclass(frozen=True)
class Check:
    """A check that stands apart from the load ratio, at its worst position."""

    name: str
    clause: str
    at: float
    demand: float
    capacity: float
    unit: str
    ok: bool
    note: str = ""


@dataclass(frozen=True)
class BraceCheck:
    """One brace, panel or continuous run. Appendix 6 is taken under the applied loads.

    `force` is that of Appendix 6, or the one that a load-deflection method finds; `share` is it
    over the largest flange force at the same load. An infinite `stiffness` is rigid, and an
    infinite `required_stiffness` means that the web is too flexible for any brace.
    """

    name: str
    type: str
    at: float | tuple[float, float]
    force: float
    strength: float | None
    strong_enough: bool | None
    required_stiffness: float
    stiffness: float
    combined_ratio: float | None
    full: bool
    clause: str
    terms: tuple[tuple[str, float], ...]
    note: str
    share: float | None
    appendix_6_force: float
    force_at_full_load: float | None
    imperfection: str = ""
    member: str = ""


@dataclass(frozen=True)
class Stations:
    """Values at the start, middle and end of each element.

    The forces are under the applied loads, with compression and sagging positive. `unity` and
    `stiffness_reduction` are at the load ratio, and are empty for the elastic method. The rest
    come from load-deflection methods: the yielded share of each plate at the load ratio, and the
    others under the applied loads, if those are reached.
    """

    x: Series
    axial: Series
    shear: Series
    moment: Series
    unity: Series = ()
    stiffness_reduction: Series = ()
    minor_moment: Series = ()
    twist: Series = ()
    lateral: Series = ()
    vertical: Series = ()
    yielded_top: Series = ()
    yielded_web: Series = ()
    yielded_bottom: Series = ()


@dataclass(frozen=True)
class Imperfection:
    """The shape that governs the strength or a brace entry: three offsets at the stations."""

    governs: str
    description: str
    top: Series = field(repr=False)
    bottom: Series = field(repr=False)
    vertical: Series = field(repr=False)


@dataclass(frozen=True)
class Curves:
    """The governing path, and for each brace entry its name, load ratios and largest force."""

    ending: str
    load_ratio: Series
    lateral: Series
    vertical: Series
    braces: tuple[tuple[str, Series, Series], ...]


@dataclass(frozen=True)
class Mode:
    """A buckled shape at the stations: the shear center's movements, with a flange moving by 1.

    `kind` is "local", "distortional" or "global". `number` is its place among all the modes.
    """

    load_ratio: float
    description: str
    at: float
    axial: Series = field(repr=False)
    vertical: Series = field(repr=False)
    lateral: Series = field(repr=False)
    twist: Series = field(repr=False)
    major_rotation: Series = field(repr=False)
    minor_rotation: Series = field(repr=False)
    warping: Series = field(repr=False)
    _: KW_ONLY
    kind: str = "global"
    number: int = 1


@dataclass(frozen=True)
class Result:
    """One method under one load combination.

    `load_ratio` is the multiple of the applied loads at the method's limit, infinite if it has
    none and NaN if the analysis did not finish. `adequate` is None for a method that is no
    design check.
    """

    method: str
    combination: str
    load_ratio: float
    adequate: bool | None
    governs: str
    warnings: tuple[str, ...]
    load_ratios: Series = field(repr=False)
    elements: int = field(repr=False)
    mesh_change: float = field(repr=False, compare=False)
    stations: Stations = field(repr=False)
    modes: tuple[Mode, ...] = field(repr=False)
    model: Model = field(repr=False)
    bracing: str | None = field(default=None, repr=False)
    braces: tuple[BraceCheck, ...] = field(default=(), repr=False)
    checks: tuple[Check, ...] = field(default=(), repr=False)
    critical_section: tuple[tuple[str, float], ...] = field(default=(), repr=False)
    not_checked: tuple[str, ...] = field(default=(), repr=False)
    imperfections: tuple[Imperfection, ...] = field(default=(), repr=False)
    curves: Curves | None = field(default=None, repr=False)
    shell: ShellFields | None = field(default=None, repr=False, compare=False)

    @property
    def concern(self) -> tuple[float, ...]:
        """Ranks the results of a method that has no load ratio: the larger is the worse."""
        return ()

    def to_dict(self) -> dict[str, Any]:
        """This result's entry in the JSON output."""
        plain = ("method", "combination", "load_ratio", "adequate", "governs", "warnings")
        more = ("load_ratios", "bracing", "not_checked", "elements", "mesh_change")
        return finite(
            {name: getattr(self, name) for name in plain + more}
            | {
                "braces": [asdict(brace) | {"terms": dict(brace.terms)} for brace in self.braces],
                "checks": [asdict(check) for check in self.checks],
                "critical_section": dict(self.critical_section),
                "modes": [{key: getattr(mode, key) for key in _OF_A_MODE} for mode in self.modes],
                "stations": vars(self.stations),
                "imperfections": [vars(shape) for shape in self.imperfections],
                "curves": self.curves and vars(self.curves),
                "shell": self.shell and self.shell.summary(),
            }
        )

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the elevation, moment, stiffness reduction and mode with Matplotlib."""
        return self.alone().plot(figure)

    def view(
        self,
        *,
        mode: int = 1,
        color: str | None = None,
        step: int | None = None,
        screenshot: str | os.PathLike[str] | None = None,
        plotter: Any = None,
    ) -> None:
        """Show the buckled shape in a PyVista window, save it as a PNG, or add it to `plotter`."""
        from bracing.report.viewer import view

        view(self, mode, color, step, screenshot, plotter)

    def export(
        self, path: str | os.PathLike[str], *, table: str | None = None, step: int | None = None
    ) -> tuple[str, ...]:
        """As `Results.export`, for this result."""
        return self.alone().export(path, table=table, step=step)

    def _repr_html_(self) -> str:
        return self.alone()._repr_html_()

    def alone(self) -> "Results":
        return Results(self.model, (self,))


@dataclass(frozen=True)
class Results(Sequence[Result]):
    """The results of one check. Index it by position, or by method for its worst combination.

    `skipped` pairs each method of the default set that does not apply with the reason.
    """

    model: Model = field(repr=False)
    results: tuple[Result, ...]
    skipped: tuple[tuple[str, str], ...] = ()

    @overload
    def __getitem__(self, key: int | str) -> Result: ...
    @overload
    def __getitem__(self, key: slice) -> tuple[Result, ...]: ...
    def __getitem__(self, key: int | str | slice) -> Result | tuple[Result, ...]:
        if not isinstance(key, str):
            return self.results[key]
        if not (found := [result for result in self if result.method == key.lower()]):
            raise KeyError(key)
        return _worst(found)

    def __len__(self) -> int:
        return len(self.results)

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __str__(self) -> str:
        from bracing.report.text import plain_text

        return plain_text(self)

    @property
    def governing(self) -> Result:
        """The worst design result, or the lowest elastic one if there is no other."""
        return _worst([result for result in self if result.adequate is not None] or self.results)

    @property
    def adequate(self) -> bool | None:
        """Whether every design result is adequate; None if there is none."""
        return self.governing.adequate

    @property
    def differences(self) -> str:
        """Why the methods differ for this member."""
        from bracing.report.differences import differences

        return differences(self)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "units": self.model.units,
            "title": self.model.title,
            "adequate": self.adequate,
            "differences": self.differences,
            "results": [result.to_dict() for result in self],
            "skipped": [{"method": method, "reason": reason} for method, reason in self.skipped],
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), allow_nan=False)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the governing combination with Matplotlib, its methods overlaid."""
        from bracing.report.diagrams import overview

        return overview([r for r in self if r.combination == self.governing.combination], figure)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write the calculation report, one self-contained HTML file."""
        from bracing.report.html import write_report

        write_report(self, path)

    def export(
        self, path: str | os.PathLike[str], *, table: str | None = None, step: int | None = None
    ) -> tuple[str, ...]:
        """Write a .csv table, or the governing result as .vtu, .xdmf, .msh or .inp.

        Returns notes on what the file holds or leaves out.
        """
        from bracing.report.export import export

        return export(self, path, table, step)

    def _repr_html_(self) -> str:
        from bracing.report.html import notebook_table

        return notebook_table(self)


def _worst(results: Sequence[Result]) -> Result:
    """Of equals the last, which in the default order is the more complete method."""
    unfinished = [result for result in results if math.isnan(result.load_ratio)]
    ranked = list(reversed(unfinished or results))
    ranked.sort(key=lambda r: r.concern, reverse=True)
    return min(ranked, key=lambda r: (bool(r.adequate), float(f"{r.load_ratio:.5g}")))


def finite(value: Any) -> Any:
    """Plain JSON types, with None for a number that is not finite."""
    if isinstance(value, dict):
        return {key: finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
