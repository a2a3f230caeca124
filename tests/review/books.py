"""Small books whose figures can be worked out by hand."""

import datetime as dt

from pricing.book.book import Book
from pricing.book.sheet import Sheet
from pricing.book.sheets.review import THEIRS
from pricing.valuation import value

THURSDAY, FRIDAY, MONDAY = dt.date(2026, 11, 19), dt.date(2026, 11, 20), dt.date(2026, 11, 23)
# From the coupon of 2026-03-14 to Friday there are 251 days.
ACCRUED = 1_000_000 * 0.04 * 251 / 365


def bond(id, **terms):
    return {"id": id, "currency": "EUR", "maturity": "2030-03-14", "coupon_pct": 4} | terms


def held(id, quantity, fund="A"):
    return {"fund": fund, "id": id, "quantity": quantity}


def price(id, figure, date=FRIDAY, **more):
    return {"id": id, "date": date, "price": figure} | more


def rate(quote, figure, date=FRIDAY):
    return {"date": date, "base": "EUR", "quote": quote, "rate": figure}


def flat_curve(percent, date=FRIDAY, name="EUR"):
    return [{"curve": name, "date": date, "tenor": one, "kind": "zero", "rate_pct": percent} for one in ("1M", "30Y")]


def book_of(**sheets):
    return Book.from_records(**{"Funds": [{"fund": "A", "units": 1_000_000}]} | sheets)


def mixed_book():
    """A quoted bond, a modelled one, shares in three currencies, one of them decaying, and cash."""
    return book_of(
        Bonds=[bond("QUOTED"), bond("MODEL", spread_bp=50)],
        Equities=[
            {"id": "SHARE", "currency": "EUR"},
            {"id": "DOLLAR", "currency": "USD"},
            {"id": "PENCE", "currency": "GBp"},
            {"id": "STALE", "currency": "EUR", "rating": "A"},
        ],
        Positions=[
            *(held("QUOTED", 600_000), held("QUOTED", 400_000), held("MODEL", 1_000_000)),
            *(held("SHARE", 1000), held("DOLLAR", 2000), held("PENCE", 5000), held("STALE", 1000)),
        ],
        Accounts=[{"fund": "A", "id": "CASH", "currency": "EUR", "amount": 50_000}],
        Prices=[
            *(price("QUOTED", 100.9, THURSDAY), price("QUOTED", 101), price("SHARE", 49.8, THURSDAY)),
            *(price("SHARE", 50), price("DOLLAR", 30, THURSDAY), price("DOLLAR", 30)),
            *(price("PENCE", 400, THURSDAY), price("PENCE", 400), price("STALE", 80, "2026-10-09")),
        ],
        FxRates=[rate("USD", 1.24, THURSDAY), rate("USD", 1.25), rate("GBP", 0.8, THURSDAY), rate("GBP", 0.8)],
        Curves=[*flat_curve(3, THURSDAY), *flat_curve(3)],
    )


def edited(book, name, where, **cells):
    """With cells replaced in the rows that have the values in `where`."""
    sheet = book[name]
    rows = [row for row in range(len(sheet)) if all(sheet.cell(row, key) == cell for key, cell in where.items())]
    assert rows
    return book.with_sheets(sheet.with_cells({(row, key): cell for row in rows for key, cell in cells.items()}))


def added(book, name, *rows):
    return book.with_sheets(book[name].with_rows(rows))


def valued(book, date=FRIDAY):
    return value(book, date)


def theirs(rows):
    return Sheet.from_records(THEIRS, rows)


def rows_of(report, table):
    return list(report.tables[table].records())
