"""The rows that a mapping takes from a file, typed as the target sheets."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pricing.arrays import Bools, Floats, Ints
from pricing.book.book import Book
from pricing.book.cells import BadCell, Convention, cell_text, parse_cell
from pricing.book.declaration import Column, SheetSpec
from pricing.book.sheet import Origin, Sheet, Stored
from pricing.book.sheets import SECURITIES, SHEETS
from pricing.book.spelling.numbers import shifted
from pricing.conventions.dates import tenor_length
from pricing.files.reading.asides import without_asides
from pricing.files.reading.conventions import Conventions, Hints
from pricing.files.reading.importing.mapping import (
    ACROSS,
    BY_TENOR,
    TENOR_UNITS,
    VALUATION_DATE,
    ImportMapping,
    fields_of,
    units_of,
)
from pricing.files.reading.importing.source import Source
from pricing.files.reading.sheets import typed_sheet, without_percent_share_prices
from pricing.files.reading.table import RawColumn, RawTable, shifted_rows
from pricing.language import tr
from pricing.problems import AliquotError, Place, Problem

_PLACEHOLDERS = frozenset(("", "-", "--", "–", "—", "n/a", "null"))


def is_given(cell: object) -> bool:
    return not isinstance(cell, str) or cell.lower() not in _PLACEHOLDERS


def extract(source: Source, mapping: ImportMapping, book: Book, date: dt.date) -> tuple[list[Sheet], list[Problem]]:
    """A sheet of new rows for each target, and notices. Raises when the mapping is incomplete."""
    _check(source, mapping)
    table, notes = _data_rows(source, mapping, book)
    parts = {target: _parts(table, mapping, target) for target in mapping.targets}
    every = [one for columns in parts.values() for tables in columns.values() for _, one in tables]
    conventions = Conventions(every, Hints(mapping.decimal, mapping.day_first))
    sheets = {target: _sheet(columns, mapping, conventions, date) for target, columns in parts.items()}
    routed = _routed(sheets, mapping, book)
    shares = book["Equities"].joined(routed["Equities"]) if "Equities" in routed else book["Equities"]
    for target, columns in parts.items():
        raw = {name: tables[0][1].columns[name] for name, tables in columns.items()}
        sheets[target] = without_percent_share_prices(sheets[target], raw, shares)
    return list(_routed(sheets, mapping, book).values()), [*table.grid.notes, *notes, *conventions.notes]


def missing_fields(mapping: ImportMapping) -> list[str]:
    """The required columns that neither the file nor a constant gives."""
    missing = (
        column.name
        for target in mapping.targets
        for column in SHEETS[target].columns
        if column.required and not (mapping.is_read(target, column.name) or mapping.constant_for(target, column.name))
    )
    return list(dict.fromkeys(missing))


def _check(source: Source, mapping: ImportMapping) -> None:
    fields, titles = fields_of(mapping.targets), source.columns(mapping)[0]
    if absent := [title for title in (*mapping.columns, *(mapping.only or ())[:1]) if title not in titles]:
        text = tr("{file} has no column “{title}”. Its columns are: {titles}.")
        raise AliquotError(text.format(file=source.name, title=absent[0], titles=", ".join(titles)))
    if unknown := [name for name in (*mapping.columns.values(), *mapping.constants) if name not in fields]:
        raise AliquotError(
            tr("{name} is not a column of {sheets}.", name=unknown[0], sheets=", ".join(mapping.targets))
        )
    for title, unit in mapping.units.items():
        if title not in mapping.columns or unit not in units_of(fields[mapping.columns[title]]):
            raise AliquotError(tr("The unit {unit} does not suit the column “{title}”.", unit=unit, title=title))
    if missing := missing_fields(mapping):
        raise AliquotError(tr("Choose a column or give a constant for: {names}.", names=", ".join(missing)))
    for target in mapping.targets:
        counts = {one.name: len(mapping.titles_for(target, one.name)) for one in SHEETS[target].columns}
        if not any(counts.values()):
            raise AliquotError(tr("Choose at least one column for {sheet}.", sheet=target))
        if repeated := [
            name for name, count in counts.items() if count > 1 and not SHEETS[target][name].kind.is_number
        ]:
            raise AliquotError(tr("Several columns fill {name}. Keep one of them.", name=repeated[0]))


def _data_rows(source: Source, mapping: ImportMapping, book: Book) -> tuple[RawTable, list[Problem]]:
    """The file's columns by title, without the rows that are titles, notes, totals or not wanted."""
    grid, (columns, rows) = source.grid(mapping.sheet), source.columns(mapping)
    first = SHEETS[mapping.targets[0]]
    table = RawTable(grid, first, -1, columns, rows, shifted_rows(grid, mapping.header - 1))
    wanted = np.any([columns[title].filled for title in mapping.columns], axis=0)
    if mapping.only:
        title, value = mapping.only
        wanted &= columns[title].where(lambda cell: cell_text(cell).casefold() == value.casefold())
    table = table.take(np.flatnonzero(wanted))
    fields = fields_of(mapping.targets)
    keys = {title: name for name, title in {name: title for title, name in mapping.columns.items()}.items()}
    spec = SheetSpec(
        first.name,
        "",
        "",
        tuple(
            fields[name].but(name=name, required=name in first and first[name].required, aliases=(title,))
            for title, name in keys.items()
        ),
    )
    keyed = {keys.get(title, f"“{title}”"): column for title, column in table.columns.items()}
    names = [(name, "id") for name in SECURITIES] + [("Funds", "fund")]
    data, notes = without_asides(
        replace(table, spec=spec, columns=keyed),
        lambda: {text for sheet, column in names for text in book[sheet].labels(column).names},
    )
    return table.take(np.flatnonzero(np.isin(table.rows, data.rows))), notes


