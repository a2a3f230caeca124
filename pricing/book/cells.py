"""One cell: from what a file or a user gives to the value that its column holds."""

import datetime as dt
import math
import re
import unicodedata
from dataclasses import dataclass
from typing import TypeAlias

from pricing.book.declaration import Column, Kind
from pricing.book.spelling import words
from pricing.book.spelling.dates import read_date
from pricing.book.spelling.numbers import Number, read_number, shifted
from pricing.conventions import dates
from pricing.language import mark, tr


@dataclass(frozen=True)
class BadCell:
    """What could not be read. It is kept as it was typed, and never becomes a number."""

    text: str
    message: str
    remedy: str


@dataclass(frozen=True)
class Percent:
    """A spreadsheet's number in a percent format: 0.035, shown as 3.5%."""

    fraction: float

    def __str__(self) -> str:
        return cell_text(shifted(self.fraction, 2)) + "%"


@dataclass(frozen=True)
class Convention:
    """How text spells numbers and dates. None: not known, so a text that depends on it is refused.

    It decides only texts that have two readings. Even beside decimal commas 1.625 is what `cell_text` means
    by it, unless `point_groups` says that points separate thousands. Serial dates may count `from_1904`.
    """

    decimal: str | None = "."
    day_first: bool | None = None
    point_groups: bool = False
    from_1904: bool = False


Value: TypeAlias = float | dt.date | str | None
Cell: TypeAlias = Value | BadCell
PLAIN = Convention()

_ERROR = re.compile(
    r"#(?:N/A\b.*|(?:NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC|HODNOTA|ODKAZ|ČÍSLO|DELENIENULOU|DĚLENÍ_NULOU)!"
    r"|(?:NAME|NÁZOV|NÁZEV)\?|NEDOSTUPNÝ|NENÍ_K_DISPOZICI|#{3,})|Err:\d{3}"
)
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\u00ad]")
_DASHES = frozenset(("-", "--", "–", "—"))
_NOT_AVAILABLE = frozenset(("n/a", "n.a.", "na", "null"))
_PLACES = {"%": 2, "bp": 4}
_PRICES_IN_PERCENT = ("price", "reference_price")
_EXPECTED = {
    Kind.CURRENCY: (mark("“{text}” is not a currency code."), mark("Enter three letters, such as EUR.")),
    Kind.RATING: (mark("“{text}” is not a long-term rating."), mark("Enter one such as AA-, Baa2 or NR.")),
    Kind.TENOR: (mark("“{text}” is not a tenor."), mark("Enter one such as ON, 2W, 3M or 10Y.")),
    Kind.DATE: (mark("“{text}” is not a date."), mark("Enter a day from 1900 to 2199, such as 2026-12-31.")),
    Kind.FREQUENCY: (mark("“{text}” is not a frequency."), mark("Enter the payments a year: 1, 2, 3, 4, 6 or 12.")),
    Kind.NUMBER: (mark("“{text}” is not a number."), mark("Enter a number, such as 1234.56.")),
    Kind.WHOLE: (mark("“{text}” is not a number."), mark("Enter a whole number.")),
}


def parse_cell(column: Column, raw: object, convention: Convention = PLAIN) -> Cell:
    """A float, a date or the canonical text, by the column's kind; None for a blank."""
    if raw is None or isinstance(raw, BadCell):
        return raw
    if column.kind.is_number:
        if isinstance(raw, float) and math.isfinite(raw):
            return float(raw)
        if isinstance(raw, Percent):
            return _in_unit(column, shifted(raw.fraction, 2), "%", str(raw))
        if isinstance(raw, dt.date):
            message = tr("The cell holds the date {text}, not a number.", text=cell_text(raw))
            return BadCell(cell_text(raw), message, tr("Format the cell as a number and type it again."))
    text = tidy(cell_text(raw))
    if not text or _means_blank(column, text):
        return None
    if is_error(text):
        return error_cell(text)
    value = _read(column, text, convention)
    if value is not None:
        return value
    if column.choices:
        remedy = tr("Enter one of: {choices}.", choices=", ".join(column.choices))
        return BadCell(text, tr("“{text}” is not one of this column's choices.", text=text), remedy)
    message, remedy = _EXPECTED[column.kind]
    return BadCell(text, tr(message, text=text), tr(remedy))


