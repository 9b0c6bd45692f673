"""What a method with a result class of its own adds to the screen and to the report."""

from collections.abc import Callable
from typing import Any, NamedTuple

from bracing.report.frames import cyclic_tables, plastic_tables
from bracing.report.inputs import Table


class Extra(NamedTuple):
    """`tables` takes the method's results and a number of rows. The figure is a result's `plot`."""

    tables: Callable[[list[Any], int], list[Table]]
    caption: str


EXTRAS = {
    "plastic": Extra(plastic_tables.tables, "The collapse mechanism (historical)"),
    "cyclic": Extra(cyclic_tables.tables, "The hysteresis, and each base's loop"),
    "response-history": Extra(cyclic_tables.shaken, "The response to the ground motion"),
}
