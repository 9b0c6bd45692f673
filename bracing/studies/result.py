"""What a study returns."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any, overload

from bracing.model.schema import Document

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Row = dict[str, Any]


@dataclass(frozen=True)
class Study(Sequence[Row]):
    """A dict for each case, method and combination, so `pandas.DataFrame(study)` is its table.

    `notices` are what its reader must know, such as that another version made the rows.
    """

    model: Document = field(repr=False)
    varied: tuple[str, ...]
    # Not `columns` or `keys`, which pandas would take for a table of its own kind.
    header: tuple[str, ...] = field(repr=False)
    _rows: tuple[tuple[Any, ...], ...] = field(repr=False)
    notices: tuple[str, ...] = ()

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        return dict(zip(self.header, self._rows[index], strict=True))

    def __len__(self) -> int:
        return len(self._rows)

    def __str__(self) -> str:
        from bracing.studies.report.tables import plain_text

        return "\n".join([*self.notices, plain_text(self)])

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw each method's load ratio, and any brace forces, against each varied key."""
        from bracing.studies.report.plots import overview

        return overview(self, figure)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write the plots and the rows, as one self-contained HTML file."""
        from bracing.studies.report.html import write_report

        write_report(self, path)

    def _repr_html_(self) -> str:
        from bracing.studies.report.html import notebook_table

        notices = "".join(f"<p>{escape(notice)}</p>" for notice in self.notices)
        return notices + notebook_table(self)
