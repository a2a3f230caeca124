"""What margin and the benchmark yield ask about a security's issuer."""

from pricing.arrays import Bools
from pricing.book.book import Book
from pricing.book.spelling.words import fold
from pricing.labels import Labels

_GOVERNMENT = {
    fold(name) for name in ("government", "central government", "sovereign", "vláda", "štát", "ústredná vláda")
}


def issuer_fact(book: Book, issuers: Labels, column: str) -> Labels:
    sheet = book["Issuers"]
    return sheet.labels(column).take(issuers.rows_in(sheet.labels("issuer")))


def is_government(book: Book, issuers: Labels) -> Bools:
    """Central governments alone: a region or an agency is not one."""
    return issuer_fact(book, issuers, "sector").map(lambda sector: fold(sector) in _GOVERNMENT, False, bool)


def country_of(book: Book, issuers: Labels) -> Labels:
    return issuer_fact(book, issuers, "country").rename(str.upper)
