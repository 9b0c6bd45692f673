"""A study's cases, numbered but never all held at once, and what is refused before they run."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from bracing.errors import InputError, UnknownKey
from bracing.methods import named, runner
from bracing.model.reading import as_written
from bracing.model.schema import Document, Model
from bracing.model.tables import ABSENT, folded, refusal
from bracing.studies import sheet
from bracing.studies.case import OUTCOME, Job, changed, detail_columns
from bracing.studies.fingerprints import digest, program
from bracing.studies.result import Study
from bracing.studies.values import MOST_CASES, plain, unit_on_last_only, values

_MARK = "a value that no model has"
_FIXED = ("units", "format", "kind")


class Plan:
    def __init__(
        self,
        model: Document,
        vary: Mapping[str, Any] | None,
        cases: str | os.PathLike[str] | Iterable[Mapping[str, Any]] | None,
        methods: Iterable[str] | None,
        details: bool,
    ) -> None:
        own = runner(model)
        self.model = model
        if not isinstance(vary, Mapping | None):
            raise refusal("vary", vary, 'give a dict, such as {"brace.1.stiffness": [2, 4, 8]}')
        if not vary and cases is None:
            raise InputError("Nothing is varied; give --vary KEY=VALUES or --cases FILE.csv.")
        listed, self._listed = self._cases(cases)
        self._grid = [values(str(key), given) for key, given in (vary or {}).items()]
        self.notes = [
            f"{key}: only its last value has a unit; the others are in {model.units} units."
            for key, own in zip(vary or (), self._grid, strict=True)
            if unit_on_last_only(own)
        ]
        self.count = len(self._listed) * math.prod(map(len, self._grid))
        if self.count > MOST_CASES:
            raise InputError(
                f"The study has {self.count:,} cases and the limit is {MOST_CASES:,}; "
                "give fewer values, or split it."
            )
        self.keys = (*listed, *map(str, vary or ()))
        used = tuple(not sheet.is_label(key) for key in listed) + (True,) * len(self._grid)
        self.job = Job(
            plain(as_written(model)),
            [key if changes else "" for key, changes in zip(self.keys, used, strict=True)],
            list(own.everyday if methods is None else named(methods, own.methods)),
            details,
        )
        self.header = (*self.keys, *OUTCOME, *detail_columns(model, self.job))
        self._refuse_keys([*zip(*self._listed, strict=True), *self._grid])

    def case(self, index: int) -> list[Any]:
        """Its values. The last key changes fastest."""
        found = []
        for own in reversed(self._grid):
            index, place = divmod(index, len(own))
            found.append(own[place])
        return [*self._listed[index], *reversed(found)]

    def identity(self) -> dict[str, str]:
        """What must be the same for rows to share a table."""
        return {
            "model": digest(self.model.model_dump(mode="json")),
            "program": program(),
            "list of cases": digest([self.keys, self._listed, self._grid]),
            "choice of methods or columns": digest([self.job.methods, self.job.details]),
        }

    def gathered(self, rows: Iterable[Sequence[Any]]) -> Study:
        varied = tuple(filter(None, self.job.keys))
        return Study(self.model, varied, self.header, tuple(map(tuple, rows)))

    def _cases(self, cases: Any) -> sheet.Cases:
        if cases is None:
            return [], [[]]
        if isinstance(cases, str | os.PathLike):
            tables = {folded(name) for name in type(self.model).model_fields}
            return sheet.read(
                cases, lambda key: folded(key.partition(".")[0]) in tables or sheet.is_label(key)
            )
        rows = cases.to_dict("records") if hasattr(cases, "to_dict") else cases
        rows = list(rows) if isinstance(rows, Iterable) else []
        if not rows or not all(isinstance(row, Mapping) for row in rows):
            raise refusal("cases", cases, "give a CSV file, or a list with a dict for each case")
        keys = list(dict.fromkeys(key for row in rows for key in row))
        columns = [(key, *sheet.heading(str(key))) for key in keys]
        found = [
            [sheet.with_unit(plain(row.get(k)), unit) for k, _, unit in columns] for row in rows
        ]
        # A DataFrame has NaN for an empty cell.
        return [key for _, key, _ in columns], [[v if v == v else None for v in r] for r in found]

    def _refuse_keys(self, columns: list[Sequence[Any]]) -> None:
        """A bad value is only its own case's error, but a bad key would be every case's."""
        if twice := [key for key in self.keys if self.header.count(key) > 1]:
            raise refusal(twice[0], ABSENT, "two columns would have this name; remove one")
        sample = {
            key: next((value for value in column if value is not None), 0)
            for key, column in zip(self.job.keys, columns, strict=True)
            if key
        }
        together = changed(self.job.model, sample)
        for key, value in sample.items():
            if folded(key) in _FIXED:
                raise refusal(key, value, "a study cannot vary this; use one file for each")
            try:
                alone = changed(self.job.model, {key: value})
            except InputError:  # it lies in a table that an earlier key sets
                alone = together
            try:
                Model(**alone)
            except InputError as error:
                if isinstance(error, UnknownKey):
                    raise
            marked = _MARK
            with suppress(InputError):
                marked = str(changed(self.job.model, sample | {key: _MARK}))
            if _MARK not in marked:
                raise refusal(key, value, "a later key sets the same thing again; remove one")
