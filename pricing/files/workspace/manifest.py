"""A book as a manifest of chunks, and back under today's declaration of the sheets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pricing.arrays import Ints
from pricing.book.book import Book
from pricing.book.cells import cell_text, parse_cell
from pricing.book.declaration import Column, Kind, SheetSpec
from pricing.book.sheet import Sheet, Stored
from pricing.book.sheets import SHEETS
from pricing.files.workspace import columns
from pricing.files.workspace.chunks import Chunks
from pricing.files.workspace.columns import Entry
from pricing.labels import Labels


def put_book(chunks: Chunks, book: Book) -> str:
    """Store `book` and return its manifest's digest."""
    extras = [
        {"name": name, "data": columns.put_list(chunks, [list(map(columns.cell_to_json, row)) for row in rows])}
        for name, rows in book.extras.items()
    ]
    return chunks.put_json({"sheets": [_put_sheet(chunks, sheet) for sheet in book.sheets.values()], "extras": extras})


def get_book(chunks: Chunks, digest: str) -> Book:
    """Whatever was declared since it was stored is parsed now; whatever is not declared is kept as unknown."""
    manifest = chunks.get_json(digest)
    sheets: dict[str, Sheet] = {}
    extras: dict[str, Sequence[Sequence[object]]] = {}
    for entry in manifest["sheets"]:
        name = entry["name"]
        sheet = _get_sheet(chunks, entry, SHEETS.get(name) or SheetSpec(name, name, "", ()))
        if name in SHEETS:
            sheets[name] = sheet
        else:
            extras[name] = [list(sheet.columns), *map(list, zip(*map(sheet.cells, sheet.columns), strict=True))]
    for entry in manifest["extras"]:
        name = entry["name"]
        rows = [list(map(columns.cell_from_json, row)) for row in columns.get_list(chunks, entry["data"])]
        if name in SHEETS and name not in sheets and (adopted := _adopted(SHEETS[name], rows)):
            sheets[name] = adopted
        else:
            extras[name] = rows
    return Book(sheets, extras)


def parts_of(chunks: Chunks, digest: str) -> Iterator[tuple[str, str]]:
    """Every chunk of a stored book, as (sheet name, digest)."""
    manifest = chunks.get_json(digest)
    for sheet in (*manifest["sheets"], *manifest["extras"]):
        for entry in (sheet, *sheet.get("columns", ())):
            for key in ("data", "names", "order", "bad"):
                yield from ((sheet["name"], part) for part in entry.get(key, ()))


def _put_sheet(chunks: Chunks, sheet: Sheet) -> Entry:
    entry: Entry = {"name": sheet.name, "rows": sheet.size}
    stored, cuts = sheet.columns, columns.even_cuts(sheet.size)
    dates = stored.get("date")
    if sheet.size > columns.CHUNK_ROWS and isinstance(dates, np.ndarray) and dates.dtype.kind == "M":
        # Yesterday's history then gives the same chunks, wherever in the sheet today's rows were put.
        order, cuts = columns.by_date(dates)
        if (np.diff(order) < 0).any():
            entry["order"] = columns.put_wholes(chunks, order, cuts)
            stored = {name: _rearranged(column, order) for name, column in stored.items()}
    entry["columns"] = [{"name": name, **columns.put_column(chunks, column, cuts)} for name, column in stored.items()]
    bad = [[int(row), name, columns.cell_to_json(sheet.bad[row, name])] for row, name in sorted(sheet.bad)]
    return entry | {"bad": columns.put_list(chunks, bad)}


def _get_sheet(chunks: Chunks, entry: Entry, spec: SheetSpec) -> Sheet:
    size = entry["rows"]
    stored = {column["name"]: columns.get_column(chunks, column) for column in entry["columns"]}
    if "order" in entry:
        back = np.empty(size, np.int64)
        back[columns.get_wholes(chunks, entry["order"])] = np.arange(size)
        stored = {name: _rearranged(column, back) for name, column in stored.items()}
    bad = {(row, name): columns.cell_from_json(cell) for row, name, cell in columns.get_list(chunks, entry["bad"])}
    sheet = Sheet(spec, size, stored, bad)
    for column in entry["columns"]:
        if column["type"] != _type_of(spec.by_name.get(column["name"])):
            sheet = _retyped(sheet, column["name"])
    return sheet


def _rearranged(column: Stored, rows: Ints) -> Stored:
    return Labels(column.codes[rows], column.names) if isinstance(column, Labels) else column[rows]


def _type_of(column: Column | None) -> str:
    if column is None:
        return "cells"
    return "number" if column.kind.is_number else "date" if column.kind is Kind.DATE else "text"


def _retyped(sheet: Sheet, name: str) -> Sheet:
    cells = sheet.cells(name)
    if name in sheet.spec:
        cells = [parse_cell(sheet.spec[name], cell) for cell in cells]
    new = Sheet.from_cells(sheet.spec, {name: cells})
    return replace(sheet.with_column(name, new.columns[name]), bad={**sheet.bad, **new.bad})


def _adopted(spec: SheetSpec, rows: Sequence[Sequence[Any]]) -> Sheet | None:
    """A once unknown sheet that is now declared, if its first row names every column and some are ours."""
    header = [cell_text(cell).strip() for cell in rows[0]] if rows else []
    names_all = all(header) and len(set(header)) == len(header) and all(len(row) <= len(header) for row in rows)
    if not names_all or not any(name in spec for name in header):
        return None
    return Sheet.from_records(spec, [dict(zip(header, row, strict=False)) for row in rows[1:]])