def cell_text(cell: object) -> str:
    """A cell as plain text that `parse_cell` reads back unchanged."""
    if isinstance(cell, BadCell):
        return cell.text
    if isinstance(cell, dt.datetime) and cell.time() == dt.time():
        return cell.date().isoformat()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else repr(float(cell))
    return "" if cell is None else str(cell)


def tidy(text: str) -> str:
    """Without outer spaces and invisible marks, so that texts which look the same are the same."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\u00a0", " ").strip()


def is_error(text: str) -> bool:
    """Whether a text is a spreadsheet's error value, such as #N/A."""
    return text[:1] in "#E" and bool(_ERROR.fullmatch(text))


def error_cell(text: str) -> BadCell:
    message = tr("The cell holds the spreadsheet error {text}.", text=text)
    return BadCell(text, message, tr("Correct its formula, or type the value."))


def _means_blank(column: Column, text: str) -> bool:
    """A dash is a blank. So is N/A, unless a default would then stand in for what is not known."""
    if column.kind is Kind.TEXT and (column.required or not column.refers or text.upper() == "NA"):
        return False
    return text in _DASHES or (column.default is None and text.lower() in _NOT_AVAILABLE)


def _read(column: Column, text: str, convention: Convention) -> Cell:
    if column.kind.is_number:
        number = read_number(text)
        if number:
            return _number(column, number, text, convention)
        return words.read_frequency(text) if column.kind is Kind.FREQUENCY else None
    if column.kind is Kind.DATE:
        return _date(text, convention)
    if column.choices:
        return words.read_choice(text, column.choices)
    if column.kind is Kind.CURRENCY:
        return words.read_currency(text)
    if column.kind is Kind.RATING:
        return words.read_rating(text)
    return words.read_tenor(text) if column.kind is Kind.TENOR else text


def _number(column: Column, number: Number, text: str, convention: Convention) -> Cell:
    decimal = number.proven_mark or "."
    if number.is_ambiguous and "%" in (column.unit, number.unit):
        decimal = "," if "," in text else "."  # No rate is a thousand percent.
    elif number.is_ambiguous and ("," in text or convention.point_groups or convention.decimal is None):
        if convention.decimal is None:
            readings = {"one": cell_text(number.by_point), "other": cell_text(number.by_comma)}
            message = tr("“{text}” can mean {one} or {other}.", text=text, **readings)
            return BadCell(text, message, tr("Write it without a thousands separator."))
        decimal = convention.decimal
    value = number.by_point if decimal == "." else number.by_comma
    return _in_unit(column, value, number.unit, text) if value is not None and number.unit else value


def _in_unit(column: Column, value: float, unit: str, text: str) -> Cell:
    """A figure given in percent or basis points, in the column's own unit."""
    wanted = "%" if column.name in _PRICES_IN_PERCENT and unit == "%" else column.unit
    if unit == "%" and _is_hundredfold(column, value):
        message = tr("“{text}” looks a hundred times too large.", text=text)
        return BadCell(text, message, tr("Remove the percent sign or format, and check the figure."))
    if wanted or column.name == "factor":
        return shifted(value, _PLACES.get(wanted, 0) - _PLACES[unit])
    message = tr("“{text}” is a percentage, and this column holds plain numbers.", text=text)
    return BadCell(text, message, tr("Remove the percent sign or format, and check the figure."))


def _is_hundredfold(column: Column, percent: float) -> bool:
    """A percent format put on a column that was typed in percent already shows 3.5 as 350%."""
    if column.name in _PRICES_IN_PERCENT:
        return percent >= 1000
    return column.name.endswith(("coupon_pct", "rate_pct")) and abs(percent) >= 100


def _date(text: str, convention: Convention) -> Cell:
    read = read_date(text, convention.from_1904)
    if read is None:
        return None
    day_first = True if read.dotted and read.day_first else convention.day_first
    if day_first is None and read.is_ambiguous:
        message = tr("“{text}” can mean {one} or {other}.", text=text, one=read.day_first, other=read.month_first)
        return BadCell(text, message, tr("Write it as year-month-day."))
    if day_first is None:
        date = read.day_first if read.dotted else read.day_first or read.month_first
    else:
        date = read.day_first if day_first else read.month_first
    return date if date and dates.EARLIEST <= date <= dates.LATEST else None
