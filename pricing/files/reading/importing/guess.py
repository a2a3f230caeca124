"""A first mapping for a file, from its titles and its figures. The user reviews it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pricing.book.book import Book
from pricing.book.cells import Convention, parse_cell
from pricing.book.declaration import Column, SheetSpec
from pricing.book.sheets import SECURITIES, SHEETS
from pricing.book.spelling.words import fold, read_tenor
from pricing.conventions.currencies import looks_like_currency
from pricing.files.reading.grid import Grid
from pricing.files.reading.importing.extract import is_given
from pricing.files.reading.importing.mapping import VALUATION_DATE, ImportMapping, fields_of
from pricing.files.reading.importing.source import Source
from pricing.files.reading.names import is_column_name, match_columns, sheet_named
from pricing.files.reading.sheets import look_like_fractions
from pricing.files.reading.table import HEADER_WITHIN, RawColumn, is_figure

# Too loose to be aliases in a book, where nobody reviews the match.
_LIKELY = {
    "date": ("today", "valuationdate", "reportdate", "positiondate", "dateofpull", "datumocenenia", "datumoceneni"),
    "curve": ("currency", "ccy", "mena"),
    "tenor": ("expiry", "maturity"),
}
_OWN_CURRENCY = ("marketcurrency", "localcurrency", "securitycurrency", "issuecurrency")
_SERIES = {"Curves": "rate_pct", "Prices": "price", "FxRates": "rate", "Fixings": "rate_pct"}
_SAMPLE = 2000


def guess_mapping(
    source: Source,
    book: Book,
    *,
    sheet: str | None = None,
    header: int | None = None,
    last_row: int | None = None,
    targets: Sequence[str] = (),
    fund: str | None = None,
) -> ImportMapping:
    """Whatever is not given is guessed."""
    grid = source.grid(sheet) if sheet else max(source.grids, key=lambda grid: _header(grid)[1])
    mapping = ImportMapping(sheet=grid.name, header=_header(grid)[0] if header is None else header, last_row=last_row)
    columns = source.columns(mapping)[0]
    series = _series(list(columns), book)
    targets = tuple(targets) or tuple(series)[:1] or _targets(grid, columns)
    fields: dict[str, str] = {}
    for target in targets:
        fields = {title: name for name, title in _matches(SHEETS[target], list(columns)).items()} | fields
    if across := series.get(targets[0]) if len(targets) == 1 else None:
        fields = {title: name for title, name in fields.items() if name != _SERIES[targets[0]]}
        fields |= dict.fromkeys(across, _SERIES[targets[0]])
    if own := next((title for title in columns if fold(title) in _OWN_CURRENCY), None):
        # Beside the security's own currency, a plain Currency is that of the prices.
        fields = {title: "Prices.currency" if name == "currency" else name for title, name in fields.items()}
        fields[own] = "currency"
    known = fields_of(targets)
    fields = {title: name for title, name in fields.items() if name in known}
    units = {
        title: "fraction" for title, name in fields.items() if _holds_fractions(known[name], title, columns[title])
    }
    mapping = replace(mapping, targets=targets, columns=fields, units=units, across=bool(across), titles=tuple(columns))
    funds = book["Funds"].labels("fund").distinct()
    defaults = {"date": VALUATION_DATE, "fund": fund or (funds[0] if len(funds) == 1 else "")}
    needed = {one.name for name in targets for one in SHEETS[name].columns if one.required} - set(fields.values())
    return replace(mapping, constants={name: value for name, value in defaults.items() if value and name in needed})


def _header(grid: Grid) -> tuple[int, int]:
    """The likeliest header's row number, and how many columns it names. Failing names, the fullest row of words."""
    merits = []
    for row in range(min(len(grid.rows), HEADER_WITHIN)):
        cells = [cell for cell in map(grid.clean, grid.rows[row]) if cell != ""]
        words = [cell for cell in cells if isinstance(cell, str) and (read_tenor(cell) or not is_figure(cell))]
        is_all_words = len(words) == len(cells) > 1
        named = len(set(filter(is_column_name, words)))
        merits.append((named if named > 1 or is_all_words else 0, len(words) * is_all_words, -row))
    named, words_count, row = max(merits)
    return (1 - row if named or words_count else 0), named


def _matches(spec: SheetSpec, titles: Sequence[str]) -> dict[str, str]:
    found = {name: titles[places[0]] for name, places in match_columns(spec, titles, loosely=True).items()}
    for title in titles:
        likely = (name for name, spellings in _LIKELY.items() if fold(title) in spellings)
        name = next(likely, "name" if title.lower().endswith(" name") else "")
        if name in spec and title not in found.values():
            found.setdefault(name, title)
    return found


def _series(titles: Sequence[str], book: Book) -> dict[str, list[str]]:
    """The sheets for which several titles could each name a series, with those titles."""
    ids = {id for name in SECURITIES for id in book[name].labels("id").names}
    tests: dict[str, Callable[[str], object]] = {
        "Curves": read_tenor,
        "Prices": ids.__contains__,
        "Fixings": set(book["Bonds"].labels("index").names).__contains__,
        "FxRates": looks_like_currency,
    }
    named = {target: list(filter(test, titles)) for target, test in tests.items()}
    return {target: found for target, found in named.items() if len(found) > 1 and 2 * len(found) >= len(titles)}


def _targets(grid: Grid, columns: Mapping[str, RawColumn]) -> tuple[str, ...]:
    found = {name: _matches(spec, list(columns)) for name, spec in SHEETS.items()}
    named = sheet_named(grid.name)
    if named and named.name not in ("Positions", "Bonds") and len(found[named.name]) > 1:
        return (named.name,)

    def merit(name: str) -> tuple[int, int]:
        required = {column.name for column in SHEETS[name].columns if column.required}
        return len(required & found[name].keys()) - len(required - {"fund", "date", *found[name]}), len(found[name])

    best, bonds = max(SHEETS, key=merit), found["Bonds"]
    is_held, is_debt = {"id", "quantity"} <= found["Positions"].keys(), {"id", "maturity"} <= bonds.keys()
    if best not in ("Positions", "Prices", *SECURITIES) or not (is_held or is_debt):
        return (best,)
    has_shares = is_held and "currency" in bonds
    if is_held and is_debt:
        has_shares = bool((columns[bonds["id"]].where(is_given) & ~columns[bonds["maturity"]].where(is_given)).any())
    wanted = {"Positions": is_held, "Bonds": is_debt, "Equities": has_shares, "Prices": "price" in found["Prices"]}
    return tuple(name for name, is_wanted in wanted.items() if is_wanted)


def _holds_fractions(column: Column, title: str, raw: RawColumn) -> bool:
    if column.unit != "%" or "pct" in fold(title) or raw.percentages.any():
        return False
    cells = (parse_cell(column, cell, Convention(None)) for cell in raw.cells[:_SAMPLE])
    return look_like_fractions(np.array([cell for cell in cells if isinstance(cell, float)]))
