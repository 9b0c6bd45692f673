"""A table of cases, as a spreadsheet saves it."""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Callable
from typing import Any

from bracing.errors import InputError
from bracing.model.tables import folded, shown
from bracing.model.text_files import text_of
from bracing.model.units import is_unit
from bracing.studies.values import NUMBER, typed

Cases = tuple[list[str], list[list[Any]]]  # the keys, and rows in which None changes nothing
_Column = tuple[int, str, str]  # its place, its key and its unit
_Line = tuple[int, list[str]]

_MOST_MEGABYTES = 20
_ABOVE_HEADER = 20  # lines of titles and notes that may come first
_SAMPLE = 50_000  # characters, enough to hold those lines and the header
_LABELS = ("case", "name", "id", "label", "note", "comment", "remark", "description")
_WITH_UNIT = re.compile(r"(.*?)\s*[(\[]([^()\[\]]+)[)\]]")
_FIGURE = re.compile(r"([-+]?)(\d[\d.,]*\d|\d|[.,]\d+)((?:[eE][-+]?\d+)?)(\s*[^\d.,]*\d?)")
_SPACED = re.compile(r"^[-+]?[1-9]\d{0,2}(?:[ '’]\d{3})+(?![\d/])")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def read(path: str | os.PathLike[str], known: Callable[[str], bool]) -> Cases:
    """`known` says whether text could head a column, which tells the header from a title."""
    text = text_of(path, _MOST_MEGABYTES, "a table of cases").lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise InputError(f"{path}: not a text file; save the sheet as CSV.")
    separator, lines = _split(path, text, known)
    if len(lines) < 2:
        raise InputError(
            f"{path}: has no cases; put the keys in one row, and a case in each below."
        )
    (_, header), *body = lines
    body = [(number, cells) for number, cells in body if cells != header]
    for number, cells in body:
        if stray := [c for i, c in enumerate(cells) if c and not "".join(header[i : i + 1])]:
            raise InputError(
                f"{path}, line {number}: {shown(stray[0])} is under no key; head its column with "
                "one, or put quotes around a value that holds the separator."
            )
    columns = [(index, *heading(cell)) for index, cell in enumerate(header) if cell]
    if len(body) > 1 and (units := _units(columns, body[0][1])):
        columns = units
        body = body[1:]
    figures = [
        cell for i, key, _ in columns if not is_label(key) for _, c in body for cell in c[i : i + 1]
    ]
    mark = _decimal_mark(figures, separator if len(header) > 1 else "")
    rows = []
    for number, cells in body:
        cells += [""] * (len(header) - len(cells))
        try:
            rows.append([_value(cells[index], key, unit, mark) for index, key, unit in columns])
        except ValueError as error:
            raise InputError(f"{path}, line {number}: {error}") from None
    return [key for _, key, _ in columns], rows


def is_label(key: str) -> bool:
    """Whether a column only names its cases."""
    return folded(key).removesuffix("s") in _LABELS


def _split(
    path: str | os.PathLike[str], text: str, known: Callable[[str], bool]
) -> tuple[str, list[_Line]]:
    """From the header on, by the separator that gives it the most keys."""

    def lines(separator: str, source: str, strict: bool = False) -> list[_Line]:
        stream = io.StringIO(re.sub(r" +$", "", source, flags=re.M), newline=None)
        numbered = [(0, [""])]
        reader = csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=strict)
        try:
            for row in reader:
                numbered.append((reader.line_num, [" ".join(cell.split()) for cell in row]))
        except csv.Error as error:
            raise InputError(
                f"{path}, line {numbered[-1][0] + 1}: not valid CSV ({error}); close its quote, "
                "and write a quote inside quotes twice."
            ) from None
        return [(n, row) for n, row in numbered if any(row) and not re.match("# |sep=|```", row[0])]

    def heads(cell: str) -> bool:
        key = heading(cell)[0]
        return known(key) and not re.search("[;,|]", key)

    best_score = (0, 0, 0)
    best_separator = ""
    start = 0
    for separator in ";\t,|":
        for index, (_, cells) in enumerate(lines(separator, text[:_SAMPLE])[:_ABOVE_HEADER]):
            keys = sum(map(heads, cells))
            score = (keys, -index, 0 if keys else len(cells))
            # Of equals the first, so that a single column keeps its decimal commas.
            if not best_separator or score > best_score:
                best_score = score
                best_separator = separator
                start = index
    separator = best_separator or ","
    return separator, lines(separator, text, strict=True)[start:]


