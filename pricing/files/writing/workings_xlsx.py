"""Workings as sheets of live formulas."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from xlsxwriter.utility import xl_col_to_name

from pricing.book.book import Book
from pricing.files.writing import house_style as house
from pricing.files.writing import xlsx
from pricing.files.writing.excel_formula import excel_formula, excel_number
from pricing.files.writing.headers import column_names
from pricing.files.writing.xlsx import Style, Workbook, Worksheet
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.workings.formula import Cell, Constant, Entry, Formula, Span, references
from pricing.workings.table import Figure, Heading, Unit

_MOST_CELLS = 2_000_000
# The choices of decimals for each unit of number: the fewest that show every value, else the last.
_DECIMALS: dict[Unit, tuple[int, ...]] = {"number": (2, 4, 6), "money": (2,), "count": (0, 2)}
_SPANS = {"sum": "SUM", "stdev": "STDEV"}
_letters = cache(xl_col_to_name)


def check_cell_count(count: int) -> None:
    if count > _MOST_CELLS:
        raise AliquotError(tr("The formulas need over 2,000,000 cells. Write one fund at a time, or write CSV."))


@dataclass
class _Layout:
    """One sheet: the tables that share a title, one below another. Figures that are alike share a column."""

    name: str
    captions: list[str]
    columns: list[list[Figure]]
    rows: dict[Heading, dict[int, int]] = field(default_factory=dict)


class LiveWorkings:
    """Lays out every workings cell that `formulas` depend on, and no others.

    `book_names` are the names under which the caller writes the book's sheets:

        live = LiveWorkings(workbook, book, reserve_names(workbook, book), formulas)
        fill_table_sheet(workbook, sheet, table, {"value": live.excel_column(formulas)})
        live.write()
        add_book(workbook, book, live.book_names, live.entries)
    """

    def __init__(self, workbook: Workbook, book: Book, book_names: Mapping[str, str], formulas: Iterable[Formula]):
        self._workbook, self._book, self.book_names = workbook, book, book_names
        self._book_columns = {name: column_names(sheet) for name, sheet in book.sheets.items()}
        self._cells: dict[Figure, dict[int, Formula]] = defaultdict(dict)
        # The book's cells that a formula reads, as (row, column) by sheet.
        self.entries: dict[str, set[tuple[int, str]]] = defaultdict(set)
        self._reach(formulas)
        by_title: dict[str, list[Figure]] = defaultdict(list)
        for figure in self._cells:
            by_title[figure.heading.title].append(figure)
        self._layouts = {title: self._lay_out(title, figures) for title, figures in sorted(by_title.items(), key=_rank)}
        self._column_of = {
            figure: at
            for layout in self._layouts.values()
            for at, alike in enumerate(layout.columns, len(layout.captions))
            for figure in alike
        }

    @property
    def contents(self) -> dict[str, list[str]]:
        """Each sheet's name, with the titles of its figures."""
        return {one.name: [tr(alike[0].label) for alike in one.columns] for one in self._layouts.values()}

    def excel(self, formula: Formula, on_sheet: str = "") -> str:
        """One of the given formulas, or a cell that they reach, as Excel writes it."""
        return excel_formula(formula, lambda leaf: self._reference(leaf, on_sheet))

    def excel_column(self, formulas: Iterable[Formula | None]) -> list[str | None]:
        return [self.excel(formula) if formula else None for formula in formulas]

    def place(self, figure: Figure, row: int) -> tuple[str, int, int]:
        """The sheet, row and column of a cell that was reached."""
        layout = self._layouts[figure.heading.title]
        return layout.name, layout.rows[figure.heading][row], self._column_of[figure]

    def write(self) -> None:
        for layout in self._layouts.values():
            sheet = self._workbook.add_sheet(layout.name, tab=house.SERIES[0])
            rows = sum(map(len, layout.rows.values()))
            self._workbook.check_size(sheet, rows + 1)
            self._write_captions(sheet, layout)
            lines = [self._write_column(sheet, layout, alike) for alike in layout.columns]
            sheet.set_row(0, max(lines) * 15 + 4)
            columns = len(layout.captions) + len(layout.columns)
            self._workbook.make_list(sheet, rows, columns, min(len(layout.captions), 2))

    def _reach(self, formulas: Iterable[Formula]) -> None:
        waiting, count = list(formulas)[::-1], 0
        while waiting:
            for leaf in references(waiting.pop()):
                if isinstance(leaf, Entry):
                    if self._is_in_book(leaf):
                        self.entries[leaf.sheet.name].add((leaf.row, leaf.column))
                    continue
                known = self._cells[leaf.figure]
                for row in (int(leaf.row),) if isinstance(leaf, Cell) else range(leaf.start, leaf.stop):
                    if row not in known:
                        known[row] = leaf.figure.definition(row)
                        waiting.append(known[row])
                        count += 1
            check_cell_count(count)

    def _lay_out(self, title: str, figures: list[Figure]) -> _Layout:
        tables: dict[Heading, list[Figure]] = defaultdict(list)
        for figure in figures:
            tables[figure.heading].append(figure)
        captions = list(dict.fromkeys(label for heading in tables for label in heading.captions))
        columns: list[list[Figure]] = []
        for own in tables.values():
            # From the last step back, so that a figure which only this table has comes before those that use it.
            before = len(columns)
            for figure in sorted(own, key=lambda one: -one.order):
                at = next((at for at, alike in enumerate(columns) if _belongs(figure, alike)), None)
                if at is None:
                    columns.insert(before, [figure])
                else:
                    columns[at].append(figure)
                    before = min(before, at)
        layout, top = _Layout(self._workbook.reserve(title), captions, columns), 1
        for heading, own in tables.items():
            rows = sorted(set().union(*(self._cells[figure] for figure in own)))
            layout.rows[heading] = {row: at for at, row in enumerate(rows, top)}
            top += len(rows)
        return layout

    def _reference(self, leaf: Entry | Cell | Span, on_sheet: str) -> str:
        if isinstance(leaf, Entry):
            return self._entry(leaf)
        name, row, column = self.place(leaf.figure, leaf.row if isinstance(leaf, Cell) else leaf.start)
        cell = f"{_letters(column)}{row + 1}" if name == on_sheet else _fixed(name, row, column)
        if isinstance(leaf, Cell):
            return cell
        return f"{_SPANS[leaf.function]}({cell}:${_letters(column)}${row + leaf.stop - leaf.start})"

    def _entry(self, entry: Entry) -> str:
        name = entry.sheet.name
        if not self._is_in_book(entry):
            return excel_number(entry.sheet.cell(entry.row, entry.column))
        return _fixed(self.book_names[name], entry.row + 1, self._book_columns[name].index(entry.column))

    def _is_in_book(self, entry: Entry) -> bool:
        """A pricer may have worked on a sheet of its own making."""
        own, place = self._book[entry.sheet.name], (entry.row, entry.column)
        return own is entry.sheet or (entry.row < len(own) and own.cell(*place) == entry.sheet.cell(*place))

    def _write_captions(self, sheet: Worksheet, layout: _Layout) -> None:
        for column, label in enumerate(layout.captions):
            cells = [
                _plain(heading.captions[label](row)) if label in heading.captions else None
                for heading, rows in layout.rows.items()
                for row in rows
            ]
            self._workbook.put(sheet, 0, column, tr(label), xlsx.HEADER)
            self._workbook.put_column(sheet, 1, column, cells, {"align": "left"})
            sheet.set_column(column, column, xlsx.width_for(map(str, filter(None, cells)), tr(label), 40))

    def _write_column(self, sheet: Worksheet, layout: _Layout, alike: list[Figure]) -> int:
        """Return how many lines its title takes."""
        workbook, column, label = self._workbook, self._column_of[alike[0]], tr(alike[0].label)
        values = np.concatenate([figure.value[list(self._cells[figure])] for figure in alike])
        style, widest = _style_for(alike[0].unit, values)
        width = xlsx.width_for([widest], label)
        sheet.set_column(column, column, width)
        workbook.put(sheet, 0, column, f"{label}\n{alike[0].symbol}", xlsx.HEADER, {"align": "center"})
        derived, given = workbook.style(style), workbook.style(style, xlsx.INPUT)
        for figure in alike:
            for row, formula in self._cells[figure].items():
                at, value = layout.rows[figure.heading][row], _plain(figure.value[row])
                if isinstance(formula, Constant):
                    workbook.put(sheet, at, column, value, style, xlsx.INPUT)
                else:
                    shown = derived if any(references(formula)) else given
                    workbook.put_formula(sheet, at, column, self.excel(formula, layout.name), value, shown)
        return xlsx.lines_needed(label, width - 3) + 1


