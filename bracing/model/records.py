"""Reading a ground motion as people have it: a PEER AT2 file, or columns of text."""

import re
import unicodedata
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
_OTHER_UNITS = re.compile(r"\b([cm]?m|in|ft)\s*/\s*s(?:ec)?\s*(?:\^?2|\*\*2|/\s*s)|\bgals?\b")
_METERS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
_TO_G = {unit: size / 9.80665 for unit, size in _METERS.items()}
_MOST_SCALE = 4  # on top of a conversion
_NOT_ACCELERATION = re.compile(r"^\s*(velocity|displacement) time (series|history)", re.M)


class Record(NamedTuple):
    """Accelerations at even steps of so many seconds, from time 0."""

    step: float
    values: tuple[float, ...]


def read_record(path: str, step: float | None, scale: float) -> Record:
    """Raises `ValueError` with the remedy. `step` is needed only if the file has no times.

    A heading that names another unit than g is refused, unless the `scale` could be converting it.
    """
    try:
        text = text_of(path, _MEGABYTES, "a record")
    except InputError as error:
        reason = str(error).removeprefix(f"{path}: ").removesuffix(".")
        raise ValueError(reason.removesuffix(', or see "bracing example"')) from None
    text = unicodedata.normalize("NFKC", text)
    lines = text.strip("\ufeff\x1a").casefold().replace("−", "-").splitlines()
    record, first = _at2(lines) or _columns(lines, step)
    heading = "\n".join(lines[:first])
    if kind := _NOT_ACCELERATION.search(heading):
        raise ValueError(f"this record is of {kind[1]}; give the one of acceleration")
    if (unit := _OTHER_UNITS.search(heading)) and abs(scale) > _MOST_SCALE * _TO_G[unit[1] or "cm"]:
        factor = _TO_G[unit[1] or "cm"]
        raise ValueError(f"its heading says {unit[0]}, and not g; multiply scale by {factor:.3g}")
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
            values = [value for row in _rows(lines, first).values() for value in row]
            if len(values) < count or any(values[count:]):  # zeros may fill the last line
                raise ValueError(
                    f"its heading says NPTS = {count} and it has {len(values)} values; "
                    "get the whole file again"
                )
            return Record(_numbers(header[2])[0], tuple(values[:count])), first
    return None


def _columns(lines: list[str], step: float | None) -> tuple[Record, int]:
    rows = _rows(lines, 0)
    first = min(rows)
    values = np.concatenate(list(rows.values()))
    if len(rows[first]) == 2 and values[0] == len(values) - 2 > 2:  # a count and a step
        return Record(float(values[1]), tuple(values[2:].tolist())), first + 1
    widths = [len(row) for row in rows.values()]
    usual = max(set(widths), key=widths.count)
    whole = np.array([row for row in rows.values() if len(row) == usual])
    timed = [_rises(column) for column in whole.T[:2]] if usual > 1 and len(whole) > 1 else []
    if not any(timed):
        if step is None:
            raise ValueError("it has no column of rising times; add one, or give step in seconds")
        return Record(step, tuple(values.tolist())), first
    if usual % 2 or (usual > 2 and not _rises(whole.ravel()[::2])):
        raise ValueError("it has more than two columns; keep the time and one acceleration")
    if len(rows[first]) % 2:  # a heading of bare numbers
        del rows[first]
        first = min(rows)
    if odd := [index for index, row in rows.items() if len(row) % 2]:
        raise ValueError(f"line {odd[0] + 1} is not two numbers: {shown(lines[odd[0]])}; fix it")
    pairs = np.concatenate(list(rows.values())).reshape(-1, 2).T
    times, accelerations = pairs if timed[0] else pairs[::-1]
    own = _even_step(times)
    if own == 1 and step is None:
        raise ValueError("its first column counts the rows; give step in seconds")
    if own != 1 and times[0] > own / 2:
        _refuse_lost_row(lines, first)
    return Record(step if step and own == 1 else own, tuple(accelerations.tolist())), first


def _rises(column: Floats) -> bool:
    return bool(column[0] >= 0 and (np.diff(column) > 0).mean() > 0.9)


def _refuse_lost_row(lines: list[str], first: int) -> None:
    """A first row with a bad cell would pass for the last line of the heading."""
    cells = re.split(r"[\s,;|\"']+", lines[first - 1].strip()) if first else []
    if len(cells) <= 3 and any("." in cell and re.fullmatch(_NUMBER, cell) for cell in cells):
        raise ValueError(f"line {first} is not two numbers: {shown(lines[first - 1])}; fix it")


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


def _rows(lines: list[str], start: int) -> dict[int, list[float]]:
    """The lines of numbers, by their index. Words may stand before and after them."""
    body = "\n".join(lines[-200:-5] or lines[start:][-2:])
    decimal_comma = "." not in body and bool(re.search(r"\d,\d+(?:e[-+]?\d+)?\"?[;\t |]+\S", body))
    rows: dict[int, list[float]] = {}
    words = 0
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
            if words:  # what came before was part of the heading
                rows.clear()
                words = 0
            rows[index] = _numbers(line)
    if not rows:
        raise ValueError(
            "it has no lines of numbers; give a PEER AT2 file, or time and acceleration"
        )
    return rows


def _numbers(text: str) -> list[float]:
    """Fortran writes D for E, and no space before a minus sign."""
    return [float(number.replace("d", "e")) for number in re.findall(_NUMBER, text)]