def _parts(table: RawTable, mapping: ImportMapping, target: str) -> dict[str, list[tuple[str, RawTable]]]:
    """For each of the target's columns, a table of one column for every title that feeds it, with its unit."""
    spec = SHEETS[target]
    fed = {one.name: titles for one in spec.columns if (titles := mapping.titles_for(target, one.name))}
    raws = {
        name: [(mapping.units.get(title, ""), _prepared(spec[name], mapping, title, table)) for title in titles]
        for name, titles in fed.items()
    }
    rows = table.rows
    if mapping.across and target in ACROSS:
        figure = next((name for name in fed if spec[name].required and spec[name].kind.is_number), None)
        if figure is None:
            raise AliquotError(tr("Choose at least one column for {sheet}.", sheet=target))
        stacked = RawColumn.join([column for _, column in raws[figure]])
        quoted = np.flatnonzero(stacked.where(is_given))
        series, line = np.divmod(quoted, max(len(table), 1))
        unit = next((unit for unit, _ in raws[figure] if unit), "")
        raws = {name: [(unit, one.take(line)) for unit, one in columns] for name, columns in raws.items()}
        raws |= {figure: [(unit, stacked.take(quoted))], ACROSS[target]: [("", RawColumn(series, fed[figure]))]}
        rows = rows[line]
    return {
        name: [(unit, replace(table, spec=spec, columns={name: column}, rows=rows)) for unit, column in columns]
        for name, columns in raws.items()
    }


def _prepared(column: Column, mapping: ImportMapping, title: str, table: RawTable) -> RawColumn:
    raw = table.columns[title]
    if letter := TENOR_UNITS.get(mapping.units.get(title, "")):
        return raw.map(lambda cell: cell_text(cell) + letter if cell_text(cell).isdigit() else cell)
    return raw if column.default is not None else raw.map(lambda cell: cell if is_given(cell) else "")


