"""Running methods on a model: `check` and `compare`."""

import gc
import importlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from threadpoolctl import ThreadpoolController

from bracing.analysis.analyses import Analyses
from bracing.analysis.chevron.size import fineness
from bracing.analysis.hanging import with_hanging
from bracing.checks import verdict
from bracing.errors import AnalysisError, InputError, NotApplicable, NotRequested
from bracing.methods import service, staged
from bracing.methods.appendix_1.shortfall import shortfall
from bracing.methods.buckling import distortional
from bracing.methods.chevron import hand
from bracing.methods.chevron.method import ChevronAnalyses
from bracing.methods.seismic import bases
from bracing.methods.table import (
    BEAM_METHODS,
    CHEVRON_METHODS,
    CHEVRON_SHELLS,
    COMPILED,
    FORCE_METHODS,
    METHODS,
    ONE_ELEMENT,
    ROCKING,
    SERVICE,
    SHELL_METHODS,
)
from bracing.model.chevron import Chevron
from bracing.model.frame import Frame
from bracing.model.quoting import quoting
from bracing.model.schema import Document, Model
from bracing.model.tables import keyword, refusal
from bracing.results.findings import Cause, Notice, Remark, Unfinished
from bracing.results.result import Result, Results
from bracing.structure import structure_of
from bracing.structure.chevron import faults  # noqa: F401  (a Chevron is verified by it)
from bracing.structure.chevron.forces import Case
from bracing.structure.structure import DEFAULT_COMBINATION
from fem.errors import SolverError, Unstable
from fem.solvers.path import Stalled

Progress: TypeAlias = Callable[[str], None]
_blas = cache(ThreadpoolController)


@contextmanager
def _no_collection() -> Iterator[None]:
    """Python's search for cycles would go over a building's thousands of members many times."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _one_blas_thread() -> AbstractContextManager[Any]:
    """A band's factors take longer on two, and idle ones spin on the cores that the shells need."""
    limited: AbstractContextManager[Any] = _blas().limit(limits=1)
    return limited


def _announcing(progress: Progress) -> AbstractContextManager[None]:
    from fem.compiled import announcing  # late, since it loads Numba

    return announcing(progress)


class Runner(ABC):
    """One model's `methods`. `everyday` are those of `check`, and `compared` those of `compare`."""

    model: Model | Frame | Chevron
    methods: tuple[str, ...]
    everyday: tuple[str, ...]
    compared: tuple[str, ...]
    combinations: tuple[str, ...]
    service: tuple[str, ...] = ()  # the combinations that are not of strength
    to_check: tuple[str, ...] = ()  # the members that need a design check

    def runs(self, methods: Sequence[str]) -> dict[str, tuple[str, ...]]:
        """The combinations of each method, and of the service check that goes with a design."""
        runs = {
            name: self.combinations + (self.service if name in FORCE_METHODS else ())
            for name in methods
        }
        if self.service and any(is_design(self.model, name) for name in methods):
            runs[service.METHOD] = self.service
        return runs

    @abstractmethod
    def require(self, name: str) -> None:
        """Refuse a method that does not apply, before any time is spent."""

    @abstractmethod
    def run(self, name: str, combination: str) -> Result: ...


class StructureRunner(Runner):
    def __init__(self, model: Model | Frame, progress: Progress | None = None) -> None:
        self.model = model
        with _no_collection():
            structure = with_hanging(structure_of(model))
        self.analyses = Analyses(structure, progress)
        self.combinations = structure.combinations
        self.service = structure.service
        self.to_check = structure.names(structure.traits.check)
        self.methods = tuple(METHODS)
        if isinstance(model, Frame):
            self.everyday = ("dm",) if model.planar else ("dm", "inba", distortional.INELASTIC)
            self.compared = ("dm", "elm", "fom", "iam", *BEAM_METHODS, "plastic", *ROCKING)
        else:
            self.everyday = ("elastic", "ilba", "inba", distortional.INELASTIC)
            self.compared = (*BEAM_METHODS, "shell-buckling", "appendix-1.3-shell")

    def require(self, name: str) -> None:
        METHODS[name].require(self.analyses)

    def run(self, name: str, combination: str) -> Result:
        structure = self.analyses.structure
        method = SERVICE if name == service.METHOD else METHODS[name]
        compiling = _announcing(self.analyses.progress) if name in COMPILED else nullcontext()
        quick = _no_collection() if name in ONE_ELEMENT and structure.nodes else nullcontext()
        with _one_blas_thread(), quick, compiling:
            result = staged.run(method, self.analyses, combination)
            if structure.rocking and name not in ROCKING:
                opened = bases.taken_as_closed(self.analyses.cases[combination])
                return replace(result, notices=(*opened, *result.notices))
            return result