def with_unit(value: Any, unit: str) -> Any:
    """On each bare number in it."""
    if isinstance(value, list):
        return [with_unit(item, unit) for item in value]
    if isinstance(value, dict):
        return {key: with_unit(item, unit) for key, item in value.items()}
    bare = re.fullmatch(rf"{NUMBER}|[-+]?[\d /]+", str(value))
    return f"{value} {unit}" if unit and bare else value


def heading(cell: str) -> tuple[str, str]:
    match = _WITH_UNIT.fullmatch(cell)
    return (match[1], match[2].strip()) if match else (cell, "")


def _units(columns: list[_Column], cells: list[str]) -> list[_Column] | None:
    """The columns with their units, if these cells are a row of units under the keys."""
    given = {i: "".join(cells[i : i + 1]) for i, key, _ in columns if not is_label(key)}
    units = {index: cell.strip("()[]-–") for index, cell in given.items()}
    if not any(given.values()) or not all(is_unit(unit) for unit in units.values() if unit):
        return None
    return [(index, key, units.get(index) or unit) for index, key, unit in columns]


def _figure(cell: str) -> re.Match[str] | None:
    cell = re.sub(r"^'(?=[-+])", "", unicodedata.normalize("NFKC", cell).replace("−", "-"))
    return _FIGURE.fullmatch(_SPACED.sub(lambda match: re.sub("[ '’]", "", match[0]), cell))


def _evident_mark(digits: str) -> str:
    """The decimal mark that a figure shows by itself, if any."""
    marks = re.sub(r"\d", "", digits)
    if not marks or _EITHER.fullmatch(digits):
        return ""
    return marks[-1] if marks.count(marks[-1]) == 1 else _other_mark(marks[-1])


def _other_mark(mark: str) -> str:
    return "," if mark == "." else "."


def _decimal_mark(cells: list[str], separator: str) -> str:
    """The one that the file shows; else "," or "." with a "?", for what its separator suggests."""
    marks = {_evident_mark(match[2]) for match in map(_figure, set(cells)) if match} - {""}
    if len(marks) == 1:
        return marks.pop()
    if marks:
        return "?"
    return ",?" if separator == ";" else ".?"


def _value(cell: str, key: str, unit: str, mark: str) -> Any:
    if not cell or is_label(key):
        return cell or None
    if not (match := _figure(cell)):
        if cell[0] in "[{" and re.search(r"\d,\d", cell) and ("," in mark or ", " in cell):
            raise ValueError(
                f"{key} = {shown(cell)} may hold decimal commas; in a list write decimal points, "
                "and a space after each comma."
            )
        return with_unit(typed(re.sub(r"^'(?=[-+=@])", "", cell)), unit)
    sign, digits, power, cell_unit = match.groups()
    if _EITHER.fullmatch(digits) and "?" in mark and digits[-4] not in mark:
        raise ValueError(
            f"{key} = {shown(cell)} could be {digits[:-4]}{digits[-3:]} or "
            f"{digits[:-4]}.{digits[-3:]}0; write it as one of those."
        )
    point = _evident_mark(digits) or mark[0]
    group = re.escape(_other_mark(point))
    if re.fullmatch(rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+(?:{re.escape(point)}\d+)?", digits):
        digits = re.sub(group, "", digits)
    number = sign + digits.replace(point, ".") + power
    if not re.fullmatch(NUMBER, number):
        return cell
    return f"{number} {cell_unit.strip() or unit}" if cell_unit or unit else typed(number)
