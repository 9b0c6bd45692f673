"""A study on disk: a journal that is only added to, and the CSV table that is made from it.

The journal, `F.csv.journal`, has a line of JSON for the study's identity and then one for each
finished case. So a table that is cut short or lost is made again, and never trusted.
"""

import csv
import io
import json
import os
import sys
from array import array
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import IO, Any

import numpy as np

from bracing.errors import InputError
from bracing.report.csv_tables import cell
from bracing.report.files import write_whole
from bracing.studies.case import OUTCOME, Outcome, Rows
from bracing.studies.plan import Plan

_MARK = b'{"steel-bracing study": 1'
_OR_OVERWRITE = "choose another --out, or add --overwrite to start again"
_ERROR = OUTCOME.index("error")


class Journal:
    """`done` and `failed` count cases, and `first_error` is the earliest that was saved."""

    def __init__(self, plan: Plan, table: Path, overwrite: bool) -> None:
        self.plan = plan
        self.table = table
        self.path = table.with_name(f"{table.name}.journal")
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
            for index, found in outcomes:
                self._count(index, found.rows, self._file.tell())
                self._file.write(json.dumps([index, *found]).encode() + b"\n")
                rows += self._full(index, found.rows)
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

    def write_table(self) -> None:
        write_whole(self.table, _lines(chain([self.plan.header], self.rows())))

    def close(self) -> None:
        self._file.close()

    def _open(self, overwrite: bool) -> None:
        if not _locked(self._file):
            raise InputError(f"{self.table}: another study is writing it; wait, or stop that one.")
        self._file.seek(0)
        first = self._file.readline(10_000)
        identity = self.plan.identity()
        head = _MARK + b", " + json.dumps(identity).encode()[1:] + b"\n"
        if first == head and not overwrite:
            self._resume()
        else:
            if not overwrite:
                self._refuse_another(first, identity)
            # The table goes first, so that it never stands beside a journal that is not its own.
            self.table.unlink(missing_ok=True)
            self._file.truncate(0)
            self._file.write(head)
            self._file.flush()
        self.write_table()

    def _refuse_another(self, first: bytes, identity: dict[str, str]) -> None:
        if not _MARK.startswith(first[: len(_MARK)]):
            raise InputError(f"{self.path}: exists, and is no journal of a study; {_OR_OVERWRITE}.")
        if self.table.exists():
            changed = [key for key, value in identity.items() if value.encode() not in first]
            raise InputError(
                f"{self.table}: the {' and the '.join(changed)} changed since its rows were made, "
                f"and results are never mixed; {_OR_OVERWRITE}."
            )

    def _resume(self) -> None:
        """A line that a crash cut short ends the journal."""
        place = self._file.tell()
        own = array("q", map(hash, _lines([self.plan.header])))
        for line in iter(self._file.readline, b""):
            try:
                index, rows, final = json.loads(line[: line.index(b"\n")])
                own.extend(map(hash, _lines(self._full(index, rows))))
                if final:
                    self._count(index, rows, place)
            except (ValueError, TypeError, IndexError):
                break
            place += len(line)
        if self.table.exists() and not _only_lines_of(self.table, own):
            raise InputError(
                f"{self.table}: was edited or replaced after the study wrote it; move it away and "
                "run again, which loses no finished case, or add --overwrite to start again."
            )
        self._file.truncate(place)

    def _count(self, index: int, rows: Rows, place: int) -> None:
        errors = [row[_ERROR] for row in rows if row[_ERROR]]
        self._places[index] = place
        self.done = self.done + 1
        self.failed = self.failed + bool(errors)
        self.answered |= len(errors) < len(rows)
        self.first_error = self.first_error or "".join(errors[:1])

    def _full(self, index: int, rows: Rows) -> Rows:
        values = self.plan.case(index)
        width = len(self.plan.header)
        return [[*values, *row, *[None] * width][:width] for row in rows]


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
        found = np.fromiter(map(hash, whole), np.int64)
    return bool(np.isin(found, hashes).all() and (len(found) or not table.stat().st_size))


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