class ChevronRunner(Runner):
    methods = compared = tuple(CHEVRON_METHODS)
    everyday = (hand.NET, hand.EFFECT)

    def __init__(self, model: Chevron, progress: Progress | None = None) -> None:
        self.model = model
        self.analyses = ChevronAnalyses(model, progress)
        self.combinations = model.combination or (DEFAULT_COMBINATION,)

    def require(self, name: str) -> None:
        if name in CHEVRON_SHELLS:
            fineness(self.analyses.joint, name)

    def run(self, name: str, combination: str) -> Result:
        analyses = self.analyses
        case = Case(analyses.joint, combination)
        if name not in CHEVRON_SHELLS:
            return hand.run(name, case)
        if name not in analyses.meshes:
            self.require(name)
            analyses.progress(f"{name}: meshing (the first run also compiles)")
            analyses.meshes[name] = chevron_shells(name).shell_mesh(analyses.joint)
        with _one_blas_thread():
            return chevron_shells(name).run(analyses.meshes[name], case, analyses.progress)


def chevron_shells(name: str) -> Any:
    """The method's module, imported late since it loads Numba."""
    return importlib.import_module(f"bracing.methods.chevron.{CHEVRON_SHELLS[name]}")


def runner(model: Document, progress: Progress | None = None) -> Runner:
    if not isinstance(model, Model | Frame | Chevron):
        raise refusal("model", model, "give a Model, such as bracing.load(path) returns")
    with quoting(model):
        if isinstance(model, Chevron):
            return ChevronRunner(model, progress)
        return StructureRunner(model, progress)


def check(
    model: Document, methods: Iterable[str] | None = None, progress: Progress | None = None
) -> Results:
    """Run the methods under every load combination; by default the everyday ones.

    For a member those are `elastic`, `ilba`, `inba` and `inba-distortional`, for a chevron the two
    hand methods, and for a frame `dm` and, unless it is planar, `inba` and `inba-distortional`.

    A default method that does not apply is skipped, with the reason; one that is asked for by
    name raises `InputError`. If an analysis does not finish, the others still run, and then
    `AnalysisError` is raised with their `results`.
    `progress` is called with a line of text as the longer analyses go on.
    """
    model_runner = runner(model, progress)
    return results_of(model_runner, methods, model_runner.everyday)


def compare(
    model: Document, methods: Iterable[str] | None = None, progress: Progress | None = None
) -> Results:
    """As `check`, with every design and buckling method that suits this kind of model.

    Where Appendix 1.3 is below `inba` on a member, more runs apportion the `shortfall`.
    """
    model_runner = runner(model, progress)
    results = results_of(model_runner, methods, model_runner.compared)
    if not isinstance(model_runner, StructureRunner):
        return results
    with _one_blas_thread():
        return replace(results, shortfall=shortfall(model_runner.analyses, results))


