"""The Book: everything that a valuation needs. It never changes; an edit makes a new one."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pricing.book.cells import BadCell, Cell, Value, cell_text, parse_cell
from pricing.book.memo import Memo
from pricing.book.sheet import Record, Sheet
from pricing.book.sheets import SETTINGS, SHEETS
from pricing.problems import Problem

_EMPTY = {name: Sheet(spec) for name, spec in SHEETS.items()}


@dataclass(frozen=True, eq=False)
class Book:
    """`extras` are the sheets that Aliquot does not know, as rows of cells; `notes` come from reading the file."""

    sheets: Mapping[str, Sheet] = field(default_factory=dict)
    extras: Mapping[str, Sequence[Sequence[object]]] = field(default_factory=dict)
    notes: tuple[Problem, ...] = ()
    memo: Memo = field(default_factory=Memo, repr=False)

    @staticmethod
    def from_records(**sheets: Sequence[Record]) -> "Book":
        """For example `Book.from_records(Funds=[{"fund": "A"}], Accounts=[...])`."""
        return Book({name: Sheet.from_records(SHEETS[name], rows) for name, rows in sheets.items()})

    def __getitem__(self, name: str) -> Sheet:
        """A declared sheet; empty when the book lacks it."""
        return self.sheets[name] if name in self.sheets else _EMPTY[name]

    def __repr__(self) -> str:
        return f"Book({', '.join(f'{name}: {len(sheet)}' for name, sheet in self.sheets.items())})"

    def with_sheets(self, *sheets: Sheet) -> "Book":
        return replace(self, sheets={**self.sheets, **{sheet.name: sheet for sheet in sheets}})

    def shift_curves(self, bp: float) -> "Book":
        """A book whose curve quotes have all moved by `bp` basis points. Valuing it reuses every schedule."""
        curves = self["Curves"]
        return self.with_sheets(curves.with_column("rate_pct", curves.numbers("rate_pct") + bp / 100))

    def setting_row(self, name: str) -> int | None:
        rows = np.flatnonzero(self["Settings"].labels("setting").among(name))
        return int(rows[0]) if len(rows) else None

    def setting_cell(self, name: str) -> Cell:
        """A setting as it was entered."""
        row = self.setting_row(name)
        return None if row is None else parse_cell(SETTINGS[name], self["Settings"].cell(row, "value"))

    def setting(self, name: str) -> Value:
        """A setting, or its default. An unreadable one is an error of validation, which stops what needs it."""
        cell = self.setting_cell(name)
        return SETTINGS[name].default if cell is None or isinstance(cell, BadCell) else cell

    def with_setting(self, name: str, value: object) -> "Book":
        sheet, row, text = self["Settings"], self.setting_row(name), cell_text(value)
        if row is None:
            return self.with_sheets(sheet.with_rows([{"setting": name, "value": text}]))
        return self.with_sheets(sheet.with_cells({(row, "value"): text}))

    @property
    def valuation_date(self) -> dt.date | None:
        date = self.setting("valuation_date")
        return date if isinstance(date, dt.date) else None
