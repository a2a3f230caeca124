"""The exchange rates of the European Central Bank and the Czech National Bank, kept as they publish them."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from pricing.arrays import Ints
from pricing.book.cells import cell_text
from pricing.book.sheet import Sheet
from pricing.book.sheets import SHEETS
from pricing.book.spelling.numbers import shifted
from pricing.book.spelling.words import fold
from pricing.conventions.currencies import looks_like_currency
from pricing.files.reading import refusals
from pricing.files.reading.conventions import Conventions, Hints
from pricing.files.reading.grid import Grid
from pricing.files.reading.importing.extract import is_given
from pricing.files.reading.sheets import typed_sheet, with_bad_cells
from pricing.files.reading.table import RawColumn, RawTable, shifted_rows, titled_columns
from pricing.language import tr
from pricing.problems import AliquotError

_XML = re.compile(rb"(?:\xef\xbb\xbf)?\s*<")
_XML_OF_RATES = re.compile(rb"eurofxref|sdmx\.org")
_ECB_ORDER = ["USD", "JPY"]
_SDMX = ("CURRENCY", "CURRENCY_DENOM", "TIME_PERIOD", "OBS_VALUE")
# Daily reference rates. Monthly averages and end-of-period series come in the same files.
_SDMX_DAILY = {"FREQ": ("D", "B"), "EXR_TYPE": ("SP00",)}
_CNB_TITLES = (["zeme", "mena", "mnozstvi", "kod", "kurz"], ["country", "currency", "amount", "code", "rate"])
_CNB_SERIES = re.compile(r"(10*) ([A-Z]{3})")


def ecb_table(grid: Grid, hints: Hints) -> Sheet | None:
    """A date and one column a currency. The ECB's own order tells it from a table against another base."""
    titles = list(filter(None, grid.texts(0)))
    if titles[:3] != ["Date", *_ECB_ORDER] or "EUR" in titles or not all(map(looks_like_currency, titles[1:])):
        return None
    columns, rows = titled_columns(grid, 0)
    series, line = np.divmod(np.arange(len(rows) * len(titles[1:])), max(len(rows), 1))
    rates = RawColumn.join([columns[title] for title in titles[1:]])
    raw = {"date": columns["Date"].take(line), "quote": RawColumn(series, titles[1:]), "rate": rates}
    return _rates(grid, "ECB", {"base": "EUR", **raw}, rows[line], hints, shifted_rows(grid, 0))


def sdmx_table(grid: Grid, hints: Hints) -> Sheet | None:
    if not set(_SDMX) <= set(grid.texts(0)):
        return None
    return _sdmx(grid, *titled_columns(grid, 0), hints)


def from_xml(data: bytes, file: str) -> Sheet | None:
    """The ECB's own XML, and SDMX in its generic and its structure-specific form."""
    if not (_XML.match(data) and _XML_OF_RATES.search(data, 0, 4000)):
        return None
    from defusedxml.ElementTree import fromstring

    try:
        root = fromstring(data)
    except (SyntaxError, ValueError, LookupError) as error:
        raise refusals.damaged(file, error) from error
    records = [
        dict(zip(_SDMX, (rate.get("currency"), "EUR", day.get("time"), rate.get("rate")), strict=True))
        for day in root.iterfind(".//{*}Cube[@time]")
        for rate in day
    ]
    for series in root.iterfind(".//{*}Series"):
        key = {one.get("id"): one.get("value") for one in series.iterfind("{*}SeriesKey/{*}Value")} | series.attrib
        records += (key | _observation(one) for one in series.iterfind("{*}Obs"))
    names = [*_SDMX, *(name for name in _SDMX_DAILY if records and name in records[0])]
    columns = {name: RawColumn.of([record.get(name) or "" for record in records]) for name in names}
    return _sdmx(Grid(file, "", [], ","), columns, np.arange(len(records)) + 1, Hints())


