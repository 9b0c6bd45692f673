"""One case's rows. Whatever goes wrong in it is a row too."""

import copy
import math
from typing import Any, NamedTuple

from bracing.api import Runner, results_of, runner
from bracing.errors import AnalysisError, InputError
from bracing.methods.service import METHOD as SERVICE_METHOD
from bracing.model.overrides import override
from bracing.model.schema import Document, Model
from bracing.report.headline import failures
from bracing.results.result import Result

OUTCOME = ("method", "combination", "load_ratio", "adequate", "governs", "error")
FORCE = "force in "
Rows = list[list[Any]]


class Job(NamedTuple):
    """What all cases share, in JSON's types. A key is empty if its column is only a label."""

    model: dict[str, Any]
    keys: list[str]
    methods: list[str]
    details: bool


class Outcome(NamedTuple):
    """It is not `final` if the machine, not the case, was at fault: resuming tries it again."""

    rows: Rows
    final: bool = True


def detail_columns(model: Document, job: Job) -> list[str]:
    if not job.details:
        return []
    forces = [FORCE + name for name in _brace_names(model)]
    return [*dict.fromkeys(forces), *_attributes(model, job), "fails", "warnings"]


def changed(model: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    data = copy.deepcopy(model)
    for key, value in settings.items():
        override(data, key, value)
    return data


def outcome(job: Job, values: list[Any]) -> Outcome:
    try:
        given = zip(job.keys, values, strict=True)
        model = Model(**changed(job.model, {key: v for key, v in given if key and v is not None}))
        own = runner(model)
        pairs = [
            (method, name) for method, names in own.runs(job.methods).items() for name in names
        ]
        return Outcome([_row(job, own, *pair) for pair in pairs])
    except MemoryError:
        return Outcome(failed(job, "out of memory; use fewer --workers"), final=False)
    except Exception as error:
        return Outcome(failed(job, _message(error)))


def failed(job: Job, error: str) -> Rows:
    return [[method, "", None, None, "", error] for method in job.methods]


def _row(job: Job, own: Runner, method: str, combination: str) -> list[Any]:
    try:
        asked = job.methods if method == SERVICE_METHOD else [method]
        found = results_of(own, asked, (), combination)[method]
    except MemoryError:
        raise
    except Exception as error:
        return [method, combination, None, None, "", _message(error)]
    ratio = None if math.isnan(found.load_ratio) else float(found.load_ratio)
    adequate = None if found.adequate is None else bool(found.adequate)
    row = [method, combination, ratio, adequate, found.governs, ""]
    return row + _details(job, found) if job.details else row


def _message(error: Exception) -> str:
    expected = isinstance(error, InputError | AnalysisError)
    return str(error) if expected else f"a fault of the program: {error!r}"


def _details(job: Job, found: Result) -> list[Any]:
    numbers = [
        max((brace.force for brace in found.braces if brace.name == name), default=math.nan)
        for name in dict.fromkeys(_brace_names(found.model))
    ]
    numbers += [getattr(found, name, math.nan) for name in _attributes(found.model, job)]
    notes = ["; ".join(failures(found)), " ".join(found.warnings)]
    return [None if math.isnan(number) else float(number) for number in numbers] + notes


def _attributes(model: Any, job: Job) -> list[str]:
    if model.kind == "chevron":
        return ["max_shear", "max_moment"]
    if "response-history" in job.methods:
        return ["energy", "residual_sway", "peak_sway"]
    return ["energy", "residual_sway"] if "cyclic" in job.methods else []


def _brace_names(model: Any) -> list[str]:
    entries = () if model.kind == "chevron" else model.brace
    return [brace.name or f"brace {number}" for number, brace in enumerate(entries, 1)]
