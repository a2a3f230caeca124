"""Art. 4(2): which prices count."""

import pytest

from tests.builder import aged, days_ago, position, rate


def share(*prices, **terms):
    return position(Equities=terms, Prices=list(prices), FxRates=rate("EUR", "GBP", 0.8))


def test_other_markets_do_not_count_where_there_is_a_principal_one():
    here, there = {"price": 10, "market": "XETR", "date": aged(1)}, {"price": 11, "market": "XPAR"}
    assert share(here, there, market="XETR").value == 10_000
    assert share(here, there).value == 11_000
    assert share(here, there, {"price": 12}, market="XETR").value == 12_000


def test_a_later_price_is_never_used():
    assert share({"price": 10}, {"price": 11, "date": days_ago(-1)}).value == 10_000


@pytest.mark.parametrize(
    "second",
    [
        {"price": 11},
        {"price": 11, "market": "XPAR"},
        {"price": 11, "market": "XPAR", "currency": "EUR"},
        {"price": 8.5, "market": "XLON", "currency": "GBP"},
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_two_different_prices_that_count_are_an_error(second, order):
    found = share(*[{"price": 10}, second][::order])
    assert found.value is None
    assert found.codes <= {"duplicate", "two_prices"}


def test_the_same_figure_in_two_currencies_is_two_prices():
    assert share({"price": 10, "currency": "EUR"}, {"price": 10, "currency": "GBP"}).codes == {"two_prices"}


def test_two_factors_are_two_prices():
    prices = [{"price": 100, "factor": 1.1, "market": "A"}, {"price": 100, "factor": 1.2, "market": "B"}]
    assert position(Bonds={"maturity": "2030-01-01"}, Prices=prices).codes == {"two_prices"}


def test_a_price_may_be_repeated():
    found = share({"price": 10}, {"price": 10}, {"price": 10, "market": "XPAR", "currency": "EUR"})
    assert (found.value, found.codes) == (10_000, set())


def test_a_price_in_another_currency_is_converted():
    assert share({"price": 400, "currency": "GBp"}, currency="GBP").value == 1000 * 4 / 0.8


@pytest.mark.parametrize("wrong", [{"price": "1..2"}, {"price": None}, {"price": -1}, {"price": 1, "date": "soon"}])
def test_an_unreadable_price_is_not_replaced_by_yesterdays(wrong):
    assert share({"price": 10, "date": aged(1)}, wrong).value is None


def test_an_unreadable_old_price_does_not_stop_todays():
    assert share({"price": 10}, {"price": "1..2", "date": aged(1)}).value == 10_000
