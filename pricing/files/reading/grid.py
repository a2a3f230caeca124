"""A sheet or a CSV file as rows of raw cells, before anything is known about its layout."""

import re
from dataclasses import dataclass
from typing import Any, TypeAlias

from pricing.book.cells import BadCell, Percent, cell_text, tidy
from pricing.problems import Place, Problem

# A cell is text ("" when blank), a number, a date, a bool, a Percent, or a BadCell for an error.
Rows: TypeAlias = list[list[Any]]
_GUARDED = re.compile(r"'+[=+\-@\t\r]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


@dataclass(frozen=True)
class Merged(BadCell):
    """A lower part of a number that is merged down. Only its column tells whether `value` may count again."""

    value: object


@dataclass(frozen=True, eq=False)
class Grid:
    """`separator` is None for a workbook's sheet. `generated` marks the results that Aliquot added to a book."""

    file: str
    name: str
    rows: Rows
    separator: str | None = None
    from_1904: bool = False
    generated: bool = False
    notes: tuple[Problem, ...] = ()

    def __str__(self) -> str:
        return str(Place(None if self.separator else self.name, file=self.file))

    def clean(self, cell: Any) -> Any:
        """A cell without outer spaces, and without the guards that keep a CSV file's text from being a formula."""
        if not isinstance(cell, str):
            return cell
        text = tidy(cell)
        if self.separator and text[:1] in ("'", "="):
            if formula := _TEXT_FORMULA.fullmatch(text):
                return formula[1]
            return text[1:] if _GUARDED.match(text) else text
        return text

    def texts(self, row: int) -> list[str]:
        return [cell_text(self.clean(cell)) for cell in self.rows[row]]

    @staticmethod
    def kept(cell: Any) -> object:
        """A clean cell of a column or a sheet that Aliquot does not know, as a plain value."""
        cell = cell.value if isinstance(cell, Merged) else cell
        return cell_text(cell) if isinstance(cell, Percent | BadCell) else None if cell == "" else cell


def column_letters(index: int) -> str:
    """A for 0, AA for 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
