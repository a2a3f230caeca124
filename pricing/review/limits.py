"""The limits that the user has set, over their defaults."""

from pricing.book.book import Book
from pricing.book.sheets.review import LIMIT_VALUES
from pricing.book.validation import validate


def limits_of(book: Book) -> dict[str, float]:
    """An invalid row leaves the default in force; validation reports it."""
    sheet, failed = book["Limits"], validate(book).findings["Limits"].failed
    entered = {sheet.labels("check")[row]: sheet.numbers("limit")[row] for row in range(len(sheet)) if not failed[row]}
    return {one.name: float(entered.get(one.name, one.default or 0)) for one in LIMIT_VALUES}


def with_limit(book: Book, check: str, limit: float) -> Book:
    sheet = book["Limits"]
    rows = sheet.labels("check").among(check).nonzero()[0]
    return book.with_sheets(
        sheet.without_rows(rows).with_rows([{"check": check, "limit": limit}], int(rows[0]) if len(rows) else None)
    )
