import datetime as dt

import numpy as np
import pytest

from pricing.files.reading import read_book
from pricing.review.attribution import CAUSES, attribute
from tests.review.books import (
    FRIDAY,
    MONDAY,
    THURSDAY,
    added,
    bond,
    book_of,
    edited,
    flat_curve,
    held,
    mixed_book,
    price,
    rate,
    rows_of,
    valued,
)


def causes(old, new, old_date=FRIDAY, new_date=FRIDAY):
    """The causes that are not zero, over all funds. They must add up to each fund's change to the cent."""
    before, after = valued(old, old_date), valued(new, new_date)
    report, found = attribute(before, after), dict.fromkeys(CAUSES, 0)
    for row, was, now in zip(report.figures["funds"], before.fund_table["nav"], after.fund_table["nav"], strict=True):
        cents = {name: round(figure * 100) for name, figure in row["causes"].items()}
        assert sum(cents.values()) == round(row["change"] * 100) == round(now * 100) - round(was * 100)
        found = {name: found[name] + cents[name] for name in CAUSES}
    return {name: cents / 100 for name, cents in found.items() if cents}


def scaled(book, name, column, factor):
    return book.with_sheets(book[name].with_column(column, book[name].numbers(column) * factor))


def until_friday(book):
    market = (book[name] for name in ("Prices", "FxRates", "Curves"))
    return book.with_sheets(*(one.take(np.flatnonzero(one.dates("date") <= np.datetime64(FRIDAY))) for one in market))


def quoted_again(book, date):
    """Friday's quotes once more."""
    for sheet in (book[name] for name in ("Prices", "FxRates", "Curves")):
        copies = sheet.take(np.flatnonzero(sheet.dates("date") == np.datetime64(FRIDAY)))
        book = book.with_sheets(sheet.joined(copies.with_column("date", np.full(len(copies), np.datetime64(date)))))
    return book


@pytest.fixture(scope="module", params=["securities", "derivatives"])
def large(request, reference):
    return until_friday(read_book(reference / f"{request.param}.xlsx"))


@pytest.mark.parametrize(
    ("sheet", "where", "cells", "expected"),
    [
        ("Prices", {"id": "SHARE", "date": FRIDAY}, {"price": 52}, {"prices": 1000 * 2}),
        ("Prices", {"id": "QUOTED", "date": FRIDAY}, {"price": 100.5}, {"prices": -1_000_000 * 0.005}),
        ("FxRates", {"quote": "USD", "date": FRIDAY}, {"rate": 1.2}, {"fx": 60_000 / 1.2 - 60_000 / 1.25}),
        ("Positions", {"id": "SHARE"}, {"quantity": 1100}, {"holdings": 100 * 50}),
        ("Accounts", {"id": "CASH"}, {"amount": 49_000}, {"holdings": -1000}),
    ],
)
def test_one_input_is_one_cause(sheet, where, cells, expected):
    assert causes(mixed_book(), edited(mixed_book(), sheet, where, **cells)) == pytest.approx(expected)


def test_curve_and_premium_of_a_zero_coupon_bond():
    def book(percent, premium):
        terms = bond("B", coupon_pct=0, maturity="2028-11-20", spread_bp=premium)
        return book_of(Bonds=[terms], Positions=[held("B", 1e6)], Curves=flat_curve(percent))

    expected = {"rates": 1e6 / 1.04**2 - 1e6 / 1.035**2, "spreads": 1e6 / 1.042**2 - 1e6 / 1.04**2}
    assert causes(book(3, 50), book(3.5, 70)) == pytest.approx(expected, abs=0.011)


@pytest.mark.parametrize(
    ("sheet", "column", "cause"),
    [("Curves", "rate_pct", "rates"), ("Prices", "price", "prices"), ("FxRates", "rate", "fx")],
)
def test_a_whole_sheet_is_one_cause(large, sheet, column, cause):
    assert list(causes(large, scaled(large, sheet, column, 1.002))) == [cause]


def test_own_and_agreed_premiums_are_spreads_and_an_agreed_price_is_a_price(reference):
    book = read_book(reference / "securities.xlsx")
    assert list(causes(book, scaled(book, "Bonds", "spread_bp", 1.5))) == ["spreads"]
    assert list(causes(book, scaled(book, "Overrides", "spread_bp", 1.5))) == ["spreads"]
    assert list(causes(book, scaled(book, "Overrides", "price", 0.9))) == ["prices"]


