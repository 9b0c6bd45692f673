"""A study on disk: a journal that is only added to, and the CSV table that is made from it.

The journal, `F.csv.journal`, has a line of JSON for the study's identity and then one for each
finished case. So a table that is cut short or lost is made again, and never trusted.

A study is stored data. Any later version gives a finished one back as it was made, and nothing
but `overwrite` discards a case.
"""

import csv
import io
import json
import os
import sys
from array import array
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import IO, Any

import numpy as np

from bracing.errors import InputError
from bracing.report.csv_tables import cell
from bracing.report.files import write_whole
from bracing.studies.case import OUTCOME, Outcome, Rows
from bracing.studies.plan import PROGRAM, Plan
from bracing.studies.result import Study

_MARK = b'{"steel-bracing study": 1'
_OR_OVERWRITE = "choose another --out, or add --overwrite to start again"
_ERROR = OUTCOME.index("error")
_LONGEST_HEAD = 10**7  # bytes: far above any study's, and no burden if the file is something else
_OTHER_VERSION = (
    "These rows were made by another version of steel-bracing and were not computed again, so "
    "their verdicts may have been corrected since; --overwrite recomputes them."
)


def journal_path(table: Path) -> Path:
    return table.with_name(f"{table.name}.journal")


class Journal:
    """`done` and `failed` count cases, and `first_error` is the earliest that was saved."""

    def __init__(self, plan: Plan, table: Path, overwrite: bool) -> None:
        self.plan = plan
        self.table = table
        self.path = journal_path(table)
        self.header = (*plan.keys, *plan.columns)
        self.notices: tuple[str, ...] = ()
        self.done = 0
        self.failed = 0
        self.answered = False
        self.first_error = ""
        self._places = array("q", [0]) * plan.count  # of each case's line; 0 until it is done
        if table.exists() and not (overwrite or self.path.exists()):
            raise InputError(f"{table}: exists, and has no journal of a study; {_OR_OVERWRITE}.")
        try:
            self._file = self.path.open("a+b")
        except OSError as error:
            raise _unwritable(error) from None
        try:
            self._open(overwrite)
        except BaseException as error:
            self.close()
            raise _unwritable(error) if isinstance(error, OSError) else error from None

    def pending(self) -> Iterator[int]:
        return (index for index, place in enumerate(self._places) if not place)

    def add(self, outcomes: Iterable[tuple[int, Outcome]]) -> None:
        rows: Rows = []
        try:
            self._file.seek(0, os.SEEK_END)
            for index, outcome in outcomes:
                self._count(index, outcome.rows, self._file.tell())
                self._file.write(json.dumps([index, *outcome]).encode() + b"\n")
                rows += self._full(index, outcome.rows)
            self._file.flush()
            os.fsync(self._file.fileno())
            with self.table.open("ab") as table:
                table.writelines(_lines(rows))
        except OSError as error:
            raise _unwritable(error) from None

    def rows(self) -> Iterator[list[Any]]:
        """In the order of the cases."""
        for place in filter(None, self._places):
            self._file.seek(place)
            index, rows, _ = json.loads(self._file.readline())
            yield from self._full(index, rows)

    def study(self) -> Study:
        varied = tuple(filter(None, self.plan.job.keys))
        rows = tuple(map(tuple, self.rows()))
        return Study(self.plan.model, varied, self.header, rows, self.notices)

    def write_table(self) -> None:
        write_whole(self.table, _lines(chain([self.header], self.rows())))

    def close(self) -> None:
        self._file.close()

    def _open(self, overwrite: bool) -> None:
        if not _locked(self._file):
            raise InputError(f"{self.table}: another study is writing it; wait, or stop that one.")
        self._file.seek(0)
        if overwrite or not self._take_up():
            # The table goes first, so that it never stands beside a journal that is not its own.
            self.table.unlink(missing_ok=True)
            self._file.truncate(0)
            self._file.write(_MARK + b", " + json.dumps(self.plan.head()).encode()[1:] + b"\n")
            self._file.flush()
        self.write_table()

    def _take_up(self) -> bool:
        """Read what is saved, or refuse it untouched. False if there is nothing to lose."""
        first = self._file.readline(_LONGEST_HEAD)
        if not _MARK.startswith(first[: len(_MARK)]):
            raise InputError(f"{self.path}: exists, and is no journal of a study; {_OR_OVERWRITE}.")
        if not self._file.peek(1) and not self.table.exists():
            return False
        head = _parsed_head(first)
        if head is None:
            raise InputError(f"{self.path}: its first line is damaged; {_OR_OVERWRITE}.")
        changes = self.plan.changes_since(head)
        if request_changes := [part for part in changes if part != PROGRAM]:
            raise InputError(
                f"{self.table}: the {' and the '.join(request_changes)} changed since its rows "
                f"were made, and results are never mixed; {_OR_OVERWRITE}."
            )
        if changes:
            self.header = (*self.plan.keys, *self.plan.columns_in(head))
            self.notices = (_OTHER_VERSION,)
        self._read_cases(same_version=not changes)
        return True

    def _read_cases(self, same_version: bool) -> None:
        """A damaged line loses only its own case, and a last line that was cut short is dropped."""
        end = self._file.tell()
        hashes = array("q", map(hash, _lines([self.header])))
        to_retry: dict[int, tuple[Rows, int]] = {}
        for line in iter(self._file.readline, b""):
            if not line.endswith(b"\n"):
                break
            with suppress(ValueError, TypeError, IndexError):
                index, rows, final = json.loads(line)
                hashes.extend(map(hash, _lines(self._full(index, rows))))
                if not final:
                    to_retry[index] = (rows, end)
                elif not self._places[index]:
                    self._count(index, rows, end)
            end += len(line)
        if not same_version:
            self._require_finished(to_retry)
        if self.table.exists() and not _only_lines_of(self.table, hashes):
            raise InputError(
                f"{self.table}: was edited or replaced after the study wrote it; move it away and "
                "run again, which loses no finished case, or add --overwrite to start again."
            )
        if same_version:
            self._file.truncate(end)

    def _require_finished(self, to_retry: dict[int, tuple[Rows, int]]) -> None:
        """This version may add no row, so a case that the machine failed keeps its error."""
        for index, (rows, place) in to_retry.items():
            if not self._places[index]:
                self._count(index, rows, place)
        if self.done < self.plan.count:
            raise InputError(
                f"{self.table}: the program changed after {self.done:,} of {self.plan.count:,} "
                "cases were done, and results are never mixed; finish it with the version that "
                f"began it, {_OR_OVERWRITE}."
            )

    def _count(self, index: int, rows: Rows, place: int) -> None:
        errors = [row[_ERROR] for row in rows if row[_ERROR]]
        self._places[index] = place
        self.done += 1
        if errors:
            self.failed += 1
            self.first_error = self.first_error or errors[0]
        if len(errors) < len(rows):
            self.answered = True

    def _full(self, index: int, rows: Rows) -> Rows:
        values = self.plan.case(index)
        width = len(self.header)
        return [[*values, *row, *[None] * width][:width] for row in rows]


