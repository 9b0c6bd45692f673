"""The methods, and running them on a model."""

import importlib
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from bracing.analysis.beams.problem import Meshes
from bracing.analysis.shells import size as shell_size
from bracing.errors import AnalysisError, InputError, NotApplicable, NotRequested
from bracing.methods.appendix_1 import beams as appendix_1_3_beam
from bracing.methods.appendix_1 import elastic as appendix_1_2
from bracing.methods.buckling import elastic, ilba, inba
from bracing.model.frame import Frame
from bracing.model.schema import Document, Model, combinations
from bracing.model.tables import keyword, refusal
from bracing.results.result import Result, Results
from fem.errors import SolverError


class Method(NamedTuple):
    run: Callable[[Meshes, str], Result]
    summary: str


def _on_shells(name: str, module: str) -> Callable[[Meshes, str], Result]:
    """The module is imported late, since it loads Numba; a mesh too large is refused before."""

    def run(meshes: Meshes, combination: str) -> Result:
        shell_size.density(meshes.layout, name)
        meshes.progress(f"{name}: meshing (the first run also compiles)")
        return importlib.import_module(f"{__name__}.{module}").run(meshes, combination)

    return run


METHODS = {
    "elastic": Method(elastic.run, "elastic buckling at nominal stiffness; no design check"),
    "ilba": Method(ilba.run, "inelastic buckling on first-order forces"),
    "inba": Method(inba.run, "inelastic buckling on second-order forces"),
    "appendix-1.2": Method(
        appendix_1_2.run, "second-order elastic analysis of the imperfect member"
    ),
    "appendix-1.3-beam": Method(
        appendix_1_3_beam.run, "inelastic analysis of the imperfect member"
    ),
    "shell-buckling": Method(
        _on_shells("shell-buckling", "buckling.shells"),
        "elastic buckling of the member as shells; no design check",
    ),
    "appendix-1.3-shell": Method(
        _on_shells("appendix-1.3-shell", "appendix_1.shells"),
        "inelastic analysis of the imperfect member as shells",
    ),
}
DEFAULT = ("elastic", "ilba", "inba")


class Runner(Protocol):
    """One kind of model's methods, on one model. `vet` refuses a method before time is spent."""

    @property
    def methods(self) -> tuple[str, ...]: ...
    @property
    def everyday(self) -> tuple[str, ...]: ...
    @property
    def combinations(self) -> tuple[str, ...]: ...
    @property
    def gathered(self) -> Callable[..., Results]: ...
    def vet(self, name: str) -> None: ...
    def run(self, name: str, combination: str) -> Result: ...


class _MemberRunner:
    methods = tuple(METHODS)
    everyday = DEFAULT

    def __init__(self, model: Model, progress: Callable[[str], None] | None) -> None:
        self._meshes = Meshes(model, progress=progress)
        self.combinations = tuple(combinations(model))
        self.gathered = partial(Results, model)

    def vet(self, name: str) -> None:
        if "shell" in name:
            shell_size.density(self._meshes.layout, name)

    def run(self, name: str, combination: str) -> Result:
        return METHODS[name].run(self._meshes, combination)


def runner(model: Document, progress: Callable[[str], None] | None = None) -> Runner:
    if isinstance(model, Model):
        return _MemberRunner(model, progress)

    if isinstance(model, Frame):
        from bracing.methods.frame_design.methods import FrameRunner

        return FrameRunner(model, progress)

    from bracing.methods.chevron.methods import ChevronRunner
    from bracing.model.chevron import Chevron

    if not isinstance(model, Chevron):
        raise refusal("model", model, "give a Model, such as bracing.load(path) returns")
    return ChevronRunner(model, progress)


def check(
    model: Document,
    methods: Iterable[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Results:
    """Run the methods under every load combination; by default the everyday ones.

    For a member those are `elastic`, `ilba` and `inba`, for a chevron the two hand methods,
    and for a frame `dm` and, unless it is planar, `inba`.

    A default method that does not apply is skipped, with the reason; one that is asked for by
    name raises `InputError`. An analysis that does not finish raises `AnalysisError`.
    `progress` is called with a line of text as the longer analyses go on.
    """
    own = runner(model, progress)
    return results_of(own, methods, own.everyday)


def compare(
    model: Document,
    methods: Iterable[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Results:
    """As `check`, with every method that applies."""
    own = runner(model, progress)
    return results_of(own, methods, own.methods)


def results_of(
    own: Runner, methods: Iterable[str] | None, default: tuple[str, ...], only: str | None = None
) -> Results:
    """With `only`, under that combination alone."""
    names = default if methods is None else named(methods, own.methods)
    results = []
    skipped = []
    for name in names if methods is not None else ():
        own.vet(name)
    for name in names:
        try:
            results += [_run(own, name, c) for c in own.combinations if only in (None, c)]
        except NotApplicable as reason:
            if methods is not None:
                raise
            if not isinstance(reason, NotRequested):
                skipped.append((name, str(reason)))
    if skipped and all(result.adequate is None for result in results):
        notice = f"No design check was made: {skipped[0][1]}"
        results = [replace(result, warnings=(*result.warnings, notice)) for result in results]
    found = own.gathered(tuple(results), tuple(skipped))
    if math.isnan((worst := found.governing).load_ratio) and worst.adequate is not None:
        error = AnalysisError(
            f'{worst.method} did not finish under combination "{worst.combination}": '
            f"{worst.governs}. Its converged steps are kept; try another mesh in [analysis]."
        )
        error.results = found
        raise error
    return found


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


def _run(own: Runner, name: str, combination: str) -> Result:
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise"):
            return own.run(name, combination)
    except (SolverError, ArithmeticError, np.linalg.LinAlgError) as error:
        raise AnalysisError(
            f'{name} did not finish under combination "{combination}": {error}. Check the units '
            "of the sizes and stiffnesses, or try another analysis.elements."
        ) from error