def test_the_date_alone_is_time():
    book = edited(mixed_book(), "Bonds", {"id": "QUOTED"}, spread_bp=20)
    assert list(causes(book, book, FRIDAY, MONDAY)) == ["time"]
    assert list(causes(book, quoted_again(book, MONDAY), FRIDAY, MONDAY)) == ["time"]


@pytest.mark.parametrize("copied", [True, False])
def test_the_same_quotes_a_day_later_move_no_market_cause(large, copied):
    """Payments that nobody has booked show under holdings."""
    saturday = FRIDAY + dt.timedelta(1)
    market = (large[name] for name in ("Prices", "FxRates", "Curves"))
    shifted = large.with_sheets(*(one.with_column("date", one.dates("date") + 1) for one in market))
    found = causes(large, quoted_again(large, saturday) if copied else shifted, FRIDAY, saturday)
    assert found.keys() - {"holdings"} == {"time"}


def test_old_data_does_not_go_missing_over_a_month():
    later = dt.date(2026, 12, 21)

    def book(date, clean, dollars):
        sheets = {"Prices": [price("B", clean, date)], "FxRates": [rate("USD", dollars, date)]}
        return book_of(Bonds=[bond("B", currency="USD")], Positions=[held("B", 1e6)], **sheets)

    dirty = 1e6 * (1.02 + 0.04 * 282 / 365)
    expected = {"time": 1e6 * 0.04 * 31 / 365 / 1.25, "prices": 10_000 / 1.25, "fx": dirty / 1.2 - dirty / 1.25}
    assert causes(book(FRIDAY, 101, 1.25), book(later, 102, 1.2), FRIDAY, later) == pytest.approx(expected, abs=0.011)


@pytest.mark.parametrize("price_type", ["clean", "dirty"])
@pytest.mark.parametrize("booked", [True, False])
def test_a_coupon_is_time_and_no_loss(price_type, booked):
    def book(date, days, cash):
        figure = 100 + (3.65 * days / 365 if price_type == "dirty" else 0)
        return book_of(
            Bonds=[bond("B", coupon_pct=3.65, maturity="2030-11-22")],
            Positions=[held("B", 1e6)],
            Prices=[price("B", figure, date, price_type=price_type)],
            Accounts=[{"fund": "A", "id": "CASH", "currency": "EUR", "amount": cash}],
        )

    found = causes(book(FRIDAY, 363, 0), book(MONDAY, 1, 36_500 * booked), FRIDAY, MONDAY)
    assert found == ({"time": 300} if booked else {"time": 300, "holdings": -36_500})


def test_a_bond_that_matures_and_a_deal_that_settles_are_no_loss():
    deal = {"fund": "A", "id": "D", "buy_currency": "USD", "buy_amount": 125, "sell_currency": "EUR"}
    old = book_of(
        Bonds=[bond("B", coupon_pct=3.65, maturity=MONDAY)],
        Positions=[held("B", 1e6)],
        Prices=[price("B", 100)],
        FxDeals=[deal | {"sell_amount": 100, "date": MONDAY}],
        FxRates=[rate("USD", 1.25)],
        Curves=flat_curve(0) + flat_curve(0, name="USD"),
    )
    cash = [("EUR", 1_036_500 - 100), ("USD", 125)]
    new = book_of(
        Accounts=[{"fund": "A", "id": code, "currency": code, "amount": amount} for code, amount in cash],
        FxRates=[rate("USD", 1, MONDAY)],
    )
    assert causes(old, new, FRIDAY, MONDAY) == {"time": 300, "fx": 25}


def test_swap_interest_and_dated_flows_are_no_loss():
    legs = {"receive_rate_pct": 3.6, "pay_rate_pct": 0, "receive_currency": "EUR", "pay_currency": "EUR"}
    swap = {"fund": "A", "id": "S", "start": "2025-11-23", "end": MONDAY, "receive_notional": 1e6, "pay_notional": 1e6}
    flow = {"fund": "A", "id": "F", "currency": "EUR", "date": MONDAY, "amount": 700}
    book = book_of(Swaps=[swap | legs], CashFlows=[flow], Curves=flat_curve(0))
    assert causes(book, book, FRIDAY, MONDAY) == {"holdings": -(1e6 * 0.036 * 365 / 360 + 700)}


