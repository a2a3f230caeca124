"""Workings as sheets of live formulas."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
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

MOST_CELLS = 3_000_000
_UNIT_STYLES: dict[Unit, Style] = {
    "number": {"num_format": "#,##0.000000"},
    "money": xlsx.number_style(2),
    "rate": {"num_format": "0.0000%"},
    "count": {},
    "date": xlsx.DATE,
}
_SPANS = {"sum": "SUM", "stdev": "STDEV"}
_letters = cache(xl_col_to_name)


@dataclass
class _Layout:
    """One sheet: the tables that share a title, one below another. Figures that are alike share a column."""

    name: str
    captions: list[str]
    columns: dict[tuple[str, str], int]
    figures: list[Figure]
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
        self._layouts = {title: self._lay_out(title, figures) for title, figures in by_title.items()}

    @property
    def sheet_names(self) -> dict[str, str]:
        """By the tables' English title."""
        return {title: layout.name for title, layout in self._layouts.items()}

    def excel(self, formula: Formula, on_sheet: str = "") -> str:
        """One of the given formulas, or a cell that they reach, as Excel writes it."""
        return excel_formula(formula, lambda leaf: self._reference(leaf, on_sheet))

    def excel_column(self, formulas: Iterable[Formula | None]) -> list[str | None]:
        return [self.excel(formula) if formula else None for formula in formulas]

    def place(self, figure: Figure, row: int) -> tuple[str, int, int]:
        """The sheet, row and column of a cell that was reached."""
        layout = self._layouts[figure.heading.title]
        return layout.name, layout.rows[figure.heading][row], layout.columns[figure.symbol, figure.label]

    def write(self) -> None:
        for layout in self._layouts.values():
            sheet = self._workbook.add_sheet(layout.name, tab=house.SERIES[0])
            rows = sum(map(len, layout.rows.values()))
            self._workbook.check_size(sheet, rows + 1)
            self._write_captions(sheet, layout)
            self._write_titles(sheet, layout)
            for figure in layout.figures:
                self._write_figure(sheet, layout, figure)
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
            if count > MOST_CELLS:
                raise AliquotError(tr("The workings need over 3,000,000 cells. Write one fund at a time, or CSV."))

    def _lay_out(self, title: str, figures: list[Figure]) -> _Layout:
        tables: dict[Heading, list[Figure]] = defaultdict(list)
        for figure in figures:
            tables[figure.heading].append(figure)
        captions = list(dict.fromkeys(label for heading in tables for label in heading.captions))
        keys: list[tuple[str, str]] = []
        for own in tables.values():
            # From the last step back, so that a figure which only this table has comes before those that use it.
            at = len(keys)
            for figure in sorted(own, key=lambda one: -one.order):
                if (figure.symbol, figure.label) not in keys:
                    keys.insert(at, (figure.symbol, figure.label))
                at = min(at, keys.index((figure.symbol, figure.label)))
        columns = {key: at for at, key in enumerate(keys, len(captions))}
        layout, top = _Layout(self._workbook.reserve(title), captions, columns, figures), 1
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

    def _write_titles(self, sheet: Worksheet, layout: _Layout) -> None:
        longest: dict[tuple[str, str], int] = defaultdict(int)
        for figure in layout.figures:
            values = figure.value[list(self._cells[figure])]
            size = np.nan_to_num(np.abs(values.astype(float))).max() if values.dtype.kind in "fiu" else 0
            decimals = {"number": 7, "money": 3, "rate": 8, "count": 0, "date": 8}[figure.unit]
            key = figure.symbol, figure.label
            longest[key] = max(longest[key], len(f"-{size:,.0f}") + decimals)
        lines = 1
        for (symbol, label), column in layout.columns.items():
            width = xlsx.width_for(["0" * longest[symbol, label]], tr(label))
            sheet.set_column(column, column, width)
            self._workbook.put(sheet, 0, column, f"{tr(label)}\n{symbol}", xlsx.HEADER, {"align": "center"})
            lines = max(lines, xlsx.lines_needed(tr(label), width - 3) + 1)
        sheet.set_row(0, lines * 15 + 4)

    def _write_figure(self, sheet: Worksheet, layout: _Layout, figure: Figure) -> None:
        style = _UNIT_STYLES[figure.unit]
        live, column = self._workbook.style(style), layout.columns[figure.symbol, figure.label]
        for row, formula in self._cells[figure].items():
            at, value = layout.rows[figure.heading][row], _plain(figure.value[row])
            if isinstance(formula, Constant):
                self._workbook.put(sheet, at, column, value, style, xlsx.INPUT)
            else:
                self._workbook.put_formula(sheet, at, column, self.excel(formula, layout.name), value, live)


def _fixed(sheet_name: str, row: int, column: int) -> str:
    """An absolute reference, which stays right when the row that holds it is sorted."""
    return f"{xlsx.quoted(sheet_name)}!${_letters(column)}${row + 1}"


def _plain(value: Any) -> Any:
    plain = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(plain, float) and not math.isfinite(plain) else plain
