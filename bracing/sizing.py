"""The least stiffness of one brace entry that carries the load, with its knuckle curve."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from bracing.api import check
from bracing.errors import AnalysisError, Mechanism
from bracing.model.frame import Frame
from bracing.model.restraints import Brace
from bracing.model.schema import Document, Model
from bracing.model.tables import folded, refusal, suggestion
from bracing.results.result import Results
from bracing.results.sizing import Sizing

_TOLERANCE = 1e-3
# The methods whose load ratio says nothing of a brace's stiffness.
_BLIND = ("dm", "elm", "fom", "iam", "plastic", "cyclic", "first-order", "second-order")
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
    trials: dict[float, Results | None] = {}

    def ratio(stiffness: float) -> float:
        if stiffness not in trials:
            if progress:
                progress(f"{name}: stiffness {stiffness:.4g}")
            try:
                trials[stiffness] = check(_with(model, {index: stiffness}), [method])
            except Mechanism:
                if math.isinf(stiffness):
                    raise
                trials[stiffness] = None
        return _least(trials[stiffness])

    most = ratio(math.inf)
    full = _full_bracing(model, name, trials[math.inf])
    given = model.brace[index].stiffness
    scale = full if full and math.isfinite(full) else (given if given != "rigid" and given else 1.0)
    needed = None if most < 1 else _least_stiffness(ratio, scale)
    slow = folded(method) not in _QUICK
    for share in np.linspace(0, 1, 6 if slow else 13) ** 1.5:
        ratio(float(1.5 * share * max(scale, needed or 0.0)))
    results = trials[math.inf if needed is None else needed]
    assert results is not None
    rigid = check(_with(model, dict.fromkeys(range(len(model.brace)), math.inf)), [method])
    shown = sorted(value for value in trials if value <= 1.5 * max(scale, needed or 0.0))
    curve = tuple(shown), tuple(map(ratio, shown))
    summary = (needed, _least(results), most, _least(rigid), full)
    return Sizing(name, model.brace[index].type, results[0].method, *summary, *curve, results)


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


def _least(results: Results | None) -> float:
    return 0.0 if results is None else min(r.judged_ratio for r in results if not r.service)


def _full_bracing(model: Model | Frame, name: str, results: Results | None) -> float | None:
    if not results or not results[0].braces:
        results = check(model)
    needs = [b.required_stiffness for result in results for b in result.braces if b.name == name]
    return max(needs, default=None)


def _least_stiffness(ratio: Callable[[float], float], scale: float) -> float:
    if ratio(0.0) >= 1:
        return 0.0
    low = 0.0
    enough = [scale]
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
