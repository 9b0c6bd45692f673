"""A study's cases, numbered but never all held at once, and what is refused before they run."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from bracing.api import named, runner
from bracing.errors import InputError, UnknownKey
from bracing.model.quoting import quoting
from bracing.model.reading import as_written
from bracing.model.schema import Document, Model
from bracing.model.tables import ABSENT, folded, refusal
from bracing.studies import release_1, sheet
from bracing.studies.case import OUTCOME, Job, changed, detail_columns
from bracing.studies.fingerprints import digest, model_digest, program
from bracing.studies.values import MOST_CASES, plain, unit_on_last_only, values

_MARK = "a value that no model has"
_FIXED = ("units", "format", "kind")
PROGRAM = "program"
PLANAR = (
    'The model is planar, so "adequate" may mean adequate in plane only; '
    "run check on a case to see which members are not checked out of the plane."
)


class Plan:
    def __init__(
        self,
        model: Document,
        vary: Mapping[str, Any] | None,
        cases: str | os.PathLike[str] | Iterable[Mapping[str, Any]] | None,
        methods: Iterable[str] | None,
        details: bool,
    ) -> None:
        with quoting(model):
            available = runner(model)
        self.model = model
        self._default_methods = methods is None
        if not isinstance(vary, Mapping | None):
            raise refusal("vary", vary, 'give a dict, such as {"brace.1.stiffness": [2, 4, 8]}')
        if not vary and cases is None:
            raise InputError("Nothing is varied; give --vary KEY=VALUES or --cases FILE.csv.")
        listed, self._listed = self._cases(cases)
        self._grid = [values(str(key), given) for key, given in (vary or {}).items()]
        self.notes = [
            f"{key}: only its last value has a unit; the others are in {model.units} units."
            for key, choices in zip(vary or (), self._grid, strict=True)
            if unit_on_last_only(choices)
        ]
        if getattr(model, "planar", False):
            self.notes.append(PLANAR)
        self.count = len(self._listed) * math.prod(map(len, self._grid))
        if self.count > MOST_CASES:
            raise InputError(
                f"The study has {self.count:,} cases and the limit is {MOST_CASES:,}; "
                "give fewer values, or split it."
            )
        self.keys = (*listed, *map(str, vary or ()))
        model_keys = ["" if sheet.is_label(key) else key for key in listed]
        model_keys += map(str, vary or ())
        self.job = Job(
            plain(as_written(model)),
            model_keys,
            list(available.everyday if methods is None else named(methods, available.methods)),
            details,
        )
        self.columns = [*OUTCOME, *detail_columns(model, self.job)]
        self._refuse_keys([*zip(*self._listed, strict=True), *self._grid])

    def case(self, index: int) -> list[Any]:
        """Its values. The last key changes fastest."""
        picked = []
        for choices in reversed(self._grid):
            index, place = divmod(index, len(choices))
            picked.append(choices[place])
        return [*self._listed[index], *reversed(picked)]

    def head(self) -> dict[str, Any]:
        """A journal's first line: the study's identity, and what a later version cannot know."""
        return self._identity(self.job.methods) | {
            "default methods": self.job.methods if self._default_methods else None,
            "columns": self.columns,
        }

    def changes_since(self, head: Mapping[str, Any]) -> list[str]:
        """The parts of the identity that differ from a journal's."""
        identity = self._identity(self._methods_in(head))
        return [part for part, value in identity.items() if head.get(part) != value]

    def columns_in(self, head: Mapping[str, Any]) -> list[str]:
        """Those after the keys, as the version that began the journal had them."""
        if "columns" in head:
            return list(head["columns"])
        return release_1.columns(self.model, self._methods_in(head), self.job.details)

    def _identity(self, methods: list[str]) -> dict[str, str]:
        """What must be the same for rows to share a table."""
        return {
            "model": model_digest(self.model),
            PROGRAM: program(),
            "list of cases": digest([self.keys, self._listed, self._grid]),
            "choice of methods or columns": digest([methods, self.job.details]),
        }

    def _methods_in(self, head: Mapping[str, Any]) -> list[str]:
        """What this request meant to the version that began the journal, whose defaults differ."""
        if not self._default_methods or head.get(PROGRAM) == program():
            return self.job.methods
        defaults = head.get("default methods", release_1.default_methods(self.model))
        return defaults or self.job.methods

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
        cells = [[_cell(row.get(heading), unit) for heading, _, unit in columns] for row in rows]
        return [key for _, key, _ in columns], cells

    def _refuse_keys(self, columns: list[Sequence[Any]]) -> None:
        """A bad value is only its own case's error, but a bad key would be every case's."""
        header = [*self.keys, *self.columns]
        if twice := [key for key in self.keys if header.count(key) > 1]:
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


def _cell(value: Any, unit: str) -> Any:
    value = plain(value)
    if isinstance(value, float) and math.isnan(value):  # a DataFrame's empty cell
        return None
    return sheet.with_unit(value, unit)