def _parsed_head(line: bytes) -> dict[str, Any] | None:
    """None if the line is cut short or damaged."""
    try:
        return json.loads(line) if line.endswith(b"\n") else None
    except ValueError:
        return None


def _lines(rows: Iterable[Iterable[Any]]) -> Iterator[bytes]:
    """One line for each row, whatever its text holds."""
    for row in rows:
        texts = (
            json.dumps(v, ensure_ascii=False) if isinstance(v, list | dict) else v for v in row
        )
        flat = (" ".join(v.splitlines()) if isinstance(v, str) else v for v in texts)
        csv.writer(line := io.StringIO()).writerow(map(cell, flat))
        yield line.getvalue().encode("utf-8", "replace")


def _only_lines_of(table: Path, hashes: "array[int]") -> bool:
    """But for a last line that was cut short, or other line ends."""
    with table.open("rb") as file:
        whole = (line.rstrip(b"\r\n") + b"\r\n" for line in file if line.endswith(b"\n"))
        present = np.fromiter(map(hash, whole), np.int64)
    if not len(present):
        return not table.stat().st_size
    return bool(np.isin(present, hashes).all())


def _locked(file: IO[bytes]) -> bool:
    """The system frees the lock when the process ends, however it ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(0)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # some network drives have no locks
        pass
    return True


def _unwritable(error: OSError) -> InputError:
    return InputError(
        f"{error.filename or 'The study'}: cannot be written ({error.strerror}); close it if it is "
        "open, or make room, and run the same command again."
    )
