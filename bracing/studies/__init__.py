"""Parameter studies: many cases of one model, saved as they finish."""

import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from bracing.model.reading import load
from bracing.model.schema import Document
from bracing.studies.result import Study


def study(
    model: Document | str | os.PathLike[str],
    vary: Mapping[str, Any] | None = None,
    methods: Iterable[str] | None = None,
    *,
    cases: str | os.PathLike[str] | Iterable[Mapping[str, Any]] | None = None,
    out: str | os.PathLike[str] | None = None,
    details: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Study:
    """Run the methods on every combination of the values in `vary`, for each of `cases`.

    `vary` maps the keys of `--set` to lists, or to text such as "2:10:0.5". `cases` is a CSV file,
    a DataFrame or a list of dicts with such keys. With `out` the rows are saved as they finish,
    and the same call resumes. A case that fails is a row with its `error`. A study that
    another version finished comes back as it was made, and says so in its `notices`.
    """
    from bracing.studies.plan import Plan
    from bracing.studies.running import Message, completed

    def say(message: Message) -> None:
        if progress:
            progress(message.text)

    model = load(model) if isinstance(model, str | os.PathLike) else model
    plan = Plan(model, vary, cases, methods, details)
    with tempfile.TemporaryDirectory() as scratch:
        target = Path(scratch, "study.csv") if out is None else out
        with completed(plan, target, workers, scheduler, overwrite, say) as journal:
            return journal.study()
