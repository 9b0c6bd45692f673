"""The one place where a result calls up to `bracing.report`, for its words and pictures.

The imports are late, so that a check loads no picture library.
"""

import os
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bracing.model.schema import Document
    from bracing.results.findings import Failure
    from bracing.results.result import Result, Results
    from bracing.results.sizing import Sizing

FilePath = str | os.PathLike[str]


def described(failure: "Failure", model: "Document") -> str:
    from bracing.report import failures

    return failures.described(failure, model)


def remedy(result: "Result") -> str:
    from bracing.report import failures

    return failures.remedy(result)


def governs(result: "Result") -> str:
    from bracing.report import failures

    return failures.governs(result)


def warnings(result: "Result") -> tuple[str, ...]:
    from bracing.report import notices

    return tuple(notices.worded(notice, result) for notice in result.notices)


def not_checked(result: "Result") -> tuple[str, ...]:
    from bracing.report import gaps

    return tuple(gaps.worded(gap) for gap in result.unchecked)


def by_hand(result: "Result") -> str:
    from bracing.report.by_hand import hand_value

    return hand_value(result)


def differences(results: "Results") -> str:
    if results.model.kind == "chevron":
        from bracing.report.chevron.differences import differences as of_chevron

        return of_chevron(results)
    from bracing.report.differences import differences

    return differences(results)


def text(results: "Results") -> str:
    from bracing.report.text import plain_text

    return plain_text(results)


def notebook_table(results: "Results") -> str:
    from bracing.report.html import notebook_table

    return notebook_table(results)


def plot(results: "Results", figure: "Figure | None") -> "Figure":
    from bracing.report.plots import plot

    return plot(results, figure)


def knuckle(sizing: "Sizing", figure: "Figure | None") -> "Figure":
    from bracing.report.curves import knuckle

    return knuckle(sizing, figure)


def view(result: "Result", *choices: Any) -> None:
    from bracing.report.viewer import view

    view(result, *choices)


def report(results: "Results", path: FilePath) -> None:
    from bracing.report.html import write_report

    write_report(results, path)


def export(
    results: "Results", path: FilePath, table: str | None, step: int | None
) -> tuple[str, ...]:
    from bracing.report.export import export

    return export(results, path, table, step)
