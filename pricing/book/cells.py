"""One cell: from what a file or a user gives to the value that its column holds."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import TypeAlias

from pricing.book.declaration import Column, Kind
from pricing.conventions import currencies, dates, ratings
from pricing.language import tr


@dataclass(frozen=True)
class BadCell:
    """What could not be read. It is kept as it was typed, and never becomes a number."""

    text: str
    message: str
    remedy: str


@dataclass(frozen=True)
class Convention:
    """How text spells numbers and dates. None: not known, so a text that depends on it is refused."""

    decimal: str | None = "."
    day_first: bool | None = None


Value: TypeAlias = float | dt.date | str | None
Cell: TypeAlias = Value | BadCell
PLAIN = Convention()


def parse_cell(column: Column, raw: object, convention: Convention = PLAIN) -> Cell:
    """A float, a date or the canonical text, by the column's kind; None for a blank."""
    if raw is None or isinstance(raw, BadCell):
        return raw
    text = cell_text(raw).strip()
    if not text:
        return None
    value = _read(column, text, convention)
    if value is None:
        message = tr("“{text}” is not a valid {kind}.", text=text, kind=tr(column.kind.value))
        return BadCell(text, message, tr("Correct the cell."))
    return value


def cell_text(cell: object) -> str:
    """A cell as plain text that `parse_cell` reads back unchanged."""
    if isinstance(cell, BadCell):
        return cell.text
    if isinstance(cell, dt.datetime) and cell.time() == dt.time():
        return cell.date().isoformat()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else repr(float(cell))
    return "" if cell is None else str(cell)


def _read(column: Column, text: str, convention: Convention) -> Value:
    try:
        if column.kind.is_number:
            number = float(text.replace(convention.decimal or ".", "."))
            return number if math.isfinite(number) else None
        if column.kind is Kind.DATE:
            date = dt.date.fromisoformat(text)
            return date if dates.EARLIEST <= date <= dates.LATEST else None
    except ValueError:
        return None
    if column.choices:
        return next((choice for choice in column.choices if choice.lower() == text.lower()), None)
    if column.kind is Kind.CURRENCY:
        code = text if text in currencies.HUNDREDTHS else text.upper()
        return code if currencies.looks_like_currency(code) else None
    if column.kind is Kind.RATING:
        return text if text in ratings.NOTCHES or text == ratings.NOT_RATED else None
    if column.kind is Kind.TENOR:
        return text.upper() if dates.tenor_length(text.upper()) else None
    return text