def test_what_is_booked_or_agreed_in_between_is_not_time():
    book = book_of(
        Equities=[{"id": "S", "currency": "EUR"}],
        Positions=[held("S", 10)],
        Prices=[price("S", 50)],
        Overrides=[{"id": "S", "from": MONDAY, "price": 40, "reason": "Agreed"}],
        Claims=[{"fund": "A", "id": "C", "kind": "contribution", "currency": "EUR", "amount": 900, "date": MONDAY}],
    )
    assert causes(book, book, FRIDAY, MONDAY) == {"prices": -100, "holdings": 900}
    assert causes(book, book, MONDAY, FRIDAY) == {"prices": 100, "holdings": -900}
    (changed,) = rows_of(attribute(valued(book), valued(book, MONDAY)), "rule_changes")
    assert (changed["id"], changed["old_rule"], changed["rule"]) == ("S", "Art. 4(1)", "Art. 10(2)")


def test_an_override_that_runs_out_is_time_unless_another_follows():
    agreed = {"id": "S", "from": THURSDAY, "to": FRIDAY, "price": 40, "reason": "Agreed"}
    sheets = {"Positions": [held("S", 10)], "Prices": [price("S", 50)], "Overrides": [agreed]}
    book = book_of(Equities=[{"id": "S", "currency": "EUR"}], **sheets)
    assert causes(book, book, FRIDAY, MONDAY) == {"time": 100}
    renewed = added(book, "Overrides", agreed | {"from": MONDAY, "to": None, "price": 42})
    assert causes(book, renewed, FRIDAY, MONDAY) == {"prices": 20}


def test_a_sold_bond_needs_no_new_price():
    old = book_of(Bonds=[bond("B", coupon_pct=3.65)], Positions=[held("B", 1e6)], Prices=[price("B", 100, THURSDAY)])
    new = book_of(Accounts=[{"fund": "A", "id": "CASH", "currency": "EUR", "amount": 1e6 + 251 * 100}])
    assert causes(old, new, THURSDAY, FRIDAY) == {"time": 100}


def test_an_incomplete_fund_gets_no_figure():
    old = added(added(mixed_book(), "Funds", {"fund": "B"}), "Positions", held("SHARE", 1, "B"))
    new = added(added(old, "Equities", {"id": "NEW", "currency": "EUR"}), "Positions", held("NEW", 1))
    report = attribute(valued(old), valued(edited(new, "Prices", {"id": "SHARE", "date": FRIDAY}, price=51)))
    first, second = report.figures["funds"]
    assert (first["change"], set(first["causes"].values())) == (None, {None})
    assert (second["change"], second["causes"]["prices"]) == (1, 1)
    assert report.has_errors
    assert any(problem.id == "NEW" for problem in report.problems)


def test_empty_books_have_nothing_to_attribute():
    assert causes(book_of(), book_of(), FRIDAY, MONDAY) == {}


FORWARD = {"underlying": "S", "side": "sell", "quantity": 1000, "price": 90, "date": MONDAY}
FUTURE = {"currency": "EUR", "quantity": 100, "multiplier": 10, "reference_price": 95, "expiry": MONDAY}
FRA = {"currency": "EUR", "notional": 1e7, "side": "pay", "rate_pct": 2, "start": MONDAY, "end": "2027-02-21"}


def fra_settlement(percent):
    return 1e7 * (percent - 2) / 100 * 0.25 / (1 + percent / 100 * 0.25)


@pytest.mark.parametrize(
    ("sheet", "terms", "quotes", "settles_for", "expected"),
    [
        ("Forwards", FORWARD, [], -18_000, {"prices": -8000}),
        ("Futures", FUTURE | {"underlying": "S"}, [], 13_000, {"prices": 8000}),
        ("Futures", FUTURE, [price("X", 101), price("X", 107, MONDAY)], 12_000, {"prices": 6000}),
        ("FRAs", FRA | {"market_rate_pct": 3}, [], fra_settlement(4), {"rates": fra_settlement(4) - fra_settlement(3)}),
    ],
)
def test_the_last_move_of_a_contract_that_ends_is_no_change_of_holdings(sheet, terms, quotes, settles_for, expected):
    tuesday, contract = dt.date(2026, 11, 24), {"fund": "A", "id": "X"} | terms
    old = book_of(
        Equities=[{"id": "S", "currency": "EUR"}],
        Prices=[price("S", 100), price("S", 108, MONDAY), price("S", 120, tuesday), *quotes],
        Curves=[*flat_curve(0), *flat_curve(0, tuesday)],
        **{sheet: [contract]},
    )
    new = edited(old, sheet, {"id": "X"}, settled=MONDAY, **({"market_rate_pct": 4.0} if sheet == "FRAs" else {}))
    new = added(new, "Accounts", {"fund": "A", "id": "CASH", "currency": "EUR", "amount": round(settles_for, 2)})
    assert causes(until_friday(old), new, FRIDAY, tuesday) == pytest.approx(expected, abs=0.011)