def _sheet(
    parts: Mapping[str, Sequence[tuple[str, RawTable]]], mapping: ImportMapping, conventions: Conventions, date: dt.date
) -> Sheet:
    first = next(iter(parts.values()))[0][1]
    spec = first.spec
    columns: dict[str, Stored] = {}
    bad: dict[tuple[int, str], BadCell] = {}
    for name, tables in parts.items():
        typed = [typed_sheet(table, conventions) for _, table in tables]
        columns[name] = typed[0].columns[name]
        if spec[name].kind.is_number:
            scaled = [_scaled(sheet, name, *part) for sheet, part in zip(typed, tables, strict=True)]
            columns[name] = scaled[0] if len(scaled) == 1 else np.round(np.add.reduce(scaled) / len(scaled), 12)
        for sheet in typed:
            bad |= sheet.bad
    sheet = Sheet(spec, len(first), columns, bad, Origin(first.grid.file, first.rows))
    for column in spec.columns:
        if column.name not in parts and (text := mapping.constant_for(spec.name, column.name)):
            sheet = _with_constant(sheet, column, text, Convention(mapping.decimal or ".", mapping.day_first), date)
    return sheet


def _scaled(sheet: Sheet, name: str, unit: str, table: RawTable) -> Floats:
    """A cell that shows its own percent sign is already in the column's unit."""
    figures = np.where(sheet.has(name), sheet.numbers(name), np.nan)
    if not unit:
        return figures
    distinct, codes = np.unique(figures, return_inverse=True)
    moved = np.array([shifted(figure, units_of(sheet.spec[name])[unit]) for figure in distinct.tolist()])
    return np.where(table.columns[name].percentages, figures, moved[codes])


def _with_constant(sheet: Sheet, column: Column, text: str, convention: Convention, date: dt.date) -> Sheet:
    if text == BY_TENOR and sheet.name == "Curves" and column.name == "kind":
        return sheet.with_column("kind", sheet.labels("tenor").rename(_kind_of_quote))
    cell = parse_cell(column, date if text == VALUATION_DATE else text, convention)
    if isinstance(cell, BadCell):
        raise AliquotError(f"{cell.message} {cell.remedy} ({Place(column=column.name)})")
    stored = Sheet.from_cells(sheet.spec, {column.name: [cell]}).columns[column.name]
    return sheet.with_column(column.name, stored.take(np.zeros(len(sheet), np.int64)))


def _kind_of_quote(tenor: str) -> str:
    months, days = tenor_length(tenor) or (0, 0)
    return "deposit" if months <= 12 and days <= 366 else "swap"


def _routed(sheets: Mapping[str, Sheet], mapping: ImportMapping, book: Book) -> dict[str, Sheet]:
    """In a list of several classes each security goes to one sheet, and a row without a price is still held."""
    kept: dict[str, Bools] = {name: np.ones(len(sheet), bool) for name, sheet in sheets.items()}
    classes = [name for name in SECURITIES if name in sheets]
    if "Prices" in sheets and len(sheets) > 1:
        kept["Prices"] = _is_entered(sheets["Prices"], "price")
    for name in classes if len(sheets) > 1 or mapping.keep_terms else ():
        ids = sheets[name].labels("id")
        known = {other: ids.rows_in(book[other].labels("id")) >= 0 for other in SECURITIES}
        is_new = ~np.any(list(known.values()), axis=0)
        debt = next((other for other in classes if other != "Equities"), None)
        matures = _is_entered(sheets[debt], "maturity") if debt else np.zeros(len(ids), bool)
        if name == "Equities":
            is_new &= ~matures
        else:
            is_new &= (name == debt) & (matures | ("Equities" not in classes))
        kept[name] = is_new | (known[name] & (not mapping.keep_terms))
    rows: dict[str, Ints] = {name: np.flatnonzero(mask) for name, mask in kept.items()}
    return {name: sheet.take(rows[name]) for name, sheet in sheets.items()}


def _is_entered(sheet: Sheet, name: str) -> Bools:
    entered = sheet.has(name).copy()
    entered[[row for row, column in sheet.bad if column == name]] = True
    return entered
