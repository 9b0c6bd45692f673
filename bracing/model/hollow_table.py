"""The listed HSS and pipes."""

import csv
from functools import cache
from importlib.resources import files
from typing import NamedTuple

_ALIKE = 0.005  # names and tables round a size differently, as 5/16, 0.312 and 0.313


class Listed(NamedTuple):
    """In inches. `sizes` are the outside ones and the nominal wall; `name` is "HSS" or a pipe's."""

    name: str
    sizes: tuple[float, ...]
    A: float
    Ix: float
    Iy: float
    J: float
    Zx: float
    Zy: float


@cache
def catalog() -> tuple[Listed, ...]:
    lines = files(__package__).joinpath("hollow.csv").read_text("utf-8").splitlines()
    _, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    return tuple(
        Listed(row[0], tuple(float(size) for size in row[1:4] if size), *map(float, row[4:]))
        for row in rows
    )


@cache
def pipes() -> dict[str, Listed]:
    return {row.name: row for row in catalog() if row.name != "HSS"}


@cache
def find(name: str, sizes: tuple[float, ...]) -> Listed | None:
    """The section of this kind and these sizes, turned if it is wider than deep."""
    if len(sizes) == 3 and sizes[1] > sizes[0]:
        row = find(name, (sizes[1], sizes[0], sizes[2]))
        return row and Listed(name, sizes, row.A, row.Iy, row.Ix, row.J, row.Zy, row.Zx)
    for row in catalog():
        same_kind = row.name == name and len(row.sizes) == len(sizes)
        if same_kind and all(
            abs(a / b - 1) < _ALIKE for a, b in zip(row.sizes, sizes, strict=True)
        ):
            return row
    return None