def results_of(
    runner: Runner, methods: Iterable[str] | None, default: tuple[str, ...], only: str | None = None
) -> Results:
    """With `only`, under that combination alone."""
    names = default if methods is None else named(methods, runner.methods)
    if methods is not None:
        with quoting(runner.model):
            for name in names:
                runner.require(name)
    results: list[Result] = []
    skipped: list[tuple[str, str]] = []
    unfinished: list[Unfinished] = []
    for name, combinations in runner.runs(names).items():
        try:
            runs = [_run(runner, name, c) for c in combinations if only in (None, c)]
        except NotApplicable as reason:
            if methods is not None:
                raise
            if not isinstance(reason, NotRequested):
                skipped.append((name, str(reason)))
            continue
        results += [result for result, _ in runs if result]
        unfinished += [stopped for _, stopped in runs if stopped]

    if not (results or unfinished or skipped):
        remedy = "every combination has service = true; add one without, or run second-order"
        raise refusal("method", names[0], remedy)
    unrated: tuple[str, ...] = ()
    if skipped and not any(is_design(runner.model, r.method) and _of_strength(r) for r in results):
        notice = Notice.of(Remark.NO_DESIGN_CHECK, reason=skipped[0][1])
        results = [replace(result, notices=(*result.notices, notice)) for result in results]
        unrated = runner.to_check
    open_design = any(is_design(runner.model, run.method) for run in unfinished)
    gathered = verdict.gathered(runner.model, results, skipped, unfinished, open_design, unrated)
    if unfinished:
        raise _unfinished(gathered)
    return gathered


def _of_strength(result: Result) -> bool:
    return not result.service and (result.judged or result.model.design.basis == "nominal")


def is_design(model: Document, method: str) -> bool:
    """Whether the method is to give a verdict."""
    if isinstance(model, Chevron):
        return method != "shell-buckling"
    return method == service.METHOD or bool(METHODS[method].covers)


def nothing_finished(model: Model | Frame | Chevron, unfinished: Sequence[Unfinished]) -> Results:
    design = any(is_design(model, run.method) for run in unfinished)
    return verdict.gathered(model, (), (), unfinished, design)


def named(methods: Iterable[str], known: tuple[str, ...]) -> tuple[str, ...]:
    names = []
    for method in [methods] if isinstance(methods, str) else methods:
        try:
            names.append(keyword(method, known))
        except ValueError as error:
            raise refusal("method", method, str(error)) from None
    if not names:
        raise InputError(f"methods is empty; name one or more of {', '.join(known)}.")
    return tuple(dict.fromkeys(names))


def _run(runner: Runner, name: str, combination: str) -> tuple[Result | None, Unfinished | None]:
    """A path of shells that stalls gives both: its converged steps are worth seeing."""
    try:
        with quoting(runner.model), np.errstate(over="raise", divide="raise", invalid="raise"):
            result = runner.run(name, combination)
    except AnalysisError as error:
        return None, Unfinished(name, combination, str(error))
    except (SolverError, ArithmeticError, np.linalg.LinAlgError) as error:
        return None, Unfinished(name, combination, f"{error}. {_advice(name, error)}")
    if result.failure.cause is not Cause.STALLED:
        return result, None
    other = "the hand methods" if isinstance(runner.model, Chevron) else "appendix-1.3-beam"
    advice = f"It was stable up to there, and its steps are kept; use {other} for the limit."
    return result, Unfinished(name, combination, f"{result.governs}. {advice}")


def _advice(name: str, error: Exception) -> str:
    if isinstance(error, Stalled) and error.load > 0:
        return "It was stable up to there; use inba, or a shell method, for the limit."
    if isinstance(error, Unstable) and name in SHELL_METHODS:
        return (
            "Either a soft spring is all that holds it, or the residual stresses buckle a thin "
            "plate; check the springs, or lower residual_stress.scale."
        )
    if isinstance(error, SolverError):
        return "Look for a spring or a segment that is far softer or stiffer than the rest."
    return "A number overflowed; check the units of the sizes, loads and stiffnesses."


def _unfinished(results: Results) -> AnalysisError:
    (method, combination, reason), *others = results.unfinished
    message = f'{method} did not finish under combination "{combination}": {reason}'
    if others:
        message += f" Nor did {len(others)} more; see `unfinished`."
    error = AnalysisError(message)
    error.results = results if len(results) else None
    error.unfinished = results.unfinished
    return error