def cnb_day(grid: Grid, _hints: Hints) -> Sheet | None:
    """A dated line, then crowns for 1, 100 or 1000 units of each currency; in Czech or in English."""
    if len(grid.rows) < 2 or list(map(fold, filter(None, grid.texts(1)))) not in _CNB_TITLES:
        return None
    columns, rows = titled_columns(grid, 1)
    *_, amount, code, rate = list(columns.values())[:5]
    date = RawColumn.repeat(" ".join(grid.texts(0)).partition("#")[0].strip(), len(rows))
    return _per_unit(grid, date, amount, code, rate, rows)


def cnb_year(grid: Grid, _hints: Hints) -> Sheet | None:
    """A date and columns such as "100 JPY". The header comes again whenever the list of currencies changes."""
    titles = list(filter(None, grid.texts(0)))
    if len(titles) < 2 or fold(titles[0]) not in ("date", "datum") or not all(map(_CNB_SERIES.fullmatch, titles[1:])):
        return None
    records: list[tuple[Any, ...]] = []
    for row in range(len(grid.rows)):
        cells = list(map(grid.clean, grid.rows[row]))
        if cells and fold(cell_text(cells[0])) == fold(titles[0]):
            titles = grid.texts(row)
            continue
        for title, rate in zip(titles[1:], cells[1:], strict=False):
            if series := _CNB_SERIES.fullmatch(title):
                records.append((cells[0], *series.groups(), rate, row + 1))
    date, amount, code, rate = (RawColumn.of([record[at] for record in records]) for at in range(4))
    rows = np.array([record[4] for record in records], np.int64)
    return _per_unit(grid, date, amount, code, rate, rows)


def _observation(element: Any) -> dict[str, str]:
    parts = (("TIME_PERIOD", element.find("{*}ObsDimension")), ("OBS_VALUE", element.find("{*}ObsValue")))
    return {name: part.get("value") for name, part in parts if part is not None} | dict(element.attrib)


def _sdmx(grid: Grid, columns: Mapping[str, RawColumn], rows: Ints, hints: Hints) -> Sheet:
    daily = columns["OBS_VALUE"].where(lambda cell: cell != "NaN")
    for name, codes in _SDMX_DAILY.items():
        if name in columns:
            daily &= columns[name].where(codes.__contains__)
    kept = np.flatnonzero(daily)
    raw = {
        name: columns[title].take(kept) for name, title in zip(("quote", "base", "date", "rate"), _SDMX, strict=True)
    }
    return _rates(grid, "ECB", raw, rows[kept], hints)


def _per_unit(grid: Grid, date: RawColumn, amount: RawColumn, code: RawColumn, rate: RawColumn, rows: Ints) -> Sheet:
    # The bank never separates thousands, so whichever mark a rate has is the decimal one.
    pointed = rate.map(lambda cell: cell.replace(",", ".") if isinstance(cell, str) else cell)
    sheet = _rates(grid, "CNB", {"date": date, "base": code, "quote": "CZK", "rate": pointed}, rows, Hints(".", True))
    amounts = [cell_text(amount[row]) for row in np.flatnonzero(rate.where(is_given)).tolist()]
    rates = [shifted(one, 1 - len(text)) for one, text in zip(sheet.numbers("rate").tolist(), amounts, strict=True)]
    odd = np.array([not re.fullmatch("10*", text) for text in amounts], bool)
    message, remedy = tr("The amount is not 1, 100 or 1000."), tr("Download the file again.")
    return with_bad_cells(sheet.with_column("rate", np.array(rates)), "rate", odd, amounts.__getitem__, message, remedy)


def _rates(
    grid: Grid,
    source: str,
    raw: Mapping[str, RawColumn | str],
    rows: Ints,
    hints: Hints,
    shifted_lines: frozenset[int] = frozenset(),
) -> Sheet:
    """A text in `raw` holds for every row. A currency that was not quoted on a day has no row."""
    given = {**raw, "source": source}
    columns = {name: RawColumn.repeat(one, len(rows)) if isinstance(one, str) else one for name, one in given.items()}
    table = RawTable(grid, SHEETS["FxRates"], 0, columns, rows, shifted_lines)
    table = table.take(np.flatnonzero(columns["rate"].where(is_given)))
    if not len(table):
        raise AliquotError(tr("{file} holds no daily exchange rates. Download the daily series.", file=grid.file))
    return typed_sheet(table, Conventions([table], hints))
