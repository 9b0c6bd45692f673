"""The least stiffness of one brace entry that carries the load, with its knuckle curve."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import brentq

from bracing.api import check, results_of, runner
from bracing.errors import AnalysisError, Mechanism
from bracing.methods.table import FORCE_METHODS, ROCKING
from bracing.model.frame import Frame
from bracing.model.restraints import Brace
from bracing.model.schema import Document, Model
from bracing.model.tables import folded, refusal, suggestion
from bracing.results.result import Result, Results
from bracing.results.sizing import Sizing

_TOLERANCE = 1e-3
_AS_GOOD = 1e-4  # of the load ratio with a rigid brace
# The methods whose load ratio says nothing of a brace's stiffness.
_BLIND = ("dm", "elm", "fom", "iam", "plastic", *ROCKING, *FORCE_METHODS)
_QUICK = ("elastic", "ilba", "inba", "elasticdistortional", "inbadistortional")


def size(
    model: Document,
    brace: str | int,
    method: str = "inba",
    progress: Callable[[str], None] | None = None,
) -> Sizing:
    """Size the brace entry with this name, or this number from 1, under every combination."""
    if not isinstance(model, Model | Frame):
        remedy = "size takes a member or a frame; check gives a chevron's length and doubler"
        raise refusal("kind", getattr(model, "kind", model), remedy)
    if folded(method) in map(folded, _BLIND):
        raise refusal(
            "method",
            method,
            "it takes every brace as full bracing, or has no load ratio; size by inba",
        )
    if model.combination and all(table.service for table in model.combination):
        raise refusal("combination.1.service", True, "size needs a combination without it; add one")
    index, name = _entry(model, brace)

    def announce(stiffness: float) -> None:
        if progress:
            progress(f"{name}: stiffness {stiffness:.4g}")

    trials = _Trials(model, index, method, announce)
    trials.ratio(0.0)
    most = trials.ratio(math.inf)
    full = _full_bracing(model, name, trials.with_rigid_entry)
    given = model.brace[index].stiffness
    scale = full if full and math.isfinite(full) else (given if given != "rigid" and given else 1.0)
    shares = 1.5 * np.linspace(0, 1, 13 if folded(method) in _QUICK else 6) ** 1.5
    for share in shares:
        trials.ratio(float(share * scale))

    while True:
        needed = None if most < 1 else _least_stiffness(trials, scale)
        results = trials.in_full(math.inf if needed is None else needed)
        if needed is None or _least(results) >= 1:  # or else one that was passed over has failed
            break
    reach = max(scale, needed or 0.0)
    for share in shares:
        trials.ratio(float(share * reach))
    shown = sorted(value for value in trials.least if value <= 1.5 * reach)
    curve = tuple(shown), tuple(map(trials.ratio, shown))
    others = [r for r in results if r.combination not in trials.by_combination[math.inf]]
    full = _full_bracing(model, name, [*trials.with_rigid_entry, *others]) if others else full
    summary = (needed, _least(results), most, trials.all_rigid(), full)
    return Sizing(name, model.brace[index].type, results[0].method, *summary, *curve, results)


class _Trials:
    """The least load ratio at each stiffness of one entry.

    A stiffer brace weakens nothing. So a combination is not solved again while its ratio with a
    softer brace is above the least, and none is once a softer brace is as good as a rigid one.
    """

    def __init__(
        self, model: Model | Frame, index: int, method: str, announce: Callable[[float], None]
    ) -> None:
        self._model = model
        self._index = index
        self._method = method
        self._announce = announce
        self.least: dict[float, float] = {}
        self.by_combination: dict[float, dict[str, float]] = {}
        self.with_rigid_entry: list[Result] = []

    def ratio(self, stiffness: float) -> float:
        if stiffness not in self.least:
            softer = max((r for k, r in self.least.items() if k < stiffness), default=0.0)
            rigid = self.least.get(math.inf, math.nan)
            if softer >= (1 - _AS_GOOD) * rigid and (softer >= 1) == (rigid >= 1):
                self.least[stiffness] = softer
            else:
                self._announce(stiffness)
                self.least[stiffness] = self._solved(stiffness)
        return self.least[stiffness]

    def in_full(self, stiffness: float) -> Results:
        """Under every combination."""
        results = check(_with(self._model, {self._index: stiffness}), [self._method])
        self.least[stiffness] = _least(results)
        return results

    def all_rigid(self) -> float:
        rigid = dict.fromkeys(range(len(self._model.brace)), math.inf)
        return min(r.judged_ratio for r in self._governing(_with(self._model, rigid), math.inf))

    def _solved(self, stiffness: float) -> float:
        try:
            results = self._governing(_with(self._model, {self._index: stiffness}), stiffness)
        except Mechanism:
            if math.isinf(stiffness):
                raise
            return 0.0
        if math.isinf(stiffness):
            self.with_rigid_entry = results
        self.by_combination[stiffness] = {r.combination: r.judged_ratio for r in results}
        return min(self.by_combination[stiffness].values())

    def _governing(self, model: Model | Frame, stiffness: float) -> list[Result]:
        """The results of the combinations that may govern."""
        solver = runner(model)
        known = [ratios for k, ratios in self.by_combination.items() if k <= stiffness]
        floors = {
            name: max((ratios.get(name, 0.0) for ratios in known), default=0.0)
            for name in solver.combinations
        }
        results: list[Result] = []
        for name in sorted(floors, key=floors.__getitem__):
            if not results or floors[name] < min(result.judged_ratio for result in results):
                results += results_of(solver, [self._method], (), only=name)
        return results


def _entry(model: Model | Frame, brace: str | int) -> tuple[int, str]:
    names = [entry.name or f"brace {number}" for number, entry in enumerate(model.brace, 1)]
    for spellings in (names, [str(number) for number in range(1, len(names) + 1)]):
        for index, spelling in enumerate(spellings):
            if spelling.casefold() == str(brace).strip().casefold():
                return index, names[index]
    remedy = f"no such entry; {suggestion(brace, names)}" if names else "add a [[brace]] to size"
    raise refusal("--brace", brace, remedy)


def _with(model: Model | Frame, stiffness: dict[int, float]) -> Model | Frame:
    braces: list[Brace] = list(model.brace)
    for index, value in stiffness.items():
        update = {"stiffness": "rigid" if math.isinf(value) else value}
        braces[index] = braces[index].model_copy(update=update)
    return model.model_copy(update={"brace": tuple(braces)})


def _least(results: Results) -> float:
    return min(result.judged_ratio for result in results if not result.service)


def _full_bracing(model: Model | Frame, name: str, results: Sequence[Result]) -> float | None:
    if not results[0].braces:
        results = list(check(model))
    needs = [b.required_stiffness for result in results for b in result.braces if b.name == name]
    return max(needs, default=None)


def _least_stiffness(trials: _Trials, scale: float) -> float:
    ratio = trials.ratio
    failing = [k for k, found in trials.least.items() if found < 1]
    if not failing:
        return 0.0
    low = max(failing)
    enough = [min((k for k in trials.least if low < k < math.inf), default=max(4 * low, scale))]
    for _ in range(30):
        if ratio(enough[0]) >= 1:
            break
        low = enough[0]
        enough = [4 * enough[0]]
    else:
        raise AnalysisError("only a rigid brace was found to be enough; no stiffness is given.")

    def margin(stiffness: float) -> float:
        if (excess := min(ratio(stiffness), 10.0) - 1) >= 0:
            enough.append(stiffness)
        return excess

    brentq(margin, low, enough[0], xtol=1e-9 * scale, rtol=_TOLERANCE)
    return min(enough)
