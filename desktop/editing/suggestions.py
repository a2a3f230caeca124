"""What a cell offers while it is being typed."""

from pricing.book.book import Book
from pricing.book.declaration import Column, Kind
from pricing.book.sheets import INSTRUMENTS, SECURITIES, SETTINGS, SHEETS
from pricing.conventions import ratings

TENORS = ("ON", "1W", "2W", "1M", "2M", "3M", "6M", "9M", "1Y", "18M", *(f"{n}Y" for n in (*range(2, 11), 15, 20, 30)))
_FREQUENCIES = ("1", "2", "3", "4", "6", "12")
_CURRENCIES = ("EUR", "USD", "CZK", "GBP", "CHF", "PLN", "HUF", "JPY", "SEK", "NOK", "DKK", "CAD", "AUD", "GBp")
# For each thing that a text may name: the usual names, and the columns that hold the book's own.
_NAMED: dict[str, tuple[tuple[str, ...], tuple[tuple[str, str], ...]]] = {
    "fund": ((), (("Funds", "fund"),)),
    "issuer": ((), (("Issuers", "issuer"),)),
    "agreement": ((), (("Agreements", "agreement"),)),
    "security": ((), tuple((name, "id") for name in SECURITIES)),
    "instrument": ((), tuple((name, "id") for name in INSTRUMENTS)),
    "index": (("EURIBOR3M", "EURIBOR6M", "EURIBOR12M", "PRIBOR3M", "PRIBOR6M"), (("Fixings", "index"),)),
    "calendar": (("TARGET", "SK", "CZ", "DE", "GB", "US", "XNYS"), (("Holidays", "calendar"),)),
}
_REPEATED = ("market", "source", "sector", "seniority", "curve", "calendar", "group", "basis", "agreed_by", "country")


def suggestions(book: Book, sheet_name: str, column: Column) -> list[str]:
    if column.choices:
        return list(column.choices)
    if column.kind is Kind.RATING:
        return [*ratings.NOTCHES, ratings.NOT_RATED]
    if column.kind is Kind.TENOR:
        return list(TENORS)
    if column.kind is Kind.FREQUENCY:
        return list(_FREQUENCIES)
    if column.kind is Kind.CURRENCY:
        held = [(name, one.name) for name in book.sheets for one in SHEETS[name].columns if one.kind is Kind.CURRENCY]
        return list(dict.fromkeys([*_CURRENCIES, *_names(book, held)]))
    if column.refers in _NAMED:
        usual, sources = _NAMED[column.refers]
        return list(dict.fromkeys([*_names(book, list(sources)), *usual]))
    if column.name == "setting":
        return list(SETTINGS)
    if column.kind is Kind.TEXT and column.name in _REPEATED:
        return _names(book, [(sheet_name, column.name)])
    return []


def _names(book: Book, sources: list[tuple[str, str]]) -> list[str]:
    return sorted(
        {text for name, column in sources if len(book[name]) for text in book[name].labels(column).distinct()}
    )
