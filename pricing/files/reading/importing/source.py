"""A foreign file, read once and looked at under any number of mappings."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pricing.arrays import Ints
from pricing.book.memo import Memo
from pricing.book.spelling.words import fold
from pricing.files.reading.formats import read_grids
from pricing.files.reading.grid import Grid
from pricing.files.reading.importing.mapping import ImportMapping
from pricing.files.reading.table import RawColumn, titled_columns
from pricing.language import tr
from pricing.problems import AliquotError


@dataclass(frozen=True, eq=False)
class Source:
    """`grids` are the file's sheets that hold anything."""

    name: str
    grids: Sequence[Grid]
    _memo: Memo = field(default_factory=Memo, repr=False)

    @staticmethod
    def read(path: Path, encoding: str | None = None) -> "Source":
        return Source.of(path.name, read_grids(path, encoding))

    @staticmethod
    def of(name: str, grids: Sequence[Grid]) -> "Source":
        filled = [grid for grid in grids if any(cell != "" for row in grid.rows for cell in row)]
        if not filled:
            raise AliquotError(tr("{file} is empty. Save or download it again.", file=name))
        return Source(name, filled)

    def grid(self, sheet: str) -> Grid:
        named = [grid for grid in self.grids if fold(grid.name) == fold(sheet)]
        if not named:
            sheets = ", ".join(grid.name for grid in self.grids)
            raise AliquotError(
                tr("{file} has no sheet {sheet}. Its sheets are: {sheets}.", file=self.name, sheet=sheet, sheets=sheets)
            )
        return next((grid for grid in named if grid.name == sheet), named[0])

    def columns(self, mapping: ImportMapping) -> tuple[dict[str, RawColumn], Ints]:
        """The columns by title, and the file's row numbers."""
        grid, header, last = self.grid(mapping.sheet), mapping.header, mapping.last_row
        if header > len(grid.rows):
            raise AliquotError(tr("{where} has no row {row}.", where=grid, row=header))
        return self._memo.get("columns", (grid, header, last), lambda: titled_columns(grid, header - 1, last))
