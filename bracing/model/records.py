"""Reading a ground motion as people have it: a PEER AT2 file, or columns of text."""

import re
from typing import NamedTuple

import numpy as np

from bracing.errors import InputError
from bracing.model.tables import shown
from bracing.model.text_files import text_of
from fem.arrays import Floats

MOST_VALUES = 200_000
_MEGABYTES = 10
_EVEN = 0.02  # of a step: the rounding that a printed time may have
_HEADER_LINES = 20
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?"
_AT2_HEADERS = (
    re.compile(rf"npts\s*=\s*(\d+)[\s,;]*dt\s*=\s*({_NUMBER})"),
    re.compile(rf"^\s*(\d+)[\s,;]+({_NUMBER})[\s,;]+npts[\s,;]*dt"),
)
_OTHER_UNITS = re.compile(r"\b(?:[cm]?m|in|ft)\s*/\s*s(?:ec)?\s*(?:\^?2|²|\*\*2|/\s*s)|\bgals?\b")
_NOT_ACCELERATION = re.compile(r"^\s*(velocity|displacement) time (series|history)", re.M)


class Record(NamedTuple):
    """Accelerations at even steps of so many seconds, from time 0."""

    step: float
    values: tuple[float, ...]


def read_record(path: str, step: float | None, in_g: bool) -> Record:
    """Raises `ValueError` with the remedy. `step` is needed only if the file has no times.

    With `in_g`, a heading that names another unit is refused.
    """
    try:
        text = text_of(path, _MEGABYTES, "a record")
    except InputError as error:
        reason = str(error).removeprefix(f"{path}: ").removesuffix(".")
        raise ValueError(reason.removesuffix(', or see "bracing example"')) from None
    lines = text.strip("\ufeff\x1a").casefold().replace("−", "-").splitlines()
    record, first = _at2(lines) or _columns(lines, step)
    heading = "\n".join(lines[:first])
    if kind := _NOT_ACCELERATION.search(heading):
        raise ValueError(f"this record is of {kind[1]}; give the one of acceleration")
    if in_g and (unit := _OTHER_UNITS.search(heading)):
        raise ValueError(f"its heading says {unit[0]}, and a record is in g; convert it with scale")
    if step and abs(step / record.step - 1) > _EVEN:
        raise ValueError(f"its time step is {record.step:g} s; remove step, which says {step:g}")
    if not 2 <= len(record.values) <= MOST_VALUES:
        raise ValueError(f"it has {len(record.values):,} values; give 2 to {MOST_VALUES:,}")
    if not np.isfinite(record.values).all():
        raise ValueError("a value is not finite; check the file")
    return record


def _at2(lines: list[str]) -> tuple[Record, int] | None:
    """With the number of lines in its heading."""
    for first, line in enumerate(lines[:_HEADER_LINES], 1):
        if header := next(filter(None, (form.search(line) for form in _AT2_HEADERS)), None):
            if (count := int(header[1])) > MOST_VALUES:
                raise ValueError(f"it has {count:,} values; give at most {MOST_VALUES:,}")
            values = [value for row in _rows(lines, first)[0] for value in row]
            if len(values) < count or any(values[count:]):  # zeros may fill the last line
                raise ValueError(
                    f"its heading says NPTS = {count} and it has {len(values)} values; "
                    "get the whole file again"
                )
            return Record(_numbers(header[2])[0], tuple(values[:count])), first
    return None


def _columns(lines: list[str], step: float | None) -> tuple[Record, int]:
    rows, first = _rows(lines, 0)
    while (
        len(rows) > 2 and len(rows[0]) % 2 and len(rows[1]) == len(rows[2]) == 2
    ):  # a heading of bare numbers
        rows = rows[1:]
    values = np.array([value for row in rows for value in row])
    times = values[::2]
    paired = all(len(row) % 2 == 0 for row in rows) and len(times) > 1
    if paired and (np.diff(times) > 0).mean() > 0.9 and times[0] >= 0:
        return Record(_even_step(times), tuple(values[1::2].tolist())), first
    if len(rows) > 3 and len(rows[0]) > 2 and (np.diff([row[0] for row in rows]) > 0).all():
        raise ValueError("it has more than two columns; keep the time and one acceleration")
    if step is None:
        raise ValueError("it has no column of rising times; add one, or give step in seconds")
    return Record(step, tuple(values.tolist())), first


def _even_step(times: Floats) -> float:
    step = float(times[-1] - times[0]) / (len(times) - 1)
    if abs(times - times[0] - step * np.arange(len(times))).max() > _EVEN * abs(step):
        gaps = np.diff(times)
        usual = float(np.median(gaps))
        at = int(abs(gaps - usual).argmax())
        raise ValueError(
            f"its time step is uneven: {gaps[at]:.4g} s after {times[at]:g} s, and mostly "
            f"{usual:.4g} s; resample it at one step"
        )
    return float(f"{step:.10g}")


def _rows(lines: list[str], start: int) -> tuple[list[list[float]], int]:
    """The lines of numbers, and the index of the first. Words may stand before and after them."""
    body = "\n".join(lines[-200:-5] or lines[start:][-2:])
    decimal_comma = "." not in body and bool(re.search(r"\d,\d+(?:e[-+]?\d+)?\"?[;\t |]+\S", body))
    rows: list[list[float]] = []
    first = words = 0
    for index, line in enumerate(lines[start:], start):
        line = line.partition("#")[0]
        line = re.sub(r"[\s,;|\"']+", " ", line.replace(",", ".") if decimal_comma else line)
        if not line.strip():
            continue
        if re.sub(_NUMBER, "", line).strip():
            words = words or (index if rows else 0)
        elif words and len(rows) > 2:
            raise ValueError(
                f"line {words + 1} is not numbers: {shown(lines[words].strip())}; fix it"
            )
        else:
            if words or not rows:  # what came before was part of the heading
                rows, first, words = [], index, 0
            rows.append(_numbers(line))
    if not rows:
        raise ValueError(
            "it has no lines of numbers; give a PEER AT2 file, or time and acceleration"
        )
    return rows, first


def _numbers(text: str) -> list[float]:
    """Fortran writes D for E, and no space before a minus sign."""
    return [float(number.replace("d", "e")) for number in re.findall(_NUMBER, text)]
