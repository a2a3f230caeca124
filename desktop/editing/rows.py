"""Finding, ordering and filling a sheet's rows, a column at a time."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from desktop.editing.spelling import convention, editable, typed
from desktop.widgets.table.arrangement import fold
from pricing.arrays import Bools, Ints, given
from pricing.book.cells import BadCell, Cell, cell_text
from pricing.book.declaration import Kind
from pricing.book.sheet import Sheet, Stored
from pricing.conventions.dates import tenor_order
from pricing.labels import Labels


def equal_to(sheet: Sheet, values: Mapping[str, Cell]) -> Bools:
    """The rows that hold all of these values; None asks for a blank."""
    keep = np.ones(len(sheet), bool)
    for name, value in values.items():
        column = _comparable(sheet, name)
        if value is None or isinstance(value, BadCell):
            keep &= ~sheet.has(name)
        elif isinstance(column, Labels):
            keep &= column.among(cell_text(value))
        else:
            keep &= column == (np.datetime64(value) if isinstance(value, dt.date) else value)
    return keep


def containing(sheet: Sheet, name: str, word: str) -> Bools:
    """The rows whose cell contains `word`. A number is found by its leading digits: 99.5 finds 99.53."""
    column, needle = _comparable(sheet, name), fold(word)
    found = np.zeros(len(sheet), bool)
    if isinstance(column, Labels):
        found = column.map(lambda text: needle in fold(text), False, bool)
    elif any(char.isdigit() for char in word):
        sought = typed(sheet.spec[name], word)
        if isinstance(sought, float):
            decimals = len(word.partition(convention().decimal or ".")[2])
            beyond = np.abs(column) - abs(sought)
            found = (beyond > -1e-12) & (beyond < 10.0**-decimals - 1e-12) & ((column < 0) | (sought >= 0))
        elif column.dtype.kind == "M":
            days = np.unique(column.view(np.int64)).view("M8[D]")
            hits = [day for day in days[given(days)].tolist() if day == sought or word in editable(day)]
            found = np.isin(column.view(np.int64), np.array(hits, "M8[D]").view(np.int64))
    for (row, bad_name), cell in sheet.bad.items():
        if bad_name == name and needle in fold(cell.text):
            found[row] = True
    return found


def matching(sheet: Sheet, names: Sequence[str], text: str) -> Bools:
    """The rows in which every word of `text` stands in some cell."""
    keep = np.ones(len(sheet), bool)
    for word in text.split():
        keep &= np.any([containing(sheet, name, word) for name in names], axis=0)
    return keep


def sort_key(sheet: Sheet, name: str) -> NDArray[Any]:
    """Numbers that order the rows as the column does; NaN for a blank."""
    column = _comparable(sheet, name)
    if isinstance(column, Labels) and name in sheet.spec and sheet.spec[name].kind is Kind.TENOR:
        return column.map(tenor_order, np.nan, float)
    return order_of(column)


def order_of(column: Stored) -> NDArray[Any]:
    if isinstance(column, Labels):
        rank = {text: place for place, text in enumerate(sorted(column.names, key=fold))}
        return column.map(rank.__getitem__, np.nan, float)
    if column.dtype.kind == "O":
        return order_of(Labels.of(map(cell_text, column)))
    return np.where(given(column), column.view(np.int64), np.nan) if column.dtype.kind == "M" else column


def filled(sheet: Sheet, rows: Ints, name: str, cell: Cell) -> Sheet:
    """With one cell in all of these rows."""
    if isinstance(cell, BadCell):
        return sheet.with_cells({(row, name): cell for row in rows.tolist()})
    alone = Sheet(sheet.spec, len(sheet), {name: sheet.stored(name)})
    source = np.arange(len(sheet))
    source[rows] = len(sheet)
    column = alone.joined(Sheet.from_cells(sheet.spec, {name: [cell]})).columns[name].take(source)
    bad = {key: unread for key, unread in sheet.bad.items() if key[1] != name or source[key[0]] == key[0]}
    return replace(sheet.with_column(name, column), bad=bad)


def _comparable(sheet: Sheet, name: str) -> Any:
    if name not in sheet.spec:
        return Labels.of(map(cell_text, sheet.cells(name)))
    kind = sheet.spec[name].kind
    return sheet.numbers(name) if kind.is_number else sheet.dates(name) if kind is Kind.DATE else sheet.labels(name)
