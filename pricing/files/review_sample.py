"""What a newcomer needs to try the review on the sample book: its previous day, and the other side's file."""

import numpy as np

import resources
from pricing.book.book import Book
from pricing.book.sheet import Sheet
from pricing.book.validation.duplicates import group_keys
from pricing.files.reading import read_book

BOOK = resources.path("sample")
THEIRS = resources.path("review", "depository.csv")
_PREVIOUS_DAY = resources.path("review", "previous-day")


def previous_day() -> Book:
    """The sample as it stood a day earlier. Only what differs is stored."""
    book = read_book(BOOK)
    return book.with_sheets(*(_patched(book[name], rows) for name, rows in read_book(_PREVIOUS_DAY).sheets.items()))


def _patched(sheet: Sheet, patch: Sheet) -> Sheet:
    """A row with a known key replaces the cells that it gives; any other is added."""
    keys = group_keys(sheet.joined(patch), sheet.spec.key).tolist()
    known = {key: row for row, key in enumerate(keys[: len(sheet)])}
    twins = [known.get(key, -1) for key in keys[len(sheet) :]]
    cells = {
        (twin, name): cell for row, twin in enumerate(twins) if twin >= 0 for name, cell in patch.record(row).items()
    }
    return sheet.with_cells(cells).joined(patch.take(np.flatnonzero(np.array(twins) < 0)))
