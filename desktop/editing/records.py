"""Whole rows of a book: new ones, copies, what refers to them, and renaming or deleting them with care."""

import datetime as dt
import itertools
from dataclasses import dataclass

import numpy as np

from desktop.editing.rows import filled
from pricing.arrays import Ints
from pricing.book.book import Book
from pricing.book.cells import Cell
from pricing.book.sheets import INSTRUMENTS, SECURITIES, SHEETS

_PREFIXES = {
    "Funds": "FUND", "Issuers": "ISSUER", "Bonds": "BOND", "MoneyMarket": "PAPER", "Equities": "SHARE",
    "Accounts": "ACCOUNT", "Claims": "CLAIM", "FRAs": "FRA", "FxDeals": "FX", "Forwards": "FORWARD", "Swaps": "SWAP",
    "Options": "OPTION", "Futures": "FUTURE", "CashFlows": "FLOWS", "Repos": "REPO", "SecurityLoans": "LOAN",
    "Collateral": "COLLATERAL",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Reference:
    """Rows of a sheet that name something in one of their columns."""

    sheet: str
    column: str
    rows: Ints

    @property
    def is_part(self) -> bool:
        """Its positions, prices and overrides mean nothing without an instrument; an option on it is its own thing."""
        return self.column == "id"


def naming_column(sheet_name: str) -> str | None:
    """The column whose text other sheets use to name a row of this one."""
    return "id" if sheet_name in INSTRUMENTS else {"Funds": "fund", "Issuers": "issuer"}.get(sheet_name)


def name_of(book: Book, sheet_name: str, row: int) -> str:
    return book[sheet_name].labels(naming_column(sheet_name) or "id")[row]


def find(book: Book, name: str, sheet_names: tuple[str, ...] = INSTRUMENTS) -> tuple[str, int] | None:
    """The sheet and the first row that bear a name."""
    for sheet_name in sheet_names:
        rows = np.flatnonzero(book[sheet_name].labels(naming_column(sheet_name) or "id").among(name))
        if len(rows):
            return sheet_name, int(rows[0])
    return None


def holder_of(book: Book, sheet_name: str, name: str) -> str | None:
    """The sheet in which a name is already taken. The flows of one account share theirs."""
    rivals = INSTRUMENTS if sheet_name in INSTRUMENTS else (sheet_name,)
    found = find(book, name, tuple(one for one in rivals if one != sheet_name or SHEETS[one].unique))
    return found[0] if found else None


def references(book: Book, sheet_name: str, row: int) -> list[Reference]:
    """What would be left naming nothing if this row went."""
    column = naming_column(sheet_name)
    name = name_of(book, sheet_name, row) if column else ""
    if not column or not name or book[sheet_name].labels(column).among(name).sum() > 1:
        return []
    kinds = {column} if column != "id" else {"instrument", "security"} if sheet_name in SECURITIES else {"instrument"}
    found = [
        Reference(sheet.name, one.name, np.flatnonzero(sheet.labels(one.name).among(name)))
        for sheet in book.sheets.values()
        for one in sheet.spec.columns
        if one.refers in kinds and one.name in sheet.columns
    ]
    return [reference for reference in found if len(reference.rows)]


def renamed(book: Book, sheet_name: str, row: int, name: str) -> Book:
    """With everything that referred to the old name following it."""
    column = naming_column(sheet_name)
    assert column
    for reference in [*references(book, sheet_name, row), Reference(sheet_name, column, np.array([row]))]:
        book = book.with_sheets(filled(book[reference.sheet], reference.rows, reference.column, name))
    return book


def deleted(book: Book, sheet_name: str, row: int, with_parts: bool = False) -> Book:
    parts = [reference for reference in references(book, sheet_name, row) if with_parts and reference.is_part]
    sheets = [book[reference.sheet].without_rows(reference.rows) for reference in parts]
    return book.with_sheets(*sheets, book[sheet_name].without_rows([row]))


def new_record(book: Book, sheet_name: str, date: dt.date, fund: str | None) -> dict[str, Cell]:
    """A free name, the fund in view and its currency. No amount, rate or side is ever guessed."""
    spec, funds = SHEETS[sheet_name], book["Funds"]
    found = find(book, fund, ("Funds",)) if fund else None
    row = found[1] if found else 0
    record: dict[str, Cell] = {}
    for column in spec.columns:
        if column.name == naming_column(sheet_name):
            record[column.name] = _free_name(book, sheet_name, _PREFIXES[sheet_name], 1)
        elif column.refers == "fund" and len(funds):
            record[column.name] = funds.cell(row, "fund")
        elif column.required and column.name in ("currency", "receive_currency", "pay_currency"):
            record[column.name] = funds.labels("currency")[row] if len(funds) else "EUR"
        elif column.required and column.name in ("start", "from"):
            record[column.name] = date
    return record


def duplicated(book: Book, sheet_name: str, row: int) -> Book:
    """With a copy at the sheet's end, under a free name. An account is copied with all its flows."""
    sheet, column, rows = book[sheet_name], naming_column(sheet_name), np.array([row])
    name = name_of(book, sheet_name, row)
    if column and name and not sheet.spec.unique:
        rows = np.flatnonzero(sheet.labels(column).among(name))
    copy = sheet.take(rows)
    if column:
        copy = filled(
            copy, np.arange(len(rows)), column, _free_name(book, sheet_name, name or _PREFIXES[sheet_name], 2)
        )
    return book.with_sheets(sheet.joined(copy))


def _free_name(book: Book, sheet_name: str, stem: str, first: int) -> str:
    rivals = INSTRUMENTS if sheet_name in INSTRUMENTS else (sheet_name,)
    names = (f"{stem}-{number}" for number in itertools.count(first))
    return next(name for name in names if not find(book, name, rivals))