def _rank(table: tuple[str, list[Figure]]) -> tuple[bool, bool]:
    """Positions first, then instruments, then the market."""
    captions = table[1][0].heading.captions
    return "Fund" not in captions, "Id" not in captions


def _belongs(figure: Figure, alike: list[Figure]) -> bool:
    is_alike = (figure.symbol, figure.label, figure.unit) == (alike[0].symbol, alike[0].label, alike[0].unit)
    return is_alike and all(other.heading is not figure.heading for other in alike)


def _style_for(unit: Unit, values: NDArray[Any]) -> tuple[Style, str]:
    """A column's style, and a text as wide as its widest cell."""
    if unit == "date" or values.dtype.kind not in "fiu":
        return xlsx.DATE, "yyyy-mm-dd"
    if unit == "rate":
        return {"num_format": "0.0000%"}, "-100.0000%"
    decimals = xlsx.fewest_decimals(values, _DECIMALS[unit])
    return xlsx.number_style(decimals), f"-{np.nan_to_num(np.abs(values)).max():,.{decimals}f}"


def _fixed(sheet_name: str, row: int, column: int) -> str:
    """An absolute reference, which stays right when the row that holds it is sorted."""
    return f"{xlsx.quoted(sheet_name)}!${_letters(column)}${row + 1}"


def _plain(value: Any) -> Any:
    plain = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(plain, float) and not math.isfinite(plain) else plain
