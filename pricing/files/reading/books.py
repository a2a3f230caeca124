"""A whole book from a workbook, a folder of CSV files or a workspace."""

import csv
import importlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook

from pricing.book.book import Book
from pricing.book.cells import Convention, cell_text, parse_cell
from pricing.book.sheet import Origin, Sheet
from pricing.book.sheets import SHEETS
from pricing.language import tr
from pricing.problems import AliquotError


def read_book(
    path: str | Path, *, decimal: str | None = None, day_first: bool | None = None, encoding: str | None = None
) -> Book:
    """The book in a workbook, a folder of CSV files or a workspace."""
    path = Path(path)
    if path.suffix.lower() == ".aliquot":
        book: Book = importlib.import_module("pricing.files.workspace").load(path)
        return book
    grids: list[tuple[str, str, Sequence[Sequence[object]]]] = []
    try:
        if path.is_dir():
            for file in sorted(path.glob("*.csv")):
                with file.open(encoding=encoding or "utf-8-sig", newline="") as lines:
                    grids.append((file.name, file.stem, list(csv.reader(lines))))
        else:
            workbook = CalamineWorkbook.from_path(path)
            for name in workbook.sheet_names:
                grids.append((path.name, name, workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)))
    except (OSError, UnicodeError, CalamineError) as error:
        raise AliquotError(tr("{file} cannot be read: {cause}", file=path, cause=error)) from error
    convention = Convention(decimal or ".", day_first)
    sheets = {name: _sheet(file, name, rows, convention) for file, name, rows in grids if name in SHEETS and rows}
    return Book(sheets, {name: rows for _, name, rows in grids if name not in SHEETS})


def _sheet(file: str, name: str, rows: Sequence[Sequence[object]], convention: Convention) -> Sheet:
    spec = SHEETS[name]
    kept = [index for index in range(1, len(rows)) if any(cell != "" for cell in rows[index])]
    cells: dict[str, list[object]] = {}
    for at, title in enumerate(map(cell_text, rows[0])):
        raws = [rows[index][at] if at < len(rows[index]) else "" for index in kept]
        if title in spec:
            cells[title] = [parse_cell(spec[title], raw, convention) for raw in raws]
        elif title:
            cells[title] = [None if raw == "" else raw for raw in raws]
    return Sheet.from_cells(spec, cells, Origin(file, np.array(kept, np.int64) + 1))
