"""Small books whose values can be worked out by eye."""

from pricing.book.book import Book


def two_funds(share_price_date="2026-11-20"):
    """A: 1,000 in cash and 10 shares at 25, so 1,250 over 500 units. B: 4,000 in cash and 330 USD at 1.10."""
    return Book.from_records(
        Settings=[{"setting": "valuation_date", "value": "2026-11-20"}],
        Funds=[{"fund": "A", "name": "Alfa <b>", "units": 500}, {"fund": "B", "name": "Beta"}],
        Accounts=[
            {"fund": "A", "id": "CASH-A", "currency": "EUR", "amount": 1000},
            {"fund": "B", "id": "CASH-B", "currency": "EUR", "amount": 4000},
            {"fund": "B", "id": "USD-B", "currency": "USD", "amount": 330},
        ],
        Equities=[
            {"id": "007", "name": "Železiarne", "kind": "share", "currency": "EUR", "rating": "AAA"},
            {"id": "IDLE", "name": "Held by nobody", "kind": "share", "currency": "EUR"},
        ],
        Positions=[{"fund": "A", "id": "007", "quantity": 10}],
        Prices=[
            {"id": "007", "date": share_price_date, "price": 25},
            {"id": "IDLE", "date": "2026-11-20", "price": 3},
        ],
        FxRates=[{"date": "2026-11-20", "base": "EUR", "quote": "USD", "rate": 1.1}],
    )


def set_cash(document, amount):
    """Edit fund A's account."""
    book = document.book
    document.edit("Change cash", book.with_sheets(book["Accounts"].with_cells({(0, "amount"): amount})))


def cash_of(book):
    return book["Accounts"].cell(0, "amount")
