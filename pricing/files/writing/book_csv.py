"""A book as a folder with one CSV file a sheet."""

import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from itertools import chain
from pathlib import Path

from pricing.book.book import Book
from pricing.book.sheets import SHEETS
from pricing.files.atomic import check_writable, refusing, replacing
from pricing.files.writing.csv_text import csv_text, encoded
from pricing.files.writing.headers import column_names
from pricing.language import tr
from pricing.problems import AliquotError

_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def write_book_csv(book: Book, folder: Path) -> None:
    """No file is replaced until all are written. Files of declared sheets that the book lacks are deleted."""
    if folder.is_file():
        raise AliquotError(tr("{file} is a file. Give the name of a folder.", file=folder))
    is_new = not folder.exists()
    with refusing(folder):
        folder.mkdir(exist_ok=True)
        grids = dict(_grids(book))
        declared = {f"{name}.csv".lower() for name in SHEETS}
        old = [file for file in folder.iterdir() if file.name.lower() in declared]
        for file in old:
            check_writable(file)
        try:
            with ExitStack() as drafts:
                for name, rows in grids.items():
                    drafts.enter_context(replacing(folder / name)).write_bytes(encoded(csv_text(rows)))
        except BaseException:
            if is_new:
                with suppress(OSError):
                    folder.rmdir()
            raise
        for file in old:
            if not any(file.samefile(folder / name) for name in grids):
                file.unlink()


def _grids(book: Book) -> Iterator[tuple[str, Iterable[Iterable[object]]]]:
    sheets = book.sheets or ({} if book.extras else {"Settings": book["Settings"]})
    for name, sheet in sheets.items():
        names = column_names(sheet)
        yield f"{name}.csv", chain([names], zip(*map(sheet.cells, names), strict=True))
    taken = {name.lower() for name in book.sheets}
    for name, rows in book.extras.items():
        stem = re.sub(r'[<>:"/\\|?*\x00-\x1f]|^[.~]', "_", name)[:100] or "_"
        while stem.lower() in taken or _WINDOWS_DEVICES.match(stem):
            stem = f"_{stem}"
        taken.add(stem.lower())
        yield f"{stem}.csv", rows
