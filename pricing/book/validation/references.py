"""Names that must stand on another sheet."""

from collections.abc import Sequence

import numpy as np

from pricing.arrays import Bools
from pricing.book.book import Book
from pricing.book.cells import cell_text
from pricing.book.sheet import Sheet
from pricing.book.sheets import INSTRUMENTS, SECURITIES
from pricing.book.validation.check import Check
from pricing.conventions import calendars, currencies
from pricing.labels import Labels
from pricing.language import mark
from pricing.problems import Severity

_TARGETS = {
    "fund": [("Funds", "fund")],
    "issuer": [("Issuers", "issuer")],
    "agreement": [("Agreements", "agreement")],
    "calendar": [("Holidays", "calendar")],
    "security": [(name, "id") for name in SECURITIES],
    "instrument": [(name, "id") for name in INSTRUMENTS],
}


def inputs(book: Book, sheet: Sheet) -> list[object]:
    """The columns of other sheets on which this sheet's references depend."""
    if not len(sheet):
        return []
    kinds = [column.refers for column in sheet.spec.columns if column.refers]
    kinds += ["instrument"] * (sheet.name in INSTRUMENTS) + ["calendar"] * (sheet.name == "Settings")
    return [book[name].columns.get(column) for kind in kinds for name, column in _TARGETS.get(kind, ())]


def check_references(check: Check, book: Book) -> None:
    sheet = check.sheet
    for column in sheet.spec.columns:
        if column.refers in _TARGETS and column.name in sheet.columns:
            labels = sheet.labels(column.name)
            unknown = sheet.has(column.name) & ~_listed(book, labels, _TARGETS[column.refers])
            if unknown.any():
                _flag_unknown(check, book, column.name, column.refers, unknown)
    if sheet.name in INSTRUMENTS:
        for other in (name for name in INSTRUMENTS if name != sheet.name and len(book[name])):
            _flag_shared_ids(check, book[other])
    if sheet.name == "Settings" and (row := book.setting_row("calendar")) is not None:
        name = cell_text(sheet.cell(row, "value"))
        if name and not _is_calendar(book, name):
            _flag_calendar(check, "value", np.arange(len(sheet)) == row)


def _listed(book: Book, labels: Labels, targets: Sequence[tuple[str, str]]) -> Bools:
    names = Labels(np.arange(len(labels.names)), labels.names)
    listed = np.zeros(len(names) + 1, bool)
    for sheet, column in targets:
        listed[:-1] |= names.rows_in(book[sheet].labels(column)) >= 0
    return np.ones(len(labels), bool) if listed[:-1].all() else listed[labels.codes]


def _flag_unknown(check: Check, book: Book, column: str, kind: str, unknown: Bools) -> None:
    sheet, code = check.sheet, f"unknown_{kind}"
    labels = sheet.labels(column)
    if kind == "fund" and len(book["Funds"]):
        check.flag(unknown, column, code, mark("The fund {value} is not on Funds."), mark("Add it, or correct it."))
    elif kind == "issuer" and len(book["Issuers"]):
        message = mark("{value} is not on Issuers, so it has no rating, parent or status.")
        check.flag(_once(labels, unknown), column, code, message, mark("Add it, or correct it."), "warning")
    elif kind == "agreement":
        message = mark("The agreement {value} is not on Agreements.")
        severity: Severity = "error" if sheet.spec[column].required else "warning"
        check.flag(unknown, column, code, message, mark("Add it, or correct it."), severity)
    elif kind == "calendar":
        _flag_calendar(check, column, unknown & ~labels.map(lambda name: _is_calendar(book, name), True, bool))
    elif kind == "security":
        if sheet.name == "Options":
            unknown = unknown & ~labels.map(lambda text: currencies.pair(text) is not None, False, bool)
        if sheet.name == "Collateral":
            unknown = unknown & ~labels.map(lambda text: currencies.looks_like_currency(text.upper()), False, bool)
        message = mark("{value} is not on Bonds, MoneyMarket or Equities.")
        check.flag(unknown, column, code, message, mark("Add the security, or correct the id."))
    elif kind == "instrument":
        message = mark("No instrument has the id {value}, so its rows are not used.")
        remedy = mark("Add the instrument, or correct the id.")
        check.flag(_once(labels, unknown), column, code, message, remedy, "warning")


def _once(labels: Labels, where: Bools) -> Bools:
    """The first row of each name."""
    rows = np.flatnonzero(where)
    first = np.zeros(len(labels), bool)
    first[rows[np.unique(labels.codes[rows], return_index=True)[1]]] = True
    return first


def _is_calendar(book: Book, name: str) -> bool:
    own = book["Holidays"].labels("calendar").distinct()
    return name.upper() in map(str.upper, own) or calendars.is_known(name)


def _flag_calendar(check: Check, column: str, where: Bools) -> None:
    remedy = mark("Use TARGET, a two-letter country code or an exchange's MIC, or list its days on Holidays.")
    check.flag(where, column, "unknown_calendar", mark("The calendar {value} is not known."), remedy)


def _flag_shared_ids(check: Check, other: Sheet) -> None:
    twin = check.sheet.labels("id").rows_in(other.labels("id"))
    check.flag(
        twin >= 0,
        "id",
        "duplicate",
        mark("The id {value} is also used on {sheet}, row {other}."),
        mark("Give each instrument its own id."),
        more=lambda row: {"sheet": other.name, "other": other.place(twin[row]).row},
    )
